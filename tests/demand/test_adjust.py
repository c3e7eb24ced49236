"""Trips that are fitted to counts: by hand, and against a truth that was spoilt."""

import pickle

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.acceptance.test_equilibrium import awkward
from tests.demand.test_counts import LINKS, NODES, TRIPS
from tests.inputs import CASES, ROOT
from transitnet.assignment.equilibrium import Goal
from transitnet.demand.adjust.paths import Loaded
from transitnet.demand.counts.sites import Sites
from transitnet.errors import UsageError
from transitnet.model.zones import Demand
from transitnet.routers.plan import Work

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOWN = ROOT / "sample_networks" / "town"


def counts_of(*rows):
    return pd.DataFrame(rows, columns=["from", "to", "count"])


@pytest.fixture(scope="module")
def roads():
    return transitnet.read_network({"links": LINKS, "nodes": NODES}).study()


@pytest.fixture(scope="module")
def twinford():
    """A study, its true trips, and counts on a quarter of its links at their equilibrium."""
    study = transitnet.read_network(ROOT / "sample_networks" / "road_town").study()
    true = study.distribute("drivers", "jobs", mean_cost=4.5).trips
    links = study.assign(true, equilibrium=True).volumes
    return (
        study,
        true,
        pd.DataFrame(links[["from", "to", "volume"]]).sample(frac=0.25, random_state=0),
    )


def spoilt(true, seed):
    rng = np.random.default_rng(seed)
    return 0.8 * true * rng.lognormal(0, 0.3, (len(true), 1)) * rng.lognormal(0, 0.3, true.shape)


def assert_transposed(study, goal):
    """Marks summed along the paths, times the trips, are the marks times the loads."""
    router, rng = study._router, np.random.default_rng(0)
    origin, destination = np.nonzero(np.isfinite(router.plan(["cost"]).compute()[0]))
    demand = Demand(origin, destination, rng.uniform(1, 2, len(origin)))[origin != destination]
    loaded = Loaded.of(router, demand, goal, Work(1))
    every = np.arange(len(loaded.flows.volume))
    paths = loaded.paths(Sites(every, every, every, *[every] * 4, 1.0))
    assert paths.volumes(demand.trips) == pytest.approx(loaded.flows.volume, abs=1e-6)
    trips, marks = rng.normal(size=len(demand.trips)), rng.normal(size=len(every))
    assert paths.passed(marks) @ trips == pytest.approx(marks @ paths.volumes(trips), 1e-4, 1e-3)


@pytest.mark.parametrize("goal", [None, Goal()])
@pytest.mark.parametrize("seed", range(3))
def test_the_gradient_on_roads_is_the_transpose_of_the_load(seed, goal):
    assert_transposed(
        transitnet.read_network({"links": awkward(seed)[0]}).study(between="nodes"), goal
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"method": "path"},
        {"quickest": True},
        {"method": "timetable"},
        {"method": "timetable", "arrive_by": True},
    ],
)
@pytest.mark.parametrize("source", [TOWN / "gtfs", CASES / "timed_town"])
def test_the_gradient_on_transit_is_the_transpose_of_the_load(source, options):
    assert_transposed(transitnet.read_network(source).study(period="07:00-08:30", **options), None)


@pytest.mark.parametrize("equilibrium", [False, True])
def test_counts_that_fix_every_pair_are_met(roads, equilibrium):
    counts = counts_of(("a", "b", 260), ("b", "c", 200), ("b", "a", 20))
    found = roads.adjust(TRIPS, counts, equilibrium=equilibrium)
    trips = found.to_frame().set_index(["origin", "destination"])["trips"]
    assert trips.to_dict() == pytest.approx(
        {("a", "c"): 200, ("a", "d"): 60, ("c", "a"): 20}, rel=0.03
    )
    assert found.summary["moved"]["trips_after"] == pytest.approx(trips.sum())
    assert "moved far" in found.warnings[0] and "no validation" in str(found)


def test_counts_that_contradict_each_other_are_named_and_split_the_difference(roads):
    counts = counts_of(("c", "b", 100), ("b", "a", 200), ("b", "d", 80))
    found = roads.adjust(TRIPS, counts)
    assert found.counts["volume"].tolist() == pytest.approx([146, 146, 80], rel=0.08)
    (warning,) = (each for each in found.warnings if "contradict" in each)
    assert (
        "(c to b) says 100" in warning
        and "(b to a) says 200" in warning
        and "b to d" not in warning
    )


def test_counts_that_do_not_add_up_at_a_junction_are_named(roads):
    found = roads.adjust(TRIPS, counts_of(("a", "b", 300), ("b", "c", 100), ("b", "d", 50)))
    said = "(a to b) says 300, but row 2 (b to c) says 100 and row 3 (b to d) says 50."
    assert any(said in warning for warning in found.warnings)


