import csv
import itertools
import os
import shutil
import signal
import tomllib
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT, real
from transitnet.optimise.routes import annealing

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
MANDL, TOWN = CASES / "mandl", ROOT / "sample_networks" / "town"
SEEDS = range(4 * int(os.environ.get("TRANSITNET_THOROUGH", 1)))
SIX = {"routes": 6, "stops": (2, 8), "steps": 200_000}


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def mandl():
    streets = nx.Graph()
    for row in rows(MANDL / "links.csv"):
        streets.add_edge(row["from"], row["to"], time=float(row["time"]))
    trips = {
        (it["origin"], it["destination"]): float(it["trips"]) for it in rows(MANDL / "demand.csv")
    }
    return streets, trips


def design(source=MANDL, demand=MANDL / "demand.csv", **asked):
    return transitnet.read_network(source).study().optimise_routes(demand, **SIX | asked)


def rides(streets, route):
    clock = [
        0,
        *itertools.accumulate(streets.edges[hop]["time"] for hop in itertools.pairwise(route)),
    ]
    return {
        (a, b): abs(t - u) + 5
        for (a, t), (b, u) in itertools.permutations(zip(route, clock, strict=True), 2)
    }


def mean_cost(streets, trips, routes):
    """Infinite unless every pair of stops can travel."""
    place = {stop: at for at, stop in enumerate(streets)}
    cost = np.full((len(place), len(place)), np.inf)
    for route in routes:
        for (a, b), ride in rides(streets, route).items():
            cost[place[a], place[b]] = min(cost[place[a], place[b]], ride)
    for by in range(len(cost)):
        cost = np.minimum(cost, cost[:, by, None] + cost[by])
    spent = sum(count * (cost[place[a], place[b]] - 5) for (a, b), count in trips.items())
    return spent / sum(trips.values()) if np.isfinite(cost).all() else np.inf


def assert_obeyed(streets, routes, count, fewest, most):
    assert len(routes) == count
    assert all(nx.is_simple_path(streets, it) and fewest <= len(it) <= most for it in routes)
    assert set().union(*routes) == set(streets)


def random_town(seed, size, chords, whole=True):
    luck = np.random.default_rng(seed)
    streets = nx.path_graph([str(at) for at in luck.permutation(size)])
    streets.add_edges_from(
        luck.choice(size, 2, replace=False).astype(str).tolist() for _ in range(chords)
    )
    for edge in streets.edges.values():
        edge["time"] = float(luck.integers(1, 9) if whole else round(luck.uniform(1, 9), 2))
    trips = {pair: float(luck.integers(1, 50)) for pair in itertools.permutations(streets, 2)}
    links = nx.to_pandas_edgelist(streets, "from", "to").assign(two_way="yes")
    demand = pd.DataFrame(
        [(*pair, it) for pair, it in trips.items()], columns=["origin", "destination", "trips"]
    )
    return streets, trips, {"links": links}, demand


@pytest.mark.parametrize("seed", SEEDS)
def test_two_routes_are_the_best_that_brute_force_finds(seed):
    streets, trips, tables, demand = random_town(seed, 7, 3, whole=seed % 2)
    paths = [
        path
        for ends in itertools.combinations(streets, 2)
        for path in nx.all_simple_paths(streets, *ends, cutoff=4)
        if len(path) >= 3
    ]
    pairs = [it for it in itertools.combinations(paths, 2) if len({*it[0], *it[1]}) == 7]
    found = design(tables, demand, routes=2, stops=(3, 5), steps=40_000, seed=seed).summary
    assert_obeyed(streets, found["routes"], 2, 3, 5)
    assert found["before"] is None
    best = min(mean_cost(streets, trips, pair) for pair in pairs)
    assert found["after"]["mean_cost"] == pytest.approx(best, rel=1e-5)


def test_the_search_scores_as_a_skim_does_across_blocks_of_zones():
    streets, trips, tables, demand = random_town(1, 70, 90, whole=False)
    found = design(tables, demand, routes=14, stops=(4, 10), steps=20_000).summary
    assert_obeyed(streets, found["routes"], 14, 4, 10)
    assert found["after"]["mean_cost"] == pytest.approx(mean_cost(streets, trips, found["routes"]))
    assert found["search"]["bests"][-1]["value"] == pytest.approx(
        found["after"]["mean_cost"], rel=3e-3
    )


