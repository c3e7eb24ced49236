import subprocess
import sys
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
import shapely

import transitnet
from tests.inputs import CASES, real
from tests.store.decompositions import read_decomposition
from tests.store.projects import AWKWARD, contents, everything, grid, sql
from transitnet.errors import LimitError, StoreError
from transitnet.model.arrays import fingerprint, texts
from transitnet.model.zones import Zones
from transitnet.prepare.links.stop_graph import stop_graph
from transitnet.readers.sources import read_network
from transitnet.routers.decomposition import decompose
from transitnet.store.databases.url import is_url
from transitnet.store.db_copy import copy_project
from transitnet.store.location import is_project
from transitnet.store.store import Store
from transitnet.store.tables import project_tables as tables_module


def assert_holds(store, imported):
    stored = store.load()
    for part in ("network", "zones", "sources", "notes"):
        assert fingerprint(getattr(stored, part)) == fingerprint(getattr(imported, part)), part
    assert list(stored.network.links.costs) == list(imported.network.links.costs)


@pytest.mark.parametrize("chunk", [2, 20_000])
def test_every_value_of_the_model_comes_back_exactly(location, monkeypatch, chunk):
    monkeypatch.setattr(tables_module, "_CHUNK_ROWS", chunk)
    assert_holds(Store.create(location, everything()), everything())
    assert list(Store.open(location).load().zones.attributes) == ["jobs", "ID"]


def test_the_sample_of_everything_leaves_no_field_of_the_model_unused():
    def unused(value):
        for each in fields(value):
            part = getattr(value, each.name)
            if is_dataclass(part) and each.name != "streets":
                yield from unused(part)
            elif part is None or np.size(part) == 0 or isinstance(part, dict) and not part:
                yield each.name

    assert list(unused(everything())) == [  # Only scenarios set these.
        *("dwell", "km", "published", "trip_drift", "timed_fractions", "timed_counted"),
        *("route_prices", "plan", "crowding"),
    ]


def test_each_network_replaces_the_last_whole(location):
    Store.create(location, everything())
    for case in ("night_town", "ring", "fare_stages", "mandl"):
        imported = read_network([CASES / case])
        store = Store.create(location, imported, replace=True)
        assert fingerprint(store.load().network) == fingerprint(imported.network)
    assert_holds(Store.create(location, everything(), replace=True), everything())


def test_a_decomposition_comes_back_exactly(location):
    for imported in (read_network([CASES / "freeth_figure_4_1"]), everything()):
        store, graph = Store.create(location, imported, replace=True), stop_graph(imported.network)
        assert store.load().order is None
        parts = decompose(graph)
        for _ in range(2):
            store.save_decomposition(parts, graph)
        with store.reading() as tables:
            assert fingerprint(read_decomposition(tables, graph)) == fingerprint(parts)
        assert fingerprint(store.load().order) == fingerprint(parts.order)


def test_each_mode_keeps_its_own_decomposition_also_in_a_copy(location, tmp_path):
    network = everything().network
    graphs = {"": stop_graph(network), "walk": network.streets, **network.others}
    made = {mode: (decompose(graph), graph) for mode, graph in graphs.items()}
    Store.create(location, everything()).save_decomposition(*made[""], made)
    copy_project(location, tmp_path / "copy.gpkg")
    for store in map(Store.open, (location, tmp_path / "copy.gpkg")):
        for mode, (parts, graph) in made.items():
            assert fingerprint(store.load().orders[mode]) == fingerprint(parts.order)
            with store.reading() as tables:
                assert fingerprint(read_decomposition(tables, graph, mode)) == fingerprint(parts)


def test_a_link_network_keeps_its_mode_and_its_other_modes(location):
    walk = replace(grid(2).network, mode="walk")
    roads = replace(grid(3).network, mode="car", others={"walk": walk})
    network = Store.create(location, replace(grid(3), network=roads)).load().network
    assert (network.mode, network.streets, list(network.others)) == ("car", None, ["walk"])
    assert (network.others["walk"].mode, fingerprint(network)) == ("walk", fingerprint(roads))


def test_zones_of_many_columns_can_be_set_again_and_again_and_too_many_are_refused(location):
    def wide(count, name):
        columns = {f"{name}{at}": np.array([at + 0.5]) for at in range(count)}
        return Zones.of(texts(["z"]), x=np.zeros(1), y=np.zeros(1), attributes=columns)

    store = Store.create(location, grid(3))
    loads = [(950, "a"), (700, "b"), (3, "c")] if is_url(location) else [(3, "c")]
    for count, name in loads:
        store.save_zones(wide(count, name))
        assert fingerprint(store.load().zones) == fingerprint(wide(count, name))
    with pytest.raises(Exception, match="(?i)unique"):
        sql(location, "INSERT INTO zones (id) VALUES ('z')")
    too_many = 1100 if is_url(location) else 2100
    with pytest.raises(LimitError, match=f"would need {too_many:,} columns.*Leave out"):
        store.save_zones(wide(too_many, "d"))
    assert list(store.load().zones.attributes) == ["c0", "c1", "c2"]


