"""Each queue's departures in order of time, and the first that a passenger can catch."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined
from transitnet.model.arrays import Ints, group_starts
from transitnet.model.timed import Vehicles

NEVER = 2**30
"""The time of the row that closes each queue."""
_INDEX_CELLS_A_ROW = 4


class Queues(NamedTuple):
    """A *row* is a departure. A queue's rows are together, and end with one that never leaves."""

    closing: Ints
    """By queue: that last row."""
    call: Ints
    """By row."""
    time: Ints
    by_spell: Ints
    """``(queues, spells)``: the first row that leaves in or after each spell of time."""
    earliest: int
    """When the first spell starts."""
    shift: int
    """A spell lasts ``2 ** shift`` seconds."""


def line_up(vehicles: Vehicles, calls: Ints, queues: int) -> Queues:
    """Sort departures, which are given in order of time, into their queues."""
    calls = calls[np.argsort(vehicles.queue[calls], kind="stable")]
    queue, leaves = vehicles.queue[calls].astype(np.int64), vehicles.departure[calls]
    starts = group_starts(queue, queues) + np.arange(queues + 1)
    call, time = np.full(starts[-1], -1, np.int32), np.full(starts[-1], NEVER, np.int32)
    row = np.arange(len(calls)) + queue
    call[row], time[row] = calls, leaves

    earliest, latest = (int(leaves.min()), int(leaves.max())) if len(calls) else (0, 0)
    shift = ((latest - earliest) * queues // (_INDEX_CELLS_A_ROW * len(call) + 1)).bit_length()
    spells = (latest - earliest >> shift) + 2
    # Each cell counts the rows of the spell before it, and a queue's first the closing row before.
    counts = np.bincount(queue * spells + (leaves - earliest >> shift) + 1, None, queues * spells)
    counts[spells::spells] = 1
    index = np.cumsum(counts, dtype=np.int32).reshape(queues, spells)
    return Queues((starts[1:] - 1).astype(np.int32), call, time, index, earliest, shift)


@inlined
def first_leaving(queues: Queues, queue: int, ready: int) -> np.uint32:
    """The queue's first row that leaves at or after a time."""
    spell = min(max(ready - queues.earliest, 0) >> queues.shift, queues.by_spell.shape[1] - 1)
    row = np.uint32(queues.by_spell[np.uint32(queue), np.uint32(spell)])
    row = np.uint32(row + (queues.time[row] < ready))  # the usual step, without a branch
    while queues.time[row] < ready:
        row = np.uint32(row + 1)
    return row
