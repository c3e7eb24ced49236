"""``--method timetable`` as a planner meets it, on cases whose answers are known."""

import shutil

import numpy as np
import pytest

import transitnet
from tests.acceptance.answers import NONE, known
from tests.inputs import CASES
from transitnet.errors import InputError, LimitError, UsageError
from transitnet.routers.plan import Work

TOWN = CASES / "timed_town"
HOUR = {"method": "timetable", "date": "2026-03-03", "period": "07:00-08:00"}
FLAGS = [f"--{name}={value}" for name, value in HOUR.items()]
pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")


@pytest.fixture(scope="module")
def town():
    return transitnet.read_network(TOWN).study(**HOUR)


def row(study, name, origin="farm", to=("lane", "hub", "port", "isle")):
    skim = study.skim([name])
    ids = skim.ids.tolist() if isinstance(skim.ids, np.ndarray) else list(skim.ids)
    return [float(skim[name][ids.index(origin), ids.index(each)]) for each in to]


@pytest.mark.parametrize(
    ("name", "answers", "without_slack"),
    [
        ("time_p5", [9, 15, 48, NONE], 77),
        ("time_p50", [36, 42, 85, NONE], NONE),
        ("time_p95", [57.8333, 69, 112, NONE], NONE),
        ("cost", [67, 73, 124, NONE], 108),
        ("served", [1, 1, 1, 0], 11 / 60),
    ],
)
def test_the_known_answers(town, name, answers, without_slack):
    assert row(town, name) == known(answers)
    assert row(town.replace(params={"board_slack": 0}), name)[-1] == known(without_slack)


def test_a_period_of_one_minute_is_one_departure_and_a_deadline_is_mirrored(town):
    assert row(town.replace(period="07:09-07:10"), "time_p50")[:3] == [7, 13, 46]
    assert row(town.replace(period="07:10-07:11"), "time_p50", to=["hub"]) == [72]
    by_eight = town.replace(period="08:00-08:01", arrive_by=True)
    assert row(by_eight, "time_p50", to=["port"]) == [50]
    assert row(by_eight, "first_wait", to=["port"]) == [5]


@pytest.mark.parametrize("arrive_by", [False, True])
def test_a_rectangular_skim_is_a_part_of_the_square_one(town, arrive_by, tmp_path):
    study, names = town.replace(arrive_by=arrive_by), ["cost", "served", "time_p5"]
    for side, stops in (("a", ["hub", "farm"]), ("b", ["port", "lane", "hub"])):
        (tmp_path / f"{side}.csv").write_text("id,node\n" + "".join(f"{s},{s}\n" for s in stops))
    part = study.skim(names, origins=tmp_path / "a.csv", destinations=tmp_path / "b.csv")
    for name in names:
        whole = [row(study, name, each, ["port", "lane", "hub"]) for each in ("hub", "farm")]
        np.testing.assert_array_equal(part[name], whole)


def test_a_place_serves_itself_at_every_minute(town):
    assert row(town, "served", to=["farm"]) == [1]


def test_explain_shows_the_median_minute_or_the_one_asked_for(cli):
    median = cli("explain", TOWN, "farm", "port", *FLAGS, "--quickest", "--json").json
    assert median["cost"] == median["cells"]["time_p50"] == median["spread"]["time_p50"] == 85
    asked = cli("explain", TOWN, "farm", "port", *FLAGS, "--at=07:05", "--json").json
    rides = [(it["trip"], it["departs"], it["arrives"]) for it in asked["legs"] if it["trip"]]
    # The slow train costs the same, so the earlier arrival settles it.
    assert rides == [("b1", "07:10:00", "07:22:00"), ("x1", "07:35:00", "07:55:00")]
    assert (asked["at"], asked["cost"], asked["cells"]["cost"]) == ("07:05", 73, 124)
    printed = cli("explain", TOWN, "farm", "port", *FLAGS, "--at=07:05").out
    assert "leaving at 07:05" in printed
    assert "07:35:00    20.00    20.00  ride rail X to Port" in printed


def test_explain_says_when_one_minutes_cells_are_means_over_draws(cli):
    flags = "--method=timetable", "--period=07:00-07:01"
    assert "Over the draws: cost" in cli("explain", CASES / "four_lines", "A", "B", *flags).out
    assert "Over the" not in cli("explain", TOWN, "farm", "hub", *flags).out


