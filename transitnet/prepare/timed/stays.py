"""Where a passenger may stay seated from one trip into the next."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, group_of
from transitnet.model.transit import NOT_SEATED, SEATED, Transit
from transitnet.prepare.timed.vehicles import VehicleCalls
from transitnet.prepare.trips.runs import LONGEST_LAYOVER


def stays_in(transit: Transit, vehicles: VehicleCalls) -> tuple[Ints, Ints]:
    """The last call of one trip, in order, and the first call of the next."""
    timetable, rules, patterns = transit.timetable, transit.timetable.trip_rules, transit.patterns
    first, last, draw = (
        vehicles.starts[:-1],
        vehicles.starts[1:] - 1,
        group_of(vehicles.draw_starts),
    )
    begins = vehicles.call[first] == patterns.starts[vehicles.pattern]
    ends = vehicles.call[last] == patterns.starts[vehicles.pattern + 1] - 1

    named = np.append(timetable.trip_blocks, "")[vehicles.trip]
    own = np.flatnonzero(named != "")
    block = np.unique(named[own].astype(str), return_inverse=True)[1]
    keys = np.stack([vehicles.start[own], block, vehicles.day[own], draw[own]])
    order = np.lexsort(keys)
    at = np.flatnonzero((np.diff(keys[1:, order]) == 0).all(axis=0))
    one, other = own[order[at]], own[order[at + 1]]
    layover = vehicles.departure[first[other]] - vehicles.arrival[last[one]]
    trips = len(timetable.trip_ids)
    banned = (rules.from_trip.astype(np.int64) * trips + rules.to_trip)[rules.kind == NOT_SEATED]
    kept = (vehicles.stop[last[one]] == vehicles.stop[first[other]]) & (layover >= 0)
    kept &= (layover <= LONGEST_LAYOVER) & ~np.isin(
        vehicles.trip[one] * trips + vehicles.trip[other], banned
    )
    pairs = set(zip(one[kept].tolist(), other[kept].tolist(), strict=True))

    seated = np.column_stack([rules.from_trip, rules.to_trip])[rules.kind == SEATED]
    of_trip: dict[int, list[int]] = {}
    for vehicle in np.flatnonzero(np.isin(vehicles.trip, seated)).tolist():
        of_trip.setdefault(int(vehicles.trip[vehicle]), []).append(vehicle)
    for from_trip, to_trip in seated.tolist():
        for vehicle in of_trip.get(from_trip, ()):
            later = [
                (vehicles.start[each], each)
                for each in of_trip.get(to_trip, ())
                if draw[each] == draw[vehicle] and each != vehicle and begins[each]
                if vehicles.start[each] >= vehicles.arrival[last[vehicle]]
            ]
            pairs.update((vehicle, each) for _, each in sorted(later)[:1])

    one, other = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    whole = ends[one] & begins[other]
    return last[one[whole]], first[other[whole]]
