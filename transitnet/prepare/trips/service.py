"""The service in a period: the patterns that run, with their mean times and frequencies."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.errors import InputError, counted, did_you_mean
from transitnet.model.arrays import Flags, Floats, Ints, group_of
from transitnet.model.network import Network
from transitnet.model.period import DAY_SECONDS, Period
from transitnet.model.transit import Patterns, Transit
from transitnet.prepare.trips.calendar import service_dates
from transitnet.prepare.trips.hops import Hops, measure_hops, transit_of
from transitnet.prepare.trips.runs import default_date, going_on, runs_in
from transitnet.prepare.trips.schedule import count_in_period, fill_in
from transitnet.prepare.trips.service_notes import (
    date_note,
    idle_edits,
    idle_feeds,
    moved_clocks,
    no_service,
    thin_date,
)
from transitnet.prepare.trips.twins import find_twins


@dataclass(frozen=True, eq=False)
class Service:
    """Running pattern ``p`` makes the calls ``[starts[p], starts[p + 1])``. Times are minutes.

    A pattern that a closed link cuts is here as its pieces.
    """

    date: datetime.date | None
    """None, as is ``period``, where no timetable was consulted."""
    period: Period | None
    served: Flags
    """By node: a pattern with a trip in the period calls here, though a scenario may close it."""
    pattern: Ints
    """Its position in the network's patterns."""
    route: Ints
    starts: Ints
    stop: Ints
    """By call, as are the rest."""
    pickup: Flags
    """Passengers may board, and there are departures to board."""
    drop_off: Flags
    ride: Floats
    """The mean, to the next call; 0 at the last."""
    least_ride: Floats
    dwell: Floats
    km: Floats
    """To the next call; NaN if unknown."""
    frequency: Floats
    """Departures a minute; infinite on a route with no wait."""
    same: Ints | None = None
    """By node: the first stop, of any feed, that is the same as it. None if each is its own."""
    seated: int = 0
    """How many of its vehicles go on as a trip of another route, or round their loop again."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.pattern)

    @property
    def hops(self) -> Ints:
        """The calls from which a vehicle goes on to the next."""
        return np.delete(np.arange(len(self.stop)), self.starts[1:] - 1)

    @property
    def call_route(self) -> Ints:
        """By call."""
        return self.route[group_of(self.starts)]


@dataclass(frozen=True, eq=False)
class _Tally:
    """What the timetable says of each call of every pattern."""

    trips: Floats
    ride: Floats
    least_ride: Floats
    dwell: Floats
    frequency: Floats


def service_in_period(
    network: Network,
    date: datetime.date | None = None,
    period: Period | None = None,
    modes: Sequence[str] | None = None,
) -> Service:
    """The service on a date (default: the busiest then) in a period (default: 07:00-09:00)."""
    transit, hops = transit_of(network), measure_hops(network)
    timetable, chosen = transit.timetable, patterns_of_modes(transit, modes)
    if not len(timetable.trip_ids):
        return all_service(network, modes)
    trips = chosen[timetable.timing_pattern[timetable.trip_timing]]
    dates, period, notes = service_dates(timetable.published or timetable), period or Period(), []
    if not len(dates.days):
        raise InputError(str(dates), fix="Check calendar.txt and calendar_dates.txt.")
    if date is None:
        date = default_date(timetable, period)
        notes.append(date_note(date))
    runs = runs_in(timetable, trips, date, period)
    tally = _tally(transit, hops, timetable.trip_timing[runs.trip], runs.start, period)
    if not tally.trips.any() and (trips.any() or not chosen.any()):
        raise no_service(transit, trips, date, period)
    warnings = idle_feeds(transit, date) + idle_edits(transit, tally.trips, chosen, period)
    warnings += thin_date(dates, date)
    running = _running(network, hops, tally, chosen)
    same, overlaps = find_twins(network, running["served"], runs)
    if runs.doubled and not timetable.published:
        twice = counted(runs.doubled, "departure", "is", "are")
        notes.append(f"{twice} listed twice on {date}, and counted once.")
    warnings += overlaps + moved_clocks(transit, date)
    return Service(
        date,
        period,
        **running,
        same=same,
        seated=going_on(transit, runs),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def all_service(network: Network, modes: Sequence[str] | None = None) -> Service:
    """Every pattern, whatever the date. A timetabled one has no meaningful frequency here."""
    transit, hops = transit_of(network), measure_hops(network)
    tally = _tally(transit, hops, transit.timetable.trip_timing, transit.timetable.trip_start, None)
    return Service(None, None, **_running(network, hops, tally, patterns_of_modes(transit, modes)))


def patterns_of_modes(transit: Transit, modes: Sequence[str] | None) -> Flags:
    """By pattern: its route has one of the modes."""
    if modes is None:
        return np.ones(len(transit.patterns), dtype=bool)
    known = sorted(set(transit.routes.modes.tolist()) - {""})
    wanted = [mode.lower() for mode in modes]
    for mode in wanted or [""]:
        if mode not in known:
            raise InputError(
                f"no route has the mode {mode!r}",
                fix=f"{did_you_mean(mode, known)}The modes here: {', '.join(known) or 'none'}.",
            )
    return np.isin(transit.routes.modes, wanted)[transit.patterns.route]


def _tally(
    transit: Transit, hops: Hops, timing: Ints, start: Ints, period: Period | None
) -> _Tally:
    timings, timing = np.unique(timing, return_inverse=True)
    schedule = fill_in(transit, hops, timings)
    if period is None:
        departures = trips = np.bincount(timing)[schedule.timing]
    else:
        departures, trips = count_in_period(schedule, hops, timing, start, period)

    def total(values: Floats | Ints) -> Floats:
        return np.bincount(schedule.call, values, len(hops.ride)).astype(np.float64)

    ride, least = schedule.ride / 60, np.full(len(hops.ride), np.inf)
    np.minimum.at(least, schedule.call[trips > 0], ride[trips > 0])
    count = np.maximum(total(trips), 1)
    return _Tally(
        trips=total(trips),
        ride=total(trips * ride) / count,
        least_ride=least,
        dwell=total(trips * (schedule.departure - schedule.arrival) / 60) / count,
        frequency=total(departures) / (period.minutes if period else DAY_SECONDS / 60),
    )


def _running(network: Network, hops: Hops, tally: _Tally, chosen: Flags) -> dict[str, Any]:
    """The fields of a Service: the calls that run, under any scenario's edits."""
    transit = transit_of(network)
    patterns = transit.patterns
    pattern, ones = group_of(patterns.starts), np.ones(len(patterns))
    typed = ~np.isin(pattern, transit.timetable.timing_pattern)
    runs = chosen[pattern] & (typed | (tally.trips > 0))
    served = np.zeros(len(network.nodes), dtype=bool)
    served[patterns.stop[runs]] = True

    with np.errstate(divide="ignore"):
        headways = np.where(typed, 1, _shares(patterns, tally)[pattern]) / patterns.headway[pattern]
    frequency = np.where(np.isnan(headways), tally.frequency, headways)
    factor = (ones if patterns.frequency_factor is None else patterns.frequency_factor)[pattern]
    speed = (ones if patterns.speed_factor is None else patterns.speed_factor)[pattern]
    ride = np.where(np.isnan(hops.ride), tally.ride, hops.ride) / speed
    least_ride = np.where(np.isnan(hops.ride), tally.least_ride, hops.ride) / speed
    dwell = tally.dwell if patterns.dwell is None else np.where(typed, patterns.dwell, tally.dwell)

    goes_on = runs & (factor > 0) & ~hops.is_last & np.isfinite(ride)
    arrives = np.roll(goes_on, 1)
    calls = np.flatnonzero(goes_on | arrives)
    goes_on, arrives = goes_on[calls], arrives[calls]
    firsts = np.flatnonzero(~arrives)
    frequency = np.where(goes_on, frequency[calls] * factor[calls], 0.0)
    return {
        "served": served,
        "pattern": pattern[calls[firsts]],
        "route": patterns.route[pattern[calls[firsts]]],
        "starts": np.append(firsts, len(calls)),
        "stop": patterns.stop[calls],
        "pickup": patterns.pickup[calls] & (frequency > 0),
        "drop_off": patterns.drop_off[calls] & arrives,
        "ride": np.where(goes_on, ride[calls], 0.0),
        "least_ride": np.where(goes_on, least_ride[calls], 0.0),
        "dwell": np.where(goes_on & arrives, dwell[calls], 0.0),
        "km": np.where(goes_on, hops.km[calls], 0.0),
        "frequency": frequency,
    }


def _shares(patterns: Patterns, tally: _Tally) -> Floats:
    """By pattern: its share of the trips of its route in its direction, where a headway is set."""
    trips = tally.trips[patterns.starts[:-1]]
    shares = np.ones(len(patterns))
    for members in same_way(patterns, np.flatnonzero(~np.isnan(patterns.headway) & (trips > 0))):
        shares[members] = trips[members] / trips[members].sum()
    return shares


def same_way(patterns: Patterns, chosen: Ints) -> list[list[int]]:
    """Group some patterns by route and direction. With none given, by whether they share a hop."""
    groups: list[tuple[set[tuple[int, ...]], list[int]]] = []
    for pattern in chosen.tolist():
        route, direction = patterns.route[pattern], patterns.direction[pattern]
        stops = patterns.stop[patterns.starts[pattern] : patterns.starts[pattern + 1]].tolist()
        marks: set[tuple[int, ...]] = {(route, direction)}
        if direction < 0:
            marks = {(route, *hop) for hop in zip(stops, stops[1:], strict=False)}
        members = [pattern]
        for group in [group for group in groups if group[0] & marks]:
            groups.remove(group)
            marks, members = marks | group[0], members + group[1]
        groups.append((marks, members))
    return [members for _, members in groups]
