"""Which trips a feed has, on which clock; and its tables, written."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.errors import InputError, check_choice, counted
from transitnet.model.arrays import Flags, Ints
from transitnet.model.setup import Setup
from transitnet.model.transit import Timetable
from transitnet.prepare.trips.calendar import service_dates
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.runs import day_starts
from transitnet.prepare.whole_trips import whole_trips
from transitnet.writers.export.gtfs import routes, trips
from transitnet.writers.export.gtfs.fares import fares_of
from transitnet.writers.export.gtfs.source import Source
from transitnet.writers.export.gtfs.stops import stops_of, transfers_of
from transitnet.writers.export.gtfs.text import Fields, Lines, lines_of, unused, write_feed

_BEFORE_DETAILS = ("0001", "0002")
_MOST_NAMED = 12


def write_gtfs(setup: Setup, path: Path) -> tuple[list[Path], list[str], list[str]]:
    """All the dates of the study's service. Returns the files, the notes and the warnings."""
    source = _source(setup)
    table = source.transit.timetable
    zone, later = _clock(source, setup)
    agencies = routes.agencies_of(source, zone)
    stops = stops_of(source, table.timezone if table.timezone != zone else "")
    shape_ids, shapes = trips.shapes_of(source)
    weeks, dates = trips.calendars_of(table.calendar)
    tickets, rules = fares_of(source, agencies, set(stops.fields["zone_id"]))
    small: dict[str, tuple[Fields, int]] = {
        "agency": (agencies.fields, 4),
        "stops": (stops.fields, 4),
        "routes": (routes.routes_of(source, agencies), 5),
        "trips": (trips.trips_of(source, shape_ids), 3),
        "calendar": (weeks, 10),
        "calendar_dates": (dates, 3),
        "frequencies": (trips.frequencies_of(source, later), 4),
        "transfers": (transfers_of(source, stops), 3),
        "fare_attributes": (tickets, 5),
        "fare_rules": (rules, 1),
        "feed_info": (routes.feed_info_of(source, setup.scenario), 3),
    }
    tables: dict[str, Lines] = {
        name: lines_of(fields, required)
        for name, (fields, required) in small.items()
        if any(map(len, fields.values()))
    }
    tables["stop_times"] = trips.stop_times_of(source, stops.called_as, later)
    if shapes:
        tables["shapes"] = trips.shape_lines(shapes)
    files = write_feed(path, tables)
    _say_what_is_missing(source, setup)
    return files, source.notes, source.warnings


def _source(setup: Setup) -> Source:
    planned = transit_of(setup.network)
    if not setup.network.geographic:
        raise InputError(
            "a feed needs its stops' longitudes and latitudes, and this network has none",
            fix="Give nodes.csv lon and lat, or import it again with --crs.",
        )
    network = whole_trips(setup.network)
    transit, published = transit_of(network), transit_of(setup.unedited)
    table, modes = _without_overlaps(transit.timetable), transit.routes.modes
    transit = replace(transit, timetable=table)
    for mode in setup.modes or ():
        check_choice("mode", mode, sorted(set(modes)))
    chosen = np.isin(modes, setup.modes) if setup.modes else np.ones(len(modes), bool)
    route = transit.patterns.route[table.timing_pattern[table.trip_timing]]
    written = np.flatnonzero(chosen[route] & _can_run(table))
    if not len(written):
        fix = "Give the routes a headway." if not published.has_calendar else "Check the scenario."
        raise InputError("no trip runs, so there is no feed to write", fix=fix)
    every = np.arange(len(modes))
    running = np.isin(every, route[written])
    # A route that the publisher lists with no trips stays, and one that was closed goes.
    listed_idle = (every < len(published.routes)) & ~np.isin(every, published.patterns.route)
    edited = np.zeros(len(modes), bool) if planned.plan is None else planned.plan.routes
    source = Source(
        network.nodes, transit, published, edited, written, running | chosen & listed_idle
    )
    unspaced = np.unique(planned.patterns.route[planned.patterns.headway == 0])
    if len(unspaced := unspaced[chosen[unspaced] & ~running[unspaced]]):
        source.warnings.append(
            f"{counted(len(unspaced), 'route', 'has', 'have')} no headway, and so no trips in the "
            f"feed, such as {transit.routes.ids[unspaced[0]]!r}. Give each a headway."
        )
    return source


