"""A route on new stops. It keeps its departures, and its times wherever it goes as before."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.scenario import Edit
from transitnet.model.transit import Timetable
from transitnet.prepare.edits.routes import DraftRoutes
from transitnet.prepare.edits.rows import Refused
from transitnet.prepare.edits.stop_list import StopList


@dataclass(frozen=True, eq=False)
class _Times:
    """How a vehicle runs along its stops, in minutes."""

    stops: Ints
    ride: Floats
    """By hop."""
    dwell: Floats
    """By call."""

    @property
    def departure(self) -> Floats:
        return np.append(0, np.cumsum(self.ride + self.dwell[1:]))


def reroute(draft: DraftRoutes, edit: Edit, old: Ints) -> None:
    """Close a route's running patterns, and send their vehicles along the edit's stops.

    With ``two_way = false``, those that go the other way are left as they are.
    """
    given, two_way = StopList.of(edit, draft.stops), edit.values.get("two_way")
    back = np.array([_goes_back(draft, given, pattern) for pattern in old.tolist()])
    if back.all() and not two_way:
        back[:] = False
    ways = [(given, old[~back], old[back]), (given.reversed(), old[back], old[~back])]
    both = two_way or two_way is None and back.any()
    for at, (way, own, others) in enumerate(ways[: 1 + bool(both)]):
        like = own if len(own) else others
        timed = np.isin(like, draft.timetable.timing_pattern).any()
        terms = {name: draft.patterns[name][like[0]] for name in ("direction", "speed_factor")}
        if both:
            terms["direction"] = at
        if edit.values.keys() & {"speed", "times"}:
            terms["speed_factor"] = 1.0
        if timed and len(own):
            _with_trips(draft, edit, way, own, terms)
        elif timed and "headway" not in edit.values:
            raise Refused("it has no trips the other way", "Give a headway, or two_way = false.")
        else:
            _with_headway(draft, edit, way, like, terms)
    for _, own, _ in ways[: 1 + bool(both)]:
        draft.patterns.set("frequency_factor", own, 0.0)


def _goes_back(draft: DraftRoutes, given: StopList, pattern: int) -> bool:
    """Whether a pattern passes the given stops, or those nearest to its own, in reverse."""
    stops = draft.stops.station(draft.calls["stop"][draft.calls_of(pattern)])
    new = draft.stops.station(given.stops)
    km = np.nan_to_num(draft.stops.km(stops[:, None], new), nan=np.inf)
    km[stops[:, None] == new] = -1
    shared = km.min(axis=1) < 0
    place = km.argmin(axis=1)[shared if shared.sum() > 1 else np.isfinite(km.min(axis=1))]
    if len(place) < 2:
        return bool(draft.patterns["direction"][pattern] == 1)
    return bool(np.sign(np.diff(place)).sum() < 0)


def _with_headway(
    draft: DraftRoutes, edit: Edit, given: StopList, old: Ints, terms: dict[str, Any]
) -> None:
    longest = max(old.tolist(), key=lambda pattern: len(draft.calls_of(pattern)))
    timing = np.flatnonzero(draft.timetable.timing_pattern == longest)
    times = _times_on(draft, edit, given, _as_it_ran(draft, longest, *timing[:1]))
    # A hop that has a link and no stated time goes on following the link.
    linked = np.isclose(times.ride, given.measured(draft.links)[0])
    ride = np.where(linked & np.isnan(given.stated(edit, draft.links)), np.nan, times.ride)
    with np.errstate(divide="ignore"):
        headway = (
            1 / (draft.patterns["frequency_factor"][old] / draft.patterns["headway"][old]).sum()
        )
    pattern = draft.add_pattern(edit, given, ride, headway=headway, **terms)
    if times.dwell.any():
        draft.calls.set("dwell", draft.calls_of(pattern), times.dwell)
    _keep_closures(draft, old, pattern)


def _with_trips(
    draft: DraftRoutes, edit: Edit, given: StopList, old: Ints, terms: dict[str, Any]
) -> None:
    """Each trip gets a copy on the new pattern. The old ones still say which stops were served."""
    terms |= {name: draft.patterns[name][old[0]] for name in ("headway", "frequency_factor")}
    pattern = draft.add_pattern(edit, given, np.full(len(given.km), np.nan), **terms)
    _keep_closures(draft, old, pattern)
    table, size = draft.timetable, len(given.stops)
    timings = np.flatnonzero(np.isin(table.timing_pattern, old))
    rows, shifts = [], []
    for timing in timings.tolist():
        was = _as_it_ran(draft, int(table.timing_pattern[timing]), timing)
        now = _times_on(draft, edit, given, was)
        rows.append(np.rint(60 * np.append(now.departure - now.dwell, now.departure)))
        # It leaves the first stop that it keeps when it always did.
        kept = np.argwhere(
            draft.stops.station(now.stops)[:, None] == draft.stops.station(was.stops)
        )
        shifts.append(was.departure[kept[0, 1]] - now.departure[kept[0, 0]] if len(kept) else 0)
    seconds, timing_of = np.unique(rows, axis=0, return_inverse=True)
    trips = np.flatnonzero(np.isin(table.trip_timing, timings))
    own = timings.searchsorted(table.trip_timing[trips])
    shift = np.rint(60 * np.array(shifts))[own]
    repeats = np.flatnonzero(np.isin(table.repeat_trip, trips))
    repeated = trips.searchsorted(table.repeat_trip[repeats])
    draft.timetable = _extended(
        table,
        timing_pattern=np.full(len(seconds), pattern),
        timing_starts=table.timing_starts[-1] + size * np.arange(1, len(seconds) + 1),
        timed_position=np.tile(np.arange(size), len(seconds)),
        timed_arrival=seconds[:, :size],
        timed_departure=seconds[:, size:],
        trip_ids=table.trip_ids[trips],
        trip_timing=len(table.timing_pattern) + timing_of.ravel()[own],
        trip_service=table.trip_service[trips],
        trip_start=table.trip_start[trips] + shift,
        trip_blocks=np.full(len(trips), ""),
        repeat_trip=len(table.trip_ids) + repeated,
        repeat_start=table.repeat_start[repeats] + shift[repeated],
        repeat_end=table.repeat_end[repeats] + shift[repeated],
        repeat_headway=table.repeat_headway[repeats],
        repeat_exact=table.repeat_exact[repeats],
    )


def _extended(table: Timetable, **rows: Any) -> Timetable:
    columns: dict[str, Any] = {
        name: np.append(getattr(table, name), more.astype(getattr(table, name).dtype))
        for name, more in rows.items()
    }
    return replace(table, published=table.published or table, **columns)


def _keep_closures(draft: DraftRoutes, old: Ints, pattern: int) -> None:
    """A hop that an earlier edit closed stays closed."""
    stop, new = draft.calls["stop"], draft.calls_of(pattern)[:-1]
    for each in old.tolist():
        calls = draft.calls_of(each)
        for call in calls[np.isinf(draft.calls["ride"][calls])]:
            same = (stop[new] == stop[call]) & (stop[new + 1] == stop[call + 1])
            draft.calls.set("ride", new[same], np.inf)


def _as_it_ran(draft: DraftRoutes, pattern: int, timing: int | None = None) -> _Times:
    calls, table = draft.calls_of(pattern), draft.timetable
    stops, stated = draft.calls["stop"][calls], draft.calls["ride"][calls[:-1]]
    if timing is None:
        ride = np.array([draft.links.quickest(*hop)[0] for hop in pairwise(stops.tolist())])
        dwell = draft.calls["dwell"][calls]
    else:
        own = slice(*table.timing_starts[timing : timing + 2])
        given, arrival = table.timed_position[own], table.timed_arrival[own] / 60
        dwell = np.zeros(len(calls))
        dwell[given[:-1]] = (table.timed_departure[own] / 60 - arrival)[:-1]
        km = np.nan_to_num(draft.stops.km(stops[:-1], stops[1:])) + 1e-9
        along = np.append(0, np.cumsum(km))
        moving = arrival - (np.cumsum(dwell) - dwell)[given]
        ride = np.diff(np.interp(along, along[given], moving))
    return _Times(stops, np.where(np.isfinite(stated), stated, ride), dwell)


def _times_on(draft: DraftRoutes, edit: Edit, given: StopList, was: _Times) -> _Times:
    """Each hop takes its stated time, or that which it took, or its link's, or the route's pace."""
    stops, ride = draft.stops, given.stated(edit, draft.links).copy()
    old, new = stops.station(was.stops), stops.station(given.stops)
    dwell = np.full(len(new), np.median(was.dwell[1:-1]) if len(old) > 2 else 0.0)
    linked = given.measured(draft.links)[0]
    passed = -1
    for at, stop in enumerate(new.tolist()):
        found = np.flatnonzero(old == stop).tolist()
        call = ([each for each in found if each > passed] or found or [-1])[0]
        if 0 < call < len(old) - 1:
            dwell[at] = was.dwell[call]
        if 0 <= passed < call and np.isnan(ride[at - 1]):
            direct = call > passed + 1 and not np.isnan(linked[at - 1])
            ride[at - 1] = linked[at - 1] if direct else was.ride[passed:call].sum()
        passed = call
    ride = np.where(np.isnan(ride), linked, ride)
    if np.isnan(ride).any():
        lengths = stops.km(was.stops[:-1], was.stops[1:])
        known = ~np.isnan(lengths + was.ride)
        pace = was.ride[known].sum() / lengths[known].sum() if lengths[known].any() else np.nan
        ride = np.where(np.isnan(ride), pace * stops.km(given.stops[:-1], given.stops[1:]), ride)
    for at in np.flatnonzero(np.isnan(ride))[:1]:
        tail, head = stops.rows["ids"][given.stops[at : at + 2]]
        fix = "Give the route its times, or add the link first."
        raise Refused(f"nothing tells how long it takes from {tail!r} to {head!r}", fix)
    dwell[:] = edit.values.get("dwell", dwell)
    dwell[[0, -1]] = 0
    return _Times(given.stops, ride, dwell)
