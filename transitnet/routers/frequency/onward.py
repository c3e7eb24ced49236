"""One origin's costs, from the costs onward from every stop, which no origin changes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.engine.transit.engine import TransitEngine
from transitnet.model.arrays import Floats
from transitnet.model.kept import keep
from transitnet.model.scan import ScanGraph, Steps
from transitnet.prepare.labels import steps


@dataclass(frozen=True, eq=False)
class Onward:
    """An engine of ``cost``. The first origin pays for the search, and the rest only read it."""

    access: Steps
    """The origin's walks."""
    from_stops: TransitEngine
    """Its origins are the plain boarding labels."""
    blocks: dict[tuple[int, int], Floats]
    """What it has computed, by the first destination and their count."""
    names: tuple[str, ...] = ("cost",)
    by_rows: bool = False

    @classmethod
    def of(cls, graph: ScanGraph, owner: object) -> Onward:
        """For a graph of one origin. What it shares with others is kept with ``owner``."""
        each, free = np.arange(graph.options.plain), np.zeros(graph.options.plain)
        shared = graph._replace(access=steps(each, len(each), each, free, free, free))
        return cls(graph.access, *_shared(owner, shared))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return 1, self.from_stops.shape[1]

    def fill(self, first: int, out: Floats) -> None:
        """Each cell is the least of a walk to a stop and the cost from there."""
        key = first, out.shape[2]
        if key not in self.blocks:
            block = np.empty((1, self.from_stops.shape[0], key[1]), dtype=np.float32)
            self.from_stops.fill(first, block)
            self.blocks[key] = block[0]
        ways = self.blocks[key][self.access.to] + self.access.cost[:, None]
        out[0, 0] = np.fmin.reduce(ways, initial=np.nan)


@keep()
def _shared(owner: object, graph: ScanGraph) -> tuple[TransitEngine, dict[tuple[int, int], Floats]]:
    return TransitEngine.build(graph, ("cost",), None), {}
