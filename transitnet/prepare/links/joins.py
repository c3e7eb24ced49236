"""Where places join a link network: at the nearest point of a link where one may stop."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, Texts, empty, expand_ranges
from transitnet.model.earth import Points
from transitnet.model.kept import keep
from transitnet.model.network import Links, Network
from transitnet.model.parts import connected_parts
from transitnet.prepare.links.lines import LineIndex, LinkLines, beside_places
from transitnet.prepare.walking.connectors import refuse_if_far

AT_THE_END_KM = 1e-5
"""A place that would join this near to a link's end joins the node there."""
_APART = np.radians([85, 40, 20, 0])
"""A further connector is the shortest at such an angle to all the others, if there is one."""
_PLACES_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Cuts:
    """Where joining points lie on links, by link and then along it."""

    link: Ints = empty()
    share: Floats = empty(float)
    """Of the link's length, from its tail."""
    point: Ints = empty()
    """A point on a two-way street cuts both its links."""


@dataclass(frozen=True, eq=False)
class Joins:
    """Where places meet the network: a row for each place, and then any further connectors."""

    node: Ints
    """-1 if that is part of the way along a link."""
    point: Ints
    """The point on a link, or -1 at a node."""
    km: Floats
    """In a straight line from the place."""
    place: Ints
    on_island: Flags
    """By place."""
    cuts: Cuts = field(default_factory=Cuts)

    @classmethod
    def at(cls, nodes: Ints) -> Joins:
        """Places that are tied to nodes."""
        count = len(nodes)
        return cls(
            nodes.copy(),
            np.full(count, -1),
            np.zeros(count),
            np.arange(count),
            np.zeros(count, dtype=bool),
        )

    @property
    def has_several(self) -> bool:
        """Whether any place has more than one connector."""
        return len(self.place) > len(self.on_island)

    @property
    def nearest_km(self) -> Floats:
        """By place."""
        return self.km[: len(self.on_island)]

    def vertices(self, nodes: int) -> Ints:
        """By row: its node, or else its point's number after the nodes."""
        return np.where(self.node >= 0, self.node, nodes + self.point).astype(np.int32)

    def touching(self, links: Links, ends: Ints, nodes: Flags) -> Flags:
        """By place: it is at one of some nodes, or on an open link with one among its ``ends``."""
        cuts, count = self.cuts, self.point.max(initial=-1) + 2
        points = np.bincount(cuts.point, (nodes[ends] & links.open)[cuts.link], count) > 0
        return (
            np.bincount(self.place, np.where(self.node >= 0, nodes[self.node], points[self.point]))
            > 0
        )

    def shut_in(self, network: Network) -> Ints:
        """The places whose own links are all closed."""
        anywhere = np.ones(len(network.nodes), dtype=bool)
        return np.flatnonzero(~self.touching(network.links, network.links.tail, anywhere))


def join(
    base: Network, ids: Texts, places: Points, tied: Ints, access_radius: float, connectors: int = 1
) -> Joins:
    """Join the places whose ``tied`` node is -1.

    ``base`` is the network before any scenario, so that closing a road moves nobody to a better
    one. A place joins an island only if that is within the radius, and the main part is not.
    """
    joins, loose = Joins.at(tied), np.flatnonzero(tied < 0)
    if not len(loose):
        return joins
    lines, main, islands = roadside(base)
    lon, lat = places.x[loose], places.y[loose]
    line, along, km = lines.nearest(lon, lat, main)
    far = np.flatnonzero(km * 1000 > access_radius)
    if len(far) and len(islands.lines):
        other = lines.nearest(lon[far], lat[far], islands)
        near = other[2] * 1000 <= access_radius
        line[far[near]], along[far[near]], km[far[near]] = (each[near] for each in other)
        joins.on_island[loose[far[near]]] = True
    if len(loose) == len(tied):
        refuse_if_far(ids, km)

    if connectors > 1:
        own = np.flatnonzero(~joins.on_island[loose])
        place, *more = _further(
            lines, main, places[loose[own]], line[own], access_radius, connectors
        )
        line, along, km = (np.append(*each) for each in zip((line, along, km), more, strict=True))
        joins = replace(
            Joins.at(np.append(tied, np.full(len(place), -1, tied.dtype))),
            place=np.append(joins.place, loose[own][place]),
            on_island=joins.on_island,
        )
        loose = np.append(loose, len(tied) + np.arange(len(place)))

    link, length = lines.link[line], lines.km[line]
    at_tail, at_head = along <= AT_THE_END_KM, length - along <= AT_THE_END_KM
    node = np.where(at_tail, base.links.tail[link], np.where(at_head, base.links.head[link], -1))
    inside = node < 0
    share = np.round(along[inside] / length[inside], 12)
    points, point = np.unique(line[inside] + 1j * share, return_inverse=True)
    joins.node[loose], joins.km[loose], joins.point[loose[inside]] = node, km, point

    line, share = points.real.astype(int), points.imag
    first, last = np.searchsorted(lines.line, [line, line + 1])
    point, member = expand_ranges(first, last - first)
    link = lines.members[member]
    share = np.where(lines.forward[member], share[point], 1 - share[point])
    order = np.lexsort((share, link))
    cuts = Cuts(link[order], share[order], point[order])
    return replace(joins, cuts=cuts)


