"""Plain searches of a graph: its connected parts, and the least costs from some vertices."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, Ints, group_starts


def connected_parts(tail: Ints, head: Ints, nodes: int, *, both_ways: bool = False) -> Ints:
    """Each node's part. With ``both_ways``, nodes share one only if each can reach the other."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph = csr_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(nodes, nodes))
    return connected_components(graph, connection="strong" if both_ways else "weak")[1]


def search_from(
    graph: tuple[Ints, Ints, Floats], first: Ints, spent: Floats, limit: float = np.inf
) -> tuple[Floats, Ints]:
    """By vertex: the least cost, and the vertex before. ``spent`` is the cost at each ``first``.

    The graph is where each vertex's arcs start, and their heads and costs. A path that begins at
    a vertex has the number of vertices before it; and one that none reaches, a negative number.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    (starts, head, cost), count = graph, len(graph[0]) - 1
    head = np.concatenate([head, first], dtype=np.int32)
    rows = np.append(cost, spent).astype(float, copy=False), head, np.append(starts, len(head))
    matrix = csr_array(rows, shape=(count + 1, count + 1))
    least, before = dijkstra(matrix, indices=count, limit=limit, return_predecessors=True)
    return least[:count], before[:count]


def by_tail(tail: Ints, head: Ints, cost: Floats, vertices: int) -> tuple[Ints, Ints, Floats]:
    """Arcs in any order, as the graph that :func:`search_from` takes."""
    order = np.argsort(tail, kind="stable")
    return group_starts(tail, vertices), head[order], cost[order]
