"""Why a transit network has no journey between two centroids, and what would give it one.

Each cause is tested by lifting it: the same pair is solved with no limit on transfers, with no
forbidden transfers, and with every mode on every date.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from transitnet.errors import counted
from transitnet.model.arrays import group_of, positions
from transitnet.model.earth import Points, distance_words, nearest
from transitnet.model.setup import Setup
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service, all_service
from transitnet.routers.frequency.bounds import Bounds
from transitnet.routers.frequency.legs import TransitLegs
from transitnet.routers.journey import Leg
from transitnet.routers.transit.idle_stops import why_idle
from transitnet.routers.transit.router import TransitRouter

_BOTH_STRAIGHT = ", both in a straight line"
_ABOVE_ANY_RIDE = 10_000.0
"""A penalty in minutes under which the least-cost path is the one with fewest transfers."""


class TransitCauses:
    """Finds causes for one prepared study."""

    def __init__(
        self, router: TransitRouter, rides_under: Callable[[Setup, Service], TransitLegs]
    ) -> None:
        self._rides_under = rides_under
        self._router, self._service, self._walkways = router, router.service, router.walkways
        self._network, self._parameters = router.setup.network, router.setup.parameters
        self._transit, self._why_idle = (
            transit_of(self._network),
            partial(why_idle, router.setup, router.service),
        )
        self._variants: dict[str, TransitLegs] = {}

    def cause(self, *pair: int) -> str:
        """A few sentences for the planner, on a row and a column."""
        tests = (self._too_many_transfers, self._forbidden, self._not_running, self._gap)
        return self._first(pair, [partial(test, *pair) for test in tests], joined_will_do=False)

    def without_waits(self, origin: int, destination: int, otherwise: Callable[[], str]) -> str:
        """The same on the stop graph, which knows no rule on boarding or on transfers."""
        tests = (partial(self._not_running, origin, destination), otherwise)
        return self._first((origin, destination), tests, joined_will_do=True)

    def _first(
        self, pair: Sequence[int], tests: Sequence[Callable[[], str | None]], joined_will_do: bool
    ) -> str:
        ends = self._router.ends
        origin, last = pair[0], ends.of_column[pair[1]]
        cause = self._stranded(origin, joined_will_do, leaving=True)
        cause = cause or self._stranded(last, joined_will_do, leaving=False)
        cause = cause or next(filter(None, (test() for test in tests)))
        places = Points(ends.centroids.x, ends.centroids.y)
        metres = 1000 * places[np.array([origin])].km_to(places[np.array([last])])[0]
        walkable = self._network.geographic and metres <= 2 * self._parameters.access_radius
        if walkable and not (self._parameters.allow_walk_only or self._router.setup.must_use):
            cause += f" The two are {metres:,.0f} m apart, but allow_walk_only is false."
        return cause

    def _stranded(self, centroid: int, joined_will_do: bool, *, leaving: bool) -> str | None:
        """If the centroid joins no stop where it can board (or alight), say why."""
        service, router, nodes = self._service, self._router, self._network.nodes
        usable = np.unique(service.stop[service.pickup if leaving else service.drop_off])
        by = router.setup.access_by if leaving else router.setup.egress_by
        legs = router.access if leaving else router.egress
        joined = legs.to[
            (legs.centroid if leaving else router.ends.of_column[legs.centroid]) == centroid
        ]
        if np.isin(joined, usable).any() or len(joined) and joined_will_do:
            return None
        place, node = self._router.place(centroid), self._router.ends.tied[centroid]
        lead = f"Nothing can be boarded at {place}." if leaving else f"Nothing arrives at {place}."
        if node >= 0:
            own = np.flatnonzero((nodes.parent == node) | (np.arange(len(nodes)) == node))
            return f"{lead} {self._why_idle(own, leaving=leaving)}"
        if by != "walk":
            stop = "stop with parking" if by == "car" and nodes.parking.any() else "stop"
            return (
                f"{lead} No served {stop} can be reached by {by} within max_access_time, "
                f"which is {self._parameters.max_access_time:g}."
            )
        radius = self._parameters.access_radius
        point = Points(np.array([place.x]), np.array([place.y]))
        (stop,), (km,) = nearest(point, self._walkways.nodes[usable])
        if stop >= 0:
            name, metres = nodes.label(usable[stop]), km * 1000
            lead += f" The nearest served stop, {name}, is {distance_words(km)} away"
            if metres <= radius:
                lead += " in a straight line, but farther by the streets"
            lead += f"; access_radius is {radius:,.0f}{_BOTH_STRAIGHT * bool(metres > radius)}."
        called_at = np.unique(self._transit.patterns.stop)
        _, near, _ = self._walkways.within(point, self._walkways.nodes[called_at], radius)
        if len(near):
            example = nodes.label(called_at[near[0]])
            lead += f" At the stops within the radius, such as {example}: "
            lead += self._why_idle(called_at[near], leaving=leaving)
        return lead

    def _variant(self, name: str, setup: Setup, service: Service) -> TransitLegs:
        """A changed study of the same places, whose journeys have the fewest transfers."""
        if name not in self._variants:
            ends = self._router.ends
            sides = {"origins": ends.origins, "destinations": ends.destinations}
            if name == "back":
                sides = {"origins": ends.destinations, "destinations": ends.origins}
            parameters = replace(
                self._parameters.for_walking(),
                max_access_time=self._parameters.max_access_time,
                boarding_penalty=_ABOVE_ANY_RIDE,
                first_wait_weight=0,
                transfer_wait_weight=0,
            )
            changes: dict[str, Any] = {"parameters": parameters, "method": "path", **sides}
            self._variants[name] = self._rides_under(replace(setup, **changes), service)
        return self._variants[name]

    def _lifted(
        self, name: str, setup: Setup, service: Service, pair: tuple[int, ...]
    ) -> list[Leg]:
        """The pair's journey in a changed study, if it has one."""
        return self._variant(name, setup, service).between(*pair) or []

    def _unlimited(self, pair: tuple[int, ...]) -> list[Leg]:
        return self._lifted("unlimited", self._router.setup, self._service, pair)

    def _too_many_transfers(self, *pair: int) -> str | None:
        most = self._parameters.max_transfers
        legs = [] if most is None else self._unlimited(pair)
        needed = sum(leg.kind == "transfer" for leg in legs)
        return f"It needs {counted(needed, 'transfer')}; max_transfers is {most}." if legs else None

    def _forbidden(self, *pair: int) -> str | None:
        rules = self._transit.transfers
        if not rules.forbidden.any():
            return None
        transit = replace(self._transit, transfers=rules[~rules.forbidden])
        setup = replace(self._router.setup, network=replace(self._network, transit=transit))
        legs, nodes = self._lifted("allowed", setup, self._service, pair), self._network.nodes
        banned = set(
            zip(rules.from_node[rules.forbidden], rules.to_node[rules.forbidden], strict=True)
        )
        for leg in legs:
            one, other = positions(nodes.ids, [leg.start.id, leg.end.id])
            covers = {
                (a, b) for a in (one, nodes.parent[one]) for b in (other, nodes.parent[other])
            }
            if leg.kind == "transfer" and covers & banned:
                return f"It needs the transfer from {leg.start} to {leg.end}, which a rule forbids."
        return None

    def _not_running(self, *pair: int) -> str | None:
        """If all modes on all dates would do, name the first ride that cannot be made now."""
        service, nodes, routes = self._service, self._network.nodes, self._transit.routes
        for leg in self._lifted("everything", self._router.setup, self._everything, pair):
            if leg.kind != "ride":
                continue
            on, off = positions(nodes.ids, [leg.start.id, leg.end.id])
            route, pattern = positions(routes.ids, [str(leg.route)])[0], group_of(service.starts)
            boards = np.flatnonzero(
                service.pickup & (service.stop == on) & (service.call_route == route)
            )
            alights = np.flatnonzero(service.drop_off & (service.stop == off))
            if len(boards) and not len(alights):
                why = self._why_idle(np.array([off]), leaving=False, route=route)
                return f"It needs to leave route {leg.route_name or leg.route} at {leg.end}. {why}"
            if not (
                (pattern[boards, None] == pattern[alights]) & (boards[:, None] < alights)
            ).any():
                why = self._why_idle(np.array([on]), leaving=True, route=route)
                if len(boards):
                    why = "None of its trips in this period goes from the one to the other."
                name = leg.route_name or leg.route
                return f"It needs route {name} from {leg.start} to {leg.end}. {why}"
        return None

    @cached_property
    def _everything(self) -> Service:
        """All modes on all dates, as before any route or stop was closed."""
        old = self._transit.patterns
        shut = ~np.isin(old.stop, old.stop[old.pickup | old.drop_off])
        headway = np.where(np.isinf(old.headway), 0, old.headway)
        opened = replace(
            old, headway=headway, pickup=old.pickup | shut, drop_off=old.drop_off | shut
        )
        transit = self._transit
        now, then = transit.timetable, transit.unedited.timetable
        timing = np.append(now.trip_timing, then.trip_timing)
        both = replace(now, trip_timing=timing, trip_start=0 * timing)
        transit = replace(transit, patterns=opened, timetable=both)
        return all_service(replace(self._network, transit=transit))

    def _gap(self, origin: int, destination: int) -> str:
        """Measure the gap between the origin's side of the network and the destination's."""
        nodes, setup = self._network.nodes, self._router.setup
        if modes := setup.must_use:
            setup = replace(setup, must_use=None)
            if self._lifted("any mode", setup, self._service, (origin, destination)):
                return (
                    f"Journeys join the two, but none of them boards {' or '.join(modes).lower()}."
                )
        bounds = Bounds(self._variant("any mode", setup, self._service).graph)
        stop = self._service.stop
        reached = np.unique(stop[bounds.calls_within_reach(origin, forwards=True)])
        leading = np.unique(stop[bounds.calls_within_reach(destination, forwards=False)])
        lead = (
            f"No route or transfer leads from the {counted(len(reached), 'stop')} that the origin "
            f"reaches to the {counted(len(leading), 'stop', 'that leads', 'that lead')} to the "
            "destination."
        )
        if self._lifted("back", setup, self._service, (destination, origin)):
            lead += " The service runs the other way only."
        which, km = nearest(self._walkways.nodes[reached], self._walkways.nodes[leading])
        if not np.isfinite(km).any():
            return f"{lead} Add a route or a transfer between them."
        metres, radius = km.min() * 1000, self._parameters.transfer_radius
        why = "" if metres > radius else ", but no walk joins them"
        return (
            f"{lead} The nearest two, {nodes.label(reached[km.argmin()])} and "
            f"{nodes.label(leading[which[km.argmin()]])}, are {distance_words(metres / 1000)} apart"
            f"{why}; transfer_radius is {radius:,.0f}{_BOTH_STRAIGHT}."
        )
