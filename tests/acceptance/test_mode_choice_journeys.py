"""``must_use``, ``access_by`` and ``egress_by`` on random small feeds, against the oracles."""

import random
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

import transitnet
from tests.acceptance import random_cases, test_random_timetables
from tests.acceptance.agreement import (
    assert_on_least_paths,
    assert_same_costs,
    assert_strategies_agree,
    sample,
)
from tests.acceptance.random_cases import seeds
from tests.acceptance.test_assignment import assert_all_is_accounted_for, demand_of, random_trips
from tests.acceptance.test_explanations import close
from tests.acceptance.test_random_timetables import mean_of_finite, skim
from tests.acceptance.test_random_transit import every_matrix
from tests.oracles.expanded import END_PARTS, expanded_graph
from tests.oracles.roads import Roads
from tests.routers.links.towns import network_of
from transitnet.errors import TransitnetError
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work
from transitnet.routers.timetable.itineraries import Itineraries

pytestmark = pytest.mark.filterwarnings("ignore:distance is empty")
LONGEST, PARKING, WEIGHT = 6, 1.5, 0.5
ENDS = [(), ("access",), ("egress",), ("access", "egress")]


def with_roads(setup, seed, stops, zones, served, modes):
    """Add one-way roads with a node at every place. Gives the router, and the oracles' terms."""
    rng = random.Random(seed)
    point_of = {zone: zone.point or stops[zone.node].point for zone in zones}
    points = sorted({*point_of.values(), *(stop.point for stop in stops.values())} - {None})
    count, node = len(points), points.index
    pairs = {(at, (at + 1) % count) for at in range(count)}
    pairs |= {tuple(rng.sample(range(count), 2)) for _ in range(3 * count)}
    links = [(*pair, rng.randint(2, 16) / 4) for pair in sorted(pairs)]
    table = np.zeros((count, count))
    for tail, head, minutes in links:
        table[tail, head] = minutes
    least, roads = floyd_warshall(table), network_of(Roads(points, links))
    time = roads.links.costs["time"]
    roads = replace(roads, links=replace(roads.links, costs={"time": time, "distance": time / 2}))

    def legs(times):
        def of(zone):
            own = {it for it in served if zone.node in (it, stops[it].station)}
            placed = [it for it in served - own if stops[it].point and point_of[zone]]
            rides = ((it, times[node(point_of[zone]), node(stops[it].point)]) for it in placed)
            found = [(it, took + PARKING, took / 2) for it, took in rides if took <= LONGEST]
            return found + [(it, 0.0, 0.0) for it in own]

        return of

    rides = {end: legs(least if end == "access" else least.T) for end in ENDS[seed % 4]}
    must_use = tuple(rng.sample(sorted(modes), 1 + (len(modes) > 2) * rng.randrange(2))) * (
        seed % 5 < 4
    )
    given = {"max_access_time": LONGEST, "parking_time": PARKING, "access_weight": WEIGHT}
    setup = replace(
        setup,
        network=replace(setup.network, others={"car": roads}),
        parameters=setup.parameters.updated(given),
        must_use=must_use or None,
        **{f"{end}_by": "car" for end in rides},
    )
    return router_for(setup), must_use, rides


@pytest.mark.parametrize("method", ["path", "strategies"])
@pytest.mark.parametrize("seed", seeds(10))
def test_cells_legs_and_loads_by_frequency_are_those_of_the_expanded_graph(tmp_path, method, seed):
    case = random_cases.gtfs(tmp_path, 4000 + seed)
    service, names = case.network, every_matrix(case)
    served, modes = (
        {it for line in service.lines for it in line.stops},
        {it.mode for it in service.lines},
    )
    router, *terms = with_roads(
        case.setup(method=method), seed, service.stops, service.zones, served, modes
    )
    graph = expanded_graph(
        service, method, case.options["params"] | {"access_weight": WEIGHT}, *terms
    )
    found, size = skim(router, service, names), len(graph.ids)
    if method == "path":
        assert_same_costs(found["cost"], graph.least_costs())
        assert_on_least_paths(found, graph, sample(4, size, seed), sample(8, size), service)
    else:
        assert_strategies_agree(found, graph, sample(4, size, seed))

    own, trips = dict(zip(names, router.plan(names).compute(), strict=True)), random_trips(size)
    assert_all_is_accounted_for(router.load(demand_of(trips), Work(1)), trips, own, "in_vehicle")
    for pair in np.random.default_rng(seed).integers(size, size=(6, 2)).tolist():
        journey = router.journey(*pair)
        assert journey.reason or sum(leg.cost for leg in journey.legs) == close(own["cost"][*pair])
        if journey.legs:
            assert_is_as_asked(journey.legs, *terms)


