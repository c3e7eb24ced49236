"""The order in which table-based reduction joins its tables, and whether they will fit."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from transitnet.algorithms.elimination.ordering import narrow_elimination
from transitnet.algorithms.limits import Deadline, memory_budget
from transitnet.algorithms.reduction.join_order import with_cheaper_joins
from transitnet.algorithms.reduction.table_join import (
    CIRCUIT,
    CONNECTION,
    DOMINATION,
    VALUES,
    Rows,
    Shape,
    most_rows,
)
from transitnet.errors import LimitError
from transitnet.model.arrays import Floats

_WIDEST = 200
_GROWTH = {VALUES: (2, 2), DOMINATION: (3, 1.8), CONNECTION: (3.3, 1), CIRCUIT: (3, 1.5)}
"""By rule, roughly: what one more vertex multiplies a table's rows by, and what one more shared
vertex divides a join's pairs by."""
_NO_PAIRS = np.zeros((0, 2), dtype=np.int64)


class Table(NamedTuple):
    """The admissible states of a few vertices, each with a cost or a probability."""

    scope: tuple[int, ...]
    rows: Rows
    weight: Floats


@dataclass(frozen=True)
class Problem:
    """What to reduce."""

    rule: int
    size: int
    """The vertices are ``0 .. size - 1``."""
    tables: list[Table]
    rows: Callable[[Sequence[int]], float]
    """About how many rows a table on these vertices can have."""
    required: Collection[int] = ()
    """The vertices to connect, under ``CONNECTION`` and ``CIRCUIT``."""
    apart: list[set[int]] | None = None
    """By vertex: those that may not share its value, unless 0. The tables must say so too; this
    drops doomed rows early, which is Arnborg's constraint propagation."""


class Step(NamedTuple):
    """A join. Tables are numbered: the problem's, one with no vertices, and each step's."""

    left: int
    right: int
    shape: Shape


def partitions(scope: Sequence[int]) -> float:
    """The ways to group the vertices without crossings. Networks are nearly planar."""
    return math.comb(2 * len(scope), len(scope)) // (len(scope) + 1)


def too_wide(width: int) -> LimitError:
    """The refusal of a table that does not fit."""
    return LimitError(
        f"the narrowest elimination found has width {width}, and its tables would not fit in "
        f"{memory_budget() / 2**30:.1f} GiB",
        fix="Ask about a smaller part of the graph, or set a time limit to get bounds.",
    )


def plan(problem: Problem, deadline: Deadline) -> tuple[list[Step], int]:
    """The steps and their width. Raises LimitError if a table is not expected to fit."""
    neighbours: list[set[int]] = [set() for _ in range(problem.size)]
    for table in problem.tables:
        for u, v in itertools.permutations(table.scope, 2):
            neighbours[u].add(v)
    bags = narrow_elimination(neighbours, deadline, enough=4, widest=_WIDEST)
    deadline.check()
    if len(bags.later) < problem.size:
        raise too_wide(bags.width)
    bags = with_cheaper_joins(neighbours, bags, *_GROWTH[problem.rule], deadline)
    planner = _Planner(problem, bags.order, bags.width)
    for v, bucket in zip([*bags.order, -1], planner.buckets, strict=True):
        deadline.check()
        if bucket or v < 0:
            planner.reduce(bucket, v)
    return planner.steps, bags.width


class _Planner:
    """Each table waits in the bucket of its first vertex to go; the last bucket is for none."""

    def __init__(self, problem: Problem, order: list[int], width: int) -> None:
        self.problem, self.width = problem, width
        self.rank = dict(zip(order, itertools.count()))
        self.required = set(problem.required)
        self.unit = len(problem.tables)
        self.scopes = [table.scope for table in problem.tables] + [()]
        self.expected: list[float] = [*(len(table.rows) for table in problem.tables), 1]
        self.forgotten = [0] * len(self.scopes)
        self.steps: list[Step] = []
        self.buckets: list[list[int]] = [[] for _ in range(problem.size + 1)]
        for table in range(self.unit):
            self._file(table)

    def _file(self, table: int) -> None:
        self.buckets[min((self.rank[v] for v in self.scopes[table]), default=-1)].append(table)

    def reduce(self, bucket: list[int], v: int) -> None:
        """Join the bucket's tables, the largest first, and forget ``v`` in the last join."""
        bucket = sorted(bucket, key=lambda table: -len(self.scopes[table]))
        bucket += [self.unit] * (2 - len(bucket))
        table = bucket[0]
        for at, other in enumerate(bucket[1:], 2):
            table = self._join(table, other, v if at == len(bucket) else -1)
        if v >= 0:
            self._file(table)

    def _join(self, left: int, right: int, forget: int) -> int:
        problem, a, b = self.problem, self.scopes[left], self.scopes[right]
        place = {v: at for at, v in enumerate(dict.fromkeys(a + b))}
        scope = tuple(v for v in place if v != forget)
        expected = min(problem.rows(scope), 1e100)
        if problem.rule == VALUES and problem.apart is None:
            # As if the two tables ruled rows out independently.
            matches = self.expected[right] / max(1, min(problem.rows(list({*a} & {*b})), 1e100))
            expected = min(expected, self.expected[left] * matches)
        if expected > most_rows(len(scope)):
            raise too_wide(self.width)
        apart = _NO_PAIRS
        if problem.apart and len(place) > len(a):
            pairs = [
                (place[u], place[v]) for v in b if v not in a for u in a if u in problem.apart[v]
            ]
            apart = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        forgotten = self.forgotten[left] + self.forgotten[right]
        covered = forgotten + len(self.required.intersection(place)) == len(self.required)
        column = np.array([place[v] for v in b], dtype=np.int64)
        shape = Shape(problem.rule, column, len(place), place.get(forget, -1), covered, apart)
        self.steps.append(Step(left, right, shape))
        self.scopes.append(scope)
        self.expected.append(expected)
        self.forgotten.append(forgotten + (forget in self.required))
        return len(self.scopes) - 1
