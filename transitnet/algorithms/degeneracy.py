"""Peeling a graph by least degree, which bounds its cliques and its colours."""

from __future__ import annotations

import numpy as np

from transitnet.algorithms.graph import Graph
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Ints


def peel(graph: Graph) -> tuple[Ints, Ints]:
    """The vertices as they go, the least degree first, and the degree of each when it goes."""
    degree = graph.degree
    order = np.argsort(degree, kind="stable")
    begins = np.searchsorted(degree[order], np.arange(graph.size + 1))
    _peel(graph.outgoing.starts, graph.outgoing.vertex, degree, order, np.argsort(order), begins)
    return order, degree[order]


@kernel
def _peel(starts: Ints, far: Ints, degree: Ints, order: Ints, place: Ints, begins: Ints) -> None:
    """Keep the rest of ``order`` sorted by degree; ``begins[d]`` is where degree ``d`` starts."""
    for at in range(len(order)):
        v = order[at]
        for arc in range(starts[v], starts[v + 1]):
            u = far[arc]
            if place[u] > at:
                first = max(begins[degree[u]], at + 1)
                other = order[first]
                order[place[u]], place[other] = other, place[u]
                order[first], place[u] = u, first
                begins[degree[u]] = first + 1
                degree[u] -= 1
