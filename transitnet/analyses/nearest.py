"""The few destinations that each origin reaches soonest."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.analyses.people import percentiles, weights_of
from transitnet.errors import UsageError, counted
from transitnet.model.arrays import Floats, Ints
from transitnet.model.ends import Ends
from transitnet.routers.plan import SkimPlan, Work


@dataclass(frozen=True, eq=False)
class Closest:
    """Of two places that tie, the one that is listed first comes first."""

    ends: Ends
    which: Ints
    """``(origins, k)``: destinations, in order."""
    cells: Floats
    """Theirs, infinite where no place is left."""
    weight: str | None
    people: Floats
    """By origin."""

    def summary(self) -> dict[str, Any]:
        """The figures of ``--json``."""
        ids, reached = self.ends.destinations.ids, np.isfinite(self.cells[:, 0])
        served = np.bincount(self.which[reached, 0], self.people[reached], len(ids))
        return {
            "origins": len(reached),
            "destinations": len(ids),
            "unreached": int((~reached).sum()),
            "summary": percentiles(self.cells[reached, 0], self.people[reached]),
            "nearest_to": {ids[at]: served[at] for at in np.argsort(-served, kind="stable")},
        }

    @property
    def warnings(self) -> list[str]:
        """Of origins that reach nothing."""
        stranded = self.ends.origins.ids[np.isinf(self.cells[:, 0])]
        return [
            f"{counted(len(stranded), 'origin', 'reaches', 'reach')} none of the places, and "
            f"so no row is written, such as for {first}. `transitnet explain` says why."
            for first in stranded[:1]
        ]


def nearest(plan: SkimPlan, k: int, weight: str | None, work: Work) -> Closest:
    """By the plan's first matrix. ``weight`` is a column of the origins."""
    people = weights_of(plan.ends.origins, weight)
    if isinstance(k, bool) or not isinstance(k, int | np.integer) or k < 1:
        raise UsageError(f"k cannot be {k!r}", fix="Give a whole number, 1 or more.")
    rows, columns = plan.ends.shape
    k = min(int(k), columns)
    which, cells = np.zeros((rows, k), dtype=np.int64), np.full((rows, k), np.inf, np.float32)
    for origins, found, values in work.map(_in_block, (plan, k), plan.firsts):
        joined = np.hstack([which[origins], found]), np.hstack([cells[origins], values])
        which[origins], cells[origins] = _least(*joined, k)
    return Closest(plan.ends, which, cells, *people)


def _in_block(shared: tuple[SkimPlan, int], first: int) -> tuple[slice, Ints, Floats]:
    plan, k = shared
    block = plan.block(first)
    cells = np.where(np.isnan(block.values[0]), np.inf, block.values[0])
    which = np.arange(block.destinations.start, block.destinations.stop)
    return block.origins, *_least(np.broadcast_to(which, cells.shape), cells, k)


def _least(which: Ints, cells: Floats, k: int) -> tuple[Ints, Floats]:
    best = cells.argmin(axis=1)[:, None] if k == 1 else cells.argsort(axis=1, kind="stable")[:, :k]
    return np.take_along_axis(which, best, 1), np.take_along_axis(cells, best, 1)
