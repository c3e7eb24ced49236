"""Equilibrium on a stored project, in both databases."""

import numpy as np
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from tests.store.projects import sql
from transitnet.errors import InputError, UsageError

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")
CLASSES = [
    {"name": "car", "share": 0.9, "weights": {"toll": 3}},
    {"name": "truck", "share": 0.1, "pce": 2, "banned": [["F5", "G5"]]},
]


def test_saved_times_give_the_congested_skims_of_each_class(location):
    project = transitnet.import_network(location, ROOT / "sample_networks" / "road_town")
    link = {"link": ["F2", "G2"], "time": 0.9, "capacity": 900}
    study = project.study(scenario={"edit": [{"action": "add", **link}]})
    trips = study.distribute("drivers", "jobs", beta=0.2)
    loads = study.assign(trips, equilibrium=True, classes=CLASSES, save="am")

    again, costs = transitnet.open_project(location), []
    for scenario, vehicles in (("am", None), ("am_car", "car"), ("am_truck", "truck")):
        costs.append(again.study(scenario=scenario).skim()["cost"])
        assert np.array_equal(costs[-1], loads.skim(vehicles)["cost"])
    free = study.skim()["cost"]
    assert all((each >= costs[0]).all() and each.sum() > costs[0].sum() for each in costs[1:])
    assert (costs[0] >= free).all() and costs[0].sum() > 1.02 * free.sum()
    with pytest.raises(InputError, match="'am' fixes their times"):
        again.study(scenario="am").assign(trips, equilibrium=True)


def test_congested_times_cannot_replace_their_own_scenario(location):
    project = transitnet.import_network(location, CASES / "two_roads")
    project.add_scenario(
        "wide", {"edit": [{"action": "change", "link": ["home", "work"], "capacity": 4000}]}
    )
    study, demand = project.study(scenario="wide"), CASES / "two_roads" / "demand.csv"
    with pytest.raises(UsageError, match="uses the scenario 'wide'"):
        study.assign(demand, equilibrium=True, save="wide")
    study.assign(demand, equilibrium=True, save="peak")
    assert project.study(scenario="peak").explain("home", "work").summary["cost"] == 15


def test_a_project_from_before_capacities_says_to_import_again(location):
    transitnet.import_network(location, CASES / "ring")
    sql(location, "UPDATE transitnet_project SET imported_under = '0001'")
    study = transitnet.open_project(location).study()
    with pytest.raises(InputError, match="did not keep them: import it again"):
        study.assign(np.ones(study.skim()["cost"].shape), equilibrium=True)
