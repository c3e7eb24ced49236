import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import ROOT

TOWN = ROOT / "sample_networks" / "town"
STEP = 0.003
"""Degrees between the streets that are laid over the sample town."""


def write_streets(path):
    zones = pd.read_csv(TOWN / "zones.csv")
    lons, lats = (
        np.arange(zones[name].min() - 0.012, zones[name].max() + 0.012, STEP)
        for name in ("lon", "lat")
    )
    ids = np.arange(1, len(lons) * len(lats) + 1).reshape(len(lons), len(lats))
    lines = [
        f'<node id="{ids[i, j]}" lon="{lon:.6f}" lat="{lat:.6f}"/>'
        for i, lon in enumerate(lons)
        for j, lat in enumerate(lats)
    ]
    for way, row in enumerate([*ids, *ids.T], 1):
        refs = "".join(f'<nd ref="{node}"/>' for node in row)
        tags = f'<tag k="highway" v="residential"/><tag k="name" v="Street {way}"/>'
        lines.append(f'<way id="{way}">{refs}{tags}</way>')
    path.write_text(f'<osm version="0.6">{"".join(lines)}</osm>')
    return path


@pytest.fixture(scope="session")
def town_file(tmp_path_factory):
    """The sample town with a grid of streets, its zones and a scenario. Do not change it."""
    folder = tmp_path_factory.mktemp("town")
    with pytest.warns(transitnet.TransitnetWarning):
        project = transitnet.import_network(
            folder / "town.gpkg", TOWN / "gtfs", write_streets(folder / "streets.osm")
        )
    zones = pd.read_csv(TOWN / "zones.csv")
    project.set_zones(zones.assign(west=zones.population * (zones.lon < zones.lon.median())))
    project.add_scenario("plan", TOWN / "scenario.toml")
    return folder / "town.gpkg"


@pytest.fixture
def town(town_file):
    return transitnet.open_project(town_file)


@pytest.fixture
def clinics(town, tmp_path):
    """Two places of their own, and one that is zone 20."""
    zones = pd.read_csv(TOWN / "zones.csv").set_index("id")
    places = zones.loc[[20, 90, 150], ["lon", "lat"]].assign(beds=[10, 200, 3000])
    places.iloc[1:, :2] += 0.001
    places.rename(index={90: "north"}).to_csv(tmp_path / "clinics.csv")
    return tmp_path / "clinics.csv"
