"""A warm study gives the answers of any other, with fewer searches."""

import numpy as np
import pytest

from tests.acceptance import random_cases
from transitnet.engine.transit.engine import TransitEngine

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
CLOSE = {"edit": [{"action": "close", "route": "1"}]}


@pytest.mark.parametrize("seed", random_cases.seeds(12))
def test_the_times_from_each_zone_are_its_row_of_the_skim(tmp_path, seed):
    case = (random_cases.typed, random_cases.gtfs)[seed % 2](tmp_path, seed)
    study = case.project.study(**case.options).replace(intrazonal="zero")
    skim, warm = study.skim(["cost"], quickest=True), study.replace(warm=True)
    for origin, row in list(zip(skim.ids, skim["cost"], strict=True))[:4]:
        np.testing.assert_allclose(warm.times_from(origin)["cost"][0], row, rtol=1e-6)


def test_another_origin_needs_no_search_and_an_edit_needs_one(town, monkeypatch):
    def answers(study, origin, scenario):
        edited = study.replace(scenario=scenario)
        yield study.times_from(origin)["cost"]
        yield study.isochrones(origin, within=20).summary["area_km2"]
        change = study.compare(edited, to="jobs", within=20).to_frame()
        yield change[["mean_change", "jobs_20_change"]].to_numpy()

    cold, warm = (town.study(quickest=True, warm=each) for each in (False, True))
    list(answers(warm, (171.93, -43.72), {"edit": [{"action": "close", "route": "2"}]}))
    expected, searched, fill = list(answers(cold, (171.94, -43.71), CLOSE)), [], TransitEngine.fill
    monkeypatch.setattr(TransitEngine, "fill", lambda *it: searched.append(it[1]) or fill(*it))
    found = answers(warm, (171.94, -43.71), CLOSE)
    for blocks, wanted in zip(([], [], [0, 64, 128]), expected, strict=True):
        np.testing.assert_array_equal(next(found), wanted)
        assert sorted(searched) == blocks
