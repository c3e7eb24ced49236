import shutil

import geopandas
import numpy as np
import pytest
import shapely

from tests.inputs import CASES, real
from tests.readers.saved import links_of, noted, refusal
from transitnet.api.opening import open_source
from transitnet.api.project import Project
from transitnet.readers.inputs.zones import node_zones
from transitnet.readers.sources import read_network

EAST, NORTH = 500_000, 100_000
"""Near the middle of UTM zone 31, where a metre on the map is one on the ground."""


def lines(*shapes, **fields):
    """Shapes given in metres, as well-known text."""
    geometry = shapely.transform(shapely.from_wkt(shapes), lambda xy: xy + (EAST, NORTH))
    return geopandas.GeoDataFrame(fields, geometry=geometry, crs=32631)


def rounded(network, cost="time"):
    return [(tail, head, round(value, 1)) for tail, head, value in links_of(network, cost)]


FIRST, SECOND = "LINESTRING (0 0, 1000 0)", "LINESTRING (1000.2 0, 1000 1000, 2000 1000)"


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", None])
def test_ends_that_nearly_meet_are_one_node_and_speeds_give_times(tmp_path, suffix):
    source = lines(FIRST, SECOND, speed=[60, 30], oneway=["no", "-1"])
    if suffix:
        source.to_file(source := tmp_path / f"roads{suffix}")
    network = read_network([source]).network
    assert rounded(network) == [("1", "2", 1), ("2", "1", 1), ("3", "2", 4)]
    assert network.geographic and network.nodes.x[0] == pytest.approx(3)
    start = shapely.from_wkb(network.links.shapes[2]).coords[0]
    assert start == (network.nodes.x[2], network.nodes.y[2])


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([True, False], "12 23 32"),
        ([1, 0], "12 23 32"),
        (["T", "B"], "21 23 32"),
        (["FT", "N"], "12"),
        (["yes", None], "12 23 32"),
    ],
)
def test_the_usual_one_way_fields(values, expected):
    network = read_network([lines(FIRST, SECOND, time=[1, 1], ONEWAY=values)]).network
    assert " ".join(tail + head for tail, head, _ in links_of(network)) == expected


def test_an_old_shapefile_zipped_in_a_folder_is_read(tmp_path):
    (tmp_path / "gis").mkdir()
    frame = lines(FIRST, time=[1], a_node=["Öst"], b_node=["Väst"])
    frame.to_file(tmp_path / "gis" / "roads.shp", encoding="cp1252")
    (tmp_path / "gis" / "roads.cpg").unlink()
    zipped = shutil.make_archive(tmp_path / "roads", "zip", tmp_path, "gis")
    assert links_of(read_network([zipped]).network) == [("Öst", "Väst", 1)]


def test_a_multilinestring_shares_its_time_among_its_parts():
    frame = lines("MULTILINESTRING ((0 0, 1000 0), (1000 0, 4000 0))", time=[8], oneway=[1])
    assert rounded(read_network([frame]).network) == [("1", "2", 2), ("2", "3", 6)]
    named = read_network([frame.assign(a_node="x", b_node="y")]).network
    assert rounded(named) == [("x", "y", 8)]
    assert rounded(named, "distance") == [("x", "y", 4)]


def test_fields_may_be_named_and_have_a_speed_each_way():
    frame = lines(FIRST, VMAX=[37.28], speed_ba=[18.64], Noise=[3], time=[99])
    options = {"fields": {"speed": "vmax", "cost_noise": "Noise"}, "speed_unit": "mph"}
    network = read_network([frame], **options).network
    assert rounded(network) == [("1", "2", 1), ("2", "1", 2)]
    assert network.links.costs["noise"].tolist() == [3, 3]


def test_a_layer_of_points_names_the_ends(tmp_path):
    lines(FIRST, time=[1]).to_file(tmp_path / "n.gpkg", layer="roads")
    lines("POINT (1000 0)", id=["1"], through=["no"]).to_file(tmp_path / "n.gpkg", layer="ends")
    network = read_network([tmp_path / "n.gpkg"]).network
    assert links_of(network) == [("2", "1", 1), ("1", "2", 1)]
    assert network.nodes.through.tolist() == [False, True]


def test_one_of_several_layers_must_be_chosen(tmp_path):
    lines(FIRST, time=[1]).to_file(tmp_path / "n.gpkg", layer="roads")
    lines(SECOND, time=[2]).to_file(tmp_path / "n.gpkg", layer="Rivers")
    assert "`layer`" in refusal(tmp_path / "n.gpkg")
    imported = read_network([tmp_path / "n.gpkg"], layer="rivers")
    assert links_of(imported.network)[0][2] == 2
    assert noted(imported, "another layer") == ("not applied", 1)


def test_a_junction_that_was_drawn_but_not_split_is_counted():
    imported = read_network([lines(FIRST, "LINESTRING (500 0, 500 500)", time=[1, 1])])
    assert noted(imported, "meets one midway") == ("assumed", 1)


@pytest.mark.parametrize(
    ("fields", "options", "message"),
    [
        ({}, {}, "neither a time nor a speed"),
        ({"speed": [None]}, {"fields": {"speed": "kph"}}, "there is no field 'kph'"),
        ({"speed": [-5]}, {}, "row 1: speed is negative"),
        ({"travel_time": [120]}, {}, "Give `time_unit="),
        ({"speed": [30], "length": [3281]}, {}, "Give `speed_unit`"),
        ({"speed": [30], "length": [77]}, {}, "the unit of length cannot be told"),
        ({"time": [1], "oneway": ["T"]}, {}, "may mean true or false, or a direction"),
        ({"time": [1]}, {"crs": 4326}, "is not on the Earth"),
    ],
)
def test_what_cannot_be_told_is_refused(fields, options, message):
    assert message in refusal(lines(FIRST, **fields), **options)


def test_lines_given_with_a_feed_are_its_streets():
    street = shapely.linestrings([(10, 0), (10.05, 0)])
    frame = geopandas.GeoDataFrame({"oneway": [1]}, geometry=[street], crs=4326)
    streets = read_network([frame, CASES / "night_town"]).network.streets
    assert rounded(streets, "distance") == [("1", "2", 5.6), ("2", "1", 5.6)]
    assert "no stop lies among these streets" in refusal(CASES / "night_town", lines(FIRST))


@pytest.mark.parametrize("files", [["links"], ["links", "nodes"]])
def test_anaheim_from_geojson_equals_anaheim_from_tntp(files):
    paths = [real(f"gis/anaheim_{name}.geojson") for name in files]
    imported = read_network(paths, first_through_node=39)
    zones = node_zones(imported.network, map(str, range(1, 39)))
    drawn = Project(type(imported)(imported.network, zones)).skim()
    listed = open_source(real("tntp/Anaheim_net.tntp")).skim()
    assert list(drawn.ids) == list(listed.ids)
    np.testing.assert_allclose(drawn["cost"], listed["cost"], rtol=1e-6)
    np.testing.assert_allclose(drawn["distance"], listed["distance"] * 0.0003048, rtol=1e-5)
