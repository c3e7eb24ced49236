"""Walks on a street network, between points snapped to the nearest place on a street."""

from __future__ import annotations

import copy
from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints, group_starts
from transitnet.model.columns import Columns
from transitnet.model.network import Network
from transitnet.model.parts import connected_parts, search_from
from transitnet.prepare.links.lines import LinkLines, beside_places

FARTHEST_SNAP_KM = 0.5
"""A point farther than this from any street is outside the streets' extent."""
FARTHEST_SNAP_PAST_EDGE_KM = 0.1
"""The same, for a point outside the streets' bounding box."""
SMALLEST_PART_KM = 2.0
"""Nothing snaps to a shorter island of streets, such as a platform mapped on its own, unless it
is a tenth of the largest part."""


@dataclass(frozen=True, eq=False)
class Snaps(Columns):
    """Where points meet the streets."""

    link: Ints
    """-1 outside the streets' extent."""
    along_km: Floats
    """From the link's tail."""
    off_km: Floats
    """From the point to the street."""


class Streets:
    """A street network, walked in both directions whatever its one-way rules."""

    def __init__(self, network: Network) -> None:
        links, nodes = network.links, network.nodes
        self._lay_steps(network)
        placed = np.isfinite(nodes.x + nodes.y)
        self._lines = LinkLines(network, links.open & placed[links.tail] & placed[links.head])
        link = self._lines.link
        tail, head, km = links.tail[link], links.head[link], links.costs["distance"][link]
        self._tail, self._head, self._km = tail, head, km
        joins = nodes.through[tail] & nodes.through[head]  # a yard behind a gate is an island
        part = connected_parts(tail[joins], head[joins], len(nodes))
        part = part[np.where(nodes.through[tail], tail, head)]
        length, joined = np.bincount(part, km), np.zeros(len(links), dtype=bool)
        joined[link] = length[part] >= min(SMALLEST_PART_KM, length.max(initial=0) / 10)
        self._index = self._lines.indexed(beside_places(links, joined))
        self._box = self._lines.box(self._index)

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
        snaps = Snaps(np.full(len(lon), -1), np.zeros(len(lon)), np.zeros(len(lon)))
        known = np.flatnonzero(np.isfinite(lon + lat))
        if len(known) and len(self._index.lines):
            (west, south, east, north), lon, lat = self._box, lon[known], lat[known]
            line, along, off = self._lines.nearest(lon, lat, self._index)
            inside = (west <= lon) & (lon <= east) & (south <= lat) & (lat <= north)
            near = off <= np.where(inside, FARTHEST_SNAP_KM, FARTHEST_SNAP_PAST_EDGE_KM)
            share = np.minimum(along / np.maximum(self._lines.km[line], 1e-12), 1)
            snaps.link[known] = np.where(near, line, -1)
            snaps.along_km[known], snaps.off_km[known] = share * self._km[line], off
        return snaps

    def on_links(self, snaps: Snaps) -> tuple[Ints, Floats]:
        """For points within the extent: a link of the network, and the share of it before each."""
        return self._lines.link[snaps.link], snaps.along_km / np.maximum(
            self._km[snaps.link], 1e-12
        )

    def km_between(
        self, one: Snaps, other: Snaps, first: Ints, second: Ints, limit_km: float
    ) -> Floats:
        """The walk from ``one[first]`` (ascending) to ``other[second]``, snaps included.

        Any number above the limit where it is longer; NaN where an end is outside the extent.
        """
        from transitnet.prepare.walking.street_search import search  # Numba is slow to load

        km = np.full(len(first), np.nan)
        on = (one.link[first] >= 0) & (other.link[second] >= 0)
        first, second = first[on], second[on]
        walked = np.empty(len(first))
        search(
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
        count, most = len(self._starts) - 1, km.max(initial=0)
        spent = np.full(count, np.inf)
        for end, along in (
            (self._tail, starts.along_km),
            (self._head, self._km[starts.link] - starts.along_km),
        ):
            np.minimum.at(spent, end[starts.link], most - km + starts.off_km + along)
        first = np.flatnonzero(spent <= most)
        least = search_from((self._starts, self._next, self._step_km), first, spent[first], most)[0]
        return np.fmax(most - least, most - spent)
