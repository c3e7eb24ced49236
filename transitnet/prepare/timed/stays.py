"""Where a passenger may stay seated from one trip into the next."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.model.arrays import Ints
from transitnet.model.transit import NOT_SEATED, SEATED, Timetable, TripRules
from transitnet.prepare.trips.runs import LONGEST_LAYOVER


@dataclass(frozen=True, eq=False)
class Ends:
    """By vehicle: which it is, and when and where it starts and ends."""

    draw: Ints
    trip: Ints
    day: Ints
    start: Ints
    end: Ints
    first_stop: Ints
    last_stop: Ints


def with_twins(rules: TripRules, twins: Ints) -> TripRules:
    """A rule on a departure that was left out as a double holds for the one that was kept."""
    for side in ("from_trip", "to_trip") if len(rules) and len(twins) else ():
        named = twins[np.isin(twins[:, 0], getattr(rules, side))]
        rule, twin = np.nonzero(getattr(rules, side)[:, None] == named[:, 0])
        rules = rules.extended(replace(rules[rule], **{side: named[twin, 1]}))
    return rules


def stays_between(timetable: Timetable, twins: Ints, ends: Ends) -> tuple[Ints, Ints]:
    """Each vehicle from which one may stay seated, in order, and the one that it goes on as."""
    rules, blocks = with_twins(timetable.trip_rules, twins), np.append(timetable.trip_blocks, "")
    twins = twins[blocks[twins[:, 0]] != blocks[twins[:, 1]]]
    doubled = np.flatnonzero(np.isin(ends.trip, twins[:, 1]))
    vehicle, twin = np.nonzero(ends.trip[doubled, None] == twins[:, 1])
    own = np.append(np.arange(len(ends.trip)), doubled[vehicle])
    named = blocks[np.append(ends.trip, twins[twin, 0])]
    own, block = own[named != ""], np.unique(named[named != ""].astype(str), return_inverse=True)[1]
    keys = np.stack([ends.start[own], block, ends.day[own], ends.draw[own]])
    order = np.lexsort(keys)
    at = np.flatnonzero((np.diff(keys[1:, order]) == 0).all(axis=0))
    one, other = own[order[at]], own[order[at + 1]]
    layover, trips = ends.start[other] - ends.end[one], len(timetable.trip_ids)
    banned = (rules.from_trip.astype(np.int64) * trips + rules.to_trip)[rules.kind == NOT_SEATED]
    kept = (ends.last_stop[one] == ends.first_stop[other]) & (layover >= 0) & (one != other)
    kept &= (layover <= LONGEST_LAYOVER) & ~np.isin(
        ends.trip[one] * trips + ends.trip[other], banned
    )
    pairs = set(zip(one[kept].tolist(), other[kept].tolist(), strict=True))

    seated = np.column_stack([rules.from_trip, rules.to_trip])[rules.kind == SEATED]
    of_trip: dict[int, list[int]] = {}
    for each in np.flatnonzero(np.isin(ends.trip, seated)).tolist():
        of_trip.setdefault(int(ends.trip[each]), []).append(each)
    for from_trip, to_trip in seated.tolist():
        for before in of_trip.get(from_trip, ()):
            later = [
                (ends.start[each], each)
                for each in of_trip.get(to_trip, ())
                if ends.draw[each] == ends.draw[before] and each != before
                if ends.start[each] >= ends.end[before]
            ]
            pairs.update((before, each) for _, each in sorted(later)[:1])
    one, other = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    return one, other
