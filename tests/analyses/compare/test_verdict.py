"""Who gains and loses by enough to matter, by district, and against another feed."""

import shutil

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from transitnet.errors import InputError, UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOWN, TOLL = ROOT / "sample_networks" / "town", CASES / "toll_road"
MIXED = {
    "edit": [
        {"action": "change", "route": "6", "frequency_factor": 3},
        {"action": "change", "route": "1", "frequency_factor": 0.5},
    ]
}
CLOSED = {"edit": [{"action": "close", "route": "1"}]}
REACH = {"to": "jobs", "within": 30, "weight": "population"}


@pytest.fixture(scope="module")
def zones():
    zones = pd.read_csv(TOWN / "zones.csv", dtype={"id": str}).drop(columns="district")
    names = np.where(zones["lon"] < zones["lon"].median(), "Côte Ouest", "East, upper")
    return zones.assign(District=np.where(zones.index < 5, "", names), ward=zones.index % 3)


@pytest.fixture(scope="module")
def town(tmp_path_factory, zones):
    path = tmp_path_factory.mktemp("verdict") / "town.gpkg"
    transitnet.import_network(path, TOWN / "gtfs").set_zones(zones)
    return transitnet.open_project(path)


@pytest.mark.parametrize(
    ("given", "minutes", "share"), [(None, 0.5, 1), (2, 2, 2), ("1,10%", 1, 10), (0, 0, 0)]
)
def test_people_are_counted_by_the_size_of_their_change(town, zones, given, minutes, share):
    base = town.study()
    plan = base.replace(scenario=MIXED)
    told, people = base.compare(plan, min_change=given, **REACH).summary, zones["population"]
    before, after = (each.skim(["cost"])["cost"].astype(float) for each in (base, plan))
    change = np.ma.masked_invalid(np.where(np.eye(len(before)), np.nan, after - before))
    old, new = (each.access("jobs", 30).to_frame()["jobs_30"] for each in (base, plan))
    sizes = {
        "cost": (told["people"], -change.mean(axis=1).filled(np.nan), minutes),
        "jobs_30": (told["access"]["jobs_30"], 100 * (new - old) / old, share),
    }
    for name, (found, gain, least) in sizes.items():
        found, bands = found["population"], pd.DataFrame(told["bands"][name]["population"])
        assert bands["people"].sum() == people.sum()
        for word, released, size in (("better", "gain", gain), ("worse", "lose", -gain)):
            matters, any_size = (
                people[(size > 1e-4) & (size >= least)].sum(),
                people[size > 1e-4].sum(),
            )
            assert found[word] == matters > 0
            assert found[word] + found[f"slightly_{word}"] == any_size
            assert found[released] == (any_size if given is None else matters)
            for band in bands[bands["side"] == word].fillna(np.inf).to_dict("records"):
                among = (size > 1e-4) & (size >= band["from"]) & (size < band["to"])
                assert band["people"] == people[among].sum()


def test_a_lost_journey_is_not_a_slower_one(town, zones):
    base = town.study()
    change = base.compare(base.replace(scenario=CLOSED), weight="population", min_change=1e6)
    found, lost = change.summary["people"]["population"], change.to_frame()["lost"] > 0
    assert found["lose_journeys"] == found["lose"] == zones["population"][lost].sum() > 0
    assert found["worse"] == found["better"] == found["gain_journeys"] == 0
    assert "cannot make some journeys at all" in str(change)


@pytest.mark.parametrize("column", ["District", "ward"])
def test_a_district_has_the_figures_of_its_zones_alone(town, zones, column, tmp_path):
    base = town.study()
    plan = base.replace(scenario=MIXED)
    change = base.compare(plan, group=column, **REACH)
    found = change.summary["groups"]
    assert len(found) == 3
    for name, own in zones.groupby(column):
        alone = base.compare(plan, origins=own, destinations=zones, **REACH).summary
        district = found[str(name) or "(blank)"]
        for key in ("total", "lower", "higher", "mean_change", "min_change", "max_change"):
            assert district[key] == pytest.approx(alone[key], rel=1e-4)
        assert district["access"]["jobs_30"]["population"] == pytest.approx(
            alone["access"]["jobs_30"]["population"]
        )
    change.write(tmp_path / "zones.csv", by_zone=True)
    assert pd.read_csv(tmp_path / "zones.groups.csv")["zones"].sum() == len(zones)


