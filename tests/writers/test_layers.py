import json
import sqlite3
import subprocess
import sys
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from tests.inputs import ROOT
from transitnet import __version__
from transitnet.errors import OutputError, TransitnetWarning, UsageError
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.readers.tabular.gis import read_features
from transitnet.writers.layers import write_layers

IDS = ["007", 'São "Paulo", 東', "1e3"]
PLACES = Layer(
    "places",
    {"id": texts(IDS), "jobs": np.array([1.5, np.nan, 3]), "fid": np.array([7, 7, 7])},
    np.array([shapely.Point(1, 2), None, shapely.Point(3, 4)]),
)
TOTALS = Layer("totals", {"=name": texts(["+x", "-5"]), "open": np.array([True, False])})


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".shp"])
def test_gis_formats_keep_text_numbers_and_geometry(tmp_path, suffix):
    files = write_layers(tmp_path / f"out{suffix}", [PLACES, TOTALS], {"date": "2026-03-07"})
    frame = geopandas.read_file(files[0], layer=0)
    assert frame["id"].tolist() == IDS
    np.testing.assert_array_equal(frame["jobs"], PLACES.columns["jobs"])
    assert frame.geometry.tolist() == PLACES.geometry.tolist()
    assert frame.crs == "EPSG:4326"
    totals = (files[0], "totals") if suffix == ".gpkg" else (files[1], 0)
    assert pyogrio.read_dataframe(*totals)["=name"].tolist() == ["+x", "-5"]
    assert all(file.exists() for file in files)


def test_a_geopackage_holds_the_record_and_is_replaced_whole(tmp_path):
    path = tmp_path / "out.gpkg"
    write_layers(path, [TOTALS])
    write_layers(path, [PLACES], {"date": "2026-03-07"})
    assert pyogrio.list_layers(path)[:, 0].tolist() == ["places"]
    record = pyogrio.read_info(path)["dataset_metadata"]["transitnet"]
    assert json.loads(record) == {"date": "2026-03-07", "version": __version__}


def test_csv_has_blanks_for_nan_and_no_formulas(tmp_path):
    files = write_layers(tmp_path / "out.csv", [PLACES, TOTALS], {"date": "2026-03-07"})
    assert [file.name for file in files] == ["out.csv", "out.totals.csv", "out.csv.json"]
    assert files[0].read_text() == 'id,jobs,fid\n007,1.5,7\n"São ""Paulo"", 東",,7\n1e3,3,7\n'
    assert files[1].read_text() == "'=name,open\n'+x,true\n-5,false\n"


def test_parquet_keeps_the_types(tmp_path):
    write_layers(tmp_path / "out.parquet", [PLACES])
    frame = pd.read_parquet(tmp_path / "out.parquet")
    assert (frame["id"].tolist(), frame["fid"].tolist()) == (IDS, [7, 7, 7])


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".gpkg", ".geojson", ".shp"])
def test_a_layer_of_no_rows_is_written(tmp_path, suffix):
    layer = Layer("none", {"id": texts([]), "jobs": np.zeros(0)}, np.zeros(0, dtype=object))
    (file,) = write_layers(tmp_path / f"out{suffix}", [layer])
    read = pd.read_parquet if suffix == ".parquet" else pyogrio.read_dataframe
    assert len(read(file)) == 0


def test_long_shapefile_names_keep_their_ends(tmp_path):
    names = ["population_30", "population_45", "populations_45"]
    layer = Layer("a", dict.fromkeys(names, np.ones(3)), PLACES.geometry)
    with pytest.warns(TransitnetWarning, match="population_45 is populat_45"):
        write_layers(tmp_path / "out.shp", [layer])
    fields = pyogrio.read_info(tmp_path / "out.shp")["fields"].tolist()
    assert fields == ["populat_30", "populat_45", "populat_1"]


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(UsageError, match=".gpkg"):
        write_layers(tmp_path / "out.txt", [PLACES])


