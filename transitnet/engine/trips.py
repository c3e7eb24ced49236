"""Demand laid out by block, and the account of what became of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Floats, Ints
from transitnet.model.zones import Demand

TRAVELLED, INTRAZONAL, STRANDED = range(3)
"""The rows of an *account*, ``(3, centroids)``: trips by their fate and their origin."""
_FEWEST_TASKS, _MOST_BLOCKS_A_TASK = 4, 16
"""Each task returns the whole network's volumes, so it takes several blocks. How many does not
depend on the threads, so that sums are taken in one order."""


class Trips(NamedTuple):
    """Block ``b`` has the rows ``[starts[b], starts[b + 1])``."""

    starts: Ints
    origin: Ints
    destination: Ints
    trips: Floats


def by_block(demand: Demand, centroids: int, *, by_rows: bool) -> Trips:
    """Group the demand by the block of its origins, or else of its destinations."""
    origin, destination = (
        np.ascontiguousarray(each, np.int32) for each in (demand.origin, demand.destination)
    )
    starts = np.zeros(-(-centroids // BLOCK) + 1, dtype=np.int64)
    given = Trips(starts, origin, destination, np.ascontiguousarray(demand.trips, np.float64))
    key = given.origin if by_rows else given.destination
    if _count(key, starts):
        return given
    grouped = Trips(
        starts, np.empty_like(origin), np.empty_like(origin), np.empty_like(given.trips)
    )
    _deal(key, given, starts.copy(), grouped)
    return grouped


def tasks_of(trips: Trips) -> list[range]:
    """The blocks, a few at a time."""
    blocks = range(len(trips.starts) - 1)
    size = min(-(-len(blocks) // _FEWEST_TASKS), _MOST_BLOCKS_A_TASK)
    return [blocks[first : first + size] for first in blocks[::size]]


def added(tasks: Iterable[Sequence[Floats]]) -> list[Floats]:
    """The sum of each of the tasks' arrays."""
    sums: list[Floats] = []
    for parts in tasks:
        sums = [a + b for a, b in zip(sums, parts, strict=True)] if sums else list(parts)
    return sums


@kernel
def _count(key: Ints, starts: Ints) -> bool:
    """Fill ``starts``, and say whether the rows are grouped already."""
    grouped, block, run = True, 0, 0
    for row in range(len(key)):
        if key[row] // BLOCK != block:
            grouped &= key[row] // BLOCK > block
            starts[block + 1] += run
            block, run = key[row] // BLOCK, 0
        run += 1
    starts[block + 1] += run
    for block in range(1, len(starts)):
        starts[block] += starts[block - 1]
    return grouped


@kernel
def _deal(key: Ints, given: Trips, cursor: Ints, grouped: Trips) -> None:
    for row in range(len(key)):
        at = cursor[key[row] // BLOCK]
        cursor[key[row] // BLOCK] = at + 1
        grouped.origin[at], grouped.destination[at] = given.origin[row], given.destination[row]
        grouped.trips[at] = given.trips[row]
