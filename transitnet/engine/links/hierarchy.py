"""Vertex elimination with min-plus fill (Arnborg 1985): a customisable contraction hierarchy.

Vertices here are the through link vertices, numbered by rank. An *edge* joins a vertex to one of
its ancestors in the elimination tree. Edge ``e`` has two *arcs*: ``2e`` goes up, ``2e + 1`` down.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.engine.links.branches import Runs
from transitnet.model.arrays import Indices, Ints


class Hierarchy(NamedTuple):
    """The filled graph: topology alone. Ranks are a postorder of the elimination tree."""

    rank: Ints
    """By node; -1 for a simple vertex or one that is not through."""
    parent: Ints
    """By vertex; -1 at a root."""
    depth: Ints
    starts: Indices
    """Vertex ``v`` is the lower end of the edges ``[starts[v], starts[v + 1])``."""
    upper: Indices
    """By edge, ascending within a vertex."""
    lower: Indices
    below_starts: Indices
    """Vertex ``v`` is the upper end of ``below[below_starts[v]:below_starts[v + 1]]``."""
    below: Indices
    run_arc: Ints
    """By run: the arc between its ends, or -1 for a polygon or an end that is not through."""

    def backwards(self) -> Hierarchy:
        """The hierarchy of :meth:`Runs.backwards`."""
        return self._replace(run_arc=np.where(self.run_arc < 0, -1, self.run_arc ^ 1)[::-1].copy())


def eliminate(runs: Runs, order: Ints) -> Hierarchy:
    """Eliminate the given nodes in turn, joining the remaining neighbours of each."""
    count = len(order)
    rank = np.full(len(runs.is_link_vertex), -1, dtype=np.int32)
    rank[order] = np.arange(count)
    tail, head = rank[runs.tail[runs.starts[:-1]]], rank[runs.head[runs.starts[1:] - 1]]
    joining = np.flatnonzero((tail >= 0) & (head >= 0) & (tail != head))
    tail, head = tail[joining], head[joining]
    # Each vertex's runs to lower vertices, as linked lists.
    first, following = np.full(count, -1, np.int32), np.empty(len(joining), np.int32)
    parent, depth, renumbered, scratch = np.full((4, count), -1, dtype=np.int32)
    _plant_tree(tail, head, first, following, parent, depth, renumbered, scratch)
    rank[order] = renumbered

    degree = np.zeros(count, dtype=np.uint32)
    below_starts = np.zeros(count + 1, dtype=np.uint32)
    none = np.empty(0, dtype=np.uint32)
    _fill(tail, head, first, following, parent, scratch, degree, below_starts, none, none, none)
    starts = np.append(0, np.cumsum(degree)).astype(np.uint32)
    upper, below = np.empty((2, starts[-1]), dtype=np.uint32)
    arcs = np.empty(len(joining), dtype=np.uint32)
    cursor = starts[:-1].copy()
    _fill(tail, head, first, following, parent, scratch, cursor, below_starts, upper, below, arcs)
    run_arc = np.full(len(runs.starts) - 1, -1, dtype=np.int32)
    run_arc[joining] = arcs
    lower = np.repeat(np.arange(count, dtype=np.uint32), degree)
    return Hierarchy(rank, parent, depth, starts, upper, lower, below_starts, below, run_arc)


@kernel
def _plant_tree(
    tail: Ints,
    head: Ints,
    first: Ints,
    following: Ints,
    parent: Ints,
    depth: Ints,
    renumbered: Ints,
    scratch: Ints,
) -> None:
    """Build the elimination tree (Liu 1990), and renumber all the arrays in its postorder."""
    count = len(first)
    for run in range(len(tail)):
        top = max(tail[run], head[run])
        following[run], first[top] = first[top], run
    root, old_parent = scratch, depth
    for vertex in range(count):
        run = first[vertex]
        while run >= 0:
            below = min(tail[run], head[run])
            while below != vertex:
                above, root[below] = root[below], vertex
                if above < 0:
                    old_parent[below] = above = vertex
                below = above
            run = following[run]

    size = scratch
    for vertex in range(count):
        size[vertex] = 1
    for vertex in range(count):
        if old_parent[vertex] >= 0:
            size[old_parent[vertex]] += size[vertex]
    free, free_at_top = first, count - 1  # the highest number that a subtree has yet to give out
    for vertex in range(count - 1, -1, -1):
        above = old_parent[vertex]
        if above < 0:
            renumbered[vertex] = free_at_top
            free_at_top -= size[vertex]
        else:
            renumbered[vertex] = free[above]
            free[above] -= size[vertex]
            parent[renumbered[vertex]] = renumbered[above]
        free[vertex] = renumbered[vertex] - 1

    for vertex in range(count - 1, -1, -1):
        depth[vertex] = depth[parent[vertex]] + 1 if parent[vertex] >= 0 else 0
        first[vertex] = -1
    for run in range(len(tail)):
        tail[run], head[run] = renumbered[tail[run]], renumbered[head[run]]
        top = max(tail[run], head[run])
        following[run], first[top] = first[top], run


@kernel
def _fill(
    tail: Ints,
    head: Ints,
    first: Ints,
    following: Ints,
    parent: Ints,
    seen: Ints,
    cursor: Ints,
    below_starts: Ints,
    upper: Ints,
    below: Ints,
    arcs: Ints,
) -> None:
    """Give each vertex an edge from all that lie between it and its lower neighbours in the tree.

    With ``upper`` empty this only counts, into ``cursor`` and ``below_starts``.
    """
    edges = 0
    for vertex in range(len(first)):
        seen[vertex] = vertex
        run = first[vertex]
        while run >= 0:
            low = neighbour = np.uint32(min(tail[run], head[run]))
            while seen[low] != vertex:
                seen[low] = vertex
                if len(upper):
                    upper[cursor[low]], below[np.uint32(edges)] = vertex, cursor[low]
                cursor[low] += 1
                edges += 1
                low = np.uint32(parent[low])
            if len(upper):
                arcs[run] = 2 * (cursor[neighbour] - 1) + (tail[run] == vertex)
            run = following[run]
        below_starts[vertex + 1] = edges
