"""Vertex elimination with min-plus fill (Arnborg 1985): a customisable contraction hierarchy.

Vertices here are the through link vertices, numbered by rank. An *edge* joins a vertex to one of
its ancestors in the elimination tree. Edge ``e`` has two *arcs*: ``2e`` goes up, ``2e + 1`` down.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from transitnet.engine.kernel import kernel
from transitnet.engine.links.branches import Runs
from transitnet.model.arrays import Floats, Indices, Ints

_WIDTH = 8
"""Arcs in a vector."""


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


class Shortcuts(NamedTuple):
    """The hierarchy under one cost, by arc."""

    cost: Floats
    """Of the best path between the arc's ends through lower vertices."""
    parts: Ints
    """``(arcs, 2)``: the two arcs that the path is made of; or a run and -1; or -1 twice.
    No rows unless asked for."""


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


def customise(hierarchy: Hierarchy, run_costs: Floats, *, with_parts: bool) -> Shortcuts:
    """The cheap second phase: each arc's cost, for one cost of the runs."""
    arcs, vertices = 2 * len(hierarchy.upper), len(hierarchy.parent)
    cost = np.full(arcs + _WIDTH, np.inf)
    parts = np.full((arcs * with_parts, 2), -1, dtype=np.int32)
    best, via = np.empty((2, 2 * int(hierarchy.depth.max(initial=0)) + _WIDTH))
    scratch = np.empty(vertices, np.uint32), best, via
    _relax_triangles(hierarchy, run_costs, cost, parts if with_parts else None, *scratch)
    return Shortcuts(cost[:arcs], parts)


@kernel
def _relax_triangles(
    hierarchy: Hierarchy,
    run_costs: Floats,
    cost: Floats,
    parts: Ints | None,
    edge_to: Indices,
    best: Floats,
    via: Floats,
) -> None:
    """Offer each vertex's arcs the ways through the vertices below it.

    Those come in groups that have the same edges beyond it. A group's best offers are gathered
    side by side in ``best``, with the edge that each leaves by in ``via``, and handed out once.
    ``edge_to`` is scratch too, by vertex: the edge up to it from the vertex in hand.
    """
    starts, upper, lower = hierarchy.starts, hierarchy.upper, hierarchy.lower
    below_starts, below, run_arc = hierarchy.below_starts, hierarchy.below, hierarchy.run_arc
    parent = hierarchy.parent
    for run in range(len(run_arc)):
        arc = run_arc[run]
        if arc >= 0 and run_costs[run] < cost[arc]:
            cost[arc] = run_costs[run]
            if parts is not None:
                parts[arc, 0] = run
    for vertex in range(len(edge_to)):
        for edge in range(starts[vertex], starts[vertex + 1]):
            edge_to[upper[edge]] = edge
        fresh, last = True, below_starts[vertex + 1]
        for at in range(below_starts[vertex], last):
            near = below[at]
            beyond = np.int64(starts[lower[near] + 1]) - near - 1
            rise, drop = cost[2 * near], cost[2 * near + 1]
            if fresh or min(rise, drop) < np.inf:
                for arc in range(0, 2 * beyond, _WIDTH):
                    _gather(best, via, parts, arc, cost, np.int64(near), drop, rise, fresh)
            fresh = at + 1 == last
            if not fresh:
                following = below[np.uint32(at + 1)]
                fresh = lower[following] != parent[lower[near]]
                fresh |= starts[lower[following] + 1] != following + 1 + beyond
            for far in range(np.uint32(beyond if fresh else 0)):
                edge = edge_to[upper[np.uint32(near + 1 + far)]]
                improved = _relax_both_ways(cost, edge, best, far)
                if parts is not None:
                    if improved & 1:
                        first = np.int64(via[2 * far])
                        parts[2 * edge, 0] = 2 * first + 1
                        parts[2 * edge, 1] = 2 * (first + 1 + far)
                    if improved & 2:
                        first = np.int64(via[2 * far + 1])
                        parts[2 * edge + 1, 0] = 2 * (first + 1 + far) + 1
                        parts[2 * edge + 1, 1] = 2 * first


def _vector_at(context: Any, builder: Any, kind: Any, array: Any, at: Any, width: int) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
    return builder.bitcast(first, ir.VectorType(ir.DoubleType(), width).as_pointer())


def _alternating(builder: Any, even: Any, odd: Any) -> Any:
    vector = ir.VectorType(ir.DoubleType(), _WIDTH)(None)
    for at in range(_WIDTH):
        vector = builder.insert_element(vector, odd if at % 2 else even, ir.IntType(32)(at))
    return vector


@intrinsic
def _gather(
    _: Any,
    best: Any,
    via: Any,
    parts: Any,
    arc: Any,
    cost: Any,
    near: Any,
    drop: Any,
    rise: Any,
    fresh: Any,
) -> Any:
    """Offer ``best[arc:]`` a vector of the arcs after edge ``near``, plus ``drop`` or ``rise``.

    It may read and write past the last of them, so all three arrays have room to spare.
    """

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        bests, vias, _, at, costs, edge, down, up, is_fresh = arguments
        source = builder.add(builder.add(edge, edge), builder.add(at, at.type(2)))
        source = builder.load(_vector_at(context, builder, cost, costs, source, _WIDTH), align=8)
        offered = builder.fadd(source, _alternating(builder, down, up))
        target = _vector_at(context, builder, best, bests, at, _WIDTH)
        held = builder.select(
            is_fresh, offered.type([np.inf] * _WIDTH), builder.load(target, align=8)
        )
        better = builder.fcmp_ordered("<", offered, held)
        builder.store(builder.select(better, offered, held), target, align=8)
        if parts != types.none:
            number = builder.sitofp(edge, ir.DoubleType())
            target = _vector_at(context, builder, via, vias, at, _WIDTH)
            number, held = _alternating(builder, number, number), builder.load(target, align=8)
            builder.store(builder.select(better, number, held), target, align=8)

    return types.void(best, via, parts, types.intp, cost, near, drop, rise, fresh), emit


@intrinsic
def _relax_both_ways(_: Any, cost: Any, edge: Any, best: Any, far: Any) -> Any:
    """Offer the two arcs of ``edge`` a pair in ``best``. Gives a bit for each that improved."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        target, source = (
            _vector_at(context, builder, cost, array, builder.add(at, at), 2)
            for array, at in (arguments[:2], arguments[2:])
        )
        offered, held = builder.load(source, align=8), builder.load(target, align=8)
        better = builder.fcmp_ordered("<", offered, held)
        builder.store(builder.select(better, offered, held), target, align=8)
        return builder.zext(builder.bitcast(better, ir.IntType(2)), ir.IntType(64))

    return types.int64(cost, types.intp, best, types.intp), emit


@kernel
def sum_over_parts(parts: Ints, run_values: Floats, out: Floats) -> None:
    """Another cost of each arc, along the same path. An arc's parts come before it."""
    for arc in range(len(parts)):
        one, other = parts[arc, 0], parts[arc, 1]
        out[arc] = out[one] + out[other] if other >= 0 else run_values[one] if one >= 0 else 0.0
