"""stop_times.txt: streamed into compact arrays, put in order, and checked trip by trip."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Ints
from transitnet.model.period import DAY_SECONDS
from transitnet.readers.report import Action, Report
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table, stream_table

_FLEX = ("location_id", "location_group_id", "start_pickup_drop_off_window")
_STOP_TIMES = Columns(
    ["trip_id", "stop_sequence"],
    ["stop_id", "arrival_time", "departure_time", "pickup_type", "drop_off_type", *_FLEX],
)
BLANK = -1
NO_PICKUP, NO_DROP_OFF, STOP_SHIFT = 1, 2, 2
FLEX_NOTE = "on-demand (Flex) rows, which have no fixed stop or time"


@dataclass(eq=False)
class Calls:
    """A row for each call. The arrays are changed in place, for they may fill the memory."""

    file: str
    report: Report
    trip: Ints
    sequence: Ints
    call: Ints
    """The stop, shifted left by ``STOP_SHIFT``, with the bits ``NO_PICKUP`` and ``NO_DROP_OFF``."""
    arrival: Ints
    """Seconds, or ``BLANK``, in which case the departure is blank too."""
    departure: Ints
    row: Ints

    def take(self, rows: Ints | Flags) -> None:
        """Keep these rows, in this order."""
        for name in _ARRAYS:
            setattr(self, name, getattr(self, name)[rows])

    def starts(self) -> Ints:
        """Where each trip's calls start, and where the last one's end."""
        changes = np.flatnonzero(self.trip[1:] != self.trip[:-1]) + 1
        return np.concatenate([[0], changes, [len(self.trip)]]) if len(self.trip) else changes[:0]

    def note_trips(self, rows: Ints, action: Action, what: str) -> None:
        """Count the trips that hold these rows."""
        if len(rows):
            count = len(np.unique(self.trip[rows]))
            self.report.note(self.file, action, count, what, int(self.row[rows].min()))

    def drop_trips(self, rows: Ints, what: str) -> None:
        """Drop and count the trips that hold these rows."""
        if len(rows):
            self.note_trips(rows, "dropped", what)
            self.take(~np.isin(self.trip, self.trip[rows]))


_ARRAYS = ("trip", "sequence", "call", "arrival", "departure", "row")


def read_calls(file: File, trips: dict[str, int], stops: dict[str, int], report: Report) -> Calls:
    """The calls of the usable trips, trip by trip and in order."""
    parts: list[list[Ints]] = [[] for _ in _ARRAYS]
    for table in stream_table(file, _STOP_TIMES, report):
        for column, values in zip(parts, _read_part(table, trips, stops), strict=True):
            column.append(values)
    report.stop_if_problems()
    calls = Calls(file.name, report, *(np.concatenate(parts.pop(0)) for _ in _ARRAYS))
    _put_in_order(calls)
    _drop_repeats(calls)
    starts = calls.starts()
    calls.drop_trips(starts[:-1][np.diff(starts) < 2], "trips with fewer than two calls")
    starts = calls.starts()
    ends = np.concatenate([starts[:-1], starts[1:] - 1])
    untimed = ends[calls.arrival[ends] == BLANK]
    calls.drop_trips(untimed, "trips with no time at their first or last call")
    _mend_midnight(calls)
    return calls


def _read_part(table: Table, trips: dict[str, int], stops: dict[str, int]) -> list[Ints]:
    flex = np.any([table.filled(column) for column in _FLEX], axis=0)
    table.note(flex, "dropped", FLEX_NOTE)
    table = table.where(~flex)
    if len(table):
        table.need("stop_id", "arrival_time", "departure_time")
    trip = table.lookup("trip_id", trips)
    if (trip < 0).any():
        table.require("trip_id")
        table.note(trip < 0, "dropped", "calls of trips that are not in trips.txt")
        table, trip = table.where(trip >= 0), trip[trip >= 0]
    call = table.references("stop_id", stops, "stops.txt") << STOP_SHIFT
    for column, bit in (("pickup_type", NO_PICKUP), ("drop_off_type", NO_DROP_OFF)):
        call[table.parsed(column, _boarding_rule, "0, 1, 2 or 3", 0) == 1] |= bit
    arrival = table.clocks("arrival_time", BLANK)
    departure = table.clocks("departure_time", BLANK)
    half = (arrival == BLANK) != (departure == BLANK)
    table.note(half, "repaired", "calls with one time, which was taken for both")
    arrival[half] = departure[half] = np.maximum(arrival[half], departure[half])
    sequence = table.parsed("stop_sequence", cells.whole_number, "a whole number")
    return [trip, (sequence - 2**31).astype(np.int32), call, arrival, departure, table.rows]


def _boarding_rule(text: str) -> int:
    if (rule := cells.whole_number(text)) > 3:
        raise ValueError(text)
    return rule


def _put_in_order(calls: Calls) -> None:
    """Sort, unless each trip's calls are together and in order already, as they mostly are."""
    heads = calls.trip[calls.starts()[:-1]]
    same_trip = calls.trip[1:] == calls.trip[:-1]
    backward = same_trip & (calls.sequence[1:] < calls.sequence[:-1])
    if backward.any() or len(np.unique(heads)) < len(heads):
        key = calls.trip.astype(np.int64)
        key <<= 32
        key += calls.sequence
        order = np.argsort(key, kind="stable")
        del key
        calls.take(order)


