"""Every vehicle that is out in a window of time, in each draw, with its times in whole seconds."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_of, group_starts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Network
from transitnet.model.period import DAY_SECONDS, Period
from transitnet.model.transit import Transit
from transitnet.prepare.timed.headways import phases, refuse_no_wait, regular
from transitnet.prepare.timed.stays import Ends, stays_between
from transitnet.prepare.trips.hops import Hops, measure_hops, transit_of
from transitnet.prepare.trips.runs import runs_in
from transitnet.prepare.trips.schedule import fill_in, to_the_second
from transitnet.prepare.trips.service import Service

MOST_CALLS = 20_000_000
"""In all draws together. Each takes a few hundred bytes."""


@dataclass(frozen=True, eq=False)
class VehicleCalls:
    """Vehicle ``v`` makes the calls ``[starts[v], starts[v + 1])``: the hops of it that count.

    One that a closed link cuts is here as its pieces. Where one may stay seated from a trip's last
    stop to another at which the next trip starts, that run is a vehicle too, of the first trip.
    """

    draw_starts: Ints
    """Draw ``d`` has the vehicles ``[draw_starts[d], draw_starts[d + 1])``."""
    pattern: Ints
    trip: Ints
    """-1 for a vehicle of a pattern that runs all the time at a headway."""
    start: Ints
    """When it left the first stop of its pattern."""
    starts: Ints
    call: Ints
    """By call, as are the rest: which of the patterns' calls it is."""
    stop: Ints
    call_route: Ints
    pickup: Flags
    drop_off: Flags
    arrival: Ints
    """Seconds after the start of the date."""
    departure: Ints
    km: Floats
    """To the next call; NaN if unknown."""
    stays: Ints
    """``(2, stays)``: a last call, in order, and a first call for which one may stay seated."""
    twins: Ints
    """``(doubles, 2)``: each trip that was left out as a double, and the one that was kept."""

    @property
    def draws(self) -> int:
        """How many timetables were drawn: 1 if nothing is left to chance."""
        return len(self.draw_starts) - 1

    def calling_at(self, nodes: int) -> Flags:
        """By node: some vehicle calls there."""
        return np.bincount(self.stop, minlength=nodes) > 0

    def as_service(self, like: Service) -> Service:
        """Each vehicle as a pattern of its own, which runs once in the period."""
        ride = (np.roll(self.arrival, -1) - self.departure) / 60
        ride[self.starts[1:] - 1] = 0
        names = ("pattern", "starts", "stop", "pickup", "drop_off", "km")
        return replace(
            like,
            **{name: getattr(self, name) for name in names},
            route=self.call_route[self.starts[:-1]],
            ride=ride,
            least_ride=ride,
            dwell=(self.departure - self.arrival) / 60,
            frequency=np.full(len(ride), 1 / (like.period or Period()).minutes),
        )


