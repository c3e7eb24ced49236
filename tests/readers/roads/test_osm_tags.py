"""Areas, platforms, lanes, ferries and turns, as OpenStreetMap's own pages describe them."""

import itertools
import warnings

import networkx as nx
import numpy as np
import pytest
import shapely

import transitnet
from tests.inputs import CASES
from tests.readers.saved import digest, noted, refusal
from transitnet.readers.roads.osm.profiles import capacities, speeds
from transitnet.readers.sources import read_network

KM_A_UNIT = 0.111195
"""The maps below are drawn in thousandths of a degree, at the equator."""


def case(name):
    return CASES / "formats" / name / "map.osm"


def tags_in(text):
    return dict(tag.split("=") for tag in text.split())


def drawn(path, nodes, ways, relations=()):
    """Nodes by id; ways as their nodes and tags; relations as their roles and ways, and tags."""

    def tagged(text):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags_in(text).items())

    lines = [
        f'<node id="{id}" lon="{20 + x / 1000:.7f}" lat="{y / 1000:.7f}"/>'
        for id, (x, y) in sorted(nodes.items())
    ]
    for id, (points, tags) in enumerate(ways, 1):
        parts = "".join(f'<nd ref="{each}"/>' for each in points)
        lines.append(f'<way id="{id}">{parts}{tagged(tags)}</way>')
    for id, (members, tags) in enumerate(relations, 1):
        parts = "".join(f'<member type="way" ref="{way}" role="{role}"/>' for role, way in members)
        lines.append(f'<relation id="{id}">{parts}{tagged(tags)}</relation>')
    path.write_text(f'<osm version="0.6">{"".join(lines)}</osm>')
    return path


def least(network, start, end, cost="distance"):
    ids, links, graph = network.nodes.ids, network.links, nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        zip(ids[links.tail], ids[links.head], links.costs[cost], strict=True)
    )
    return nx.dijkstra_path_length(graph, str(start), str(end))


@pytest.mark.parametrize(
    ("name", "start", "end", "by", "minutes"),
    [
        ("railway_platform", 1, 4, "walk", 5.930),
        ("multipolygon_square", 1, 6, "walk", 5.062),
        ("contraflow_lane", 2, 1, "bicycle", 2.224),
        ("contraflow_lane", 2, 1, "car", 3.336),
        ("only_u_turn", 1, 4, "car", 2.446),
        ("ferry_duration_on_relation", 2, 3, "car", 45),
        ("osm_footways_only", 1, 2, "walk", 14.826),
    ],
)
def test_worked_cases(name, start, end, by, minutes):
    with warnings.catch_warnings(action="ignore"):
        skim = transitnet.read_network(case(name)).skim(by=by, between="nodes", matrices=["time"])
    ids = list(skim.ids)
    assert skim["time"][ids.index(str(start)), ids.index(str(end))] == pytest.approx(minutes, 2e-4)


def test_an_extract_of_paths_is_for_those_who_may_use_them():
    imported = read_network([case("osm_footways_only")])
    assert imported.network.mode == "walk" and noted(imported, "no street for cars")
    assert "`profile`: walk." in refusal(case("osm_footways_only"), profile="car")


SQUARE = {1: (0, 0), 2: (4, 0), 3: (4, 3), 4: (0, 3), 5: (-1, 0), 6: (5, 3)}
APPROACHES = [([5, 1], "highway=footway"), ([3, 6], "highway=footway")]


@pytest.mark.parametrize(
    ("tags", "units"),
    [
        ("highway=pedestrian area=yes", 5),
        ("highway=footway area=yes", 5),
        ("highway=pedestrian", 7),
        ("railway=platform", 5),
        ("public_transport=platform", 5),
        ("highway=platform", 5),
        ("man_made=pier", 5),
        ("man_made=pier area=no", 7),
    ],
)
def test_a_closed_way_is_crossed_if_it_is_an_area(tmp_path, tags, units):
    path = drawn(tmp_path / "x.osm", SQUARE, [([1, 2, 3, 4, 1], tags), *APPROACHES])
    network = read_network([path], profile="walk").network
    assert least(network, 1, 3) == pytest.approx(units * KM_A_UNIT, 1e-4)
    assert not network.others


