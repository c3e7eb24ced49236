"""From a quantity on a network's streets to the area where it is above 0.

Each point of a fine grid takes the value of the nearest street, less the walk to it, as a place
there would. The area is a contour of that grid, so it follows the streets and stops at a river.
Where the grid is too coarse to see a street that is reached, its cells are put in.
"""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import cKDTree

from transitnet.model.arrays import Floats, Ints, expand_ranges
from transitnet.model.earth import Points
from transitnet.model.kept import keep
from transitnet.model.network import NO_STOPPING, Links, Network
from transitnet.prepare.links.lines import beside_places, corners_of

OFF_STREET_KM = 0.3
"""How far the area extends from a street; farther where the links are longer than this."""
_FINEST_KM, _MOST_CELLS, _TILE, _MOST_TILES = 0.0125, 160_000, 32, 4_000
_MOST_POINTS = 2_000_000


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
        drawn = np.isfinite(places[links.tail] + places[links.head]).all(axis=1)
        beside, structure = beside_places(links, drawn), links.labels.get("structure", "")
        bridge = (
            drawn & (structure == "bridge") & ~np.isin(links.labels.get("class", ""), NO_STOPPING)
        )
        corners, starts = corners_of(network, np.arange(len(links)))
        self._reverse = reverse = _reverses(links, np.add.reduceat(corners, starts[:-1]))
        drawn = beside | bridge
        link = np.flatnonzero(
            drawn & ~(np.append(drawn, False)[reverse] & (links.tail > links.head))
        )
        line, corner = expand_ranges(starts[link], np.diff(starts)[link])
        corners = corners[corner] * self._scale
        steps = np.hypot(*np.diff(corners, axis=0).T) * (np.diff(line) == 0)
        length = np.bincount(line[1:], steps, len(link))
        typical = float(np.median(length[length > 0])) if length.any() else 1.0
        self._off = max(typical, OFF_STREET_KM) if network.geographic else typical
        self._finest = _FINEST_KM if network.geographic else typical / 16
        apart = max(2 * self._finest, typical / 1000, length.sum() / _MOST_POINTS)
        count = np.ceil(length / apart).astype(int) + 1
        own, step = expand_ranges(np.zeros_like(count), count)
        self.link, self.share = link[own], step / np.maximum(count - 1, 1)[own]
        self.reverse = reverse[self.link]
        # One gauge runs along all the lines, with a gap of 1 between each and the next.
        gauge = np.append(0, np.cumsum(steps + np.diff(line)))
        at = gauge[np.searchsorted(line, own)] + self.share * length[own]
        self._points = np.column_stack([np.interp(at, gauge, each) for each in corners.T])
        self._level = np.flatnonzero(beside[self.link])
        self._tree = cKDTree(self._points[self._level], balanced_tree=False)
        self._tiles: dict[tuple[int, int, int], tuple[Ints, Floats]] = {}

    def near(self, link: Ints, share: Floats) -> tuple[Ints, Ints, Floats]:
        """The points on the links of some places: the place, the point, and the share between."""
        turned = ~np.isin(link, self.link)
        link, share = (
            np.where(turned, self._reverse[link], link),
            np.where(turned, 1 - share, share),
        )
        first, last = np.searchsorted(self.link, [link, link + 1])
        place, point = expand_ranges(first, last - first)
        return place, point, abs(self.share[point] - share[place])

    def area(
        self, spare: Floats, rate: float, starts: Points, start_spare: Floats
    ) -> shapely.Geometry:
        """Where something is left of ``spare``, which is by street point.

        A km off the streets uses up ``rate``. The last of the ``starts`` is the origin, which may
        be far from any street, so a little ground around it is counted too.
        """
        centres = np.column_stack([starts.x, starts.y]) * self._scale
        passed = [each[spare > 0] for each in self._points.T]
        corners = [[ends(each) for each in passed] for ends in (np.min, np.max) if len(passed[0])]
        reached = np.vstack([*corners, centres])
        if not len(reached := reached[np.isfinite(reached).all(axis=1)]):
            return shapely.Polygon()
        walked = spare.max(initial=0) / rate if rate else np.inf
        margin = 3 * min(self._off, max(walked, OFF_STREET_KM))
        low, high = reached.min(axis=0) - margin, reached.max(axis=0) + margin
        level = max(
            int(np.ceil(np.log2(np.sqrt(np.prod(high - low) / _MOST_CELLS) / self._finest))), 0
        )
        cell = self._finest * 2**level
        first, last = np.floor((np.array([low, high]) / cell + [[-3], [3]]) / _TILE).astype(int)
        point, off = self._nearest(level, first, last)
        near = off <= (reach := max(self._off, cell))
        floor = -cell * (rate or 1.0)
        grid = np.full(off.shape, floor)
        edge = (reach - off[near]) * (rate or 1.0)
        grid[near] = np.fmax(
            np.minimum(spare[self._level[point[near]]] - rate * off[near], edge), 4 * floor
        )
        x, y = (
            (np.arange(size) + at * _TILE) * cell
            for size, at in zip(off.shape[::-1], first, strict=True)
        )
        if rate and len(centres):
            radius = min(start_spare[-1] / rate, 2 * cell)
            east, north = x - centres[-1, 0], y - centres[-1, 1]
            columns, rows = (np.flatnonzero(abs(each) < 6 * cell) for each in (east, north))
            own = (radius - np.hypot(east[columns], north[rows, None])) * rate
            patch = np.ix_(rows, columns)
            grid[patch] = np.maximum(grid[patch], own)
        grid[[0, -1]], grid[:, [0, -1]] = floor, floor
        axes = x / self._scale[0], y / self._scale[1], grid
        area = _above_zero(*axes)
        points = self._reached(spare, cell)
        column, row = (
            ((points - (x[0], y[0])) // cell).astype(int).clip(0, [len(x) - 2, len(y) - 2]).T
        )
        inside = np.minimum.reduce([grid[:-1, :-1], grid[1:, :-1], grid[:-1, 1:], grid[1:, 1:]]) > 0
        unsure = np.flatnonzero(~inside[row, column])
        missed = unsure[~shapely.intersects_xy(area, *(points[unsure] / self._scale).T)]
        for up, across in np.ndindex(2, 2):
            corner = row[missed] + up, column[missed] + across
            grid[corner] = np.maximum(grid[corner], -floor / 100)
        return _above_zero(*axes) if len(missed) else area

    def _reached(self, spare: Floats, cell: float) -> Floats:
        """Points along the streets that are reached, at most half a cell apart."""
        spare = np.nan_to_num(spare, nan=-1e9, neginf=-1e9)
        first = np.flatnonzero((np.diff(self.link) == 0) & (np.maximum(spare[:-1], spare[1:]) > 0))
        before, after = spare[first], spare[first + 1]
        ends = before / np.where(before == after, 1, before - after)
        low, high = np.where(before > 0, 0, ends), np.where(after > 0, 1, ends)
        steps = self._points[first + 1] - self._points[first]
        count = np.ceil(2 * np.hypot(*steps.T) / cell).astype(int).clip(1)
        which, step = expand_ranges(np.zeros_like(count), count + 1)
        share = low[which] + (high - low)[which] * step / count[which]
        return self._points[first[which]] + share[:, None] * steps[which]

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


def _reverses(links: Links, sums: Floats) -> Ints:
    """By link: one that runs back along the same line, or -1. ``sums`` are of their corners."""
    tail, head = links.tail.astype(np.int64), links.head.astype(np.int64)
    line = np.round(np.nan_to_num(sums).sum(axis=1), 6) * 1j
    key, wanted = (tail << 26 | head) + line, (head << 26 | tail) + line
    order = np.argsort(key)
    found = order[np.searchsorted(key[order], wanted).clip(max=len(key) - 1)]
    return np.where((key[found] == wanted) & (tail != head), found, -1)


def _above_zero(x: Floats, y: Floats, grid: Floats) -> shapely.Geometry:
    from contourpy import contour_generator

    contours = contour_generator(x, y, grid, fill_type="ChunkCombinedOffsetOffset")
    (points,), (rings,), (shells,) = contours.filled(1e-9, np.inf)  # type: ignore[misc]
    if points is None or shells is None:
        return shapely.Polygon()
    offsets = (rings, shells, np.array([0, len(shells) - 1]))
    area = shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points, offsets)[0]
    area = area if area.is_valid else area.buffer(0)
    shapely.prepare(area)
    return area


@keep()
def street_grid(network: Network) -> StreetGrid:
    """Made once for each network."""
    return StreetGrid(network)
