"""Transit skims of random small networks, with random parameters, against the oracles."""

from dataclasses import replace

import numpy as np
import pytest

from tests.acceptance import random_cases
from tests.acceptance.agreement import (
    TRANSIT_MATRICES,
    assert_on_least_paths,
    assert_parts_add_up,
    assert_same_costs,
    assert_strategies_agree,
    in_order,
    sample,
)
from tests.acceptance.random_cases import seeds
from tests.oracles.expanded import finer_parts
from tests.oracles.gtfs import read_gtfs
from tests.oracles.places import Zone

pytestmark = pytest.mark.filterwarnings("ignore:distance is empty")

KINDS = pytest.mark.parametrize("make", [random_cases.typed, random_cases.gtfs])


def fare_if_known(case):
    return ("fare",) if case.network.tickets or case.network.stage_prices else ()


def every_matrix(case):
    return TRANSIT_MATRICES + fare_if_known(case) + finer_parts(case.network)


def plain_params(case):
    """The parameters, or None where a stop pair's own penalty spoils the cost formula."""
    particular = any(rule.penalty is not None for rule in case.network.rules)
    return None if particular else case.options["params"]


@KINDS
@pytest.mark.parametrize("seed", seeds(32))
def test_path_equals_dijkstra_on_the_expanded_graph(tmp_path, make, seed):
    case = make(tmp_path, seed)
    graph = case.graph("path")
    names = every_matrix(case)
    matrices = in_order(case.skim(method="path", matrices=names), graph, names)
    assert_same_costs(matrices["cost"], graph.least_costs())
    alone = case.skim(method="path", matrices=["cost"])
    assert_same_costs(in_order(alone, graph)["cost"], graph.least_costs())
    assert_parts_add_up(matrices, plain_params(case))
    size = len(graph.ids)
    assert_on_least_paths(matrices, graph, sample(6, size, seed), sample(12, size), case.network)


@KINDS
@pytest.mark.parametrize("seed", seeds(32))
def test_strategies_equal_label_setting(tmp_path, make, seed):
    case = make(tmp_path, 1000 + seed)
    graph, paths = case.graph("strategies"), case.graph("path")
    matrices = in_order(case.skim(matrices=every_matrix(case)), graph, every_matrix(case))
    size = len(graph.ids)
    assert_strategies_agree(matrices, graph, {size - 1, *sample(8, size, seed)})
    assert_same_costs(in_order(case.skim(matrices=["cost"]), graph)["cost"], matrices["cost"])
    assert_parts_add_up(matrices, plain_params(case))
    by_path = paths.least_costs()
    assert np.array_equal(np.isnan(matrices["cost"]), np.isnan(by_path))
    assert not (matrices["cost"] > by_path * (1 + 1e-5)).any()
    if fare_if_known(case):
        fares = {"fare": matrices["fare"]}
        assert_on_least_paths(fares, paths, sample(3, size), sample(12, size), case.network)


@KINDS
@pytest.mark.parametrize("seed", seeds(8))
def test_paths_by_way_of_the_last_stop_are_least_paths(tmp_path, monkeypatch, make, seed):
    def is_quicker(graph, _):
        """Once, since the search to the stops asks too."""
        asked.append(graph)
        return len(asked) == 1

    monkeypatch.setattr("transitnet.engine.transit.engine.is_quicker", is_quicker)
    case = make(tmp_path, 3000 + seed)
    graph, names, asked = case.graph("path"), every_matrix(case), []
    matrices = in_order(case.skim(method="path", matrices=names), graph, names)
    assert len(asked) == 2
    assert_same_costs(matrices["cost"], graph.least_costs())
    assert_parts_add_up(matrices, plain_params(case))
    size = len(graph.ids)
    assert_on_least_paths(matrices, graph, sample(6, size, seed), sample(12, size), case.network)


@KINDS
@pytest.mark.parametrize("seed", seeds(8))
def test_modes_leave_out_the_other_routes(tmp_path, make, seed):
    case = make(tmp_path, 2000 + seed)
    modes = sorted({line.mode for line in case.network.lines})[-2:]
    skim = case.skim(method="path", modes=modes, matrices=["cost"])
    case.network.lines = [line for line in case.network.lines if line.mode in modes]
    if case.network.zones[0].id == case.network.zones[0].node:
        served = {case.network.stops[s].station for line in case.network.lines for s in line.stops}
        assert set(skim.ids) >= served
        case.network.zones = [Zone(node, node) for node in skim.ids]
    graph = case.graph("path")
    assert_same_costs(in_order(skim, graph)["cost"], graph.least_costs())


@pytest.mark.parametrize("kind", ["typed", "one period", "every trip"])
@pytest.mark.parametrize("seed", seeds(8))
def test_the_network_method_equals_dijkstra_on_the_stop_graph(tmp_path, kind, seed):
    if kind == "typed":
        case = random_cases.typed(tmp_path, seed)
    else:
        case = random_cases.gtfs(tmp_path, seed, route_rules=False)
    if kind == "every trip":
        del case.options["date"], case.options["period"]
        whole = read_gtfs([case.source])
        case.network = replace(whole, zones=case.network.zones) if case.options["zones"] else whole
    graph = case.graph("network")
    assert_same_costs(in_order(case.skim(method="network"), graph)["cost"], graph.least_costs())
