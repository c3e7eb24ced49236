"""The link engine: its phases put together, as a function from a block to its rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import DTypeLike

from transitnet.engine.kernel import Scratch
from transitnet.engine.lanes import lane_rows
from transitnet.engine.links.branches import Runs, partial_costs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.layout import Layout, Values, lay_out, values_along
from transitnet.engine.links.shortcuts import Shortcuts, customise, sum_over_parts
from transitnet.engine.links.sweep import Labels, Rider, sweep
from transitnet.engine.transpose import transpose
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.graph import Arcs, LinkGraph
from transitnet.model.kept import keep
from transitnet.model.parts import connected_parts

_MOST_SPARE_ORIGINS = 2048
"""With more origins than destinations by over this, the graph is swept backwards. Up to it the
saving is slight, and sweeping forwards breaks ties between paths as a square skim does."""


class _Eliminated:
    """A kept step knows this by its hierarchy, whose arrays are too large to compare."""

    def __init__(self, runs: Runs, hierarchy: Hierarchy) -> None:
        self.runs, self.hierarchy = runs, hierarchy

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Eliminated) and other.hierarchy is self.hierarchy

    def __hash__(self) -> int:
        return id(self.hierarchy)


@keep(most=1)
def _shortcuts(_: Arcs, of: _Eliminated, by_run: Floats, with_parts: bool) -> Shortcuts:
    return customise(of.hierarchy, by_run, with_parts=with_parts)


@keep(most=1)
def _layout(_: Arcs, of: _Eliminated, is_open: Flags, ends: Sequence[Ints]) -> Layout:
    return lay_out(of.runs, of.hierarchy, is_open, *ends)


@dataclass(frozen=True, eq=False)
class Paths:
    """The least-cost paths between centroids, ready to be swept."""

    runs: Runs
    layout: Layout
    costs: Values
    parts: Ints
    """What each arc is made of; no rows unless the paths were to be followed."""

    @classmethod
    def under(
        cls, graph: LinkGraph, runs: Runs, hierarchy: Hierarchy, *ends: Ints, followed: bool
    ) -> Paths:
        """Apply the graph's cost, between all its centroids or from some vertices to others.

        ``followed`` says that more than the cost is wanted of the paths.
        """
        cost = graph.costs["cost"]
        dtype: type = np.float32
        if followed and (nudge := _nudge(graph, runs)):
            cost, dtype = cost + nudge, np.float64
        partial = partial_costs(runs, cost)
        by_run = partial.to_end[runs.starts[:-1]]
        eliminated = _Eliminated(runs, hierarchy)
        shortcuts = _shortcuts(graph.arcs, eliminated, by_run, followed)
        layout = _layout(
            graph.arcs, eliminated, shortcuts.cost < np.inf, ends or [graph.arcs.centroids]
        )
        return cls(
            runs, layout, values_along(layout, partial, shortcuts.cost, dtype), shortcuts.parts
        )

    def labels(self, dtype: DTypeLike | None = None) -> Labels:
        """Working memory for one quantity, by default the cost. Unused rows are never paged in."""
        layout = self.layout
        sizes = (layout.depth.max(initial=0) + 1, len(layout.depth) + 1, len(layout.at))
        return Labels(*(lane_rows(int(rows), dtype or self.costs.up.dtype) for rows in sizes))

    def slots(self) -> Ints:
        """Working memory for the vertices' rows."""
        return np.empty(len(self.layout.depth), dtype=np.int32)


