"""``--method timetable`` on random small feeds, against the time-expanded graph."""

import itertools
import pickle
import random
from collections import Counter

import numpy as np
import pytest

from tests.acceptance import random_cases, random_tables
from tests.acceptance.random_cases import Case, seeds
from tests.acceptance.random_feeds import DATE
from tests.acceptance.random_timetables import RandomTimetable
from tests.oracles.fares import Ride, fare_of
from tests.oracles.places import read_zones
from tests.oracles.timetable import Timetable
from transitnet.model.zones import Demand
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work
from transitnet.routers.timetable.itineraries import Itineraries

PERCENTS = (1, 25, 50, 99)
PERIODS = {"07:00-09:00": "07:00-07:47", "00:00-01:30": "00:00-00:40", "23:10-25:00": "23:40-24:20"}


def timed(folder, seed, centroids=None):
    rng = random.Random(seed)
    feed = RandomTimetable(folder, rng, centroids or rng.choice([None, None, 1, 9, 66]))
    params = random_tables.transit_parameters(rng, feed.modes)
    params |= {
        "board_slack": rng.choice([0, 0, 1, 2.5]),
        "max_time": rng.choice([25, 70, 120, 600]),
    }
    options = {"date": DATE, "period": PERIODS[feed.period], "params": params}
    options |= {"arrive_by": seed % 3 == 2}
    oracle = Timetable(feed.source, **options, zones=feed.zones and read_zones(feed.zones))
    options |= {"method": "timetable", "zones": feed.zones}
    project = random_cases.open_source(feed.source)
    return router_for(Case(feed.source, project, options, oracle, 1).setup()), oracle


def skim(router, oracle, names):
    """By name, in the oracle's order of places."""
    plan = router.plan(names)
    assert sorted(plan.ids) == sorted(zone.id for zone in oracle.zones)
    order = [plan.ids.tolist().index(zone.id) for zone in oracle.zones]
    values = pickle.loads(pickle.dumps(plan)).compute(threads=2)
    return dict(zip(names, values[:, order][:, :, order], strict=True))


def mean_of_finite(values):
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(values), 0, values).sum(axis=-1) / np.isfinite(values).sum(axis=-1)


@pytest.mark.parametrize("seed", seeds(36))
def test_percentiles_and_costs_equal_dijkstra_on_the_time_expanded_graph(tmp_path, seed):
    router, oracle = timed(tmp_path, seed)
    found = skim(router, oracle, ["cost", "served", *(f"time_p{each}" for each in PERCENTS)])
    times, costs = oracle.times(), oracle.costs()
    firm = ~oracle.shaky
    for percent in PERCENTS:
        expected = oracle.percentile(times, percent)
        np.testing.assert_allclose(found[f"time_p{percent}"][firm], expected[firm], rtol=1e-6)
    np.testing.assert_allclose(found["cost"][firm], mean_of_finite(costs)[firm], 1e-5, atol=1e-4)
    apart = ~np.eye(len(costs), dtype=bool)
    served = np.isfinite(costs).mean(axis=2)
    np.testing.assert_allclose(found["served"][apart], served[apart], rtol=1e-6)


def assert_can_be_travelled(legs, oracle, moment):
    """The legs follow each other, on the feed's own trips and by its rules. Returns the rides."""
    assert legs[-1].clock[1] == moment if oracle.arrive_by else legs[0].clock[0] == moment
    assert all(a.clock[1] == b.clock[0] for a, b in itertools.pairwise(legs))
    rides, before, seated = [], None, False
    for leg in legs:
        seated |= leg.kind == "stay"
        if leg.kind != "ride":
            continue
        number, on, off = next(
            (number, on, off)
            for number, run in enumerate(oracle.runs)
            if run.trip == leg.trip
            for on, off in itertools.combinations(range(len(run.stops)), 2)
            if (run.stops[on], run.stops[off]) == (leg.start.id, leg.end.id)
            and (run.departures[on], run.arrivals[off]) == leg.clock
        )
        run = oracle.runs[number]
        if seated:
            assert (before[0], number) in oracle.stays
        elif before:
            terms = oracle.change(before[1].end.id, leg.start.id, oracle.runs[before[0]], run)
            assert before[1].clock[1] + sum(terms) <= leg.clock[0]
        rides.append(Ride(run, list(run.stops[on : off + 1]), leg.clock[0] / 60))
        before, seated = (number, leg), False
    return rides


