"""Every spanning tree."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.algorithms.graph import Adjacency, GraphLike, as_graph
from transitnet.algorithms.limits import TimeLimit
from transitnet.algorithms.listing.stream import Listing
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Flags, Ints


class _Search(NamedTuple):
    arcs: Adjacency
    tail: Ints
    head: Ints
    order: Ints
    """The edges, lightest first. The search decides on them in this order."""
    place: Ints
    """Each edge's place in that order."""
    in_tree: Flags
    """By place."""
    dropped: Ints
    """One cell: the place of the edge to leave out next. -1 at first, and -2 at the end."""
    group: Ints
    """By vertex: a union-find forest."""
    queue: Ints
    depth: Ints
    parent: Ints
    up: Ints
    """By vertex: the place of the edge to its parent."""


def all_spanning_trees(graph: GraphLike, *, time_limit: TimeLimit = None) -> Listing:
    """List the spanning trees as tuples of edges, a lightest tree first.

    A graph in several parts has none. Directions are ignored.

    This is Minty's backtracking as Read and Tarjan (1975) give it: never leave out a bridge, and
    never take an edge that closes a cycle. Their procedure looks for both at every level, so it
    can work O(VE) before one tree. Here one pass finds the last edge that is no bridge, and one
    more completes the tree without it. O(V + E) space, and O(V + E) union-find steps between
    trees.

    >>> list(all_spanning_trees([(1, 2), (2, 3), (1, 3)]))
    [((1, 2), (1, 3)), ((1, 2), (2, 3)), ((1, 3), (2, 3))]
    """
    graph = as_graph(graph, directed=False)
    order = np.argsort(graph.weight, kind="stable")
    search = _Search(
        graph.outgoing,
        graph.tail,
        graph.head,
        order,
        np.argsort(order),
        np.zeros(len(order), dtype=bool),
        np.array([-1]),
        *np.zeros((5, graph.size), dtype=np.int64),
    )
    names = np.fromiter(graph.edges(), dtype=object)
    return Listing(lambda *room: _fill(search, *room), names, graph.size, time_limit)


@kernel
def _fill(s: _Search, members: Ints, ends: Ints, budget: int) -> tuple[int, int, bool]:
    size = len(s.group)
    made = used = steps = 0
    while s.dropped[0] > -2 and made < len(ends) and used + size <= len(members) and steps < budget:
        first = used
        for v in range(size):
            s.group[v] = v
        for place in range(len(s.order)):
            edge = s.order[place]
            if place > s.dropped[0] or (place < s.dropped[0] and s.in_tree[place]):
                a, b = _find(s.group, s.tail[edge]), _find(s.group, s.head[edge])
                s.group[max(a, b)] = min(a, b)
                s.in_tree[place] = a != b
            else:
                s.in_tree[place] = False
            if s.in_tree[place]:
                members[used] = edge
                used += 1
        if used - first != size - 1:
            return 0, steps, True
        ends[made] = used
        made += 1
        steps += size + len(s.order) + _hang(s) + _choose_drop(s)
    return made, steps, s.dropped[0] == -2


@inlined
def _find(group: Ints, v: int) -> int:
    while group[v] != v:
        group[v] = group[group[v]]
        v = group[v]
    return v


@inlined
def _hang(s: _Search) -> int:
    """Root the tree at vertex 0, make each vertex its own group, and return the steps."""
    s.queue[0], s.depth[0], s.parent[0] = 0, 0, -1
    found = 1
    for at in range(len(s.queue)):
        v = s.queue[at]
        s.group[v] = v
        for arc in range(s.arcs.starts[v], s.arcs.starts[v + 1]):
            w, place = s.arcs.vertex[arc], s.place[s.arcs.edge[arc]]
            if s.in_tree[place] and w != s.parent[v]:
                s.queue[found], s.depth[w], s.parent[w], s.up[w] = w, s.depth[v] + 1, v, place
                found += 1
    return found + len(s.arcs.edge)


@inlined
def _choose_drop(s: _Search) -> int:
    """Find the last tree edge that a later edge can replace, and return the steps.

    Spare edges, the last first, each claim the unclaimed tree edges on their cycle.
    """
    drop, place, steps = -2, len(s.order) - 1, 0
    while place > max(drop, 0):
        steps += 1
        if not s.in_tree[place]:
            edge = s.order[place]
            a, b = _find(s.group, s.tail[edge]), _find(s.group, s.head[edge])
            while a != b:
                if s.depth[a] < s.depth[b]:
                    a, b = b, a
                if s.up[a] < place:
                    drop = max(drop, s.up[a])
                s.group[a] = s.parent[a]
                a = _find(s.group, a)
                steps += 1
        place -= 1
    s.dropped[0] = drop
    return steps
