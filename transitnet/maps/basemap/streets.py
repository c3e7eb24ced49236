"""Streets as people know them: links of one name that belong together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from transitnet.maps.basemap.lines import lines_between
from transitnet.maps.basemap.plane import Plane
from transitnet.model.arrays import Floats, Ints
from transitnet.model.network import Network

_CELL = 50
"""Metres. A street goes on across a gap about so wide, such as a roundabout or a central strip."""


@dataclass(frozen=True, eq=False)
class Streets:
    """The longest first. Unrelated streets may have one name."""

    names: list[str]
    points: Floats
    """On the street, near its middle."""
    angles: Floats
    """Degrees anticlockwise from east, at that point, from -90 to 90."""

    @classmethod
    def of(cls, network: Network | None, plane: Plane) -> Streets:
        """Those that have a name and a place."""
        if network is None or "name" not in network.links.labels:
            return cls([], np.zeros((0, 2)), np.zeros(0))
        links = network.links
        ends = plane.place(network.nodes)[np.column_stack([links.tail, links.head])]
        named = np.flatnonzero(np.isfinite(ends).all(axis=(1, 2)) & (links.labels["name"] != ""))
        street, ends = street_numbers(network, plane, named), ends[named]
        way, middles = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
        length, count = np.hypot(*way.T), np.bincount(street)
        centres = np.column_stack([np.bincount(street, each) / count for each in middles.T])
        # A long link has room for a name, clear of the streets that cross it.
        order = np.lexsort((np.hypot(*(middles - centres[street]).T) - length, street))
        best = order[np.cumsum(count) - count][np.argsort(-np.bincount(street, length))]
        lines = lines_between(network, plane, links.tail[named[best]], links.head[named[best]])
        points = shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, True))
        angles = (np.degrees(np.arctan2(*way[best].T[::-1])) + 90) % 180 - 90
        return cls(links.labels["name"][named[best]].tolist(), points, angles)


def street_numbers(network: Network, plane: Plane, chosen: Ints) -> Ints:
    """By chosen link: a number that it shares with those of its name that it leads to."""
    links, numbers = network.links, dict[str, int]()
    if not len(chosen):
        return chosen
    name = [numbers.setdefault(each, len(numbers)) for each in links.labels["name"][chosen]]
    ends = plane.place(network.nodes)[np.append(links.tail[chosen], links.head[chosen])]
    cells = np.column_stack([np.nan_to_num(ends) // _CELL, 2 * np.tile(name, 2)])
    near = cKDTree(cells).query_pairs(1.5, output_type="ndarray")
    pairs = np.vstack([near, np.arange(len(cells)).reshape(2, -1).T])
    joined = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(len(cells),) * 2)
    return connected_components(joined, directed=False)[1][: len(chosen)]
