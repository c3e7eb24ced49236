"""A pair's path or strategy, read from an engine as named legs."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from transitnet.engine.links.tracer import LinkTracer
from transitnet.engine.transit.choices import UNREACHABLE, Decisions
from transitnet.engine.transit.layout import lay_out
from transitnet.engine.transit.solver import Solver
from transitnet.engine.transit.strategy import END, Strategy, unfold
from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import positions
from transitnet.model.network import Nodes
from transitnet.model.scan import ScanGraph, Steps
from transitnet.prepare.hops import transit_of
from transitnet.routers.journey import Leg, Place
from transitnet.routers.prepared import ForLinks, ForTransit, Prepared


def node_place(nodes: Nodes, node: int) -> Place:
    """A node, by name."""
    return Place(nodes.ids[node], nodes.names[node], float(nodes.x[node]), float(nodes.y[node]))


def centroid_place(prepared: Prepared, centroid: int) -> Place:
    """A centroid, with its node's name if it has one."""
    centroids, node = prepared.centroids, prepared.tied[centroid]
    name = prepared.setup.network.nodes.names[node] if node >= 0 else ""
    return Place(
        centroids.ids[centroid], name, float(centroids.x[centroid]), float(centroids.y[centroid])
    )


def find_centroid(prepared: Prepared, wanted: str) -> int:
    """By its id; or by the id of a stop of its station; or by a name that only it has."""
    ids, nodes, tied = prepared.centroids.ids, prepared.setup.network.nodes, prepared.tied
    if (found := positions(ids, [wanted])[0]) >= 0:
        return int(found)
    node, names = positions(nodes.ids, [wanted])[0], np.where(tied >= 0, nodes.names[tied], "")
    if node >= 0 and nodes.parent[node] >= 0:
        matches = np.flatnonzero(tied == nodes.parent[node])
    else:
        matches = np.flatnonzero([bool(it) and it.casefold() == wanted.casefold() for it in names])
    if len(matches) == 1:
        return int(matches[0])
    if not len(matches):
        matches = np.flatnonzero([bool(it) and wanted.casefold() in it.casefold() for it in names])
    if len(matches):
        fix = (
            f"Give the id of one of: {'; '.join(nodes.label(each) for each in tied[matches[:6]])}."
        )
    else:
        near = did_you_mean(wanted, [*ids.tolist(), *filter(None, names)])
        fix = f"{near}The centroids have ids like {', '.join(ids[:3])}."
    raise InputError(f"{wanted!r} does not name one centroid", fix=fix)


class LinkLegs:
    """Paths unpacked to the original links."""

    def __init__(self, prepared: ForLinks) -> None:
        self._prepared, self._graph = prepared, prepared.graph
        self._tracer = LinkTracer.build(prepared.graph, *prepared.eliminated)

    def between(self, origin: int, destination: int) -> list[Leg] | None:
        """None if there is no path."""
        path = self._tracer.links_between(origin, destination)
        if path is None:
            return None
        return [
            *self._snap("access", origin),
            *map(self._link, path),
            *self._snap("egress", destination),
        ]

    def _link(self, link: int) -> Leg:
        network, rides = self._prepared.links, self._prepared.rides
        links = network.links
        line: tuple[Any, ...] = ()
        if links.shapes is not None and links.shapes[link] is not None:
            import shapely

            line = tuple(map(tuple, shapely.get_coordinates(shapely.from_wkb(links.shapes[link]))))
        kind = "link" if rides is None else "ride" if link < rides else "walk"
        start, end = (node_place(network.nodes, each[link]) for each in (links.tail, links.head))
        return Leg(kind, start, end, *_numbers(self._graph.costs, link), line=line)

    def _snap(self, kind: str, centroid: int) -> list[Leg]:
        if not self._graph.snaps or self._prepared.tied[centroid] >= 0:
            return []
        zone = centroid_place(self._prepared, centroid)
        node = node_place(self._prepared.links.nodes, self._graph.centroids[centroid])
        ends = (zone, node) if kind == "access" else (node, zone)
        return [Leg(kind, *ends, *_numbers(self._graph.snaps, centroid))]


def legs_of(prepared: Prepared) -> LinkLegs | TransitLegs:
    """The reader for the study's engine."""
    return LinkLegs(prepared) if isinstance(prepared, ForLinks) else TransitLegs(prepared)


def _numbers(costs: dict[str, Any], at: int) -> tuple[float, float, float]:
    distance = float(costs["distance"][at]) if "distance" in costs else np.nan
    return float(costs["time"][at]), float(costs["cost"][at]), distance


