"""Volumes on a transit network, as tables by hop, route and stop."""

from __future__ import annotations

import numpy as np

from transitnet.engine.transit.loader import (
    ALIGHT_FOR_GOOD,
    ALIGHT_TO_CHANGE,
    BOARD_AGAIN,
    BOARD_FIRST,
)
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.counts import Flows
from transitnet.model.layer import Column, Layer
from transitnet.model.network import Network
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service
from transitnet.routers.shapes import node_points, straight_lines

_DECIMALS = 10
"""Shares leave noise below this in a sum of passengers."""


class Riders:
    """The passengers at each call of a service, from a loader's volumes."""

    def __init__(self, service: Service, by_call: Floats, staying: Floats | None = None) -> None:
        """``staying`` is those who stay aboard from the trip before, and for the one after."""
        boarding = by_call[BOARD_FIRST] + by_call[BOARD_AGAIN]
        alighting = by_call[ALIGHT_FOR_GOOD] + by_call[ALIGHT_TO_CHANGE]
        before, after = (0, 0) if staying is None else staying
        self.service = service
        self.aboard = aboard = _aboard(service, boarding + before, alighting + after)
        self.seated = (aboard - boarding).clip(0)
        """Those aboard who sat through the dwell."""
        self.minutes = aboard * service.ride + self.seated * service.dwell
        self.counts = {
            "boardings": boarding,
            "alightings": alighting,
            "transfer_boardings": by_call[BOARD_AGAIN],
            "transfer_alightings": by_call[ALIGHT_TO_CHANGE],
        }

    @property
    def totals(self) -> dict[str, float]:
        """Over all passengers."""
        return {
            "boardings": float(self.counts["boardings"].sum()),
            "transfers": float(self.counts["transfer_boardings"].sum()),
            "in_vehicle": float(self.minutes.sum()),
        }

    @property
    def flows(self) -> Flows:
        """Those aboard from each call, and then those who board at each."""
        stop, onward = self.service.stop, self.service.stop.copy()
        onward[self.service.hops] = stop[self.service.hops + 1]
        head, volume = (
            np.append(onward, np.full(len(stop), -1)),
            np.append(self.aboard, self.counts["boardings"]),
        )
        return Flows(np.tile(stop, 2), head, volume, np.tile(self.service.call_route, 2))

    @property
    def by_route(self) -> dict[str, Floats]:
        """By call: what a route's row sums."""
        km = np.where(self.aboard > 0, self.aboard * self.service.km, 0)
        return self.counts | {"in_vehicle": self.minutes, "distance": km}

    def layers(self, network: Network, capacity: Floats | None = None) -> list[Layer]:
        """``volumes``, ``stops``, ``routes`` and ``route_stops``. ``capacity`` is by call."""
        return [
            _volumes(network, self.service, self.aboard, self.minutes, capacity),
            *_by_stop_and_route(network, self.service, self.counts, self.by_route),
        ]


def marks_by_call(marks: Floats) -> tuple[Floats, Floats]:
    """From marks on ``Riders.flows``: their sum on the hops before each call, and on boarding."""
    hops, boarding = np.split(marks, 2)
    return np.cumsum(hops) - hops, boarding


def _aboard(service: Service, boarding: Floats, alighting: Floats) -> Floats:
    """By call: passengers leaving it. What rounding leaves in an empty vehicle is 0."""
    pattern = group_of(service.starts)
    running = np.cumsum(boarding - alighting)
    aboard = running - np.append(0, running)[service.starts[:-1]][pattern]
    return np.where(aboard > 1e-12 * boarding.sum(), aboard, 0.0)


def summed(keys: list[Ints], columns: dict[str, Floats]) -> tuple[Ints, dict[str, Column]]:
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


def _volumes(
    network: Network, service: Service, aboard: Floats, minutes: Floats, capacity: Floats | None
) -> Layer:
    """``time`` is the mean over the hop's passengers, with the dwell of those already aboard."""
    hop = service.hops
    route, tail, head = service.call_route[hop], service.stop[hop], service.stop[hop + 1]
    keys = [route, tail, head]
    first, sums = summed(keys, {"volume": aboard[hop], "minutes": minutes[hop]})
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
    if capacity is not None:
        places = summed(keys, {"": capacity[hop]})[1][""]
        columns["capacity"] = np.where(places < np.inf, places, np.nan)
        columns["volume_capacity"] = sums["volume"] / columns["capacity"]
    return Layer("volumes", columns, straight_lines(nodes, tail, head), network.geographic)


def _by_stop_and_route(
    network: Network, service: Service, counts: dict[str, Floats], by_route: dict[str, Floats]
) -> list[Layer]:
    nodes, routes = network.nodes, transit_of(network).routes
    stop, route = service.stop, service.call_route
    first, sums = summed([stop], counts)
    named = {"stop": nodes.ids[stop[first]], "name": nodes.names[stop[first]]}
    layers = [Layer("stops", named | sums, node_points(nodes, stop[first]), network.geographic)]
    first, sums = summed([route], by_route)
    named = {"route": routes.ids[route[first]], "name": routes.names[route[first]]}
    layers.append(Layer("routes", named | {"mode": routes.modes[route[first]]} | sums))
    first, sums = summed([route, stop], counts)
    named = {"route": routes.ids[route[first]], "stop": nodes.ids[stop[first]]}
    return [
        *layers,
        Layer("route_stops", named | sums, node_points(nodes, stop[first]), network.geographic),
    ]


def transfers_layer(network: Network, tail: Ints, head: Ints, volume: Floats) -> Layer:
    """The passengers who change from one stop to another, given for each transfer."""
    used = volume > 0
    tail, head, volume = tail[used], head[used], volume[used]
    first, sums = summed([tail, head], {"volume": volume})
    nodes, tail, head = network.nodes, tail[first], head[first]
    named = {"from": nodes.ids[tail], "to": nodes.ids[head]}
    return Layer("transfers", named | sums, straight_lines(nodes, tail, head), network.geographic)
