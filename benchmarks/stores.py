"""Importing to, and loading from, each database."""

import itertools
import shutil
from contextlib import contextmanager, suppress
from importlib import import_module

import numpy as np
import pyogrio

from benchmarks import synthetic
from benchmarks.cases import PORTO_ALEGRE_FEEDS, MissingData, real
from benchmarks.timing import THREADS, interleaved
from tests.store.cluster import Unavailable, running_cluster
from tests.store.projects import sql
from transitnet import import_network, open_project
from transitnet.model.arrays import fingerprint
from transitnet.store.databases.url import is_url
from transitnet.store.store import Store

CHICAGO = "tntp/ChicagoRegional_net.tntp"
SYDNEY = "tntp/Sydney_net.tntp"
NETWORKS = {"Porto Alegre": PORTO_ALEGRE_FEEDS, "Chicago Regional": (CHICAGO,)}
CHANGED_LINKS = 100


@contextmanager
def _cluster(**settings):
    try:
        with running_cluster(**settings) as cluster:
            yield cluster
    except Unavailable as reason:
        raise MissingData(str(reason)) from None


def both_databases(table, folder):
    """A whole import into a new project, and a load, in each database."""
    # As PostgreSQL is installed, so that it too waits for the disk.
    with _cluster(fsync="on", shared_preload_libraries="") as cluster:
        files = (folder / f"store_{number}.gpkg" for number in itertools.count())
        places = {"SQLite": lambda: next(files), "PostGIS": cluster.url}
        for case, names in NETWORKS.items():
            _import_and_load(table, case, list(map(real, names)), places)


def arrow_drivers(table, folder):
    """A whole load, against drivers that only fetch the nodes and links as Arrow columns."""
    with _cluster() as cluster:
        for kind, place in {
            "SQLite": folder / "arrow.gpkg",
            "PostGIS": cluster.url("arrow"),
        }.items():
            network = import_network(place, real(SYDNEY))._network()
            case, drivers = f"Sydney, from {kind}", _arrow_drivers(place)
            for name, fetch in drivers.items():
                fetched = [len(columns) for columns in fetch()]
                whole = fetched == [len(network.nodes), len(network.links)]
                table.check(case, f"{name} fetches every row", whole)
            load = {"open and load": lambda place=place: Store.open(place).load()}
            seconds = interleaved(load | drivers)
            ours = seconds.pop("open and load")
            table.measure(case, "open and load", ours, " s")
            for name, fetching in seconds.items():
                table.ratio(case, f"  against only fetching with {name}", fetching / ours)
            sql(place, "UPDATE links SET time = time + 1 WHERE fid = 1")
            edited = interleaved(load)["open and load"]
            table.measure(case, "open and load after an edit, from the rows", edited, " s")


def _arrow_drivers(place):
    """Each fetches what a load needs: not the lines of straight links."""
    on_server = is_url(place)
    columns = {"nodes": "*", "links": "fid, from_node, to_node, straight, time, distance, capacity"}
    schema = "arrow." * on_server
    queries = [f"SELECT {some} FROM {schema}{name} ORDER BY fid" for name, some in columns.items()]

    def with_adbc():
        with adbc.connect(str(place).split("?")[0]) as connection, connection.cursor() as cursor:
            return [cursor.execute(query).fetch_arrow_table() for query in queries]

    def with_gdal():
        return [pyogrio.read_arrow(place, sql=query)[1] for query in queries]

    drivers = {} if on_server else {"GDAL": with_gdal}
    with suppress(ImportError):
        adbc = import_module(f"adbc_driver_{'postgresql' if on_server else 'sqlite'}.dbapi")
        drivers["ADBC"] = with_adbc
    return drivers


def _import_and_load(table, case, sources, places):
    made = {kind: new() for kind, new in places.items()}
    for place in made.values():
        import_network(place, *sources)
    imports = interleaved(
        {kind: lambda new=new: import_network(new(), *sources) for kind, new in places.items()}
    )
    loads = interleaved({kind: lambda at=at: Store.open(at).load() for kind, at in made.items()})
    for kind in places:
        table.measure(case, f"import to {kind}", imports[kind], " s")
        table.measure(case, f"open and load from {kind}", loads[kind], " s")
    ratio = imports["PostGIS"] / imports["SQLite"]
    table.measure(case, "import to PostGIS, against SQLite", ratio, "×", target="≤ 3")
    held = {fingerprint(Store.open(place).load().network) for place in made.values()}
    table.check(case, "the network in both databases", len(held) == 1)


def million_nodes(table, folder):
    """Against reading the rows, as format 0001 always did and as an edited project does."""
    copied, plain = folder / "million.gpkg", folder / "million_rows.gpkg"
    import_network(copied, synthetic.write_roads(folder, 1_000_000, 1_000))
    shutil.copy(copied, plain)
    sql(plain, "DELETE FROM transitnet_copies")
    store = Store.open(copied)
    network = store.load().network
    case = "Synthetic roads, stored"
    table.say(case, f"**{len(network.nodes):,} nodes, {len(network.links):,} links**")
    tasks = {"rows": lambda: Store.open(plain).load(), "copy": lambda: Store.open(copied).load()}
    seconds = interleaved(tasks | {"warm": store.load})
    table.measure(case, "open and load from the rows", seconds["rows"], " s")
    table.measure(case, "open and load", seconds["copy"], " s")
    table.ratio(case, "  against the rows", seconds["copy"] / seconds["rows"], "≤ 0.25")
    table.measure(case, "load again, unchanged", seconds["warm"], " s")


def slowed_links(table, folder):
    """A newly opened project's skim, with and without new times on some links."""
    path, edits = folder / "what_if.gpkg", folder / "slow.toml"
    project = import_network(path, real(CHICAGO))
    project.decompose()
    network = project._network()
    ids, links = network.nodes.ids, network.links
    edits.write_text(
        "".join(
            f'[[edit]]\naction = "change"\nlink = {[ids[links.tail[at]], ids[links.head[at]]]}\n'
            f"time = {2 * links.costs['time'][at] + 1}\n"
            for at in np.random.default_rng(0).choice(len(links), CHANGED_LINKS, replace=False)
        )
    )

    def skim(name):
        return open_project(path).skim(scenario=name, matrices=["cost"], threads=THREADS)["cost"]

    case, what = "Chicago Regional", f"skim with {CHANGED_LINKS} links slowed"
    base, slowed = skim(None), skim(edits)
    table.check(case, f"{what}: some costs rise", bool((slowed > base * 1.001).any()))
    seconds = interleaved({"base": lambda: skim(None), "scenario": lambda: skim(edits)})
    table.measure(case, "skim of the base, with loading", seconds["base"], " s")
    table.measure(
        case, f"{what}, against it", seconds["scenario"] / seconds["base"], "×", target="≤ 1.5"
    )
