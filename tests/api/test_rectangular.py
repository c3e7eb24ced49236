import h5py
import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.acceptance import random_cases
from tests.writers.plans import read_pairs
from transitnet.routers.plan import SkimPlan

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")


@pytest.mark.parametrize("seed", random_cases.seeds(8))
@pytest.mark.parametrize("make", [random_cases.roads, random_cases.typed, random_cases.gtfs])
def test_a_rectangle_is_those_cells_of_the_square(tmp_path, make, seed):
    case, rng = make(tmp_path, seed), np.random.default_rng(seed)
    study = case.project.study(**case.options, method=["strategies", "path", "network"][seed % 3])
    square, places = study.skim(), study._router.ends.centroids
    rows, columns = (rng.permutation(len(places))[: rng.integers(len(places)) + 1] for _ in "od")
    skim = study.skim(origins=places[rows], destinations=places[columns])
    assert skim.origins == places.ids[rows].tolist()
    assert skim.destinations == places.ids[columns].tolist()
    expected = square["cost"][np.ix_(rows, columns)]
    np.testing.assert_allclose(skim["cost"], expected, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("options", [{}, {"by": "car"}, {"quickest": True}])
def test_a_place_is_the_same_on_both_sides_only_if_id_and_position_agree(town, clinics, options):
    skim = town.skim(destinations=clinics, matrices=["cost"], **options)
    assert skim.destinations == ["20", "north", "150"]
    cost = skim.to_frame().set_index(["origin", "destination"]).cost
    assert cost["20", "20"] == 0
    assert cost["150", "150"] > 0
    assert skim.summary["pairs"] == 180 * 3 - 1
    with pytest.raises(transitnet.TransitnetError, match="not square"):
        _ = skim.ids


@pytest.mark.parametrize("suffix", [".omx", ".csv", ".parquet"])
@pytest.mark.parametrize("side", ["origins", "destinations"])
@pytest.mark.parametrize("by", ["transit", "car"])
def test_every_format_holds_the_rectangle(town, clinics, tmp_path, suffix, side, by):
    study, out = town.study(by=by, **{side: clinics}), tmp_path / f"out{suffix}"
    study.write_skim(out, ["cost"])
    skim = study.skim(["cost"])
    if suffix != ".omx":
        found = read_pairs(out).astype({"cost": np.float32})
        pd.testing.assert_frame_equal(found, skim.to_frame(), check_dtype=False)
        return
    with h5py.File(out) as file:
        np.testing.assert_array_equal(file["data/cost"], skim["cost"])
        assert tuple(file.attrs["SHAPE"]) == skim["cost"].shape
        dims = {name: (it.attrs["DIM"], len(it)) for name, it in file["lookup"].items()}
    assert dims == {"origin": (0, len(skim.origins)), "destination": (1, len(skim.destinations))}
    numbers = pd.read_csv(tmp_path / "out.zones.csv", dtype=str)
    assert numbers.values.tolist()[1] == [side[:-1], "2", "north"]


def test_a_held_rectangle_that_shares_a_place_writes_every_matrix(town, clinics, tmp_path):
    skim = town.skim(destinations=clinics, matrices=["cost", "time"])
    skim.write(tmp_path / "held.omx")
    with h5py.File(tmp_path / "held.omx") as file:
        np.testing.assert_array_equal(file["data/time"], skim["time"])


def test_an_interrupted_rectangle_resumes(town, clinics, tmp_path, monkeypatch):
    study, block = town.study(origins=clinics, quickest=True), SkimPlan.block

    def interrupted(plan, first):
        if first == 128:
            raise KeyboardInterrupt
        return block(plan, first)

    said = pytest.warns(transitnet.TransitnetWarning, match=r"a\.parquet\.partial.*`resume=True`")
    with monkeypatch.context() as patch, said, pytest.raises(KeyboardInterrupt):
        patch.setattr(SkimPlan, "block", interrupted)
        study.write_skim(tmp_path / "a.parquet", threads=1)
    again = transitnet.open_project(town.name).study(origins=clinics, quickest=True)
    assert "2 of 3 blocks" in again.write_skim(tmp_path / "a.parquet", resume=True).notes[-1]
    np.testing.assert_array_equal(
        pd.read_parquet(tmp_path / "a.parquet").time, study.skim()["time"].ravel()
    )


def test_access_and_compare_take_other_destinations(town, clinics):
    study = town.study(destinations=clinics, quickest=True)
    cost = study.skim(["cost"])["cost"]
    found = study.access("beds", 25).to_frame()
    np.testing.assert_array_equal(found.beds_25, (cost <= 25) @ [10, 200, 3000])
    change = study.compare(study.replace(scenario="plan"))
    after = study.replace(scenario="plan").skim(["cost"])["cost"]
    assert change.summary["total"] == 180 * 3 - 1
    assert change.summary["mean_change"] == pytest.approx((after - cost).sum() / 539, rel=1e-4)


def test_a_comparison_counts_both_sides(town, clinics):
    study = town.study(destinations=clinics)
    said = str(study.compare(study.replace(scenario="plan")))
    assert said.startswith("From base to plan, over 180 origins and 3 destinations:")


def test_only_a_square_skim_has_ids(town, clinics):
    assert hasattr(town.study(zones=clinics).skim(["cost"]), "ids")
    assert not hasattr(town.study(origins=clinics).skim(["cost"]), "ids")
