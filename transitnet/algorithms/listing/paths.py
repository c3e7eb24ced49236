"""Every simple path, or every trail, between two sets of vertices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from transitnet.algorithms.connectivity import edges_between
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import TimeLimit
from transitnet.algorithms.listing.backtrack import Jobs, backtracking
from transitnet.algorithms.listing.stream import Listing
from transitnet.model.arrays import Floats, Ints


def all_paths(
    graph: GraphLike,
    sources: Iterable[Hashable],
    targets: Iterable[Hashable],
    *,
    trails: bool = False,
    max_cost: float | None = None,
    time_limit: TimeLimit = None,
) -> Listing:
    """List the paths from any source to any target, as tuples of vertices.

    A simple path repeats no vertex; with ``trails``, a path may repeat vertices but no edge. It
    may pass other sources and targets on its way, and a vertex in both sets is a path by itself.
    ``max_cost`` bounds the sum of the weights, and each source's cheapest path then comes first.

    Read and Tarjan (1975). O(V + E) space, and without ``max_cost`` O(V + E) time between paths.

    >>> sorted(all_paths([("a", "b"), ("b", "c"), ("a", "c")], ["a"], ["c"]))
    [('a', 'b', 'c'), ('a', 'c')]
    """
    graph = as_graph(graph)
    starts, finishes = graph.numbers(sources), graph.numbers(targets)
    if not trails:
        graph = graph.with_edges(edges_between(graph, np.append(starts, finishes)))
    spent = np.zeros(graph.size)
    if len(starts) > 1:
        backward = Graph.from_arrays(graph.size, graph.head, graph.tail, directed=graph.directed)
        starts = starts[np.isfinite(least_costs(backward, finishes)[starts])]
    if max_cost is not None:
        spent = least_costs(replace(graph, weight=graph.costs()), starts)
    jobs = Jobs(starts, np.full(len(starts), -1), finishes, spent)
    longest = graph.size + len(graph.tail) + 1
    return Listing(backtracking(graph, jobs, trails, max_cost), graph.labels, longest, time_limit)


def least_costs(graph: Graph, sources: Ints) -> Floats:
    """From the nearest source to each vertex."""
    from scipy.sparse.csgraph import dijkstra

    if not len(sources):
        return np.full(graph.size, np.inf)
    return dijkstra(graph.to_scipy(), indices=sources, min_only=True)
