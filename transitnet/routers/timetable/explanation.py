"""A pair's cells, the journey of one minute, and how the others differ from it."""

from __future__ import annotations

import numpy as np

from transitnet.errors import UsageError
from transitnet.model.period import clock
from transitnet.routers.journey import Journey
from transitnet.routers.timetable.causes import TimetableCauses
from transitnet.routers.timetable.itineraries import Itineraries
from transitnet.routers.timetable.prepared import PreparedTimetable

SPREAD = tuple(f"time_p{percent}" for percent in (5, 25, 50, 75, 95))


def explanation(
    router: PreparedTimetable, origin: int, destination: int, at: int | None
) -> Journey:
    """The journey at a time; or else that of the median minute. Of several draws, the median."""
    graph, usual = router.graph, router.usual_matrices
    minutes = np.arange(graph.minutes) if at is None else np.array([_minute_of(router, at)])
    places = router.place(origin), router.place(router.ends.of_column[destination])
    found = _cells(router, (*usual, *SPREAD), origin, destination)
    cells = {name: found[name] for name in usual}
    itineraries = Itineraries(router, origin, destination)
    costs, spread = itineraries.costs(), {name: found[name] for name in SPREAD}
    if len(served := costs[np.isfinite(costs)]):
        spread |= {"least_cost": float(served.min()), "most_cost": float(served.max())}

    asked = costs[:, minutes].T.round(6)
    order, count = np.argsort(asked, axis=None, kind="stable"), int(np.isfinite(asked).sum())
    if not count:
        why = TimetableCauses(router, at).cause(origin, destination)
        why += f" The scenario {router.setup.scenario!r} is applied." * bool(router.setup.scenario)
        shown = None if at is None else clock(at)
        return Journey(*places, None, reason=why, cells=cells, at=shown, spread=spread)
    median = (asked.size - 1) // 2
    place, draw = divmod(int(order[median if median < count else (count - 1) // 2]), len(costs))
    minute = int(minutes[place])
    legs, reason = tuple(itineraries.legs(draw, minute)), None
    if np.isnan(cells["time_p50"]):
        reason = (
            "time_p50 is empty: fewer than half of the minutes have a journey within max_time, "
            f"which is {router.setup.parameters.max_time:g} minutes."
        )
    cost, shown = sum(leg.cost for leg in legs), clock(graph.start + 60 * minute)
    return Journey(*places, cost, legs, reason, cells, at=shown, spread=spread)


def _minute_of(router: PreparedTimetable, at: int) -> int:
    minute, rest = divmod(at - router.period.start, 60)
    if rest or not 0 <= minute < router.graph.minutes:
        raise UsageError(
            f"{clock(at)} is not one of the minutes of the period {router.period}",
            fix=f"Give one that is, or add --period {clock(at)}-{clock(at + 60)}.",
        )
    return minute


def _cells(
    router: PreparedTimetable, names: tuple[str, ...], origin: int, destination: int
) -> dict[str, float]:
    start, end = (destination, origin) if router.setup.arrive_by else (origin, destination)
    cells = np.empty((len(names), 1, 1), np.float32)
    router.engine(names).fill_some(end, range(start, start + 1), cells)
    return {name: float(str(value)) for name, value in zip(names, cells.ravel(), strict=True)}
