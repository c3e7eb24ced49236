"""Feeds as publishers really write them."""

import contextlib
import io
import math
import random
import zipfile

import numpy as np
import pytest
import shapely

from tests.prepare.towns import cell, clock, feed, trips
from tests.readers.gtfs.test_feed import calls_by_trip
from tests.readers.saved import digest, noted, refusal
from tests.readers.test_fuzz import SCALE, mutated
from transitnet.api.opening import import_network
from transitnet.errors import TransitnetError
from transitnet.prepare.trips.service import service_in_period
from transitnet.readers.sources import read_network

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
HEADWAYS = "trip_id,start_time,end_time,headway_secs"


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("19:00 00:00 19:10", "19:00 - 19:10"),
        ("23:30 00:00 23:40", "23:30 - 23:40"),
        ("00:00 19:05 19:10", "19:05 19:10"),
        ("19:00 19:05 00:00", "19:00 19:05"),
        ("19:00 00:00,19:05 19:10", "19:00 19:05 19:10"),
        ("23:55 00:00 00:05", "23:55 24:00 24:05"),
        ("23:50 23:55 00:00", "23:50 23:55 24:00"),
        ("00:00 00:00 00:05", "00:00 00:00 00:05"),
        ("00:00 12:00", "00:00 12:00"),
        ("19:00 00:30 19:10", "19:00 - 19:10"),
        ("07:00 19:05 07:10 07:15", "07:00 - 07:10 07:15"),
        ("19:00 19:05 00:30", "19:00 19:05"),
        ("07:01,07:00 07:05 07:10,07:09", "07:00 07:05 07:10"),
        ("- 07:05 07:10 -", "07:05 07:10"),
        ("07:00 soon 07:10", "07:00 - 07:10"),
        ("07:15 07:10 07:05 07:00", ""),
        ("00:00 00:00 00:00", ""),
    ],
)
def test_a_trip_keeps_the_times_that_can_be_right(tmp_path, given, meant):
    calls = [(stop, time.strip("-")) for stop, time in zip("ABCD", given.split(), strict=False)]
    imported = read_network([feed(tmp_path, [("1", "all", calls), *trips("1", "AB")])])
    found = calls_by_trip(imported.network).get("t0", [])
    assert " ".join("-" if at is None else clock(at / 60)[:5] for _, at, _ in found) == meant
    assert bool(imported.notes) == (given != meant)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"calendar_dates": "service_id,date,exception_type / all,20260329,1 / all,20260329,2"},
            "both",
        ),
        ({"calendar_dates": "service_id,date,exception_type / all,20260231,2"}, "date cannot be"),
        ({"frequencies": f"{HEADWAYS} / t0,7:00,7:30,1800 / t0,21:00,22:00,0"}, "headway_secs"),
        ({"transfers": "from_stop_id,to_stop_id,transfer_type / A,B,9"}, "transfer_type"),
        ({"fare_attributes": "fare_id,price,transfers / a,free, / b,2,"}, "price cannot be"),
        ({"swap": [("stops", "B,Halt B,50.01,10,B,,\n", "")]}, "'B' is not in stops.txt"),
        ({"swap": [("stops", "Halt B", "Mill, north")]}, "extra field"),
        ({"swap": [("stops", "Halt B", '"Mill')]}, "quote opens"),
        ({"swap": [("stops", "50.01", "5001")]}, "stop_lat cannot be"),
        ({"swap": [("stops", "D,Halt D", "C,Halt D")]}, "is also at row 4"),
        ({"swap": [("routes", "1,3", "1,bus")]}, "route_type cannot be"),
        ({"swap": [("stop_times", "07:05:00,B,1", "07:05:00,B,x")]}, "stop_sequence cannot be"),
        ({"swap": [("trips", "t3", "t3\n9,all,t9")]}, "'9' is not in routes.txt"),
        ({"swap": [("calendar", "sun,0", "sun,maybe")]}, "monday cannot be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_bad_row_is_counted_and_refuses_only_a_strict_import(tmp_path, changes, words):
    assert noted(read_network([feed(tmp_path, **changes)]), words)[1]
    assert words in (message := refusal(tmp_path, strict=True)) and "problems" not in message
    options = {"date": "2026-03-10", "period": "07:00-09:00"}
    assert cell(tmp_path, "A", "C", "in_vehicle", **options) == 10


def test_a_file_that_is_mostly_bad_is_refused(tmp_path):
    runs = trips("1", "ABC") + trips("2", "XYZ")
    assert "stop_id 'X' is not in stops.txt" in refusal(feed(tmp_path, runs))


def test_a_trip_whose_only_headway_is_bad_does_not_run_at_its_template_time(tmp_path):
    feed(tmp_path, trips("1", "ABC", [420, 480]), frequencies=f"{HEADWAYS} / t0,7:00,9:00,0")
    assert cell(tmp_path, "A", "C", "first_wait") == 60


@pytest.mark.parametrize("place", ["0,0", "0,10", "-1,-1", "999,999", ","])
def test_a_stop_at_a_stand_in_place_has_none(tmp_path, place):
    runs = [("1", "all", [("A", "7:00"), ("B", ""), ("C", ""), ("D", ""), ("E", "7:20")])]
    feed(tmp_path, runs, swap=[("stops", "50.03,10", place)])
    assert math.isnan(read_network([tmp_path]).network.nodes.x[3])
    assert cell(tmp_path, "A", "C", "in_vehicle") == pytest.approx(10)


@pytest.mark.parametrize("parent", ["0", "NULL", "everywhere", "E"])
def test_stops_far_apart_are_not_one_station(tmp_path, parent):
    swap = [("stops", f",{stop},,", f",{stop},,{parent}") for stop in "ABCD"]
    nodes = read_network([feed(tmp_path, swap=swap)]).network.nodes
    assert nodes.parent.tolist() == [-1] * 5


def test_fares_go_by_the_zones_of_stops_and_by_the_ends_of_the_journey(tmp_path):
    tables = {
        "fare_attributes": "fare_id,price,transfers / short,2, / through,5, / inner,1,",
        "fare_rules": "fare_id,origin_id,destination_id,contains_id"
        " / short,A,C, / short,C,E, / through,A,E, / inner,,,A",
        "swap": [("stops", "50.01,10,B,,", "50.01,10,,,S\nS,Station,50.01,10,9,1,")],
    }
    feed(tmp_path, trips("1", "ABC") + trips("2", "CDE"), **tables)
    assert (cell(tmp_path, "A", "E", "fare"), cell(tmp_path, "A", "S", "fare")) == (5, 1)


def test_a_zip_file_in_a_zip_file_is_read(tmp_path):
    with zipfile.ZipFile(inner := io.BytesIO(), "w") as archive:
        for path in feed(tmp_path / "feed").iterdir():
            archive.write(path, path.name)
    with zipfile.ZipFile(outer := tmp_path / "download.zip", "w") as archive:
        archive.writestr("export/bus.zip", inner.getvalue())
        archive.writestr("readme.txt", "Enjoy")
    assert digest(outer) == digest(tmp_path / "feed")
    with zipfile.ZipFile(outer, "a") as archive:
        archive.writestr("export/rail.zip", inner.getvalue())
    assert "several networks: export/bus.zip, export/rail.zip" in refusal(outer)


def test_a_pattern_takes_the_shape_of_most_of_its_trips_and_no_shape_refuses_a_feed(tmp_path):
    rows = (
        "route_id,service_id,trip_id,shape_id / 1,all,t0,odd / 1,all,t1,s / 1,all,t2,s / 1,all,t3,"
    )
    points = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence"
    points += " / s,50.02,10,9 / s,50,10,1 / s,north,10,2 / s,50.01,10.01,3 / odd,0,1,1 / odd,0,2,2"
    feed(tmp_path, trips=rows, shapes=points)
    (shape,) = read_network([tmp_path], strict=True).network.transit.patterns.shapes
    expected = [[10, 50], [10.01, 50.01], [10, 50.02]]
    np.testing.assert_array_equal(shapely.get_coordinates(shapely.from_wkb(shape)), expected)
    feed(tmp_path, trips=rows, shapes="nothing here")
    assert noted(read_network([tmp_path], strict=True), "shapes") == ("not applied", 1)


def test_check_on_the_project_repeats_what_could_change_a_result(tmp_path):
    swap = [("stops", "B,Halt B,50.01,10,B,,\n", "door,,50,10,,2,\n")]
    project = import_network(tmp_path / "town.gpkg", feed(tmp_path / "feed", swap=swap))
    (finding,) = (each for each in project.study().check() if each.kind.startswith("import"))
    assert (finding.severity, finding.count) == ("warning", 4)
    assert "stop_id 'B' is not in stops.txt" in finding.message


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_damaged_feed_gives_sound_service_or_a_clear_error(tmp_path):
    rows = [f"{route},all,t{at},{at % 2},b,s" for at, route in enumerate("1122")]
    feed(
        tmp_path,
        trips("1", "ABC", [420, 1435]) + trips("2", "CDE", [0, 432]),
        trips=" / ".join(["route_id,service_id,trip_id,direction_id,block_id,shape_id", *rows]),
        frequencies=f"{HEADWAYS},exact_times / t2,6:00,7:00,600,0 / t2,7:00,9:00,900,1",
        calendar_dates="service_id,date,exception_type / all,20260302,2",
        transfers="from_stop_id,to_stop_id,transfer_type,from_trip_id,to_trip_id"
        " / C,D,1,, / ,,4,t0,t3",
        shapes="shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence / s,50,10,1 / s,50.1,10,2",
        fare_attributes="fare_id,price,transfers / a,2,1",
        fare_rules="fare_id,route_id,origin_id / a,1,A",
        swap=[("stops", ",E,,", ",E,,S")],
    )
    chance, files, read = random.Random(4), sorted(tmp_path.iterdir()), 0
    for _ in range(runs := 150 * SCALE):
        path = chance.choice([*files, tmp_path / "stop_times.txt", tmp_path / "stops.txt"])
        original = path.read_bytes()
        path.write_bytes(mutated(original, chance))
        with contextlib.suppress(TransitnetError):
            service = service_in_period(read_network([tmp_path]).network)
            assert (service.ride >= 0).all() and (service.dwell >= 0).all()
            read += 1
        path.write_bytes(original)
    assert runs / 3 < read < runs
