"""Every simple cycle, or every closed trail."""

from __future__ import annotations

import numpy as np

from transitnet.algorithms.connectivity import depth_first, edge_blocks
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import TimeLimit
from transitnet.algorithms.listing.backtrack import Jobs, backtracking
from transitnet.algorithms.listing.stream import Listing, renumbered


def all_cycles(
    graph: GraphLike,
    *,
    trails: bool = False,
    max_cost: float | None = None,
    time_limit: TimeLimit = None,
) -> Listing:
    """List the cycles as tuples of vertices; the last is joined to the first.

    A simple cycle repeats no vertex; with ``trails``, it may repeat vertices but no edge. A
    rotation of a cycle is the same cycle, and in an undirected graph so is its reverse. Two
    opposite arcs make a cycle; one undirected edge does not. ``max_cost`` bounds the sum of the
    weights.

    Read and Tarjan (1975): every cycle holds a back edge of a depth-first search, and every back
    edge closes a cycle. Each in turn is removed, and gives the paths between its ends.
    O(V + E) space, and without ``max_cost`` O(V + E) time between cycles.

    >>> list(all_cycles([(1, 2), (2, 3), (3, 1), (3, 4)]))
    [(1, 2, 3)]
    """
    graph = as_graph(graph)
    numbered = graph.numbered()
    if graph.directed:
        numbered = _within_strong_parts(numbered)
    if not trails:
        numbered = _blocks_apart(numbered)
    forest = depth_first(numbered)
    late, early = numbered.tail, numbered.head
    if not graph.directed:
        swap = forest.rank[late] < forest.rank[early]
        late, early = np.where(swap, early, late), np.where(swap, late, early)
    depth = forest.rank[late] - forest.rank[early]
    back = (depth > 0) & (depth < forest.below[early])
    closing = np.flatnonzero(back & (graph.directed | (forest.parent[late] != early)))
    jobs = Jobs(early[closing], closing, late[closing], np.zeros(numbered.size))
    fill = backtracking(numbered, jobs, trails, max_cost)
    fill = renumbered(fill, numbered.labels.astype(np.int64))
    return Listing(fill, graph.labels, numbered.size + len(graph.tail) + 1, time_limit)


def _within_strong_parts(graph: Graph) -> Graph:
    from scipy.sparse.csgraph import connected_components

    part = connected_components(graph.to_scipy(), connection="strong")[1]
    return graph.with_edges(part[graph.tail] == part[graph.head])


def _blocks_apart(graph: Graph) -> Graph:
    """A copy of each cut vertex for each of its blocks, so that no search leaves its block."""
    block = edge_blocks(graph)
    ends = np.append(block, block) * graph.size + np.append(graph.tail, graph.head)
    copies, end = np.unique(ends, return_inverse=True)
    return Graph.from_arrays(
        len(copies),
        end[: len(block)],
        end[len(block) :],
        graph.weight,
        directed=graph.directed,
        labels=graph.labels[copies % max(graph.size, 1)],
    )
