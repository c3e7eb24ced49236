"""A model's set of skims, against one skim at a time, and as ActivitySim reads it."""

import json
import shutil

import h5py
import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import ROOT
from transitnet.errors import InputError, OutputError
from transitnet.routers.plan import SkimPlan

TOWN, DATE = ROOT / "sample_networks" / "town", "2026-03-03"
SETS = """\
[periods]
AM = "07:00-09:00"
MD = { period = "10:00-15:00", scenario = "slow.toml", params = { first_wait_weight = 3 } }

[[skim]]
name = "WLK_BUS_WLK_{matrix}__{period}"
modes = ["bus"]
params = { transfer_penalty = 1 }
matrices = { TOTIVT = "in_vehicle", IWAIT = "first_wait", BOARDS = "boardings", GC = "cost" }
scale = { TOTIVT = 100, first_wait = 100 }
unreachable = 0

[[skim]]
name = "SOV_TIME__{period}"
by = "car"
matrices = ["time"]

[[skim]]
name = "DISTWALK"
by = "walk"
intrazonal = "half-nearest"
matrices = "distance"
scale = 0.62
"""
SLOW = '[[edit]]\naction = "change"\nroute = "4"\nspeed_factor = 0.5\n'


@pytest.fixture
def sets(tmp_path):
    (tmp_path / "slow.toml").write_text(SLOW)
    (tmp_path / "sets.toml").write_text(SETS)
    return tmp_path / "sets.toml"


def test_each_matrix_is_that_of_its_own_skim(town, sets, cli):
    out = sets.with_name("all.omx")
    flags = ["--date", DATE, "--set", "walk_weight=3", "--unreachable", "-1"]
    said = cli("skim", town.name, "--sets", sets, "-o", out, *flags, "--json").json
    study, usual = town.study(date=DATE), {"walk_weight": 3, "transfer_penalty": 1}
    periods = {
        "AM": study.replace(period="07:00-09:00", params=usual),
        "MD": study.replace(
            period="10:00-15:00",
            scenario=sets.with_name("slow.toml"),
            params=usual | {"first_wait_weight": 3},
        ),
    }
    expected = {
        "DISTWALK": 0.62 * study.skim("distance", by="walk", intrazonal="half-nearest")["distance"]
    }
    for name, own in periods.items():
        expected[f"SOV_TIME__{name}"] = own.skim("time", by="car")["time"]
        bus = own.skim(modes="bus")
        assert np.isnan(bus["cost"]).any()
        parts = {"TOTIVT": 100 * bus["in_vehicle"], "IWAIT": 100 * bus["first_wait"]}
        for label, cells in (parts | {"BOARDS": bus["boardings"], "GC": bus["cost"]}).items():
            expected[f"WLK_BUS_WLK_{label}__{name}"] = np.nan_to_num(cells)
    with h5py.File(out) as file:
        assert set(file["data"]) == set(expected) == set(said["matrices"])
        for name, cells in expected.items():
            np.testing.assert_allclose(file["data"][name], np.nan_to_num(cells, nan=-1), rtol=1e-6)
            assert file["data"][name].attrs["NA"] == (0 if "BUS" in name else -1)
        assert json.loads(file.attrs["transitnet"])["searches"] == said["searches"]
    assert said["searches"][3]["parameters"] == {"first_wait_weight": 3, "transfer_penalty": 1}