def test_a_time_needs_the_timetable_and_must_be_in_a_period_that_was_given(town):
    assert town.explain("farm", "hub", at="06:30", period=None).legs[0].time == 40
    with pytest.raises(UsageError, match="not one of the minutes of the period 07:00-08:00"):
        town.explain("farm", "hub", at="08:00")
    with pytest.raises(UsageError, match='Add `method="timetable"`'):
        town.explain("farm", "hub", at="07:00", method="path")
    with pytest.raises(UsageError, match='Add `method="timetable"`'):
        town.replace(method="path", arrive_by=True)


@pytest.mark.parametrize(
    ("pair", "options", "reason"),
    [
        ("farm isle", {}, "ferry F from Port (port) at 07:55, which leaves 0 seconds after"),
        ("farm port", {"params": {"max_transfers": 0}}, "It needs 1 transfer; max_transfers is 0"),
        ("farm port", {"at": "08:10", "period": "07:00-09:00"}, "bus 1 from Farm (farm) at 08:10"),
        ("farm port", {"at": "07:30", "params": {"max_time": 10}}, "rides must end by 08:10"),
        ("farm port", {"at": "07:30", "arrive_by": True}, "reaches Port (port) at 07:55"),
        ("port farm", {}, "Nothing arrives at Farm (farm)"),
    ],
)
def test_an_empty_cell_has_its_reason(town, pair, options, reason):
    found = town.explain(*pair.split(), **options)
    assert found.cost is None
    assert reason in found.reason


def test_routes_that_never_connect_are_named(tmp_path):
    feed = shutil.copytree(TOWN, tmp_path / "feed")
    times = (feed / "stop_times.txt").read_text()
    (feed / "stop_times.txt").write_text(
        times.replace("f1,07:55:00,07:55:00", "f1,07:50:00,07:50:00")
    )
    reason = transitnet.read_network(feed).study(**HOUR).explain("farm", "isle").reason
    assert reason.startswith("Routes join the two, but their times never allow it: bus 1 to Hub")


def test_trips_are_spread_over_the_minutes_and_counted_by_vehicle(town):
    trips = np.zeros((6, 6))
    ids = list(town.skim(["cost"]).ids)
    trips[ids.index("farm"), [ids.index("port"), ids.index("isle")]] = 60, 7
    loads = town.assign(trips)
    peaks = dict(zip(loads.trips["trip"], loads.trips["peak_load"], strict=True))
    assert peaks == pytest.approx({"b1": 10, "b2": 50, "x1": 10, "s1": 0, "s2": 50, "f1": 0})
    assert loads.summary["trips"]["unassigned"] == 7


@pytest.mark.parametrize("arrive_by", [False, True])
def test_the_window_sums_up_the_one_minute_skims(town, arrive_by):
    options = {"arrive_by": arrive_by, "zones": None, "params": {"max_time": 100}}
    study = town.replace(period="07:54-07:58", **options)
    window, ids = study._router.window(Work(1)), list(study.skim(["cost"]).ids)
    places = study._router.ends.origins
    times = np.stack(
        [
            study.replace(period=f"07:{at}-07:{at + 1}", zones=places).skim(["time_p1"])["time_p1"]
            for at in range(54, 58)
        ]
    )
    times[:, np.eye(len(ids), dtype=bool)] = np.nan
    steady = ~np.isnan(times).any(axis=0)
    assert 0 < steady.sum() < (~np.isnan(times)).any(axis=0).sum()
    np.testing.assert_array_equal(window.reached, (~np.isnan(times)).sum(axis=2).T)
    np.testing.assert_allclose(window.overall, times[:, steady].mean(axis=1), rtol=1e-6)
    swings = np.nan_to_num(window.swing) @ window.steady
    assert swings == pytest.approx(np.ptp(times[:, steady], axis=0).sum())


def test_check_advises_the_timetable_where_headways_are_long(town, cli):
    def kinds(source, *flags):
        return [each["kind"] for each in cli("check", source, *flags, "--json").json["findings"]]

    assert "long_headways" in kinds(TOWN)
    assert "long_headways" not in kinds(CASES / "four_lines")
    assert "long_headways" not in str(town.check().summary["findings"])


def test_a_route_with_no_headway_and_too_many_draws_are_refused():
    with pytest.raises(InputError, match='has no headway, so `method="timetable"` cannot tell'):
        transitnet.read_network(CASES / "mandl").study(method="timetable").skim()
    lines = transitnet.read_network(CASES / "four_lines")
    with pytest.raises(LimitError, match="lower max_time or draws"):
        lines.study(method="timetable", params={"draws": 10**6}).skim()