def parts_of(legs, oracle, rides):
    def total(*kinds):
        return sum(leg.time for leg in legs if leg.kind in kinds)

    kinds = [leg.kind for leg in legs]
    ridden = [at for at, kind in enumerate(kinds) if kind == "ride"] or [0]
    changing = sum(leg.time for leg in legs[ridden[0] : ridden[-1]] if leg.kind == "wait")
    return {
        "cost": sum(leg.cost for leg in legs),
        "time": total(*kinds),
        "in_vehicle": total("ride", "stay"),
        "first_wait": total("wait") - changing,
        "transfer_wait": changing,
        "walk": total("access", "transfer", "egress", "walk"),
        "access_walk": total("access"),
        "egress_walk": total("egress"),
        "boardings": kinds.count("ride") - kinds.count("stay"),
        "distance": sum(leg.distance for leg in legs),
    } | ({"fare": fare_of(rides, oracle.service)} if "stay" not in kinds else {})


@pytest.mark.parametrize("seed", seeds(12))
def test_each_minutes_itinerary_is_real_and_they_add_up_to_the_matrices_and_loads(tmp_path, seed):
    router, oracle = timed(tmp_path, 1000 + seed, centroids=6)
    modes = [name for name in router.matrices if name.startswith("in_vehicle_")]
    names = [*router.usual_matrices[:-2], "access_walk", "egress_walk", *modes]
    found, costs = skim(router, oracle, names), oracle.costs()
    np.testing.assert_allclose(sum(map(found.get, modes)), found["in_vehicle"], atol=1e-3)
    pairs = np.array(random.Random(seed).sample(list(itertools.permutations(range(6), 2)), 8))
    boardings, changes = Counter(), Counter()
    for origin, destination in pairs.tolist():
        itineraries = Itineraries(router, origin, destination)
        np.testing.assert_allclose(itineraries.costs()[0], costs[origin, destination], atol=1e-3)
        served, journeys = np.flatnonzero(np.isfinite(costs[origin, destination])).tolist(), []
        for minute in served:
            legs = itineraries.legs(0, minute)
            rides = assert_can_be_travelled(legs, oracle, oracle.minutes[minute])
            journeys.append(parts_of(legs, oracle, rides))
            for before, leg in itertools.pairwise([None, *legs]):
                if leg.kind == "ride" and not (before and before.kind == "stay"):
                    boardings[leg.trip, leg.start.id] += 10 / len(served)
                if leg.kind == "transfer":
                    changes[leg.start.id, leg.end.id] += 10 / len(served)
        for name in set(names).intersection(*journeys) if journeys else ():
            mean = np.mean([each[name] for each in journeys])
            assert found[name][origin, destination] == pytest.approx(mean, abs=1e-3, nan_ok=True)

    loads = router.load(Demand(*pairs.T, np.full(len(pairs), 10.0)), Work(1))
    assert volumes(loads, "trip_stops", "trip", "stop", "boardings") == pytest.approx(boardings)
    assert volumes(loads, "transfers", "from", "to", "volume") == pytest.approx(changes)
    aboard = 10 * np.nansum(found["in_vehicle"][*pairs.T])
    assert loads.totals["in_vehicle"] == pytest.approx(aboard, rel=1e-5)
    assert loads.trips["unassigned"] == 10 * np.isnan(found["cost"][*pairs.T]).sum()


def volumes(loads, layer, *names):
    totals = Counter()
    for *key, volume in zip(*map(loads.layers[layer].columns.get, names), strict=True):
        totals[tuple(key)] += volume
    return dict(+totals)
