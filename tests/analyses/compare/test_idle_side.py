"""One side may have no service, or lack a mode: the other's journeys are then gained or lost."""

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import ROOT
from transitnet.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOWN = ROOT / "sample_networks" / "town"
NIGHT = "01:00-03:00"
NIGHT_BUS = {"edit": [{"action": "change", "route": "1", "headway": 30, "period": NIGHT}]}
ASKED = {"weight": "population", "to": "jobs", "within": 45, "demand": TOWN / "demand.csv"}
methods = pytest.mark.parametrize("method", ["strategies", "path", "timetable"])


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("idle") / "town.gpkg"
    transitnet.import_network(path, TOWN / "gtfs").set_zones(TOWN / "zones.csv")
    return transitnet.open_project(path)


@pytest.fixture(scope="module")
def tram():
    times = pd.read_csv(TOWN / "gtfs" / "stop_times.txt", dtype=str)
    stops = times[times.trip_id == times.trip_id[0]].stop_id.tolist()[::3]
    edit = {"action": "add", "route": "T", "mode": "tram", "headway": 10, "speed": 25}
    return {"edit": [edit | {"stops": stops}]}


def journeys(study):
    """Its pairs that have one, and their trips, from a plain skim."""
    skim, trips = study.skim(["cost"]), pd.read_csv(TOWN / "demand.csv")
    reached = np.isfinite(skim["cost"]) & ~np.eye(len(skim.ids), dtype=bool)
    ends = (trips[it].astype(str).map(list(skim.ids).index) for it in ("origin", "destination"))
    return reached.sum(), trips.trips[reached[tuple(ends)]].sum()


@methods
def test_a_first_night_bus_is_journeys_gained(town, method):
    base = town.study(period=NIGHT, method=method)
    plan = base.replace(scenario=NIGHT_BUS)
    (pairs, trips), change = journeys(plan), base.compare(plan, **ASKED)
    told, back = change.summary, plan.compare(base, **ASKED).summary
    assert told["pairs_gained"] == back["pairs_lost"] == pairs > 0
    assert told["gained"] == back["lost"] == told["appraisal"]["trips_gained"] == trips > 0
    assert told["lost"] == told["lower"] == told["higher"] == back["gained"] == 0
    people, jobs = told["people"]["population"], told["access"]["jobs_45"]["population"]
    assert people["gain_journeys"] == back["people"]["population"]["cut_off"] > 0
    assert jobs["better"] > 0 == jobs["worse"]
    assert told["service"]["change"]["trips"] == -back["service"]["change"]["trips"] == 8
    assert any("first side runs no service" in it for it in change.warnings)
    assert not any("access_radius" in it for it in change.warnings)
    assert "nan" not in str(change).split() and change.volumes is not None
    with pytest.raises(InputError, match="no service"):
        base.skim(["cost"])


@methods
def test_closing_the_evening_is_journeys_lost(town, method):
    base = town.study(period="20:00-22:00", method=method)
    edits = [{"action": "close", "route": it, "period": "18:00-28:00"} for it in "123456R"]
    told = base.compare(base.replace(scenario={"edit": edits}), **ASKED).summary
    assert (told["pairs_lost"], told["lost"]) == journeys(base)
    assert told["gained"] == told["access"]["jobs_45"]["population"]["better"] == 0
    assert told["service"]["change"]["trips"] < 0


@methods
@pytest.mark.parametrize("option", ["modes", "must_use"])
def test_a_mode_that_only_the_plan_has(town, tram, method, option):
    base = town.study(method=method, **{option: "tram"})
    plan = base.replace(scenario=tram)
    told = base.compare(plan, **ASKED).summary
    assert (told["pairs_gained"], told["gained"]) == journeys(plan)
    assert told["pairs_gained"] > 0 == told["lost"]
    assert told["service"]["change"]["by_mode"]["tram"]["trips"] > 0


def test_the_modes_that_a_side_does_have_still_run(town, tram):
    base, plan = town.study(modes="bus"), town.study(modes="bus,tram", scenario=tram)
    expected, told = base.compare(plan).summary, base.compare(plan, modes="bus,tram").summary
    assert (told["lower"], told["mean_base"]) == (expected["lower"], expected["mean_base"])
    assert told["lower"] > 0


@methods
@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"period": "01:00-01:30", "set": {"max_time": 30}}, "no service"),
        ({"modes": "bus,tarm"}, "no route has the mode 'tarm'"),
        ({"must_use": "tram"}, "no route has the mode 'tram'"),
    ],
)
def test_what_neither_side_has_is_an_error(town, method, options, said):
    plan = town.study(scenario={"edit": [{"action": "close", "route": "1"}]})
    with pytest.raises(InputError, match=said):
        town.study().compare(plan, method=method, **options)


def test_without_zones_the_places_are_stops(tmp_path):
    base = transitnet.import_network(tmp_path / "bare.gpkg", TOWN / "gtfs").study(period=NIGHT)
    told = base.compare(base.replace(scenario=NIGHT_BUS)).summary
    assert told["gained"] > 0 == told["lost"]


@pytest.mark.parametrize(
    ("suffix", "backwards"), [(".html", False), (".html", True), (".pdf", False)]
)
def test_a_report_of_it(town, tmp_path, suffix, backwards):
    base = town.study(period=NIGHT)
    before, after = [base, base.replace(scenario=NIGHT_BUS)][:: -1 if backwards else 1]
    done = after.report(tmp_path / f"night{suffix}", base=before, **ASKED)
    assert any("side runs no service" in it for it in done.warnings)
    assert (tmp_path / f"night{suffix}").stat().st_size > 10_000