def _nudge(graph: LinkGraph, runs: Runs) -> float:
    """What to add to every link so that no path goes round a free cycle; 0 if none can.

    A path up and down the hierarchy may leave a node and come back to it if that costs nothing,
    and rounding may even favour it. Its cost is right, but its distance and its links are not.
    Only a cycle through a link vertex counts, since no path turns round within a run. The nudge
    is too small for float32, so such a network is swept in float64.
    """
    cost, through = graph.costs["cost"], graph.arcs.through
    paid = cost[(cost > 0) & np.isfinite(cost)]
    typical = float(np.median(paid[:: len(paid) // 1000 + 1])) if len(paid) else 1.0
    free = np.flatnonzero(cost <= 1e-5 * typical)
    free = free[through[graph.arcs.tail[free]] & through[graph.arcs.head[free]]]
    tail, head = graph.arcs.tail[free], graph.arcs.head[free]
    if not np.isin(head[runs.is_link_vertex[head]], tail).any():
        return 0.0
    part = connected_parts(tail, head, len(through), both_ways=True)
    return 1e-10 * typical * bool((runs.is_link_vertex[head] & (part[tail] == part[head])).any())


@dataclass(frozen=True, eq=False)
class LinkEngine:
    """Skims of a link network, 64 origins at a time; or 64 destinations, if they are far fewer."""

    names: tuple[str, ...]
    paths: Paths
    cost: Values | None
    """For a plain sweep; None if the riders' own sweeps give the cost, or it is not wanted."""
    riders: dict[str, Values]
    """By matrix."""
    copies: dict[str, float]
    """The other matrices, which are the cost times 1 or 0."""
    snaps: dict[str, tuple[Floats, Floats]]
    """By matrix: what each origin adds to it, and each destination."""
    by_rows: bool
    scratch: Scratch[tuple[Ints, Labels, Labels]] = field(default_factory=Scratch)

    @classmethod
    def build(
        cls,
        graph: LinkGraph,
        runs: Runs,
        hierarchy: Hierarchy,
        names: tuple[str, ...],
        by_rows: bool | None = None,
    ) -> LinkEngine:
        """The engine for some of the graph's costs."""
        costs = graph.costs
        rows, columns = (
            slice(None) if side is None else side for side in (graph.origins, graph.destinations)
        )
        ends = [graph.arcs.centroids[rows], graph.arcs.centroids[columns]]
        if by_rows is None:
            by_rows = len(ends[0]) <= len(ends[1]) + _MOST_SPARE_ORIGINS
        if not by_rows:
            runs, hierarchy, ends = runs.backwards(), hierarchy.backwards(), ends[::-1]
        copies = {name: 0.0 for name in names if not costs[name].any()}
        copies |= {name: 1.0 for name in names if np.array_equal(costs[name], costs["cost"])}
        paths = Paths.under(graph, runs, hierarchy, *ends, followed=len(copies) < len(names))

        def along_paths(name: str) -> Values:
            partial, by_arc = partial_costs(runs, costs[name]), np.empty(len(paths.parts))
            sum_over_parts(paths.parts, partial.to_end[runs.starts[:-1]], by_arc)
            return values_along(paths.layout, partial, by_arc, np.float32)

        riders = {name: along_paths(name) for name in names if name not in copies}
        cost = None if riders else paths.costs
        if copies and paths.costs.up.dtype != np.float32:
            cost = along_paths("cost")
        snaps = {
            name: (snap[rows].astype(np.float32), snap[columns].astype(np.float32))
            for name, snap in graph.snaps.items()
            if name in names and snap.any()
        }
        return cls(names, paths, cost, riders, copies, snaps, by_rows)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        swept, reached = len(self.paths.layout.node), len(self.paths.layout.at)
        return (swept, reached) if self.by_rows else (reached, swept)

    def fill(self, first: int, out: Floats) -> None:
        """Compute the block that starts at ``first``."""
        paths, rows = self.paths, dict(zip(self.names, out, strict=True))
        count = out.shape[1 if self.by_rows else 2]
        slot, labels, plain = self.scratch.get(
            lambda: (paths.slots(), paths.labels(), paths.labels(np.float32))
        )
        for name, values in self.riders.items():
            rider = Rider(values, plain, 1.0, plain.stack[:0])
            sweep(paths.runs, paths.layout, paths.costs, first, count, slot, labels, rider)
            self._copy(plain.reached, rows[name])
        if self.cost is not None:
            labels = plain
            sweep(paths.runs, paths.layout, self.cost, first, count, slot, labels, None)
        for name, factor in self.copies.items():
            self._copy(labels.reached, rows[name])
            if not factor:
                rows[name] *= 0
        block = slice(first, first + count)
        for name, (access, egress) in self.snaps.items():
            rows[name] += access[block, None] if self.by_rows else access[:, None]
            rows[name] += egress if self.by_rows else egress[block]

    def _copy(self, reached: Floats, cells: Floats) -> None:
        if self.by_rows:
            transpose(reached, cells)
        else:
            cells[:] = reached[:, : cells.shape[1]]
