"""New stops, read as a difference from one pattern, and that difference made on the others."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from transitnet.model.arrays import Ints
from transitnet.prepare.edits.routes.matching import across_the_street, in_step
from transitnet.prepare.edits.routes.patterns import DraftPatterns


class Call(NamedTuple):
    """One call of a pattern after the edit."""

    stop: int
    old: int
    """Which of its calls this was; -1 for a new one."""
    place: int
    """Which of the edit's stops it is, or faces; -1 for none."""


class Difference:
    """Between each two stops that stay, and at each end, some old stops give way to some new."""

    def __init__(self, patterns: DraftPatterns, old: Ints, new: Ints) -> None:
        self._patterns, self._stops, self._old, self._new = patterns, patterns.stops, old, new
        self._place = in_step(self._stops, old, new)
        self._stay = np.flatnonzero(self._place >= 0).tolist()

    @property
    def likeness(self) -> tuple[float, ...]:
        """Greater for an old pattern that the new stops resemble more."""
        old, new, stay = self._old, self._new, self._stay
        if len(stay) > 1:
            return len(stay) / (len(old) + len(new)), (old[stay] == new[self._place[stay]]).sum()
        apart = np.nan_to_num(self._stops.km(old[[0, -1]], new[[0, -1]])).sum()
        ends = self._stops.station(old[[0, -1]]) == self._stops.station(new[[0, -1]])
        return 0, ends.sum(), -apart, len(old)

    def made_on(self, stops: Ints, facing: Ints | None) -> list[Call]:
        """The calls of a pattern. If it runs the opposite way, ``facing`` lays it along the old."""
        back = facing is not None
        match = in_step(self._stops, self._old, stops) if facing is None else facing
        order = np.arange(len(stops))[:: -1 if back else 1].tolist()
        calls = [Call(int(stops[at]), at, -1) for at in order]
        for at in self._stay:
            if match[at] >= 0:
                call, stop = calls[match[at]], int(self._new[self._place[at]])
                moves = (
                    not back and call.stop == self._old[at] and self._stops.within(stop) == [stop]
                )
                calls[match[at]] = Call(stop if moves else call.stop, call.old, self._place[at])
        changes = list(self._changes(calls, match.tolist(), back=back))
        for first, end, places in reversed(changes):
            calls[first:end] = [Call(int(self._new[place]), -1, place) for place in places]
        if not back:
            return calls
        calls.reverse()
        for at, call in enumerate(calls):
            if call.old < 0:
                before, after = calls[max(at - 1, 0)].stop, calls[min(at + 1, len(calls) - 1)].stop
                stop = across_the_street(self._patterns, before, call.stop, after)
                calls[at] = call._replace(stop=stop)
        return calls

    def _changes(
        self, calls: list[Call], match: list[int], *, back: bool
    ) -> Iterator[tuple[int, int, range]]:
        """In order: a range of the pattern's calls, and the places of the stops that replace it."""
        size, done = len(match), 0
        place = {-1: -1, size: len(self._new)} | {at: int(self._place[at]) for at in self._stay}
        for left, right in pairwise([-1, *self._stay, size]):
            new = range(place[left] + 1, place[right])
            gone = [call for call in match[left + 1 : right] if call >= 0]
            # The way back need not have a stop that faces each one, so the next may stand in.
            reach = 1 + 2 * back
            before = [call for call in match[max(left + 1 - reach, 0) : left + 1] if call >= 0][-1:]
            after = [call for call in match[right : right + reach] if call >= 0][:1]
            # A pattern that passes an end that moves, and goes on, now ends there as well.
            opens, closes = left < 0 <= match[0], right == size and match[-1] >= 0
            if gone and (new or opens or closes):
                first = 0 if opens else before[0] + 1 if before else gone[0]
                end = len(calls) if closes else after[0] if after else gone[-1] + 1
                if new:
                    ends = calls[gone[0]].stop, calls[gone[-1]].stop
                    one = new[0] if before or opens else self._nearest(new, ends[0], new[0])
                    other = new[-1] if after or closes else self._nearest(new, ends[1], new[-1])
                    new = range(min(one, other), max(one, other) + 1)
                found = [(first, end, new)]
            elif gone:
                dropped = range(gone[0], gone[-1] + 1) if back else gone
                found = [(call, call + 1, new) for call in dropped]
            elif new and before and after and (back or after[0] == before[0] + 1):
                at = self._least_detour(calls, range(before[0] + 1, after[0] + 1), new)
                found = [(at, at, new)]
            elif new and (right, match[0]) == (0, 0):
                found = [(0, 0, new)]
            elif new and (left, match[-1]) == (size - 1, len(calls) - 1):
                found = [(len(calls), len(calls), new)]
            else:
                found = []
            for first, end, places in found:
                yield max(first, done), (done := max(end, done)), places

    def _nearest(self, places: range, stop: int, unknown: int) -> int:
        """Where a short working now ends, or starts."""
        km = self._stops.km(stop, self._new[list(places)])
        return unknown if np.isnan(km).all() else places[int(np.nanargmin(km))]

    def _least_detour(self, calls: list[Call], gaps: range, new: range) -> int:
        """Of some gaps before calls, the one in which new stops add least distance."""
        tail, head = (np.array([calls[at - by].stop for at in gaps]) for by in (1, 0))
        km = self._stops.km
        detour = km(tail, self._new[new[0]]) + km(self._new[new[-1]], head) - km(tail, head)
        return gaps[int(np.nan_to_num(detour).argmin())]