def _drop_repeats(calls: Calls) -> None:
    same = (calls.trip[1:] == calls.trip[:-1]) & (calls.sequence[1:] == calls.sequence[:-1])
    at = np.flatnonzero(same) + 1
    if not len(at):
        return
    alike = np.all(
        [each[at] == each[at - 1] for each in (calls.call, calls.arrival, calls.departure)], 0
    )
    what = "trips that use a stop_sequence twice, which were read in the file's order"
    calls.note_trips(at[~alike], "repaired", what)
    if alike.any():
        first = int(calls.row[at[alike]].min())
        calls.report.note(
            calls.file, "dropped", alike.sum(), "rows that repeat an earlier one", first
        )
        calls.take(np.delete(np.arange(len(calls.trip)), at[alike]))


def _running_backward(calls: Calls) -> Ints:
    """The calls with a time before the one that it follows."""
    timed = calls.arrival != BLANK
    trip, arrival, departure = calls.trip, calls.arrival, calls.departure
    if not timed.all():
        trip, arrival, departure = trip[timed], arrival[timed], departure[timed]
    backward = departure < arrival
    backward[1:] |= (trip[1:] == trip[:-1]) & (arrival[1:] < departure[:-1])
    timed[timed] = backward
    return np.flatnonzero(timed)


def _mend_midnight(calls: Calls) -> None:
    """Read 00:05 after 23:55 as 24:05, and drop the trips that still run backward."""
    backward = _running_backward(calls)
    if not len(backward):
        return
    rows = np.flatnonzero(np.isin(calls.trip, calls.trip[backward]) & (calls.arrival != BLANK))
    times = np.column_stack([calls.arrival[rows], calls.departure[rows]]).ravel()
    trip = np.repeat(calls.trip[rows], 2)
    new_trip = np.append(True, trip[1:] != trip[:-1])
    wraps = ~new_trip & (np.diff(times, prepend=0) < -DAY_SECONDS * 3 // 4)
    days = np.cumsum(wraps)
    days -= np.maximum.accumulate(np.where(new_trip, days, 0))
    times += np.minimum(days, 1) * DAY_SECONDS
    calls.arrival[rows], calls.departure[rows] = times[0::2], times[1::2]
    what = "trips whose times start again from 00:00, which were carried on past 24:00"
    calls.note_trips(np.repeat(rows, 2)[wraps], "repaired", what)
    calls.drop_trips(_running_backward(calls), "trips whose times run backward")
