"""A largest clique."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from transitnet.algorithms.cliques.clique_search import ALGORITHMS, search
from transitnet.algorithms.degeneracy import peel
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import TimeLimit, searching
from transitnet.algorithms.solution import Solution, check_algorithm
from transitnet.model.arrays import Ints

_MOST_AT_ONCE = 8192
"""A larger graph is searched one neighbourhood at a time, which keeps its bitsets small."""


def maximum_clique(
    graph: GraphLike, *, algorithm: str | None = None, time_limit: TimeLimit = None
) -> Solution:
    """A largest set of vertices that are all adjacent. The witness lists them.

    - ``"colouring"``, the default: drops the vertices of too low a degree, orders the rest by
      degeneracy, and bounds each branch by a greedy colouring over bitsets.
    - ``"balas-yu"``: Balas and Yu (1986), variant TC4. It takes the largest clique of a maximal
      chordal subgraph, extends that subgraph's colouring, and branches on the vertices left over.
    - ``"bron-kerbosch"``: the listing algorithm with a bound on size, which they compare against.

    ``nodes`` is the size of the search tree. Directions are ignored.

    >>> maximum_clique([(1, 2), (2, 3), (3, 1), (3, 4)]).witness
    [1, 2, 3]
    """
    check_algorithm(algorithm, ALGORITHMS)
    algorithm = algorithm or "colouring"
    graph = as_graph(graph, directed=False)
    order, degree = peel(graph)
    # The peeling ends with a clique, and no clique outgrows the degree of its first to go.
    best = order[degree == np.arange(graph.size)[::-1]]
    most = int(degree.max(initial=-1)) + 1
    # The papers' variants start from nothing, as theirs did, so that their trees compare.
    as_published = algorithm != "colouring" and graph.size <= _MOST_AT_ONCE
    beat = 0 if as_published else len(best)
    core = order[np.maximum.accumulate(degree) >= beat]
    upper = nodes = 0
    with searching(time_limit) as deadline:
        for around, vertices in _pieces(graph, np.sort(core) if as_published else core[::-1]):
            if len(vertices) + len(around) > beat:
                piece = graph.induced(vertices)
                found = search(piece, algorithm, beat - len(around), most, deadline)
                nodes += found.nodes
                upper = max(upper, found.upper + len(around))
                if found.clique and len(found.clique) + len(around) >= len(best):
                    best = np.append(vertices[found.clique], around).astype(np.int64)
                    beat = len(best)
            if around and deadline.passed:
                upper = most
                break
    upper = max(min(upper, most), len(best))
    witness = graph.labels[np.sort(best)].tolist()
    return Solution(len(best), witness, upper == len(best), len(best), upper, nodes=nodes)


def _pieces(graph: Graph, vertices: Ints) -> Iterator[tuple[list[int], Ints]]:
    """Searches that between them cover every clique: what is taken as given, and where to look."""
    if len(vertices) <= _MOST_AT_ONCE:
        yield [], vertices
        return
    place = np.full(graph.size, graph.size)
    place[vertices] = np.arange(len(vertices))
    starts, far, _ = graph.outgoing
    for at, v in enumerate(vertices.tolist()):
        near = place[far[starts[v] : starts[v + 1]]]
        yield [v], vertices[np.sort(near[near < at])]
