"""Which calls of one pattern answer to those of another, in the same direction or the opposite."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.prepare.edits.routes.patterns import DraftPatterns
from transitnet.prepare.edits.stops import DraftStops

_FACING_KM = 0.4
"""A stop on the way back may stand for one so far off, as it does on a pair of one-way streets."""
_TERMINUS_KM = 2.0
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


class Lines:
    """The stops of all a route's patterns, by which one pattern is laid along another."""

    def __init__(self, patterns: DraftPatterns, ways: list[list[int]]) -> None:
        self._stops, self._ways = patterns.stops, ways
        self.of = {pattern: patterns.stops_of(pattern) for way in ways for pattern in way}
        self._starts, self._ends = np.array([own[[0, -1]] for own in self.of.values()]).T

    def facing(self, model: int, pattern: int) -> tuple[Ints, float]:
        """By call of the model: the pattern's call that faces it, counted from its end, or -1.

        Also gives about how many do. Two ends at one terminus always face each other.
        """
        stops, one, other = self._stops, self.of[model], self.of[pattern][::-1]
        km = np.nan_to_num(stops.km(one[:, None], other), nan=np.inf)
        same = stops.station(one)[:, None] == stops.station(other)
        score, sure = np.where(same, 1, 0.9 * (1 - km / _FACING_KM).clip(0)), len(one)
        ends = [self._turns(other[0], one[0]), self._turns(one[-1], other[-1])]
        score[[0, -1], [0, -1]] += sure * np.array(ends)
        match, total = _aligned(score)
        return match, total - sure * sum(ends)

    def goes_back(self, model: int, pattern: int) -> bool:
        """Whether a pattern is of another direction, and passes the model's stops in reverse."""
        if any(model in way and pattern in way for way in self._ways):
            return False
        forward = in_step(self._stops, self.of[model], self.of[pattern])
        return bool(self.facing(model, pattern)[1] >= (forward >= 0).sum())

    def stretch(self, ends: Ints) -> dict[int, Flags]:
        """By pattern and hop: it lies between two stations, in either direction.

        The longest pattern that calls at both shows the way. If none does, this is empty.
        """
        spans = [
            (last < first, -len(own), abs(last - first), pattern, *sorted((first, last)))
            for pattern, own in self.of.items()
            for first in np.flatnonzero(self._stops.station(own) == ends[0]).tolist()
            for last in np.flatnonzero(self._stops.station(own) == ends[1]).tolist()
        ]
        if not spans or ends[0] == ends[1]:
            return {}
        model, first, last = min(spans)[3:]
        own = self._stops.station(self.of[model])
        if own[0] != own[-1]:  # a terminus may be called at twice, in turning round
            first, last = first * (own[first] != own[0]), len(own) if own[last] == own[-1] else last
        return {pattern: self._hops(model, slice(first, last + 1), pattern) for pattern in self.of}

    def _hops(self, model: int, span: slice, pattern: int) -> Flags:
        own, (match, alike) = self.of[pattern], self.facing(model, pattern)
        hops, back = np.zeros(len(own) - 1, bool), self.goes_back(model, pattern)
        matches = [] if back else [in_step(self._stops, self.of[model], own)]
        if back or alike >= max(2.9, 0.3 * len(own)):  # one pattern may go out and back
            matches.append(np.where(match < 0, -1, len(own) - 1 - match))
        for match in matches:
            if len(calls := match[span][match[span] >= 0]):
                hops[calls.min() : calls.max()] = True
        return hops

    def _turns(self, end: int, start: int) -> bool:
        """Whether a pattern's last stop and another's first are, of all the route's, a pair."""
        km = self._stops.km
        nearest = min(km(end, self._starts).min(), km(self._ends, start).min())
        return bool(km(end, start) <= min(nearest + _ACROSS_THE_STREET_KM, _TERMINUS_KM))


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
