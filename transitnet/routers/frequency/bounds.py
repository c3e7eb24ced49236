"""The transit engine's graph as a plain one, whose costs no journey or strategy can beat."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.parts import by_tail, search_from
from transitnet.model.scan import ScanGraph, Waiting


class Bounds:
    """Its vertices are the calls, the alighting labels, and the boarding labels twice: for a
    transfer, then for the first boarding.

    Each wait is as short as if every option at the stop were worth boarding.
    """

    def __init__(self, graph: ScanGraph) -> None:
        self._graph, calls, options, transfers = graph, graph.calls, graph.options, graph.transfers
        self._alight, labels = len(calls.alight), len(options.starts) - 1
        board = self._alight + len(transfers.starts) - 1
        self._first, self._count = board + labels, board + 2 * labels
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
        seen = np.isfinite(self._search(centroid, forwards, np.inf))
        boarded = self._graph.options.call
        return self._off[seen[self._off]] + 1 if forwards else boarded[seen[boarded]]

    def _search(self, centroid: int, forwards: bool, limit: float) -> Floats:
        walks = self._graph.access if forwards else self._graph.egress
        own = slice(*walks.starts[centroid : centroid + 2])
        tail, head, cost = map(np.concatenate, zip(*self._arcs, strict=True))
        tail, head = (tail, head) if forwards else (head, tail)
        graph = by_tail(tail, head, cost, self._count)
        first = (self._first if forwards else self._alight) + walks.to[own]
        return search_from(graph, first, walks.cost[own], limit)[0]