def assert_is_as_asked(legs, must_use, rides):
    assert not must_use or any(leg.mode in must_use for leg in legs if leg.kind == "ride")
    for leg in legs:
        if leg.kind in ("access", "egress"):
            assert leg.mode == ("car" if leg.kind in rides else None)


@pytest.mark.parametrize("seed", seeds(10))
def test_cells_legs_and_loads_on_the_timetable_are_those_of_the_time_expanded_graph(tmp_path, seed):
    plain, oracle = test_random_timetables.timed(tmp_path, 4002 + seed, centroids=7)
    modes = {oracle.runs[run].mode for run, _ in oracle.hops}
    places = oracle.service.stops, oracle.zones, oracle.served
    router, oracle.must_use, oracle.rides = with_roads(plain.setup, seed, *places, modes)
    oracle.params["access_weight"] = WEIGHT
    found = skim(router, oracle, ["cost", "time_p50", "in_vehicle", *END_PARTS])
    costs, firm = oracle.costs(), ~oracle.shaky
    np.testing.assert_allclose(found["cost"][firm], mean_of_finite(costs)[firm], 1e-5, atol=1e-4)
    median = oracle.percentile(oracle.times(), 50)
    np.testing.assert_allclose(found["time_p50"][~oracle.shaky], median[~oracle.shaky], rtol=1e-6)

    loads = router.load(demand_of(trips := random_trips(7)), Work(1))
    assert loads.totals["in_vehicle"] == close(np.nansum(trips * found["in_vehicle"]))
    assert loads.layers["transfers"].columns["volume"].sum() == close(loads.totals["transfers"])
    for pair in [(0, 1), (2, 5), (6, 3)]:
        minutes, itineraries = np.flatnonzero(np.isfinite(costs[pair])), Itineraries(router, *pair)
        journeys = [itineraries.legs(0, minute) for minute in minutes.tolist()]
        for legs in journeys:
            assert_is_as_asked(legs, oracle.must_use, oracle.rides)
        for end in ("access", "egress") if journeys else ():
            ridden = [leg for legs in journeys for leg in legs if leg.kind == end and leg.mode]
            for name, part in (("ride", "time"), ("ride_distance", "distance")):
                mean = sum(getattr(leg, part) for leg in ridden) / len(journeys)
                assert found[f"{end}_{name}"][pair] == close(mean)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """A bus from a to c by way of b, and a rare train from b to c."""
    folder = tmp_path_factory.mktemp("town")
    (folder / "links.csv").write_text("from,to,time\na,b,5\nb,c,5\n")
    (folder / "routes.csv").write_text("route,mode,stops,headway\n1,bus,a b c,10\nR,rail,b c,30\n")
    return transitnet.read_network(folder)


@pytest.mark.parametrize("method", ["strategies", "path", "timetable"])
def test_explain_follows_the_mode_that_must_be_used(town, method):
    study = town.study(method=method, must_use="Rail")
    assert [leg.mode for leg in study.explain("a", "c").legs if leg.kind == "ride"] == [
        "bus",
        "rail",
    ]
    assert "none of them boards rail" in study.explain("a", "b").reason
    assert study.skim(["cost"]).metadata["must_use"] == ["Rail"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"must_use": "ferry"}, "no route has the mode 'ferry'"),
        ({"must_use": "rail", "modes": "bus"}, "leaves out rail"),
        ({"must_use": "rail", "method": "network"}, "has no `must_use`"),
        ({"egress_by": "car"}, "no network to travel by car"),
    ],
)
def test_what_cannot_be_met_is_refused(town, options, words):
    with pytest.raises(TransitnetError, match=words):
        town.skim(**options)
