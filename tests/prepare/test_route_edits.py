"""Edits of routes make trips. The values for the valley line were worked out by hand."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import shapely

import transitnet
from tests.inputs import CASES
from tests.prepare.plans import change, close, edited, plan, vehicles
from tests.prepare.towns import KM, cell, feed, trips
from tests.readers.saved import write
from transitnet.errors import InputError, TransitnetWarning
from transitnet.prepare.scenario import apply_and_describe, apply_scenario
from transitnet.readers.inputs.scenario import parse_scenario, read_scenario
from transitnet.readers.sources import read_network

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
approx = pytest.approx
VALLEY, TUESDAY, SATURDAY = CASES / "valley_line", "2026-03-03", "2026-03-07"


@pytest.fixture(scope="module")
def valley():
    return read_network([VALLEY]).network


def asked(origin, destination, matrix, period, *edits, **options):
    options |= {"date": TUESDAY, "period": period, "scenario": plan(*edits) if edits else None}
    return cell(VALLEY, origin, destination, matrix, **options)


def starts(network, *edits, route="1", first="A", date=TUESDAY):
    """In hours."""
    found = vehicles(edited(network, *edits), date, route)
    return [round(each.start / 3600, 4) for each in found if each.stops[0] == first]


def courses(network, *edits, route="1", date=TUESDAY):
    return Counter("".join(it.stops) for it in vehicles(edited(network, *edits), date, route))


def town(folder, *runs, **tables):
    return read_network([feed(folder, sum(runs, []), **tables)]).network


@pytest.mark.parametrize(
    ("edit", "count", "hours"),
    [
        (change("1", name="One"), 34, 16),
        (close("1", period="18:00-24:00"), 30, 14),
        (change("1", headway=30, period="19:00-22:00"), 44, 21),
        (close("1", stretch=["C", "D"]), 34, 34 / 3),
        (close("1", stretch=["B", "C"]), 62, 62 / 6),
        (close("1", towards="D"), 17, 8),
        (change("1", frequency_factor=2), 66, 31),
        (change("1", frequency_factor=0.5), 18, None),
        (change("1", speed_factor=2, stretch=["A", "B"]), 34, 16 - 34 / 12),
        ({"action": "close", "mode": "bus", "period": "00:00-12:00"}, 16, 8),
    ],
)
def test_the_valley_line_s_trips_and_hours(valley, edit, count, hours):
    found = vehicles(edited(valley, edit), TUESDAY, "1")
    assert len(found) == count
    assert hours is None or sum(it.departures[-1] - it.start for it in found) == approx(
        3600 * hours
    )


def test_a_headway_invents_no_evening_service():
    hourly = change("1", headway=60)
    assert asked("A", "B", "first_wait", "18:00-22:00", hourly) == 60
    assert asked("A", "B", "served", "18:00-22:00", hourly, method="timetable") <= 0.25
    assert asked("A", "B", "first_wait", "18:00-22:00", change("1", headway=30)) == 40


@pytest.mark.parametrize("method", ["strategies", "path"])
def test_a_route_that_runs_throughout_has_just_what_the_edit_states(method):
    def wait(*edits, origin="A", period="10:00-12:00"):
        return asked(origin, "D", "first_wait", period, *edits, method=method)

    assert wait(change("1", headway=7)) == approx(3.5)
    assert wait(change("1", frequency_factor=1.3)) == approx(30 / 1.3)
    assert wait(change("1", headway=7), change("1", frequency_factor=2)) == approx(1.75)
    assert wait(change("1", headway=7), change("1", skip="B", speed_factor=2)) == approx(3.5)
    noon = change("1", headway=7, period="10:00-12:00")
    assert wait(noon, origin="C") == wait(change("1", headway=20), noon) == approx(3.5)
    assert wait(noon, period="11:00-13:00") == approx(60 / 10)  # nine of its own, and the 12:00
    assert wait(change("1", headway=7), close("1", period="11:00-12:00")) == approx(60 / 8)
    assert wait(change("1", headway=7, period="20:00-23:00"), period="21:00-23:00") == approx(3.5)


@pytest.mark.parametrize("method", ["strategies", "path"])
@pytest.mark.parametrize("period", ["18:00-22:00", "05:30-07:00", "08:55-09:50"])
def test_running_times_do_not_change_how_often_a_route_comes(method, period):
    study = transitnet.read_network(VALLEY).study(date=TUESDAY, period=period, method=method)
    before = study.skim(["cost"])["cost"]
    for factor in (0.5, 0.8, 1.2, 3):
        after = study.skim(["cost"], scenario=plan(change("1", speed_factor=factor)))["cost"]
        np.testing.assert_array_equal(np.isnan(after), np.isnan(before))
        change_of_cost = np.nan_to_num(after - before) * (factor - 1)
        assert change_of_cost.max() <= 1e-4 and change_of_cost.min() < -0.1
    slower = change("1", stops=list("ABCD"), times=[40, 10, 10])
    waits = (asked("B", "C", "first_wait", period, *edits) for edits in ([], [slower]))
    np.testing.assert_allclose(*waits, rtol=1e-6)


def test_more_service_keeps_the_first_and_last_trips_of_each_spell(tmp_path):
    network = town(tmp_path, trips("1", "AB", [360, 420, 480, 720, 1300, 1360, 1420]))
    made = starts(network, change("1", frequency_factor=1.3))
    assert {6, 8, 12, 21.6667, 23.6667} <= set(made) and len(made) > 7


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            change("2", headway=50, towards="E"),
            "runs more often, but its departure at .* is now at",
        ),
        (change("1", headway=0), "nobody will wait for '1'"),
        (change("1", skip=list("ABC")), "no trip that calls at two stops"),
    ],
)
def test_an_edit_with_an_unlikely_effect_is_a_warning(valley, edit, message):
    with pytest.warns(TransitnetWarning, match=message):
        edited(valley, edit)


def test_a_frequency_that_is_counted_has_a_note():
    study = transitnet.read_network(VALLEY).study(
        date=TUESDAY, scenario=plan(change("1", headway=25))
    )
    asked = [{"period": "18:00-22:00"}, {"period": "10:00-12:00"}]
    asked.append(asked[0] | {"method": "timetable"})
    noted = ["are counted" in " ".join(study.skim(["cost"], **each).notes) for each in asked]
    assert noted == [True, False, False]


def test_a_factor_keeps_the_listed_trips_and_needs_no_draws(valley):
    def cost(*edits):
        return asked("A", "E", "cost", "10:00-12:00", *edits, method="timetable")

    assert cost(change("1", frequency_factor=2)) <= cost() == 111
    doubled = edited(valley, change("1", frequency_factor=2))
    assert set(vehicles(valley, TUESDAY)) < set(vehicles(doubled, TUESDAY))
    assert set(valley.transit.timetable.trip_ids) < set(doubled.transit.timetable.trip_ids)
    assert not doubled.transit.timetable.trip_drift.any()
    placed = np.interp(np.arange(17) / 1.01, np.arange(17), starts(valley))
    assert starts(valley, change("1", frequency_factor=1.01)) == approx(placed, abs=1 / 3600)
    assert starts(valley, change("1", frequency_factor=2, period="12:00-14:00"))[8:15] == [
        *(11, 12, 12.5, 13, 13.5, 14, 15)
    ]


def test_a_break_stays_and_patterns_take_turns(tmp_path):
    full, short = trips("1", "ABCD", [360, 390, 420, 900, 930]), trips("1", "AB", [375, 405, 435])
    network = town(tmp_path, full, short)
    for edit in (change("1", headway=5), change("1", frequency_factor=3)):
        assert all(6 <= it <= 7.25 or 15 <= it <= 15.5 for it in starts(network, edit))
    found = vehicles(edited(network, change("1", headway=5)), TUESDAY)
    assert [len(it.stops) for it in found] == [4, 2] * 8 + [4] * 7


def test_departures_and_shifts_are_exact(valley):
    listed = change("1", departures=["07:05", "07:35", "24:10"], towards="D")
    assert starts(valley, listed) == approx([7 + 5 / 60, 7 + 35 / 60, 24 + 1 / 6], abs=1e-4)
    assert starts(valley, listed, first="D") == starts(valley, first="D")
    assert starts(valley, change("1", departures=["18:15"], period="17:00-23:00"))[-2:] == [
        16,
        18.25,
    ]
    assert starts(valley, change("1", shift=-30, period="19:00-20:00"))[-2:] == [18, 18.5]
    night = vehicles(edited(valley, change("1", shift=-390)), TUESDAY, "1")
    assert night[-1].start == 23.5 * 3600  # it is tomorrow's first


def test_days_choose_dates_and_a_period_goes_by_the_clock(tmp_path):
    network = town(tmp_path, trips("1", "ABC", [15, 600, 1470]), trips("2", "CD", service="week"))
    weekend = close("1", days="weekend", period="00:00-05:00")
    kept = {day: starts(network, weekend, date=f"2026-03-0{day}") for day in (5, 6, 7, 8)}
    assert kept == {5: [0.25, 10, 24.5], 6: [0.25, 10], 7: [10], 8: [10, 24.5]}
    added = change("2", days=["sat"], period="09:00-11:00", headway=60)
    assert starts(network, added, route="2", first="C", date=SATURDAY) == [9, 10]
    assert starts(network, added, route="2", first="C") == [7, 7.5, 8, 8.5]
    idle = change("2", days=["sat"], headway=60)
    assert starts(network, idle, route="2", first="C", date=SATURDAY) == []


def test_a_headway_is_for_all_the_services_that_run_on_a_date(tmp_path):
    network = town(tmp_path, trips("1", "AB", [420, 480]), trips("1", "AB", [540], service="sat"))
    assert starts(network, change("1", headway=30)) == [7, 7.5, 8]
    assert starts(network, change("1", headway=30), date=SATURDAY) == [7, 7.5, 8, 8.5, 9]


def test_an_added_route_runs_only_when_it_is_said_to(valley):
    added = {"action": "add", "route": "X", "stops": ["A", "E"], "times": [9], "two_way": True}
    peak = added | {"headway": 20, "period": "07:00-08:00", "days": "weekdays", "shift": 3}
    assert starts(valley, peak, route="X") == approx([7.05, 7.3833, 7.7167])
    assert starts(valley, peak, route="X", date=SATURDAY) == []
    assert starts(valley, added | {"departures": ["06:30"]}, route="X", first="E") == [6.5]
    assert len(starts(valley, added | {"headway": 30}, route="X")) == 48
    assert asked("A", "E", "first_wait", "07:00-08:00", peak) == 10
    assert asked("A", "E", "cost", "10:00-12:00", peak) == asked("A", "E", "cost", "10:00-12:00")


@pytest.mark.parametrize("method", ["strategies", "path", "network", "timetable"])
def test_a_route_with_only_a_headway_can_be_edited_by_time(method):
    study = transitnet.read_network(CASES / "four_lines").study(method=method)
    late = study.replace(scenario=plan(close("1", period="19:00-24:00")))
    before, after = study.skim(["cost"]), late.skim(["cost"])
    assert before.ids == after.ids
    np.testing.assert_allclose(after["cost"], before["cost"], atol=0.04 * (method == "timetable"))
    gone = study.replace(scenario=plan(close("1")), period="20:00-21:00").skim(["cost"])
    np.testing.assert_array_equal(late.skim(["cost"], period="20:00-21:00")["cost"], gone["cost"])


def test_a_link_network_can_be_given_routes(tmp_path):
    write(tmp_path, links="from,to,time,two_way / a,b,2,1 / b,c,3,1 / a,c,1,1")
    added = {"action": "add", "route": "r", "stops": list("abc"), "headway": 0, "two_way": True}
    with pytest.warns(TransitnetWarning, match="travel by the routes alone"):
        assert cell(tmp_path, "c", "a", scenario=plan(added)) == 5


def test_skipping_a_stop_saves_its_dwell(tmp_path):
    times = ["07:00:00", "07:05:00,07:07:00", "07:12:00,07:13:00", "07:18:00"]
    network = town(tmp_path, [("1", "all", list(zip("ABCD", times, strict=True)))])
    [express] = vehicles(edited(network, change("1", skip=["B"])), TUESDAY)
    assert (express.stops, np.diff(express.departures).tolist()) == (tuple("ACD"), [660, 300])
    [late] = vehicles(edited(network, change("1", skip=["A"])), TUESDAY)
    assert late.start == 7 * 3600 + 7 * 60


def test_new_stops_keep_each_trip_s_extent(valley, tmp_path):
    assert asked("A", "D", "cost", "07:00-09:00", change("1", stops=list("ABCD"))) == approx(90)
    assert courses(valley, change("1", stops=list("ACD"))) == {
        "ACD": 14,
        "DCA": 14,
        "AC": 3,
        "CA": 3,
    }
    longer = {"ABCDE": 14, "EDCBA": 14, "ABC": 3, "CBA": 3}
    assert courses(valley, change("1", stops=list("ABCDE"))) == longer
    assert courses(valley, change("1", stops=list("EDCBA"))) == longer
    feed(tmp_path, trips("7", "ABCDE", hop=4) + trips("7", "ABC", range(435, 540, 30), hop=4))
    options = {"period": "07:00-08:00", "scenario": plan(change("7", stops=list("ACDE")))}
    assert [cell(tmp_path, "A", to, "first_wait", **options) for to in "EC"] == [15, 7.5]


@pytest.fixture
def street(tmp_path):
    """Stops A to F northbound and a to f southbound, across the street. X and x are off it."""
    rows = ["stop_id,stop_name,stop_lat,stop_lon"]
    for at, stop in [*enumerate("ABCDEF"), (2.5, "X"), (3, "Y")]:
        lat, lon = 50 + at / 100, 10 + 0.01 * (stop in "XY")
        rows += [f"{stop},{stop},{lat},{lon + 0.0003}", f"{stop.lower()},{stop},{lat},{lon}"]
    patterns = "ABCDE", "edcba", "ABC", "cba", "ABCY", "ycba"
    runs = [trips("1", stops, [420 + at]) for at, stops in enumerate(patterns)]
    return town(tmp_path, *runs, stops="\n".join(rows))


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (change("1", stops=list("ACDE")), "ACDE edca AC ca ACY yca"),
        (change("1", stops=list("ABCXDE")), "ABCXDE edxcba ABC cba ABCY ycba"),
        (change("1", stops=list("ABCDEF")), "ABCDEF fedcba ABC cba ABCY ycba"),
        (change("1", stops=list("ABXDE")), "ABXDE edxba ABX xba ABXY yxba"),
        (change("1", stops=list("BCDE")), "BCDE edcb BC cb BCY ycb"),
        (change("1", stops=list("AB")), "AB ba AB ba AB ba"),
        (change("1", stops=list("ACDE"), two_way=False), "ACDE edcba AC cba ACY ycba"),
        (change("1", stops=list("ABCY")), "ABCDE edcba ABC cba ABCY ycba"),
        (close("1", stretch=["C", "E"]), "ABC cba ABC cba ABCY ycba"),
        (close("1", stretch=["D", "B"]), "AB DE ed ba AB ba AB CY yc ba"),
        (close("1", stretch=["A", "B"], towards="A"), "ABCDE edcb ABC cb ABCY ycb"),
    ],
)
def test_a_change_is_made_on_the_way_back_at_the_stops_that_face_it(street, edit, expected):
    assert courses(street, edit) == Counter(expected.split())


def test_the_two_ends_at_a_terminus_need_not_face_each_other(tmp_path):
    """The way out ends at D. The way back starts at Z, round the corner from C."""
    places = {"Z": "50.021,10.002"} | {it: f"50.0{at},10" for at, it in enumerate("ABCDE")}
    stops = " / ".join(["stop_id,stop_lat,stop_lon", *map(",".join, places.items())])
    network = town(tmp_path, trips("1", "ABCD", [420]), trips("1", "ZCBA", [420]), stops=stops)
    assert courses(network, change("1", stops=list("ABCDE"))) == {"ABCDE": 1, "EZCBA": 1}
    assert courses(network, close("1", stretch=["B", "D"])) == {"AB": 1, "BA": 1}


def test_a_detour_adds_its_length_at_the_route_s_pace(street):
    trip = vehicles(edited(street, change("1", stops=list("ABCXDE"))), TUESDAY)[0]
    detour = 2 * math.hypot(KM / 2, KM * math.cos(math.radians(50.025))) - KM
    assert trip.departures[-1] - trip.start == approx(1200 + 300 * detour / KM, rel=1e-3)


def test_a_shape_loses_an_end_that_is_dropped_and_keeps_its_run_on_at_the_others(tmp_path):
    shape = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence / s,49.998,10,1 / s,50.033,10,2"
    swap = [("trips", "trip_id", "trip_id,shape_id"), ("trips", "t0", "t0,s")]
    network = town(tmp_path, trips("1", "ABCD", [420]), shapes=shape, swap=swap)

    def line(edit):
        shape = edited(network, edit).transit.patterns.shapes[-1]
        return shapely.get_coordinates(shapely.from_wkb(shape))[:, 1].round(6).tolist()

    assert line(close("1", stretch=["C", "D"])) == [49.998, 50, 50.01, 50.02]
    assert line(change("1", skip=["A"])) == [50.01, 50.02, 50.03, 50.033]
    assert line(change("1", skip=["B"])) == [49.998, 50.033]
    detour = ["A", [10.01, 50.005], "B", "C", "D"]
    assert line(change("1", stops=detour)) == [49.998, 50, 50.005, 50.01, 50.02, 50.03, 50.033]


def test_blocks_and_rules_stay_with_the_trips_that_stay(tmp_path):
    runs = trips("1", "AB", [420, 480]) + trips("2", "BC", [425, 485])
    rules = "from_trip_id,to_trip_id,transfer_type / t0,t2,4"
    options = {"method": "timetable", "period": "06:59-07:00", "date": TUESDAY}
    feed(tmp_path, runs, transfers=rules)
    for edit in (change(["1", "2"], frequency_factor=2), change("1", speed_factor=2, days="tue")):
        assert cell(tmp_path, "A", "C", "boardings", scenario=plan(edit), **options) == 1


def test_new_hops_may_follow_the_streets(tmp_path):
    """The only road from A to C goes east, north and west again. The way back is straight."""
    nodes = "id,lon,lat / a,10,50 / e,10.01,50 / f,10.01,50.02 / c,10,50.02"
    roads = write(
        tmp_path / "roads", nodes=nodes, links="from,to,time / a,e,1 / e,f,1 / f,c,1 / c,a,1"
    )
    network = town(tmp_path / "feed", trips("1", "EDC"))
    network = replace(network, others={"car": read_network([roads]).network})
    ends = [[10.002, 49.9999], [10.002, 50.0201]]
    added = {"action": "add", "route": "X", "stops": ends, "speed": 60, "headway": 10}
    patterns = edited(network, added | {"follow": "streets", "two_way": True}).transit.patterns
    across = KM * math.cos(math.radians(50.01))
    assert patterns.km[[-4, -2]] == approx([2 * KM + 1.6 * across, 2 * KM + 0.4 * across], rel=1e-3)
    assert patterns.ride[[-4, -2]] == approx(patterns.km[[-4, -2]])
    assert len(shapely.from_wkb(patterns.shapes[-2]).coords) == 4
    longer = change("1", stops=["E", "D", "C", [10.002, 49.9999]], follow="streets")
    trip = vehicles(edited(network, longer), TUESDAY)[0]
    assert np.diff(trip.departures) == approx([300, 300, 300 * (2 + 0.2 * across / KM)], rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('departures = ["08:00", "07:30"]', "in order: 07:30 follows 08:00"),
        ('departures = ["08:00"]\nperiod = "09:00-10:00"', "within its period: 08:00 is not"),
        ("departures = [7]", "like \\[.07:05"),
        ('headway = 5\nperiod = "22:00-02:00"', "23:00-25:00"),
        ('headway = 5\ndays = "mondays to fridays"', '"weekdays", "weekend"'),
        ('period = "07:00-09:00"', "Give a headway"),
        ('fare = 2\ndays = "weekend"', "it is for the whole route"),
        ('headway = 5\nstretch = ["A", "B"]', "give a speed_factor alone"),
        ('speed_factor = 2\nstretch = ["A", "E"]', "calls at both 'A' and 'E'. Give stops at"),
        ('skip = ["E"]', "does not call at 'E'"),
        ('shift = 2\ntowards = "Z"', "there is no stop 'Z'"),
        ('stops = ["A", "E"]\nfollow = "streets"', "no streets for cars. Import"),
        ("frequency_factor = 100000", "departures a day"),
    ],
)
def test_an_edit_that_cannot_be_run_is_refused_with_its_row(valley, keys, message):
    with pytest.raises(InputError, match=f"^plan.toml, row 2: .*{message}"):
        text = f'\n[[edit]]\naction = "change"\nroute = "1"\n{keys}'
        apply_scenario(valley, parse_scenario(text, "plan", file="plan.toml"), {})


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (close("1", period="21:00-23:00"), "its trips start from 06:00 to 19:35"),
        (change("2", headway=60), "It runs so already"),
        (change("1", stops=list("ABC")), "To shorten it, close a stretch"),
        (change("1", frequency_factor=1, speed_factor=1, shift=0), "It runs so already"),
    ],
)
def test_an_edit_that_changes_nothing_is_a_warning(valley, edit, message):
    with pytest.warns(TransitnetWarning, match=f"edit 1: .* it changes nothing.*{message}"):
        assert edited(valley, edit).transit is valley.transit


@pytest.mark.parametrize(
    ("edit", "why"),
    [
        (close("2"), "Its routes are closed"),
        (change("2", stops=["C", "D"]), "no longer call there"),
        (close("2", period="06:00-12:00"), "the first departure is 12:45"),
    ],
)
def test_explain_tells_a_plan_s_cut_from_a_date_with_no_service(edit, why):
    study = transitnet.read_network(VALLEY).study(date=TUESDAY, scenario=plan(edit))
    assert why in str(study.explain("E", "A"))


def test_a_capacity_is_the_route_s_parameter(valley):
    scenario = read_scenario(plan(change(["1", "2"], vehicle_capacity=80)))
    settings = apply_scenario(valley, scenario, {})[1]
    assert settings == {"routes.1.vehicle_capacity": 80, "routes.2.vehicle_capacity": 80}


def test_each_edit_describes_itself(tmp_path):
    scenario = plan(
        close("1", period="19:00-24:00", days="weekdays", towards="C"),
        change("1", headway=7.5, skip=["B"]),
        {"action": "change", "mode": "bus", "frequency_factor": 2},
        {"action": "add", "route": "X", "stops": list("AE"), "speed": 20, "departures": ["7:05"]},
        {"action": "change", "link": ["A", "E"], "time": 3},
        {"action": "close", "stop": "A"},
    )
    network = read_network([feed(tmp_path)]).network
    assert apply_and_describe(network, read_scenario(scenario), {})[2][-1] == [
        "Close route 1 towards Halt C on weekdays from 19:00 to 24:00.",
        "Change route 1: no stop at Halt B, every 7.5 minutes.",
        "Change every bus route: 2 times as often.",
        "Add route X: from Halt A to Halt E, leaving at 07:05, at 20 km/h.",
        "Change the link from Halt A to Halt E: 3 minutes.",
        "Close stop Halt A.",
    ]
