"""How many rides it takes from stop to stop, by boolean matrix products."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transitnet.algorithms.boolean.closure import Closure, transitive_closure
from transitnet.algorithms.boolean.products import boolean_product
from transitnet.algorithms.graph import Graph, as_graph
from transitnet.algorithms.limits import require_memory
from transitnet.analyses.graphs.subject import Subject
from transitnet.model.arrays import Flags, Ints
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service
from transitnet.prepare.walking.walks import stops_under, transfer_walks


@dataclass(frozen=True, eq=False)
class Rides:
    """How many rides it takes from each of some vertices to every vertex."""

    needed: Ints
    """0 where there is no way within the limit, and from a vertex to itself."""
    operations: int


def rides_needed(
    subject: Subject, origins: Sequence[int], max_transfers: int | None, algorithm: str | None
) -> Rides:
    """On a transit network, multiply by the matrix of one more ride until nothing is new.

    The matrices are of stops and not stations, so a transfer banned inside a station stays
    banned. On a link network each link counts as a ride, and only 0 and 1 are told apart.
    """
    if subject.service is None:
        closure = link_closure(subject, max_transfers, algorithm)
        require_memory(4 * len(origins) * subject.graph.size, "the table of pairs")
        rows = closure.rows(np.array(origins))[:, _arrival_vertex(subject)]
        rows[np.arange(len(origins)), origins] = False
        return Rides(rows.astype(np.int16), closure.operations)
    stops = np.unique(subject.service.stop)
    stops = stops[subject.vertex_of[stops] >= 0]
    require_memory(8 * len(stops) ** 2, f"the matrices of {len(stops):,} stops")
    vertex, operations = subject.vertex_of[stops], 0

    def times(a: Flags, b: Flags) -> Flags:
        nonlocal operations
        product = boolean_product(a, b, algorithm=algorithm)
        operations += product.operations
        return product.matrix

    ride = _one_ride(subject.service, stops)
    again = times(_changes(subject, stops), ride) if max_transfers != 0 else ride
    fresh = times(np.array(origins)[:, None] == vertex, ride)
    seen, rides = fresh.copy(), 1
    at_stop = np.zeros(fresh.shape, dtype=np.int16)
    while fresh.any():
        at_stop[fresh] = rides
        if max_transfers is not None and rides > max_transfers:
            break
        fresh = times(fresh, again) & ~seen
        seen |= fresh
        rides += 1
    needed = np.zeros((subject.graph.size, len(origins)), dtype=np.int16)
    for v, column in zip(vertex, np.ascontiguousarray(at_stop.T), strict=True):
        needed[v] = np.where(
            (needed[v] == 0) | ((column > 0) & (column < needed[v])), column, needed[v]
        )
    needed[origins, np.arange(len(origins))] = 0
    return Rides(np.ascontiguousarray(needed.T), operations)


def _one_ride(service: Service, stops: Ints) -> Flags:
    ride = np.zeros((len(stops), len(stops)), dtype=bool)
    kept, at = np.isin(service.stop, stops), np.searchsorted(stops, service.stop)
    for first, last in zip(service.starts[:-1], service.starts[1:], strict=True):
        calls = slice(first, last)
        pairs = np.outer((service.pickup & kept)[calls], (service.drop_off & kept)[calls])
        board, alight = np.nonzero(np.triu(pairs, 1))
        ride[at[first + board], at[first + alight]] = True
    return ride


def _changes(subject: Subject, stops: Ints) -> Flags:
    """Where a passenger can go between two rides: within a station, by a declared transfer, or
    with ``walks`` by any transfer walk."""
    network = subject.setup.network
    rules = transit_of(network).transfers

    def covered(chosen: Flags) -> Flags:
        which, from_stop = stops_under(network, stops, rules.from_node[chosen])
        again, to_stop = stops_under(network, stops, rules.to_node[chosen][which])
        pairs = np.zeros((len(stops), len(stops)), dtype=bool)
        pairs[np.searchsorted(stops, from_stop[again]), np.searchsorted(stops, to_stop)] = True
        return pairs

    declared = covered(~rules.forbidden)
    for_all = (rules.from_route < 0) & (rules.to_route < 0)
    # Where rules conflict, the walks below know which is the stronger.
    allowed = declared & ~covered(rules.forbidden & for_all)
    walks = transfer_walks(network, subject.setup.parameters)
    walks = walks[np.isin(walks.from_stop, stops) & np.isin(walks.to_stop, stops)]
    a, b = np.searchsorted(stops, walks.from_stop), np.searchsorted(stops, walks.to_stop)
    indoors = subject.vertex_of[walks.from_stop] == subject.vertex_of[walks.to_stop]
    allowed[a, b] = subject.walks | indoors | declared[a, b]
    return allowed


def _arrival_vertex(subject: Subject) -> Ints:
    """A node that is not through is reached at a copy, which nothing leaves."""
    through = subject.nodes.through
    return np.where(through, np.arange(len(through)), len(through) + np.cumsum(~through) - 1)


def link_closure(subject: Subject, max_transfers: int | None, algorithm: str | None) -> Closure:
    graph = subject.graph
    if not subject.nodes.through.all():
        graph, arrival = as_graph(graph, directed=True), _arrival_vertex(subject)
        graph = Graph.from_arrays(
            int(arrival.max()) + 1, graph.tail, arrival[graph.head], directed=True
        )
    steps = None if max_transfers is None else max_transfers + 1
    return transitive_closure(graph, steps=steps, algorithm=algorithm)
