"""How travel time varies over a period, on a timetable."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Window:
    """The quickest times, in minutes, summed up by origin.

    A *steady* pair is within ``max_time`` at every minute. Means are over those alone, so that
    a minute does not look quick merely because its long journeys have dropped out.
    """

    clock: Ints
    """Each minute to leave at, or to arrive by, in seconds after the start of the date."""
    steady: Floats
    """By origin: how many steady pairs it has."""
    time: Floats
    """``(origins, minutes)``: their mean time. NaN for an origin that has none."""
    swing: Floats
    """By origin: their mean difference between the worst minute and the best."""
    reached: Floats
    """``(origins, minutes)``: the destinations within ``max_time``, as a mean over the draws."""
    varying: Floats
    """By origin: those of its steady pairs whose time is not the same at every minute."""
    to: Ints
    """The destinations that were asked for, pair by pair."""
    pairs: Ints
    """``(origins, to, minutes)``: the mean over the draws, rounded. -1 if one has no journey."""

    @property
    def overall(self) -> Floats:
        """By minute: the mean time of all steady pairs."""
        with np.errstate(invalid="ignore"):
            return self.steady @ np.nan_to_num(self.time) / self.steady.sum()
