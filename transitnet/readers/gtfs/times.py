"""Each trip's usable part: its times in order, with those that cannot be right left out."""

from __future__ import annotations

import bisect
import functools
import itertools

import numpy as np

from transitnet.model.arrays import Flags, Ints, expand_ranges
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Nodes
from transitnet.model.period import DAY_SECONDS
from transitnet.readers.gtfs.stop_times import BLANK, STOP_SHIFT, Calls
from transitnet.readers.report import Action

_LONGEST_GAP = 6 * 3600
"""No repair may leave so long between two times, unless the distance explains it."""
_LONGEST_WRAP = 2 * 3600
"""Likewise, across a midnight that the feed does not mark."""
_LONGEST_GAP_AT_ZERO = 30 * 60
"""So far from its neighbours, 00:00:00 stands for no time at all."""
_SLOWEST_KMH = 15
_Outcome = tuple[Action, str]
_ZEROS: _Outcome = ("repaired", "trips with 00:00:00 in place of a blank time")
_WRAPPED: _Outcome = (
    "repaired",
    "trips whose times start again from 00:00, which were carried on past 24:00",
)
_MISFITS: _Outcome = ("repaired", "trips with times out of order, which were left out")
_BACKWARD: _Outcome = ("dropped", "trips whose times run backward")


def keep_usable(calls: Calls, nodes: Nodes) -> None:
    """Leave trips of two calls or more, that are timed at both ends and never run backward."""
    if not len(calls.trip):
        return
    starts = calls.starts()
    outcomes: dict[_Outcome, list[int]] = {}
    for trip in _doubtful(calls, starts).tolist():
        own = slice(starts[trip], starts[trip + 1])
        stop = calls.call[own] >> STOP_SHIFT
        x, y = nodes.x[stop], nodes.y[stop]
        km = np.cumsum(np.nan_to_num(great_circle_km(x[:-1], y[:-1], x[1:], y[1:])))
        times = np.column_stack([calls.arrival[own], calls.departure[own]]).ravel()
        mended, outcome = _mended(tuple(times.tolist()), (0.0, *km.tolist()))
        calls.arrival[own], calls.departure[own] = mended[0::2], mended[1::2]
        if outcome:
            outcomes.setdefault(outcome, []).append(starts[trip])
    _mended.cache_clear()
    keep = _timed_part(calls, starts, outcomes.get(_BACKWARD, []))
    for (action, what), firsts in outcomes.items():
        rows = np.array(firsts)
        usable = np.logical_or.reduceat(keep, starts[:-1])[np.searchsorted(starts, rows)]
        calls.note_trips(rows[usable | (action == "dropped")], action, what)
    if not keep.all():
        calls.take(keep)
    if len(blank := np.flatnonzero(calls.arrival == BLANK)):
        what = "blank times to be in proportion to the distance between timed calls"
        calls.report.note(calls.file, "assumed", len(blank), what, int(calls.row[blank].min()))


def _doubtful(calls: Calls, starts: Ints) -> Ints:
    """The trips with a time before the one that it follows, or with a lone 00:00:00."""
    timed = calls.arrival != BLANK
    trip, arrival, departure = calls.trip, calls.arrival, calls.departure
    if not timed.all():
        trip, arrival, departure = trip[timed], arrival[timed], departure[timed]
    odd = departure < arrival
    lone_zero = (departure[:-1] == 0) & ((arrival[1:] > _LONGEST_GAP_AT_ZERO) | (arrival[1:] == 0))
    odd[1:] |= (trip[1:] == trip[:-1]) & ((arrival[1:] < departure[:-1]) | lone_zero)
    timed[timed] = odd
    return np.unique(np.searchsorted(starts, np.flatnonzero(timed), "right") - 1)


