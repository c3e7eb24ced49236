"""The least-cost journeys to a block of destinations, at every minute of every draw."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.lanes import lane_rows
from transitnet.engine.timetable.catches import room_for_catches
from transitnet.engine.timetable.journeys.fares import price_rides
from transitnet.engine.timetable.journeys.parts import (
    ACCESS,
    ALONE,
    BY_ORIGIN,
    BY_RIDE,
    COST,
    KM,
    WALK,
    Legs,
    first_wait,
    sum_rides,
    sum_visits,
)
from transitnet.engine.timetable.journeys.rides import Rides, Swept, unfold
from transitnet.engine.timetable.journeys.visits import Gathering, gather
from transitnet.engine.timetable.search import Search, Sweeper
from transitnet.errors import LimitError
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import Tariff
from transitnet.model.timed import Vehicles

_VISITS = 49_152
"""Those of one lane that are held at once."""
_STRETCHES = 256
"""The most that one ticket is tried on."""


class Tree(NamedTuple):
    """Some origins' journeys to one destination, in one draw. The next tree takes its memory."""

    draw: int
    lane: int
    vehicles: Vehicles
    visits: Ints
    rides: Rides
    found: int
    """How many rides there are."""


class Journeys:
    """One thread's search for costs."""

    def __init__(self, search: Search) -> None:
        self._search, graph = search, search.graph
        self._sweeper = Sweeper(search, marked=True)
        self._origins = len(graph.access.starts) - 1
        self._alone = lane_rows(self._origins)
        self._way_out = np.zeros(len(graph.changes.starts), np.int32)
        self._visits = np.empty((BLOCK, _VISITS + graph.minutes, 5), np.int32)
        self._gathering = Gathering(
            graph.start,
            graph.slack,
            search.nudged.first_wait,
            search.nudged.access,
            cost=lane_rows(graph.minutes),
            choice=lane_rows(graph.minutes),
            catches=room_for_catches(search.event_lists),
            until=np.empty(BLOCK, np.int32),
        )
        self._walked = 0, 0
        self._walks: Floats = np.zeros(0)
        self._rides: Rides | None = None
        self._unfolded = 0

    def walks(self, first: int, count: int) -> Floats:
        """The seconds and km of walking all the way, ``(2, origins, count)``."""
        if self._walked != (first, count):
            self._walks = self._search.walks_alone(first, count, self._alone)
            self._walked = first, count
        return self._walks

    def trees(self, first: int, count: int, origins: range) -> Iterator[Tree]:
        """All the journeys from some origins to the destinations from ``first``."""
        search, graph, egress = self._search, self._search.graph, self._search.graph.egress
        order = search.in_turn(origins)
        self.walks(first, count)
        search.last_legs(first, count, self._sweeper.egress)
        lanes, counts = -1 if count == BLOCK else (1 << count) - 1, np.empty(BLOCK, np.int32)
        for draw, (events, vehicles) in enumerate(
            zip(search.event_lists, graph.draws, strict=True)
        ):
            rows, swept = self._sweeper.sweep(draw)
            left = order
            terms = events.queues, rows, swept.boards, graph.access, self._alone, self._gathering
            while len(left):
                rides = self._room_for(swept)
                left = left[gather(*terms, left, lanes, self._visits, counts) :]
                for lane in np.flatnonzero(counts).tolist():
                    ways = np.arange(*egress.starts[first + lane : first + lane + 2])
                    self._way_out[egress.to[ways]] = ways
                    visits = self._visits[lane, : counts[lane]]
                    found = unfold(
                        events, vehicles, swept, lane, self._way_out, visits, self._unfolded, rides
                    )
                    if found < 0:
                        raise LimitError(
                            "the costs are too large to tell journeys apart",
                            fix="Lower the weights and penalties.",
                        )
                    self._unfolded += found
                    yield Tree(draw, lane, vehicles, visits, rides, found)

    def _room_for(self, swept: Swept) -> Rides:
        rounds, calls = len(swept.strings), BLOCK * swept.strings.shape[-1]
        if self._rides is None or len(self._rides.ending) < rounds or self._unfolded > 2**29:
            starts = calls + max(len(each.stay_to) for each in self._search.graph.draws)
            self._unfolded = 0
            by_ride = np.empty((6, rounds * starts + 1), np.int32)
            root = np.empty(self._visits.shape[1], np.int32)
            known = (np.zeros((rounds, size), np.int32) for size in (starts, calls))
            self._rides = Rides._make((*by_ride, root, *known))
        return self._rides

    def totals(
        self,
        first: int,
        count: int,
        origins: range,
        mode: Ints,
        tariff: Tariff | None = None,
        backwards: bool = False,
    ) -> Floats:
        """``(count, origins, sums)``: the sums of ``parts.py`` over the minutes with a journey."""
        graph, weights = self._search.graph, self._search.weights
        legs = Legs(graph.changes, graph.egress, weights, mode, graph.start)
        modes = int(mode.max(initial=-1)) + 1
        totals, sums = np.zeros((count, len(origins), BY_ORIGIN + modes)), np.zeros((0, 0))
        scratch = (
            np.empty((_STRETCHES, 2), np.int32),
            np.empty(tariff.zones if tariff else 0, np.int8),
        )
        for _, lane, vehicles, visits, rides, found in self.trees(first, count, origins):
            if len(sums) <= found:
                sums = np.zeros((2 * found + 1, BY_RIDE + modes))
            sum_rides(legs, vehicles, rides, found, sums)
            if tariff:
                price_rides(tariff, vehicles, backwards, rides, found, *scratch, sums)
            sum_visits(graph.access, rides.root, visits, sums, origins.start, totals[lane])

        totals[..., COST] += weights.access * totals[..., ACCESS]
        totals[..., COST] += weights.first_wait * first_wait(totals)
        lanes, own = np.nonzero(totals[..., ALONE])
        seconds, km = self.walks(first, count)[:, origins.start + own, lanes].astype(float)
        for column, each in ((COST, weights.walk * seconds), (WALK, seconds), (KM, km)):
            totals[lanes, own, column] += totals[lanes, own, ALONE] * each
        return totals
