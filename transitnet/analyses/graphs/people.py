"""The people whom an answer concerns: each zone's, counted at the vertex nearest to it."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, Ints, positions
from transitnet.model.earth import Points, nearest
from transitnet.model.network import Nodes
from transitnet.model.setup import Setup

_COLUMNS = ("population", "pop", "residents", "people", "inhabitants")


def people_at(setup: Setup, vertices: Nodes, vertex_of: Ints) -> Floats | None:
    """By vertex; None if no zone with a population is tied to one or within ``access_radius``."""
    zones, network = setup.zones, setup.network
    column = next((name for name in _COLUMNS if zones and name in zones.attributes), None)
    if zones is None or column is None:
        return None
    node = positions(network.nodes.ids, zones.nodes.tolist())
    vertex = np.where(node >= 0, vertex_of[node], -1)
    if network.geographic:
        near, km = nearest(Points(zones.x, zones.y), Points(vertices.x, vertices.y))
        vertex = np.where((node < 0) & (1000 * km <= setup.parameters.access_radius), near, vertex)
    counted = (vertex >= 0) & (zones.attributes[column] > 0)
    if not counted.any():
        return None
    people = zones.attributes[column][counted]
    return np.bincount(vertex[counted], people, len(vertices)).astype(float)
