"""Congested roads as a planner asks about them, where the answers can be worked out by hand."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from tests.oracles import equilibrium as oracle
from transitnet.errors import InputError, TransitnetWarning, UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TWO_ROADS, DEMAND = CASES / "two_roads", CASES / "two_roads" / "demand.csv"
"""2,000 trips choose between 10 + v / 100 minutes and 15 + v / 200."""
NARROWER = {"edit": [{"action": "change", "link": ["home", "ring"], "capacity_factor": 0.5}]}


@pytest.fixture(scope="module")
def roads():
    return transitnet.read_network(TWO_ROADS).study()


@pytest.fixture(scope="module")
def town():
    study = transitnet.read_network(ROOT / "sample_networks" / "road_town").study()
    return study, study.distribute("population", "jobs", beta=0.2).trips / 3


def test_the_command_writes_volumes_times_and_a_congested_skim(cli, tmp_path):
    out, skim = tmp_path / "v.csv", tmp_path / "skim.csv"
    run = cli("assign", TWO_ROADS, DEMAND, "--equilibrium", "--skims", skim, "-o", out, "--json")
    links = pd.read_csv(out)
    assert links["volume"].tolist() == pytest.approx([1000, 1000, 1000])
    assert links["congested_time"].tolist() == pytest.approx([20, 20, 0])
    assert links["volume_capacity"].tolist() == pytest.approx([1, 1 / 3, np.nan], nan_ok=True)
    assert run.json["objective"] == pytest.approx(32_500) and "Iteration 1: gap" in run.err
    assert pd.read_csv(skim, index_col=[0, 1])["time"]["home", "work"] == pytest.approx(20)


@pytest.mark.parametrize(
    ("delay", "minutes"), [("bpr", 1.759375), ("conical", 5.148741), ("akcelik", 16.026952)]
)
def test_a_parameter_chooses_the_delay_and_a_preload_counts(delay, minutes):
    link = pd.DataFrame([{"from": "a", "to": "b", "time": 1, "capacity": 1000, "preload": 600}])
    study = transitnet.read_network({"links": link}).study(params={"delay": delay})
    (found,) = study.assign(np.array([[0, 900], [0, 0]]), equilibrium=True).volumes.itertuples()
    assert (found.volume, found.volume_capacity) == (900, 1.5)
    assert found.congested_time == pytest.approx(minutes)


def test_compare_brings_both_sides_to_equilibrium(roads):
    change = roads.compare(roads.replace(scenario=NARROWER), demand=DEMAND, equilibrium=True)
    assert (change.summary["mean_base"], change.summary["mean_other"]) == pytest.approx((20, 22.5))
    assert change.volumes["volume_change"].tolist() == pytest.approx([250, -250, -250])
    assert not change.warnings and "2,000 trips (100%)" in str(change)


def test_compare_says_that_capacity_counts_only_in_equilibrium(roads):
    change = roads.compare(roads.replace(scenario=NARROWER), demand=DEMAND)
    assert change.summary["mean_change"] == 0 and "--equilibrium" in change.summary["notes"][0]
    assert not roads.compare(roads, demand=DEMAND).summary["notes"]


@pytest.mark.parametrize(
    "edit", [{"action": "add", "time": 12}, {"action": "change", "capacity": 0}], ids=str
)
def test_a_scenarios_road_with_no_capacity_is_warned_of(roads, edit):
    study = roads.replace(scenario={"edit": [edit | {"link": ["home", "work"]}]})
    with pytest.warns(TransitnetWarning, match="leaves 1 link with no capacity, such as .*home"):
        study.assign(DEMAND, equilibrium=True)


def test_each_class_has_its_own_skim_account_and_comparison(roads):
    classes = [
        {"name": "car", "share": 0.75},
        {"name": "truck", "share": 0.2, "pce": 4, "banned": [["home", "work"]]},
        {"name": "wide", "share": 0.05, "banned_where": {"time": [10, 15]}},
    ]
    with pytest.warns(TransitnetWarning, match=r"100 trips \(5.0%\) cannot travel"):
        loads = roads.assign(DEMAND, equilibrium=True, classes=classes, gap=1e-12)
    # 10 + 1366.7 / 100 = 15 + (133.3 + 4 x 400) / 200
    assert loads.volumes["volume_car"].tolist() == pytest.approx([4100 / 3, 400 / 3, 400 / 3])
    assert loads.unassigned.to_numpy().tolist() == [["home", 100]]
    found = pd.DataFrame(loads.summary["classes"]).T.astype(float)
    assert found["unassigned"].tolist() == [0, 0, 100]
    assert found["mean_cost"].tolist() == pytest.approx([71 / 3, 71 / 3, np.nan], nan_ok=True)
    assert loads.study("truck").explain("home", "work").summary["cost"] == pytest.approx(71 / 3)
    assert "100.0 unassigned" in str(loads).partition("class wide")[2]

    narrower = roads.replace(scenario=NARROWER)
    change = roads.compare(narrower, demand=DEMAND, equilibrium=True, classes=classes)
    assert "23.67 to 31.00" in str(change).partition("class truck")[2]
    assert change.summary["classes"]["truck"]["mean_change"] == pytest.approx(31 - 71 / 3)


def test_selected_trips_are_those_on_the_link(town):
    study, trips = town
    loads = study.assign(trips, equilibrium=True, select_link=[("F5", "G5")])
    links, users = loads.volumes.set_index(["from", "to"], drop=False), loads.select_link
    assert users["trips"].sum() == pytest.approx(links["volume"]["F5", "G5"])
    assert oracle.imbalance(links, links["select_F5_G5"], users) < 1e-9
    assert (links["select_F5_G5"] <= links["volume"] + 1e-9).all()


def test_turning_volumes_add_up_and_keep_to_the_bans(town):
    study, trips = town
    loads = study.assign(trips, equilibrium=True)
    turns = loads.turns.set_index(["from", "via", "to"])["volume"]
    bridge = loads.volumes.set_index(["from", "to"])["volume"]["F5", "G5"]
    assert turns[:, "F5", "G5"].sum() == pytest.approx(bridge)
    assert ("F5", "G5", "G4") not in turns and turns["F5", "G5", "H5"] > 0


def test_ctrl_c_keeps_the_best_so_far(town):
    study, trips = town

    def interrupt(iteration, gap):
        if iteration == 2:
            raise KeyboardInterrupt

    with pytest.warns(TransitnetWarning, match="not reached: it was interrupted"):
        stopped = study.assign(trips, equilibrium=True, gap=1e-12, on_gap=interrupt)
    assert not stopped.summary["converged"] and "NOT converged" in str(stopped)
    assert stopped.skim().summary["scenario"] == "base, congested, not converged"
    same = study.assign(trips, equilibrium=True, gap=min(stopped.summary["gaps"]))
    assert stopped.volumes["volume"].tolist() == same.volumes["volume"].tolist()


def test_the_time_limit_writes_what_there_is(cli, tmp_path):
    flags = ["--equilibrium", "--time-limit", 0, "-o", tmp_path / "v.csv", "--json"]
    run = cli("assign", TWO_ROADS, DEMAND, *flags)
    assert (run.json["converged"], run.json["gap"]) == (False, 0.5) and "time limit" in run.err
    assert pd.read_csv(tmp_path / "v.csv")["volume"].tolist() == [2000, 0, 0]
    assert json.loads((tmp_path / "v.csv.json").read_text())["equilibrium"]["converged"] is False


def test_times_saved_short_of_equilibrium_say_so_whenever_they_are_used():
    project = transitnet.read_network(TWO_ROADS)
    asked = {"equilibrium": True, "classes": [{"name": "car"}], "save": "peak"}
    project.study().assign(DEMAND, time_limit=0, **asked)
    for name in ("peak", "peak_car"):
        study = project.study(scenario=name)
        for result in (study.skim(), project.study().compare(study)):
            said = result.warnings[0]
            assert "'peak'" in said and "not reached, with a gap of 0.5" in said
    project.study().assign(DEMAND, **asked)
    assert not project.study(scenario="peak_car").skim().warnings


@pytest.mark.parametrize("quickest", [False, True])
def test_a_classs_mean_cost_is_that_of_its_skim_where_zones_lie_off_the_roads(town, quickest):
    study, trips = town
    zones = pd.read_csv(ROOT / "sample_networks" / "road_town" / "zones.csv").drop(columns="node")
    zones = zones.assign(id="z" + zones["id"], lon=zones["lon"] + 0.002, lat=zones["lat"] + 0.001)
    classes = [{"name": "car", "share": 0.5}, {"name": "van", "share": 0.5, "weights": {"toll": 3}}]
    study = study.replace(zones=zones, quickest=quickest)
    loads = study.assign(trips, equilibrium=True, classes=classes, gap=1e-10)
    for name, found in loads.summary["classes"].items():
        mean = (trips * loads.skim(name)["cost"]).sum() / (trips.sum() - trips.trace())
        assert found["mean_cost"] == pytest.approx(mean, rel=1e-5)


def test_saving_names_the_parameters_that_it_leaves_behind(caplog):
    study = transitnet.read_network(TWO_ROADS).study(set={"weights.time": 2})
    with caplog.at_level("INFO", "transitnet"):
        study.assign(DEMAND, equilibrium=True, save="peak")
    assert "parameters again: weights.time." in caplog.text


def test_skims_cannot_take_the_name_of_a_table_beside_the_volumes(cli, tmp_path):
    flags = ["--equilibrium", "-o", tmp_path / "v.csv", "--skims", tmp_path / "v.unassigned.csv"]
    assert "cannot share a file" in cli("assign", TWO_ROADS, DEMAND, *flags).err
    assert not any(tmp_path.iterdir())


def test_a_days_trips_on_an_hours_capacity_are_warned_of(town):
    study, trips = town
    assert not study.assign(trips, equilibrium=True).warnings
    with pytest.warns(TransitnetWarning, match="times as long as on empty roads"):
        study.assign(6 * trips, equilibrium=True)


def test_a_gap_that_rounding_forbids_still_ends(town):
    study, trips = town
    assert study.assign(trips, equilibrium=True, gap=0).summary["gap"] < 1e-13


def test_progress_never_goes_back(town):
    study, trips, steps = *town, []
    study.assign(3 * trips, equilibrium=True, progress=lambda done, of: steps.append(done / of))
    assert steps[-1] == 1 and all(a <= b for a, b in itertools.pairwise(steps))


@pytest.mark.parametrize(
    ("asked", "error", "message"),
    [
        ({"equilibrium": False, "gap": 1e-4}, UsageError, "`gap` needs `equilibrium=True`"),
        ({"equilibrium": False, "save": "peak"}, UsageError, "`save` needs `equilibrium=True`"),
        ({"gap": 5}, UsageError, "`gap` cannot be 5"),
        ({"time_limit": -1}, UsageError, "`time_limit` cannot be -1"),
        ({"save": "base"}, UsageError, "cannot be named 'base'"),
        ({"select_link": "work,home"}, InputError, "nothing runs directly"),
        ({"classes": [{"name": "a", "pcu": 2}]}, InputError, "no key 'pcu'.*pce"),
        ({"classes": [{"name": "a", "pce": 0}]}, InputError, "pce cannot be 0"),
        ({"classes": [{"name": "a"}, {"name": "A"}]}, InputError, "the same name"),
        ({"classes": [{"name": "a", "weights": {"toll": 1}}]}, InputError, "no cost 'toll'"),
        ({"classes": [{"name": "a", "banned": [["work", "home"]]}]}, InputError, "no link from"),
    ],
)
def test_what_cannot_be_done_is_refused(roads, asked, error, message):
    with pytest.raises(error, match=message):
        roads.assign(DEMAND, **{"equilibrium": True} | asked)
