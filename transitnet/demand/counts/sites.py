"""Which of a network's flows each count measures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from transitnet.demand.counts.points import NEAR_METRES, Roadside
from transitnet.errors import InputError, counted
from transitnet.model.arrays import Flags, Floats, Ints, group_starts, index_of, texts
from transitnet.model.counts import Counts, Flows
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.readers.tabular.cells import find_id

_MOST_NAMED = 5
_PLAINLY = 0.3
"""A bearing says which way a link is meant if the cosine between them is beyond this."""


@dataclass(frozen=True, eq=False)
class Sites:
    """The counts that match something. Count ``of[i]`` takes in the flow ``flow[i]``."""

    counts: Counts
    of: Ints
    flow: Ints
    tail: Ints
    """By count, with ``head``: the nodes to draw it at. A stop has no head, a route neither."""
    head: Ints
    first: Ints
    """By count: the first of its flows."""
    place: Ints
    """By count: the same for repeats, and for the two directions of one road."""
    factor: float
    """From volumes to the counts' period."""

    def volumes(self, by_flow: Floats) -> Floats:
        """By count."""
        return self.factor * np.bincount(self.of, by_flow[self.flow], len(self.counts))

    def marks(self, by_count: Floats, flows: int) -> Floats:
        """By flow: the transpose of :meth:`volumes`."""
        return self.factor * np.bincount(self.flow, by_count[self.of], flows)

    def __getitem__(self, chosen: Flags) -> Sites:
        of, kept = (np.cumsum(chosen) - 1)[self.of], chosen[self.of]
        own = {name: getattr(self, name)[chosen] for name in ("tail", "head", "first", "place")}
        return replace(self, counts=self.counts[chosen], of=of[kept], flow=self.flow[kept], **own)


@dataclass(frozen=True, eq=False)
class Matched:
    """A file of counts on a network."""

    sites: Sites
    unmatched: Layer
    """The ``row``, ``place``, ``count`` and ``reason`` of each count that is left out."""
    warnings: list[str]


class _NoMatch(Exception):
    """Says why."""


def match(counts: Counts, network: Network, flows: Flows, factor: float, file: object) -> Matched:
    """Find every count. One that matches nothing, or is in doubt, is named in a warning."""
    finder = (_OnRoads if flows.route is None else _OnTransit)(counts, network, flows)
    found, lost = dict[int, Ints](), dict[int, str]()
    for at in range(len(counts)):
        try:
            found[at] = finder.find(at)
        except _NoMatch as reason:
            lost[at] = str(reason)
    reasons = [f"{counts.label(at)}: {reason}" for at, reason in lost.items()]
    if not found:
        raise InputError(
            f"no count matches the network: {named(reasons)}",
            file=file,
            fix="Check that they are of this network.",
        )
    first = np.array([each[0] for each in found.values()])
    tail, head = flows.tail[first], flows.head[first]
    whole_route = (head < 0) & (counts.stop[list(found)] == "")
    tail = np.where(whole_route, -1, tail)
    ends = np.sort([tail, head], axis=0)
    ends[1, whole_route] = -2 - (0 if flows.route is None else flows.route[first][whole_route])
    place = np.unique(ends, axis=1, return_inverse=True)[1].ravel()
    of = np.repeat(np.arange(len(found)), [len(each) for each in found.values()])
    sites = Sites(
        counts[np.array(list(found))],
        of,
        np.concatenate(list(found.values())),
        tail,
        head,
        first,
        place,
        factor,
    )
    same = defaultdict[bytes, list[int]](list)
    for at, each in found.items():
        same[np.sort(each).tobytes()].append(at)
    repeats = [
        " and ".join(f"{counts.label(at)} says {counts.count[at]:,g}" for at in each[:3])
        for each in same.values()
        if len(each) > 1
    ]
    doubts = [f"{counts.label(at)}: {why}" for at, why in finder.doubts.items() if at in found]
    warnings = [
        f"{counted(len(cases), *words)} {rest}: {named(cases)}."
        for cases, words, rest in (
            (
                reasons,
                ("count", "is", "are"),
                "left out, and listed in the table `unmatched_counts`",
            ),
            (doubts, ("count", "matches", "match"), "more than one road or direction"),
            (
                repeats,
                ("place", "is", "are"),
                "counted more than once, and each row is taken as a whole count",
            ),
        )
        if cases
    ]
    rows = np.array(list(lost), dtype=int)
    columns = {"row": counts.row[rows], "place": texts(map(counts.label, lost))}
    columns |= {"count": counts.count[rows], "reason": texts(lost.values())}
    return Matched(sites, Layer("unmatched_counts", columns), warnings)


