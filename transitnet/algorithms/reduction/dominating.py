"""A smallest dominating set."""

from __future__ import annotations

import numpy as np

from transitnet.algorithms.degeneracy import peel
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import Deadline, TimeLimit, searching
from transitnet.algorithms.reduction.table_join import CHOSEN, DOMINATED, DOMINATION, WAITING
from transitnet.algorithms.reduction.table_plan import Problem, Table
from transitnet.algorithms.reduction.tables import optimise, or_else, symbols
from transitnet.algorithms.solution import Solution

_NOT_BOTH = [CHOSEN, DOMINATED], [DOMINATED, CHOSEN], [WAITING, WAITING]


def minimum_dominating_set(
    graph: GraphLike, *, count: bool = False, time_limit: TimeLimit = None
) -> Solution:
    """A smallest set of vertices that every other vertex is adjacent to. The witness lists them.

    Table-based reduction (Arnborg 1985), with up to 3 states a vertex. Directions are ignored.

    >>> minimum_dominating_set([(1, 2), (2, 3), (2, 4)]).witness
    [2]
    """
    graph = as_graph(graph, directed=False)

    def exact() -> Solution:
        found = optimise(_problem(graph, 1.0, [CHOSEN, CHOSEN], *_NOT_BOTH), deadline, count=count)
        chosen = graph.labels[np.flatnonzero((found.picks or [])[: graph.size])].tolist()
        return Solution.exact(len(chosen), chosen, count=found.count, width=found.width)

    with searching(time_limit) as deadline:
        return or_else(exact, lambda: _greedily(graph), deadline)


def count_independent_dominating_sets(graph: Graph, deadline: Deadline) -> int:
    """Those are the maximal independent sets."""
    return optimise(_problem(graph, 0.0, *_NOT_BOTH), deadline, count=True).count or 0


def _problem(graph: Graph, price: float, *edge_rows: list[int]) -> Problem:
    either, cost = symbols([WAITING], [CHOSEN]), np.array([0.0, price])
    ends, nothing = symbols(*edge_rows), np.zeros(len(edge_rows))
    tables = [Table((v,), either, cost) for v in range(graph.size)]
    tables += [Table(edge, ends, nothing) for edge in graph.numbered().edges()]
    return Problem(DOMINATION, graph.size, tables, lambda scope: 3 ** len(scope))


def _greedily(graph: Graph) -> Solution:
    """Serve next the vertex with fewest choices left, by its neighbour that serves most.

    Vertices that share no neighbour need one choice each, which bounds the answer below.
    """
    closed = [near | {v} for v, near in enumerate(graph.neighbours())]
    served, chosen, claimed = [0] * graph.size, [], [False] * graph.size
    lower = 0
    for v in peel(graph)[0].tolist():
        if not served[v]:
            chosen.append(max(closed[v], key=lambda u: sum(not served[w] for w in closed[u])))
            for w in closed[chosen[-1]]:
                served[w] += 1
        if not any(claimed[u] for u in closed[v]):
            lower += 1
            for u in closed[v]:
                claimed[u] = True
    needed = []
    for v in reversed(chosen):
        if any(served[u] == 1 for u in closed[v]):
            needed.append(v)
        else:
            for u in closed[v]:
                served[u] -= 1
    witness = graph.labels[sorted(needed)].tolist()
    return Solution(len(needed), witness, lower == len(needed), lower, len(needed))
