"""Improving an elimination for the work of its joins, which its width alone does not tell.

Joining two tables of partitions tries every pair of rows, so an ordering that grows one large
table can be a hundred times quicker than an equally narrow one that joins two.
"""

from __future__ import annotations

import math
import random

from transitnet.algorithms.elimination.ordering import Bags, eliminate_in_order
from transitnet.algorithms.limits import Deadline

_SMALL_BAG = 3
_WIDEST, _MOST_VERTICES = 16, 400
_PAIRS_A_VERTEX = 100
"""Judging an ordering may take, for each vertex, the time of this many pairs of rows. That keeps
the search to a fraction of the work that it hopes to save."""
_MOST_EFFORT = 1_500_000


def with_cheaper_joins(
    neighbours: list[set[int]], bags: Bags, growth: float, sharing: float, deadline: Deadline
) -> Bags:
    """Move one vertex at a time in the wide end of the ordering, by simulated annealing."""
    first = next((at for at, bag in enumerate(bags.later) if len(bag) > _SMALL_BAG), None)
    if first is None or bags.width > _WIDEST or len(bags.order) - first > _MOST_VERTICES:
        return bags
    core = bags.order[first:]
    bit = {v: 1 << at for at, v in enumerate(core)}
    near = [sum(bit.get(u, 0) for u in neighbours[v]) for v in core]
    for bag in bags.later[:first]:
        if bag <= bit.keys():
            for v in bag:
                near[bit[v].bit_length() - 1] |= sum(bit[u] for u in bag - {v})
    best = order = list(range(len(core)))
    least = work = _pairs(near, order, growth, sharing)
    dice, effort = random.Random(0), 0
    while effort < min(least / _PAIRS_A_VERTEX, _MOST_EFFORT) and not deadline.passed:
        effort += len(core)
        moved = order.copy()
        moved.insert(dice.randrange(len(core)), moved.pop(dice.randrange(len(core))))
        trial = _pairs(near, moved, growth, sharing)
        if trial <= work * (1 - 0.05 * math.log(1 - dice.random())):
            order, work = moved, trial
            if work < least:
                best, least = order, work
    return eliminate_in_order(neighbours, bags.order[:first] + [core[at] for at in best])


def _pairs(near: list[int], order: list[int], growth: float, sharing: float) -> float:
    """About how many pairs of rows the joins try. Sets of vertices are bits."""
    total, left = 0.0, (1 << len(order)) - 1
    tables: list[int] = []
    for v in order:
        mine = sorted((t for t in tables if t >> v & 1), key=int.bit_count)
        scope = 0
        if mine:
            tables = [t for t in tables if not t >> v & 1]
            scope = mine.pop()
            for other in reversed(mine):
                sizes = scope.bit_count() + other.bit_count()
                total += growth**sizes / sharing ** (scope & other).bit_count()
                scope |= other
        left ^= 1 << v
        edges = near[v] & left
        scope = (scope | edges) & left
        total += growth ** (scope.bit_count() + 1) * (1 + edges.bit_count())
        tables.append(scope)
    return total
