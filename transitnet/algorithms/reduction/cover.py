"""A largest independent set, and its complement: a smallest vertex cover."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transitnet.algorithms.cliques.maximum import maximum_clique
from transitnet.algorithms.connectivity import parts_of
from transitnet.algorithms.degeneracy import peel
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import Deadline, TimeLimit, searching
from transitnet.algorithms.reduction.table_join import VALUES
from transitnet.algorithms.reduction.table_plan import Problem, Table
from transitnet.algorithms.reduction.tables import optimise, or_else, symbols
from transitnet.algorithms.solution import Solution, check_algorithm
from transitnet.errors import LimitError, UsageError

ALGORITHMS = ("elimination", "clique")
_QUICK_BY_CLIQUE, _HOPEFUL_BY_CLIQUE, _MOST_BY_CLIQUE = 64, 300, 2000


def maximum_independent_set(
    graph: GraphLike,
    *,
    count: bool = False,
    algorithm: str | None = None,
    time_limit: TimeLimit = None,
) -> Solution:
    """A largest set of vertices that no edge joins. The witness lists them.

    A vertex is dropped if a neighbour has no other neighbours than it has. Each part left is
    then solved by ``"elimination"`` (Arnborg 1985) or as a ``"clique"`` of its complement; the
    default picks. ``count`` counts the largest sets, by elimination of the whole graph.

    >>> found = maximum_independent_set([(1, 2), (2, 3), (3, 4)], count=True)
    >>> found.value, found.count
    (2, 3)
    """
    check_algorithm(algorithm, ALGORITHMS)
    if count and algorithm == "clique":
        raise UsageError("only the algorithm 'elimination' can count")
    graph = as_graph(graph, directed=False)
    with searching(time_limit) as deadline:
        rest = graph.numbered() if count else _undominated(graph.numbered(), deadline)
        chosen = rest.labels[rest.degree == 0].tolist()
        upper, widths = len(chosen), []
        ways: int | None = 1
        for part in reversed(parts_of(rest)):
            if len(part) > 1:
                found = _solve_part(rest.induced(part), count, algorithm, deadline)
                chosen += found.witness
                upper += int(found.upper or 0)
                ways = ways * found.count if ways and found.count else None
                widths += [] if found.width is None else [found.width]
    size, witness = len(chosen), graph.labels[sorted(chosen)].tolist()
    width = max(widths, default=None)
    return Solution(size, witness, size == upper, size, upper, ways if count else None, width)


def minimum_vertex_cover(
    graph: GraphLike,
    *,
    count: bool = False,
    algorithm: str | None = None,
    time_limit: TimeLimit = None,
) -> Solution:
    """A smallest set of vertices that touches every edge: all but a largest independent set.

    >>> minimum_vertex_cover([(1, 2), (2, 3)]).witness
    [2]
    """
    graph = as_graph(graph, directed=False)
    found = maximum_independent_set(graph, count=count, algorithm=algorithm, time_limit=time_limit)
    outside = set(found.witness)
    cover = [v for v in graph.labels if v not in outside]
    lower = graph.size - int(found.upper or 0)
    return replace(found, value=len(cover), witness=cover, lower=lower, upper=len(cover))


def _undominated(graph: Graph, deadline: Deadline) -> Graph:
    near = graph.neighbours()
    alive, waiting = set(range(graph.size)), dict.fromkeys(range(graph.size))
    while waiting and not deadline.passed:
        u, _ = waiting.popitem()
        for v in list(near[u]):
            if len(near[v]) >= len(near[u]) and len(near[u] - near[v]) == 1:
                for w in near[v]:
                    near[w].remove(v)
                    waiting[w] = None
                near[v] = set()
                alive.remove(v)
    return graph.induced(sorted(alive))


def _solve_part(graph: Graph, count: bool, algorithm: str | None, deadline: Deadline) -> Solution:
    def exact() -> Solution:
        free = algorithm is None and not count
        if algorithm == "clique" or (free and graph.size <= _QUICK_BY_CLIQUE):
            return _by_clique(graph, deadline)
        if free and graph.size <= _HOPEFUL_BY_CLIQUE and len(graph.tail) > graph.size**2 / 16:
            return _by_clique(graph, deadline)
        try:
            return _by_tables(graph, count, deadline)
        except LimitError:
            if free and graph.size <= (_MOST_BY_CLIQUE if deadline.timed else _HOPEFUL_BY_CLIQUE):
                return _by_clique(graph, deadline)
            raise

    return or_else(exact, lambda: _greedily(graph), deadline)


def _by_tables(graph: Graph, count: bool, deadline: Deadline) -> Solution:
    near = graph.neighbours()

    def rows(scope: Sequence[int]) -> float:
        """Section 6: a clique of m vertices has only m + 1 independent sets."""
        if len(scope) <= 20:
            return 2 ** len(scope)
        return float(np.prod([1.0 + size for size in _clique_cover(near, scope)]))

    either, gain = symbols([0], [1]), np.array([0.0, -1.0])
    not_both, nothing = symbols([0, 0], [0, 1], [1, 0]), np.zeros(3)
    tables = [Table((v,), either, gain) for v in range(graph.size)]
    tables += [Table(edge, not_both, nothing) for edge in graph.numbered().edges()]
    found = optimise(Problem(VALUES, graph.size, tables, rows, apart=near), deadline, count=count)
    chosen = graph.labels[np.flatnonzero((found.picks or [])[: graph.size])].tolist()
    return Solution.exact(len(chosen), chosen, count=found.count, width=found.width)


def _by_clique(graph: Graph, deadline: Deadline) -> Solution:
    if graph.size > _MOST_BY_CLIQUE:
        raise LimitError(
            f"a part of {graph.size:,} vertices is too large to search as a clique",
            fix="Use the algorithm 'elimination'.",
        )
    apart = ~np.tri(graph.size, dtype=bool)
    apart[graph.tail, graph.head] = False
    complement = Graph.from_arrays(graph.size, *np.nonzero(apart), labels=graph.labels)
    found = maximum_clique(complement, time_limit=deadline)
    if found.proven:
        return found
    rough = _greedily(graph)
    best = max(found, rough, key=lambda each: each.value)
    return replace(best, upper=min(found.upper or 0, rough.upper or 0))


def _greedily(graph: Graph) -> Solution:
    near, order = graph.neighbours(), peel(graph)[0].tolist()
    chosen: set[int] = set()
    for v in order:
        if chosen.isdisjoint(near[v]):
            chosen.add(v)
    upper = len(_clique_cover(near, order))
    return Solution(len(chosen), graph.labels[list(chosen)].tolist(), False, len(chosen), upper)


def _clique_cover(near: list[set[int]], vertices: Sequence[int]) -> list[int]:
    """The sizes of some cliques that share out these vertices."""
    left, sizes = set(vertices), []
    for v in vertices:
        if v in left:
            clique, candidates = [v], near[v] & left
            while candidates:
                clique.append(max((len(near[u] & candidates), u) for u in candidates)[1])
                candidates &= near[clique[-1]]
            left.difference_update(clique)
            sizes.append(len(clique))
    return sizes
