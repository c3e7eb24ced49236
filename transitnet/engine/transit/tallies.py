"""What each pair's passengers meet along their strategy: the transpose of loading them."""

from __future__ import annotations

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import kernel
from transitnet.engine.transit.choices import UNREACHABLE
from transitnet.engine.transit.legs import LEGS, SLOTS, Legs, first_cell
from transitnet.engine.transit.repeated import Repeated
from transitnet.engine.trips import Trips
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph


def tally_blocks(
    search: Repeated, passed: Floats, boarding: Floats, trips: Trips, blocks: range
) -> tuple[Floats, ...]:
    """By row of the trips: the expected sum of some marks. It is 0 outside these blocks.

    By call, ``passed`` sums the marks on the hops before it, and ``boarding`` is its own mark.
    """
    graph, solver = search.graph, search.solver()
    centroids, by_row = len(graph.access.starts) - 1, np.zeros(len(trips.trips))
    for block in blocks:
        if trips.starts[block] < trips.starts[block + 1]:
            _, entry, legs = solver.decide(block * BLOCK, min(BLOCK, centroids - block * BLOCK))
            to_go = np.zeros(legs.counts[SLOTS] * BLOCK)
            _tally(graph, entry, legs, block, trips, passed, boarding, to_go, by_row)
    return (by_row,)


@kernel
def _tally(
    graph: ScanGraph,
    entry: Ints,
    legs: Legs,
    block: int,
    trips: Trips,
    passed: Floats,
    boarding: Floats,
    to_go: Floats,
    by_row: Floats,
) -> None:
    """``to_go`` is by cell, and all 0."""
    for leg in legs.order[: legs.counts[LEGS]]:
        call = graph.options.call[legs.option[leg]]
        met = boarding[call] + passed[legs.exit[leg]] - passed[call]
        to_go[legs.start[leg]] += legs.share[leg] * (met + to_go[legs.next[leg]])
    for row in range(trips.starts[block], trips.starts[block + 1]):
        origin, lane = trips.origin[row], trips.destination[row] % BLOCK
        if origin != trips.destination[row] and entry[origin, lane] != UNREACHABLE:
            by_row[row] = to_go[first_cell(graph, legs, entry[origin, lane]) + lane]
