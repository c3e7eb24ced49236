"""A search that is made again and again, under other frequencies and costs of riding."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from transitnet.engine.blocks import BLOCK, map_on_threads, run_on_threads
from transitnet.engine.kernel import Scratch
from transitnet.engine.transit.layout import Layout, lay_out
from transitnet.engine.transit.loader import load_blocks
from transitnet.engine.transit.solver import Solver
from transitnet.engine.trips import Trips, added, tasks_of
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import Options, ScanGraph

Number = TypeVar("Number", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Loaded:
    """What one load gives."""

    by_call: Floats
    """``(4, calls)``, in the rows that the loader names."""
    by_transfer: Floats
    account: Floats
    cost: float
    """Of all the trips that travel."""
    slope: Floats
    """By call: the derivative of that cost by its frequency."""


@dataclass(frozen=True, eq=False)
class Repeated:
    """Those that :meth:`under` makes share their structure and their working memory.

    Arrays by call are the service's, though the graph may hold each call twice.
    """

    graph: ScanGraph
    layout: Layout
    options: Options
    """As they were prepared, before any frequency of 0 closed one."""
    frequency: Floats
    """Departures a minute. This, like the costs of riding, is by call."""
    ride_cost: Floats
    dwell_cost: Floats
    scratch: Scratch[Solver] = field(default_factory=Scratch)

    @classmethod
    def of(cls, graph: ScanGraph, frequency: Floats) -> Repeated:
        """Under the frequencies that the graph was made with."""
        ride, dwell = (
            each[: len(frequency)] for each in (graph.calls.ride_cost, graph.calls.dwell_cost)
        )
        return cls(graph, lay_out(graph), graph.options, frequency, ride, dwell)

    def under(
        self,
        frequency: Floats | None = None,
        ride_cost: Floats | None = None,
        dwell_cost: Floats | None = None,
    ) -> Repeated:
        """With some arrays replaced. A call that could not be boarded still cannot."""
        ride = self.ride_cost if ride_cost is None else ride_cost
        dwell = self.dwell_cost if dwell_cost is None else dwell_cost
        calls = self.graph.calls._replace(
            ride_cost=self._copied(ride.astype("f4")), dwell_cost=self._copied(dwell.astype("f4"))
        )
        graph, layout = self.graph._replace(calls=calls), self.layout
        if frequency is not None:
            graph = graph._replace(options=self.options.at(self._copied(frequency)))
            layout = layout.under(graph.options)
        frequency = self.frequency if frequency is None else frequency
        return Repeated(graph, layout, self.options, frequency, ride, dwell, self.scratch)

    def solver(self) -> Solver:
        """This thread's."""
        graph, layout = self.graph, self.layout
        return self.scratch.get(lambda: Solver(graph, layout)).under(graph, layout)

    def costs(self, threads: int | None = None) -> Floats:
        """``(origins, destinations)``; NaN if unreachable. A place's own cell is a round trip's."""
        out, columns = np.empty(self.graph.shape, np.float32), self.graph.shape[1]

        def fill(first: int) -> None:
            count = min(BLOCK, columns - first)
            out[:, first : first + count] = self.solver().costs(first, count)[:, :count]

        run_on_threads(fill, range(0, columns, BLOCK), threads)
        return out

    def load_blocks(self, passed: Ints | None, trips: Trips, blocks: range) -> tuple[Floats, ...]:
        """What some blocks add to each of the loader's arrays, on any worker."""
        passed = None if passed is None else self._copied(passed)
        by_call, *rest = load_blocks(self.solver(), trips, blocks, passed)
        return self._added(by_call), *rest

    def load(self, trips: Trips, threads: int | None = None) -> Loaded:
        """Put trips, which are in blocks of destinations, on their best strategies or paths."""

        def some(blocks: range) -> tuple[Floats, ...]:
            return load_blocks(self.solver(), trips, blocks, weigh=True)

        parts = map_on_threads(some, tasks := tasks_of(trips), threads if len(tasks) > 1 else 1)
        by_call, by_transfer, account, weighed = added(parts)
        slope = self._added(weighed[:-1])
        return Loaded(self._added(by_call), by_transfer, account, float(weighed[-1]), slope)

    def _copied(self, by_call: NDArray[Number]) -> NDArray[Number]:
        once = len(self.graph.calls.alight) == len(by_call)
        return by_call if once else np.tile(by_call, 2)

    def _added(self, by_call: Floats) -> Floats:
        count = len(self.frequency)
        return (
            by_call if by_call.shape[-1] == count else by_call[..., :count] + by_call[..., count:]
        )
