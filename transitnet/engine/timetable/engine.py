"""The timetable engine, as a function from a block of places to its cells."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from transitnet.engine.kernel import Scratch
from transitnet.engine.timetable.clock import Clock
from transitnet.engine.timetable.journeys import parts
from transitnet.engine.timetable.journeys.trees import Journeys
from transitnet.engine.timetable.means import Means
from transitnet.engine.timetable.search import Search
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import Tariff

PARTS = ("time", "in_vehicle", "first_wait", "transfer_wait", "walk", "boardings", "distance")
UNTRACED = {"cost", "served"}
"""The matrices that a sweep gives by itself, several times as fast as any part of a journey."""
_ORIGINS = 8192
"""Those whose sums are held at once."""
_WALKS = parts.ACCESS, parts.WALK, parts.EGRESS


def percent_of(name: str) -> int | None:
    """50 for ``time_p50``; None for a matrix that is no percentile."""
    match = re.fullmatch("time_p([1-9][0-9]?)", name)
    return int(match[1]) if match else None


@dataclass(frozen=True, eq=False)
class TimetableEngine:
    """Skims over the minutes of a period: 64 destinations at a time or, mirrored, 64 origins."""

    names: tuple[str, ...]
    shape: tuple[int, int]
    by_rows: bool
    """The searches run backwards in time."""
    times: Search | None
    """For percentiles."""
    costs: Search | None
    """For all the other matrices."""
    by_mode: tuple[str, ...]
    """The matrices that hold one mode's time aboard,"""
    mode: Ints
    """and, by route, its place among them or -1."""
    tariff: Tariff | None = None
    walked: tuple[str, ...] = ()
    """Those of ``access`` and ``egress`` that have no ride."""
    clocks: Scratch[Clock] = field(default_factory=Scratch)
    means: Scratch[Means] = field(default_factory=Scratch)
    journeys: Scratch[Journeys] = field(default_factory=Scratch)

    def fill(self, first: int, out: Floats) -> None:
        """Compute the block that starts at place ``first``."""
        out = out.transpose(0, 2, 1) if self.by_rows else out
        self.fill_some(first, range(out.shape[1]), out)

    def fill_some(self, first: int, origins: range, out: Floats) -> None:
        """Fill ``(matrices, origins, destinations)``, with those as the searches see them."""
        count = out.shape[2]
        percents = {at: each for at, name in enumerate(self.names) if (each := percent_of(name))}
        if times := self.times:
            clock = self.clocks.get(lambda: Clock(times))
            out[list(percents)] = clock.percentiles(first, count, list(percents.values()), origins)
        others = {at: name for at, name in enumerate(self.names) if at not in percents}
        if (costs := self.costs) and UNTRACED.issuperset(others.values()):
            cells = self.means.get(lambda: Means(costs)).cells(first, count, origins)
            for at, name in others.items():
                out[at] = cells[name]
        elif costs:
            journeys, graph = self.journeys.get(lambda: Journeys(costs)), costs.graph
            for skip in range(0, len(origins), _ORIGINS):
                some = slice(skip, skip + _ORIGINS)
                terms = origins[some], self.mode, self.tariff, self.by_rows
                totals = journeys.totals(first, count, *terms)
                for at, name in others.items():
                    if name == "served":
                        pooled = graph.minutes * len(graph.draws)
                        out[at, some] = totals[..., parts.SERVED].T / pooled
                    else:
                        out[at, some] = self._mean(name, totals).T

    def _mean(self, name: str, totals: Floats) -> Floats:
        plain = {"boardings": parts.BOARDINGS, "distance": parts.KM, "fare": parts.FARE}
        ends = (parts.EGRESS, parts.ACCESS) if self.by_rows else (parts.ACCESS, parts.EGRESS)
        km = (
            (parts.EGRESS_KM, parts.ACCESS_KM)
            if self.by_rows
            else (parts.ACCESS_KM, parts.EGRESS_KM)
        )
        plain |= {"access_ride_distance": km[0], "egress_ride_distance": km[1]}
        seconds = {
            "cost": (parts.COST,),
            "time": (parts.ABOARD, parts.WAIT, *_WALKS),
            "in_vehicle": (parts.ABOARD,),
            "first_wait": (),
            "transfer_wait": (parts.WAIT,),
            "walk": _WALKS,
            "access_walk": ends[:1],
            "egress_walk": ends[1:],
            "access_ride": ends[:1],
            "egress_ride": ends[1:],
        } | {each: (parts.BY_ORIGIN + at,) for at, each in enumerate(self.by_mode)}
        if name.startswith(tuple(f"{end}_ride" for end in self.walked)):
            total = 0 * totals[..., parts.SERVED]
        elif name in plain:
            total = totals[..., plain[name]]
        else:
            waited = parts.first_wait(totals) if name in ("time", "first_wait") else 0
            total = (totals[..., list(seconds[name])].sum(axis=-1) + waited) / 60
        with np.errstate(invalid="ignore"):
            return np.where(np.isinf(total), np.nan, total / totals[..., parts.SERVED])
