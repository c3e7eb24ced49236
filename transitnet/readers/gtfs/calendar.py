"""calendar.txt and calendar_dates.txt."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, index_of, texts
from transitnet.model.transit import Calendar
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
CALENDAR = Columns(["service_id", *_WEEKDAYS, "start_date", "end_date"])
CALENDAR_DATES = Columns(["service_id", "date", "exception_type"])


def read_calendar(weeks: Table, dates: Table) -> Calendar:
    """Either table may have no rows."""
    weeks = weeks.unique("service_id")
    first, last = _days(weeks, "start_date"), _days(weeks, "end_date")
    weekdays = np.zeros(len(weeks), np.int32)
    for bit, name in enumerate(_WEEKDAYS):
        weeks.require(name)
        weekdays |= weeks.flags(name).astype(np.int32) << bit
    weeks.note(last < first, "not applied", "services that end before they start")
    weekdays[last < first] = 0
    named = [*weeks.texts("service_id"), *dates.texts("service_id", required=True)]
    index = index_of(dict.fromkeys(named))
    service, day = dates.lookup("service_id", index), _days(dates, "date")
    kind = dates.parsed("exception_type", _exception_type, "1 (added) or 2 (removed)")
    weeks.report.stop_if_problems()
    _, kept, original = np.unique(
        service.astype(np.int64) << 32 | day, return_index=True, return_inverse=True
    )
    problem = "{} is both added to and removed from this service"
    dates.refuse(kind != kind[kept][original], "date", problem, "Delete one of the two rows.")
    dates.note(
        kept[original] != np.arange(len(dates)), "dropped", "rows that repeat an earlier one"
    )
    spare = (0, len(index) - len(weeks))
    return Calendar(
        ids=texts(index),
        weekdays=np.pad(weekdays, spare),
        first_day=np.pad(first, spare),
        last_day=np.pad(np.maximum(first, last), spare),
        exception_service=service[kept],
        exception_day=day[kept],
        exception_runs=kind[kept] == 1,
    )


def _days(table: Table, column: str) -> Ints:
    return table.parsed(column, cells.day_ordinal, "a date like 20190507").astype(np.int32)


def _exception_type(text: str) -> int:
    if (kind := cells.whole_number(text)) not in (1, 2):
        raise ValueError(text)
    return kind
