"""Departures for service that has a headway rather than a timetable."""

from __future__ import annotations

import hashlib
import math

import numpy as np

from transitnet.errors import InputError, LimitError
from transitnet.model.arrays import Floats, Ints, Texts
from transitnet.model.transit import Transit
from transitnet.prepare.trips.runs import MOST_RUNS


def phases(routes: Texts, seed: int, draws: int) -> Floats:
    """``(draws, routes)``: by what share of its headway each route starts late.

    A route's depend on its id and the seed alone. They fall one in each of ``draws`` equal parts
    of the headway, in a random order, so that a few draws already average well.
    """
    digests = (hashlib.shake_128(f"{seed} {route}".encode()).digest(8 * draws) for route in routes)
    chance = np.frombuffer(b"".join(digests), "<u4").reshape(len(routes), 2, draws) / 2**32
    return ((np.argsort(chance[:, 0], kind="stable") + chance[:, 1]) / draws).T


def refuse_no_wait(transit: Transit, patterns: Ints) -> None:
    """Some patterns are to run, so each must have trips or a headway."""
    stated = [
        it.patterns for it in (transit.plan.stated if transit.plan else ()) if it.headway == 0
    ]
    waitless = (transit.patterns.headway[patterns] == 0) | np.isin(patterns, sum(stated, ()))
    for route in transit.routes.ids[transit.patterns.route[patterns[waitless]]]:
        raise InputError(
            f"the route {route!r} has no headway, so --method timetable cannot tell when it leaves",
            fix="Give it a headway, in the routes table or in a scenario; or use another method.",
        )


def regular(headway: float, phase: float, first: int, end: int) -> Ints:
    """The departures in ``[first, end)`` of a rhythm that passes 00:00 at phase 0."""
    if (end - first) / headway > MOST_RUNS:
        raise LimitError(
            f"a headway of {headway:g} seconds makes more than {MOST_RUNS:,} departures",
            fix="Headways are in minutes.",
        )
    turn = np.arange(*(math.ceil(each / headway - phase) for each in (first, end)))
    return np.floor((turn + phase) * headway + 1e-6).astype(np.int64)
