"""A graph under one set of weights, and the memory in which a thread sweeps it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK, Engine
from transitnet.engine.lanes import lane_rows
from transitnet.engine.timetable.events import EventList, list_events
from transitnet.engine.timetable.journeys.rides import Swept
from transitnet.engine.timetable.marks import BOARDS, BOARDS_FIRST, KINDS, by_lane
from transitnet.engine.timetable.sweep import Labels, sweep
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.timed import TimedGraph, Weights

_SHORT = np.iinfo(np.int16).max
_ROUNDS = 4
"""Where transfers are limited: the rounds swept before asking whether more could help."""
_ROUNDING = np.float32(0.002)
"""Seconds: what float32 minutes may have gained."""


@dataclass(frozen=True, eq=False)
class Search:
    """Every draw, ready to sweep."""

    graph: TimedGraph
    weights: Weights
    nudged: Weights
    """Those that the sweep uses. The costs that are reported are summed from the true ones."""
    event_lists: tuple[EventList, ...]
    dtype: Any
    walker: Engine | None
    """The ``time`` and ``distance`` of walking all the way, for blocks of destinations."""

    @classmethod
    def for_times(cls, graph: TimedGraph, routes: int, walker: Engine | None) -> Search:
        """Plain seconds. They fit 16 bits, which halves the work, if ``longest`` does."""
        ones, zeros = np.ones(routes), np.zeros(routes)
        plain = Weights(1.0, 1.0, 1.0, 1.0, 1.0, ones, zeros, zeros, 0.0)
        short = max(graph.longest, graph.minutes * len(graph.draws)) < _SHORT
        dtype = np.int16 if short else np.float32
        event_lists = tuple(list_events(graph, each, plain, dtype) for each in graph.draws)
        return cls(graph, plain, plain, event_lists, dtype, walker)

    @classmethod
    def for_costs(
        cls, graph: TimedGraph, weights: Weights, walker: Engine | None, traced: bool = True
    ) -> Search:
        """Weighted seconds. Only journeys that are to be ``traced`` need their ties settled."""
        nudged = _nudged(weights, weights.transfer * graph.changes.penalty) if traced else weights
        event_lists = tuple(
            list_events(graph, each, nudged, np.float32, traced) for each in graph.draws
        )
        return cls(graph, weights, nudged, event_lists, np.float32, walker)

    def in_turn(self, origins: range) -> Ints:
        """Those that share a stop come together, so that its labels are still in the cache."""
        starts = self.graph.access.starts[origins.start : origins.stop + 1]
        queues = np.append(self.graph.access.to[starts[0] : starts[-1]], self.graph.queues)
        lowest = np.minimum.reduceat(queues, starts[:-1] - starts[0])
        return origins.start + np.argsort(lowest, kind="stable")

    def last_legs(self, first: int, count: int, out: Floats) -> None:
        """Fill ``out``, ``(berths, 64)``, with the cost on to the destinations from ``first``."""
        ways, never = self.graph.egress, self.event_lists[0].never
        starts = ways.starts[first : first + count + 1]
        own = slice(starts[0], starts[-1])
        out[:] = never
        cost = self.nudged.egress * ways.seconds[own]
        out[ways.to[own], group_of(starts)] = np.minimum(cost, never)

    def walks_alone(self, first: int, count: int, out: Floats) -> Floats:
        """Fill ``out``, ``(origins, 64)``, with the cost of walking all the way.

        Return its seconds and km, ``(2, origins, count)``: NaN where one may not.
        """
        never, walks = self.event_lists[0].never, np.full((2, len(out), count), np.nan, np.float32)
        out[:, count * bool(self.walker) :] = never
        if self.walker:
            self.walker.fill(first, walks)
            np.ceil(walks[0] * 60 - _ROUNDING, out=walks[0])
            out[:, :count] = np.fmin(self.nudged.walk * walks[0], never)
        return walks


def _nudged(weights: Weights, penalties: Floats) -> Weights:
    """Weights that settle ties in favour of less time, fewer boardings and less walking.

    Ties are common only where all costs are whole seconds, and there the nudges of a journey add
    up to less than one. A boarding is never quite free, so that no journey goes round in a circle.
    """
    terms = np.hstack([*weights, penalties])
    if not np.array_equal(terms, np.rint(terms)):
        return weights._replace(boarding=weights.boarding + 2.0**-7)
    time = 2.0**-15 if np.ptp(np.hstack(weights[:6])) else 0.0
    more = dict.fromkeys(("first_wait", "transfer_wait", "in_vehicle"), time)
    more |= dict.fromkeys(("walk", "access", "egress"), time + 2.0**-16) | {"boarding": 2.0**-5}
    return weights._replace(**{name: getattr(weights, name) + by for name, by in more.items()})


class Sweeper:
    """One thread's labels. Those of a search for costs keep the marks of every round."""

    def __init__(self, search: Search, *, marked: bool) -> None:
        self._search, self._marked = search, marked
        graph, weights, dtype = search.graph, search.nudged, search.dtype
        self._rows = max(len(each.queues.call) for each in search.event_lists)
        berths = len(graph.changes.starts) - 1
        self._berths, self.egress = lane_rows(berths, dtype), lane_rows(berths, dtype)
        """By berth: the cost of the last leg, which the caller sets for each block."""
        self._own_first = weights.first_wait != weights.transfer_wait
        self._first_rows = lane_rows(self._rows * self._own_first, dtype)
        self._by_turns = [
            lane_rows(self._rows, dtype) for _ in range(min(graph.most_boardings or 1, 2))
        ]
        self._hold(min(graph.most_boardings or 1, _ROUNDS) if marked else 1)

    def _hold(self, rounds: int) -> None:
        search = self._search
        seats = max(each.seats for each in search.event_lists)
        calls = max(self._rows, *(len(each.route) for each in search.graph.draws))
        links = max(len(each.links.row) for each in search.event_lists)
        self._seats = lane_rows(rounds * seats, search.dtype).reshape(rounds, seats, BLOCK)
        self._better = np.empty((rounds, links * self._marked), np.int64)
        words = -(-calls // BLOCK) * self._marked
        self._marks = np.empty((KINDS, BLOCK * words), np.int64)
        self._strings = np.empty((rounds, KINDS, BLOCK, words), np.int64)

    def sweep(self, draw: int) -> tuple[Floats, Swept]:
        """The rows that a first boarding reads, and all that was swept."""
        graph, events = self._search.graph, self._search.event_lists[draw]
        held, used = len(self._seats), len(events.queues.call)
        onward = self._by_turns[0][: 0 if graph.most_boardings else None]
        for level in range(graph.most_boardings or 1):
            if self._marked and level == held:
                self._hold(min(2 * held, graph.most_boardings))
                return self.sweep(draw)
            top = level % held
            rows, marks = self._by_turns[level % 2], self._marks if self._marked else None
            labels = Labels(
                rows, self._first_rows, self._seats[top], self._berths, self._better[top]
            )
            sweep(events, graph.draws[draw], self.egress, onward, labels, marks)
            if marks is not None:
                strings = self._strings[top].view(np.uint64)
                by_lane(marks.view(np.uint64), np.empty(BLOCK, np.uint64), strings)
            may_stop = _ROUNDS <= level < graph.most_boardings - 1
            if may_stop and np.array_equal(rows[:used], onward[:used]):
                break
            onward = rows
        kind, drop = BOARDS_FIRST if self._own_first else BOARDS, int(graph.most_boardings > 0)
        swept = Swept(self._seats, self._better, self._strings, self._marks[kind], top, drop, kind)
        return self._first_rows if self._own_first else rows, swept
