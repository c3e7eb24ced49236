"""The route-expanded graph: a vertex for each call, and an edge for each thing a passenger does.

    origin -> first wait at a stop -> aboard at the next call -> ... -> off at a stop
    off -> destination, or -> transfer wait at a stop -> aboard ...

With ``max_transfers`` the graph has a copy for each number of transfers made so far. With
``must_use`` it has one for those who have ridden such a mode. A *layer* is those two things.
"""

import itertools
import math
from collections import defaultdict
from typing import NamedTuple

from tests.oracles.graph import Graph, Wait
from tests.oracles.parameters import of_line, with_defaults
from tests.oracles.service import Line
from tests.oracles.transfers import Change, Walks

PARTS = ("in_vehicle", "first_wait", "transfer_wait", "walk", "boardings", "distance")
END_PARTS = [
    f"{end}_{it}" for end in ("access", "egress") for it in ("walk", "ride", "ride_distance")
]
NO_CHANGE = Change(0.0, 0.0, 0.0)


class Hop(NamedTuple):
    """From a line's call to its next."""

    line: Line
    call: int
    boards: bool


def finer_parts(service):
    """The matrices that a skim has only on request."""
    modes = sorted({line.mode for line in service.lines})
    return (*END_PARTS, *(f"in_vehicle_{mode}" for mode in modes))


def expanded_graph(service, method, params=None, must_use=(), rides=None):
    """For ``path``, waits are in the edges' costs; for ``strategies``, in their frequencies.

    ``rides`` has, for ``access`` or ``egress``, what gives a zone's stops, minutes and km.
    """
    return _Builder(service, method, with_defaults(params), must_use, rides or {}).build()


