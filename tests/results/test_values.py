import pickle

import numpy as np
import pandas as pd
import pytest

import transitnet
from tests.inputs import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
TOWN, ROADS = (ROOT / "sample_networks" / name for name in ("town", "road_town"))
QUESTIONS = {
    "skim": lambda town, _: town.skim(["cost"]),
    "explain": lambda town, _: town.explain("20", "150"),
    "access": lambda town, _: town.access("jobs", 30),
    "nearest": lambda town, _: town.nearest(TOWN / "zones.csv"),
    "isochrones": lambda town, _: town.isochrones("20", [15, 30]),
    "assign": lambda town, _: town.assign(TOWN / "demand.csv", scenario=TOWN / "scenario.toml"),
    "compare": lambda town, _: town.compare(
        town.replace(scenario=TOWN / "scenario.toml"), to="jobs", within=30, progress=lambda *_: 0
    ),
    "check": lambda town, _: town.check(),
    "service": lambda town, _: town.service(),
    "headways": lambda town, _: town.optimise_headways(TOWN / "demand.csv", steps=2),
    "routes": lambda town, _: town.optimise_routes(
        TOWN / "demand.csv", routes=7, stops=(2, 30), steps=9
    ),
    "sites": lambda town, _: town.optimise_sites(TOWN / "zones.csv", 2),
    "clique": lambda town, _: town.analyse("clique", within=15),
    "cycles": lambda _, roads: roads.analyse("cycles", limit=3),
    "adjust": lambda _, roads: roads.adjust(trips_on(roads), f"{ROADS}_counts.csv", hold_out=0.2),
    "distribute": lambda _, roads: trips_on(roads),
    "equilibrium": lambda _, roads: roads.assign(trips_on(roads), equilibrium=True, gap=1e-3),
}


def trips_on(roads):
    return roads.distribute("drivers", "jobs", beta=0.1)


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("values")
    town = transitnet.import_network(folder / "town.gpkg", TOWN / "gtfs")
    town.set_zones(TOWN / "zones.csv")
    transitnet.import_network(folder / "roads.gpkg", ROADS)
    return [transitnet.open_project(folder / f"{it}.gpkg").study() for it in ("town", "roads")]


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_result_is_frozen_and_pickles_whole(studies, question):
    result = QUESTIONS[question](*studies)
    copied = pickle.loads(pickle.dumps(result))
    assert copied.summary == result.summary and str(copied) == str(result)
    assert repr(copied).startswith(f"<{type(result).__name__}")
    pd.testing.assert_frame_equal(copied.to_frame(), result.to_frame())
    with pytest.raises(AttributeError, match="cannot be changed"):
        result.cost = 0


def test_a_pickled_equilibrium_still_skims_but_has_left_its_project_behind(studies):
    result = QUESTIONS["equilibrium"](*studies)
    copied = pickle.loads(pickle.dumps(result))
    np.testing.assert_array_equal(copied.skim()["cost"], result.skim()["cost"])
    with pytest.raises(transitnet.TransitnetError, match="cannot reach its project"):
        copied.save("peak")


def test_no_result_shares_its_metadata(studies):
    first = studies[0].skim(["cost"])
    first.metadata["parameters"]["walk_speed"] = first.summary["parameters"]["walk_speed"] = -1
    for skim in (first, studies[0].skim(["cost"])):
        assert skim.metadata["parameters"]["walk_speed"] > 0


def test_a_map_is_that_of_its_own_study(studies):
    closed = {"edit": [{"action": "close", "route": studies[0].map().sheet["routes"][0]["id"]}]}
    routes = [
        len(it.map().sheet["routes"]) for it in (studies[0], studies[0].replace(scenario=closed))
    ]
    assert routes[1] == routes[0] - 1
