"""Times at every call, and how many vehicles leave each in a period."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints, expand_ranges, group_starts
from transitnet.model.period import Period
from transitnet.model.transit import Transit
from transitnet.prepare.trips.hops import Hops

_SPAN = 1 << 32
"""More than any time in seconds, so that ``timing * _SPAN + seconds`` sorts by both."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """Some timings with their blanks filled: a row for each call of each."""

    timing: Ints
    """Numbered from 0 among those chosen."""
    call: Ints
    arrival: Floats
    """Seconds after the trip's start."""
    departure: Floats
    counted: Floats
    """The departure by which a call is in a period or not."""

    @property
    def ride(self) -> Floats:
        """Seconds to the next call. Meaningless at a last call."""
        return np.maximum(np.roll(self.arrival, -1) - self.departure, 0.0)


def fill_in(transit: Transit, hops: Hops, timings: Ints) -> Schedule:
    """Interpolate blank times by great-circle distance, or evenly where there is none."""
    timetable, starts = transit.timetable, transit.patterns.starts
    pattern = timetable.timing_pattern[timings]
    length = np.diff(starts)[pattern]
    timing, call = expand_ranges(starts[pattern], length)
    owner, timed = expand_ranges(
        timetable.timing_starts[timings], np.diff(timetable.timing_starts)[timings]
    )
    given = (np.cumsum(length) - length)[owner] + timetable.timed_position[timed]
    arrival, departure = np.full((2, len(call)), np.nan)
    arrival[given] = timetable.timed_arrival[timed]
    departure[given] = timetable.timed_departure[timed]
    if timetable.timed_fractions is not None:
        arrival[given] += timetable.timed_fractions[0, timed]
        departure[given] += timetable.timed_fractions[1, timed]

    blank = np.flatnonzero(np.isnan(arrival))
    following = np.searchsorted(given, blank)
    before, after = given[following - 1], given[following]
    along = hops.along
    gap = along[call[after]] - along[call[before]]
    share = (blank - before) / (after - before)
    np.divide(along[call[blank]] - along[call[before]], gap, out=share, where=gap > 0)
    arrival[blank] = departure[before] + share * (arrival[after] - departure[before])
    departure[blank] = arrival[blank]
    counted = departure.copy()
    if timetable.timed_counted is not None:
        counted[given] = timetable.timed_counted[timed]
    return Schedule(timing, call, arrival, departure, counted)


def to_the_second(seconds: Floats) -> Ints:
    """The nearest, with a half going up."""
    return np.floor(seconds + 0.5 + 1e-6).astype(np.int64)


def count_in_period(
    schedule: Schedule, hops: Hops, timing: Ints, start: Ints, period: Period
) -> tuple[Ints, Ints]:
    """For each row of the schedule: its departures in the period, and its timing's trips.

    A trip counts if it leaves any call but its last inside the period. ``timing`` and ``start``
    describe the vehicles, with timings numbered as in the schedule.
    """
    # Starts and the period are whole seconds, so the floor decides each comparison exactly.
    offset = np.floor(schedule.counted + 1e-6).astype(np.int64)
    leaves = ~hops.is_last[schedule.call]

    def between(keys: Ints, group: Ints, shift: Ints) -> Ints:
        base = group * _SPAN - shift
        return np.searchsorted(keys, base + period.end) - np.searchsorted(keys, base + period.start)

    departures = between(np.sort(timing * _SPAN + start), schedule.timing, offset) * leaves
    counted = between((schedule.timing * _SPAN + offset)[leaves], timing, start) > 0
    trips = np.diff(group_starts(timing[counted], int(schedule.timing.max(initial=-1)) + 1))
    return departures, trips[schedule.timing]
