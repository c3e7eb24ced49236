"""A route on new stops. It keeps its departures, and its times wherever it goes as before."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.prepare.edits.routes.difference import Call, Difference
from transitnet.prepare.edits.routes.matching import Lines
from transitnet.prepare.edits.routes.patterns import DraftPatterns
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.routes.service import DraftService, Way, Windows
from transitnet.prepare.edits.routes.shapes import as_shape, lengths, parts_of
from transitnet.prepare.edits.routes.stop_list import StopList
from transitnet.prepare.edits.rows import Refused


def reroute(
    service: DraftService, chosen: Way, windows: Windows, given: StopList, *, two_way: bool | None
) -> None:
    """Make, on the chosen patterns, the difference from the one that the stops most resemble."""
    patterns, lines = service.patterns, Lines(service.patterns, service.ways())
    read = {pattern: Difference(patterns, own, given.stops) for pattern, own in lines.of.items()}
    model = max(read, key=lambda pattern: (read[pattern].likeness, pattern in chosen))

    def change(pattern: int, was: Running) -> list[Running | None]:
        if (back := lines.goes_back(model, pattern)) and two_way is False:
            return [was]
        calls = read[model].made_on(was.stops, lines.facing(model, pattern)[0] if back else None)
        return [_along(patterns, was, calls, given, back)]

    service.reshape(chosen, windows, change, own_times=given.has_times)


def _along(
    patterns: DraftPatterns, was: Running, calls: list[Call], given: StopList, back: bool
) -> Running | None:
    """Each hop takes its stated time, or that which it took, or its link's, or the route's pace."""
    if len(calls) < 2:
        return None
    stops, old, place = np.array(calls).T
    kept = np.flatnonzero(old >= 0)
    inner = was.dwell[:, 1:-1]
    usual = np.median(inner, axis=1) if inner.size else np.zeros(len(inner))
    stayed = (old[:-1] >= 0) & (old[1:] >= 0)
    as_before, moved = stayed & (old[1:] == old[:-1] + 1), (old < 0) | (stops != was.stops[old])
    if as_before.all() and len(old) == len(was.stops) and not moved.any() and given.is_bare:
        return was

    lines, own, drawn = _lines(patterns, was, stops, old, given.lines_at(place, back=back), given)
    linked, km = patterns.links.quickest(stops[:-1], stops[1:])
    summed = [was.km[one:other].sum() for one, other in pairwise(old.tolist())]
    km = np.where(as_before | stayed & np.isnan(linked), summed, np.where(linked >= 0, km, np.nan))
    km = np.where(drawn, lengths(lines), km)
    length = np.where(np.isnan(km), patterns.stops.km(stops[:-1], stops[1:]), km)

    straight = patterns.stops.km(was.stops[:-1], was.stops[1:])
    before = np.where(np.isnan(was.km), lengths(own[1:-1]) if drawn.any() else straight, was.km)
    ride = _paced(was, before, old, length)
    ride = np.where(as_before | np.isnan(linked), ride, 60 * linked)
    stated = given.seconds_at(place, length)
    ride = np.where(np.isnan(stated), ride, stated)
    for at in np.flatnonzero(np.isnan(ride).any(axis=0))[:1]:
        tail, head = patterns.stops.rows["ids"][stops[at : at + 2]]
        fix = "Give the route its times, or add the link first."
        raise Refused(f"nothing tells how long it takes from {tail!r} to {head!r}", fix)

    # A stop that was an end, and is now on the way, takes the usual dwell and any passenger.
    ends = np.isin(np.arange(len(old)), (0, len(old) - 1))
    was_end = (old == 0) | (old == len(was.stops) - 1)
    dwell = np.where((old < 0) | was_end & ~ends, usual[:, None], was.dwell[:, old])
    dwell[:, ~ends] = dwell[:, ~ends] if given.dwell is None else 60 * given.dwell
    dwell[:, ends & ~was_end] = 0
    free = (old < 0) | was_end & ~ends & (was.pickup | was.drop_off)[old]
    closed = [was.closed[one:other].any() for one, other in pairwise(old.tolist())]
    same_line = not drawn.any() and (was.shape is None or stayed.all())
    lines = [own[0]] * int(old[0] == 0 and not drawn[0]) + lines
    lines += [own[-1]] * int(old[-1] == len(was.stops) - 1 and not drawn[-1])
    now = replace(
        was,
        shape=was.shape if same_line else as_shape(lines),
        calls=old,
        counted=None,
        stops=stops,
        pickup=was.pickup[old] | free,
        drop_off=was.drop_off[old] | free,
        closed=stayed & closed,
        km=km,
        ride=ride,
        dwell=dwell,
    )
    if not len(kept):
        return now
    early = was.departure[:, old[kept[0]]] - now.departure[:, kept[0]]
    now = replace(now, lead=now.lead + early)
    if was.counted is None:
        return now
    # A stop that stays is counted as before, and a new one by the last that does.
    last = kept[(np.cumsum(old >= 0) - 1).clip(0)]
    counted = was.counted[:, old[last]] + now.departure - now.departure[:, last]
    return replace(now, counted=np.minimum.accumulate(counted[:, ::-1], axis=1)[:, ::-1])


def _paced(was: Running, before: Floats, old: Ints, length: Floats) -> Floats:
    """By new hop: between two stops that stay, their old time and any detour's at the mean pace."""
    known = ~np.isnan(before)
    with np.errstate(invalid="ignore", divide="ignore"):
        pace = was.ride[:, known].sum(axis=1, keepdims=True) / (before[known].sum() or np.nan)
    ride = pace * length
    for first, last in pairwise(np.flatnonzero(old >= 0).tolist()):
        hops, new = slice(old[first], old[last]), length[first:last]
        took, far = was.ride[:, hops].sum(axis=1, keepdims=True), before[hops].sum()
        if last == first + 1:
            ride[:, first:last] = took
        elif new.sum() > far:
            ride[:, first:last] = (took + pace * (new.sum() - far)) * new / new.sum()
        elif far > 0:
            ride[:, first:last] = took * new / far
    return ride


def _lines(
    patterns: DraftPatterns,
    was: Running,
    stops: Ints,
    old: Ints,
    drawn: list[Floats | None],
    given: StopList,
) -> tuple[list[Floats], list[Floats], Flags]:
    """The new hops' lines; the parts of the old line; and by new hop, whether the edit drew it."""
    points = patterns.stops.points
    changed = given.streets or given.lines or (old < 0).any()
    own = parts_of(patterns.stops, was, straight=not changed)
    lines = []
    for at, (one, other) in enumerate(pairwise(old.tolist())):
        ends = points(stops[at : at + 2])
        if drawn[at] is None and given.streets and (one < 0 or other != one + 1):
            drawn[at] = given.streets.between(ends)
        line = np.vstack(own[one + 1 : other + 1]) if 0 <= one < other else ends
        lines.append(line if (new := drawn[at]) is None else new)
    return lines, own, np.array([each is not None for each in drawn])
