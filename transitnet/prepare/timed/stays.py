"""Where a passenger may stay seated from one trip into the next."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, group_of
from transitnet.model.transit import NOT_SEATED, SEATED, Transit
from transitnet.prepare.timed.fleet import Fleet
from transitnet.prepare.trips.runs import LONGEST_LAYOVER


def stays_in(transit: Transit, fleet: Fleet) -> tuple[Ints, Ints]:
    """The last call of one trip, in order, and the first call of the next."""
    timetable, rules, patterns = transit.timetable, transit.timetable.trip_rules, transit.patterns
    first, last, draw = fleet.starts[:-1], fleet.starts[1:] - 1, group_of(fleet.draw_starts)
    begins = fleet.call[first] == patterns.starts[fleet.pattern]
    ends = fleet.call[last] == patterns.starts[fleet.pattern + 1] - 1

    named = np.append(timetable.trip_blocks, "")[fleet.trip]
    own = np.flatnonzero(named != "")
    block = np.unique(named[own].astype(str), return_inverse=True)[1]
    keys = np.stack([fleet.start[own], block, fleet.day[own], draw[own]])
    order = np.lexsort(keys)
    at = np.flatnonzero((np.diff(keys[1:, order]) == 0).all(axis=0))
    one, other = own[order[at]], own[order[at + 1]]
    layover = fleet.departure[first[other]] - fleet.arrival[last[one]]
    trips = len(timetable.trip_ids)
    banned = (rules.from_trip.astype(np.int64) * trips + rules.to_trip)[rules.kind == NOT_SEATED]
    kept = (fleet.stop[last[one]] == fleet.stop[first[other]]) & (layover >= 0)
    kept &= (layover <= LONGEST_LAYOVER) & ~np.isin(
        fleet.trip[one] * trips + fleet.trip[other], banned
    )
    pairs = set(zip(one[kept].tolist(), other[kept].tolist(), strict=True))

    seated = np.column_stack([rules.from_trip, rules.to_trip])[rules.kind == SEATED]
    vehicles: dict[int, list[int]] = {}
    for vehicle in np.flatnonzero(np.isin(fleet.trip, seated)).tolist():
        vehicles.setdefault(int(fleet.trip[vehicle]), []).append(vehicle)
    for from_trip, to_trip in seated.tolist():
        for vehicle in vehicles.get(from_trip, ()):
            later = [
                (fleet.start[each], each)
                for each in vehicles.get(to_trip, ())
                if draw[each] == draw[vehicle] and each != vehicle and begins[each]
                if fleet.start[each] >= fleet.arrival[last[vehicle]]
            ]
            pairs.update((vehicle, each) for _, each in sorted(later)[:1])

    one, other = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    whole = ends[one] & begins[other]
    return last[one[whole]], first[other[whole]]
