import datetime
import random
import zipfile

import numpy as np
import pytest

from tests.inputs import CASES, real
from tests.readers.saved import digest, night_town, noted, refusal
from transitnet.readers import limits
from transitnet.readers.sources import read_network
from transitnet.readers.tabular import text

TOWN = CASES / "night_town"
NEW_TRIP = {"trips": "w,fri,new"}


def calls_by_trip(network):
    """Each trip's stops, and its timed calls, rebuilt from what trips share."""
    patterns, table = network.transit.patterns, network.transit.timetable
    found = {}
    for trip, timing, start in zip(
        table.trip_ids, table.trip_timing, table.trip_start, strict=True
    ):
        pattern = table.timing_pattern[timing]
        stops = network.nodes.ids[patterns.stop[slice(*patterns.starts[pattern : pattern + 2])]]
        calls = [(stop, None, None) for stop in stops]
        for at in range(*table.timing_starts[timing : timing + 2]):
            position = table.timed_position[at]
            times = start + table.timed_arrival[at], start + table.timed_departure[at]
            calls[position] = (stops[position], *times)
        found[trip] = calls
    return found


def test_the_night_town():
    network = read_network([TOWN]).network
    transit = network.transit
    assert calls_by_trip(network)["w2"] == [
        ("west", 88800, 88800),
        ("mid", None, None),
        ("hub1", 89520, 89520),
    ]
    assert transit.routes.modes.tolist() == ["bus", "bus", "bus"]
    assert transit.patterns.pickup.tolist() == [True] * 4 + [False] + [True] * 3
    assert network.nodes.ids[network.nodes.station[3:6]].tolist() == ["hub"] * 3
    assert transit.timetable.repeat_headway.tolist() == [600]
    assert transit.timetable.calendar.exception_day[0] == datetime.date(2026, 3, 6).toordinal()


