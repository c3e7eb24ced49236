"""The rules of transfers.txt on the timetable, as the GTFS reference words them."""

import math

import pytest

import transitnet
from tests.prepare.towns import KM, feed, trips

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
HEADER = (
    "from_stop_id,to_stop_id,from_route_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time"
)
INWARD = trips("1", "AB", [480], 10)


def journey(folder, runs, rule, ends="AD", arrive_by=False, **tables):
    """Its cells, for one who is at the first stop at 07:55, or must arrive by 08:25."""
    project = transitnet.read_network(feed(folder, runs, transfers=f"{HEADER} / {rule}", **tables))
    period = "08:25-08:26" if arrive_by else "07:55-07:56"
    return (
        project.study(method="timetable", period=period, arrive_by=arrive_by).explain(*ends).cells
    )


@pytest.mark.parametrize("names", [",,", "1,,", ",t0,t1"])
def test_a_minimum_time_is_all_the_time_needed(tmp_path, names):
    runs = INWARD + trips("2", "CD", [493, 523], 10)
    assert journey(tmp_path, runs, f"B,C,{names},2,180")["time"] == 28
    later = journey(tmp_path, runs, f"B,C,{names},2,181")["time"]
    assert later == pytest.approx(math.nan if "t1" in names else 58, nan_ok=True)


def test_a_minimum_time_of_0_is_one_too(tmp_path):
    assert journey(tmp_path, INWARD + trips("2", "BD", [490, 520], 10), "B,B,,,,2,0")["time"] == 25


@pytest.mark.parametrize("names", [",,", "1,,", ",t0,t1"])
def test_at_a_timed_transfer_the_second_vehicle_waits_however_long_the_walk(tmp_path, names):
    cells = journey(tmp_path, INWARD + trips("2", "CD", [492, 522], 10), f"B,C,{names},1,")
    assert (cells["time"], cells["walk"], cells["transfer_wait"]) == (27, 2, 0)
    cells = journey(tmp_path, INWARD + trips("2", "CD", [522], 10), f"B,C,{names},1,")
    assert cells["walk"] == pytest.approx(KM * 1.3 / 4.5 * 60, abs=1 / 60)


@pytest.mark.parametrize("rule", ["B,B,,t1,t2,4,", "B,B,,t1,t3,4,", "B,B,,t1,t3,1,", "block"])
def test_what_names_a_doubled_departure_holds_for_the_one_that_is_kept(tmp_path, rule):
    runs, swap = INWARD * 2 + trips("2", "BD", [490, 490, 520], 10), []
    if rule == "block":
        rule = "A,A,,,,0,"
        swap = [
            ("trips", it, f"{it},{'block_id' if it == 'trip_id' else 'b'}")
            for it in ("trip_id", "t1", "t3")
        ]
    cells = journey(tmp_path, runs, rule, swap=swap)
    assert (cells["time"], cells["boardings"]) == (25, 1 + rule.endswith("1,"))


@pytest.mark.parametrize(
    ("ends", "time", "km"), [("AD", 30, 3), ("BD", 30, 2), ("AC", 20, 2), ("BC", 20, 1)]
)
def test_a_seated_run_from_one_stop_to_another_is_a_ride_like_any_other(tmp_path, ends, time, km):
    runs, rule = INWARD + trips("2", "CD", [495], 10), "B,C,,t0,t1,4,"
    cells = journey(tmp_path, runs, rule, ends)
    assert (cells["time"], cells["boardings"]) == (time, 1)
    assert cells["distance"] == pytest.approx(km * KM, rel=1e-4)
    if ends == "BC":
        assert journey(tmp_path, runs, rule, ends, arrive_by=True)["in_vehicle"] == 5
