"""The rule of a half, on two roads whose equilibria can be worked out by hand."""

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from transitnet.errors import UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TWO_ROADS, DEMAND = CASES / "two_roads", CASES / "two_roads" / "demand.csv"
"""2,000 trips choose between 10 + v / 100 minutes and 15 + v / 200, and so take 20."""
NARROWER = {"edit": [{"action": "change", "link": ["home", "ring"], "capacity_factor": 0.5}]}
"""The second becomes 15 + v / 100, so that T trips take (T + 2,500) / 200."""
QUICKER = {"edit": [{"action": "change", "link": ["home", "work"], "time": 8}]}
BRIDGE = {"action": "add", "link": ["F2", "G2"], "two_way": True, "time": 0.9, "capacity": 900}
TOLL = CASES / "toll_road"


def trips(count):
    return pd.DataFrame({"origin": ["home"], "destination": ["work"], "trips": [count]})


def appraised(scenario, **asked):
    study = transitnet.read_network(TWO_ROADS).study()
    return study.compare(study.replace(scenario=scenario), demand=DEMAND, **asked)


@pytest.fixture(scope="module")
def town():
    project = transitnet.read_network(ROOT / "sample_networks" / "road_town")
    zones = pd.read_csv(ROOT / "sample_networks" / "road_town" / "zones.csv")
    project.set_zones(zones.assign(bank=np.where(zones["id"] < "G", "west", "east")))
    study = project.study()
    return (
        study,
        study.replace(scenario={"edit": [BRIDGE]}),
        study.distribute("drivers", "jobs", beta=0.2),
    )


@pytest.mark.parametrize(
    ("asked", "after"),
    [
        ({}, 2000),
        ({"other_demand": trips(2600)}, 2600),
        ({"elasticity": -1}, 2500),
        ({"elasticity": 0}, 2000),
    ],
)
def test_two_minutes_saved_on_empty_roads(asked, after):
    change = appraised(QUICKER, value_of_time=12, **asked)
    found = change.summary["appraisal"]
    assert found["benefit"] == pytest.approx(2000 + after)
    assert found["benefit_money"] == pytest.approx((2000 + after) / 5)
    assert (found["trips_change"], found["revenue_change"]) == pytest.approx((after - 2000, 0))
    direct = change.volumes.set_index(["from", "to"]).loc["home", "work"]
    assert (direct["volume_base"], direct["volume_other"]) == pytest.approx((2000, after))


def test_given_trips_meet_their_own_congestion():
    found = appraised(NARROWER, other_demand=trips(1700), equilibrium=True).summary
    assert (found["mean_other"], found["appraisal"]["benefit"]) == pytest.approx((21, -1850))


@pytest.mark.parametrize("elasticity", [-0.3, -1, -4])
def test_elastic_trips_and_their_congestion_agree(elasticity):
    change = appraised(NARROWER, elasticity=elasticity, equilibrium=True)
    found, cost = change.summary["appraisal"], change.summary["mean_other"]
    after = 2000 + found["trips_change"]
    assert cost == pytest.approx((after + 2500) / 200, rel=1e-5)
    assert after == pytest.approx(2000 * (cost / 20) ** elasticity, rel=1e-4)
    assert found["benefit"] == pytest.approx((2000 + after) / 2 * (20 - cost))
    assert change.volumes["volume_other"][:2].sum() == pytest.approx(after)
    assert not change.warnings


def test_trips_that_only_one_side_can_make_are_counted_apart():
    shut = {"edit": [{"action": "close", "link": ["home", end]} for end in ("work", "ring")]}
    change = appraised(shut, elasticity=-1)
    found = change.summary["appraisal"]
    assert (found["benefit"], found["trips_change"], found["trips_lost"]) == (0, 0, 2000)
    assert "0 gained and 2,000 lost" in " ".join(change.warnings) and "2,000 trips lost" in str(
        change
    )


