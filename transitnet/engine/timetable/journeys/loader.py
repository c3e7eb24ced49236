"""Loading demand on the journeys that the skim measures, evenly over the minutes that have one."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch, kernel
from transitnet.engine.timetable.journeys.rides import END, SEATED, Rides
from transitnet.engine.timetable.journeys.trees import Journeys
from transitnet.engine.timetable.journeys.visits import MINUTES, ORIGIN
from transitnet.engine.timetable.search import Search
from transitnet.engine.transit.loader import (
    ALIGHT_FOR_GOOD,
    ALIGHT_TO_CHANGE,
    BOARD_AGAIN,
    BOARD_FIRST,
)
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED, Trips
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.timed import Vehicles

STAY_IN, STAY_OUT, LAYOVER_IN, LAYOVER_OUT = range(4, 8)
"""More rows of the volumes by call: those who stay seated from the trip before, or for the next;
and the seconds that they all sit between the two."""
_BACKWARDS = [ALIGHT_FOR_GOOD, ALIGHT_TO_CHANGE, BOARD_FIRST, BOARD_AGAIN, STAY_OUT, STAY_IN]
_BACKWARDS += [LAYOVER_OUT, LAYOVER_IN]


@dataclass(frozen=True, eq=False)
class TimetableLoader:
    """Loads trips between the centroids of a square study."""

    search: Search
    by_rows: bool
    """The search runs backwards in time."""
    passed: Ints | None = None
    """By call: how many chosen hops come before it. If given, only their trips are loaded."""
    scratch: Scratch[Journeys] = field(default_factory=Scratch)

    def load(self, trips: Trips, blocks: range) -> tuple[Floats, ...]:
        """Some blocks' volumes and their account.

        The volumes are ``(8, calls)``, in real time; and by change, as the search numbers them.
        Last come the trips of each row that use a chosen hop, or no rows if none is chosen.
        """
        graph = self.search.graph
        journeys = self.scratch.get(lambda: Journeys(self.search))
        centroids, calls = len(graph.access.starts) - 1, sum(len(it.route) for it in graph.draws)
        by_call, by_change = np.zeros((8, calls)), np.zeros(len(graph.changes.queue))
        account, passed = np.zeros((3, centroids)), self._passed_in_search()
        by_row = np.zeros(0 if passed is None else len(trips.trips))
        for block in blocks:
            own, first = slice(*trips.starts[block : block + 2]), block * BLOCK
            origin, destination, flow = trips.origin[own], trips.destination[own], trips.trips[own]
            if not len(flow):
                continue
            start, end = (destination, origin) if self.by_rows else (origin, destination)
            asked = first, min(BLOCK, centroids - first), range(start.min(), start.max() + 1)
            served, each, using = np.zeros((3, BLOCK, centroids))
            for tree in journeys.trees(*asked):
                visits = tree.visits
                served[tree.lane] += np.bincount(visits[:, ORIGIN], visits[:, MINUTES], centroids)
            minutes = served[end - first, start]
            fate = np.where(start == end, INTRAZONAL, np.where(minutes > 0, TRAVELLED, STRANDED))
            np.add.at(account, (fate, origin), flow)
            np.add.at(each, (end - first, start), (fate == TRAVELLED) * flow / minutes.clip(1))
            for _, lane, vehicles, visits, rides, count in journeys.trees(*asked):
                scratch = np.zeros(count + 1)
                if passed is not None:
                    visits, uses = visits.copy(), np.zeros(count + 1, dtype=bool)
                    _keep_users(passed[vehicles.first :], visits, rides, count, uses)
                    using[lane] += np.bincount(visits[:, ORIGIN], visits[:, MINUTES], centroids)
                _pour(vehicles, visits, rides, count, each[lane], scratch, by_call, by_change)
            if passed is not None:
                by_row[own] = (each * using)[end - first, start]
        if self.by_rows:
            for vehicles in graph.draws:
                own = slice(vehicles.first, vehicles.first + len(vehicles.route))
                by_call[:, own] = by_call[_BACKWARDS, own][:, ::-1]
        return by_call, by_change, account, by_row

    def _passed_in_search(self) -> Ints | None:
        """``passed`` by the search's own calls, which may run backwards."""
        if self.passed is None or not self.by_rows:
            return self.passed
        spans = ((it.first, it.first + len(it.route)) for it in self.search.graph.draws)
        return np.concatenate([self.passed[first:last][::-1] for first, last in spans])


@kernel
def _keep_users(passed: Ints, visits: Ints, rides: Rides, count: int, uses: Flags) -> None:
    """Take the minutes from each visit whose journey has no chosen hop. ``uses`` is by ride."""
    for ride in rides.order[:count]:
        uses[ride] = uses[rides.next[ride]] or passed[rides.on[ride]] != passed[rides.off[ride]]
    for visit in range(len(visits)):
        visits[visit, MINUTES] *= uses[rides.root[visit]]


@kernel
def _pour(
    vehicles: Vehicles,
    visits: Ints,
    rides: Rides,
    count: int,
    each: Floats,
    riding: Floats,
    by_call: Floats,
    by_change: Floats,
) -> None:
    """Pour ``each``, the trips of a minute by origin, down a tree. ``riding`` is 0, by ride."""
    first = vehicles.first
    for visit in range(len(visits)):
        ride, flow = rides.root[visit], each[visits[visit, ORIGIN]] * visits[visit, MINUTES]
        if ride != END:
            riding[ride] += flow
            by_call[BOARD_FIRST, first + rides.on[ride]] += flow
    for at in range(count - 1, -1, -1):
        ride = rides.order[at]
        flow, following, off = riding[ride], rides.next[ride], first + rides.off[ride]
        riding[following] += flow
        if following == END:
            by_call[ALIGHT_FOR_GOOD, off] += flow
        elif rides.step[ride] == SEATED:
            on = first + rides.on[following]
            layover = vehicles.departure[on - first] - vehicles.arrival[off - first]
            by_call[STAY_OUT, off] += flow
            by_call[STAY_IN, on] += flow
            by_call[LAYOVER_OUT, off] += flow * layover
            by_call[LAYOVER_IN, on] += flow * layover
        else:
            by_call[ALIGHT_TO_CHANGE, off] += flow
            by_call[BOARD_AGAIN, first + rides.on[following]] += flow
            by_change[rides.step[ride]] += flow
