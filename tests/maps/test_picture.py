import json

import numpy as np
import pytest
from PIL import Image

from tests.acceptance import random_cases
from tests.inputs import CASES
from tests.writers.typed import TOWN, tables
from transitnet.analyses.compare.sides import Side
from transitnet.analyses.compare.verdict import CompareQuestion, judge
from transitnet.demand.travel import Travel
from transitnet.maps import Report, write_report
from transitnet.maps.views.scales import AMOUNTS, COSTS, LOADS
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work

ZONED_TOWN = (TOWN / "gtfs", "--zones", TOWN / "zones.csv")


def share_in(path, colour):
    pixels = np.asarray(Image.open(path).convert("RGB"))
    return (pixels == list(bytes.fromhex(colour))).all(axis=2).mean()


@pytest.mark.parametrize(
    ("arguments", "palette"),
    [
        (["report", "--matrices", "time"], COSTS),
        (["report", "--demand", TOWN / "demand.csv"], LOADS),
        (["access", "--to", "jobs", "--within", "20"], AMOUNTS),
    ],
)
def test_a_picture_shows_the_view_that_was_asked_for(cli, tmp_path, arguments, palette):
    ran = cli(arguments[0], *ZONED_TOWN, *arguments[1:], "-o", tmp_path / "map.png")
    assert ran.status == 0, ran.err
    assert "fare" not in ran.err and "A report" not in ran.out
    shares = {
        each: share_in(tmp_path / "map.png", each.split()[0]) for each in (COSTS, LOADS, AMOUNTS)
    }
    assert shares.pop(palette) > 0.0005 > 5 * max(shares.values())
    assert json.loads(Image.open(tmp_path / "map.png").text["transitnet"])["date"] == "2026-03-02"


def test_a_name_with_dollars_is_not_a_formula(cli, tmp_path):
    source = tables(
        tmp_path, nodes="id,name,x,y|a,$\\x{$,0,0|b,東京,1,1", links="from,to,time|a,b,1"
    )
    ran = cli("report", source, "--title", "$\\y$", "-o", tmp_path / "map.png")
    assert (ran.status, "Warning" in ran.err) == (0, False)


@pytest.mark.parametrize("seed", random_cases.seeds(8))
@pytest.mark.parametrize("make", [random_cases.roads, random_cases.typed, random_cases.gtfs])
def test_any_awkward_network_can_be_drawn(tmp_path, make, seed):
    case, path = (
        make(tmp_path, seed),
        tmp_path / ("map.html" if seed % 8 > 1 else ("map.png", "map.pdf")[seed % 2]),
    )
    router = router_for(case.setup())
    unchanged = judge(
        side := Side(router.setup, Travel({"": router}, {})), side, CompareQuestion(), Work()
    )
    report = Report(router.setup, router.plan(["cost"]), [unchanged], before=router.setup)
    assert write_report(path, report) == ()
    assert path.stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        (["-o", "map.svg"], 2, ".html, .pdf, .png"),
        (["-o", "map.pdf", "--paper", "a3"], 2, "letter"),
        (["-o", "map.html", "--to", "jobs"], 2, "--within"),
        (["-o", "map.png", "--view", "tiem"], 2, "Did you mean 'time'?"),
        (["-o", "map.html", "--from", "nowhere"], 1, "'nowhere' does not name one centroid"),
    ],
)
def test_a_bad_option_gets_its_fix(cli, tmp_path, monkeypatch, options, status, said):
    monkeypatch.chdir(tmp_path)
    ran = cli("report", *ZONED_TOWN, *options)
    assert ran.status == status and said in ran.err
    assert not list(tmp_path.iterdir())


def test_an_origin_may_be_named_and_the_json_lists_the_file(cli, tmp_path):
    out, when = tmp_path / "map.png", ("--date", "2026-03-07", "--period", "00:00-01:00")
    pictures = []
    for origin in ("hub", "Exchange", "west"):
        told = cli("report", CASES / "night_town", *when, "--from", origin, "-o", out, "--json")
        pictures.append(out.read_bytes())
    assert pictures[0] == pictures[1] != pictures[2]
    assert told.json["files"] == [str(out)] and list(told.json["seconds"]) == ["load", "compute"]
