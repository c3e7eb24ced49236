"""How centroids join a transit network: by walks to its stops."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, Texts, expand_ranges
from transitnet.model.columns import Columns
from transitnet.model.earth import Points, nearest
from transitnet.model.kept import keep
from transitnet.model.network import Nodes
from transitnet.model.zones import Zones
from transitnet.prepare.walking.walks import stops_under
from transitnet.prepare.walking.walkways import Walkways

NOWHERE_NEAR_KM = 20.0
"""Zones that are all farther than this from the network are in the wrong place."""


@dataclass(frozen=True, eq=False)
class Connectors(Columns):
    """Walks from centroids, in their order. Each is the same in both directions."""

    centroid: Ints
    to: Ints
    """A node; for walks alone, another centroid."""
    minutes: Floats
    km: Floats

    @keep(most=2)
    def of(self, chosen: Ints) -> Connectors:
        """Those of some centroids, numbered by their place in ``chosen``."""
        if len(chosen) and (np.diff(chosen) == 1).all():  # then nothing large need be copied
            own = slice(*np.searchsorted(self.centroid, [chosen[0], chosen[-1] + 1]))
            numbers = self.centroid[own] - chosen[0] if chosen[0] else self.centroid[own]
            return replace(self[own], centroid=numbers)
        first = np.searchsorted(self.centroid, chosen)
        which, at = expand_ranges(first, np.searchsorted(self.centroid, chosen, "right") - first)
        return replace(self[at], centroid=which)


def connect(
    walkways: Walkways, centroids: Zones, node: Ints, stops: Flags, may_idle: bool = False
) -> Connectors:
    """Join a centroid to its node's stops at no cost, or else to those within the radius."""
    places, bare = Points(centroids.x, centroids.y), walkways.for_walking()
    found = _connect(bare.network.nodes, bare, places, node, stops)
    if not len(found.to) and (node < 0).all() and (stops.any() or not may_idle):
        refuse_if_far(centroids.ids, nearest(places, walkways.nodes[stops])[1])
    return found


@keep(most=2)
def _connect(
    nodes: Nodes, walkways: Walkways, places: Points, node: Ints, stops: Flags
) -> Connectors:
    tied, loose, chosen = np.flatnonzero(node >= 0), np.flatnonzero(node < 0), np.flatnonzero(stops)
    own, own_stop = stops_under(walkways.network, chosen, node[tied])
    near, stop, km = walkways.within(
        places[loose], walkways.nodes[chosen], walkways.parameters.access_radius
    )
    walked = Connectors(near, chosen.astype(np.int32)[stop], walkways.minutes(km), km)
    if not len(tied):
        return walked
    free = Connectors(tied[own], own_stop, np.zeros(len(own)), np.zeros(len(own)))
    both = free.extended(replace(walked, centroid=loose[near]))
    return both[np.argsort(both.centroid, kind="stable")]


def walks_alone(walkways: Walkways, centroids: Zones) -> Connectors:
    """The direct walks between centroids, if they are allowed."""
    usable = walkways.parameters.allow_walk_only and walkways.network.geographic
    places = Points(centroids.x, centroids.y)[np.full(len(centroids), usable)]
    one, other, km = walkways.within(places, places, 2 * walkways.parameters.access_radius)
    return Connectors(one, other, walkways.minutes(km), km)


def refuse_if_far(ids: Texts, km: Floats) -> None:
    """Zones that are all so many km from the network cannot be meant for it."""
    if np.isinf(km).all():
        raise InputError(
            "the zones are placed by coordinates, but no node in service has any",
            fix="Tie the zones to nodes with a node column.",
        )
    if km.min() > NOWHERE_NEAR_KM:
        raise InputError(
            f"the zones are nowhere near the network: the nearest, {ids[km.argmin()]!r}, "
            f"is {km.min():,.0f} km from it",
            fix="Check that they belong to this network, and that lon and lat are not swapped.",
        )