def test_a_bad_column_or_size_is_refused(town):
    study = town.study()
    with pytest.raises(InputError, match="Did you mean 'district'"):
        study.compare(study, group="distrct")
    for size in (-1, "lots", "1,2", "", float("inf")):
        with pytest.raises(UsageError, match="min_change"):
            study.compare(study, min_change=size)


@pytest.mark.parametrize("stored", [False, True])
def test_another_feed_takes_the_projects_zones_and_parameters(cli, tmp_path, zones, stored):
    project = transitnet.import_network(tmp_path / "p.gpkg", TOWN / "gtfs")
    project.set_zones(zones), project.set_params(walk_speed=3), project.add_scenario("cut", CLOSED)
    feed = other = tmp_path / "next"
    feed.mkdir()
    tables = {it.name: pd.read_csv(it, dtype=str) for it in (TOWN / "gtfs").glob("*.txt")}
    gone = tables["trips.txt"].query("route_id == '1'")["trip_id"]
    for name, rows in tables.items():
        (rows[~rows["trip_id"].isin(gone)] if "trip_id" in rows else rows).to_csv(
            feed / name, index=False
        )
    if stored:
        transitnet.import_network(other := tmp_path / "next.gpkg", feed).set_params(walk_speed=6)
    line = ("compare", tmp_path / "p.gpkg", "base")
    told, expected = (cli(*line, side, "--json").json for side in (other, "cut"))
    assert (told["base"], told["other"]) == ("base", other.name) and told["higher"] > 0
    for key in ("lost", "higher", "mean_base", "mean_change"):
        assert told[key] == pytest.approx(expected[key])
    assert cli(*line, other, "-o", tmp_path / "change.png").status == 0
    assert cli(*line, other, "-o", other / "stops.txt" if other.is_dir() else other).status


def test_next_years_feed_is_taken_on_the_same_weekday(tmp_path):
    feed = shutil.copytree(CASES / "valley_line", tmp_path / "next")
    (feed / "calendar.txt").write_text((feed / "calendar.txt").read_text().replace("2026", "2027"))
    base = transitnet.read_network(CASES / "valley_line").study(date="2026-03-03")
    change = base.compare(feed)
    assert change.summary["mean_change"] == 0 and not change.warnings
    assert pd.Timestamp(change.notes[-1][-11:-1]).strftime("%A %Y") == "Tuesday 2027"
    with pytest.raises(InputError, match="next: .*no service"):
        base.side(feed).skim(period="02:00-03:00")


def test_sides_that_differ_in_more_than_the_plan_are_warned_of(town):
    base = town.study()
    assert not base.compare(base.replace(period="12:00-13:00")).warnings
    (said,) = base.compare(base.replace(period="12:00-13:00", scenario=MIXED)).warnings
    assert "period (07:00-09:00 against 12:00-13:00) as well as in the plan" in said


def test_sides_are_named_by_what_differs(town):
    base = town.study()
    for options, names in (({"set": "walk_speed=3"}, "walk_speed=3"), ({"modes": "bus"}, "bus")):
        assert base.compare(base.replace(**options)).summary["other"].startswith(names)


def test_a_congested_side_against_a_free_one_is_warned_of():
    project = transitnet.read_network(TOLL / "net")
    free = project.study()
    loads = free.assign(TOLL / "trips.csv", equilibrium=True, save="peak")
    project.add_scenario(
        "works", {"base": "peak", "edit": [{"action": "close", "link": ["a", "d"]}]}
    )
    free = project.study()
    for full in (loads.study(), free.side("peak"), free.side("works")):
        for sides in ((free, full), (full, free)):
            assert "'base' is at free flow" in " ".join(sides[0].compare(sides[1]).warnings)
    assert not free.side("peak").compare("works").warnings


@pytest.mark.parametrize("method", ["strategies", "timetable"])
@pytest.mark.parametrize(
    ("when", "inside"),
    [
        ({"period": "19:00-22:00"}, {"period": "19:00-19:30"}),
        ({"days": "weekend"}, {"date": "2026-03-07"}),
    ],
)
def test_edits_outside_the_date_or_period_are_warned_of(town, method, when, inside):
    edits = [
        {"action": "close", "route": "1"} | when,
        {"action": "change", "route": "6", "frequency_factor": 2},
    ]
    base = town.study(method=method, date="2026-03-03", period="08:00-08:20")
    plan = base.replace(scenario={"edit": edits})
    (said,) = base.compare(plan).warnings
    assert "edits of 1 route (1) change nothing that runs in 2026-03-03 08:00-08:20" in said
    assert "change nothing" not in " ".join(base.compare(plan, **inside).warnings)