@pytest.mark.parametrize("seed", range(5))
def test_random_shuffled_trips_come_back_whole(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(text, "BLOCK_BYTES", 500)
    chance, expected, rows = random.Random(seed), {}, []
    for trip in range(40):
        stops = chance.choice([["west", "mid"], ["west", "mid", "gate"], ["mid", "east", "mid"]])
        now, calls = chance.randrange(100_000), []
        for at, stop in enumerate(stops):
            arrival = now + chance.choice([0, 60]) * (at > 0)
            now = arrival + chance.choice([0, 30]) * (at > 0)
            timed = at in (0, len(stops) - 1) or chance.random() < 0.5
            calls.append((stop, arrival, now) if timed else (stop, None, None))
            clocks = [f"{t // 3600}:{t // 60 % 60:02}:{t % 60:02}" * timed for t in (arrival, now)]
            rows.append(f"t{trip},{','.join(clocks)},{stop},{at * 9}")
        expected[f"t{trip}"] = calls
    chance.shuffle(rows)
    night_town(
        tmp_path,
        trips="\n".join(["route_id,service_id,trip_id", *(f"w,fri,{each}" for each in expected)]),
        stop_times="\n".join(["trip_id,arrival_time,departure_time,stop_id,stop_sequence", *rows]),
    )
    network = read_network([tmp_path]).network
    assert calls_by_trip(network) == expected
    assert len(network.transit.patterns) == 3
    shapes = {
        tuple((stop, a and a - calls[0][2], d and d - calls[0][2]) for stop, a, d in calls)
        for calls in expected.values()
    }
    assert len(network.transit.timetable.timing_pattern) == len(shapes)


def test_a_feed_zipped_on_a_mac_inside_a_folder_reads_the_same(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.ZIP", "w") as archive:
        for path in TOWN.iterdir():
            content = path.read_text().replace(",", ";").replace("24:10:00", "24:10")
            archive.writestr(f"My feed/gtfs/{path.name.title()}", content.encode("utf-16"))
            archive.writestr(f"__MACOSX/My feed/gtfs/._{path.name}", b"\0\5\26\7")
        archive.writestr("My feed/gtfs/fare_rules.txt", "")
    assert digest(tmp_path / "feed.ZIP") == digest(TOWN)


@pytest.mark.parametrize(
    ("rows", "words", "action"),
    [
        ("new,7:00,7:00,west,1,", "fewer than two calls", "dropped"),
        ("new,7:00,7:00,west,1, / new,,,mid,2,", "fewer than two timed calls", "dropped"),
        ("new,7:00,7:00,west,1, / new,6:50,6:50,mid,2,", "run backward", "dropped"),
        ("ghost,7:00,7:00,west,1,", "not in trips.txt", "dropped"),
        ("w1,24:10:00,24:10:00,west,1,", "repeat an earlier", "dropped"),
    ],
)
def test_rows_that_cannot_be_used_are_counted_and_change_nothing(tmp_path, rows, words, action):
    imported = read_network([night_town(tmp_path, NEW_TRIP | {"stop_times": rows})])
    assert noted(imported, words) == (action, 1)
    assert calls_by_trip(imported.network) == calls_by_trip(read_network([TOWN]).network)


def test_times_that_start_again_at_midnight_carry_on(tmp_path):
    rows = "new,23:55,23:55,west,1, / new,,,mid,2, / new,0:05,,gate,3,"
    imported = read_network([night_town(tmp_path, NEW_TRIP | {"stop_times": rows})])
    assert calls_by_trip(imported.network)["new"][-1] == ("gate", 86700, 86700)
    assert noted(imported, "start again") == noted(imported, "one time") == ("repaired", 1)


def test_flex_rows_are_counted_and_left_out(tmp_path):
    night_town(
        tmp_path,
        NEW_TRIP | {"stop_times": "new,,,,1,2,area / new,,,,2,1,area"},
        {"stop_times": ("pickup_type", "pickup_type,location_id")},
    )
    assert noted(read_network([tmp_path]), "Flex") == ("dropped", 2)
    assert digest(tmp_path) == digest(TOWN)


def test_a_call_at_a_boarding_area_is_at_its_platform(tmp_path):
    parts = {"stops": "door,,0,10.04,2,hub / front,,,,4,hub1"}
    night_town(tmp_path, parts, {"stop_times": ("hub1", "front")})
    assert noted(read_network([tmp_path]), "entrances") == ("dropped", 2)
    assert digest(tmp_path) == digest(TOWN)


def test_a_station_that_is_named_but_not_listed_is_added(tmp_path):
    night_town(tmp_path, swap={"stops": ("hub,Exchange,0,10.04,1,\n", "")})
    nodes = read_network([tmp_path]).network.nodes
    assert (nodes.ids[-1], nodes.x[-1]) == ("hub", pytest.approx(10.04))
    assert nodes.ids[nodes.parent == len(nodes) - 1].tolist() == ["hub1", "hub2", "hub3"]


@pytest.mark.parametrize(
    ("number", "mode"),
    [(0, "tram"), (1, "subway"), (109, "rail"), (401, "subway"), (1000, "ferry"), (99, "other")],
)
def test_route_types_become_modes(tmp_path, number, mode):
    night_town(tmp_path, swap={"routes": ("700", str(number))})
    assert read_network([tmp_path]).network.transit.routes.modes[1] == mode


def test_transfer_rules_are_applied_or_counted(tmp_path):
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,from_trip_id"
    rows = "hub1,hub2,2,90,w, / hub1,hub2,2,30,w, / mid,gate,1,60,, / hub1,hub2,3,,,w1"
    rows += " / ,,4,,,w1 / hub1,nowhere,3,,,"
    imported = read_network([night_town(tmp_path, transfers=f"{header} / {rows}")])
    rules = imported.network.transit.transfers
    np.testing.assert_array_equal(rules.time, [1.5, np.nan])
    assert (rules.from_route.tolist(), rules.advisory.tolist()) == ([0, -1], [False, True])
    on_trips = imported.network.transit.timetable.trip_rules
    assert (rules.timed.tolist(), on_trips.kind.tolist()) == ([False, True], [3])
    assert (on_trips.from_trip.tolist(), on_trips.to_trip.tolist()) == ([0], [-1])
    for words in ("stricter", "single trips", "staying aboard", "not in stops.txt"):
        assert noted(imported, words) == ("not applied", 1)


def test_a_fare_whose_routes_are_all_unknown_does_not_become_a_flat_fare(tmp_path):
    night_town(
        tmp_path,
        fare_attributes="fare_id,price,transfers,transfer_duration / a,2.5,,3600 / b,0.1,0,",
        fare_rules="fare_id,route_id,origin_id / a,e,z1 / b,gone,",
    )
    fares = read_network([tmp_path]).network.transit.fares
    assert (fares.ids.tolist(), fares.transfers[0], fares.duration[0]) == (["a"], -1, 60)
    assert (fares.rule_route.tolist(), fares.rule_origins.tolist()) == ([1], ["z1"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"trips": None}, "the feed has no trips.txt"),
        ({"stops": "stop_id,stop_lat,stop_lon"}, "row 2: stop_id 'west' is not in stops.txt"),
        ({"calendar_dates": None}, "no calendar.txt or calendar_dates.txt"),
        ({"swap": {"stop_times": (",mid,", ",mdi,")}}, "stop_times.txt, row 3: stop_id 'mdi' is"),
        ({"swap": {"stop_times": ("stop_id", "stop")}}, "row 1: there is no column 'stop_id'"),
        ({"swap": {"stop_times": ("24:10:00,w", "24:61,w")}}, "row 2: departure_time cannot be"),
        ({"swap": {"trips": ("n,sat", "q,sat")}}, "trips.txt, row 5: route_id 'q' is not in"),
        ({"swap": {"stops": ("0,10.01", ",")}}, "row 3: stop_id 'mid' has trips but no coord"),
        ({"swap": {"calendar_dates": ("20260306", "6/3/2026")}}, "a date like 20190507"),
        ({"add": {"calendar_dates": "fri,20260306,2"}}, "both added to and removed"),
        ({"swap": {"frequencies": ("600", "0")}}, "row 2: headway_secs cannot be '0'"),
        ({"swap": {"frequencies": ("00:00:00,", "02:00:00,")}}, "is before start_time"),
    ],
)
def test_a_strict_import_refuses_a_bad_feed_with_the_file_and_the_row(tmp_path, changes, message):
    assert message in refusal(night_town(tmp_path, **changes), strict=True)


def test_frequencies_past_the_limit_are_refused_unexpanded(tmp_path):
    rows = " / ".join(f"e1,0:00:{second:02},999:00:00,1" for second in range(10))
    assert "past the limit of 20,000,000" in refusal(night_town(tmp_path, {"frequencies": rows}))


def test_a_zip_past_the_limits_is_refused_unopened(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("stop_times.txt", "\n" * 2_000_000)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000_000)
    assert "the file unpacks to" in refusal(tmp_path / "feed.zip")
    monkeypatch.setattr(limits, "SMALL_FILE_BYTES", 1000)
    assert "times its packed size" in refusal(tmp_path / "feed.zip")


@pytest.mark.parametrize(
    ("name", "message"), [("odd_flex", "On-demand service"), ("odd_invalid", "no stop_times.txt")]
)
def test_real_feeds_that_cannot_be_skimmed_say_why(name, message):
    assert message in refusal(real(f"gtfs/{name}.zip"))


def test_the_specifications_sample_reads_the_same_with_a_byte_order_mark():
    assert digest(real("gtfs/odd_bom.zip")) == digest(real("gtfs/spec_sample.zip"))
