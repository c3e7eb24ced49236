"""Calendars, timings and trips, to and from their tables."""

from __future__ import annotations

import zoneinfo

import numpy as np

from transitnet.model.arrays import Ints, Texts, group_of, group_starts
from transitnet.model.transit import NOT_SEATED, SEATED, Calendar, Patterns, Timetable, TripRules
from transitnet.readers import limits
from transitnet.store import schema
from transitnet.store.tables.rows import Rows
from transitnet.store.tables.tables import Tables

TIMETABLE_TABLES = (
    schema.services,
    schema.service_dates,
    schema.timings,
    schema.timed_calls,
    schema.trips,
    schema.frequencies,
    schema.trip_transfers,
)
_TRIP_RULES = tuple(TripRules.__dataclass_fields__)


def write_timetable(tables: Tables, timetable: Timetable, patterns: Patterns) -> None:
    """Fill the timetable's empty tables."""
    _write_calendar(tables, timetable.calendar)
    tables.write(schema.timings, {"pattern": timetable.timing_pattern})
    timing = group_of(timetable.timing_starts)
    timed_calls = {
        "timing": timing,
        "call": patterns.starts[timetable.timing_pattern[timing]] + timetable.timed_position,
        "arrival_seconds": timetable.timed_arrival,
        "departure_seconds": timetable.timed_departure,
    }
    tables.write(schema.timed_calls, timed_calls)
    trips = {
        "id": timetable.trip_ids,
        "timing": timetable.trip_timing,
        "service": timetable.trip_service,
        "start_seconds": timetable.trip_start,
        "block": timetable.trip_blocks,
    }
    tables.write(schema.trips, trips)
    frequencies = {
        "trip": timetable.repeat_trip,
        "start_seconds": timetable.repeat_start,
        "end_seconds": timetable.repeat_end,
        "headway_seconds": timetable.repeat_headway,
        "exact": timetable.repeat_exact,
    }
    tables.write(schema.frequencies, frequencies)
    rules = {name: getattr(timetable.trip_rules, name) for name in _TRIP_RULES}
    tables.write(schema.trip_transfers, rules)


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
        timing_pattern=timings["pattern"],
        timing_starts=starts,
        timed_position=position,
        timed_arrival=timed["arrival_seconds"],
        timed_departure=timed["departure_seconds"],
        trip_ids=trips["id"],
        trip_timing=trips["timing"],
        trip_service=trips["service"],
        trip_start=trips["start_seconds"],
        repeat_trip=repeats["trip"],
        repeat_start=repeats["start_seconds"],
        repeat_end=repeats["end_seconds"],
        repeat_headway=repeats["headway_seconds"],
        repeat_exact=repeats["exact"],
        trip_blocks=trips["block"],
        trip_rules=_read_trip_rules(tables),
        timezone=_timezones(project)[0],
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
    return TripRules(**{name: rows[name] for name in _TRIP_RULES})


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


def _write_calendar(tables: Tables, calendar: Calendar) -> None:
    services = {
        "id": calendar.ids,
        **{day: calendar.weekdays >> bit & 1 for bit, day in enumerate(schema.WEEKDAYS)},
        "start_date": calendar.first_day,
        "end_date": calendar.last_day,
        "timezone": calendar.timezones,
    }
    tables.write(schema.services, services)
    dates = {
        "service": calendar.exception_service,
        "date": calendar.exception_day,
        "runs": calendar.exception_runs,
    }
    tables.write(schema.service_dates, dates)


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
    return Calendar(
        services["id"],
        weekdays,
        first,
        last,
        dates["service"],
        dates["date"],
        dates["runs"],
        _timezones(services),
    )
