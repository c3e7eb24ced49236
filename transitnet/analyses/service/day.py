"""What it takes to run one service day: trips, hours, kilometres, vehicles and money."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass, fields

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, Texts, texts
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.period import DAY_SECONDS, Period, clock
from transitnet.model.transit import Timetable
from transitnet.prepare.terms import by_route
from transitnet.prepare.trips.hop_shapes import pattern_km
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.runs import Runs, runs_in

_RATES = ("hour_cost", "km_cost", "vehicle_cost")
_LOOSEST = 3600
"""Seconds. A listed trip among loose ones starts within this, however far off the next is."""
_ROUNDING = 0.01
"""Of a vehicle. Times and headways are whole seconds, which must not call for one more."""


@dataclass(frozen=True, eq=False)
class DayTrips:
    """A row for each vehicle that sets out on a service day. Times are seconds."""

    route: Ints
    start: Ints
    end: Ints
    km: Floats
    spread: Ints
    """The headway within which it may start, if only a headway is known. Otherwise 0."""

    @classmethod
    def of(cls, network: Network, trips: Flags, date: datetime.date) -> DayTrips:
        """Those of the chosen trips, in a network whose service is all in its timetable."""
        transit = transit_of(network)
        timetable = transit.timetable
        latest = max(timetable.trip_start.max(initial=0), timetable.repeat_end.max(initial=0))
        runs = runs_in(timetable, trips, date, Period(-DAY_SECONDS, int(latest) + DAY_SECONDS))
        runs = Runs(*(each[runs.day == 0] for each in (runs.trip, runs.start, runs.day)))
        timing = timetable.trip_timing[runs.trip]
        pattern = timetable.timing_pattern[timing]
        used, which = np.unique(pattern, return_inverse=True)
        end = runs.start + timetable.timed_arrival[timetable.timing_starts[timing + 1] - 1]
        km = pattern_km(network, used)[which]
        spread = _carried_on(_spread(timetable, runs), which, runs.start)
        return cls(transit.patterns.route[pattern], runs.start, end, km, spread)

    def __getitem__(self, chosen: Flags) -> DayTrips:
        return DayTrips(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def busy(self, group: Ints, layover: Floats) -> tuple[Ints, Floats, Floats]:
        """Each change in the vehicles that a group has busy: the group, the time and the most then.

        A trip whose start is unknown counts by the chance that it is under way. So a round trip
        of 50 minutes, every 10, keeps 5 vehicles busy however its two directions are phased.
        """
        free = np.round(self.end + layover * (self.end - self.start), 6)
        loose, spread = self.spread > 0, self.spread[self.spread > 0]
        time = np.concatenate([self.start, free, self.start[loose] + spread, free[loose] + spread])
        step = np.concatenate([1.0 * ~loose, -1.0 * ~loose, np.zeros(2 * len(spread))])
        rate = loose / (self.spread + 0.5)
        bend = np.concatenate([rate, -rate, -rate[loose], rate[loose]])
        group = np.concatenate([group, group, group[loose], group[loose]])
        order = np.lexsort((step, time, group))
        time, step = time[order], step[order]
        ramps = np.cumsum(np.roll(np.cumsum(bend[order]), 1) * np.diff(time, prepend=time[:1]))
        return group[order], time.astype(float), np.cumsum(step) + ramps - step.clip(max=0)

    def vehicles(self, group: Ints, count: int, layover: Floats) -> Ints:
        """By group: the most that are busy at once."""
        most, (group, _, busy) = np.zeros(count), self.busy(group, layover)
        np.maximum.at(most, group, busy)
        return np.ceil(most - _ROUNDING).astype(np.int64)


def _spread(timetable: Timetable, runs: Runs) -> Ints:
    """By run: the headway of its row of frequencies.txt, unless that row's times are exact."""
    if not len(timetable.repeat_trip):
        return np.zeros(len(runs.trip), np.int64)
    order = np.lexsort((timetable.repeat_start, timetable.repeat_trip))
    trip = timetable.repeat_trip[order].astype(np.int64)
    at = np.searchsorted(
        (trip << 32) + timetable.repeat_start[order], (runs.trip << 32) + runs.start, "right"
    )
    row = order[np.maximum(at - 1, np.searchsorted(trip, runs.trip)).clip(max=len(order) - 1)]
    loose = (timetable.repeat_trip[row] == runs.trip) & ~timetable.repeat_exact[row]
    return timetable.repeat_headway[row] * loose


