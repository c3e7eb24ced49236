"""The places that a period's vehicles have, and crowding as a network holds it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from transitnet.model.arrays import Floats, group_of
from transitnet.model.network import Network, RouteCrowding
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.prepare.terms import terms_of
from transitnet.prepare.trips.service import Service


def has_vehicle_capacities(setup: Setup) -> bool:
    """Whether any route of a transit study can be crowded."""
    named = (name for name, value in setup.parameters.as_settings().items() if value)
    return setup.network.has_routes and any(name.endswith("vehicle_capacity") for name in named)


def capacity_of(setup: Setup, service: Service) -> Floats:
    """By call: the places in all its pattern's vehicles. Infinite where nothing limits them.

    Those vehicles are the period's length times the pattern's greatest frequency at any call.
    """
    most = np.zeros(len(service))
    np.maximum.at(most, pattern := group_of(service.starts), service.frequency)
    vehicles = np.where(most > 0, most, np.inf) * (setup.period or Period()).minutes
    each = terms_of(setup.network.routes, setup.parameters).vehicle_capacity[service.route]
    return (vehicles * each)[pattern]


def as_held(network: Network, service: Service, added: Floats) -> dict[str, RouteCrowding]:
    """From what crowding adds by call, for the routes where it adds anything."""
    by_route = defaultdict(list)
    for route, stops, hops in _patterns(network, service):
        by_route[route].append((stops, added[hops]))
    return {route: tuple(own) for route, own in by_route.items() if any(it.any() for _, it in own)}


def added_by_call(network: Network, service: Service) -> Floats:
    """The inverse. Patterns of one route with the same stops pair off in order."""
    held, added = defaultdict(list), np.zeros(len(service.stop))
    for route, patterns in network.crowding.items():
        for stops, values in reversed(patterns):
            held[route, stops].append(values)
    for route, stops, hops in _patterns(network, service):
        if held[route, stops]:
            added[hops] = held[route, stops].pop()
    return added


def _patterns(network: Network, service: Service) -> Iterator[tuple[str, tuple[str, ...], slice]]:
    stops, routes = network.nodes.ids[service.stop].tolist(), network.routes.ids[service.route]
    for route, (first, end) in zip(routes, pairwise(service.starts.tolist()), strict=True):
        yield route, tuple(stops[first:end]), slice(first, end - 1)
