"""How far it is to walk between points: in straight lines, or on the network's streets."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags, Floats, Ints, fingerprint
from transitnet.model.earth import great_circle_km, in_space_km
from transitnet.model.kept import kept
from transitnet.model.network import Links, Network
from transitnet.model.parameters import Parameters

if TYPE_CHECKING:
    from transitnet.prepare.streets import Streets

MOST_WALKS = 100_000_000
"""Pairs of points within one radius. A country's stops at 300 m make a few million."""


@dataclass(frozen=True, eq=False)
class Points:
    """Places in degrees; NaN where unknown."""

    x: Floats
    y: Floats

    def __getitem__(self, chosen: Ints | Flags) -> Points:
        return Points(self.x[chosen], self.y[chosen])

    def km_to(self, others: Points) -> Floats:
        """The great-circle distance from each point to its opposite number."""
        return great_circle_km(self.x, self.y, others.x, others.y)


def nearest(points: Points, candidates: Points) -> tuple[Ints, Floats]:
    """For each point: the nearest candidate and its great-circle km, or -1 and infinity."""
    from scipy.spatial import cKDTree

    which, km = np.full(len(points.x), -1), np.full(len(points.x), np.inf)
    asked, known = (np.flatnonzero(np.isfinite(each.x + each.y)) for each in (points, candidates))
    if len(asked) and len(known):
        tree = cKDTree(in_space_km(candidates.x[known], candidates.y[known]))
        which[asked] = known[tree.query(in_space_km(points.x[asked], points.y[asked]))[1]]
        km[asked] = points[asked].km_to(candidates[which[asked]])
    return which, km


@dataclass(frozen=True, eq=False)
class Ground:
    """What passengers walk on, and how fast."""

    network: Network
    parameters: Parameters

    @cached_property
    def streets(self) -> Streets | None:
        """The street network, indexed for snapping."""
        if self.network.streets is None or not self.network.geographic:
            return None
        from transitnet.prepare.streets import Streets

        streets = self.network.streets
        return kept(streets, "streets", None, lambda: Streets(streets))

    def for_walking(self) -> Ground:
        """Without the routes, and so light enough to send to a worker."""
        network = self.network
        bare = Network(network.nodes, Links.none(), network.geographic, streets=network.streets)
        return Ground(bare, self.parameters.for_walking())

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

    def within(self, one: Points, other: Points, metres: float) -> tuple[Ints, Ints, Floats]:
        """The pairs within a radius, in order, and the km walked between each. They are kept."""
        owner = self.network.streets or self.network.nodes
        key = fingerprint(one, other, metres, self.parameters.walk_detour)
        return kept(owner, "walks", key, lambda: self.measure_within(one, other, metres), most=8)

    def measure_within(
        self, one: Points, other: Points, metres: float
    ) -> tuple[Ints, Ints, Floats]:
        """The same, found afresh."""
        if self.streets is None:
            first, second = _pairs_within(one, other, metres / 1000)
            return first, second, self.straight_km(one[first], other[second])
        streets, limit = self.streets, metres / 1000 * self.parameters.walk_detour
        # No way on the ground is shorter than the straight line, so only those pairs can be near.
        first, second = _pairs_within(one, other, max(limit, metres / 1000))
        km = streets.km_between(
            streets.snap(one.x, one.y), streets.snap(other.x, other.y), first, second, limit
        )
        straight = one[first].km_to(other[second])
        km = np.where(np.isnan(km), straight * self.parameters.walk_detour, km)
        km[straight == 0] = 0
        near = km <= limit
        return first[near], second[near], km[near]


def _pairs_within(one: Points, other: Points, km: float) -> tuple[Ints, Ints]:
    known = [np.flatnonzero(np.isfinite(each.x + each.y)) for each in (one, other)]
    if not (len(known[0]) and len(known[1])):
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
    from scipy.spatial import cKDTree

    trees = [
        cKDTree(in_space_km(each.x[at], each.y[at]))
        for each, at in zip((one, other), known, strict=True)
    ]
    reach = km + 1e-9  # a chord is never longer than its arc
    if trees[0].n * trees[1].n > MOST_WALKS < trees[0].count_neighbors(trees[1], reach):
        raise LimitError(
            f"a radius of {km * 1000:,.0f} m makes more than {MOST_WALKS:,} walks",
            fix="Lower transfer_radius or access_radius; they are in metres.",
        )
    found = trees[0].sparse_distance_matrix(trees[1], reach, output_type="ndarray")
    first, second = np.divmod(
        np.sort(known[0][found["i"]] * len(other.x) + known[1][found["j"]]), len(other.x)
    )
    near = one[first].km_to(other[second]) <= km
    return first[near], second[near]