@pytest.mark.parametrize("lost", [1, 7, 500])
def test_a_file_that_lacks_its_last_bytes_is_refused_also_when_warm(tmp_path, lost):
    path = tmp_path / "city.gpkg"
    store = Store.create(path, grid(3))
    store.load()
    path.write_bytes(path.read_bytes()[:-lost])
    for attempt in (store.load, lambda: Store.open(path)):
        with pytest.raises(StoreError, match="city.gpkg.*Restore the file"):
            attempt()


def test_settings_come_back_exactly_and_accumulate(location):
    store = Store.create(location, grid(3))
    first = {"wait_factor": 0.1 + 0.2, "max_transfers": 2, "allow_walk_only": True}
    second = {"max_transfers": None, f"routes.{AWKWARD[2]}.boarding_penalty": 1e-7}
    store.save_settings(first)
    store.save_settings(second)
    assert repr(store.load().settings) == repr(first | second)


def test_replacing_keeps_parameters_scenarios_runs_and_zones(location, cli):
    store = Store.create(location, grid(3))
    store.save_settings({"weights.time": 2.0})
    transitnet.open_project(location).add_scenario("slow", {"params": {"wait_factor": 1}})
    store.save_zones(Zones.of(texts(["a", "b"]), nodes=texts(["8", "1"])))
    sql(location, "ALTER TABLE zones ADD label text; UPDATE zones SET label = 'mine'")
    transitnet.open_project(location).decompose()
    assert cli("skim", location, "--save", "am").status == 0
    before = contents(location)
    Store.create(location, replace(grid(4), zones=None), replace=True)
    after = contents(location)
    changed = {part for part in before if before[part] != after[part]}
    assert changed == {"network", "orders", "decomposition"}
    assert sql(location, "SELECT DISTINCT label FROM zones") == [("mine",)]


OWN_WORK = {
    "a zone's text": "ALTER TABLE zones ADD label text; UPDATE zones SET label = 'mine'",
    "a zone's number": "ALTER TABLE zones ADD jobs integer; UPDATE zones SET jobs = 7",
    "a zone the fewer": "DELETE FROM zones WHERE id = '4'",
}


@pytest.mark.parametrize("work", OWN_WORK)
def test_a_network_s_zones_replace_those_of_the_last_network_but_not_the_user_s(location, work):
    Store.create(location, grid(3))
    fewer = replace(grid(4), zones=Zones.of(texts(["a", "b"]), nodes=texts(["8", "1"])))
    assert_holds(Store.create(location, fewer, replace=True), fewer)
    assert_holds(Store.create(location, grid(3), replace=True), grid(3))
    sql(location, OWN_WORK[work])
    mine = sql(location, "SELECT * FROM zones")
    store = Store.create(location, fewer, replace=True)
    assert sql(location, "SELECT * FROM zones") == mine
    assert "not applied: 2 zones that came with the network" in str(store.notes[0])
    sql(location, "DELETE FROM zones")
    assert len(Store.create(location, fewer, replace=True).load().zones) == 2


def test_replacing_drops_and_counts_the_zones_that_no_longer_fit(location):
    store = Store.create(location, grid(4))
    shapes = texts([shapely.to_wkb(shapely.box(0, 0, side, 1)) for side in (1, 2)])
    store.save_zones(Zones.of(texts(["far", "near"]), nodes=texts(["15", "1"]), shapes=shapes))
    smaller = replace(grid(3), zones=None)
    store = Store.create(location, smaller, replace=True)
    zones = store.load().zones
    assert (zones.ids.tolist(), zones.shapes.tolist()) == (["near"], [shapes[1]])
    assert "dropped: 1 stored zone tied to nodes" in str(store.notes[0])
    plane = replace(smaller, network=replace(smaller.network, geographic=False))
    store = Store.create(location, plane, replace=True)
    assert store.load().zones is None
    assert "in other coordinates" in str(store.load().notes[0])


def test_a_project_is_replaced_only_when_asked(location):
    store = Store.create(location, grid(3))
    with pytest.raises(StoreError, match="`replace=True`"):
        Store.create(location, grid(4))
    assert_holds(store, grid(3))


