"""Optimal strategies and single paths, over the frequencies of a period."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.transit.components import COMPONENTS, Extra
from transitnet.engine.transit.engine import TransitEngine
from transitnet.engine.transit.or_walking import OrWalking
from transitnet.engine.transit.repeated import Repeated
from transitnet.engine.trips import TRAVELLED
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_of
from transitnet.model.layer import Layer
from transitnet.model.scan import Steps
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand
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
from transitnet.routers.loads import Loads, summed_loads
from transitnet.routers.plan import MOST_HELD_CELLS, SkimPlan, Work
from transitnet.routers.selection import Chosen
from transitnet.routers.transit.boardings import Riders, transfers_layer
from transitnet.routers.transit.router import END_MATRICES, TransitRouter


class FrequencyRouter(TransitRouter):
    """A study for the transit engine."""

    def __init__(self, setup: Setup, service: Service | None = None) -> None:
        super().__init__(setup, service)
        self.warn_of_link_weights()
        self.notes += [seated_note(self.service.seated)] * bool(self.service.seated)
        self.graph = scan_graph(setup, self.service, self.access, self.egress, self.ends)
        if self.needed is not None:
            self.graph = scanned_twice(self.graph, self.needed[self.service.call_route])
        count = len(self.service.stop)
        self.calls = np.resize(np.arange(count), len(self.graph.calls.alight))
        """By call of the graph: the service's call that it is."""

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        priced = is_priced(self.setup.network, self.setup.parameters)
        return ("cost", *COMPONENTS) + (("fare",) if priced else ())

    @property
    def matrices(self) -> tuple[str, ...]:
        return (*self.usual_matrices, *END_MATRICES, *self._by_mode)

    def engine(self, names: tuple[str, ...]) -> Engine:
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
        extras = {name: self._extra(name) for name in names if name not in self.usual_matrices}
        return TransitEngine.build(self.graph, names, tariff, extras)

    def _extra(self, name: str) -> Extra:
        graph, service = self.graph, self.service
        if name in self._by_mode:
            own = (self.setup.network.routes.modes == self._by_mode[name])[service.call_route]
            ride, dwell = ((own * each)[self.calls] for each in (service.ride, service.dwell))
            return Extra.of(graph, ride=ride, dwell=dwell)
        end, what = name.split("_", 1)
        steps, by = getattr(graph, end), getattr(self.setup, f"{end}_by")
        counted = steps.km if what == "ride_distance" else steps.minutes
        return Extra.of(graph, **{end: counted * (what == "walk" or by != "walk")})

    @cached_property
    def repeated(self) -> Repeated:
        """The search, ready to take other frequencies and costs of riding."""
        return Repeated.of(self.graph, self.service.frequency)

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
            self.walker is not None
            and self._walks(np.array([origin]), np.array([destination]), Work(1))[0]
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
        count = len(self.ends.centroids)
        passed = using.passed(self.setup.network.nodes, self.service) if using else None
        with self.phase("compute"):
            walks = self._walks(demand.origin, demand.destination, Work(work.threads))
            riders = demand[~walks] if walks.any() else demand
            loader = partial(self.repeated.load_blocks, passed)
            sums, rows = summed_loads(loader, riders, self.ends, work, by_rows=False)
        by_call, by_transfer, account, by_row = sums
        users = replace(rows, trips=by_row) if using else None
        account[TRAVELLED] += np.bincount(demand.origin[walks], demand.trips[walks], count)
        aboard, network = Riders(self.service, by_call), self.setup.network

        def make_layers() -> list[Layer]:
            return [*aboard.layers(network), self._transfers(by_transfer)]

        return Loads(self.ends, account, aboard.totals, make_layers, users)

    def _transfers(self, volume: Floats) -> Layer:
        graph, stop = self.graph, self.service.stop[self.calls]
        used, calls = np.flatnonzero(volume), np.flatnonzero(graph.calls.alight >= 0)
        alighting_stop = np.empty(len(graph.transfers.starts) - 1, dtype=np.int64)
        alighting_stop[graph.calls.alight[calls]] = stop[calls]
        tail = alighting_stop[group_of(graph.transfers.starts)[used]]
        head = stop[graph.options.call[graph.options.starts[graph.transfers.to[used]]]]
        return transfers_layer(self.setup.network, tail, head, volume[used])

    def _walks(self, origin: Ints, destination: Ints, work: Work) -> Flags:
        """By pair: it walks all the way."""
        if self.walker is None:
            return np.zeros(len(origin), dtype=bool)
        ride, walk = (
            SkimPlan(self.ends, engine, {}).at(origin, destination, work)[0]
            for engine in (self._riding(("cost",)), self.walker)
        )
        different = self.ends.own_column[origin] != destination
        return different & ~(ride < self.setup.parameters.walk_weight * walk) & ~np.isnan(walk)


def rides_under(setup: Setup, service: Service) -> TransitLegs:
    """The journeys of a study that is changed to find out why some pair has none."""
    return FrequencyRouter(setup, service).rides