@pytest.mark.parametrize("tags", ["man_made=pier access=private", "railway=platform disused=yes"])
def test_a_platform_or_pier_may_be_closed(tmp_path, tags):
    path = drawn(tmp_path / "x.osm", SQUARE, [([1, 2, 3, 4, 1], tags), *APPROACHES])
    assert len(read_network([path]).network.links) == 4


def star_with_a_hole(rng, path):
    """A jagged square, in two ways, with a building in it and a footway from some corners."""
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    outer = rng.uniform(1, 3, 24)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    hole = np.array([(-0.5, -0.4), (0.5, -0.4), (0.5, 0.4), (-0.5, 0.4)])
    doors = sorted(rng.choice(24, 5, replace=False).tolist())
    places = np.vstack([outer, hole, 1.01 * outer[doors]]).round(4)
    ways = [
        (range(1, 14), ""),
        ([1, *range(24, 12, -1)], ""),
        ([25, 26, 27, 28, 25], "building=yes"),
    ]
    ways += [([door + 1, 29 + at], "highway=footway") for at, door in enumerate(doors)]
    members = [("outer", 1), ("inner", 3), ("outer", 2)]
    drawn(
        path, dict(enumerate(places, 1)), ways, [(members, "type=multipolygon highway=pedestrian")]
    )
    return places[:28], doors


@pytest.mark.parametrize("seed", range(4))
def test_walks_across_an_area_are_the_shortest_that_its_outline_allows(tmp_path, seed):
    places, doors = star_with_a_hole(np.random.default_rng(seed), tmp_path / "x.osm")
    area, sight = shapely.Polygon(places[:24], [places[24:]]).buffer(1e-9), nx.Graph()
    for one, other in itertools.combinations(range(28), 2):
        if area.covers(line := shapely.LineString(places[[one, other]])):
            sight.add_edge(one, other, weight=line.length * KM_A_UNIT)
    network = read_network([tmp_path / "x.osm"]).network
    for one, other in itertools.combinations(doors, 2):
        expected = nx.dijkstra_path_length(sight, one, other)
        assert least(network, one + 1, other + 1) == pytest.approx(expected, 1e-3)
    ends = list(zip(network.links.tail.tolist(), network.links.head.tolist(), strict=True))
    assert len(set(ends)) == len(ends) < 2 * sight.number_of_edges()


@pytest.mark.parametrize("name", ["multipolygon_square", "ferry_duration_on_relation"])
def test_relations_read_the_same_from_a_pbf(tmp_path, name):
    osmium = pytest.importorskip("osmium")
    with osmium.SimpleWriter(str(tmp_path / "x.osm.pbf")) as writer:
        for item in osmium.FileProcessor(str(case(name))):
            writer.add(item)
    assert digest(tmp_path / "x.osm.pbf") == digest(case(name))


def test_an_area_that_the_extract_cuts_is_walked_along_what_is_left(tmp_path):
    relation = ([("outer", 1), ("outer", 9)], "type=multipolygon highway=pedestrian")
    imported = read_network(
        [drawn(tmp_path / "x.osm", SQUARE, [([1, 2, 3], ""), *APPROACHES], [relation])]
    )
    assert least(imported.network, 1, 3) == pytest.approx(7 * KM_A_UNIT, 1e-4)
    assert noted(imported, "lack some of their ways") == ("not applied", 1)


@pytest.mark.parametrize(
    ("first", "second", "members", "minutes"),
    [
        ("route=ferry", "route=ferry", [1, 2], (10, 30)),
        ("", "", [2, 1], (10, 30)),
        ("route=ferry duration=25", "route=ferry", [1, 2], (25, 15)),
        ("route=ferry", "route=ferry", [1, 2, 9], (4 * KM_A_UNIT, 12 * KM_A_UNIT)),
    ],
)
def test_a_ferry_relations_duration_is_shared_by_its_ways(
    tmp_path, first, second, members, minutes
):
    relation = ([("", way) for way in members], "type=route route=ferry duration=0:40 motorcar=yes")
    nodes, ways = {1: (0, 0), 2: (1, 0), 3: (4, 0)}, [([1, 2], first), ([2, 3], second)]
    network = read_network([drawn(tmp_path / "x.osm", nodes, ways, [relation])]).network
    assert network.mode == "car"
    assert [least(network, at, at + 1, "time") for at in (1, 2)] == pytest.approx(minutes, 1e-4)


