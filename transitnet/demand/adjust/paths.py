"""Trips on the network, and the shares of them that pass each count."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from transitnet.assignment.equilibrium import Equilibrium, Goal
from transitnet.assignment.given import Traffic
from transitnet.assignment.roads import RoadEquilibrium
from transitnet.assignment.settle import settle
from transitnet.demand.adjust.factors import Paths
from transitnet.demand.counts.sites import Sites
from transitnet.model.arrays import Floats
from transitnet.model.congestion import VehicleClass
from transitnet.model.counts import Flows
from transitnet.model.zones import Demand
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work
from transitnet.routers.router import Router


@dataclass(frozen=True, eq=False)
class Loaded:
    """Trips between different zones that can all travel, in order of origin, on one study."""

    router: Router
    demand: Demand
    work: Work
    flows: Flows
    equilibrium: Equilibrium | None

    @classmethod
    def of(cls, router: Router, demand: Demand, goal: Goal | None, work: Work) -> Loaded:
        """At fixed costs, or with a ``goal`` to equilibrium."""
        found = (
            settle(router, Traffic([VehicleClass("", demand)], ()), goal, work) if goal else None
        )
        return cls(
            router, demand, work, (found.loads if found else router.load(demand, work)).flows, found
        )

    def paths(self, sites: Sites) -> Paths:
        """As they now are."""
        found, router = self.equilibrium, self.router
        if isinstance(found, RoadEquilibrium):
            return _InUse(found, sites)
        if found is not None:
            router = router_for(replace(found.setup, network=found.network()))
        return _Searched(router, self, sites)


@dataclass(frozen=True, eq=False)
class _InUse:
    """The paths that the solver holds."""

    found: RoadEquilibrium
    sites: Sites

    def volumes(self, trips: Floats) -> Floats:
        return self.sites.volumes(self.found.arcs.link_volumes(self.found.paths[""].loaded(trips)))

    def passed(self, by_count: Floats) -> Floats:
        arcs = self.found.arcs
        return self.found.paths[""].means(arcs.of_links(self.sites.marks(by_count, arcs.links)))


@dataclass(frozen=True, eq=False)
class _Searched:
    """The paths at fixed costs, which are searched anew each time rather than held."""

    router: Router
    loaded: Loaded
    sites: Sites

    def volumes(self, trips: Floats) -> Floats:
        """A load takes no negative trips, so a multiple of the known ones is added to all."""
        known = self.loaded.demand.trips
        lift = max(float(np.max(-trips / known)), 0.0)
        return self._load((trips + lift * known).clip(0)) - lift * self._known

    @cached_property
    def _known(self) -> Floats:
        return self._load(self.loaded.demand.trips)

    def _load(self, trips: Floats) -> Floats:
        loads = self.router.load(replace(self.loaded.demand, trips=trips), self.loaded.work)
        return self.sites.volumes(loads.flows.volume)

    def passed(self, by_count: Floats) -> Floats:
        marks = self.sites.marks(by_count, len(self.loaded.flows.volume))
        return self.router.met(self.loaded.demand, marks, self.loaded.work)
