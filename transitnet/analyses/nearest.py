"""The few destinations that each origin reaches soonest."""

from __future__ import annotations

import numpy as np

from transitnet.errors import UsageError
from transitnet.model.arrays import Floats, Ints
from transitnet.routers.plan import SkimPlan, Work


def nearest(plan: SkimPlan, k: int, work: Work) -> tuple[Ints, Floats]:
    """``(origins, k)``: destinations in order, and their cells, infinite where none is left.

    Of two that tie, the one that is listed first comes first.
    """
    if isinstance(k, bool) or not isinstance(k, int | np.integer) or k < 1:
        raise UsageError(f"k cannot be {k!r}", fix="Give a whole number, 1 or more.")
    rows, columns = plan.ends.shape
    k = min(int(k), columns)
    which, cells = np.zeros((rows, k), dtype=np.int64), np.full((rows, k), np.inf, np.float32)
    for origins, found, values in work.map(_in_block, (plan, k), plan.firsts):
        joined = np.hstack([which[origins], found]), np.hstack([cells[origins], values])
        which[origins], cells[origins] = _least(*joined, k)
    return which, cells


def _in_block(shared: tuple[SkimPlan, int], first: int) -> tuple[slice, Ints, Floats]:
    plan, k = shared
    block = plan.block(first)
    cells = np.where(np.isnan(block.values[0]), np.inf, block.values[0])
    which = np.arange(block.destinations.start, block.destinations.stop)
    return block.origins, *_least(np.broadcast_to(which, cells.shape), cells, k)


def _least(which: Ints, cells: Floats, k: int) -> tuple[Ints, Floats]:
    best = cells.argmin(axis=1)[:, None] if k == 1 else cells.argsort(axis=1, kind="stable")[:, :k]
    return np.take_along_axis(which, best, 1), np.take_along_axis(cells, best, 1)
