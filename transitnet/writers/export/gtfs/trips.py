"""The calendars, trips.txt, frequencies.txt, stop_times.txt and shapes.txt."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from transitnet.model.arrays import Ints, Texts, expand_ranges, group_of, texts
from transitnet.model.transit import Calendar, Transit
from transitnet.readers.gtfs.calendar import WEEKDAYS
from transitnet.readers.tabular.arrow import matching, of_numbers, of_texts
from transitnet.writers.export.gtfs import text
from transitnet.writers.export.gtfs.source import Source
from transitnet.writers.export.gtfs.text import Fields, clocks, dates, numbers

_ROWS_AT_ONCE = 500_000


def calendars_of(calendar: Calendar) -> tuple[Fields, Fields]:
    """calendar.txt and calendar_dates.txt."""
    weekly = calendar.first_day > 0
    days = {day: numbers(calendar.weekdays[weekly] >> bit & 1) for bit, day in enumerate(WEEKDAYS)}
    span = {
        "start_date": dates(calendar.first_day[weekly]),
        "end_date": dates(calendar.last_day[weekly]),
    }
    return {"service_id": calendar.ids[weekly], **days, **span}, {
        "service_id": calendar.ids[calendar.exception_service],
        "date": dates(calendar.exception_day),
        "exception_type": numbers(2 - calendar.exception_runs),
    }


def trips_of(source: Source, shape_ids: Texts) -> Fields:
    """An edit's trip has no name of its own, and is signed for its last stop if that has moved."""
    transit, trips, pattern = source.transit, source.trips, source.pattern[source.trips]
    table, route = transit.timetable, transit.patterns.route[pattern]
    headsigns, names = table.trip_headsigns[trips], table.trip_names[trips]
    if len(edited := np.flatnonzero(source.edited[route])):
        before = source.published.timetable
        signed, listed = (
            set(_signs(source.published, np.arange(len(before.trip_ids)))),
            set(before.trip_ids),
        )
        for at, sign in zip(edited, _signs(transit, trips[edited]), strict=True):
            if sign not in signed:
                headsigns[at] = source.nodes.names[sign[1]] or source.nodes.ids[sign[1]]
            if table.trip_ids[trips[at]] not in listed:
                names[at] = ""
    return {
        "route_id": transit.routes.ids[route],
        "service_id": table.calendar.ids[table.trip_service[trips]],
        "trip_id": table.trip_ids[trips],
        "trip_headsign": headsigns,
        "trip_short_name": names,
        "direction_id": texts(["0", "1", ""])[transit.patterns.direction[pattern].clip(-1, 1)],
        "block_id": table.trip_blocks[trips],
        "shape_id": shape_ids,
    }


def _signs(transit: Transit, trips: Ints) -> Iterator[tuple[str, int]]:
    """Each trip's headsign, and its last stop."""
    table, patterns = transit.timetable, transit.patterns
    last = patterns.stop[patterns.starts[table.timing_pattern[table.trip_timing[trips]] + 1] - 1]
    return zip(table.trip_headsigns[trips].tolist(), last.tolist(), strict=True)


def frequencies_of(source: Source, later: Ints) -> Fields:
    """``later`` is by trip: the seconds to add to its times."""
    table = source.transit.timetable
    rows = np.isin(table.repeat_trip, source.trips) & (table.repeat_start < table.repeat_end)
    trip = table.repeat_trip[rows]
    return {
        "trip_id": table.trip_ids[trip],
        "start_time": clocks((table.repeat_start[rows] + later[trip]).tolist()),
        "end_time": clocks((table.repeat_end[rows] + later[trip]).tolist()),
        "headway_secs": numbers(table.repeat_headway[rows]),
        "exact_times": numbers(table.repeat_exact[rows]),
    }