def _carried_on(spread: Ints, pattern: Ints, start: Ints) -> Ints:
    """A pattern's listed trips are as loose as its others: each may start until the next does.

    Otherwise a loose trip could start just before a listed one, and a cut need one more vehicle.
    """
    order = np.lexsort((start, pattern))
    gap = np.empty_like(spread)
    follows = np.diff(pattern[order], append=-1) == 0
    gap[order] = np.where(follows, np.diff(start[order], append=0), _LOOSEST).clip(max=_LOOSEST)
    mixed = np.isin(pattern, pattern[spread > 0])
    return np.where(mixed & (spread == 0), gap, spread)


class Bill:
    """A day's trips, with what each route pays for an hour, a kilometre and a vehicle."""

    def __init__(self, trips: DayTrips, network: Network, parameters: Parameters) -> None:
        self.trips, self.routes = trips, network.routes
        self.layover = by_route(self.routes, parameters, "layover", parameters.layover)
        rates = [by_route(self.routes, parameters, it, getattr(parameters, it)) for it in _RATES]
        self.is_priced: Flags = np.isfinite(rates).sum(axis=0) > 0
        """By route. Where none is, there is no cost. Otherwise a rate that is not set is 0."""
        self._hour, self._km, self._vehicle = np.nan_to_num(rates)

    def by_route(self) -> dict[str, Floats | Ints | Texts]:
        """The day's columns, for every route."""
        trips, count = self.trips, len(self.routes)
        first, last = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(first, trips.route, trips.start)
        np.maximum.at(last, trips.route, trips.start)
        hours = np.bincount(trips.route, trips.end - trips.start, count) / 3600
        km = np.bincount(trips.route, trips.km, count).astype(float)
        vehicles = trips.vehicles(trips.route, count, self.layover[trips.route])
        cost = np.bincount(trips.route, self._running(trips), count) + self._vehicle * vehicles
        return {
            "trips": np.bincount(trips.route, minlength=count),
            "first": texts(clock(it) if math.isfinite(it) else "" for it in first.tolist()),
            "last": texts(clock(it) if math.isfinite(it) else "" for it in last.tolist()),
            "vehicle_hours": hours,
            "vehicle_km": km,
            "speed": km / np.where(hours > 0, hours, np.nan),
            "vehicles": vehicles,
            "operating_cost": cost if self.is_priced.any() else np.full(count, np.nan),
        }

    def totals(self, mode: str | None = None) -> dict[str, float]:
        """Of all, or of one mode. Routes share vehicles, so those do not add up."""
        trips = self.trips
        trips = trips if mode is None else trips[(self.routes.modes == mode)[trips.route]]
        layover, cost = self.layover[trips.route], math.nan
        if self.is_priced.any():
            prices, kind = np.unique(self._vehicle[trips.route], return_inverse=True)
            cost = self._running(trips).sum() + prices @ trips.vehicles(kind, len(prices), layover)
        return {
            "trips": len(trips.route),
            "vehicle_hours": float((trips.end - trips.start).sum() / 3600),
            "vehicle_km": float(trips.km.sum()),
            "vehicles": int(trips.vehicles(0 * trips.route, 1, layover)[0]),
            "operating_cost": float(cost),
        }

    def through_the_day(self, step: int = 600) -> tuple[Floats, Floats]:
        """Times in seconds, and the most vehicles that are busy in the step after each."""
        _, time, busy = self.trips.busy(0 * self.trips.route, self.layover[self.trips.route])
        steps, first = np.unique(time // step, return_index=True)
        return steps * step, np.maximum.reduceat(busy, first) if len(first) else busy

    def _running(self, trips: DayTrips) -> Floats:
        """By trip: the cost of its hours and kilometres."""
        rate = self._km[trips.route]
        by_km = np.where(rate > 0, rate * trips.km, 0.0)
        return self._hour[trips.route] * (trips.end - trips.start) / 3600 + by_km
