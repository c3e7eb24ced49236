"""Where the pattern scan puts what it finds.

Where passengers wait for one pattern, or only one leaves, a call's cost plus its wait goes
straight into the boarding label's row. Where they take the first of several, each option's cost
goes to a *pool* row of its own, to be weighed with the others afterwards.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.model.arrays import Floats, Indices, Ints, group_of, group_starts
from transitnet.model.scan import Options, ScanGraph, Waiting


class Boardings(NamedTuple):
    """The options, call by call. Rows are the boarding labels, then the pool."""

    starts: Indices
    """By call."""
    row: Indices
    cost: Floats
    label: Indices
    option: Indices
    pooled: Ints
    """The labels that have pool rows."""
    options: Options
    """With ``call`` holding each pooled option's row."""
    waiting: Waiting
    rows: int


class Layout(NamedTuple):
    """A graph's boardings and transfers."""

    transfer: Boardings
    first: Boardings
    waits_differ: bool
    """The first wait is costed otherwise than the rest, so it needs a scan of its own."""
    transfer_from: Indices
    """By transfer, and one more that is no label."""
    transfer_to: Indices

    def under(self, options: Options) -> Layout:
        """The same for options that differ only in their costs and frequencies."""
        transfer = _under(self.transfer, options)
        first = _under(self.first, options) if self.waits_differ else transfer
        return self._replace(transfer=transfer, first=first)


def lay_out(graph: ScanGraph) -> Layout:
    """Plan the scan of a graph."""
    transfer = _boardings(graph, graph.transfer_wait)
    differ = graph.first_wait != graph.transfer_wait
    first = _boardings(graph, graph.first_wait) if differ else transfer
    owner = np.append(group_of(graph.transfers.starts), len(graph.transfers.starts))
    return Layout(
        transfer, first, differ, owner.astype(np.uint32), graph.transfers.to.astype(np.uint32)
    )


def _boardings(graph: ScanGraph, waiting: Waiting) -> Boardings:
    options = graph.options
    label, labels = group_of(options.starts), len(options.starts) - 1
    pooled = (np.diff(options.starts) > 1) & waiting.shared
    in_pool = pooled[label]
    row = np.where(in_pool, labels + np.cumsum(in_pool) - 1, label).astype(np.int32)
    by_call = np.argsort(options.call, kind="stable")
    columns = group_starts(options.call, len(graph.calls.alight)), row[by_call], label[by_call]
    starts, rows, own, option = (each.astype(np.uint32) for each in (*columns, by_call))
    pool = np.flatnonzero(pooled), options._replace(call=row), waiting, labels + int(in_pool.sum())
    return _under(Boardings(starts, rows, options.cost, own, option, *pool), options)


def _under(boardings: Boardings, options: Options) -> Boardings:
    waiting = boardings.waiting
    wait = waiting.weight * np.minimum(waiting.factor * options.headway, waiting.cap)
    cost = np.where(boardings.row == boardings.label, (options.cost + wait)[boardings.option], 0)
    return boardings._replace(
        cost=cost.astype(np.float32), options=options._replace(call=boardings.options.call)
    )
