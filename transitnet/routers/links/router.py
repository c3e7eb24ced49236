"""Least-cost paths on a link network."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.links.branches import Runs, trace_runs
from transitnet.engine.links.engine import LinkEngine
from transitnet.engine.links.hierarchy import Hierarchy, eliminate
from transitnet.engine.links.order import dissect
from transitnet.engine.links.tracer import LinkTracer
from transitnet.errors import UsageError
from transitnet.model.arrays import Ints
from transitnet.model.graph import LinkGraph, topology_of
from transitnet.model.network import DELAY_COLUMNS, Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand
from transitnet.prepare.connectors import snap
from transitnet.prepare.ground import Ground
from transitnet.prepare.link_graph import link_graph
from transitnet.routers.journey import Leg
from transitnet.routers.links.causes import link_cause
from transitnet.routers.links.legs import LinkLegs
from transitnet.routers.links.loads import link_loads
from transitnet.routers.loads import Loads, summed_loads
from transitnet.routers.places import ends_of
from transitnet.routers.plan import Work
from transitnet.routers.router import Router

_USED = ("weights.", "walk_speed", "walk_detour", "access_radius")
"""The parameters that a link network uses."""


class LinkRouter(Router):
    """A study for the link engine."""

    graph: LinkGraph
    links: Network
    """What the graph was made from: the network itself, or its stop graph with walks."""
    rides: int | None = None
    """In a stop graph with walks: how many links, from the first, are rides."""

    def __init__(self, setup: Setup) -> None:
        if setup.modes is not None:
            raise UsageError("a link network has no modes to choose from", fix="Leave out --modes.")
        super().__init__(setup, ends_of(setup, None))
        parameters, centroids = setup.parameters, self.ends.centroids
        snaps = snap(Ground(setup.network, parameters), centroids, self.ends.tied)
        far = snaps.km / parameters.walk_detour * 1000 > parameters.access_radius
        if far.any():
            self.warnings.append(
                f"{far.sum():,} zones are farther than access_radius from the network's main "
                f"part, up to {snaps.km.max() / parameters.walk_detour:,.1f} km "
                f"({centroids.ids[snaps.km.argmax()]}); their costs include that walk."
            )
        self.warnings += _unused(setup)
        self.note_if_timeless()
        self.links = setup.network
        self.graph = link_graph(setup.network, parameters, snaps.to, snaps)

    @property
    def matrices(self) -> tuple[str, ...]:
        return tuple(self.graph.costs)

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        return tuple(name for name in self.matrices if name not in DELAY_COLUMNS)

    def engine(self, names: tuple[str, ...], by_rows: bool | None = None) -> Engine:
        """``by_rows`` fixes which side the blocks are of; by default it is the smaller."""
        runs, hierarchy = self.eliminated
        with self.phase("costs"):
            return LinkEngine.build(self._between_ends, runs, hierarchy, names, by_rows)

    def engine_by_columns(self, names: tuple[str, ...]) -> Engine:
        return self.engine(names, by_rows=False)

    @property
    def _between_ends(self) -> LinkGraph:
        if self.ends.square:
            return self.graph
        rows = np.arange(self.ends.shape[0])
        return replace(self.graph, origins=rows, destinations=self.ends.of_column)

    def legs(self, origin: int, destination: int) -> list[Leg] | None:
        return LinkLegs(self).between(origin, self.ends.of_column[destination])

    def reason(self, origin: int, destination: int) -> str:
        return link_cause(self, origin, self.ends.of_column[destination])

    def load(self, demand: Demand, work: Work) -> Loads:
        tracer = self.tracer
        with self.phase("compute"):
            sums = summed_loads(tracer, demand, len(self.ends.centroids), work)
        return link_loads(self, *sums)

    @cached_property
    def tracer(self) -> LinkTracer:
        """What follows paths link by link."""
        runs, hierarchy = self.eliminated
        with self.phase("costs"):
            return LinkTracer.build(self.graph, runs, hierarchy)

    @cached_property
    def eliminated(self) -> tuple[Runs, Hierarchy]:
        """In the stored order or, if that was made for other links, in a new one."""
        graph = self.graph
        with self.phase("costs"):
            runs = trace_runs(graph.tail, graph.head, graph.through)
            order = self._stored_order(runs)
        if order is None:
            with self.phase("order"):
                order = dissect(runs, graph.through)
        with self.phase("costs"):
            return runs, eliminate(runs, order)

    def _stored_order(self, runs: Runs) -> Ints | None:
        stored, graph = self.setup.order, self.graph
        if stored is None or stored.topology != topology_of(graph.tail, graph.head, graph.through):
            return None
        expected = np.flatnonzero(runs.is_link_vertex & graph.through)
        return stored.vertices if np.array_equal(np.sort(stored.vertices), expected) else None


def _unused(setup: Setup) -> list[str]:
    """A warning of the transit parameters that the user set."""
    usual = (Parameters().plain() if setup.quickest else Parameters()).as_settings()
    unused = [
        name
        for name, value in setup.parameters.as_settings().items()
        if value != usual.get(name) and not name.startswith(_USED)
    ]
    if not unused or setup.by is not None:
        return []
    return [f"This network has no routes, so these play no part: {', '.join(unused)}."]
