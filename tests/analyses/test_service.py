"""What service takes to run, against values worked by hand and a count of a feed's own rows."""

import pickle
import shutil

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT, real
from transitnet.errors import InputError, UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
VALLEY, DATE = CASES / "valley_line", "2026-03-03"


@pytest.fixture(scope="module")
def valley():
    return transitnet.read_network(VALLEY).study(date=DATE)


def shuttle(headway, minutes=20):
    links = pd.DataFrame(
        [{"from": "a", "to": "b", "time": minutes, "distance": 6, "two_way": True}]
    )
    routes = pd.DataFrame([{"id": "r", "stops": "a b", "headway": headway, "two_way": True}])
    return transitnet.read_network({"links": links, "routes": routes}).study()


def test_the_valley_line_s_day_is_as_worked_by_hand(cli, tmp_path):
    found = cli("service", VALLEY, "--date", DATE, "--json", "-o", tmp_path / "s.csv").json
    routes = pd.DataFrame(found["routes"]).set_index("route")
    assert routes[["trips", "vehicle_hours", "vehicles"]].to_numpy().tolist() == [
        [34, 16, 3],
        [28, 7, 1],
    ]
    assert routes["vehicle_km"].tolist() == pytest.approx([427.0, 131.9], abs=0.05)
    assert routes.loc["1", ["first", "last"]].tolist() == ["06:00", "19:35"]
    assert routes.loc["2", ["headway", "headway_back"]].tolist() == pytest.approx([60, 60])
    assert (found["totals"]["vehicles"], found["totals"]["operating_cost"]) == (4, None)
    assert pd.read_csv(tmp_path / "s.csv")["trips"].tolist() == [34, 28]
    assert pd.read_csv(tmp_path / "s.totals.csv")["vehicle_hours"][0] == 23


@pytest.mark.parametrize(
    ("edit", "trips", "hours"),
    [
        ({"action": "close", "period": "18:00-24:00"}, 30, 14),
        ({"action": "change", "headway": 30, "period": "19:00-22:00"}, 44, 21),
        ({"action": "close", "stretch": ["C", "D"]}, 34, 34 / 3),
        ({"action": "change", "speed_factor": 2}, 34, 8),
        ({"action": "change", "stops": ["A", "B", "C", "D"]}, 34, 16),
    ],
)
def test_an_edit_changes_the_trips_and_the_hours(valley, edit, trips, hours):
    route = valley.service(scenario={"edit": [edit | {"route": "1"}]}).routes.iloc[0]
    assert (route["trips"], route["vehicle_hours"]) == pytest.approx((trips, hours))


def test_costs_are_set_in_general_by_mode_or_by_route(valley):
    rates = {"hour_cost": 100, "km_cost": 2, "vehicle_cost": 50}
    found = valley.service(params=rates)
    assert found.totals["operating_cost"] == pytest.approx(2300 + 2 * 558.9 + 200, abs=0.3)
    assert found.routes["operating_cost"][1] == pytest.approx(700 + 2 * 131.9 + 50, abs=0.2)
    found = valley.service(params={"modes.bus.hour_cost": 10, "routes.2.hour_cost": 1})
    assert found.totals["by_mode"]["bus"]["operating_cost"] == 167 and not found.warnings
    assert "1 route has no hour_cost" in valley.service(params={"routes.2.km_cost": 1}).warnings[0]
    with pytest.raises(InputError, match="no mode 'tram'"):
        valley.service(params={"modes.tram.km_cost": 1})


@pytest.mark.parametrize(
    ("headway", "layover", "vehicles"), [(10, 0, 4), (10, 0.1, 5), (11, 0.1, 4), (44 / 7, 0.1, 7)]
)
def test_a_route_with_only_a_headway_needs_its_round_trip_over_that(headway, layover, vehicles):
    found = shuttle(headway).service(params={"layover": layover})
    (route,) = found.routes.itertuples()
    assert (route.vehicles, found.totals["vehicles"], route.speed) == pytest.approx(
        (vehicles, vehicles, 18)
    )
    assert (route.headway, route.headway_back) == pytest.approx((headway, headway))
    assert route.trips == pytest.approx(2 * 1440 / headway, abs=2) and found.summary["date"] is None


def test_a_route_with_no_wait_is_said_to_be_left_out():
    found = shuttle(0).service()
    assert found.totals["trips"] == 0 and "no headway" in found.warnings[0] and str(found)


