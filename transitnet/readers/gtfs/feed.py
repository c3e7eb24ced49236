"""One feed's files, to one transit network."""

from __future__ import annotations

import zoneinfo
from collections import Counter
from dataclasses import dataclass, replace
from typing import cast

from transitnet.errors import InputError
from transitnet.model.arrays import index_of
from transitnet.model.network import Links, Network
from transitnet.model.published import Shapes
from transitnet.model.transit import Transit
from transitnet.readers.gtfs.calendar import CALENDAR, CALENDAR_DATES, read_calendar
from transitnet.readers.gtfs.details import KEPT, read_details, unread
from transitnet.readers.gtfs.fares import FARE_ATTRIBUTES, FARE_RULES, read_fares, sound_tickets
from transitnet.readers.gtfs.faults import FeedReport
from transitnet.readers.gtfs.routes import ROUTES, read_routes
from transitnet.readers.gtfs.shapes import read_shapes
from transitnet.readers.gtfs.stops import STOPS, read_stops
from transitnet.readers.gtfs.timetable import FREQUENCIES, TRIPS, read_trips, with_frequencies
from transitnet.readers.gtfs.transfers import TRANSFERS, read_transfers
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File, Folder
from transitnet.readers.tabular.table import Table, read_table

_REQUIRED = {"stops": STOPS, "routes": ROUTES, "trips": TRIPS}
_OPTIONAL = {
    "agency": Columns([], ["agency_id", "agency_timezone", *KEPT["agency"]]),
    "feed_info": Columns([], list(KEPT["feed_info"])),
    "calendar": CALENDAR,
    "calendar_dates": CALENDAR_DATES,
    "frequencies": FREQUENCIES,
    "transfers": TRANSFERS,
    "fare_attributes": FARE_ATTRIBUTES,
    "fare_rules": FARE_RULES,
    "pathways": Columns([], ["pathway_id"]),
    "fare_leg_rules": Columns([], ["fare_product_id"]),
}
_UNUSED = {
    "pathways": "pathways; walks inside a station follow transfers.txt and distance",
    "fare_leg_rules": "rules of Fares v2; fares come from fare_attributes.txt and fare_rules.txt",
}
_HARMLESS = (*_UNUSED, "feed_info")
"""No fault in these refuses a feed."""


@dataclass(frozen=True, eq=False)
class Feed:
    """A feed as read, with its own ids."""

    network: Network
    clocks: Counter[str]
    """How many of its stops are in each time zone."""


def read_feed(folder: Folder, findings: Report, *, strict: bool = False) -> Feed:
    """Read and check every table that bears on costs. Bad rows refuse it only if ``strict``."""
    report = FeedReport(findings, strict=strict)
    tables = _read_tables(folder, report)
    absent = [f"{name}.txt" for name in (*_REQUIRED, "stop_times") if name not in folder]
    if "calendar" not in folder and "calendar_dates" not in folder:
        absent.append("calendar.txt or calendar_dates.txt")
    if absent:
        problem, fix = f"the feed has no {' and no '.join(absent)}", "Get a whole copy of it."
        report.add(InputError(problem, file=folder.name, fix=fix))
    report.stop_if_problems()

    agencies, timezone = tables["agency"].texts("agency_id"), _timezone(tables["agency"])
    stops = read_stops(tables["stops"], report)
    routes, route_ids = read_routes(
        tables["routes"], agencies[0] if len(agencies) == 1 else "", report
    )
    tickets = sound_tickets(tables["fare_attributes"], tables["fare_rules"], report)
    fares = read_fares(tickets, tables["fare_rules"], route_ids.index)
    calendar = read_calendar(tables["calendar"], tables["calendar_dates"], timezone, report)
    stop_times = cast(File, folder.get("stop_times", ".txt"))
    patterns, timetable = read_trips(
        tables["trips"], stop_times, stops, route_ids, calendar, report
    )
    stops.require_places(patterns.stop, report)
    timetable = with_frequencies(tables["frequencies"], patterns, timetable, report)
    transfers, trip_rules = read_transfers(
        tables["transfers"], stops.ids.index, route_ids.index, index_of(timetable.trip_ids), report
    )
    for table in tables.values():
        report.sound(table, "rows")
        report.close(table.file, len(table))
    report.stop_if_problems()
    for name, what in _UNUSED.items():
        report.note(tables[name].file, "not applied", len(tables[name]), what)
    other_shapes = Shapes()
    if shapes := folder.get("shapes", ".txt"):
        pattern = timetable.timing_pattern[timetable.trip_timing]
        lines, other_shapes = read_shapes(
            shapes, timetable.trip_shapes, pattern, patterns, stops.nodes, report
        )
        patterns = replace(patterns, shapes=lines)
    clocks: Counter[str] = Counter()
    for zone, count in stops.timezones(patterns.stop).items():
        clocks[zone if timezone and _is_timezone(zone) else timezone] += count
    timetable = replace(timetable, trip_rules=trip_rules, timezone=usual_clock(clocks))
    for name in folder.tables:
        if name in tables.keys() - _UNUSED.keys():
            report.leave_out(name, unread(tables[name]))
        elif name not in ("stop_times", "shapes"):
            report.leave_out(name, [""])
    details = read_details(tables, report.left_out)
    transit = Transit(routes, patterns, timetable, transfers, fares, None, details, other_shapes)
    return Feed(Network(stops.nodes, Links.none(), True, transit), clocks)


def usual_clock(clocks: Counter[str]) -> str:
    """The time zone of most stops; on a tie, the first by name."""
    return max(sorted(clocks.keys() - {""}), key=clocks.__getitem__, default="")


def _timezone(agencies: Table) -> str:
    """The zone that the feed's times are in, which all its agencies must share."""
    zones = agencies.texts("agency_timezone")
    zone = next(filter(_is_timezone, zones), "")
    clock = f"to keep the clock of {zone}" if zone else "to keep a clock that never changes"
    what = f"agencies of another or an unknown time zone {clock}"
    agencies.note((zones != "") & (zones != zone), "assumed", what)
    return zone


def _is_timezone(name: str) -> bool:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _read_tables(folder: Folder, report: Report) -> dict[str, Table]:
    """Every table but stop_times.txt. An optional one that is absent or empty has no rows."""
    tables = {}
    for name, columns in (_REQUIRED | _OPTIONAL).items():
        tables[name] = Table.empty(f"{folder.name}/{name}.txt", report)
        if (file := folder.get(name, ".txt")) is None:
            continue
        if name in _OPTIONAL and not file.start().strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff"):
            report.note(file.name, "dropped", 1, "empty file")
            continue
        try:
            tables[name] = read_table(file, columns, Report() if name in _HARMLESS else report)
        except InputError as error:
            if name in _HARMLESS:
                report.note(file.name, "not applied", 1, "file that cannot be read")
            else:
                report.add(error)
    return tables