@pytest.mark.parametrize("net", ["net", "no_toll_column"])
def test_a_toll_is_judged_by_the_cost_of_those_who_pay_it(cli, net):
    line = ("compare", TOLL / net, "base", TOLL / "toll.toml", "--demand", TOLL / "trips.csv")
    told = cli(*line, "--equilibrium", "--classes", TOLL / "classes.toml", "--json").json
    assert told["mean_change"] == pytest.approx(0.835, abs=1e-3) and not told["warnings"]
    assert told["appraisal"]["revenue_change"] == pytest.approx(1112.86, abs=0.05)
    weighed = cli(*line, "--equilibrium", "--set=weights.toll=3", "--matrices=toll", "--json").json
    assert (weighed["mean_base"], weighed["mean_other"]) == pytest.approx((0, 0.5564), abs=1e-4)
    assert weighed["appraisal"] == pytest.approx(told["appraisal"])
    unweighed = cli(*line, "--equilibrium", "--json").json
    assert unweighed["mean_change"] == 0 and "weights.toll" in unweighed["warnings"][0]


def test_each_class_is_summed_and_written_at_its_own_cost(tmp_path):
    classes = [
        {"name": "rich", "share": 0.25},
        {"name": "poor", "share": 0.75, "weights": {"toll": 3}},
    ]
    study = transitnet.read_network(TOLL / "net").study()
    asked = {"demand": TOLL / "trips.csv", "equilibrium": True, "classes": classes, "gap": 1e-10}
    change = study.compare(TOLL / "toll.toml", **asked)
    told, expected = change.summary, {}
    for name, found in told["classes"].items():
        before, after = (it["classes"][name]["mean_cost"] for it in told["equilibrium"].values())
        expected[f"cost_change_{name}"] = after - before
        assert found["mean_change"] == pytest.approx(after - before, rel=1e-5)
    rich, poor = expected.values()
    assert rich < 0 < poor and told["mean_change"] == pytest.approx(
        rich / 4 + poor * 0.75, rel=1e-5
    )
    change.write(tmp_path / "pairs.csv")
    row = pd.read_csv(tmp_path / "pairs.csv", index_col=[0, 1]).loc[1, 2]
    expected["cost_change"] = told["mean_change"]
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)


def test_fares_are_revenue_and_hops_have_volumes():
    """Square to Beach costs 15 minutes and 0.90."""
    project = transitnet.read_network(CASES / "fare_stages")
    study, riders = (
        project.study(),
        pd.DataFrame({"from": ["Square"], "to": ["Beach"], "trips": 100}),
    )
    change = study.compare(study, demand=riders, other_demand=riders.assign(trips=130))
    assert change.summary["appraisal"]["revenue_change"] == pytest.approx(27)
    assert set(change.volumes["volume_change"].round()) == {0, 30} and "route" in change.volumes


def test_a_route_with_no_fare_is_not_taken_to_be_free():
    folder = ROOT / "sample_networks" / "town"
    study = transitnet.read_network(folder / "gtfs").study(zones=folder / "zones.csv")
    plan, demand = study.replace(scenario=folder / "scenario.toml"), folder / "demand.csv"
    change = study.compare(plan, demand=demand)
    old, new = (each.skim(["cost", "fare"]).to_frame() for each in (study, plan))
    pairs = old.merge(new, on=["origin", "destination"]).merge(
        pd.read_csv(demand, dtype={"origin": str, "destination": str})
    )
    pairs = pairs.dropna(subset=["fare_x", "fare_y"])
    found = change.summary["appraisal"]
    assert found["revenue_change"] == pytest.approx(
        pairs["trips"] @ (pairs["fare_y"] - pairs["fare_x"]), abs=0.01
    )
    assert found["trips_unpriced"] > 0 and "no fare on one side" in str(change)