def vehicle_calls(
    network: Network,
    chosen: Flags,
    date: datetime.date | None,
    window: Period,
    draws: int,
    seed: int,
) -> VehicleCalls:
    """The chosen patterns' hops that leave in the window, and arrive by its end."""
    transit, hops = transit_of(network), measure_hops(network)
    chosen = chosen & ~np.isinf(transit.patterns.headway)
    refuse_no_wait(transit, np.flatnonzero(chosen))
    if not draws:  # as listed: each row of frequencies.txt starts at its own time
        exact = np.ones_like(transit.timetable.repeat_exact)
        transit = replace(transit, timetable=replace(transit.timetable, repeat_exact=exact))
    dispatch = _Dispatch(transit, hops, chosen, date, window)
    drawn = [dispatch.runs(np.zeros(len(transit.routes)))]
    if draws and dispatch.by_chance(drawn[0]):
        _refuse_if_many(transit, dispatch.pattern[drawn[0][0]], draws, window)
        drawn = list(map(dispatch.runs, phases(transit.routes.ids, seed, draws)))
    draw = np.repeat(np.arange(len(drawn)), [each.shape[1] for each in drawn])
    timing, start, trip, day = np.concatenate(drawn, axis=1)
    pattern, patterns = dispatch.pattern[timing], transit.patterns
    _refuse_if_many(transit, pattern, 1, window)

    timings, timing = np.unique(timing, return_inverse=True)
    firsts, call, arrival, departure, open_hop = _timed_calls(
        transit, hops, timings, dispatch.pattern
    )
    first, count, km = firsts[timing], np.diff(firsts)[timing], hops.km[call]
    last, stop = first + count - 1, patterns.stop[call]
    twins = np.unique(np.concatenate(dispatch.twins), axis=0)
    ends = Ends(draw, trip, day, start, start + arrival[last], stop[first], stop[last])
    one, other = stays_between(transit.timetable, twins, ends)

    # A stay from one stop to another becomes a stay, a vehicle of one hop, and a stay.
    moves = ends.last_stop[one] != ends.first_stop[other]
    tail, head, added = one[moves], other[moves], len(start) + np.arange(moves.sum())
    leaves = np.minimum(start[tail] + departure[last[tail]], start[head])
    takes = np.maximum(start[head] + arrival[first[head]] - leaves, 0)
    rows, times = np.ravel([last[tail], first[head]], "F"), np.ravel([0 * takes, takes], "F")
    apart = _straight_km(network, ends.last_stop[tail], ends.first_stop[head])
    first, count = (
        np.append(first, len(call) + 2 * np.arange(len(tail))),
        np.append(count, 0 * tail + 2),
    )
    call, km = np.append(call, call[rows]), np.append(km, np.repeat(apart, 2))
    arrival, departure = np.append(arrival, times), np.append(departure, times)
    open_hop = np.append(open_hop, np.tile([True, False], len(tail)))
    draw, pattern, trip = (np.append(each, each[tail]) for each in (draw, pattern, trip))
    start = np.append(start, leaves)
    one, other = np.r_[one[~moves], tail, added], np.r_[other[~moves], added, head]

    order = np.argsort(draw, kind="stable")
    run, row = expand_ranges(first[order], count[order])
    run = order[run]
    arrival, departure = start[run] + arrival[row], start[run] + departure[row]
    goes_on = open_hop[row] & (departure >= window.start) & (np.roll(arrival, -1) <= window.end)
    arrives = np.roll(goes_on, 1)
    kept = np.flatnonzero(goes_on | arrives)
    end = np.cumsum(count[order])[np.argsort(order)]
    stays = np.stack([end[one] - 1, (end - count)[other]])
    stays = kept.searchsorted(stays[:, arrives[stays[0]] & goes_on[stays[1]]])
    goes_on, arrives, call = goes_on[kept], arrives[kept], call[row[kept]]
    firsts = np.flatnonzero(~arrives)
    piece, starts = run[kept[firsts]], np.append(firsts, len(kept))
    return VehicleCalls(
        draw_starts=group_starts(draw[piece], len(drawn)),
        pattern=pattern[piece],
        trip=trip[piece],
        start=start[piece],
        starts=starts,
        call=call,
        stop=patterns.stop[call],
        call_route=np.repeat(patterns.route[pattern[piece]], np.diff(starts)).astype(np.int32),
        pickup=patterns.pickup[call] & goes_on,
        drop_off=patterns.drop_off[call] & arrives,
        arrival=arrival[kept].astype(np.int32),
        departure=departure[kept].astype(np.int32),
        km=np.where(goes_on, km[row[kept]], 0.0),
        stays=stays[:, np.lexsort(stays[::-1])],
        twins=twins,
    )


def _straight_km(network: Network, one: Ints, other: Ints) -> Floats:
    x, y = network.nodes.x, network.nodes.y
    return great_circle_km(x[one], y[one], x[other], y[other]) * (
        1 if network.geographic else np.nan
    )


