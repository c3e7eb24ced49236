"""Keep a project in the newest format: ``python -m tests.store.formats.make``.

Run it when a format is released; its files then never change. The ``.sql`` twin is the same
project after ``transitnet db copy`` to the schema ``released``, from ``pg_dump --inserts``.
"""

import tempfile
from contextlib import chdir, suppress
from pathlib import Path

from tests.store.projects import everything, sql
from transitnet.cli.main import main
from transitnet.store.store import Store
from transitnet.store.versions import VERSIONS

SCENARIOS = {
    "often": '[[edit]]\naction = "change"\nroute = "2"\nheadway = 5\n',
    "later": 'base = "often"\n[[edit]]\naction = "close"\nstop = "7"\n',
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, chdir(name):
        Store.create("city.gpkg", everything())
        for scenario, text in SCENARIOS.items():
            Path(f"{scenario}.toml").write_text(text)
        for command in (
            "params city.gpkg transfer_penalty=3",
            "decompose city.gpkg",
            *(f"scenario add city.gpkg {scenario} {scenario}.toml" for scenario in SCENARIOS),
            "skim city.gpkg --scenario later --save am",
        ):
            with suppress(SystemExit):
                main(command.split())
        sql("city.gpkg", "PRAGMA page_size = 512; VACUUM")
        packed = Path("city.gpkg").read_bytes()
    with (Path(__file__).parent / f"{VERSIONS[-1]}.gpkg").open("xb") as file:
        file.write(packed)
