"""A study as arrays, with what is needed to name the engines' answers."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.engine.links.branches import Runs, trace_runs
from transitnet.engine.links.hierarchy import Hierarchy, eliminate
from transitnet.engine.links.order import dissect
from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Ints
from transitnet.model.graph import LinkGraph, topology_of
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.scan import ScanGraph
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.centroids import at_nodes, at_zones
from transitnet.prepare.connectors import Connectors, connect, snap, walks_alone
from transitnet.prepare.ground import Ground, Points
from transitnet.prepare.link_graph import link_graph
from transitnet.prepare.scan_graph import scan_graph
from transitnet.prepare.service import Service, all_service, service_in_period
from transitnet.prepare.stop_graph import stations_in, with_walks
from transitnet.prepare.walks import walks_between
from transitnet.routers.decomposition import link_vertices

_FOR_LINKS = ("weights.", "walk_speed", "walk_detour", "access_radius")
"""The parameters that a link network uses."""


@dataclass(frozen=True, eq=False, kw_only=True)
class _Prepared:
    setup: Setup
    centroids: Zones
    tied: Ints
    """By centroid: the node that it is tied to, or -1."""
    connectors: Connectors
    service: Service | None
    """None on a link network."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)

    @property
    def metadata(self) -> dict[str, Any]:
        """What an output records of how it was made."""
        setup, service = self.setup, self.service
        return {
            "source": setup.source,
            "scenario": setup.scenario,
            "method": setup.method if service is not None else "network",
            "date": str(service.date) if service is not None and service.date else None,
            "period": str(service.period) if service is not None and service.period else None,
            "modes": list(setup.modes) if setup.modes else None,
            "between": setup.between,
            "intrazonal": setup.intrazonal,
            "parameters": setup.parameters.as_settings(),
        }

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Add the time taken to ``seconds``."""
        started = time.perf_counter()
        yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - started


@dataclass(frozen=True, eq=False, kw_only=True)
class ForLinks(_Prepared):
    """A study for the link engine."""

    graph: LinkGraph
    links: Network
    """What the graph was made from: the network itself, or its stop graph with walks."""
    rides: int | None = None
    """In a stop graph with walks: how many links, from the first, are rides."""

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


@dataclass(frozen=True, eq=False, kw_only=True)
class ForTransit(_Prepared):
    """A study for the transit engine."""

    service: Service
    graph: ScanGraph


Prepared = ForLinks | ForTransit


def prepare(setup: Setup, service: Service | None = None) -> Prepared:
    """Choose the service, unless it is given, and the centroids, and join them up."""
    started = time.perf_counter()
    if setup.network.transit is None:
        prepared: Prepared = _on_links(setup)
    else:
        prepared = _on_transit(setup, service_of(setup) if service is None else service)
    prepared.seconds["prepare"] = time.perf_counter() - started
    return prepared


def service_of(setup: Setup) -> Service:
    """What runs. The ``network`` method takes every trip, unless given a date or a period."""
    if setup.method == "network" and setup.date is None and setup.period is None:
        return all_service(setup.network, setup.modes)
    return service_in_period(setup.network, setup.date, setup.period, setup.modes)


def place_centroids(setup: Setup, service: Service | None) -> tuple[Zones, Ints]:
    """The centroids, and the node that each is tied to or -1."""
    network = setup.network
    if setup.between == "link-vertices":
        placed = at_nodes(network, link_vertices(network))
    elif setup.between == "zones" and setup.zones is not None:
        placed = at_zones(network, setup.zones)
    elif service is None:
        placed = at_nodes(network, np.ones(len(network.nodes), dtype=bool))
    else:
        placed = at_nodes(network, stations_in(network, service))
    if not len(placed[0]):
        raise InputError("there are no centroids", fix="Set some with `transitnet zones`.")
    return placed


def _on_links(setup: Setup) -> Prepared:
    if setup.modes is not None:
        raise UsageError("a link network has no modes to choose from", fix="Leave out --modes.")
    centroids, node = place_centroids(setup, None)
    parameters = setup.parameters
    snaps = snap(Ground(setup.network, parameters), centroids, node)
    far = snaps.km / parameters.walk_detour * 1000 > parameters.access_radius
    warnings = []
    if far.any():
        warnings.append(
            f"{far.sum():,} zones are farther than access_radius from the network's main part, "
            f"up to {snaps.km.max() / parameters.walk_detour:,.1f} km "
            f"({centroids.ids[snaps.km.argmax()]}); their costs include that walk."
        )
    usual = Parameters().as_settings()
    unused = [
        name
        for name, value in parameters.as_settings().items()
        if value != usual.get(name) and not name.startswith(_FOR_LINKS)
    ]
    if unused:
        warnings.append(f"This network has no routes, so these play no part: {', '.join(unused)}.")
    return ForLinks(
        setup=setup,
        centroids=centroids,
        tied=node,
        connectors=snaps,
        service=None,
        graph=link_graph(setup.network, parameters, snaps.to, snaps),
        links=setup.network,
        notes=_timeless(setup),
        warnings=tuple(warnings),
    )


def _on_transit(setup: Setup, service: Service) -> Prepared:
    network, parameters = setup.network, setup.parameters
    centroids, node = place_centroids(setup, service)
    ground = Ground(network, parameters)
    connectors = connect(ground, centroids, node, service.served)
    alone = walks_alone(ground, centroids)
    notes, warnings = service.notes + (() if service.date else _timeless(setup)), service.warnings
    if ground.streets is not None:
        off_stops = ground.off_streets(ground.nodes[service.served])
        off_zones = ground.off_streets(Points(centroids.x, centroids.y)[node < 0])
        notes += (
            f"Walks follow the streets. {off_stops:,} stops and {off_zones:,} zones lie outside "
            "their extent and use straight lines.",
        )
    known: dict[str, Any] = {"setup": setup, "service": service, "notes": notes}
    known |= {"centroids": centroids, "tied": node, "connectors": connectors}
    if setup.method == "network":
        walks, _ = walks_between(ground, service.served)
        links, at, rides = with_walks(network, service, walks, (centroids, node), connectors, alone)
        graph = link_graph(links, parameters, at)
        if setup.scenario:
            warnings += ("--method network does not see a scenario's closed stops or headways.",)
        return ForLinks(**known, warnings=warnings, graph=graph, links=links, rides=rides)
    if parameters.family("weights.") != {"time": 1.0}:
        warnings += ("weights.* apply to link networks and to --method network alone.",)
    shared = setup.method == "strategies"
    scan = scan_graph(ground, service, connectors, alone, centroids=len(node), shared=shared)
    return ForTransit(**known, warnings=warnings, graph=scan)


def _timeless(setup: Setup) -> tuple[str, ...]:
    given = setup.date is not None or setup.period is not None
    return ("This network has no timetable, so the date and period play no part.",) * given
