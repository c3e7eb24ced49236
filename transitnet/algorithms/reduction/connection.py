"""The tables for choosing edges that connect some terminals."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from transitnet.algorithms.reduction.table_join import CONNECTION
from transitnet.algorithms.reduction.table_plan import Problem, Table, partitions
from transitnet.algorithms.reduction.tables import symbols


def connection_problem(
    size: int, edges: Iterable[tuple[int, int, float, float]], terminals: set[int]
) -> Problem:
    """Each edge is its ends, its weight when left out (row 0) and its weight when in (row 1)."""
    rows = {(a, b): symbols([a, 2 + b], [a | b, a | b]) for a in (0, 1) for b in (0, 1)}
    tables = [
        Table((u, v), rows[u in terminals, v in terminals], np.array(weights, dtype=np.float64))
        for u, v, *weights in edges
    ]
    return Problem(CONNECTION, size, tables, partitions, required=terminals)
