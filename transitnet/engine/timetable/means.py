"""The mean least cost over the minutes, read from a sweep's labels with no journey followed."""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.engine.lanes import everywhere, lane_rows, least, load, prefetch, store, where
from transitnet.engine.timetable.catches import (
    MINUTE,
    ROW,
    WAIT,
    WAY,
    list_catches,
    room_for_catches,
    row_ahead,
)
from transitnet.engine.timetable.queues import Queues
from transitnet.engine.timetable.search import Search, Sweeper
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Ways


class Means:
    """One thread's search for costs alone. Its search must have the true weights, not nudged."""

    def __init__(self, search: Search) -> None:
        self._search, self._sweeper = search, Sweeper(search, marked=False)
        origins = len(search.graph.access.starts) - 1
        self._alone, self._sums, self._served = (lane_rows(origins) for _ in range(3))
        self._scratch = room_for_catches(search.event_lists), lane_rows(search.graph.minutes)

    def cells(self, first: int, count: int, origins: range) -> dict[str, Floats]:
        """``cost`` and ``served``, each ``(origins, count)``."""
        search, graph, order = self._search, self._search.graph, self._search.in_turn(origins)
        search.walks_alone(first, count, self._alone)
        search.last_legs(first, count, self._sweeper.egress)
        terms = graph.start, graph.slack, search.weights.access, search.weights.first_wait
        found, own = (self._sums, self._served), slice(origins.start, origins.stop)
        seconds, served = totals = np.zeros((2, len(origins), count))
        for draw, events in enumerate(search.event_lists):
            labels = events.queues, self._sweeper.sweep(draw)[0], graph.access, self._alone
            sum_minutes(*labels, *terms, *self._scratch, order, *found)
            totals += [each[own, :count] for each in found]
        cost = seconds / np.where(served > 0, 60 * served, np.nan)
        return {"cost": cost, "served": served / (graph.minutes * len(graph.draws))}


@kernel
def sum_minutes(
    queues: Queues,
    rows: Floats,
    access: Ways,
    alone: Floats,
    start: int,
    slack: int,
    way_weight: float,
    wait_weight: float,
    catches: Ints,
    costs: Floats,
    origins: Ints,
    sums: Floats,
    served: Floats,
) -> None:
    """For some origins, add up the minutes that have a journey, and their weighted seconds.

    ``rows`` are a sweep's labels for a first boarding. ``alone``, ``sums`` and ``served`` are
    ``(origins, 64)``, and ``costs`` is scratch, ``(minutes, 64)``.
    """
    last, step = len(costs) - 1, np.float32(60 * wait_weight)
    for minute in range(last + 1):
        store(costs, minute, np.inf)
    for origin in origins:
        count = list_catches(queues, access, origin, start, slack, last, catches)
        for each in range(count):
            prefetch(rows, row_ahead(catches, each, count))
            catch = catches[np.uint32(each)]
            before = way_weight * access.seconds[np.uint32(catch[WAY])] + wait_weight * catch[WAIT]
            cost = load(rows, catch[ROW]) + before
            store(costs, catch[MINUTE], least(cost, load(costs, catch[MINUTE])))
        riding, walking = everywhere(rows, np.inf), load(alone, origin)
        total, minutes = everywhere(rows, 0), everywhere(rows, 0)
        for minute in range(last, -1, -1):
            riding = least(load(costs, minute), riding + step)
            store(costs, minute, np.inf)
            cost = least(walking, riding)
            total = total + where(cost < np.inf, cost, 0)
            minutes = minutes + where(cost < np.inf, everywhere(rows, 1), 0)
        store(sums, origin, total)
        store(served, origin, minutes)
