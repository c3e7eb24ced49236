"""A network's delays as the equilibrium engine's arrays, and its links as a class meets them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Floats, Ints
from transitnet.model.congestion import AKCELIK, BPR, CONICAL, Delays, VehicleClass
from transitnet.model.network import Links, Network
from transitnet.model.parameters import DELAY_FUNCTIONS, Parameters
from transitnet.model.parts import connected_parts


def has_capacities(network: Network) -> bool:
    """Whether any link can be congested."""
    return "capacity" in network.links.costs and bool(network.links.costs["capacity"].any())


def delays_of(network: Network, parameters: Parameters, entries: Ints) -> Delays:
    """Each link's function. A parameter stands in for a column that the links lack.

    ``entries`` are the nodes at which trips start or end.
    """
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
    preload, queue = column("preload", 0.0), np.ones(len(links))
    if len(queued := np.flatnonzero(slows & (function == AKCELIK))):
        stretch = _stretches(network, entries)[queued]
        queue[queued] = _queue_shares(stretch, (capacity - preload)[queued], time[queued])
    capacity = np.where(slows & (queue > 0), capacity, np.inf)
    return Delays(function, time, capacity, alpha, beta, preload, queue)


def _stretches(network: Network, entries: Ints) -> Ints:
    """By link: a number that it shares with those that follow it with no junction between."""
    count = len(network.nodes)
    tail, head = network.links.tail.astype(np.int64), network.links.head.astype(np.int64)
    pairs, first, pair, listed = np.unique(tail * count + head, True, True, True)
    node, beside = np.divmod(np.union1d(pairs, head * count + tail), count)
    plain = (np.bincount(node, minlength=count) == 2) & network.nodes.through
    plain[np.concatenate([entries, tail[(listed[pair] > 1) | (tail == head)]])] = False
    plain[head[listed[pair] > 1]] = False
    onward = head * count + np.bincount(node, beside, count).astype(np.int64)[head] - tail
    following = np.searchsorted(pairs, onward).clip(max=len(pairs) - 1)
    goes_on = np.flatnonzero(plain[head] & (pairs[following] == onward))
    return connected_parts(goes_on, first[following[goes_on]], len(tail))


def _queue_shares(stretch: Ints, room: Floats, time: Floats) -> Floats:
    """A stretch queues once, where it has least room. Links that tie share that by their time."""
    least = np.full(stretch.max() + 1, np.inf)
    np.minimum.at(least, stretch, room)
    weight = (room == least[stretch]) * np.maximum(time, 1e-9)
    return weight / np.bincount(stretch, weight)[stretch]


def open_to(links: Links, vehicles: VehicleClass) -> Links:
    """With the links that a class may not use closed."""
    if vehicles.banned is None:
        return links
    time = np.where(vehicles.banned, np.inf, links.costs["time"])
    return replace(links, costs=links.costs | {"time": time})
