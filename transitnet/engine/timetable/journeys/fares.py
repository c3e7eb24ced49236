"""The price of each journey in a tree of rides, with the waits that it really has."""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.engine.timetable.journeys.parts import FARE
from transitnet.engine.timetable.journeys.rides import END, SEATED, Rides
from transitnet.engine.transit.fares import preferred, price_of
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import Tariff
from transitnet.model.timed import Vehicles


@kernel
def price_rides(
    tariff: Tariff,
    vehicles: Vehicles,
    backwards: bool,
    rides: Rides,
    count: int,
    stretches: Ints,
    zones: Ints,
    sums: Floats,
) -> None:
    """Fill the fares of ``sums``, by ride: infinite where no rule prices the journey.

    One ticket covers the first few rides, and the rest are already priced. Scratch: ``stretches``,
    ``(n, 2)``, for the calls of those rides in the order of real time; ``zones`` by fare zone.
    """
    longest, room = 1, len(stretches)
    for ticket in range(len(tariff.price)):
        longest = max(longest, tariff.most_rides[ticket])
    last_call = vehicles.first + len(vehicles.route) - 1
    # Unless more than its zone decides, a fare is the same wherever the first ride began.
    alike = not len(tariff.stage_prices)
    for ticket in range(len(tariff.price)):
        alike &= tariff.most_rides[ticket] == 1 or tariff.duration[ticket] == np.inf
    for rule in range(len(tariff.rule_contains)):
        alike &= tariff.rule_contains[rule] < 0
    for at in range(count):
        ride, twin = rides.order[at], rides.twin[rides.order[at]]
        if twin and alike:
            one, other = rides.on[ride], rides.on[twin]
            one, other = (
                (last_call - one, last_call - other)
                if backwards
                else (vehicles.first + one, vehicles.first + other)
            )
            if tariff.zones == 0 or tariff.zone[one] == tariff.zone[other]:
                sums[ride, FARE] = sums[twin, FARE]
                continue
        best, taken, boardings, seated = np.inf, 0, 0, False
        since = elapsed = 0
        while ride != END and boardings + (not seated) <= longest and taken < room:
            on, off = rides.on[ride], rides.off[ride]
            taken, boardings = taken + 1, boardings + (not seated)
            if backwards:
                covered = stretches[room - taken :]
                covered[0, 0], covered[0, 1] = last_call - off, last_call - on
                since = vehicles.arrival[off] if boardings == 1 else since
                elapsed = vehicles.arrival[off] - since
            else:
                covered = stretches[:taken]
                covered[-1, 0], covered[-1, 1] = vehicles.first + on, vehicles.first + off
                since = vehicles.departure[on] if taken == 1 else since
                elapsed = elapsed if seated else vehicles.departure[on] - since
            price, through = price_of(tariff, covered, taken, boardings, elapsed / 60, zones)
            ride, seated = rides.next[ride], rides.step[ride] == SEATED
            best = preferred(best, price + sums[ride, FARE], through)
        sums[rides.order[at], FARE] = best
