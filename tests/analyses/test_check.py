import re

import numpy as np
import pytest

from tests.acceptance import random_cases
from tests.inputs import CASES, ROOT, real
from tests.writers.typed import TOWN, tables
from transitnet.analyses.check import check, main_cause
from transitnet.api.opening import open_source
from transitnet.errors import TransitnetWarning

SQUARE = "id,lon,lat|a,10,50|b,10.02,50|c,10.02,50.02|d,10,50.02"
RING = "from,to,time,two_way|a,b,3,yes|b,c,3,yes|c,d,3,yes|d,a,3,yes"


def found(source, **options):
    return {each.kind: each for each in check(open_source(source)._study(**options))}


def cause(source, **options):
    project = open_source(source)
    reachable = ~np.isnan(project.skim(matrices=["cost"], **options)["cost"])
    counts = reachable.sum(axis=1) - 1, reachable.sum(axis=0) - 1
    return main_cause(project._study(**options), *counts)


def test_two_way_roads_that_barriers_part_are_not_called_one_way(tmp_path):
    links = "from,to,time,two_way|a,b,1,yes|b,c,1,yes"
    source = tables(tmp_path, nodes="id,through|a,yes|b,no|c,yes", links=links)
    assert "no_round_trip" not in found(source) and "may not be passed" in cause(source)


def test_check_says_each_of_an_imports_notes_once(cli, tmp_path):
    ran = cli("check", tables(tmp_path, links="from,to,time,toll|a,b,1,2|b,a,1,"))
    assert (ran.out + ran.err).count("blank in toll") == 1


def test_a_sound_network_has_nothing_but_its_dates(cli, tmp_path):
    assert not found(tables(tmp_path, nodes=SQUARE, links=RING))
    ran = cli("check", TOWN / "gtfs", "--zones", TOWN / "zones.csv", "--json")
    (finding,) = ran.json["findings"]
    assert finding["kind"] == "service_dates" and "2026-03-02" in finding["message"]
    assert list(finding) == ["kind", "severity", "count", "message", "fix", "examples"]


def test_islands_traps_and_one_way_links_are_counted(tmp_path):
    links = RING + "|x,y,1,yes|y,z,1,yes|p,q,1,yes|a,sink,1,no|spring,b,1,no"
    findings = found(tables(tmp_path, links=links))
    assert [(kind, each.count) for kind, each in findings.items()] == [
        ("islands", 2),
        ("one_way_traps", 2),
        ("links_without_reverse", 2),
    ]
    assert findings["islands"].examples == ("x, with 2 other nodes", "p, with 1 other node")
    assert set(findings["one_way_traps"].examples) == {"sink: no way back", "spring: no way there"}


@pytest.mark.parametrize(
    ("again", "count", "severity"),
    [
        ("b,c,3,1000,yes", 2, "warning"),
        ("c,b,3,500,no", 1, "warning"),
        ("b,c,3,,no", 1, "note"),
        ("b,c,5,1000,yes", 0, None),
    ],
)
def test_a_link_that_is_listed_twice_is_named(tmp_path, again, count, severity):
    links = f"from,to,time,capacity,two_way|a,b,4,1000,yes|b,c,3,1000,yes|{again}"
    finding = found(tables(tmp_path, links=links)).get("duplicate_links")
    assert (finding.count, finding.severity) == (count, severity) if count else finding is None


@pytest.mark.parametrize(
    ("road", "through", "named"), [(10, "yes", True), (1.5, "yes", False), (10, "no", False)]
)
def test_a_zone_whose_connectors_beat_the_road_is_named(tmp_path, road, through, named):
    links = f"from,to,time,two_way|1,a,1,yes|a,b,{road},yes|b,2,1,yes|3,a,1,yes|3,b,1,yes"
    nodes = f"id,through|1,|2,|3,{through}|a,|b,"
    source = tables(tmp_path, nodes=nodes, links=links, zones="id,node|1,1|2,2|town,3")
    finding = found(source).get("paths_through_zones")
    assert finding.examples == ("town, from a to b",) if named else finding is None


def test_zones_at_the_junctions_of_named_streets_are_no_short_cuts():
    assert "paths_through_zones" not in found(ROOT / "sample_networks" / "road_town")


