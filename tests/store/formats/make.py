"""Keep a project in the newest format, in both databases: ``python -m tests.store.formats.make``.

Run it with the commit that releases a format; its files then never change.
"""

import re
import subprocess
import tempfile
from contextlib import chdir
from pathlib import Path

import transitnet
from tests.store.cluster import running_cluster
from tests.store.projects import everything, sql
from transitnet.store.store import Store
from transitnet.store.versions import VERSIONS

SCENARIOS = {
    "often": '[[edit]]\naction = "change"\nroute = "2"\nheadway = 5\n',
    "later": 'base = "often"\n[[edit]]\naction = "close"\nstop = "7"\n',
    "ferry": """# A comment, which is kept.
warning = "The times are guesses."
edit = [
  { action = "add", stop = "quay", lon = 10.101, lat = -50.001, name = "Quay", parking = true },
  { action = "add", route = "F", mode = "ferry", stops = ["quay", [10.12, -50.011]], times = [4], \
headway = 6, two_way = true, fare = 2.5 },
  { action = "add", route = "L", line = [[10.1, -50.002], [10.13, -50.02]], stop_spacing = 900, \
speed = 30, dwell = 0.5, headway = 10, fare_like = "2" },
  { action = "change", stop = "7", name = "Seven", fare_zone = "B" },
]
[params]
walk_speed = 4
""",
    "quicker": """edit = [
  { action = "change", route = "2", speed_factor = 2, frequency_factor = 2, name = "Two" },
  { action = "close", route = "T'1" },
]
""",
    "rerouted": """edit = [{ action = "change", route = "T'1", stops = ["007", "7"] }]\n""",
    "works": r"""edit = [
  { action = "close", link = ["0", "1"], two_way = true, by = "car" },
  { action = "change", link = ["1", "2"], time = 9, by = ["car"] },
  { action = "add", link = ["0", "8"], time = 1, class = "primary", by = "car" },
  { action = "close", turn = ["3", "4", "5"], by = "car" },
  { action = "change", links = "from,to,time\n4,7,2.5\n", by = "car" },
]
""",
}


def dump(project):
    """The project after a copy to PostGIS, in the schema ``released``, as plain SQL."""
    with running_cluster() as cluster:
        transitnet.copy_project(project, cluster.url("released"))
        command = ["pg_dump", "--inserts", "--no-owner", "--schema=released"]
        text = subprocess.check_output([*command, cluster.url().split("?")[0]], text=True)
    return re.sub(r"(?m)^(--.*|SET .*|\\(un)?restrict .*)\n\n*", "", text)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Store.create("city.gpkg", everything())
        project = transitnet.open_project("city.gpkg")
        project.set_params(transfer_penalty=3)
        project.decompose()
        for name, text in SCENARIOS.items():
            Path(f"{name}.toml").write_text(text)
            project.add_scenario(name, f"{name}.toml")
        for name in ("later", "ferry", "quicker"):
            project.study(scenario=name).write_skim(save=name)
        sql("city.gpkg", "PRAGMA page_size = 512; VACUUM")
        files = {"gpkg": Path("city.gpkg").read_bytes(), "sql": dump("city.gpkg").encode()}
    for suffix, content in files.items():
        with (Path(__file__).parent / f"{VERSIONS[-1]}.{suffix}").open("xb") as file:
            file.write(content)
