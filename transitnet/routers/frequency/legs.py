"""A pair's path or strategy, read from an engine as named legs."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.transit.choices import ARRIVE, UNREACHABLE
from transitnet.engine.transit.legs import FIRST_STATE, LEGS, Legs
from transitnet.engine.transit.repeated import Repeated
from transitnet.model.scan import Steps
from transitnet.routers.journey import Leg, Place, node_place
from transitnet.routers.transit.router import TransitRouter


class TransitLegs:
    """Strategies and paths as waits, rides and walks, each wait after all that leads to it."""

    def __init__(self, router: TransitRouter, search: Repeated) -> None:
        self._router, self.graph, self._search = router, search.graph, search
        self._service, self._route = router.service, router.service.call_route

    def between(self, origin: int, destination: int) -> list[Leg] | None:
        """None if there is no journey."""
        graph, ends = self.graph, self._router.ends
        _, entries, found = self._search.solver().decide(destination, 1)
        if (entry := entries[origin, 0]) == UNREACHABLE:
            return None
        last = ends.of_column[destination]
        start, end = self._router.place(origin), self._router.place(last)
        root = int(found.slot[found.counts[FIRST_STATE] + graph.access.to[entry]]) * BLOCK
        legs = [_walk("access", start, self._stop_of(found, root), graph.access, entry, 1.0)]
        shares = defaultdict(float, {root: 1.0})
        for wait in dict.fromkeys(found.start[found.order[: found.counts[LEGS]][::-1]].tolist()):
            if wait in shares:
                legs += self._from_wait(found, wait, wait == root, shares, (destination, end))
        tied = {"access": ends.tied[origin], "egress": ends.tied[last]}
        ways = {"access": self._router.setup.access_by, "egress": self._router.setup.egress_by}
        return [
            leg if ways.get(leg.kind, "walk") == "walk" else replace(leg, mode=ways[leg.kind])
            for leg in legs
            if leg.time or tied.get(leg.kind, -1) < 0
        ]

    def _from_wait(
        self,
        found: Legs,
        wait: int,
        is_first: bool,
        shares: dict[int, float],
        to: tuple[int, Place],
    ) -> list[Leg]:
        graph, here, own = self.graph, self._stop_of(found, wait), _legs_from(found, wait)
        minutes = float(found.wait[own[0]])
        cost = (
            shares[wait] * (graph.first_wait if is_first else graph.transfer_wait).weight * minutes
        )
        legs = [Leg("wait", here, here, minutes, cost, share=shares[wait], wait=wait)]
        for leg in sorted(own, key=lambda each: -found.share[each]):
            share, option = shares[wait] * float(found.share[leg]), found.option[leg]
            terms = float(graph.options.walk[option]), share * float(graph.options.cost[option])
            ride = self._ride(option, int(found.exit[leg]), share)
            if any(terms):
                route: dict[str, Any] = {"route": ride.route, "route_name": ride.route_name}
                legs.append(Leg("boarding", here, here, *terms, share=share, **route))
            step, following = found.step[leg], int(found.next[leg])
            ride = replace(ride, wait=wait, next_wait=None if step == ARRIVE else following)
            if step == ARRIVE:
                first, last = graph.egress.starts[to[0] : to[0] + 2]
                label = graph.calls.alight[found.exit[leg]]
                step = first + np.flatnonzero(graph.egress.to[first:last] == label)[0]
                legs += [ride, _walk("egress", ride.end, to[1], graph.egress, step, share)]
            else:
                there = self._stop_of(found, following)
                legs += [ride, _walk("transfer", ride.end, there, graph.transfers, step, share)]
                shares[following] += share
        return legs

    def _stop_of(self, found: Legs, wait: int) -> Place:
        call = self.graph.options.call[found.option[_legs_from(found, wait)[0]]]
        return node_place(
            self._router.setup.network.nodes, self._service.stop[call % len(self._route)]
        )

    def _ride(self, option: int, off: int, share: float) -> Leg:
        network, calls, service = self._router.setup.network, self.graph.calls, self._service
        on, nodes, routes = self.graph.options.call[option], network.nodes, network.routes
        on, off = on % len(service.stop), off % len(service.stop)
        stops, route = service.stop[on : off + 1], self._route[on]
        cost = np.append(calls.ride_cost[on:off], calls.dwell_cost[on + 1 : off]).sum(dtype=float)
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
            headway=float(self.graph.options.headway[option]),
            line=tuple(zip(nodes.x[stops].tolist(), nodes.y[stops].tolist(), strict=True)),
        )


def _legs_from(found: Legs, wait: int) -> list[int]:
    return np.flatnonzero(found.start[: found.counts[LEGS]] == wait).tolist()


def _walk(kind: str, start: Place, end: Place, steps: Steps, step: int, share: float) -> Leg:
    cost = share * float(steps.cost[step])
    return Leg(kind, start, end, float(steps.minutes[step]), cost, float(steps.km[step]), share)