class TransitLegs:
    """Strategies and paths as waits, rides and walks, each wait after all that leads to it."""

    def __init__(self, prepared: ForTransit) -> None:
        self._prepared, self._graph, self._solver = (
            prepared,
            prepared.graph,
            Solver(prepared.graph, lay_out(prepared.graph)),
        )
        self._service, self._route = prepared.service, prepared.service.call_route

    def between(self, origin: int, destination: int) -> list[Leg] | None:
        """None if there is no journey."""
        found: list[Any] = []

        def read(
            graph: ScanGraph, decisions: Decisions, top: int, first: int, _: int, strategy: Strategy
        ) -> bool:
            found[:] = (
                decisions.entry[0, origin],
                strategy,
                unfold(graph, decisions, top, first, 0, strategy),
            )
            return found[-1] >= 0

        self._solver.decide(destination, 1, read)
        entry, strategy, count = found
        start, end = (centroid_place(self._prepared, each) for each in (origin, destination))
        if entry == UNREACHABLE:
            return None
        if entry < 0:
            return [_walk("walk", start, end, self._graph.alone, -2 - entry, 1.0)]
        root = strategy.root[origin]
        legs = [
            _walk("access", start, self._stop_of(strategy, root), self._graph.access, entry, 1.0)
        ]
        shares = defaultdict(float, {root: 1.0})
        for wait in dict.fromkeys(strategy.wait[strategy.order[:count]].tolist()):
            if wait in shares:
                legs += self._from_wait(strategy, wait, wait == root, shares, end)
        tied = {"access": self._prepared.tied[origin], "egress": self._prepared.tied[destination]}
        return [leg for leg in legs if tied.get(leg.kind, -1) < 0]

    def _from_wait(
        self, strategy: Strategy, wait: int, is_first: bool, shares: dict[int, float], end: Place
    ) -> list[Leg]:
        graph, here = self._graph, self._stop_of(strategy, wait)
        minutes, weight = (
            float(strategy.minutes[wait]),
            (graph.first_wait if is_first else graph.transfer_wait).weight,
        )
        legs = [
            Leg("wait", here, here, minutes, shares[wait] * weight * minutes, share=shares[wait])
        ]
        own = range(strategy.starts[wait], strategy.starts[wait + 1])
        for leg in sorted(own, key=lambda each: -strategy.share[each]):
            share, option = shares[wait] * float(strategy.share[leg]), strategy.option[leg]
            terms = float(graph.options.walk[option]), share * float(graph.options.cost[option])
            ride = self._ride(option, strategy.exit[leg], share)
            if any(terms):
                legs.append(
                    Leg(
                        "boarding",
                        here,
                        here,
                        *terms,
                        share=share,
                        route=ride.route,
                        route_name=ride.route_name,
                    )
                )
            step, following = strategy.step[leg], int(strategy.next[leg])
            if following == END:
                legs += [ride, _walk("egress", ride.end, end, graph.egress, step, share)]
            else:
                there = self._stop_of(strategy, following)
                legs += [ride, _walk("transfer", ride.end, there, graph.transfers, step, share)]
                shares[following] += share
        return legs

    def _stop_of(self, strategy: Strategy, wait: int) -> Place:
        call = self._graph.options.call[strategy.option[strategy.starts[wait]]]
        return node_place(self._prepared.setup.network.nodes, self._service.stop[call])

    def _ride(self, option: int, off: int, share: float) -> Leg:
        network, calls, service = self._prepared.setup.network, self._graph.calls, self._service
        on, nodes, routes = (
            self._graph.options.call[option],
            network.nodes,
            transit_of(network).routes,
        )
        stops, route = service.stop[on : off + 1], self._route[on]
        cost = calls.ride_cost[on:off].sum(dtype=float) + calls.dwell_cost[on + 1 : off].sum(
            dtype=float
        )
        return Leg(
            "ride",
            node_place(nodes, stops[0]),
            node_place(nodes, stops[-1]),
            time=float(service.ride[on:off].sum() + service.dwell[on + 1 : off].sum()),
            cost=share * float(cost),
            distance=float(service.km[on:off].sum()),
            share=share,
            route=routes.ids[route],
            route_name=routes.names[route],
            mode=routes.modes[route],
            headway=float(self._graph.options.headway[option]),
            line=tuple(zip(nodes.x[stops].tolist(), nodes.y[stops].tolist(), strict=True)),
        )


def _walk(kind: str, start: Place, end: Place, steps: Steps, step: int, share: float) -> Leg:
    cost = share * float(steps.cost[step])
    return Leg(kind, start, end, float(steps.minutes[step]), cost, float(steps.km[step]), share)
