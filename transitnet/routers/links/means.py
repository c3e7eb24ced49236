"""Skims at equilibrium, where a pair's trips are shared among several paths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.equilibrium.path_flows import PathFlows
from transitnet.model.arrays import Floats, Ints
from transitnet.model.graph import Arcs
from transitnet.model.network import Links
from transitnet.model.parameters import Parameters
from transitnet.prepare.links.graph import priced


@dataclass(frozen=True, eq=False)
class PathsInUse:
    """One class's paths, and the links at the times that the traffic leaves them."""

    paths: PathFlows
    arcs: Arcs
    links: Links
    parameters: Parameters
    straight_km: Floats
    """By centroid: how far it lies from its road."""

    def averaging(self, engine: Engine) -> Engine:
        """With means for the pairs that have trips. ``cost`` is the same on all of their paths."""
        if not (names := set(engine.names) - {"cost"}):
            return engine
        graph = priced(self.arcs, self.links, self.parameters, self.straight_km)
        pairs, means = self.paths.demand, {}
        for name in names:
            walk = graph.snaps.get(name, np.zeros(len(self.straight_km)))
            ends = walk[pairs.origin] + walk[pairs.destination]
            means[name] = (self.paths.means(graph.costs[name]) + ends).astype(np.float32)
        return _WithMeans(engine, pairs.origin, pairs.destination, means)


@dataclass(frozen=True, eq=False)
class _WithMeans:
    engine: Engine
    origin: Ints
    """Ascending."""
    destination: Ints
    means: dict[str, Floats]

    @property
    def names(self) -> tuple[str, ...]:
        return self.engine.names

    @property
    def shape(self) -> tuple[int, int]:
        return self.engine.shape

    @property
    def by_rows(self) -> bool:
        return self.engine.by_rows

    def fill(self, first: int, out: Floats) -> None:
        self.engine.fill(first, out)
        row, column = self.origin, self.destination
        if self.by_rows:
            own = np.arange(*np.searchsorted(row, [first, first + out.shape[1]]))
            cells = row[own] - first, column[own]
        else:
            own = np.flatnonzero((first <= column) & (column < first + out.shape[2]))
            cells = row[own], column[own] - first
        for matrix, name in zip(out, self.names, strict=True):
            if name in self.means:
                matrix[cells] = self.means[name][own]