def _without_overlaps(table: Timetable) -> Timetable:
    """A trip's rows of frequencies may not overlap, so each that does gets a copy of the trip."""
    until, moved = dict[int, int](), []
    for row in np.argsort(table.repeat_start, kind="stable").tolist():
        trip, start, end = (
            int(it[row]) for it in (table.repeat_trip, table.repeat_start, table.repeat_end)
        )
        if start < min(end, until.get(trip, 0)):
            moved.append(row)
        else:
            until[trip] = max(end, until.get(trip, 0))
    if not moved:
        return table
    count, taken, trip_of = len(table.trip_ids), set(table.trip_ids), table.repeat_trip.copy()
    copied = np.append(np.arange(count), trip_of[moved])
    trip_of[moved] = np.arange(count, len(copied))
    columns: dict[str, Any] = {
        name: values[copied]
        for name, values in vars(table).items()
        if name.startswith("trip_") and isinstance(values, np.ndarray)
    }
    columns["trip_ids"][count:] = [unused(each, taken) for each in columns["trip_ids"][count:]]
    columns["trip_blocks"][count:] = ""
    return replace(table, repeat_trip=trip_of, **columns)


def _can_run(table: Timetable) -> Flags:
    """By trip: its service has a row in a calendar, and its frequencies are not all empty."""
    calendar, trip = table.calendar, np.arange(len(table.trip_ids))
    dated = (calendar.first_day > 0) | np.isin(
        np.arange(len(calendar.ids)), calendar.exception_service
    )
    repeated = np.isin(trip, table.repeat_trip[table.repeat_start < table.repeat_end])
    return dated[table.trip_service] & (repeated | ~np.isin(trip, table.repeat_trip))


def _clock(source: Source, setup: Setup) -> tuple[str, Ints]:
    """The agencies' one time zone, and by trip the seconds to add to be in it.

    Of several it is the one that is furthest ahead, so that no trip moves to the day before.
    """
    table = source.transit.timetable
    date = setup.date or service_dates(table).busiest
    behind = day_starts(table, date, 0)
    first = int(behind.argmin())
    zone = table.calendar.timezones[first] or table.timezone
    if not zone:
        hours = round(float(np.nanmedian(source.nodes.x)) / 15)
        zone = f"Etc/GMT{-hours:+d}" if hours else "Etc/UTC"
        source.warnings.append(
            f"The time zone is not known, so agency.txt has {zone}, by the longitude. "
            "Correct it before you publish the feed."
        )
    if others := sorted(set(table.calendar.timezones) - {"", zone}):
        source.warnings.append(
            f"A feed has one time zone, so times in {', '.join(others)} are now in {zone}. "
            f"They are right while those clocks differ as they do on {date}."
        )
    return zone, (behind - behind[first])[table.trip_service]


def _say_what_is_missing(source: Source, setup: Setup) -> None:
    transit, notes = source.published, source.notes
    fields = defaultdict[str, list[str]](list)
    unread = transit.details[transit.details.values == ""]
    for file, field in dict.fromkeys(zip(unread.files, unread.fields, strict=True)):
        fields[f"{file}.txt"] += [field] * bool(field)
    left_out = [
        f"{', '.join(own[:_MOST_NAMED])} of {file}" if own else file for file, own in fields.items()
    ]
    left_out += source.left_out + ["the zones"] * (setup.zones is not None)
    left_out += ["the links, with their distances"] * bool(len(setup.network.links))
    left_out += ["the streets"] * bool(setup.network.streets or setup.network.others)
    if left_out:
        notes.append(f"The feed leaves out: {'; '.join(left_out)}.")
    if setup.imported_under in _BEFORE_DETAILS and transit.has_calendar:
        notes.append(
            "This project was imported by an older release, which kept no headsigns, long names "
            "or agencies' details. Import it again with --replace to export those."
        )
    if not transit.has_calendar:
        notes.append(
            "The source has no calendar, so a route with a headway runs all day, every day."
        )
    if len(set(transit.routes.feeds) - {""}) > 1:
        notes.append(
            "The feeds are now one. A stop that was in two of them is two stops, with a wait each."
        )
    if setup.date or setup.period:
        notes.append("A feed has all dates and times, whatever --date and --period say.")