class _Builder:
    def __init__(self, service, method, params, must_use, rides):
        self.must_use, self.rides = must_use, rides
        self.start = 0, not must_use
        self.service, self.method, self.params = service, method, params
        self.graph = Graph([zone.id for zone in service.zones], PARTS + finer_parts(service))
        self.walks = Walks(service, params)
        self.limit = params["max_transfers"]
        self.layers = list(itertools.product(range((self.limit or 0) + 1), {True, not must_use}))
        self.lines_matter = any(name.startswith("transfers.") for name in params) or any(
            rule.from_route or rule.to_route for rule in service.rules
        )
        self.departures = defaultdict(list)
        for line in service.lines:
            for call, frequency in enumerate(line.frequency):
                if frequency > 0:
                    self.departures[line.stops[call]].append((line, call))
        self.alighted = defaultdict(dict)
        """By stop: its ``off`` vertices, each with its layer and a line that leads to it."""

    def build(self):
        for layer, line in itertools.product(self.layers, self.service.lines):
            self.ride(line, layer)
        for stop, vertices in self.alighted.items():
            for off, (layer, line) in vertices.items():
                if layer[0] != self.limit:
                    self.transfer(
                        off, stop, line, (0 if self.limit is None else layer[0] + 1, layer[1])
                    )
        graph = self.graph
        for position, zone in enumerate(self.service.zones):
            for stop, terms in self.end_legs("access", zone):
                for wait in self.first_waits(stop):
                    graph.add(graph.origins[position], wait, **terms)
            for stop, terms in self.end_legs("egress", zone):
                for off, (layer, _) in self.alighted.get(stop, {}).items():
                    if layer[1]:
                        graph.add(off, graph.destinations[position], **terms)
        for row, column, minutes, km in (
            () if self.must_use else self.walks.direct(self.service.zones)
        ):
            self.walk(graph.origins[row], graph.destinations[column], minutes, km)
        return graph

    def end_legs(self, end, zone):
        weight = self.params["walk_weight"]
        weight = self.params.get("access_weight", weight) if end in self.rides else weight
        for stop, minutes, km in self.rides.get(end, self.walks.connectors)(zone):
            terms = {
                "cost": weight * minutes,
                "walk": minutes,
                "distance": km,
                f"{end}_walk": minutes,
            }
            ridden = {f"{end}_ride": minutes, f"{end}_ride_distance": km}
            yield stop, terms | (ridden if end in self.rides else {})

    def walk(self, tail, head, minutes, km, penalty=0.0, **parts):
        cost = self.params["walk_weight"] * minutes + penalty
        self.graph.add(tail, head, cost, walk=minutes, distance=km, **parts)

    def aboard(self, line, call, layer):
        return self.graph.vertex("aboard", line, call, layer)

    def ride(self, line, layer):
        weight = of_line(line, "in_vehicle_weight", self.params, 1)
        for call, stop in list(enumerate(line.stops))[1:]:
            here = self.aboard(line, call, layer)
            if line.drop_off[call]:
                then = layer[0], layer[1] or line.mode in self.must_use
                off = self.graph.vertex("off", stop, then, self.lines_matter and line.route)
                self.alighted[stop][off] = then, line
                self.graph.add(here, off)
            if call < len(line.ride):
                minutes = line.dwell[call] + line.ride[call]
                ahead, hop = self.aboard(line, call + 1, layer), Hop(line, call, False)
                parts = {"in_vehicle": minutes, "distance": line.km[call]}
                parts[f"in_vehicle_{line.mode}"] = minutes
                self.graph.add(here, ahead, weight * minutes, hop=hop, **parts)

    def transfer(self, off, start, before, layer):
        for end in self.walks.candidates(start):
            calls = self.departures[end]
            if self.lines_matter:
                changes = [self.walks.change(start, end, before, after) for after, _ in calls]
                self.graph.add(off, self.wait("transfer_wait", end, layer, tuple(changes)))
            elif calls and (change := self.walks.change(start, end)):
                self.walk(off, self.wait("transfer_wait", end, layer), *change)

    def first_waits(self, stop):
        cap = self.params["max_first_wait"]
        if self.method == "path" or cap is None:
            return [self.wait("first_wait", stop, self.start, cap=cap)]
        return [
            self.wait("first_wait", stop, self.start),
            self.wait("first_wait", stop, self.start, cap=cap),
        ]

    def wait(self, kind, stop, layer, changes=None, cap=None):
        """The vertex at which to wait; ``changes`` has the way to each of the stop's calls."""
        name = kind, stop, layer, changes, cap
        if name in self.graph.vertices:
            return self.graph.vertices[name]
        vertex = self.graph.vertex(*name)
        wait = Wait(self.params["wait_factor"], self.params[f"{kind}_weight"], PARTS.index(kind))
        common = self.method == "strategies" and cap is None
        if common:
            self.graph.waits[vertex] = wait
        calls = self.departures[stop]
        for (line, call), change in zip(calls, changes or [NO_CHANGE] * len(calls), strict=True):
            if change is None:
                continue
            alone = min(wait.factor / line.frequency[call], math.inf if cap is None else cap)
            if self.method == "strategies" and cap is not None and alone < cap:
                continue  # Waiting for whatever comes first is at least as good.
            minutes = 0.0 if common else alone
            self.graph.add(
                vertex,
                self.aboard(line, call + 1, layer),
                wait.weight * minutes + self.boarding_cost(line, call, change),
                frequency=line.frequency[call] if common else math.inf,
                hop=Hop(line, call, True),
                in_vehicle=line.ride[call],
                walk=change.minutes,
                boardings=1.0,
                distance=change.km + line.km[call],
                **{kind: minutes, f"in_vehicle_{line.mode}": line.ride[call]},
            )
        return vertex

    def boarding_cost(self, line, call, change):
        params = self.params
        return (
            params["walk_weight"] * change.minutes
            + change.penalty
            + of_line(line, "boarding_penalty", params, params["boarding_penalty"])
            + of_line(line, "in_vehicle_weight", params, 1) * line.ride[call]
        )


def stop_graph(service, params=None):
    """The ``network`` method: stations joined by their quickest rides, and by walks."""
    graph = Graph([zone.id for zone in service.zones], ("time",))
    walks = Walks(service, with_defaults(params))

    def station(stop):
        return graph.vertex("station", service.stops[stop].station)

    def join(tail, head, minutes):
        graph.add(tail, head, minutes, time=minutes)

    for line in service.lines:
        for (a, b), minutes in zip(itertools.pairwise(line.stops), line.least_ride, strict=True):
            join(station(a), station(b), minutes)
    for start in walks.served:
        for end in walks.candidates(start):
            if change := walks.change(start, end):
                join(station(start), station(end), change.minutes)
    for position, zone in enumerate(service.zones):
        for stop, minutes, _ in [(zone.node, 0.0, 0.0)] if zone.node else walks.connectors(zone):
            join(graph.origins[position], station(stop), minutes)
            join(station(stop), graph.destinations[position], minutes)
    for row, column, minutes, _ in walks.direct(service.zones):
        join(graph.origins[row], graph.destinations[column], minutes)
    return graph
