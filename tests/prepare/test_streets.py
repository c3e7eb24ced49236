"""Networks on the equator, laid out in metres."""

import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from transitnet.model.arrays import texts
from transitnet.model.earth import Points
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.prepare.walking import walkways
from transitnet.prepare.walking.walkways import Walkways
from transitnet.readers.sources import read_network
from transitnet.routers.methods import router_for

METRES_A_DEGREE = 6_371_008.8 * np.pi / 180


def points(places):
    return Points(*np.array(places, dtype=float).T / METRES_A_DEGREE)


def streets(segments):
    """Each is one link, as if one-way: pedestrians take no notice."""
    corners = sorted({end for segment in segments for end in segment})
    tail, head = np.array([[corners.index(end) for end in segment] for segment in segments]).T
    km = np.array([np.hypot(*np.subtract(*segment)) / 1000 for segment in segments])
    at = points(corners)
    nodes = Nodes.of(texts(map(str, corners)), x=at.x, y=at.y)
    return Network(nodes, Links(tail, head, {"time": km, "distance": km}), geographic=True)


@pytest.mark.parametrize("seed", range(8))
def test_walks_equal_dijkstra_with_the_points_spliced_into_their_streets(seed):
    rng = random.Random(seed)
    grid = nx.relabel_nodes(nx.grid_2d_graph(6, 6), lambda node: (node[0] * 200, node[1] * 200))
    for edge in rng.sample(list(grid.edges), 20):
        grid.remove_edge(*edge)
        if not nx.is_connected(grid):
            grid.add_edge(*edge)
    segments, places, plain = list(grid.edges), [], nx.Graph()
    on = {segment: [(0, segment[0]), (200, segment[1])] for segment in segments}
    for number in range(40):
        segment, along, off = rng.choice(segments), rng.uniform(30, 170), rng.uniform(-20, 20)
        way = np.subtract(segment[1], segment[0]) / 200
        places.append(segment[0] + along * way + off * way[::-1])
        on[segment].append((along, f"foot {number}"))
        plain.add_edge(number, f"foot {number}", weight=abs(off))
    for marks in on.values():
        for (one, a), (other, b) in itertools.pairwise(sorted(marks, key=lambda mark: mark[0])):
            plain.add_edge(a, b, weight=other - one)
    expected = {
        (a, b): metres / 1000
        for a in range(40)
        for b, metres in nx.single_source_dijkstra_path_length(plain, a, cutoff=400 * 1.3).items()
        if isinstance(b, int)
    }
    network = streets(segments)
    on_streets = Walkways(replace(network, streets=network), Parameters())
    first, second, km = on_streets.within(points(places), points(places), 400)
    assert len(expected) > 100
    assert dict(zip(zip(first, second, strict=True), km, strict=True)) == pytest.approx(
        expected, abs=1e-6
    )


@pytest.mark.parametrize(
    "label", [("structure", "tunnel"), ("structure", "bridge"), ("class", "ferry")]
)
def test_a_walk_starts_on_the_street_beside_a_place_and_not_above_or_below_it(label):
    network = streets([((-500, 0), (500, 0)), ((500, 0), (0, -500)), ((0, -500), (0, 500))])
    links = replace(network.links, labels={label[0]: texts([label[1], "", ""])})
    walkways = Walkways(replace(network, streets=replace(network, links=links)), Parameters())
    assert walkways.within(points([(30, 1)]), points([(0, 201)]), 800)[2] == pytest.approx([0.23])


@pytest.fixture
def two_banks(tmp_path):
    """A route along each bank of a river 200 m wide, and the plan of a skim on some streets."""
    stops = {"a": (-1000, 0), "b": (0, 0), "c": (0, 200), "d": (1000, 200)}
    rows = [f"{name},{x / METRES_A_DEGREE},{y / METRES_A_DEGREE}" for name, (x, y) in stops.items()]
    (tmp_path / "nodes.csv").write_text("\n".join(["id,lon,lat", *rows]))
    (tmp_path / "links.csv").write_text("from,to,time\na,b,3\nc,d,4\n")
    (tmp_path / "routes.csv").write_text("route,stops\nsouth,a b\nnorth,c d\n")
    network = read_network([tmp_path]).network

    def walk_from_a_to_d(segments):
        plan = router_for(Setup(replace(network, streets=streets(segments)))).plan(["walk"])
        ids = plan.ids.tolist()
        return plan.compute()[0, ids.index("a"), ids.index("d")], " ".join(plan.notes)

    return walk_from_a_to_d


def banks(bridge_at):
    ends = [((x, y), (bridge_at, y)) for x in (-2000, 2000) for y in (0, 200)]
    return ends, ((bridge_at, 0), (bridge_at, 200))


def test_a_river_stops_a_transfer_unless_a_bridge_is_near(two_banks):
    roads, bridge = banks(50)
    assert np.isnan(two_banks(roads)[0])
    assert two_banks([*roads, bridge])[0] == pytest.approx(0.3 / 4.5 * 60)
    roads, bridge = banks(100)  # 400 m is more than 300 m x 1.3
    assert np.isnan(two_banks([*roads, bridge])[0])


def test_stops_outside_the_streets_walk_in_straight_lines_and_are_counted(two_banks):
    minutes, notes = two_banks([((-3000, 0), (-1000, 0))])
    assert minutes == pytest.approx(0.2 * 1.3 / 4.5 * 60)
    assert "straight lines for 3 stops outside" in notes


@pytest.mark.parametrize("seed", range(4))
def test_walks_that_are_amended_for_a_few_points_equal_those_found_afresh(seed, monkeypatch):
    rng, grid = np.random.default_rng(seed), nx.grid_2d_graph(6, 6)
    segments = [tuple((x * 200, y * 200) for x, y in edge) for edge in grid.edges]

    def on_streets():
        network = streets(segments)
        return Walkways(replace(network, streets=network), Parameters())

    def altered(places):
        """One gone, two new, one twice, one unknown and one off the streets; in another order."""
        more = [*rng.uniform(0, 1000, (2, 2)), places[7], (np.nan, np.nan), (1300, 500)]
        return rng.permutation(np.vstack([places[1:], more]))

    sides, used = rng.uniform(0, 1000, (2, 80, 2)), on_streets()
    used.within(*map(points, sides), 400)
    one, other = (points(altered(side)) for side in sides)
    expected, measured, plain = (
        on_streets().measure_within(one, other, 400),
        [],
        walkways._from_each,
    )

    def counting(streets, detour, one, other, metres):
        measured.append(len(one.x) * len(other.x))
        return plain(streets, detour, one, other, metres)

    monkeypatch.setattr(walkways, "_from_each", counting)
    np.testing.assert_equal(used.within(one, other, 400), expected)
    assert 0 < sum(measured) < 80 * 80 / 4
