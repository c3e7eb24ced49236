"""Optimal strategies and single paths, over the frequencies of a period."""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.transit.components import COMPONENTS, Extra
from transitnet.engine.transit.engine import TransitEngine
from transitnet.engine.transit.mixture import MeanEngine
from transitnet.engine.transit.or_walking import OrWalking
from transitnet.engine.transit.repeated import Loaded, Repeated
from transitnet.engine.transit.tallies import tally_blocks
from transitnet.engine.trips import TRAVELLED, by_block
from transitnet.model.arrays import Floats, Ints, expand_ranges, group_of
from transitnet.model.layer import Layer
from transitnet.model.scan import ScanGraph, Steps
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand
from transitnet.prepare.crowding import added_by_call, capacity_of, has_vehicle_capacities
from transitnet.prepare.must_use import scanned_twice
from transitnet.prepare.scan_graph import scan_graph
from transitnet.prepare.tariff import is_priced, tariff_of
from transitnet.prepare.trips.service import Service
from transitnet.prepare.trips.service_notes import seated_note
from transitnet.routers.frequency.bounds import Bounds
from transitnet.routers.frequency.causes import TransitCauses
from transitnet.routers.frequency.legs import TransitLegs
from transitnet.routers.frequency.onward import Onward
from transitnet.routers.journey import Leg
from transitnet.routers.loads import Loads, summed_loads, tallied
from transitnet.routers.plan import MOST_HELD_CELLS, SkimPlan, Work
from transitnet.routers.selection import Chosen
from transitnet.routers.transit.boardings import Riders, marks_by_call, transfers_layer
from transitnet.routers.transit.router import END_MATRICES, TransitRouter


