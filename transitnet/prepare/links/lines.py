"""The lines that links run along, and the nearest point of one to a place."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_starts
from transitnet.model.earth import EARTH_RADIUS_KM, great_circle_km
from transitnet.model.kept import kept_by_point
from transitnet.model.layer import Column
from transitnet.model.network import NO_STOPPING, Links, Network


@dataclass(frozen=True, eq=False)
class LineIndex:
    """Some lines, and a tree that holds them in that order."""

    lines: Ints
    tree: Any


class LinkLines:
    """Links with the same ends and the same shape share a line, whichever way they run."""

    members: Ints
    """The chosen links, line by line."""
    line: Ints
    """By member."""
    forward: Flags
    """By member: it runs the way that its line does."""
    link: Ints
    """By line: its first member."""
    km: Floats
    """By line."""

    def __init__(self, network: Network, chosen: Flags) -> None:
        import shapely

        link = np.flatnonzero(chosen)
        corners, starts = corners_of(network, link)
        tail, head = network.links.tail[link], network.links.head[link]
        # Sums of whole numbers are the same in either order.
        sums = np.add.reduceat(np.round(corners * 1e7), starts[:-1])
        keys = np.stack([*sums.T, np.maximum(tail, head), np.minimum(tail, head)])
        order = np.lexsort(keys)
        new = (np.diff(keys[:, order], prepend=-1) != 0).any(axis=0)
        first = order[new]
        self.members, self.line, self.link = link[order], np.cumsum(new) - 1, link[first]
        second, model = corners[starts[:-1] + 1], first[self.line]
        self.forward = np.where(
            tail[order] == head[order],
            (second[order] == second[model]).all(axis=1),
            tail[order] == tail[model],
        )

        self._owner, kept = expand_ranges(starts[first], np.diff(starts)[first])
        self._starts, self._corners = group_starts(self._owner, len(first)), corners[kept]
        self._flat = _mercator(*self._corners.T)
        same = self._owner[1:] == self._owner[:-1]
        steps = great_circle_km(*self._corners[:-1].T, *self._corners[1:].T)
        self._km_to = np.append(0, np.cumsum(steps * same))
        self._flat_to = np.append(0, np.cumsum(np.hypot(*np.diff(self._flat, axis=0).T) * same))
        self.km = self._km_to[self._starts[1:] - 1] - self._km_to[self._starts[:-1]]
        self._lines = shapely.linestrings(self._flat, indices=self._owner)

    def indexed(self, links: Flags) -> LineIndex:
        """The lines of some links, ready to be searched."""
        import shapely

        lines = np.flatnonzero(np.bincount(self.line[links[self.members]]))
        return LineIndex(lines, shapely.STRtree(self._lines[lines]))

    def box(self, among: LineIndex) -> Floats:
        """West, south, east and north of some lines."""
        corners = self._corners[np.isin(self._owner, among.lines)]
        return np.append(corners.min(axis=0, initial=360), corners.max(axis=0, initial=-360))

    def nearest(self, lon: Floats, lat: Floats, among: LineIndex) -> tuple[Ints, Floats, Floats]:
        """For each place: the nearest of some lines, the km along it, and the km to it."""
        return kept_by_point(among, partial(self._nearest, among), lon, lat)

    def _nearest(self, among: LineIndex, lon: Floats, lat: Floats) -> tuple[Ints, Floats, Floats]:
        import shapely

        points = shapely.points(_mercator(lon, lat))
        line = among.lines[among.tree.nearest(points)]
        return line, *self._feet(line, points, lon, lat)[:2]

    def around(
        self, lon: Floats, lat: Floats, km: Floats, among: LineIndex
    ) -> tuple[Ints, Ints, Floats, Floats, Floats]:
        """Each line within some km of a place: the place, as above, and the bearing in radians."""
        import shapely

        flat = _mercator(lon, lat)
        half = (1.01 * np.degrees(km / EARTH_RADIUS_KM) / np.cos(np.radians(lat)))[:, None]
        place, line = among.tree.query(shapely.box(*(flat - half).T, *(flat + half).T))
        line = among.lines[line]
        along, far, foot = self._feet(line, shapely.points(flat)[place], lon[place], lat[place])
        near, bearing = far <= km[place], np.arctan2(*(foot - flat[place]).T)
        return place[near], line[near], along[near], far[near], bearing[near]

    def _feet(
        self, line: Ints, points: Column, lon: Floats, lat: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The nearest point of each line to its place: the km along and to it, and where it is."""
        import shapely

        first, last = self._starts[line], self._starts[line + 1] - 1
        far = self._flat_to[first] + shapely.line_locate_point(self._lines[line], points)
        corner = (np.searchsorted(self._flat_to, far, side="right") - 1).clip(first, last - 1)
        step = self._flat_to[corner + 1] - self._flat_to[corner]
        part = np.divide(far - self._flat_to[corner], step, out=0 * far, where=step > 0).clip(0, 1)
        foot = self._flat[corner] + part[:, None] * (self._flat[corner + 1] - self._flat[corner])
        x, y = foot[:, 0], np.degrees(np.arctan(np.sinh(np.radians(foot[:, 1]))))
        along = self._km_to[corner] - self._km_to[first]
        along += great_circle_km(x, y, *self._corners[corner].T)
        return along, np.round(great_circle_km(lon, lat, x, y), 8), foot


def beside_places(links: Links, chosen: Flags) -> Flags:
    """Those of some links that a place may join: no motorway, ferry, tunnel or bridge.

    A network of nothing else has to be joined on those.
    """
    stopping = chosen & ~np.isin(links.labels.get("class", ""), NO_STOPPING)
    level = stopping & ~np.isin(links.labels.get("structure", ""), ("tunnel", "bridge"))
    return next((each for each in (level, stopping) if (each & links.open).any()), chosen)


def corners_of(network: Network, link: Ints) -> tuple[Floats, Ints]:
    """The ``(n, 2)`` corners of some links' lines from tail to head, and where each's start."""
    links, nodes = network.links, network.nodes
    ends = np.column_stack([links.tail[link], links.head[link]]).ravel()
    straight = np.column_stack([nodes.x[ends], nodes.y[ends]])
    if links.shapes is None:
        return straight, 2 * np.arange(len(link) + 1)
    import shapely

    drawn, owner = shapely.get_coordinates(shapely.from_wkb(links.shapes[link]), return_index=True)
    bare = np.flatnonzero(np.repeat(np.bincount(owner, minlength=len(link)) < 2, 2))
    owner = np.append(owner, bare // 2)
    corners = np.concatenate([drawn, straight[bare]])[np.argsort(owner, kind="stable")]
    return corners, group_starts(owner, len(link))


def part_of_line(network: Network, link: int, start: float, end: float) -> Floats:
    """The corners of a link's line between two shares of its length."""
    corners, _ = corners_of(network, np.array([link]))
    if start == 0 and end == 1:
        return corners
    km = np.append(0, np.cumsum(great_circle_km(*corners[:-1].T, *corners[1:].T)))
    start, end = start * km[-1], end * km[-1]
    wanted = [start, *km[(start < km) & (km < end)], end]
    return np.column_stack([np.interp(wanted, km, axis) for axis in corners.T])


def _mercator(lon: Floats, lat: Floats) -> Floats:
    """A plane that keeps angles, so the nearest on it is the nearest on the ground."""
    return np.column_stack([lon, np.degrees(np.arcsinh(np.tan(np.radians(lat))))])
