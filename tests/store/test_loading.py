"""A store keeps what it loaded, and a copy of the arrays, and still sees every edit."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pyogrio
import pytest

from tests.store.projects import everything, grid, sql
from transitnet.errors import StoreError
from transitnet.model.arrays import fingerprint, texts
from transitnet.store.contents.runs import Run
from transitnet.store.databases.url import is_url
from transitnet.store.loading import copies, packing
from transitnet.store.store import Store
from transitnet.store.tables.project_tables import Tables


@pytest.fixture
def rows_read(monkeypatch):
    """The names of the tables that are read row by row."""

    def read(tables, table, **options):
        names.append(table.name)
        return plain(tables, table, **options)

    names, plain = [], Tables.read
    monkeypatch.setattr(Tables, "read", read)
    return names


def digest(stored):
    return fingerprint(vars(stored) | {"scenarios": stored.scenarios.texts})


def from_rows(location, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(copies, "read_copy", lambda *_: None)
        return Store.open(location).load()


def first_time(store):
    return store.load().network.links.costs["time"][0]


def test_a_new_project_loads_from_its_copies_as_from_its_rows(location, rows_read, monkeypatch):
    monkeypatch.setattr(copies, "_PIECE_BYTES", 1000)
    Store.create(location, everything())
    rows_read.clear()
    stored = Store.open(location).load()
    assert not {"nodes", "links", "calls", "zones", "street_links", "car_links"} & set(rows_read)
    assert digest(stored) == digest(from_rows(location, monkeypatch))
    assert {"links", "car_links"} <= set(rows_read)
    with Store.open(location).reading() as tables:
        stamps = copies.read_stamps(tables)
        for part in (copies.MAIN, copies.ZONES, *copies.MODES.values()):
            copy = copies.read_copy(tables, part, stamps[part.name])
            assert copy == packing.pack(part.read(tables)), part.name


def test_what_has_not_changed_is_the_same_object(location):
    store = Store.create(location, grid(3))
    first = store.load()
    store.save_run(Run("am", ("cost",), "", {}), texts(["a"]), texts(["a"]), [])
    assert store.load() is first
    store.save_settings({"wait_factor": 1.0})
    sql(location, "DELETE FROM zones WHERE fid = 1")
    second = store.load()
    assert (second.network is first.network, len(second.zones), len(first.zones)) == (True, 4, 5)
    sql(location, "UPDATE links SET time = 1")
    assert store.load().network is not first.network
    assert store.load().zones is second.zones


EDITS = [
    "UPDATE transitnet_project SET timezone = 'UTC', imported_under = '0001'",
    *(f"UPDATE {it}nodes SET name = 'new'" for it in ("", "street_", "car_", "bicycle_")),
    *(f"UPDATE {it}links SET time = 77" for it in ("", "street_", "car_", "bicycle_")),
    *(f"DELETE FROM {it}turns WHERE fid = 1" for it in ("", "car_")),
    "INSERT INTO street_turns (from_node, via_node, to_node) VALUES ('s1', 's2', 's1')",
    "ALTER TABLE links ADD toll integer DEFAULT 2",
    "ALTER TABLE links DROP COLUMN toll; ALTER TABLE links ADD toll integer DEFAULT 3",
    'ALTER TABLE links RENAME COLUMN toll TO "50% of %s"',
    "ALTER TABLE links ADD surface varchar(9)",
    "UPDATE column_names SET name = 'renamed' WHERE name = 'ID'",
    "UPDATE routes SET name = 'new'",
    "UPDATE patterns SET direction = 0",
    "DELETE FROM pattern_shapes",
    "UPDATE calls SET pickup = true",
    "UPDATE services SET end_date = '2030-01-01'",
    "DELETE FROM service_dates",
    "UPDATE timed_calls SET departure_seconds = 331 WHERE fid = 2",
    "UPDATE trips SET block = 'new'",
    "UPDATE frequencies SET exact = false",
    *(f"DELETE FROM {it}" for it in ("transfers", "trip_transfers", "stage_fares", "fare_rules")),
    "UPDATE fares SET price = 9",
    "UPDATE zones SET name = 'new'",
    *(f"DELETE FROM {it}" for it in ("zone_shapes", "sources", "import_notes")),
    "INSERT INTO parameters (name, value) VALUES ('wait_factor', '1')",
    "INSERT INTO scenarios (name, definition) VALUES ('none', '')",
]


def test_an_edit_to_any_table_is_seen_by_a_warm_store_and_by_a_new_one(location, monkeypatch):
    warm = Store.create(location, everything())
    seen = {digest(warm.load())}
    for edit in EDITS:
        sql(location, edit)
        now = digest(warm.load())
        assert now not in seen, edit
        seen.add(now)
        if not is_url(location):  # Where it is quick, do so with every copy in order first.
            assert digest(Store.open(location).load()) == now, edit
            warm.upgrade()
    assert digest(Store.open(location).load()) == digest(from_rows(location, monkeypatch)) == now


def test_an_edit_behind_the_database_s_guards_is_seen(location):
    store = Store.create(location, grid(3))
    store.load()
    if is_url(location):
        sql(location, "ALTER TABLE links ALTER time TYPE float8 USING 42")
    else:
        with closing(sqlite3.connect(location)) as tool:
            query = "SELECT sql FROM sqlite_master WHERE name = 'transitnet_links_update'"
            ((trigger,),) = tool.execute(query)
            tool.executescript(
                f"DROP TRIGGER transitnet_links_update; UPDATE links SET time = 42; {trigger}"
            )
    assert first_time(Store.open(location)) == first_time(store) == 42
    store.save_settings({"wait_factor": 1.0})
    assert first_time(Store.open(location)) == 42


def test_an_edit_through_gdal_that_is_still_in_the_write_ahead_log_is_seen(tmp_path):
    path = tmp_path / "city.gpkg"
    store = Store.create(path, grid(3))
    sql(path, "PRAGMA journal_mode = WAL")
    with closing(sqlite3.connect(path)) as open_in_a_gis:
        open_in_a_gis.execute("BEGIN").execute("SELECT * FROM links").fetchall()
        first, written = store.load(), path.stat().st_mtime_ns
        append = (
            "import sys, pyogrio; links = pyogrio.read_dataframe(sys.argv[1], layer='links');"
            "pyogrio.write_dataframe(links[:1], sys.argv[1], layer='links', append=True)"
        )
        subprocess.run([sys.executable, "-c", append, path], check=True)
        assert path.stat().st_mtime_ns == written
        assert len(store.load().network.links) == len(first.network.links) + 1
        assert len(Store.open(path).load().network.links) == 25


def test_a_layer_that_gdal_writes_anew_is_watched_without_triggers_and_then_with(tmp_path):
    path = tmp_path / "city.gpkg"
    store = Store.create(path, grid(3))
    links = pyogrio.read_dataframe(path, layer="links").assign(time=2.0)
    pyogrio.write_dataframe(links, path, layer="links", layer_options={"SPATIAL_INDEX": "NO"})
    assert first_time(store) == 2
    for time in (3, 4):
        assert store.load() is store.load()
        sql(path, f"UPDATE links SET time = {time}")
        assert first_time(store) == first_time(Store.open(path)) == time
        store.upgrade()


@pytest.mark.parametrize(
    ("first", "second", "costs"),
    [
        ("ADD a DOUBLE DEFAULT 1", "ADD b DOUBLE DEFAULT 2", {"toll": 5, "b": 2}),
        ("ADD a DOUBLE DEFAULT 1", "ADD a DOUBLE DEFAULT 2", {"toll": 5, "a": 2}),
        ("RENAME toll TO a", "RENAME toll TO b", {"b": 5}),
    ],
)
def test_a_restored_file_s_new_columns_are_seen(tmp_path, first, second, costs):
    store = Store.create(path := tmp_path / "city.gpkg", grid(3))
    sql(path, "ALTER TABLE links ADD toll DOUBLE DEFAULT 5")
    store.upgrade()
    backup = shutil.copy(path, tmp_path / "backup.gpkg")
    sql(path, f"ALTER TABLE links {first}")
    store.load()
    shutil.copy(backup, path)
    sql(path, f"ALTER TABLE links {second}")
    found = store.load().network.links.costs
    assert {name: values[0] for name, values in found.items() if name != "time"} == costs


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("edit", ["links SET time = 'slow'", "nodes SET through = 7"])
def test_a_bad_row_amid_a_large_table_leaves_the_file_free(tmp_path, monkeypatch, edit):
    monkeypatch.setattr("transitnet.store.tables.project_tables._CHUNK_ROWS", 4)
    store = Store.create(path := tmp_path / "city.gpkg", grid(4))
    sql(path, f"UPDATE {edit} WHERE fid = 6")
    with pytest.raises(StoreError, match="row with fid 6") as still_held:
        store.load()
    with closing(sqlite3.connect(path, timeout=0)) as other:
        other.execute("BEGIN EXCLUSIVE")
    assert still_held.value.__traceback__


def test_a_file_that_is_swapped_for_its_edited_twin_is_seen(tmp_path):
    store = Store.create(tmp_path / "city.gpkg", grid(3))
    twin = shutil.copy(tmp_path / "city.gpkg", tmp_path / "twin.gpkg")
    sql(twin, "UPDATE links SET time = 2")
    sql(tmp_path / "city.gpkg", "UPDATE links SET time = 3")
    assert first_time(store) == 3
    shutil.copy(twin, tmp_path / "city.gpkg")
    assert first_time(store) == 2


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE transitnet_copies SET piece = zeroblob(length(piece)) WHERE length(piece) > 12",
        "UPDATE transitnet_copies SET piece = 'text'",
        "DELETE FROM transitnet_copies WHERE fid = 2",
        "DROP TABLE transitnet_copies",
        "DELETE FROM transitnet_stamps",
        "DROP TABLE transitnet_stamps",
    ],
)
def test_a_damaged_copy_is_passed_over(tmp_path, damage):
    before = Store.create(tmp_path / "city.gpkg", grid(3)).load()
    sql(tmp_path / "city.gpkg", damage)
    assert digest(Store.open(tmp_path / "city.gpkg").load()) == digest(before)


def test_a_mode_is_unpacked_when_first_used_and_as_the_snapshot_found_it(tmp_path, monkeypatch):
    path, unpacked, plain = tmp_path / "city.gpkg", [], packing.unpack
    store = Store.create(path, everything())
    monkeypatch.setattr(packing, "unpack", lambda packed: unpacked.append(1) or plain(packed))
    others = store.load().network.others | {}
    assert ("car" in others, len(unpacked)) == (True, 3)  # The network, its streets, the zones.
    sql(path, "DELETE FROM car_nodes WHERE fid = 1")
    assert (len(others["car"].nodes), others["car"] is others["car"], len(unpacked)) == (9, True, 4)
    spoiled = store.load().network.others
    assert len(spoiled["bicycle"].nodes) == 4
    with pytest.raises(StoreError, match="car_links, row with fid 1: from_node"):
        spoiled["car"]


@pytest.mark.parametrize(
    "cells",
    [[], [""], [None], ["a\0b", "c"], ["é\n", "", "\\"], ["a", "b"] * 3, [None, b"\0\n"], [b"x"]],
)
def test_any_column_is_unpacked_as_it_was(cells):
    back = packing.unpack(packing.pack({"cells": texts(cells), "n": np.arange(6)[::2]}))
    assert (back["cells"].tolist(), back["n"].tolist()) == (cells, [0, 2, 4])
    assert back["n"].flags.writeable


def test_a_slow_load_says_how_to_make_it_quick(location, cli, monkeypatch):
    def advised():
        return "decompose` makes it quick" in cli("explain", location, "0", "1").err

    monkeypatch.setattr("transitnet.store.store._MANY_ROWS", 50)
    Store.create(location, grid(5))
    assert not advised()
    sql(location, "UPDATE links SET time = 1")
    assert advised()
    assert cli("decompose", location).status == 0
    assert not advised()