def test_openmatrix_reads_a_large_set_as_activitysim_does(town, tmp_path):
    """It lists the matrices, splits each name at ``__``, and wants one lookup of zone numbers."""
    openmatrix = pytest.importorskip("openmatrix")
    periods = dict.fromkeys(("EA", "AM", "MD", "PM", "EV"), "07:00-09:00")
    labels = {
        f"A_RATHER_LONG_NAME_FOR_PATH_NUMBER_{at}_OF_A_LARGE_MODEL_TIME": "time"
        for at in range(200)
    }
    skim = {"name": "{matrix}__{period}", "by": "car", "matrices": labels, "unreachable": 0}
    steps, few = [], town.zones.head(20)
    written = town.write_skims(
        {"periods": periods, "skim": [skim]},
        tmp_path / "a.omx",
        zones=few,
        progress=lambda *it: steps.append(it),
    )
    assert len(written.summary["searches"]) == 1 and steps[-1][0] == steps[-1][1]
    times = town.skim(matrices="time", by="car", zones=few)["time"]
    with openmatrix.open_file(str(tmp_path / "a.omx")) as file:
        assert tuple(map(int, file.shape())) == (20, 20)
        (lookup,) = file.list_mappings()
        assert list(file.map_entries(lookup)) == few.id.astype(int).tolist()
        keys = {tuple(name.split("__")) for name in file.list_matrices()}
        assert keys == {(label, period) for label in labels for period in periods}
        for name in file.list_matrices()[::97]:
            np.testing.assert_array_equal(file[name][:], np.nan_to_num(times))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("DISTWALK", "SOV_TIME__MD", "row 18: .*two matrices are named 'SOV_TIME__MD'.*row 13"),
        ("_{matrix}__", "__", "row 5: .*would share one name"),
        ("{matrix}__{period}", "{matrix}__{time}", "cannot be named 'WLK_BUS_WLK_TOTIVT__{time}'"),
        ("DISTWALK", "DIST/WALK", "cannot be named"),
        ('"distance"', '"distnce"', "row 18: .*no matrix 'distnce'. Did you mean 'distance'"),
        ("modes =", "mode =", "no key 'mode'. Did you mean 'modes'"),
        ('by = "walk"', "walk_speed = 3", "walk_speed is a parameter"),
        ('by = "walk"', 'by = "foot"', "row 18: in the skim 'DISTWALK'.*'foot'"),
        ('by = "walk"', "arrive_by = true", 'Add `method="timetable"`'),
        ('by = "walk"', 'between = "nodes"', "not those of the first skim"),
        ("0.62", '"0.62"', "scale cannot be '0.62'"),
        ("TOTIVT = 100", "IVT = 100", "scale names 'IVT'"),
        ("10:00-15:00", "10:00-", "for the period 'MD'"),
        ("slow.toml", "fast.toml", "fast.toml"),
        ('by = "car"', 'periods = ["PM"]', "no period 'PM'"),
        ("[periods]", "[period]", "."),
        ("[[skim]]", "[[skims]]", "no key 'skims'. Did you mean 'skim'"),
    ],
)
def test_a_mistake_is_found_before_any_search(town, sets, monkeypatch, old, new, said):
    sets.write_text(SETS.replace(old, new))
    monkeypatch.setattr(SkimPlan, "compute", lambda *_, **__: pytest.fail("it searched"))
    with pytest.raises(InputError, match=f"sets.toml.*{said}"):
        town.write_skims(sets, sets.with_name("all.omx"))
    assert {each.suffix for each in sets.parent.iterdir()} == {".toml"}


def test_an_interrupted_set_leaves_the_older_file(town, sets):
    def stop(done, steps):
        if done > steps / 2:
            raise KeyboardInterrupt

    (out := sets.with_name("all.omx")).write_text("older")
    with pytest.raises(KeyboardInterrupt):
        town.write_skims(sets, out, progress=stop)
    assert out.read_text() == "older" and len(list(sets.parent.iterdir())) == 3


def test_a_set_never_replaces_its_own_file(town, sets):
    named = sets.rename(sets.with_suffix(".omx"))
    with pytest.raises(OutputError, match="would replace an input"):
        town.write_skims(named, named)


def test_a_scenario_that_gives_way_is_warned_of(town, sets):
    closed = {"edit": [{"action": "close", "route": "4"}]}
    with pytest.warns(transitnet.TransitnetWarning, match="5 matrices have more than one scenario"):
        town.write_skims(sets, sets.with_name("all.omx"), scenario=closed)


@pytest.mark.parametrize("form", ["omx", "zeros", "csv", "parquet", "skim", "array", "square"])
def test_given_costs_distribute_as_the_study_that_made_them(town, tmp_path, form):
    bus = town.study(date=DATE, modes="bus", intrazonal="half-nearest")
    asked = {"productions": "population", "attractions": "jobs", "beta": 0.05, "main_part": True}
    skim = bus.skim(["time", "cost"])
    given = {"skim": skim, "array": skim["cost"]}
    given["square"] = pd.DataFrame(skim["cost"], skim.ids, skim.ids).iloc[::-1]
    if form not in given:
        given[form] = tmp_path / f"costs.{form.replace('zeros', 'omx')}"
        bus.write_skim(given[form], skim.matrices, unreachable=0 if form == "zeros" else None)
    found = town.study(by="car").distribute(**asked, costs=given[form])
    np.testing.assert_allclose(found.trips, bus.distribute(**asked).trips, rtol=1e-4, atol=1e-6)


