"""Assigned volumes, as tables by link, route and stop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.engine.transit.loader import (
    ALIGHT_FOR_GOOD,
    ALIGHT_TO_CHANGE,
    BOARD_AGAIN,
    BOARD_FIRST,
)
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.scan import ScanGraph
from transitnet.prepare.hops import transit_of
from transitnet.prepare.service import Service
from transitnet.routers.prepared import ForLinks, ForTransit, Prepared
from transitnet.routers.shapes import link_lines, node_points, straight_lines

_DECIMALS = 10
"""Shares leave noise below this in a sum of passengers."""


@dataclass(frozen=True, eq=False)
class Loads:
    """What an assignment gives."""

    prepared: Prepared
    account: Floats
    """``(3, centroids)``: trips by their fate and their origin."""
    totals: dict[str, float]
    """Sums over all passengers, such as minutes aboard."""
    make_layers: Callable[[], list[Layer]]

    @cached_property
    def layers(self) -> dict[str, Layer]:
        """``volumes`` first. Transit has ``stops``, ``routes``, ``route_stops`` and ``transfers``
        too; and ``unassigned`` lists the origins, if any, whose trips cannot all travel."""
        stranded = np.flatnonzero(self.account[STRANDED])
        columns = {
            "origin": self.prepared.centroids.ids[stranded],
            "trips": self.account[STRANDED, stranded],
        }
        layers = [*self.make_layers(), Layer("unassigned", columns)]
        return {layer.name: layer for layer in layers}

    @property
    def volumes(self) -> Layer:
        """By link, or by route and hop."""
        return self.layers["volumes"]

    @property
    def trips(self) -> dict[str, float]:
        """All the demand, and what became of it."""
        fates = self.account.sum(axis=1).tolist()
        return {
            "total": sum(fates),
            "assigned": fates[TRAVELLED],
            "intrazonal": fates[INTRAZONAL],
            "unassigned": fates[STRANDED],
        }


def link_loads(prepared: ForLinks, volume: Floats, account: Floats) -> Loads:
    """Loads on a link network, or on a stop graph with its walks."""
    network = prepared.links
    links, ids, used = network.links, network.nodes.ids, volume > 0

    def make_layers() -> list[Layer]:
        columns: dict[str, Any] = {"from": ids[links.tail], "to": ids[links.head], "volume": volume}
        if prepared.rides is not None:
            columns["kind"] = np.where(
                np.arange(len(links)) < prepared.rides, "ride", "walk"
            ).astype(object)
        costs = {name: values for name, values in links.costs.items() if name not in columns}
        lines = link_lines(network, np.arange(len(links)))
        return [Layer("volumes", columns | costs, lines, network.geographic)]

    totals = {
        name: float((volume[used] * values[used]).sum()) for name, values in links.costs.items()
    }
    return Loads(prepared, account, totals, make_layers)


def transit_loads(
    prepared: ForTransit, by_call: Floats, by_transfer: Floats, account: Floats
) -> Loads:
    """Loads on patterns, summed to routes."""
    network, service, graph = prepared.setup.network, prepared.service, prepared.graph
    boarding = by_call[BOARD_FIRST] + by_call[BOARD_AGAIN]
    alighting = by_call[ALIGHT_FOR_GOOD] + by_call[ALIGHT_TO_CHANGE]
    aboard = _aboard(service, boarding, alighting)
    minutes = aboard * service.ride + (aboard - boarding).clip(0) * service.dwell
    counts = {
        "boardings": boarding,
        "alightings": alighting,
        "transfer_boardings": by_call[BOARD_AGAIN],
        "transfer_alightings": by_call[ALIGHT_TO_CHANGE],
    }

    def make_layers() -> list[Layer]:
        by_route = counts | {
            "in_vehicle": minutes,
            "distance": np.where(aboard > 0, aboard * service.km, 0),
        }
        return [
            _volumes(network, service, aboard, minutes),
            *_by_stop_and_route(network, service, counts, by_route),
            _transfers(network, service, graph, by_transfer),
        ]

    totals = {"boardings": boarding, "transfers": by_call[BOARD_AGAIN], "in_vehicle": minutes}
    return Loads(
        prepared, account, {name: float(each.sum()) for name, each in totals.items()}, make_layers
    )


def _aboard(service: Service, boarding: Floats, alighting: Floats) -> Floats:
    """By call: passengers leaving it. What rounding leaves in an empty vehicle is 0."""
    pattern = group_of(service.starts)
    running = np.cumsum(boarding - alighting)
    aboard = running - np.append(0, running)[service.starts[:-1]][pattern]
    return np.where(aboard > 1e-12 * boarding.sum(), aboard, 0.0)


def _summed(keys: list[Ints], columns: dict[str, Floats]) -> tuple[Ints, dict[str, Any]]:
    """Sum rows that share their keys: each group's first row, in order, and its sums."""
    _, first, group = np.unique(
        np.column_stack(keys), axis=0, return_index=True, return_inverse=True
    )
    order = np.argsort(first)
    sums = {
        name: np.bincount(group.ravel(), each, len(first))[order].round(_DECIMALS)
        for name, each in columns.items()
    }
    return first[order], sums


