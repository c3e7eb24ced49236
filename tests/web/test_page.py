"""What a planner does, in a real browser, with the page's figures set against the API's."""

import json
import re
import tomllib

import geopandas
import h5py
import numpy as np
import pytest

import transitnet
from tests.browser import SIZES, painted, settled
from tests.inputs import ROOT
from tests.web.steps import (
    EAST,
    NORTH,
    WEST,
    click,
    downloaded,
    drag,
    edits,
    enter,
    facts,
    gains,
    keys,
    middle,
    open_scenario,
    press,
    shown_command,
    within_reach,
)
from tests.writers.typed import tables
from transitnet.maps.views.view import figure

HOSTILE = "</script><img src=x onerror=alert(1)>"
_POST_A_FORM = """([action, body]) => {
  const form = Object.assign(document.createElement("form"), { action, method: "post" });
  form.append(Object.assign(document.createElement("input"), { name: body }));
  document.body.appendChild(form).submit();
}"""


def test_a_point_shows_travel_times_and_isochrones_under_any_options(visit, town, cli):
    page, zones = enter(visit(town), "[name=within]", "18"), town.project.zones
    blank = painted(page)
    first, contours = painted(click(page, WEST)), painted(page, "marks")
    origin = shown_command(page, "isochrones")[2]
    assert facts(page) == within_reach(town.project.study(), origin, zones, 18)
    assert page.locator(".contour").all_text_contents() == ["6 min", "12 min", "18 min"]

    drag(page, middle(page, ".pin"), middle(page) + EAST)
    assert len({blank, first, painted(page)}) == 3 and painted(page, "marks") != contours
    dragged_to = shown_command(page, "isochrones")[2]
    assert float(dragged_to.split(",")[0]) > float(origin.split(",")[0])

    page.fill("[name=date]", "2026-03-07")
    enter(settled(page), "[name=period]", "10:00-11:00").select_option("[name=method]", "timetable")
    study = town.project.study(date="2026-03-07", period="10:00-11:00", method="timetable")
    assert facts(page) == within_reach(study, dragged_to, zones, 18)
    ran = cli(*shown_command(page, "isochrones")[:-2], "--json").json
    assert ran["area_km2"] == study.isochrones(dragged_to, "6,12,18").summary["area_km2"]
    reach = cli(*shown_command(page, "access"), "--json").json["summary"]
    assert facts(page)[:2] == [figure(reach[it]["mean"]) for it in ("jobs_18", "population_18")]
    remark = enter(page, "#to", "Harbour").inner_text("#journey .help")
    assert re.search(r"departures take [\d.]+ to [\d.]+ minutes", remark)


def test_a_second_point_shows_the_journey(visit, town, cli):
    page = click(visit(town), WEST, EAST)
    told = cli(*shown_command(page, "explain"), "--json").json
    assert f"takes {figure(told['cost'])} minutes" in page.inner_text("#journey h3")
    route = next(leg["route_name"] for leg in told["legs"] if leg["kind"] == "ride")
    assert f"bus {route}" in page.inner_text("#journey ol")
    drawn = painted(page, "sketch")
    assert click(page, NORTH).locator("#journey").is_hidden() and painted(page, "sketch") != drawn


def test_a_drawn_route_shows_who_gains_and_can_be_undone_saved_and_opened(visit, town):
    page = press(enter(visit(town), "[name=within]", "20"), "Draw")
    page.fill("[name=speed]", "30")
    enter(click(page, WEST, NORTH), "#next-stop", "Market Square")
    enter(page, "[name=headway]", "4")
    assert edits(page) == ["Add route N1: both ways, every 4 minutes, at 30 km/h"]
    assert "residents can reach at least 1% more jobs within 20 minutes" in page.inner_text(
        "#headline"
    )
    assert page.locator("#key li").all_inner_texts() == ["Added: N1", "Other routes"]
    drawn, colours = facts(page), painted(page)
    scenario = tomllib.loads(downloaded(page, "Scenario").read_text())
    assert scenario["edit"][0]["stops"][2] == "101"
    assert drawn[1:] == gains(town.project, scenario, 20) and drawn[1] != "0"

    assert "every 6 minutes" in edits(press(press(page, "Undo"), "Undo"))[0]
    assert painted(page) != colours
    page.reload()
    assert facts(press(press(settled(page), "Redo"), "Redo")) == drawn
    other_tab = visit(town)
    assert edits(other_tab) == [] and "tram" not in town.project.scenarios

    assert "Saved" in enter(page, "#name", "tram").inner_text("#saved")
    assert gains(town.project, "tram", 20) == drawn[1:]
    assert shown_command(page, "compare")[2:4] == ["base", "tram"]
    assert facts(open_scenario(enter(other_tab, "[name=within]", "20"), "tram")) == drawn


