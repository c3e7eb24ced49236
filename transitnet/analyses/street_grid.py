"""From a quantity on a network's streets to the area where it is above 0.

Each point of a fine grid takes the value of the nearest street, less the walk to it, as a place
there would. The area is a contour of that grid, so it follows the streets and stops at a river.
"""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import cKDTree

from transitnet.model.arrays import Floats, Ints, Texts, expand_ranges
from transitnet.model.earth import Points
from transitnet.model.kept import keep
from transitnet.model.network import NO_STOPPING, Network
from transitnet.routers.shapes import link_lines

OFF_STREET_KM = 0.3
"""How far the area extends from a street; farther where the links are longer than this."""
_FINEST_KM, _MOST_CELLS, _TILE, _MOST_TILES = 0.0125, 160_000, 32, 4_000


class StreetGrid:
    """A network's links as closely spaced points, in a plane of km (or of its own units)."""

    KM_A_DEGREE = 111.195
    link: Ints
    """By point, as are the next two."""
    share: Floats
    reverse: Ints
    """The link that runs the other way, or -1."""

    def __init__(self, network: Network) -> None:
        self.network, nodes, links = network, network.nodes, network.links
        east = np.cos(np.radians(np.nanmean(nodes.y))) if network.geographic else 1
        self._scale = np.array([east, 1]) * (self.KM_A_DEGREE if network.geographic else 1)
        places = np.column_stack([nodes.x, nodes.y]) * self._scale
        reverse = _reverses(links.tail, links.head, len(nodes))
        drawn = np.isfinite(places[links.tail] + places[links.head]).all(axis=1)
        stoppable = drawn & ~np.isin(links.labels.get("class", ""), NO_STOPPING)
        drawn = stoppable if stoppable.any() else drawn
        link = np.flatnonzero(drawn & ((reverse < 0) | (links.tail <= links.head)))
        lines = shapely.transform(link_lines(network, link), lambda it: it * self._scale)
        length = shapely.length(lines)
        typical = float(np.median(length[length > 0])) if length.any() else 1.0
        self._off = max(typical, OFF_STREET_KM) if network.geographic else typical
        self._finest = _FINEST_KM if network.geographic else typical / 16
        count = np.ceil(length / max(self._off / 12, length.sum() / 2e6)).astype(int) + 1
        line, step = expand_ranges(np.zeros_like(count), count)
        self.link, self.share = link[line], step / np.maximum(count - 1, 1)[line]
        self.reverse = reverse[self.link]
        self._tree = cKDTree(_along(lines, line, self.share), balanced_tree=False)
        self._tiles: dict[tuple[int, int, int], tuple[Ints, Floats]] = {}

    def area(
        self, spare: Floats, rate: float, starts: Points, start_spare: Floats
    ) -> shapely.Geometry:
        """Where something is left of ``spare``, which is by street point.

        A km off the streets uses up ``rate``. The ``starts`` may lie on a link far from either
        end, so a little ground around each is counted too.
        """
        centres = np.column_stack([starts.x, starts.y]) * self._scale
        passed = [each[spare > 0] for each in self._tree.data.T]
        corners = [[ends(each) for each in passed] for ends in (np.min, np.max) if len(passed[0])]
        reached = np.vstack([*corners, centres])
        if not len(reached := reached[np.isfinite(reached).all(axis=1)]):
            return shapely.Polygon()
        low, high = reached.min(axis=0) - 3 * self._off, reached.max(axis=0) + 3 * self._off
        level = max(
            int(np.ceil(np.log2(np.sqrt(np.prod(high - low) / _MOST_CELLS) / self._finest))), 0
        )
        cell = self._finest * 2**level
        first, last = (np.floor(each / cell / _TILE).astype(int) for each in (low, high))
        point, off = self._nearest(level, first, last)
        near = off <= (reach := max(self._off, cell))
        floor = -cell * (rate or 1.0)
        grid = np.full(off.shape, floor)
        edge = (reach - off[near]) * (rate or 1.0)
        grid[near] = np.fmax(np.minimum(spare[point[near]] - rate * off[near], edge), 4 * floor)
        x, y = (
            (np.arange(size) + at * _TILE) * cell
            for size, at in zip(off.shape[::-1], first, strict=True)
        )
        if rate and len(centres):  # the last start is the origin
            radius = min(start_spare[-1] / rate, 2 * cell)
            east, north = x - centres[-1, 0], y - centres[-1, 1]
            columns, rows = (np.flatnonzero(abs(each) < 6 * cell) for each in (east, north))
            own = (radius - np.hypot(east[columns], north[rows, None])) * rate
            patch = np.ix_(rows, columns)
            grid[patch] = np.maximum(grid[patch], own)
        grid[[0, -1]], grid[:, [0, -1]] = floor, floor
        return _above_zero(x / self._scale[0], y / self._scale[1], grid)

    def _nearest(self, level: int, first: Ints, last: Ints) -> tuple[Ints, Floats]:
        """For each cell of some tiles, in rows from the south: its street point, and how far."""
        columns, rows = (range(a, b + 1) for a, b in zip(first, last, strict=True))
        tiles = self._tiles if len(self._tiles) < _MOST_TILES else {}
        missing = [(i, j) for j in rows for i in columns if (level, i, j) not in tiles]
        if missing:
            cell, steps = self._finest * 2**level, np.arange(_TILE)
            cells = np.array(missing)[:, None, None] * _TILE + np.stack(
                np.meshgrid(steps, steps), -1
            )
            off, point = self._tree.query(cells * cell, distance_upper_bound=max(self._off, cell))
            for at, key in enumerate(missing):
                tiles[level, *key] = point[at].astype(np.int32), off[at].astype(np.float32)
        self._tiles = tiles
        strips = [[tiles[level, i, j] for i in columns] for j in rows]
        point, off = (
            np.vstack([np.concatenate([tile[part] for tile in strip], axis=1) for strip in strips])
            for part in (0, 1)
        )
        return point, off


def _reverses(tail: Ints, head: Ints, nodes: int) -> Ints:
    """By link: one that runs the other way between its ends, or -1."""
    key = tail.astype(np.int64) * nodes + head
    order, wanted = np.argsort(key), head.astype(np.int64) * nodes + tail
    found = order[np.searchsorted(key, wanted, sorter=order).clip(max=len(key) - 1)]
    return np.where(key[found] == wanted, found, -1)


def _along(lines: Texts, line: Ints, share: Floats) -> Floats:
    """The points at those shares of those lines."""
    corners, owner = shapely.get_coordinates(lines, return_index=True)
    step = np.where(np.diff(owner) == 0, np.hypot(*np.diff(corners, axis=0).T), 1.0)
    run = np.append(0, np.cumsum(step))
    start, end = run[np.searchsorted(owner, line)], run[np.searchsorted(owner, line, "right") - 1]
    at = start + share * (end - start)
    return np.column_stack([np.interp(at, run, each) for each in corners.T])


def _above_zero(x: Floats, y: Floats, grid: Floats) -> shapely.Geometry:
    from contourpy import contour_generator

    contours = contour_generator(x, y, grid, fill_type="ChunkCombinedOffsetOffset")
    (points,), (rings,), (shells,) = contours.filled(1e-9, np.inf)  # type: ignore[misc]
    if points is None or shells is None:
        return shapely.Polygon()
    offsets = (rings, shells, np.array([0, len(shells) - 1]))
    area = shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points, offsets)[0]
    return area if area.is_valid else area.buffer(0)


@keep()
def street_grid(network: Network) -> StreetGrid:
    """Made once for each network."""
    return StreetGrid(network)
