"""Single paths from a few origins to more destinations than there are stops.

A path to a destination is a path to some stop, and then a walk. So the stops stand in for the
destinations in the search, and each destination takes the best of those that it can walk from.
That does not hold for a strategy, which may end at several stops.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import BLOCK, Engine
from transitnet.engine.compiling import ahead
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph, Steps

_MOST_ORIGINS = 256
"""With more, reading the table takes as long as searching."""
_MOST_CELLS = 64_000_000


def is_quicker(graph: ScanGraph, matrices: int) -> bool:
    """Whether the graph's skim can go by way of the stops, and gains by it."""
    (origins, destinations), stops = graph.shape, len(graph.transfers.starts) - 1
    return (
        not graph.first_wait.shared
        and destinations > 2 * max(stops, BLOCK)
        and origins <= _MOST_ORIGINS
        and matrices * stops * origins <= _MOST_CELLS
    )


def ending_at_stops(graph: ScanGraph) -> ScanGraph:
    """The same graph, with each alighting label for a destination."""
    count = len(graph.transfers.starts) - 1
    starts, nothing = np.arange(count + 1, dtype=graph.egress.starts.dtype), np.zeros(count, "f4")
    egress = Steps(starts, np.arange(count, dtype=np.int32), nothing, nothing, nothing)
    return graph._replace(egress=egress)


@dataclass(frozen=True, eq=False)
class LastStops:
    """The matrices as far as each stop, and the walks that are added to them."""

    names: tuple[str, ...]
    """``cost`` first."""
    table: Floats
    """``(matrices, alighting labels, origins)``."""
    egress: Steps
    added: dict[str, Floats]
    """By matrix: what each last leg adds, if anything."""

    @classmethod
    def of(cls, to_stops: Engine, egress: Steps, added: dict[str, Floats]) -> LastStops:
        """Run an engine of the graph that ends at the stops."""
        origins, stops = to_stops.shape
        table = np.empty((len(to_stops.names), stops, origins), np.float32)
        for first in range(0, stops, BLOCK):
            block = np.empty((len(table), origins, min(BLOCK, stops - first)), np.float32)
            with ahead(to_stops.fill, first, block):
                to_stops.fill(first, block)
            table[:, first : first + BLOCK] = block.transpose(0, 2, 1)
        return cls(to_stops.names, table, egress, added)

    def fill(self, first: int, names: tuple[str, ...], out: Floats) -> Floats:
        """Write its matrices other than ``cost``, and return the costs."""
        egress, (_, origins, count) = self.egress, out.shape
        cost, step = np.empty((count, origins), np.float32), np.empty((count, origins), np.int64)
        _last_walks(self.table[0], egress, first, cost, step)
        column, row = np.nonzero(cost < np.inf)
        step = step[column, row]
        at_stop = self.table[1:, egress.to[step], row]
        for name, cells in zip(self.names[1:], at_stop, strict=True):
            out[names.index(name)] = np.nan
            out[names.index(name), row, column] = cells + (
                self.added[name][step] if name in self.added else 0
            )
        return np.where(cost < np.inf, cost, np.nan).T


@kernel
def _last_walks(to_stop: Floats, egress: Steps, first: int, cost: Floats, chosen: Ints) -> None:
    """Fill the least costs and their egress steps, ``(destinations, origins)``."""
    for column in range(len(cost)):
        for origin in range(cost.shape[1]):
            cost[column, origin] = np.inf
        for step in range(egress.starts[first + column], egress.starts[first + column + 1]):
            label, walk = egress.to[step], egress.cost[step]
            for origin in range(cost.shape[1]):
                if to_stop[label, origin] + walk < cost[column, origin]:
                    cost[column, origin] = to_stop[label, origin] + walk
                    chosen[column, origin] = step
