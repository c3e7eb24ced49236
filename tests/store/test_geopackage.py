import shutil
import subprocess
from dataclasses import replace

import geopandas
import pyogrio
import pytest
import shapely

import transitnet
from tests.store.projects import everything, grid, sql
from transitnet.model.arrays import fingerprint
from transitnet.store.store import Store


@pytest.fixture
def path(tmp_path, cli):
    path = tmp_path / "city.gpkg"
    Store.create(path, everything())
    transitnet.open_project(path).decompose()
    assert cli("skim", path, "--save", "am", "--matrices", "cost").status == 0
    return path


def gdal(*arguments):
    if not shutil.which(arguments[0]):
        pytest.skip(f"needs GDAL's {arguments[0]}")
    subprocess.run(arguments, check=True, capture_output=True)


def assert_valid(path):
    python = ["/usr/bin/python3", "-m", "osgeo_utils.samples.validate_gpkg"]
    if not shutil.which(python[0]):
        pytest.skip("needs Debian's python3-gdal")
    ran = subprocess.run(
        [*python, "-k", "--extra", "--warning-as-error", path], capture_output=True
    )
    if b"osgeo_utils" in ran.stderr and b"No module named" in ran.stderr:
        pytest.skip("needs Debian's python3-gdal")
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, b"", b"")


def test_gdal_finds_the_file_valid_in_degrees_and_in_a_plane(path):
    assert sql(path, "PRAGMA foreign_key_check") == []
    assert_valid(path)
    plane = replace(grid(3).network, geographic=False)
    Store.create(path, replace(grid(3), network=plane, zones=None), replace=True)
    transitnet.open_project(path).decompose()
    assert_valid(path)


def test_gdal_lists_and_draws_every_layer(path):
    layers = dict(pyogrio.list_layers(path).tolist())
    kinds = {
        "nodes": "Point",
        "links": "LineString",
        "routes": "MultiLineString",
        "zones": "Point",
        "zone_shapes": "Polygon",
        "link_vertices": "Point",
        "branches": "LineString",
        "street_links": "LineString",
    }
    assert {*kinds, "trips", "skim_am"} <= set(layers)
    for layer, kind in kinds.items():
        drawn = pyogrio.read_dataframe(path, layer=layer)
        assert set(drawn.geom_type.dropna()) == {kind}
        assert drawn.crs.to_epsg() == 4326
        drawn = drawn[drawn["mode"].isna()] if layer in ("link_vertices", "branches") else drawn
        assert shapely.box(10, -50.1, 10.2, -49.9).contains(shapely.box(*drawn.total_bounds))
    tram = pyogrio.read_dataframe(path, layer="routes").geometry[0]
    nodes = everything().network.nodes
    assert shapely.get_coordinates(tram).T.tolist() == [nodes.x[:4].tolist(), nodes.y[:4].tolist()]


def test_features_that_gdal_adds_are_in_the_next_skim(tmp_path):
    path = tmp_path / "city.gpkg"
    Store.create(path, grid(3))
    project = transitnet.open_project(path)
    project.decompose()
    bend = shapely.LineString([(0, 0), (1, 1), (0.001, 0.001)])
    added = {
        "nodes": ({"id": ["new"]}, [shapely.Point(1, 2)]),
        "links": ({"from_node": ["0", "new"], "to_node": ["new", "4"], "time": 0.25}, [bend, None]),
        "zones": ({"id": ["z"], "node": ["new"]}, [None]),
    }
    for layer, (columns, shapes) in added.items():
        frame = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)
        pyogrio.write_dataframe(frame, path, layer=layer, append=True)
    assert project.skim()["cost"][0, 4:].tolist() == [0.5, 0.25]
    network = Store.open(path).load().network
    assert (network.nodes.x[-1], network.nodes.y[-1]) == (1, 2)
    assert shapely.from_wkb(network.links.shapes[-2]) == bend


def test_a_point_that_gdal_moves_is_where_gdal_put_it(path):
    before = transitnet.open_project(path).skim(matrices=["cost"])["cost"]
    move = "UPDATE zones SET geom = (SELECT geom FROM street_nodes WHERE id = 's1') WHERE fid = 1"
    gdal("ogrinfo", path, "-sql", move)
    assert Store.open(path).load().zones.y[0] == -50.0
    assert transitnet.open_project(path).skim(matrices=["cost"])["cost"][0, 1] < before[0, 1]


def test_layers_that_gdal_writes_anew_with_a_spatial_index_still_load_and_refill(path):
    for layer in ("links", "zone_shapes"):
        frame = pyogrio.read_dataframe(path, layer=layer)
        frame.geometry = frame.geometry.force_3d(5)
        pyogrio.write_dataframe(frame, path, layer=layer, layer_options={"OVERWRITE": "YES"})
    assert sql(path, "SELECT count(*) FROM rtree_links_geom") == [(1,)]
    stored = Store.open(path).load()
    assert fingerprint(stored.network, stored.zones) == fingerprint(
        everything().network, everything().zones
    )
    store = Store.create(path, grid(4), replace=True)
    assert fingerprint(store.load().network) == fingerprint(grid(4).network)
    assert len(pyogrio.read_dataframe(path, layer="links", bbox=(-1, -1, 0.0005, 1))) == 14