def named(cases: Sequence[str]) -> str:
    """The first few."""
    more = len(cases) - _MOST_NAMED
    return "; ".join(cases[:_MOST_NAMED]) + f"; and {more:,} more" * (more > 0)


class _Finder:
    def __init__(self, counts: Counts, network: Network, flows: Flows) -> None:
        self.counts, self.network, self.flows = counts, network, flows
        self.doubts: dict[int, str] = {}
        self._ids = index_of(network.nodes.ids.tolist())
        self._station = network.nodes.station
        station = self._station[flows.tail]
        self._order, self._starts = (
            np.argsort(station, kind="stable"),
            group_starts(station, len(self._ids)),
        )

    def node(self, name: str) -> int:
        """By its id, or else by a name that only one station or node has."""
        if (node := find_id(name, self._ids)) < 0:
            word, nodes = self.network.node_word, self.network.nodes
            if name and len(called := np.unique(self._station[nodes.names == name])):
                if len(called) > 1:
                    ids = ", ".join(nodes.ids[called[:_MOST_NAMED]])
                    raise _NoMatch(f"several {word}s are called {name!r}, so give an id: {ids}")
                return int(called[0])
            raise _NoMatch(f"there is no {word} {name!r}" if name else "from or to is blank")
        return node

    def leaving(self, node: int) -> Ints:
        """The flows that start at a node. A station stands for its stops."""
        station = self._station[node]
        own = self._order[self._starts[station] : self._starts[station + 1]]
        return own if station == node else own[self.flows.tail[own] == node]

    def between(self, tail: int, head: int) -> Ints:
        own = self.leaving(tail)
        to = self.flows.head[own]
        return own[(to >= 0) & ((to == head) | (self._station[to] == head))]

    def heading(self, at: int, tail: int, head: int) -> float:
        """The cosine between a count's bearing and the line between two nodes, or NaN."""
        nodes = self.network.nodes
        if not self.network.geographic:
            return np.nan
        east = (nodes.x[head] - nodes.x[tail]) * np.cos(np.radians(nodes.y[tail]))
        line = np.arctan2(east, nodes.y[head] - nodes.y[tail])
        return float(np.cos(line - np.radians(self.counts.bearing[at])))

    def by_ends(self, at: int) -> Ints:
        tail, head = self.node(self.counts.tail[at]), self.node(self.counts.head[at])
        if self.counts.two_way[at] != 1 and self.heading(at, tail, head) < -_PLAINLY:
            tail, head = head, tail
            self.doubts[at] = "its direction is against from and to, and the direction is taken"
        there, back = self.between(tail, head), self.between(head, tail)
        if len(
            found := np.append(there, back)
            if self.counts.two_way[at] == 1 and tail != head
            else there
        ):
            return found
        when = " in the period" * self.network.has_routes
        raise _NoMatch(
            "only the other direction runs"
            if len(back)
            else f"nothing runs directly between them{when}"
        )


