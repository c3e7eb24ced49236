"""stop_times.txt: streamed into compact arrays, and put in order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Ints
from transitnet.readers.gtfs.details import unread
from transitnet.readers.gtfs.faults import FeedReport, Ids, known
from transitnet.readers.report import Action, Report
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table, stream_table

_FLEX = ("location_id", "location_group_id", "start_pickup_drop_off_window")
_STOP_TIMES = Columns(
    ["trip_id", "stop_sequence"],
    [
        "stop_id",
        "arrival_time",
        "departure_time",
        "pickup_type",
        "drop_off_type",
        "stop_headsign",
        *_FLEX,
    ],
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
    sign: Ints
    """A position in ``signs``."""
    signs: list[str]
    """Each ``stop_headsign``, after a blank."""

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


_ARRAYS = ("trip", "sequence", "call", "arrival", "departure", "row", "sign")


def read_calls(file: File, trips: Ids, stops: Ids, report: FeedReport) -> Calls:
    """The calls that can be read, trip by trip and in order."""
    parts: list[list[Ints]] = [[] for _ in _ARRAYS]
    rows, signs = 0, {"": 0}
    for table in stream_table(file, _STOP_TIMES, report):
        rows += len(table)
        report.leave_out("stop_times", unread(table))
        for column, values in zip(
            parts, _read_part(table, trips, stops, signs, report), strict=True
        ):
            column.append(values)
    report.close(file.name, rows)
    report.stop_if_problems()
    arrays = {name: np.concatenate(parts.pop(0)) for name in _ARRAYS}
    calls = Calls(file.name, report, **arrays, signs=list(signs))
    del arrays
    _put_in_order(calls)
    _drop_repeats(calls)
    return calls


def _read_part(
    table: Table, trips: Ids, stops: Ids, signs: dict[str, int], report: FeedReport
) -> list[Ints]:
    flex = np.any([table.filled(column) for column in _FLEX], axis=0)
    table.note(flex, "dropped", FLEX_NOTE)
    report.leave_out("stop_times", ["on-demand rows"] * bool(flex.any()))
    table = table.where(~flex)
    if len(table):
        table.need("stop_id", "arrival_time", "departure_time")
    trip = table.lookup("trip_id", trips.index)
    if (trip < 0).any():
        table.require("trip_id")
        counted = table.lookup("trip_id", dict.fromkeys(["", *trips.dropped], 0)) == 0
        table.note((trip < 0) & ~counted, "dropped", "calls of trips that are not in trips.txt")
        table, trip = table.where(trip >= 0), trip[trip >= 0]
    stop = known(table, "stop_id", stops, "stops.txt", "calls")
    sequence = table.where(stop >= 0).parsed("stop_sequence", cells.whole_number, "a whole number")
    if not (keep := report.sound(table, "calls") & (stop >= 0)).all():
        sequence = sequence[keep[stop >= 0]]
        table, trip, stop = table.where(keep), trip[keep], stop[keep]
    call = stop << STOP_SHIFT
    for column, bit in (("pickup_type", NO_PICKUP), ("drop_off_type", NO_DROP_OFF)):
        rule = table.codes(column, range(4), "0, 1, 2 or 3", 0)
        call[rule == 1] |= bit
        report.leave_out(
            "stop_times", [f"{column} 2 and 3 (written as 0)"] * bool((rule > 1).any())
        )
    report.settle(table, "assumed", "calls to be regular ones")
    arrival = table.clocks("arrival_time", BLANK)
    departure = table.clocks("departure_time", BLANK)
    unread = report.settle(table, "repaired", "calls with a time that was left out")
    half = (arrival == BLANK) != (departure == BLANK)
    table.note(half & ~unread, "repaired", "calls with one time, which was taken for both")
    arrival[half] = departure[half] = np.maximum(arrival[half], departure[half])
    shown, codes = table.distinct("stop_headsign")
    numbered = [signs.setdefault(" ".join(each.splitlines()), len(signs)) for each in shown]
    sign: Ints = np.array(numbered, np.min_scalar_type(-len(signs)))[codes]
    return [trip, (sequence - 2**31).astype(np.int32), call, arrival, departure, table.rows, sign]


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
