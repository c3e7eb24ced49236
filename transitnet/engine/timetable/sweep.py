"""The least cost from every departure to each of 64 destinations, in one pass back through time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import bits, everywhere, least, load, prefetch, store
from transitnet.engine.timetable.events import DEPARTS, EventList, Steps
from transitnet.engine.timetable.marks import (
    ALIGHTS,
    ARRIVES,
    BOARDS,
    BOARDS_FIRST,
    OWN_LINK,
    RIDE_ENDS,
)
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Vehicles

_STEPS_AHEAD, _LINKS_AHEAD = 6, 24
"""Labels lie far apart, but the events say which come next, so they are fetched so far ahead."""


class Labels(NamedTuple):
    """One round's costs to go, each ``(n, 64)``."""

    rows: Floats
    """For one who is in the queue as the row leaves, after a transfer."""
    first_rows: Floats
    """The same, for one who has yet to ride. It has no rows if those two waits weigh the same."""
    seats: Floats
    berths: Floats
    """By changing, for one who gets off at the berth's arrival that was swept last."""
    better: Ints
    """With marks, a word by link: the lanes in which it beats its arrival's links before it."""


@kernel
def sweep(
    events: EventList,
    vehicles: Vehicles,
    egress: Floats,
    onward: Floats,
    labels: Labels,
    marks: Ints | None,
) -> None:
    """Fill ``labels``, and any ``marks``, whose bit ``i`` is what lane ``i`` decided.

    ``egress``, by berth, is the cost of the last leg. ``onward`` is the rows that transfers lead
    to: ``labels.rows`` itself for any number of them, the round before's, or no rows for none.
    """
    steps, never = events.steps, events.never
    for row in events.queues.closing:
        store(labels.rows, row, never)
        if len(labels.first_rows):
            store(labels.first_rows, row, never)
    for seat in range(events.seats):
        store(labels.seats, seat, never)
    for berth in range(len(labels.berths)):
        store(labels.berths, berth, never)
    for spell in range(len(events.spells) - 1):
        first, end, tangled = events.spells[spell], events.spells[spell + 1], spell % 2 == 1
        for at in range(first, end if tangled else first):
            if steps.berth[at] == DEPARTS:
                store(labels.rows, steps.other[at], never)
        again = True
        while again:
            again = False
            link = steps.link_end[first - 1] if first else np.uint32(0)
            for at in range(first, end):
                step, soon = np.uint32(at), np.uint32(min(at + _STEPS_AHEAD, len(steps.call) - 1))
                _fetch(steps, soon, egress, labels)
                if steps.berth[step] == DEPARTS:
                    _depart(events, step, labels, marks)
                    continue
                cost = _arrive(events, vehicles, step, link, tangled, egress, onward, labels, marks)
                if tangled and bits(cost < load(labels.seats, steps.seat[step])):
                    again = True
                store(labels.seats, steps.seat[step], cost)
                link = steps.link_end[step]


@inlined
def _fetch(steps: Steps, step: int, egress: Floats, labels: Labels) -> None:
    leaves = steps.berth[step] == DEPARTS
    prefetch(labels.seats, steps.seat[step])
    at = np.int64(steps.other[step]) if leaves else np.int64(steps.berth[step])
    prefetch(labels.rows if leaves else egress, at)
    prefetch(labels.rows if leaves else labels.berths, at + leaves)


@inlined
def _depart(events: EventList, step: int, labels: Labels, marks: Ints | None) -> None:
    steps = events.steps
    row, aboard = steps.other[step], load(labels.seats, steps.seat[step]) + steps.costs[step, 0]
    waiting = load(labels.rows, row + 1) + steps.costs[step, 1]
    store(labels.rows, row, least(aboard, waiting))
    if marks is not None:
        marks[BOARDS, row] = bits(aboard <= waiting)
    if len(labels.first_rows):
        waiting = load(labels.first_rows, row + 1) + steps.costs[step, 2]
        store(labels.first_rows, row, least(aboard, waiting))
        if marks is not None:
            marks[BOARDS_FIRST, row] = bits(aboard <= waiting)


@inlined
def _arrive(
    events: EventList,
    vehicles: Vehicles,
    step: int,
    link: int,
    tangled: bool,
    egress: Floats,
    onward: Floats,
    labels: Labels,
    marks: Ints | None,
) -> Floats:
    """The cost to go from the start of the hop that arrives."""
    steps, links = events.steps, events.links
    call, berth = np.uint32(steps.call[step]), steps.berth[step]
    best = load(labels.seats, steps.other[step]) + steps.costs[step, 1]
    last = -1 if steps.other[step] == 0 else 0
    if last:
        for stay in range(vehicles.stay_starts[call], vehicles.stay_starts[call + 1]):
            best = least(load(labels.seats, events.stay_seat[stay]) + events.stay_cost[stay], best)
    if berth < 0:
        if marks is not None:
            marks[ALIGHTS, call], marks[RIDE_ENDS, call] = 0, last
        return best + steps.costs[step, 0]
    change = everywhere(onward, events.never)
    if len(onward):
        for at in range(link, steps.link_end[step]):
            each = np.uint32(at)
            prefetch(onward, links.row[np.uint32(min(at + _LINKS_AHEAD, len(links.row) - 1))])
            offered = load(onward, links.row[each]) + links.cost[each]
            if marks is not None:
                labels.better[each] = bits(offered < change)
            change = least(offered, change)
        handed = load(labels.berths, berth) + steps.costs[step, 2]
        if marks is not None:
            marks[OWN_LINK, call] = bits(change <= handed)
        change = least(handed, change)
        if not tangled:
            store(labels.berths, berth, change)
    ending = load(egress, berth)
    off = least(ending, change) + steps.costs[step, 3]
    if marks is not None:
        marks[ARRIVES, call], marks[ALIGHTS, call] = bits(ending <= change), bits(off <= best)
        marks[RIDE_ENDS, call] = marks[ALIGHTS, call] | last
    return least(off, best) + steps.costs[step, 0]
