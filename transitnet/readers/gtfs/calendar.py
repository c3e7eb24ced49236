"""calendar.txt and calendar_dates.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, index_of, texts
from transitnet.model.transit import Calendar
from transitnet.readers.gtfs.faults import FeedReport, distinct
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
CALENDAR = Columns(["service_id", *WEEKDAYS, "start_date", "end_date"])
CALENDAR_DATES = Columns(["service_id", "date", "exception_type"])


def read_calendar(weeks: Table, dates: Table, timezone: str, report: FeedReport) -> Calendar:
    """Either table may have no rows."""
    weeks, _ = distinct(weeks, "service_id", report, "services")
    first, last = _days(weeks, "start_date"), _days(weeks, "end_date")
    weekdays = np.zeros(len(weeks), np.int32)
    for bit, name in enumerate(WEEKDAYS):
        weeks.require(name)
        weekdays |= weeks.flags(name).astype(np.int32) << bit
    keep = report.sound(weeks, "services")
    weeks, first, last, weekdays = weeks.where(keep), first[keep], last[keep], weekdays[keep]
    weeks.note(last < first, "not applied", "services that end before they start")
    weekdays[last < first] = 0

    dates.require("service_id")
    day = _days(dates, "date")
    kind = dates.codes("exception_type", range(1, 3), "1 (added) or 2 (removed)")
    keep = report.sound(dates, "dates")
    dates, day, kind = dates.where(keep), day[keep], kind[keep]
    index = index_of(dict.fromkeys([*weeks.texts("service_id"), *dates.texts("service_id")]))
    service = dates.lookup("service_id", index)
    _, kept, original = np.unique(
        service.astype(np.int64) << 32 | day, return_index=True, return_inverse=True
    )
    clash = np.isin(original, original[kind != kind[kept][original]])
    problem = "{} is both added to and removed from this service"
    dates.refuse(clash, "date", problem, "Delete one of the two rows.")
    keep = report.sound(dates, "dates")
    repeated = keep & (kept[original] != np.arange(len(dates)))
    dates.note(repeated, "dropped", "rows that repeat an earlier one")
    kept = kept[keep[kept]]
    spare = (0, len(index) - len(weeks))
    return Calendar(
        ids=texts(index),
        weekdays=np.pad(weekdays, spare),
        first_day=np.pad(first, spare),
        last_day=np.pad(np.maximum(first, last), spare),
        exception_service=service[kept],
        exception_day=day[kept],
        exception_runs=kind[kept] == 1,
        timezones=np.full(len(index), timezone, dtype=object),
    )


def _days(table: Table, column: str) -> Ints:
    return table.parsed(column, cells.day_ordinal, "a date like 20190507").astype(np.int32)
