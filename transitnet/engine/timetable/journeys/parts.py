"""What journeys are made of, summed over the minutes at which they are made."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import prefetch
from transitnet.engine.timetable.catches import MINUTE, WAY
from transitnet.engine.timetable.journeys.rides import END, SEATED, Rides
from transitnet.engine.timetable.journeys.visits import MINUTES, ORIGIN
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Changes, Vehicles, Ways, Weights

COST, ABOARD, WAIT, WALK, EGRESS, BOARDINGS, KM, FARE, BOARDED, EGRESS_KM = range(10)
"""The columns of a ride's sums, from getting on to the destination. ``WAIT`` and ``WALK`` are
those of transfers, and ``BOARDED`` is the seconds from the period's start until it leaves."""
SERVED, SET_OUT, ACCESS, ACCESS_KM, ALONE = range(10, 15)
"""An origin's sums have these too: its minutes with a journey; of those with a ride, the seconds
until they set out, and the seconds and km on the way to it; and the minutes without one."""
BY_RIDE, BY_ORIGIN = 10, 15
"""Any columns after these are the seconds aboard each mode."""
_AHEAD = 16
"""The calls of later rides are fetched so far ahead."""


class Legs(NamedTuple):
    """What a journey is measured by."""

    changes: Changes
    egress: Ways
    weights: Weights
    mode: Ints
    """By route: its column among the modes, or -1."""
    start: int


@kernel
def sum_rides(legs: Legs, vehicles: Vehicles, rides: Rides, count: int, sums: Floats) -> None:
    """Fill ``sums``, by ride, but for the fares. Row ``END`` stays 0."""
    for at in range(count):
        ride, soon = np.uint32(rides.order[at]), rides.on[np.uint32(min(at + _AHEAD, count))]
        prefetch(vehicles.departure, soon)
        prefetch(vehicles.km, soon)
        prefetch(vehicles.unmeasured, soon)
        on, twin = np.uint32(rides.on[ride]), np.uint32(rides.twin[ride])
        short_cut = twin != 0 and not np.isnan(sums[twin, KM])
        like = twin if short_cut else np.uint32(rides.next[ride])
        for column in range(BY_RIDE):
            sums[ride, column] = sums[like, column]
        for column in range(BY_RIDE, sums.shape[1]):
            sums[ride, column] = sums[like, column]
        if short_cut:
            until = np.uint32(rides.on[twin])
            aboard = vehicles.departure[until] - vehicles.departure[on]
        else:
            until = np.uint32(rides.off[ride])
            aboard = vehicles.arrival[until] - vehicles.departure[on]
            aboard += _add_ends(legs, vehicles, rides, ride, sums)
        route = np.uint32(vehicles.route[until])
        measured = vehicles.unmeasured[until] == vehicles.unmeasured[on]
        sums[ride, KM] += vehicles.km[until] - vehicles.km[on] if measured else np.nan
        sums[ride, COST] += legs.weights.in_vehicle[route] * aboard
        sums[ride, ABOARD] += aboard
        sums[ride, BOARDED] = vehicles.departure[on] - legs.start
        if legs.mode[route] >= 0:
            sums[ride, BY_RIDE + legs.mode[route]] += aboard


@inlined
def _add_ends(legs: Legs, vehicles: Vehicles, rides: Rides, ride: int, sums: Floats) -> int:
    """Add getting on, and all from getting off until the next ride. Return any seconds seated."""
    weights, changes, off = legs.weights, legs.changes, rides.off[ride]
    following, step, route = rides.next[ride], rides.step[ride], vehicles.route[off]
    if following == END:
        seconds = legs.egress.seconds[step]
        sums[ride, EGRESS], sums[ride, KM], sums[ride, BOARDINGS] = seconds, legs.egress.km[step], 1
        sums[ride, EGRESS_KM] = legs.egress.km[step]
        sums[ride, COST] = (
            weights.egress * seconds + weights.boarding[route] + weights.alighting[route]
        )
        return 0
    between = vehicles.departure[rides.on[following]] - vehicles.arrival[off]
    if step == SEATED:
        then = vehicles.route[rides.on[following]]
        lighter = min(weights.in_vehicle[then] - weights.in_vehicle[route], 0.0)
        sums[ride, COST] += lighter * between + weights.boarding[route] - weights.boarding[then]
        return between
    walk = changes.walk[step]
    cost = weights.walk * walk + weights.transfer_wait * (between - walk)
    cost += weights.transfer * changes.penalty[step]
    sums[ride, COST] += cost + weights.boarding[route] + weights.alighting[route]
    sums[ride, WALK] += walk
    sums[ride, WAIT] += between - walk
    sums[ride, KM] += changes.km[step]
    sums[ride, BOARDINGS] += 1
    return 0


@kernel
def sum_visits(
    access: Ways, root: Ints, visits: Ints, sums: Floats, first: int, totals: Floats
) -> None:
    """Add the journeys to ``totals``, by origin from ``first``. Walks alone are just counted."""
    for at in range(len(visits)):
        visit = np.uint32(at)
        origin = np.uint32(visits[visit, ORIGIN] - first)
        minutes = np.float64(visits[visit, MINUTES])
        ride, way = np.uint32(root[visit]), np.uint32(visits[visit, WAY])
        totals[origin, SERVED] += minutes
        if ride == END:
            totals[origin, ALONE] += minutes
            continue
        for column in range(BY_RIDE):
            totals[origin, column] += minutes * sums[ride, column]
        for mode in range(sums.shape[1] - BY_RIDE):
            totals[origin, BY_ORIGIN + mode] += minutes * sums[ride, BY_RIDE + mode]
        totals[origin, KM] += minutes * access.km[way]
        totals[origin, ACCESS_KM] += minutes * access.km[way]
        totals[origin, SET_OUT] += minutes * (60 * visits[visit, MINUTE] + 30 * (minutes - 1))
        totals[origin, ACCESS] += minutes * access.seconds[way]


def first_wait(totals: Floats) -> Floats:
    """The seconds of it in some origins' sums."""
    return totals[..., BOARDED] - totals[..., SET_OUT] - totals[..., ACCESS]
