"""The timetable from a few origins to far more destinations than there are berths.

A journey to a destination is a journey to some berth, and then a last leg that takes the same
time at any minute. So the berths stand in for the destinations in the sweeps, and at each minute
a destination takes the best of those that it can be reached from. A *start* is one origin at one
minute of one draw.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.engine.blocks import BLOCK, map_on_threads, run_on_threads
from transitnet.engine.kernel import Scratch, inner, kernel
from transitnet.engine.lanes import lane_rows
from transitnet.engine.timetable.catches import MINUTE
from transitnet.engine.timetable.clock import Clock, in_minutes, ranks_of
from transitnet.engine.timetable.journeys import parts
from transitnet.engine.timetable.journeys.trees import Journeys, with_ends
from transitnet.engine.timetable.journeys.visits import MINUTES, ORIGIN
from transitnet.engine.timetable.percentiles import select
from transitnet.engine.timetable.search import Search
from transitnet.model.arrays import Floats, Ints, expand_ranges
from transitnet.model.scan import Tariff
from transitnet.model.timed import TimedGraph, Ways

_MOST_STARTS = 8_192
"""With more, reading the tables takes as long as sweeping."""
_MOST_CELLS = 16_000_000
"""Of starts and berths. Each takes about 20 bytes."""


def is_quicker(graph: TimedGraph) -> bool:
    """Whether the graph's skim gains by going by way of the berths."""
    berths, destinations = len(graph.changes.starts) - 1, len(graph.egress.starts) - 1
    starts = int(np.prod(_starts(graph)))
    fits = starts <= _MOST_STARTS and starts * berths <= _MOST_CELLS
    return fits and destinations > 2 * max(berths, BLOCK)


def _starts(graph: TimedGraph) -> tuple[int, int, int]:
    return len(graph.draws), len(graph.access.starts) - 1, graph.minutes


def _to_berths(search: Search) -> tuple[Search, int]:
    """The search with a destination at each berth, and their count."""
    count = len(search.graph.changes.starts) - 1
    each, nothing = np.arange(count + 1, dtype=np.int32), np.zeros(count, np.float32)
    egress = Ways(each.astype(np.int64), each[:-1], nothing.astype(np.int32), nothing)
    return replace(search, graph=search.graph._replace(egress=egress), walker=None), count


@dataclass(frozen=True, eq=False)
class TimesByBerth:
    """In place of a ``Clock``."""

    search: Search
    seconds: Floats
    """``(berths, starts)``."""

    @classmethod
    def of(cls, search: Search, threads: int | None) -> TimesByBerth:
        """Sweep to every berth."""
        (ending, berths), clocks = _to_berths(search), Scratch[Clock]()
        seconds = np.empty((berths, *_starts(search.graph)), search.dtype)

        def fill(first: int) -> None:
            clock, own = clocks.get(lambda: Clock(ending)), seconds[first : first + BLOCK]
            for some, times in clock.minutes(first, len(own), range(seconds.shape[2])):
                own[:, :, some] = np.moveaxis(times[..., : len(own)], -1, 0)

        run_on_threads(fill, range(0, berths, BLOCK), threads)
        return cls(search, seconds.reshape(berths, int(np.prod(seconds.shape[1:]))))

    def percentiles(self, first: int, count: int, percents: list[int], origins: range) -> Floats:
        """As a clock gives them."""
        search, graph, starts = self.search, self.search.graph, self.seconds.shape[1]
        alone, times = lane_rows(len(origins), search.dtype), lane_rows(starts, search.dtype)
        search.walks_alone(first, count, alone)
        never, best = (
            search.dtype(min(float(search.event_lists[0].never), 2**30)),
            np.empty(starts, np.int32),
        )
        _least_times(self.seconds, graph.egress, first, count, never, best, times)
        times = times.reshape(*_starts(graph), BLOCK)
        np.minimum(times, alone[:, None], out=times)
        found = np.empty((len(percents), len(origins), BLOCK), search.dtype)
        select(times, ranks_of(percents, graph), graph.longest, np.arange(len(origins)), found)
        return in_minutes(found[..., :count], graph)


