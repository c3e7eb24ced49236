"""Loading a link network until no traveller can gain by changing path."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transitnet.assignment.equilibrium import Equilibrium, Goal, best_of
from transitnet.assignment.selection import Selection, with_selections
from transitnet.engine.compiling import ahead
from transitnet.engine.equilibrium.delays import delay_integral
from transitnet.engine.equilibrium.path_flows import PathFlows
from transitnet.engine.equilibrium.path_trees import PathTrees
from transitnet.engine.equilibrium.solver import State, iterate, prepare_classes
from transitnet.engine.equilibrium.user_class import UserClass
from transitnet.engine.links.rehearsal import in_any_order
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED
from transitnet.errors import InputError, counted
from transitnet.model.arrays import Flags, Floats
from transitnet.model.congestion import Convergence, Delays, VehicleClass, Vehicles
from transitnet.model.graph import Arcs
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.scenario import the_scenario
from transitnet.model.setup import Setup
from transitnet.prepare.links.congestion import delays_of, has_capacities, open_to
from transitnet.prepare.links.graph import priced
from transitnet.routers.links.loads import link_loads
from transitnet.routers.links.means import PathsInUse
from transitnet.routers.links.router import LinkRouter
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.routers.selection import Chosen

_JAMMED = 5
"""Trips that take more than so many times as long as on empty roads are seldom real."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadEquilibrium(Equilibrium):
    """Traffic slows each link, by its capacity."""

    arcs: Arcs
    paths: dict[str, PathFlows]
    """By class."""

    def averaged(self, router: Router, vehicles: VehicleClass | None = None) -> Router:
        paths, setup = self.paths.get(vehicles.name if vehicles else ""), router.setup
        parameters = self.setup.parameters.updated(vehicles.weights if vehicles else {})
        same = (setup.parameters, setup.zones, setup.between) == (
            parameters,
            self.setup.zones,
            self.setup.between,
        )
        if paths and same and isinstance(router, LinkRouter) and router.ends.square:
            router.in_use = PathsInUse(
                paths, self.arcs, router.links.links, parameters, router.joins.km
            )
        return router

    def fits(self, arcs: Arcs, classes: Sequence[VehicleClass]) -> bool:
        """Whether its paths are paths of these arcs, for these classes."""
        return self.paths.keys() == {each.name for each in classes} and all(
            np.array_equal(getattr(arcs, part), getattr(self.arcs, part))
            for part in ("tail", "head", "through", "centroids")
        )

    def network(self, vehicles: VehicleClass | None = None) -> Network:
        roads = self.setup.network
        links = replace(roads.links, costs=roads.links.costs | self._fixed)
        return replace(roads, links=links if vehicles is None else open_to(links, vehicles))

    def onto(self, edited: Network, vehicles: VehicleClass | None = None) -> Network:
        free, full, links = self.setup.network.links, self.network(vehicles).links, edited.links
        shared = slice(min(len(free), len(links)))  # a scenario's own links come last
        same = (free.tail[shared] == links.tail[shared]) & (free.head[shared] == links.head[shared])
        kept = np.flatnonzero(same & free.open[shared])
        delay, time = (
            full.costs["time"][kept] - free.costs["time"][kept],
            links.costs["time"].copy(),
        )
        time[kept] += np.where((links.costs["capacity"][kept] > 0) | np.isinf(delay), delay, 0)
        fixed = {"time": time, "capacity": np.zeros(len(links))}
        return replace(edited, links=replace(links, costs=links.costs | fixed))

    def edits(self, vehicles: VehicleClass | None = None) -> list[dict[str, Any]]:
        if vehicles is None:
            return [self._change(self.setup.network.links.costs["capacity"] > 0, self._fixed)]
        if vehicles.banned is None:
            return []
        time = self.network(vehicles).links.costs["time"]
        return [self._change(vehicles.banned, {"time": time})]

    @property
    def spent(self) -> str:
        return f"{self.loads.totals['congested_time'] / 60:,.0f} vehicle-hours"

    @property
    def _fixed(self) -> dict[str, Floats]:
        """The columns of links that traffic can slow no further."""
        times = self.loads.volumes.columns["congested_time"]
        return {"time": times, "capacity": np.zeros(len(times))}

    def _change(self, rows: Flags, columns: dict[str, Floats]) -> dict[str, Any]:
        """A table must list all of the links between two nodes, if it lists any."""
        links, ids = self.setup.network.links, self.setup.network.nodes.ids
        pair = links.tail * np.int64(len(ids)) + links.head
        rows = np.isin(pair, pair[rows])
        table = {"from": ids[links.tail], "to": ids[links.head]} | columns
        return {"action": "change", "links": {key: it[rows].tolist() for key, it in table.items()}}


