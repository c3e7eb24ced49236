"""The zones that a table of nodes marks, by ``is_centroid``, ``node_type`` or ``zone_id``."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from transitnet.model.arrays import Flags, Ints, texts
from transitnet.model.network import Network
from transitnet.model.zones import Zones
from transitnet.readers.links.nodes import is_centroid
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.table import Table

_NO_ZONE = ("0", "-1")
"""What programs write for a node that is in none."""
_MOSTLY = 0.9


def marked_zones(table: Table, network: Network) -> Zones | None:
    """A zone for each ``zone_id``, or else for each centroid. ``table`` has the first nodes.

    Demand names zones, so a zone takes a node's id only where that can mean no other zone.
    """
    nodes, centroid = network.nodes, is_centroid(table)
    own, ids = nodes.ids[: len(table)], texts(map(cells.plain_id, table.texts("zone_id")))
    for word in _NO_ZONE:
        if word == "-1" or ((ids == word) & ~centroid).sum() > 1 and word not in ids[centroid]:
            ids[ids == word] = ""
    marked = centroid & (ids != "")
    numbered_alike = (
        (ids == own)[marked].all() if marked.any() else set(ids) <= {"", *own[centroid]}
    )
    if numbered_alike:
        ids[centroid] = own[centroid]
    what = "centroids with no zone_id, whose own numbers may mean other zones"
    table.note(centroid & (ids == ""), "not applied", what)
    members = defaultdict(list)
    for node in np.flatnonzero(ids != "").tolist():
        members[ids[node]].append(node)
    if not members:
        return None
    areas = len(members) < (ids != "").sum() and not centroid.any()
    if areas and (ids == own).sum() >= _MOSTLY * len(members):
        what = "zone_id values, which mark the areas of the nodes of those numbers"
        table.note(ids != "", "not applied", f"{what}; see `transitnet zones`")
        return None
    merits = [centroid, np.isin(np.arange(len(table)), network.links.tail), ids == own]
    at = np.array([_best(np.array(it), network, merits) for it in members.values()])
    shared = [len(it) > 1 and centroid[it].sum() != 1 for it in members.values()]
    what = "zones whose zone_id is on several nodes to start at the middle one"
    table.note(
        np.isin(np.arange(len(table)), at[shared]), "assumed", f"{what}; see `transitnet zones`"
    )
    at.sort()
    return Zones.of(ids[at], nodes=own[at], x=nodes.x[at], y=nodes.y[at])


def _best(members: Ints, network: Network, merits: list[Flags]) -> int:
    """The member with the first of the ``merits``, then the next; then the one most central."""
    for merit in merits:
        members = members[merit[members]] if merit[members].any() else members
    place = np.nan_to_num(network.nodes.x[members] + 1j * network.nodes.y[members])
    return int(members[np.abs(place - place.mean()).argmin()])
