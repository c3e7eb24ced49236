"""The legs that a block's passengers take, for all 64 destinations together.

A *leg* is one way on from one wait in one lane: board an option, alight, and walk to the next
wait or to the destination. Legs are found breadth first, in short loops with hardly a branch, so
that the processor can overlap their scattered reads.

The parts of a cost, fares, loads and explanations are all read from them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, inner, kernel
from transitnet.engine.lanes import (
    bits,
    everywhere,
    first_lane,
    lane_rows,
    load,
    mask_of,
    store,
    where,
)
from transitnet.engine.transit.choices import ARRIVE, Choices
from transitnet.model.arrays import Floats, Indices, Ints
from transitnet.model.scan import ScanGraph

SLOTS, LEGS, FIRST_STATE, END_STATE = range(4)


class Legs(NamedTuple):
    """A *state* is a boarding label in a row of ``picks``, or else an alighting label at the end.

    Each state that some origin reaches has a *slot*, and a *cell* is ``slot * 64 + lane``.
    """

    counts: Ints
    """Of ``SLOTS`` and ``LEGS``; and where the states of first waits, and of ends, begin."""
    slot: Ints
    """By state; -1 for none."""
    state: Indices
    """By slot."""
    reached: Ints
    """By slot: the lanes that come to it."""
    listed: Ints
    """By slot: those of them whose legs are listed. None at the end of a journey."""
    frequency: Floats
    """Scratch: ``(1, 64)``."""
    unordered: Ints
    """Scratch: ``(2, slots)``."""
    start: Indices
    """A cell. This and the rest are by leg."""
    option: Indices
    share: Floats
    """Of those who wait there."""
    wait: Floats
    """Their minutes of waiting."""
    exit: Indices
    """A call."""
    step: Ints
    """The transfer, or ``ARRIVE``."""
    next: Indices
    """A cell."""
    order: Indices
    """The legs, each after all that follow it."""
    open: Indices
    """Scratch."""

    @classmethod
    def for_graph(cls, graph: ScanGraph, layers: int, room: int) -> Legs:
        """Working memory for so many legs."""
        states = (layers + 1) * (len(graph.options.starts) - 1) + len(graph.transfers.starts)
        by_leg = "u4", "u4", "f8", "f8", "u4", "i4", "u4", "u4", "u4"
        return cls(
            np.zeros(4, np.int64),
            np.full(states, -1, np.int32),
            np.zeros(states, np.uint32),
            np.zeros(states, np.int64),
            np.zeros(states, np.int64),
            lane_rows(1, np.float64),
            np.zeros((2, states), np.int64),
            *(np.empty(room + 1, kind) for kind in by_leg),
        )


@kernel
def trace(graph: ScanGraph, choices: Choices, top: int, first_row: int, legs: Legs) -> bool:
    """Find the legs that the origins' passengers take; false if there is no room for them.

    ``top`` is the newest layer, and ``first_row`` the row of ``picks`` for the first boarding.
    """
    counts, labels = legs.counts, len(graph.options.starts) - 1
    for slot in range(counts[SLOTS]):
        legs.slot[legs.state[slot]] = -1
        legs.reached[slot] = legs.listed[slot] = 0
    slots = counts[LEGS] = 0
    counts[FIRST_STATE], counts[END_STATE] = first_row * labels, len(choices.picks) * labels
    for origin in range(len(choices.entry)):
        entry = load(choices.entry, origin)
        left = ~bits(entry < 0)
        while left:
            step = choices.entry[origin, first_lane(left)]
            lanes = bits(entry == step)
            left &= ~lanes
            slots = _reach(legs, counts[FIRST_STATE] + graph.access.to[step], lanes, slots)[1]
    counts[SLOTS] = slots
    while True:
        done = counts[LEGS]
        if not _list_legs(graph, choices.picks, top, legs):
            return False
        if counts[LEGS] == done:
            return True
        _follow(graph, choices, legs, done)


@kernel
def put_in_order(legs: Legs) -> bool:
    """Fill ``order``; false if the legs go round in a circle, as ties of free transfers can.

    There is no one order of the waits, since a stop may follow another in one lane and lead to it
    in the next. So each pass takes the legs that lead only to what earlier passes took.
    """
    left, unordered, still_unordered = legs.counts[LEGS], legs.unordered[0], legs.unordered[1]
    for leg in range(left):
        legs.open[leg] = leg
    for slot in range(legs.counts[SLOTS]):
        still_unordered[slot] = legs.listed[slot]
    taken = np.uint32(0)
    while left:
        for slot in range(legs.counts[SLOTS]):
            unordered[slot], still_unordered[slot] = still_unordered[slot], 0
        still = np.uint32(0)
        for at in range(left):
            leg = legs.open[at]
            lane = legs.next[leg] % BLOCK
            waits = unordered[np.uint32(legs.next[leg] // BLOCK)] >> lane & 1
            still_unordered[np.uint32(legs.start[leg] // BLOCK)] |= waits << lane
            legs.open[still] = legs.order[taken] = leg
            still, taken = np.uint32(still + waits), np.uint32(taken + 1 - waits)
        if still == left:
            return False
        left = still
    return True


@inlined
def first_cell(graph: ScanGraph, legs: Legs, access: int) -> int:
    """Lane 0's cell of the wait that an access walk leads to."""
    return legs.slot[legs.counts[FIRST_STATE] + graph.access.to[access]] * BLOCK


