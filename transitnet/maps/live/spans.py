"""When within a time of day a route runs, and how often it does then."""

from __future__ import annotations

import datetime

import numpy as np

from transitnet.analyses.service.period import runs_back
from transitnet.maps.json_values import Json
from transitnet.maps.views.view import figure
from transitnet.model.arrays import Ints, group_of
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.period import Period
from transitnet.prepare.edits.routes.departures import BREAK
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.runs import runs_in
from transitnet.prepare.trips.service import Service, service_in_period

_DAY = Period(0, 30 * 3600)
_EVEN_SECONDS = 60
"""Gaps that differ by no more are a timetable's rounding."""
Way = tuple[Ints, Ints]
"""One direction's departures in order, and those of them that call at its busiest stop."""


def departures(
    network: Network, date: datetime.date | None, modes: tuple[str, ...] | None, route: int
) -> list[Way]:
    """When a route's trips set out through the day. Nothing if it has no timetable."""
    if date is None:
        return []
    service, timetable = _all_day(network, date, modes), transit_of(network).timetable
    pattern, own = timetable.timing_pattern[timetable.trip_timing], service.route == route
    runs = runs_in(timetable, np.isin(pattern, service.pattern[own]), date, _DAY)
    back, piece, ways = runs_back(network, service), group_of(service.starts), []
    for way in filter(np.any, (own & back, own & ~back)):
        calls = way[piece]
        stops, trips = service.stop[calls], service.frequency[service.starts[piece[calls]]]
        trunk = piece[calls][stops == np.bincount(stops, trips).argmax()]
        every, counted = (
            np.sort(runs.start[np.isin(pattern[runs.trip], service.pattern[it])])
            for it in (way, trunk)
        )
        ways.append((every, counted))
    return ways


def while_running(ways: list[Way], period: Period) -> Json:
    """The part of a period in which a route runs, and its busier direction's headway then.

    Nothing if no trip in the period has another near enough to give a headway.
    """
    starts, ends, found = [], [], []
    for every, counted in ways:
        first, end = np.searchsorted(every, [period.start, period.end])
        if first == end:
            continue
        gaps = _gaps(counted, period)
        goes_on = end < len(every) and every[end] - every[end - 1] <= BREAK
        has_begun = first > 0 and every[first] - every[first - 1] <= BREAK
        starts.append(period.start if has_begun else every[first] // 60 * 60)
        last = every[end - 1] + max(gaps[-1] if len(gaps) else 0, 60)
        ends.append(period.end if goes_on else last // 60 * 60)
        if gaps.any():
            found.append(gaps)
    if not found or period.end > _DAY.end:
        return {}
    gaps = min(found, key=lambda it: float(it.mean()))
    span = Period(max(int(min(starts)), period.start), min(int(max(ends)), period.end))
    least, most = (figure(round(float(it) / 60, 1)) for it in (gaps.min(), gaps.max()))
    uneven = f"{least} to {most} now: Set makes them even" if np.ptp(gaps) > _EVEN_SECONDS else ""
    return {"period": str(span), "headway": float(gaps.mean()) / 60, "uneven": uneven}


def _gaps(times: Ints, period: Period) -> Ints:
    """The seconds after each departure in the period, or else before a spell's last one."""
    gaps, inside = np.diff(times), (times >= period.start) & (times < period.end)
    after, before = (gaps[it & (gaps <= BREAK)] for it in (inside[:-1], inside[1:]))
    return after if len(after) else before


@keep(most=2)
def _all_day(network: Network, date: datetime.date, modes: tuple[str, ...] | None) -> Service:
    return service_in_period(network, date, _DAY, modes)