def test_costs_of_0_count_and_a_pair_has_one_cost(town, tmp_path, cli):
    zones = town.zones.head(2).assign(population=10, jobs=10)
    one, two = zones.id
    rows = [(one, one, 0, 9), (one, two, 10, 9), (two, one, 10, 9), (two, two, 0, 9)]
    costs = pd.DataFrame(rows, columns=["origin", "destination", "logsum", "other"])
    costs.to_csv(tmp_path / "c.csv", index=False)
    zones.to_file(tmp_path / "z.gpkg")
    asked = ["--zones", tmp_path / "z.gpkg", "--productions=population", "--attractions=jobs"]
    asked += ["--beta=0.1", "--costs", tmp_path / "c.csv"]
    assert "--cost-matrix: logsum, other" in cli("distribute", town.name, *asked).err
    asked += ["--cost-matrix=logsum", "-o", tmp_path / "t.png", "--json"]
    said = cli("distribute", town.name, *asked).json
    assert said["intrazonal_trips"] == pytest.approx(20 / (1 + np.exp(-1)), rel=1e-5)
    assert said["costs"] == "c.csv"
    with pytest.raises(InputError, match="repeat an earlier pair"):
        twice = pd.concat([costs, costs]).drop(columns="other")
        town.study(zones=zones).distribute("population", "jobs", beta=0.1, costs=twice)


def test_a_mode_that_does_not_run_in_a_period_has_empty_matrices(tmp_path):
    feed = shutil.copytree(TOWN / "gtfs", tmp_path / "feed")
    trips, times = (
        pd.read_csv(feed / f"{name}.txt", dtype=str) for name in ("trips", "stop_times")
    )
    late = times.trip_id[times.departure_time >= "10"]
    gone = trips.trip_id[(trips.route_id == "R") & trips.trip_id.isin(late)]
    for name, table in {"trips": trips, "stop_times": times}.items():
        table[~table.trip_id.isin(gone)].to_csv(feed / f"{name}.txt", index=False)
    skim = {"name": "RAIL__{period}", "modes": ["rail"], "matrices": ["cost"], "unreachable": -1}
    sets = {"date": DATE, "periods": {"AM": "07:00-09:00", "PM": "16:00-18:00"}, "skim": [skim]}
    project, out = transitnet.read_network(feed), tmp_path / "a.omx"
    with pytest.warns(transitnet.TransitnetWarning, match="No pair has a journey in 'RAIL__PM'"):
        project.write_skims(sets, out, zones=TOWN / "zones.csv")
    with h5py.File(out) as file:
        assert file["data/RAIL__AM"][:].max() > 0
        np.testing.assert_array_equal(file["data/RAIL__PM"], np.eye(180) - 1)
    with pytest.raises(InputError, match="no service on 1999"):
        project.write_skims(sets | {"date": "1999-01-01"}, out)


@pytest.mark.parametrize("method", ["strategies", "timetable"])
def test_a_period_with_no_service_at_all_has_empty_matrices(town, tmp_path, method):
    skim = {"name": "T__{period}", "must_use": ["rail"], "matrices": ["cost"], "unreachable": -1}
    sets = {"date": DATE, "periods": {"AM": "07:00-07:10", "NT": "02:00-02:10"}, "skim": [skim]}
    with pytest.warns(transitnet.TransitnetWarning, match="No pair has a journey in 'T__NT'"):
        done = town.write_skims(sets, tmp_path / "a.omx", method=method)
    assert [each["period"] for each in done.summary["searches"]] == list(sets["periods"].values())
    with h5py.File(tmp_path / "a.omx") as file:
        assert file["data/T__AM"][:].max() > 0 and file["data/T__NT"][:].max() <= 0


def test_a_period_that_is_wrong_or_given_twice_is_named_where_it_stands(town, tmp_path):
    skim, out = {"name": "T__{period}", "matrices": ["cost"]}, tmp_path / "a.omx"
    with pytest.raises(InputError, match=r"in \[periods\].*evening"):
        town.write_skims({"periods": {"EV": "evening"}, "skim": [skim]}, out)
    own = skim | {"period": "10:00-11:00"}
    with pytest.raises(InputError, match="its own period"):
        town.write_skims({"periods": {"AM": "07:00-09:00"}, "skim": [own]}, out)
