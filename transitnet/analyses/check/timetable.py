"""Checks of the service: its dates, and the stops that it leaves out."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from transitnet.analyses.check.finding import Finding, Severity, examples, found
from transitnet.analyses.check.subject import Subject
from transitnet.errors import counted
from transitnet.prepare.trips.calendar import service_dates
from transitnet.prepare.trips.service_notes import seated_note

LONG_HEADWAY = 20.0
"""Minutes. Beyond this, people go by the timetable, and it decides which connections work."""
_MANY_STOPS = 0.25


def check_dates(subject: Subject) -> Iterator[Finding]:
    """When each feed runs, and whether the chosen date is a fair one."""
    transit, service = subject.network.transit, subject.service
    if transit is None or service is None or not len(transit.timetable.trip_ids):
        return
    for doubt in service.warnings:
        if str(service.date) in doubt:
            yield Finding("doubtful_date", "warning", 1, doubt, "Choose another with --date.")
        else:
            yield Finding("doubtful_service", "warning", 1, doubt)
    for note in service.notes[subject.setup.date is None :]:
        yield Finding("departures_listed_twice", "note", 1, note)
    if service.seated and subject.setup.method != "timetable":
        yield Finding("staying_seated", "note", service.seated, seated_note(service.seated))
    timetable = transit.timetable
    route = transit.patterns.route[timetable.timing_pattern[timetable.trip_timing]]
    feeds = sorted(set(transit.routes.feeds.tolist()) - {""})
    by_feed = tuple(
        f"{feed}: {service_dates(timetable, (transit.routes.feeds == feed)[route])}"
        for feed in feeds
    )
    dates = service_dates(timetable)
    yield Finding("service_dates", "note", len(dates.days), f"Service: {dates}.", "", by_feed)


def check_stops_served(subject: Subject) -> Iterator[Finding]:
    """Stops that nothing calls at: ever, or in the period."""
    nodes, transit, service = subject.network.nodes, subject.network.transit, subject.service
    if transit is None or service is None:
        return
    ever = np.zeros(len(nodes), dtype=bool)
    ever[transit.patterns.stop] = True
    idle = np.setdiff1d(np.flatnonzero(ever), service.stop)
    ever[nodes.station[ever]] = True
    # A station with stops is not counted as well as they are.
    never = np.setdiff1d(np.flatnonzero(~ever), nodes.parent)
    severity: Severity = "warning" if np.isin(subject.centroid_nodes, never).any() else "note"
    message = f"{counted(len(never), 'stop', 'is', 'are')} on no route."
    fix = "If they should be served, add them to a route."
    yield from found("stops_never_served", severity, never, nodes.label, message, fix)
    when = f"on {service.date} in {service.period}" if service.date else "in this run"
    message = f"{counted(len(idle), 'stop', 'is', 'are')} on a route, but not served {when}."
    yield from found("stops_not_served_in_period", "note", idle, nodes.label, message)


def check_headways(subject: Subject) -> Iterator[Finding]:
    """Whether frequencies tell too little, so that a search on the timetable would do better."""
    transit, service = subject.network.transit, subject.service
    if not transit or service is None or not service.date or subject.setup.method == "timetable":
        return
    hop = service.hops[service.pickup[service.hops]]
    stops = len(subject.network.nodes)
    ways, way = np.unique(
        service.stop[hop] * np.int64(stops) + service.stop[hop + 1], return_inverse=True
    )
    best = np.zeros(stops)
    np.maximum.at(best, ways // stops, np.bincount(way, service.frequency[hop], len(ways)))
    rare = np.flatnonzero((best > 0) & (best * LONG_HEADWAY < 1 - 1e-9))
    fix = "--method timetable uses the real departures, and tells how the times vary."
    if len(rare) and len(rare) >= _MANY_STOPS * np.count_nonzero(best):
        yield Finding(
            "long_headways",
            "note",
            len(rare),
            f"At {len(rare):,} of the {counted(int(np.count_nonzero(best)), 'stop')} with "
            f"departures, vehicles going one way are more than {LONG_HEADWAY:g} minutes apart. "
            "A mean wait cannot tell a good connection from a missed one.",
            fix,
            examples(subject.network.nodes.label, rare),
        )
    if rules := int(transit.transfers.timed.sum()) + len(transit.timetable.trip_rules):
        message = f"{counted(rules, 'transfer rule', 'is', 'are')} timed or on single trips"
        yield Finding(
            "timed_transfers", "note", rules, f"{message}, which this method cannot use.", fix
        )
