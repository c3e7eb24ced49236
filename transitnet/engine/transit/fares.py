"""The price of each least-cost path: by fare stages, or by the cheapest run of tickets."""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.transit.choices import ARRIVE
from transitnet.engine.transit.components import FARE
from transitnet.engine.transit.legs import LEGS, Legs
from transitnet.model.arrays import Floats, Indices, Ints
from transitnet.model.scan import ScanGraph, Tariff

_NEEDED, _PASSED = 1, 2


def by_the_ride(tariff: Tariff) -> bool:
    """Whether each ride is paid for on its own, so that a fare is a sum like any other part."""
    return len(tariff.stage_prices) > 0 or bool((tariff.most_rides == 1).all())


@kernel
def price_legs(
    graph: ScanGraph, legs: Legs, tariff: Tariff, rides: Ints, zones: Ints, out: Floats
) -> None:
    """Fill ``out`` with the price of each leg's ride. The rest is scratch, as below."""
    flat, price = len(tariff.stage_prices) == 0 and tariff.zones == 0, 0.0
    rides[0, 0] = -1
    for leg in range(legs.counts[LEGS]):
        on, off = graph.options.call[legs.option[leg]], legs.exit[leg]
        if on != rides[0, 0] or not flat and off != rides[0, 1]:
            rides[0, 0], rides[0, 1] = on, off
            price = price_of(tariff, rides, 1, 1, 0.0, zones)[0]
        out[leg] = price


@kernel
def price_paths(
    graph: ScanGraph,
    legs: Legs,
    tariff: Tariff,
    rides: Ints,
    zones: Ints,
    leg_from: Indices,
    to_go: Floats,
) -> None:
    """Set the fare in ``to_go``, ``(cells, parts)``: infinite where no rule prices the path.

    Scratch: ``rides``, ``(slots, 2)``, for boarding and alighting calls; ``zones`` by fare zone;
    ``leg_from`` by cell.
    """
    options, calls, longest = graph.options, graph.calls, 1
    for ticket in range(len(tariff.price)):
        longest = max(longest, tariff.most_rides[ticket])
    for at in range(legs.counts[LEGS]):
        # One ticket covers the first few rides, and the rest are already priced.
        leg, best, taken, elapsed = legs.order[at], np.inf, 0, 0.0
        leg_from[legs.start[leg]] = leg
        while True:
            on, off = options.call[legs.option[leg]], legs.exit[leg]
            rides[taken, 0], rides[taken, 1] = on, off
            taken += 1
            price, through = price_of(tariff, rides, taken, taken, elapsed, zones)
            best = preferred(best, price + to_go[legs.next[leg], FARE], through)
            if legs.step[leg] == ARRIVE or taken == longest:
                break
            elapsed += calls.arrival[off] - calls.departure[on]
            elapsed += graph.transfers.minutes[legs.step[leg]]
            leg = leg_from[legs.next[leg]]
            elapsed += options.walk[legs.option[leg]] + legs.wait[leg]
        to_go[legs.start[legs.order[at]], FARE] = best


@inlined
def preferred(so_far: float, other: float, through: bool) -> float:
    """The cheaper way to pay, except that a through fare outranks tickets for its parts."""
    return other if through and other < np.inf else min(so_far, other)


@inlined
def price_of(
    tariff: Tariff, rides: Ints, taken: int, boardings: int, elapsed: float, zones: Ints
) -> tuple[float, bool]:
    """The least price of one ticket for all the rides taken; infinite if none covers them.

    Also whether it is a through fare: a rule names the zones where these rides start and end.
    There are fewer boardings than rides if the passenger stays seated from one trip to the next.
    """
    for ride in range(taken):
        own = tariff.route_price[tariff.route[rides[ride, 0]]]
        if own >= 0:
            return (own if boardings == 1 else np.inf), False
    if len(tariff.stage_prices):
        passed = tariff.stages[rides[taken - 1, 1] - 1] - tariff.stages[rides[taken - 1, 0]]
        return tariff.stage_prices[min(passed, len(tariff.stage_prices) - 1)], False
    best, through = np.inf, False
    for blanks in range(len(tariff.key_weights)):
        first, last = _rules_for(tariff, blanks, rides, taken, 0)
        names_ends = tariff.key_weights[blanks, 0] > 0 and tariff.key_weights[blanks, 1] > 0
        for rule in range(first, last):
            ticket = tariff.rule_ticket[rule]
            if (
                (tariff.price[ticket] < best or names_ends and not through)
                and boardings <= tariff.most_rides[ticket]
                and elapsed <= tariff.duration[ticket] + 1e-4
                and _covers(tariff, ticket, rides, taken, zones)
            ):
                best, through = min(best, tariff.price[ticket]), through or names_ends
    return tariff.unpriced if best == np.inf and boardings == 1 else best, through


@inlined
def _rules_for(tariff: Tariff, blanks: int, rides: Ints, taken: int, ride: int) -> tuple[int, int]:
    """The range of rules, with these blanks, for one ride's route and the whole run's ends."""
    weights, keys = tariff.key_weights, tariff.rule_key
    origin, destination = tariff.zone[rides[0, 0]], tariff.zone[rides[taken - 1, 1]]
    if origin < 0 < weights[blanks, 0] or destination < 0 < weights[blanks, 1]:
        return 0, 0
    key = weights[blanks, 0] * (origin + 1) + weights[blanks, 1] * (destination + 1)
    key += weights[blanks, 2] * (tariff.route[rides[ride, 0]] + 1)
    first, last = 0, len(keys)
    while first < last:
        middle = (first + last) // 2
        first, last = (middle + 1, last) if keys[middle] < key else (first, middle)
    while last < len(keys) and keys[last] == key:
        last += 1
    return first, last


@inlined
def _covers(tariff: Tariff, ticket: int, rides: Ints, taken: int, zones: Ints) -> bool:
    """Each ride has a rule of the ticket, and any zones that those name are just those passed."""
    names_zones = False
    for ride in range(taken):
        route, allowed = tariff.route[rides[ride, 0]], False
        for blanks in range(len(tariff.key_weights)):
            first, last = _rules_for(tariff, blanks, rides, taken, ride)
            for rule in range(first, last):
                if tariff.rule_ticket[rule] != ticket:
                    continue
                allowed = True
                if tariff.rule_contains[rule] >= 0:
                    for zone in range(0 if names_zones else len(zones)):
                        zones[zone] = 0
                    zones[tariff.rule_contains[rule]], names_zones = _NEEDED, True
        agency = tariff.agency[ticket]
        in_scope = tariff.feed[ticket] == tariff.route_feed[route] and (
            agency < 0 or agency == tariff.route_agency[route]
        )
        if not (allowed and in_scope):
            return False
    for ride in range(taken if names_zones else 0):
        for call in range(rides[ride, 0], rides[ride, 1] + 1):
            if tariff.zone[call] >= 0:
                zones[tariff.zone[call]] |= _PASSED
    for zone in range(len(zones) if names_zones else 0):
        if zones[zone] in (_NEEDED, _PASSED):
            return False
    return True
