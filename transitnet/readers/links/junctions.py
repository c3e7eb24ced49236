"""Where lines meet: the nodes that their ends make, and the junctions that were only drawn."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.ops import substring

from transitnet.model.arrays import Floats, Ints, texts
from transitnet.model.earth import in_space_km
from transitnet.model.network import Nodes
from transitnet.model.parts import connected_parts
from transitnet.readers.links.shapes import Geometries, ends_of, lengths_km

SNAP_METRES = 0.5
"""End points this close are one node."""
GAP_METRES = 5.0
"""A dead end this close to another line was probably meant to join it."""
_METRES_A_DEGREE = 111_195.0


@dataclass(frozen=True, eq=False)
class Gaps:
    """Places where a line comes to another and does not join it."""

    line: Ints
    places: Floats
    """``(n, 2)``, in the lines' coordinates."""
    metres: Floats


def snapped_ends(
    lines: Geometries, listed: Nodes | None, geographic: bool, join: float | None
) -> tuple[Nodes, Ints, Ints]:
    """Ends that meet are a node: the listed one that is there, or a new one with a number."""
    listed = Nodes.of(texts([])) if listed is None else listed
    placed = np.flatnonzero(~np.isnan(listed.x))
    points = np.vstack(
        [np.column_stack([listed.x, listed.y])[placed], ends_of(lines).reshape(-1, 2)]
    )
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    space = 1000 * in_space_km(*distinct.T) if geographic else distinct
    reach = max(join or 0, _snap(lines, geographic))
    near = KDTree(space).query_pairs(reach, output_type="ndarray")
    cluster = connected_parts(near[:, 0], near[:, 1], len(distinct))[which.ravel()]
    first = np.unique(cluster, return_index=True)[1]
    new = np.sort(first[first >= len(placed)])
    node = np.empty(len(points), np.int32)
    node[: len(placed)], node[new] = placed, len(listed) + np.arange(len(new))
    taken = set(listed.ids.tolist())
    numbers = (name for name in map(str, itertools.count(1)) if name not in taken)
    more = Nodes.of(texts(itertools.islice(numbers, len(new))), x=points[new, 0], y=points[new, 1])
    tail, head = node[first[cluster]][len(placed) :].reshape(-1, 2).T
    return listed.extended(more), tail, head


def _cut_where_they_meet(
    lines: Geometries, geographic: bool, join: float
) -> tuple[Geometries, Ints]:
    """The pieces, and the line of each. A line is cut where another ends within ``join`` metres
    of it or shares a point with it. Lines that only cross are a bridge, and stay whole."""
    scale = _scale(lines, geographic)
    flat = shapely.transform(lines, lambda xy: xy * scale)
    places = np.vstack([ends_of(flat).reshape(-1, 2), _shared_points(flat)[1]])
    points = shapely.points(np.unique(places, axis=0))
    reach = max(join, _snap(lines, geographic))
    point, line = shapely.STRtree(flat).query(points, "dwithin", reach)
    from_ends = np.hypot(*(ends_of(flat)[line] - shapely.get_coordinates(points)[point, None]).T)
    point, line = (each[from_ends.min(axis=0, initial=np.inf) > reach] for each in (point, line))
    cuts: dict[int, set[float]] = {}
    for each, at in zip(line, shapely.line_locate_point(flat[line], points[point]), strict=True):
        cuts.setdefault(each, {0.0, flat[each].length}).add(at)
    count = np.ones(len(lines), int)
    count[list(cuts)] = [len(stops) - 1 for stops in cuts.values()]
    owner, first = np.repeat(np.arange(len(lines)), count), np.cumsum(count) - count
    pieces = lines[owner]
    for each, stops in cuts.items():
        for at, (start, end) in enumerate(itertools.pairwise(sorted(stops)), first[each]):
            pieces[at] = shapely.transform(substring(flat[each], start, end), lambda xy: xy / scale)
    return pieces, owner


def gaps_among(lines: Geometries, ends: Ints, geographic: bool) -> Gaps:
    """Of lines whose nodes are ``ends``: the dead ends near another line, the ends that lie on
    another, and the points that two lines share midway."""
    scale, snap = _scale(lines, geographic), _snap(lines, geographic)
    flat = shapely.transform(lines, lambda xy: xy * scale)
    node, end, degree = np.unique(ends.ravel(), return_index=True, return_counts=True)
    places = ends_of(flat).reshape(-1, 2)[end]
    reach = np.where((degree == 1) & geographic, GAP_METRES, snap)
    points = shapely.points(places)
    at, other = shapely.STRtree(flat).query(points, "dwithin", reach)
    own = ends[end[at] // 2]
    # A short stub lies near the lines that it leaves from.
    attached = (own[:, :, None] == ends[other][:, None, :]).any(axis=(1, 2))
    attached &= shapely.length(flat[end[at] // 2]) <= 2 * reach[at]
    apart = ~attached & (ends[other] != node[at, None]).all(axis=1)
    at, other = at[apart], other[apart]
    metres = shapely.distance(points[at], flat[other])
    nearest = np.lexsort([metres, at])
    nearest = nearest[np.unique(at[nearest], return_index=True)[1]]
    crossing, shared = _shared_points(flat)
    return Gaps(
        np.concatenate([end[at[nearest]] // 2, crossing]),
        np.vstack([places[at[nearest]], shared]) / scale,
        np.concatenate([metres[nearest], np.zeros(len(shared))]),
    )


def _shared_points(lines: Geometries) -> tuple[Ints, Floats]:
    """The points midway along two lines that go different ways there, and one line of each."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    inner = np.flatnonzero((line[1:-1] == line[:-2]) & (line[1:-1] == line[2:])) + 1
    spot = xy[:, 0] + 1j * xy[:, 1]
    # A line drawn again for the way back has the same two neighbours at each point.
    inner = inner[(spot[inner] != spot[inner - 1]) & (spot[inner] != spot[inner + 1])]
    _, first, which = np.unique(spot[inner], return_index=True, return_inverse=True)
    beside = spot[inner - 1] + spot[inner + 1]
    differ = (beside != beside[first[which]]) & (line[inner] != line[inner[first[which]]])
    shared = inner[first[np.unique(which[differ])]]
    return line[shared], xy[shared]


def _scale(lines: Geometries, geographic: bool) -> Floats:
    """What turns coordinates into metres. Those of an unknown system are taken as they are."""
    if not geographic:
        return np.ones(2)
    lat = np.mean(shapely.total_bounds(lines)[[1, 3]])
    return _METRES_A_DEGREE * np.array([np.cos(np.radians(lat)), 1])


def _snap(lines: Geometries, geographic: bool) -> float:
    extent = np.ptp(shapely.total_bounds(lines).reshape(2, 2), axis=0).max()
    return SNAP_METRES if geographic else 1e-9 * float(extent)


def pieces_of(
    lines: Geometries, geographic: bool, join: float | None
) -> tuple[Geometries, Ints, Floats]:
    """Each part of a line from one junction to the next, its row, and its share of the costs."""
    parts, owner = shapely.get_parts(lines, return_index=True)
    parts, owner = parts[~shapely.is_empty(parts)], owner[~shapely.is_empty(parts)]
    if join is not None:
        parts, whole = _cut_where_they_meet(parts, geographic, join)
        owner = owner[whole]
    size = np.maximum(lengths_km(parts) if geographic else shapely.length(parts), 1e-300)
    return parts, owner, size / np.bincount(owner, size)[owner]
