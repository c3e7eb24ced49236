"""How vehicles run along one pattern: the value on which edits of stops and speeds work."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Running:
    """A pattern with some of its timings, a row each. Times are seconds."""

    direction: int
    shape: bytes | None
    calls: Ints
    """By call, as are the next three: which of the pattern's calls it was, or -1."""
    stops: Ints
    pickup: Flags
    drop_off: Flags
    closed: Flags
    """By hop: it carries nobody, though the vehicle still takes its time."""
    km: Floats
    """By hop; NaN for the straight line."""
    ride: Floats
    """``(timings, hops)``."""
    dwell: Floats
    """``(timings, calls)``."""
    lead: Floats
    """By timing: how long after its trips' old starts it leaves the first stop."""
    counted: Floats | None = None
    """``departure``, but for edits of its running times. None if there have been none."""

    @classmethod
    def new(cls, stops: Ints, km: Floats, ride: Floats, dwell: float) -> Running:
        """With one timing, and no rules. ``dwell`` is at each stop on the way."""
        usable, waits = np.ones(len(stops), bool), np.zeros((1, len(stops)))
        waits[:, 1:-1] = dwell
        return cls(
            -1,
            None,
            0 * stops - 1,
            stops,
            usable,
            usable,
            ~usable[1:],
            km,
            ride[None],
            waits,
            np.zeros(1),
        )

    @property
    def departure(self) -> Floats:
        """``(timings, calls)``: after the trips' old starts."""
        return np.cumsum(np.column_stack([self.lead, self.ride + self.dwell[:, 1:]]), axis=1)

    def calling_at(self, calls: Ints) -> Running | None:
        """Only some of its calls, in order. Passing a stop saves the dwell there.

        It leaves the first of them when it always did. None if that leaves no hop to ride.
        """
        if len(calls) < 2 or self.closed[calls[0] : calls[-1]].all():
            return None
        if len(calls) == len(self.stops):
            return self
        last, dwell = calls[-1], self.dwell[:, calls]
        dwell[:, 0] *= calls[0] == 0
        dwell[:, -1] *= last == len(self.stops) - 1
        return replace(
            self,
            calls=self.calls[calls],
            stops=self.stops[calls],
            pickup=self.pickup[calls],
            drop_off=self.drop_off[calls],
            closed=np.logical_or.reduceat(self.closed[:last], calls[:-1]),
            km=np.add.reduceat(self.km[:last], calls[:-1]),
            ride=np.add.reduceat(self.ride[:, :last], calls[:-1], axis=1),
            dwell=dwell,
            lead=self.departure[:, calls[0]],
            counted=None if self.counted is None else self.counted[:, calls],
        )

    def closing(self, hops: Flags) -> Running | None:
        """With some hops closed. Where they are at an end, it is shorter."""
        if not (hops & ~self.closed).any():
            return self
        closed = self.closed | hops
        if not len(left := np.flatnonzero(~closed)):
            return None
        return replace(self, closed=closed).calling_at(np.arange(left[0], left[-1] + 2))

    def pieces(self) -> list[Running]:
        """The parts between its closed hops."""
        parts = np.split(np.arange(len(self.stops)), np.flatnonzero(self.closed) + 1)
        return [piece for calls in parts if (piece := self.calling_at(calls))]

    def turned(self) -> Running:
        """The way back along the same stops, in the same times."""
        by_call = self.calls[::-1], self.stops[::-1], self.drop_off[::-1], self.pickup[::-1]
        by_hop = self.closed[::-1], self.km[::-1], self.ride[:, ::-1]
        direction = -1 if self.direction < 0 else 1 - self.direction
        return Running(direction, None, *by_call, *by_hop, self.dwell[:, ::-1], 0 * self.lead)

    def is_like(self, other: Running) -> bool:
        """Whether the two run just the same."""
        return self is other or (
            np.array_equal(self.stops, other.stops)
            and np.abs(self.ride - other.ride).max() < 1e-6
            and np.abs(self.departure - other.departure).max() < 1e-6
            and np.array_equal(self.closed, other.closed)
            and np.allclose(self.km, other.km, rtol=0, atol=1e-9, equal_nan=True)
        )
