"""Loading demand on the strategies or paths that the skim measures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.transit.choices import ARRIVE, UNREACHABLE
from transitnet.engine.transit.legs import FIRST_STATE, LEGS, SLOTS, Legs, first_cell
from transitnet.engine.transit.repeated import Repeated
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED, Trips
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph

BOARD_FIRST, BOARD_AGAIN, ALIGHT_FOR_GOOD, ALIGHT_TO_CHANGE = range(4)
"""The rows of the volumes by call."""


@dataclass(frozen=True, eq=False)
class TransitLoader:
    """Loads trips between a graph's centroids."""

    search: Repeated
    passed: Ints | None = None
    """By call: how many chosen hops come before it. If given, only their trips are loaded."""
    by_rows: bool = False

    def load(self, trips: Trips, blocks: range) -> tuple[Floats, ...]:
        """Some blocks' volumes, ``(4, calls)`` and by transfer, and their account.

        Last come the trips of each row that use a chosen hop, or no rows if none is chosen.
        """
        graph, solver = self.search.graph, self.search.solver()
        centroids = len(graph.access.starts) - 1
        rows = 0 if self.passed is None else len(trips.trips)
        shapes = ((4, len(graph.calls.alight)), len(graph.transfers.to), (3, centroids), rows)
        sums = tuple(np.zeros(shape) for shape in shapes)
        for block in blocks:
            if trips.starts[block] < trips.starts[block + 1]:
                _, entry, legs = solver.decide(block * BLOCK, min(BLOCK, centroids - block * BLOCK))
                by_cell = np.zeros((3, legs.counts[SLOTS] * BLOCK))
                _load(graph, entry, legs, block, trips, self.passed, by_cell, *sums)
        return sums


@kernel
def _load(
    graph: ScanGraph,
    entry: Ints,
    legs: Legs,
    block: int,
    trips: Trips,
    passed: Ints | None,
    by_cell: Floats,
    by_call: Floats,
    by_transfer: Floats,
    account: Floats,
    by_row: Floats,
) -> None:
    """Pour a block's trips down its legs.

    ``by_cell`` is scratch: three rows of 0. If hops are chosen, ``waiting`` has the trips that have
    used one, ``unproven`` those that have not, and ``chance`` the share of the latter that will.
    """
    waiting, unproven, chance = by_cell[0], by_cell[1], by_cell[2]
    order = legs.order[: legs.counts[LEGS]]
    if passed is not None:
        for leg in order:
            will = 1.0 if _uses(graph, legs, passed, leg) else chance[legs.next[leg]]
            chance[legs.start[leg]] += legs.share[leg] * will
    for row in range(trips.starts[block], trips.starts[block + 1]):
        origin, lane, flow = trips.origin[row], trips.destination[row] % BLOCK, trips.trips[row]
        if origin == trips.destination[row]:
            account[INTRAZONAL, origin] += flow
        elif entry[origin, lane] == UNREACHABLE:
            account[STRANDED, origin] += flow
        else:
            account[TRAVELLED, origin] += flow
            cell = first_cell(graph, legs, entry[origin, lane]) + lane
            (waiting if passed is None else unproven)[cell] += flow
            if passed is not None:
                by_row[row] = flow * chance[cell]
    for leg in order[::-1]:
        start, following, step = legs.start[leg], legs.next[leg], legs.step[leg]
        flow = proven = waiting[start] * legs.share[leg]
        if passed is not None:
            others = unproven[start] * legs.share[leg]
            if _uses(graph, legs, passed, leg):
                flow = proven = flow + others
            else:
                flow += others * chance[following]
                unproven[following] += others
        is_first = legs.state[start // BLOCK] >= legs.counts[FIRST_STATE]
        by_call[BOARD_FIRST if is_first else BOARD_AGAIN, graph.options.call[legs.option[leg]]] += (
            flow
        )
        by_call[ALIGHT_FOR_GOOD if step == ARRIVE else ALIGHT_TO_CHANGE, legs.exit[leg]] += flow
        if step != ARRIVE:
            by_transfer[step] += flow
            waiting[following] += proven


@inlined
def _uses(graph: ScanGraph, legs: Legs, passed: Ints, leg: int) -> bool:
    return passed[graph.options.call[legs.option[leg]]] != passed[legs.exit[leg]]
