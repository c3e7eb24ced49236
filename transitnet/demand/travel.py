"""Who travels on one side of a comparison, and at what costs: given trips, or elastic ones."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from transitnet.assignment.equilibrium import Equilibrium, Goal
from transitnet.assignment.given import GivenDemand, Traffic
from transitnet.assignment.settle import settle
from transitnet.demand.elastic import in_balance, misleading, responding
from transitnet.errors import UsageError, percent
from transitnet.model.arrays import Floats
from transitnet.model.zones import Demand
from transitnet.routers.plan import Work
from transitnet.routers.router import Router

Congested = Callable[[Equilibrium, str], Router]
"""Gives the router with the costs that a class, by its name, meets at an equilibrium."""
_MANY_ASTRAY = 1e-3


@dataclass(frozen=True, eq=False)
class Travel:
    """By class. Traffic without classes has no name."""

    routers: Mapping[str, Router]
    demands: Mapping[str, Demand]
    """Empty if no trips were given."""
    equilibrium: Equilibrium | None = None

    def router(self, name: str = "") -> Router:
        """A side without classes meets each of the other side's with its one cost."""
        return self.routers.get(name) or next(iter(self.routers.values()))

    def costs(self, demands: Mapping[str, Demand], work: Work, matrix: str = "cost") -> Floats:
        """Of each row of some classes' demands, one class after another."""
        plans = {name: self.router(name).plan([matrix], work.threads) for name in demands}
        cells = (plans[name].at(it.origin, it.destination, work)[0] for name, it in demands.items())
        return np.concatenate(list(cells))


def travel_on(
    router: Router,
    demand: GivenDemand | Traffic,
    goal: Goal | None,
    work: Work,
    congested: Congested,
) -> Travel:
    """At the router's own costs, or with a ``goal`` at equilibrium."""
    if goal is not None:
        found = settle(router, demand, goal, work)
        demands = {each.name: each.demand for each in found.classes}
        return Travel({name: congested(found, name) for name in demands}, demands, found)
    trips = demand.read(router) if isinstance(demand, GivenDemand) else None
    return Travel({"": router}, {} if trips is None else {"": trips})


def answering(
    before: Travel,
    elasticity: float,
    router: Router,
    demand: GivenDemand,
    goal: Goal | None,
    work: Work,
    congested: Congested,
) -> Travel:
    """The same, with trips that answer to the change in their costs since ``before``.

    Under congestion the costs answer to the trips too, so both are sought together.
    """
    if goal is None:
        free, given = Travel({"": router}, {}), before.demands
        old, new = (side.costs(given, work) for side in (before, free))
        if all("served" in side.router().matrices for side in (before, free)):
            served = [side.costs(given, work, "served") for side in (before, free)]
            new = np.where(misleading(new - old, served[0], served[1]), old, new)
        trips = responding(_rows(given), old, new, elasticity)
        return replace(free, demands=_with_rows(given, trips))
    if before.equilibrium is None:
        fix = "Compare two plans for one way to travel, or give --other-demand."
        raise UsageError("--elasticity needs both sides at equilibrium, or neither", fix=fix)
    traffic, deadline = Traffic.read(router, demand, goal.classes), time.monotonic() + goal.seconds
    given, tried = {each.name: each.demand for each in traffic.classes}, list[Travel]()

    def costs_under(trips: Floats) -> Floats:
        demands = _with_rows(given, trips)
        classes = [replace(each, demand=demands[each.name]) for each in traffic.classes]
        left = replace(goal, seconds=max(deadline - time.monotonic(), 0))
        quiet = replace(left, on_gap=None, start=tried[0].equilibrium) if tried else left
        tried[:] = [travel_on(router, replace(traffic, classes=classes), quiet, work, congested)]
        return tried[0].costs(given, work)

    close = max(10 * goal.gap, 1e-6)
    old = before.costs(given, work)
    _, astray = in_balance(_rows(given), old, costs_under, elasticity, close, deadline)
    found = tried[0].equilibrium
    if found is None or astray <= max(_MANY_ASTRAY, close):
        return tried[0]
    short = (
        f"Trips and congestion were not brought into balance: {percent(astray)} of the trips would "
        f"still change. Give a smaller --gap{', or more time' * math.isfinite(goal.seconds)}."
    )
    return replace(tried[0], equilibrium=replace(found, warnings=(*found.warnings, short)))


def _rows(demands: Mapping[str, Demand]) -> Floats:
    return np.concatenate([each.trips for each in demands.values()])


def _with_rows(demands: Mapping[str, Demand], trips: Floats) -> dict[str, Demand]:
    parts = np.split(trips, np.cumsum([len(each.trips) for each in demands.values()])[:-1])
    return {name: replace(demands[name], trips=it) for name, it in zip(demands, parts, strict=True)}
