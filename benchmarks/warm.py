"""Skims as a script gets them: through the public API, from a stored project, loading included."""

import itertools
import shutil
import sqlite3
from contextlib import closing

from benchmarks import cases, peers, synthetic
from benchmarks.bare import road_graph
from benchmarks.contest import contest
from benchmarks.table import Times
from benchmarks.timing import THREADS, interleaved
from transitnet import import_network, open_project
from transitnet.routers.choice import plan_skim
from transitnet.store.store import Store


def warm_chicago(table, folder):
    _against_scipy(table, folder, "Chicago Regional", "ChicagoRegional", "≥ 60", "≥ 150")


def warm_sydney(table, folder):
    _against_scipy(table, folder, "Sydney", "Sydney", "≥ 120", "≥ 300")


def _against_scipy(table, folder, case, name, first_target, again_target):
    path = folder / f"warm_{name}.gpkg"
    project = import_network(path, cases.real(f"tntp/{name}_net.tntp"))
    project.decompose()
    weights = itertools.count(1)

    def skim(of, **options):
        return of.skim(matrices=["cost"], threads=THREADS, **options)["cost"]

    tasks = {
        "open": lambda: Store.open(path).load(),
        "first": lambda: skim(open_project(path)),
        "again": lambda: skim(project, params={"weights.distance": next(weights) / 1000}),
    }
    setup = project._study()
    plan = plan_skim(setup, ["cost"])
    graph = road_graph(setup.network, setup.zones.nodes)
    seconds, others = contest(table, case, graph, [peers.SciPy], plan, tasks)
    same = skim(open_project(path)).tobytes() == plan.compute(THREADS)[0].tobytes()
    table.check(case, "the public API's skim is the one compared", same)
    first = Times(seconds["open"], seconds["first"] - seconds["open"])
    table.times(case, "first skim of a newly opened project", THREADS, first)
    table.times(case, "another skim, with new weights", THREADS, Times(0, seconds["again"]))
    scipy = others["SciPy"].query
    table.ratio(case, "first skim against SciPy", scipy / seconds["first"], first_target)
    table.ratio(case, "new weights against SciPy", scipy / seconds["again"], again_target)


def million_nodes(table, folder):
    """Against reading the rows, as format 0001 always did and as an edited project does."""
    copied, plain = folder / "million.gpkg", folder / "million_rows.gpkg"
    import_network(copied, synthetic.write_roads(folder, 1_000_000, 1_000))
    shutil.copy(copied, plain)
    with closing(sqlite3.connect(plain)) as connection, connection:
        connection.execute("DELETE FROM transitnet_copies")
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
