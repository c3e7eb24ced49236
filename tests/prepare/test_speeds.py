import pandas as pd
import pytest

import transitnet
from tests.inputs import CASES
from transitnet.errors import TransitnetError

SLOW = {"speeds.residential": 15}


@pytest.fixture
def roads():
    """From a to c: 2 km of lane and 6 km of highway."""
    columns = {
        "time": [4, 6],
        "distance": [2, 6],
        "class": ["residential", "primary"],
        "capacity": 100,
    }
    links = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"]} | columns)
    return transitnet.read_network({"links": links})


def a_to_c(study, **options):
    return study.explain("a", "c", **options).cost


def test_a_class_takes_its_speed_and_a_scenario_goes_on_top(roads):
    study = roads.study(params=SLOW)
    assert (a_to_c(roads.study()), a_to_c(study), a_to_c(study, quickest=True)) == (10, 14, 14)
    for keys, minutes in [({"speed_factor": 2}, 10), ({"time": 1}, 7), ({"speed": 60}, 8)]:
        edit = {"action": "change", "link": ["a", "b"]} | keys
        assert a_to_c(study, scenario={"edit": [edit]}) == minutes
    assert a_to_c(roads.study(scenario={"params": SLOW})) == 14
    assert a_to_c(study, scenario={"edit": [{"action": "close", "link": ["a", "b"]}]}) is None


def test_traffic_slows_a_road_from_the_speed_of_its_class(roads):
    trips = pd.DataFrame({"origin": ["a"], "destination": ["c"], "trips": [100]})
    study = roads.study(params=SLOW)
    loads = study.assign(trips, equilibrium=True, save="peak")
    faster = {"edit": [{"action": "change", "link": ["b", "c"], "time": 5}]}
    assert a_to_c(loads.study()) == pytest.approx(14 * 1.15)
    assert a_to_c(roads.study(params=SLOW, scenario="peak")) == pytest.approx(14 * 1.15)
    with pytest.warns(transitnet.TransitnetWarning):
        assert a_to_c(loads.study(), scenario=faster) == pytest.approx(14 * 1.15 - 1)


def test_a_speed_that_cannot_apply_is_refused(roads):
    with pytest.raises(TransitnetError, match="Did you mean 'residential'"):
        roads.skim(params={"speeds.residental": 20})
    with pytest.raises(TransitnetError, match="above 0"):
        roads.skim(params={"speeds.primary": 0})
    with pytest.raises(TransitnetError, match="no roads for cars"):
        transitnet.read_network(CASES / "full_buses").skim(params=SLOW)
