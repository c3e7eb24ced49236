"""The service in a period: the patterns that run, with their mean times and frequencies."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transitnet.errors import InputError, counted, did_you_mean
from transitnet.model.arrays import Flags, Floats, Ints, group_of
from transitnet.model.kept import keep
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.period import DAY_SECONDS, Period
from transitnet.model.transit import ANY_MONDAY, Transit
from transitnet.prepare.trips.calendar import all_dates
from transitnet.prepare.trips.hops import Hops, measure_hops, transit_of
from transitnet.prepare.trips.runs import default_date, going_on, runs_in
from transitnet.prepare.trips.schedule import count_in_period, fill_in
from transitnet.prepare.trips.service_notes import (
    counted_edits,
    date_note,
    idle_edits,
    moved_clocks,
    no_service,
    thin_service,
)
from transitnet.prepare.trips.stated import Stated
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
    *,
    counting: bool = True,
    may_idle: bool = False,
) -> Service:
    """The service on a date (default: the busiest then) in a period (default: 07:00-09:00).

    ``counting`` is False for a method that makes no use of its frequencies. ``may_idle`` is as
    in ``Setup``.
    """
    transit, hops = transit_of(network), measure_hops(network)
    timetable, plan = transit.timetable, transit.plan
    chosen = patterns_of_modes(transit, modes, may_idle)
    if not len(timetable.trip_ids) and not transit.has_calendar:
        return all_service(network, modes, may_idle)
    period = period or Period()
    day, notes = date_for(transit, date, period)
    runs = runs_in(timetable, chosen[timetable.timing_pattern[timetable.trip_timing]], day, period)
    if plan and plan.stated:
        stated = Stated.of(transit, plan, day, period)
        tally = _tally(transit, hops, *stated.vehicles(transit, plan, runs, day), period)
        counts = tally.frequency, tally.trips, tally.ride + np.roll(tally.dwell, -1)
        tally = replace(tally, frequency=stated.frequency(transit.patterns.starts, *counts))
        loose = tally.trips[transit.patterns.starts[:-1]] > 0
        loose &= stated.edited & ~stated.holds & chosen & counting
        notes += counted_edits(transit, loose, period)
    else:
        tally = _tally(transit, hops, timetable.trip_timing[runs.trip], runs.start, period)
    running = _running(network, hops, tally, chosen, day, period)
    out, unedited = running.pop("out"), transit.unedited
    listed = unedited.timetable.timing_pattern[unedited.timetable.trip_timing]
    if not (may_idle or out.any()) and (chosen[listed].any() or not chosen.any()):
        raise no_service(unedited, chosen[listed], day, period)
    when = f"{period} on {day:%A}s" if not transit.has_calendar else f"{period} on {day} ({day:%A})"
    warnings = thin_service(unedited, day) + idle_edits(transit, out, chosen, when)
    same, overlaps = find_twins(network, running["served"], runs)
    if runs.doubled and not timetable.published:
        twice = counted(runs.doubled, "departure", "is", "are")
        notes.append(f"{twice} listed twice on {day}, and counted once.")
    warnings += overlaps + moved_clocks(transit, day)
    return Service(
        day if transit.has_calendar else date,
        period,
        **running,
        same=same,
        seated=going_on(transit, runs),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def all_service(
    network: Network, modes: Sequence[str] | None = None, may_idle: bool = False
) -> Service:
    """Every pattern, whatever the date. A timetabled one has no meaningful frequency here."""
    transit, hops = transit_of(network), measure_hops(network)
    tally = _tally(transit, hops, transit.timetable.trip_timing, transit.timetable.trip_start, None)
    running = _running(
        network, hops, tally, patterns_of_modes(transit, modes, may_idle), None, None
    )
    del running["out"]
    return Service(None, None, **running)


def date_for(
    transit: Transit, date: datetime.date | None, period: Period
) -> tuple[datetime.date, list[str]]:
    """The date to look at, with a note if it was chosen for the user. No scenario moves it."""
    timetable = transit.unedited.timetable
    if not transit.has_calendar:
        by_day = date is None and (transit.timetable.calendar.weekdays != 127).any()
        return date or ANY_MONDAY, ["No date was given: taking a Monday."] * bool(by_day)
    if not len((dates := all_dates(timetable)).days):
        raise InputError(str(dates), fix="Check calendar.txt and calendar_dates.txt.")
    if date is not None:
        return date, []
    return (date := default_date(timetable, period)), [date_note(date)]


def patterns_of_modes(
    transit: Transit, modes: Sequence[str] | None, may_idle: bool = False
) -> Flags:
    """By pattern: its route has one of the modes. Each must have a route, unless ``may_idle``."""
    if modes is None:
        return np.ones(len(transit.patterns), dtype=bool)
    known = sorted(set(transit.routes.modes.tolist()) - {""})
    wanted = [mode.lower() for mode in modes]
    for mode in wanted or [""]:
        if mode not in known and not may_idle:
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


@keep()
def _out_before(
    unedited: Transit, nodes: Nodes, links: Links, placed: bool, date: datetime.date, period: Period
) -> Flags:
    """By pattern: it has a trip in the period, without the scenario."""
    timetable, hops = unedited.timetable, measure_hops(Network(nodes, links, placed, unedited))
    runs = runs_in(timetable, np.ones(len(timetable.trip_ids), bool), date, period)
    tally = _tally(unedited, hops, timetable.trip_timing[runs.trip], runs.start, period)
    return tally.trips[unedited.patterns.starts[:-1]] > 0


def _running(
    network: Network,
    hops: Hops,
    tally: _Tally,
    chosen: Flags,
    date: datetime.date | None,
    period: Period | None,
) -> dict[str, Any]:
    """The fields of a Service; and as ``out``, the patterns with trips, with or without a plan."""
    transit = transit_of(network)
    patterns, unedited = transit.patterns, transit.unedited
    pattern, typed = group_of(patterns.starts), ~np.isnan(patterns.headway)
    out = tally.trips[patterns.starts[:-1]] > 0
    runs = (chosen & (out | np.isfinite(patterns.headway)))[pattern]
    if transit.plan and date and period:
        where = network.nodes, network.links, network.geographic
        out[: len(unedited.patterns)] |= _out_before(unedited, *where, date, period)
    elif transit.plan:
        out[unedited.timetable.timing_pattern[unedited.timetable.trip_timing]] = True
    served = np.zeros(len(network.nodes), dtype=bool)
    served[patterns.stop[(chosen & (out | typed))[pattern]]] = True

    with np.errstate(divide="ignore"):
        frequency = np.where(typed[pattern], 1 / patterns.headway[pattern], tally.frequency)
    ride = np.where(np.isnan(hops.ride), tally.ride, hops.ride)
    least_ride = np.where(np.isnan(hops.ride), tally.least_ride, hops.ride)
    dwell = tally.dwell if patterns.dwell is None else tally.dwell + patterns.dwell

    goes_on = runs & ~hops.is_last & np.isfinite(ride)
    arrives = np.roll(goes_on, 1)
    calls = np.flatnonzero(goes_on | arrives)
    goes_on, arrives = goes_on[calls], arrives[calls]
    firsts = np.flatnonzero(~arrives)
    frequency = np.where(goes_on, frequency[calls], 0.0)
    return {
        "out": out & chosen,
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
