"""Walks on a street network, between points snapped to the nearest place on a street."""

from __future__ import annotations

import copy
from dataclasses import astuple, dataclass

import numpy as np
import shapely
from numba import njit

from transitnet.model.arrays import Flags, Floats, Ints, group_of, group_starts
from transitnet.model.earth import great_circle_km
from transitnet.model.kept import kept_by_point
from transitnet.model.network import Network
from transitnet.model.parts import connected_parts
from transitnet.prepare.links.lines import corners_of

FARTHEST_SNAP_KM = 0.5
"""A point farther than this from any street is outside the streets' extent."""
FARTHEST_SNAP_PAST_EDGE_KM = 0.1
"""The same, for a point outside the streets' bounding box."""
SMALLEST_PART_KM = 2.0
"""Nothing snaps to a shorter island of streets, such as a platform mapped on its own, unless it
is a tenth of the largest part."""
_RINGS = 128
"""A search settles nodes in so many rings of equal width, and within one in any order."""


@dataclass(frozen=True, eq=False)
class Snaps:
    """Where points meet the streets."""

    link: Ints
    """-1 outside the streets' extent."""
    along_km: Floats
    """From the link's tail."""
    off_km: Floats
    """From the point to the street."""

    def __getitem__(self, chosen: Flags | Ints | slice) -> Snaps:
        return Snaps(self.link[chosen], self.along_km[chosen], self.off_km[chosen])

    def joined(self, more: Snaps) -> Snaps:
        """With more points after these."""
        return Snaps(*map(np.append, astuple(self), astuple(more)))


