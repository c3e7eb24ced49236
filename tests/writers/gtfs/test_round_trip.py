"""A plan that is exported and imported again is the same plan, and a valid feed."""

import random

import pandas as pd
import pytest

import transitnet
from tests.acceptance.random_cases import seeds
from tests.acceptance.random_feeds import DATE, RandomFeed
from tests.acceptance.random_timetables import RandomTimetable
from tests.inputs import real
from tests.writers.gtfs.feeds import assert_same_cells, errors_of, table
from transitnet.analyses.service.figures import Operation
from transitnet.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
REAL = {
    "berlin_extract": "2020-12-01",
    "cairns": "2014-06-03",
    "caltrain": "2017-07-25",
    "nyc_subway": "2018-07-10",
    "odd_bom": None,
    "odd_calendar_dates": None,
    "porto_alegre_bus": "2019-05-07",
    "porto_alegre_bus_afternoon": "2019-05-13",
    "porto_alegre_rail": "2019-05-07",
    "sao_paulo": "2008-01-17",
    "spec_sample": None,
}
SMALL = ["caltrain", "odd_calendar_dates", "porto_alegre_rail", "spec_sample"]
"""The rest are tried under TRANSITNET_THOROUGH."""


def random_edit(rng, feed):
    trip = rng.choice(feed.tables["trips"])
    calls = [row for row in feed.tables["stop_times"] if row["trip_id"] == trip["trip_id"]]
    stops = [row["stop_id"] for row in sorted(calls, key=lambda row: row["stop_sequence"])]
    route, elsewhere = {"route": trip["route_id"]}, rng.sample(feed.stops, 3)
    when = rng.choice([{}, {}, {"period": feed.period}, {"days": ["wed"]}, {"days": "weekend"}])
    change = {"action": "change"} | route
    add = {"action": "add", "route": f"new{rng.randrange(10**6)}", "speed": rng.uniform(15, 40)}
    point = {row["stop_id"]: [row["stop_lon"], row["stop_lat"]] for row in feed.tables["stops"]}
    return rng.choice(
        [
            change | when | {"headway": rng.choice([7, 7.5, 20])},
            change | when | {"frequency_factor": rng.choice([0.5, 1.3, 2])},
            change | when | {"speed_factor": rng.uniform(0.7, 1.4)},
            change | when | {"shift": rng.choice([-20.5, 3])},
            change | when | {"skip": [rng.choice(stops)]},
            change | {"stops": [*stops, elsewhere[0]], "speed": 20},
            change | {"departures": ["07:05", "23:50"]},
            {"action": "close"} | route | when,
            {"action": "close", "stretch": stops[1:3]} | route,
            {"action": "close", "stop": rng.choice(stops)},
            {"action": "close", "link": stops[:2]},
            add | when | {"stops": elsewhere, "headway": 12, "two_way": True},
            add | {"line": [point[each] for each in elsewhere], "stop_spacing": 900, "headway": 10},
        ]
    )


def random_plan(rng, feed, project, options):
    """Up to four edits, of those that can be made."""
    edits = []
    for _ in range(rng.choice([0, 2, 4, 4])):
        tried = [*edits, random_edit(rng, feed)]
        try:
            project.skim(scenario={"edit": tried}, matrices=["cost"], **options)
            edits = tried
        except InputError:
            pass
    return {"edit": edits} if edits else None


def assert_same_service(project, scenario, again, date):
    """Each route's trips, first and last, hours, kilometres and vehicles; and the totals."""
    sides = project._study(scenario=scenario, date=date), again._study(date=date)
    plan, feed = map(Operation, sides)
    tables = (pd.DataFrame(each.by_route).set_index("route").sort_index() for each in (plan, feed))
    ours, theirs = (each[each["trips"] > 0] for each in tables)
    assert len(ours) and plan.totals["vehicles"] == feed.totals["vehicles"]
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-6)


