"""The straight walks across squares, platforms and piers.

The shortest walk inside a polygon bends only at corners that point into it. So it is found among
the lines of sight between those corners and the entrances, and only those on such walks are kept.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from transitnet.model.arrays import Flags, Ints, expand_ranges, group_of
from transitnet.readers.roads.osm.extract import Extract

MOST_POINTS = 300
"""Entrances and corners of one area. The lines of sight grow as the square of them."""
_FEW_POINTS = 12
"""In an outline so simple, every point is taken for an entrance."""
_METRES_A_DEGREE = 111_195.0
_WORTH_METRES = 0.1
"""What a line must save on a run of two others."""
_SLACK_METRES = 0.05
"""A line along a straight side may stray so far, for coordinates are rounded."""


@dataclass(frozen=True, eq=False)
class Shortcuts:
    """Lines between points of an extract."""

    start: Ints
    end: Ints
    too_intricate: int
    """The areas that are only walked round."""


def across_areas(extract: Extract, walked: Flags) -> Shortcuts:
    """``walked`` is by way. An entrance is a node that an area shares with another such way."""
    nodes = extract.ids[walked[group_of(extract.starts)]]
    numbers, uses = np.unique(nodes, return_counts=True)
    lines, too_intricate = [np.zeros((0, 2), np.int64)], 0
    for ways in map(np.array, extract.areas):
        if not len(ways) or not walked[ways].all():
            continue
        way, points = expand_ranges(extract.starts[ways], np.diff(extract.starts)[ways])
        lon, lat = extract.lon[points], extract.lat[points]
        if np.isnan(lon).any() or np.bincount(way, minlength=len(ways)).min() < 2:
            continue
        east = (lon - lon[0]) * np.cos(np.radians(lat[0]))
        places = _METRES_A_DEGREE * np.column_stack([east, lat - lat[0]])
        area = shapely.build_area(
            shapely.multilinestrings(shapely.linestrings(places, indices=way))
        )
        ids, first, own = np.unique(extract.ids[points], return_index=True, return_counts=True)
        entrance = (uses[np.searchsorted(numbers, ids)] > own) | (len(ids) <= _FEW_POINTS)
        if area.is_empty or entrance.sum() < 2:
            continue
        places = places[first]
        needed = entrance | np.isin(places @ [1, 1j], _inward_corners(area))
        if needed.sum() > MOST_POINTS:
            too_intricate += 1
            continue
        lines.append(points[first[needed]][_walks(area, places[needed], entrance[needed])])
    start, end = np.concatenate(lines).T
    return Shortcuts(start, end, too_intricate)


def _inward_corners(area: shapely.Geometry) -> np.ndarray:
    """As complex numbers. A normal outline runs clockwise, with its area to the right."""
    corners = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.normalize(area))):
        points = shapely.get_coordinates(ring)[:-1] @ [1, 1j]
        turn = (np.roll(points, -1) - points) * np.conj(points - np.roll(points, 1))
        corners.append(points[turn.imag > 0])
    return np.concatenate(corners)


def _walks(area: shapely.Geometry, places: np.ndarray, entrance: Flags) -> Ints:
    """``(n, 2)``: the lines of sight that lie on a shortest walk between two entrances."""
    room = area.buffer(_SLACK_METRES, join_style="mitre")
    shapely.prepare(room)
    one, other = np.triu_indices(len(places), 1)
    seen = shapely.covers(room, shapely.linestrings(np.stack([places[one], places[other]], 1)))
    one, other = one[seen], other[seen]
    # Less than their lengths favours short lines, so that none lies along a run of them.
    metres = np.maximum(np.hypot(*(places[one] - places[other]).T) - _WORTH_METRES, 1e-6)
    sight = csr_array(
        (metres, (one.astype(np.int32), other.astype(np.int32))), shape=(len(places),) * 2
    )
    ends = np.flatnonzero(entrance)
    before = dijkstra(sight, directed=False, indices=ends, return_predecessors=True)[1]
    source, at = np.repeat(np.arange(len(ends)), len(ends)), np.tile(ends, len(ends))
    steps = [np.zeros((0, 2), np.int64)]
    while (going := before[source, at] >= 0).any():
        source, at = source[going], at[going]
        steps.append(np.column_stack([at, before[source, at]]))
        at = before[source, at]
    return np.unique(np.sort(np.concatenate(steps), axis=1), axis=0)
