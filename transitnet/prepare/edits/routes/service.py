"""One route's service while it is being edited.

A route has trips, or patterns that run all the time at a headway, or both. Such a pattern is
given trips as soon as an edit chooses among them by time.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from transitnet.model.period import DAY_SECONDS
from transitnet.model.transit import StatedFrequency
from transitnet.prepare.edits.routes.departures import (
    Made,
    at_times,
    ending_sooner,
    evenly,
    stretched,
    within,
)
from transitnet.prepare.edits.routes.matching import directions
from transitnet.prepare.edits.routes.patterns import DraftPatterns
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.routes.shapes import shortened
from transitnet.prepare.edits.routes.timetable import DraftTimetable
from transitnet.prepare.edits.routes.trips import ALWAYS, Trip, Window, split, vehicles_of
from transitnet.prepare.edits.rows import Refused

Way = Collection[int]
"""Some of the route's patterns, such as those of one direction."""
Windows = Sequence[Window]
Reshape = Callable[[int, Running], Sequence[Running | None]]
"""What becomes of a pattern: nothing, another, or several."""


class DraftService:
    """Each method makes one kind of change, and counts it in ``changes`` if it is one."""

    def __init__(self, route: int, patterns: DraftPatterns, timetable: DraftTimetable) -> None:
        self.route, self.patterns, self._timetable = route, patterns, timetable
        self.trips = self.published = timetable.trips_of(route)
        self.listed = self.trips
        """The trips as they would be with no edit of a headway or a frequency."""
        self.stated: list[StatedFrequency] = []
        self.changes = 0
        self.ends_sooner: list[tuple[int, int]] = []
        """Last departures that a shorter headway has moved: when each was, and is."""

    @property
    def is_open(self) -> bool:
        """Whether anything runs."""
        return bool(self.trips or self._typed())

    def ways(self) -> list[list[int]]:
        """Its patterns, a direction at a time. The longest of each is first."""
        pattern_of = self._timetable.pattern_of
        timings = {trip.timing for trips in (self.trips, self.listed) for trip in trips}
        return directions(self.patterns, sorted({pattern_of[it] for it in timings} | self._typed()))

    def trips_on(self, way: Way) -> list[Trip]:
        """Those of some patterns."""
        return self._parted(self.trips, way)[0]

    def add(self, running: Running, headway: float, *, own_times: bool = False) -> int:
        """A pattern that runs all the time."""
        self.changes += 1
        return self.patterns.add(self.route, running, headway, own_times=own_times)

    def add_trip(self, running: Running, window: Window) -> int:
        """A pattern with one trip at the window's start, from which others can be made."""
        calendar, pattern = self._timetable.calendar, self.patterns.for_trips(self.route, running)
        [(timing, _)] = self._timetable.add_timings(pattern, running)
        if not (days := window.days & calendar.every_day):
            raise Refused("the feed has no such date", "Give other days.")
        trip = Trip(window.start, timing, calendar.service(days))
        self.trips, self.listed = [*self.trips, trip], [*self.listed, trip]
        self.changes += 1
        return pattern

    def add_way_back(self, way: Way) -> None:
        """Each vehicle gets a fellow that leaves the other end at the same time."""
        table, patterns, back = self._timetable, self.patterns, {}
        for old in sorted(self._typed(way)):
            self.add(patterns.running(old).turned(), float(patterns.rows["headway"][old]))
        for timing in sorted({trip.timing for trip in self.trips_on(way)}):
            running = patterns.running(table.pattern_of[timing], table.times([timing])).turned()
            [(back[timing], _)] = table.add_timings(
                patterns.for_trips(self.route, running), running
            )
        made = [
            it._replace(timing=back[it.timing], source=-1, same=False) for it in self.trips_on(way)
        ]
        self.trips, self.listed = self.trips + made, self.listed + made

    def give_trips(self, way: Way) -> list[int]:
        """The same patterns, but with a row of frequencies for any that ran all the time."""
        way, calendar = list(way), self._timetable.calendar
        for old in sorted(self._typed(way)):
            headway, running = float(self.patterns.rows["headway"][old]), self.patterns.running(old)
            if not headway:
                fix = "Give it a headway first, in an edit with no period, days or times."
                raise Refused("it has no headway, and so no trips to choose among", fix)
            self.patterns.rows.set("headway", [old], np.inf)
            way[way.index(old)] = pattern = self.patterns.for_trips(self.route, running)
            [(timing, _)] = self._timetable.add_timings(pattern, running)
            service, every = calendar.service(calendar.every_day), max(round(60 * headway), 1)
            row = Trip(0, timing, service, every=every, until=DAY_SECONDS, exact=False)
            self.trips, self.listed = [*self.trips, row], [*self.listed, row]
            hours = ((service, -DAY_SECONDS, 3 * DAY_SECONDS),)
            self.stated.append(StatedFrequency((pattern,), hours, headway, whole=True))
        return way

    def close(self, way: Way, windows: Windows) -> None:
        """Some trips no longer run."""
        self.changes += len(typed := self._typed(way))
        self.patterns.rows.set("headway", list(typed), np.inf)
        self._change_trips(self._timings(way), windows, lambda _: [])
        self._count_again(way, windows)

    def shift(self, way: Way, windows: Windows, seconds: int) -> None:
        """Some trips leave later."""
        if seconds:
            self._change_trips(self._timings(way), windows, lambda trip: [trip.later(seconds)])

    def speed_up(self, factor: float, faster: Reshape) -> None:
        """The whole route, at all times."""
        self.patterns.speed_up(self.route, factor)
        self.changes += len(typed := self._typed())
        self.reshape([it for way in self.ways() for it in way if it not in typed], ALWAYS, faster)

    def reshape(
        self,
        way: Way,
        windows: Windows,
        change: Reshape,
        *,
        own_times: bool = False,
        baking: bool = False,
    ) -> None:
        """Some trips run along other stops, or take other times.

        ``baking`` writes the times that hops were given into the trips, even if nothing changes.
        """
        table, patterns = self._timetable, self.patterns

        def changed(pattern: int, was: Running) -> list[Running]:
            return [shortened(patterns.stops, was, now) for now in change(pattern, was) if now]

        for old in sorted(self._typed(way)):
            running, headway = patterns.running(old), float(patterns.rows["headway"][old])
            if len(made := changed(old, running)) != 1 or not running.is_like(made[0]):
                patterns.rows.set("headway", [old], np.inf)
                self.changes += 1
                for each in made:
                    self.add(each, headway, own_times=own_times)
        timings: defaultdict[int, list[int]] = defaultdict(list)
        both = self.trips if self.listed is self.trips else self.trips + self.listed
        chosen = split(self._parted(both, way)[0], windows, table.calendar)[0]
        for timing in sorted({trip.timing for trip in chosen}):
            timings[table.pattern_of[timing]].append(timing)
        become: dict[int, list[tuple[int, int]]] = {}
        for old, own in timings.items():
            running = patterns.running(old, table.times(own))
            made = changed(old, running)
            bake = baking and np.isfinite(patterns.calls["ride"][patterns.calls_of(old)]).any()
            if len(made) == 1 and running.is_like(made[0]) and not bake:
                continue
            new = [patterns.for_trips(self.route, each) for each in made]
            parts = list(map(table.add_timings, new, made))
            become |= {timing: [part[at] for part in parts] for at, timing in enumerate(own)}
            self.stated = [
                replace(it, patterns=(*it.patterns, *new)) if old in it.patterns else it
                for it in self.stated
            ]

        def retimed(trip: Trip) -> list[Trip]:
            return [trip.later(by, timing) for timing, by in become[trip.timing]]

        self._change_trips(become, windows, retimed)

    def set_headway(self, way: Way, windows: Windows, minutes: float) -> None:
        """One direction's. Its patterns keep their shares."""
        if typed := sorted(self._typed(way)):
            old = self.patterns.rows["headway"][typed]
            shared = old * (1 / old).sum() if len(typed) > 1 and old.all() else 1
            self._set_headways(typed, minutes * shared)
        own = self.trips_on(way)
        if own and minutes:
            make = partial(
                evenly, headway=max(60 * minutes, 1), pattern_of=self._timetable.pattern_of
            )
            self.trips, hours = self._remade(self.trips, way, windows, make, replacing=True)
        else:
            hours = self._hours(own, windows)
            self.changes += bool(hours)
        if hours:
            whole = not minutes or not windows[0].all_day
            self.stated.append(StatedFrequency(tuple(way), hours, minutes, whole=whole))

    def scale(self, way: Way, windows: Windows, factor: float) -> None:
        """One direction runs so many times as often."""
        if typed := sorted(self._typed(way)):
            self._set_headways(typed, self.patterns.rows["headway"][typed] / factor)
        make = partial(stretched, factor=factor)
        for window in windows if factor != 1 else ():
            adding = factor.is_integer()
            self.trips, hours = self._remade(self.trips, way, [window], make, adding=adding)
            if hours:
                self.stated.append(StatedFrequency(tuple(way), hours, factor=factor))

    def depart_at(self, way: Way, windows: Windows, times: Sequence[int]) -> None:
        """One direction leaves at just these times, which are those of the first window."""

        def make(day: list[Trip], window: Window) -> Made:
            return at_times(day, window, [time + window.start - windows[0].start for time in times])

        before = self.changes
        self.trips = self._remade(self.trips, way, windows, make, replacing=True)[0]
        if self.changes > before:
            self.listed = self._remade(self.listed, way, windows, make, replacing=True)[0]
            self._count_again(way, windows)

    def _typed(self, way: Way | None = None) -> set[int]:
        own = self.patterns.of_route[self.route].tolist() if way is None else way
        return set(filter(self.patterns.runs_always, own))

    def _set_headways(self, typed: list[int], minutes: np.ndarray | float) -> None:
        self.changes += bool((self.patterns.rows["headway"][typed] != minutes).any())
        self.patterns.rows.set("headway", typed, minutes)

    def _timings(self, way: Way) -> set[int]:
        timings = {trip.timing for trips in (self.trips, self.listed) for trip in trips}
        return {timing for timing in timings if self._timetable.pattern_of[timing] in way}

    def _parted(self, trips: list[Trip], way: Way) -> tuple[list[Trip], list[Trip]]:
        pattern_of, wanted = self._timetable.pattern_of, set(way)
        own = [trip for trip in trips if pattern_of[trip.timing] in wanted]
        return own, [trip for trip in trips if pattern_of[trip.timing] not in wanted]

    def _change_trips(
        self, timings: Collection[int], windows: Windows, change: Callable[[Trip], list[Trip]]
    ) -> None:
        """Replace the trips of some timings that start in the windows, and the listed ones too."""

        def changed(trips: list[Trip]) -> list[Trip]:
            own = [trip for trip in trips if trip.timing in timings]
            chosen, rest = split(own, windows, self._timetable.calendar)
            others = [trip for trip in trips if trip.timing not in timings]
            return (
                others + rest + [it for trip in chosen for it in change(trip)] if chosen else trips
            )

        before = self.trips
        self.trips = changed(before)
        self.listed = self.trips if self.listed is before else changed(self.listed)
        self.changes += self.trips is not before

    def _hours(self, trips: list[Trip], windows: Windows) -> tuple[tuple[int, int, int], ...]:
        """The windows, on the days on which some trips run."""
        calendar = self._timetable.calendar
        return tuple(
            (calendar.service(on, service), start, end)
            for service in sorted({trip.service for trip in trips})
            for start, end, days in windows
            if (on := calendar.days(service) & days)
        )

    def _count_again(self, way: Way, windows: Windows) -> None:
        """Whatever frequency was stated before no longer holds in the windows."""
        if self.stated and (hours := self._hours(self.trips_on(way), windows)):
            self.stated.append(StatedFrequency(tuple(way), hours))

    def _remade(
        self,
        trips: list[Trip],
        way: Way,
        windows: Windows,
        make: Callable[[list[Trip], Window], Made],
        *,
        replacing: bool = False,
        adding: bool = False,
    ) -> tuple[list[Trip], tuple[tuple[int, int, int], ...]]:
        """The trips with new departures in one direction, and the hours in which they hold.

        They are made for each set of services that run on the same dates. ``replacing`` may start
        a day of the week that has none; ``adding`` says that the old departures all stay.
        """
        calendar, (own, others) = self._timetable.calendar, self._parted(trips, way)
        window, *spare = windows
        if spare:  # the one by which its trips are listed makes the new ones
            window = max(windows, key=lambda it: sum(it.start <= t.start < it.end for t in own))
            spare = [each for each in windows if each is not window]
        of_service: defaultdict[int, list[Trip]] = defaultdict(list)
        for trip in own:
            of_service[trip.service].append(trip)
        kinds = [
            (days, vehicles_of(trip for service in services for trip in of_service[service]), False)
            for services, days in calendar.alike(of_service, window.days).items()
        ]
        if replacing and own and (idle := self._idle_days(of_service, window)):
            kinds.append((idle, max(map(vehicles_of, of_service.values()), key=len), True))
        new: defaultdict[Trip, int] = defaultdict(int)
        edited, ready, hours = 0, list[Trip](), list[tuple[int, int, int]]()
        for days, day, borrowed in kinds:
            made, spans = make(day, window) if day else ([], [])
            if borrowed:
                made = [trip.copy_at(trip.start, trip.drift) for trip in made]
            elif [trip.start for trip in made] == [trip.start for trip in within(day, window)]:
                continue
            self.ends_sooner += ending_sooner(day, made) if replacing and window.all_day else []
            made = sorted(set(made) - set(day)) if adding else made
            if not borrowed and all(calendar.days(it) == days for it in {t.service for t in day}):
                ready += made  # the usual case: no other date can have the same trips
            else:
                for trip in made:
                    new[trip] |= days
            edited |= days
            service = calendar.service(days, day[0].service)
            hours += [(service, start, end) for start, end in spans if start < end]
        gone, own = split(own, [window._replace(days=edited)] * (not adding) + spare, calendar)
        if not gone and not new and not ready:
            return trips, ()
        self.changes += 1
        for trip, days in sorted(new.items()):
            service = calendar.service(days, trip.service)
            own.append(trip if service == trip.service else trip._replace(service=service))
        return others + own + ready, tuple(hours)

    def _idle_days(self, services: Collection[int], window: Window) -> int:
        """The days of the week that an edit with a period names, and on which nothing runs."""
        calendar = self._timetable.calendar
        if window.days < 0 or window.all_day:
            return 0
        weeks = (calendar.weekly(1 << weekday) for weekday in range(7))
        idle = sum(on for on in weeks if not any(calendar.days(it) & on for it in services))
        return idle & window.days & calendar.every_day
