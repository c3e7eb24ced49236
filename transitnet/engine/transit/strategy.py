"""One destination's decisions, unfolded into the waits and rides that its passengers meet.

A *wait* is a boarding label in a layer. Each of its *legs* is one way to go on: board an option,
alight, then walk to the next wait or to the destination. With single paths a wait has one leg.
Loads, explanations and tickets that cover several rides are read from this.

It is unfolded breadth first, in short loops with few branches, so that the processor can overlap
the scattered reads of many waits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.transit.choices import ARRIVE, Decisions
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph

END = 0
"""The number of no wait: what follows a last ride, and where a journey with no ride begins."""


class Strategy(NamedTuple):
    """The waits that some origin reaches, numbered from 1 with first waits first."""

    root: Ints
    """By origin: its first wait."""
    first_waits: Ints
    """One number: one past the last of them."""
    minutes: Floats
    """By wait."""
    starts: Ints
    """By wait: its legs."""
    order: Ints
    """The legs, each before all that follow it."""
    wait: Ints
    """By leg."""
    option: Ints
    share: Floats
    exit: Ints
    """A call."""
    step: Ints
    """The transfer, or the egress walk if ``next`` is ``END``."""
    next: Ints
    state: Ints
    """By wait: ``1 + layer * boarding labels + label``. This and the rest are scratch."""
    number: Ints
    """By state: its wait, or -1 between calls."""
    pending: Ints
    """By wait: the legs into it that are not yet in ``order``."""
    egress: Ints
    """By alighting label."""

    @classmethod
    def for_graph(cls, graph: ScanGraph, layers: int) -> Strategy:
        """Working memory."""
        waits = (layers + 1) * (len(graph.options.starts) - 1) + 2
        legs = (layers + 1) * len(graph.options.call) + 1
        sizes = dict.fromkeys(("order", "wait", "option", "share", "exit", "step", "next"), legs)
        sizes |= {"root": len(graph.access.starts) - 1}
        sizes |= {"first_waits": 1, "egress": len(graph.transfers.starts) - 1}
        return cls._make(
            np.full(sizes.get(name, waits), -1, float if name in ("minutes", "share") else np.int32)
            for name in cls._fields
        )


@kernel
def unfold(
    graph: ScanGraph,
    decisions: Decisions,
    top: int,
    destination: int,
    lane: int,
    strategy: Strategy,
) -> int:
    """Fill the strategy and count its legs. ``top`` is the newest layer.

    The count is -1 if the decisions go round in a circle, as ties between free transfers can.
    """
    egress, labels = graph.egress, len(graph.options.starts) - 1
    for step in range(egress.starts[destination], egress.starts[destination + 1]):
        strategy.egress[egress.to[step]] = step
    strategy.number[0], strategy.minutes[END], waits = END, 0.0, 1
    first_states = 1 + (len(decisions.picks) - 1) * labels
    for origin in range(len(strategy.root)):
        entry = decisions.entry[lane, origin]
        state = first_states + graph.access.to[np.uint32(entry)] if entry >= 0 else 0
        strategy.root[origin], waits = _number(strategy, state, waits)
    strategy.first_waits[0], strategy.starts[1], done = waits, 0, 1
    while done < waits:
        batch = waits
        for wait in range(done, batch):
            _list_legs(graph, decisions, top, lane, strategy, wait)
        for leg in range(strategy.starts[done], strategy.starts[batch]):
            state = _follow(graph, decisions, lane, strategy, leg)
            strategy.next[leg], waits = _number(strategy, state, waits)
        done = batch
    for wait in range(1, waits):
        strategy.number[strategy.state[wait]] = -1
    return _put_in_order(strategy, waits)


@inlined
def _number(strategy: Strategy, state: int, waits: int) -> tuple[int, int]:
    """A state's wait, which is new if it had none, and the count of waits."""
    known = strategy.number[np.uint32(state)]
    wait = waits if known < 0 else known
    strategy.number[np.uint32(state)], strategy.state[np.uint32(waits)] = wait, state
    return wait, waits + (known < 0)


@inlined
def _list_legs(
    graph: ScanGraph, decisions: Decisions, top: int, lane: int, strategy: Strategy, wait: int
) -> None:
    """Write a wait's minutes and its legs' options and shares. ``next`` holds their layer."""
    options, labels = graph.options, np.uint32(len(graph.options.starts) - 1)
    row = np.uint32(strategy.state[wait] - 1) // labels
    label = np.uint32(strategy.state[wait] - 1 - row * labels)
    is_first = row == len(decisions.picks) - 1
    first = last = np.uint32(strategy.starts[wait])
    frequency = 0.0
    for option in range(np.uint32(options.starts[label]), np.uint32(options.starts[label + 1])):
        picked = decisions.picks[row, option] >> lane & 1
        strategy.option[last], strategy.wait[last] = option, wait
        strategy.next[last] = top if is_first else row
        frequency += picked * options.frequency[option]
        last = np.uint32(last + picked)
    waiting = graph.first_wait if is_first else graph.transfer_wait
    headway = 1 / frequency if frequency else 0.0
    strategy.minutes[wait], strategy.starts[wait + 1] = (
        min(waiting.factor * headway, waiting.cap),
        last,
    )
    strategy.share[first] = 1.0
    for leg in range(first, last if last - first > 1 else first):
        strategy.share[leg] = options.frequency[strategy.option[leg]] * headway


@inlined
def _follow(graph: ScanGraph, decisions: Decisions, lane: int, strategy: Strategy, leg: int) -> int:
    """Write where a leg alights and which walk follows, and return the state that it leads to."""
    calls, transfers, layer = graph.calls, graph.transfers, strategy.next[leg]
    boarded = graph.options.call[np.uint32(strategy.option[leg])]
    strategy.exit[leg] = call = decisions.exits[
        lane, np.uint32(layer * len(calls.alight) + boarded)
    ]
    label = np.uint32(calls.alight[np.uint32(call)])
    onward = decisions.onward[lane, np.uint32(layer * len(strategy.egress) + label)]
    if onward == ARRIVE:
        strategy.step[leg] = strategy.egress[label]
        return 0
    below = np.uint32(onward) // np.uint32(len(transfers.to)) if layer else 0
    strategy.step[leg] = step = np.uint32(onward - below * len(transfers.to))
    return 1 + below * (len(graph.options.starts) - 1) + transfers.to[step]


@inlined
def _put_in_order(strategy: Strategy, waits: int) -> int:
    """Kahn's topological sort. Nothing leads to a first wait, so their legs simply come first."""
    starts, order, following, pending = (
        strategy.starts,
        strategy.order,
        strategy.next,
        strategy.pending,
    )
    later, legs = strategy.first_waits[0], starts[waits]
    for wait in range(later, waits):
        pending[wait] = 0
    for leg in range(starts[later], legs):
        pending[following[leg]] += 1
    for leg in range(starts[later]):
        order[leg] = leg
    count = at = starts[later]
    for wait in range(later, waits):
        for leg in range(starts[wait], starts[wait if pending[wait] else wait + 1]):
            order[count] = leg
            count += 1
    while at < count:
        wait = following[order[at]]
        pending[wait] -= 1
        at += 1
        if wait != END and not pending[wait]:
            for leg in range(starts[wait], starts[wait + 1]):
                order[count] = leg
                count += 1
    return legs if count == legs else -1