@inlined
def _reach(legs: Legs, state: int, lanes: int, slots: int) -> tuple[np.uint32, int]:
    """A state's slot, which is new if it had none, and the count of slots."""
    known = legs.slot[np.uint32(state)]
    slot = np.uint32(slots if known < 0 else known)
    legs.slot[np.uint32(state)], legs.state[np.uint32(slots)] = slot, state
    legs.reached[slot] |= lanes
    return slot, slots + (known < 0)


@inner
def _list_legs(graph: ScanGraph, picks: Ints, top: int, legs: Legs) -> bool:
    """Begin the legs of the waits that are newly reached. For now, ``step`` holds their layer."""
    options, labels = graph.options, len(graph.options.starts) - 1
    leg = np.uint32(legs.counts[LEGS])
    for slot in range(legs.counts[SLOTS]):
        lanes = legs.reached[slot] & ~legs.listed[slot]
        if not lanes or legs.state[slot] >= legs.counts[END_STATE]:
            continue
        row, label = divmod(legs.state[slot], np.uint32(labels))
        first, last = np.uint32(options.starts[label]), np.uint32(options.starts[label + 1])
        if leg + BLOCK * (last - first) >= len(legs.start):
            return False
        legs.listed[slot] |= lanes
        waiting = graph.first_wait if row == len(picks) - 1 else graph.transfer_wait
        if waiting.shared:
            total = everywhere(legs.frequency, 0.0)
            for option in range(first, last):
                total = where(mask_of(picks[row, option]), total + options.frequency[option], total)
            store(legs.frequency, 0, total)
        for option in range(first, last):
            boarding, own = lanes & picks[row, option], options.frequency[option]
            while boarding:
                lane = np.uint32(first_lane(boarding))
                boarding &= boarding - 1
                headway, share = options.headway[option], 1.0
                if waiting.shared and own:
                    headway = 1 / legs.frequency[0, lane]
                    share = own * headway
                legs.start[leg], legs.option[leg] = slot * BLOCK + lane, option
                legs.share[leg], legs.wait[leg] = share, min(waiting.factor * headway, waiting.cap)
                legs.step[leg], leg = min(row, top), np.uint32(leg + 1)
    legs.counts[LEGS] = leg
    return True


@inner
def _follow(graph: ScanGraph, choices: Choices, legs: Legs, done: int) -> None:
    """Write where the legs after the first ``done`` alight, and where they go next."""
    calls, transfers, labels = graph.calls, graph.transfers, len(graph.options.starts) - 1
    first, last, slots = np.uint32(done), np.uint32(legs.counts[LEGS]), legs.counts[SLOTS]
    for leg in range(first, last):
        boarded = legs.step[leg] * len(calls.alight) + graph.options.call[legs.option[leg]]
        legs.exit[leg] = choices.exits[np.uint32(boarded), np.uint32(legs.start[leg] % BLOCK)]
    for leg in range(first, last):
        layer, label = legs.step[leg], calls.alight[legs.exit[leg]]
        alighted = np.uint32(layer * len(choices.held) + label)
        step = choices.onward[alighted, np.uint32(legs.start[leg] % BLOCK)]
        below = max(step, 0) // len(transfers.to) if layer and len(transfers.to) else 0
        legs.step[leg] = step - below * len(transfers.to)
        legs.next[leg] = legs.counts[END_STATE] + label if step == ARRIVE else below * labels
    for leg in range(first, last):
        step, lane = legs.step[leg], legs.start[leg] % BLOCK
        waits_at = transfers.to[np.uint32(max(step, 0))] if len(transfers.to) else 0
        slot, slots = _reach(legs, legs.next[leg] + waits_at * (step != ARRIVE), 1 << lane, slots)
        legs.next[leg] = slot * BLOCK + lane
    legs.counts[SLOTS] = slots
