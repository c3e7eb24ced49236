import geopandas
import numpy as np
import pandas
import pytest
import shapely

from tests.inputs import CASES, ROOT
from tests.readers.saved import write
from transitnet.errors import InputError, LimitError, TransitnetWarning
from transitnet.model.earth import great_circle_km
from transitnet.readers.inputs.grid import grid_zones
from transitnet.readers.inputs.zones import node_zones, read_zones
from transitnet.readers.sources import read_network


@pytest.fixture(scope="module")
def town():
    return read_network([ROOT / "sample_networks" / "town" / "gtfs"]).network


def zones_in(tmp_path, text, network, **options):
    return read_zones(write(tmp_path, zones=text) / "zones.csv", network, **options)


def test_zones_are_placed_or_tied_and_keep_their_numbers(tmp_path, town):
    text = "TAZ,Longitude,Latitude,node,Jobs,name / 007,171.93,-43.72,,5,1 / 7,,,central,,2"
    zones = zones_in(tmp_path, text, town)
    assert (zones.ids.tolist(), zones.nodes.tolist()) == (["007", "7"], ["", "central"])
    assert zones.x.tolist() == [171.93, town.nodes.x[town.nodes.ids == "central"][0]]
    assert list(zones.attributes) == ["jobs"]
    np.testing.assert_array_equal(zones.attributes["jobs"], [5, np.nan])


def test_zones_with_no_place_are_the_nodes_of_their_ids(tmp_path):
    network = read_network([CASES / "mandl"]).network
    assert zones_in(tmp_path, "id,jobs / 3,1 / 1,2", network).nodes.tolist() == ["3", "1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,lon,lat / a,-43.72,171.93", "row 2: lat cannot be '171.93'. .* swapped"),
        ("id,lon,lat / a,171.93,43.72", "row 2: the zones are nowhere near the network"),
        ("id,x,y / a,574900,5158700", "not degrees .* `crs`"),
        ("id,lon,lat / a,171.93,-43.72 / a,171.9,-43.7", "row 3: id 'a' is also at row 2"),
        ("id,lon,lat / a,171.93,-43.72 / Total,,", "row 3: id 'Total' has no place"),
        ("id,lon,lat / a,171.93,", "row 2: lat is blank"),
        ("id,lon,jobs / a,171.93,1", "row 1: there is no column 'lat'"),
        ("id,jobs / a,1", "row 1: there is no column 'lon'"),
        (
            "id,node / a,centrl",
            "row 2: node 'centrl' is not in the network. Did you mean 'central'",
        ),
        ("id,lon,lat", "there are no zones"),
    ],
)
def test_bad_zones_are_refused_with_the_row_and_the_fix(tmp_path, town, text, message):
    with pytest.raises(InputError, match=f"zones.csv.*{message}"):
        zones_in(tmp_path, text, town)


def test_swapped_coordinates_are_noticed_where_both_are_in_range(tmp_path):
    with pytest.raises(InputError, match="row 2: longitude and latitude are swapped"):
        zones_in(tmp_path, "id,lon,lat / a,0,10.02", read_network([CASES / "night_town"]).network)


def test_placed_zones_need_a_network_that_is_on_the_earth(tmp_path):
    with pytest.raises(InputError, match="Tie each zone to a node"):
        zones_in(tmp_path, "id,lon,lat / a,1,1", read_network([CASES / "mandl"]).network)


