"""Loading demand on the strategies or paths that the skim measures."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch, inlined, kernel
from transitnet.engine.transit.choices import UNREACHABLE, Decisions
from transitnet.engine.transit.layout import lay_out
from transitnet.engine.transit.solver import Solver
from transitnet.engine.transit.strategy import END, Strategy, unfold
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED, Trips
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph

BOARD_FIRST, BOARD_AGAIN, ALIGHT_FOR_GOOD, ALIGHT_TO_CHANGE = range(4)
"""The rows of the volumes by call."""


@dataclass(frozen=True, eq=False)
class TransitLoader:
    """Loads trips between a graph's centroids."""

    graph: ScanGraph
    passed: Ints | None = None
    """By call: how many chosen hops come before it. If given, only their trips are loaded."""
    by_rows: bool = False
    scratch: Scratch[Solver] = field(default_factory=Scratch)

    def load(self, trips: Trips, blocks: range) -> tuple[Floats, ...]:
        """Some blocks' volumes, ``(4, calls)`` and by transfer, and their account.

        Last come the trips of each row that use a chosen hop, or no rows if none is chosen.
        """
        graph, centroids = self.graph, len(self.graph.access.starts) - 1
        solver = self.scratch.get(lambda: Solver(graph, lay_out(graph)))
        rows = 0 if self.passed is None else len(trips.trips)
        shapes = ((4, len(graph.calls.alight)), len(graph.transfers.to), (3, centroids), rows)
        sums = tuple(np.zeros(shape) for shape in shapes)

        def read(*block: Any) -> bool:
            added = [np.zeros(shape) for shape in shapes]
            scratch = np.zeros((BLOCK, centroids)), *np.zeros((3, len(block[-1].minutes)))
            if not _load(*block, trips, self.passed, *scratch, *added):
                return False
            for total, part in zip(sums, added, strict=True):
                total += part
            return True

        for block in blocks:
            if trips.starts[block] < trips.starts[block + 1]:
                solver.decide(block * BLOCK, min(BLOCK, centroids - block * BLOCK), read)
        return sums


@kernel
def _load(
    graph: ScanGraph,
    decisions: Decisions,
    top: int,
    first: int,
    count: int,
    strategy: Strategy,
    trips: Trips,
    passed: Ints | None,
    wanted: Floats,
    waiting: Floats,
    unproven: Floats,
    chance: Floats,
    by_call: Floats,
    by_transfer: Floats,
    account: Floats,
    by_row: Floats,
) -> bool:
    """Pour trips down each lane's strategy; false if the decisions go round in a circle.

    Scratch: ``wanted`` is ``(64, origins)`` of 0, and the rest are by wait. If hops are chosen,
    ``waiting`` has the trips that have used one, ``unproven`` those that have not, and ``chance``
    the share of the latter that will.
    """
    for row in range(trips.starts[first // BLOCK], trips.starts[first // BLOCK + 1]):
        wanted[trips.destination[row] - first, trips.origin[row]] += trips.trips[row]
    for lane in range(count):
        legs = unfold(graph, decisions, top, first + lane, lane, strategy)
        if legs < 0:
            return False
        for wait in range(strategy.wait[legs - 1] + 1 if legs else 1):
            waiting[wait] = unproven[wait] = chance[wait] = 0.0
        if passed is not None:
            for leg in strategy.order[:legs][::-1]:
                will = 1.0 if _uses(graph, strategy, passed, leg) else chance[strategy.next[leg]]
                chance[strategy.wait[leg]] += strategy.share[leg] * will
        for origin in range(wanted.shape[1]):
            flow = wanted[lane, origin]
            if origin == first + lane or decisions.entry[lane, origin] == UNREACHABLE:
                account[INTRAZONAL if origin == first + lane else STRANDED, origin] += flow
            else:
                account[TRAVELLED, origin] += flow
                (waiting if passed is None else unproven)[strategy.root[origin]] += flow
            if passed is not None:
                wanted[lane, origin] = (
                    flow * chance[strategy.root[origin]] * (origin != first + lane)
                )
        for leg in strategy.order[:legs]:
            wait, following = strategy.wait[leg], strategy.next[leg]
            flow = proven = waiting[wait] * strategy.share[leg]
            if passed is not None:
                others = unproven[wait] * strategy.share[leg]
                if _uses(graph, strategy, passed, leg):
                    flow = proven = flow + others
                else:
                    flow += others * chance[following]
                    unproven[following] += others
            boarding = BOARD_FIRST if wait < strategy.first_waits[0] else BOARD_AGAIN
            by_call[boarding, graph.options.call[strategy.option[leg]]] += flow
            by_call[
                ALIGHT_FOR_GOOD if following == END else ALIGHT_TO_CHANGE, strategy.exit[leg]
            ] += flow
            if following != END:
                by_transfer[strategy.step[leg]] += flow
                waiting[following] += proven
    if passed is not None:
        for row in range(trips.starts[first // BLOCK], trips.starts[first // BLOCK + 1]):
            by_row[row] = wanted[trips.destination[row] - first, trips.origin[row]]
    return True


@inlined
def _uses(graph: ScanGraph, strategy: Strategy, passed: Ints, leg: int) -> bool:
    return passed[graph.options.call[strategy.option[leg]]] != passed[strategy.exit[leg]]
