"""Walls and locked gates, on streets laid out in metres."""

import itertools
from dataclasses import replace

import pytest

from tests.prepare.test_streets import points, streets
from transitnet.model.parameters import Parameters
from transitnet.prepare.walking.walkways import Walkways


def walk_km(segments, gate, one, other):
    network = streets(segments)
    nodes = replace(network.nodes, through=network.nodes.ids != str(gate))
    network = replace(network, nodes=nodes)
    walkways = Walkways(replace(network, streets=network), Parameters())
    return walkways.within(points([one]), points([other]), 2000)[2]


def test_a_walk_goes_round_a_locked_gate():
    corners = [(0, 0), (100, 0), (200, 0), (300, 0), (400, 0), (400, 500), (0, 500), (0, 0)]
    ring = list(itertools.pairwise(corners))
    assert walk_km(ring, None, (50, 0), (350, 0)) == pytest.approx([0.3])
    assert walk_km(ring, (200, 0), (50, 0), (350, 0)) == pytest.approx([1.5])


def test_a_place_in_a_gated_yard_joins_the_street_outside():
    road = [((-3000, 0), (0, 0)), ((0, 0), (3000, 0))]
    yard = [((0, 0), (0, 20)), ((0, 20), (0, 60)), ((0, 60), (100, 60))]
    assert walk_km(road + yard, (0, 20), (100, 50), (300, 0)) == pytest.approx([0.25])
