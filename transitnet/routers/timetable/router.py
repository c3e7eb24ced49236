"""A study for the timetable engine."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from transitnet.engine.timetable.engine import percent_of
from transitnet.engine.timetable.journeys.tallies import TimetableTally
from transitnet.errors import UsageError
from transitnet.model.arrays import Floats
from transitnet.model.period import clock
from transitnet.model.scenario import the_scenario
from transitnet.model.window import Window
from transitnet.model.zones import Demand
from transitnet.routers.journey import Journey, Leg
from transitnet.routers.loads import Loads, tallied
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen
from transitnet.routers.timetable.causes import TimetableCauses
from transitnet.routers.timetable.itineraries import Itineraries
from transitnet.routers.timetable.loads import timetable_loads
from transitnet.routers.timetable.prepared import PreparedTimetable
from transitnet.routers.timetable.window import over_the_period
from transitnet.routers.transit.boardings import marks_by_call

SPREAD = tuple(f"time_p{percent}" for percent in (5, 25, 50, 75, 95))


class TimetableRouter(PreparedTimetable):
    """Its answers are for each minute of the period."""

    def journey(self, origin: int, destination: int) -> Journey:
        """The cells, with the legs of the minute whose cost is the median."""
        return self.journey_at(origin, destination, None)

    def journey_at(self, origin: int, destination: int, at: int | None) -> Journey:
        """The journey at a time, or else at the median minute. Of several draws, the median."""
        if self.ends.own_column[origin] == destination:
            return super().journey(origin, destination)
        graph, usual = self.graph, self.usual_matrices
        minutes = np.arange(graph.minutes) if at is None else np.array([self._minute_of(at)])
        places = self.place(origin), self.place(self.ends.of_column[destination])
        found = self._cells((*usual, *SPREAD), origin, destination)
        cells = {name: found[name] for name in usual}
        itineraries = Itineraries(self, origin, destination)
        costs, spread = itineraries.costs(), {name: found[name] for name in SPREAD}
        if len(served := costs[np.isfinite(costs)]):
            spread |= {"least_cost": float(served.min()), "most_cost": float(served.max())}

        asked = costs[:, minutes].T.round(6)
        order, count = np.argsort(asked, axis=None, kind="stable"), int(np.isfinite(asked).sum())
        if not count:
            why = TimetableCauses(self, at).cause(origin, destination)
            why += f" {the_scenario(self.setup.scenario)} is applied." * bool(self.setup.scenario)
            shown = None if at is None else clock(at)
            return Journey(*places, None, reason=why, cells=cells, at=shown, spread=spread)
        median = (asked.size - 1) // 2
        place, draw = divmod(int(order[median if median < count else (count - 1) // 2]), len(costs))
        minute = int(minutes[place])
        legs, reason = tuple(itineraries.legs(draw, minute)), None
        if np.isnan(cells["time_p50"]):
            reason = (
                "time_p50 is empty: fewer than half of the minutes have a journey within max_time, "
                f"which is {self.setup.parameters.max_time:g} minutes."
            )
        cost, shown = sum(leg.cost for leg in legs), clock(graph.start + 60 * minute)
        return Journey(*places, cost, legs, reason, cells, at=shown, spread=spread)

    def _minute_of(self, at: int) -> int:
        minute, rest = divmod(at - self.period.start, 60)
        if rest or not 0 <= minute < self.graph.minutes:
            raise UsageError(
                f"{clock(at)} is not one of the minutes of the period {self.period}",
                fix=f"Give one that is, or add --period {clock(at)}-{clock(at + 60)}.",
            )
        return minute

    def _cells(self, names: tuple[str, ...], origin: int, destination: int) -> dict[str, float]:
        start, end = (destination, origin) if self.setup.arrive_by else (origin, destination)
        cells = np.empty((len(names), 1, 1), np.float32)
        self.engine(names).fill_some(end, range(start, start + 1), cells)
        return {name: float(str(value)) for name, value in zip(names, cells.ravel(), strict=True)}

    def legs(self, origin: int, destination: int) -> list[Leg] | None:
        """Those of the median minute, so they add up to its cost and not to the mean."""
        return list(self.journey(origin, destination).legs) or None

    def reason(self, origin: int, destination: int) -> str:
        return TimetableCauses(self).cause(origin, destination)

    def cut_short(self, matrix: str, limit: float) -> list[str]:
        longest = self.setup.parameters.max_time
        if percent_of(matrix) is None or limit <= longest:
            return []
        return [
            f"Journeys longer than max_time ({longest:g} minutes) are left out, so too little is "
            f"counted as within reach. Add --set max_time={math.ceil(limit)}."
        ]

    def window(self, work: Work, to: Sequence[int] = ()) -> Window | None:
        return over_the_period(self, work, np.array(to, int)) if self.graph.minutes > 1 else None

    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        return timetable_loads(self, demand, work, using)

    def met(self, demand: Demand, marks: Floats, work: Work) -> Floats:
        tally = TimetableTally(self.costs, self.setup.arrive_by, *marks_by_call(marks))
        return tallied(tally.load, demand, self.ends, work, by_rows=tally.by_rows)
