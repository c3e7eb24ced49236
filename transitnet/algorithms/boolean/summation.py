"""Freeth's tree summation (1985, sections 5.2 to 5.4).

If a stretch of a row and the same stretch of a column hold more ones between them than the
stretch is long, they share a one. A tree of such sums is searched until one decides the cell,
and a stretch that is empty in either is skipped. Algorithm 5.5 ends its breadth-first loop at
``k > n``, which would skip the leaves; it has to end when the queue is empty. Example 5.5 counts
a fifth breadth-first call, on an empty stretch that the algorithm never queues.
"""

from __future__ import annotations

import math

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Flags, Ints


def tree_children(leaves: int, shape: str, level: bool) -> Ints:
    """Offsets such that node ``k`` has the children ``[offsets[k], offsets[k + 1])``.

    The root is node 0, and the leaves come last. With ``level`` they are all at one depth;
    otherwise every parent but the last has all the children that it can, which is smaller.
    """
    sizes = {"binary": 2, "log": math.log2(leaves), "sqrt": math.sqrt(leaves)}
    arity = max(2, math.ceil(sizes[shape]))
    counts = [0] * leaves
    if level:
        width = leaves
        while width > 1:
            counts[:0] = [min(arity, width - first) for first in range(0, width, arity)]
            width = math.ceil(width / arity)
    else:
        parents = math.ceil((leaves - 1) / (arity - 1))
        counts[:0] = [min(arity, parents + leaves - 1 - arity * k) for k in range(parents)]
    return np.cumsum([1, *counts])


def multiply(a: Flags, b: Flags, algorithm: str, level: bool) -> tuple[Flags, int]:
    """The product, and the calls of ``Tree_scan``."""
    shape, search = algorithm.split("-")
    children = tree_children(len(b), shape, level)
    rows, columns = _sums(a, children), _sums(b.T, children)
    sizes = _sums(np.ones((1, len(b)), dtype=bool), children)[0]
    product = np.zeros((len(a), b.shape[1]), dtype=bool)
    waiting = np.zeros(len(sizes), dtype=np.int64)
    calls = sum(
        _scan(row, columns, sizes, children, search == "depth", waiting, cells)
        for row, cells in zip(rows, product, strict=True)
    )
    return product, calls


def _sums(rows: Flags, children: Ints) -> Ints:
    nodes = len(children) - 1
    sums = np.zeros((nodes, len(rows)), dtype=np.int32)
    sums[nodes - rows.shape[1] :] = rows.T
    for k in reversed(range(nodes - rows.shape[1])):
        sums[k] = sums[children[k] : children[k + 1]].sum(axis=0)
    return np.ascontiguousarray(sums.T)


@kernel
def _scan(
    row: Ints, columns: Ints, sizes: Ints, children: Ints, deep: bool, waiting: Ints, cells: Flags
) -> int:
    """One row of the product. ``waiting`` is a stack if ``deep``, and else a queue."""
    calls = 0
    for j in range(len(columns) if row[0] else 0):
        waiting[0], front, back = 0, 0, 1 if columns[j, 0] else 0
        while front < back and not cells[j]:
            k = waiting[back - 1 if deep else front]
            front, back = (front, back - 1) if deep else (front + 1, back)
            calls += 1
            cells[j] = row[k] + columns[j, k] > sizes[k]
            for step in range(0 if cells[j] else children[k + 1] - children[k]):
                child = children[k + 1] - 1 - step if deep else children[k] + step
                if row[child] and columns[j, child]:
                    waiting[back] = child
                    back += 1
    return calls
