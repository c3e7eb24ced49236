"""Journeys on a GTFS timetable, by Dijkstra's search on its time-expanded graph."""

import itertools
import math
from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tests.oracles.fares import read_tickets
from tests.oracles.gtfs import MODES, _Feed, seconds
from tests.oracles.parameters import of_line, walk, with_defaults
from tests.oracles.places import Surroundings, Zone, great_circle_km
from tests.oracles.service import Service

TIMED_DEFAULTS = {"board_slack": 1, "max_time": 120}
PLAIN = {"first_wait_weight": 1, "transfer_wait_weight": 1, "walk_weight": 1, "transfer_penalty": 0}


class Run(NamedTuple):
    trip: str
    route: str
    mode: str
    agency: str
    block: str
    day: int
    stops: tuple
    arrivals: tuple
    departures: tuple
    pickup: tuple
    drop_off: tuple
    feed: str = ""


def whole(minutes):
    return math.ceil(minutes * 60 - 1e-6)


class Timetable:
    """One feed on one date. Headways leave as listed, with no rhythm kept from row to row."""

    def __init__(self, source, date, period, params=None, zones=None, arrive_by=False, must_use=()):
        self.must_use, self.rides = must_use, {}
        """For ``access`` or ``egress``: a function from a zone to its stops, minutes and km."""
        self.params, self.arrive_by = TIMED_DEFAULTS | with_defaults(params), arrive_by
        start, end = map(seconds, period.split("-"))
        self.minutes = np.arange(start, end, 60)
        self.slack, self.longest = (round(60 * self.params[n]) for n in TIMED_DEFAULTS)
        first, last = (start - self.longest, end) if arrive_by else (start, end + self.longest)
        feed = _Feed(source, "")
        self.service = Service(feed.stops, tickets=read_tickets(source, ""))
        self.members = self.service.members()
        self.rules, self.seated = defaultdict(lambda: defaultdict(list)), {}
        for row in feed.rows("transfers.txt"):
            if row["transfer_type"] in ("4", "5"):
                self.seated[row["from_trip_id"], row["to_trip_id"]] = row["transfer_type"] == "4"
                continue
            ends = self.members[row["from_stop_id"]], self.members[row["to_stop_id"]]
            for one, other in itertools.product(*ends):
                self.rules[one][other].append(row)
        self.runs = list(_runs(feed, date, first, last))
        self.stays = self._with_runs_between(self._seated_pairs())
        self.hops = [
            (number, at)
            for number, run in enumerate(self.runs)
            for at in range(len(run.stops) - 1)
            if run.departures[at] >= first and run.arrivals[at + 1] <= last
        ]
        self.served = {self.runs[n].stops[at + end] for n, at in self.hops for end in (0, 1)}
        self.around = Surroundings({stop: feed.stops[stop].point for stop in self.served})
        stations = sorted({feed.stops[stop].station for stop in self.served})
        self.zones = zones or [Zone(station, station) for station in stations]
        self.shaky = np.zeros((len(self.zones),) * 2, dtype=bool)
        """The pairs whose walk is so near a whole second that float32 may round it either way."""

    def times(self):
        """``(origins, destinations, minutes)``: the quickest, in minutes."""
        general = {name: value for name, value in self.params.items() if "." not in name}
        return self.costs(
            general | PLAIN | {"boarding_penalty": 0, "access_weight": 1}, farthest=math.inf
        )

    def percentile(self, times, percent):
        ranked = np.sort(times)[..., math.ceil(percent * len(self.minutes) / 100) - 1]
        return np.where(np.rint(ranked * 60) <= self.longest, ranked, np.nan)

    def costs(self, params=None, farthest=None):
        """``(origins, destinations, minutes)``: the least, in minutes; infinite for no journey."""
        params = params or self.params
        if farthest is None:
            farthest = 2 * params["access_radius"] if params["allow_walk_only"] else -1
        graph, layers = self._expanded(params)
        on, off = (
            [self._ends(self.connectors(zone, end), end == "access") for zone in self.zones]
            for end in ("access", "egress")
        )
        joined, weight = self.zones, params["walk_weight"]
        costs = np.full((len(joined), len(joined), len(self.minutes)), np.inf)
        first, last = (
            params.get("access_weight", weight) if end in self.rides else weight
            for end in ("access", "egress")
        )
        waiting, size = params["first_wait_weight"], graph.shape[0]
        penalty = np.array([self._penalty(self.runs[run], params) for run, _ in self.hops])
        apart = size // layers * np.arange(layers)
        if self.must_use:
            graph, apart, farthest = self._until_used(graph), apart + size, -1
        for one in range(len(joined)):
            if self.arrive_by:
                hop, _, way = on[one]
                found = _search(graph, 2 * hop, first * way + penalty[hop])
            else:
                hop, _, way = off[one]
                ends = (2 * hop[:, None] + 1 + apart).ravel()
                found = _search(graph.T, ends, np.repeat(last * way, layers))
            for other in range(len(joined)):
                if self.arrive_by:
                    hop, time, way = off[other]
                    cost = found[2 * hop[:, None] + 1 + apart].min(axis=1)
                    wait, cell = self.minutes[:, None] - time - way, (one, other)
                else:
                    hop, time, way = on[other]
                    cost = found[2 * hop] + penalty[hop]
                    wait, cell = time - way - self.minutes[:, None], (other, one)
                total = np.where(
                    wait >= self.slack,
                    cost + (last if self.arrive_by else first) * way + waiting * wait,
                    np.inf,
                )
                costs[cell] = total.min(axis=1, initial=np.inf)
        points = [zone.point or self.service.stops[zone.node].point for zone in self.zones]
        for (row, a), (column, b) in itertools.product(enumerate(points), repeat=2):
            if (km := great_circle_km(a, b)) * 1000 <= farthest:
                walked = walk(km, params)[0] * 60
                self.shaky[row, column] = 0 < abs(walked - round(walked)) < 0.005
                costs[row, column] = np.minimum(costs[row, column], weight * math.ceil(walked))
        costs[np.diag_indices(len(points))] = 0
        return costs / 60

    def _until_used(self, graph):
        """Two copies, where a hop of one of the modes leads to the second."""
        edges, size, count = graph.tocoo(), graph.shape[0], len(self.hops)
        needed = np.zeros(3 * count, bool)
        needed[: 2 * count : 2] = [self.runs[run].mode in self.must_use for run, _ in self.hops]
        tail = np.append(edges.row, edges.row + size)
        head = np.append(edges.col + size * needed[edges.row % (3 * count)], edges.col + size)
        return csr_array((np.tile(edges.data, 2), (tail, head)), (2 * size, 2 * size))

    def connectors(self, zone, end):
        """The seconds to each stop that a zone joins."""
        if end in self.rides:
            return {stop: whole(minutes) for stop, minutes, _ in self.rides[end](zone)}
        if zone.node:
            return dict.fromkeys(self.members[zone.node], 0)
        near = self.around.within(zone.point, self.params["access_radius"])
        km = (great_circle_km(zone.point, self.service.stops[stop].point) for stop in near)
        return {stop: whole(walk(it, self.params)[0]) for stop, it in zip(near, km, strict=True)}

    def _ends(self, joined, leaving):
        """The hops that can be boarded (or left) at some stops: each, its time, and the walk."""
        rows = [
            (hop, run.departures[at] if leaving else run.arrivals[at], joined[run.stops[at]])
            for hop, (number, first) in enumerate(self.hops)
            for run, at in [(self.runs[number], first + (not leaving))]
            if run.stops[at] in joined and (run.pickup if leaving else run.drop_off)[at]
        ]
        return np.array(rows, dtype=int).reshape(-1, 3).T

    def change(self, start, end, before, after):
        """The seconds on foot from one run to another, and the slack. None if it is barred."""

        def applies(rule):
            sides = (("from", before), ("to", after))
            return all(
                rule[f"{side}_trip_id"] in ("", run.trip)
                and rule[f"{side}_route_id"] in ("", run.route)
                for side, run in sides
            )

        def strength(rule):
            trips = [bool(rule[f"{side}_trip_id"]) for side in ("from", "to")]
            routes = [bool(rule[f"{s}_trip_id"] or rule[f"{s}_route_id"]) for s in ("from", "to")]
            stops = (rule["from_stop_id"] == start) + (rule["to_stop_id"] == end)
            return sum(trips), sum(routes), stops, rule["transfer_type"]

        a, b = self.service.stops[start], self.service.stops[end]
        km = 0.0 if start == end else great_circle_km(a.point, b.point)
        rule = max(filter(applies, self.rules[start].get(end, ())), key=strength, default=None)
        near = a.station == b.station or km * 1000 <= self.params["transfer_radius"]
        if rule["transfer_type"] == "3" if rule else not near:
            return None
        if rule and rule["transfer_type"] == "2" and rule["min_transfer_time"]:
            return int(rule["min_transfer_time"]), 0
        on_foot = whole(walk(0 if math.isnan(km) else km, self.params)[0])
        if rule and rule["transfer_type"] == "1":
            leaves, arrives = self._ends({end: 0}, True)[1], self._ends({start: 0}, False)[1]
            gaps = np.subtract.outer(leaves, arrives)
            return int(gaps[gaps >= 0].min(initial=on_foot)), 0
        return on_foot, self.slack

    def _with_runs_between(self, pairs):
        """Where a stay leads from one stop to another, that is a run of its own."""
        stays = []
        for one, other in sorted(pairs):
            a, b = self.runs[one], self.runs[other]
            if a.stops[-1] == b.stops[0]:
                stays.append((one, other))
                continue
            leaves = min(a.departures[-1], b.departures[0])
            times = leaves, max(leaves, b.arrivals[0])
            stays += [(one, len(self.runs)), (len(self.runs), other)]
            rules = {"pickup": (a.pickup[-1], False), "drop_off": (False, b.drop_off[0])}
            stops = a.stops[-1], b.stops[0]
            self.runs.append(a._replace(stops=stops, arrivals=times, departures=times, **rules))
        return stays

    def _seated_pairs(self):
        """The pairs of runs between which one may stay seated."""
        blocks, of_trip, pairs = defaultdict(list), defaultdict(list), set()
        for number in sorted(range(len(self.runs)), key=lambda n: self.runs[n].departures):
            of_trip[self.runs[number].trip].append(number)
            if self.runs[number].block:
                blocks[self.runs[number].block, self.runs[number].day].append(number)
        for one, other in itertools.chain(*map(itertools.pairwise, blocks.values())):
            a, b = self.runs[one], self.runs[other]
            soon = 0 <= b.departures[0] - a.arrivals[-1] <= 600
            if soon and a.stops[-1] == b.stops[0] and self.seated.get((a.trip, b.trip), True):
                pairs.add((one, other))
        for (before, after), allowed in self.seated.items():
            for one in of_trip[before] * allowed:
                ends = self.runs[one].arrivals[-1]
                later = [n for n in of_trip[after] if self.runs[n].departures[0] >= ends]
                pairs.update((one, other) for other in later[:1] if other != one)
        return pairs

    def _penalty(self, run, params):
        return 60 * of_line(run, "boarding_penalty", params, params["boarding_penalty"])

    def _expanded(self, params):
        """Node ``2h`` is aboard as hop ``h`` leaves, and ``2h + 1`` as it arrives.

        After those, a node for waiting until each departure. With a limit on transfers, all this
        is a layer, and each transfer leads to the next.
        """
        number_of, count = {hop: at for at, hop in enumerate(self.hops)}, len(self.hops)
        weights = [of_line(run, "in_vehicle_weight", params, 1) for run in self.runs]
        named = {r["to_trip_id"] for to in self.rules.values() for it in to.values() for r in it}
        within, across, lines = [], [], defaultdict(lambda: defaultdict(list))
        for hop, (number, at) in enumerate(self.hops):
            run, weight = self.runs[number], weights[number]
            within.append(
                (2 * hop, 2 * hop + 1, weight * (run.arrivals[at + 1] - run.departures[at]))
            )
            if (number, at + 1) in number_of:
                dwell = run.departures[at + 1] - run.arrivals[at + 1]
                within.append((2 * hop + 1, 2 * hop + 2, weight * dwell))
            if run.pickup[at]:
                within.append((2 * count + hop, 2 * hop, self._penalty(run, params)))
                kind = run.route, run.trip in named and run.trip
                lines[run.stops[at]][kind].append((run.departures[at], hop))
        for one, other in self.stays:
            last = number_of.get((one, len(self.runs[one].stops) - 2))
            layover = self.runs[other].departures[0] - self.runs[one].arrivals[-1]
            if last is not None and (other, 0) in number_of:
                cost = min(weights[one], weights[other]) * layover
                within.append((2 * last + 1, 2 * number_of[other, 0], cost))
        waiting = params["transfer_wait_weight"]
        for line in itertools.chain(*(each.values() for each in lines.values())):
            line.sort()
            for (now, hop), (then, later) in itertools.pairwise(line):
                within.append((2 * count + hop, 2 * count + later, waiting * (then - now)))
        near = {stop: self._near(stop) for stop in self.served}
        for hop, (number, at) in enumerate(self.hops):
            run = self.runs[number]
            here, now = run.stops[at + 1], run.arrivals[at + 1]
            for there in near[here] if run.drop_off[at + 1] else ():
                for line in lines[there].values():
                    after = self.runs[self.hops[line[0][1]][0]]
                    if not (terms := self.change(here, there, run, after)):
                        continue
                    for then, caught in line[bisect_left(line, (now + sum(terms), -1)) :][:1]:
                        modes = f"transfers.{run.mode}.{after.mode}"
                        cost = 60 * params.get(modes, params["transfer_penalty"])
                        cost += params["walk_weight"] * terms[0] + waiting * (then - now - terms[0])
                        across.append((2 * hop + 1, 2 * count + caught, cost))
        limited = params["max_transfers"] is not None
        layers, size = params["max_transfers"] + 1 if limited else 1, 3 * count
        within, across = (np.array(each, dtype=float).reshape(-1, 3) for each in (within, across))
        edges = [within + (size * n, size * n, 0) for n in range(layers)]
        edges += [across + (size * n, size * (n + limited), 0) for n in range(layers - limited)]
        tail, head, cost = np.concatenate(edges).T
        return csr_array((cost, (tail.astype(int), head.astype(int))), (size * layers,) * 2), layers

    def _near(self, stop):
        known = self.service.stops[stop]
        near = self.around.within(known.point, self.params["transfer_radius"])
        return {*near, *self.members[known.station], *self.rules[stop]}


