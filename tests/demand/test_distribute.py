import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import transitnet
from tests.inputs import ROOT
from transitnet.engine.gravity import Unbalanced, balance
from transitnet.errors import InputError, OutputError, TransitnetWarning, UsageError

SHAPES = {
    "exponential": lambda cost, beta: np.exp(-beta * cost),
    "power": lambda cost, beta: cost**-beta,
    "gamma": lambda cost, beta: cost**-0.4 * np.exp(-beta * cost),
}
CASES = [("exponential", 0.12), ("exponential", 1.5), ("power", 1.7), ("gamma", 0.08)]


def furness(seed, rows, columns):
    trips = np.array(seed, float)
    for _ in range(3000):
        trips *= columns / np.maximum(trips.sum(axis=0), 1e-300)
        trips *= (rows / np.maximum(trips.sum(axis=1), 1e-300))[:, None]
    return trips


def study_of(links, zones, **options):
    links = pd.DataFrame(links, columns=["from", "to", "time"])
    zones = pd.DataFrame(zones, columns=["id", "homes", "jobs"])
    return transitnet.read_network({"links": links, "zones": zones}).study(**options)


@pytest.fixture(scope="module")
def town():
    chance = np.random.default_rng(1)
    links = [(a, (a + step) % 20, chance.uniform(1, 6)) for a in range(20) for step in (1, 7, 19)]
    homes, jobs = chance.integers(1, 900, (2, 20)) * (chance.random((2, 20)) > 0.15)
    study = study_of(links, zip(range(20), homes, jobs, strict=True), intrazonal="half-nearest")
    return study, study.skim()["cost"].astype(float), homes, jobs * homes.sum() / jobs.sum()


@pytest.mark.parametrize(("function", "beta"), CASES)
def test_gravity_is_the_plain_model_and_calibration_recovers_its_beta(town, function, beta):
    study, cost, homes, jobs = town
    expected = furness(SHAPES[function](cost, beta), homes, jobs)
    mean = (expected * cost).sum() / expected.sum()
    shape = {"function": function} | ({"alpha": -0.4} if function == "gamma" else {})
    for way in ({"beta": beta}, {"mean_cost": mean}, {"observed": expected / 50}):
        made = study.distribute("homes", "jobs", **shape, **way)
        assert (made.beta, made.mean_cost) == pytest.approx((beta, mean), rel=1e-6)
        np.testing.assert_allclose(made.trips, expected, rtol=1e-4, atol=1e-9)
        np.testing.assert_allclose(made.trips.sum(axis=0), jobs, rtol=1e-9)
    assert made.summary["coincidence"] == pytest.approx(1)
    bands = made.trip_lengths
    counted = np.histogram(cost, [*bands["from"], np.inf], weights=expected)[0]
    np.testing.assert_allclose(bands["trips"], counted, rtol=1e-4)


def test_observed_trips_give_both_of_gammas_numbers(town):
    study, cost, homes, jobs = town
    observed = furness(SHAPES["gamma"](cost, 0.08), homes, jobs)
    made = study.distribute("homes", "jobs", observed=observed, function="gamma").summary
    assert (made["alpha"], made["beta"]) == pytest.approx((-0.4, 0.08), rel=1e-4)


def test_a_matrix_is_balanced_and_keeps_its_zeros(town):
    study, _, homes, jobs = town
    seed = np.random.default_rng(2).integers(0, 5, (20, 20))
    made = study.distribute("homes", "jobs", balance=seed)
    np.testing.assert_allclose(made.trips, furness(seed, homes, jobs), rtol=1e-7)
    assert made.beta is None


@pytest.mark.parametrize("seed", range(60))
def test_totals_are_met_or_proved_impossible_as_a_linear_program_says(seed):
    chance = np.random.default_rng(seed)
    cells = np.exp(chance.normal(0, 3, (6, 6))) * (
        (chance.random((6, 6)) < 0.35) | np.eye(6, dtype=bool)
    )
    rows = chance.integers(1, 9, 6).astype(float)
    columns = chance.permutation(rows)
    sums = np.vstack([np.kron(np.eye(6), np.ones(6)), np.tile(np.eye(6), 6)])[:, cells.ravel() > 0]
    program = scipy.optimize.linprog(np.zeros(sums.shape[1]), A_eq=sums, b_eq=[*rows, *columns])
    if program.success:
        balance(cells, rows, columns)
        np.testing.assert_allclose([cells.sum(axis=1), cells.sum(axis=0)], [rows, columns], 2e-6)
        return
    with pytest.raises(Unbalanced) as raised:
        balance(cells, rows, columns)
    starved = raised.value.columns
    assert rows[cells[:, starved].any(axis=1)].sum() < columns[starved].sum()