def test_a_failed_import_leaves_no_project_or_the_old_one(location, tmp_path):
    bad = everything()
    bad.zones.ids[1] = "lone \udc80 surrogate"
    with pytest.raises(StoreError, match="not valid Unicode"):
        Store.create(location, bad)
    with pytest.raises(StoreError, match="no (such )?project"):
        Store.open(location)
    assert not list(tmp_path.iterdir())
    store = Store.create(location, grid(3))
    with pytest.raises(StoreError):
        Store.create(location, bad, replace=True)
    assert_holds(store, grid(3))


def test_zones_on_a_node_that_has_gone_are_refused(location):
    store = Store.create(location, grid(3))
    with pytest.raises(StoreError, match="'99' is no longer in the network"):
        store.save_zones(Zones.of(texts(["a"]), nodes=texts(["99"])))
    assert_holds(store, grid(3))


def test_stop_times_shows_every_call_of_every_trip(location):
    Store.create(location, everything())
    query = "SELECT position, stop, arrival_seconds, departure_seconds FROM stop_times"
    assert sql(location, f"{query} WHERE trip = 'late' ORDER BY position") == [
        (1, AWKWARD[0], 89_999, 90_000),
        (2, AWKWARD[1], None, None),
        (3, AWKWARD[2], 90_300, 90_330),
        (4, AWKWARD[3], 90_600, 90_600),
    ]


@pytest.mark.parametrize("kind", ["text", "one byte", "database", "folder"])
def test_what_is_not_a_project_is_never_overwritten(tmp_path, kind):
    path = tmp_path / "mine.gpkg"
    if kind == "database":
        sql(path, "CREATE TABLE nodes (id)")
    elif kind == "folder":
        path.mkdir()
    else:
        path.write_text("x" if kind == "one byte" else "from,to,time\n" * 99)
    before = path.is_dir() or path.read_bytes()
    assert not is_project(path)
    with pytest.raises(StoreError, match="not a transitnet project"):
        Store.create(path, grid(3), replace=True)
    assert (path.is_dir() or path.read_bytes()) == before


def test_a_file_may_have_any_name(tmp_path):
    path = tmp_path / "a b?mode=ro#%20;'é.gpkg"
    assert_holds(Store.create(path, grid(3)), grid(3))
    assert is_project(path)
    assert list(tmp_path.iterdir()) == [path]


def test_a_cut_off_file_or_a_missing_folder_is_explained(tmp_path):
    path = tmp_path / "city.gpkg"
    Store.create(path, grid(30))
    path.write_bytes(path.read_bytes()[:200_000])
    with pytest.raises(StoreError, match="city.gpkg.*Restore the file"):
        Store.open(path).load()
    with pytest.raises(StoreError, match="folder exists"):
        Store.create(tmp_path / "absent" / "city.gpkg", grid(3))


def test_loading_writes_nothing_and_imports_nothing_heavy(tmp_path):
    path = tmp_path / "city.gpkg"
    Store.create(path, everything())
    before = path.read_bytes(), path.stat().st_mtime_ns
    code = (
        "import sys; from transitnet.store.store import Store; Store.open(sys.argv[1]).load();"
        "print(*sorted({'alembic', 'pandas', 'geopandas', 'shapely', 'psycopg'} & {*sys.modules}))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, path], text=True)
    assert loaded.split() == []
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


@pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
@pytest.mark.parametrize("city", ["porto_alegre", "chicago"])
def test_a_real_city_skims_alike_from_both_databases_and_after_a_copy(cluster, tmp_path, cli, city):
    names, options = ["tntp/ChicagoRegional_net.tntp"], {"matrices": ["cost", "distance"]}
    if city == "porto_alegre":
        names = ["gtfs/porto_alegre_bus.zip", "gtfs/porto_alegre_rail.zip"]
        options["date"] = "2019-05-07"
    imported = read_network([real(name) for name in names])
    file, direct, there, back = (
        tmp_path / "a.gpkg",
        cluster.url(),
        cluster.url(),
        tmp_path / "b.gpkg",
    )
    for place in (file, direct):
        assert_holds(Store.create(place, imported), imported)
        if city == "porto_alegre":
            transitnet.open_project(place).set_zones(real("zones/porto_alegre.csv"))
    transitnet.open_project(file).decompose()
    assert cli("db", "copy", file, there).status == cli("db", "copy", there, back).status == 0
    assert contents(back) == contents(file)
    first, *others = (
        transitnet.open_project(p).skim(**options) for p in (file, direct, there, back)
    )
    assert len(first.ids) == {"porto_alegre": 1227, "chicago": 1790}[city]
    assert np.isfinite(first["cost"]).mean() > 0.8
    for other in others:
        assert list(other.ids) == list(first.ids)
        for matrix in options["matrices"]:
            assert np.array_equal(other[matrix], first[matrix], equal_nan=True)