def test_a_route_can_be_closed_or_changed_and_the_results_downloaded(visit, town, cli):
    page = press(enter(visit(town), "[name=within]", "20"), "Change")
    page.select_option("#route-list", "1")
    press(settled(page), "Close it").select_option("#route-list", "6")
    enter(settled(page), "#other-headway", "5")
    assert edits(page) == ["Close route 1", "Change route 6: every 5 minutes"]
    closing = {"action": "close", "route": "1"}
    scenario = {"edit": [closing, {"action": "change", "route": "6", "headway": 5}]}
    assert facts(page)[1:] == gains(town.project, scenario, 20)

    with h5py.File(downloaded(page, "Skim")) as skim:
        expected = town.project.skim(scenario=scenario)["cost"]
        np.testing.assert_array_equal(skim["data/cost"], expected)
    layer = downloaded(page, "Layer")
    layer = geopandas.read_file(layer.rename(layer.with_suffix(".gpkg")))
    assert (
        figure(
            town.project.zones.population[
                layer.jobs_20_change <= -0.01 * layer.jobs_20_base.clip(1)
            ].sum()
        )
        == facts(page)[2]
    )
    report = downloaded(page, "Report").read_text()
    assert "Closed: 1" in report and "Draft plan" in report and "unnamed" not in report
    assert downloaded(page, "Board paper").read_bytes().startswith(b"%PDF")

    assert edits(press(page, "Remove: Change route 6: every 5 minutes")) == ["Close route 1"]
    assert "already has" in enter(page, "#name", "west_bus").inner_text("#problem")
    enter(page, "#name", "closed")
    told = cli(*shown_command(page, "compare"), "--json").json["access"]["jobs_20"]["population"]
    assert facts(page)[1:] == [figure(told["better"]), figure(told["worse"])]


def test_a_road_can_be_slowed_or_closed_and_names_stay_text(visit, serve, tmp_path):
    roads = tables(
        tmp_path / "roads",
        nodes=f"id,name,lon,lat|a,{HOSTILE},10,50|b,Bend,10.02,50|c,Cross,10.04,50",
        links=f"from,to,time,name|a,b,2,{HOSTILE}|b,a,2,{HOSTILE}|b,c,3,{HOSTILE}|c,b,3,{HOSTILE}",
    )
    transitnet.import_network(tmp_path / "roads.gpkg", roads)
    page = visit(serve(tmp_path / "roads.gpkg"))
    enter(enter(page, "#from", "a"), "#to", "Cross")
    assert "takes 5 minutes" in page.inner_text("#journey h3")
    assert HOSTILE in page.inner_text("#journey")

    on_road = (middle(page, ".pin.end") - middle(page)) * [0.5, 1]
    enter(click(press(page, "Change"), on_road), "#amount", "50")
    assert edits(page) == [f"Change {HOSTILE} (4 links): 0.5 times as fast"]
    assert facts(page)[0] == "+3.33"
    assert "takes 10" in press(page, "Travel time").inner_text("#journey h3")
    press(press(click(page, on_road), "Close it"), "Travel time")
    assert page.inner_text("#journey h3") == "There is no journey."
    assert "The plan is applied" in page.inner_text("#journey p")
    assert page.locator("img").count() == 0

    press(press(press(page, "Undo"), "Undo"), "Change")
    enter(press(click(page, on_road), f"All of {HOSTILE}"), "#amount", "25")
    assert edits(page) == [f"Change {HOSTILE}: 0.25 times as fast"]
    assert "takes 20" in press(page, "Travel time").inner_text("#journey h3")


@pytest.mark.parametrize("coordinates", ["none", "x and y"])
def test_a_network_off_the_globe_is_explored_by_its_nodes(visit, serve, tmp_path, coordinates):
    source = ROOT / "sample_networks" / "mandl"
    if coordinates != "none":
        source = tables(tmp_path, nodes="id,x,y|a,0,0|b,900,0", links="from,to,time|a,b,4")
    transitnet.import_network(tmp_path / "net.gpkg", source)
    served = serve(tmp_path / "net.gpkg")
    page = click(visit(served), WEST, EAST)
    cost = served.project.study(quickest=True).explain(*shown_command(page, "explain")[2:4]).cost
    assert f"takes {figure(cost)} minutes" in page.inner_text("#journey h3")


