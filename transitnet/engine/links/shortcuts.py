"""A hierarchy under one cost: the best way along each arc, through the vertices below it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from transitnet.engine.kernel import kernel
from transitnet.engine.lanes import Builder, Context, Lowering, Type, Value, store_whole
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.model.arrays import Floats, Indices, Ints

_WIDTH = 8
"""Arcs in a vector."""


class Shortcuts(NamedTuple):
    """The hierarchy under one cost, by arc."""

    cost: Floats
    """Of the best path between the arc's ends through lower vertices."""
    parts: Ints
    """``(arcs, 2)``: the two arcs that the path is made of; or a run and -1; or -1 twice.
    No rows unless asked for."""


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


def _vector_at(
    context: Context, builder: Builder, kind: Type, array: Value, at: Value, width: int
) -> Value:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [at])
    return builder.bitcast(first, ir.VectorType(ir.DoubleType(), width).as_pointer())


def _alternating(builder: Builder, even: Value, odd: Value) -> Value:
    vector = ir.VectorType(ir.DoubleType(), _WIDTH)(None)
    for at in range(_WIDTH):
        vector = builder.insert_element(vector, odd if at % 2 else even, ir.IntType(32)(at))
    return vector


@intrinsic
def _gather(
    _: object,
    best: Type,
    via: Type,
    parts: Type,
    arc: Type,
    cost: Type,
    near: Type,
    drop: Type,
    rise: Type,
    fresh: Type,
) -> Lowering:
    """Offer ``best[arc:]`` a vector of the arcs after edge ``near``, plus ``drop`` or ``rise``.

    It may read and write past the last of them, so all three arrays have room to spare.
    """

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> None:
        bests, vias, _, at, costs, edge, down, up, is_fresh = arguments
        source = builder.add(builder.add(edge, edge), builder.add(at, at.type(2)))
        source = builder.load(_vector_at(context, builder, cost, costs, source, _WIDTH), align=8)
        offered = builder.fadd(source, _alternating(builder, down, up))
        target = _vector_at(context, builder, best, bests, at, _WIDTH)
        held = builder.select(
            is_fresh, offered.type([np.inf] * _WIDTH), builder.load(target, align=8)
        )
        better = builder.fcmp_ordered("<", offered, held)
        store_whole(builder, builder.select(better, offered, held), target)
        if parts != types.none:
            number = builder.sitofp(edge, ir.DoubleType())
            target = _vector_at(context, builder, via, vias, at, _WIDTH)
            number, held = _alternating(builder, number, number), builder.load(target, align=8)
            store_whole(builder, builder.select(better, number, held), target)

    return types.void(best, via, parts, types.intp, cost, near, drop, rise, fresh), emit


@intrinsic
def _relax_both_ways(_: object, cost: Type, edge: Type, best: Type, far: Type) -> Lowering:
    """Offer the two arcs of ``edge`` a pair in ``best``. Gives a bit for each that improved."""

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        target, source = (
            _vector_at(context, builder, cost, array, builder.add(at, at), 2)
            for array, at in (arguments[:2], arguments[2:])
        )
        offered, held = builder.load(source, align=8), builder.load(target, align=8)
        better = builder.fcmp_ordered("<", offered, held)
        store_whole(builder, builder.select(better, offered, held), target)
        return builder.zext(builder.bitcast(better, ir.IntType(2)), ir.IntType(64))

    return types.int64(cost, types.intp, best, types.intp), emit


@kernel
def sum_over_parts(parts: Ints, run_values: Floats, out: Floats) -> None:
    """Another cost of each arc, along the same path. An arc's parts come before it."""
    for arc in range(len(parts)):
        one, other = parts[arc, 0], parts[arc, 1]
        out[arc] = out[one] + out[other] if other >= 0 else run_values[one] if one >= 0 else 0.0
