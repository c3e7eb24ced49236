"""Loading a link network until no traveller can gain by changing path."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from transitnet.engine.compiling import ahead
from transitnet.engine.equilibrium.delays import delay_integral
from transitnet.engine.equilibrium.path_trees import PathTrees
from transitnet.engine.equilibrium.solver import State, iterate, prepare_classes
from transitnet.engine.equilibrium.user_class import UserClass
from transitnet.engine.links.rehearsal import in_any_order
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED
from transitnet.model.arrays import Floats
from transitnet.model.congestion import Convergence, Delays, VehicleClass, Vehicles
from transitnet.model.layer import Layer
from transitnet.prepare.links.congestion import delays_of, open_to
from transitnet.prepare.links.graph import priced
from transitnet.routers.links.loads import link_loads
from transitnet.routers.loads import Loads
from transitnet.routers.selection import Chosen, Selection, with_selections

if TYPE_CHECKING:
    from transitnet.routers.links.router import LinkRouter

_PATIENCE = 30
"""Iterations with no new best, after which the gap is taken to be at the limit of rounding."""


@dataclass(frozen=True)
class Goal:
    """When to stop, and whom to tell of each iteration and its gap."""

    gap: float = 1e-6
    seconds: float = math.inf
    on_gap: Callable[[int, float], None] | None = None


def equilibrium_loads(
    router: LinkRouter,
    classes: Sequence[VehicleClass],
    goal: Goal,
    chosen: Sequence[Chosen] = (),
    threads: int | None = None,
) -> Loads:
    """The best loading found before the goal is met, the time is up or Ctrl-C is pressed."""
    deadline, network, arcs = time.monotonic() + goal.seconds, router.links, router.graph.arcs
    on_links = [it.among(network.nodes, network.links.tail, network.links.head) for it in chosen]
    delays = delays_of(network, router.setup.parameters)
    vehicles = [_vehicles(router, it) for it in classes]
    with ahead(_rehearsal, vehicles, delays):
        eliminated = router.eliminated
        with router.phase("costs"):
            prepared = prepare_classes(vehicles, *eliminated, delays, threads)
        with router.phase("compute"):
            best, gaps, stopped_by = _best_of(iterate(prepared, delays, deadline), goal, deadline)
    accounts = [_account(router, *each) for each in zip(prepared, best.by_block, strict=True)]
    loads = link_loads(router, np.sum(best.flows, axis=0), np.sum(accounts, axis=0))
    by_class = {
        it.name: arcs.link_volumes(flow) for it, flow in zip(classes, best.flows, strict=True)
    }
    loads = _with_congestion(loads, router, by_class, best)
    outcomes = {
        it.name: _outcome(
            users, best.by_block[at], accounts[at], best.flows[at], best.traffic.delay
        )
        for at, (it, users) in enumerate(zip(classes, prepared, strict=True))
        if it.name
    }
    objective = _objective(router, prepared, delays, best)
    convergence = Convergence(gaps, goal.gap, objective, stopped_by, outcomes)
    selections = []
    for link, flags in zip(chosen, on_links, strict=True):
        taken = np.append(flags, False)[arcs.link] & (arcs.share > 0)
        found = [it.passing(each, taken) for it, each in zip(prepared, best.by_block, strict=True)]
        trips = {it.name: demand for it, (demand, _) in zip(classes, found, strict=True)}
        volume = arcs.link_volumes(np.sum([flow for _, flow in found], axis=0))
        selections.append(Selection(link, trips, volume))
    return with_selections(replace(loads, convergence=convergence), selections)


def _rehearsal(vehicles: Sequence[Vehicles], delays: Delays) -> None:
    prepared = prepare_classes(vehicles, *in_any_order(vehicles[0].graph), delays, 1)
    list(itertools.islice(iterate(prepared, delays), 2))


def _vehicles(router: LinkRouter, each: VehicleClass) -> Vehicles:
    parameters, graph = router.setup.parameters.updated(each.weights), router.graph
    if each.weights or each.banned is not None:
        graph = priced(graph.arcs, open_to(router.links.links, each), parameters, router.joins.km)
    return Vehicles(graph, each.demand, parameters.family("weights.")["time"], each.pce)


def _best_of(
    states: Iterator[State], goal: Goal, deadline: float
) -> tuple[State, tuple[float, ...], str]:
    """The state with the least gap, all the gaps, and what cut the search short."""
    best, gaps, stopped_by = next(states), list[float](), ""
    state = best
    try:
        while not stopped_by:
            best = state if state.gap < best.gap else best
            gaps.append(state.gap)
            if goal.on_gap:
                goal.on_gap(len(gaps) - 1, state.gap)
            if best.gap <= goal.gap:
                break
            if time.monotonic() >= deadline:
                stopped_by = "the time limit was reached"
            elif len(gaps) - gaps.index(best.gap) > _PATIENCE:
                stopped_by = "the gap stopped falling"
            else:
                state = next(states)
    except KeyboardInterrupt:
        stopped_by = "it was interrupted"
        gaps += [best.gap] * (best.gap not in gaps)
    return best, tuple(gaps), stopped_by


def _account(router: LinkRouter, users: UserClass, by_block: Sequence[PathTrees]) -> Floats:
    """One class's trips, by their fate and their origin."""
    count, demand = len(router.ends.centroids), users.vehicles.demand
    account, own = np.zeros((3, count)), demand[demand.origin == demand.destination]
    account[INTRAZONAL] += np.bincount(own.origin, own.trips, count)
    for (first, pairs), trees in zip(users.blocks.items(), by_block, strict=True):
        fate = np.where(np.diff(trees.starts) > 0, TRAVELLED, STRANDED)
        cell = fate * count + first + pairs.lane
        account += np.bincount(cell, pairs.trips, account.size).reshape(account.shape)
    return account


