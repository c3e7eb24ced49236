"""Which vehicles count in a period, and which waits they share."""

import datetime
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.prepare.towns import KM, cell, feed, trips
from tests.readers.saved import write
from transitnet.api.opening import open_source, read_network
from transitnet.errors import InputError, LimitError
from transitnet.model.parameters import Parameters
from transitnet.model.period import Period
from transitnet.prepare.trips.runs import runs_in
from transitnet.prepare.trips.service import service_in_period
from transitnet.prepare.walking.walks import transfer_walks
from transitnet.readers import sources

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
MONDAY = datetime.date(2026, 3, 2)


def network_of(*folders):
    return sources.read_network(folders).network


def test_a_departure_that_is_listed_twice_counts_once(tmp_path):
    feed(tmp_path, trips("1", "ABC") + trips("1", "ABC", service="week"))
    assert cell(tmp_path, "A", "C", date=MONDAY) == 40
    assert (
        "4 departures are listed twice" in service_in_period(network_of(tmp_path), MONDAY).notes[0]
    )


@pytest.mark.parametrize(
    ("rows", "minutes"),
    [
        ("6:00,7:00,2400,0 / 7:00,8:00,2400,0", [0, 40, 80]),
        ("6:00,6:59,2400, / 7:00,7:59:59,2400,", [0, 40, 80]),
        ("6:00,7:00,2400,0 / 7:00,8:00,1200,0", [0, 40, 70, 90, 110]),
        ("6:00,7:00,2400,1 / 7:00,8:00,2400,1", [0, 40, 60, 100]),
        ("6:00,6:50,2400,0 / 7:00,8:00,2400,0", [0, 40, 60, 100]),
    ],
)
def test_headway_rows_that_abut_keep_their_rhythm(tmp_path, rows, minutes):
    header = "trip_id,start_time,end_time,headway_secs,exact_times"
    rows = " / ".join([header, *(f"t0,{row}" for row in rows.split(" / "))])
    timetable = network_of(
        feed(tmp_path, trips("1", "AB", [0]), frequencies=rows)
    ).transit.timetable
    runs = runs_in(timetable, np.ones(1, bool), MONDAY, Period(0, 86_400))
    assert (runs.start / 60 - 360).tolist() == minutes


def test_the_default_date_has_most_departures_in_the_period(tmp_path):
    saturday = trips("1", "AB", range(480, 1400, 60), service="sat")
    twice = trips("1", "AB", range(420, 540, 40), service="sun") * 2
    network = network_of(feed(tmp_path, trips("1", "AB", service="week") + saturday + twice))
    assert "using 2026-03-02 (Monday)" in service_in_period(network).notes[0]
    assert service_in_period(network, period=Period.parse("20:00-21:00")).date.weekday() == 5


@pytest.mark.parametrize(("zone", "wait"), [("Europe/Berlin", 7.5), ("Asia/Tokyo", 15)])
def test_last_nights_trips_move_when_the_clocks_change(tmp_path, zone, wait):
    runs = trips("1", "AB", [1680, 1710], service="sat") + trips(
        "1", "AB", [315, 345], service="sun"
    )
    options = {"date": "2026-03-29", "period": "05:00-06:00"}
    assert cell(feed(tmp_path, runs, zone=zone), "A", "B", "first_wait", **options) == wait


def test_feeds_keep_the_clock_of_most_stops(tmp_path):
    local = feed(tmp_path / "local", zone="America/Los_Angeles")
    far = feed(tmp_path / "far", trips("9", "DE", range(600, 720, 30)), zone="America/New_York")
    assert cell(read_network(local, far), "far:D", "far:E") == 35
    assert "in America/Los_Angeles" in service_in_period(network_of(local, far)).warnings[0]


def test_one_stop_in_two_feeds_shares_its_waits_and_keeps_its_ids(tmp_path):
    north, south = (
        feed(tmp_path / "north"),
        feed(tmp_path / "south", trips("9", "ABC", range(435, 540, 30))),
    )
    project = read_network(north, south)
    assert cell(project, "north:A", "north:C") == cell(project, "south:A", "north:C") == 25
    assert cell(project, "north:A", "north:C", method="path") == 40