def test_plane_coordinates_are_read_with_their_system(tmp_path, town):
    zones = zones_in(tmp_path, "id,x,y / a,574900,5158700", town, crs=32759)
    assert (zones.x[0], zones.y[0]) == pytest.approx((171.93, -43.72), abs=0.01)


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", None])
def test_a_polygons_centroid_lies_inside_it_in_any_system(tmp_path, town, suffix):
    square = shapely.box(171.92, -43.73, 171.94, -43.71)
    ring = square.buffer(0.01).difference(square)
    frame = geopandas.GeoDataFrame(
        {"id": [250174000001.0, 2.0], "jobs": [3, None]}, geometry=[square, ring], crs=4326
    ).to_crs(2193)
    if suffix:
        frame.to_file(tmp_path / f"z{suffix}")
    zones = read_zones(tmp_path / f"z{suffix}" if suffix else frame.set_index("id"), town)
    assert zones.ids.tolist() == ["250174000001", "2"]
    assert (zones.x[0], zones.y[0]) == pytest.approx((171.93, -43.72), abs=1e-5)
    assert ring.contains(shapely.Point(zones.x[1], zones.y[1]))
    assert shapely.from_wkb(zones.shapes[0]).hausdorff_distance(square) < 1e-7
    np.testing.assert_array_equal(zones.attributes["jobs"], [3, np.nan])


def test_features_with_no_id_are_numbered_with_a_warning(town):
    frame = geopandas.GeoDataFrame(geometry=[shapely.Point(171.93, -43.72)] * 2, crs=4326)
    with pytest.warns(TransitnetWarning, match="ids, from 1"):
        assert read_zones(frame, town).ids.tolist() == ["1", "2"]


def test_a_plain_data_frame_is_a_table(town):
    frame = pandas.DataFrame({"id": ["a"], "lon": [171.93], "lat": [-43.72]})
    assert read_zones(frame, town).y.tolist() == [-43.72]


def test_a_grid_has_cells_of_the_side_asked_for_and_just_covers_the_stops(town):
    zones = grid_zones(town, 1000)
    points = np.column_stack([zones.x, zones.y])
    gaps = np.sort(great_circle_km(*points.T, *points[len(points) // 2]))
    assert gaps[1:3] == pytest.approx(1, rel=0.01)
    nearest = great_circle_km(*points.T[..., None], town.nodes.x, town.nodes.y).min(axis=1)
    assert 0.7 < nearest.max() <= 0.8
    cover = shapely.union_all(shapely.buffer(shapely.from_wkb(zones.shapes), 1e-9))
    assert shapely.intersects_xy(cover, town.nodes.x, town.nodes.y).all()


@pytest.mark.parametrize("metres", [1, 1e-320])
def test_too_fine_a_grid_is_refused(town, metres):
    with pytest.raises(LimitError, match="past the limit"):
        grid_zones(town, metres)


def test_zones_at_nodes_keep_their_order(town):
    assert node_zones(town, ["central", "101"]).nodes.tolist() == ["central", "101"]
    with pytest.raises(InputError, match="no node 'centrl'. Did you mean 'central'"):
        node_zones(town, ["centrl"])
    with pytest.raises(InputError, match="listed twice"):
        node_zones(town, ["101", "101"])


def test_zones_keep_their_names(tmp_path, town):
    zones = zones_in(tmp_path, "id,node,Zone Name / 1,central,Old Town / 2,101,", town)
    assert zones.names.tolist() == ["Old Town", ""]
    assert zones_in(tmp_path, "id,node / 1,central", town).names is None


def test_a_node_saved_as_a_real_is_found(tmp_path, town):
    with pytest.warns(TransitnetWarning, match="1 ids? like 12.0"):
        assert zones_in(tmp_path, "id,node / 1,101.0", town).nodes.tolist() == ["101"]


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_second_column_of_ids_is_named_and_can_be_chosen(tmp_path, town, as_frame):
    source = write(tmp_path, z="ID,TAZ,node / 1,7,central / 2,5,101") / "z.csv"
    source = pandas.read_csv(source) if as_frame else source
    with pytest.warns(TransitnetWarning, match="in ID, and not in TAZ .*--id TAZ"):
        assert read_zones(source, town).ids.tolist() == ["1", "2"]
    chosen = read_zones(source, town, id="taz")
    assert (chosen.ids.tolist(), chosen.attributes) == (["7", "5"], {})
    with pytest.raises(InputError, match="there is no column 'tax'"):
        read_zones(source, town, id="tax")