@pytest.mark.parametrize("size", SIZES)
def test_all_of_it_works_by_keyboard_alone(visit, town, size):
    page, study, name = visit(town, size), town.project.study(quickest=True), f"keys_{size}"
    assert page.evaluate("document.documentElement.scrollWidth") == SIZES[size][0]
    box = page.locator("#map").bounding_box()
    assert min(box["width"], box["height"]) > (350 if size == "phone" else 500)

    keys(page, "[name=within]", "Enter", text="20")
    origin = shown_command(keys(page, "#map", "Enter"), "isochrones")[2]
    assert facts(page) == within_reach(study, origin, town.project.zones, 20)
    ends = shown_command(keys(page, "#to", "Enter", text="Harbour"), "explain")[2:4]
    assert f"takes {figure(study.explain(*ends).cost)} minutes" in page.inner_text("#journey h3")

    keys(page, "#tools [value=draw]", "Enter")
    for stop in ("Harbour", "Beacon Hill"):
        keys(page, "#next-stop", "Enter", text=stop)
    keys(keys(page, "#tools [value=pick]", "Enter"), "#route-list", "ArrowDown", "ArrowDown")
    assert edits(keys(page, "#close", "Enter"))[1:] == ["Close route 1"]
    assert len(edits(keys(page, "#undo", "Control+z"))) == 1
    assert len(edits(keys(page, "#undo", "Control+Shift+z"))) == 2

    keys(page, "#name", "Enter", text=name)
    assert facts(page)[1:] == gains(town.project, name, 20)
    with page.expect_download() as saving:
        keys(page, "#downloads [value=scenario]", "Enter")
    assert saving.value.path().read_text() == town.project.show_scenario(name).summary["text"]


def test_another_site_cannot_make_it_act_even_with_the_address(browser, town, elsewhere):
    page, statuses = browser.new_page(), []
    page.goto(elsewhere.url)
    body = json.dumps(
        {"name": "planted", "scenario": {"edit": [{"action": "close", "route": "1"}]}}
    )
    for query in ("", f"?token={town.token}"):
        with page.expect_navigation() as posted:
            page.evaluate(_POST_A_FORM, [f"{town.root}/api/save{query}", body])
        statuses.append(posted.value.status)
        page.goto(elsewhere.url)
    page.close()
    assert statuses == [403, 403] and "planted" not in town.project.scenarios


def test_the_demo_opens_the_town_and_names_in_it_stay_text(visit, serve, tmp_path):
    served = serve(tmp_path / "demo", verb=("demo", "--serve"))
    route = {"action": "add", "route": HOSTILE, "stops": ["110", "119"], "times": [1], "headway": 2}
    served.project.add_scenario("odd", {"edit": [route]})
    served.project.set_zones(served.project.zones.assign(name=HOSTILE))
    page = open_scenario(visit(served), "odd")
    page.mouse.move(*middle(settled(page)).tolist())
    for part in ("#edits", "#key", "#tip", "#map"):
        assert HOSTILE in page.inner_text(part), part
    assert page.locator("img").count() == 0


def test_bad_input_gets_a_message_and_leaves_the_page_working(visit, town):
    page = enter(visit(town), "#from", "Nowhere")
    assert "Nothing here is named “Nowhere”" in page.inner_text("#from-found")
    assert "breakfast" in enter(page, "[name=period]", "breakfast").inner_text("#problem")
    assert page.input_value("[name=period]") == "07:00-09:00"
    assert "nowhere near" in enter(page, "#from", "0,0").inner_text("#problem")
    assert enter(page, "#from", "Harbour").locator("#problem").is_hidden() and len(facts(page)) == 3


def test_a_newer_click_cancels_an_older_and_a_long_wait_shows_progress(visit, town):
    page, stalled = visit(town), []
    page.route("**/api/times", lambda route: stalled.append(route), times=1)
    page.mouse.click(*middle(page).tolist())
    page.locator("#progress").wait_for()
    with page.expect_event("requestfailed", lambda it: it.url.endswith("/times")):
        enter(page, "#from", "Harbour")
    assert len(facts(page)) == 3 and page.locator("#progress").is_hidden()


def test_tiles_that_are_asked_for_lie_under_their_places(browser, serve, town_file, elsewhere):
    served, page = (
        serve(town_file, "--tiles", elsewhere.url + "/{z}/{x}/{y}.png"),
        browser.new_page(),
    )
    page.goto(served.url)
    enter(settled(page), "#from", "171.93,-43.72")
    assert elsewhere.asked and served.token not in str(elsewhere.asked)
    zoom = int(elsewhere.asked[0][0].split("/")[1])
    across = np.array([171.93, -np.degrees(np.arcsinh(np.tan(np.radians(-43.72))))]) / 360 + 0.5
    (x, y), part = np.divmod(across * 2**zoom, 1)
    box = page.evaluate(
        "(src) => document.querySelector(`img[src$='${src}']`).getBoundingClientRect().toJSON()",
        f"/{zoom}/{x:.0f}/{y:.0f}.png",
    )
    assert middle(page, ".pin") == pytest.approx([box["x"], box["y"]] + part * box["width"], abs=2)
    page.close()


def test_find_offers_zones_by_their_district(visit, town):
    page = visit(town)
    page.fill("#from", "north")
    assert "Zone 1\nZone · North" in page.inner_text("#from-found")
