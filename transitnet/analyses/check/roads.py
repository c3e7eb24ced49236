"""Checks of how places join a link network, and of its turn rules."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from transitnet.analyses.check.finding import Finding, found
from transitnet.analyses.check.moves import reached
from transitnet.analyses.check.subject import Subject
from transitnet.errors import counted
from transitnet.model.arrays import Flags, Ints, group_of, group_starts
from transitnet.model.graph import Arcs
from transitnet.model.network import Links
from transitnet.model.parts import connected_parts
from transitnet.prepare.links.arcs import cut
from transitnet.prepare.links.joins import Joins

_LONG_WALK_KM = 1.0


def check_joins(subject: Subject, joins: Joins) -> Iterator[Finding]:
    """Zones with a long walk to the network, and those whose own link a scenario closes."""
    ids = subject.centroids.ids
    walked = joins.nearest_km * subject.setup.parameters.walk_detour
    far = np.flatnonzero(walked > _LONG_WALK_KM)
    message = (
        f"{counted(len(far), 'zone', 'is', 'are')} over {_LONG_WALK_KM:g} km on foot from "
        "the network's main part, and that walk is in every cell."
    )
    fix = "Extend the network, or tie those zones to nodes."
    far = far[np.argsort(-walked[far], kind="stable")]

    def describe(at: int) -> str:
        return f"{ids[at]}: {joins.nearest_km[at]:,.1f} km away, or {walked[at]:,.1f} km on foot"

    yield from found("zones_far_from_network", "warning", far, describe, message, fix)
    shut = joins.shut_in(subject.network)
    message = (
        f"{counted(len(shut), 'zone', 'joins', 'join')} the network on a link that the "
        "scenario closes, and cannot be left or reached."
    )
    fix = "To keep a road open for access alone, make it slow rather than close it."
    both = {"origins": shut, "destinations": shut}
    yield from found("zones_on_closed_links", "warning", shut, ids.item, message, fix, **both)


def check_short_cuts(subject: Subject) -> Iterator[Finding]:
    """Zones that other trips pass through, since two of their connectors beat the roads.

    Zones that are linked to each other, or by a road with a name or a class, are junctions too,
    and paths are meant to pass them.
    """
    nodes, links, tied = subject.network.nodes, subject.network.links, subject.centroid_nodes
    zone, usable = np.isin(np.arange(len(nodes)), tied), links.open & (links.tail != links.head)
    if subject.service is not None or subject.centroid_word != "zone":
        return
    passable = zone & nodes.through
    passable[links.tail[usable & zone[links.tail] & zone[links.head]]] = False
    for label in links.labels.keys() & {"name", "class"} if passable.any() else ():
        own = np.flatnonzero(passable[links.tail])
        real = [bool(it) and "connector" not in it.lower() for it in links.labels[label][own]]
        passable[links.tail[own[real]]] = False
    if not passable.any():
        return
    from scipy.sparse import csgraph, csr_array  # Slow to load, and a skim may not need it.

    time = links.costs["time"]
    roads = np.flatnonzero(usable & ~zone[links.head] & (nodes.through & ~zone)[links.tail])
    roads = roads[np.argsort(links.tail[roads], kind="stable")]
    starts = group_starts(links.tail[roads], len(nodes))
    graph = csr_array((time[roads], links.head[roads], starts), shape=(len(nodes), len(nodes)))
    ways = {}
    for node in np.flatnonzero(passable).tolist():
        into, out = (np.flatnonzero(usable & (end == node)) for end in (links.head, links.tail))
        before, after = links.tail[into], links.head[out]
        if len(into) and len(out) and len({*before, *after}) > 1:
            across = time[into, None] + time[out]
            by_road = csgraph.dijkstra(graph, indices=before, limit=across.max())[:, after]
            for one, other in np.argwhere(across < by_road)[:1]:
                ways[node] = f"from {nodes.label(before[one])} to {nodes.label(after[other])}"

    def describe(node: int) -> str:
        return f"{subject.centroids.ids[np.argmax(tied == node)]}, {ways[node]}"

    message = f"{counted(len(ways), 'zone', 'is', 'are')} a short cut for other zones' trips."
    fix = "If their links are connectors and not real roads, set through to no for their nodes."
    yield from found("paths_through_zones", "warning", ways, describe, message, fix)


def check_turn_rules(subject: Subject) -> Iterator[Finding]:
    """Rules along links that are not there."""
    nodes, links, turns = subject.network.nodes, subject.network.links, subject.network.turns
    if not len(turns):
        return
    rule, passed = group_of(turns.starts), turns.nodes.astype(np.int64)
    known = links.tail.astype(np.int64) * len(nodes) + links.head
    missing = (rule[1:] == rule[:-1]) & ~np.isin(passed[:-1] * len(nodes) + passed[1:], known)
    idle = np.flatnonzero(missing)[np.unique(rule[1:][missing], return_index=True)[1]]

    def describe(at: int) -> str:
        way = " to ".join(nodes.ids[passed[rule == rule[at]]])
        return f"{way}: no link runs from {nodes.ids[passed[at]]} to {nodes.ids[passed[at + 1]]}"

    message = (
        f"{counted(len(idle), 'turn rule', 'follows', 'follow')} a link that the network "
        "does not have, to no effect."
    )
    fix = "Check the order of from, via and to."
    yield from found("turns_without_links", "warning", idle, describe, message, fix)


def check_bans(subject: Subject, joins: Joins, arcs: Arcs) -> Iterator[Finding]:
    """Centroids that the links join to a well-connected one, and the turn rules do not."""
    if arcs.end_of is None:
        return
    links, places = subject.network.links, arcs.centroids
    tail, head, count = _passable(arcs, links)
    strong = connected_parts(tail, head, 2 * count, both_ways=True)
    in_core = strong == np.bincount(strong).argmax()
    central = np.isin(places, tail[in_core[head]]) & np.isin(count + places, head[in_core[tail]])
    hub = int(central.argmax())
    ruled, free = (_reach(each, links, hub) for each in (arcs, cut(subject.network, joins)))
    no_way_back, no_way_there = free & ~ruled

    def describe(at: int) -> str:
        ids = subject.centroids.ids
        return f"{ids[hub]} to {ids[at]}" if no_way_there[at] else f"{ids[at]} to {ids[hub]}"

    affected = np.flatnonzero(no_way_back | no_way_there)
    message = f"Forbidden turns cut off {counted(len(affected), subject.centroid_word)}."
    fix = "`transitnet explain` names the turn for each of these pairs."
    empty = {"origins": np.flatnonzero(no_way_back), "destinations": np.flatnonzero(no_way_there)}
    yield from found("turn_bans_cut_off", "warning", affected, describe, message, fix, **empty)


def _passable(arcs: Arcs, links: Links) -> tuple[Ints, Ints, int]:
    """The open arcs. A vertex that is not through is reached at ``count`` more than its number."""
    usable, count = np.append(links.open, True)[arcs.link], len(arcs.through)
    head = arcs.head[usable]
    return arcs.tail[usable], head + count * ~arcs.through[head], count


def _reach(arcs: Arcs, links: Links, hub: int) -> Flags:
    """``(2, centroids)``: whether each reaches the hub, and is reached from it."""
    tail, head, count = _passable(arcs, links)
    leaving = arcs.centroids
    arriving = leaving + count * ~arcs.through[leaving]
    back = reached(head, tail, 2 * count, arriving[hub])[leaving]
    onward = reached(tail, head, 2 * count, leaving[hub])[arriving]
    return np.array([back, onward]) | (leaving == leaving[hub])