def test_a_path_cannot_pass_a_node_that_is_not_through(tmp_path):
    nodes = "id,through|a,|b,|c,|d,|gate,no|far,"
    source = tables(tmp_path, nodes=nodes, links=RING + "|a,gate,1,yes|gate,far,1,yes")
    assert found(source)["one_way_traps"].examples == ("far: no way there and no way back",)


def test_misplaced_stops_come_first(tmp_path):
    nodes = SQUARE + "|zero,0,0|swap,50.01,10.01|stray,-70,12|lost,,|idle,10.01,50.01"
    routes = "route,stops,headway,two_way,times|1,a b c d zero swap stray lost,5,yes,3 3 3 3 3 3 3"
    findings = found(tables(tmp_path, nodes=nodes, links=RING, routes=routes))
    assert list(findings)[:2] == ["stops_at_zero", "stops_with_swapped_coordinates"]
    named = {kind: each.examples[0].partition(":")[0] for kind, each in findings.items()}
    assert named | {"impossible_speeds": "", "zones_without_stop": ""} == {
        "stops_at_zero": "zero",
        "stops_with_swapped_coordinates": "swap",
        "stops_far_away": "stray",
        "stops_without_coordinates": "lost",
        "stops_never_served": "idle",
        "impossible_speeds": "",
        "zones_without_stop": "",
    }
    assert findings["impossible_speeds"].count == 6


def test_a_whole_network_that_lands_in_antarctica_is_swapped(tmp_path):
    nodes = "id,lon,lat|a,40.7,-74|b,40.71,-74|c,40.71,-74.01|d,40.7,-74.01"
    assert (
        found(tables(tmp_path, nodes=nodes, links=RING))["nodes_with_swapped_coordinates"].count
        == 4
    )


def test_a_swapped_zone_is_named(tmp_path):
    zones = "id,lon,lat|A,10,50|B,10.02,50|S,50.02,10.02"
    findings = found(tables(tmp_path, nodes=SQUARE, links=RING, zones=zones))
    assert findings["zones_with_swapped_coordinates"].examples[0].startswith("S: lon 50.02")
    assert findings["zones_far_from_network"].count == 1
    example = findings["zones_far_from_network"].examples[0].replace(",", "")
    straight, walked = re.findall(r"([\d.]+) km", example)
    assert float(walked) == pytest.approx(1.3 * float(straight), abs=0.12)


@pytest.mark.parametrize(
    ("files", "example"),
    [
        ({"nodes": SQUARE, "links": RING + "|a,c,0.1,no"}, "a to c: 2.644 km in a time of 0.1"),
        ({"nodes": SQUARE, "links": RING + "|a,c,180,no"}, "a to c: 2.644 km in a time of 180"),
        ({"links": "from,to,time,distance|a,b,2,1|b,c,2,1|c,a,2,1000"}, "c to a: 1,000 in a time"),
    ],
)
def test_a_link_of_impossible_speed_is_named(tmp_path, files, example):
    finding = found(tables(tmp_path, **files))["impossible_speeds"]
    assert finding.count == 1 and finding.examples[0].startswith(example)


def test_zones_with_no_stop_say_how_far_the_nearest_is(tmp_path):
    routes, zones = "route,stops,two_way|1,a b c d,yes", "id,lon,lat|A,10,50|F,10,49.99"
    source = tables(tmp_path, nodes=SQUARE, links=RING, routes=routes, zones=zones)
    assert found(source)["zones_without_stop"].examples == ("F: the nearest, a, is 1,112 m away",)
    assert "access_radius (800 m)" in cause(source)
    assert not found(source, params={"access_radius": 1200})


@pytest.mark.parametrize("when", [["--date", "2020-01-01"], ["--period", "12:00-13:00"]])
def test_a_time_with_no_service_is_reported_with_all_the_rest(cli, when):
    findings = cli("check", CASES / "night_town", *when, "--json").json["findings"]
    assert [each["kind"] for each in findings] == [
        "no_service",
        "no_round_trip",
        "one_way_traps",
        "service_dates",
        "import_assumed",
    ]
    assert findings[0]["severity"] == "error" and "2026-03-07" in findings[0]["message"]