class FrequencyRouter(TransitRouter):
    """A study for the transit engine."""

    mixture: tuple[tuple[float, Floats], ...] = ()
    """At an equilibrium: shares of the passengers, each with the crowding that they chose under."""

    def __init__(self, setup: Setup, service: Service | None = None) -> None:
        super().__init__(setup, service)
        self.warn_of_link_weights()
        self.notes += [seated_note(self.service.seated)] * bool(self.service.seated)
        graph, count = (
            scan_graph(setup, self.service, self.access, self.egress, self.ends),
            len(self.service.stop),
        )
        if self.needed is not None:
            graph = scanned_twice(graph, self.needed[self.service.call_route])
        self.calls = np.resize(np.arange(count), len(graph.calls.alight))
        """By call of the graph: the service's call that it is."""
        self.repeated = self.uncrowded = Repeated.of(graph, self.service.frequency)
        """The search, ready to take other frequencies and costs of riding."""
        self._is_crowded = bool(setup.network.crowding) and not setup.quickest
        self._added = (
            added_by_call(setup.network, self.service) if self._is_crowded else np.zeros(count)
        )
        if self._is_crowded:
            self.repeated = self._search_under(self._added)

    @property
    def graph(self) -> ScanGraph:
        """What is searched."""
        return self.repeated.graph

    def crowded(self, added: Floats) -> FrequencyRouter:
        """The router whose passengers choose as if crowding added so much, by call."""
        other = copy.copy(self)
        for name in ("rides", "_onward"):
            vars(other).pop(name, None)
        other.repeated, other.mixture, other._plans = self._search_under(added), (), {}
        return other

    def _search_under(self, added: Floats) -> Repeated:
        empty = self.uncrowded
        ride, dwell = (
            (it * (1 + added)).astype("f4") for it in (empty.ride_cost, empty.dwell_cost)
        )
        return empty.under(ride_cost=ride, dwell_cost=dwell)

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        priced = is_priced(self.setup.network, self.setup.parameters)
        return ("cost", *COMPONENTS) + ("fare",) * priced + ("crowding",) * self._is_crowded

    @property
    def matrices(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys((*self.usual_matrices, *END_MATRICES, *self._by_mode, "crowding"))
        )

    def engine(self, names: tuple[str, ...]) -> Engine:
        if self.mixture and names != ("cost",):
            parts = tuple((share, self.crowded(it).engine(names)) for share, it in self.mixture)
            return MeanEngine(self.engine(("cost",)), parts, names, self.ends.shape)
        if self.walker is None:
            return self._riding(names)
        return OrWalking(self._riding(names), self.walker, self.setup.parameters.walk_weight)

    @cached_property
    def _onward(self) -> Engine | None:
        """For one origin of a warm study."""
        origins, destinations = self.ends.shape
        fits = self.graph.options.plain * destinations <= MOST_HELD_CELLS
        suits = self.setup.warm and origins == 1 < destinations and fits
        return Onward.of(self.graph, self.setup.unedited) if suits else None

    def _riding(self, names: tuple[str, ...]) -> Engine:
        if names == ("cost",) and self._onward:
            return self._onward
        setup, tariff = self.setup, None
        if "fare" in names:
            tariff = tariff_of(setup.network, self.service, setup.parameters).of_calls(self.calls)
        extras = {
            name: self._extra(name) for name in names if name not in ("cost", "fare", *COMPONENTS)
        }
        return TransitEngine.build(self.graph, names, tariff, extras, self.repeated)

    def _extra(self, name: str) -> Extra:
        graph, service = self.graph, self.service
        if name == "crowding":
            costs = self.uncrowded.ride_cost, self.uncrowded.dwell_cost
            ride, dwell = ((self._added * each)[self.calls] for each in costs)
            return Extra.of(graph, ride=ride, dwell=dwell)
        if name in self._by_mode:
            own = (self.setup.network.routes.modes == self._by_mode[name])[service.call_route]
            ride, dwell = ((own * each)[self.calls] for each in (service.ride, service.dwell))
            return Extra.of(graph, ride=ride, dwell=dwell)
        end, what = name.split("_", 1)
        steps, by = getattr(graph, end), getattr(self.setup, f"{end}_by")
        counted = steps.km if what == "ride_distance" else steps.minutes
        return Extra.of(graph, **{end: counted * (what == "walk" or by != "walk")})

    def cells_within(self, matrix: str, limit: float, work: Work) -> Floats:
        """Of riding alone, and only to the destinations that a bound leaves in question."""
        if matrix != "cost":
            return super().cells_within(matrix, limit, work)
        if self._onward:
            return SkimPlan(self.ends, self._onward, {}).compute(work=work)[0, 0]
        bound, egress = Bounds(self.graph).to_destinations(0, limit), self.graph.egress
        bound[self.ends.own_column[:1][self.ends.own_column[:1] >= 0]] = 0
        near, cells = np.flatnonzero(np.isfinite(bound)), np.full(len(bound), np.nan)
        if len(near):
            count = np.diff(egress.starts)[near]
            _, step = expand_ranges(egress.starts[near], count)
            own = Steps._make([np.append(0, np.cumsum(count)), *(it[step] for it in egress[1:])])
            engine = TransitEngine.build(self.graph._replace(egress=own), ("cost",), None)
            ends = replace(
                self.ends,
                destinations=self.ends.destinations[near],
                of_column=self.ends.of_column[near],
            )
            cells[near] = SkimPlan(ends, engine, {}).compute(work=work)[0, 0]
        return cells

    def legs(self, origin: int, destination: int) -> list[Leg] | None:
        if (
            self.walker
            and self._walking(np.array([origin]), np.array([destination]), Work(1))[0] < np.inf
        ):
            walk = SkimPlan(self.ends, self.walker, {}).cells(origin, destination)
            ends = self.place(origin), self.place(self.ends.of_column[destination])
            cost = self.setup.parameters.walk_weight * walk["time"]
            return [Leg("walk", *ends, walk["time"], cost, walk["distance"])]
        return self.rides.between(origin, destination)

    @cached_property
    def rides(self) -> TransitLegs:
        """The journeys that board something."""
        return TransitLegs(self, self.repeated)

    def reason(self, origin: int, destination: int) -> str:
        return self._causes.cause(origin, destination)

    @cached_property
    def _causes(self) -> TransitCauses:
        return TransitCauses(self, rides_under)

    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        passed = using.passed(self.setup.network.nodes, self.service) if using else None
        with self.phase("compute"):
            riders, walkers, _ = self._parted(demand, work.threads)
            loader = partial(self.repeated.load_blocks, passed)
            sums, rows = summed_loads(loader, riders, self.ends, work, by_rows=False)
        loads = self.loads_of(sums[0], sums[1], sums[2] + walkers)
        return replace(loads, users=replace(rows, trips=sums[3])) if using else loads

    def weighed(self, demand: Demand, threads: int | None) -> Loaded:
        """A load's bare arrays and its cost. Trips in blocks of destinations are quickest."""
        riders, walkers, cost = self._parted(demand, threads)
        found = self.repeated.load(
            by_block(riders, len(self.ends.centroids), by_rows=False), threads
        )
        return replace(found, account=found.account + walkers, cost=found.cost + cost)

    def loads_of(self, by_call: Floats, by_transfer: Floats, account: Floats) -> Loads:
        """Name a loader's volumes."""
        setup, riders = self.setup, Riders(self.service, by_call)

        def make_layers() -> list[Layer]:
            capacity = capacity_of(setup, self.service) if has_vehicle_capacities(setup) else None
            return [*riders.layers(setup.network, capacity), self._transfers(by_transfer)]

        return Loads(self.ends, account, riders.totals, riders.flows, make_layers)

    def _parted(self, demand: Demand, threads: int | None) -> tuple[Demand, Floats, float]:
        """The trips that ride; and the account and the cost of those that walk all the way."""
        cost, count = (
            self._walking(demand.origin, demand.destination, Work(threads)),
            len(self.ends.centroids),
        )
        account, walks = np.zeros((3, count)), cost < np.inf
        if not walks.any():
            return demand, account, 0.0
        account[TRAVELLED] = np.bincount(demand.origin[walks], demand.trips[walks], count)
        return demand[~walks], account, float(demand.trips[walks] @ cost[walks])

    def met(self, demand: Demand, marks: Floats, work: Work) -> Floats:
        tally = partial(tally_blocks, self.repeated, *marks_by_call(marks))
        rides = ~(self._walking(demand.origin, demand.destination, Work(work.threads)) < np.inf)
        return tallied(tally, demand, self.ends, work, by_rows=False) * rides

    def _transfers(self, volume: Floats) -> Layer:
        graph, stop = self.graph, self.service.stop[self.calls]
        used, calls = np.flatnonzero(volume), np.flatnonzero(graph.calls.alight >= 0)
        alighting_stop = np.empty(len(graph.transfers.starts) - 1, dtype=np.int64)
        alighting_stop[graph.calls.alight[calls]] = stop[calls]
        tail = alighting_stop[group_of(graph.transfers.starts)[used]]
        head = stop[graph.options.call[graph.options.starts[graph.transfers.to[used]]]]
        return transfers_layer(self.setup.network, tail, head, volume[used])

    def _walking(self, origin: Ints, destination: Ints, work: Work) -> Floats:
        """By pair: the cost of walking all the way, if that is what it does; else infinity."""
        if self.walker is None:
            return np.broadcast_to(np.inf, len(origin))
        ride, walk = (
            SkimPlan(self.ends, engine, {}).at(origin, destination, work)[0]
            for engine in (self._riding(("cost",)), self.walker)
        )
        walk, different = (
            self.setup.parameters.walk_weight * walk,
            self.ends.own_column[origin] != destination,
        )
        return np.where(different & ~(ride < walk) & ~np.isnan(walk), walk, np.inf)


def rides_under(setup: Setup, service: Service) -> TransitLegs:
    """The journeys of a study that is changed to find out why some pair has none."""
    return FrequencyRouter(setup, service).rides