def test_the_service_that_a_plan_saves_is_that_worked_out_by_hand():
    base = transitnet.read_network(CASES / "valley_line").study(
        date="2026-03-03", set="hour_cost=100"
    )
    evening = {"edit": [{"action": "close", "route": "1", "period": "18:00-24:00"}]}
    change = base.compare(base.replace(scenario=evening))
    service = change.summary["service"]
    assert (service["base"]["trips"], service["other"]["vehicle_hours"]) == (62, 21)
    (route,) = service["routes"]
    assert (route["route"], route["base"]["trips"], route["other"]["trips"]) == ("1", 34, 30)
    for found in (service["change"], route["change"]):
        assert (found["trips"], found["vehicle_hours"], found["operating_cost"]) == (-4, -2, -200)
    assert "23.0 to 21.0" in str(change) and not base.compare(base).summary["service"]["routes"]


@pytest.mark.parametrize(
    ("edit", "warned"),
    [
        ({"headway": 60}, True),
        ({"headway": 15}, False),
        ({"frequency_factor": 1.01}, False),
        ({"shift": 5}, False),
    ],
    ids=str,
)
def test_a_change_that_only_the_draws_make_is_warned_of(edit, warned):
    project = transitnet.read_network(CASES / "valley_line")
    base = project.study(method="timetable", date="2026-03-03", period="10:00-12:00")
    change = base.compare(
        base.replace(scenario={"edit": [{"action": "change", "route": "1"} | edit]})
    )
    assert (
        change.summary["mean_change"]
        and ("draws could explain" in " ".join(change.warnings)) == warned
    )


def test_so_is_one_that_is_smaller_than_the_draws_can_tell(town):
    base = town.study(method="timetable", period="08:00-08:20")
    for headway, warned in ((29.5, True), (10, False)):
        plan = base.replace(
            scenario={"edit": [{"action": "change", "route": "6", "headway": headway}]}
        )
        assert ("draws could explain" in " ".join(base.compare(plan).warnings)) == warned


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize("period", ["05:00-08:00", "10:00-12:00", "17:00-20:00"])
@pytest.mark.parametrize("hours", ["18:00-24:00", "00:00-07:00", "10:30-13:00"])
def test_on_the_timetable_no_cut_is_a_gain_and_no_more_service_a_loss(hours, period, arrive_by):
    project = transitnet.read_network(CASES / "valley_line")
    full = project.study(method="timetable", date="2026-03-03", period=period, arrive_by=arrive_by)
    cut = full.replace(scenario={"edit": [{"action": "close", "route": "1", "period": hours}]})
    asked = {"demand": np.ones((5, 5)), "elasticity": -0.5}
    before, after = (each.skim(["cost", "served"]) for each in (full, cut))
    differ = any(not np.array_equal(before[it], after[it], equal_nan=True) for it in before)
    for sides, wrong, right, sign in (
        ((full, cut), "lower", "lose", -1),
        ((cut, full), "higher", "gain", 1),
    ):
        told = sides[0].compare(sides[1], **asked).summary
        people, found = told["people"]["zones"], told["appraisal"]
        assert told[wrong] == 0 and people[right] + people["unchanged"] == 5
        assert bool(people[right]) == differ
        assert sign * found["benefit"] >= 0 and sign * found["trips_change"] >= 0


def test_those_who_lose_all_service_come_first():
    base = transitnet.read_network(CASES / "valley_line").study(date="2026-03-03")
    change = base.compare(base.replace(scenario={"edit": [{"action": "close", "route": "2"}]}))
    found = change.summary["people"]["zones"]
    assert (found["cut_off"], found["lose_journeys"]) == (1, 5)
    assert "1 (20.0%) lose all or most" in str(change).splitlines()[2]


def test_an_error_names_its_side_and_idle_capacities_get_a_note(town):
    base = town.study()
    night = {"action": "change", "route": "1", "headway": 30, "period": "01:00-03:00"}
    with pytest.raises(InputError, match="the first side, base: there is no service"):
        base.compare(base.replace(scenario={"edit": [night]}), period="04:00-05:00")
    larger = {"edit": [{"action": "change", "route": "1", "vehicle_capacity": 150}]}
    assert "capacities differ" in " ".join(base.compare(base.replace(scenario=larger)).notes)
