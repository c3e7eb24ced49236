"""The vehicles that a timetable sends out in a period, on one clock."""

from __future__ import annotations

import datetime
import zoneinfo
from dataclasses import dataclass, field, replace

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges
from transitnet.model.kept import keep
from transitnet.model.period import DAY_SECONDS, Period
from transitnet.model.transit import SEATED, Timetable, Transit
from transitnet.prepare.trips.calendar import count_by_date, service_dates, services_on

MOST_RUNS = 20_000_000
"""That headways may expand to, in one period of one day."""
MOST_CALLS = 500_000_000
LONGEST_LAYOVER = 600
"""Seconds: after a longer one, nobody is taken to stay aboard a block's vehicle."""
_ABUTTING_SECONDS = 60
"""Publishers end a row at 06:59:00 or 06:59:59 to say that the next takes over at 07:00."""
_DATES_TRIED = 20
_SHORT_PERIOD_MINUTES = 15


@dataclass(frozen=True, eq=False)
class Runs:
    """A row for each vehicle."""

    trip: Ints
    start: Ints
    """Seconds after the start of the date: negative for one that left the day before."""
    day: Ints
    """Its service day, in days after the date."""
    twins: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    """``(doubles, 2)``: the trip of each that was left out, and that of the one that it repeats."""

    @property
    def doubled(self) -> int:
        """How many were left out, since they repeat one of these at every stop."""
        return len(self.twins)


def runs_in(
    timetable: Timetable,
    trips: Flags,
    date: datetime.date,
    period: Period,
    phase: Floats | None = None,
) -> Runs:
    """The vehicles of the chosen trips that are on the road in the period.

    ``phase`` is by trip. It delays the vehicles of frequencies.txt by that share of a headway,
    except where their times are exact, and a scenario's by that share of their drift.
    """
    if phase is not None and timetable.trip_drift is not None:
        late = np.floor(phase * timetable.trip_drift + 1e-6).astype(np.int64)
        timetable = replace(timetable, trip_start=timetable.trip_start + late)
    calendar, rhythm = timetable.calendar, _Rhythm.of(timetable, phase)
    last = timetable.timing_starts[1:] - 1
    duration = timetable.timed_departure[last]
    if timetable.timed_counted is not None:
        duration = np.maximum(duration, np.ceil(timetable.timed_counted[last]).astype(np.int64))
    duration = duration[timetable.trip_timing]
    found = [np.zeros((3, 0), np.int64)]
    for day in _days_that_reach(timetable, period, int(duration.max(initial=0))):
        running = services_on(calendar, date.toordinal() + day)[timetable.trip_service]
        shift = day_starts(timetable, date, day)[timetable.trip_service]
        trip, start = _leaving(
            timetable, rhythm, trips & running, period.start - duration - shift, period.end - shift
        )
        found.append(np.stack([trip, start + shift[trip], np.full(len(trip), day)]))
    trip, start, days = np.concatenate(found, axis=1)
    key = (timetable.trip_timing[trip].astype(np.int64) << 33) + start
    _, first, alike = np.unique(key, return_index=True, return_inverse=True)
    once, twice = np.sort(first), np.flatnonzero(first[alike] != np.arange(len(key)))
    twins = np.column_stack([trip[twice], trip[first[alike[twice]]]])
    return Runs(trip[once], start[once], days[once], twins)


def default_date(timetable: Timetable, period: Period) -> datetime.date:
    """The date on which most vehicles set out in the period. Some date must have trips.

    Of several, it is the one with most trips in all, and then the earliest.
    """
    return _default_date(timetable.published or timetable, period)


