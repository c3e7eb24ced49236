"""The keys, columns and members that were released, as the lines of outputs.txt.

A line may be added. None may change or go: programs read these names. To add the lines of a new
session, run its test with ``TRANSITNET_PIN=1``.
"""

import os
import shutil
from pathlib import Path

import h5py
import pyarrow.parquet as pq
import pyogrio

from tests.inputs import CASES, ROOT

PINNED = Path(__file__).with_name("outputs.txt")
UNORDERED = ("--json", " data", " lookup", " keys", " members")
CLASSES = """
[[class]]
name = "car"
share = 0.9
weights = { toll = 3 }

[[class]]
name = "truck"
share = 0.1
pce = 2.5
"""
CALM = '[[edit]]\naction = "change"\nstreet = "Cedar Street"\nspeed = 20\n'


def lay_inputs(folder):
    """The files that the sessions read."""
    shutil.copytree(ROOT / "sample_networks" / "town", folder / "town")
    shutil.copytree(ROOT / "sample_networks" / "road_town", folder / "roads")
    shutil.copytree(CASES / "mandl", folder / "mandl")
    (folder / "classes.toml").write_text(CLASSES)
    (folder / "calm.toml").write_text(CALM)
    (folder / "places.csv").write_text("id,lon,lat\nhall,171.937,-43.722\ngate,171.911,-43.713\n")


def keys(value):
    """The path of every key in a JSON value."""

    def walk(value, path):
        if isinstance(value, dict):
            for key, inner in value.items():
                yield f"{path}{key}"
                yield from walk(inner, f"{path}{key}.")
        elif isinstance(value, list):
            for inner in value:
                yield from walk(inner, path)

    return sorted(set(walk(value, "")))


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


def hold(session, found):
    """Assert that all which is pinned for the session is among ``found``, names by subject."""
    found = {f"{session}: {subject}": names for subject, names in found.items()}
    pinned = dict(line.split(" = ") for line in PINNED.read_text(encoding="utf-8").splitlines())
    if os.environ.get("TRANSITNET_PIN"):
        pinned |= {key: ", ".join(it) for key, it in found.items() if it and key not in pinned}
        PINNED.write_text("".join(f"{key} = {it}\n" for key, it in pinned.items()), "utf-8")
    own = {key: it.split(", ") for key, it in pinned.items() if key.startswith(f"{session}: ")}
    assert own
    for subject, promised in own.items():
        if subject.endswith(UNORDERED):
            assert not set(promised) - set(found[subject]), subject
        else:
            assert found[subject][: len(promised)] == promised, f"{subject}: new columns go last"
