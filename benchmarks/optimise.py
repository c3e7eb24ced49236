"""The searches for a better plan. Each figure comes from an ordinary skim of the plan.

TRANSITNET_SEARCH_SECONDS (60) and TRANSITNET_SEARCH_SEEDS (5) set the effort, and the targets are
for those defaults. The figures to pass are the best that are reported for each city, in journals
and in preprints. They were taken at second hand.
"""

import os
import statistics

import numpy as np
import pandas as pd

from benchmarks import cases
from benchmarks.process import run_transitnet
from benchmarks.timing import THREADS, timed
from tests.oracles.medians import textbook
from transitnet import read_network

SECONDS = float(os.environ.get("TRANSITNET_SEARCH_SECONDS", 60))
SEEDS = range(int(os.environ.get("TRANSITNET_SEARCH_SEEDS", 5)))
_EFFORT = {"time_limit": SECONDS, "threads": THREADS}
_HIGHS_TIMES_OURS = 10


def mandl(table, _):
    _literature(table, "mandl1", 6, (2, 8), best=10.18)


def mumford0(table, _):
    _literature(table, "mumford0", 12, (2, 15), journals=14.09, preprint=13.80)


def mumford1(table, _):
    _literature(table, "mumford1", 15, (10, 30), journals=21.69, preprint=21.21)


def mumford3(table, _):
    _literature(table, "mumford3", 60, (12, 25), journals=27.60, preprint=26.74)


def _city(name):
    links, demand = (
        pd.read_csv(cases.real(f"route_design/{name}_{it}.txt")) for it in ("links", "demand")
    )
    links.columns, demand.columns = ["from", "to", "time"], ["origin", "destination", "trips"]
    return read_network({"links": links}).study(), demand


def _literature(table, name, routes, stops, **published):
    (study, demand), case = _city(name), f"{name}, {routes} routes, {SECONDS:g} s"
    study.optimise_routes(demand, routes=routes, stops=stops, steps=1)  # which compiles
    runs = [
        study.optimise_routes(demand, routes=routes, stops=stops, seed=seed, **_EFFORT).summary
        for seed in SEEDS
    ]
    costs, searches = [run["after"]["mean_cost"] for run in runs], [run["search"] for run in runs]
    for what, cost in ("median", statistics.median(costs)), ("worst", max(costs)):
        table.say(case, f"mean cost, {what} of {len(runs)} seeds: {cost:.3f}")
    rate = statistics.median(it["steps"] / it["seconds"] for it in searches)
    table.measure(case, "steps a second", rate, "")
    for source, figure in published.items():
        table.measure(
            case,
            f"median, less {figure:.2f} ({source})",
            round(statistics.median(costs), 2) - figure + 0.0,
            "",
            "≤ 0",
        )
        passed = [
            min(
                (it["seconds"] for it in each["bests"] if round(it["value"], 2) <= figure),
                default=np.inf,
            )
            for each in searches
        ]
        table.say(
            case, f"  seconds to reach it, by seed: {', '.join(f'{it:.3g}' for it in passed)}"
        )


def mandl_with_waits(table, _):
    _with_waits(table, "mandl1", 6, (2, 8), 40)


def rivera_with_waits(table, _):
    _with_waits(table, "rivera1", 10, (2, 25), 27)


def _with_waits(table, name, routes, stops, vehicles):
    """The plan that ignores waits has the same fleet, shared out by ``optimise headways``.

    That may even split a vehicle between two routes, which the plan with waits may not.
    """
    (study, demand), case = _city(name), f"{name}, {vehicles} vehicles, {SECONDS:g} s"
    asked = {"routes": routes, "stops": stops, "threads": THREADS}
    ours = study.optimise_routes(demand, vehicles=vehicles, time_limit=SECONDS, **asked)
    blind = study.optimise_routes(demand, time_limit=SECONDS / 4, **asked)
    scenario, headway = blind.scenario, 2.2 * blind.to_frame().minutes.sum() / vehicles
    for edit in scenario["edit"]:
        edit["headway"] = float(headway)
    shared = study.optimise_headways(demand, range=(0.05, 20), scenario=scenario, **_EFFORT)
    cost, other = (it.summary["after"]["mean_cost"] for it in (ours, shared))
    table.say(case, f"mean cost {cost:.2f}; of the plan that ignores waits, {other:.2f}")
    table.ratio(case, "  against that", cost / other, "< 1")


