"""Where the frequency methods take a scenario's headway or factor as it was stated.

Counting a plan's trips would round it: at a headway of 7 minutes, two hours hold 17 or 18. So
where an edit holds throughout the period, the trips as they were listed are counted instead, and
scaled to what it states.
"""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, group_of
from transitnet.model.period import Period
from transitnet.model.transit import Plan, Transit
from transitnet.prepare.trips.calendar import services_on
from transitnet.prepare.trips.runs import Runs, day_starts, runs_in


@dataclass(frozen=True, eq=False)
class Stated:
    """By pattern: what holds throughout one period."""

    period: Period
    edited: Flags
    """It was given a headway or a factor for its whole day, or for some of the period."""
    holds: Flags
    factor: Floats
    """On its own frequency, where it has no headway."""
    headway: Floats
    """Minutes, or NaN."""
    way: Ints
    """Patterns that share a headway have one number here; the others have 0."""
    first: Floats
    """With a headway: when its first vehicle sets out, in minutes."""

    @classmethod
    def of(cls, transit: Transit, plan: Plan, date: datetime.date, period: Period) -> Stated:
        """Each edit that touches the period overrides, or scales, those before it."""
        size, timetable = len(transit.patterns), transit.timetable
        edited, holds, counted = np.zeros((3, size), bool)
        own = cls(
            period,
            edited,
            holds,
            np.ones(size),
            np.full(size, np.nan),
            np.zeros(size, int),
            np.zeros(size),
        )
        days = [
            (
                services_on(timetable.calendar, date.toordinal() + day),
                day_starts(timetable, date, day),
            )
            for day in (-1, 0, 1)
        ]
        for way, edit in enumerate(plan.stated, 1):
            spans = [
                (start + shift[service], end + shift[service])
                for service, start, end in edit.hours
                for running, shift in days
                if running[service] and period.start - end < shift[service] < period.end - start
            ]
            since = [start for start, end in spans if start <= period.start and period.end <= end]
            patterns = list(edit.patterns)
            edited[patterns] |= bool(edit.factor or edit.headway) and bool(spans or not edit.whole)
            if since and edit.headway is not None:
                own.holds[patterns], counted[patterns], own.way[patterns] = True, False, way
                own.headway[patterns] = edit.headway
                own.first[patterns] = -np.inf if edit.whole else (since[0] - 1) / 60 + edit.headway
            elif since and edit.factor is not None:
                own.holds[patterns] = True
                own.factor[patterns] *= edit.factor
                own.headway[patterns] /= edit.factor
            elif spans:
                counted[patterns] = True
        own.holds[counted], own.way[counted] = False, 0
        return own

    def vehicles(
        self, transit: Transit, plan: Plan, runs: Runs, date: datetime.date
    ) -> tuple[Ints, Ints]:
        """The timings and starts to count, in place of the plan's own runs.

        Where a headway has lengthened the day, its own vehicles give the patterns their shares.
        """
        real, listed = transit.timetable, plan.listed
        chosen = self.holds[listed.timing_pattern[listed.trip_timing]]
        both = [
            np.stack([table.trip_timing[each.trip], each.start])
            for table, each in ((real, runs), (listed, runs_in(listed, chosen, date, self.period)))
        ]
        pattern = [real.timing_pattern[timing] for timing, _ in both]
        starting = [
            np.isin(self.way, self.way[own[start >= self.period.start]])
            for own, (_, start) in zip(pattern, both, strict=True)
        ]
        as_listed = self.holds & ~((self.way > 0) & starting[0] & ~starting[1])
        found = np.hstack([both[0][:, ~as_listed[pattern[0]]], both[1][:, as_listed[pattern[1]]]])
        return found[0], found[1]

    def frequency(self, starts: Ints, counted: Floats, trips: Floats, minutes: Floats) -> Floats:
        """By call, from what was counted there, and the ``minutes`` to leaving the next call.

        A headway is shared in proportion to trips. It reaches a call when its first vehicle does.
        """
        pattern, own = group_of(starts), trips[starts[:-1]]
        frequency = counted * np.where(self.holds, self.factor, 1)[pattern]
        calls = np.flatnonzero((self.way > 0)[pattern] & (trips > 0))
        pattern, along = pattern[calls], np.cumsum(minutes) - minutes
        share = own[pattern] / np.bincount(self.way, own)[self.way[pattern]]
        first = self.first[pattern] + along[calls] - along[starts[pattern]]
        headway, period = self.headway[pattern], self.period
        with np.errstate(divide="ignore", invalid="ignore"):
            some = np.ceil((period.end / 60 - first) / headway - 1e-9).clip(0) / period.minutes
            steady = first - headway < period.start / 60
            frequency[calls] = np.where(steady, share / headway, share * some)
        return frequency
