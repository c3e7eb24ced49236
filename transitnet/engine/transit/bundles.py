"""A block's decisions, followed for all 64 destinations together.

Passengers at one stop mostly do the same thing whichever of the destinations they are bound for.
So a *bundle* is one leg (board an option, alight, walk on) with a bit for each lane that takes it,
and the work grows with the bundles rather than with the lanes. ``strategy.py`` follows one lane.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import bits, first_lane, load
from transitnet.engine.transit.choices import ARRIVE, Choices
from transitnet.model.arrays import Ints
from transitnet.model.scan import ScanGraph

SLOTS, VISITS, BUNDLES = range(3)


class Bundles(NamedTuple):
    """A *state* is a boarding label in a row of ``picks``, or else an alighting label at the end.

    Each state that some origin reaches has a *slot*. A wait is *visited* for the lanes that have
    come to it so far, and again if more come later.
    """

    counts: Ints
    """Of ``SLOTS``, ``VISITS`` and ``BUNDLES``."""
    slot: Ints
    """By state; -1 for none."""
    state: Ints
    """By slot."""
    seen: Ints
    """By slot: the lanes that have come to it."""
    waiting: Ints
    """By slot: those of them that no visit has taken yet."""
    origin_starts: Ints
    """By origin: its bundles, which are access walks. They come before all the rest."""
    visit_slot: Ints
    visit_lanes: Ints
    visit_starts: Ints
    lanes: Ints
    """By bundle, as are the rest."""
    option: Ints
    exit: Ints
    """A call."""
    step: Ints
    """The access walk, the transfer, or ``ARRIVE``."""
    next: Ints
    """A slot."""

    @classmethod
    def for_graph(cls, graph: ScanGraph, layers: int, room: int) -> Bundles:
        """Working memory for so many bundles."""
        states = (layers + 1) * (len(graph.options.starts) - 1) + len(graph.transfers.starts)
        sizes = dict.fromkeys(("slot", "state", "seen", "waiting"), states)
        sizes |= {"counts": 3, "origin_starts": len(graph.access.starts)}
        masks = ("seen", "waiting", "visit_lanes", "lanes")
        made = cls._make(
            np.zeros(sizes.get(name, room + 1), np.int64 if name in masks else np.int32)
            for name in cls._fields
        )
        made.slot[:] = -1
        return made


@kernel
def trace(graph: ScanGraph, choices: Choices, top: int, first_row: int, bundles: Bundles) -> bool:
    """Find the bundles that the origins' passengers take; false if there is no room for them.

    ``top`` is the newest layer, and ``first_row`` the row of ``picks`` for the first boarding.
    """
    options, counts, labels = graph.options, bundles.counts, len(graph.options.starts) - 1
    for slot in range(counts[SLOTS]):
        bundles.slot[bundles.state[slot]] = -1
    counts[SLOTS] = counts[VISITS] = counts[BUNDLES] = 0
    room, ends = len(bundles.lanes) - 1, len(choices.picks) * labels
    for origin in range(len(choices.entry)):
        if counts[BUNDLES] + BLOCK > room:
            return False
        entry = load(choices.entry, origin)
        left = ~bits(entry < 0)
        while left:
            step = choices.entry[origin, first_lane(left)]
            lanes = bits(entry == step)
            left &= ~lanes
            _add(bundles, lanes, 0, 0, step, first_row * labels + graph.access.to[step], ends)
        bundles.origin_starts[origin + 1] = counts[BUNDLES]

    visit, bundles.visit_starts[0] = 0, counts[BUNDLES]
    while visit < counts[VISITS]:
        slot = bundles.visit_slot[visit]
        bundles.visit_lanes[visit] = lanes = bundles.waiting[slot]
        bundles.waiting[slot] = 0
        row = bundles.state[slot] // labels
        label = bundles.state[slot] - row * labels
        for option in range(options.starts[label], options.starts[label + 1]):
            boarding = lanes & choices.picks[row, option]
            if boarding:
                if counts[BUNDLES] + BLOCK > room:
                    return False
                _ride(graph, choices, bundles, min(row, top), option, boarding, ends)
        visit += 1
        bundles.visit_starts[visit] = counts[BUNDLES]
    return True


@inlined
def _ride(
    graph: ScanGraph,
    choices: Choices,
    bundles: Bundles,
    layer: int,
    option: int,
    boarding: int,
    ends: int,
) -> None:
    """Part the lanes that board an option by where they alight, and by what they do next."""
    transfers, labels = graph.transfers, len(graph.options.starts) - 1
    boarded = layer * len(graph.calls.alight) + graph.options.call[option]
    while boarding:
        call = choices.exits[boarded, first_lane(boarding)]
        alighting = boarding & bits(load(choices.exits, boarded) == call)
        boarding &= ~alighting
        label = graph.calls.alight[call]
        alighted = layer * len(choices.held) + label
        while alighting:
            step = choices.onward[alighted, first_lane(alighting)]
            lanes = alighting & bits(load(choices.onward, alighted) == step)
            alighting &= ~lanes
            state = ends + label
            if step != ARRIVE:
                below = step // len(transfers.to) if layer else 0
                step = np.int32(step - below * len(transfers.to))
                state = below * labels + transfers.to[step]
            _add(bundles, lanes, option, call, step, state, ends)


@inlined
def _add(
    bundles: Bundles, lanes: int, option: int, call: int, step: int, state: int, ends: int
) -> None:
    """Record a bundle. States from ``ends`` on are the ends of journeys, and need no visit."""
    counts, slot = bundles.counts, bundles.slot[state]
    if slot < 0:
        bundles.slot[state] = slot = counts[SLOTS]
        bundles.state[slot], bundles.seen[slot], bundles.waiting[slot] = state, 0, 0
        counts[SLOTS] += 1
    new = lanes & ~bundles.seen[slot]
    if new and state < ends:
        if not bundles.waiting[slot]:
            bundles.visit_slot[counts[VISITS]] = slot
            counts[VISITS] += 1
        bundles.seen[slot] |= new
        bundles.waiting[slot] |= new
    at = counts[BUNDLES]
    bundles.lanes[at], bundles.option[at], bundles.exit[at] = lanes, option, call
    bundles.step[at], bundles.next[at] = step, slot
    counts[BUNDLES] += 1
