"""Assigned loads conserve flow, account for the skim's time, and equal the oracle's."""

import itertools
from collections import Counter

import numpy as np
import pytest

from tests.acceptance import answers, random_cases
from tests.acceptance.agreement import sample
from tests.acceptance.answers import known
from tests.acceptance.random_cases import seeds
from tests.acceptance.real_cases import real_case
from tests.inputs import CASES, real
from tests.oracles.links import link_graph, read_tntp
from tests.oracles.rows import read_rows
from tests.oracles.strategies import Strategy
from transitnet.api.opening import open_source
from transitnet.model.zones import Demand
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work

pytestmark = pytest.mark.filterwarnings("ignore:distance is empty")

METHODS = ("strategies", "path")


def close(value):
    return pytest.approx(value, rel=2e-5, abs=1e-4)


def assign(setup, demand, threads=None):
    return router_for(setup).load(demand, Work(threads))


def demand_of(trips):
    origin, destination = np.nonzero(trips)
    return Demand(origin.astype(np.int32), destination.astype(np.int32), trips[trips > 0])


def random_trips(size):
    rng = np.random.default_rng(0)
    return rng.uniform(1, 9, (size, size)) * (
        (rng.random((size, size)) < 0.7) | np.eye(size, dtype=bool)
    )


def summed(layer, keys, value):
    totals = Counter()
    for *key, amount in zip(*(layer.columns[name] for name in (*keys, value)), strict=True):
        totals[tuple(key)] += amount
    return totals


def assert_same_volumes(ours, expected):
    keys = {*ours, *expected}
    assert {key: ours[key] for key in keys} == close({key: expected[key] for key in keys})


def assert_all_is_accounted_for(loads, trips, skim, minutes):
    """Every trip has a fate, and the loads take as long as the skim says."""
    stranded, home = trips[np.isnan(skim["cost"])].sum(), np.trace(trips)
    fates = {"unassigned": stranded, "intrazonal": home, "total": trips.sum()}
    assert loads.trips == close(fates | {"assigned": trips.sum() - stranded - home})
    volume, time = (loads.volumes.columns[name] for name in ("volume", "time"))
    assert volume[volume > 0] @ time[volume > 0] == close(np.nansum(trips * skim[minutes]))


def assert_oracle_loads(setup, ids, graph, columns, threads, keys):
    """With trips only where one way is strictly the best. Returns how many pairs had some."""
    position = {name: at for at, name in enumerate(ids)}
    order = [position[name] for name in graph.ids]
    trips, expected = np.zeros((len(ids), len(ids))), Counter()
    for column in columns:
        strategy = Strategy(graph, column)
        wanted = trips[order, order[column]] = strategy.unique * np.linspace(1, 9, len(ids))
        for edge, volume in strategy.loads(wanted).items():
            if edge.hop and "route" in keys:
                line, call, _ = edge.hop
                expected[line.route, *line.stops[call : call + 2]] += volume
            elif edge.hop:
                expected[edge.hop] += volume
    loads = assign(setup, demand_of(trips), threads=threads)
    assert_same_volumes(summed(loads.volumes, keys, "volume"), expected)
    return np.count_nonzero(trips)


def assert_transit_loads_are_right(case, method, destinations):
    setup, skim = case.setup(method=method), case.skim(method=method)
    trips = random_trips(len(skim.ids))
    loads = assign(setup, demand_of(trips), threads=case.threads)
    assert_all_is_accounted_for(loads, trips, skim, "in_vehicle")
    assert loads.totals["boardings"] == close(np.nansum(trips * skim["boardings"]))

    calls, stops, changes = (loads.layers[name] for name in ("route_stops", "stops", "transfers"))
    into = summed(loads.volumes, ("route", "to"), "volume")
    into.update(summed(calls, ("route", "stop"), "boardings"))
    out = summed(loads.volumes, ("route", "from"), "volume")
    out.update(summed(calls, ("route", "stop"), "alightings"))
    assert_same_volumes(into, out)
    for end, count in (("from", "transfer_alightings"), ("to", "transfer_boardings")):
        assert_same_volumes(summed(changes, [end], "volume"), summed(stops, ["stop"], count))

    columns, keys = sample(destinations, len(skim.ids)), ("route", "from", "to")
    return assert_oracle_loads(setup, skim.ids, case.graph(method), columns, case.threads, keys)


