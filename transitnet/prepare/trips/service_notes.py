"""What a study says of the service that it found, or did not find."""

from __future__ import annotations

import datetime

import numpy as np

from transitnet.errors import InputError, counted
from transitnet.model.arrays import Flags, expand_ranges
from transitnet.model.kept import keep
from transitnet.model.period import DAY_SECONDS, Period, clock
from transitnet.model.transit import Transit
from transitnet.prepare.trips.calendar import all_dates, service_dates
from transitnet.prepare.trips.runs import other_clocks, runs_in

_MOST_NAMED = 3
_THIN_DATE = 0.25
"""A date with less than this share of the busiest date's trips is probably a mistake."""


def seated_note(vehicles: int) -> str:
    """What a method that knows only frequencies must say of vehicles that go on."""
    return (
        f"{counted(vehicles, 'vehicle', 'goes', 'go')} on as another trip. Staying aboard "
        "counts as a transfer here, but not under --method timetable."
    )


def date_note(date: datetime.date) -> str:
    """What to say of a date that was chosen for the user."""
    return (
        f"No date was given: using {date} ({date:%A}), the date with most departures in the period."
    )


@keep()
def thin_service(transit: Transit, date: datetime.date) -> list[str]:
    """Warnings of a date with far fewer trips than the busiest, or with none in one feed."""
    timetable = transit.timetable
    route = transit.patterns.route[timetable.timing_pattern[timetable.trip_timing]]
    feeds = sorted(set(transit.routes.feeds.tolist()) - {""})
    dates = {
        feed: service_dates(timetable, (transit.routes.feeds == feed)[route]) for feed in feeds
    }
    idle = [
        f"The feed {feed} has no trips on {date}: {own}."
        for feed, own in dates.items()
        if not own.trips_on(date)
    ]
    every = all_dates(timetable)
    if not 0 < every.trips_on(date) < _THIN_DATE * every.trips.max(initial=0):
        return idle
    few = f"{date} ({date:%A}) has {counted(every.trips_on(date), 'trip')}"
    return [*idle, f"{few}, against {every.trips.max():,} on {every.busiest}."]


def moved_clocks(transit: Transit, date: datetime.date) -> list[str]:
    """A warning, if some feeds' times are not in the time zone that the results keep."""
    clock, others = transit.timetable.timezone, other_clocks(transit.timetable, date)
    warning = (
        f"The period and all times are in {clock}, the time zone of most stops. "
        f"Timetables in {' and '.join(others)} were moved to that clock."
    )
    return [warning] if others else []


def idle_edits(transit: Transit, out: Flags, chosen: Flags, when: str) -> list[str]:
    """A warning for each timetabled route that a scenario edits, but that has no trips either way.

    ``out`` and ``chosen`` are by pattern.
    """
    if transit.plan is None:
        return []
    patterns = transit.patterns
    edited = transit.plan.routes[patterns.route] & np.isnan(patterns.headway) & chosen
    idle = np.setdiff1d(patterns.route[edited], patterns.route[out | ~np.isnan(patterns.headway)])
    if len(idle) > _MOST_NAMED:
        names = ", ".join(map(repr, transit.routes.ids[idle[:_MOST_NAMED]]))
        return [
            f"{len(idle):,} routes that the scenario edits have no trips in {when}: {names}, ..."
        ]
    return [
        f"The route {route!r} has no trips in {when}, so the scenario's edit to it has no effect."
        for route in transit.routes.ids[idle]
    ]


def counted_edits(transit: Transit, patterns: Flags, period: Period) -> list[str]:
    """A note, if some patterns were given a frequency that does not hold throughout the period."""
    routes = transit.routes.ids[np.unique(transit.patterns.route[patterns])]
    names = ", ".join(map(repr, routes[:_MOST_NAMED])) + ", ..." * (len(routes) > _MOST_NAMED)
    note = (
        f"{counted(len(routes), 'route')} with a new frequency ({names}) "
        f"{'do' if len(routes) > 1 else 'does'} not run throughout {period}, so departures are "
        "counted. One that has moved across the period's start or end can outweigh the edit."
    )
    return [note] * bool(len(routes))


def no_service(
    transit: Transit, trips: Flags, date: datetime.date, period: Period, patience: int = 0
) -> InputError:
    """The error for a period in which none of the trips leaves. It says when they do.

    ``patience`` is how many seconds outside the period a traveller may still ride.
    """
    timetable = transit.timetable
    dates = service_dates(timetable, trips)
    shown = date if dates.trips_on(date) or not len(dates.days) else dates.busiest
    times = np.zeros(0, np.int64)
    for days in (1, 2):  # all its trips may leave after 24:00
        runs = runs_in(timetable, trips, shown, Period(0, days * DAY_SECONDS))
        timing = timetable.trip_timing[runs.trip]
        first, count = timetable.timing_starts[timing], np.diff(timetable.timing_starts)[timing]
        run, timed = expand_ranges(first, count - 1)
        times = np.unique((runs.start[run] + timetable.timed_departure[timed]) // 60) * 60
        if len(times := times[times >= 0]):
            break
    hours = ""
    if len(times):
        spells = np.split(
            times, np.flatnonzero(np.diff(times) > period.minutes * 60 + patience) + 1
        )
        listed = ", ".join(
            clock(each[0]) + (f"-{clock(each[-1])}" if len(each) > 1 else "") for each in spells[:6]
        )
        hours = f" On {shown} vehicles depart at {listed}{', ...' if len(spells) > 6 else ''}."
    return InputError(
        f"there is no service on {date} ({date:%A}) in the period {period}",
        fix=f"{str(dates).capitalize()}.{hours} Choose with --date and --period.",
    )
