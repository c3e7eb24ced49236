"""The pattern scan: the cost still to go from everywhere, to 64 destinations at once.

A round is one more boarding: scan the patterns from last call to first, choose what to board,
relax the transfer walks. Each step looks only at what the one before it changed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inner, kernel
from transitnet.engine.lanes import bits, everywhere, lane_rows, least, load, store, where
from transitnet.engine.transit.layout import Boardings, Layout
from transitnet.engine.transit.waits import best_alone, together
from transitnet.model.arrays import Flags, Floats, Indices
from transitnet.model.scan import Calls, ScanGraph, Steps

NOISE = 1 + 2.0**-21
"""Costs within this factor, four float32 roundings, are the same cost."""


_MOST_FLOAT32_SUMS = 300
"""Each sum can be out by 3e-8 of itself, and a cell may be out by 1e-5."""


def precision(calls: Calls) -> type:
    """float32, unless a pattern is so long that rounding along it could show."""
    sums = np.append(0, np.cumsum(1 + (calls.dwell_cost > 0)))[calls.starts]
    return np.float32 if np.diff(sums).max(initial=0) <= _MOST_FLOAT32_SUMS else np.float64


class Costs(NamedTuple):
    """Costs still to go, each ``(n, 64)`` with a lane a destination, and which rows changed."""

    alight: Floats
    """By alighting label."""
    alight_changed: Flags
    board: Floats
    """By row of the transfers' boardings: at the start of the wait."""
    board_changed: Flags
    """By boarding label."""
    first: Floats
    """By row of the first boardings. It is ``board`` unless the waits differ."""
    origin: Floats
    """By centroid: the result, NaN if unreachable."""
    live: Indices
    """Scratch: the transfers to labels that changed."""

    @classmethod
    def for_graph(cls, graph: ScanGraph, layout: Layout) -> Costs:
        """Unset working memory."""
        alighting, dtype = len(graph.transfers.starts) - 1, precision(graph.calls)
        board = lane_rows(layout.transfer.rows, dtype)
        return cls(
            lane_rows(alighting, dtype),
            np.zeros(alighting, dtype=bool),
            board,
            np.zeros(len(graph.options.starts) - 1, dtype=bool),
            lane_rows(layout.first.rows, dtype) if layout.waits_differ else board,
            lane_rows(len(graph.access.starts) - 1, dtype),
            np.empty(len(layout.transfer_from), dtype=np.uint32),
        )


@kernel
def settle(
    graph: ScanGraph,
    layout: Layout,
    costs: Costs,
    first: int,
    count: int,
    rounds: int,
    set_out: bool,
) -> int:
    """Run up to ``rounds`` rounds (negative: any number), and count those that changed anything.

    It starts afresh for the destinations ``[first, first + count)``, or goes on if ``count`` is
    0. After ``k`` rounds in all, ``alight`` allows ``k`` more boardings. ``set_out`` then adds
    the first boarding and the access walk, into ``origin``.
    """
    if count > 0:
        _arrive(graph.egress, costs, first, count)
    done = 0
    while done != rounds:
        _ride(graph.calls, layout.transfer, costs, costs.board)
        if not _transfer(graph.transfers, layout, costs):
            break
        done += 1
    if set_out:
        if layout.waits_differ:
            _clear(costs.first)
            _set_all(costs.alight_changed, True)
        _ride(graph.calls, layout.first, costs, costs.first)
        _leave(graph.access, costs)
    return done


@inner
def _clear(rows: Floats) -> None:
    for row in range(len(rows)):
        store(rows, row, np.inf)


@inner
def _set_all(flags: Flags, flag: bool) -> None:
    for at in range(len(flags)):
        flags[at] = flag


@inner
def _arrive(egress: Steps, costs: Costs, first: int, count: int) -> None:
    _clear(costs.board)
    _set_all(costs.board_changed, False)
    _clear(costs.alight)
    _set_all(costs.alight_changed, False)
    for lane in range(count):
        for step in range(egress.starts[first + lane], egress.starts[first + lane + 1]):
            costs.alight[egress.to[step], lane] = egress.cost[step]
            costs.alight_changed[egress.to[step]] = True


@inner
def _ride(calls: Calls, offers: Boardings, costs: Costs, rows: Floats) -> None:
    """Carry each changed alighting cost back along its patterns, for as long as it is of use."""
    starts, labels, ride, dwell = calls.starts, calls.alight, calls.ride_cost, calls.dwell_cost
    alight, alight_changed, changed = costs.alight, costs.alight_changed, costs.board_changed
    for pattern in range(len(starts) - 1):
        call, first = np.uint32(starts[pattern + 1] - 1), np.uint32(starts[pattern])
        while call > first:
            if labels[call] < 0 or not alight_changed[np.uint32(labels[call])]:
                call = np.uint32(call - 1)
                continue
            # The ride is summed apart from the rest, so that its rounding is relative to itself.
            after, ridden = load(alight, labels[call]), everywhere(alight, 0.0)
            while True:
                call = np.uint32(call - 1)
                ridden = ridden + ride[call]
                cost = after + ridden
                for offer in range(offers.starts[call], offers.starts[np.uint32(call + 1)]):
                    offered, held = cost + offers.cost[offer], load(rows, offers.row[offer])
                    changed[offers.label[offer]] |= bits(offered < held) != 0
                    store(rows, offers.row[offer], least(offered, held))
                if call == first:
                    break
                if dwell[call]:
                    ridden = ridden + dwell[call]
                    cost = after + ridden
                if labels[call] >= 0:
                    here = load(alight, labels[call])
                    staying = cost <= here
                    # An old cost of alighting here has been carried back already.
                    if not alight_changed[np.uint32(labels[call])] and not bits(cost < here):
                        break
                    after, ridden = where(staying, after, here), where(staying, ridden, 0.0)
    for label in offers.pooled:
        if changed[label]:
            held = load(rows, label)
            best = least(best_alone(offers.options, offers.waiting, rows, label), held)
            best = together(offers.options, offers.waiting, rows, label, best)
            better = best * NOISE < held
            changed[label] = bits(better) != 0
            store(rows, label, where(better, best, held))


@inner
def _transfer(transfers: Steps, layout: Layout, costs: Costs) -> bool:
    owner, to, cost, live = layout.transfer_from, layout.transfer_to, transfers.cost, costs.live
    board, alight, board_changed = costs.board, costs.alight, costs.board_changed
    count = np.uint32(0)
    for step in range(len(to)):
        live[count] = step
        count = np.uint32(count + board_changed[to[step]])
    live[count] = len(to)
    _set_all(board_changed, False)
    _set_all(costs.alight_changed, False)
    at, any_changed = np.uint32(0), False
    while at < count:
        label = owner[live[at]]
        best = held = load(alight, label)
        while owner[live[at]] == label:
            best = least(load(board, to[live[at]]) + cost[live[at]], best)
            at = np.uint32(at + 1)
        better = best * NOISE < held
        costs.alight_changed[label] = changed = bits(better) != 0
        any_changed |= changed
        store(alight, label, where(better, best, held))
    return any_changed


@inner
def _leave(access: Steps, costs: Costs) -> None:
    for centroid in range(len(costs.origin)):
        best = everywhere(costs.origin, np.inf)
        for step in range(
            np.uint32(access.starts[centroid]), np.uint32(access.starts[centroid + 1])
        ):
            best = least(load(costs.first, access.to[step]) + access.cost[step], best)
        store(costs.origin, centroid, where(best < np.inf, best, np.nan))
