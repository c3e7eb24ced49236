"""A transit network's stop graph, as a link network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.model.arrays import Flags, Ints
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.zones import Zones
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service, all_service
from transitnet.prepare.walking.connectors import Connectors
from transitnet.prepare.walking.walks import Walks


def stations_in(network: Network, service: Service) -> Flags:
    """By node: the stations, and stops without one, that the service calls at.

    In a network of typed tables, every node.
    """
    stations = np.zeros(len(network.nodes), dtype=bool)
    typed = not transit_of(network).has_calendar
    stations[network.nodes.station[service.served | typed]] = True
    return stations


def _vertex_of(network: Network, service: Service) -> Ints:
    """By node: its station's number in the stop graph, or -1."""
    kept = stations_in(network, service)
    return np.where(kept, np.cumsum(kept) - 1, -1).astype(np.int32)[network.nodes.station]


def stop_graph(network: Network, service: Service | None = None) -> Network:
    """A link between the stations of consecutive calls, at the least ride time.

    By default over all trips. A link network is its own stop graph.
    """
    if not network.has_routes:
        return network
    service = all_service(network) if service is None else service
    nodes = network.nodes[stations_in(network, service)]
    vertex = _vertex_of(network, service)[service.stop]
    call = service.hops
    call = call[vertex[call] != vertex[call + 1]]
    pair = vertex[call].astype(np.int64) * len(nodes) + vertex[call + 1]
    by_pair = np.lexsort((service.km[call], service.least_ride[call], pair))
    call = call[by_pair[np.diff(pair[by_pair], prepend=-1) != 0]]
    costs = {"time": service.least_ride[call]}
    if not np.isnan(service.km[call]).any():
        costs["distance"] = service.km[call]
    return Network(nodes, Links(vertex[call], vertex[call + 1], costs), network.geographic)


def with_walks(
    network: Network,
    service: Service,
    walks: Walks,
    placed: tuple[Zones, Ints],
    connectors: Connectors,
    alone: Connectors,
) -> tuple[Network, Ints, int]:
    """The stop graph plus walks and connectors at their plain times.

    Also gives each centroid's node (its station, or a new one that is not through), and how many
    of the links, from the first, are rides.
    """
    rides, vertex = stop_graph(network, service), _vertex_of(network, service)
    centroids, node = placed
    # A walk alone is a whole journey, so it may not start or end where paths can pass through.
    place = np.where((node >= 0) & (len(alone.to) == 0), vertex[node], -1)
    new = place < 0
    place[new] = len(rides.nodes) + np.arange(new.sum())
    added = Nodes.of(centroids.ids[new], x=centroids.x[new], y=centroids.y[new], through=~new[new])
    nodes = rides.nodes.extended(added)

    walks = walks[walks.allowed]
    zone, stop = place[connectors.centroid], vertex[connectors.to]
    tail = np.concatenate([vertex[walks.from_stop], zone, stop, place[alone.centroid]])
    head = np.concatenate([vertex[walks.to_stop], stop, zone, place[alone.to]])
    moves, parts = tail != head, (walks, connectors, connectors, alone)
    minutes = np.concatenate([part.minutes for part in parts])[moves]
    ridden = rides.links.costs["time"]
    costs = {
        "time": np.concatenate([ridden, minutes]),
        "in_vehicle": np.concatenate([ridden, 0 * minutes]),
        "walk": np.concatenate([0 * ridden, minutes]),
    }
    if "distance" in rides.links.costs:
        km = np.concatenate([part.km for part in parts])[moves]
        costs["distance"] = np.concatenate([rides.links.costs["distance"], km])
    tail, head = np.append(rides.links.tail, tail[moves]), np.append(rides.links.head, head[moves])
    return replace(rides, nodes=nodes, links=Links(tail, head, costs)), place, len(ridden)
