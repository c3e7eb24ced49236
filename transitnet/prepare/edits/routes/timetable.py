"""The trips and timings of a draft, and the timetable that they make."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cached_property
from itertools import chain, combinations

import numpy as np

from transitnet.model.arrays import Floats, Ints, Texts, expand_ranges, group_starts, texts
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.period import DAY_SECONDS
from transitnet.model.transit import SEATED, Patterns, Timetable, TripRules
from transitnet.prepare.edits.routes.days import DraftCalendar
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.routes.trips import Trip
from transitnet.prepare.edits.rows import Index
from transitnet.prepare.trips.hops import Hops, measure_hops, transit_of
from transitnet.prepare.trips.schedule import fill_in, to_the_second

_REPEAT = ("trip", "start", "end", "headway", "exact")


@keep()
def _by_route(table: Timetable, patterns: Patterns) -> tuple[Ints, Index, Index]:
    """Each trip's route, each route's trips, and each route's rows of frequencies."""
    route = patterns.route[table.timing_pattern[table.trip_timing]]
    return route, Index(route), Index(route[table.repeat_trip])


@keep()
def _ids(table: Timetable) -> frozenset[str]:
    return frozenset(table.trip_ids.tolist())


class DraftTimetable:
    """Timings are added at the end. A route's trips are taken out to be edited, and put back."""

    def __init__(self, network: Network) -> None:
        self._network, self._transit = network, transit_of(network)
        self._base = self._transit.timetable
        self._added: list[Floats] = []
        """By new timing: ``(3, calls)``, as in ``times``."""
        self._known: dict[int, dict[bytes, int]] = {}
        """By pattern: its timings, by their whole seconds."""

    @cached_property
    def calendar(self) -> DraftCalendar:
        """The services so far."""
        return DraftCalendar(self._base.calendar)

    @cached_property
    def pattern_of(self) -> list[int]:
        """By timing."""
        return list(self._base.timing_pattern.tolist())

    @cached_property
    def _hops(self) -> Hops:
        return measure_hops(self._network)

    def trips_of(self, route: int) -> list[Trip]:
        """As the feed lists them."""
        table, (_, trips, repeats) = self._base, _by_route(self._base, self._transit.patterns)
        own, rows = trips[route], repeats[route]
        columns = (it[own].tolist() for it in (table.trip_start, table.trip_timing))
        listed = zip(*columns, table.trip_service[own].tolist(), own.tolist(), strict=True)
        found = {
            trip: Trip(start, timing, service, trip, True)
            for start, timing, service, trip in listed
        }
        columns = (getattr(table, f"repeat_{name}")[rows].tolist() for name in _REPEAT)
        repeated = [
            found[trip]._replace(start=start, until=until, every=every, exact=exact)
            for trip, start, until, every, exact in zip(*columns, strict=True)
        ]
        for row in repeated:
            found.pop(row.source, None)
        return [*found.values(), *repeated]

    def times(self, timings: Sequence[int]) -> Floats:
        """``(3, timings, calls)`` of one pattern: arrivals, departures, and those to count by."""
        listed, known = len(self._base.timing_pattern), {}
        if own := [timing for timing in timings if timing < listed]:
            filled = fill_in(self._transit, self._hops, np.array(own))
            rows = np.stack([filled.arrival, filled.departure, filled.counted]).reshape(
                3, len(own), -1
            )
            known = dict(zip(own, rows.swapaxes(0, 1), strict=True))
        both = np.array([known[it] if it < listed else self._added[it - listed] for it in timings])
        return both.swapaxes(0, 1)

    def add_timings(self, pattern: int, running: Running) -> list[tuple[int, int]]:
        """For each row of the running: its timing, and how much later its trips start.

        Timings that are the same to the second are one, as they would be in a feed.
        """
        later, known, found = to_the_second(running.lead), self._timings_of(pattern), []
        departure = running.departure - later[:, None]
        counted = departure if running.counted is None else running.counted - later[:, None]
        exact = np.stack([departure - running.dwell, departure, counted], axis=1)
        for times, whole in zip(exact, to_the_second(exact[:, :2]), strict=True):
            found.append(known.setdefault(whole.tobytes(), len(self.pattern_of)))
            if found[-1] == len(self.pattern_of):
                self._added.append(times)
                self.pattern_of.append(pattern)
        return list(zip(found, later.tolist(), strict=True))

    def _timings_of(self, pattern: int) -> dict[bytes, int]:
        if pattern not in self._known:
            base, known = self._base, self._known.setdefault(pattern, {})
            for timing in np.flatnonzero(base.timing_pattern == pattern).tolist():
                own = slice(*base.timing_starts[timing : timing + 2])
                times = np.array([base.timed_arrival[own], base.timed_departure[own]], np.int64)
                known[times.tobytes()] = timing
        return self._known[pattern]

    def finished(
        self, trips: Mapping[int, list[Trip]], listed: list[Trip], patterns: Patterns, routes: Texts
    ) -> tuple[Timetable, Timetable]:
        """The timetable in which some routes have new trips, and one of just the ``listed``."""
        base = self._base
        new, listed = (self._from_midnight(each) for each in (chain(*trips.values()), listed))
        frame = replace(self._with_timings(), published=base.published or base)
        frame = replace(frame, calendar=self.calendar.finished(), trip_rules=TripRules())
        others = np.flatnonzero(~np.isin(_by_route(base, self._transit.patterns)[0], list(trips)))
        table, source, same = _with_trips(frame, others, new)
        route = patterns.route[table.timing_pattern[table.trip_timing]]
        table = replace(
            table,
            trip_ids=_named(table, base, source, same, routes[route]),
            trip_blocks=self._blocks(table, source, same),
            trip_rules=_rules(table, base, patterns, np.where(same, source, -1)),
        )
        return table, _with_trips(frame, others[:0], listed)[0]

    def _from_midnight(self, trips: Iterable[Trip]) -> list[Trip]:
        """A trip that an edit moved to before midnight belongs to the day before."""

        def a_day_earlier(trip: Trip) -> Trip:
            service = self.calendar.service(self.calendar.days(trip.service) >> 1, trip.service)
            return trip.later(DAY_SECONDS)._replace(service=service)

        return [trip if trip.start >= 0 else a_day_earlier(trip) for trip in trips]

    def _with_timings(self) -> Timetable:
        base = self._base
        if not self._added:
            return base
        exact, sizes = np.concatenate(self._added, axis=1), [it.shape[1] for it in self._added]
        counted = base.timed_departure if base.timed_counted is None else base.timed_counted
        whole, fractions = to_the_second(exact[:2]), base.timed_fractions
        fractions = np.zeros((2, len(base.timed_position))) if fractions is None else fractions
        return replace(
            base,
            timing_pattern=np.array(self.pattern_of, np.int32),
            timing_starts=np.append(base.timing_starts, base.timing_starts[-1] + np.cumsum(sizes)),
            timed_position=np.concatenate([base.timed_position, *map(np.arange, sizes)]),
            timed_arrival=np.append(base.timed_arrival, whole[0]),
            timed_departure=np.append(base.timed_departure, whole[1]),
            timed_fractions=np.hstack([fractions, exact[:2] - whole]),
            timed_counted=np.append(counted, exact[2]),
        )

    def _blocks(self, table: Timetable, source: Ints, same: Ints) -> Texts:
        """A trip leaves its block where its new times overlap another of the block's trips."""
        blocks = np.where(same, table.trip_blocks, "")
        own = np.flatnonzero(blocks != "")
        (start, end), before = _spans(table, own), _spans(self._base, source[own])
        longer = (start < before[0]) | (end > before[1])
        members, touched = defaultdict(list), set(blocks[own[longer]].tolist())
        for row in zip(own.tolist(), start.tolist(), end.tolist(), longer.tolist(), strict=True):
            if blocks[row[0]] in touched:
                members[blocks[row[0]]].append((*row, int(table.trip_service[row[0]])))
        for one, other in chain(*(combinations(each, 2) for each in members.values())):
            overlap = one[1] < other[2] and other[1] < one[2]
            if overlap and self.calendar.days(one[4]) & self.calendar.days(other[4]):
                blocks[[each[0] for each in (one, other) if each[3]]] = ""
        return blocks