def test_a_count_that_no_trip_passes_is_named(roads):
    found = roads.adjust(TRIPS[:1], counts_of(("a", "b", 110), ("b", "d", 80)))
    assert "No trip passes 1 count" in found.warnings[0] and len(found.to_frame()) == 1
    assert found.to_frame()["trips"][0] == pytest.approx(110, rel=0.02)


def test_trips_that_already_fit_do_not_move(twinford):
    study, true, counts = twinford
    found = study.adjust(true, counts.round(), equilibrium=True)
    assert found.trips == pytest.approx(true, rel=0.01) and not found.warnings


@pytest.mark.parametrize("seed", range(2))
def test_the_links_that_nobody_counted_come_nearer_the_truth(twinford, seed):
    study, true, counts = twinford
    given = spoilt(true, seed) * (np.arange(len(true)) != 3)
    found = study.adjust(given, counts, equilibrium=True)
    truth, before, after = (
        study.assign(trips, equilibrium=True).volumes["volume"].drop(counts.index)
        for trips in (true, given, found)
    )
    assert np.linalg.norm(after - truth) < 0.5 * np.linalg.norm(before - truth)
    assert found.summary["after"]["geh_under_5"] > 0.95
    assert ((found.trips > 0) == (given > 0)).all() and (
        found.trips.diagonal() == given.diagonal()
    ).all()
    checked = study.assign(found, equilibrium=True, counts=counts).summary["counts"]
    assert checked["rmse_percent"] == pytest.approx(found.summary["after"]["rmse_percent"], abs=0.1)


def test_held_out_counts_play_no_part_and_come_first(twinford):
    study, true, counts = twinford
    found = study.adjust(spoilt(true, 0), counts, hold_out=0.3, seed=4)
    table, held = found.counts, found.counts["held_out"].to_numpy()
    other = counts.assign(volume=np.where(held, 3 * counts["volume"] + 50, counts["volume"]))
    assert (study.adjust(spoilt(true, 0), other, hold_out=0.3, seed=4).trips == found.trips).all()
    roads = table[["from", "to"]].apply(frozenset, axis=1)
    assert not set(roads[held]) & set(roads[~held]) and 0.2 < held.mean() < 0.4
    assert (
        found.summary["held_out"]["after"]["n"] == held.sum()
        and "held-out" in str(found).split("\n")[0]
    )


@pytest.mark.parametrize(
    ("options", "equilibrium"),
    [({}, False), ({"method": "timetable"}, False), ({"params": {"vehicle_capacity": 30}}, True)],
)
def test_transit_trips_are_fitted_to_boardings(options, equilibrium):
    feed = transitnet.read_network(CASES / "valley_line")
    study, true = feed.study(period="07:00-08:00", **options), 20 * (1 - np.eye(5))
    stops = study.assign(true, equilibrium=equilibrium).route_stops[["route", "stop", "boardings"]]
    factor = np.random.default_rng(0).lognormal(0.3, 0.5, true.shape)
    fit = study.adjust(true * factor, pd.DataFrame(stops), equilibrium=equilibrium).summary
    assert fit["after"]["rmse_percent"] < 0.1 * fit["before"]["rmse_percent"]


def test_the_command_writes_trips_that_assign_reads(cli, tmp_path, twinford):
    study, true, counts = twinford
    net, trips, file = (
        ROOT / "sample_networks" / "road_town",
        tmp_path / "t.omx",
        tmp_path / "c.csv",
    )
    study.distribute("drivers", "jobs", mean_cost=4).write(trips)
    counts.assign(volume=10 * counts["volume"]).to_csv(file, index=False)
    asked = "--counts", file, "--count-factor", 10, "--json"
    fit = cli("adjust", net, trips, *asked, "-o", tmp_path / "new.csv").json
    study.adjust(trips, file, count_factor=10).write(tmp_path / "new.omx")
    for name in ("new.csv", "new.omx"):
        again = cli("assign", net, tmp_path / name, *asked).json["counts"]
        assert again["rmse_percent"] == pytest.approx(fit["after"]["rmse_percent"], rel=1e-3)
    assert list(pd.read_csv(tmp_path / "new.csv")) == ["origin", "destination", "trips"]
    assert cli("adjust", net, trips, *asked, "-o", file).status == 1


def test_it_pickles_and_is_drawn(roads, tmp_path):
    found = pickle.loads(pickle.dumps(roads.adjust(TRIPS, counts_of(("a", "b", 160)))))
    assert found.write(tmp_path / "fit.png")[0].stat().st_size > 10_000


@pytest.mark.parametrize("share", [1, -0.1, "some", 0.1])
def test_a_share_that_cannot_be_held_out_is_refused(roads, share):
    with pytest.raises(UsageError, match="cannot be"):
        roads.adjust(TRIPS, counts_of(("a", "b", 160), ("b", "c", 90)), hold_out=share)
