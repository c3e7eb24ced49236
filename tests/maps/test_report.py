"""The report as a resident and a board read it."""

import io
import json
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from tests.browser import SIZES, program, rows_of, settled
from tests.inputs import ROOT
from tests.writers.typed import TOWN, tables
from transitnet import read_network
from transitnet.maps.report import page as report_page
from transitnet.maps.views.view import figure, roughly
from transitnet.maps.words import in_plain_words

PLAN = (TOWN / "gtfs", "--zones", TOWN / "zones.csv", "--scenario", TOWN / "scenario.toml")
JOBS = ("--to", "jobs", "--within", "20")
FOR_TYPING = re.compile(rf"(?<!\w)--[a-z]|\b[a-z]+_[a-z]+\b|`|{re.escape(str(ROOT))}|/tmp/")


@pytest.fixture(scope="module")
def sides():
    base = read_network(TOWN / "gtfs").study(zones=TOWN / "zones.csv")
    return base, base.replace(scenario=TOWN / "scenario.toml")


def data_in(path):
    return json.loads(re.search(r'id="data">(.*?)</script>', path.read_text("utf-8"))[1])


def pages_of(path):
    text = subprocess.run([program("pdftotext"), path, "-"], capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def type_in(page, selector, text):
    page.focus(selector)
    page.keyboard.insert_text(text)
    page.keyboard.press("Enter")
    return settled(page)


def test_a_neighbourhood_is_found_by_name_by_a_tap_and_by_the_keys(report, sides):
    zones = sides[0].compare(sides[1], to="jobs", within=20).to_frame().set_index("id")
    page = report(*PLAN, *JOBS, size=SIZES["phone"])

    def check(zone):
        before, after, _ = rows_of(page, "#figures")["Jobs within 20 minutes"]
        assert [before, after] == [
            f"{zones.loc[zone, f'jobs_20_{it}']:,.0f}" for it in ("base", "other")
        ]
        assert page.locator("#figures").evaluate(
            "(it) => it.getBoundingClientRect().bottom < innerHeight"
        )

    for width, height in SIZES.values():
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("document.documentElement.scrollWidth") == width
        box = page.locator("#map").bounding_box()
        page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 - 30)
        check(settled(page).inner_text("#place h2").removeprefix("Zone "))
    page.focus("#map")
    page.keyboard.press("Enter")
    check(settled(page).inner_text("#place h2").removeprefix("Zone "))

    assert type_in(page, "#origin", "HÍGHFIELD").inner_text("#place h2") == "Around Highfield"
    pin = page.locator(".pin").bounding_box()
    page.mouse.move(pin["x"] + 11, pin["y"] + 11)
    check(zone := page.inner_text("#tip b").removeprefix("Zone "))
    assert "→" in page.inner_text("#tip")
    shown = rows_of(type_in(page, "#destination", "zone 150"), "#pair")["Travel time, minutes"]
    times = [side.explain(zone, "150").summary["cells"]["time"] for side in sides]
    assert list(map(float, shown[:2])) == pytest.approx(times, abs=0.06)

    same = zones[(zones.jobs_20_change == 0) & (zones.jobs_20_base > 1000)].index[0]
    pin = type_in(page, "#origin", f"zone {same}").locator(".pin:not(.end)").bounding_box()
    page.mouse.move(pin["x"] + 11, pin["y"] + 11)
    assert f"No change: {zones.jobs_20_base[same]:,.0f} jobs in reach" in page.inner_text("#tip")
    assert not FOR_TYPING.findall(page.text_content("aside"))


@pytest.mark.parametrize("more", [[], ["--arrive-by"]])
def test_a_pairs_time_is_charted_over_the_period(report, sides, monkeypatch, more):
    monkeypatch.setattr(report_page, "MOST_CHARTED", 180 * 20 * 90)
    options = {"method": "timetable", "period": "07:00-07:20", "set": ["draws=0"], "quickest": True}
    flags = ("--method", "timetable", "--period", "07:00-07:20", "--set", "draws=0", "--quickest")
    page = report(*PLAN, *flags, *more, "--matrices", "time")
    data = json.loads(page.text_content("#data"))
    ids, to = data["map"]["zoneIds"], data["curves"]["to"]
    type_in(type_in(page, "#origin", "zone 60"), "#destination", f"zone {ids[to[40]]}")
    assert page.locator("#pair .line").count() == 2 and 60 < len(to) <= 90
    for side, strips in zip(sides[::-1], data["curves"]["ids"], strict=True):
        codes = page.evaluate(
            """async ([skim, ...asked]) => [...await new (modules["maps/assets/report/matrices.js"]
                .Matrices)(skim).codes(...asked)]""",
            [data["skim"], strips, ids.index("60"), len(to) * 20],
        )
        study = side.replace(**options, arrive_by=bool(more))
        exact = [study.explain("60", ids[to[40]], at=f"07:{it:02}").cost for it in (0, 7, 19)]
        assert np.array(codes)[40 * 20 + np.array([0, 7, 19])] - 1 == pytest.approx(exact, abs=0.51)
    other = next(zone for at, zone in enumerate(ids) if at not in to)
    assert "is the nearest" in type_in(page, "#destination", f"zone {other}").inner_text("#pair")