@keep()
def _default_date(timetable: Timetable, period: Period) -> datetime.date:
    if period.minutes < _SHORT_PERIOD_MINUTES:  # a few departures would settle it by chance
        period = Period(period.start, period.start + 3600)
    dates, rhythm = service_dates(timetable), _Rhythm.of(timetable, None)
    every, usual = np.ones(len(timetable.trip_ids), bool), dates.busiest
    clock = day_starts(timetable, usual, 0)[timetable.trip_service]
    listed = np.zeros(len(dates.days), np.int64)
    for day in _days_that_reach(timetable, period, 0):
        shift = clock + day * DAY_SECONDS
        trip, _ = _leaving(timetable, rhythm, every, period.start - shift, period.end - shift)
        if len(trip):
            weight = np.bincount(timetable.trip_service[trip], None, len(timetable.calendar.ids))
            listed += count_by_date(timetable.calendar, weight).on(dates.days + day)
    # A date may owe its lead to departures that are listed twice, so the leaders are counted again.
    order = np.lexsort((-dates.trips, -listed))
    leaders = order[np.diff(listed[order], prepend=-1) != 0][:_DATES_TRIED]
    best, most = usual, 0
    for at in leaders:
        if listed[at] < max(most, 1):
            break
        date = datetime.date.fromordinal(int(dates.days[at]))
        count = int((runs_in(timetable, every, date, period).start >= period.start).sum())
        if count >= max(most, 1):
            best, most = date, min(count, listed[at])
    return best


def going_on(transit: Transit, runs: Runs) -> int:
    """How many of the runs carry passengers on, rather than end or turn back."""
    timetable, patterns, rules = transit.timetable, transit.patterns, transit.timetable.trip_rules
    onward = np.isin(runs.trip, rules.from_trip[rules.kind == SEATED])
    own = np.flatnonzero(timetable.trip_blocks[runs.trip] != "")
    block = np.unique(timetable.trip_blocks[runs.trip[own]].astype(str), return_inverse=True)[1]
    order = np.lexsort((runs.start[own], block))
    at = np.flatnonzero(np.diff(block[order]) == 0)
    one, other = own[order[at]], own[order[at + 1]]
    timing = timetable.trip_timing[runs.trip]
    pattern = timetable.timing_pattern[timing]
    end = runs.start + timetable.timed_arrival[timetable.timing_starts[timing + 1] - 1]
    first, last = (
        patterns.stop[patterns.starts[pattern]],
        patterns.stop[patterns.starts[pattern + 1] - 1],
    )
    layover, route = runs.start[other] - end[one], patterns.route[pattern]
    goes = (last[one] == first[other]) & (layover >= 0) & (layover <= LONGEST_LAYOVER)
    onward[one[goes & ((route[one] != route[other]) | (pattern[one] == pattern[other]))]] = True
    return int(onward.sum())


def other_clocks(timetable: Timetable, date: datetime.date) -> list[str]:
    """The time zones of the services whose times are moved on this date."""
    return sorted(set(timetable.calendar.timezones[day_starts(timetable, date, 0) != 0].tolist()))


