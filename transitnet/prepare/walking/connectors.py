"""How centroids join a transit network: by walks to its stops."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges
from transitnet.model.earth import Points, nearest
from transitnet.model.zones import Zones
from transitnet.prepare.walking.ground import Ground
from transitnet.prepare.walking.walks import stops_under

NOWHERE_NEAR_KM = 20.0
"""Zones that are all farther than this from the network are in the wrong place."""


@dataclass(frozen=True, eq=False)
class Connectors:
    """Walks from centroids, in their order. Each is the same in both directions."""

    centroid: Ints
    to: Ints
    """A node; for walks alone, another centroid."""
    minutes: Floats
    km: Floats

    def of(self, chosen: Ints) -> Connectors:
        """Those of some centroids, numbered by their place in ``chosen``."""
        if len(chosen) and (np.diff(chosen) == 1).all():  # then nothing large need be copied
            own = slice(*np.searchsorted(self.centroid, [chosen[0], chosen[-1] + 1]))
            numbers = self.centroid[own] - chosen[0] if chosen[0] else self.centroid[own]
            return Connectors(numbers, self.to[own], self.minutes[own], self.km[own])
        first = np.searchsorted(self.centroid, chosen)
        which, at = expand_ranges(first, np.searchsorted(self.centroid, chosen, "right") - first)
        return Connectors(which, self.to[at], self.minutes[at], self.km[at])


def connect(ground: Ground, centroids: Zones, node: Ints, stops: Flags) -> Connectors:
    """Join a centroid to its node's stops at no cost, or else to those within the radius."""
    tied, loose, chosen = np.flatnonzero(node >= 0), np.flatnonzero(node < 0), np.flatnonzero(stops)
    own, own_stop = stops_under(ground.network, chosen, node[tied])
    places = Points(centroids.x[loose], centroids.y[loose])
    near, stop, km = ground.within(places, ground.nodes[chosen], ground.parameters.access_radius)
    if not len(tied) and not len(near):
        refuse_if_far(centroids, nearest(places, ground.nodes[chosen])[1])
    if not len(tied):
        return Connectors(near, chosen.astype(np.int32)[stop], ground.minutes(km), km)
    centroid = np.concatenate([tied[own], loose[near]])
    order = np.argsort(centroid, kind="stable")
    km = np.concatenate([np.zeros(len(own)), km])[order]
    to = np.concatenate([own_stop, chosen[stop]])[order]
    return Connectors(centroid[order], to, ground.minutes(km), km)


def walks_alone(ground: Ground, centroids: Zones) -> Connectors:
    """The direct walks between centroids, if they are allowed."""
    usable = ground.parameters.allow_walk_only and ground.network.geographic
    places = Points(centroids.x, centroids.y)[np.full(len(centroids), usable)]
    one, other, km = ground.within(places, places, 2 * ground.parameters.access_radius)
    return Connectors(one, other, ground.minutes(km), km)


def refuse_if_far(centroids: Zones, km: Floats) -> None:
    """Zones that are all so many km from the network cannot be meant for it."""
    if np.isinf(km).all():
        raise InputError(
            "the zones are placed by coordinates, but no node in service has any",
            fix="Tie the zones to nodes with a node column.",
        )
    if km.min() > NOWHERE_NEAR_KM:
        raise InputError(
            f"the zones are nowhere near the network: the nearest, {centroids.ids[km.argmin()]!r}, "
            f"is {km.min():,.0f} km from it",
            fix="Check that they belong to this network, and that lon and lat are not swapped.",
        )
