"""No call replaces what it read, nor a user's own layers, whatever the files are called."""

import shlex
import shutil
from pathlib import Path

import pyogrio
import pytest

import transitnet
from tests.inputs import ROOT
from tests.readers.saved import write

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
GRAVITY = "distribute net --productions population --attractions jobs"
CLASSES = "--equilibrium --gap 0.1 --classes classes.toml"
MAPPED = [
    "access net --to jobs --within 10 -o",
    "nearest net places.csv -o",
    "isochrones net A3 --within 5 -o",
    "explain net A3 A5 -o",
    "assign net trips.csv --select-link A3,B3 -o",
    "compare net base base -o",
    "export net",
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "sample_networks" / "road_town", "net")
    shutil.copy("net/zones.csv", "places.csv")
    ids = transitnet.read_network("net").zones.id
    trips = "origin,destination,trips" + "".join(f" / {a},{b},1" for a in ids for b in ids)
    write(tmp_path, **dict.fromkeys(["trips", "trucks", "out.unassigned", "skim_truck"], trips))
    classes = '[[class]] / name = "{}" / demand = "{}.csv" / '
    text = classes.format("car", "trucks") + classes.format("truck", "skim_truck")
    write(tmp_path, ".toml", classes=text)
    zones = transitnet.read_network("net").zones
    zones.to_file("zones.geojson")
    zones.to_file("mine.gpkg", layer="parks")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        *(f"{each} zones.geojson --zones zones.geojson" for each in MAPPED),
        "nearest net places.csv -o places.csv",
        "skim net --origins places.csv -o ./places.csv",
        f"{GRAVITY} --balance trips.csv -o trips.csv",
        f"{GRAVITY} --beta 0.1 -o net/zones.csv",
        "compare net base base --demand trips.csv -o trips.csv",
        f"compare net base base {CLASSES} -o trucks.csv",
        f"assign net {CLASSES} -o trucks.csv",
        "assign net out.unassigned.csv -o out.csv",
    ],
)
def test_a_command_refuses_to_replace_its_input(cli, line):
    before = contents()
    outcome = cli(*shlex.split(line))
    assert outcome.status == 1 and "would replace an input" in outcome.err
    assert contents() == before


@pytest.mark.parametrize(
    "line",
    [
        "assign net trips.csv --equilibrium -o trips.csv",
        f"assign net {CLASSES} -o trucks.csv",
        f"assign net {CLASSES} --skims skim.csv -o loads.gpkg",
        f"{GRAVITY} --observed trips.csv -o trips.csv",
        f"{GRAVITY} --beta 0.1 -o net/zones.csv",
        f"compare net base base {CLASSES} -o trucks.csv",
        "nearest net places.csv -o places.csv",
        "access net --to jobs --within 10 --origins places.csv -o places.csv",
    ],
)
def test_it_refuses_before_any_work(cli, monkeypatch, line):
    monkeypatch.setattr("transitnet.api.prepared.router_for", lambda _: pytest.fail("work began"))
    outcome = cli(*shlex.split(line))
    assert outcome.status == 1 and "would replace an input" in outcome.err


def test_nor_does_a_call():
    study, before = transitnet.read_network("net").study(), contents()
    named = transitnet.read_network({"links": "net/links.csv"}).study()
    congested = study.assign(equilibrium=True, gap=0.1, classes="classes.toml")
    balanced = study.distribute("population", "jobs", balance="trips.csv")
    for call, path in (
        (named.skim(["time"]).write, "net/links.csv"),
        (study.nearest("places.csv").write, "places.csv"),
        (congested.write_skims, "skim.csv"),
        (study.assign(balanced).write, "trips.csv"),
    ):
        with pytest.raises(transitnet.TransitnetError, match="would replace an input"):
            call(path)
        assert all(contents()[each] == held for each, held in before.items())


@pytest.mark.parametrize("line", MAPPED)
def test_other_layers_and_files_of_like_names_are_kept(cli, line):
    zones = Path("zones.geojson").read_bytes()
    for name in ("mine.gpkg", "mine.gpkg", "!zones.geojson"):
        assert cli(*shlex.split(line), name).status == 0
    assert pyogrio.read_info("mine.gpkg", layer="parks")["features"] > 0
    assert Path("zones.geojson").read_bytes() == zones and Path("!zones.geojson").exists()