@pytest.mark.parametrize("kind", [RandomFeed, RandomTimetable])
@pytest.mark.parametrize("seed", seeds(5))
def test_a_random_plan_comes_back_with_the_same_service_and_cells(tmp_path, kind, seed):
    rng = random.Random(seed)
    feed = kind(tmp_path, rng, 0)
    options = {"date": DATE, "period": feed.period, "method": "timetable", "params": {"draws": 0}}
    project = transitnet.read_network(feed.source)
    scenario = random_plan(rng, feed, project, options)
    plan = project.study(scenario=scenario, **options)
    plan.export(tmp_path / "plan.zip")
    assert set(errors_of(tmp_path / "plan.zip")) <= set(errors_of(feed.source))
    again = transitnet.read_network(tmp_path / "plan.zip")
    added = [edit for edit in (scenario or {}).get("edit", ()) if edit["action"] == "add"]
    # An added route has no agency's fares until it is exported. A feed's hops count as straight.
    but = ["fare"] * bool(added) + ["distance"] * any("line" in edit for edit in added)
    assert_same_cells(plan.skim(), again.skim(**options), but)
    assert_same_service(project, scenario, again, DATE)


@pytest.mark.parametrize("name", REAL if len(seeds(1)) > 1 else SMALL)
def test_a_real_feed_comes_back_valid_and_with_the_same_skims(tmp_path, name):
    source, out = real(f"gtfs/{name}.zip"), tmp_path / "out.zip"
    project = transitnet.read_network(source)
    project.study().export(out)
    assert not errors_of(out)
    again = transitnet.read_network(out)
    places = list(project.skim(date=REAL[name], period="07:00-13:00", matrices=["cost"]).ids)
    zones = pd.DataFrame({"id": places[:: len(places) // 40 + 1]})
    for method in ("strategies", "timetable"):
        options = {"date": REAL[name], "period": "12:00-13:00", "method": method, "zones": zones}
        assert_same_cells(project.skim(**options), again.skim(**options))
    before, after = (table(each, "trips").set_index("trip_id") for each in (source, out))
    for column in {"trip_headsign", "trip_short_name", "block_id"} & {*before}:
        theirs = before.loc[after.index, column].str.strip()
        assert after.get(column, theirs[theirs == ""]).tolist() == theirs.tolist()


def test_a_real_plan_with_shapes_comes_back_with_the_same_service_and_cells(tmp_path):
    source, date = real("gtfs/cairns.zip"), REAL["cairns"]
    trips = table(source, "trips").drop_duplicates("route_id")
    calls = table(source, "stop_times").groupby("trip_id")["stop_id"].agg(list)
    routes, stops = trips["route_id"].tolist(), calls[trips["trip_id"]].tolist()
    keys = [
        {"action": "change", "headway": 12, "period": "07:00-09:00"},
        {"action": "change", "frequency_factor": 0.5, "speed_factor": 1.1},
        {"action": "close", "stretch": [stops[2][0], stops[2][5]]},
        {"action": "close", "stretch": [stops[3][5], stops[3][8]]},
        {"action": "change", "stops": [*stops[4][:6], stops[0][3], *stops[4][8:]], "speed": 25},
        {"action": "close", "days": "weekdays", "period": "19:00-24:00"},
    ]
    scenario = {
        "edit": [edit | {"route": route} for route, edit in zip(routes, keys, strict=False)]
    }
    project = transitnet.read_network(source)
    options = {"date": date, "method": "timetable", "params": {"draws": 0}}
    plan = project.study(scenario=scenario, **options)
    plan.export(tmp_path / "plan.zip")
    assert not errors_of(tmp_path / "plan.zip")
    again = transitnet.read_network(tmp_path / "plan.zip")
    assert_same_cells(plan.skim(["cost", "time"]), again.skim(matrices=["cost", "time"], **options))
    assert_same_service(project, scenario, again, date)
