"""Released keywords that no signature shows, and the members of what the calls return."""

import pytest

import transitnet
from tests.released.pins import hold, keys, lay_inputs

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.TransitnetWarning")

OPTIONS = {
    "date": "2026-03-03", "period": "07:00-07:20", "method": "timetable", "modes": ["bus"],
    "between": "zones", "intrazonal": "zero", "by": "transit", "access_by": "walk",
    "quickest": True, "arrive_by": True, "warm": True, "params": {"walk_speed": 4},
    "set": "transfer_penalty=3", "scenario": "town/scenario.toml", "zones": "town/zones.csv",
    "origins": "town/zones.csv", "destinations": "places.csv",
}  # fmt: skip
ENDS = "drivers", "jobs"


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    lay_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def town():
    project = transitnet.import_network("town.gpkg", "town/gtfs")
    project.set_zones("town/zones.csv")
    return project


def results_of(town):
    study, roads = town.study(), transitnet.import_network("roads.gpkg", "roads").study()
    trips = roads.distribute(*ENDS, beta=0.1)
    settled = roads.assign(trips, equilibrium=True, select_link=[("F4", "F5")])
    asked = {"to": "jobs", "within": 30, "weight": "population"}
    plan, demand = study.replace(scenario="town/scenario.toml"), "town/demand.csv"
    drawn = {"decay": "step", "demand": demand, "demand_matrix": None, "demand_lookup": None}
    drawn |= {"base": "base", "ratio": False, "from_": "20", "matrices": ["cost"], "title": "Plan"}
    drawn |= {"view": None, "threads": 1, "progress": None}
    settling = {"equilibrium": True, "gap": 1e-3, "time_limit": 60, "classes": "classes.toml"}
    return {
        "info": town.info(),
        "list": town.list("stops", "market"),
        "set_params": town.set_params(transfer_penalty=4),
        "add_scenario": town.add_scenario("plan", "town/scenario.toml"),
        "check_scenarios": town.check_scenarios(),
        "decompose": town.decompose(),
        "skim": study.skim(),
        "write_skim": study.write_skim("a.omx", ["cost"]),
        "times_from": study.times_from("20"),
        "explain": study.explain("20", "150"),
        "access": study.access(**asked),
        "nearest": study.nearest("places.csv", 2),
        "isochrones": study.isochrones("20", [15, 30]),
        "compare": study.compare(plan, demand=demand, **asked),
        "assign": study.assign(demand),
        "check": study.check(),
        "report": plan.report("a.html", **asked, **drawn),
        "export": study.export("tables"),
        "map": study.map(),
        "distribute": trips,
        "assign at equilibrium": settled,
        "assign classes": roads.assign(trips, **settling),
        "congested skim": settled.study().skim(),
        "report at equilibrium": roads.report("b.html", demand=trips, on_gap=None, **settling),
        "analyse clique": study.analyse("clique", within=15, time_limit=60, walks=False),
        "analyse cycles": roads.analyse("cycles", limit=3, largest_part=True, two_way=True),
        "analyse reach": study.analyse("reach", max_transfers=1, algorithm=None, count=False),
        "analyse paths": roads.analyse("paths", from_="A3", to="A5", limit=2, max_cost=20),
    }


def test_results_keep_their_members_keys_and_columns(town):
    found = {}
    for call, result in results_of(town).items():
        found[f"{call}: members"] = [name for name in dir(result) if not name.startswith("_")]
        if isinstance(result, transitnet.Result):
            found[f"{call}: summary keys"] = keys(result.summary)
            found[f"{call}: frame"] = list(result.to_frame().columns)
    hold("python", found)


def test_the_tables_and_legs_of_results_keep_their_names(town):
    study = town.study()
    loads, journey = study.assign("town/demand.csv"), study.explain("20", "150")
    found = {f"assign {name}": list(getattr(loads, name)) for name in ("volumes", "stops")}
    for name, part in {"leg": journey.legs[0], "finding": study.check().findings[0]}.items():
        found[f"{name}: members"] = [each for each in dir(part) if not each.startswith("_")]
    found["cells: keys"], found["metadata: keys"] = keys(journey.cells), keys(study.skim().metadata)
    found |= {name: list(getattr(town, name)) for name in ("nodes", "routes", "zones")}
    hold("parts", found)


def test_every_option_is_taken_wherever_it_was(town):
    expected = town.study(**OPTIONS).skim(["cost"])
    assert expected["cost"].shape == (180, 2) and expected.metadata["arrive_by"]
    for skim in (
        town.study().replace(**OPTIONS).skim(["cost"]),
        town.study().skim(["cost"], **OPTIONS),
        town.skim(matrices=["cost"], **OPTIONS),
    ):
        assert skim["cost"].tobytes() == expected["cost"].tobytes()
    study, plan = town.study(), {"scenario": "town/scenario.toml"}
    for result in (
        study.write_skim("a.csv", ["cost"], **plan),
        study.access("jobs", 30, **plan),
        study.nearest("places.csv", **plan),
        study.isochrones("20", 15, **plan),
        study.distribute("population", "jobs", beta=0.1, main_part=True, **plan),
    ):
        assert result.summary["scenario"] == "scenario"
    assert (
        study.explain("20", "150", **plan).cost == study.replace(**plan).explain("20", "150").cost
    )


def test_none_restores_each_option(town):
    restored = town.study(**OPTIONS).replace(**dict.fromkeys(OPTIONS))
    assert restored.skim(["cost"]).metadata == town.skim(matrices=["cost"]).metadata