ISLANDS = [("a", "b", 4), ("b", "a", 4), ("c", "d", 1), ("d", "c", 1)]


def test_totals_that_cannot_be_met_name_their_zones_which_can_be_left_out():
    study = study_of(ISLANDS, [("a", 60, 10), ("b", 20, 40), ("c", 20, 50)])
    with pytest.raises(InputError, match=r"50 trips must end in 1 zone \(c\), .* produce 20"):
        study.distribute("homes", "jobs", beta=0.1)
    with pytest.warns(TransitnetWarning, match=r"Left out 1 zone \(c\), .* 20 productions"):
        made = study.distribute("homes", "jobs", beta=0, main_part=True)
    np.testing.assert_allclose(made.trips, [[12, 48, 0], [4, 16, 0], [0, 0, 0]])
    lone = study_of(ISLANDS, [("a", 60, 10), ("b", 20, 40), ("c", 20, 0)])
    with pytest.raises(InputError, match=r"20 trips start in 1 zone \(c\), .* attract 0"):
        lone.distribute("homes", "jobs", beta=0.1)


@pytest.mark.parametrize(
    ("asked", "error", "message"),
    [
        ({}, UsageError, "Give one of"),
        ({"beta": 1, "mean_cost": 2}, UsageError, "Give one of"),
        ({"beta": np.nan}, UsageError, "`beta` cannot be nan"),
        ({"beta": 1, "alpha": 1}, UsageError, "only the gamma"),
        ({"mean_cost": 500}, InputError, "out of reach: with a beta of 0"),
        ({"mean_cost": 0.01}, InputError, "out of reach: with these totals"),
        ({"balance": np.eye(20)}, InputError, "the totals cannot be met"),
    ],
)
def test_what_cannot_be_done_is_refused(town, asked, error, message):
    with pytest.raises(error, match=message):
        town[0].distribute("homes", "jobs", **asked)


def test_a_cost_of_0_is_half_the_nearest_to_the_power_function():
    study = study_of(ISLANDS, [("a", 30, 30), ("b", 30, 30)])
    made = study.distribute("homes", "jobs", beta=1, function="power")
    np.testing.assert_allclose(made.trips, [[20, 10], [10, 20]])
    assert "half the cost to the nearest" in made.notes[-1]


def test_the_command_writes_demand_that_assign_and_calibration_take(cli, tmp_path):
    sample = ROOT / "sample_networks" / "town"
    source = [sample / "gtfs", "--zones", sample / "zones.csv"]
    asked = ["distribute", *source, "--productions=population", "--attractions=jobs", "--json"]
    for name in ("trips.omx", "trips.csv"):
        made = cli(*asked, "--main-part", "--beta=0.05", "-o", tmp_path / name).json
        again = cli(*asked, "--main-part", "--observed", tmp_path / name).json
        assert again["beta"] == pytest.approx(0.05, rel=1e-5)
    trips = pd.read_csv(tmp_path / "trips.csv")
    assert list(trips) == ["origin", "destination", "trips"]
    people = pd.read_csv(sample / "zones.csv")["population"].sum()
    assert trips["trips"].sum() == pytest.approx(people - made["left_out"])
    loaded = cli("assign", *source, tmp_path / "trips.csv", "-o", tmp_path / "v.csv", "--json").json
    travelled = made["trips"] - made["intrazonal_trips"]
    assert loaded["trips"]["assigned"] == pytest.approx(travelled, rel=1e-6)


def test_the_result_is_demand_and_never_replaces_its_own_input(town, tmp_path):
    study = town[0]
    made = study.distribute("homes", "jobs", beta=0.1)
    assert study.assign(made).volumes.equals(study.assign(made.to_frame()).volumes)
    made.write(tmp_path / "trips.csv")
    with pytest.raises(OutputError, match="would replace an input"):
        study.distribute("homes", "jobs", balance=tmp_path / "trips.csv").write(
            tmp_path / "trips.csv"
        )