def test_the_command_loads_spiess_and_florians_example(cli, tmp_path):
    source, out = CASES / "four_lines", tmp_path / "loads.csv"
    outcome = cli(
        "assign", source, source / "demand.csv", "-o", out, "--params", source / "params.toml"
    )
    assert outcome.status == 0, outcome.err
    rows = read_rows(tmp_path, out.name)
    volumes = {(row["route"], row["from"], row["to"]): float(row["volume"]) for row in rows}
    assert volumes == known(answers.FOUR_LINES_LOADS | {("3", "X", "Y"): 0})


@pytest.mark.parametrize(
    ("hop", "trips", "routes"), [("A,B", 60, "1"), ("A,X", 60, "234"), ("Y,B", 60, "234")]
)
def test_a_selected_hop_has_its_share_of_the_strategy_from_end_to_end(hop, trips, routes):
    source = CASES / "four_lines"
    study = open_source(source).study(params=source / "params.toml")
    loads = study.assign(source / "demand.csv", select_link=hop)
    assert loads.select_link.trips.tolist() == close([trips])
    found = loads.volumes.set_index(["route", "from", "to"])[f"select_{hop.replace(',', '_')}"]
    expected = {key: it for key, it in answers.FOUR_LINES_LOADS.items() if key[0] in routes}
    assert found[found > 0].to_dict() == known(expected)


@pytest.mark.parametrize(
    ("name", "method"),
    [("porto_alegre_bus", "strategies"), *itertools.product(["nyc_subway", "cairns"], METHODS)],
)
def test_loads_on_real_feeds(tmp_path, name, method):
    assert assert_transit_loads_are_right(real_case(tmp_path, name), method, 2) > 100


@pytest.mark.parametrize("make", [random_cases.typed, random_cases.gtfs])
@pytest.mark.parametrize("seed", seeds(12))
def test_loads_on_random_transit(tmp_path, make, seed):
    assert_transit_loads_are_right(make(tmp_path, 4000 + seed), METHODS[seed // 2 % 2], 6)


@pytest.mark.parametrize("seed", seeds(16))
def test_loads_on_random_roads(tmp_path, seed):
    case = random_cases.roads(tmp_path, seed)
    setup, skim = case.setup(), case.skim()
    trips = random_trips(len(skim.ids))
    loads = assign(setup, demand_of(trips), threads=case.threads)
    assert_all_is_accounted_for(loads, trips, skim, "time")

    node = {zone.id: zone.node for zone in case.network.zones}
    into, out = (summed(loads.volumes, [end], "volume") for end in ("to", "from"))
    travelling = trips * ~np.isnan(skim["cost"])
    for zone, starting, ending in zip(skim.ids, travelling.sum(1), travelling.sum(0), strict=True):
        into[node[zone],] += starting
        out[node[zone],] += ending
    assert_same_volumes(into, out)
    columns = sample(8, len(skim.ids))
    assert_oracle_loads(setup, skim.ids, case.graph(), columns, case.threads, ("from", "to"))


@pytest.mark.parametrize("name", ["Anaheim", "munich", "berlin-center"])
def test_loads_on_real_roads(name):
    path = real(f"tntp/{name}_net.tntp")
    project, graph = open_source(path), link_graph(read_tntp(path))
    setup, skim = project._study(), project.skim()
    trips = random_trips(len(skim.ids))
    assert_all_is_accounted_for(assign(setup, demand_of(trips)), trips, skim, "time")
    assert assert_oracle_loads(setup, skim.ids, graph, sample(4, len(graph.ids)), 2, ("from", "to"))
