import json

import geopandas
import numpy as np
import pytest
import shapely
from PIL import Image

from tests.browser import painted, settled
from tests.inputs import CASES, ROOT
from tests.writers.typed import TOWN, tables
from transitnet.api.opening import open_source
from transitnet.maps.report import packing

ZONED_TOWN = (TOWN / "gtfs", "--zones", TOWN / "zones.csv")
HOSTILE = "</script><b>"
ROWS = """async (matrix) => {
  const { skim } = JSON.parse(document.querySelector("#data").textContent);
  const { Matrices } = modules["maps/assets/report/matrices.js"];
  const matrices = new Matrices(skim);
  const rows = {};
  const of = skim.matrices[matrix];
  for (const at of skim.order.slice(0, skim.origins)) rows[at] = await matrices.row(of, at);
  return JSON.stringify(rows);
}"""


def data_of(page):
    return json.loads(page.locator("#data").text_content())


def open_tab(page, name):
    page.get_by_role("button", name=name).click()
    return settled(page)


def test_a_click_recolours_the_map_from_that_zone(report):
    page = report(*ZONED_TOWN, "--from", "1")
    assert page.inner_text("#heading") == "Generalised cost from Zone 1"
    before = painted(page)
    page.mouse.move(760, 420)
    pointed_at = page.inner_text("#tip b")
    page.mouse.click(760, 420)
    after = painted(page)
    assert page.inner_text("#heading") == f"Generalised cost from {pointed_at}"
    page.select_option("#choice", label="Boardings")
    assert len({before, after, painted(page)}) == 3
    page.select_option("#choice", label="Generalised cost")
    page.fill("#origin", "1")
    page.press("#origin", "Enter")
    assert painted(page) == before


@pytest.mark.parametrize(
    ("source", "zones", "most_cells"),
    [
        (TOWN / "gtfs", TOWN / "zones.csv", packing.MOST_CELLS),
        (TOWN / "gtfs", None, 3000),
        (CASES / "four_lines", None, packing.MOST_CELLS),
        (CASES / "freeth_figure_4_1", None, 1000),
    ],
)
def test_the_page_holds_the_skims_cells(report, monkeypatch, source, zones, most_cells):
    monkeypatch.setattr(packing, "MOST_CELLS", most_cells)
    page = report(source, *(["--zones", zones] if zones else []))
    skim, packed = open_source(source).skim(zones=zones), data_of(page)["skim"]
    assert (packed["origins"] < len(skim.ids)) == (most_cells < len(skim.ids) ** 2)
    for at, matrix in enumerate(packed["matrices"]):
        rows = json.loads(page.evaluate(ROWS, at))
        shown = np.array(list(rows.values()), dtype=float)
        exact = skim[matrix["name"]][list(map(int, rows))]
        np.testing.assert_allclose(shown, exact, atol=matrix["step"] * 0.51)
        assert matrix["step"] <= 0.01
        others = shown[np.array(list(map(int, rows)))[:, None] != np.arange(len(skim.ids))]
        assert matrix["counts"][0] == (others <= matrix["scale"]["breaks"][0]).sum()
        assert (matrix["counts"][-1], sum(matrix["counts"])) == (
            np.isnan(others).sum(),
            others.size,
        )


def test_users_text_shows_as_text(report, tmp_path):
    name = f"{HOSTILE}<img src=x onerror=alert(1)><!--{{{{script}}}}"
    source = tables(
        tmp_path / "tables",
        nodes=f"id,name,lon,lat|a,{name},10,50|b,東京,10.2,50.1|c,{HOSTILE},10.3,50.2",
        links="from,to,time|a,b,30",
        routes=f"route,stops,headway|{HOSTILE},a b,10",
    )
    page = report(source, "--from", "a", "--title", HOSTILE)
    assert page.title() == page.inner_text("h1") == page.inner_text("#key li") == HOSTILE
    assert name in page.inner_text("#heading")
    assert name in page.locator(".place").all_inner_texts()
    assert HOSTILE in page.text_content("#findings")
    pin = page.locator(".pin").bounding_box()
    page.mouse.move(pin["x"] + 9, pin["y"] + 9)
    assert name in page.inner_text("#tip")
    assert page.locator("img, h1 b, h2 b, li b, .place b").count() == 0


