"""The decisions behind settled costs: where to board, what, where to alight, and what next.

Without a limit on transfers one set of decisions serves every boarding. With a limit, what is
best depends on how many boardings are left, so there is a *layer* of decisions for each round.
The last row of ``picks`` is always the first boarding's.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inner, kernel
from transitnet.engine.lanes import bits, everywhere, lane_rows, least, load, store, where
from transitnet.engine.transit.scan import NOISE, Costs, precision
from transitnet.engine.transit.waits import alone, best_alone, together
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import Calls, Options, ScanGraph, Steps, Waiting

ARRIVE = -1
"""In ``onward``: walk to the destination."""
UNREACHABLE = -1
"""In ``entry``."""


class Choices(NamedTuple):
    """Lanes are destinations."""

    picks: Ints
    """``(layers + 1, options)``: a bit for each lane that boards the option."""
    exits: Ints
    """``(layers * calls, 64)``: the call to alight at."""
    onward: Ints
    """``(layers * alighting labels, 64)``: ``layer * transfers + transfer``, or ``ARRIVE``."""
    entry: Ints
    """``(centroids, 64)``: the access step."""
    held: Floats
    """``(alighting labels, 64)``: the costs that the newest ``onward`` gives."""
    aboard: Floats
    """``(calls, 64)``: the newest layer's costs as the vehicle leaves."""

    @classmethod
    def for_graph(cls, graph: ScanGraph, layers: int) -> Choices:
        """Unset working memory."""
        labels = len(graph.transfers.starts) - 1
        return cls(
            np.empty((layers + 1, len(graph.options.call)), dtype=np.int64),
            lane_rows(layers * len(graph.calls.alight), np.int32),
            lane_rows(layers * labels, np.int32),
            lane_rows(len(graph.access.starts) - 1, np.int32),
            lane_rows(labels, precision(graph.calls)),
            lane_rows(len(graph.calls.alight), precision(graph.calls)),
        )


@kernel
def choose(
    graph: ScanGraph, costs: Costs, choices: Choices, first: int, count: int, layer: int
) -> None:
    """Record a layer of decisions from the costs as they stand."""
    if layer == 0:
        for label in range(len(choices.held)):
            store(choices.held, label, np.inf)
            store(choices.onward, label, ARRIVE)
        egress = graph.egress
        for lane in range(count):
            for step in range(egress.starts[first + lane], egress.starts[first + lane + 1]):
                choices.held[egress.to[step], lane] = egress.cost[step]
    _choose_onward(graph.transfers, costs.board, choices, layer)
    _choose_exits(graph.calls, costs.alight, choices, layer)
    labels = len(graph.options.starts) - 1
    _pick(graph.options, graph.transfer_wait, choices.aboard, labels, choices.picks[layer])


@kernel
def choose_start(graph: ScanGraph, costs: Costs, choices: Choices, top: int, differ: bool) -> None:
    """Record the first boarding's decisions, once ``origin`` is set. ``top`` is the top layer."""
    options, access, entry = graph.options, graph.access, choices.entry
    if differ:
        _pick(options, graph.first_wait, choices.aboard, options.plain, choices.picks[-1])
    for option in range(0 if differ else len(options.call)):
        choices.picks[-1, option] = choices.picks[top, option]
    for centroid in range(len(entry)):
        best, chosen = load(costs.origin, centroid), everywhere(entry, UNREACHABLE)
        for step in range(access.starts[centroid + 1] - 1, access.starts[centroid] - 1, -1):
            chosen = where(
                load(costs.first, access.to[step]) + access.cost[step] == best, step, chosen
            )
        store(entry, centroid, chosen)


@inner
def _choose_onward(transfers: Steps, board: Floats, choices: Choices, layer: int) -> None:
    """A tie keeps the decision of the layer below, which has fewer boardings to come."""
    starts, to, cost = transfers.starts, transfers.to, transfers.cost
    held, onward, below = choices.held, choices.onward, max(layer - 1, 0)
    for label in range(len(held)):
        best, chosen = load(held, label), load(onward, below * len(held) + label)
        for step in range(starts[label], starts[label + 1]):
            offered = load(board, to[step]) + cost[step]
            chosen = where(offered < best, below * len(to) + step, chosen)
            best = least(offered, best)
        store(held, label, best)
        store(onward, layer * len(held) + label, chosen)


@inner
def _choose_exits(calls: Calls, alight: Floats, choices: Choices, layer: int) -> None:
    """On a tie the passenger stays aboard."""
    starts, labels, exits = calls.starts, calls.alight, choices.exits
    for pattern in range(len(starts) - 1):
        after, ridden = everywhere(alight, np.inf), everywhere(alight, 0.0)
        chosen = everywhere(exits, 0)
        for call in range(starts[pattern + 1] - 1, starts[pattern], -1):
            ridden = ridden + calls.dwell_cost[call]
            if labels[call] >= 0:
                here = load(alight, labels[call])
                off = here * NOISE < after + ridden
                chosen = where(off, call, chosen)
                after, ridden = where(off, here, after), where(off, 0.0, ridden)
            ridden = ridden + calls.ride_cost[call - 1]
            store(choices.aboard, call - 1, after + ridden)
            store(exits, layer * len(labels) + call - 1, chosen)


@inner
def _pick(options: Options, waiting: Waiting, aboard: Floats, labels: int, picks: Ints) -> None:
    """Several options where that is better than the best alone; else the first best alone."""
    for label in range(labels):
        single = best = best_alone(options, waiting, aboard, label)
        if waiting.shared:
            best = together(options, waiting, aboard, label, best)
        sharing, decided = bits(best * NOISE < single), 0
        for option in range(options.starts[label], options.starts[label + 1]):
            picks[option] = 0
            if sharing and options.frequency[option] > 0:
                cost = load(aboard, options.call[option]) + options.cost[option]
                picks[option] = sharing & bits(cost * NOISE < best)
                decided |= picks[option]
        for option in range(options.starts[label], options.starts[label + 1]):
            taken = bits(alone(options, waiting, aboard, option) == single) & ~decided
            picks[option] |= taken
            decided |= taken
