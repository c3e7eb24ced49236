"""The cheapest edges that connect some vertices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from transitnet.algorithms.connectivity import depth_first, edges_between
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import Deadline, TimeLimit, require_memory, searching
from transitnet.algorithms.listing.spanning_trees import all_spanning_trees
from transitnet.algorithms.reduction.tables import connection_problem, optimise, or_else
from transitnet.algorithms.solution import Solution, check_algorithm
from transitnet.errors import LimitError, UsageError
from transitnet.model.arrays import Ints

ALGORITHMS = ("elimination", "dreyfus-wagner")
_FEW_TERMINALS, _MOST_TERMINALS = 9, 14


def steiner_tree(
    graph: GraphLike,
    terminals: Iterable[Hashable],
    *,
    count: bool = False,
    algorithm: str | None = None,
    time_limit: TimeLimit = None,
) -> Solution:
    """A tree of least weight that holds every terminal. The witness lists its edges.

    ``"elimination"`` (Arnborg 1985) is exponential in the width, and ``"dreyfus-wagner"`` in the
    number of terminals; the default picks. ``count`` counts the cheapest sets of edges, by
    elimination; with edges of weight 0 not all of them are trees. The value is None if the
    terminals are not connected. Directions are ignored.

    >>> steiner_tree([(1, 0, 1), (2, 0, 1), (3, 0, 1), (1, 2, 1.9), (2, 3, 1.9)], [1, 2, 3]).value
    3.0
    """
    check_algorithm(algorithm, ALGORITHMS)
    if count and algorithm == "dreyfus-wagner":
        raise UsageError("only the algorithm 'elimination' can count")
    graph = as_graph(graph, directed=False)
    graph.costs()
    ends = graph.numbers(terminals)
    if len(ends) <= 1:
        return Solution.exact(0.0, [], count=1 if count else None)
    if len(set(depth_first(graph).root[ends])) > 1:
        return Solution.exact(None, None, count=0 if count else None)
    graph = graph.with_edges(edges_between(graph, ends))
    used = np.flatnonzero(graph.degree)
    graph, ends = graph.induced(used), np.searchsorted(used, ends)
    free = algorithm is None and not count

    def exact() -> Solution:
        if free and (len(ends) == graph.size or len(graph.tail) == graph.size - 1):
            return _tree_within(graph, np.arange(graph.size), ends)
        if algorithm == "dreyfus-wagner" or (free and len(ends) <= _FEW_TERMINALS):
            return _tree_within(graph, _by_subsets(graph, ends, deadline), ends)
        try:
            return _by_tables(graph, ends, count, deadline)
        except LimitError:
            if not free or len(ends) > _MOST_TERMINALS:
                raise
        return _tree_within(graph, _by_subsets(graph, ends, deadline), ends)

    with searching(time_limit) as deadline:
        return or_else(exact, lambda: _roughly(graph, ends), deadline)


def _lightest_tree(graph: Graph) -> Ints:
    return next(all_spanning_trees(graph).batches())[0]


def _tree_within(graph: Graph, vertices: Ints | list[int], ends: Ints) -> Solution:
    """A lightest tree on these vertices, less the branches that lead to no terminal."""
    vertices = np.unique(vertices)
    tree = graph.induced(vertices)
    tree = tree.with_edges(np.isin(np.arange(len(tree.tail)), _lightest_tree(tree)))
    tree = tree.with_edges(edges_between(tree, np.searchsorted(vertices, ends)))
    return Solution.exact(float(tree.weight.sum()), tree.edges())


def _by_tables(graph: Graph, ends: Ints, count: bool, deadline: Deadline) -> Solution:
    edges = zip(graph.numbered().edges(), graph.weight, strict=True)
    problem = connection_problem(graph.size, [(*e, 0.0, w) for e, w in edges], set(ends.tolist()))
    found = optimise(problem, deadline, count=count)
    root = depth_first(graph.with_edges(np.array(found.picks, dtype=bool))).root
    tree = _tree_within(graph, np.flatnonzero(root == root[ends[0]]), ends)
    return replace(tree, count=found.count, width=found.width)


def _by_subsets(graph: Graph, ends: Ints, deadline: Deadline) -> list[int]:
    """Dreyfus and Wagner (1971): the vertices of a cheapest tree.

    ``cost[s, v]`` joins the subset ``s`` of the terminals to ``v``: two smaller trees meet
    somewhere, and a path leads on from there. The search for that path starts at an extra vertex.
    """
    from scipy.sparse.csgraph import dijkstra

    size, subsets = graph.size, 1 << min(len(ends) - 1, 200)
    require_memory(16.0 * subsets * size, f"the subsets of {len(ends)} terminals")
    arcs = graph.to_scipy()
    far, starts = np.append(arcs.indices, range(size)), np.append(arcs.indptr, arcs.nnz + size)
    cost = np.full((subsets, size), np.inf)
    half, previous = np.zeros((2, subsets, size), dtype=np.int32)
    cost[1 << np.arange(len(ends) - 1), ends[1:]] = 0
    for subset in range(1, subsets):
        deadline.check()
        rest = part = subset & (subset - 1)
        while part:
            met = cost[part] + cost[subset ^ part]
            half[subset, met < cost[subset]] = part
            np.minimum(cost[subset], met, out=cost[subset])
            part = (part - 1) & rest
        seeded = csr_array((np.append(arcs.data, cost[subset]), far, starts), (size + 1, size + 1))
        least, before = dijkstra(seeded, indices=size, return_predecessors=True)
        cost[subset], previous[subset] = least[:size], before[:size]
    vertices, stack = [], [(subsets - 1, int(ends[0]))]
    while stack:
        subset, v = stack.pop()
        vertices.append(v)
        if previous[subset, v] != size:
            stack.append((subset, int(previous[subset, v])))
        elif part := int(half[subset, v]):
            stack += [(part, v), (subset ^ part, v)]
    return vertices


def _roughly(graph: Graph, ends: Ints) -> Solution:
    """Join neighbouring terminals by least-cost paths (Mehlhorn 1988): within twice the best."""
    from scipy.sparse.csgraph import dijkstra

    cost, previous, nearest = dijkstra(
        graph.to_scipy(), indices=ends, min_only=True, return_predecessors=True
    )
    ends = np.sort(ends)
    a, b = (np.searchsorted(ends, nearest[end]) for end in (graph.tail, graph.head))
    through = cost[graph.tail] + graph.weight + cost[graph.head]
    joined = Graph.from_arrays(len(ends), a, b, through)
    tree = _lightest_tree(joined)
    crossing = np.flatnonzero(a != b)
    pair = joined.edge_between(a[crossing], b[crossing])
    chosen = crossing[np.isin(pair, tree) & (through[crossing] == joined.weight[pair])]
    vertices: set[int] = set()
    for v in [*graph.tail[chosen], *graph.head[chosen]]:
        while v >= 0 and v not in vertices:
            vertices.add(v)
            v = previous[v]
    found = _tree_within(graph, list(vertices), ends)
    lower = min(found.value, float(joined.weight[tree].sum()) / (2 - 2 / len(ends)))
    return replace(found, proven=lower == found.value, lower=lower)
