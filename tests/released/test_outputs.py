"""What released commands print with --json, and the columns that they write.

A line may be added to outputs.txt. None may change or go: programs read these keys and columns.
To see today's lines, run this file with ``TRANSITNET_SHOW_OUTPUTS=1`` and ``-s``.
"""

import os
import shlex
import shutil
from pathlib import Path

import h5py
import pyarrow.parquet as pq
import pyogrio
import pytest

from tests.inputs import CASES, ROOT

PINNED = Path(__file__).with_name("outputs.txt").read_text(encoding="utf-8").splitlines()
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
    "analyse": [
        "analyse {} {} {}".format(
            kind,
            "town/gtfs" if kind in ("reach", "independent") else "mandl/links.csv",
            flags + ("" if kind in ("trees", "reliability", "tour") else " -o out/a.csv"),
        )
        for kind, _, flags in (each.partition(" ") for each in ANALYSES)
    ],
}


def keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}{key}"
            yield from keys(inner, f"{path}{key}.")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, path)


def columns(path):
    """Each table in the file, with its columns in order."""
    if path.suffix == ".csv":
        yield "", path.read_text(encoding="utf-8").partition("\n")[0].split(",")
    elif path.suffix == ".parquet":
        yield "", pq.read_schema(path).names
    elif path.suffix in (".gpkg", ".geojson"):
        for layer, _ in pyogrio.list_layers(path):
            yield f" {layer}", list(pyogrio.read_info(path, layer=layer)["fields"])
    elif path.suffix == ".omx":
        with h5py.File(path) as file:
            yield from ((f" {group}", list(file[group])) for group in file)


@pytest.mark.parametrize("session", SESSIONS)
def test_released_keys_and_columns_are_still_there(session, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_networks" / "town", tmp_path / "town")
    shutil.copytree(CASES / "mandl", tmp_path / "mandl")
    monkeypatch.chdir(tmp_path)
    found = {}
    for command in SESSIONS[session]:
        Path("out").mkdir()
        name = f"{session}: {command}"
        found[f"{name}: --json"] = sorted(set(keys(cli(*shlex.split(command), "--json").json)))
        for file in sorted(Path("out").rglob("*")):
            found |= {f"{name}: {file.name}{table}": names for table, names in columns(file)}
        shutil.rmtree("out")
    if os.environ.get("TRANSITNET_SHOW_OUTPUTS"):
        print("", *(f"{name} = {', '.join(names)}" for name, names in found.items()), sep="\n")  # noqa: T201
    pinned = [line.split(" = ") for line in PINNED if line.startswith(f"{session}: ")]
    assert len(pinned) >= len(SESSIONS[session])
    for name, listed in pinned:
        promised = listed.split(", ")
        if name.endswith(("--json", " data", " lookup")):
            assert not set(promised) - set(found[name]), name
        else:
            assert found[name][: len(promised)] == promised, f"{name}: new columns go last"
