"""Loading transit until no passenger can gain by choosing a less crowded way.

Each iteration loads every trip on its best strategy or path at the present crowding. All those
loadings are kept, and mixed anew in the shares that make them cost the same.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transitnet.assignment.equilibrium import Equilibrium, Goal, best_of
from transitnet.assignment.selection import Selection, with_selections
from transitnet.engine.transit.mixture import Mixture
from transitnet.engine.transit.repeated import Loaded
from transitnet.engine.trips import by_block
from transitnet.errors import UsageError, counted
from transitnet.model.arrays import Floats
from transitnet.model.congestion import Convergence, VehicleClass
from transitnet.model.network import Network, RouteCrowding
from transitnet.model.zones import Demand
from transitnet.prepare.crowding import as_held, capacity_of, has_vehicle_capacities
from transitnet.routers.frequency.router import FrequencyRouter
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.routers.selection import Chosen
from transitnet.routers.transit.boardings import Riders

_SPARE_LOADINGS = 20
"""So many of the newest are kept though they have no share."""
_DEAREST = 1e9
"""The most that crowding adds to a minute, so that a search can still add it up."""
_DECIDING = "parameters", "date", "period", "method", "modes", "must_use", "access_by", "egress_by"
"""A study that differs in any of these has other paths than those that were found."""
_JAMMED = 3
"""Vehicles with more than so many times their capacity are seldom real."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CrowdedEquilibrium(Equilibrium):
    """A minute aboard costs more, the fuller the vehicles are."""

    crowding: dict[str, RouteCrowding]
    mixture: tuple[tuple[float, Floats], ...]
    """Each loading's share of the trips, and the crowding by call under which they chose."""

    def averaged(self, router: Router, vehicles: VehicleClass | None = None) -> Router:
        same = all(getattr(router.setup, it) == getattr(self.setup, it) for it in _DECIDING)
        if same and isinstance(router, FrequencyRouter):
            router.mixture = self.mixture
        return router

    def network(self, vehicles: VehicleClass | None = None) -> Network:
        return self.onto(self.setup.network)

    def onto(self, edited: Network, vehicles: VehicleClass | None = None) -> Network:
        return replace(edited, crowding=self.crowding)

    def edits(self, vehicles: VehicleClass | None = None) -> list[dict[str, Any]]:
        routes = dict.fromkeys(self.setup.network.crowding, ()) | self.crowding
        return [
            {"action": "change", "route": route}
            | {"crowding": [{"stops": list(stops), "added": it.tolist()} for stops, it in own]}
            for route, own in routes.items()
        ]

    @property
    def spent(self) -> str:
        hours = (self.loads.totals[name] / 60 for name in ("in_vehicle", "crowding"))
        return "{:,.0f} passenger-hours aboard, and crowding worth {:,.0f} more".format(*hours)


@dataclass(frozen=True, eq=False)
class _Loading:
    """Every trip on its best way under some crowding. Arrays are by call."""

    added: Floats
    loaded: Loaded
    volume: Floats
    aboard: Floats
    """The cost of all the minutes aboard, with no crowding."""
    plain: float
    """The cost of all the trips, with none."""


@dataclass(frozen=True, eq=False)
class _State:
    loadings: list[_Loading]
    shares: Floats
    added: Floats
    gap: float

    def mean(self, parts: Iterator[Any]) -> Any:
        return sum(share * part for share, part in zip(self.shares, parts, strict=True))


def require_crowding(router: Router, goal: Goal) -> FrequencyRouter:
    """Refuse a study of transit whose vehicles cannot be crowded."""
    setup = router.setup
    if not has_vehicle_capacities(setup) and not setup.quickest:
        fix = "Give the passengers that a vehicle holds, like --set vehicle_capacity=80."
        fix += " For traffic on the roads, add --by car." * ("car" in setup.network.others)
        raise UsageError("equilibrium on transit needs a vehicle_capacity", fix=fix)
    if setup.quickest:
        raise UsageError("crowding changes the cost, and not the time", fix="Leave out --quickest.")
    if not isinstance(router, FrequencyRouter):
        fix = "Use --method strategies or --method path, or leave out --equilibrium."
        raise UsageError(f"--method {setup.method} has no crowding", fix=fix)
    if goal.classes is not None:
        raise UsageError("classes are of vehicles on roads", fix="Leave out --classes.")
    return router


