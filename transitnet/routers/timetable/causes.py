"""Why a pair has no journey on the timetable. Each cause is tested by lifting it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from transitnet.errors import InputError, LimitError, counted
from transitnet.model.period import DAY_SECONDS, Period, clock
from transitnet.routers.frequency.causes import TransitCauses
from transitnet.routers.frequency.router import rides_under
from transitnet.routers.journey import Leg
from transitnet.routers.timetable.itineraries import Itineraries
from transitnet.routers.timetable.prepared import PreparedTimetable

_FEWEST_RIDES = {"boarding_penalty": 1000.0}
_NIGHT = 4 * 3600
"""The day's last journeys may leave so long after midnight."""


class TimetableCauses(TransitCauses):
    """Finds causes for a whole period, or for one of its minutes."""

    def __init__(self, router: PreparedTimetable, at: int | None = None) -> None:
        super().__init__(router, rides_under)
        self._timed, self._at = router, at
        self._asked = router.period if at is None else Period(at, at + 60)

    def cause(self, *pair: int) -> str:
        timed = (self._too_many_transfers, self._too_tight, self._other_hours)
        tests = (*timed, self._forbidden, self._never_meeting, self._not_running, self._gap)
        return self._first(pair, [partial(test, *pair) for test in tests], joined_will_do=False)

    def _changed(
        self, pair: tuple[int, ...], period: Period | None = None, **settings: Any
    ) -> Itineraries | None:
        """The pair's journeys in a changed study, unless that has no service or is too large."""
        setup, ends = self._timed.setup, self._timed.ends
        changed = replace(
            setup,
            origins=ends.origins[np.array(pair[:1])],
            destinations=ends.destinations[np.array(pair[1:])],
            parameters=replace(setup.parameters, **settings),
            date=self._service.date,
            period=period or self._timed.period,
        )
        try:
            return Itineraries(type(self._timed)(changed), 0, 0)
        except (InputError, LimitError):
            return None

    def _best(self, pair: tuple[int, ...], **settings: Any) -> list[Leg]:
        """The cheapest journey, of the minutes asked about, under other parameters."""
        if not (found := self._changed(pair, **settings)):
            return []
        skip = (self._asked.start - self._timed.period.start) // 60
        costs = found.costs()[:, skip : None if self._at is None else skip + 1]
        draw, minute = divmod(int(costs.argmin()), costs.shape[1])
        return found.legs(draw, skip + minute) if np.isfinite(costs.min()) else []

    def _unlimited(self, pair: tuple[int, ...]) -> list[Leg]:
        return self._best(pair, max_transfers=None, **_FEWEST_RIDES)

    def _too_tight(self, *pair: int) -> str | None:
        slack = self._parameters.board_slack
        legs = self._best(pair, board_slack=0.0, **_FEWEST_RIDES) if slack else []
        for before, leg in pairwise(leg for leg in legs if leg.kind != "boarding"):
            spare = before.time if before.kind == "wait" else 0
            if leg.kind == "ride" and before.kind != "stay" and spare < slack:
                if not any(each.kind == "transfer" for each in legs[: legs.index(leg)]):
                    continue
                return (
                    f"It needs {_ride(leg)}, which leaves {counted(round(60 * spare), 'second')} "
                    f"after one can be there; board_slack is {slack:g}."
                )
        return None

    def _other_hours(self, *pair: int) -> str | None:
        """Look at the whole day, for the journeys just before and just after those asked about."""
        backwards, asked = self._timed.setup.arrive_by, self._asked
        day = Period(asked.start % 60, max(DAY_SECONDS + _NIGHT, asked.end))
        weights = {"first_wait_weight": 1.0, "transfer_wait_weight": 1.0, "walk_weight": 1.0}
        found = self._changed(pair, day, draws=0, allow_walk_only=False, **weights)
        if not found or not (spans := [(rides[0], rides[-1]) for rides in found.rides(0)]):
            return None
        if backwards:
            before = [span for span in spans if _times(span[1])[1] < asked.start]
        else:
            before = [span for span in spans if _times(span[0])[0] < asked.start + 60]
        after = [span for span in spans if span not in before]
        said = []
        if before:
            first, last = max(before, key=lambda span: _times(span[0]))
            said.append(f"The last journey before then takes {_ride(first)}{_arriving(last)}.")
        if after:
            first, last = min(after, key=lambda span: _times(span[1])[1])
            which = "next" if before else "first"
            said.append(f"The {which} journey takes {_ride(first)}{_arriving(last)}.")
        longest = self._parameters.max_time
        if before if backwards else after:
            limit = (
                self._timed.period.start - 60 * longest
                if backwards
                else self._timed.period.end + 60 * longest
            )
            said.append(
                f"With max_time at {longest:g}, rides must "
                f"{'start after' if backwards else 'end by'} {clock(limit)}."
            )
        lead = "No journey arrives by" if backwards else "No journey starts at"
        when = clock(asked.start) if asked.minutes <= 1 else f"any minute of {asked}"
        return " ".join([f"{lead} {when}.", *said])

    def _never_meeting(self, *pair: int) -> str | None:
        legs = super()._unlimited(pair)
        rides = [f"{_route(leg)} to {leg.end}" for leg in legs if leg.kind == "ride"]
        if not rides:
            return None
        return f"Routes join the two, but their times never allow it: {', then '.join(rides)}."


def _times(leg: Leg) -> tuple[int, int]:
    return leg.clock or (0, 0)


def _route(leg: Leg) -> str:
    return f"{leg.mode or 'route'} {leg.route_name or leg.route}"


def _ride(leg: Leg) -> str:
    return f"{_route(leg)} from {leg.start} at {clock(_times(leg)[0] // 60 * 60)}"


def _arriving(leg: Leg) -> str:
    return f", and reaches {leg.end} at {clock(-(-_times(leg)[1] // 60) * 60)}"