def test_a_disk_that_fills_as_gdal_closes_the_file_is_noticed(tmp_path):
    script = f"""
import pathlib, resource, numpy, shapely
from transitnet import __version__
from transitnet.errors import OutputError
from transitnet.model.layer import Layer
from transitnet.writers.layers import write_layers
layers = [Layer("a", dict(jobs=numpy.ones(999)), shapely.points(numpy.ones((999, 2))))]
for suffix in (".geojson", ".shp"):
    folder = pathlib.Path({str(tmp_path)!r}, suffix)
    folder.mkdir()
    resource.setrlimit(resource.RLIMIT_FSIZE, (-1, -1))
    write_layers(folder / ("whole" + suffix), layers)
    largest = max(file.stat().st_size for file in folder.iterdir())
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest - 10, -1))
    try:
        write_layers(folder / ("cut" + suffix), layers)
    except OutputError:
        print("refused")
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert ran.stdout.split() == ["refused"] * 2, ran.stderr
    assert not list(tmp_path.glob("*/cut*"))


def test_a_shapefile_keeps_no_system_or_index_of_the_one_that_it_replaces(tmp_path):
    path = tmp_path / "out.shp"
    write_layers(path, [PLACES])
    (tmp_path / "out.qix").write_bytes(b"an index of the old shapes")
    (tmp_path / "out.qml").write_text("a style")
    assert pyogrio.read_info(path)["crs"] == "EPSG:4326"
    write_layers(path, [replace(PLACES, geographic=False)])
    assert pyogrio.read_info(path)["crs"] is None
    assert not (tmp_path / "out.qix").exists() and (tmp_path / "out.qml").exists()
    write_layers(path, [PLACES])
    assert pyogrio.read_info(path)["crs"] == "EPSG:4326"


@pytest.mark.parametrize("name", ["OUT.SHP", "OUT.GPKG", "OUT.GEOJSON"])
def test_a_suffix_in_capitals_is_kept(tmp_path, name):
    files = write_layers(tmp_path / name, [PLACES, TOTALS])
    assert files[0] == tmp_path / name and all(file.is_file() for file in files)
    assert geopandas.read_file(files[0], layer=0)["id"].tolist() == IDS


MINE = geopandas.GeoDataFrame({"n": [5]}, geometry=[shapely.Point(1, 1)], crs=4326)


def test_a_geopackage_keeps_the_users_layers_even_while_it_is_open(tmp_path):
    path = tmp_path / "mine.gpkg"
    MINE.to_file(path, layer="parks")
    qgis = sqlite3.connect(path, isolation_level=None)
    qgis.executescript(
        "PRAGMA journal_mode = WAL; CREATE TABLE notes AS SELECT CAST('keep' AS TEXT)"
    )
    write_layers(path, [PLACES, TOTALS], {"run": 1})
    write_layers(path, [replace(PLACES, name="others")])
    assert qgis.execute("SELECT * FROM notes").fetchall() == [("keep",)]
    assert not qgis.execute("SELECT 1 FROM sqlite_master WHERE name LIKE '%places%'").fetchall()
    qgis.close()
    assert set(pyogrio.list_layers(path)[:, 0]) == {"parks", "notes", "others"}
    assert geopandas.read_file(path, layer="parks").equals(MINE)
    assert not pyogrio.read_info(path, layer="others")["dataset_metadata"]


def test_a_layer_of_the_users_is_not_replaced_by_one_of_its_name(tmp_path):
    path = tmp_path / "out.gpkg"
    write_layers(path, [TOTALS], {"run": 1})
    MINE.to_file(path, layer="Places")
    before = path.read_bytes()
    with pytest.raises(OutputError, match="a layer 'places' of your own"):
        write_layers(path, [PLACES])
    assert path.read_bytes() == before


def test_an_output_of_the_first_release_is_replaced(tmp_path):
    MINE.to_file(tmp_path / "out.gpkg", layer="places", dataset_metadata={"transitnet": "{}"})
    write_layers(tmp_path / "out.gpkg", [PLACES])
    assert geopandas.read_file(tmp_path / "out.gpkg")["id"].tolist() == IDS


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".shp"])
@pytest.mark.parametrize(
    "name", ["!a", "!Projects/a", "a;b", "a?b#c %20'", "a\tb", "x.zip/a", "zip:a", "\udce9"]
)
def test_the_file_that_is_named_is_the_file_that_is_used(tmp_path, monkeypatch, name, suffix):
    monkeypatch.chdir(tmp_path)
    MINE.to_file(f"a{suffix}")
    (tmp_path / name).parent.mkdir(exist_ok=True)
    for _ in range(2):
        write_layers(name + suffix, [PLACES])
    assert read_features(name + suffix, None)[0].fields["id"].to_pylist() == IDS
    assert geopandas.read_file(f"a{suffix}")["n"].tolist() == [5]
