"""How far it is to walk between points: in straight lines, or on the network's streets."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from transitnet.errors import LimitError, TransitnetWarning
from transitnet.model.arrays import Floats, Ints
from transitnet.model.earth import Points, in_space_km
from transitnet.model.kept import keep, last_of, places_among
from transitnet.model.memory import memory_bytes
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.prepare.links.joined import as_joined
from transitnet.prepare.walking.streets import Streets

MOST_WALKS = 100_000_000
"""Pairs of points within one radius. A country's stops at 300 m make a few million."""
_MANY_WALKS, _MANY_WALKS_EACH, _BYTES_A_TRANSFER = 5_000_000, 1_000, 190
_MOST_BYTES_IF_WIDE = 1.5e9
"""A radius that gives each point over a thousand walks is nearly always a slip of units."""
_PAIRS_AT_ONCE = 125_000
_LONG_SEARCH = 50
"""One from so many points is worth keeping, to be amended."""
Pairs = tuple[Ints, Ints, Floats]
"""Of points: the one, the other, and the km between them."""


@dataclass(frozen=True)
class Walkways:
    """What passengers walk on, and how fast."""

    network: Network
    parameters: Parameters
    base_streets: Network | None = None
    """The streets before a scenario's edits."""

    @classmethod
    def of(cls, setup: Setup) -> Walkways:
        """That of a study."""
        return cls(setup.network, setup.parameters, setup.unedited.streets)

    @cached_property
    def streets(self) -> Streets | None:
        """The street network, indexed for snapping."""
        own = self.network.streets
        if own is None or not self.network.geographic:
            return None
        base = as_joined(self.base_streets or own)
        return _indexed(base) if own is base else _edited(own, base)

    def for_walking(self) -> Walkways:
        """Without the routes, and so light enough to send to a worker."""
        network = self.network
        bare = _bare(network.nodes, network.geographic, network.streets)
        return Walkways(bare, self.parameters.for_walking(), self.base_streets)

    @property
    def nodes(self) -> Points:
        """Where the nodes are. A plane's coordinates have no known unit, so count as unknown."""
        nodes, scale = self.network.nodes, 1.0 if self.network.geographic else np.nan
        return Points(nodes.x * scale, nodes.y * scale)

    def minutes(self, km: Floats) -> Floats:
        """The time to walk so far."""
        return km * (60 / self.parameters.walk_speed)

    def straight_km(self, one: Points, other: Points) -> Floats:
        """The distance walked between opposite numbers, off the streets."""
        return one.km_to(other) * self.parameters.walk_detour

    def off_streets(self, points: Points) -> int:
        """How many of the points fall back to straight lines though there are streets."""
        return int((self.streets.snap(points.x, points.y).link < 0).sum()) if self.streets else 0

    def within(self, one: Points, other: Points, metres: float) -> Pairs:
        """The pairs within a radius, in order, and the km walked between each. They are kept."""
        owner = self.streets or self.network.nodes
        return _within(owner, self.streets, self.parameters.walk_detour, one, other, metres)

    def measure_within(self, one: Points, other: Points, metres: float) -> Pairs:
        """The same, found afresh: a few of ``one`` at a time, so that little else is held."""
        detour = self.parameters.walk_detour
        return _measured(self.streets, detour, one, other, metres)


@keep()
def _indexed(streets: Network) -> Streets:
    return Streets(streets)


@keep()
def _edited(streets: Network, base: Network) -> Streets:
    return _indexed(base).edited(streets)


@keep()
def _bare(nodes: Nodes, geographic: bool, streets: Network | None) -> Network:
    return Network(nodes, Links.none(), geographic, streets=streets)


@keep(most=8)
def _within(
    owner: object, streets: Streets | None, detour: float, one: Points, other: Points, metres: float
) -> Pairs:
    """Where a few points differ from the last long search of the streets, search from those."""
    if not streets or not _LONG_SEARCH <= len(one.x) <= 2 * len(other.x):
        return _measured(streets, detour, one, other, metres)
    last = last_of(streets, metres, detour)
    for old_one, old_other, (first, second, km) in last[:]:
        (now_one, new_one), (now_other, new_other) = map(
            _renumbered, (old_one, old_other), (one, other)
        )
        if len(new_one) + len(new_other) > len(one.x) / 4:
            break
        first, second, same = now_one[first], now_other[second], now_one[now_one >= 0]
        still = (first >= 0) & (second >= 0)
        parts = [(first[still], second[still], km[still])]
        for mine, theirs in ((new_one, np.arange(len(other.x))), (same, new_other)):
            first, second, km = _from_each(streets, detour, one[mine], other[theirs], metres)
            parts.append((mine[first], theirs[second], km))
        first, second, km = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(first * len(other.x) + second, kind="stable")
        return first[order].astype(np.int32), second[order].astype(np.int32), km[order]
    found = _from_each(streets, detour, one, other, metres)
    last[:] = [(one, other, found)]
    return found


