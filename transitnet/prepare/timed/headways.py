"""Departures for service that has a headway rather than a timetable."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterator

import numpy as np

from transitnet.errors import InputError, LimitError
from transitnet.model.arrays import Floats, Ints, Texts
from transitnet.model.period import Period
from transitnet.model.transit import Transit
from transitnet.prepare.trips.runs import MOST_RUNS, Runs
from transitnet.prepare.trips.service import same_way


def phases(routes: Texts, seed: int, draws: int) -> Floats:
    """``(draws, routes)``: by what share of its headway each route starts late.

    A route's depend on its id and the seed alone. They fall one in each of ``draws`` equal parts
    of the headway, in a random order, so that a few draws already average well.
    """
    digests = (hashlib.shake_128(f"{seed} {route}".encode()).digest(8 * draws) for route in routes)
    chance = np.frombuffer(b"".join(digests), "<u4").reshape(len(routes), 2, draws) / 2**32
    return ((np.argsort(chance[:, 0], kind="stable") + chance[:, 1]) / draws).T


def seconds_between(transit: Transit, pattern: int) -> float:
    """The headway that a pattern was given, under any scenario's factor."""
    patterns = transit.patterns
    factor = 1.0 if patterns.frequency_factor is None else patterns.frequency_factor[pattern]
    if patterns.headway[pattern] == 0:
        raise InputError(
            f"the route {transit.routes.ids[patterns.route[pattern]]!r} has no headway, "
            "so --method timetable cannot tell when it leaves",
            fix="Give it a headway, in the routes table or in a scenario; or use another method.",
        )
    return 60 * float(patterns.headway[pattern]) / factor


def regular(anchor: int, headway: float, phase: float, first: int, end: int) -> tuple[Ints, Ints]:
    """The departures in ``[first, end)`` of a rhythm that passes the anchor: numbers and times."""
    if (end - first) / headway > MOST_RUNS:
        raise LimitError(
            f"a headway of {headway:g} seconds makes more than {MOST_RUNS:,} departures",
            fix="Headways are in minutes.",
        )
    turn = np.arange(*(math.ceil((each - anchor) / headway - phase) for each in (first, end)))
    return turn, anchor + np.floor((turn + phase) * headway + 1e-6).astype(np.int64)


def retimed(
    transit: Transit, listed: Runs, period: Period, window: Period, phase: Floats
) -> Iterator[tuple[Ints, Ints]]:
    """The timings and starts that replace the listed runs of routes whose frequency was changed.

    ``listed`` covers the whole day, and ``phase`` is by route.
    """
    timetable, patterns = transit.timetable, transit.patterns
    order = np.argsort(listed.start, kind="stable")
    timing, start, day = (
        timetable.trip_timing[listed.trip[order]],
        listed.start[order],
        listed.day[order],
    )
    pattern = timetable.timing_pattern[timing]
    end = start + timetable.timed_arrival[timetable.timing_starts[1:] - 1][timing]
    out = (start < window.end) & (end >= window.start)

    for each in np.unique(pattern[np.isnan(patterns.headway[pattern])]).tolist():
        factor = 1.0 if patterns.frequency_factor is None else patterns.frequency_factor[each]
        for one_day in np.unique(day[pattern == each]):
            own = np.flatnonzero((pattern == each) & (day == one_day))
            like, starts = _rescaled(start[own], factor, phase[patterns.route[each]], period)
            yield timing[own[like]], starts

    for way in same_way(patterns, np.unique(pattern[out & ~np.isnan(patterns.headway[pattern])])):
        own = np.flatnonzero(np.isin(pattern, way) & out)
        hours = start[np.isin(pattern, way) & np.isin(day, day[own])]
        spare = int(_usual_gap(hours, period) / 2)
        first, last = int(hours[0]) - spare, int(hours[-1]) + spare + 1
        headway = seconds_between(transit, way[0])
        if ((start[own] < period.end) & (end[own] >= period.start)).any():
            first = min(first, period.start - int((end - start)[own].max()))
            last = max(last, period.end + math.ceil(headway))
        turn, starts = regular(
            int(start[own[0]]), headway, phase[patterns.route[way[0]]], first, last
        )
        taken = pattern[own[turn % len(own)]]
        for each in way:
            like, its = own[pattern[own] == each], starts[taken == each]
            nearest = np.searchsorted((start[like[1:]] + start[like[:-1]]) / 2, its)
            yield timing[like[nearest]], its


def _usual_gap(start: Ints, period: Period) -> float:
    """A lone departure is taken to run once in the period, or once an hour."""
    lone = max(period.end - period.start, 3600)
    return float(np.median(np.diff(start))) if len(start) > 1 else lone


def _rescaled(start: Ints, factor: float, phase: float, period: Period) -> tuple[Ints, Ints]:
    """``factor`` departures for each of a day's, with the same peaks: which each copies, and when.

    A departure stands for the time from half a gap before it to half a gap after it.
    """
    usual = _usual_gap(start, period)
    gaps = np.concatenate([[usual], np.minimum(np.diff(start), 4 * usual), [usual]])
    scale = 1_000_000
    _, place = regular(0, scale / factor, phase, -scale // 2, len(start) * scale - scale // 2)
    like = (place + scale // 2) // scale
    beside = place / scale - like
    return like, start[like] + np.rint(beside * gaps[like + (beside > 0)]).astype(np.int64)