def test_mandls_best_plan_is_written_as_a_table_and_as_a_scenario(cli, tmp_path, mandl):
    shutil.copytree(MANDL, tmp_path / "new", ignore=shutil.ignore_patterns("routes.csv"))
    assert cli("import", project := tmp_path / "mandl.gpkg", MANDL).status == 0
    flags = "--routes", 6, "--stops", "2,8", "--steps", 600_000, "--save", "best", "--json"
    found = cli(
        "optimise",
        "routes",
        project,
        MANDL / "demand.csv",
        *flags,
        "-o",
        tmp_path / "new" / "routes.csv",
    ).json
    written = [row["stops"].split() for row in rows(tmp_path / "new" / "routes.csv")]
    assert written == found["routes"] and not found["warnings"]
    assert_obeyed(mandl[0], written, 6, 2, 8)
    assert found["before"]["mean_cost"] == pytest.approx(10.27296)
    assert found["after"]["mean_cost"] == pytest.approx(mean_cost(*mandl, written))
    assert found["after"]["mean_cost"] <= 10.18
    for sides in (project, "base", "best"), (tmp_path / "new", "base", "base"):
        compared = cli("compare", *sides, "--demand", MANDL / "demand.csv", "--json").json
        assert compared["mean_other"] == pytest.approx(found["after"]["mean_cost"])


def test_steps_repeat_whatever_the_threads_and_a_seed_changes_them():
    one, two, other = (
        design(steps=5000, **it).summary["routes"]
        for it in ({"threads": 1}, {"threads": 2}, {"seed": 1})
    )
    assert one == two != other


def test_a_long_run_breeds_and_repeats(mandl, monkeypatch):
    monkeypatch.setattr(annealing, "_LEAST_BROOD_STEPS", 100)
    monkeypatch.setattr(annealing, "_ROOM_TO_BREED", 10)
    with mock.patch.object(annealing, "_crossed", wraps=annealing._crossed) as crossed:
        one, two = (design(keep="1", threads=threads).summary for threads in (1, 2))
    assert crossed.called and one["routes"] == two["routes"]
    assert_obeyed(mandl[0], one["routes"], 6, 2, 8)
    assert one["search"]["bests"][-1]["value"] == pytest.approx(mean_cost(*mandl, one["routes"]))


def test_a_search_is_never_worse_than_a_start_that_meets_its_brief():
    best = design()
    again = design(steps=10, scenario=best.scenario).summary
    assert (
        again["after"]["mean_cost"]
        == again["before"]["mean_cost"]
        == best.summary["after"]["mean_cost"]
    )
    assert not again["edits"] and sorted(again["routes"]) == sorted(best.summary["routes"])


@pytest.mark.parametrize("method", ["strategies", "path"])
def test_a_fleet_is_shared_out_in_whole_vehicles_and_beats_a_plan_that_ignored_waits(mandl, method):
    streets, study = mandl[0], transitnet.read_network(MANDL).study(method=method)
    plan = design(vehicles=30, steps=400_000, method=method)
    added = [edit for edit in plan.scenario["edit"] if edit["action"] == "add"]
    assert_obeyed(streets, [edit["stops"] for edit in added], 6, 2, 8)

    def round_trip(stops):
        return 2.2 * nx.path_weight(streets, stops, "time")

    assert sum(np.ceil(round_trip(it["stops"]) / it["headway"] - 1e-9) for it in added) <= 30
    after, own = plan.summary["after"]["mean_cost"], plan.summary["search"]["bests"][-1]["value"]
    assert own == pytest.approx(after, rel=5e-3)
    blind = design().scenario
    for edit in blind["edit"][6:]:
        edit["headway"] = round_trip(edit["stops"]) / 5
    shared = study.optimise_headways(MANDL / "demand.csv", range=(0.2, 5), scenario=blind, steps=60)
    assert after < shared.summary["after"]["mean_cost"]
    assert design(vehicles=60, method=method).summary["after"]["mean_cost"] < after


@pytest.mark.parametrize("vehicles", [None, 30])
def test_kept_routes_count_and_keep_their_stops(mandl, vehicles):
    today = {row["route"]: row["stops"].split() for row in rows(MANDL / "routes.csv")}
    found = design(keep="2,5", vehicles=vehicles, steps=50_000).summary
    assert found["route_ids"][:2] == ["2", "5"] and found["routes"][:2] == [today["2"], today["5"]]
    assert_obeyed(mandl[0], found["routes"], 6, 2, 8)
    assert all(found["headways"]) == bool(vehicles) and found["after"]["vehicles"] == vehicles


def test_no_route_passes_a_node_that_is_not_through_or_takes_a_one_way_link(mandl):
    links = pd.read_csv(MANDL / "links.csv", dtype=str)
    links.loc[len(links)] = ["1", "14", "1", "no"]
    nodes = pd.DataFrame({"id": list(mandl[0])}).assign(through=lambda it: it.id != "8")
    routes = design({"links": links, "nodes": nodes}, steps=30_000).summary["routes"]
    assert_obeyed(mandl[0], routes, 6, 2, 8)
    assert not any("8" in route[1:-1] for route in routes)


