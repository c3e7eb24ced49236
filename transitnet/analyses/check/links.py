"""Checks of links and rides: impossible speeds, repeated links and one-way ones."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from transitnet.analyses.check.finding import Finding, Severity, found
from transitnet.analyses.check.subject import Subject
from transitnet.errors import counted
from transitnet.model.arrays import group_of
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service

_FASTEST_KMH = {
    "bus": 150,
    "trolleybus": 150,
    "tram": 120,
    "subway": 150,
    "ferry": 100,
    "air": 1100,
}
_FASTEST_OTHER_KMH = 400
_TIMES_THE_MEDIAN = 20
"""Where the units are unknown, a link this much faster than the median is suspect."""
_SLOWEST_KMH, _SLOW_FOR_MINUTES = 2.0, 30.0
_ROUNDING_MINUTES = 1.0
"""Timetables are rounded to the minute, so a ride may take this much longer than they say."""
_FIX = "Check their times, their units and the coordinates of their ends."


def check_speeds(subject: Subject) -> Iterator[Finding]:
    """Rides or links that are too fast or too slow to be true."""
    if subject.service is None:
        yield from _link_speeds(subject)
    else:
        yield from _ride_speeds(subject, subject.service)


def _ride_speeds(subject: Subject, service: Service) -> Iterator[Finding]:
    """Each hop, and each pattern as a whole: many short hops of no time pass one by one."""
    nodes, transit = subject.network.nodes, transit_of(subject.network)
    pattern, hops, lasts = group_of(service.starts), service.hops, service.starts[1:] - 1
    first, last = np.append(hops, service.starts[:-1]), np.append(hops + 1, lasts)
    km, least, mean = (
        np.append(each[hops], np.bincount(pattern, each, len(service)))
        for each in (service.km, service.least_ride, service.ride)
    )
    route = service.call_route[first]
    limit = np.array([_FASTEST_KMH.get(mode, _FASTEST_OTHER_KMH) for mode in transit.routes.modes])
    slack = _ROUNDING_MINUTES if len(transit.timetable.trip_ids) else 1e-9
    excess = 60 * km / (least + slack) / limit[route]
    fast = excess > 1
    wrong = fast | (mean > _SLOW_FOR_MINUTES) & (60 * km < _SLOWEST_KMH * mean)
    wrong[len(hops) :] &= np.bincount(pattern[hops], wrong[: len(hops)], len(service)) == 0
    cases = np.flatnonzero(wrong)
    cases = cases[np.argsort(-np.where(fast, excess + 1e9, mean)[cases], kind="stable")]
    rides = np.column_stack([route, service.stop[first], service.stop[last]])
    cases = cases[np.sort(np.unique(rides[cases], axis=0, return_index=True)[1])]

    def describe(case: int) -> str:
        on, here, there = rides[case]
        return (
            f"route {transit.routes.ids[on]}, {nodes.label(here)} to {nodes.label(there)}: "
            f"{km[case]:,.1f} km in {(least if fast[case] else mean)[case]:,.1f} minutes"
        )

    message = f"{counted(len(cases), 'ride', 'is', 'are')} impossibly fast or slow."
    yield from found("impossible_speeds", "warning", cases, describe, message, _FIX)


def _link_speeds(subject: Subject) -> Iterator[Finding]:
    """A zone's connectors are left out: their times are a modeller's choice."""
    nodes, links, places = subject.network.nodes, subject.network.links, subject.walkways.nodes
    time, real = links.costs["time"], nodes.through
    if subject.setup.zones:
        tied = subject.centroid_nodes[subject.centroid_nodes >= 0]
        connector = np.isin(links.tail, tied) | np.isin(links.head, tied)
    else:
        connector = np.zeros(len(links), dtype=bool)
    judged = real[links.tail] & real[links.head] & links.open & ~(connector & (time == 0))
    if subject.network.geographic:
        length, unit = places[links.tail].km_to(places[links.head]), " km"
        # Short links are let off: their coordinates and times are rounded.
        excess = 60 * length / (time + 0.05) / _FASTEST_OTHER_KMH
        slow = (time > _SLOW_FOR_MINUTES) & (
            60 * np.fmax(length, links.costs.get("distance", 0)) < _SLOWEST_KMH * time
        )
        slow &= np.isfinite(length)
    else:
        length, unit = links.costs.get("distance", np.zeros(len(links))), ""
        judged &= (time > 0) & (length > 0) & np.isfinite(length)
        if not judged.any():
            return
        speed = np.divide(length, time, out=np.ones(len(links)), where=judged)
        excess = speed / np.median(speed[judged]) / _TIMES_THE_MEDIAN
        slow = np.zeros(len(links), dtype=bool)
    cases = np.flatnonzero(judged & ((excess > 1) | slow))

    def describe(link: int) -> str:
        return f"{_ends(subject, link)}: {length[link]:,.4g}{unit} in a time of {time[link]:,.4g}"

    how = "impossibly fast or slow" if unit else f"over {_TIMES_THE_MEDIAN} times the usual speed"
    message = f"{counted(len(cases), 'link', 'is', 'are')} {how}."
    cases = cases[np.argsort(-excess[cases], kind="stable")]
    yield from found("impossible_speeds", "warning", cases, describe, message, _FIX)


def check_reverses(subject: Subject) -> Iterator[Finding]:
    """One-way links. A network that has nothing else has probably lost its ``two_way``."""
    links, count = subject.network.links, len(subject.network.nodes)
    usable = links.open & (links.tail != links.head)
    tail, head = links.tail.astype(np.int64), links.head.astype(np.int64)
    lone = np.flatnonzero(usable & ~np.isin(head * count + tail, (tail * count + head)[usable]))
    message = f"{counted(len(lone), 'link')} of {usable.sum():,} can be used in one direction only."
    fix = "Where that is not meant, set two_way or add the link back."
    severity: Severity = "warning" if len(lone) == usable.sum() else "note"
    yield from found("links_without_reverse", severity, lone, partial(_ends, subject), message, fix)


def check_repeats(subject: Subject) -> Iterator[Finding]:
    """Links that are listed twice. Two roads between the same nodes differ in a cost or a line."""
    links, count = subject.network.links, np.int64(len(subject.network.nodes))
    _, pair, listed = np.unique(links.tail * count + links.head, False, True, True)
    costs = [links.costs[name] for name in ("time", "distance") if name in links.costs]
    first: dict[tuple[object, ...], int] = {}
    again = [
        link
        for link in np.flatnonzero((listed[pair] > 1) & links.open).tolist()
        for line in [None if links.shapes is None else links.shapes[link]]
        if first.setdefault((pair[link], line, *(it[link] for it in costs)), link) != link
    ]
    doubles = bool(links.costs.get("capacity", np.zeros(len(links)))[again].any())
    message = f"{counted(len(again), 'link', 'is', 'are')} listed more than once"
    message += ", which adds up the capacities." if doubles else "."
    fix = "Delete the repeats, unless they are separate roads. A two-way row makes both directions."
    severity: Severity = "warning" if doubles else "note"
    yield from found("duplicate_links", severity, again, partial(_ends, subject), message, fix)


def _ends(subject: Subject, link: int) -> str:
    nodes, links = subject.network.nodes, subject.network.links
    return f"{nodes.label(links.tail[link])} to {nodes.label(links.head[link])}"