def test_the_districts_add_up_to_the_whole(town):
    base, plan, demand = town
    change = base.compare(plan, demand=demand, elasticity=-0.5, group="bank", value_of_time=10)
    whole, groups, zones = change.summary["appraisal"], change.groups, change.to_frame()
    for key in ("benefit", "benefit_money", "trips_change"):
        assert whole[key] > 0 and groups[key].sum() == pytest.approx(whole[key])
        assert groups[key].tolist() == pytest.approx(zones.groupby("group")[key].sum().tolist())
    before, after = (each.skim(["cost"])["cost"].astype(float) for each in (base, plan))
    with np.errstate(invalid="ignore"):
        grown = demand.trips * (after / before) ** -0.5
    assert whole["benefit"] == pytest.approx(
        np.nansum((demand.trips + grown) / 2 * (before - after)), 1e-5
    )


def test_the_stated_noise_holds_the_true_benefit(town):
    base, plan, demand = town
    found = {
        gap: base.compare(plan, demand=demand, equilibrium=True, gap=gap)
        for gap in (0.3, 1e-2, 1e-4, 1e-12)
    }
    true = found[1e-12].summary["appraisal"]["benefit"]
    for gap in (1e-2, 1e-4):
        rough = found[gap].summary["appraisal"]
        assert 0 < abs(rough["benefit"] - true) < rough["benefit_noise"]
    assert "could be noise" in " ".join(found[0.3].warnings) and not found[1e-12].warnings


def test_a_small_benefit_gets_the_gap_that_it_needs(town):
    base, _, demand = town
    wider = {"edit": [{"action": "change", "link": ["F5", "G5"], "capacity_factor": 1.002}]}
    asked = {"other": base.replace(scenario=wider), "demand": demand.trips * 2, "equilibrium": True}
    rough, fine = (base.compare(**asked, gap=gap).summary["appraisal"] for gap in (1e-6, None))
    assert rough["benefit_noise"] > fine["benefit"] / 10 > fine["benefit_noise"]


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"elasticity": -1, "other_demand": DEMAND}, "cannot both"),
        ({"elasticity": float("nan")}, "elasticity"),
        ({"value_of_time": -1}, "value_of_time"),
    ],
)
def test_what_makes_no_sense_is_refused(asked, said):
    with pytest.raises(UsageError, match=said):
        appraised(QUICKER, **asked)


def test_an_elasticity_of_the_wrong_sign_is_warned_of():
    assert "negative" in appraised(QUICKER, elasticity=0.4).warnings[0]


def test_a_toll_that_nothing_weighs_is_warned_of_wherever_it_is_used():
    study = transitnet.read_network(TOLL / "net").study(scenario=TOLL / "toll.toml")
    for result in (study.skim(), study.assign(TOLL / "trips.csv")):
        assert "weights.toll" in result.warnings[0]
    assert not study.skim(set="weights.toll=3").warnings
    asked = {"equilibrium": True, "classes": TOLL / "classes.toml"}
    assert not study.assign(TOLL / "trips.csv", **asked).warnings


def test_a_scenario_on_a_congested_study_meets_the_same_traffic():
    peak = (
        transitnet.read_network(TOLL / "net")
        .study()
        .assign(TOLL / "trips.csv", equilibrium=True)
        .study()
    )
    before = peak.skim()["cost"][0, 1]
    with pytest.warns(transitnet.TransitnetWarning, match="no traffic has moved"):
        shut = peak.replace(scenario=TOLL / "shut.toml")
    assert shut.skim()["cost"][0, 1] == pytest.approx(before, 1e-5) and before == pytest.approx(
        16.47, abs=0.01
    )
    slower = {"edit": [{"action": "change", "link": ["c", "2"], "time": 3}]}
    after = shut.replace(warm=True).skim(scenario=slower)
    assert after["cost"][0, 1] == pytest.approx(before + 2, 1e-5) and "moved" in after.warnings[0]
    assert shut.skim(scenario=None)["cost"][0, 1] == 12
