"""The commands that judge and improve a plan give the same figures on both databases."""

import zipfile

import h5py
import pandas as pd
import pytest

from tests.inputs import ROOT

TOWN = ROOT / "sample_networks" / "town"
SETS = """
periods = { AM = "07:00-09:00", NT = "01:00-03:00" }

[[skim]]
name = "{matrix}_{period}"
scenario = "plan"
matrices = ["cost"]
unreachable = -1
"""
OF_THE_RUN = {"source", "seconds", "output", "files"}


def figures(found, path=""):
    """Every value of a summary by its path, but for those that name or time the run."""
    if isinstance(found, list):
        found = dict(enumerate(found))
    if not isinstance(found, dict):
        return {path: found}
    kept = (figures(it, f"{path}/{key}") for key, it in found.items() if key not in OF_THE_RUN)
    return {key: it for each in kept for key, it in each.items()}


def planned(cli, project, inputs, out):
    """What the commands print, and what they write."""
    out.mkdir()
    cli("import", project, TOWN / "gtfs")
    cli("zones", project, TOWN / "zones.csv")
    cli("scenario", "add", project, "plan", TOWN / "scenario.toml")
    demand, counts = TOWN / "demand.csv", ("--counts", inputs / "counts.csv")
    commands = {
        "service": ("service", project, "--scenario", "plan", "--weight", "population"),
        "compare": ("compare", project, "base", "plan", "--group", "district", "--demand", demand),
        "assign": ("assign", project, demand, *counts),
        "adjust": ("adjust", project, demand, *counts, "-o", out / "fitted.csv"),
        "sets": ("skim", project, "--sets", inputs / "sets.toml", "-o", out / "skims.omx"),
        "export": ("export", project, out / "plan.zip", "--format", "gtfs", "--scenario", "plan"),
        "optimise": ("optimise", "headways", project, demand, "--steps", 2, "--save", "better"),
        "saved": ("compare", project, "base", "better", "--demand", demand),
    }
    found = {name: cli(*words, "--json").json for name, words in commands.items()}
    with h5py.File(out / "skims.omx") as skims, zipfile.ZipFile(out / "plan.zip") as feed:
        found["skims"] = {name: it[:].sum(axis=1).tolist() for name, it in skims["data"].items()}
        found["feed"] = {name: feed.getinfo(name).CRC for name in feed.namelist()}
    return found | {"fitted": pd.read_csv(out / "fitted.csv").trips.tolist()}


@pytest.mark.parametrize("location", ["postgis"], indirect=True)
def test_planning_on_postgis_gives_the_figures_of_a_geopackage(location, cli, tmp_path):
    (tmp_path / "counts.csv").write_text("route,count\n1,900\n2,700\nR,1200\n")
    (tmp_path / "sets.toml").write_text(SETS)
    on_file = planned(cli, tmp_path / "town.gpkg", tmp_path, tmp_path / "file")
    on_server = planned(cli, location, tmp_path, tmp_path / "server")
    assert figures(on_server) == {
        key: pytest.approx(it, nan_ok=True) if isinstance(it, float) else it
        for key, it in figures(on_file).items()
    }
    assert len(on_server["compare"]["groups"]) > 1 and on_server["assign"]["counts"]["n"] == 3
    assert on_server["saved"]["appraisal"]["benefit"] > 0
    assert max(on_server["skims"]["cost_AM"]) > 0 and "stop_times.txt" in on_server["feed"]
