"""The verdict on a plan, from an ordinary skim of it and never from a search's own score."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, Ints, positions
from transitnet.model.layer import Layer
from transitnet.model.zones import Demand, Zones
from transitnet.optimise.effort import History
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.routers.transit.router import TransitRouter

Edits = list[dict[str, Any]]
"""As a scenario's file has them."""


class Trials(Protocol):
    """A study's routers, with some more edits."""

    def searched(self, edits: Edits) -> Router:
        """By frequencies, even if the study is of the timetable."""

    def judged(self, edits: Edits) -> Router:
        """By the study's own method."""


@dataclass(frozen=True, eq=False)
class Judged:
    """What each pair of different zones in a demand pays under one plan."""

    router: Router
    zones: Zones
    demand: Demand
    cost: Floats
    """NaN where there is no journey."""

    @classmethod
    def of(cls, router: Router, zones: Zones, demand: Demand, threads: int | None) -> Judged:
        """``demand`` is between ``zones``, which need not be the router's in order."""
        place = positions(router.ends.origins.ids, zones.ids.tolist())
        origin, destination = place[demand.origin], place[demand.destination]
        known, cost = (origin >= 0) & (destination >= 0), np.full(len(origin), np.nan)
        plan = router.plan(["cost"], threads)
        cost[known] = plan.at(origin[known], destination[known], Work(threads))[0]
        return cls(router, zones, demand, cost)

    def mean(self, *others: Judged) -> float:
        """Over the trips that can be made here, and under any other plans."""
        trips = self.demand.trips * np.isfinite(sum(it.cost for it in (self, *others)))
        return float(trips @ np.nan_to_num(self.cost) / trips.sum()) if trips.any() else np.nan

    def by_origin(self, *others: Judged) -> Floats:
        """That mean for each zone."""
        trips = self.demand.trips * np.isfinite(sum(it.cost for it in (self, *others)))
        spent, made = (
            np.bincount(self.demand.origin, each, len(self.zones))
            for each in (trips * np.nan_to_num(self.cost), trips)
        )
        return np.divide(spent, made, out=np.full(len(made), np.nan), where=made > 0)

    def figures(self) -> dict[str, float]:
        """For ``--json``."""
        stranded = float(self.demand.trips[np.isnan(self.cost)].sum())
        return {"mean_cost": self.mean(), "trips_without_journey": stranded}


def between_zones(demand: Demand | None) -> Demand:
    """The trips that a plan can serve better or worse. There must be some."""
    if demand is not None:
        demand = demand[(demand.origin != demand.destination) & (demand.trips > 0)]
    if demand is None or not len(demand.trips):
        fix = "Give a demand with some. `transitnet distribute` makes one."
        raise InputError("there are no trips between different zones to plan for", fix=fix)
    return demand


def running_routes(router: Router, ids: Sequence[str], flag: str) -> Ints:
    """The routes that a user names, all of which must run in the study."""
    routes = router.setup.network.routes
    running: Ints | list[int]
    running = np.unique(router.service.route) if isinstance(router, TransitRouter) else []
    found = positions(routes.ids, list(dict.fromkeys(ids)))
    for name, route in zip(dict.fromkeys(ids), found, strict=True):
        if route not in running:
            why = "there is no such route" if route < 0 else "it does not run in this study"
            near = did_you_mean(name, routes.ids[running].tolist())
            fix = f"{near}`transitnet list` gives the routes' ids."
            raise InputError(f"{flag} names {name!r}, but {why}", fix=fix)
    return found


@dataclass(frozen=True, eq=False)
class Proposal:
    """A plan for the routes, with its verdict."""

    edits: Edits
    table: Layer
    """A row for each route."""
    before: Judged | None
    """None if there are no routes today."""
    after: Judged
    figures: dict[str, Any]
    """For ``--json``, with more for ``before`` and ``after`` under those keys."""
    history: History
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
