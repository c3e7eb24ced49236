import itertools
import os
import shutil
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOWN = ROOT / "sample_networks" / "town"
SEEDS = range(2 * int(os.environ.get("TRANSITNET_THOROUGH", 1)))
RUNNABLE = [*np.arange(1, 5, 0.5), *range(5, 200)]
LINES = {"1": "A B C D", "2": "B C E", "3": "A F C D"}


def small_town(seed):
    luck = np.random.default_rng(seed)
    hops = sorted({hop for line in LINES.values() for hop in itertools.pairwise(line.split())})
    times = dict(zip(hops, luck.integers(2, 12, len(hops)).tolist(), strict=True))
    links = pd.DataFrame(
        [(*hop, it, "yes") for hop, it in times.items()], columns=["from", "to", "time", "two_way"]
    )
    routes = pd.DataFrame({"route": list(LINES), "stops": list(LINES.values()), "two_way": "yes"})
    minutes = [sum(map(times.get, itertools.pairwise(line.split()))) for line in LINES.values()]
    trips = luck.integers(0, 20, (6, 6)) ** 2 * (1 - np.eye(6))
    return links, routes.assign(headway=luck.integers(3, 9, 3)), np.array(minutes), trips


@pytest.mark.parametrize("method", ["strategies", "path"])
@pytest.mark.parametrize("seed", SEEDS)
def test_headways_are_within_half_a_percent_of_brute_force(seed, method):
    links, routes, minutes, trips = small_town(seed)
    study, budget = (
        transitnet.read_network({"links": links, "routes": routes}).study(method=method),
        1.2 - 0.2 * (seed % 3),
    )
    allowed = [[it for it in RUNNABLE if was / 2 <= it <= 2 * was] for was in routes.headway]
    most, plans = budget * sum(minutes / routes.headway) * (1 + 1e-9), []
    for two in itertools.product(*allowed[:2]):  # a shorter headway never costs more
        plans += [(*two, it) for it in allowed[2] if sum(minutes / (*two, it)) <= most][:1]

    def mean_cost(scenario):
        return np.average(study.skim(["cost"], scenario=scenario)["cost"], weights=trips)

    def edited(plan):
        changes = zip(LINES, map(float, plan), strict=True)
        return {"edit": [{"action": "change", "route": at, "headway": it} for at, it in changes]}

    found = study.optimise_headways(trips, budget=budget, steps=300, seed=seed)
    chosen = dict(zip(routes.route, routes.headway, strict=True)) | {
        it["route"]: it["headway"] for it in found.scenario["edit"]
    }
    assert all(it in own for it, own in zip(chosen.values(), allowed, strict=True))
    assert 4 * sum(minutes / list(chosen.values())) == pytest.approx(
        found.summary["after"]["vehicle_hours"]
    )
    assert sum(minutes / list(chosen.values())) <= most
    assert mean_cost(found.scenario) == pytest.approx(found.summary["after"]["mean_cost"])
    assert mean_cost(found.scenario) <= 1.005 * min(mean_cost(edited(plan)) for plan in plans)


def test_no_route_is_cut_until_it_overflows():
    """Each of two routes has its own passengers: 900 and 3,000, in two hours."""
    links = pd.DataFrame({"from": ["A", "C"], "to": ["B", "D"], "time": [40, 10]})
    routes = pd.DataFrame({"route": ["long", "short"], "stops": ["A B", "C D"], "headway": 10})
    demand = pd.DataFrame({"origin": ["A", "C"], "destination": ["B", "D"], "trips": [900, 3000]})
    study = transitnet.read_network({"links": links, "routes": routes}).study()
    for places, headways in (None, [14, 5]), (85, [11, 8]), (75, []):
        plan = study.optimise_headways(demand, steps=200, params={"vehicle_capacity": places})
        assert [edit["headway"] for edit in plan.summary["edits"]] == headways
        change = study.compare(study.replace(scenario=plan.scenario), demand=demand).summary
        assert change["mean_change"] == pytest.approx(plan.summary["mean_change"])
    with pytest.raises(transitnet.TransitnetError, match="overflows.*vehicle_capacity"):
        study.optimise_headways(demand, budget=0.7, steps=50, params={"vehicle_capacity": 75})


