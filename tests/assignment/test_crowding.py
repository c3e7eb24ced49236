"""Crowded transit: the worked case, and the gap as an oracle measures it."""

import pickle
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import transitnet
from tests.acceptance import random_cases
from tests.acceptance.random_cases import seeds
from tests.acceptance.test_assignment import demand_of, random_trips
from tests.inputs import CASES
from tests.oracles.parameters import of_line
from tests.oracles.strategies import Strategy
from transitnet.assignment.crowding import settle_crowding
from transitnet.assignment.equilibrium import Goal
from transitnet.errors import TransitnetError
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
DEMAND = CASES / "full_buses" / "demand.csv"
FULL = {"period": "07:00-08:00", "params": {"vehicle_capacity": 50}}


@pytest.fixture
def buses(tmp_path):
    return transitnet.import_network(tmp_path / "p.gpkg", CASES / "full_buses")


def by_route(loads, column="volume"):
    return dict(zip(loads.volumes["route"], loads.volumes[column], strict=True))


@pytest.mark.parametrize(
    ("method", "quick", "cost"), [("strategies", 250, 23.528), ("path", 289.31, 28.649)]
)
def test_full_buses_share_their_passengers_and_the_costs_can_be_saved(buses, method, quick, cost):
    study = buses.study(method=method, **FULL)
    loads = study.assign(DEMAND, equilibrium=True, save="peak", select_link="A,B")
    assert by_route(loads) == pytest.approx({"quick": quick, "slow": 500 - quick}, abs=0.005)
    assert by_route(loads, "select_A_B") == pytest.approx(by_route(loads))
    assert by_route(loads, "volume_capacity")["quick"] == pytest.approx(quick / 300, abs=1e-4)
    assert any("nobody is left behind" in note for note in loads.notes)
    skim = pickle.loads(pickle.dumps(loads)).skim()
    cells = {name: skim[name][0, 1] for name in skim.matrices}
    assert cells["cost"] == pytest.approx(cost, abs=5e-4)
    assert cells["in_vehicle"] == pytest.approx((10 * quick + 15 * (500 - quick)) / 500, abs=1e-3)
    assert cells["cost"] == pytest.approx(cells["time"] + cells["first_wait"] + cells["crowding"])
    assert loads.summary["totals"]["crowding"] == pytest.approx(500 * cells["crowding"], rel=1e-5)

    saved = buses.study(method=method, scenario="peak", period=FULL["period"])
    assert saved.skim(["cost"])["cost"][0, 1] == cells["cost"]
    assert sum(leg.cost for leg in saved.explain("A", "B").legs) == pytest.approx(cells["cost"])
    assert saved.skim(["cost"], quickest=True)["cost"][0, 1] == 15
    again = saved.assign(DEMAND, equilibrium=True, params=FULL["params"])
    assert by_route(again) == pytest.approx(by_route(loads))


def test_more_or_bigger_buses_are_worth_more_on_a_full_route(buses):
    def saving(equilibrium, **keys):
        study = buses.study(**FULL)
        plan = study.replace(scenario={"edit": [{"action": "change", "route": "quick"} | keys]})
        change = study.compare(plan, demand=DEMAND, equilibrium=equilibrium)
        return change.summary["appraisal"]["benefit"]

    assert saving(True, headway=5) > saving(False, headway=5) > 0
    assert saving(True, vehicle_capacity=100) > saving(False, vehicle_capacity=100) == 0
    assert saving(True, vehicle_capacity=30) < saving(True, vehicle_capacity=50) == 0


