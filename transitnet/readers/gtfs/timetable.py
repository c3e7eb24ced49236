"""trips.txt and frequencies.txt, and the patterns and timings that trips share."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError, LimitError
from transitnet.model.arrays import Ints, Texts, expand_ranges, group_starts, index_of, texts
from transitnet.model.period import DAY_SECONDS
from transitnet.model.transit import Calendar, Patterns, Timetable
from transitnet.readers import limits
from transitnet.readers.gtfs.faults import FeedReport, Ids, distinct, known
from transitnet.readers.gtfs.stop_times import (
    BLANK,
    FLEX_NOTE,
    NO_DROP_OFF,
    NO_PICKUP,
    STOP_SHIFT,
    Calls,
    read_calls,
)
from transitnet.readers.gtfs.stops import Stops
from transitnet.readers.gtfs.times import keep_usable
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table

TRIPS = Columns(
    ["route_id", "service_id", "trip_id"],
    ["direction_id", "block_id", "shape_id", "trip_headsign", "trip_short_name"],
)
FREQUENCIES = Columns(["trip_id", "start_time", "end_time", "headway_secs"], ["exact_times"])


def read_trips(
    trips: Table,
    stop_times: File,
    stops: Stops,
    routes: Ids,
    calendar: Calendar,
    report: FeedReport,
) -> tuple[Patterns, Timetable]:
    """The trips that can be ridden, in the order of trips.txt."""
    listed = len(trips)
    trips, _ = distinct(trips, "trip_id", report, "trips")
    route = known(trips, "route_id", routes, "routes.txt", "trips")
    trips.where(route >= 0).require("service_id")
    keep = report.sound(trips, "trips") & (route >= 0)
    service = trips.lookup("service_id", index_of(calendar.ids))
    trips.note(keep & (service < 0), "dropped", "trips whose service_id is in no calendar")
    keep &= service >= 0
    dropped = frozenset(trips.texts("trip_id")[~keep].tolist())
    trips, route, service = trips.where(keep), route[keep], service[keep]
    ids = trips.texts("trip_id")
    direction = trips.parsed("direction_id", cells.flag, "0 or 1", -1).astype(np.int32)
    report.settle(trips, "assumed", "trips to have no direction", grave=False)
    report.close(trips.file, listed)
    calls = read_calls(stop_times, Ids(index_of(ids), dropped), stops.ids, report)
    called = np.isin(np.arange(len(trips)), calls.trip[calls.starts()[:-1]])
    trips.note(~called, "dropped", "trips with no usable calls")
    keep_usable(calls, stops.nodes)
    starts = calls.starts()
    if not len(starts):
        report.stop_if_problems(however_few=True)
        raise _no_trips(trips)
    order = np.argsort(calls.trip[starts[:-1]])
    first, count = starts[:-1][order], np.diff(starts)[order]
    kept = calls.trip[first]
    pattern, examples = _alike(route[kept], first, count, calls.call)
    _, members = expand_ranges(first[examples], count[examples])
    call = calls.call[members]
    patterns = Patterns(
        route=route[kept[examples]],
        direction=direction[kept[examples]],
        headway=np.full(len(examples), np.nan),
        starts=np.append(0, np.cumsum(count[examples])),
        stop=call >> STOP_SHIFT,
        pickup=call & NO_PICKUP == 0,
        drop_off=call & NO_DROP_OFF == 0,
        ride=np.full(len(call), np.nan),
    )
    stop_headsigns = _stop_headsigns(calls, first, count)
    timetable = replace(
        _timings(calls, starts, first, count, pattern),
        calendar=calendar,
        trip_ids=ids[kept],
        trip_service=service[kept],
        trip_blocks=trips.texts("block_id")[kept],
        trip_names=trips.texts("trip_short_name")[kept],
        trip_headsigns=trips.texts("trip_headsign")[kept],
        trip_stop_headsigns=stop_headsigns,
        trip_shapes=trips.texts("shape_id")[kept],
    )
    return patterns, timetable


def with_frequencies(
    table: Table, patterns: Patterns, timetable: Timetable, report: FeedReport
) -> Timetable:
    """The timetable with the rows of frequencies.txt, which stay unexpanded."""
    table.require("trip_id")
    trip = table.lookup("trip_id", index_of(timetable.trip_ids))
    start, end = table.clocks("start_time"), table.clocks("end_time")
    headway = table.parsed("headway_secs", cells.whole_number, "whole seconds", 0)
    keep = report.sound(table, "rows")
    fix = "Give the seconds between trips."
    table.refuse(keep & (headway == 0), "headway_secs", "cannot be {}", fix)
    keep &= report.sound(table, "rows")
    # 22:00 to 01:00 passes midnight, and so does 06:00 to 00:00.
    wraps = keep & (end < start) & (start < DAY_SECONDS)
    wraps &= (start - end > DAY_SECONDS // 2) | (end == 0)
    table.note(wraps, "repaired", "end times after midnight, which were carried on past 24:00")
    end = end + wraps * DAY_SECONDS
    table.refuse(keep & (end < start), "end_time", "{} is before start_time", "Correct one.")
    keep &= report.sound(table, "rows")
    exact = table.parsed("exact_times", cells.flag, "0 or 1", 0)
    report.settle(table, "assumed", "rows to give headways, not exact times", grave=False)
    table.note(keep & (trip < 0), "dropped", "rows of trips that are unknown or were dropped")
    keep &= trip >= 0
    table.note(keep & (end == start), "not applied", "rows that end as they start")
    rows = np.column_stack([trip, start, end, np.minimum(headway, 2**31 - 1), exact])
    first = np.zeros(len(table), bool)
    first[np.flatnonzero(keep)[np.unique(rows[keep, :4], axis=0, return_index=True)[1]]] = True
    table.note(keep & ~first, "dropped", "rows that repeat an earlier one")
    # A trip's own times are only a template, so one that has lost all its rows must never run.
    never = [[each, 0, 0, 1, 0] for each in np.setdiff1d(trip[trip >= 0], trip[first])]
    rows = np.concatenate([rows[first], np.reshape(never, (-1, 5))]).astype(np.int32)
    trip, start, end, headway, exact = np.ascontiguousarray(rows.T)
    departures = (end - start - 1).astype(np.int64) // headway + 1
    length = np.diff(patterns.starts)[timetable.timing_pattern[timetable.trip_timing[trip]]]
    for total, limit, what in (
        (departures.sum(), limits.MAX_FREQUENCY_DEPARTURES, "departures"),
        (departures @ length, limits.MAX_FREQUENCY_CALLS, "calls"),
    ):
        if total > limit:
            raise LimitError(
                f"the rows expand to {total:,} {what}, past the limit of {limit:,}",
                file=table.file,
                fix="Check that headway_secs is in seconds, and check the end times.",
            )
    return replace(
        timetable,
        repeat_trip=trip,
        repeat_start=start,
        repeat_end=end,
        repeat_headway=headway,
        repeat_exact=exact > 0,
    )


def _no_trips(trips: Table) -> InputError:
    dropped = [note for note in trips.report.notes if note.action == "dropped"]
    flex = any(note.what == FLEX_NOTE for note in dropped)
    return InputError(
        "the feed has no trip with fixed stops and times" + "".join(f"; {n}" for n in dropped),
        file=trips.file,
        fix="On-demand service cannot be skimmed: import a feed with a timetable."
        if flex
        else "Check that trips.txt, stop_times.txt and the calendars belong together.",
    )


def _alike(label: Ints, first: Ints, count: Ints, *columns: Ints) -> tuple[Ints, Ints]:
    """Group ranges that have the same label and values: each one's group, and each group's first.

    The keys are the bytes themselves, so no two unlike trips can ever be merged.
    """
    groups: dict[tuple[object, ...], int] = {}
    bounds = list(map(slice, first.tolist(), (first + count).tolist()))
    contents = [map(memoryview.tobytes, map(column.data.__getitem__, bounds)) for column in columns]
    keys = zip(label.tolist(), *contents, strict=True)
    group = np.fromiter((groups.setdefault(key, len(groups)) for key in keys), np.int32)
    return group, np.unique(group, return_index=True)[1]


def _stop_headsigns(calls: Calls, first: Ints, count: Ints) -> Texts:
    """By trip: a line for each call, or a blank if none has a headsign of its own."""
    if len(calls.signs) == 1:
        return np.full(len(first), "", object)
    group, examples = _alike(count, first, count, calls.sign)
    listed = (calls.sign[first[at] : first[at] + count[at]].tolist() for at in examples)
    return texts("\n".join(calls.signs[it] for it in own) if any(own) else "" for own in listed)[
        group
    ]


def _timings(calls: Calls, starts: Ints, first: Ints, count: Ints, pattern: Ints) -> Timetable:
    """Each trip as a start and a timing. Uses up ``calls``."""
    trip_start = calls.departure[first]
    blank = calls.arrival == BLANK
    calls.arrival[first] = trip_start  # nobody rides to the first call
    offset = np.repeat(calls.departure[starts[:-1]], np.diff(starts))
    offset[blank] = 0
    arrival, departure = calls.arrival, calls.departure
    arrival -= offset
    departure -= offset
    del offset
    calls.take(first[:0])
    timing, examples = _alike(pattern, first, count, arrival, departure)
    owner, members = expand_ranges(first[examples], count[examples])
    if blank.any():
        timed = ~blank[members]
        owner, members = owner[timed], members[timed]
    return Timetable(
        timing_pattern=pattern[examples],
        timing_starts=group_starts(owner, len(examples)),
        timed_position=(members - first[examples][owner]).astype(np.int32),
        timed_arrival=arrival[members],
        timed_departure=departure[members],
        trip_timing=timing,
        trip_start=trip_start,
    )