def test_a_zone_with_no_bus_is_not_the_best_on_the_timing_map(sides, tmp_path):
    zones = pd.read_csv(TOWN / "zones.csv")
    far = pd.DataFrame({"id": [901, 902], "lon": [171.85, 171.851], "lat": -43.8, "population": 7})
    study = sides[0].replace(zones=pd.concat([zones[::9], far]), method="timetable", quickest=True)
    study.report(tmp_path / "a.html", matrices="time")
    (view,) = data_in(tmp_path / "a.html")["views"]
    assert view["values"][-2:] == [None, None] and min(filter(None, view["values"])) > 1
    assert "no service" in view["remarks"][0]


def test_a_lost_journey_is_not_told_as_a_quicker_one(tmp_path):
    source = tables(
        tmp_path / "net",
        nodes="id,lon,lat|a,10,50|b,10.1,50|c,10.2,50",
        zones="id,node,population|a,a,804000|b,b,0|c,c,0",
        links="from,to,time|a,b,5|a,c,60",
        routes="route,stops,headway|1,a b,10|2,a c,10",
    )
    study = read_network(source).study(scenario={"edit": [{"action": "close", "route": "2"}]})
    study.report(tmp_path / "a.html")
    first = data_in(tmp_path / "a.html")["views"][0]["headline"]
    assert first.startswith("No resident has easier journeys")
    assert first.endswith("For 804,000 residents, some journeys can no longer be made at all.")


def test_an_equilibrium_that_was_not_reached_is_told_first(report, cli, tmp_path):
    roads, trips = ROOT / "sample_networks" / "road_town", tmp_path / "trips.csv"
    ids = pd.read_csv(roads / "zones.csv").id
    pd.merge(ids.rename("origin"), ids.rename("destination"), "cross").assign(trips=20).to_csv(
        trips, index=False
    )
    asked = (roads, "--demand", trips, "--equilibrium", "--gap", "1e-14", "--time-limit", "0.001")
    page = report(*asked, size=SIZES["phone"])
    assert "Equilibrium was not reached" in page.inner_text("#warnings li >> nth=0")
    assert (
        page.locator("#warnings").bounding_box()["y"] < page.locator("#origin").bounding_box()["y"]
    )
    assert not FOR_TYPING.findall(page.text_content("aside"))
    assert cli("report", *asked, "-o", tmp_path / "a.pdf").status == 0
    assert re.search("Caution: Equilibrium.* over capacity", pages_of(tmp_path / "a.pdf")[0])


def test_a_message_loses_its_flags_keys_and_folders():
    said = "/home/me/my data/feed.zip: nothing is within access_radius, says a/b.toml."
    said += " Give --set access_radius=900."
    assert in_plain_words(said, ["/home/me/my data/feed.zip"]) == (
        "feed.zip: nothing is within the farthest walk to a stop, says b.toml."
    )


@pytest.mark.parametrize(("paper", "size"), [("a4", "595.44 x 841.68"), ("letter", "612 x 792")])
def test_a_board_paper_has_a_page_of_summary_and_then_the_detail(
    report, cli, sides, tmp_path, paper, size
):
    zones = pd.read_csv(TOWN / "zones.csv")
    zones.assign(ward=np.where(zones.lon < 171.93, "West", "East")).to_csv(
        tmp_path / "z.csv", index=False
    )
    asked = (PLAN[0], "--zones", tmp_path / "z.csv", *PLAN[3:], *JOBS, "--group", "ward")
    assert cli("report", *asked, "--paper", paper, "-o", tmp_path / "plan.pdf").status == 0
    assert (
        size.encode()
        in subprocess.run(["pdfinfo", tmp_path / "plan.pdf"], capture_output=True).stdout
    )
    report(*asked).pdf(path=tmp_path / "printed.pdf", format=paper)

    told = cli("compare", asked[0], "base", PLAN[4], *asked[1:3], *asked[5:], "--json").json
    people, west = (it["access"]["jobs_20"]["population"] for it in (told, told["groups"]["West"]))
    for name in ("plan.pdf", "printed.pdf"):
        first, *rest = pages_of(tmp_path / name)
        summary = [
            f"{roughly(people['better'])} residents",
            "What changes",
            "Add route 7",
            "Added: 7",
        ]
        summary += ["Who gains and who loses", figure(told["service"]["other"]["vehicle_hours"])]
        assert [it for it in summary if it not in first] == [], name
        drawn = subprocess.run(
            ["pdftoppm", "-l", "1", "-r", "40", "-png", tmp_path / name], capture_output=True
        )
        pixels = np.asarray(Image.open(io.BytesIO(drawn.stdout)).convert("RGB"), int)
        red, green, _ = pixels[:, : pixels.shape[1] * 6 // 10].T
        assert (green > red + 40).mean() > 0.004, f"the map in {name} lacks its gains"
        later = " ".join(rest)
        assert later.index("Districts") < later.index("Routes") < later.index("Method")
        assert figure(west["better"]) in later and not FOR_TYPING.findall(first + later)


def test_those_who_lose_every_journey_come_first_and_darkest(sides):
    base = sides[0]
    change = base.compare(base.replace(scenario={"edit": [{"action": "close", "route": "R"}]}))
    zones, (view, _) = change.to_frame(), base.map().change(change)
    cut_off = ((zones.lost > 0) & zones.mean_change.isna()).to_numpy()
    people = pd.read_csv(TOWN / "zones.csv").population
    assert ["Lose all their journeys", figure(people[cut_off].sum())] in view["tables"][-1]["rows"]
    assert "most or all journeys can no longer be made" in view["headline"].partition(". ")[0]
    shades, breaks = np.array(view["shades"], float), view["scale"]["breaks"]
    assert cut_off.any() and (shades[cut_off] > breaks[-1]).all()
    assert breaks[4] == change.summary["matters"]["cost"]["at_least"]
