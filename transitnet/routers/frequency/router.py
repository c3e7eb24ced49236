"""Optimal strategies and single paths, over the frequencies of a period."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.transit.components import COMPONENTS, Extra
from transitnet.engine.transit.engine import TransitEngine
from transitnet.engine.transit.or_walking import OrWalking
from transitnet.engine.trips import TRAVELLED
from transitnet.model.arrays import Flags, Floats, expand_ranges
from transitnet.model.scan import Steps
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand
from transitnet.prepare.scan_graph import scan_graph
from transitnet.prepare.tariff import is_priced, tariff_of
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service
from transitnet.prepare.trips.service_notes import seated_note
from transitnet.routers.frequency.causes import TransitCauses
from transitnet.routers.frequency.legs import TransitLegs
from transitnet.routers.frequency.onward import Onward
from transitnet.routers.journey import Leg
from transitnet.routers.loads import Loads, summed_rides
from transitnet.routers.plan import MOST_HELD_CELLS, SkimPlan, Work
from transitnet.routers.selection import Chosen
from transitnet.routers.transit import TransitRouter


class FrequencyRouter(TransitRouter):
    """A study for the transit engine."""

    def __init__(self, setup: Setup, service: Service | None = None) -> None:
        super().__init__(setup, service)
        if setup.parameters.family("weights.") != {"time": 1.0}:
            self.warnings.append("weights.* apply to link networks and to --method network alone.")
        self.notes += [seated_note(self.service.seated)] * bool(self.service.seated)
        shared = setup.method == "strategies"
        self.graph = scan_graph(
            self.ground, self.service, self.access, self.egress, self.ends, shared=shared
        )

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        priced = is_priced(self.setup.network, self.setup.parameters)
        return ("cost", *COMPONENTS) + (("fare",) if priced else ())

    @property
    def matrices(self) -> tuple[str, ...]:
        return (*self.usual_matrices, "access_walk", "egress_walk", *self._by_mode)

    def about(self, names: tuple[str, ...]) -> tuple[dict[str, Any], list[str], list[str]]:
        metadata, notes, warnings = super().about(names)
        if "fare" in names and self.setup.method == "strategies":
            notes.append("fare is that of the least-cost single path, not an expectation.")
        return metadata, notes, warnings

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
        tariff = (
            tariff_of(self.setup.network, self.service, self.setup.parameters)
            if "fare" in names
            else None
        )
        modes = transit_of(self.setup.network).routes.modes
        none = np.zeros(len(self.service.stop), dtype=bool)
        extras = {"access_walk": Extra(none, access=True), "egress_walk": Extra(none, egress=True)}
        for name in set(names) & set(self._by_mode):
            extras[name] = Extra((modes == self._by_mode[name])[self.service.call_route])
        return TransitEngine.build(self.graph, names, tariff, extras)

    def cells_within(self, matrix: str, limit: float, work: Work) -> Floats:
        """Of riding alone, and only to the destinations that a bound leaves in question."""
        if matrix != "cost":
            return super().cells_within(matrix, limit, work)
        if self._onward:
            return SkimPlan(self.ends, self._onward, {}).compute(work=work)[0, 0]
        from transitnet.routers.frequency.bounds import Bounds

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
        if self.walker is not None and self._walks([origin], [destination], Work(1))[0]:
            walk = SkimPlan(self.ends, self.walker, {}).cells(origin, destination)
            ends = self.place(origin), self.place(self.ends.of_column[destination])
            cost = self.setup.parameters.walk_weight * walk["time"]
            return [Leg("walk", *ends, walk["time"], cost, walk["distance"])]
        return self.rides.between(origin, destination)

    @cached_property
    def rides(self) -> TransitLegs:
        """The journeys that board something."""
        return TransitLegs(self)

    def reason(self, origin: int, destination: int) -> str:
        return self._causes.cause(origin, destination)

    @cached_property
    def _causes(self) -> TransitCauses:
        return TransitCauses(self)

    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        from transitnet.engine.transit.loader import TransitLoader
        from transitnet.routers.frequency.loads import transit_loads

        count = len(self.ends.centroids)
        passed = using.passed(self.setup.network.nodes, self.service) if using else None
        with self.phase("compute"):
            walks = self._walks(demand.origin, demand.destination, Work(work.threads))
            riders = demand[~walks] if walks.any() else demand
            loader = TransitLoader(self.graph, passed)
            *volumes, account, users = summed_rides(loader, riders, count, work, bool(using))
        account[TRAVELLED] += np.bincount(demand.origin[walks], demand.trips[walks], count)
        return replace(
            transit_loads(self, self.graph, volumes[0], volumes[1], account), users=users
        )

    def _walks(self, origin: Any, destination: Any, work: Work) -> Flags:
        """By pair: it walks all the way."""
        if self.walker is None:
            return np.zeros(len(origin), dtype=bool)
        ride, walk = (
            SkimPlan(self.ends, engine, {}).at(np.asarray(origin), np.asarray(destination), work)[0]
            for engine in (self._riding(("cost",)), self.walker)
        )
        different = self.ends.own_column[origin] != destination
        return different & ~(ride < self.setup.parameters.walk_weight * walk) & ~np.isnan(walk)
