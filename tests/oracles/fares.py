"""The fare of a path through the route-expanded graph, by trying every way to buy tickets."""

import math
from dataclasses import dataclass

from tests.oracles.rows import number, read_rows


@dataclass
class Ride:
    line: object
    stops: list
    boarded: float
    """Minutes into the journey."""


@dataclass
class Ticket:
    price: float
    transfers: float
    minutes: float
    feed: str
    agency: str
    rules: list
    """Each is (route, origin zone, destination zone, contained zone), blank for any."""

    def covers(self, rides, stops, *, by_ends=False):
        if len(rides) - 1 > self.transfers or rides[-1].boarded - rides[0].boarded > self.minutes:
            return False
        if any(r.line.feed != self.feed or self.agency not in ("", r.line.agency) for r in rides):
            return False
        if not self.rules:
            return not by_ends
        zones = [stops[stop].fare_zone for ride in rides for stop in ride.stops]
        routes = {ride.line.route for ride in rides}
        ends = [(route, zones[0], zones[-1]) for route in ("", rides[0].line.route)]
        if by_ends and not any(rule[:3] in ends and all(rule[1:3]) for rule in self.rules):
            return False
        rules = [
            (route, contained)
            for route, origin, destination, contained in self.rules
            if route in ("", *routes)
            and origin in ("", zones[0])
            and destination in ("", zones[-1])
        ]
        allowed = {route for route, _ in rules}
        contained = {zone for _, zone in rules} - {""}
        on_its_routes = "" in allowed or routes <= allowed
        return on_its_routes and (not contained or contained == set(zones) - {""})


def read_tickets(source, prefix):
    rules = list(read_rows(source, "fare_rules.txt"))
    return [
        Ticket(
            float(row["price"]),
            number(row["transfers"], math.inf),
            number(row["transfer_duration"], math.inf) / 60,
            prefix,
            row["agency_id"],
            [
                (
                    rule["route_id"] and prefix + rule["route_id"],
                    rule["origin_id"],
                    rule["destination_id"],
                    rule["contains_id"],
                )
                for rule in rules
                if rule["fare_id"] == row["fare_id"]
            ],
        )
        for row in read_rows(source, "fare_attributes.txt")
    ]


def rides_of(path, part_names):
    rides, clock = [], 0.0
    for edge in path:
        parts = dict(zip(part_names, edge.parts, strict=True))
        clock += parts["walk"] + parts["first_wait"] + parts["transfer_wait"]
        if edge.hop:
            line, call, boards = edge.hop
            if boards:
                rides.append(Ride(line, [line.stops[call]], clock))
            rides[-1].stops.append(line.stops[call + 1])
        clock += parts["in_vehicle"]
    return rides


def fare_of(rides, service):
    """NaN if no tickets cover the rides; 0 for a walk."""
    if not rides:
        return 0.0
    if prices := service.stage_prices:
        passed = [sum(service.stops[s].section for s in ride.stops[1:-1]) for ride in rides]
        return sum(prices[min(count, len(prices) - 1)] for count in passed)

    def cheapest(group):
        prices = [each.price for each in service.tickets if each.covers(group, service.stops)]
        return min(prices, default=math.inf)

    def least(rides):
        """The first ticket goes at least as far as any through fare does."""
        counts = range(1, len(rides) + 1)
        totals = {n: cheapest(rides[:n]) + least(rides[n:]) for n in counts}
        through = [
            n
            for n in counts
            if totals[n] < math.inf
            and any(each.covers(rides[:n], service.stops, by_ends=True) for each in service.tickets)
        ]
        return min((totals[n] for n in counts if n >= max(through, default=0)), default=0.0)

    fare = least(rides)
    return fare if fare < math.inf else math.nan
