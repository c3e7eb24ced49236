"""A study for the timetable engine."""

from __future__ import annotations

import math

from transitnet.engine.timetable.engine import percent_of
from transitnet.model.window import Window
from transitnet.model.zones import Demand
from transitnet.routers.journey import Journey, Leg
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen
from transitnet.routers.timetable.causes import TimetableCauses
from transitnet.routers.timetable.explanation import explanation
from transitnet.routers.timetable.loads import timetable_loads
from transitnet.routers.timetable.prepared import PreparedTimetable
from transitnet.routers.timetable.window import over_the_period


class TimetableRouter(PreparedTimetable):
    """Its answers are for each minute of the period."""

    def journey(self, origin: int, destination: int) -> Journey:
        """The cells, with the legs of the minute whose cost is the median."""
        return self._explain(origin, destination, None)

    def journey_at(self, origin: int, destination: int, at: int) -> Journey:
        return self._explain(origin, destination, at)

    def _explain(self, origin: int, destination: int, at: int | None) -> Journey:
        if self.ends.own_column[origin] == destination:
            return super().journey(origin, destination)
        return explanation(self, origin, destination, at)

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

    def window(self, work: Work) -> Window | None:
        return over_the_period(self, work) if self.graph.minutes > 1 else None

    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        return timetable_loads(self, demand, work, using)
