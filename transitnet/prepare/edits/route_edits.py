"""Edits of routes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.errors import counted
from transitnet.model.arrays import Flags, Ints
from transitnet.model.period import DAY_SECONDS, WEEKDAYS, Period, clock, parse_clock
from transitnet.prepare.edits.draft import Draft, DraftEdit, listed
from transitnet.prepare.edits.routes.matching import Lines
from transitnet.prepare.edits.routes.reroute import reroute
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.routes.service import DraftService, Reshape, Windows
from transitnet.prepare.edits.routes.stop_list import StopList
from transitnet.prepare.edits.routes.table import DraftRoutes
from transitnet.prepare.edits.routes.trips import Trip, vehicles_of, windows_of
from transitnet.prepare.edits.rows import Refused, doubt

_LABELS = {"name", "fare", "fare_like", "vehicle_capacity", "crowding"}
_BY_TIME = {"period", "days", "departures", "shift"}
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_ON_THE_ROUTE = "Give stops at which it calls. `transitnet list` finds their ids."
Ways = list[list[int]]


class _OfRoutes(DraftEdit):
    """What the edits of routes share: the choice of routes, of a direction, and of times."""

    def apply(self, draft: Draft) -> None:
        if draft.routes is None:
            raise Refused("this is a link network, with no routes", "Edit its links or stops.")
        self._apply(draft, draft.routes)

    def _apply(self, draft: Draft, routes: DraftRoutes) -> None:
        raise NotImplementedError

    @cached_property
    def _period(self) -> Period | None:
        return Period.parse(self.values["period"]) if "period" in self.values else None

    def _windows(self, routes: DraftRoutes) -> Windows:
        weekdays = sum(1 << WEEKDAYS.index(day) for day in self.values.get("days", ()))
        return windows_of(self._period, routes.timetable.calendar.weekly(weekdays) or -1)

    def _services(self, routes: DraftRoutes) -> list[DraftService]:
        if self.subject:
            return [routes.service(routes.named(name)) for name in self.subject]
        return [it for it in map(routes.service, routes.of_mode(self.values["mode"])) if it.is_open]

    def _ways(self, service: DraftService) -> Ways:
        """The directions that it is for, with trips if it chooses among them by time."""
        ways, patterns = service.ways(), service.patterns
        if "towards" in self.values and ways:
            stops, goal = patterns.stops, patterns.stops.node(self.values["towards"])

            def from_end(own: Ints) -> float:
                km, calls = stops.km(own[-1], goal), stops.station(own[::-1]) == stops.station(goal)
                return float(np.where(calls.any(), calls.argmax(), np.inf) if np.isnan(km) else km)

            longest = [patterns.stops_of(way[0]) for way in ways]
            ends = [from_end(own) for own in longest + [longest[0][::-1]] * (len(ways) == 1)]
            ways = [way for way, end in zip(ways, ends, strict=False) if end == min(ends)]
            if self.subject and not ways:
                raise Refused("it runs only away from that stop", "Leave out towards.")
            if self.subject and len(ways) == len(longest) > 1:
                fix = "Give a stop near one of its ends, or leave out towards."
                raise Refused("both its directions end as near to that stop", fix)
        return list(map(service.give_trips, ways)) if self.values.keys() & _BY_TIME else ways

    def _stretch(self, services: list[DraftService]) -> dict[int, Flags]:
        """By pattern that runs on the ``stretch``: which of its hops do."""
        found: dict[int, Flags] = {}
        for service in services:
            self._ways(service)
            stops = service.patterns.stops
            ends = stops.station([stops.node(name) for name in self.values["stretch"]])
            found |= (
                Lines(service.patterns, service.ways()).stretch(ends) if service.is_open else {}
            )
        if not found:
            one, other = self.values["stretch"]
            fix = f"{_ON_THE_ROUTE} Both must be on the same direction."
            raise Refused(f"no trip of it calls at both {one!r} and {other!r}", fix)
        return found

    def _warn_if_idle(self, services: list[DraftService], changes: int, otherwise: str) -> None:
        """Of an edit that has changed nothing, with why."""
        if sum(service.changes for service in services) > changes:
            return
        starts = [trip.start for it in services for trip in vehicles_of(it.trips)]
        if starts and self.values.keys() & {"period", "days"}:
            hours = f"from {clock(min(starts))} to {clock(max(starts))}"
            otherwise = f"Check the period and days: its trips start {hours}."
        doubt(self, f"it changes nothing. {otherwise}")

    def _named(self, draft: Draft) -> str:
        """The routes, with the direction and the times, as a sentence says them."""
        values, routes = self.values, draft.routes
        names = [routes.label_of(name) if routes else name for name in self.subject]
        words = f"route{'s' * (len(names) > 1)} {listed(names)}" if names else ""
        words = words or f"every {values['mode']} route"
        if "towards" in values:
            words += f" towards {draft.stops.name_of(values['towards'])}"
        if "stretch" in values:
            words += f" between {listed(map(draft.stops.name_of, values['stretch']))}"
        if days := values.get("days"):
            named = listed(f"{_DAYS[WEEKDAYS.index(day)]}s" for day in days)
            words += " on " + {WEEKDAYS[:5]: "weekdays", WEEKDAYS[5:]: "weekends"}.get(days, named)
        if period := self._period:
            words += f" from {clock(period.start)} to {clock(period.end)}"
        return words

    def _phrases(self, draft: Draft) -> Iterator[str]:
        """What it sets."""
        values, name_of = self.values, draft.stops.name_of
        if self.action == "change" and values.keys() & {"stops", "line"}:
            yield "new stops"
        if "skip" in values:
            yield f"no stop at {listed(map(name_of, values['skip']))}"
        if headway := values.get("headway"):
            yield "every minute" if headway == 1 else f"every {headway:g} minutes"
        if "departures" in values:
            yield f"leaving at {listed(values['departures'])}"
        if shift := values.get("shift"):
            yield f"{counted(abs(shift), 'minute')} {'later' if shift > 0 else 'earlier'}"
        words = {
            "frequency_factor": "{:g} times as often",
            "speed_factor": "{:g} times as fast",
            "speed": "at {:g} km/h",
            "fare": "a fare of {:g}",
            "fare_like": "the tickets of route {}",
            "vehicle_capacity": "{:g} places a vehicle",
            "crowding": "its crowding fixed",
        }
        if self.action == "change":
            words |= {"name": "named {}"} | ({"mode": "as a {}"} if self.subject else {})
        yield from (text.format(values[key]) for key, text in words.items() if key in values)
        yield from ["no waiting"] * (headway == 0)

    def _label(self, draft: Draft, routes: DraftRoutes, route: int) -> None:
        routes.label(route, self.values)
        if capacity := self.values.get("vehicle_capacity"):
            draft.settings[f"routes.{routes.rows['ids'][route]}.vehicle_capacity"] = capacity
        if (patterns := self.values.get("crowding")) is not None:
            own = tuple((each["stops"], np.array(each["added"])) for each in patterns)
            draft.crowding[routes.rows["ids"][route]] = own

    def _stop_list(self, draft: Draft) -> StopList:
        return StopList.of(self, draft.stops, draft.streets if "follow" in self.values else None)

    def _set_departures(self, service: DraftService, ways: Ways, windows: Windows) -> None:
        values = self.values
        for way in ways:
            if "headway" in values:
                service.set_headway(way, windows, values["headway"])
            elif "frequency_factor" in values:
                service.scale(way, windows, values["frequency_factor"])
            elif "departures" in values:
                service.depart_at(way, windows, list(map(parse_clock, values["departures"])))
            if "shift" in values:
                service.shift(way, windows, round(60 * values["shift"]))


class CloseRoute(_OfRoutes):
    """Some trips no longer run, or no longer run along a stretch."""

    def _apply(self, draft: Draft, routes: DraftRoutes) -> None:
        services, windows = self._services(routes), self._windows(routes)
        chosen = [[it for way in self._ways(service) for it in way] for service in services]
        changes = sum(service.changes for service in services)
        hops = self._stretch(services) if "stretch" in self.values else None
        for service, own in zip(services, chosen, strict=True):
            if hops is None:
                service.close(own, windows)
            else:
                on = [pattern for pattern in own if pattern in hops]
                service.reshape(on, windows, lambda at, was: [was.closing(hops[at])])
        self._warn_if_idle(services, changes, "That is closed already.")

    def describe(self, draft: Draft) -> str:
        return f"Close {self._named(draft)}"


class ChangeRoute(_OfRoutes):
    """New stops, speeds, departures or fares, made in that order."""

    def _apply(self, draft: Draft, routes: DraftRoutes) -> None:
        values, services, windows = self.values, self._services(routes), self._windows(routes)
        for service in services:
            if not service.is_open:
                which = f"{routes.rows['ids'][service.route]!r}" if len(services) > 1 else "it"
                raise Refused(f"{which} is closed, or has no trips", "Add it again instead.")
            self._label(draft, routes, service.route)
        changes = sum(service.changes for service in services)
        if values.keys() & {"stops", "line"}:
            self._reroute(draft, services[0], windows)
        if "skip" in values:
            self._reshape(services, windows, self._skipping(services))
        if "speed_factor" in values:
            self._speed_up(services, windows, values["speed_factor"])
        for service in services:
            ways = self._ways(service) if service.is_open else []
            before = service.trips
            self._set_departures(service, ways, windows)
            self._review(service, before, routes.rows["ids"][service.route])
        if not values.keys() & _LABELS and not (self.subject and "mode" in values):
            hint = " To shorten it, close a stretch." * ("stops" in values)
            self._warn_if_idle(services, changes, f"It runs so already.{hint}")

    def describe(self, draft: Draft) -> str:
        return f"Change {self._named(draft)}: {', '.join(self._phrases(draft))}"

    def _review(self, service: DraftService, before: list[Trip], route: str) -> None:
        """Warn of what the planner is unlikely to have meant."""
        if not service.is_open:
            doubt(self, f"that leaves {route!r} with no trip that calls at two stops.")
        elif self.values.get("headway") == 0 and before:
            doubt(self, f'nobody will wait for {route!r}. To stop it, write action = "close".')
        elif len(self.subject) == 1 and "departures" not in self.values and service.ends_sooner:
            was, now = map(clock, max(service.ends_sooner, key=lambda it: it[0] - it[1]))
            fix = "To keep it, give a period that ends before then."
            doubt(self, f"it runs more often, but its departure at {was} is now at {now}. {fix}")
        service.ends_sooner.clear()

    def _reshape(self, services: list[DraftService], windows: Windows, change: Reshape) -> None:
        for service in services:
            service.reshape([it for way in self._ways(service) for it in way], windows, change)

    def _reroute(self, draft: Draft, service: DraftService, windows: Windows) -> None:
        given, two_way = self._stop_list(draft), self.values.get("two_way")
        ways = self._ways(service)
        reroute(service, [it for way in ways for it in way], windows, given, two_way=two_way)
        if two_way and len(ways) == len(service.ways()) == 1:
            if service.trips and "headway" not in self.values:
                raise Refused(
                    "it has no trips the other way", "Give a headway, or two_way = false."
                )
            service.add_way_back(service.ways()[0])

    def _skipping(self, services: list[DraftService]) -> Reshape:
        patterns, passed = services[0].patterns, []
        own = [patterns.stops_of(at) for it in services for way in it.ways() for at in way]
        for name in self.values["skip"]:
            passed += (nodes := patterns.stops.within(patterns.stops.node(name)))
            if not np.isin(np.concatenate(own), nodes).any():
                raise Refused(f"it does not call at {name!r}", _ON_THE_ROUTE)
        return lambda _, was: [was.calling_at(np.flatnonzero(~np.isin(was.stops, passed)))]

    def _speed_up(self, services: list[DraftService], windows: Windows, factor: float) -> None:
        whole = not self.values.keys() & (_BY_TIME | {"towards", "stretch"})
        hops = self._stretch(services) if "stretch" in self.values else None

        def faster(pattern: int, was: Running) -> list[Running | None]:
            on = True if hops is None else hops.get(pattern, False)
            return [replace(was, ride=np.where(on, was.ride / factor, was.ride))]

        for service in services if factor != 1 else ():
            if whole:
                service.speed_up(factor, faster)
            else:
                self._reshape([service], windows, faster)


class AddRoute(_OfRoutes):
    """A new route, or a closed one on new stops."""

    def apply(self, draft: Draft) -> None:
        if draft.routes is None and not draft.base.mode:
            doubt(self, "the network had only links, so people now travel by the routes alone.")
            draft.start_routes()
        super().apply(draft)

    def _apply(self, draft: Draft, routes: DraftRoutes) -> None:
        values, windows = self.values, self._windows(routes)
        service = routes.service(routes.named(self.subject[0], adding=True))
        if service.is_open:
            raise Refused("there is one already", "Give it another id, or close that one first.")
        routes.patterns.forget_speed(service.route)
        self._label(draft, routes, service.route)
        given = self._stop_list(draft)
        if "days" in values and "period" not in values and "departures" not in values:
            windows = [windows[0]._replace(start=0, end=DAY_SECONDS)]
        first = parse_clock(values["departures"][0]) if "departures" in values else windows[0].start
        for direction in (0, 1) if values.get("two_way") else (-1,):
            running = given.running(draft.stops, draft.links, back=direction == 1)
            running = replace(running, direction=direction)
            if values.keys() & {"period", "days", "departures"}:
                way = [service.add_trip(running, windows[0]._replace(start=first))]
            else:
                way = [service.add(running, values.get("headway", 0), own_times=given.has_times)]
                way = service.give_trips(way) if "shift" in values else way
            self._set_departures(service, [way], windows)
        if not values.keys() & {"headway", "departures"}:
            doubt(self, "it has no headway, so nobody waits for it. Give one, or headway = 0.")

    def describe(self, draft: Draft) -> str:
        stops, ends = self.values.get("stops", [()]), ""
        if isinstance(stops[0], str) and isinstance(stops[-1], str):
            ends = f"from {draft.stops.name_of(stops[0])} to {draft.stops.name_of(stops[-1])}"
        phrases = [ends, "both ways" * self.values.get("two_way", False), *self._phrases(draft)]
        return f"Add {self._named(draft)}: {', '.join(filter(None, phrases))}".removesuffix(": ")
