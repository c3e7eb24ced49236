"""The routes of a draft: their names and fares, and the service of each that is edited."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np

from transitnet.errors import did_you_mean
from transitnet.model.arrays import index_of
from transitnet.model.network import Network
from transitnet.model.transit import Plan, Routes, Transit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.routes.patterns import DraftPatterns
from transitnet.prepare.edits.routes.service import DraftService
from transitnet.prepare.edits.routes.timetable import DraftTimetable
from transitnet.prepare.edits.rows import Refused, Rows, unknown
from transitnet.prepare.edits.stops import DraftStops
from transitnet.prepare.trips.hops import transit_of


class DraftRoutes:
    """Routes are added at the end, and a closed one keeps its place with no departures."""

    def __init__(self, network: Network, stops: DraftStops, links: DraftLinks) -> None:
        self._base = transit = transit_of(network)
        self.patterns = DraftPatterns(transit.patterns, stops, links)
        self.timetable, self._fares = DraftTimetable(network), transit.fares
        routes = {each.name: getattr(transit.routes, each.name) for each in fields(Routes)}
        self.rows = Rows(routes, dict.fromkeys(routes, "") | {"modes": "bus"})
        self._index = index_of(transit.routes.ids.tolist())
        self._prices: dict[int, float] = {}
        self._services: dict[int, DraftService] = {}

    def finished(self) -> Transit:
        """The very same service, if it was not edited."""
        base, patterns = self._base, self.patterns.finished()
        parts = dict[str, Any](patterns=patterns, fares=self._fares)
        if routes := self.rows.edited():
            parts["routes"] = replace(base.routes, **routes)
        if self._prices:
            prices = np.full(self.rows.count, np.nan)
            prices[list(self._prices)] = list(self._prices.values())
            parts["fares"] = replace(self._fares, route_prices=prices)
        edited = {
            route: it
            for route, it in sorted(self._services.items())
            if it.changes or it.trips is not it.published
        }
        if edited:
            stated = tuple(each for it in edited.values() for each in it.stated)
            trips = {
                route: it.trips for route, it in edited.items() if it.trips is not it.published
            }
            listed = [trip for it in edited.values() if it.stated for trip in it.listed]
            tables = base.timetable, base.timetable
            if trips or stated:
                tables = self.timetable.finished(trips, listed, patterns, self.rows["ids"])
            flags = np.isin(np.arange(self.rows.count), list(edited))
            parts |= {"timetable": tables[0], "plan": Plan(base.unedited, flags, tables[1], stated)}
        changed = {name: part for name, part in parts.items() if part is not getattr(base, name)}
        return replace(base, **changed) if changed else base

    def named(self, name: str, *, adding: bool = False) -> int:
        """The route of an id."""
        if name not in self._index and adding:
            self._index[name] = int(self.rows.append(1, ids=name, names=name)[0])
        if name not in self._index:
            raise unknown("route", name, self.rows["ids"], self.rows["names"])
        return self._index[name]

    def label_of(self, name: str) -> str:
        """What a sentence calls a route: its name, with its id too if others share that name."""
        names = self.rows["names"]
        own = names[self._index[name]] if name in self._index else ""
        return (
            f"{own} ({name})" if own and own != name and (names == own).sum() > 1 else own or name
        )

    def of_mode(self, mode: str) -> list[int]:
        """All the routes of a mode."""
        if mode not in (known := sorted(set(self.rows["modes"].tolist()) - {""})):
            fix = f"{did_you_mean(mode, known)}The modes here: {', '.join(known) or 'none'}."
            raise Refused(f"no route has the mode {mode!r}", fix)
        return list(np.flatnonzero(self.rows["modes"] == mode).tolist())

    def service(self, route: int) -> DraftService:
        """A route's service so far."""
        if route not in self._services:
            self._services[route] = DraftService(route, self.patterns, self.timetable)
        return self._services[route]

    def label(self, route: int, values: dict[str, Any]) -> None:
        """Set a route's name, mode and fare, from an edit's keys."""
        for key in values.keys() & {"name", "mode"}:
            self.rows.set(f"{key}s", [route], values[key])
        if "fare" in values:
            self._prices[route] = values["fare"]
        if "fare_like" in values:
            other, fares = self.named(values["fare_like"]), self._fares
            self._prices[route] = self._prices.get(other, np.nan)
            for name in ("feeds", "agencies"):
                self.rows.set(name, [route], self.rows[name][other])
            kept, copied = (np.flatnonzero(fares.rule_route == it) for it in (route, other))
            if route != other and len(kept):
                raise Refused("it has fare rules of its own", "Give it a fare instead.")
            rows = np.append(np.arange(len(fares.rule_route)), copied)
            names = [each.name for each in fields(fares) if each.name.startswith("rule_")]
            rules = {name: getattr(fares, name)[rows] for name in names}
            rules["rule_route"][len(fares.rule_route) :] = route
            self._fares = replace(fares, **rules)
