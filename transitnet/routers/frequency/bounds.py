"""The transit engine's graph as a plain one, whose costs no journey or strategy can beat."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.scan import ScanGraph, Waiting


class Bounds:
    """Its vertices are the calls, the alighting labels, the boarding labels twice (for a transfer,
    then for the first boarding), and last the place that is asked about.

    Each wait is as short as if every option at the stop were worth boarding.
    """

    def __init__(self, graph: ScanGraph) -> None:
        self._graph, calls, options, transfers = graph, graph.calls, graph.options, graph.transfers
        self._alight, labels = len(calls.alight), len(options.starts) - 1
        board = self._alight + len(transfers.starts) - 1
        self._first, self._place = board + labels, board + 2 * labels
        hop = np.delete(np.arange(len(calls.alight)), calls.starts[1:] - 1)
        off, label = hop[calls.alight[hop + 1] >= 0], group_of(options.starts)
        self._off = off
        frequency = np.bincount(label, np.where(options.headway, options.frequency, np.inf), labels)

        def boarding(first: int, waiting: Waiting) -> tuple[Ints, Ints, Floats]:
            wait = np.minimum(waiting.factor / frequency[label], waiting.cap)
            return first + label, options.call, options.cost + waiting.weight * wait

        self._arcs = [
            (hop, hop + 1, calls.ride_cost[hop]),
            (off, self._alight + calls.alight[off + 1], calls.ride_cost[off]),
            (self._alight + group_of(transfers.starts), board + transfers.to, transfers.cost),
            boarding(board, graph.transfer_wait),
            boarding(self._first, graph.first_wait),
        ]

    def to_destinations(self, origin: int, limit: float) -> Floats:
        """By destination; infinite where above the limit."""
        egress = self._graph.egress
        least = np.full(len(egress.starts) - 1, np.inf)
        alighting = self._search(origin, True, limit)[self._alight + egress.to]
        np.minimum.at(least, group_of(egress.starts), alighting + egress.cost)
        return np.where(least <= limit, least, np.inf)

    def calls_within_reach(self, centroid: int, *, forwards: bool) -> Ints:
        """Where one can alight after leaving an origin, or board and then get to a destination."""
        seen, boarded = (
            np.isfinite(self._search(centroid, forwards, np.inf)),
            self._graph.options.call,
        )
        return self._off[seen[self._off]] + 1 if forwards else boarded[seen[boarded]]

    def _search(self, centroid: int, forwards: bool, limit: float) -> Floats:
        walks = self._graph.access if forwards else self._graph.egress
        own = slice(*walks.starts[centroid : centroid + 2])
        here = np.full(len(walks.to[own]), self._place)
        ends = (
            (here, self._first + walks.to[own])
            if forwards
            else (self._alight + walks.to[own], here)
        )
        tail, head, cost = map(
            np.concatenate, zip(*self._arcs, (*ends, walks.cost[own]), strict=True)
        )
        tail, head = (tail, head) if forwards else (head, tail)
        # Built by rows, since the other way would add up the costs of parallel arcs.
        order, count = np.argsort(tail, kind="stable"), self._place + 1
        rows = np.searchsorted(tail[order], np.arange(count + 1))
        matrix = csr_array((cost[order].astype(float), head[order], rows), shape=(count, count))
        return dijkstra(matrix, indices=self._place, limit=limit)