def _search(graph, sources, costs):
    """The least cost to each node, starting at any of some sources at its own cost."""
    size, edges = graph.shape[0], graph.tocoo()
    tail, head = np.append(edges.row, np.full(len(sources), size)), np.append(edges.col, sources)
    wider = csr_array((np.append(edges.data, costs), (tail, head)), (size + 1, size + 1))
    return dijkstra(wider, indices=size)


def _runs(feed, date, first, last):
    shifts, routes = feed.shifts(date), {row["route_id"]: row for row in feed.rows("routes.txt")}
    trips = {row["trip_id"]: row for row in feed.rows("trips.txt") if shifts[row["service_id"]]}
    calls, repeats = defaultdict(list), defaultdict(list)
    columns = "stop_id", "arrival_time", "departure_time", "pickup_type", "drop_off_type"
    for row in feed.rows("stop_times.txt"):
        if row["trip_id"] in trips:
            calls[row["trip_id"]].append((int(row["stop_sequence"]), *(row[it] for it in columns)))
    for row in feed.rows("frequencies.txt"):
        span = seconds(row["start_time"]), seconds(row["end_time"]), int(row["headway_secs"])
        repeats[row["trip_id"]] += range(*span)
    for name, its_calls in calls.items():
        its_calls.sort()
        trip, given = trips[name], [seconds(it) for call in its_calls for it in call[2:4] if it]
        route, own = routes[trip["route_id"]], seconds(its_calls[0][3] or its_calls[0][2])
        for day, start in itertools.product(shifts[trip["service_id"]], repeats.get(name, [own])):
            move = day + start - own
            if min(given) + move <= last and max(given) + move >= first:
                times = np.floor(feed.times(its_calls) + 0.5 + 1e-6).astype(int) + move
                yield Run(
                    *(name, trip["route_id"], MODES.get(route["route_type"], "other")),
                    *(route["agency_id"], trip["block_id"], day),
                    tuple(call[1] for call in its_calls),
                    *map(tuple, times.T.tolist()),
                    *(tuple(call[at] != "1" for call in its_calls) for at in (4, 5)),
                )
