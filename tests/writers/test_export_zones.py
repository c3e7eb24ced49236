"""An export's zones are where they were, for us and for other programs."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import transitnet
from tests.inputs import CASES
from tests.readers.saved import write

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
BYPASS = CASES / "formats/export_scenario"
EDITS = {
    "a bypass": {"action": "add", "link": ["a", "c"], "two_way": True, "time": 2},
    "a second road": {"action": "add", "link": ["a", "b"], "time": 1},
    "a closure": {"action": "close", "link": ["a", "b"], "two_way": True},
}


def zone_ids(folder):
    return pd.read_csv(folder / "node.csv", dtype=str)["zone_id"].fillna("").tolist()


def test_gmns_has_its_zones_on_its_nodes(tmp_path):
    transitnet.read_network(CASES / "formats/gmns_export_zones/net").study().export(
        tmp_path / "out", "gmns"
    )
    assert zone_ids(tmp_path / "out") == ["10", "", "30"]


def test_zones_with_coordinates_are_marked_at_the_nearest_free_nodes(tmp_path):
    zones = "id,lon,lat / far,10.004,0 / near,10.001,0"
    zones = write(tmp_path, zones=zones) / "zones.csv"
    study = transitnet.read_network(BYPASS / "net").study(zones=zones)
    assert "2 zones are at the nearest" in study.export(tmp_path / "out", "gmns").notes[0]
    assert zone_ids(tmp_path / "out") == ["near", "far", ""]


def test_the_farm_does_not_move_to_the_bypass(tmp_path):
    study = transitnet.read_network(BYPASS / "net").study(scenario=BYPASS / "bypass.toml")
    study.export(tmp_path / "out")
    skim = transitnet.read_network(tmp_path / "out").skim()
    assert skim["time"][0, 1] == pytest.approx(8.855, 1e-4)


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize(
    ("out", "format"), [("out", "tables"), ("out", "gmns"), ("out.gpkg", "gis")]
)
def test_an_exported_scenario_has_the_scenarios_costs(tmp_path, edit, out, format):
    study = transitnet.read_network(BYPASS / "net").study(scenario={"edit": [EDITS[edit]]})
    study.export(tmp_path / out, format)
    again = transitnet.import_network(tmp_path / "again.gpkg", tmp_path / out)
    np.testing.assert_allclose(again.skim()["time"], study.skim()["time"], 1e-6)
    again.study().export(tmp_path / "twice")
    twice = transitnet.read_network(tmp_path / "twice").skim()
    np.testing.assert_allclose(twice["time"], study.skim()["time"], 1e-6)


@pytest.mark.parametrize("edit", ["a bypass", "a closure"])
def test_passengers_join_the_streets_of_an_exported_scenario_where_they_did(tmp_path, edit):
    write(
        tmp_path / "bus",
        nodes="id,lon,lat / s,10.02,0.004 / t,10.1,0",
        links="from,to,time / s,t,5",
        routes="route,stops,headway / 1,s t,10",
        zones="id,lon,lat / Farm,10.01,0.002 / Port,10.1,0",
    )
    places = {"a": (10, 0), "b": (10.02, 0), "c": (10.02, 0.004)}
    lines = [shapely.LineString([places[a], places[b]]) for a, b in ("ab", "bc")]
    streets = gpd.GeoDataFrame({"from": ["a", "b"], "to": ["b", "c"]}, geometry=lines, crs=4326)
    project = transitnet.read_network(tmp_path / "bus", streets)
    edits = [EDITS["a bypass"], EDITS[edit]][: 1 + (edit == "a closure")]
    options = {"params": {"access_radius": 4000}, "matrices": ["cost"]}
    study = project.study(scenario={"edit": [each | {"by": "walk"} for each in edits]})
    study.export(tmp_path / "out")
    again = transitnet.read_network(tmp_path / "out").skim(**options)["cost"]
    np.testing.assert_allclose(again, study.skim(**options)["cost"], 1e-6)
    assert np.isfinite(again[0, 1])