@pytest.mark.parametrize("method", ["strategies", "timetable"])
def test_a_feed_is_redesigned_along_its_hops_within_its_fleet(tmp_path, method):
    study = transitnet.read_network(TOWN / "gtfs").study(
        zones=TOWN / "zones.csv", method=method, period="07:00-07:30"
    )
    plan = study.optimise_routes(
        TOWN / "demand.csv", routes=6, stops=(3, 25), vehicles=24, keep="R", steps=20_000
    )
    stops = pd.read_csv(TOWN / "gtfs" / "stops.txt", dtype=str).set_index("stop_id")
    calls = pd.read_csv(TOWN / "gtfs" / "stop_times.txt", dtype={"stop_id": str})
    station = stops.parent_station.fillna(stops.index.to_series())
    hops = nx.Graph()
    for _, trip in calls.sort_values("stop_sequence").groupby("trip_id"):
        nx.add_path(hops, station[trip.stop_id])
    routes = [station[each].tolist() for each in plan.summary["routes"]]
    assert all(nx.is_simple_path(hops, route) for route in routes) and len(routes) == 6
    assert plan.summary["after"]["vehicles"] == 24 and "R" not in [
        it["route"] for it in plan.summary["edits"]
    ]
    assert any("all 24 hours" in each for each in plan.warnings)
    fares = study.skim(["cost", "fare"], scenario=plan.scenario, method="path")
    assert np.isfinite(fares["fare"]).sum() > 0.99 * np.isfinite(fares["cost"]).sum()
    plan.write(tmp_path / "plan.toml")
    assert tomllib.loads((tmp_path / "plan.toml").read_text()) == plan.scenario
    change = study.compare(
        study.replace(scenario=tmp_path / "plan.toml"), demand=TOWN / "demand.csv"
    ).summary
    assert change["mean_change"] == pytest.approx(plan.summary["mean_change"], abs=1e-4)


@pytest.fixture
def kerbs(tmp_path):
    """One street of 6 places. Route 1 runs all of it and route 2 a half, each on its own side."""
    stops = [
        (f"{side}{at}", -17 + 2e-4 * (side == "w"), 145 + at / 100)
        for side in "ew"
        for at in range(6)
    ]
    trips, calls = [], []
    for route, size, start, side in (
        (*it, start, side)
        for it in ((1, 6), (2, 3))
        for start in range(360, 600, 30)
        for side in "ew"
    ):
        trips.append((route, "all", trip := f"{route}{side}{start}"))
        for call, at in enumerate(range(size)[:: 1 if side == "e" else -1]):
            clock = "{:02}:{:02}:00".format(*divmod(start + 3 * call, 60))
            calls.append((trip, clock, clock, f"{side}{at}", call))
    tables = {
        "agency": ("agency_name agency_url agency_timezone", [("A", "https://example.org", "UTC")]),
        "stops": ("stop_id stop_lat stop_lon", stops),
        "routes": ("route_id route_short_name route_type", [(1, 1, 3), (2, 2, 3)]),
        "calendar_dates": ("service_id date exception_type", [("all", 20240102, 1)]),
        "trips": ("route_id service_id trip_id", trips),
        "stop_times": ("trip_id arrival_time departure_time stop_id stop_sequence", calls),
    }
    for name, (columns, values) in tables.items():
        pd.DataFrame(values, columns=columns.split()).to_csv(tmp_path / f"{name}.txt", index=False)
    pairs = list(itertools.permutations([stop[0] for stop in stops], 2))
    demand = pd.DataFrame(pairs, columns=["origin", "destination"]).assign(trips=1)
    return transitnet.read_network(tmp_path).study(date="2024-01-02"), demand


def test_opposite_kerbs_are_one_stop_and_each_way_keeps_its_own(kerbs, tmp_path):
    study, demand = kerbs
    plan = study.optimise_routes(demand, routes=1, stops=(2, 6), vehicles=4, steps=500)
    added = [edit for edit in plan.scenario["edit"] if edit["action"] == "add"]
    ways = ["e5 w5 w4 w3 w2 w1 w0", "w0 e0 e1 e2 e3 e4 e5"]
    assert sorted(" ".join(edit["stops"]) for edit in added) == ways
    assert not any(edit["two_way"] for edit in added)
    assert [edit["headway"] for edit in added] == [pytest.approx(1.1 * 2 * (15 + 1) / 4)] * 2
    assert plan.summary["after"]["trips_without_journey"] == 0
    assert plan.summary["mean_change"] < 0 and not plan.summary["worse"]
    plan.write(tmp_path / "plan.csv")
    written = sorted((it["stops"], it["two_way"]) for it in rows(tmp_path / "plan.csv"))
    assert written == [(way, "no") for way in ways]
    assert plan.to_frame().vehicles.sum() == 4


