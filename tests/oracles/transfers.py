"""Where a passenger may walk, and what one change of vehicle takes."""

import math
from collections import defaultdict
from typing import NamedTuple

from tests.oracles.parameters import walk
from tests.oracles.places import Surroundings, great_circle_km


class Change(NamedTuple):
    minutes: float
    km: float
    penalty: float


class Walks:
    def __init__(self, service, params):
        self.stops, self.params = service.stops, params
        self.served = {stop for line in service.lines for stop in line.stops}
        self.members = service.members()
        self.around = Surroundings({stop: self.stops[stop].point for stop in self.served})
        self.rules = defaultdict(lambda: defaultdict(list))
        for rule in service.rules:
            for start in self.members[rule.start]:
                for end in self.members[rule.end]:
                    self.rules[start][end].append(rule)

    def candidates(self, start):
        """The served stops that a change from this one might reach, itself among them."""
        near = self.around.within(self.stops[start].point, self.params["transfer_radius"])
        ends = {*near, *self.members[self.stops[start].station], *self.rules[start]}
        return sorted(ends & self.served)

    def change(self, start, end, before=None, after=None):
        """From the line ``before`` to the line ``after``, or for any lines. None if barred."""
        a, b = self.stops[start], self.stops[end]
        straight = 0.0 if start == end else great_circle_km(a.point, b.point)
        rule = self._rule(start, end, before and before.route, after and after.route)
        near = a.station == b.station or straight * 1000 <= self.params["transfer_radius"]
        if rule.forbidden if rule else not near:
            return None
        minutes, km = walk(0.0 if math.isnan(straight) else straight, self.params)
        penalty = self.params["transfer_penalty"]
        if before and after:
            penalty = self.params.get(f"transfers.{before.mode}.{after.mode}", penalty)
        if rule and rule.minutes is not None:
            minutes = rule.minutes
        if rule and rule.penalty is not None:
            penalty = rule.penalty
        return Change(minutes, km, penalty)

    def _rule(self, start, end, from_route, to_route):
        def rank(rule):
            routes = bool(rule.from_route) + bool(rule.to_route)
            return routes, (rule.start == start) + (rule.end == end), rule.forbidden, not rule.offer

        rules = [
            rule
            for rule in self.rules[start].get(end, ())
            if rule.from_route in ("", from_route) and rule.to_route in ("", to_route)
        ]
        return max(rules, key=rank, default=None)

    def connectors(self, zone):
        """The served stops that a zone joins, each with the walk's minutes and kilometres."""
        if zone.node:
            return [(stop, 0.0, 0.0) for stop in self.members[zone.node] if stop in self.served]
        return [
            (stop, *walk(great_circle_km(zone.point, self.stops[stop].point), self.params))
            for stop in self.around.within(zone.point, self.params["access_radius"])
        ]

    def direct(self, zones):
        """With ``allow_walk_only``: the walks between zones, by the zones' positions."""
        if not self.params["allow_walk_only"]:
            return
        points = [zone.point or self.stops[zone.node].point for zone in zones]
        around = Surroundings(dict(enumerate(points)))
        for row, point in enumerate(points):
            for column in around.within(point, 2 * self.params["access_radius"]):
                yield row, column, *walk(great_circle_km(point, points[column]), self.params)
