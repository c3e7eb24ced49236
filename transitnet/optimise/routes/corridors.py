"""Where new routes may run, and today's routes in those terms."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.optimise.routes.kerbs import facing
from transitnet.optimise.routes.problem import Line
from transitnet.prepare.trips.service import Service
from transitnet.prepare.walking.walkways import Walkways

MOST_STOPS = 1500


@dataclass(frozen=True, eq=False)
class Corridors:
    """The stops of a design, and the hops between them."""

    node: Ints
    """By stop. In a feed, the busiest stop of a station stands for all of it."""
    across: Ints
    """By stop: the node on the opposite kerb, or ``node`` again."""
    side: Ints
    """``(stops, stops)``: above 0 if vehicles bound for the second call at the first's ``node``."""
    stop_of: Ints
    """By node, or -1."""
    minutes: Floats
    """``(stops, stops)``: the mean of the two directions; infinite where there is no hop."""
    linked: Flags
    """``(stops, stops)``: links give that time, so a plan need not state it."""

    @classmethod
    def of(cls, walkways: Walkways, service: Service | None, kept: Ints) -> Corridors:
        """The links that are open both ways, and any other hop of a route that is not kept."""
        network = walkways.network
        links, size = network.links, len(network.nodes)
        usable = links.open & (links.tail != links.head)
        calls = np.zeros(size) if service is None else np.bincount(service.stop, minlength=size)
        stand_in, other = np.arange(size), np.arange(size)
        tail = head = np.zeros(0, int)
        if not len(links):
            busiest = np.argsort(calls, kind="stable")
            stand_in[network.nodes.station[busiest]] = busiest
            stand_in = stand_in[network.nodes.station]
        if not len(links) and service is not None:
            called = stand_in[service.stop]
            tail, head = called[service.hops], called[service.hops + 1]
            kind = np.zeros(size, int)
            kind[called] = np.unique(network.routes.modes, return_inverse=True)[1][
                service.call_route
            ]
            # A kept route on one kerb does not serve the other.
            kind = 2 * kind + np.isin(other, called[np.isin(service.call_route, kept)])
            other = facing(walkways, tail, head, kind)
            stand_in = np.minimum(stand_in, other[stand_in])
        ends = [links.tail[usable], links.head[usable], np.flatnonzero(calls)]
        node = np.unique(stand_in[np.concatenate(ends)])
        if len(node) > MOST_STOPS:
            raise LimitError(
                f"there are {len(node):,} stops, and route design takes up to {MOST_STOPS:,}",
                fix="Design one district or one mode at a time, or type the main stops as tables.",
            )
        stop_of = np.where(np.isin(stand_in, node), np.searchsorted(node, stand_in), -1)
        minutes = np.full((len(node), len(node)), np.inf)
        np.minimum.at(minutes, (stop_of[ends[0]], stop_of[ends[1]]), links.costs["time"][usable])
        minutes = (minutes + minutes.T) / 2
        linked = np.isfinite(minutes)
        if service is not None:
            call = service.hops[~np.isin(service.call_route[service.hops], kept)]
            hop = stop_of[service.stop[call]], stop_of[service.stop[call + 1]]
            spent, made = np.zeros((2, *minutes.shape))
            weight = service.frequency[call].clip(1e-6, 1)
            np.add.at(spent, hop, weight * (service.ride + service.dwell)[call])
            np.add.at(made, hop, weight)
            ridden = (made + made.T > 0) & ~linked & ~np.eye(len(node), dtype=bool)
            minutes[ridden] = ((spent + spent.T)[ridden] / (made + made.T)[ridden]).round(2)
        side = np.zeros(minutes.shape, np.int32)
        for here, there, sense in (tail, head, 1), (head, tail, -1):
            np.add.at(side, (stop_of[here], stop_of[there]), sense * np.sign(other[here] - here))
        return cls(node, other[node], np.sign(side), stop_of, minutes, linked)

    def kerbs(self, stops: Ints) -> tuple[Ints, Ints]:
        """By stop of a route: the node that it calls at on its way out, and on its way back."""
        lean = np.append(self.side[stops[:-1], stops[1:]], 0)
        lean[1:] -= self.side[stops[1:], stops[:-1]]
        one, other = self.node[stops], self.across[stops]
        return np.where(lean >= 0, one, other), np.where(lean >= 0, other, one)

    def lines_of(self, service: Service, route: int) -> list[Line]:
        """A route's patterns as two-way lines. One with no way back counts half each way."""
        found: dict[tuple[int, ...], Line] = {}
        for pattern in np.flatnonzero(service.route == route):
            calls = slice(*service.starts[pattern : pattern + 2])
            stops, hops = self.stop_of[service.stop[calls]], (service.ride + service.dwell)[calls]
            half = max(float(service.frequency[calls].max()), 1e-3) / 2
            key = min(tuple(stops.tolist()), tuple(stops[::-1].tolist()))
            first = found.get(key, Line(stops, np.append(0, np.cumsum(hops[:-1])), 0, 0.0))
            found[key] = Line(first.stops, first.clock, 0, first.frequency + half)
        return list(found.values())


def vehicles_of(service: Service, route: int, layover: float) -> float:
    """The whole vehicles that a route holds in the period. Infinite if nobody waits for it."""
    calls = np.flatnonzero((service.call_route == route) & (service.frequency > 0))
    if np.isinf(service.frequency[calls]).any():
        return math.inf
    busy = service.frequency[calls] @ (service.ride + service.dwell)[calls] * (1 + layover)
    return math.ceil(busy - 1e-6)