def _volumes(network: Network, service: Service, aboard: Floats, minutes: Floats) -> Layer:
    """``time`` is the mean over the hop's passengers, with the dwell of those already aboard."""
    hop = service.hops
    route, tail, head = service.call_route[hop], service.stop[hop], service.stop[hop + 1]
    first, sums = _summed([route, tail, head], {"volume": aboard[hop], "minutes": minutes[hop]})
    time = np.divide(
        sums["minutes"], sums["volume"], out=service.ride[hop[first]], where=sums["volume"] > 0
    )
    nodes, tail, head = network.nodes, tail[first], head[first]
    columns = {
        "from": nodes.ids[tail],
        "to": nodes.ids[head],
        "volume": sums["volume"],
        "route": transit_of(network).routes.ids[route[first]],
        "time": time,
    }
    return Layer("volumes", columns, straight_lines(nodes, tail, head), network.geographic)


def _by_stop_and_route(
    network: Network, service: Service, counts: dict[str, Floats], by_route: dict[str, Floats]
) -> list[Layer]:
    nodes, routes = network.nodes, transit_of(network).routes
    stop, route = service.stop, service.call_route
    first, sums = _summed([stop], counts)
    named = {"stop": nodes.ids[stop[first]], "name": nodes.names[stop[first]]}
    layers = [Layer("stops", named | sums, node_points(nodes, stop[first]), network.geographic)]
    first, sums = _summed([route], by_route)
    named = {"route": routes.ids[route[first]], "name": routes.names[route[first]]}
    layers.append(Layer("routes", named | {"mode": routes.modes[route[first]]} | sums))
    first, sums = _summed([route, stop], counts)
    named = {"route": routes.ids[route[first]], "stop": nodes.ids[stop[first]]}
    return [
        *layers,
        Layer("route_stops", named | sums, node_points(nodes, stop[first]), network.geographic),
    ]


def _transfers(network: Network, service: Service, graph: ScanGraph, volume: Floats) -> Layer:
    used, calls = np.flatnonzero(volume), np.flatnonzero(graph.calls.alight >= 0)
    alighting_stop = np.empty(len(graph.transfers.starts) - 1, dtype=np.int64)
    alighting_stop[graph.calls.alight[calls]] = service.stop[calls]
    tail = alighting_stop[group_of(graph.transfers.starts)[used]]
    head = service.stop[graph.options.call[graph.options.starts[graph.transfers.to[used]]]]
    first, sums = _summed([tail, head], {"volume": volume[used]})
    nodes, tail, head = network.nodes, tail[first], head[first]
    named = {"from": nodes.ids[tail], "to": nodes.ids[head]}
    return Layer("transfers", named | sums, straight_lines(nodes, tail, head), network.geographic)
