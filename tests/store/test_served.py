"""The served page's answers, on both databases."""

import transitnet
from tests.writers.typed import TOWN
from transitnet.web.answers import Answers
from transitnet.web.jobs import Job
from transitnet.web.questions import OfChange, ToOpen, ToSave


def test_a_sketch_is_compared_saved_and_opened(location):
    project = transitnet.import_network(location, TOWN / "gtfs")
    project.set_zones(TOWN / "zones.csv")
    answers, scenario = Answers(project), {"edit": [{"action": "close", "route": "1"}]}
    shown = answers.change(OfChange(scenario=scenario, to="jobs", within=20), Job())
    answers.save(ToSave(name="closed", scenario=scenario), Job())
    assert answers.open(ToOpen(name="closed"), Job())["scenario"] == scenario

    base = transitnet.open_project(location).study()
    stored = base.compare(base.replace(scenario="closed"), to="jobs", within=20).summary
    lose, losing = (
        it["access"]["jobs_20"]["population"]["lose"] for it in (shown["summary"], stored)
    )
    assert lose == losing > 0