@pytest.mark.parametrize(
    ("tags", "both_ways"),
    [
        ("oneway=yes cycleway:left=lane", False),
        ("oneway=yes cycleway:right=track cycleway:right:oneway=no", True),
        ("oneway=yes cycleway=lane cycleway:oneway=-1", True),
        ("oneway=yes cycleway:both=lane cycleway:left:oneway=-1", True),
        ("oneway=yes cycleway:left=lane cycleway:left:oneway=yes", False),
        ("oneway=yes cycleway:left=separate cycleway:left:oneway=-1", False),
        ("oneway=-1 cycleway:right=lane cycleway:right:oneway=yes", True),
        ("oneway=-1 cycleway:left=lane cycleway:left:oneway=-1", False),
    ],
)
def test_a_cycle_lanes_own_direction_opens_the_way_back(tags, both_ways):
    tags = tags_in(f"highway=residential {tags}")
    assert all(speeds(tags, "bicycle")) == both_ways and not all(speeds(tags, "car"))


@pytest.mark.parametrize(
    ("tags", "lanes"),
    [
        ("oneway=yes lanes=3 lanes:bus=1", 2),
        ("oneway=yes lanes=3 psv:lanes=designated||designated", 1),
        ("oneway=yes lanes=3 lanes:psv=1 bus:lanes=||designated busway:right=lane", 2),
        ("oneway=yes lanes=3 motor_vehicle:lanes=yes|yes|no", 2),
        ("oneway=yes lanes=2 vehicle:lanes=yes|no|yes", 2),
        ("oneway=yes lanes=2 bus:lanes=yes|designated motorcar:lanes=yes|yes", 2),
        ("oneway=yes lanes=3 lanes:psv:backward=1", 2),
        ("oneway=yes lanes=2 busway=opposite_lane", 1),
        ("oneway=yes lanes=1 busway=lane", 1),
        ("oneway=yes busway=lane", 1),
        ("lanes=4 lanes:psv=2", (1, 1)),
        ("lanes=4 busway=lane", (1, 1)),
        ("lanes=5 lanes:bus:forward=1", (2, 2)),
        ("lanes=5 lanes:forward=3 lanes:bus:forward=1", (2, 2)),
        ("lanes=5 lanes:backward=3 busway:left=lane", (2, 2)),
        ("lanes=6 lanes:forward=3 bus:lanes:backward=||designated", (3, 2)),
        ("lanes=6 bus:lanes:backward=||designated", (3, 2)),
    ],
)
def test_lanes_kept_for_buses_carry_no_cars(tags, lanes):
    assert np.allclose(capacities(tags_in(f"highway=primary {tags}")), 1200 * np.array(lanes))


def test_bus_lanes_in_a_file():
    links = read_network([case("osm_bus_lanes")]).network.links
    assert links.costs["capacity"].tolist() == [2400, 2400, 1200]


def test_a_road_with_no_limit_is_no_slower_than_one_with_a_limit(tmp_path):
    def kmh(path):
        costs = read_network([path]).network.links.costs
        return (60 * costs["distance"] / costs["time"]).round().tolist()

    assert kmh(case("osm_maxspeed_none")) == [120, 130]
    roads = ["motorway 140", "motorway none", "primary 100", "primary none", "residential none"]
    ways = [
        ([at, at + 1], "oneway=yes highway={} maxspeed={}".format(*road.split()))
        for at, road in enumerate(roads, 1)
    ]
    assert kmh(drawn(tmp_path / "x.osm", SQUARE, ways)) == [140, 140, 100, 100, 30]


def test_a_condition_on_a_restriction_is_noted_and_the_plain_rule_holds():
    imported = read_network([case("osm_conditional_turn")])
    assert noted(imported, "a condition (by car)") == ("not applied", 1)
    assert imported.network.turns.forbidden.tolist() == [True]


def test_links_say_which_are_in_tunnels_and_on_bridges(tmp_path):
    tags = ["tunnel=yes", "tunnel=building_passage", "bridge=viaduct", "bridge=no"]
    ways = [([at, at + 1], f"highway=primary oneway=yes {it}") for at, it in enumerate(tags, 1)]
    labels = read_network([drawn(tmp_path / "x.osm", SQUARE, ways)]).network.links.labels
    assert labels["structure"].tolist() == ["tunnel", "", "bridge", ""]