def settle_crowding(
    router: FrequencyRouter, demand: Demand, goal: Goal, chosen: Sequence[Chosen], work: Work
) -> CrowdedEquilibrium:
    """Simplicial decomposition, until the goal is met or the search is cut short."""
    deadline, setup = time.monotonic() + goal.seconds, router.setup
    for link in chosen:
        link.passed(setup.network.nodes, router.service)  # refuses a wrong one before any work
    capacity, power = capacity_of(setup, router.service), setup.parameters.crowding_power
    with router.phase("compute"):
        states = _iterate(router, demand, capacity, work.threads)
        best, gaps, stopped_by = best_of(states, goal, deadline, work.progress)
    by_call, by_transfer, account = (
        best.mean(getattr(each.loaded, name) for each in best.loadings)
        for name in ("by_call", "by_transfer", "account")
    )
    crowding = float(best.mean(each.aboard for each in best.loadings) @ best.added)
    objective = float(best.mean(each.plain for each in best.loadings)) + crowding / (power + 1)
    convergence = Convergence(gaps, goal.gap, objective, stopped_by)
    loads = router.loads_of(by_call, by_transfer, account)
    loads = replace(loads, totals=loads.totals | {"crowding": crowding}, convergence=convergence)
    selections = [_selected(router, demand, best, link, Work(work.threads)) for link in chosen]
    notes, warnings = _remarks(router, best.mean(it.volume for it in best.loadings), capacity)
    return CrowdedEquilibrium(
        setup,
        with_selections(loads, selections),
        convergence,
        (VehicleClass("", demand),),
        tuple(selections),
        notes=notes,
        warnings=warnings,
        stiffness=power * crowding,
        crowding=as_held(setup.network, router.service, best.added),
        mixture=tuple(zip(best.shares.tolist(), (it.added for it in best.loadings), strict=True)),
    )


def _iterate(
    router: FrequencyRouter, demand: Demand, capacity: Floats, threads: int | None
) -> Iterator[_State]:
    parameters, empty = router.setup.parameters, router.uncrowded
    demand = Demand(*by_block(demand, len(router.ends.centroids), by_rows=False)[1:])

    def loading(added: Floats) -> _Loading:
        crowded = router.crowded(added)
        search, loaded = crowded.repeated, crowded.weighed(demand, threads)
        riders = Riders(router.service, loaded.by_call)
        aboard = riders.aboard * empty.ride_cost + riders.seated * empty.dwell_cost
        # As the search rounded them, so that what is left is exact.
        paid = riders.aboard @ search.ride_cost + riders.seated @ search.dwell_cost
        return _Loading(added, loaded, riders.aboard, aboard, loaded.cost - paid + aboard.sum())

    loadings = [loading(np.zeros(len(capacity)))]
    shares: Floats = np.ones(1)
    while True:
        volume = shares @ np.array([each.volume for each in loadings])
        added = parameters.crowding_weight * (volume / capacity) ** parameters.crowding_power
        added = np.minimum(added, _DEAREST)
        loadings, shares = [*loadings, loading(added)], np.append(shares, 0)
        plain = np.array([each.plain for each in loadings])
        aboard = np.array([each.aboard for each in loadings])
        costs = plain + aboard @ added
        gap = max(1 - costs[-1] / (shares @ costs), 0.0) if shares @ costs else 0.0
        used = np.flatnonzero(shares)
        yield _State([loadings[at] for at in used], shares[used], added, float(gap))

        hops = np.flatnonzero(aboard.any(axis=0) & (capacity < np.inf))
        loads = np.array([each.volume[hops] for each in loadings]) / capacity[hops]
        mixture = Mixture(
            plain, loads, aboard[:, hops], parameters.crowding_weight, parameters.crowding_power
        )
        shares = mixture.balanced(shares, gap / 100)
        kept = np.flatnonzero(
            (shares > 0) | (np.arange(len(shares)) >= len(shares) - _SPARE_LOADINGS)
        )
        loadings, shares = [loadings[at] for at in kept], shares[kept]


def _selected(
    router: FrequencyRouter, demand: Demand, state: _State, link: Chosen, work: Work
) -> Selection:
    """Each loading is made again, for the trips that use the hop."""
    found = [router.crowded(each.added).load(demand, work, link) for each in state.loadings]
    count, rows = len(router.ends.centroids), [it.users for it in found if it.users is not None]
    pairs, pair = np.unique(
        np.concatenate([it.origin.astype(np.int64) * count + it.destination for it in rows]),
        return_inverse=True,
    )
    trips = np.concatenate([share * it.trips for share, it in zip(state.shares, rows, strict=True)])
    users = Demand(
        pairs // count, pairs % count, np.bincount(pair, trips, len(pairs)).astype(float)
    )
    return Selection(link, {"": users}, state.mean(it.volumes.columns["volume"] for it in found))


def _remarks(
    router: FrequencyRouter, volume: Floats, capacity: Floats
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The notes, and the warnings."""
    notes = ["Crowding makes a full vehicle cost more, but nobody is left behind at a stop."]
    if len(free := np.unique(router.service.call_route[np.isinf(capacity) & (volume > 0)])):
        notes.append(
            f"{counted(len(free), 'route', 'has', 'have')} no vehicle_capacity or no headway, so "
            f"cannot be crowded, such as {router.setup.network.routes.ids[free[0]]!r}."
        )
    warning = (
        f"The fullest vehicles carry {(most := (volume / capacity).max(initial=0)):,.1f} times "
        "their capacity. Check that the trips are those of the period, and not of a whole day."
    )
    return tuple(notes), (warning,) * bool(most > _JAMMED)
