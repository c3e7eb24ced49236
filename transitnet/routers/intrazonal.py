"""The cost of a trip that stays in its zone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.engine.blocks import map_on_threads
from transitnet.model.arrays import Floats
from transitnet.routers.plan import SkimPlan


def half_nearest(plan: SkimPlan, threads: int | None) -> Floats:
    """Half of each matrix's cell for the destination that costs least; NaN if there is none.

    A shorter trip does not halve a fare, so that is the neighbour's own.
    """
    size, cost = len(plan.ids), plan.names.index("cost")
    plan = replace(plan, diagonal=np.full((len(plan.names), size), np.nan))

    def nearest_in(first: int) -> tuple[slice, Floats]:
        block = plan.block(first)
        column = np.nan_to_num(block.values[cost], nan=np.inf).argmin(axis=1)
        return block.origins, block.values[:, np.arange(len(column)), column]

    best = np.full((len(plan.names), size), np.nan, dtype=np.float32)
    for origins, cells in map_on_threads(nearest_in, plan.firsts, threads):
        nearer = np.isnan(best[cost, origins]) | (cells[cost] < best[cost, origins])
        best[:, origins] = np.where(nearer, cells, best[:, origins])
    return best * np.array([[1 if name == "fare" else 0.5] for name in plan.names], np.float32)
