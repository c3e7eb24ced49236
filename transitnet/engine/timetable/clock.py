"""The quickest times to a block of destinations, at every minute of every draw."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.lanes import lane_rows
from transitnet.engine.timetable.catches import room_for_catches
from transitnet.engine.timetable.percentiles import select, time_minutes
from transitnet.engine.timetable.search import Search, Sweeper
from transitnet.model.arrays import Floats, Ints

_BATCH_ROWS = 2048
"""Minutes, of all draws and a few origins, that are held at once: they fit the second cache."""


class Clock:
    """One thread's search for times."""

    def __init__(self, search: Search) -> None:
        self._search, graph = search, search.graph
        self._origins, draws = len(graph.access.starts) - 1, len(graph.draws)
        self._pooled = graph.minutes * draws
        # Either every draw's labels are held, or every origin's minutes: whichever is far smaller.
        labels = sum(len(each.queues.call) for each in search.event_lists[1:])
        at_once = 2 * self._origins * self._pooled < labels
        self._batch = max(self._origins if at_once else _BATCH_ROWS // self._pooled, 1)
        shared = self._batch >= self._origins
        self._sweepers = [Sweeper(search, marked=False) for _ in range(1 if shared else draws)]
        self._alone = lane_rows(self._origins, search.dtype)
        self._catches = room_for_catches(search.event_lists)
        self._times = lane_rows(self._batch * self._pooled, search.dtype)

    def minutes(self, first: int, count: int, origins: range) -> Iterator[tuple[Ints, Floats]]:
        """Some origins at a time, with their seconds: ``(draws, origins, minutes, 64)``."""
        search, graph, rows = self._search, self._search.graph, []
        search.walks_alone(first, count, self._alone)
        for sweeper in self._sweepers:
            search.last_legs(first, count, sweeper.egress)
        order = search.in_turn(origins)
        for skip in range(0, len(order), self._batch):
            some = order[skip : skip + self._batch]
            times = self._times[: len(some) * self._pooled]
            times = times.reshape(-1, len(some), graph.minutes, BLOCK)
            for draw, (events, out) in enumerate(zip(search.event_lists, times, strict=True)):
                if not skip:
                    rows.append(self._sweepers[draw % len(self._sweepers)].sweep(draw)[0])
                terms = graph.access, graph.start, graph.slack, events.never, self._alone
                time_minutes(events.queues, rows[draw], *terms, self._catches, some, out)
            yield some, times

    def percentiles(self, first: int, count: int, percents: list[int], origins: range) -> Floats:
        """``(percents, origins, count)``, in minutes, with NaN above the longest time."""
        ranks, longest = -(-np.array(percents) * self._pooled // 100), self._search.graph.longest
        found = np.empty((len(ranks), self._origins, BLOCK), self._search.dtype)
        for some, times in self.minutes(first, count, origins):
            select(times, ranks, longest, some, found)
        seconds = found[:, origins.start : origins.stop, :count]
        return np.where(seconds <= longest, seconds / np.float32(60), np.float32(np.nan))
