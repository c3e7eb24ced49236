"""Skims of real feeds against the oracles, on a seeded sample of destinations."""

import functools
from dataclasses import replace

import numpy as np
import pytest

import transitnet
from tests.acceptance.agreement import (
    TRANSIT_MATRICES,
    assert_on_least_paths,
    assert_parts_add_up,
    assert_same_costs,
    assert_strategies_agree,
    in_order,
    sample,
)
from tests.acceptance.answers import FEEDS, real_service
from tests.acceptance.real_cases import project_of, real_case
from tests.inputs import real
from tests.oracles.expanded import expanded_graph, stop_graph
from tests.oracles.gtfs import read_gtfs
from tests.oracles.places import read_zones
from transitnet.model.period import parse_date
from transitnet.prepare.trips.service import service_in_period
from transitnet.routers.methods import router_for


def assert_both_methods_agree(skim, service):
    """``skim`` is ``Project.skim`` with all but the method and the matrices given."""
    graph, size = expanded_graph(service, "path"), len(service.zones)
    priced = ("fare",) if service.tickets else ()
    paths = in_order(skim(method="path"), graph, TRANSIT_MATRICES + priced)
    columns = sample(size if size < 500 else 40, size)
    assert_same_costs(paths["cost"][:, columns], graph.least_costs(columns))
    assert_parts_add_up(paths, {})
    assert assert_on_least_paths(paths, graph, sample(5, size), sample(25, size), service)

    graph = expanded_graph(service, "strategies")
    strategies = in_order(skim(method="strategies"), graph, TRANSIT_MATRICES)
    assert assert_strategies_agree(strategies, graph, sample(3 if size > 500 else 10, size))
    assert_parts_add_up(strategies, {})
    assert np.array_equal(np.isnan(strategies["cost"]), np.isnan(paths["cost"]))
    assert not (strategies["cost"] > paths["cost"] * (1 + 1e-5)).any()


@pytest.mark.parametrize("name", [name for name, feed in FEEDS.items() if feed.patterns])
def test_the_period_has_its_patterns_and_centroids(name):
    plan = router_for(project_of(name)._study(date=FEEDS[name].date)).plan(["cost"])
    service = service_in_period(project_of(name)._network(), parse_date(FEEDS[name].date))
    assert (len(service), len(plan.ids)) == FEEDS[name][1:]


@pytest.mark.parametrize("name", FEEDS)
def test_skims_between_stations_equal_the_oracles(tmp_path, name):
    case = real_case(tmp_path, name)
    assert_both_methods_agree(case.skim, case.network)


@pytest.mark.parametrize("name", ["nyc_subway", "cairns", "berlin_extract"])
def test_the_network_method_equals_dijkstra(name):
    graph = stop_graph(real_service(name))
    skim = project_of(name).skim(date=FEEDS[name].date, method="network")
    assert_same_costs(in_order(skim, graph)["cost"], graph.least_costs())


def test_two_feeds_and_zones_in_a_stored_project_equal_the_oracles(tmp_path):
    feeds = [real("gtfs/porto_alegre_bus.zip"), real("gtfs/porto_alegre_rail.zip")]
    zones, date = real("zones/porto_alegre.csv"), FEEDS["porto_alegre_bus"].date
    transitnet.import_network(tmp_path / "poa.gpkg", *feeds).set_zones(zones)
    skim = functools.partial(transitnet.open_project(tmp_path / "poa.gpkg").skim, date=date)
    assert_both_methods_agree(skim, replace(read_gtfs(feeds, date), zones=read_zones(zones)))


@pytest.mark.parametrize(
    "params",
    [
        {"transfer_penalty": 0, "transfer_wait_weight": 0, "walk_weight": 0},
        {"transfer_penalty": 0, "wait_factor": 1, "max_first_wait": 6},
        {"max_transfers": 1, "allow_walk_only": True, "boarding_penalty": 2},
    ],
    ids=["free transfers", "capped wait", "one transfer"],
)
def test_awkward_parameters_on_a_real_feed_equal_the_oracles(tmp_path, params):
    case = real_case(tmp_path, "cairns")
    case.options["params"] = params
    for method in ("path", "strategies"):
        graph = case.graph(method)
        matrices = in_order(case.skim(method=method), graph, TRANSIT_MATRICES)
        assert_strategies_agree(matrices, graph, sample(4, len(graph.ids)))
        assert_parts_add_up(matrices, params)