class _Dispatch:
    """Sends out one draw's vehicles. Each typed pattern gets a timing, after the timetable's."""

    def __init__(
        self,
        transit: Transit,
        hops: Hops,
        chosen: Flags,
        date: datetime.date | None,
        window: Period,
    ) -> None:
        timetable, patterns = transit.timetable, transit.patterns
        self._transit, self._date, self._window = transit, date, window
        self._typed = np.flatnonzero(chosen & ~np.isnan(patterns.headway))
        self.pattern = np.append(timetable.timing_pattern, self._typed)
        """By timing."""
        self.twins = [np.zeros((0, 2), np.int64)]
        """Those of each draw so far."""
        minutes = np.where(np.isfinite(hops.ride), hops.ride, 0)
        minutes += 0 if patterns.dwell is None else patterns.dwell
        self._duration = 60 * np.bincount(group_of(patterns.starts), minutes)
        slowed = (self._duration > 0)[timetable.timing_pattern].any()
        self._reach = Period(window.start - DAY_SECONDS * int(slowed), window.end + 1)
        pattern = timetable.timing_pattern[timetable.trip_timing]
        self._trips, self._route = chosen[pattern], patterns.route[pattern]

    def runs(self, phase: Floats) -> Ints:
        """``(4, vehicles)``: timing, start, trip and day. ``phase`` is by route."""
        timetable, patterns = self._transit.timetable, self._transit.patterns
        window, found = self._window, [np.zeros((4, 0), np.int64)]
        if self._date:
            runs = runs_in(timetable, self._trips, self._date, self._reach, phase[self._route])
            self.twins.append(runs.twins)
            found.append(
                np.stack([timetable.trip_timing[runs.trip], runs.start, runs.trip, runs.day])
            )
        for timing, pattern in enumerate(self._typed.tolist(), len(timetable.timing_pattern)):
            rhythm = 60 * float(patterns.headway[pattern]), phase[patterns.route[pattern]]
            first = window.start - int(self._duration[pattern]) - 1
            starts = regular(*rhythm, first, window.end + 1)
            found.append(np.stack([0 * starts + timing, starts, 0 * starts - 1, 0 * starts]))
        return np.concatenate(found, axis=1)

    def by_chance(self, listed: Ints) -> bool:
        """Whether a draw could differ from these runs, which leave as listed."""
        timetable, trips = self._transit.timetable, listed[2]
        loose = timetable.repeat_trip[~timetable.repeat_exact]
        if timetable.trip_drift is not None:
            loose = np.append(loose, np.flatnonzero(timetable.trip_drift))
            trips = np.append(trips, self.runs(np.ones(len(self._transit.routes)))[2])
        return len(self._typed) > 0 or bool(np.isin(loose, trips).any())


def _timed_calls(
    transit: Transit, hops: Hops, timings: Ints, timing_pattern: Ints
) -> tuple[Ints, Ints, Ints, Ints, Flags]:
    """Each timing's first row; and by row the call, its times, and whether a hop leaves it."""
    patterns = transit.patterns
    listed = timings[timings < len(transit.timetable.timing_pattern)]
    schedule, pattern = fill_in(transit, hops, listed), timing_pattern[timings]
    timing, call = expand_ranges(patterns.starts[pattern], np.diff(patterns.starts)[pattern])
    arrival, departure, usual = (
        np.append(each, np.zeros(len(call) - len(each)))
        for each in (schedule.arrival, schedule.departure, schedule.ride)
    )
    given = 60 * hops.ride[call]
    delay = np.where(np.isfinite(given), given - usual, 0) * ~hops.is_last[call]
    dwell = 0.0 if patterns.dwell is None else 60 * patterns.dwell[call]
    firsts = group_starts(timing, len(timings))
    late = np.cumsum(delay + dwell) - delay - dwell
    late -= late[firsts[timing]]
    departure += dwell
    times = to_the_second(arrival + late), to_the_second(departure + late)
    return firsts, call, *times, ~hops.is_last[call] & ~np.isinf(given)


def _refuse_if_many(transit: Transit, pattern: Ints, draws: int, window: Period) -> None:
    if (calls := draws * int(np.diff(transit.patterns.starts)[pattern].sum())) > MOST_CALLS:
        raise LimitError(
            f"the vehicles of {window.minutes / 60:.1f} hours make {calls:,} calls in all "
            f"the draws, past the limit of {MOST_CALLS:,}",
            fix="Shorten the period, or lower max_time or draws.",
        )
