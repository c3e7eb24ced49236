"""Geometry for the layers of a result."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints
from transitnet.model.layer import Column
from transitnet.model.network import Network, Nodes
from transitnet.model.zones import Zones


def node_points(nodes: Nodes | Zones, chosen: Ints | slice = slice(None)) -> Column:
    """A point for each node or zone, or None where it has no coordinates."""
    import shapely

    x, y = nodes.x[chosen], nodes.y[chosen]
    points = shapely.points(x, y)
    points[np.isnan(x + y)] = None
    return points


def straight_lines(nodes: Nodes, tail: Ints, head: Ints) -> Column:
    """A line between each pair of nodes, or None where one has no coordinates."""
    import shapely

    ends = np.column_stack([tail, head])
    corners = np.stack([nodes.x[ends], nodes.y[ends]], axis=-1)
    lines = shapely.linestrings(np.nan_to_num(corners))
    lines[np.isnan(corners).any(axis=(1, 2))] = None
    return lines


def link_lines(network: Network, chosen: Ints) -> Column:
    """Each link's own shape, or else a straight line."""
    import shapely

    links = network.links
    lines = straight_lines(network.nodes, links.tail[chosen], links.head[chosen])
    if links.shapes is None:
        return lines
    shapes = shapely.from_wkb(links.shapes[chosen])
    return np.where(shapely.is_missing(shapes), lines, shapes)
