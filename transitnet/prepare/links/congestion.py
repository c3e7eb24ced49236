"""A network's delays as the equilibrium engine's arrays, and its links as a class meets them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Floats
from transitnet.model.congestion import AKCELIK, BPR, CONICAL, Delays, VehicleClass
from transitnet.model.network import Links, Network
from transitnet.model.parameters import DELAY_FUNCTIONS, Parameters


def has_capacities(network: Network) -> bool:
    """Whether any link can be congested."""
    return "capacity" in network.links.costs and bool(network.links.costs["capacity"].any())


def delays_of(network: Network, parameters: Parameters) -> Delays:
    """Each link's function. A parameter stands in for a column that the links lack."""
    links = network.links

    def column(name: str, usual: float) -> Floats:
        given = links.costs.get(name, np.full(len(links), usual))
        return np.where(links.open, given, 0.0).astype(np.float64)

    function = np.full(len(links), DELAY_FUNCTIONS.index(parameters.delay), dtype=np.int8)
    for code, name in enumerate(DELAY_FUNCTIONS if "delay" in links.labels else ()):
        function[links.labels["delay"] == name] = code
    time, capacity = column("time", 0.0), column("capacity", 0.0)
    alpha, beta = column("alpha", parameters.alpha), column("beta", parameters.beta)
    # Spiess calls the steepness alpha. It takes the place of BPR's power, which is beta here.
    beta = np.where((function == CONICAL) & (alpha > 1), alpha, beta)
    slows = (
        (capacity > 0) & ((time > 0) | (function == AKCELIK)) & ((alpha > 0) | (function != BPR))
    )
    for link in np.flatnonzero(slows & (function == CONICAL) & (beta <= 1))[:1]:
        ends = (network.nodes.label(end[link]) for end in (links.tail, links.head))
        raise InputError(
            f"the link from {' to '.join(ends)} has a conical delay, but no steepness above 1",
            fix="Give it an alpha or a beta above 1, such as 4, or another delay function.",
        )
    capacity = np.where(slows, capacity, np.inf)
    return Delays(function, time, capacity, alpha, beta, column("preload", 0.0))


def open_to(links: Links, vehicles: VehicleClass) -> Links:
    """With the links that a class may not use closed."""
    if vehicles.banned is None:
        return links
    time = np.where(vehicles.banned, np.inf, links.costs["time"])
    return replace(links, costs=links.costs | {"time": time})