def _days_that_reach(timetable: Timetable, period: Period, longest: int) -> range:
    """The service days, counted from the date, whose trips may be out in the period."""
    latest = max(timetable.trip_start.max(initial=0), timetable.repeat_end.max(initial=0))
    several_clocks = len({*timetable.calendar.timezones.tolist(), timetable.timezone} - {""}) > 1
    spare = DAY_SECONDS + 7200 if several_clocks else 7200
    back = (int(latest) + longest + spare - period.start) // DAY_SECONDS
    return range(-back, (period.end + spare) // DAY_SECONDS + 1)


def day_starts(timetable: Timetable, date: datetime.date, day: int) -> Ints:
    """By service: the seconds from the start of the date to the start of one of its days.

    GTFS counts times from twelve hours before noon, so a day on which the clocks change starts
    23 or 25 hours after the one before.
    """
    ours, zones = _utc_offset(timetable.timezone, date.toordinal()), timetable.calendar.timezones
    starts = np.full(len(zones), day * DAY_SECONDS, np.int64)
    if ours is not None:
        for zone in set(zones.tolist()):
            theirs = _utc_offset(zone or timetable.timezone, date.toordinal() + day)
            starts[zones == zone] += 0 if theirs is None else ours - theirs
    return starts


def _utc_offset(zone: str, day: int) -> int | None:
    """In seconds, at noon."""
    try:
        noon = datetime.datetime.fromordinal(day).replace(hour=12)
        offset = zoneinfo.ZoneInfo(zone).utcoffset(noon)
    except (KeyError, ValueError, OSError):
        return None
    return int(offset.total_seconds()) if offset else 0


@dataclass(frozen=True, eq=False)
class _Rhythm:
    """By row of frequencies.txt: when its first vehicle leaves, and when it hands over."""

    first: Floats
    end: Ints

    @classmethod
    def of(cls, timetable: Timetable, phase: Floats | None) -> _Rhythm:
        """A row that takes over from another goes on from the share of a headway that is left.

        So a bus every 40 minutes, listed in rows of an hour, does not leave on every hour.
        """
        trip, start = timetable.repeat_trip.tolist(), timetable.repeat_start.tolist()
        end, headway = timetable.repeat_end.tolist(), timetable.repeat_headway.tolist()
        pattern = timetable.timing_pattern[timetable.trip_timing[timetable.repeat_trip]]
        service = timetable.trip_service[timetable.repeat_trip]
        kinds = list(zip(pattern.tolist(), service.tolist(), strict=True))
        first = [float(each) for each in start]
        loose = ~timetable.repeat_exact & (timetable.repeat_start < timetable.repeat_end)
        order = np.argsort(timetable.repeat_start, kind="stable")
        ending: dict[tuple[object, int], list[int]] = {}
        for row in order[loose[order]].tolist():
            minute = start[row] // _ABUTTING_SECONDS
            waiting = (ending.get((kinds[row], each), []) for each in (minute, minute - 1))
            abutting = (
                rows
                for rows in waiting
                if rows and 0 <= start[row] - end[rows[-1]] <= _ABUTTING_SECONDS
            )
            if rows := next(abutting, None):
                before = rows.pop()
                end[before] = start[row]
                left = round((first[before] - start[row]) / headway[before], 9) % 1
            else:
                left = 0.0 if phase is None else float(phase[trip[row]])
            first[row] += left * headway[row]
            ending.setdefault((kinds[row], end[row] // _ABUTTING_SECONDS), []).append(row)
        return cls(np.array(first), np.array(end, np.int64))


def _leaving(
    timetable: Timetable, rhythm: _Rhythm, trips: Flags, after: Ints, before: Ints
) -> tuple[Ints, Ints]:
    """The trip and start of each vehicle that sets out in ``[after, before)``, both by trip."""
    once = trips & (after <= timetable.trip_start) & (timetable.trip_start < before)
    owner, headway = timetable.repeat_trip, timetable.repeat_headway.astype(np.int64)
    once[owner] = False
    first = np.rint(rhythm.first).astype(np.int64)
    skipped = np.maximum(-((first - after[owner]) // headway), 0)
    until = -((first - np.minimum(before[owner], rhythm.end)) // headway)
    counts = np.maximum(until - skipped, 0) * trips[owner]
    calls = counts @ np.diff(timetable.timing_starts)[timetable.trip_timing[owner]]
    if counts.sum() > MOST_RUNS or calls > MOST_CALLS:
        raise LimitError(
            f"the headways make {counts.sum():,} departures with {calls:,} calls, past the limit "
            f"of {MOST_RUNS:,} departures and {MOST_CALLS:,} calls",
            fix="Check that the headways in the table frequencies are in seconds.",
        )
    row, turn = expand_ranges(skipped, counts)
    return (
        np.concatenate([np.flatnonzero(once), owner[row]]),
        np.concatenate([timetable.trip_start[once], first[row] + turn * headway[row]]),
    )
