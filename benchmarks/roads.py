"""Cost matrices of link networks, against every peer."""

import statistics
from dataclasses import replace

from benchmarks import cases, peers, synthetic
from benchmarks.bare import road_graph
from benchmarks.contest import contest
from benchmarks.pgrouting import PgRouting
from benchmarks.ratios import own_ratios
from benchmarks.table import Times
from benchmarks.timing import THREADS
from transitnet.api.opening import open_source
from transitnet.routers.choice import plan_skim
from transitnet.routers.decomposition import decompose

PEERS = peers.SciPy, peers.NetworKit, peers.AequilibraE, peers.RoutingKit, peers.Pandana, PgRouting


def _tntp(name):
    return open_source(cases.real(f"tntp/{name}_net.tntp"))._study()


def chicago(table, _):
    _real(table, "Chicago Regional", _tntp("ChicagoRegional"), minimum="≥ 50")


def sydney(table, _):
    _real(table, "Sydney", _tntp("Sydney"), minimum="≥ 100")


def berlin(table, _):
    _real(table, "Berlin Center", _tntp("berlin-center"))


def streets(table, _):
    _real(table, "Porto Alegre streets", cases.porto_alegre_streets())


def roads_10x(table, folder):
    """Ten times the nodes of Chicago Regional, and ten times its cells."""
    setup = open_source(synthetic.write_roads(folder, 130_000, 5_660))._study()
    _against_peers(table, "Synthetic roads 10×", setup)


def roads_100x(table, folder):
    setup = open_source(synthetic.write_roads(folder, 1_300_000, 17_900))._study()
    _against_peers(table, "Synthetic roads 100×", setup)


def _real(table, case, setup, minimum=""):
    own_ratios(table, case, _against_peers(table, case, setup, minimum))


def _against_peers(table, case, setup, minimum=""):
    """Returns the study with its order stored."""
    stored = replace(setup, order=decompose(setup.network).order)
    plan, cost_seconds = plan_skim(stored, ["cost"]), []
    nodes, links = len(setup.network.nodes), len(setup.network.links)
    table.say(case, f"**{nodes:,} nodes, {links:,} links, {len(plan.ids):,} zones**")
    tasks = {
        "bare": lambda: plan_skim(setup, ["cost"]),
        "stored": lambda: cost_seconds.append(plan_skim(stored, ["cost"]).seconds["costs"]),
        "query": lambda: plan.compute(THREADS),
    }
    graph = road_graph(setup.network, plan.centroids.nodes)
    seconds, others = contest(table, case, graph, PEERS, plan, tasks)
    bare = Times(seconds["bare"], seconds["query"])
    kept = Times(statistics.median(cost_seconds), seconds["query"])
    table.times(case, "transitnet, from bare arrays", THREADS, bare)
    table.times(case, "transitnet, order stored", THREADS, kept)

    scipy = others["SciPy"]
    table.ratio(case, "order stored against SciPy", scipy.query / kept.total, "≥ 200", minimum)
    table.ratio(case, "  the query alone", scipy.query / kept.query)
    name, best = min(others.items(), key=lambda peer: peer[1].query)
    what = f"order stored against the fastest query ({name})"
    table.ratio(case, what, best.query / kept.total, "≥ 5")
    table.ratio(case, "  the query alone", best.query / kept.query)
    table.ratio(case, "bare arrays against SciPy", scipy.total / bare.total, "≥ 25")
    name, best = min(others.items(), key=lambda peer: peer[1].total)
    what = f"bare arrays against the fastest total ({name})"
    table.ratio(case, what, best.total / bare.total, "≥ 3")
    return stored