def require_roads(router: Router) -> LinkRouter:
    """Refuse a study whose links cannot be congested."""
    setup = router.setup
    if isinstance(router, LinkRouter) and has_capacities(setup.network):
        return router
    fix = "Import it again, with a `capacity` for its links."
    if has_capacities(setup.unedited):
        fix = f"{the_scenario(setup.scenario)} fixes their times. Use the one that it is built on."
    elif setup.by in ("walk", "bicycle"):
        fix = "Use --by car."
    elif setup.imported_under == "0001":
        fix = "It was stored by a version that did not keep them: import it again."
    raise InputError("no link has a capacity, so none can be congested", file=setup.source, fix=fix)


def settle_roads(
    router: LinkRouter,
    classes: Sequence[VehicleClass],
    goal: Goal,
    chosen: Sequence[Chosen],
    work: Work,
) -> RoadEquilibrium:
    """Paths and swaps, until the goal is met or the search is cut short."""
    deadline, network, arcs = time.monotonic() + goal.seconds, router.links, router.graph.arcs
    on_links = [it.among(network.nodes, network.links.tail, network.links.head) for it in chosen]
    entries = np.zeros(len(arcs.centroids), dtype=bool)
    for each in classes:
        entries[each.demand.origin] = entries[each.demand.destination] = True
    tied = router.ends.tied[entries]
    delays = delays_of(network, router.setup.parameters, tied[tied >= 0])
    old, start = goal.start, []
    if isinstance(old, RoadEquilibrium) and old.fits(arcs, classes):
        start = [old.paths[each.name] for each in classes]
    vehicles = [_vehicles(router, it) for it in classes]
    with ahead(_rehearsal, vehicles, delays):
        eliminated = router.eliminated
        with router.phase("costs"):
            prepared = prepare_classes(vehicles, *eliminated, delays, work.threads)
        with router.phase("compute"):
            states = iterate(prepared, delays, deadline, start)
            best, gaps, stopped_by = best_of(states, goal, deadline, work.progress)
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
    loads = with_selections(replace(loads, convergence=convergence), selections)
    warnings = (*_left_without_capacity(router.setup), *_overloaded(loads))
    units, _, slope = best.traffic
    weight = max(each.weight for each in vehicles)
    stiffness = weight * float(slope[units > 0] @ units[units > 0] ** 2)
    return RoadEquilibrium(
        router.setup,
        loads,
        convergence,
        tuple(classes),
        tuple(selections),
        warnings=warnings,
        resumed=bool(start),
        arcs=arcs,
        paths={
            it.name: PathFlows(users.blocks, trees, len(arcs.tail))
            for it, users, trees in zip(classes, prepared, best.by_block, strict=True)
        },
        stiffness=stiffness,
    )


def _rehearsal(vehicles: Sequence[Vehicles], delays: Delays) -> None:
    prepared = prepare_classes(vehicles, *in_any_order(vehicles[0].graph), delays, 1)
    list(itertools.islice(iterate(prepared, delays), 2))


def _vehicles(router: LinkRouter, each: VehicleClass) -> Vehicles:
    parameters, graph = router.setup.parameters.updated(each.weights), router.graph
    if each.weights or each.banned is not None:
        graph = priced(graph.arcs, open_to(router.links.links, each), parameters, router.joins.km)
    return Vehicles(graph, each.demand, parameters.family("weights.")["time"], each.pce)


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


def _overloaded(loads: Loads) -> list[str]:
    """A warning of delays that are seldom real, such as a day's trips in an hour's capacity."""
    congested, free = loads.totals["congested_time"], loads.totals["time"]
    if not (loads.convergence and loads.convergence.gap < 0.01 and congested > _JAMMED * free > 0):
        return []
    return [
        f"Trips take {congested / free:,.0f} times as long as on empty roads. Check that the trips "
        "are vehicles, and that they cover the same period as the capacities."
    ]


def _left_without_capacity(setup: Setup) -> list[str]:
    """A warning if a scenario's road can take any amount of traffic, which flatters it."""
    links, before = setup.network.links, setup.unedited.links
    expected = np.ones(len(links), bool)
    expected[: len(before)] = before.costs.get("capacity", 0) > 0
    lacking = np.flatnonzero(expected & links.open & (links.costs["capacity"] == 0))
    if not len(lacking):
        return []
    ends = " to ".join(setup.network.nodes.label(it[lacking[0]]) for it in (links.tail, links.head))
    return [
        f"The scenario leaves {counted(len(lacking), 'link')} with no capacity, such as {ends}. "
        "Traffic never slows such a link: give it a capacity, or close it."
    ]