def _timed_part(calls: Calls, starts: Ints, hopeless: list[int]) -> Flags:
    """The calls from each trip's first time to its last. What is lost is counted."""
    first, last = starts[:-1].copy(), starts[1:] - 1
    if ((calls.arrival[first] == BLANK) | (calls.arrival[last] == BLANK)).any():
        timed = np.concatenate([[-1], np.flatnonzero(calls.arrival != BLANK), [len(calls.trip)]])
        first = timed[np.searchsorted(timed, first)]
        last = timed[np.searchsorted(timed, last, "right") - 1]
    lost, counts = last <= first, np.diff(starts)
    uncounted = lost & ~np.isin(starts[:-1], hopeless)
    for which, what in ((counts < 2, "calls"), (counts >= 2, "timed calls")):
        rows = starts[:-1][uncounted & which]
        calls.note_trips(rows, "dropped", f"trips with fewer than two {what}")
    keep = np.repeat(~lost, counts)
    begins, ends = np.append(starts[:-1], last + 1), np.append(first, starts[1:])
    _, cut = expand_ranges(begins, np.where(np.tile(lost, 2), 0, ends - begins))
    if len(cut):
        what = "calls before their trip's first time or after its last"
        calls.report.note(calls.file, "dropped", len(cut), what, int(calls.row[cut].min()))
        keep[cut] = False
    return keep


@functools.lru_cache(maxsize=2**14)
def _mended(given: tuple[int, ...], km: tuple[float, ...]) -> tuple[list[int], _Outcome | None]:
    """One trip's times: each call's arrival and departure in turn. ``km`` is by call."""
    times = {at: time for at, time in enumerate(given) if time != BLANK}

    def plausible(one: int, other: int, seconds: int, longest: int) -> bool:
        distance = abs(km[other // 2] - km[one // 2])
        return 0 <= seconds <= max(longest, distance / _SLOWEST_KMH * 3600)

    outcome = None
    real = [at for at, time in times.items() if time]
    for at in [at for at, time in times.items() if not time]:
        place = bisect.bisect(real, at)
        before, after = real[max(place - 1, 0) : place], real[place : place + 1]
        longest = _LONGEST_GAP_AT_ZERO if before else _LONGEST_GAP // 2
        gaps = [(each, -times[each] % DAY_SECONDS) for each in before]
        gaps += [(each, times[each] % DAY_SECONDS) for each in after]
        fits = [plausible(at, each, seconds, longest) for each, seconds in gaps]
        around = sum(seconds for _, seconds in gaps)
        midnight = all(fits) and around < DAY_SECONDS or any(fits) and around <= _LONGEST_GAP
        if not (midnight and gaps or not before and len(given) <= 4):
            del times[at]
            outcome = _ZEROS

    steps = list(itertools.pairwise(times))
    wraps = [
        later
        for at, later in steps
        if times[later] < times[at]
        and plausible(at, later, times[later] + DAY_SECONDS - times[at], _LONGEST_WRAP)
    ]
    if wraps:
        day = DAY_SECONDS * (np.array(list(times)) >= wraps[0])
        carried = dict(zip(times, (day + list(times.values())).tolist(), strict=True))
        longest = max(_LONGEST_GAP, *(times[b] - times[a] for a, b in steps if b <= wraps[0]))
        if all(carried[b] - carried[a] <= longest or b == wraps[0] for a, b in steps):
            times, outcome = carried, _WRAPPED

    if any(times[later] < times[at] for at, later in steps):
        # Nobody rides to the first call or from the last, so those two times count for nothing.
        for idle, used in ((0, 1), (len(given) - 1, len(given) - 2)):
            if used in times:
                times[idle] = times[used]
        times = dict(sorted(times.items()))
        kept = _in_order(times)
        gaps_fit = all(
            plausible(a, b, times[b] - times[a], _LONGEST_GAP) for a, b in itertools.pairwise(kept)
        )
        if 2 * len(kept) <= len(times) or not gaps_fit:
            return [BLANK] * len(given), _BACKWARD
        times, outcome = {at: times[at] for at in kept}, _MISFITS
    return [times.get(at, times.get(at ^ 1, BLANK)) for at in range(len(given))], outcome


def _in_order(times: dict[int, int]) -> list[int]:
    """The most times that never fall. Of two such choices, the one that takes less long."""

    def longest(items: list[tuple[int, int]]) -> list[int]:
        ends: list[int] = []
        last: list[int] = []
        before: dict[int, int | None] = {}
        for at, time in items:
            place = bisect.bisect(ends, time)
            before[at] = last[place - 1] if place else None
            ends[place : place + 1], last[place : place + 1] = [time], [at]
        chain = [last[-1]]
        while (earlier := before[chain[-1]]) is not None:
            chain.append(earlier)
        return sorted(chain)

    forward = longest(list(times.items()))
    backward = longest([(at, -time) for at, time in reversed(times.items())])
    return min(forward, backward, key=lambda kept: times[kept[-1]] - times[kept[0]])
