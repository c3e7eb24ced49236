"""The cheapest cycle through every vertex."""

from __future__ import annotations

import random

import numpy as np

from transitnet.algorithms.connectivity import depth_first, edge_blocks
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import TimeLimit, searching
from transitnet.algorithms.reduction.table_join import CIRCUIT
from transitnet.algorithms.reduction.table_plan import Problem, Table, partitions
from transitnet.algorithms.reduction.tables import optimise, or_else, symbols
from transitnet.algorithms.solution import Solution

_MOST_ROTATIONS = 20_000


def shortest_tour(
    graph: GraphLike, *, count: bool = False, time_limit: TimeLimit = None
) -> Solution:
    """A Hamiltonian circuit of least weight. The witness lists its vertices in order.

    Table-based reduction (Arnborg 1985). The value is None if there is no circuit; a dead end or
    a cut vertex shows that at once. ``count`` counts the cheapest circuits, each in one
    direction. Directions are ignored.

    >>> shortest_tour([(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]).witness
    [1, 2, 3, 4]
    """
    graph = as_graph(graph, directed=False)
    weights = graph.costs()
    if graph.size < 3 or graph.degree.min() < 2 or len(set(edge_blocks(graph))) > 1:
        return Solution.exact(None, None, count=0 if count else None)

    def exact() -> Solution:
        rows = symbols([0, 0], [2, 2])
        edges = zip(graph.numbered().edges(), weights, strict=True)
        tables = [Table(edge, rows, np.array([0.0, weight])) for edge, weight in edges]
        problem = Problem(CIRCUIT, graph.size, tables, partitions, required=range(graph.size))
        found = optimise(problem, deadline, count=count)
        if found.picks is None:
            return Solution.exact(None, None, count=found.count, width=found.width)
        order = depth_first(graph.with_edges(np.array(found.picks, dtype=bool))).order
        witness = graph.labels[order].tolist()
        return Solution.exact(found.cost, witness, count=found.count, width=found.width)

    with searching(time_limit) as deadline:
        return or_else(exact, lambda: _roughly(graph), deadline)


def _roughly(graph: Graph) -> Solution:
    """Go to the nearest new vertex, and when there is none turn the path's end round (Pósa)."""
    starts, far, edges = graph.outgoing
    cost = graph.weight[edges]
    by_cost = np.lexsort((cost, np.repeat(np.arange(graph.size), graph.degree)))
    lower = float((cost[by_cost[starts[:-1]]] + cost[by_cost[starts[:-1] + 1]]).sum() / 2)
    near = [each.tolist() for each in np.split(far[by_cost], starts[1:-1])]
    path, on_path, dice = [0], {0}, random.Random(0)
    for _ in range(graph.size + min(_MOST_ROTATIONS, 20_000_000 // graph.size)):
        if len(path) == graph.size and path[0] in near[path[-1]]:
            total = float(graph.weight[graph.edge_between(path, np.roll(path, 1))].sum())
            return Solution(total, graph.labels[path].tolist(), total <= lower, lower, total)
        fresh = next((v for v in near[path[-1]] if v not in on_path), None)
        if fresh is None:
            pivot = path.index(dice.choice(near[path[-1]]))
            path[pivot + 1 :] = path[:pivot:-1]
            if dice.random() < 0.1:
                path.reverse()
        else:
            path.append(fresh)
            on_path.add(fresh)
    return Solution(None, None, False, lower, None)
