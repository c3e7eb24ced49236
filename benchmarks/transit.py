"""Cost matrices of transit networks, against peers on the route-expanded graph."""

from dataclasses import replace

from benchmarks import cases, peers, synthetic
from benchmarks.bare import transit_graph
from benchmarks.contest import contest
from benchmarks.ratios import own_ratios
from benchmarks.table import Times
from benchmarks.timing import THREADS
from tests.oracles.gtfs import read_gtfs
from tests.oracles.places import read_zones
from tests.oracles.service import read_transit_tables
from transitnet.api.opening import open_source
from transitnet.routers.choice import plan_skim

PEERS = {
    "path": (peers.SciPy, peers.NetworKit, peers.AequilibraE),
    "strategies": (peers.AequilibraEStrategies,),
}


def porto_alegre(table, folder):
    date = cases.PORTO_ALEGRE_DATE
    setup = open_source(cases.porto_alegre_project(folder))._study(date=date)
    service = read_gtfs([cases.real(feed) for feed in cases.PORTO_ALEGRE_FEEDS], date)
    service.zones = read_zones(cases.real(cases.PORTO_ALEGRE_ZONES))
    targets = {"path": ("≥ 250", "≥ 80"), "strategies": ("≥ 250", "≥ 70")}
    _against_peers(table, "Porto Alegre", setup, service, **targets)
    for method in PEERS:
        own_ratios(table, f"Porto Alegre, {method}", replace(setup, method=method))


def sao_paulo(table, _):
    _between_stations(table, "São Paulo", "sao_paulo", "2008-01-17", path=["≥ 100"])


def new_york(table, _):
    _between_stations(table, "New York subway", "nyc_subway", "2018-07-10", path=["≥ 250"])


def transit_10x(table, folder):
    """About ten times the stops and calls of Porto Alegre."""
    _synthetic(table, "Synthetic transit 10×", synthetic.write_transit(folder, 8, 2_000))


def transit_100x(table, folder):
    _synthetic(table, "Synthetic transit 100×", synthetic.write_transit(folder, 25, 512))


def _between_stations(table, case, name, date, **targets):
    feed = cases.real(f"gtfs/{name}.zip")
    setup = open_source(feed)._study(date=date)
    _against_peers(table, case, setup, read_gtfs([feed], date), **targets)


def _synthetic(table, case, tables):
    setup = open_source(tables)._study()
    _against_peers(table, case, setup, read_transit_tables(tables), path=["≥ 250"])


def _against_peers(table, case, setup, service, **targets):
    """``targets``, by method: the target against its first peer, and any minimum."""
    ids = plan_skim(setup, ["cost"]).ids
    calls = [stop for line in service.lines for stop in line.stops]
    table.say(case, f"**{len(set(calls)):,} stops, {len(calls):,} calls, {len(ids):,} centroids**")
    table.note("Transit ratios are of queries: building the peers' expanded graph is not timed.")
    graph = transit_graph(service, ids)
    for method, theirs in (("path", graph.with_single_waits()), ("strategies", graph)):
        _one_method(table, f"{case}, {method}", replace(setup, method=method), theirs, targets)


def _one_method(table, case, setup, graph, targets):
    plan = plan_skim(setup, ["cost"])
    tasks = {"prepare": lambda: plan_skim(setup, ["cost"]), "query": lambda: plan.compute(THREADS)}
    seconds, others = contest(table, case, graph, PEERS[setup.method], plan, tasks)
    table.times(case, "transitnet", THREADS, Times(seconds["prepare"], seconds["query"]))
    for name, times in others.items():
        target = targets.get(setup.method, ()) if name == PEERS[setup.method][0].name else ()
        table.ratio(case, f"against {name}", times.query / seconds["query"], *target)
