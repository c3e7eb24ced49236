"""A pair's path or strategy, read from an engine as named legs."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from transitnet.engine.transit.choices import UNREACHABLE, Decisions
from transitnet.engine.transit.layout import lay_out
from transitnet.engine.transit.solver import Solver
from transitnet.engine.transit.strategy import END, Strategy, unfold
from transitnet.model.scan import ScanGraph, Steps
from transitnet.prepare.hops import transit_of
from transitnet.routers.journey import Leg, Place, node_place

if TYPE_CHECKING:
    from transitnet.routers.frequency.router import FrequencyRouter


class TransitLegs:
    """Strategies and paths as waits, rides and walks, each wait after all that leads to it."""

    def __init__(self, router: FrequencyRouter) -> None:
        self._router, self._graph, self._solver = (
            router,
            router.graph,
            Solver(router.graph, lay_out(router.graph)),
        )
        self._service, self._route = router.service, router.service.call_route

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
        ends = self._router.ends
        last = ends.of_column[destination]
        start, end = self._router.place(origin), self._router.place(last)
        if entry == UNREACHABLE:
            return None
        root = strategy.root[origin]
        legs = [
            _walk("access", start, self._stop_of(strategy, root), self._graph.access, entry, 1.0)
        ]
        if self._router.setup.access_by != "walk":
            legs[0] = replace(legs[0], mode=self._router.setup.access_by)
        shares = defaultdict(float, {root: 1.0})
        for wait in dict.fromkeys(strategy.wait[strategy.order[:count]].tolist()):
            if wait in shares:
                legs += self._from_wait(strategy, wait, wait == root, shares, end)
        tied = {"access": ends.tied[origin], "egress": ends.tied[last]}
        return [leg for leg in legs if leg.time or tied.get(leg.kind, -1) < 0]

    def _from_wait(
        self, strategy: Strategy, wait: int, is_first: bool, shares: dict[int, float], end: Place
    ) -> list[Leg]:
        graph, here = self._graph, self._stop_of(strategy, wait)
        minutes, weight = (
            float(strategy.minutes[wait]),
            (graph.first_wait if is_first else graph.transfer_wait).weight,
        )
        cost = shares[wait] * weight * minutes
        legs = [Leg("wait", here, here, minutes, cost, share=shares[wait], wait=wait)]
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
            ride = replace(ride, wait=wait, next_wait=None if following == END else following)
            if following == END:
                legs += [ride, _walk("egress", ride.end, end, graph.egress, step, share)]
            else:
                there = self._stop_of(strategy, following)
                legs += [ride, _walk("transfer", ride.end, there, graph.transfers, step, share)]
                shares[following] += share
        return legs

    def _stop_of(self, strategy: Strategy, wait: int) -> Place:
        call = self._graph.options.call[strategy.option[strategy.starts[wait]]]
        return node_place(self._router.setup.network.nodes, self._service.stop[call])

    def _ride(self, option: int, off: int, share: float) -> Leg:
        network, calls, service = self._router.setup.network, self._graph.calls, self._service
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
