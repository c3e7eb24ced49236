"""Least-cost paths on a link network."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.compiling import ahead
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.engine import LinkEngine
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.rehearsal import rehearsal
from transitnet.engine.links.tracer import LinkTracer
from transitnet.errors import UsageError, counted
from transitnet.model.graph import LinkGraph
from transitnet.model.network import DELAY_COLUMNS, Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand, Zones
from transitnet.prepare.links.graph import check_weights, priced
from transitnet.prepare.links.joins import Joins
from transitnet.routers.journey import Leg
from transitnet.routers.links.causes import link_cause
from transitnet.routers.links.layout import arcs_between, hierarchy_of, joins_of
from transitnet.routers.links.legs import link_legs
from transitnet.routers.links.loads import link_loads
from transitnet.routers.links.spread import costs_from_first
from transitnet.routers.loads import Loads, summed_loads
from transitnet.routers.places import ends_of
from transitnet.routers.plan import HeldMatrices, SkimPlan, Work
from transitnet.routers.router import Router
from transitnet.routers.selection import Chosen

_USED: tuple[str, ...] = (
    "weights.",
    "walk_speed",
    "walk_detour",
    "access_radius",
    "u_turn_penalty",
)
_USED += ("alpha", "beta", "delay")
"""The parameters that a link network uses."""


class LinkRouter(Router):
    """A study for the link engine."""

    links: Network
    """What the graph was made from: the network itself, or its stop graph with walks."""
    joins: Joins
    rides: int | None = None
    """In a stop graph with walks: how many links, from the first, are rides."""

    def __init__(self, setup: Setup) -> None:
        if setup.modes is not None:
            raise UsageError("a link network has no modes to choose from", fix="Leave out --modes.")
        super().__init__(setup, ends_of(setup, None))
        self.joins = joins_of(setup, self.ends.centroids, self.ends.tied)
        self.warnings += _badly_joined(setup, self.ends.centroids, self.joins)
        self.warnings += _unused(setup)
        self.note_if_timeless()
        self.links = setup.network
        check_weights(self.links.links, setup.parameters)

    @cached_property
    def graph(self) -> LinkGraph:
        """The arcs between the centroids, under the study's weights."""
        setup, joins = self.setup, self.joins
        with self.phase("prepare"):
            return priced(arcs_between(setup, joins), self.links.links, setup.parameters, joins.km)

    @property
    def matrices(self) -> tuple[str, ...]:
        return ("cost", *self.links.links.costs)

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        return tuple(name for name in self.matrices if name not in DELAY_COLUMNS)

    def engine(self, names: tuple[str, ...], by_rows: bool | None = None) -> Engine:
        """``by_rows`` fixes which side the blocks are of; by default it is the smaller."""
        if names == ("cost",) and by_rows is None and self._has_a_lone_origin:
            with self.phase("compute"):
                row = costs_from_first(self.setup, self.ends, self.joins)[self.ends.of_column]
            return HeldMatrices(names, row.astype(np.float32)[None, None])
        with ahead(rehearsal, self._between_ends, names, by_rows):
            runs, hierarchy = self.eliminated
            with self.phase("costs"):
                return LinkEngine.build(self._between_ends, runs, hierarchy, names, by_rows)

    def engine_by_columns(self, names: tuple[str, ...]) -> Engine:
        return self.engine(names, by_rows=False)

    @property
    def _has_a_lone_origin(self) -> bool:
        """One plain search is then quicker than making a hierarchy that holds it."""
        return self.ends.shape[0] == 1 and self.rides is None

    @property
    def _between_ends(self) -> LinkGraph:
        if self.ends.square:
            return self.graph
        rows = np.arange(self.ends.shape[0])
        return replace(self.graph, origins=rows, destinations=self.ends.of_column)

    def legs(self, origin: int, destination: int) -> list[Leg] | None:
        return link_legs(self, origin, self.ends.of_column[destination])

    def reason(self, origin: int, destination: int) -> str:
        return link_cause(self, origin, self.ends.of_column[destination])

    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        tracer, users = self.tracer, self._users(demand, using, work) if using else None
        with self.phase("compute"):
            sums = summed_loads(tracer, users or demand, len(self.ends.centroids), work)
        return replace(link_loads(self, *sums), users=users)

    def _users(self, demand: Demand, link: Chosen, work: Work) -> Demand:
        """The pairs whose path takes a link, found by summing a mark along the same paths."""
        nodes, links, graph = self.links.nodes, self.links.links, self.graph
        marks = graph.arcs.of_links(link.among(nodes, links.tail, links.head).astype(float))
        marked = LinkGraph(graph.arcs, {"cost": graph.costs["cost"], "mark": marks})
        engine = LinkEngine.build(marked, *self.eliminated, ("mark",), True)
        return demand[
            SkimPlan(self.ends, engine, {}).at(demand.origin, demand.destination, work)[0] > 0
        ]

    @cached_property
    def tracer(self) -> LinkTracer:
        """What follows paths link by link."""
        runs, hierarchy = self.eliminated
        with self.phase("costs"):
            return LinkTracer.build(self.graph, runs, hierarchy)

    @cached_property
    def eliminated(self) -> tuple[Runs, Hierarchy]:
        """The graph's runs and hierarchy, which hold under any weights."""
        base = self.setup.unedited if self.rides is None else self.links
        return hierarchy_of(self.graph.arcs, self.links, base, self.setup.order, self.phase)


def _badly_joined(setup: Setup, places: Zones, joins: Joins) -> list[str]:
    far, warnings = int((joins.km * 1000 > setup.parameters.access_radius).sum()), []
    if far:
        warnings.append(
            f"{counted(far, 'zone', 'is', 'are')} farther than access_radius from the network's "
            f"main part, up to {joins.km.max():,.1f} km ({places.ids[joins.km.argmax()]}); "
            "the costs include that walk."
        )
    if islanders := int(joins.on_island.sum()):
        warnings.append(
            f"{counted(islanders, 'zone', 'is', 'are')} on an island of the network, with no "
            f"round trip to its main part (such as {places.ids[joins.on_island.argmax()]})."
        )
    if setup.scenario and len(shut := joins.shut_in(setup.network)):
        warnings.append(
            f"The scenario closes the road that {counted(len(shut), 'zone', 'joins', 'join')} "
            f"(such as {places.ids[shut[0]]}), so nobody can get there or leave. To keep a road "
            "open for access alone, make it slow rather than close it."
        )
    return warnings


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
