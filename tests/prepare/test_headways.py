"""Service without a timetable, and scenarios, under ``--method timetable``."""

import numpy as np
import pytest

import transitnet
from tests.inputs import CASES
from transitnet.model.arrays import texts
from transitnet.prepare.timed.headways import phases

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
HOUR = {"method": "timetable", "date": "2026-03-03", "period": "07:00-08:00"}


@pytest.fixture(scope="module")
def town():
    return transitnet.read_network(CASES / "timed_town").study(**HOUR)


def edited(study, *edits, **params):
    return study.replace(scenario={"edit": list(edits)} if edits else None, params=params)


def starts(study, route):
    """When each of the first draw's vehicles sets out, in minutes after 07:00."""
    router = study._router
    fleet, own = router.fleet, slice(router.fleet.draw_starts[1])
    routes = router.transit.routes.ids[router.transit.patterns.route[fleet.pattern[own]]]
    return sorted((fleet.start[own][routes == route] / 60 - 420).tolist())


def test_a_routes_offsets_follow_from_its_id_and_the_seed_and_cover_its_headway():
    drawn = phases(texts(["a", "b", "c"]), seed=0, draws=5)
    np.testing.assert_array_equal(drawn[:, [2, 0]], phases(texts(["c", "a"]), seed=0, draws=5))
    assert not np.isin(drawn, phases(texts(["a", "b", "c"]), seed=1, draws=5)).any()
    assert np.floor(np.sort(drawn, axis=0) * 5).T.tolist() == [[0, 1, 2, 3, 4]] * 3


@pytest.mark.parametrize("source", ["typed", "frequencies", "headway"])
def test_a_lone_routes_mean_first_wait_tends_to_half_its_headway_plus_the_slack(
    town, tmp_path, source
):
    pair, params, headway = ("farm", "hub"), {"draws": 40}, 30
    if source == "typed":
        (tmp_path / "links.csv").write_text("from,to,time\nfarm,hub,12\n")
        (tmp_path / "routes.csv").write_text("route,stops,headway\nbus,farm hub,30\n")
        study = transitnet.read_network(tmp_path).study(**HOUR, params=params)
    elif source == "frequencies":
        for file in (CASES / "timed_town").iterdir():
            kept = [line for line in file.read_text().splitlines(True) if "b2" not in line]
            (tmp_path / file.name).write_text("".join(kept))
        rows = "trip_id,start_time,end_time,headway_secs\nb1,06:00:00,10:00:00,1800\n"
        (tmp_path / "frequencies.txt").write_text(rows)
        study = transitnet.read_network(tmp_path).study(**HOUR, params=params)
    else:
        change = {"headway": 30, "period": "06:00-10:00"}
        study = edited(town, {"action": "change", "route": "bus"} | change, **params)
    # The period is not a whole number of headways, so no single draw would give this.
    found = study.explain(*pair, period="07:00-07:07").cells
    assert found["first_wait"] == pytest.approx(headway / 2 + 1, abs=0.15)
    assert (found["in_vehicle"], found["served"]) == (12, 1)


def test_with_no_draws_runs_leave_as_listed(town):
    def bus(**change):
        return starts(edited(town, {"action": "change", "route": "bus"} | change, draws=0), "bus")

    assert bus(frequency_factor=2) == [10, 40, 70]
    assert bus(frequency_factor=0.5) == [10]
    assert bus(headway=20) == [10, 30, 50, 70]
    lines = transitnet.read_network(CASES / "four_lines").study(**HOUR, params={"draws": 0})
    assert starts(lines, "3")[:3] == [0, 30, 60]


def test_a_scenario_changes_only_what_it_edits_and_runs_repeat():
    lines = transitnet.read_network(CASES / "four_lines").study(**HOUR)
    fewer = edited(lines, {"action": "change", "route": "1", "headway": 24})
    assert starts(fewer, "2") == starts(lines, "2")
    assert starts(fewer, "1") != starts(lines, "1")
    again = transitnet.read_network(CASES / "four_lines").study(**HOUR)
    np.testing.assert_array_equal(again.skim()["cost"], lines.skim(threads=1)["cost"])
    assert starts(lines.replace(params={"seed": 1}), "2") != starts(lines, "2")


def test_speeds_and_closures_apply_to_each_trip(town):
    def rides(*edits, to="port"):
        legs = edited(town, *edits).explain("farm", to, at="07:00", quickest=True).legs
        return [(leg.trip, leg.time) for leg in legs if leg.kind == "ride"]

    assert rides() == [("b1", 12), ("x1", 20)]
    assert rides({"action": "change", "route": "bus", "speed_factor": 0.8}) == [
        ("b1", 15),
        ("x1", 20),
    ]
    assert rides({"action": "change", "route": "bus", "speed_factor": 0.4}) == [
        ("b1", 30),
        ("s2", 40),
    ]
    assert rides({"action": "close", "route": "fast"}) == [("b1", 12), ("s1", 40)]
    assert rides({"action": "close", "link": ["mill", "lane"]}, to="mill") == [("b1", 6)]
    assert rides({"action": "close", "link": ["mill", "lane"]}, to="hub") == []


def test_a_scenario_keeps_the_centroids_that_it_leaves_unserved(town):
    closed = edited(town, {"action": "close", "route": "ferry"})
    assert list(closed.skim(["cost"]).ids) == list(town.skim(["cost"]).ids)
