"""Checks of what empties cells: zones with no stop, islands and one-way traps."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from transitnet.analyses.check.finding import Finding, examples
from transitnet.analyses.check.moves import Moves, find_moves
from transitnet.analyses.check.roads import check_bans, check_joins
from transitnet.analyses.check.subject import Subject, obstacle
from transitnet.errors import InputError, counted
from transitnet.model.arrays import Flags, Ints
from transitnet.model.earth import Points, nearest
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.walking.connectors import connect
from transitnet.routers.links.layout import arcs_between, joins_of

Touching = Callable[[Flags], Flags]
"""From flags by node to flags by centroid: whether it is joined to any of those nodes."""


def check_connections(subject: Subject) -> Iterator[Finding]:
    """Each centroid that is cut off is blamed on one cause: the first that applies."""
    moves = find_moves(subject)
    try:
        leaving, arriving = yield from (
            _by_links(subject) if subject.service is None else _by_walks(subject, moves)
        )
    except InputError as error:
        yield obstacle("zones_not_placed", error)
        leaving = arriving = lambda _: np.zeros(len(subject.centroids), dtype=bool)

    mainland = moves.used & (moves.part == moves.main)
    served, on_mainland = leaving(moves.used), leaving(mainland)
    yield from _islands(subject, moves, np.flatnonzero(served & ~on_mainland))
    origins = np.flatnonzero(on_mainland & ~leaving(mainland & moves.leads_to_core))
    destinations = np.flatnonzero(on_mainland & ~arriving(mainland & moves.led_from_core))
    yield from _traps(subject, moves, origins, destinations)
    if not moves.has_core and mainland.sum() > 1 and not _has_way_back(subject):
        yield Finding(
            "no_round_trip",
            "warning",
            1,
            "Nowhere can a journey go out and come back, so many pairs have no way between them.",
            "If the feed lacks the trips back, ask its publisher for them, or try another --period."
            if subject.service is not None and subject.service.date
            else "If the network is meant to run both ways, set two_way.",
            origins=np.flatnonzero(on_mainland),
            destinations=np.flatnonzero(on_mainland),
        )


def _has_way_back(subject: Subject) -> bool:
    """Some link runs both ways, so it is barriers that leave the network without a core."""
    links, count = subject.network.links, np.int64(len(subject.network.nodes))
    tail, head = links.tail[links.open], links.head[links.open]
    return subject.service is None and bool(np.isin(tail * count + head, head * count + tail).any())


def _by_links(subject: Subject) -> Generator[Finding, None, tuple[Touching, Touching]]:
    joins = joins_of(subject.setup, subject.centroids, subject.centroid_nodes)
    yield from check_joins(subject, joins)
    yield from check_bans(subject, joins, arcs_between(subject.setup, joins))
    links = subject.network.links
    return partial(joins.touching, links, links.head), partial(joins.touching, links, links.tail)


def _by_walks(
    subject: Subject, moves: Moves
) -> Generator[Finding, None, tuple[Touching, Touching]]:
    count = len(subject.centroids)
    walks = connect(subject.walkways, subject.centroids, subject.centroid_nodes, moves.used)
    yield from _without_stop(subject, moves, np.setdiff1d(np.arange(count), walks.centroid))

    def joined_to(nodes: Flags) -> Flags:
        return np.bincount(walks.centroid, nodes[walks.to], count) > 0

    return joined_to, joined_to


def _without_stop(subject: Subject, moves: Moves, lonely: Ints) -> Iterator[Finding]:
    if not len(lonely):
        return
    zones, nodes, stops = subject.centroids, subject.network.nodes, np.flatnonzero(moves.used)
    radius, tied = subject.setup.parameters.access_radius, subject.centroid_nodes[lonely]
    stop, km = nearest(Points(zones.x, zones.y)[lonely], subject.walkways.nodes[stops])

    def describe(at: int) -> str:
        if tied[at] >= 0:
            return f"{zones.ids[lonely[at]]}: nobody can board or alight at {nodes.label(tied[at])}"
        if stop[at] < 0:
            return f"{zones.ids[lonely[at]]}: no served stop has coordinates"
        by_street = ", but farther by street" if 1000 * km[at] <= radius else ""
        return (
            f"{zones.ids[lonely[at]]}: the nearest, {nodes.label(stops[stop[at]])}, "
            f"is {1000 * km[at]:,.0f} m away{by_street}"
        )

    where, fix = "", "Add service there, or choose another date or period."
    if (tied < 0).any():
        where = f" within access_radius ({radius:,g} m)"
        fix = "Raise access_radius, or move the centroids to where people live."
        fix = _idle_nearby(subject, lonely[(tied < 0) & (1000 * km > radius)], len(lonely)) or fix
    yield Finding(
        "zones_without_stop",
        "error" if len(lonely) == len(zones) else "warning",
        len(lonely),
        f"{len(lonely):,} of {counted(len(zones), subject.centroid_word)} "
        f"{'has' if len(lonely) == 1 else 'have'} no served stop{where}.",
        fix,
        examples(describe, np.argsort(-km, kind="stable")),
        origins=lonely,
        destinations=lonely,
    )


def _idle_nearby(subject: Subject, distant: Ints, lonely: int) -> str:
    """Other advice, if most of the lonely zones do have a stop, at which nothing calls now."""
    zones, service = subject.centroids, subject.service
    if service is None or service.date is None:
        return ""
    stops = np.unique(transit_of(subject.network).patterns.stop)
    _, km = nearest(Points(zones.x, zones.y)[distant], subject.walkways.nodes[stops])
    near = int((1000 * km <= subject.setup.parameters.access_radius).sum())
    if 2 * near <= lonely:
        return ""
    if subject.setup.scenario:
        # A stop stays among the served when a scenario closes it, or its routes.
        _, km = nearest(Points(zones.x, zones.y)[distant], subject.walkways.nodes[service.served])
        if 2 * (closed := (1000 * km <= subject.setup.parameters.access_radius).sum()) > near:
            return f"The scenario closes the stops or routes of {closed:,} of them."
    return (
        f"{near:,} of them {'has' if near == 1 else 'have'} a stop that nothing serves on "
        f"{service.date} in {service.period}{' by these modes' if subject.setup.modes else ''}: "
        "check --date and --period, which uses the 24-hour clock."
    )


def _islands(subject: Subject, moves: Moves, stranded: Ints) -> Iterator[Finding]:
    outside = np.flatnonzero(moves.used & (moves.part != moves.main))
    if not len(outside):
        return
    _, first, sizes = np.unique(moves.part[outside], return_index=True, return_counts=True)
    word, label = subject.network.node_word, subject.network.nodes.label
    fix = "Add the links that are missing."
    if subject.service is not None:
        radius = subject.setup.parameters.transfer_radius
        fix = f"Raise transfer_radius ({radius:,g} m), or add a transfer or a route between them."
    yield Finding(
        "islands",
        "warning" if len(stranded) else "note",
        len(sizes),
        f"{counted(len(sizes), 'island', 'has', 'have')} no connection with the rest of the "
        f"network: {counted(len(outside), word)}{_holding(subject, len(stranded))}.",
        fix,
        examples(
            lambda at: (
                f"{label(outside[first[at]])}, "
                + (f"with {counted(sizes[at] - 1, f'other {word}')}" if sizes[at] > 1 else "alone")
            ),
            np.argsort(-sizes, kind="stable"),
        ),
        origins=stranded,
        destinations=stranded,
    )


def _traps(subject: Subject, moves: Moves, origins: Ints, destinations: Ints) -> Iterator[Finding]:
    """The places counted are the centroids that are cut off, then any other nodes."""
    nodes, affected = subject.network.nodes, np.union1d(origins, destinations)
    own = subject.centroid_nodes[affected]
    traps = moves.used & (moves.part == moves.main) & (moves.trapped | moves.cut_off)
    rest = np.flatnonzero(traps & ~np.isin(nodes.station, own))
    places = np.append(own, rest)
    count = len(places)
    if not count:
        return
    no_way_out = np.append(np.isin(affected, origins), moves.trapped[rest])
    no_way_in = np.append(np.isin(affected, destinations), moves.cut_off[rest])

    def describe(at: int) -> str:
        node = places[at]
        name = nodes.label(node) if node >= 0 else f"zone {subject.centroids.ids[affected[at]]}"
        ways = ["way there"] * int(no_way_in[at]) + ["way back"] * int(no_way_out[at])
        return f"{name}: no {' and no '.join(ways)}"

    yield Finding(
        "one_way_traps",
        "warning" if len(affected) else "note",
        count,
        f"{counted(count, 'place', 'is', 'are')} joined to the rest of the network in one "
        f"direction only{_holding(subject, len(affected))}.",
        "Check the direction of the links there."
        if subject.service is None
        else "Check that the routes there run both ways in the period, or raise transfer_radius.",
        examples(describe, range(count)),
        origins=origins,
        destinations=destinations,
    )


def _holding(subject: Subject, centroids: int) -> str:
    word = subject.centroid_word
    return (
        f", which cuts off {counted(centroids, word)}"
        if centroids
        else f", though no {word} is cut off"
    )
