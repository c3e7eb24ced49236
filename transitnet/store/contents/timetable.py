"""Calendars, timings and trips, to and from their tables."""

from __future__ import annotations

import zoneinfo

import numpy as np

from transitnet.model.arrays import Ints, Texts, group_of, group_starts
from transitnet.model.transit import NOT_SEATED, SEATED, Calendar, Patterns, Timetable, TripRules
from transitnet.readers import limits
from transitnet.store import schema
from transitnet.store.tables.project_tables import Tables
from transitnet.store.tables.rows import Rows

TIMETABLE_TABLES = (
    schema.services,
    schema.service_dates,
    schema.timings,
    schema.timed_calls,
    schema.trips,
    schema.frequencies,
    schema.trip_transfers,
)


def write_timetable(tables: Tables, timetable: Timetable, patterns: Patterns) -> None:
    """Fill the timetable's empty tables."""
    calendar, timing = timetable.calendar, group_of(timetable.timing_starts)
    days = {day: calendar.weekdays >> bit & 1 for bit, day in enumerate(schema.WEEKDAYS)}
    tables.write_fields(schema.services, calendar, **days)
    tables.write_fields(schema.service_dates, calendar)
    tables.write_fields(schema.timings, timetable)
    call = patterns.starts[timetable.timing_pattern[timing]] + timetable.timed_position
    tables.write_fields(schema.timed_calls, timetable, timing=timing, call=call)
    tables.write_fields(schema.trips, timetable)
    tables.write_fields(schema.frequencies, timetable)
    tables.write_fields(schema.trip_transfers, timetable.trip_rules)


def read_timetable(tables: Tables, patterns: Patterns, project: Rows) -> Timetable:
    """The timetable. The patterns must have been read."""
    calendar = _read_calendar(tables)
    timings = tables.read(schema.timings)
    timed = tables.read(schema.timed_calls)
    timed = timed.taken(np.lexsort((timed["call"], timed["timing"])))
    starts = group_starts(timed["timing"], len(timings))
    position = _checked_positions(timings, timed, starts, patterns)
    trips = tables.read(schema.trips)
    repeats = tables.read(schema.frequencies)
    repeats.refuse(repeats["end_seconds"] < repeats["start_seconds"], "it ends before it starts")
    pattern = timings["pattern"][trips["timing"][repeats["trip"]]]
    _check_departures(repeats, np.diff(patterns.starts)[pattern])
    return Timetable(
        calendar=calendar,
        timing_starts=starts,
        timed_position=position,
        trip_rules=_read_trip_rules(tables),
        timezone=_timezones(project)[0],
        **timings.fields() | timed.fields() | trips.fields() | repeats.fields(),
    )


def _check_departures(repeats: Rows, length: Ints) -> None:
    """Hold edits to the limits that an import keeps. ``length`` is each row's number of calls."""
    span = repeats["end_seconds"].astype(float) - repeats["start_seconds"]
    departures = np.ceil(span / repeats["headway_seconds"])
    for each, limit, what in (
        (departures, limits.MAX_FREQUENCY_DEPARTURES, "departures"),
        (departures * length, limits.MAX_FREQUENCY_CALLS, "calls"),
    ):
        if each.sum() > limit:
            repeats.refuse(
                each == each.max(),
                f"the table makes {each.sum():,.0f} {what}, past the limit of {limit:,}",
                "This row makes the most. Check that its times and headway are in seconds.",
            )


def _read_trip_rules(tables: Tables) -> TripRules:
    rows = tables.read(schema.trip_transfers)
    rows.refuse(rows["kind"] > NOT_SEATED, "kind is not a transfer type, from 0 to 5")
    trips = (rows["from_trip"] >= 0).astype(int) + (rows["to_trip"] >= 0)
    aboard = rows["kind"] >= SEATED
    rows.refuse(trips == 0, "it names no trip", "Move the rule to the table transfers.")
    rows.refuse(aboard & (trips < 2), "kinds 4 and 5 need both trips")
    nowhere = (rows["from_node"] < 0) | (rows["to_node"] < 0)
    rows.refuse(~aboard & nowhere, "kinds 0 to 3 need both nodes")
    return TripRules(**rows.fields())


def _timezones(rows: Rows) -> Texts:
    names = rows["timezone"]
    for name in set(names.tolist()) - {""}:
        try:
            zoneinfo.ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            fix = "Give a name like Europe/Lisbon, or leave it blank."
            rows.refuse(names == name, f"timezone is {name!r:.60}, which is not known", fix)
    return names


def _checked_positions(timings: Rows, timed: Rows, starts: Ints, patterns: Patterns) -> Ints:
    """Each timed call's place in its pattern, if the timings are as the model promises."""
    pattern = timings["pattern"][timed["timing"]]
    position = (timed["call"] - patterns.starts[pattern]).astype(np.int32)
    length = np.diff(patterns.starts)
    timed.refuse(
        (position < 0) | (position >= length[pattern]), "its call is not of its timing's pattern"
    )
    untimed = "the first and last call of its pattern each need a row in the table timed_calls"
    timings.refuse(np.diff(starts) < 2, untimed)
    first, last = starts[:-1], starts[1:] - 1
    timings.refuse(
        (position[first] != 0) | (position[last] != length[timings["pattern"]] - 1), untimed
    )
    arrival, departure = timed["arrival_seconds"], timed["departure_seconds"]
    timed.refuse(departure < arrival, "it departs before it arrives")
    timed.refuse(
        (position == 0) & (departure != 0),
        "a first call must depart at 0",
        "Times count from that departure. To move a trip, change start_seconds in the table trips.",
    )
    timed.refuse(
        (position > 0) & (arrival < np.roll(departure, 1)),
        "it arrives before the call before it departs",
    )
    return position


def _read_calendar(tables: Tables) -> Calendar:
    services = tables.read(schema.services)
    weekdays = np.zeros(len(services), dtype=np.int32)
    for bit, day in enumerate(schema.WEEKDAYS):
        weekdays[services[day]] |= 1 << bit
    first, last = services["start_date"], services["end_date"]
    services.refuse(
        (weekdays > 0) & ((first == 0) | (last == 0)), "it has weekdays but lacks a date"
    )
    dates = tables.read(schema.service_dates)
    _timezones(services)
    return Calendar(weekdays=weekdays, **services.fields(), **dates.fields())