def _outcome(
    users: UserClass, by_block: Sequence[PathTrees], account: Floats, flow: Floats, delay: Floats
) -> dict[str, float]:
    """One class's trips and their mean cost, which like its skim has the walks to the network."""
    assigned, stranded = (float(account[fate].sum()) for fate in (TRAVELLED, STRANDED))
    spent = float(flow[flow > 0] @ users.costs_under(delay)[flow > 0])
    if (walk := users.vehicles.graph.snaps.get("cost")) is not None:
        for (first, pairs), trees in zip(users.blocks.items(), by_block, strict=True):
            travelled = pairs.trips * (np.diff(trees.starts) > 0)
            spent += float(travelled @ (walk[first + pairs.lane] + walk[pairs.destination]))
    mean = spent / assigned if assigned else math.nan
    return {"assigned": assigned, "unassigned": stranded, "mean_cost": mean}


def _objective(
    router: LinkRouter, prepared: Sequence[UserClass], delays: Delays, state: State
) -> float:
    """Beckmann's, in the study's cost. Each class's own costs count by what minutes they equal."""
    weight = router.setup.parameters.family("weights.")["time"]
    total = weight * delay_integral(delays, state.traffic.volume)
    for each, flow in zip((users.vehicles for users in prepared), state.flows, strict=True):
        spent = float((flow[flow > 0] * each.graph.costs["cost"][flow > 0]).sum())
        total += each.pce * spent * (weight / each.weight if each.weight else 1.0)
    return total


def _with_congestion(
    loads: Loads, router: LinkRouter, by_class: dict[str, Floats], state: State
) -> Loads:
    costs, (units, delay, _) = router.links.links.costs, state.traffic
    capacity = np.where(costs["capacity"] > 0, costs["capacity"], np.nan)
    congested: dict[str, Floats] = {"congested_time": costs["time"] + delay}
    congested["volume_capacity"] = (units + costs.get("preload", 0.0)) / capacity
    congested |= {f"volume_{name}": volume for name, volume in by_class.items() if name}

    def make_layers() -> list[Layer]:
        volumes, *others = loads.make_layers()
        first = {name: volumes.columns[name] for name in ("from", "to", "volume")}
        return [replace(volumes, columns=first | congested | volumes.columns | congested), *others]

    lost = float((sum(by_class.values()) * delay).sum())
    totals = loads.totals | {"congested_time": loads.totals["time"] + lost}
    return replace(loads, totals=totals, make_layers=make_layers)
