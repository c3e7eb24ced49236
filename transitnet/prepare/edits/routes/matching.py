"""Which calls of one pattern answer to those of another, in the same direction or the opposite."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.prepare.edits.routes.patterns import DraftPatterns
from transitnet.prepare.edits.stops import DraftStops

_FACING_KM = 0.4
"""A stop on the way back may stand for one so far off, as it does on a pair of one-way streets."""
_TERMINUS_KM = 1.0
_ACROSS_THE_STREET_KM = 0.15


def directions(patterns: DraftPatterns, own: list[int]) -> list[list[int]]:
    """Group a route's patterns by direction, each with its longest first.

    Unless the route tells both its directions, patterns go the same way if they pass the
    stations that they share in the same order.
    """
    own = sorted(own, key=lambda pattern: -len(patterns.calls_of(pattern)))
    told = patterns.rows["direction"][own].tolist()
    if set(told) == {0, 1}:
        return [[it for it, its in zip(own, told, strict=True) if its == way] for way in (0, 1)]
    stations = {it: patterns.stops.station(patterns.stops_of(it)).tolist() for it in own}
    ways: list[list[int]] = []
    for pattern in own:
        agreed = [sum(_agreement(stations[pattern], stations[it]) for it in way) for way in ways]
        if max(agreed, default=0) > 0:
            ways[int(np.argmax(agreed))].append(pattern)
        else:
            ways.append([pattern])
    return ways


def _agreement(one: list[int], other: list[int]) -> int:
    """How many more of its steps between shared stations go forward on the other than back."""
    place = {station: at for at, station in reversed(list(enumerate(other)))}
    shared = [place[station] for station in dict.fromkeys(one) if station in place]
    return int(np.sign(np.diff(shared)).sum())


def in_step(stops: DraftStops, one: Ints, other: Ints) -> Ints:
    """By call of the one: the other's call at the same station, or -1. Both are in order."""
    same = stops.station(one)[:, None] == stops.station(other)
    return _aligned(same * (1 + 1e-3 * (one[:, None] == other)))[0]


def facing(stops: DraftStops, one: Ints, other: Ints) -> tuple[Ints, float]:
    """The same for the other's calls counted from its end, at stops that face the one's.

    Also gives about how many of them do.
    """
    km = np.nan_to_num(stops.km(one[:, None], other[::-1]), nan=np.inf)
    same = stops.station(one)[:, None] == stops.station(other[::-1])
    score, bonus = np.where(same, 1, 0.9 * (1 - km / _FACING_KM).clip(0)), 0.0
    for end in (0, -1):
        if not same[end, end] and km[end, end] <= min(km[:, end].min(), _TERMINUS_KM):
            score[end, end] += 0.9
            bonus += 0.45
    match, total = _aligned(score)
    return match, total - bonus


def goes_back(stops: DraftStops, one: Ints, other: Ints) -> bool:
    """Whether a pattern of another direction passes the one's stops in reverse."""
    return facing(stops, one, other)[1] >= (in_step(stops, one, other) >= 0).sum()


def hops_between(
    stops: DraftStops, model: Ints, first: int, last: int, own: Ints, *, same_way: bool
) -> Flags:
    """By hop of a pattern: it lies between two calls of a model pattern, in either direction."""
    hops, (back, alike) = np.zeros(len(own) - 1, bool), facing(stops, model, own)
    forward = same_way or not goes_back(stops, model, own)
    spans = [in_step(stops, model, own)] if forward else []
    if not forward or alike >= max(2.9, 0.3 * len(own)):  # one pattern may go out and back
        spans.append(np.where(back < 0, -1, len(own) - 1 - back))
    for span in spans:
        if len(calls := span[first : last + 1][span[first : last + 1] >= 0]):
            hops[calls.min() : calls.max()] = True
    return hops


def across_the_street(patterns: DraftPatterns, before: int, stop: int, after: int) -> int:
    """The stop at which a vehicle from ``before`` to ``after`` would call, for one beside it."""
    stops = patterns.stops
    x, y, names = (stops.rows[name] for name in ("x", "y", "names"))
    km = np.nan_to_num(stops.km(stop, np.arange(len(x))), nan=np.inf)
    close = np.flatnonzero(km <= _ACROSS_THE_STREET_KM)
    near: list[int] = close[np.argsort(km[close])].tolist()
    near = [it for it in near if stops.within(it) == [it]]

    def heading(one: Ints | int, other: Ints | int) -> Floats:
        east = (x[other] - x[one]) * np.cos(np.radians(y[stop]))
        return np.arctan2(y[other] - y[one], east)

    served = {it: heading(*patterns.beside(patterns.calls_at(it))) for it in [stop, *near]}
    suits = [it for it in served if (np.cos(served[it] - heading(before, after)) > 0.3).any()]
    twins = [it for it in near if it != stop and not len(served[it]) and names[it] == names[stop]]
    return [*suits, *twins * bool(names[stop]), stop][0]


def _aligned(score: Floats) -> tuple[Ints, float]:
    """Pair rows with columns, both in order, for the greatest total. Early pairs win a tie."""
    best = np.zeros((len(score) + 1, score.shape[1] + 1))
    for row, own in enumerate(score):
        np.maximum.accumulate(
            np.maximum(best[row, 1:], best[row, :-1] + own), out=best[row + 1, 1:]
        )
    match, (row, column) = np.full(len(score), -1), score.shape
    while row and column:
        if best[row, column] == best[row, column - 1]:
            column -= 1
        elif best[row, column] == best[row - 1, column]:
            row -= 1
        else:
            row, column = row - 1, column - 1
            match[row] = column
    return match, float(best[-1, -1])
