"""The headways that each route may have, and what each takes to run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, group_of
from transitnet.model.period import Period
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.runs import runs_in
from transitnet.routers.transit.router import TransitRouter

RUNNABLE = np.append(np.arange(1, 5, 0.5), np.arange(5, 1441))
"""Minutes: whole ones, and halves under 5."""
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Supply:
    """What sets out in a study's period, by route."""

    trips: Floats
    """``(routes, 3)``: by direction, which is 0, 1 or unknown."""
    hours: Floats
    """Each trip counts whole. Infinite where nobody waits."""

    @classmethod
    def of(cls, router: TransitRouter) -> Supply:
        """A pattern that runs all the time has its share of a trip, such as 2.5."""
        service, transit = router.service, transit_of(router.setup.network)
        timetable, period = transit.timetable, period_of(router)
        typed = ~np.isin(service.pattern, timetable.timing_pattern)
        pattern, trips = service.pattern[typed], service.frequency[service.starts[:-1]][typed]
        minutes = np.bincount(group_of(service.starts), service.ride + service.dwell)[typed]
        trips = trips * period.minutes
        if service.date is not None:
            chosen = np.isin(timetable.timing_pattern, service.pattern)[timetable.trip_timing]
            runs = runs_in(timetable, chosen, service.date, period)
            timing = timetable.trip_timing[runs.trip[runs.start >= period.start]]
            pattern = np.append(pattern, timetable.timing_pattern[timing])
            trips = np.append(trips, np.ones(len(timing)))
            seconds = timetable.timed_arrival[timetable.timing_starts[timing + 1] - 1]
            minutes = np.append(minutes, seconds / 60)
        route, by_way = transit.patterns.route[pattern], np.zeros((len(transit.routes), 3))
        np.add.at(by_way, (route, transit.patterns.direction[pattern]), trips)
        return cls(by_way, np.bincount(route, trips * minutes.clip(_SLACK), len(by_way)) / 60)


def period_of(router: TransitRouter) -> Period:
    """The study's, even where no timetable was consulted."""
    return router.service.period or router.setup.period or Period()


@dataclass(frozen=True, eq=False)
class Choices:
    """``(routes, choices)``, for the routes that have any. Choice 0 leaves a route as it is."""

    route: Ints
    headway: Floats
    hours: Floats
    """Infinite for a choice that a route lacks. They are estimates, until a plan is measured."""
    measured: Flags

    def correct(self, choice: Ints, hours: Floats) -> None:
        """Take in a plan's true hours. They are also the best guide to each route's estimates."""
        chosen = np.arange(len(choice)), choice
        factor = np.where(self.measured[chosen], 1, hours / self.hours[chosen])
        self.hours[:] *= np.where(self.measured, 1, factor[:, None])
        self.hours[chosen], self.measured[chosen] = hours, True

    @classmethod
    def of(
        cls,
        routes: Ints,
        today: Supply,
        tried: Supply,
        rounds: float,
        period: Period,
        factors: tuple[float, float],
        whole: bool,
    ) -> Choices:
        """``tried`` has ``rounds`` trips each way. With ``whole``, a part of a trip costs a trip.

        Each direction stays within the ``factors`` of its own trips today.
        """
        (low, high), stated = factors, period.minutes / RUNNABLE
        run = np.ceil(stated - _SLACK) if whole else stated
        rows = []
        for route in routes:
            ways = tried.trips[route] > 0
            each_way = rounds * today.trips[route, ways] / tried.trips[route, ways]
            fits = (stated >= low * each_way.max() - _SLACK) & (
                run <= high * each_way.min() + _SLACK
            )
            fits &= ~np.isclose(stated[:, None], each_way).all(axis=1)
            own = np.flatnonzero(fits)[np.unique(run[fits], return_index=True)[1]]
            stays = today.hours[route] if low <= 1 <= high or not len(own) else np.inf
            hours = run[own] * tried.hours[route] / rounds
            rows.append((route, np.append(np.nan, RUNNABLE[own]), np.append(stays, hours)))
        rows = [row for row in rows if len(row[1]) > 1]
        shape = len(rows), max((len(row[1]) for row in rows), default=1)
        found = cls(
            np.array([row[0] for row in rows], int),
            np.ones(shape),
            np.full(shape, np.inf),
            np.zeros(shape, bool),
        )
        found.measured[:, 0] = True
        for at, (_, headways, hours) in enumerate(rows):
            found.headway[at, : len(hours)], found.hours[at, : len(hours)] = headways, hours
        return found
