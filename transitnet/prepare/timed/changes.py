"""Berths, queues, and the terms on which a passenger changes from the one to the other."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_of, group_starts
from transitnet.model.timed import Changes
from transitnet.model.transit import FORBIDDEN, TIMED, TransferRules, Transit
from transitnet.prepare.labels import Labels
from transitnet.prepare.terms import Terms
from transitnet.prepare.timed.stays import with_twins
from transitnet.prepare.timed.vehicles import VehicleCalls
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.walking.walks import walks_between
from transitnet.prepare.walking.walkways import Walkways


def whole_seconds(minutes: Floats) -> Ints:
    """Rounded up, but not for a mere error of rounding."""
    return np.ceil(np.minimum(minutes * 60 - 1e-6, 2**28)).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Interchange:
    """Where passengers get off and on, and how they go between."""

    berths: Labels
    queues: Labels
    changes: Changes


def interchange(
    walkways: Walkways, vehicles: VehicleCalls, served: Flags, terms: Terms, slack: int
) -> Interchange:
    """Apply the rules of stops, routes and trips. One that names more is stronger.

    A time that a rule states is all the time needed. At a timed transfer the second vehicle waits,
    so the walk takes no longer than the timetable ever leaves for it.
    """
    transit = transit_of(walkways.network)
    rules, from_trip, to_trip, rank = _all_rules(transit, vehicles.twins)
    if len(rules) > len(transit.transfers):
        ruled = replace(walkways.network, transit=replace(transit, transfers=rules))
        walkways = replace(walkways, network=ruled)
    walks, own_rules = walks_between(walkways, served)
    pairs = [(walk, rule) for walk, listed in own_rules.items() for rule in listed]
    ruled_walk, rule = np.array(pairs, np.int64).reshape(-1, 2).T

    left, boarded = (
        np.unique(table, axis=0, return_inverse=True)[1].ravel()[terms.mode]
        for table in (terms.transfer_penalty, terms.transfer_penalty.T)
    )
    named = walks.from_stop[ruled_walk], rules.from_route[rule], from_trip[rule]
    berths, berth_trip = _labels(vehicles, vehicles.drop_off, left, *named)
    named = walks.to_stop[ruled_walk], rules.to_route[rule], to_trip[rule]
    queues, queue_trip = _labels(vehicles, vehicles.pickup, boarded, *named)

    walk, berth = berths.at(walks.from_stop)
    which, queue = queues.at(walks.to_stop[walk])
    walk, berth = walk[which], berth[which]
    minutes = np.where(walks.allowed, walks.minutes, np.inf)[walk]
    penalty, timed, stated = walks.penalty[walk], walks.timed[walk], walks.stated[walk]
    starts = group_starts(walk, len(walks))
    for each, listed in own_rules.items():
        rows = np.arange(starts[each], starts[each + 1])
        sides = (
            (rules.from_route, berths.route[berth[rows]]),
            (rules.to_route, queues.route[queue[rows]]),
            (from_trip, berth_trip[berth[rows]]),
            (to_trip, queue_trip[queue[rows]]),
        )
        strongest_first = sorted(listed, key=lambda rule: -rank[rule])
        for one in strongest_first[::-1]:
            covered = rows[np.all([has == it[one] for it, has in sides if it[one] >= 0], axis=0)]
            time = walks.on_foot[each] if np.isnan(rules.time[one]) else rules.time[one]
            minutes[covered] = np.inf if rules.forbidden[one] else time
            timed[covered], stated[covered] = rules.timed[one], not np.isnan(rules.time[one])
            if not np.isnan(rules.penalty[one]):
                penalty[covered] = rules.penalty[one]

    kept = np.flatnonzero(np.isfinite(minutes))
    kept = kept[np.argsort(berth[kept], kind="stable")]
    berth, queue, penalty, timed = berth[kept], queue[kept], penalty[kept], timed[kept]
    seconds = whole_seconds(minutes[kept])
    held = np.flatnonzero(timed & (seconds > 0))
    ends = berths.stop[berth[held]], queues.stop[queue[held]]
    seconds[held] = np.minimum(seconds[held], _tightest(vehicles, *ends))
    usual = terms.transfer_penalty[terms.mode[berths.route][berth], terms.mode[queues.route][queue]]
    changes = Changes(
        starts=group_starts(berth, len(berths.stop)),
        queue=queue.astype(np.int32),
        walk=seconds,
        gap=(seconds + slack * ~(timed | stated[kept])).astype(np.int32),
        penalty=60 * np.where(np.isnan(penalty), usual, penalty),
        km=walks.km[walk[kept]],
    )
    return Interchange(berths, queues, changes)


def _tightest(vehicles: VehicleCalls, one: Ints, other: Ints) -> Ints:
    """For pairs of stops: the least time from an arrival at one to a departure at the other."""
    pairs, pair = np.unique(np.column_stack([one, other]), axis=0, return_inverse=True)
    least = np.full(len(pairs), 2**28)
    if not len(pairs):
        return least
    arrivals, departures = (
        np.sort((vehicles.stop[usable].astype(np.int64) << 32) + time[usable] + 2**30)
        for usable, time in (
            (vehicles.drop_off, vehicles.arrival),
            (vehicles.pickup, vehicles.departure),
        )
    )
    first, end = arrivals.searchsorted([pairs[:, 0].astype(np.int64) + at << 32 for at in (0, 1)])
    which, row = expand_ranges(first, end - first)
    ready = arrivals[row] + ((pairs[:, 1] - pairs[:, 0]).astype(np.int64) << 32)[which]
    np.minimum.at(
        least, which, np.append(departures, 2**62)[departures.searchsorted(ready)] - ready
    )
    return least[pair.ravel()]


def _all_rules(transit: Transit, twins: Ints) -> tuple[TransferRules, Ints, Ints, Ints]:
    """The rules of stops and routes, then those of trips; the trips that each names; its rank."""
    timetable, plain = transit.timetable, transit.transfers
    own = with_twins(timetable.trip_rules, twins)
    kept = np.flatnonzero(own.kind <= FORBIDDEN)
    route = transit.patterns.route[timetable.timing_pattern[timetable.trip_timing]]
    kind, trips = own.kind[kept], (own.from_trip[kept], own.to_trip[kept])
    routes = [
        np.where(trip >= 0, route[trip], named[kept])
        for trip, named in zip(trips, (own.from_route, own.to_route), strict=True)
    ]
    more = TransferRules(
        own.from_node[kept],
        own.to_node[kept],
        routes[0],
        routes[1],
        time=own.time[kept],
        penalty=np.full(len(kept), np.nan),
        forbidden=kind == FORBIDDEN,
        advisory=kind <= TIMED,
        timed=kind == TIMED,
    )
    names = [each.name for each in fields(TransferRules)]
    rules = TransferRules(**{it: np.append(getattr(plain, it), getattr(more, it)) for it in names})
    from_trip, to_trip = (np.append(np.full(len(plain), -1), each) for each in trips)
    return rules, from_trip, to_trip, (from_trip >= 0).astype(int) + (to_trip >= 0)


def _labels(
    vehicles: VehicleCalls, usable: Flags, kind: Ints, stop: Ints, route: Ints, trip: Ints
) -> tuple[Labels, Ints]:
    """Group calls by stop, and by the ``kind`` of their route. Also give one trip of each group.

    ``stop``, ``route`` and ``trip`` are what rules name: each such route or trip is apart there.
    """
    calls, routes = np.flatnonzero(usable), len(kind)
    its_trip = vehicles.trip[group_of(vehicles.starts)]
    at, key = vehicles.stop[calls].astype(np.int64) << 32, kind[vehicles.call_route[calls]]
    for named, own, skip in ((route, vehicles.call_route, routes), (trip, its_trip, 2 * routes)):
        if len(listed := (stop.astype(np.int64) << 32 | named)[named >= 0]):
            key = np.where(np.isin(at + own[calls], listed), skip + own[calls], key)
    _, first, label = np.unique(at + key, return_index=True, return_inverse=True)
    of_call = np.full(len(usable), -1, dtype=np.int32)
    of_call[calls] = np.argsort(np.argsort(first))[label]
    first = calls[np.sort(first)]
    return Labels(of_call, vehicles.stop[first], vehicles.call_route[first]), its_trip[first]
