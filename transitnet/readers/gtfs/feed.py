"""One feed's files, to one transit network."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from transitnet.errors import InputError
from transitnet.model.arrays import index_of
from transitnet.model.network import Links, Network
from transitnet.model.transit import Transit
from transitnet.readers.gtfs.calendar import CALENDAR, CALENDAR_DATES, read_calendar
from transitnet.readers.gtfs.fares import FARE_ATTRIBUTES, FARE_RULES, read_fares
from transitnet.readers.gtfs.routes import ROUTES, read_routes
from transitnet.readers.gtfs.stops import STOPS, read_stops
from transitnet.readers.gtfs.timetable import FREQUENCIES, TRIPS, read_trips, with_frequencies
from transitnet.readers.gtfs.transfers import TRANSFERS, read_transfers
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File, Folder
from transitnet.readers.tabular.table import Table, read_table

_REQUIRED = {"stops": STOPS, "routes": ROUTES, "trips": TRIPS}
_OPTIONAL = {
    "agency": Columns([], ["agency_id", "agency_name", "agency_timezone"]),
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


@dataclass(frozen=True, eq=False)
class Feed:
    """A feed as read, with its own ids."""

    network: Network
    timezone: str


def read_feed(folder: Folder, report: Report) -> Feed:
    """Read and check every table that bears on costs."""
    tables = _read_tables(folder, report)
    absent = [f"{name}.txt" for name in (*_REQUIRED, "stop_times") if name not in folder]
    if "calendar" not in folder and "calendar_dates" not in folder:
        absent.append("calendar.txt or calendar_dates.txt")
    if absent:
        problem = f"the feed has no {' and no '.join(absent)}"
        report.problem(folder.name, None, problem, "Get a whole copy from its publisher.")
    report.stop_if_problems()
    agencies = tables["agency"].texts("agency_id")
    stops = read_stops(tables["stops"])
    routes = read_routes(tables["routes"], agencies[0] if len(agencies) == 1 else "")
    route_index = index_of(routes.ids)
    transfers = read_transfers(tables["transfers"], stops.index, route_index)
    fares = read_fares(tables["fare_attributes"], tables["fare_rules"], route_index)
    calendar = read_calendar(tables["calendar"], tables["calendar_dates"])
    stop_times = cast(File, folder.get("stop_times", ".txt"))
    patterns, timetable = read_trips(tables["trips"], stop_times, stops.index, routes, calendar)
    stops.require_places(patterns.stop)
    timetable = with_frequencies(tables["frequencies"], patterns, timetable)
    report.stop_if_problems()
    for name, what in _UNUSED.items():
        report.note(tables[name].file, "not applied", len(tables[name]), what)
    transit = Transit(routes, patterns, timetable, transfers, fares)
    timezone = next(iter(tables["agency"].texts("agency_timezone")), "")
    return Feed(Network(stops.nodes, Links.none(), True, transit), timezone)


def _read_tables(folder: Folder, report: Report) -> dict[str, Table]:
    """Every table but stop_times.txt. An optional one that is absent or empty has no rows."""
    tables = {}
    for name, columns in (_REQUIRED | _OPTIONAL).items():
        tables[name] = Table.empty(f"{folder.name}/{name}.txt", report)
        if (file := folder.get(name, ".txt")) is None:
            continue
        with file.open() as stream:
            empty = not stream.read(1024).strip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")
        if empty and name in _OPTIONAL:
            report.note(file.name, "dropped", 1, "empty file")
            continue
        try:
            tables[name] = read_table(file, columns, report)
        except InputError as error:
            report.add(error)
    return tables