def trips_of(feed, first, last):
    """By route and direction: a Monday's trips that start in some hours, and their hours."""

    def table(name):
        file = feed / f"{name}.txt"
        return pd.read_csv(file, dtype=str) if file.exists() else pd.DataFrame()

    calls, repeats = table("stop_times"), defaultdict(list)
    calls["at"] = pd.to_timedelta(calls.departure_time).dt.total_seconds()
    for row in table("frequencies").itertuples():
        span = (pd.Timedelta(it).total_seconds() for it in (row.start_time, row.end_time))
        repeats[row.trip_id] += np.arange(*span, int(row.headway_secs)).tolist()
    trips = table("trips").join(calls.groupby("trip_id")["at"].agg(["min", "max"]), on="trip_id")
    trips = trips[trips.service_id.isin(table("calendar").query("monday == '1'").service_id)]
    found = [
        (trip.route_id, trip.direction_id, (trip.max - trip.min) / 3600)
        for trip in trips.itertuples()
        for start in repeats.get(trip.trip_id, [trip.min])
        if first <= start / 3600 < last
    ]
    return pd.DataFrame(found).groupby([0, 1])[2].agg(["size", "sum"])


@pytest.mark.parametrize("budget", [0.8, 1.0])
def test_a_feeds_plan_keeps_to_its_budget_range_and_period_when_exported(cli, tmp_path, budget):
    project, demand = tmp_path / "town.gpkg", TOWN / "demand.csv"
    transitnet.import_network(project, TOWN / "gtfs").set_zones(TOWN / "zones.csv")
    flags = "--budget", budget, "--range", "0.6,1.6", "--steps", 25, "--save", "plan", "--json"
    ran = cli("optimise", "headways", project, demand, *flags)
    found = ran.json
    assert "Warning" not in ran.err
    assert (
        cli(
            "export", project, tmp_path / "plan.zip", "--format", "gtfs", "--scenario", "plan"
        ).status
        == 0
    )
    shutil.unpack_archive(tmp_path / "plan.zip", tmp_path / "plan")
    was, now = (trips_of(feed, 7, 9) for feed in (TOWN / "gtfs", tmp_path / "plan"))
    assert (now["size"] / was["size"]).between(0.6, 1.6).all()
    assert [found[it]["vehicle_hours"] for it in ("before", "after")] == pytest.approx(
        [was["sum"].sum(), now["sum"].sum()]
    )
    assert 0.95 * budget < now["sum"].sum() / was["sum"].sum() <= budget + 1e-9
    pd.testing.assert_frame_equal(
        *(trips_of(feed, 9, 30) for feed in (TOWN / "gtfs", tmp_path / "plan"))
    )
    change = cli("compare", project, "base", "plan", "--demand", demand, "--json").json
    assert change["mean_change"] == pytest.approx(found["mean_change"], abs=1e-4)
    service = cli("service", project, "--scenario", "plan", "--json").json
    assert found["after"]["vehicles"] == service["totals"]["vehicles"]
    assert (change["mean_change"] < 0) == (budget >= 1) and not change["lost"]


@pytest.mark.parametrize("method", ["strategies", "timetable"])
def test_only_the_named_routes_change_on_top_of_a_scenario_and_never_for_the_worse(
    tmp_path, method
):
    options = {"zones": TOWN / "zones.csv", "scenario": TOWN / "scenario.toml", "method": method}
    study = transitnet.read_network(TOWN / "gtfs").study(period="07:00-08:00", **options)
    plan = study.optimise_headways(TOWN / "demand.csv", only="4,5", budget=1.05, steps=10)
    assert {edit["route"] for edit in plan.summary["edits"]} in ({"4"}, {"5"}, {"4", "5"})
    change = study.compare(study.replace(scenario=plan.scenario), demand=TOWN / "demand.csv")
    plan.write(tmp_path / "plan.png")
    bests = [each["value"] for each in plan.summary["search"]["bests"]]
    assert bests == sorted(bests, reverse=True) and (tmp_path / "plan.png").stat().st_size > 20_000
    assert 0 > plan.summary["mean_change"] == pytest.approx(change.summary["mean_change"], abs=1e-4)


@pytest.mark.parametrize(
    ("source", "flags", "status", "said"),
    [
        ("small", "--budget 0.3", 1, "at least --budget 0.5"),
        ("small", "--range 1.5,2", 1, "at least --budget 1.5"),
        ("small", "--range 1,1", 1, "Widen it"),
        ("small", "--range 2,1", 2, "--range cannot be 2,1"),
        ("small", "--budget nan", 2, "--budget cannot be nan"),
        ("small", "--only 7", 1, "no such route"),
        ("small", "--save plan", 1, "project"),
        (CASES / "mandl", "", 1, "no route has a headway"),
        (CASES / "mandl" / "links.csv", "", 1, "no routes"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_fix(cli, tmp_path, source, flags, status, said):
    (tmp_path / "links.csv").write_text("from,to,time\n1,2,5\n")
    (tmp_path / "routes.csv").write_text("route,stops,headway\nA,1 2,12\n")
    (tmp_path / "demand.csv").write_text("origin,destination,trips\n1,2,5\n")
    ran = cli(
        "optimise",
        "headways",
        tmp_path if source == "small" else source,
        tmp_path / "demand.csv",
        *flags.split(),
    )
    assert ran.status == status and said in ran.err
