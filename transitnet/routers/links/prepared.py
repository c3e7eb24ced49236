"""A study of a link network, as far as it is made ready before any question."""

from __future__ import annotations

from functools import cached_property

from transitnet.engine.links.branches import Runs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.tracer import LinkTracer
from transitnet.errors import UsageError, counted
from transitnet.model.graph import LinkGraph
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.links.graph import check_weights, priced
from transitnet.prepare.links.joins import Joins
from transitnet.routers.links.layout import arcs_between, hierarchy_of, joins_of
from transitnet.routers.places import ends_of
from transitnet.routers.router import Router

_USED = ("weights.", "walk_speed", "walk_detour", "access_radius", "u_turn_penalty")
_USED_BY_ROADS = ("connectors", "speeds.", "alpha", "beta", "delay")
"""With those above, the parameters that a link network uses."""


class PreparedLinks(Router):
    """Where the places join, the graph between them, and its hierarchy."""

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
        if setup.parameters.connectors > 1 and (self.ends.tied >= 0).all():
            self.warnings.append("connectors plays no part, since every zone is tied to a node.")
        self.note_if_timeless()
        self.links = setup.network
        check_weights(self.links.links, setup.parameters)

    @cached_property
    def graph(self) -> LinkGraph:
        """The arcs between the centroids, under the study's weights."""
        setup, joins = self.setup, self.joins
        with self.phase("prepare"):
            return priced(arcs_between(setup, joins), self.links.links, setup.parameters, joins.km)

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
    km, warnings = joins.nearest_km, []
    if far := int((km * 1000 > setup.parameters.access_radius).sum()):
        warnings.append(
            f"{counted(far, 'zone', 'is', 'are')} farther than access_radius from the network's "
            f"main part, up to {km.max():,.1f} km ({places.ids[km.argmax()]}); "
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
        if value != usual.get(name) and not name.startswith(_USED + _USED_BY_ROADS)
    ]
    if not unused or setup.by is not None:
        return []
    return [f"This network has no routes, so these play no part: {', '.join(unused)}."]
