import runpy

import numpy as np
import pytest

from tests.inputs import CASES, ROOT
from transitnet.readers.inputs.zones import read_zones
from transitnet.readers.sources import read_network

SAMPLES = ROOT / "sample_networks"


def on_disk(folder):
    files = (path for path in folder.rglob("*") if path.suffix in (".csv", ".txt", ".toml"))
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.mark.parametrize("name", ["town", "road_town", "christchurch_synthetic"])
def test_a_sample_is_what_its_generator_writes(name):
    generator = runpy.run_path(str(SAMPLES / name / "generate.py"))
    assert on_disk(SAMPLES / name) == generator["files"]()


def test_the_mandl_sample_is_the_published_case():
    assert on_disk(SAMPLES / "mandl") == on_disk(CASES / "mandl")


def test_the_town_reads_with_nothing_dropped_or_repaired():
    imported = read_network([SAMPLES / "town" / "gtfs"])
    zones = read_zones(SAMPLES / "town" / "zones.csv", imported.network)
    assert imported.notes == ()
    assert set(imported.network.transit.routes.modes) == {"bus", "rail"}
    assert len(zones) > 100
    assert list(zones.attributes) == ["population", "jobs"]


def test_the_synthetic_christchurch_has_the_counts_of_freeths_study():
    imported = read_network([SAMPLES / "christchurch_synthetic"])
    network = imported.network
    roads = np.unique(np.sort([network.links.tail, network.links.head], axis=0), axis=1)
    assert len(network.nodes) == 951
    assert (np.bincount(roads.ravel()) != 2).sum() == 100
    assert len(imported.zones) == 120
    assert network.nodes.section.any() and network.transit.fares.known
