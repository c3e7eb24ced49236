"""The links that least-cost paths use: one path's, or the volumes of a whole demand.

The sweep carries the number of the last piece of each path, so it follows the very paths that
the skim measures. Pieces on the way down, and exits, are numbered from 1; arcs up and then
entries from -1 downwards. In ``reached``, a path within one run is minus one more than its last
step, and 0 is no path at all, between centroids at one node.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch
from transitnet.engine.lanes import lane_rows
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.engine import Paths
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.layout import Values
from transitnet.engine.links.loading import Held, Origins, send_back, unpack
from transitnet.engine.links.sweep import Labels, Rider, sweep
from transitnet.engine.trips import Trips
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.graph import LinkGraph

_FLOAT32_COUNTS_TO = 2**24


@dataclass(frozen=True, eq=False)
class LinkTracer:
    """Traces paths between a graph's centroids."""

    paths: Paths
    numbers: Values
    origins: Origins
    by_rows: bool = True
    scratch: Scratch[tuple[Ints, Labels, Rider]] = field(default_factory=Scratch)
    held: Scratch[Held] = field(default_factory=Scratch)

    @classmethod
    def build(cls, graph: LinkGraph, runs: Runs, hierarchy: Hierarchy) -> LinkTracer:
        """Number the pieces of the graph's layout."""
        paths = Paths.under(graph, runs, hierarchy, followed=True)
        layout = paths.layout
        dtype: Any = np.float32 if sum(map(len, paths.costs)) < _FLOAT32_COUNTS_TO else np.float64
        step = np.arange(1.0, len(paths.costs.step) + 1)
        entry, up, down, exit_ = (
            np.arange(1, len(each) + 1).astype(dtype) for each in paths.costs[1:]
        )
        origins = Origins(
            hierarchy.lower[layout.up_arc // 2],
            hierarchy.upper[layout.down_arc // 2],
            group_of(layout.exit_starts),
        )
        return cls(paths, Values(-step, -entry - len(up), -up, down, exit_), origins)

    def links_between(self, origin: int, destination: int) -> list[int] | None:
        """The path's links in order, or None if there is no path."""
        runs, layout = self.paths.runs, self.paths.layout
        slot, labels, rider = self.swept(origin, 1)
        if np.isnan(labels.reached[destination, 0]):
            return None
        piece = int(rider.labels.reached[destination, 0])
        if piece <= 0:
            steps = [-piece - 1] if piece else []
            while steps and runs.tail[steps[-1]] != layout.node[origin]:
                steps.append(steps[-1] - 1)
            return runs.link[steps[::-1]].tolist()
        last, vertex, arcs = layout.exit_step[piece - 1], self.origins.exit[piece - 1], []
        while (piece := int(rider.descended[vertex, 0])) > 0:
            arcs.append(layout.down_arc[piece - 1])
            vertex = self.origins.down[piece - 1]
        while (piece := -1 - int(rider.labels.climbed[slot[vertex], 0])) < len(layout.up_arc):
            arcs.append(layout.up_arc[piece])
            vertex = self.origins.up[piece]
        first = layout.entry_step[piece - len(layout.up_arc)]
        steps = list(range(first, runs.starts[runs.run[first] + 1])) if first >= 0 else []
        while arcs:
            one, other = self.paths.parts[arcs.pop()]
            if other >= 0:
                arcs += [other, one]
            else:
                steps += range(runs.starts[one], runs.starts[one + 1])
        steps += range(runs.starts[runs.run[last]], last + 1) if last >= 0 else []
        return runs.link[steps].tolist()

    def load(self, trips: Trips, blocks: range) -> tuple[Floats, Floats]:
        """The volume on each link, and the account, of some blocks' trips."""
        runs, layout = self.paths.runs, self.paths.layout
        flows = Values(*(np.zeros(len(each)) for each in self.numbers))
        account = np.zeros((3, len(layout.node)))
        held = self.held.get(self._nothing_held)
        for block in blocks:
            if trips.starts[block] < trips.starts[block + 1]:
                count = min(BLOCK, len(layout.node) - block * BLOCK)
                swept = self.swept(block * BLOCK, count)
                send_back(runs, layout, self.origins, *swept, trips, block, held, flows, account)
        unpack(runs, layout, self.paths.parts, flows, np.zeros(len(self.paths.parts)))
        volume = np.empty(len(runs.link))
        volume[runs.link] = flows.step
        return volume, account

    def _nothing_held(self) -> Held:
        centroids, vertices = len(self.paths.layout.node), len(self.paths.layout.depth)
        return Held._make(np.zeros((rows, BLOCK)) for rows in (centroids, vertices, vertices, 3))

    def swept(self, first: int, count: int) -> tuple[Ints, Labels, Rider]:
        """This thread's working memory, after a sweep from some origins."""
        paths = self.paths

        def make() -> tuple[Ints, Labels, Rider]:
            descended = lane_rows(len(paths.layout.depth), self.numbers.up.dtype)
            rider = Rider(self.numbers, paths.labels(descended.dtype), 0.0, descended)
            return paths.slots(), paths.labels(), rider

        slot, labels, rider = self.scratch.get(make)
        sweep(paths.runs, paths.layout, paths.costs, first, count, slot, labels, rider)
        return slot, labels, rider
