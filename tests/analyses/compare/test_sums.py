import numpy as np
import openmatrix
import pandas as pd
import pyogrio
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from tests.store.projects import grid
from transitnet.store.store import Store

TOWN = ROOT / "sample_networks" / "town"
FOUR_LINES = CASES / "four_lines"

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")


@pytest.fixture(scope="module", params=["links", "transit"])
def city(request, tmp_path_factory):
    """A project of several blocks, two scenarios that each cut places off, and their skims."""
    folder = tmp_path_factory.mktemp(request.param)
    path, edit = folder / "city.gpkg", '[[edit]]\naction = "{}"\n{}\n'.format
    if request.param == "links":
        Store.create(path, grid(12))
        zones = pd.DataFrame({"id": range(1, 141), "node": range(140)}).astype(str)
        one, two = edit("close", "stop = 13"), edit("close", "stop = 70")
        two += edit("add", "link = [0, 100]\ntime = 1")
    else:
        transitnet.import_network(path, TOWN / "gtfs")
        zones = TOWN / "zones.csv"
        one, two = (
            edit("close", "route = 1"),
            edit("close", 'route = "R"') + edit("close", "route = 3"),
        )
    project = transitnet.open_project(path)
    project.set_zones(zones)
    files = [folder / "one.toml", folder / "two.toml"]
    for file, text in zip(files, (one, two), strict=True):
        file.write_text(text)
    skims = [project.skim(scenario=file) for file in files]
    return [path, *files], list(skims[0].ids), *skims


@pytest.mark.parametrize("weighted", [False, True])
def test_the_summary_and_the_zones_equal_those_of_whole_matrices(city, cli, tmp_path, weighted):
    arguments, ids, before, after = city
    before, after = before["cost"].astype(float), after["cost"].astype(float)
    weights, demand = np.ones(before.shape), []
    if weighted:
        weights = np.random.default_rng(1).integers(0, 4, before.shape) * 1.5
        square = pd.DataFrame(weights, index=ids, columns=ids)
        square.iloc[::-1].sample(frac=1, axis=1, random_state=2).to_csv(tmp_path / "trips.csv")
        demand = ["--demand", tmp_path / "trips.csv"]
    np.fill_diagonal(weights, 0)
    out = tmp_path / "zones.csv"
    told = cli("compare", *arguments, *demand, "--by-zone", "-o", out, "--json").json

    change = np.where(np.isclose(after, before, rtol=1e-5, atol=0), 0, after - before)
    both = ~np.isnan(change) & (weights > 0)
    gained, lost = np.isnan(before) & ~np.isnan(after), ~np.isnan(before) & np.isnan(after)
    mean = np.average(change[both], weights=weights[both])
    kinds = {"lower": change < 0, "higher": change > 0, "gained": gained, "lost": lost}
    expected = {name: weights[cells].sum() for name, cells in kinds.items()} | {
        "unchanged": weights[change == 0].sum(),
        "total": weights.sum(),
        "pairs_gained": gained.sum(),
        "pairs_lost": lost.sum(),
        "mean_base": np.average(before[both], weights=weights[both]),
        "mean_change": mean,
        "sd_change": np.average((change[both] - mean) ** 2, weights=weights[both]) ** 0.5,
        "min_change": change[both].min(),
        "max_change": change[both].max(),
    }
    assert all(expected.values())
    assert {name: told[name] for name in expected} == pytest.approx(expected, rel=1e-6)
    assert told["not_compared"] == weights[np.isnan(before) & np.isnan(after)].sum()

    zones = pd.read_csv(out, dtype={"id": str})
    assert zones["id"].tolist() == ids
    means = np.ma.average(np.ma.masked_where(~both, change), axis=1, weights=weights).filled(np.nan)
    np.testing.assert_allclose(zones["mean_change"], means, atol=1e-6)
    for name, cells in kinds.items():
        np.testing.assert_allclose(zones[name], (weights * cells).sum(axis=1))
    first = {name: listed[0]["id"] for name, listed in told["most_affected"].items()}
    assert first == {
        "lower": ids[np.nanargmin(means)],
        "higher": ids[np.nanargmax(means)],
        "gained": ids[zones["gained"].argmax()],
        "lost": ids[zones["lost"].argmax()],
    }


