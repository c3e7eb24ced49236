"""The patterns of a draft."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.transit import Patterns
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.rows import Index, Refused, Rows
from transitnet.prepare.edits.stops import DraftStops

_BY_PATTERN = {"route": 0, "direction": -1, "headway": np.nan, "shapes": None}
_BY_CALL = {"stop": 0, "pickup": True, "drop_off": True, "ride": np.nan}
_BY_CALL |= {"dwell": 0.0, "km": np.nan}


class DraftPatterns:
    """Patterns are added at the end, and one that no longer runs keeps its place."""

    def __init__(self, patterns: Patterns, stops: DraftStops, links: DraftLinks) -> None:
        self._base, self.stops, self.links = patterns, stops, links
        self.rows, self.calls = (
            Rows({name: getattr(patterns, name) for name in blanks}, blanks)
            for blanks in (_BY_PATTERN, _BY_CALL)
        )
        self._starts = Rows({"starts": patterns.starts}, {})
        self._speeds: dict[int, float] = {}
        """By route: its factor on whatever time a link or a later edit gives one of its hops."""

    @cached_property
    def of_route(self) -> Index:
        """Each route's patterns."""
        return Index(self._base.route)

    @cached_property
    def _at_stop(self) -> Index:
        return Index(self._base.stop)

    def finished(self) -> Patterns:
        """The very same patterns, if they were not edited."""
        for route in self._speeds:
            for pattern in filter(self.runs_always, self.of_route[route].tolist()):
                hops = self.calls_of(pattern)[:-1]
                hops = hops[np.isnan(self.calls["ride"][hops])]
                self.calls.set("ride", hops, self._by_link(route, hops)[0])
        edited = self.rows.edited() | self.calls.edited() | self._starts.edited()
        return replace(self._base, **edited) if edited else self._base

    def runs_always(self, pattern: int) -> bool:
        """Whether it has a headway in place of trips, and is not closed."""
        return bool(np.isfinite(self.rows["headway"][pattern]))

    def calls_of(self, pattern: int) -> Ints:
        """In order."""
        return np.arange(*self._starts["starts"][pattern : pattern + 2])

    def stops_of(self, pattern: int) -> Ints:
        """In order."""
        return self.calls["stop"][self.calls_of(pattern)]

    def hops(self, tail: int, head: int) -> Ints:
        """The calls at one stop or station from which a pattern goes on to another."""
        calls, starts = self.calls_at(tail), self._starts["starts"]
        calls = calls[starts[starts.searchsorted(calls, "right")] > calls + 1]
        return calls[np.isin(self.calls["stop"][calls + 1], self.stops.within(head))]

    def calls_at(self, node: int) -> Ints:
        """At a stop, or at any stop of a station."""
        return np.concatenate([self._at_stop[stop] for stop in self.stops.within(node)])

    def beside(self, calls: Ints) -> tuple[Ints, Ints]:
        """The stops before and after some calls, or the call's own at an end."""
        starts, stop = self._starts["starts"], self.calls["stop"]
        after = starts.searchsorted(calls, "right")
        return stop[calls - (calls > starts[after - 1])], stop[calls + (calls + 1 < starts[after])]

    def close_stop(self, node: int) -> None:
        """Vehicles pass through it."""
        if not len(calls := self.calls_at(node)):
            raise Refused("no route calls there", "Remove this edit.")
        for name in ("pickup", "drop_off"):
            self.calls.set(name, calls, False)

    def set_ride(self, hops: Ints, minutes: float) -> None:
        """The time from some calls to the next: infinite to close them, NaN for the usual."""
        route = self.rows["route"][self._starts["starts"].searchsorted(hops, "right") - 1]
        self.calls.set("ride", hops, [minutes / self._speeds.get(it, 1) for it in route.tolist()])

    def speed_up(self, route: int, factor: float) -> None:
        """A whole route's. Its patterns with trips are left to the caller."""
        self._speeds[route] = self._speeds.get(route, 1) * factor
        for pattern in filter(self.runs_always, self.of_route[route].tolist()):
            calls = self.calls_of(pattern)
            self.calls.set("ride", calls, self.calls["ride"][calls] / factor)

    def forget_speed(self, route: int) -> None:
        """A closed route that is added again starts afresh."""
        self._speeds.pop(route, None)

    def running(self, pattern: int, times: Floats | None = None) -> Running:
        """As it runs. ``times`` are those of its timings, if it has trips."""
        calls, row = self.calls_of(pattern), self.rows
        stated, km = 60 * self.calls["ride"][calls[:-1]], self.calls["km"][calls[:-1]]
        if times is None:
            minutes, linked_km = self._by_link(int(row["route"][pattern]), calls[:-1])
            closed = np.isinf(stated) | np.isnan(stated) & np.isnan(minutes)
            ride, km = 60 * np.nan_to_num(minutes[None]), np.where(np.isnan(km), linked_km, km)
            dwell = 60 * self.calls["dwell"][calls][None]
            lead: Floats = np.zeros(1)
            counted = None
        else:
            (arrival, departure, counted), closed = times, np.isinf(stated)
            ride, dwell = np.maximum(arrival[:, 1:] - departure[:, :-1], 0), departure - arrival
            lead = departure[:, 0]
        ride = np.where(np.isfinite(stated), stated, ride)
        stops, pickup, drop_off = (self.calls[it][calls] for it in ("stop", "pickup", "drop_off"))
        about = int(row["direction"][pattern]), row["shapes"][pattern], calls - calls[0]
        return Running(*about, stops, pickup, drop_off, closed, km, ride, dwell, lead, counted)

    def add(self, route: int, running: Running, headway: float, *, own_times: bool = False) -> int:
        """A pattern that runs all the time. A hop that takes its link's time goes on doing so."""
        pattern = self._append(route, running, headway)
        calls, ride = self.calls_of(pattern), running.ride[0] / 60
        minutes, km = self._by_link(route, calls[:-1])
        ride = np.where(np.isclose(ride, minutes) & (not own_times), np.nan, ride)
        self.calls.set("ride", calls[:-1], np.where(running.closed, np.inf, ride))
        self.calls.set("km", calls[:-1][km == running.km], np.nan)
        self.calls.set("dwell", calls[running.dwell[0] > 0], running.dwell[running.dwell > 0] / 60)
        return pattern

    def for_trips(self, route: int, running: Running) -> int:
        """The route's pattern on which trips run so: one that it has, or else a new one."""
        ride = np.append(np.where(running.closed, np.inf, np.nan), np.nan)
        wanted = {"stop": running.stops, "pickup": running.pickup, "drop_off": running.drop_off}
        own = self.of_route[route]
        own = own[np.isnan(self.rows["headway"][own])]
        for pattern in own[self.rows["direction"][own] == running.direction].tolist():
            calls = self.calls_of(pattern)
            if (
                all(np.array_equal(self.calls[name][calls], it) for name, it in wanted.items())
                and np.array_equal(self.calls["ride"][calls], ride, equal_nan=True)
                and np.array_equal(self.calls["km"][calls[:-1]], running.km, equal_nan=True)
            ):
                return pattern
        pattern = self._append(route, running, np.nan)
        self.calls.set("ride", self.calls_of(pattern), ride)
        return pattern

    def _append(self, route: int, running: Running, headway: float) -> int:
        about = {"route": route, "direction": running.direction, "headway": headway}
        pattern = self.rows.append(1, **about, shapes=np.array([running.shape], object))
        rules = {"stop": running.stops, "pickup": running.pickup, "drop_off": running.drop_off}
        calls = self.calls.append(len(running.stops), **rules, km=np.append(running.km, np.nan))
        self._starts.append(1, starts=calls[-1] + 1)
        self.of_route.add(route, pattern)
        self._at_stop.add(running.stops, calls)
        return int(pattern[0])

    def _by_link(self, route: int, hops: Ints) -> tuple[Floats, Floats]:
        """The minutes that the route takes on each hop's link, and the km. Either may be NaN."""
        stop = self.calls["stop"]
        minutes, km = self.links.quickest(stop[hops], stop[hops + 1])
        return minutes / self._speeds.get(route, 1), km
