"""The routes of a draft."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.model.arrays import Floats, Ints, index_of
from transitnet.model.scenario import Edit
from transitnet.model.transit import Routes, Transit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.rows import Index, Refused, Rows, doubt, unknown
from transitnet.prepare.edits.stop_list import StopList
from transitnet.prepare.edits.stops import DraftStops

_BY_PATTERN = {"route": 0, "direction": -1, "headway": np.nan, "shapes": None}
_BY_PATTERN |= {"frequency_factor": 1.0, "speed_factor": 1.0}
_BY_CALL = {"stop": 0, "pickup": True, "drop_off": True, "ride": np.nan}
_BY_CALL |= {"dwell": 0.0, "km": np.nan}


class DraftRoutes:
    """Patterns are added at the end, and a closed one keeps its place with no departures."""

    def __init__(self, transit: Transit, stops: DraftStops, links: DraftLinks) -> None:
        self._base, self.stops, self.links = transit, stops, links
        self.timetable, self._fares = transit.timetable, transit.fares
        routes = {each.name: getattr(transit.routes, each.name) for each in fields(Routes)}
        self._routes = Rows(routes, dict.fromkeys(routes, "") | {"modes": "bus"})
        self.patterns, self.calls = (
            Rows({name: getattr(transit.patterns, name) for name in blanks}, blanks)
            for blanks in (_BY_PATTERN, _BY_CALL)
        )
        self._starts = Rows({"starts": transit.patterns.starts}, {})
        self._index = index_of(transit.routes.ids.tolist())
        self._prices: dict[int, float] = {}

    @cached_property
    def _of_route(self) -> Index:
        return Index(self._base.patterns.route)

    @cached_property
    def _at_stop(self) -> Index:
        return Index(self._base.patterns.stop)

    def finished(self) -> Transit:
        """The very same service, if it was not edited."""
        base, parts = self._base, dict[str, Any](timetable=self.timetable, fares=self._fares)
        if routes := self._routes.edited():
            parts["routes"] = replace(base.routes, **routes)
        if patterns := self.patterns.edited() | self.calls.edited() | self._starts.edited():
            parts["patterns"] = replace(base.patterns, **patterns)
        if self._prices:
            prices = np.full(self._routes.count, np.nan)
            prices[list(self._prices)] = list(self._prices.values())
            parts["fares"] = replace(self._fares, route_prices=prices)
        changed = {name: part for name, part in parts.items() if part is not getattr(base, name)}
        return replace(base, **changed) if changed else base

    def calls_of(self, pattern: int) -> Ints:
        """In order."""
        return np.arange(*self._starts["starts"][pattern : pattern + 2])

    def hops(self, tail: int, head: int) -> Ints:
        """The calls at one stop or station from which a pattern goes on to another."""
        calls, starts = self._calls_at(tail), self._starts["starts"]
        calls = calls[starts[starts.searchsorted(calls, "right")] > calls + 1]
        return calls[np.isin(self.calls["stop"][calls + 1], self.stops.within(head))]

    def close_stop(self, node: int) -> None:
        """Vehicles pass through it."""
        if not len(calls := self._calls_at(node)):
            raise Refused("no route calls there", "Remove this edit.")
        for name in ("pickup", "drop_off"):
            self.calls.set(name, calls, False)

    def add(self, edit: Edit) -> None:
        """An edit that adds a route, or opens a closed one on new stops."""
        (name,), values = edit.subject, edit.values
        if name not in self._index:
            self._index[name] = int(self._routes.append(1, ids=name, names=name)[0])
        elif len(self.running(name)):
            raise Refused("there is one already", "Give it another id, or close that one first.")
        self.describe(edit)
        given = StopList.of(edit, self.stops)
        ways = {0: given, 1: given.reversed()} if values.get("two_way") else {-1: given}
        for direction, way in ways.items():
            ride = way.stated(edit, self.links)
            for at in np.flatnonzero(np.isnan(ride) & np.isnan(way.measured(self.links)[0]))[:1]:
                tail, head = self.stops.rows["ids"][way.stops[at : at + 2]]
                fix = "Give the route its speed or its times, or add the link first."
                raise Refused(f"there is no open link from {tail!r} to {head!r}", fix)
            self.add_pattern(edit, way, ride, direction=direction, headway=values.get("headway", 0))
        if "headway" not in values:
            doubt(edit, "it has no headway, so nobody waits for it. Give one, or headway = 0.")

    def add_pattern(self, edit: Edit, given: StopList, ride: Floats, **terms: Any) -> int:
        """A pattern of the edit's route. ``ride`` is by hop, and ``terms`` are by pattern."""
        route, more = self._index[edit.subject[0]], dict[str, Any]()
        if given.line is not None:
            terms["shapes"], more["km"] = np.array([given.shape], object), [*given.km, 0]
        if "dwell" in edit.values:
            more["dwell"] = [0, *[edit.values["dwell"]] * (len(ride) - 1), 0]
        calls = self.calls.append(len(ride) + 1, stop=given.stops, ride=[*ride, np.nan], **more)
        pattern = self.patterns.append(1, route=route, **terms)
        self._starts.append(1, starts=calls[-1] + 1)
        self._of_route.add(route, pattern)
        self._at_stop.add(given.stops, calls)
        return int(pattern[0])

    def describe(self, edit: Edit) -> None:
        """Set the route's name, mode and fare."""
        route, values = self._index[edit.subject[0]], edit.values
        for key in values.keys() & {"name", "mode"}:
            self._routes.set(f"{key}s", [route], values[key])
        if "fare" in values:
            self._prices[route] = values["fare"]
        if "fare_like" in values:
            other, fares = self._route(values["fare_like"]), self._fares
            self._prices[route] = self._prices.get(other, np.nan)
            for name in ("feeds", "agencies"):
                self._routes.set(name, [route], self._routes[name][other])
            kept, copied = (np.flatnonzero(fares.rule_route == it) for it in (route, other))
            if route != other and len(kept):
                raise Refused("it has fare rules of its own", "Give it a fare instead.")
            rows = np.append(np.arange(len(fares.rule_route)), copied)
            names = [each.name for each in fields(fares) if each.name.startswith("rule_")]
            rules = {name: getattr(fares, name)[rows] for name in names}
            rules["rule_route"][len(fares.rule_route) :] = route
            self._fares = replace(fares, **rules)

    def _route(self, name: str) -> int:
        if name not in self._index:
            raise unknown("route", name, self._routes["ids"], self._routes["names"])
        return self._index[name]

    def running(self, name: str) -> Ints:
        """The route's patterns that are not closed."""
        own = self._of_route[self._route(name)]
        return own[self.patterns["frequency_factor"][own] > 0]

    def _calls_at(self, node: int) -> Ints:
        return np.concatenate([self._at_stop[stop] for stop in self.stops.within(node)])
