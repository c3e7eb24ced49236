"""Bringing a study to equilibrium, of whichever kind its network has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transitnet.assignment.crowding import require_crowding, settle_crowding
from transitnet.assignment.equilibrium import Equilibrium, Goal
from transitnet.assignment.given import GivenDemand, Traffic
from transitnet.assignment.roads import require_roads, settle_roads
from transitnet.model.setup import Setup
from transitnet.prepare.crowding import has_vehicle_capacities
from transitnet.prepare.links.congestion import has_capacities
from transitnet.routers.links.router import LinkRouter
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.routers.selection import Chosen


def can_congest(setup: Setup) -> bool:
    """Whether loads can change the study's costs."""
    return (
        has_vehicle_capacities(setup) if setup.network.has_routes else has_capacities(setup.network)
    )


def is_congested(setup: Setup) -> bool:
    """Whether its costs are an earlier equilibrium's, as in a scenario that ``--save`` stored."""
    if setup.network.has_routes or not has_capacities(setup.unedited):
        return bool(setup.network.crowding)
    before, after = setup.unedited.links.costs, setup.network.links.costs
    had = np.flatnonzero(before["capacity"] > 0)
    fixed = (after["capacity"][had] == 0).mean() > 0.9  # a plan on top may give some a capacity
    return bool(fixed and (after["time"][had] > before["time"][had]).any())


def settle(
    router: Router,
    demand: GivenDemand | Traffic,
    goal: Goal,
    work: Work,
    chosen: Sequence[Chosen] = (),
) -> Equilibrium:
    """The best loading found before the goal is met, the time is up or Ctrl-C is pressed."""
    loaded = (
        require_crowding(router, goal) if router.setup.network.has_routes else require_roads(router)
    )
    traffic = demand if isinstance(demand, Traffic) else Traffic.read(router, demand, goal.classes)
    found: Equilibrium
    if isinstance(loaded, LinkRouter):
        found = settle_roads(loaded, traffic.classes, goal, chosen, work)
    else:
        found = settle_crowding(loaded, traffic.classes[0].demand, goal, chosen, work)
    notes, warnings = list(found.notes), [*traffic.warnings, *found.warnings]
    if goal.start and not found.resumed:
        notes.append("Only the same roads, zones and classes can resume, so this starts afresh.")
    if work.scheduler:
        notes.append("Equilibrium runs on this machine's threads, not on the scheduler.")
    if chosen or len(traffic.classes) > 1:
        what = "The selected trips" if chosen else "The volumes by class"
        notes.append(
            f"Equilibrium fixes each link's total volume, but not who takes which path. {what} "
            "are one of the patterns that fit."
        )
    if not found.convergence.converged:
        warnings.append(
            f"Equilibrium was not reached: {found.convergence.stopped_by}. The best volumes so far "
            f"are kept, {found.shortfall}."
        )
    return replace(found, sources=traffic.sources, notes=tuple(notes), warnings=tuple(warnings))