def cairns_routes(table, _):
    """With no zones, and with a like one at each stop. The fleet is the most busy at once today."""
    feed, case = cases.real("gtfs/cairns.zip"), f"Cairns, redesigned, {SECONDS:g} s"
    study = read_network(feed).study(date="2014-06-03")
    stops = study.service().stops.geometry
    zones = pd.DataFrame({"id": range(len(stops)), "lon": stops.x, "lat": stops.y, "people": 10})
    zoned, fleet = study.replace(zones=zones), study.service().totals["vehicles"]
    gravity = zoned.distribute("people", "people", beta=0.04, main_part=True)
    between = study.skim(["cost"]).to_frame().dropna()
    between = between.assign(trips=np.exp(-0.04 * between.pop("cost")))
    for what, own, trips in ("no zones", study, between), ("zones", zoned, gravity):
        found = own.optimise_routes(trips, routes=16, stops=(2, 60), vehicles=fleet, **_EFFORT)
        before, after = (found.summary[it]["mean_cost"] for it in ("before", "after"))
        table.say(case, f"{what}: mean cost with {fleet} vehicles {after:.2f}; today {before:.2f}")
        table.ratio(case, "  against today", after / before, "< 1")


def porto_alegre_headways(table, _):
    case, zones = f"Porto Alegre's headways, {SECONDS:g} s", cases.real(cases.PORTO_ALEGRE_ZONES)
    buses = read_network(cases.real(cases.PORTO_ALEGRE_FEEDS[0]))
    study = buses.study(zones=zones, date=cases.PORTO_ALEGRE_DATE)
    trips = study.distribute("population", "jobs", beta=0.04, main_part=True)
    seconds, plan = timed(lambda: study.optimise_headways(trips, **_EFFORT))
    before, after, search = (plan.summary[it] for it in ("before", "after", "search"))
    table.measure(
        case, "mean cost saved", 100 - 100 * after["mean_cost"] / before["mean_cost"], "%", "≥ 4"
    )
    table.ratio(
        case, "vehicle-hours against today", after["vehicle_hours"] / before["vehicle_hours"], "≤ 1"
    )
    table.measure(case, f"the whole call, of {search['steps']} steps", seconds, " s")


def porto_alegre_sites(table, folder):
    """Ours includes the skim. HiGHS is stopped once it has taken several times as long."""
    case, zones = "Porto Alegre, 10 sites of 1,227", cases.real(cases.PORTO_ALEGRE_ZONES)
    project = read_network(*map(cases.real, cases.PORTO_ALEGRE_FEEDS))
    study = project.study(zones=zones, date=cases.PORTO_ALEGRE_DATE, quickest=True)
    study.optimise_sites(zones, 1)  # which compiles
    seconds, found = timed(lambda: study.optimise_sites(zones, 10, weight="population", **_EFFORT))
    table.measure(case, "time", seconds, " s")
    table.measure(case, "gap", 100 * found.summary["gap"], "%", "< 1")
    people = pd.read_csv(zones).population.fillna(0).to_numpy()
    cost = (study.skim(["cost"])["cost"] * people[:, None])[people > 0].T
    theirs, solved = timed(
        lambda: textbook(cost, 10, mip_rel_gap=0.01, time_limit=_HIGHS_TIMES_OURS * seconds)
    )
    what = "HiGHS on the textbook model" + ", stopped unfinished" * (not solved.success)
    table.ratio(case, f"against {what}", theirs / seconds, "≥ 1")


def five_hundred_stops(table, folder):
    side, case = (20, 25), "Routes on a grid of 500 stops"
    number = np.arange(500).reshape(side)
    ends = [np.append(number[:, :-1], number[:-1]), np.append(number[:, 1:], number[1:])]
    times = np.random.default_rng(0).uniform(1, 4, len(ends[0])).round(1)
    links, trips = folder / "grid_links.csv", folder / "grid_trips.csv"
    pd.DataFrame({"from": ends[0], "to": ends[1], "time": times, "two_way": "yes"}).to_csv(
        links, index=False
    )
    origin, destination = np.divmod(np.arange(500**2), 500)
    pd.DataFrame({"origin": origin, "destination": destination, "trips": 1}).to_csv(
        trips, index=False
    )
    flags = "--routes", 40, "--stops", "10,40", "--vehicles", 400, "--time-limit", 3
    ran = run_transitnet("optimise", "routes", links, trips, *flags, "--threads", THREADS)
    table.measure(case, "peak memory of the command", ran.megabytes, " MB", "< 1000")
