"""What each pair's passengers meet along their journeys: the transpose of loading them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch, kernel
from transitnet.engine.timetable.journeys.rides import END, SEATED, Rides
from transitnet.engine.timetable.journeys.trees import Journeys
from transitnet.engine.timetable.journeys.visits import MINUTES, ORIGIN
from transitnet.engine.timetable.search import Search
from transitnet.engine.trips import Trips
from transitnet.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class TimetableTally:
    """Sums marks over the rides of each row of demand."""

    search: Search
    by_rows: bool
    """The search runs backwards in time."""
    passed: Floats
    """By call, in real time: the sum of the marks on the hops before it."""
    boarding: Floats
    """By call: the mark for boarding there."""
    scratch: Scratch[Journeys] = field(default_factory=Scratch)

    def load(self, trips: Trips, blocks: range) -> tuple[Floats, ...]:
        """By row: the mean sum over the minutes that have a journey. It is 0 outside the blocks."""
        journeys = self.scratch.get(lambda: Journeys(self.search))
        centroids, by_row = len(self.search.graph.access.starts) - 1, np.zeros(len(trips.trips))
        for block in blocks:
            own, first = slice(*trips.starts[block : block + 2]), block * BLOCK
            start, end = (trips.origin[own], trips.destination[own])[:: -1 if self.by_rows else 1]
            if not len(start):
                continue
            served, met = np.zeros((2, BLOCK, centroids))
            asked = first, min(BLOCK, centroids - first), range(start.min(), start.max() + 1)
            for _, lane, vehicles, visits, rides, count in journeys.trees(*asked):
                calls = slice(vehicles.first, vehicles.first + len(vehicles.route))
                passed, boarding = (
                    it[calls][:: -1 if self.by_rows else 1] for it in (self.passed, self.boarding)
                )
                to_go = np.zeros(count + 1)
                _tally(
                    passed,
                    boarding,
                    self.by_rows,
                    visits,
                    rides,
                    count,
                    to_go,
                    served[lane],
                    met[lane],
                )
            by_row[own] = (met / served.clip(1))[end - first, start] * (start != end)
        return (by_row,)


@kernel
def _tally(
    passed: Floats,
    boarding: Floats,
    mirrored: bool,
    visits: Ints,
    rides: Rides,
    count: int,
    to_go: Floats,
    served: Floats,
    met: Floats,
) -> None:
    """Add one tree to ``served`` and ``met``, by origin. ``to_go`` is by ride, and all 0.

    In a mirrored search, passengers really board where it has them get off.
    """
    for ride in rides.order[:count]:
        on, off, following = rides.on[ride], rides.off[ride], rides.next[ride]
        changes = following == END or rides.step[ride] != SEATED
        if mirrored:
            here = passed[on] - passed[off] + (boarding[off] if changes else 0.0)
        else:
            here = passed[off] - passed[on] + boarding[on]
            here -= 0.0 if changes else boarding[rides.on[following]]
        to_go[ride] = here + to_go[following]
    for visit in range(len(visits)):
        served[visits[visit, ORIGIN]] += visits[visit, MINUTES]
        met[visits[visit, ORIGIN]] += visits[visit, MINUTES] * to_go[rides.root[visit]]
