"""One pair's journey at each minute, as named legs with clock times."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transitnet.engine.timetable.journeys.rides import END, SEATED
from transitnet.engine.timetable.journeys.trees import Journeys, Tree
from transitnet.engine.timetable.mirror import turned_changes
from transitnet.model.arrays import Floats
from transitnet.routers.journey import Leg, Place, node_place
from transitnet.routers.timetable.prepared import PreparedTimetable


@dataclass(frozen=True)
class _Path:
    """A journey's rows in the router's graph and its fleet, in the order of real time."""

    access: int
    rides: tuple[tuple[int, int], ...]
    """The calls at which each starts and ends."""
    steps: tuple[int, ...]
    """Between rides: a change, or ``SEATED``."""
    egress: int


class Itineraries:
    """The journeys that the skim measures for one row and one column."""

    def __init__(self, router: PreparedTimetable, origin: int, destination: int) -> None:
        self._router, graph, self._backwards = router, router.graph, router.setup.arrive_by
        self._ends = router.place(origin), router.place(router.ends.of_column[destination])
        self._tied = router.ends.tied[[origin, router.ends.of_column[destination]]] >= 0
        start, end = (destination, origin) if self._backwards else (origin, destination)
        journeys = Journeys(router.costs)
        self._walk = journeys.walks(end, 1)[:, start, 0].tolist()
        self._change = turned_changes(graph.changes) if self._backwards else None
        self._paths: dict[tuple[int, int], _Path | None] = {}
        for tree in journeys.trees(end, 1, range(start, start + 1)):
            for (way, _, first, count, _), root in zip(tree.visits.tolist(), tree.rides.root):  # noqa: B905
                path = None if root == END else self._path(tree, way, int(root))
                for minute in range(first, first + count):
                    self._paths[
                        tree.draw, graph.minutes - 1 - minute if self._backwards else minute
                    ] = path

    def costs(self) -> Floats:
        """``(draws, minutes)``; infinite where there is no journey."""
        graph = self._router.graph
        costs = np.full((len(graph.draws), graph.minutes), np.inf)
        known: dict[_Path | None, tuple[int, float]] = {}
        slope = self._router.weights.first_wait * (1 if self._backwards else -1)
        for (draw, minute), path in self._paths.items():
            if path not in known:
                known[path] = minute, sum(leg.cost for leg in self.legs(draw, minute))
            then, cost = known[path]
            costs[draw, minute] = cost + (slope * (minute - then) if path else 0)
        return costs

    def rides(self, draw: int) -> list[tuple[Leg, ...]]:
        """The rides of each different journey in a draw."""
        paths = dict.fromkeys(path for (own, _), path in self._paths.items() if own == draw)
        return [tuple(self._ride(*ride) for ride in path.rides) for path in paths if path]

    def _path(self, tree: Tree, way: int, ride: int) -> _Path:
        rides, steps, first = [], [], tree.vehicles.first
        while ride != END:
            rides.append((int(tree.rides.on[ride]), int(tree.rides.off[ride])))
            steps.append(int(tree.rides.step[ride]))
            ride = tree.rides.next[ride]
        out = steps.pop()
        calls = first + np.array(rides)
        if self._change is not None:
            calls = (2 * first + len(tree.vehicles.route) - 1 - calls)[::-1, ::-1]
            steps = [it if it == SEATED else int(self._change[it]) for it in reversed(steps)]
            way, out = out, way
        ridden = tuple((on, off) for on, off in self._router.calls[calls].tolist())
        return _Path(way, ridden, tuple(steps), out)

    def legs(self, draw: int, minute: int) -> list[Leg]:
        """Those of a minute that has a journey."""
        router, (start, end) = self._router, self._ends
        graph, fleet, weights = router.graph, router.fleet, router.weights
        path, moment = self._paths[draw, minute], graph.start + 60 * minute
        if path is None:
            seconds = int(self._walk[0])
            now = moment - seconds * self._backwards
            return [_leg("walk", start, end, now, seconds, weights.walk, distance=self._walk[1])]
        first, way, legs = path.rides[0][0], path.access, []
        seconds = int(graph.access.seconds[way])
        now = int(fleet.departure[first]) - seconds if self._backwards else moment
        if seconds or not self._tied[0]:
            leg = _leg("access", start, self._stop(first), now, seconds, weights.access)
            legs.append(_made(leg, router.setup.access_by, graph.access.km[way]))
        legs += self._boarding(first, now + seconds, weights.first_wait)
        for (on, off), step, (following, _) in zip(
            path.rides, path.steps, path.rides[1:], strict=False
        ):
            legs += [self._ride(on, off), *self._step(off, step, following)]
        last, way = path.rides[-1][1], path.egress
        now, seconds = int(fleet.arrival[last]), int(graph.egress.seconds[way])
        legs.append(self._ride(*path.rides[-1]))
        if seconds or not self._tied[1]:
            leg = _leg("egress", self._stop(last), end, now, seconds, weights.egress)
            legs.append(_made(leg, router.setup.egress_by, graph.egress.km[way]))
        if self._backwards:
            legs.append(
                _leg("wait", end, end, now + seconds, moment - now - seconds, weights.first_wait)
            )
        return [leg for leg in legs if leg.kind != "wait" or leg.time > 0]

    def _step(self, off: int, step: int, on: int) -> list[Leg]:
        """From the end of one ride to the start of the next."""
        fleet, weights = self._router.fleet, self._router.weights
        changes = self._router.graph.changes
        places, now = (self._stop(off), self._stop(on)), int(fleet.arrival[off])
        if step == SEATED:
            weight = weights.in_vehicle[fleet.call_route[[off, on]]].min()
            seconds = int(fleet.departure[on]) - now
            return [_leg("stay", *places, now, seconds, weight, **self._naming(on))]
        seconds, more = int(changes.walk[step]), float(changes.penalty[step])
        walk = _leg(
            "transfer", *places, now, seconds, weights.walk, more, distance=float(changes.km[step])
        )
        return [walk, *self._boarding(on, now + seconds, weights.transfer_wait)]

    def _boarding(self, call: int, now: int, weight: float) -> list[Leg]:
        fleet, here = self._router.fleet, self._stop(call)
        leaves = int(fleet.departure[call])
        penalty = self._router.weights.boarding[fleet.call_route[call]]
        boarding = [_leg("boarding", here, here, leaves, 0, 0, penalty, **self._naming(call))]
        return [_leg("wait", here, here, now, leaves - now, weight), *boarding * bool(penalty)]

    def _ride(self, on: int, off: int) -> Leg:
        fleet, nodes = self._router.fleet, self._router.setup.network.nodes
        stops, now = fleet.stop[on : off + 1], int(fleet.departure[on])
        return _leg(
            "ride",
            *(self._stop(on), self._stop(off), now, int(fleet.arrival[off]) - now),
            self._router.weights.in_vehicle[fleet.call_route[on]],
            distance=float(fleet.km[on:off].sum()),
            line=tuple(zip(nodes.x[stops].tolist(), nodes.y[stops].tolist(), strict=True)),
            **self._naming(on),
        )

    def _naming(self, call: int) -> dict[str, Any]:
        fleet, transit = self._router.fleet, self._router.transit
        route = fleet.call_route[call]
        trip = fleet.trip[np.searchsorted(fleet.starts, call, "right") - 1]
        return {
            "route": transit.routes.ids[route],
            "route_name": transit.routes.names[route],
            "mode": transit.routes.modes[route],
            "trip": transit.timetable.trip_ids[trip] if trip >= 0 else None,
        }

    def _stop(self, call: int) -> Place:
        return node_place(self._router.setup.network.nodes, self._router.fleet.stop[call])


def _made(leg: Leg, by: str, km: float) -> Leg:
    return replace(leg, distance=float(km), mode=None if by == "walk" else by)


def _leg(
    kind: str,
    start: Place,
    end: Place,
    now: int,
    seconds: int,
    weight: float,
    penalty: float = 0.0,
    **rest: Any,
) -> Leg:
    cost = float(weight * seconds + penalty) / 60
    return Leg(kind, start, end, seconds / 60, cost, clock=(now, now + seconds), **rest)
