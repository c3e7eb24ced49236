"""A redesign, from start to end on the page."""

import numpy as np
import pytest
from PIL import Image

import transitnet
from tests.browser import SIZES, rows_of, settled
from tests.firefox import firefox
from tests.web.steps import (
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
    pick,
    press,
    shown_command,
    sketch,
    within_reach,
)
from tests.writers.typed import TOWN, tables
from transitnet.maps.views.view import figure


def test_headways_are_the_services_and_can_be_set_by_time_of_day(visit, town):
    page, study = pick(enter(visit(town), "[name=within]", "20"), "1"), town.project.study()
    for field in page.locator("#times input").all():
        routes = study.service(period=field.get_attribute("name")).routes.set_index("route")
        least = routes.loc["1", ["headway", "headway_back"]].min()
        assert float(field.input_value()) == pytest.approx(least, abs=0.05)
    assert page.locator(".uneven").all_inner_texts() == ["10 to 30 now: Set makes them even"]
    assert edits(press(page, "Set")) == [] and "nothing has changed" in page.inner_text("#problem")

    page.fill("#times [name='19:00-23:00']", "")
    enter(page, "#times [name='07:00-09:00']", "4")
    plan = sketch(page)
    assert plan["edit"] == [
        {"action": "change", "route": "1", "period": "07:00-09:00", "headway": 4},
        {"action": "close", "route": "1", "period": "19:00-23:00"},
    ]
    summary = study.compare(study.replace(scenario=plan), to="jobs", within=20).summary
    shown, service = rows_of(page, "#tables"), summary["service"]
    for key, name in {"vehicles": "Vehicles", "vehicle_hours": "Vehicle-hours"}.items():
        assert shown[name][:2] == [figure(service[side][key]) for side in ("base", "other")]
    bands = [
        figure(it["people"]) for it in summary["bands"]["jobs_20"]["population"] if it["people"]
    ]
    assert [cells[0] for cells in shown.values() if len(cells) == 1] == bands

    feed = downloaded(page, "GTFS")
    again = transitnet.read_network(feed.rename(feed.with_suffix(".zip"))).study().service()
    assert again.summary["totals"]["trips"] == service["other"]["trips"]


def test_a_headway_is_that_of_the_hours_in_which_the_route_runs(town):
    def times(*edit):
        scenario = {"scenario": {"edit": list(edit)}} if edit else {}
        found = town.post("pick", route="1", **scenario).json()["found"][0]["times"]
        return {it["name"]: (it["period"], it["headway"]) for it in found}

    now = times()
    assert (now["Early"], now["Evening"]) == (("06:00-07:00", 30), ("19:00-23:00", 30))
    evening = {"route": "1", "period": "19:00-23:00"}
    assert times({"action": "change", "headway": 30} | evening) == now
    assert times({"action": "change", "headway": 15} | evening)["Evening"] == ("19:00-23:00", 15)
    assert times({"action": "close"} | evening)["Evening"] == ("19:00-24:00", 0)


def test_the_stops_of_a_route_can_be_removed_dragged_and_inserted(visit, town):
    page = press(pick(enter(visit(town), "[name=within]", "20"), "1"), "Edit its stops")
    was = town.post("pick", route="1").json()["found"][0]["stops"]
    assert page.locator(".handle:not(.between)").count() == len(was) and edits(page) == []
    keys(page, "#stops", "ArrowUp", "ArrowUp")
    keys(press(page, "End here"), "#stops", "ArrowUp", "Delete")
    assert sketch(page)["edit"] == [
        {"action": "change", "route": "1", "stops": [*was[:-4], was[-3]]}
    ]
    assert "fewer vehicle-hours" in page.inner_text("#remarks")

    first, between = middle(page, ".handle >> nth=0"), middle(page, ".between >> nth=-1")
    drag(drag(page, first, first + (0, -40)), between, between + (0, 40))
    (edit,) = sketch(page)["edit"]
    assert [isinstance(stop, list) for stop in edit["stops"]].count(True) == 2
    assert len(edit["stops"]) == len(was) - 2 and isinstance(edit["stops"][0], list)
    assert facts(page)[1:] == gains(town.project, {"edit": [edit]}, 20)

    press(pick(press(page, "Finish this route"), "1"), "Edit its stops")
    assert sketch(press(page, "Remove"))["edit"] == [edit | {"stops": edit["stops"][:-1]}]


