"""``params``, ``scenario`` and ``info``, on both databases."""

import numpy as np
import pytest

import transitnet
from tests.inputs import CASES, ROOT
from tests.store.projects import AWKWARD, contents, everything, sql
from transitnet.model.arrays import texts
from transitnet.model.zones import Zones
from transitnet.store.store import Store

CLOSE = '# No direct line\n[[edit]]\naction = "close"\nroute = "1"\n'


@pytest.fixture
def add(location, cli, tmp_path):
    transitnet.import_network(location, CASES / "four_lines")

    def run(name, text):
        (tmp_path / "edits.toml").write_text(text)
        return cli("scenario", "add", location, name, tmp_path / "edits.toml", "--json")

    return run


def test_parameters_come_from_the_project_then_the_scenario_then_the_run(location, cli, add):
    told = cli("params", location, "wait_factor=1", "walk_weight=1", "walk_speed=1", "--json").json
    assert told["stored"] == {"wait_factor": 1, "walk_weight": 1, "walk_speed": 1}
    assert cli("params", location, "walk_detour=2", "walk_sped=3").status == 1
    assert cli("params", location, "--json").json == told
    assert "(default: 4.5)" in cli("params", location).out
    add("slow", "[params]\nwalk_weight = 3\nwalk_speed = 3")
    run = cli(
        "skim", location, "--save", "am", "--scenario", "slow", "--set", "walk_speed=5", "--json"
    )
    assert [run.json["parameters"][name] for name in told["stored"]] == [1, 3, 5]


def test_a_scenario_with_any_name_is_stored_shown_replaced_and_dropped(location, cli, add):
    before = contents(location)
    for name in AWKWARD[2:4]:
        assert add(name, "[params]\nwait_factor = 1").json["replaced"] is False
        assert add(name, CLOSE).json["replaced"] is True
        assert cli("scenario", "show", location, name).out == CLOSE
    listed = cli("scenario", "list", location, "--json").json["scenarios"]
    assert [each["name"] for each in listed] == AWKWARD[2:4]
    assert listed[0]["edits"] == [{"action": "close", "route": "1"}]
    assert cli("compare", location, "base", AWKWARD[3], "--json").json["higher"] == 1
    for name in AWKWARD[2:4]:
        assert cli("scenario", "drop", location, name).status == 0
    assert "there is no scenario 'x'" in cli("scenario", "drop", location, "x").err
    assert contents(location) == before


def test_a_scenario_that_would_not_work_or_would_break_another_is_not_stored(location, cli, add):
    add("first", '[[edit]]\naction = "add"\nroute = "9"\nstops = "A B"')
    add("second", 'base = "first"')
    add("third", 'base = "second"\n[[edit]]\naction = "close"\nroute = "9"')
    before = contents(location)
    refusals = {
        "edits.toml, row 2: cannot close route '5'": add("new", CLOSE.replace('"1"', '"5"')),
        "'third', row 2: cannot close route '9'": add("first", CLOSE),
        "is built on itself": add("first", 'base = "third"'),
        "cannot be named 'base'": add("base", CLOSE),
        "is the base of 'second', 'third'": cli("scenario", "drop", location, "first"),
    }
    for message, ran in refusals.items():
        assert ran.status == 1
        assert message in ran.err
    assert contents(location) == before


def test_a_scenario_that_an_edit_has_spoiled_holds_up_nothing_else(location, cli, add):
    add("cut", CLOSE)
    sql(location, "INSERT INTO scenarios (name, definition) VALUES ('typed', '[[')")
    sql(location, "UPDATE routes SET id = 'one' WHERE id = '1'")
    sql(location, "UPDATE patterns SET route = 'one' WHERE route = '1'")
    cut, typed = cli("scenario", "list", location, "--json").json["scenarios"]
    assert "there is no route '1'" in cut["error"]
    assert "table scenarios, 'typed'" in typed["error"]
    assert cli("skim", location, "--save", "am").status == 0
    assert cli("scenario", "drop", location, "typed").status == 0


def test_info_counts_what_is_there(location, cli):
    Store.create(location, everything())
    told = cli("info", location, "--json").json
    counts = {"nodes": 6, "links": 4, "routes": 2, "trips": 3, "zones": 3, "street_links": 2}
    assert {name: told[name] for name in counts} == counts
    assert (told["modes"], told["decomposition"]) == ({"tram": 1, "bus": 1}, None)
    assert "a'.zip: dropped: 2 odd trips (first at row 7)" in cli("info", location).out


@pytest.mark.parametrize(
    ("case", "wrong", "right"),
    [
        ("four_lines", "routes.11.boarding_penalty", "routes.1.boarding_penalty"),
        ("four_lines", "transfers.bus.rail", "transfers.bus.bus"),
        ("ring", "weights.tol", "weights.time"),
    ],
)
def test_a_parameter_of_something_absent_is_not_stored(cli, tmp_path, case, wrong, right):
    project = tmp_path / "p.gpkg"
    transitnet.import_network(project, CASES / case)
    refused = cli("params", project, "walk_speed=3", f"{wrong}=3")
    assert refused.status == 1 and f"{wrong} is set, but" in refused.err
    assert cli("params", project, f"{right}=3", "--json").json["stored"] == {right: 3}
    assert cli("params", project, f"{wrong}=none").status == 0


def test_an_import_warns_of_what_became_of_the_user_s_zones(location, cli):
    roads = ROOT / "sample_networks" / "road_town"
    assert cli("import", location, roads).status == 0
    again = cli("import", location, roads, "--replace", "--json").json
    assert (again["zones"] > 1, again["warnings"]) == (True, [])
    Store.open(location).save_zones(Zones.of(texts(["far"]), x=np.array([100.0]), y=np.ones(1)))
    kept = cli("import", location, roads, "--replace", "--json").json
    assert (kept["zones"], "zones of your own" in kept["warnings"][0]) == (0, True)
    assert "keeps its 1 zone. The nearest is" in kept["notes"][-1]
    lost = cli("import", location, CASES / "two_roads", "--replace")
    assert "Warning: zones: dropped: 1 stored zone in other coordinates" in lost.err