@pytest.mark.parametrize("lat", [49.997, 50.003])
def test_one_stop_in_two_feeds_is_reached_by_the_shorter_walk(tmp_path, lat):
    moved = [("stops", "Halt A,50.00,", "Halt A,50.0001,")]
    north = feed(tmp_path / "north", trips("1", "CBA"))
    south = feed(tmp_path / "south", trips("2", "CBA", range(435, 540, 30)), swap=moved)
    zones = pd.DataFrame({"id": ["from", "to"], "lon": 10.0, "lat": [50.02, lat]})
    km = 100 * KM * min(abs(lat - 50), abs(lat - 50.0001))
    walk = cell(read_network(north, south), "from", "to", "egress_walk", zones=zones)
    assert walk == pytest.approx(km * 1.3 / 4.5 * 60, rel=1e-4)


def test_two_editions_of_one_feed_do_not_halve_its_waits(tmp_path):
    folders = feed(tmp_path / "old"), feed(tmp_path / "new")
    assert cell(read_network(*folders), "old:A", "old:C") == 40
    assert "same departures" in service_in_period(network_of(*folders)).warnings[0]


@pytest.mark.parametrize(
    ("rules", "walk"),
    [
        ("B,C,,,1,", 19.27),
        ("B,C,,,3, / B,C,1,2,1,", 19.27),
        ("B,C,,,2,3600 / B,C,1,,0,", 19.27),
        ("B,C,,,0, / B,C,1,2,3,", math.nan),
    ],
)
def test_the_most_specific_transfer_rule_wins_whatever_its_type(tmp_path, rules, walk):
    header = "from_stop_id,to_stop_id,from_route_id,to_route_id,transfer_type,min_transfer_time"
    feed(tmp_path, trips("1", "AB") + trips("2", "CD"), transfers=f"{header} / {rules}")
    assert cell(tmp_path, "A", "D", "walk") == pytest.approx(walk, abs=0.01, nan_ok=True)


def test_vehicles_that_go_on_as_another_route_are_told_of(tmp_path):
    rows = "route_id,service_id,trip_id,block_id / 1,all,t0,b / 2,all,t1,b"
    feed(tmp_path, trips("1", "ABC", [420]) + trips("2", "CDE", [432]), trips=rows)
    notes = open_source(tmp_path).study().explain("A", "E").summary["notes"]
    assert "1 vehicle goes on" in notes[-1] and "--method timetable" in notes[-1]


def test_a_period_with_no_service_says_when_vehicles_depart(tmp_path):
    network = network_of(feed(tmp_path, trips("1", "AE", [0, 720], hop=700)))
    with pytest.raises(InputError, match="vehicles depart at 00:00, 12:00"):
        service_in_period(network)


def test_edits_by_sql_meet_the_limits_before_they_take_the_memory(tmp_path):
    network = network_of(feed(tmp_path / "feed"))
    rows = {"repeat_trip": 0, "repeat_start": 0, "repeat_end": 90_000, "repeat_headway": 1}
    rows = {name: np.full(9_000, value) for name, value in rows.items()}
    timetable = replace(network.transit.timetable, **rows, repeat_exact=np.ones(9_000, bool))
    with pytest.raises(LimitError, match="departures"):
        runs_in(timetable, np.ones(4, bool), MONDAY, Period())
    stops = [str(at) for at in range(20_000)]
    nodes = " / ".join(["id,station / hub,", *(f"{stop},hub" for stop in stops)])
    routes = f"route,stops,times / r,{' '.join(stops)},{'1 ' * 19_999}"
    with pytest.raises(LimitError, match="hub has 20,000 stops"):
        transfer_walks(
            network_of(write(tmp_path, nodes=nodes, routes=routes, links="from,to,time / 0,1,1")),
            Parameters(),
        )