def test_the_main_cause_is_the_one_that_empties_most_cells(tmp_path):
    routes = "route,stops,two_way|1,a b,yes|2,b c,yes|3,c d,yes|4,d sink,no"
    source = tables(tmp_path, links=RING + "|d,sink,1,no", routes=routes)
    assert "one direction only" in cause(source)
    assert "max_transfers (0)" in cause(source, params={"max_transfers": 0})
    tables(source, links=RING + "|d,sink,1,no|x,y,1,yes", routes=routes + "|5,x y,yes")
    assert "1 island" in cause(source)


def feed_without_route_bans(folder, seed):
    """A ban between two routes empties cells that no finding accounts for."""
    return random_cases.gtfs(folder, seed, route_rules=False)


@pytest.mark.parametrize("seed", random_cases.seeds(16))
@pytest.mark.parametrize("make", [random_cases.roads, random_cases.typed, feed_without_route_bans])
def test_centroids_that_are_not_blamed_reach_each_other(tmp_path, make, seed):
    case = make(tmp_path, seed)
    params = case.options["params"] | {"max_transfers": None, "allow_walk_only": False}
    findings = check(case.setup(params=params))
    reachable = ~np.isnan(case.skim(params=params, matrices=["cost"])["cost"])
    leaves, arrives = np.ones((2, len(reachable)), dtype=bool)
    for finding in findings:
        leaves[finding.origins], arrives[finding.destinations] = False, False
        if finding.kind == "zones_without_stop":
            assert reachable[finding.origins].sum() == finding.count
    assert reachable[np.ix_(leaves, arrives)].all()


def test_porto_alegres_zones_with_no_stop_are_the_skims_empty_ones():
    project = open_source(real("gtfs/porto_alegre_bus.zip"))
    options = {"zones": real("zones/porto_alegre.csv"), "date": "2019-05-07"}
    reachable = ~np.isnan(project.skim(matrices=["cost"], **options)["cost"])
    findings = check(project._study(**options))
    assert findings[0].kind == "zones_without_stop"
    for counts, side in (
        (reachable.sum(axis=1), "origins"),
        (reachable.sum(axis=0), "destinations"),
    ):
        blamed = np.concatenate([getattr(each, side) for each in findings])
        assert sorted(blamed) == np.flatnonzero(counts < 600).tolist()


def test_any_infinite_cost_closes_a_link_for_the_checks_as_for_a_skim(tmp_path):
    links = "from,to,time,toll|a,b,3,0|b,a,3,0|b,c,3,0|c,b,3,inf"
    source = tables(tmp_path, links=links)
    findings = found(source)
    assert findings["one_way_traps"].examples == ("c: no way back",)
    assert findings["links_without_reverse"].examples == ("b to c",)
    assert "one direction only" in cause(source)


def test_zones_whose_stops_are_idle_are_told_of_the_hour_and_not_the_radius(cli, tmp_path):
    project = tmp_path / "p.gpkg"
    cli("import", project, real("gtfs/cairns.zip"))
    cli("zones", project, "--grid", 1000)
    told = cli("check", project, "--date", "2014-06-08", "--period", "4-6", "--json").json
    assert (told["date"], told["period"]) == ("2014-06-08", "04:00-06:00")
    (fix,) = (each["fix"] for each in told["findings"] if each["kind"] == "zones_without_stop")
    assert "nothing serves on 2014-06-08 in 04:00-06:00" in fix and "access_radius" not in fix


def test_zones_that_a_scenario_cuts_off_are_told_of_it_and_not_of_the_date():
    closed = {"edit": [{"action": "close", "route": "R"}]}
    town = ROOT / "sample_networks" / "town"
    findings = found(town / "gtfs", zones=town / "zones.csv", scenario=closed)
    assert findings["zones_without_stop"].fix.startswith("The scenario closes")


@pytest.mark.parametrize(
    "ask",
    [
        lambda study, _: study.skim(["cost"]),
        lambda study, _: study.explain("a", "b"),
        lambda study, _: study.analyse("reach"),
        lambda study, folder: study.export(folder / "out"),
    ],
)
def test_what_check_calls_an_error_is_a_warning_in_any_other_question(tmp_path, ask):
    source = tables(tmp_path, nodes=SQUARE + "|zero,0,0", links=RING + "|a,zero,3,yes")
    assert found(source)["nodes_at_zero"].severity == "error"
    with pytest.warns(TransitnetWarning, match="1 node is at 0,0.*zero"):
        ask(open_source(source).study(), tmp_path)