def _further(
    lines: LinkLines, main: LineIndex, places: Points, first: Ints, radius: float, connectors: int
) -> tuple[Ints, Ints, Floats, Floats]:
    """The connectors after the ``first`` lines: each one's place, line, km along it and km to it.

    They are chosen one by one, so that asking for more never takes one away.
    """
    found = [(first[:0], first[:0], np.zeros(0), np.zeros(0))]
    reach = np.maximum(radius / 1000, 2 * lines.nearest(places.x, places.y, main)[2])
    for skip in range(0, len(places), _PLACES_AT_ONCE):
        some = slice(skip, skip + _PLACES_AT_ONCE)
        place, line, along, km, bearing = lines.around(
            places.x[some], places.y[some], reach[some], main
        )
        chosen, apart = np.flatnonzero(line == first[some][place]), np.full(len(km), np.pi)
        for _ in range(connectors - 1):
            latest = np.full((2, _PLACES_AT_ONCE), np.nan)
            latest[:, place[chosen]] = bearing[chosen], km[chosen]
            angle = abs((bearing - latest[0, place] + np.pi) % (2 * np.pi) - np.pi)
            apart = np.fmin(apart, angle)
            apart[(angle < 1e-6) & (abs(km - latest[1, place]) < AT_THE_END_KM)] = -1  # that point
            left = np.flatnonzero(apart >= 0)
            left = left[
                np.lexsort(
                    (line[left], km[left], (apart[left, None] < _APART).sum(axis=1), place[left])
                )
            ]
            chosen = left[np.diff(place[left], prepend=-1) != 0]
            found.append((skip + place[chosen], line[chosen], along[chosen], km[chosen]))
    place, line, along, km = map(np.concatenate, zip(*found, strict=True))
    return place, line, along, km


@keep()
def roadside(network: Network) -> tuple[LinkLines, LineIndex, LineIndex]:
    """The lines where one may stop; and those of the main part, and of the islands."""
    stoppable = _stoppable(network)
    lines, (main, islands) = LinkLines(network, stoppable), _parts(network, stoppable)
    return lines, lines.indexed(main), lines.indexed(islands)


def _stoppable(network: Network) -> Flags:
    """By link."""
    links, nodes = network.links, network.nodes
    placed = np.isfinite(nodes.x + nodes.y)
    placed = placed[links.tail] & placed[links.head]
    if not (placed & links.open).any():
        raise InputError(
            "the zones are placed by coordinates, but no open link has any at both its ends",
            fix="Tie the zones to nodes with a node column.",
        )
    return beside_places(links, placed)


def _parts(network: Network, stoppable: Flags) -> tuple[Flags, Flags]:
    """By link: those to join in the largest part, and in the others.

    In a part every node can reach every other. So nobody joins a one-way link that leads off the
    edge of the map, or a zone's connector, unless the network has no part at all.
    """
    links, through = network.links, network.nodes.through
    passable = links.open & through[links.tail] & through[links.head]
    part = connected_parts(links.tail[passable], links.head[passable], len(through), both_ways=True)
    own = part[links.tail]
    inside = stoppable & passable & (own == part[links.head])
    if not inside.any():
        return stoppable & links.open, inside
    largest = own[inside][np.bincount(part)[own[inside]].argmax()]
    return inside & (own == largest), inside & (own != largest)
