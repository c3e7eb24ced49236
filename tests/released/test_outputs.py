"""What released commands print with --json, and the columns that they write."""

import shlex
import shutil
from pathlib import Path

import pytest

from tests.released.pins import columns, hold, keys, lay_inputs

ANALYSES = [
    "reach --max-transfers 1", "independent --radius 300 --maximum", "clique", "cycles --limit 3",
    "paths --from 1 --to 10 --limit 3", "trees --count", "width", "atoms", "cover", "dominate",
    "reliability --survival 0.9", "colour", "steiner --terminals 1,9,12", "tour",
]  # fmt: skip
SESSIONS = {
    "transit": [
        "import p.gpkg town/gtfs",
        "zones p.gpkg town/zones.csv",
        "params p.gpkg transfer_penalty=4",
        "decompose p.gpkg",
        "scenario add p.gpkg plan town/scenario.toml",
        "scenario list p.gpkg",
        "scenario show p.gpkg plan",
        "check p.gpkg",
        "skim p.gpkg -o out/a.omx --save am",
        "skim p.gpkg -o out/a.csv --method network",
        "skim p.gpkg -o out/a.parquet --method path",
        "info p.gpkg",
        "explain p.gpkg 20 150 -o out/a.geojson",
        "access p.gpkg --to jobs --within 30 -o out/a.csv",
        "assign p.gpkg town/demand.csv -o out/a.gpkg",
        "assign p.gpkg town/demand.csv -o out/a.csv --method network",
        "compare p.gpkg base plan -o out/a.csv",
        "compare p.gpkg base plan --demand town/demand.csv -o out/a.gpkg",
        "report p.gpkg --scenario plan --to jobs --within 30 -o out/a.html",
        "export p.gpkg out/tables",
        "export p.gpkg out/a.gpkg",
        "scenario drop p.gpkg plan",
        "db copy p.gpkg copy.gpkg",
        "db upgrade p.gpkg",
    ],
    "links": [
        "import p.gpkg mandl/links.csv",
        "info p.gpkg",
        "skim p.gpkg -o out/a.csv",
        "explain p.gpkg 1 10 -o out/a.csv",
        "assign p.gpkg mandl/demand.csv -o out/a.csv",
        "export p.gpkg out/tables",
    ],
    "places": [
        "import p.gpkg town/gtfs",
        "zones p.gpkg --grid 800",
        "zones p.gpkg town/zones.csv",
        "list p.gpkg routes -o out/a.csv",
        "list p.gpkg stops market -o out/a.csv",
        "list p.gpkg zones -o out/a.csv",
        "skim p.gpkg --destinations places.csv --quickest -o out/a.csv",
        "nearest p.gpkg places.csv -k 2 --weight population -o out/a.csv",
        "isochrones p.gpkg 20 --within 15,30 -o out/a.geojson",
        "access p.gpkg --to jobs --within 30,45 --weight population -o out/a.gpkg",
        "compare p.gpkg base town/scenario.toml --weight population --to jobs --within 30 "
        "--by-zone -o out/a.csv",
        "compare p.gpkg base town/scenario.toml --ratio --matrices time,fare -o out/a.omx",
        "assign p.gpkg town/demand.csv --select-link 102,123 -o out/a.gpkg",
    ],
    "timetable": [
        "import p.gpkg town/gtfs",
        "zones p.gpkg town/zones.csv",
        "skim p.gpkg --method timetable --period 07:00-07:20 -o out/a.omx",
        "explain p.gpkg 20 150 --method timetable --period 07:00-07:20",
        "explain p.gpkg 20 150 --method timetable --period 07:00-07:20 --at 07:10 -o out/a.csv",
        "assign p.gpkg town/demand.csv --method timetable --period 07:00-07:20 -o out/a.gpkg",
    ],
    "roads": [
        "import p.gpkg roads",
        "check p.gpkg",
        "distribute p.gpkg --productions drivers --attractions jobs --beta 0.1 -o trips.csv",
        "distribute p.gpkg --productions drivers --attractions jobs --observed trips.csv "
        "-o out/a.csv",
        "assign p.gpkg trips.csv --equilibrium --save am --skims out/s.omx -o out/a.gpkg",
        "assign p.gpkg trips.csv --equilibrium --classes classes.toml --skims out/s.omx "
        "-o out/a.csv",
        "assign p.gpkg trips.csv --equilibrium --select-link F4,F5 -o out/a.gpkg",
        "compare p.gpkg base calm.toml --demand trips.csv --equilibrium -o out/a.gpkg",
        "report p.gpkg --scenario calm.toml --demand trips.csv --equilibrium -o out/a.html",
        "export p.gpkg out/gmns --format gmns",
    ],
    "analyse": [
        "analyse {} {} {}".format(
            kind,
            "town/gtfs" if kind in ("reach", "independent") else "mandl/links.csv",
            flags + ("" if kind in ("trees", "reliability", "tour") else " -o out/a.csv"),
        )
        for kind, _, flags in (each.partition(" ") for each in ANALYSES)
    ],
}


@pytest.mark.parametrize("session", SESSIONS)
def test_released_keys_and_columns_are_still_there(session, cli, tmp_path, monkeypatch):
    lay_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)
    found = {}
    for command in SESSIONS[session]:
        Path("out").mkdir()
        found[f"{command}: --json"] = keys(cli(*shlex.split(command), "--json").json)
        for file in sorted(Path("out").rglob("*")):
            found |= {f"{command}: {file.name}{table}": names for table, names in columns(file)}
        shutil.rmtree("out")
    hold(session, found)
