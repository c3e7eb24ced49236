"""What journeys are made of, summed over the minutes at which they are made."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.timetable.rides import END, SEATED, Rides
from transitnet.engine.timetable.visits import MINUTE, MINUTES, ORIGIN, WAY
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Changes, Vehicles, Ways, Weights

COST, ABOARD, WAIT, WALK, EGRESS, BOARDINGS, KM, FARE = range(8)
"""The columns of a ride's sums, from its start to the destination. ``WAIT`` and ``WALK`` are
those of transfers. Any further columns are the seconds aboard each mode."""
BY_RIDE = 8
SERVED, FIRST_WAIT, ACCESS, ALONE = range(-4, 0)
"""An origin's sums have these too: minutes with a journey, and the seconds of each."""


class Legs(NamedTuple):
    """What a journey is measured by."""

    changes: Changes
    access: Ways
    egress: Ways
    weights: Weights
    mode: Ints
    """By route: its column among the modes, or -1."""
    start: int


@kernel
def sum_rides(legs: Legs, vehicles: Vehicles, rides: Rides, count: int, sums: Floats) -> None:
    """Fill ``sums``, by ride, but for the fares. Row ``END`` stays 0."""
    weights, changes = legs.weights, legs.changes
    for at in range(count):
        ride = np.uint32(rides.order[at])
        on, off = np.uint32(rides.on[ride]), np.uint32(rides.off[ride])
        following, step, route = np.uint32(rides.next[ride]), rides.step[ride], vehicles.route[on]
        for column in range(sums.shape[1]):
            sums[ride, column] = sums[following, column]
        aboard = vehicles.arrival[off] - vehicles.departure[on]
        measured = vehicles.unmeasured[off] == vehicles.unmeasured[on]
        km = vehicles.km[off] - vehicles.km[on] if measured else np.nan
        if following == END:
            sums[ride, EGRESS], km = legs.egress.seconds[step], km + legs.egress.km[step]
            cost = weights.egress * legs.egress.seconds[step] + weights.alighting[route]
        else:
            then = np.uint32(rides.on[following])
            between = vehicles.departure[then] - vehicles.arrival[off]
            if step == SEATED:
                lighter = min(weights.in_vehicle[route], weights.in_vehicle[vehicles.route[then]])
                aboard, cost = aboard + between, (lighter - weights.in_vehicle[route]) * between
            else:
                walk, km = changes.walk[step], km + changes.km[step]
                cost = weights.walk * walk + weights.transfer_wait * (between - walk)
                cost += weights.transfer * changes.penalty[step] + weights.alighting[route]
                cost += weights.boarding[vehicles.route[then]]
                sums[ride, WALK] += walk
                sums[ride, WAIT] += between - walk
                sums[ride, BOARDINGS] += 1
        sums[ride, COST] += cost + weights.in_vehicle[route] * aboard
        sums[ride, ABOARD] += aboard
        sums[ride, KM] += km
        if legs.mode[route] >= 0:
            sums[ride, BY_RIDE + legs.mode[route]] += aboard


@kernel
def sum_visits(
    legs: Legs,
    vehicles: Vehicles,
    rides: Rides,
    visits: Ints,
    sums: Floats,
    first: int,
    totals: Floats,
) -> None:
    """Add the journeys to ``totals``, by origin from ``first``. Walks alone are just counted."""
    weights, access = legs.weights, legs.access
    for visit in range(len(visits)):
        origin, minutes = np.uint32(visits[visit, ORIGIN] - first), visits[visit, MINUTES]
        ride, way = np.uint32(rides.root[visit]), np.uint32(visits[visit, WAY])
        totals[origin, SERVED] += minutes
        if ride == END:
            totals[origin, ALONE] += minutes
            continue
        for column in range(sums.shape[1]):
            totals[origin, column] += minutes * sums[ride, column]
        on, seconds = np.uint32(rides.on[ride]), access.seconds[way]
        wait = vehicles.departure[on] - seconds - _mean_start(legs.start, visits, visit)
        cost = weights.access * seconds + weights.first_wait * wait
        totals[origin, COST] += minutes * (cost + weights.boarding[vehicles.route[on]])
        totals[origin, BOARDINGS] += minutes
        totals[origin, KM] += minutes * access.km[way]
        totals[origin, FIRST_WAIT] += minutes * wait
        totals[origin, ACCESS] += minutes * seconds


@inlined
def _mean_start(start: int, visits: Ints, visit: int) -> int:
    return start + 60 * visits[visit, MINUTE] + 30 * (visits[visit, MINUTES] - 1)
