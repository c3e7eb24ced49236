"""fare_attributes.txt and fare_rules.txt."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from transitnet.model.arrays import Flags, Ints, Texts, texts
from transitnet.writers.export.gtfs.routes import Agencies
from transitnet.writers.export.gtfs.source import Source
from transitnet.writers.export.gtfs.text import Fields, named, numbers, unused

_NO_CURRENCY = "XXX"
"""ISO 4217's code for that."""


class _Rule(NamedTuple):
    fare: int
    route: int = -1
    origin: str = ""
    destination: str = ""
    contains: str = ""


def fares_of(source: Source, agencies: Agencies, zones: set[str]) -> tuple[Fields, Fields]:
    """The tickets and their rules, less those that no journey in the feed can use.

    A fare that a scenario gives a route is a ticket for one ride on it.
    """
    fares, routes = source.transit.fares, source.transit.routes
    if len(fares.stage_prices):
        source.left_out.append("the fares by stages")
    prices = np.full(len(routes), np.nan) if fares.route_prices is None else fares.route_prices
    rules = _usable_rules(source, source.routes & np.isnan(prices), zones)
    sold = np.unique([rule.fare for rule in rules]).astype(int)
    source.leave_out(len(fares.ids) - len(sold), "fare", "that no journey in it can use")
    priced, taken = np.flatnonzero(source.routes & ~np.isnan(prices)), set(fares.ids.tolist())
    ids = np.append(fares.ids, [unused(f"{each}-fare", taken) for each in routes.ids[priced]])
    blanks, currency = [""] * len(priced), next(filter(None, fares.currencies), _NO_CURRENCY)
    paid = source.details("fare_attributes", fares.ids[sold]).get(
        "payment_method", [""] * len(sold)
    )
    transfers = np.where(fares.transfers < 0, np.nan, fares.transfers)
    tickets = {
        "fare_id": np.append(ids[sold], ids[len(fares.ids) :]),
        "price": numbers(np.append(fares.price[sold], prices[priced])),
        "currency_type": texts(it or currency for it in [*fares.currencies[sold], *blanks]),
        "payment_method": texts(it or "0" for it in [*paid, *blanks]),
        "transfers": numbers(np.append(transfers[sold], np.zeros(len(priced)))),
        "agency_id": np.append(_sellers(source, agencies, sold, rules), agencies.of_route[priced]),
        "transfer_duration": texts([*numbers(np.round(fares.duration[sold] * 60)), *blanks]),
    }
    listed = set(fares.rule_fare.tolist())
    rules = [rule for rule in rules if rule.fare in listed or rule.route >= 0]
    rules += [_Rule(fare, route) for fare, route in enumerate(priced.tolist(), len(fares.ids))]
    return tickets, {
        "fare_id": ids[[rule.fare for rule in rules]],
        "route_id": named(routes.ids, np.array([rule.route for rule in rules], int)),
        "origin_id": texts(rule.origin for rule in rules),
        "destination_id": texts(rule.destination for rule in rules),
        "contains_id": texts(rule.contains for rule in rules),
    }


def _usable_rules(source: Source, ticketed: Flags, zones: set[str]) -> list[_Rule]:
    """On the ``ticketed`` routes. A ticket that has no rule gets one that allows anything."""
    fares, routes = source.transit.fares, source.transit.routes
    places = fares.rule_origins, fares.rule_destinations, fares.rule_contains
    rules = list(map(_Rule, fares.rule_fare.tolist(), fares.rule_route.tolist(), *places))
    rules += map(_Rule, np.setdiff1d(np.arange(len(fares.ids)), fares.rule_fare).tolist())
    # A rule for any route must name those that it is for, once the feed has others.
    scopes = {feed: np.flatnonzero(ticketed & (routes.feeds == feed)) for feed in set(fares.feeds)}
    count, zones = source.routes.sum(), {"", *zones}
    of_any = {feed: [-1] if len(own) == count else own.tolist() for feed, own in scopes.items()}
    # The rules that differ only in ``contains`` are one, which needs all of their zones.
    broken = {rule[:4] for rule in rules if not zones.issuperset(rule[2:])}
    usable = (
        rule._replace(route=route)
        for rule in rules
        if rule[:4] not in broken and (rule.route < 0 or ticketed[rule.route])
        for route in (of_any[fares.feeds[rule.fare]] if rule.route < 0 else [rule.route])
    )
    return list(dict.fromkeys(usable))


def _sellers(source: Source, agencies: Agencies, sold: Ints, rules: list[_Rule]) -> Texts:
    """The agency that each ticket names, or else the only one on whose routes it is good."""
    fares, running = source.transit.fares, set(agencies.of_route[source.routes])
    owners = defaultdict[int, set[str]](set)
    for rule in rules if len(agencies.ids) > 1 else ():
        owners[rule.fare] |= running if rule.route < 0 else {agencies.of_route[rule.route]}
    sellers = texts(
        agencies.ids.get((fares.feeds[fare], fares.agencies[fare]))
        or (min(owners[fare]) if len(owners[fare]) == 1 else "")
        for fare in sold.tolist()
    )
    if len(agencies.ids) > 1 and len(shared := fares.ids[sold][sellers == ""]):
        source.warnings.append(
            f"The fare {shared[0]!r} is good with several agencies, as its source has it. "
            "Validators want one agency_id for each fare."
        )
    return sellers