def test_difference_matrices_and_a_map_layer_are_written(city, cli, tmp_path):
    arguments, ids, before, after = city
    for name in ("change.omx", "change.gpkg"):
        ran = cli("compare", *arguments, "--matrices", "time,cost", "-o", tmp_path / name)
        assert "mean time" in ran.out
    with openmatrix.open_file(tmp_path / "change.omx") as file:
        for name in ("time", "cost"):
            np.testing.assert_allclose(file[f"{name}_base"][:], before[name], rtol=1e-5)
            np.testing.assert_allclose(file[f"{name}_other"][:], after[name], rtol=1e-5)
            np.testing.assert_allclose(
                file[f"{name}_change"][:], after[name] - before[name], atol=2e-3
            )
    layer = pyogrio.read_dataframe(tmp_path / "change.gpkg")
    assert (layer["id"].tolist(), layer.geometry.isna().any()) == (ids, False)
    assert "is a project" in cli("compare", *arguments, "-o", arguments[0]).err


def test_closing_the_direct_line_of_the_four_costs_what_the_paper_s_figures_give(cli, tmp_path):
    """Without line 1, A to B is a wait of 6, 13 on line 2 and 11.5 from Y: 30.5, up from 27.75."""
    (tmp_path / "cut.toml").write_text('[[edit]]\naction = "close"\nroute = "1"')
    options = ["--params", FOUR_LINES / "params.toml", "--demand", FOUR_LINES / "demand.csv"]
    told = cli("compare", FOUR_LINES, "base", tmp_path / "cut.toml", *options, "--json").json
    assert (told["base"], told["other"], told["unit"], told["higher"]) == (
        "base",
        "cut",
        "trips",
        120,
    )
    assert [told["mean_base"], told["mean_other"]] == pytest.approx([27.75, 30.5])


def test_a_stop_that_only_one_scenario_has_is_left_out_and_named(cli, tmp_path):
    (tmp_path / "new.toml").write_text(
        '[[edit]]\naction = "add"\nstop = "Q"\n'
        '[[edit]]\naction = "add"\nroute = "back"\nstops = "B Q A"\ntimes = [1, 1]'
    )
    told = cli("compare", FOUR_LINES, "base", tmp_path / "new.toml", "--json").json
    assert (told["centroids"], told["gained"], told["lost"], told["higher"]) == (4, 6, 0, 0)
    assert "(Q)" in told["notes"][-1]


def test_a_scenario_against_itself_changes_nothing(cli):
    ran = cli("compare", CASES / "night_town", "base", "base", "--period", "00:00-01:00")
    assert "(+0.00)" in ran.out
    assert "Greatest" not in ran.out


def test_demand_for_other_zones_is_refused(cli):
    ran = cli("compare", FOUR_LINES, "base", "base", "--demand", CASES / "mandl" / "demand.csv")
    assert (ran.status, "demand.csv" in ran.err) == (1, True)


def test_a_set_that_cancels_a_scenarios_parameter_is_warned_of(cli, tmp_path):
    transitnet.import_network(tmp_path / "p.gpkg", FOUR_LINES)
    (tmp_path / "e.toml").write_text("[params]\ntransfer_penalty = 20\n")
    command = ("compare", tmp_path / "p.gpkg", "base", tmp_path / "e.toml", "--json", "--set")
    (warning,) = cli(*command, "transfer_penalty=8").json["warnings"]
    assert "differ in transfer_penalty, but --set" in warning
    assert cli(*command, "walk_weight=3").json["warnings"] == []