def stop_times_of(source: Source, stop_ids: Texts, later: Ints) -> Iterator[bytes | memoryview]:
    """Some trips at a time. A call that the publisher left untimed stays so."""
    table, patterns, trips = source.transit.timetable, source.transit.patterns, source.trips
    size = np.diff(patterns.starts)
    # A place for every call of every timing, with -1 where it has no time.
    first = np.cumsum([0, *size[table.timing_pattern]])
    times = np.full((2, first[-1]), -1, np.int32)
    timed = first[group_of(table.timing_starts)] + table.timed_position
    times[:, timed] = np.maximum([table.timed_arrival, table.timed_departure], 0)
    start = table.trip_start + later
    last = start[trips] + times[1, first[table.trip_timing[trips] + 1] - 1]
    earliest = int(start[trips].min())
    clock = of_texts(["", *clocks(range(earliest, int(last.max()) + 1))])

    place = np.arange(len(patterns.stop)) - patterns.starts[group_of(patterns.starts)] + 1
    columns = {"stop_id": stop_ids[patterns.stop], "stop_sequence": numbers(place)}
    for name, allowed in (("pickup_type", patterns.pickup), ("drop_off_type", patterns.drop_off)):
        columns |= {} if allowed.all() else {name: numbers(~allowed)}
    of_call = pc.binary_join_element_wise(*map(text.quoted, columns.values()), of_texts([","])[0])
    signs, first_sign = _stop_headsigns(source)
    names = ["trip_id", "arrival_time", "departure_time", *columns]
    yield ",".join(names + ["stop_headsign"] * (len(signs) > 1)).encode() + b"\n"

    ids, calls = text.quoted(table.trip_ids), size[source.pattern]
    for some in np.array_split(
        trips, min(int(calls[trips].sum()) // _ROWS_AT_ONCE + 1, len(trips))
    ):
        owner, position = expand_ranges(np.zeros_like(some), calls[some])
        trip = some[owner]
        offsets = times[:, first[table.trip_timing[trip]] + position]
        ticks = np.where(offsets < 0, 0, offsets + (start[trip] - earliest + 1))
        cells = [text.at(ids, trip), *(text.at(clock, each) for each in ticks)]
        cells.append(text.at(of_call, patterns.starts[source.pattern[trip]] + position))
        if len(signs) > 1:
            cells.append(text.at(signs, (first_sign[trip] + position) * (first_sign[trip] > 0)))
        yield text.joined(*cells)


def _stop_headsigns(source: Source) -> tuple[pa.Array, Ints]:
    """A blank and then the signs, and by trip where its own start. They need its old stops."""
    listed, size = (
        source.transit.timetable.trip_stop_headsigns,
        np.diff(source.transit.patterns.starts),
    )
    signs, starts, first = [""], dict[str, int](), np.zeros(len(listed), np.int64)
    for trip in np.flatnonzero((listed != "") & (source.pattern < len(source.published.patterns))):
        if listed[trip].count("\n") + 1 == size[source.pattern[trip]]:
            if starts.setdefault(listed[trip], len(signs)) == len(signs):
                signs += listed[trip].split("\n")
            first[trip] = starts[listed[trip]]
    return text.quoted(signs), first


def shapes_of(source: Source) -> tuple[Texts, dict[str, bytes]]:
    """Each written trip's ``shape_id``, and the lines. An edited route has its patterns'."""
    transit, trips, pattern = source.transit, source.trips, source.pattern[source.trips]
    drawn, own = transit.patterns.shapes, transit.trip_shapes
    others = dict(zip(own.ids.tolist(), own.lines.tolist(), strict=True))
    edited = source.edited[transit.patterns.route]
    kinds = list(zip(pattern.tolist(), transit.timetable.trip_shapes[trips].tolist(), strict=True))
    lines: dict[str, bytes] = {}
    ids: dict[tuple[int, str], str] = {}
    by_line: dict[bytes, str] = {}
    taken = {name for _, name in kinds}
    published = len(source.published.patterns)
    # The publisher's own trips have the first claim on their ids.
    for at, name in sorted(set(kinds), key=lambda it: (not it[1], edited[it[0]], it)):
        line = others.get(name) if not edited[at] else None
        if (line := line or (None if drawn is None else drawn[at])) is None:
            ids[at, name] = ""
            continue
        same = others.get(name, line) == line and (at < published or lines.get(name) == line)
        if name and same and lines.setdefault(name, line) == line:
            ids[at, name] = name
        else:
            stem = f"{transit.routes.ids[transit.patterns.route[at]]}-shape-{len(lines) + 1}"
            ids[at, name] = by_line.get(line) or text.unused(stem, taken)
            lines[ids[at, name]] = line
        by_line.setdefault(line, ids[at, name])
    return texts(map(ids.__getitem__, kinds)), lines


def shape_lines(lines: dict[str, bytes]) -> Iterator[bytes | memoryview]:
    """shapes.txt."""
    yield b"shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    ids, shapes = text.quoted(lines), shapely.from_wkb(list(lines.values()))
    parts = int(shapely.get_num_coordinates(shapes).sum()) // _ROWS_AT_ONCE + 1
    for some in np.array_split(np.arange(len(shapes)), min(parts, len(shapes))):
        points, owner = shapely.get_coordinates(shapes[some], return_index=True)
        place = np.arange(len(owner)) - np.searchsorted(owner, owner) + 1
        cells = [_plain(values) for values in (points[:, 1], points[:, 0], place)]
        yield text.joined(text.at(ids, some[owner]), *cells)


def _plain(values: np.ndarray) -> pa.Array:
    quick = of_numbers(values).cast(pa.string())
    return of_texts(numbers(values)) if matching(quick, "e").any() else quick