def _spans(table: Timetable, trips: Ints) -> tuple[Ints, Ints]:
    last = table.timing_starts[table.trip_timing[trips] + 1] - 1
    return table.trip_start[trips], table.trip_start[trips] + table.timed_arrival[last]


def _with_trips(frame: Timetable, old: Ints, new: list[Trip]) -> tuple[Timetable, Ints, Ints]:
    """Some of a timetable's trips, then new ones. Also each one's ``source`` and ``same``.

    A trip takes all that describes it, such as its headsign, from its source.
    """
    trip_of: dict[tuple[int, ...], int] = {}
    once, repeats = [trip for trip in new if not trip.every], []
    for row in (trip for trip in new if trip.every):
        if (at := trip_of.setdefault(row[1:5], len(once))) == len(once):
            once.append(row)
        repeats.append((len(old) + at, row.start, row.until, row.every, row.exact))
    width = len(Trip._fields)
    made = np.fromiter(chain.from_iterable(once), np.int32, width * len(once)).reshape(-1, width)
    start, timing, service, source, same, drift = made.T[:6]
    source, columns = np.append(old, source), {}
    for name in (it.name for it in fields(frame) if it.name.startswith("trip_")):
        if isinstance(column := getattr(frame, name), np.ndarray):
            blank = "" if column.dtype == object else -1 if column.dtype.kind == "i" else 0
            columns[name] = np.append(column, np.array(blank, column.dtype))[source]
    for name, values in {"start": start, "timing": timing, "service": service}.items():
        columns[f"trip_{name}"][len(old) :] = values
    columns["trip_drift"] = np.append(columns.get("trip_drift", 0 * source)[: len(old)], drift)

    renumbered = np.full(len(frame.trip_start), -1)
    renumbered[old] = np.arange(len(old))
    kept = renumbered[frame.repeat_trip] >= 0
    for name, values in zip(_REPEAT, np.array(repeats, np.int64).reshape(-1, 5).T, strict=True):
        column = getattr(frame, f"repeat_{name}")[kept]
        column = renumbered[column] if name == "trip" else column
        columns[f"repeat_{name}"] = np.append(column, values.astype(column.dtype))
    return replace(frame, **columns), source, np.append(np.ones(len(old), np.int32), same)