def test_a_route_without_a_capacity_is_never_crowded(buses):
    params = {"routes.quick.vehicle_capacity": 50}
    loads = buses.study().assign(
        DEMAND, equilibrium=True, method="path", period="07:00-08:00", params=params
    )
    assert by_route(loads)["quick"] == pytest.approx(300 * 0.5**0.25, abs=0.01)
    assert np.isnan(by_route(loads, "volume_capacity")["slow"])
    assert any("1 route has no vehicle_capacity" in note for note in loads.notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"params": {}}, "needs a vehicle_capacity"),
        ({"method": "timetable"}, "has no crowding"),
        ({"method": "network"}, "has no crowding"),
        ({"quickest": True}, "not the time"),
        ({"params": {"vehicle_capacity": 0}}, "above 0"),
        ({"params": {"modes.tram.vehicle_capacity": 9}}, "no mode 'tram'"),
    ],
)
def test_what_cannot_be_crowded_is_refused(buses, options, words):
    with pytest.raises(TransitnetError, match=words):
        buses.study().assign(DEMAND, equilibrium=True, **FULL | options)


@pytest.mark.parametrize("method", ["strategies", "path"])
@pytest.mark.parametrize("seed", seeds(4))
def test_no_way_in_the_expanded_graph_is_cheaper_than_the_gap_says(tmp_path, method, seed):
    """The oracle crowds its own graph from the volumes, and searches it."""
    case = random_cases.gtfs(tmp_path, 7001 + 7 * seed)
    graph, setup = case.graph(method), case.setup(method=method)
    ids = router_for(setup).ends.origins.ids.tolist()
    trips, columns = random_trips(len(ids)), range(min(len(ids), 5))
    trips[:, [ids.index(name) for name in graph.ids[len(columns) :]]] = 0
    places = (
        max(router_for(setup).load(demand_of(trips), Work(1)).volumes.columns["volume"].max(), 1)
        / 8
    )
    setup = replace(setup, parameters=setup.parameters.updated({"vehicle_capacity": places}))
    router = router_for(setup)
    found = settle_crowding(router, demand_of(trips), Goal(1e-5), (), Work(1))
    assert found.convergence.converged

    crowded = found.averaged(router_for(replace(setup, network=found.network())))
    names = ("cost", "in_vehicle", "crowding")
    cost, aboard, crowding = crowded.plan(names).compute()
    for name, cells in (("in_vehicle", aboard), ("crowding", crowding)):
        assert np.nansum(trips * cells) == pytest.approx(
            found.loads.totals[name], rel=1e-4, abs=1e-3
        )
    volume, minutes = Counter(), setup.period.minutes
    for share, added in found.mixture:
        by_call = router.crowded(added).weighed(demand_of(trips), 1).by_call
        on_board = np.cumsum(by_call[:2].sum(axis=0) - by_call[2:].sum(axis=0))
        for line, first in lines_of(router, case.network):
            volume.update(
                {(line, at): share * on_board[first + at] for at in range(len(line.ride))}
            )
    for at, edge in enumerate(graph.edges):
        if hop := edge.hop:
            line, params = hop.line, case.options["params"]
            vehicles = minutes * max(line.frequency) or np.inf
            load = volume[line, hop.call] / (places * vehicles)
            weight = of_line(line, "in_vehicle_weight", params, 1)
            taken = line.ride[hop.call] + line.dwell[hop.call] * (not hop.boards)
            graph.edges[at] = edge._replace(cost=edge.cost + weight * taken * load**4)
    order = [ids.index(name) for name in graph.ids]
    least = sum(np.nansum(trips[order, order[it]] * Strategy(graph, it).costs) for it in columns)
    assert np.nansum(trips * cost) == pytest.approx(least, rel=1e-5)
    paid = found.convergence.objective + found.loads.totals["crowding"] * 4 / 5
    assert paid == pytest.approx(least / (1 - found.convergence.gap), rel=2e-6)


def lines_of(router, service):
    """The oracle's lines, each with the first call of the pattern that it is."""
    ours, network = router.service, router.setup.network
    for line in service.lines:
        for route, first, end in zip(ours.route, ours.starts, ours.starts[1:], strict=False):
            stops = network.nodes.ids[ours.stop[first:end]].tolist()
            boarded = np.where(ours.pickup, ours.frequency, 0)[first : end - 1]
            same = (network.routes.ids[route], stops) == (line.route, list(line.stops))
            if (
                same
                and np.allclose(boarded, line.frequency)
                and np.allclose(ours.ride[first : end - 1], line.ride)
            ):
                yield line, first
                break
