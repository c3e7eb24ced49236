"""How often vehicles come in the period: on each route, at each stop and along each hop."""

from __future__ import annotations

import datetime

import numpy as np

from transitnet.model.arrays import (
    Flags,
    Floats,
    Ints,
    expand_ranges,
    group_of,
    group_starts,
    texts,
)
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.period import Period
from transitnet.prepare.trips.hops import measure_hops, transit_of
from transitnet.prepare.trips.runs import runs_in
from transitnet.prepare.trips.schedule import fill_in
from transitnet.prepare.trips.service import Service
from transitnet.routers.shapes import straight_lines


def headways(network: Network, service: Service) -> Floats:
    """``(2, routes)``: minutes between the trips that start in the period, out and back.

    Branches and short workings count together, at the stop that most of them serve.
    """
    back, count = runs_back(network, service), len(network.nodes)
    piece, stop = np.divmod(
        np.unique(group_of(service.starts) * np.int64(count) + service.stop), count
    )
    way = (back * np.int64(len(network.routes)) + service.route)[piece]
    places, place = np.unique(way * count + stop, return_inverse=True)
    most = np.zeros(2 * len(network.routes))
    starting = service.frequency[service.starts[:-1]]
    np.maximum.at(most, places // count, np.bincount(place, starting[piece], len(places)))
    return 1 / np.where(most > 0, most, np.nan).reshape(2, -1)


def runs_back(network: Network, service: Service) -> Flags:
    """By running pattern: whether it goes in its route's second direction."""
    patterns = transit_of(network).patterns
    back: Flags = patterns.direction[service.pattern] == 1
    unknown = patterns.direction[service.pattern] < 0
    for route in np.unique(service.route[unknown]):
        own = np.flatnonzero(service.route == route)
        ways = [service.stop[service.starts[at] : service.starts[at + 1]] for at in own]
        back[own] = [_runs_against(network, stops, max(ways, key=len)) for stops in ways]
    return back


def _runs_against(network: Network, stops: Ints, longest: Ints) -> bool:
    """By the order of the stops that two patterns share, or else by where they are bound."""
    place = {stop: at for at, stop in reversed(list(enumerate(longest.tolist())))}
    if len(shared := [place[stop] for stop in stops.tolist() if stop in place]) > len(stops) / 2:
        return bool(np.sign(np.diff(shared)).sum() < 0)
    x, y = network.nodes.x, network.nodes.y
    return bool(
        sum((it[stops[-1]] - it[stops[0]]) * (it[longest[-1]] - it[longest[0]]) for it in (x, y))
        < 0
    )


def departures_an_hour(network: Network, service: Service) -> Floats:
    """By node: those that can be boarded."""
    boards = service.pickup
    return 60.0 * np.bincount(service.stop[boards], service.frequency[boards], len(network.nodes))


def in_period(
    network: Network, trips: Flags, date: datetime.date, period: Period
) -> tuple[Floats, Floats]:
    """By node, the most minutes of the period that pass with no departure; by route, its hours."""
    transit, hops = transit_of(network), measure_hops(network)
    patterns, runs = transit.patterns, runs_in(transit.timetable, trips, date, period)
    timings, timing = np.unique(transit.timetable.trip_timing[runs.trip], return_inverse=True)
    schedule = fill_in(transit, hops, timings)
    starts = group_starts(schedule.timing, len(timings))
    run, row = expand_ranges(starts[timing], np.diff(starts)[timing])
    call, time = schedule.call[row], runs.start[run] + schedule.departure[row] - period.start
    length, count = period.end - period.start, len(network.nodes)
    leaves = (patterns.pickup & ~hops.is_last)[call] & (time >= 0) & (time < length)
    # The stops' periods, laid end to end.
    times = np.sort(
        np.append(
            patterns.stop[call[leaves]] * float(length) + time[leaves],
            np.arange(count + 1) * length,
        )
    )
    gaps = np.maximum.reduceat(np.diff(times), np.searchsorted(times, np.arange(count) * length))
    end = runs.start + schedule.arrival[starts[timing + 1] - 1]
    out = (end.clip(max=period.end) - runs.start.clip(period.start)).clip(0)
    route = patterns.route[transit.timetable.timing_pattern[timings[timing]]]
    return gaps / 60, np.bincount(route, out, len(transit.routes)) / 3600


def stop_columns(network: Network, service: Service, gaps: Floats) -> tuple[Ints, Layer]:
    """The stops that are served in the period, and their table without its points."""
    nodes, routes = network.nodes, network.routes
    stop, route = np.divmod(
        np.unique(service.stop * np.int64(len(routes)) + service.call_route), len(routes)
    )
    served, first = np.unique(stop, return_index=True)
    ids, ends = routes.ids[route].tolist(), [*first.tolist(), len(stop)]
    departures = departures_an_hour(network, service)[served]
    columns = {
        "stop": nodes.ids[served],
        "name": nodes.names[served],
        "departures_per_hour": departures,
        "longest_gap": np.where(np.isinf(departures), 0.0, gaps[served].round(6)),
        "routes": texts(
            ", ".join(ids[start:end]) for start, end in zip(ends, ends[1:], strict=False)
        ),
    }
    return served, Layer("stops", columns, None, network.geographic)


def hop_layer(network: Network, service: Service) -> Layer:
    """The vehicles an hour, of all routes, from each stop to each next one. The most come first."""
    nodes, hop = network.nodes, service.hops
    pairs, pair = np.unique(
        service.stop[hop] * np.int64(len(nodes)) + service.stop[hop + 1], return_inverse=True
    )
    an_hour = 60.0 * np.bincount(pair, service.frequency[hop], len(pairs))
    order = np.argsort(-an_hour, kind="stable")[: np.count_nonzero(an_hour)]
    tail, head = np.divmod(pairs[order], len(nodes))
    columns = {
        "from": nodes.ids[tail],
        "to": nodes.ids[head],
        "departures_per_hour": an_hour[order],
    }
    return Layer("hops", columns, straight_lines(nodes, tail, head), network.geographic)
