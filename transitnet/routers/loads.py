"""What loading demand gives, and how any engine's loader is run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from transitnet.engine.compiling import ahead
from transitnet.engine.trips import (
    INTRAZONAL,
    STRANDED,
    TRAVELLED,
    Trips,
    added,
    by_block,
    tasks_of,
)
from transitnet.model.arrays import Floats
from transitnet.model.congestion import Convergence
from transitnet.model.counts import Flows
from transitnet.model.ends import Ends
from transitnet.model.layer import Layer
from transitnet.model.zones import Demand
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen


@dataclass(frozen=True, eq=False)
class Loads:
    """What an assignment gives."""

    ends: Ends
    account: Floats
    """``(3, centroids)``: trips by their fate and their origin."""
    totals: dict[str, float]
    """Sums over all passengers, such as minutes aboard."""
    flows: Flows
    make_layers: Callable[[], list[Layer]]
    users: Demand | None = None
    """If only the trips that use a chosen link were loaded: those trips."""
    convergence: Convergence | None = None
    """None without congestion."""
    selected: Mapping[Chosen, float] = field(default_factory=dict)
    """The links whose trips have a column of ``volumes``, and how many trips each has."""

    @cached_property
    def layers(self) -> dict[str, Layer]:
        """``volumes`` first. Transit has ``stops``, ``routes``, ``route_stops`` and ``transfers``
        too; and ``unassigned`` lists the origins, if any, whose trips cannot all travel."""
        stranded = np.flatnonzero(self.account[STRANDED])
        columns = {
            "origin": self.ends.centroids.ids[stranded],
            "trips": self.account[STRANDED, stranded],
        }
        layers = [*self.make_layers(), Layer("unassigned", columns)]
        return {layer.name: layer for layer in layers}

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the tables, and not the router that they are made from."""
        return vars(self) | {"make_layers": partial(list, list(self.layers.values())[:-1])}

    @property
    def volumes(self) -> Layer:
        """By link, or by route and hop."""
        return self.layers["volumes"]

    @property
    def trips(self) -> dict[str, float]:
        """All the demand, and what became of it."""
        fates = self.account.sum(axis=1).tolist()
        return {
            "total": sum(fates),
            "assigned": fates[TRAVELLED],
            "intrazonal": fates[INTRAZONAL],
            "unassigned": fates[STRANDED],
        }


Loader = Callable[[Trips, range], tuple[Floats, ...]]
"""A picklable function from some blocks of trips to arrays that add up."""


def summed_loads(
    loader: Loader, demand: Demand, ends: Ends, work: Work, *, by_rows: bool
) -> tuple[list[Floats], Demand]:
    """The loader's arrays for all the demand; and that, in the order that the loader met it."""
    trips = by_block(demand, len(ends.centroids), by_rows=by_rows)
    return added(work.map(_load, (loader, trips), tasks_of(trips))), Demand(*trips[1:])


def tallied(loader: Loader, demand: Demand, ends: Ends, work: Work, *, by_rows: bool) -> Floats:
    """The one array of a loader that gives a value for each row, in the demand's own order."""
    order = np.argsort(demand.origin if by_rows else demand.destination, kind="stable")
    found = np.empty(len(order))
    (found[order],), _ = summed_loads(loader, demand[order], ends, work, by_rows=by_rows)
    return found


def _load(shared: tuple[Loader, Trips], blocks: range) -> tuple[Floats, ...]:
    loader, trips = shared
    with ahead(loader, trips, blocks):
        return loader(trips, blocks)