class Streets:
    """A street network, walked in both directions whatever its one-way rules."""

    def __init__(self, network: Network) -> None:
        links, nodes = network.links, network.nodes
        self._lay_steps(network)
        km = links.costs["distance"]
        placed = np.isfinite(nodes.x + nodes.y)
        link = np.flatnonzero(links.open & placed[links.tail] & placed[links.head])
        ends = np.sort([links.tail[link], links.head[link]], axis=0)
        keys = np.stack([np.round(km[link], 6), *ends])
        by_key = np.lexsort(keys)
        link = link[by_key[(np.diff(keys[:, by_key], prepend=-1) != 0).any(axis=0)]]
        tail, head = links.tail[link], links.head[link]
        joins = nodes.through[tail] & nodes.through[head]  # a yard behind a gate is an island
        part = connected_parts(tail[joins], head[joins], len(nodes))
        part = part[np.where(nodes.through[tail], tail, head)]
        length = np.bincount(part, km[link])
        link = link[length[part] >= min(SMALLEST_PART_KM, length.max(initial=0) / 10)]

        self._tail, self._head, self._km = links.tail[link], links.head[link], km[link]
        ends = np.column_stack([self._tail, self._head])
        # Degrees of longitude are shrunk so that the nearest on the plane is nearest on the ground.
        self._scale = np.array([np.cos(np.radians(nodes.y[ends].mean() if len(link) else 0)), 1])
        corners, starts = corners_of(network, link)
        corners *= self._scale
        self._lines = shapely.linestrings(corners, indices=group_of(starts))
        self._index = shapely.STRtree(self._lines)
        self._box = np.append(corners.min(0), corners.max(0)) if len(link) else np.zeros(4)
        self._base = self

    def edited(self, network: Network) -> Streets:
        """Under a scenario. Points join where they did, so closing a street helps nobody."""
        streets = copy.copy(self)
        streets._lay_steps(network)
        return streets

    def _lay_steps(self, network: Network) -> None:
        """By node, the open links either way. None leads on from a wall or a locked gate."""
        links, count = network.links, len(network.nodes)
        tail, head, km = (
            it[links.open] for it in (links.tail, links.head, links.costs["distance"])
        )
        pair = np.append(tail.astype(np.int64) * count + head, head.astype(np.int64) * count + tail)
        order = np.lexsort((np.tile(km, 2), pair))
        order = order[np.diff(pair[order], prepend=-1) != 0]
        tail, head = np.divmod(pair[order], count)
        passed = network.nodes.through[tail] & network.nodes.through[head]
        self._starts, self._next = group_starts(tail[passed], count), head[passed].astype(np.int32)
        self._step_km = np.tile(km, 2)[order][passed]

    def snap(self, lon: Floats, lat: Floats) -> Snaps:
        """The nearest place on a street to each point."""
        return Snaps(*kept_by_point(self._base, "snaps", lon, lat, self._snap))

    def _snap(self, lon: Floats, lat: Floats) -> tuple[Ints, Floats, Floats]:
        snaps = Snaps(np.full(len(lon), -1), np.zeros(len(lon)), np.zeros(len(lon)))
        known = np.flatnonzero(np.isfinite(lon + lat))
        if not (len(known) and len(self._lines)):
            return astuple(snaps)
        points = shapely.points(np.column_stack([lon[known], lat[known]]) * self._scale)
        link = self._index.nearest(points)
        share = np.nan_to_num(shapely.line_locate_point(self._lines[link], points, normalized=True))
        foot = shapely.line_interpolate_point(self._lines[link], share, normalized=True)
        off = great_circle_km(
            lon[known], lat[known], *(shapely.get_coordinates(foot) / self._scale).T
        )
        inside = shapely.intersects(shapely.box(*self._box), points)
        near = off <= np.where(inside, FARTHEST_SNAP_KM, FARTHEST_SNAP_PAST_EDGE_KM)
        snaps.link[known] = np.where(near, link, -1)
        snaps.along_km[known], snaps.off_km[known] = share * self._km[link], off
        return astuple(snaps)

    def km_between(
        self, one: Snaps, other: Snaps, first: Ints, second: Ints, limit_km: float
    ) -> Floats:
        """The walk from ``one[first]`` (ascending) to ``other[second]``, snaps included.

        Any number above the limit where it is longer; NaN where an end is outside the extent.
        """
        km = np.full(len(first), np.nan)
        on = (one.link[first] >= 0) & (other.link[second] >= 0)
        first, second = first[on], second[on]
        walked = np.empty(len(first))
        _search(
            (self._starts, self._next, self._step_km),
            (self._tail, self._head, self._km),
            (one.link, one.along_km, group_starts(first, len(one.link))),
            (other.link[second], other.along_km[second]),
            limit_km,
            np.full(len(self._starts), np.inf),
            walked,
        )
        km[on] = walked + one.off_km[first] + other.off_km[second]
        return km

    def km_to_spare(self, starts: Snaps, km: Floats) -> Floats:
        """By node: the most that is left on arrival, for a walker who has ``km`` at each start."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        count, most = len(self._starts) - 1, km.max(initial=0)
        spent = np.full(count, np.inf)
        for end, along in (
            (self._tail, starts.along_km),
            (self._head, self._km[starts.link] - starts.along_km),
        ):
            np.minimum.at(spent, end[starts.link], most - km + starts.off_km + along)
        first = np.flatnonzero(spent <= most)
        steps = np.append(self._step_km, spent[first]), np.append(self._next, first)
        rows = np.append(self._starts, len(steps[0]))
        graph = csr_array((*steps, rows), shape=(count + 1, count + 1))
        return np.fmax(most - dijkstra(graph, indices=count, limit=most)[:count], most - spent)


@njit(cache=True, nogil=True)
def _search(
    adjacency: tuple[Ints, Ints, Floats],
    links: tuple[Ints, Ints, Floats],
    sources: tuple[Ints, Floats, Ints],
    targets: tuple[Ints, Floats],
    limit: float,
    reached: Floats,
    out: Floats,
) -> None:
    """A search from each source, as far as the limit, read off at its own targets.

    Sources and targets are a link and a distance along it; a source also has the start of its
    range of targets. ``reached``, by node, is all infinite before and after.
    """
    tail, head, length = links
    source_link, source_along, target_starts = sources
    target_link, target_along = targets
    offers, offered_km = np.empty((8, 2), np.uint32), np.empty(8)
    for source in range(len(source_link)):
        if target_starts[source] == target_starts[source + 1]:
            continue
        link, along = source_link[source], source_along[source]
        seeds = (tail[link], along), (head[link], length[link] - along)
        count = _spread(adjacency, seeds, limit, reached, offers, offered_km)
        while not count:
            reached[:] = np.inf
            offers, offered_km = (
                np.empty((2 * len(offers), 2), np.uint32),
                np.empty(2 * len(offers)),
            )
            count = _spread(adjacency, seeds, limit, reached, offers, offered_km)
        for target in range(target_starts[source], target_starts[source + 1]):
            last, there = target_link[target], target_along[target]
            km = min(reached[tail[last]] + there, reached[head[last]] + length[last] - there)
            out[target] = min(km, abs(there - along)) if last == link else km
        for offer in range(1, count):
            reached[offers[offer, 0]] = np.inf


@njit(cache=True, nogil=True)
def _spread(
    adjacency: tuple[Ints, Ints, Floats],
    seeds: tuple[tuple[int, float], ...],
    limit: float,
    reached: Floats,
    offers: Ints,
    offered_km: Floats,
) -> int:
    """Lower ``reached`` from some nodes. Return the end of the offers made; 0 if they do not fit.

    An offer, from 1, is a node and the offer made before it in the same ring. That does without
    a heap, and without a branch on whether a step improves anything, which no processor foresees.
    """
    starts, following, step = adjacency
    newest, scale, count = np.zeros(_RINGS + 1, np.uint32), _RINGS / max(limit, 1e-9), np.uint32(1)
    for node, km in seeds:
        reached[node] = min(reached[node], km)
        offers[count, 0], offers[count, 1], offered_km[count] = node, newest[0], km
        newest[0], count = count, np.uint32(count + 1)
    for ring in range(_RINGS + 1):
        while newest[ring]:
            offer = newest[ring]
            here, newest[ring], km = offers[offer, 0], offers[offer, 1], offered_km[offer]
            if km > reached[here]:
                continue
            first, end = np.uint32(starts[here]), np.uint32(starts[here + 1])
            if count + end - first > len(offers):
                return 0
            for at in range(first, end):
                there, far = np.uint32(following[at]), km + step[at]
                held, own = reached[there], np.uint32(min(far * scale, _RINGS))
                better, before = (far < held) & (far <= limit), newest[own]
                offers[count, 0], offers[count, 1], offered_km[count] = there, before, far
                reached[there] = min(held, far if far <= limit else np.inf)
                newest[own] = before + better * (count - before)
                count = np.uint32(count + better)
    return int(count)
