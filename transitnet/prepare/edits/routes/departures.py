"""New departures for one direction of a route on one day, from those that it has.

Each way to make them takes the day's vehicles in order, and a window. It gives the vehicles that
replace those in the window, and the hours ``(start, end)`` for which its rhythm holds.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise

from transitnet.prepare.edits.routes.trips import Trip, Window
from transitnet.prepare.edits.rows import Refused

BREAK = 2 * 3600
"""A longer gap between two departures is a break in the service, and stays one."""
_FELT = 600
"""A first or last departure that moves by this much is taken to be lost."""
_MOST_DEPARTURES = 86_400
Made = tuple[list[Trip], list[tuple[int, int]]]


def within(day: list[Trip], window: Window) -> list[Trip]:
    """The vehicles that start in a window."""
    return day[bisect_left(day, (window.start,)) : bisect_left(day, (window.end,))]


def evenly(day: list[Trip], window: Window, headway: float, pattern_of: Sequence[int]) -> Made:
    """One every so many seconds: through a period, or else through each spell of service."""
    if not window.all_day:
        starts = _regular(window.start, window.end - 1, headway)
        made = _copies(within(day, window) or day, starts, headway, window.end, pattern_of)
        return made, [(window.start, window.end)]
    made, hours, gap = [], [], round(headway)
    for spell in _spells(day):
        first, last = spell[0].start, spell[-1].start
        starts, end = _regular(first, last, headway), last + spell[-1].drift
        restated = starts == [trip.start for trip in spell]
        made += spell if restated else _copies(spell, starts, headway, end, pattern_of)
        hours.append((first - gap + 1, max(starts[-1] + gap, end)))
    return made, hours


def stretched(day: list[Trip], window: Window, factor: float) -> Made:
    """The k-th leaves at the place k ÷ factor in the sequence, as the vehicle at or before it.

    More service must not shorten the day, so then a spell's first and last stay if they would be
    missed.
    """
    first, end = (bisect_left(day, (time,)) for time in window[:2])
    _refuse_if_many((end - first) * factor)
    made: list[Trip] = []
    for turn in count():
        whole, part = divmod(first + turn / factor + 1e-9, 1)
        if (at := int(whole)) >= end:
            break
        trip = day[at]
        gap = day[at + 1].start - trip.start if at + 1 < len(day) else BREAK + 1
        if gap > BREAK and part > 2e-9:
            continue
        late = min(round(part * gap), max(gap - 1, 0))
        if late and trip.start + late < window.end:
            made.append(trip.copy_at(trip.start + late, trip.drift))
        elif not late and made[-1:] != [trip]:
            made.append(trip)
    hours = []
    for spell in _spells(day):
        for trip in within([spell[0], spell[-1]], window) if factor > 1 else ():
            if not within(made, Window(trip.start - _FELT + 1, trip.start + _FELT)):
                insort(made, trip)
        opening, closing = spell[:2], spell[-2:]
        start = opening[0].start - int((opening[-1].start - opening[0].start) / factor) + 1
        gap = max(int((closing[-1].start - closing[0].start) / factor), closing[-1].drift, 1)
        hours.append((max(min(start, opening[0].start), window.start), closing[-1].start + gap))
    return made, [(start, min(end, window.end)) for start, end in hours]


def at_times(day: list[Trip], window: Window, times: Sequence[int]) -> Made:
    """A vehicle that leaves at one of the times stays. For any other, the nearest is copied."""
    wanted, halfway = set(times), [(one.start + other.start) / 2 for one, other in pairwise(day)]
    made = [trip for trip in within(day, window) if trip.start in wanted]
    new = wanted - {trip.start for trip in made}
    return sorted(made + [day[bisect_left(halfway, time)].copy_at(time, 0) for time in new]), []


def ending_sooner(listed: list[Trip], made: list[Trip]) -> list[tuple[int, int]]:
    """Where there are more vehicles, but a spell ends well before it did: its old and new end."""
    starts = [trip.start for trip in made]
    ends = [spell[-1].start for spell in _spells(listed)] if 0 < len(listed) < len(made) else []
    pairs = [(end, starts[at - 1]) for end in ends if (at := bisect_right(starts, end))]
    return [(was, now) for was, now in pairs if was - now >= _FELT]


def _spells(day: list[Trip]) -> list[list[Trip]]:
    """The runs of departures between breaks."""
    cuts = [at for at in range(1, len(day)) if day[at].start - day[at - 1].start > BREAK]
    return [day[first:end] for first, end in zip([0, *cuts], [*cuts, len(day)], strict=True)]


def _regular(first: int, last: int, headway: float) -> list[int]:
    _refuse_if_many((last - first) / headway)
    return [
        first + round(turn * headway) for turn in range(int((last - first + 1e-6) / headway) + 1)
    ]


def _copies(
    listed: list[Trip], starts: list[int], headway: float, end: int, pattern_of: Sequence[int]
) -> list[Trip]:
    """A vehicle for each start, which runs as the nearest listed one of its pattern does.

    Each start adds to what the patterns around it are owed, by their shares there, and goes to
    the one that is owed most. So they take turns, and a morning's short workings stay there.
    """
    times, patterns = [trip.start for trip in listed], [pattern_of[it.timing] for it in listed]
    gap, owed, made = round(headway), defaultdict[int, float](float), list[Trip]()
    halfway = [(one + other) / 2 for one, other in pairwise(times)]
    mixed = len(set(patterns)) > 1
    for start in starts:
        at = bisect_left(halfway, start)
        if mixed:
            middle = min(max(bisect_right(times, start), 2), len(times) - 2)
            first = max(min(middle - 2, bisect_left(times, start - gap // 2)), 0)
            around = patterns[first : max(middle + 2, bisect_left(times, start + gap // 2))]
            for pattern in around:
                owed[pattern] += 1 / len(around)
            last = pattern_of[made[-1].timing] if made else -1
            chosen = max(
                (round(owed[it], 9), it != last, it == patterns[at], it) for it in set(around)
            )[-1]
            if chosen != patterns[at]:
                own = (each for each, it in enumerate(around, first) if it == chosen)
                at = min((abs(times[each] - start), each) for each in own)[1]
            owed[patterns[at]] -= 1
        made.append(listed[at].copy_at(start, min(gap, end - start)))
    return made


def _refuse_if_many(departures: float) -> None:
    if departures > _MOST_DEPARTURES:
        fix = "A headway is in minutes, and a frequency_factor of 2 means twice as often."
        raise Refused(f"that makes {departures:,.0f} departures a day", fix)