@pytest.mark.parametrize("seed", range(5))
def test_random_trips_are_counted_as_their_rows_say(tmp_path, seed):
    rng, feed = np.random.default_rng(seed), shutil.copytree(VALLEY, tmp_path / "feed")
    trips = pd.read_csv(feed / "trips.txt", dtype=str)
    rows = []
    for trip in trips["trip_id"]:
        stops = rng.permutation(list("ABCDE"))[: rng.integers(2, 6)]
        times = rng.integers(5 * 3600, 26 * 3600) + np.cumsum(rng.integers(1, 60, len(stops))) * 60
        rows += [
            (trip, at, *call, at < len(stops) - 1)
            for at, call in enumerate(zip(stops, times, strict=True))
        ]
    calls = pd.DataFrame(rows, columns=["trip_id", "stop_sequence", "stop_id", "time", "leaves"])
    clock = [f"{it // 3600:02}:{it // 60 % 60:02}:{it % 60:02}" for it in calls["time"]]
    calls.assign(arrival_time=clock, departure_time=clock).to_csv(
        feed / "stop_times.txt", index=False
    )
    found = transitnet.read_network(feed).study(date=DATE, period="09:00-13:00").service()

    spans = calls.groupby("trip_id")["time"].agg(["min", "max"]).join(trips.set_index("trip_id"))
    spans["free"] = spans["max"] + 0.1 * (spans["max"] - spans["min"])

    def figures(some):
        busy = max(((some["min"] <= at) & (at < some["free"])).sum() for at in some["min"])
        return pytest.approx([len(some), (some["max"] - some["min"]).sum() / 3600, busy])

    keys = ["trips", "vehicle_hours", "vehicles"]
    assert [found.totals[key] for key in keys] == figures(spans)
    for route, row in found.routes.set_index("route").iterrows():
        assert row[keys].tolist() == figures(spans[spans["route_id"] == route])
    leaving = calls[calls["leaves"] & calls["time"].between(9 * 3600, 13 * 3600, "left")]
    for stop in found.stops.itertuples():
        times = [9 * 3600, *sorted(leaving["time"][leaving["stop_id"] == stop.stop]), 13 * 3600]
        assert stop.departures_per_hour == pytest.approx((len(times) - 2) / 4)
        assert stop.longest_gap == pytest.approx(np.diff(times).max() / 60)


@pytest.mark.parametrize(
    ("every", "walk", "people"), [(60, 400, 110), (30, 400, 100), (60, 2000, 111), (5, 400, 0)]
)
def test_coverage_counts_those_near_a_frequent_stop(valley, every, walk, people):
    stops = valley.service().stops.set_index("stop").geometry
    at = stops[["B", "E", "A"]]
    zones = pd.DataFrame(
        {"id": list("xyz"), "lon": at.x.to_numpy(), "lat": at.y.to_numpy() + [0.002, 0, 0.01]}
    )
    asked = {"zones": zones.assign(population=[100, 10, 1]), "period": "10:00-12:00"}
    found = valley.service(every=every, walk=walk, **asked)
    assert found.coverage == {"population": {"people": people, "share": people / 111}}


def test_demand_gives_boardings_for_the_period_s_own_hours(valley):
    demand = pd.DataFrame({"origin": ["A", "B"], "destination": ["E", "D"], "trips": [30, 12]})
    routes = valley.service(demand=demand, period="10:00-12:00").routes
    assert routes[["boardings", "peak_load"]].to_numpy().tolist() == [[42, 42], [30, 30]]
    assert routes["boardings_per_vehicle_hour"].tolist() == pytest.approx([21, 30])


def test_a_period_with_no_service_still_has_its_day(valley):
    found = valley.service(period="02:00-03:00")
    assert found.totals["trips"] == 62 and found.routes["headway"].isna().all() and found.warnings


def test_what_cannot_be_counted_is_refused(valley):
    with pytest.raises(InputError, match="1999"):
        valley.service(date="1999-01-01")
    with pytest.raises(InputError, match="coverage needs zones"):
        valley.service(weight="population")
    with pytest.raises(UsageError, match="cannot be 0"):
        valley.service(every=0)
    with pytest.raises(InputError, match="no routes"):
        transitnet.read_network(ROOT / "sample_networks" / "road_town").study().service()


def test_it_prints_pickles_and_is_drawn(valley, tmp_path):
    found = pickle.loads(pickle.dumps(valley.service()))
    assert "62 trips take 23 vehicle-hours and 4 vehicles" in str(found)
    assert found.write(tmp_path / "map.png")[0].stat().st_size > 10_000
    assert found.write(tmp_path / "service.gpkg") and len(found.hops) == 8


def test_porto_alegre_s_buses_run_the_hours_and_kilometres_that_its_feed_lists():
    study = transitnet.read_network(real("gtfs/porto_alegre_bus.zip")).study(date="2019-05-07")
    totals = study.service().totals
    assert (totals["vehicle_hours"], totals["vehicle_km"]) == pytest.approx(
        (6875, 137_600), rel=0.01
    )


@pytest.mark.parametrize("period", ["09:00-16:00", "07:30-08:30", "19:00-23:00"])
@pytest.mark.parametrize("headway", [12, 20, 30])
def test_a_cut_for_part_of_the_day_never_takes_more_vehicles(period, headway):
    project = transitnet.read_network(ROOT / "sample_networks" / "town" / "gtfs")
    added = {"action": "add", "route": "7", "stops": ["110", "108", "121"], "times": [7, 8]}
    added |= {"headway": 10, "two_way": True}
    cut = {"action": "change", "route": "7", "period": period, "headway": headway}
    before, after = (
        project.study(date="2026-03-03", scenario={"edit": edits}).service()
        for edits in ([added], [added, cut])
    )
    assert after.summary["totals"]["vehicles"] <= before.summary["totals"]["vehicles"]
    assert after.to_frame().set_index("route").vehicles["7"] == 4