def _named(table: Timetable, base: Timetable, source: Ints, same: Ints, routes: Texts) -> Texts:
    """Of a trip's parts, the least changed keeps its id. Others are like T1-0705."""
    ids, own = table.trip_ids.copy(), np.flatnonzero(same)
    moved = table.trip_timing[own] != base.trip_timing[source[own]]
    own = own[np.argsort(moved, kind="stable")]
    new = np.ones(len(ids), bool)
    new[own[np.unique(source[own], return_index=True)[1]]] = False
    taken, seen, names = _ids(base), defaultdict[str, int](int), []
    minutes = table.trip_start[new] // 60
    clocks = (minutes // 60 * 100 + minutes % 60).tolist()
    for route, clock in zip(routes[new].tolist(), clocks, strict=True):
        stem = name = f"{route}-{clock:04d}"
        while (turn := seen[stem]) and (name := f"{stem}.{turn + 1}") in taken or name in taken:
            seen[stem] += 1
        seen[stem] += 1
        names.append(name)
    ids[new] = texts(names)
    return ids


def _rules(table: Timetable, base: Timetable, patterns: Patterns, source: Ints) -> TripRules:
    """A rule passes to each part of its trips. One on staying aboard needs the same two ends."""
    if not len(rules := base.trip_rules):
        return rules
    order = np.argsort(source, kind="stable")[(source < 0).sum() :]
    starts, order = group_starts(source[order], len(base.trip_ids)), np.append(order, -1)
    rule, chosen = np.arange(len(rules)), dict[str, Ints]()

    def ends(of: Timetable, trips: Ints, last: int) -> Ints:
        pattern = of.timing_pattern[of.trip_timing[trips]]
        return patterns.stop[patterns.starts[pattern + last] - last]

    for name, last in (("from_trip", 1), ("to_trip", 0)):
        old = getattr(rules, name)[rule]
        first = np.where(old < 0, len(order) - 1, starts[old])
        row, part = expand_ranges(first, np.where(old < 0, 1, starts[old + 1] - first))
        trip, fits = order[part], np.ones(len(row), bool)
        seated = rules.kind[rule[row]] >= SEATED
        fits[seated] = ends(table, trip[seated], last) == ends(base, old[row][seated], last)
        chosen = {key: it[row[fits]] for key, it in chosen.items()} | {name: trip[fits]}
        rule = rule[row[fits]]
    return replace(rules[rule], from_trip=chosen["from_trip"], to_trip=chosen["to_trip"])
