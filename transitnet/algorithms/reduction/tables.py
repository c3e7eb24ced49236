"""Table-based reduction (Arnborg 1985, section 4): the engine under every problem that uses it.

Vertices are eliminated one by one. All that is known of the part eliminated stands in a table on
the vertices that border it, so the work is exponential in the width alone. One pass optimises and
counts, or adds up probabilities; a pass back realises a solution, or differentiates.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.algorithms.limits import Deadline, OutOfTime, memory_budget
from transitnet.algorithms.reduction.table_join import CONNECTION, Join, Rows, TooManyRows
from transitnet.algorithms.reduction.table_plan import Problem, Table, partitions, plan, too_wide
from transitnet.algorithms.solution import Solution
from transitnet.errors import LimitError
from transitnet.model.arrays import Floats

_TIE = 1e-11
"""Sums of costs that differ by less than this share are equal, for counting."""


@dataclass(frozen=True)
class Optimum:
    """The cheapest way to pick rows that fit together, one from each of a problem's tables."""

    picks: list[int] | None
    """None if there is no way."""
    cost: float
    count: int | None
    width: int


def symbols(*rows: Sequence[int]) -> Rows:
    """Rows for a table."""
    return np.array(rows, dtype=np.uint16)


def connection_problem(
    size: int, edges: Iterable[tuple[int, int, float, float]], terminals: set[int]
) -> Problem:
    """Connect the terminals. An edge is its ends, its weight when left out, and when in."""
    rows = {(a, b): symbols([a, 2 + b], [a | b, a | b]) for a in (0, 1) for b in (0, 1)}
    tables = [
        Table((u, v), rows[u in terminals, v in terminals], np.array(weights, dtype=np.float64))
        for u, v, *weights in edges
    ]
    return Problem(CONNECTION, size, tables, partitions, required=terminals)


def or_else(
    exact: Callable[[], Solution], rough: Callable[[], Solution], deadline: Deadline
) -> Solution:
    """The exact answer, or bounds if time runs out. If it settles, also if memory would."""
    try:
        return exact()
    except OutOfTime:
        return rough()
    except LimitError as error:
        if not deadline.settles:
            raise
        deadline.too_wide = str(error).partition(". ")[0]
        return rough()


def optimise(problem: Problem, deadline: Deadline, *, count: bool = False) -> Optimum:
    """Minimise the sum of the weights; with ``count``, also count the ways to."""
    steps, width = plan(problem, deadline)
    rows: list[Any] = [table.rows for table in problem.tables] + [symbols(())]
    costs: list[Any] = [table.weight for table in problem.tables] + [np.zeros(1)]
    ways: list[Any] = [np.ones(len(each), dtype=object) if count else None for each in rows]
    origins, kept, given = [], 0, len(rows)
    for left, right, shape in steps:
        join = Join(shape, rows[left], rows[right], deadline)
        try:
            cost, origin, counts = _cheapest(
                join, costs[left], costs[right], ways[left], ways[right]
            )
        except TooManyRows:
            raise too_wide(width) from None
        if not len(cost):
            return Optimum(None, np.inf, 0 if count else None, width)
        kept += origin.nbytes
        if kept > memory_budget():
            raise too_wide(width)
        for table in (left, right):
            if table >= given:
                rows[table] = costs[table] = ways[table] = None
        rows.append(join.rows)
        costs.append(cost)
        ways.append(counts)
        origins.append(origin)
    picks = [0] * len(rows)
    for at in reversed(range(len(steps))):
        picks[steps[at].left], picks[steps[at].right] = origins[at][:, picks[given + at]].tolist()
    return Optimum(picks[: given - 1], float(costs[-1][0]), ways[-1][0] if count else None, width)


def _cheapest(
    join: Join, a: Floats, b: Floats, a_ways: Any, b_ways: Any
) -> tuple[Floats, Any, Any]:
    """For each joined row: its least cost, two rows that give it, and in how many ways."""
    cost, origin, ways = np.zeros(0), np.zeros((2, 0), dtype=np.int32), np.zeros(0, dtype=object)
    for pairs in join:
        if len(join.rows) > len(cost):
            more = max(len(join.rows) - len(cost), len(cost) // 2)
            cost = np.concatenate([cost, np.full(more, np.inf)])
            origin = np.concatenate([origin, np.empty((2, more), dtype=np.int32)], axis=1)
            if a_ways is not None:
                ways = np.concatenate([ways, np.zeros(more, dtype=object)])
        left, right, row = pairs
        offered, before = a[left] + b[right], cost[row]
        np.minimum.at(cost, row, offered)
        least = cost[row]
        best = np.flatnonzero(offered == least)
        # Of several pairs for one row, both halves must come from the same.
        origin[0, row[best]] = best
        best = origin[0, row[best]]
        origin[:, row[best]] = pairs[:2, best]
        if a_ways is not None:
            least += _TIE * np.abs(least)
            ways[row[before > least]] = 0
            tied = offered <= least
            np.add.at(ways, row[tied], a_ways[left[tied]] * b_ways[right[tied]])
    size = len(join.rows)
    return cost[:size], origin[:, :size], None if a_ways is None else ways[:size]


def add_up(problem: Problem, deadline: Deadline) -> tuple[float, list[Floats], int]:
    """The sum, over all ways to pick rows that fit, of the product of their weights.

    Returns it, its derivative by each weight of each table, and the width.
    """
    steps, width = plan(problem, deadline)
    rows = [table.rows for table in problem.tables] + [symbols(())]
    sums = [table.weight for table in problem.tables] + [np.ones(1)]
    kept, given = 0, len(rows)
    try:
        for left, right, shape in steps:
            join, total = Join(shape, rows[left], rows[right], deadline), np.zeros(0)
            for a, b, row in join:
                if len(join.rows) > len(total):
                    total = np.concatenate([total, np.zeros(len(join.rows))])
                np.add.at(total, row, sums[left][a] * sums[right][b])
            rows.append(join.rows.copy())
            sums.append(total[: len(join.rows)].copy())
            kept += rows[-1].nbytes + 2 * sums[-1].nbytes
            if kept > memory_budget():
                raise TooManyRows
    except TooManyRows:
        raise too_wide(width) from None
    slopes: list[Floats] = [np.zeros(len(each)) for each in sums]
    slopes[-1] += 1
    for at, (left, right, shape) in reversed(list(enumerate(steps, given))):
        for a, b, row in Join(shape, rows[left], rows[right], deadline):
            np.add.at(slopes[left], a, slopes[at][row] * sums[right][b])
            np.add.at(slopes[right], b, slopes[at][row] * sums[left][a])
    return float(sums[-1].sum()), slopes[: given - 1], width