def test_each_view_that_is_asked_for_shows_its_commands_figures(report, cli, tmp_path):
    scenario = ("--scenario", TOWN / "scenario.toml")
    jobs, demand = ("--to", "jobs", "--within", "30"), ("--demand", TOWN / "demand.csv")
    page = report(*ZONED_TOWN, *scenario, *jobs, *demand, "--set", "walk_speed=4")
    options = (*ZONED_TOWN[1:], "--set", "walk_speed=4", "--json")
    reach = cli("access", ZONED_TOWN[0], *scenario, *jobs, *options).json["summary"]["jobs_30"]
    change = cli("compare", ZONED_TOWN[0], "base", scenario[1], *demand, *options).json
    assert page.inner_text("#heading") == "Change in jobs within 30 minutes"
    assert page.locator("#key li").all_inner_texts() == ["Changed: 6", "Added: 7", "Other routes"]
    page.select_option("#choice", index=1)
    expected = {
        "Access": f"{reach['mean']:,.0f}",
        "Loads": "4,000",
        "Change": f"−{-change['mean_change']:.3g}",
        "Network": "8",
    }
    pictures = set()
    for tab, first_figure in expected.items():
        assert open_tab(page, tab).inner_text("#facts b >> nth=0") == first_figure
        assert page.locator(".bar:visible").count() > 3
        pictures.add((painted(page), painted(page, "marks")))
    assert len(pictures) == 4
    assert "Walking speed4 km/h" in page.text_content("#details")


def test_each_routes_load_is_drawn_against_its_places(report):
    demand = ("--demand", TOWN / "demand.csv", "--equilibrium")
    page = report(*ZONED_TOWN, *demand, "--set", "modes.bus.vehicle_capacity=40")
    (view,) = (each for each in data_of(page)["views"] if each["name"] == "volume_capacity")
    peaks = [max(np.divide(each["y"], each["limit"])) for each in view["profiles"]]
    assert len(peaks) == 12  # six bus routes, each way
    assert peaks == pytest.approx(sorted(peaks, reverse=True), abs=1e-3)
    assert peaks[0] == pytest.approx(max(filter(None, view["values"])), abs=1e-3)
    first = page.locator(".profiles .line >> nth=1").get_attribute("d")
    page.get_by_label("Route", exact=True).select_option(index=5)
    assert page.locator(".profiles .line >> nth=1").get_attribute("d") != first


def test_zones_keep_their_polygons_with_holes_and_parts(report, tmp_path):
    hole = shapely.box(171.92, -43.73, 171.94, -43.71)
    around = shapely.box(171.90, -43.75, 171.96, -43.69) - hole
    shapes = [hole, around | shapely.box(171.97, -43.70, 171.98, -43.69)]
    zones = geopandas.GeoDataFrame({"id": ["hole", "around"]}, geometry=shapes, crs=4326)
    zones.to_file(tmp_path / "zones.geojson")
    page = report(TOWN / "gtfs", "--zones", tmp_path / "zones.geojson", "--from", "hole")
    assert [len(rings) for rings in data_of(page)["map"]["outlines"]] == [1, 3]
    pin = page.locator(".pin").bounding_box()
    for shift, zone in ((30, "Zone hole"), (170, "Zone around")):
        page.mouse.move(pin["x"] + shift, pin["y"] + shift)
        assert page.inner_text("#tip b") == zone


def test_a_network_with_no_coordinates_is_laid_out(report):
    mandl = ROOT / "sample_networks" / "mandl"
    page = report(mandl, "--demand", mandl / "demand.csv", "--method", "network")
    assert "schematic" in page.inner_text("#subtitle")
    points = np.array(data_of(page)["map"]["zonePoints"])
    gaps = np.linalg.norm(points[:, None] - points, axis=2)[np.triu_indices(15, 1)]
    assert gaps.min() > gaps.max() / 15
    assert page.inner_text("#facts b >> nth=0") == "15,570"


def test_the_view_on_screen_can_be_saved_as_a_picture(report, tmp_path):
    page = report(*ZONED_TOWN, "--view", "time")
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save as PNG").click()
    assert saving.value.suggested_filename == "time.png"
    pixels = np.asarray(Image.open(saving.value.path()).convert("RGB"))
    colours = data_of(page)["skim"]["matrices"][1]["scale"]["colours"]
    on_map, in_key = (
        (part == list(bytes.fromhex(colours[3][1:]))).all(axis=2).sum()
        for part in (pixels[:, :-620], pixels[:, -620:])
    )
    assert on_map > 10_000 and in_key > 1000


def test_a_phone_shows_every_layers_name_whole(report):
    page = report(*ZONED_TOWN, size=(390, 800))
    whole = "all => all.map((it) => it.scrollWidth <= it.clientWidth)"
    assert all(page.locator("#layers, #layers label").evaluate_all(whole))
    assert "Junctions" in page.inner_text("#layers")


def test_a_zone_is_found_by_its_district(report):
    page = report(*ZONED_TOWN)
    page.fill("#origin", "north")
    page.locator("#origin-found li", has_text="Zone · North").first.click()
    assert page.inner_text("#place h2") == "Zone 1"
