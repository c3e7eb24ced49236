"""A network's fares as the transit engine's arrays."""

from __future__ import annotations

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Ints, Texts, positions, texts
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.scan import Tariff
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service


def currency_of(network: Network) -> str:
    """The one currency that all tickets are priced in; blank if it is not stated."""
    currencies = sorted(set(transit_of(network).fares.currencies.tolist()) - {""})
    if len(currencies) > 1:
        raise InputError(
            f"the fares are in {' and '.join(currencies)}, which cannot be added up",
            fix="Convert fare_attributes.txt to one currency, or leave fare out with --matrices.",
        )
    return "".join(currencies)


def is_priced(network: Network, parameters: Parameters) -> bool:
    """Whether a skim has fares."""
    return transit_of(network).fares.known or parameters.unpriced_fare is not None


def tariff_of(network: Network, service: Service, parameters: Parameters) -> Tariff:
    """Number the fare zones and scopes. A ticket with no rules gets one that allows anything."""
    transit, nodes = transit_of(network), network.nodes
    fares, routes = transit.fares, transit.routes
    stop_zones = np.where(nodes.fare_zones != "", nodes.fare_zones, nodes.fare_zones[nodes.station])
    zones = _distinct(stop_zones, fares.rule_origins, fares.rule_destinations, fares.rule_contains)
    feeds, agencies = (
        _distinct(routes.feeds, fares.feeds),
        _distinct(routes.agencies, fares.agencies),
    )

    free = np.setdiff1d(np.arange(len(fares.ids)), fares.rule_fare)

    def with_free(column: Ints) -> Ints:
        return np.concatenate([column, np.full(len(free), -1)]).astype(np.int64)

    ends = (positions(zones, fares.rule_origins), positions(zones, fares.rule_destinations))
    named = np.column_stack([with_free(column) for column in (*ends, fares.rule_route)]) + 1
    weights = np.array([(len(zones) + 1) * (len(routes) + 1), len(routes) + 1, 1])
    key = named @ weights
    ticket = np.concatenate([fares.rule_fare, free]).astype(np.int64)
    order = np.argsort(key, kind="stable")
    prices, unpriced = np.full(len(routes), np.nan), parameters.unpriced_fare
    return Tariff(
        route_price=prices if fares.route_prices is None else fares.route_prices,
        unpriced=np.inf if unpriced is None else float(unpriced),
        stage_prices=fares.stage_prices.astype(np.float64),
        stages=np.cumsum(nodes.section[service.stop], dtype=np.int64),
        zone=positions(zones, stop_zones)[service.stop],
        route=service.call_route.astype(np.int32),
        price=fares.price.astype(np.float64),
        most_rides=np.where(fares.transfers < 0, 2**31, fares.transfers.astype(np.int64) + 1),
        duration=np.where(np.isnan(fares.duration), np.inf, fares.duration),
        feed=positions(feeds, fares.feeds),
        agency=positions(agencies, fares.agencies),
        route_feed=positions(feeds, routes.feeds),
        route_agency=positions(agencies, routes.agencies),
        zones=len(zones),
        key_weights=np.ascontiguousarray(np.unique(named > 0, axis=0) * weights),
        rule_key=key[order],
        rule_ticket=ticket[order],
        rule_contains=with_free(positions(zones, fares.rule_contains))[order],
    )


def _distinct(*columns: Texts) -> Texts:
    return texts(sorted({text for column in columns for text in column.tolist()} - {""}))
