"""The places that a skim runs between."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Ints, positions
from transitnet.model.ends import Ends
from transitnet.model.network import Network
from transitnet.model.zones import Zones

_SAME_DEGREES = 1e-6
"""A decimetre: what writing a place to a file and reading it again may move it by."""


def at_nodes(network: Network, chosen: Flags) -> tuple[Zones, Ints]:
    """Some nodes as centroids, and each one's node."""
    nodes = network.nodes
    ids = nodes.ids[chosen]
    zones = Zones.of(ids, nodes=ids, x=nodes.x[chosen], y=nodes.y[chosen])
    return zones, np.flatnonzero(chosen).astype(np.int32)


def at_zones(network: Network, zones: Zones) -> tuple[Zones, Ints]:
    """Zones with their nodes' coordinates where they lack their own, and each one's node or -1."""
    nodes, tied = network.nodes, zones.nodes != ""
    node = np.full(len(zones), -1, dtype=np.int32)
    if tied.any():
        node[tied] = positions(nodes.ids, zones.nodes[tied].tolist())
    for zone in np.flatnonzero(tied & (node < 0))[:1]:
        raise InputError(
            f"zone {zones.ids[zone]!r} is tied to the node {zones.nodes[zone]!r}, "
            "which the network does not have",
            fix="Set the zones again with `transitnet zones`.",
        )
    for zone in np.flatnonzero(~tied & ~(np.isfinite(zones.x + zones.y) & network.geographic))[:1]:
        raise InputError(
            f"zone {zones.ids[zone]!r} has no node, and cannot be placed by longitude and latitude",
            fix="Give the zones a node column, or import the network with --crs.",
        )
    borrowed = tied & np.isnan(zones.x + zones.y)
    x, y = np.where(borrowed, nodes.x[node], zones.x), np.where(borrowed, nodes.y[node], zones.y)
    return replace(zones, x=x, y=y), node


def ends_between(origins: tuple[Zones, Ints], destinations: tuple[Zones, Ints]) -> Ends:
    """Join two sides, each with its nodes. A place is on both if its id and position agree."""
    (one, one_node), (other, other_node) = origins, destinations
    column = positions(one.ids, other.ids.tolist())
    same = (column >= 0) & (one_node[column] == other_node)
    for mine, theirs in ((one.x[column], other.x), (one.y[column], other.y)):
        same &= np.isclose(mine, theirs, rtol=0, atol=_SAME_DEGREES, equal_nan=True)
    column[~same] = len(one) + np.arange((~same).sum())

    def bare(side: Zones) -> Zones:
        names = np.full(len(side), "", object) if side.names is None else side.names
        return replace(side, attributes={}, labels={}, shapes=None, names=names)

    centroids = bare(one).extended(bare(other)[~same])
    return Ends(centroids, np.append(one_node, other_node[~same]), one, other, column)
