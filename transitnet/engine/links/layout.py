"""The part of a hierarchy that a set of centroids needs, laid out for sweeping.

A centroid that is not a vertex of the hierarchy (a simple vertex, or a node that is not through)
*enters* it at the far end of each of its runs, and is reached by an *exit* from the near end, at
Freeth's partial costs.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from transitnet.engine.kernel import kernel
from transitnet.engine.links.branches import PartialCosts, Runs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.model.arrays import Flags, Floats, Indices, Ints, expand_ranges, group_starts


class Layout(NamedTuple):
    """Each ``x_starts`` delimits the rows of the ``x_...`` arrays that follow it."""

    node: Ints
    """By origin."""
    at_starts: Ints
    """By node: the destinations at it."""
    at: Ints
    parent: Ints
    """By vertex."""
    depth: Ints
    descent: Ints
    """The vertices that lead down to a destination, parents first."""
    entry_starts: Ints
    """By origin."""
    entry_step: Ints
    """The first step; -1 if the centroid is the vertex."""
    entry_vertex: Ints
    """-1 if the run ends at a node that is not through."""
    up_starts: Indices
    """By vertex: the open arcs up from it."""
    up_arc: Indices
    up_depth: Indices
    """Of the arc's upper end."""
    down_starts: Indices
    """By vertex: the open arcs down to it."""
    down_arc: Indices
    down_depth: Indices
    exit_starts: Ints
    """By vertex."""
    exit_step: Ints
    """The last step; -1 if the centroid is the vertex."""
    exit_centroid: Ints


class Values(NamedTuple):
    """One quantity for each piece of a layout."""

    step: Floats
    entry: Floats
    up: Floats
    down: Floats
    exit: Floats


def lay_out(
    runs: Runs, hierarchy: Hierarchy, is_open: Flags, nodes: Ints, to: Ints | None = None
) -> Layout:
    """The layout from ``nodes``, which may repeat, to ``to`` or else to themselves."""
    rank, vertices = hierarchy.rank, len(hierarchy.parent)

    def ways(nodes: Ints, near: Ints, far: Ints, run_end: Ints) -> tuple[Ints, Ints, Ints]:
        """The centroids by node; and the centroid, step and vertex of each way to the hierarchy."""
        starts = group_starts(nodes, len(rank))
        members = np.argsort(nodes, kind="stable").astype(np.int32)
        inside, outside = np.flatnonzero(rank[nodes] >= 0), np.zeros(len(rank), dtype=bool)
        outside[nodes] = rank[nodes] < 0
        steps = np.flatnonzero(outside.take(near))
        first = starts[near[steps]]
        which, member = expand_ranges(first, starts[near[steps] + 1] - first)
        steps = steps[which]
        along: list[Any] = [members[member], steps, rank[far[run_end[runs.run[steps]]]]]
        direct: list[Any] = [inside, np.full(len(inside), -1), rank[nodes[inside]]]
        return starts, members, np.concatenate([direct, along], axis=1, dtype=np.int32)

    *_, entries = ways(nodes, runs.tail, runs.head, runs.starts[1:] - 1)
    entries = entries.take(np.argsort(entries[0], kind="stable"), axis=1)
    at_starts, at, exits = ways(nodes if to is None else to, runs.head, runs.tail, runs.starts)
    exits = exits[:, exits[2] >= 0]
    exits = exits.take(np.argsort(exits[2], kind="stable"), axis=1)

    def open_arcs(ends: Ints, down: int) -> tuple[Flags, Indices, Indices, Indices]:
        needed = np.zeros(vertices, dtype=bool)
        needed[ends] = True
        starts = np.zeros(vertices + 1, dtype=np.uint32)
        arc, depth = np.empty((2, len(hierarchy.upper)), dtype=np.uint32)
        _select(hierarchy, is_open, down, needed, starts, arc, depth)
        return needed, starts, arc[: starts[-1]], depth[: starts[-1]]

    _, *up = open_arcs(entries[2, entries[2] >= 0], 0)
    descended, *down = open_arcs(exits[2], 1)
    return Layout._make(
        [nodes.astype(np.int32), at_starts, at, hierarchy.parent, hierarchy.depth]
        + [np.flatnonzero(descended)[::-1].astype(np.int32)]
        + [group_starts(entries[0], len(nodes)), entries[1], entries[2], *up, *down]
        + [group_starts(exits[2], vertices), exits[1], exits[0]]
    )


@kernel
def _select(
    hierarchy: Hierarchy,
    is_open: Flags,
    down: int,
    needed: Flags,
    starts: Ints,
    arcs: Ints,
    depths: Ints,
) -> None:
    """Spread ``needed`` upwards over the open arcs of one direction, and list those arcs."""
    edge_starts, upper, depth = hierarchy.starts, hierarchy.upper, hierarchy.depth
    count = np.uint32(0)
    for vertex in range(len(needed)):
        if needed[vertex]:
            for edge in range(edge_starts[vertex], edge_starts[vertex + 1]):
                arc = np.uint32(2 * edge + down)
                needed[upper[edge]] |= is_open[arc]
                arcs[count], depths[count] = arc, depth[upper[edge]]
                count = np.uint32(count + is_open[arc])
        starts[vertex + 1] = count


def values_along(layout: Layout, partial: PartialCosts, by_arc: Floats, dtype: DTypeLike) -> Values:
    """One named cost for each piece of the layout."""

    def of_steps(sums: Floats, steps: Ints) -> Floats:
        return np.append(sums, 0.0)[steps].astype(dtype)

    def of_arcs(arcs: Indices) -> Floats:
        _pick(by_arc, arcs, picked := np.empty(len(arcs), dtype))
        return picked

    return Values(
        partial.step,
        of_steps(partial.to_end, layout.entry_step),
        of_arcs(layout.up_arc),
        of_arcs(layout.down_arc),
        of_steps(partial.from_start, layout.exit_step),
    )


@kernel
def _pick(values: Floats, at: Indices, out: Floats) -> None:
    """``out[:] = values[at]``, for which NumPy would make two wide copies."""
    for each in range(len(at)):
        out[each] = values[at[each]]
