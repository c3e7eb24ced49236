"""Route design as numbers: stops by their place, and costs in minutes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components, csgraph_from_dense, dijkstra

from transitnet.engine.design.paths import Walks
from transitnet.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Line:
    """A two-way route."""

    stops: Ints
    clock: Floats
    """Minutes from the first stop."""
    vehicles: int = 0
    frequency: float = np.inf
    """Departures a minute each way, where it has no share of the fleet."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Find ``count`` routes, each of ``fewest`` to ``most`` stops."""

    minutes: Floats
    """``(stops, stops)``: of each hop, the same both ways. Infinite where there is none."""
    through: Flags
    count: int
    fewest: int
    most: int
    trips: Floats
    """``(zones, zones)``, with none within a zone."""
    access: Walks
    transfers: Walks
    boarding: float
    """The cost of each boarding, a transfer's penalty included."""
    penalty: float
    """That penalty, which the first boarding is spared."""
    wait: float = 0.0
    """The cost of a wait, as a share of the headway."""
    vehicles: int = 0
    """To share out. With none, nobody waits for the new routes."""
    layover: float = 0.0
    pooled: bool = True
    """A passenger takes the first of several routes."""
    shared: tuple[Line, ...] = ()
    """Routes that keep their stops, and take a share of the fleet."""
    fixed: tuple[Line, ...] = ()
    """Routes that stay as they are."""
    start: tuple[Ints, ...] = ()
    """Routes to start from, along the hops. They need not be a whole plan."""

    def line(self, stops: Ints, vehicles: int = 0) -> Line:
        """Along the hops."""
        return Line(stops, np.append(0, np.cumsum(self.minutes[stops[:-1], stops[1:]])), vehicles)

    @cached_property
    def towards(self) -> tuple[Floats, Ints]:
        """By two stops: the minutes between them, and the second's next stop on the way."""
        return dijkstra(csgraph_from_dense(self.minutes, np.inf), return_predecessors=True)

    def parts(self, hops: bool) -> Ints:
        """By stop: the least that walks join it to, or walks and hops and the routes that stay."""
        joined = np.isfinite(self.minutes) & hops
        joined[self.transfers.start, self.transfers.end] = True
        for line in (self.shared + self.fixed) * hops:
            joined[line.stops[:-1], line.stops[1:]] = True
        part = connected_components(joined, directed=False)[1]
        return np.unique(part, return_index=True)[1][part]
