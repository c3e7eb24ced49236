"""Every question that a study answers, asked of the timetable and held against its skim."""

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.api.conftest import TOWN
from tests.prepare.towns import cell, feed, trips

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")
HALF_HOUR = {"method": "timetable", "period": "07:30-08:00", "params": {"draws": 2}}


@pytest.fixture
def am(town):
    return town.study(**HALF_HOUR)


def test_access_and_nearest_measure_the_median_time(town, am, clinics):
    jobs = town.zones["jobs"].to_numpy()
    for matrix in (None, "time_p90"):
        times = am.skim([matrix or "time_p50"])[matrix or "time_p50"]
        found = am.access(to="jobs", within=[30], matrix=matrix).to_frame()
        np.testing.assert_allclose(found["jobs_30"], (times <= 30) @ jobs)
    times = am.skim(["time_p50"], destinations=clinics)["time_p50"]
    np.testing.assert_allclose(am.nearest(clinics, k=1).to_frame()["time"], np.nanmin(times, 1))


def test_an_isochrone_holds_the_zones_that_are_well_within_its_time(town, am):
    area = am.isochrones("20", within=[35]).to_frame().geometry.iloc[0]
    times = am.skim(["time_p50"]).to_frame().query("origin == '20'").set_index("destination")
    inside = town.zones.set_index("id").geometry.within(area.buffer(0.001))
    near, far = (times.query(each).index for each in ("time_p50 < 31", "time_p50 > 42"))
    assert min(len(near), len(far)) > 10
    assert inside[near].all()
    assert not inside[far].any()


def test_a_new_route_slows_nobody_because_the_other_routes_keep_their_draws(town, am):
    added = {"action": "add", "route": "0", "stops": ["110", "121", "119"], "times": [5, 6]}
    more = am.replace(scenario={"edit": [added | {"headway": 10}]})
    before, after = (np.fmin(each.skim(["time_p50"])["time_p50"], 999) for each in (am, more))
    assert (after <= before).all()
    summary = am.compare(more, matrices=["time_p50"]).summary
    assert (summary["higher"], summary["lower"]) == (0, ((after < before) & (before < 999)).sum())
    assert summary["lower"] > 100


def test_a_run_repeats_exactly_and_another_seed_draws_other_times(town, am):
    first = am.skim(["cost"], threads=1)["cost"]
    np.testing.assert_array_equal(town.study(**HALF_HOUR).skim(["cost"], threads=2)["cost"], first)
    assert (am.skim(["cost"], params={"draws": 2, "seed": 1})["cost"] != first).mean() > 0.5


def test_a_few_origins_have_the_percentiles_that_they_have_among_many(town, am):
    """With few, the draws take turns in one set of labels."""
    few = am.skim(["time_p25"], origins=town.zones.iloc[[19, 149]])
    np.testing.assert_array_equal(few["time_p25"], am.skim(["time_p25"])["time_p25"][[19, 149]])


def test_without_draws_each_row_of_headways_starts_as_listed(tmp_path):
    rows = "trip_id,start_time,end_time,headway_secs\n"
    rows += "t0,07:00:00,08:00:00,2400\nt0,08:00:00,09:00:00,2400"
    source = feed(tmp_path, trips("1", "AB", [420]), frequencies=rows)
    options = {"method": "timetable", "period": "07:50-07:51", "params": {"draws": 0}}
    assert cell(source, "A", "B", "first_wait", **options) == 10


@pytest.mark.parametrize("arrive_by", [False, True])
@pytest.mark.parametrize(
    ("by", "parking", "origin"), [("bicycle", 1, "20"), ("car", 3, "20"), ("car", 3, "110")]
)
def test_a_first_leg_by_bicycle_or_car_is_named_and_counted(town, by, parking, origin, arrive_by):
    sides = {"origins": pd.DataFrame({"id": ["110"], "node": ["110"]})} if origin == "110" else {}
    options = HALF_HOUR | {"period": "08:00-08:01", "params": {"draws": 0}, "arrive_by": arrive_by}
    found = town.study(**options, access_by=by, **sides).explain(origin, "150")
    first = found.legs[0]
    assert (first.kind, first.mode) == ("access", by)
    assert f" {by} " in str(found)
    assert found.cost == pytest.approx(found.cells["cost"])
    stop = pd.DataFrame({"id": ["there"], "lon": [first.end.x], "lat": [first.end.y]})
    ride = town.study(by=by, destinations=stop, **sides).explain(origin, "there")
    assert first.time == pytest.approx(ride.cells["time"] + parking, abs=1 / 60)


@pytest.mark.parametrize("arrive_by", [False, True])
def test_an_interrupted_skim_is_resumed_by_a_new_study(town_file, tmp_path, arrive_by):
    def study(**more):
        return transitnet.open_project(town_file).study(**HALF_HOUR | more, arrive_by=arrive_by)

    def press_ctrl_c(done, total):
        if done == 2:
            raise KeyboardInterrupt

    path, names = tmp_path / "am.parquet", ["cost", "time_p50"]
    with pytest.raises(KeyboardInterrupt):
        study().write_skim(path, names, threads=1, progress=press_ctrl_c)
    with pytest.raises(transitnet.TransitnetError, match="seed was 0 and is 1"):
        study(params={"draws": 2, "seed": 1}).write_skim(path, names, resume=True)
    study().write_skim(path, names, resume=True)
    whole = study().skim(names).to_frame()
    np.testing.assert_array_equal(pd.read_parquet(path)[names], whole[names])


@pytest.mark.parametrize("method", ["timetable", "strategies"])
def test_a_first_leg_that_is_too_long_is_the_reason(town, method):
    study = town.study(method=method, access_by="bicycle", params={"max_access_time": 0.1})
    assert "by bicycle within max_access_time, which is 0.1" in study.explain("20", "150").reason


def test_loads_by_trip_add_up_to_the_skim_under_a_scenario(am):
    plan, demand = am.replace(scenario="plan"), pd.read_csv(TOWN / "demand.csv", dtype=str)
    cells = demand.merge(plan.skim(["boardings"]).to_frame(), on=["origin", "destination"])
    loads = plan.assign(TOWN / "demand.csv")
    boardings = cells["trips"].astype(float) @ cells["boardings"].fillna(0)
    assert loads.trips["boardings"].sum() == pytest.approx(boardings, rel=1e-5)
    assert loads.trips.query("route == '7'")["boardings"].sum() > 0


def test_a_question_that_looks_beyond_max_time_says_that_it_counts_too_little(am, tmp_path):
    short = am.replace(params={"draws": 2, "max_time": 30})
    assert not short.access(to="jobs", within=[20, 30]).warnings
    assert not short.access(to="jobs", within=[45], matrix="cost").warnings
    for found in (
        short.access(to="jobs", within=[30, 40]),
        short.access(to="jobs", within=[20], decay="linear"),
        short.isochrones("20", within=[40]),
        short.report(tmp_path / "jobs.png", to="jobs", within=[40]),
        short.compare(short.replace(scenario="plan"), to="jobs", within=[40]),
    ):
        assert [each for each in found.warnings if each.endswith('Add `params={"max_time": 40}`.')]


def test_an_export_says_that_it_loses_the_timetable(am, tmp_path):
    assert "not the timetable" in " ".join(am.export(tmp_path / "timed").summary["warnings"])
    assert not am.replace(method="path").export(tmp_path / "path").summary["warnings"]