def test_a_kept_route_leaves_no_kerb_unserved(kerbs):
    study, demand = kerbs
    plan = study.optimise_routes(demand, routes=2, stops=(2, 4), vehicles=5, keep="2", steps=500)
    assert plan.summary["routes"][0] in (["e0", "e1", "e2"], ["w2", "w1", "w0"])
    added = {stop for edit in plan.scenario["edit"] for stop in edit.get("stops", ())}
    assert added >= {"e3", "e4", "e5", "w3", "w4", "w5"}


def test_a_plan_that_is_worse_than_today_says_so_first(kerbs):
    study, demand = kerbs
    plan = study.optimise_routes(demand, routes=1, stops=(2, 6), vehicles=1, steps=500)
    assert plan.summary["mean_change"] > 0 and plan.summary["worse"]
    assert str(plan).startswith("Worse than today, so do not adopt it")
    assert any("should not be adopted" in each for each in plan.warnings)


def test_cairns_with_no_zones_is_redesigned_for_less_than_today():
    study = transitnet.read_network(real("gtfs/cairns.zip")).study(date="2014-06-03")
    demand = study.skim(["cost"]).to_frame().dropna()
    demand = demand.assign(trips=np.exp(-0.04 * demand.pop("cost")))
    found = study.optimise_routes(demand, routes=16, stops=(2, 60), vehicles=43, steps=200_000)
    assert found.summary["mean_change"] < 0 == found.summary["after"]["trips_without_journey"]


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        ("--routes 2 --stops 2,6", 1, "with --routes 3, or with --stops 2,8"),
        ("--routes 1 --stops 2,15", 1, "with --routes 2."),
        ("--routes 6 --stops 16,20", 1, "no route can have 16 stops"),
        ("--routes 6 --stops 2,8 --vehicles 5", 1, "at least --vehicles 6"),
        ("--routes 6 --stops 2,8 --keep 9", 1, "no such route"),
        ("--routes 6 --stops 8,2", 2, "cannot be 2"),
        ("--routes 6 --stops 8", 2, "two numbers"),
        ("--routes 0 --stops 2,8", 2, "--routes cannot be 0"),
        ("--routes 6 --stops 2,8 --steps 9 --time-limit 9", 2, "Give one"),
        ("--routes 6 --stops 2,8 --method network", 2, "knows no waits"),
        ("--routes 6 --stops 2,8 --set max_transfers=1", 2, "max_transfers"),
        ("--routes 6 --stops 2,8 -o plan.omx", 2, ".toml"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_fix(cli, flags, status, said):
    ran = cli("optimise", "routes", MANDL, MANDL / "demand.csv", *flags.split())
    assert ran.status == status and said in ran.err


@pytest.mark.parametrize(
    ("streets", "said"),
    [
        (nx.star_graph(5), "5 stops can only end a route.*routes=3"),
        (nx.Graph([(0, 1), (2, 3)]), "2 separate parts"),
        (nx.path_graph(1501), "up to 1,500"),
    ],
)
def test_a_network_that_no_plan_can_serve_is_refused(streets, said):
    links = nx.to_pandas_edgelist(streets, "from", "to").assign(time=1, two_way="yes")
    demand = pd.DataFrame({"origin": [0], "destination": [1], "trips": [1]})
    with pytest.raises(transitnet.TransitnetError, match=said):
        design({"links": links}, demand, routes=2)


def cancel():
    raise KeyboardInterrupt


@pytest.mark.parametrize("stop", [lambda: signal.raise_signal(signal.SIGINT), cancel])
def test_ctrl_c_gives_the_best_so_far(mandl, stop):
    shares = []

    def progress(done, total):
        shares.append(done / total)
        if len(shares) == 5:
            stop()

    found = design(routes=5, steps=None, time_limit=600, progress=progress).summary
    assert found["search"]["stopped_by"] == "interrupt" and len(shares) < 8
    assert_obeyed(mandl[0], found["routes"], 5, 2, 8)


def test_mumfords_smallest_city_beats_the_best_in_journals():
    links, demand = (
        pd.read_csv(real(f"route_design/mumford0_{it}.txt")) for it in ("links", "demand")
    )
    links.columns, demand.columns = ["from", "to", "time"], ["origin", "destination", "trips"]
    found = design({"links": links}, demand, routes=12, stops=(2, 15), steps=1_000_000).summary
    assert found["after"]["mean_cost"] < 14.09
