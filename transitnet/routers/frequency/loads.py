"""Volumes on a transit network, as tables by hop, route and stop."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.engine.transit.loader import (
    ALIGHT_FOR_GOOD,
    ALIGHT_TO_CHANGE,
    BOARD_AGAIN,
    BOARD_FIRST,
)
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.scan import ScanGraph
from transitnet.prepare.hops import transit_of
from transitnet.prepare.service import Service
from transitnet.routers.loads import Loads
from transitnet.routers.shapes import node_points, straight_lines

if TYPE_CHECKING:
    from transitnet.routers.frequency.router import FrequencyRouter

_DECIMALS = 10
"""Shares leave noise below this in a sum of passengers."""


def transit_loads(
    router: FrequencyRouter, by_call: Floats, by_transfer: Floats, account: Floats
) -> Loads:
    """Loads on patterns, summed to routes."""
    network, service, graph = router.setup.network, router.service, router.graph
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
        router, account, {name: float(each.sum()) for name, each in totals.items()}, make_layers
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