def _measured(
    streets: Streets | None, detour: float, one: Points, other: Points, metres: float
) -> Pairs:
    if streets and len(one.x) > 2 * len(other.x):  # each of the first side is one search
        second, first, km = _from_each(streets, detour, other, one, metres)
        order = np.argsort(first, kind="stable")
        return first[order], second[order], km[order]
    return _from_each(streets, detour, one, other, metres)


def _from_each(
    streets: Streets | None, detour: float, one: Points, other: Points, metres: float
) -> Pairs:
    limit = metres / 1000 * detour
    # No way on the ground is shorter than the straight line, so only those pairs can be near.
    radius = max(limit, metres / 1000) if streets else metres / 1000
    snaps = [streets.snap(each.x, each.y) for each in (one, other)] if streets else []
    found: list[Pairs] = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))]
    for first, second, straight in _pairs_within(one, other, radius, metres):
        km, near = straight * detour, straight <= radius
        if streets:
            walked = streets.km_between(snaps[0], snaps[1], first, second, limit)
            km = np.where(np.isnan(walked) | (straight == 0), km, walked)
            near &= km <= limit
        found.append((first[near], second[near], km[near]))
    first, second, km = map(np.concatenate, zip(*found, strict=True))
    return first, second, km


def _renumbered(old: Points, new: Points) -> tuple[Ints, Ints]:
    """By old point, its number among the new or -1; and the new points that this leaves over."""
    was, now = places_among(old.x, old.y, new.x, new.y), np.full(len(old.x), -1)
    now[was[was >= 0]] = np.flatnonzero(was >= 0)
    return now, np.setdiff1d(np.arange(len(new.x)), now)


def _pairs_within(one: Points, other: Points, km: float, metres: float) -> Iterator[Pairs]:
    """In batches and in order: the pairs that may be so near, and how far apart they are."""
    mine, theirs = (np.flatnonzero(np.isfinite(each.x + each.y)) for each in (one, other))
    if not (len(mine) and len(theirs)):
        return
    from scipy.spatial import cKDTree

    places, tree = (
        in_space_km(one.x[mine], one.y[mine]),
        cKDTree(in_space_km(other.x[theirs], other.y[theirs])),
    )
    reach, step = km + 1e-9, len(mine)  # a chord is never longer than its arc
    if len(mine) * len(theirs) > _PAIRS_AT_ONCE:
        sample = places[:: len(mine) // 500 + 1]
        each = tree.query_ball_point(sample, reach, return_length=True).mean()
        _check_count(int(each * len(mine)), each * min(len(mine) / len(theirs), 1), metres)
        step = max(int(_PAIRS_AT_ONCE / max(each, 1)), 1)
    for at in range(0, len(mine), step):
        near = cKDTree(places[at : at + step]).sparse_distance_matrix(
            tree, reach, output_type="ndarray"
        )
        pairs = np.sort(mine[at + near["i"]] * len(other.x) + theirs[near["j"]])
        first, second = (part.astype(np.int32) for part in np.divmod(pairs, len(other.x)))
        yield first, second, one[first].km_to(other[second])


def _check_count(walks: int, each: float, metres: float) -> None:
    problem = f"a radius of {metres:,.0f} m makes about {walks / 1e6:,.0f} million walks"
    fix = "Lower transfer_radius or access_radius; they are in metres."
    needed = walks * _BYTES_A_TRANSFER
    if walks > MOST_WALKS:
        raise LimitError(f"{problem}, more than the limit of {MOST_WALKS:,}", fix=fix)
    if each > _MANY_WALKS_EACH and walks > _MANY_WALKS:
        problem += f", which may need {needed / 1e9:,.1f} GB"
        if needed > min(_MOST_BYTES_IF_WIDE, memory_bytes() / 2):
            raise LimitError(problem, fix=fix)
        warnings.warn(f"A{problem[1:]}. {fix}", TransitnetWarning, stacklevel=2)
