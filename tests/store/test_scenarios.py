import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import transitnet
from tests.inputs import CASES
from transitnet.api.scenarios import keep
from transitnet.errors import InputError, StoreError
from transitnet.readers.inputs.scenario import parse_scenario


@pytest.fixture(params=["sqlite", "postgis", "memory"])
def project(request, tmp_path):
    if request.param == "memory":
        return transitnet.read_network(CASES / "two_roads")
    on_server = request.param == "postgis"
    place = request.getfixturevalue("cluster").url() if on_server else tmp_path / "city.gpkg"
    return transitnet.import_network(place, CASES / "two_roads")


def save(project, factor, previous):
    edits = {"params": {"wait_factor": factor}}
    return project.add_scenario("plan", edits, previous=previous).summary["text"]


def test_a_scenario_that_changed_meanwhile_is_not_overwritten(project):
    first = save(project, 1, None)
    second = save(project, 2, first)
    for seen, what in ((None, "added"), (first, "changed")):
        with pytest.raises(StoreError, match=f"has {what} the scenario 'plan'"):
            save(project, 3, seen)
    assert project.show_scenario("plan").summary["text"] == second
    project.drop_scenario("plan")
    with pytest.raises(StoreError, match="has dropped"):
        save(project, 3, second)


def test_of_several_who_save_at_once_one_wins(project):
    def race(factor):
        together.wait()
        try:
            return save(project, factor, first)
        except StoreError:
            return None

    first, together = save(project, 1, None), threading.Barrier(4)
    with ThreadPoolExecutor(4) as pool:
        saved = list(filter(None, pool.map(race, [2, 3, 4, 5])))
    assert saved == [project.show_scenario("plan").summary["text"]]


def test_scenarios_that_belong_together_are_all_stored_or_none_is(project):
    peak = parse_scenario("[params]\nwait_factor = 1", "peak")
    lorries = parse_scenario('base = "peak"\n[params]\nwait_factor = 2', "peak_lorries")
    unfit = parse_scenario('[[edit]]\naction = "close"\nlink = ["here", "there"]', "peak_cars")
    with pytest.raises(InputError, match="here"):
        keep(project._store, [peak, lorries, unfit], {})
    assert project.scenarios == []
    keep(project._store, [peak, lorries], {})
    assert project.scenarios == ["peak", "peak_lorries"]
    with pytest.raises(InputError, match="is the base of 'peak_lorries'"):
        project.drop_scenario("peak")