def test_a_drawn_route_can_follow_the_streets(visit, serve, tmp_path):
    pytest.importorskip("osmium")
    corners = [(10, 50), (10, 50.01), (10.02, 50.01), (10.02, 50)]
    nodes = "".join(
        f'<node id="{at}" lon="{x}" lat="{y}"/>' for at, (x, y) in enumerate(corners, 1)
    )
    way = "".join(f'<nd ref="{at}"/>' for at in (1, 2, 3, 4)) + '<tag k="highway" v="primary"/>'
    (tmp_path / "a.osm").write_text(
        f'<osm version="0.6">{nodes}<way id="1">{way}<tag k="name" v="Rua São João"/></way></osm>',
        "utf-8",
    )
    feed = tables(
        tmp_path / "feed",
        nodes="id,name,lon,lat|a,Praça,10,50|b,Fim,10.02,50|c,Praça,10,50.01|d,Ermo,10.02,50.01",
        links="from,to,time|a,c,5|c,b,9",
        routes="route,name,stops,times,headway|x,7,a c,5,10|y,7,c b,9,10",
    )
    transitnet.import_network(tmp_path / "p.gpkg", feed, tmp_path / "a.osm")
    page = visit(serve(tmp_path / "p.gpkg"))
    for typed, found in {"joao sao": ["Rua São João"], "7": ["7 (x)", "7 (y)"]}.items():
        page.fill("#find", typed)
        assert page.locator("#find-found b").all_inner_texts() == found
    assert "Nothing calls at Ermo" in enter(page, "#from", "erm").inner_text("#unserved")

    enter(press(page, "Draw"), "#next-stop", "praca")
    assert "2 places match" in page.inner_text("#next-stop-found") and page.is_hidden("#drawn")
    page.locator("#next-stop-found li", has_text="a · on 7 (x)").click()
    straight = float(
        rows_of(enter(page, "#next-stop", "fim"), "#tables")["Vehicle-km"][2].replace(",", "")
    )
    page.check("[name=follow]")
    followed = float(rows_of(page, "#tables")["Vehicle-km"][2].replace(",", ""))
    assert followed / straight == pytest.approx((1.43 + 2 * 1.112) / 1.43, rel=0.01)


def test_a_search_for_headways_can_be_cancelled_or_joins_the_sketch(visit, town):
    page = press(enter(visit(town), "[name=within]", "20"), "Optimise")
    page.route("**/api/optimise", lambda route: None, times=1)
    page.click("#start")
    page.locator("#progress").wait_for()
    assert edits(press(page, "Cancel")) == [] and "Stopped" in page.inner_text("#optimised")

    page.set_input_files("[name=trips]", TOWN / "demand.csv")
    plan, study = sketch(press(page, "Find better headways")), town.project.study()
    told = study.compare(study.replace(scenario=plan), demand=TOWN / "demand.csv").summary
    assert told["mean_change"] < 0 and facts(page)[1:] == gains(town.project, plan, 20)
    assert f"{told['mean_base']:.1f} to {told['mean_other']:.1f}" in page.inner_text("#optimised")


def test_options_typing_and_the_view_are_kept(visit, town):
    page, held = click(visit(town), WEST), []
    within = page.input_value("[name=within]")
    page.route("**/api/map", lambda route: held.append(route), times=2)
    page.select_option("[name=method]", "path")
    page.fill("[name=period]", "12:00-13:00")
    page.press("[name=period]", "Enter")
    page.fill("#to", "Harb")
    page.locator("#working").wait_for()
    held[-1].continue_()
    assert {"path", "12:00-13:00"} < set(shown_command(settled(page), "access"))
    assert [page.input_value(it) for it in ("[name=within]", "#to")] == [within, "Harb"]

    enter(page, "#to", "Harbour").get_by_role("checkbox", name="Zones").uncheck()
    page.mouse.move(*middle(page).tolist())
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Zoom in").click()
    page.wait_for_timeout(700)
    pins = [middle(page, it) for it in (".pin:not(.end)", ".pin.end")]
    page.reload()
    assert not settled(page).get_by_role("checkbox", name="Zones").is_checked()
    np.testing.assert_allclose(
        [middle(page, it) for it in (".pin:not(.end)", ".pin.end")], pins, atol=2
    )


def test_a_picture_has_its_legend_labels_and_two_kinds_of_pin(visit, town):
    page = enter(enter(visit(town, "phone"), "#from", "Market Square"), "#to", "Harbour")
    page.evaluate("""() => {
      const pen = CanvasRenderingContext2D.prototype, { fillText } = pen;
      window.written = [];
      pen.fillText = function (words, x, y) {
        const down = this.getTransform().transformPoint({ x, y }).y;
        if (down < this.canvas.height) written.push(words);
        fillText.call(this, words, x, y);
      };
    }""")
    assert Image.open(downloaded(page, "Save as PNG")).width > 1000
    written, labels = page.evaluate("written"), page.locator(".contour").all_text_contents()
    assert {*labels, "A", "B", "From Market Square", "To Harbour", "R"} <= set(written)
    assert len(labels) == 3 and any(words.endswith("or less") for words in written)


def test_both_pages_work_in_firefox(town, tmp_path):
    plan = {"edit": [{"action": "close", "route": "1"}]}
    study = town.project.study(scenario=plan)
    study.report(tmp_path / "report.html", to="jobs", within=20)
    with firefox(tmp_path / "profile") as page:
        page.open(town.url, *SIZES["laptop"])
        page.enter("[name=within]", "20")
        page.click("#map", WEST)
        origin = page.texts("#commands code")[-1].split()[3]
        assert page.texts("#facts b") == within_reach(
            town.project.study(), origin, town.project.zones, 20
        )
        page.enter("#find", "1")
        page.click("#find-found [role=option]")
        page.click("#close")
        assert page.texts("#facts b")[1:] == gains(town.project, plan, 20)

        page.open((tmp_path / "report.html").as_uri(), *SIZES["phone"])
        assert page.texts("#facts b")[1:] == gains(town.project, plan, 20)
        page.enter("#origin", "zone 50")
        jobs = study.access("jobs", 20).to_frame().set_index("id").jobs_20["50"]
        assert page.texts("#figures td")[2] == figure(jobs)