@dataclass(frozen=True, eq=False)
class JourneysByBerth:
    """In place of ``Journeys``."""

    search: Search
    cost: Floats
    """``(draws x origins, berths, minutes)``, with ties settled as a sweep settles them."""
    bounds: Floats
    """The least and the most of those over the minutes, on the last axis."""
    journey: Ints
    """Likewise: the row of ``sums``."""
    sums: Floats
    """An origin's sums for one minute, but for when it sets out."""

    @classmethod
    def of(
        cls, search: Search, mode: Ints, tariff: Tariff | None, backwards: bool, threads: int | None
    ) -> JourneysByBerth:
        """Follow the journeys to every berth."""
        (ending, berths), scratch, graph = _to_berths(search), Scratch[Journeys](), search.graph
        (draws, origins, minutes), columns = (
            _starts(graph),
            parts.BY_ORIGIN + int(mode.max(initial=-1)) + 1,
        )
        shape = draws * origins, berths, minutes
        cost, journey = np.full(shape, np.inf, np.float32), np.zeros(shape, np.int32)

        def follow(first: int) -> Floats:
            found, rows = [np.zeros((0, columns), np.float32)], 0
            asked = first, min(BLOCK, berths - first), range(origins), mode, tariff, backwards
            for tree, by_ride in scratch.get(lambda: Journeys(ending)).summed(*asked):
                visits, sums = tree.visits.copy(), np.zeros((len(tree.visits), columns))
                visit, minute = expand_ranges(visits[:, MINUTE], visits[:, MINUTES])
                cell = tree.draw * origins + visits[visit, ORIGIN], first + tree.lane, minute
                visits[:, ORIGIN], visits[:, MINUTE], visits[:, MINUTES] = (
                    np.arange(len(sums)),
                    0,
                    1,
                )
                parts.sum_visits(graph.access, tree.rides.root, visits, by_ride, 0, sums)
                cost[cell] = (
                    _nudged_cost(search, sums)[visit] - 60 * search.nudged.first_wait * minute
                )
                journey[cell], rows = rows + visit, rows + len(sums)
                found.append(sums.astype(np.float32))
            return np.concatenate(found)

        firsts = range(0, berths, BLOCK)
        blocks = [np.zeros((0, columns), np.float32), *map_on_threads(follow, firsts, threads)]
        for first, before in zip(firsts, np.cumsum([len(it) for it in blocks]), strict=False):
            journey[:, first : first + BLOCK] += before
        bounds = np.stack([cost.min(axis=2), cost.max(axis=2)], axis=2)
        return cls(search, cost, bounds, journey, np.concatenate(blocks))

    def totals(self, first: int, count: int, origins: range, *_: object) -> Floats:
        """As ``Journeys`` gives them."""
        search, graph = self.search, self.search.graph
        alone, totals = lane_rows(len(origins)), np.zeros((count, len(origins), self.sums.shape[1]))
        walks = search.walks_alone(first, count, alone)
        tables, weight = (self.cost, self.bounds, self.journey, self.sums), search.nudged.egress
        scratch = np.empty(graph.minutes, np.float32), np.empty(graph.minutes, np.int32)
        _add_journeys(*tables, graph.egress, weight, first, alone, *scratch, totals)
        totals[..., parts.COST] += search.weights.egress * totals[..., parts.EGRESS]
        return with_ends(totals, search.weights, walks)


def _nudged_cost(search: Search, sums: Floats) -> Floats:
    true, nudged = search.weights, search.nudged
    more = {
        parts.ABOARD: (nudged.in_vehicle - true.in_vehicle).max(initial=0),
        parts.BOARDINGS: (nudged.boarding - true.boarding).max(initial=0),
        parts.WAIT: nudged.transfer_wait - true.transfer_wait,
        parts.WALK: nudged.walk - true.walk,
        parts.ACCESS: nudged.access - nudged.first_wait,
        parts.BOARDED: nudged.first_wait,
        parts.COST: 1.0,
    }
    return sums[:, list(more)] @ list(more.values())


@kernel
def _least_times(
    seconds: Floats, egress: Ways, first: int, count: int, never: np.number, best: Ints, out: Floats
) -> None:
    """Fill ``out``, ``(starts, 64)``. ``best`` is scratch, by start."""
    for lane in range(count):
        for start in range(len(best)):
            best[start] = never
        for way in range(egress.starts[first + lane], egress.starts[first + lane + 1]):
            row, last = seconds[egress.to[way]], egress.seconds[way]
            for start in range(len(best)):
                best[start] = min(best[start], np.int32(np.int32(min(row[start], never)) + last))
        for start in range(len(best)):
            out[start, lane] = best[start]


@kernel
def _add_journeys(
    cost: Floats,
    bounds: Floats,
    journey: Ints,
    sums: Floats,
    egress: Ways,
    weight: float,
    first: int,
    alone: Floats,
    best: Floats,
    chosen: Ints,
    totals: Floats,
) -> None:
    """Add each start's best journey to ``totals``. The two before it are scratch, by minute."""
    minutes = len(best)
    for leaving in range(len(cost)):
        origin = leaving % totals.shape[1]
        for lane in range(len(totals)):
            _choose_ways(cost[leaving], bounds[leaving], egress, weight, first + lane, best, chosen)
            own, walking, minute = totals[lane, origin], alone[origin, lane], 0
            while minute < minutes:
                way, end = chosen[minute], minute + 1
                if best[minute] < walking:
                    rows = journey[leaving, egress.to[way]]
                    while end < minutes and best[end] < walking and chosen[end] == way:
                        if rows[end] != rows[minute]:
                            break
                        end += 1
                    run = end - minute
                    for column in range(len(own)):
                        own[column] += run * sums[rows[minute], column]
                    own[parts.SET_OUT] += run * 30 * (minute + end - 1)
                    own[parts.EGRESS] += run * egress.seconds[way]
                    own[parts.EGRESS_KM] += run * egress.km[way]
                    own[parts.KM] += run * egress.km[way]
                elif walking < np.inf:
                    own[parts.SERVED] += 1
                    own[parts.ALONE] += 1
                minute = end


@inner
def _choose_ways(
    cost: Floats,
    bounds: Floats,
    egress: Ways,
    weight: float,
    place: int,
    best: Floats,
    chosen: Ints,
) -> None:
    """By minute. A way is passed over if at its best it loses to another at its worst."""
    ways, enough = range(egress.starts[place], egress.starts[place + 1]), np.float32(np.inf)
    for way in ways:
        enough = min(enough, bounds[egress.to[way], 1] + np.float32(weight * egress.seconds[way]))
    for minute in range(len(best)):
        best[minute] = np.inf
    for way in ways:
        row, last = cost[egress.to[way]], np.float32(weight * egress.seconds[way])
        for minute in range(len(best) if bounds[egress.to[way], 0] + last <= enough else 0):
            offered, held = row[minute] + last, best[minute]
            chosen[minute] = np.int32(way) if offered < held else chosen[minute]
            best[minute] = offered if offered < held else held