class _OnRoads(_Finder):
    def find(self, at: int) -> Ints:
        counts, flows = self.counts, self.flows
        if counts.tail[at] or counts.head[at]:
            found = self.by_ends(at)
            if counts.link[at] and len(own := np.intersect1d(found, self._called(counts.link[at]))):
                found = found[np.isin(found, own) | ~np.isin(flows.tail[found], flows.tail[own])]
        elif counts.link[at]:
            found = self._by_id(at)
        elif np.isfinite(counts.lon[at]):
            return self._by_point(at)
        else:
            raise _NoMatch("it does not say where it is")
        if len(found) > len(set(flows.tail[found].tolist())):
            self.doubts[at] = "several links join its nodes, and their volumes are added"
        return found

    @cached_property
    def _link_ids(self) -> tuple[dict[str, int], list[list[int]]]:
        links = defaultdict[str, list[int]](list)
        for link, name in enumerate(self.network.links.labels.get("link_id", texts([])).tolist()):
            links[name].append(link)
        return index_of(links), list(links.values())

    def _called(self, name: str) -> Ints:
        index, links = self._link_ids
        return np.array(links[at] if (at := find_id(name, index)) >= 0 else [], dtype=np.int64)

    def _by_id(self, at: int) -> Ints:
        found, two_way = self._called(self.counts.link[at]), self.counts.two_way[at]
        if "link_id" not in self.network.links.labels:
            raise _NoMatch(
                "the links have no ids, so give from and to, or import them with a link_id"
            )
        if not len(found):
            raise _NoMatch("no link has that id")
        tail, head = self.flows.tail[found], self.flows.head[found]
        if len(found) > 2 or len(found) == 2 and (tail[0], head[0]) != (head[1], tail[1]):
            raise _NoMatch(f"{len(found)} links have that id, so give from and to")
        if two_way != 1 and abs(along := self.heading(at, tail[0], head[0])) > _PLAINLY:
            if along < 0 and len(found) == 1:
                raise _NoMatch("that link runs the other way")
            return found[1:] if along < 0 else found[:1]
        if len(found) == 2 and two_way < 0:
            self.doubts[at] = (
                "the link is two-way, so both directions are added; set two_way to say"
            )
        if len(found) == 1 and two_way == 1 and tail[0] != head[0]:
            return np.append(found, self.between(head[0], tail[0]))
        return found[:1] if two_way == 0 else found

    @cached_property
    def _roadside(self) -> Roadside:
        return Roadside(self.network)

    def _by_point(self, at: int) -> Ints:
        counts = self.counts
        if not self.network.geographic:
            raise _NoMatch("the network has no longitudes and latitudes")
        near, bearing = self._roadside.near(counts.lon[at], counts.lat[at]), counts.bearing[at]
        if (link := near.towards(bearing)) is None:
            way = " in that direction" * bool(len(near.link))
            raise _NoMatch(f"no road passes within {NEAR_METRES} m{way}")
        back = near.opposite(link)
        if np.isnan(bearing) and back is not None and counts.two_way[at] != 1:
            if counts.two_way[at] == 0:
                raise _NoMatch("the road is two-way, so give a bearing")
            self.doubts[at] = "with no bearing column, both directions are added"
        both = np.isnan(bearing) or counts.two_way[at] == 1
        if near.has_rival(link, bearing, back):
            self.doubts[at] = "another road is nearly as close, and the closest is taken"
        return near.link[[link, back] if both and back is not None else [link]]


class _OnTransit(_Finder):
    def find(self, at: int) -> Ints:
        counts, flows = self.counts, self.flows
        if counts.tail[at] or counts.head[at]:
            found = self.by_ends(at)
        elif counts.stop[at]:
            found = self.leaving(self.node(counts.stop[at]))
            found = found[flows.head[found] < 0]
        elif counts.route[at]:
            found = np.flatnonzero(flows.head < 0)
        else:
            raise _NoMatch("on transit, a count needs a stop, a route, or from and to")
        if counts.route[at] and flows.route is not None:
            found = found[self._routes(counts.route[at])[flows.route[found]]]
        if not len(found):
            what = "that route does not run" if counts.route[at] else "nothing calls"
            raise _NoMatch(f"{what} there in the period")
        return found

    def _routes(self, name: str) -> Flags:
        """The route with an id, or else those with that name."""
        routes = self.network.routes
        if (route := find_id(name, index_of(routes.ids.tolist()))) >= 0:
            return np.arange(len(routes)) == route
        if not (called := routes.names == name).any():
            raise _NoMatch(f"there is no route {name!r}")
        return called
