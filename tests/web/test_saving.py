"""No step of the page loses work, and what it says is saved, is."""

import transitnet
from tests.browser import settled
from tests.web.steps import (
    downloaded,
    edits,
    enter,
    facts,
    gains,
    keys,
    open_scenario,
    pick,
    press,
    shown_command,
)
from tests.writers.typed import TOWN

CUTS = """# Agreed on Monday.
[[edit]]
action = "close"
route = "2"    # the least used
"""


def stored(served, name):
    return served.project.show_scenario(name).summary["text"]


def test_opening_is_no_edit_and_loses_neither_the_sketch_nor_the_comments(visit, town, tmp_path):
    (tmp_path / "cuts.toml").write_text(CUTS)
    town.project.add_scenario("cuts", tmp_path / "cuts.toml")
    page = press(pick(visit(town), "1"), "Close it")
    keys(page, "#open", *["ArrowDown"] * 4, *["ArrowUp"] * 4)
    assert edits(page) == ["Close route 1"]

    assert edits(open_scenario(page, "cuts")) == ["Close route 2"]
    assert page.is_disabled("#undo")
    assert edits(keys(page, "#save button", "Control+z", "Enter")) == ["Close route 2"]
    assert stored(town, "cuts") == CUTS

    press(press(pick(page, "3"), "Close it"), "Save")
    assert stored(town, "cuts").startswith(CUTS) and 'route = "3"' in stored(town, "cuts")
    enter(page, "#name", "cuts_too")
    assert (
        stored(town, "cuts_too") == stored(town, "cuts") == downloaded(page, "Scenario").read_text()
    )

    page.reload()
    assert edits(open_scenario(settled(page), "Unsaved: sketch, 1 change")) == ["Close route 1"]
    assert page.input_value("#name") == "" and edits(press(page, "Undo")) == []


def test_saved_is_said_only_while_it_is_true_on_postgresql(visit, serve, cluster):
    project = transitnet.import_network(url := cluster.url(), TOWN / "gtfs")
    project.set_zones(TOWN / "zones.csv")
    page = press(pick(enter(visit(serve(url)), "[name=within]", "20"), "1"), "Close it")
    assert "way to travel" in enter(page, "#name", "car").inner_text("#problem")
    page.fill("#name", "-cut")
    page.get_by_role("button", name="Save", exact=True).dblclick()
    assert "Saved in the project" in settled(page).inner_text("#saved")
    assert page.is_hidden("#problem") and facts(page)[1:] == gains(project, "-cut", 20)
    assert shown_command(page, "compare")[-2:] == ["base", "-cut"]

    page.fill("#name", "other")
    assert "Not saved" in page.inner_text("#saved")
    page.reload()
    settled(page)
    project.add_scenario("-cut", {"edit": [{"action": "close", "route": "2"}]})
    assert "has been changed" in enter(page, "[name=within]", "25").inner_text("#saved")
    assert "sketch.toml" in shown_command(page, "compare")
    assert "meanwhile" in press(page, "Save").inner_text("#problem")
