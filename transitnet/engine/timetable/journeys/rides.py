"""One destination's journeys, read from a sweep's marks as a tree of rides.

The parts of the cost, fares, loads and explanations are all read from it, so they cannot disagree.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import first_lane, prefetch
from transitnet.engine.timetable.catches import ROW, WAY
from transitnet.engine.timetable.events import EventList
from transitnet.engine.timetable.marks import (
    ALIGHTS,
    ARRIVES,
    BOARDS,
    OWN_LINK,
    RIDE_ENDS,
    is_marked,
    next_mark,
)
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Vehicles

END = 0
"""The ride that follows a journey's last."""
SEATED = -1
"""The step to the next ride of one who stays aboard."""
_AHEAD = 16
"""Rides lie far apart in memory, so those of later visits are fetched so far ahead."""


class Swept(NamedTuple):
    """The labels and marks of every round that was swept, the first round first."""

    seats: Floats
    """``(rounds, seats, 64)``."""
    better: Ints
    """``(rounds, links)``."""
    strings: Ints
    """``(rounds, kinds, 64, n / 64)``: the marks, by lane."""
    boards: Ints
    """By row: the lanes in which a first boarding takes it."""
    top: int
    """The round that journeys start in."""
    drop: int
    """How many rounds a transfer goes back: 1 if they are limited, or else 0."""
    boards_first: int
    """The kind of mark that a first boarding follows."""


class Rides(NamedTuple):
    """By ride, from 1: a stretch of one vehicle's trip."""

    on: Ints
    """A call, as is the next."""
    off: Ints
    step: Ints
    """What comes after: a change, or ``SEATED``; or, before ``END``, a way to the destination."""
    next: Ints
    twin: Ints
    """An earlier ride with the same end and the same way on from there; 0 for none."""
    order: Ints
    """The rides, each after its twin and after the one that follows it in a journey."""
    root: Ints
    """By visit: its first ride, or ``END``."""
    starting: Ints
    """``(rounds, rows + stays)``: the ride that starts so. Like the next, it is never cleared:
    rides are numbered on from one lane to another."""
    ending: Ints
    """``(rounds, calls)``: the first ride that ends there."""


@kernel
def unfold(
    events: EventList,
    vehicles: Vehicles,
    swept: Swept,
    lane: int,
    way_out: Ints,
    visits: Ints,
    before: int,
    rides: Rides,
) -> int:
    """Fill ``rides`` for one lane's visits, and count them; -1 if a journey goes in a circle.

    ``way_out``, by berth, is the way from there to the lane's destination. ``before`` is how many
    rides have been unfolded since ``starting`` and ``ending`` were all 0.
    """
    count, circular, rows = 0, False, len(events.queues.call)
    boards_first = swept.strings[swept.top, swept.boards_first, lane]
    for at in range(len(visits)):
        visit = np.uint32(at)
        if at + 2 * _AHEAD < len(visits):
            _fetch(events, swept, lane, visits, visit, rides)
        if visits[visit, WAY] < 0:
            rides.root[visit] = END
            continue
        level, newest = np.uint32(swept.top), count
        start = next_mark(boards_first, visits[visit, ROW])
        ride = rides.starting[level, start] - before
        rides.root[visit] = ride if ride > 0 else count + 1
        while ride <= 0:
            count += 1
            new = np.uint32(count)
            on = events.queues.call[start] if start < rows else vehicles.stay_to[start - rows]
            off = next_mark(swept.strings[level, RIDE_ENDS, lane], on + 1)
            twin = max(rides.ending[level, off] - before, 0)
            rides.on[new], rides.off[new], rides.twin[new] = on, off, twin
            rides.starting[level, start] = before + count
            if twin:
                rides.step[new], rides.next[new] = rides.step[twin], rides.next[twin]
                circular |= twin > newest
                break
            rides.ending[level, off] = before + count
            if not is_marked(swept.strings[level, ALIGHTS, lane], off):
                rides.step[new] = SEATED
                start = np.uint32(rows + _stay(events, vehicles, swept, level, off, lane))
            elif is_marked(swept.strings[level, ARRIVES, lane], off):
                rides.step[new], rides.next[new] = way_out[vehicles.berth[off]], END
                break
            else:
                link = _link(events, swept, level, off, lane)
                level, rides.step[new] = np.uint32(level - swept.drop), events.links.change[link]
                start = next_mark(swept.strings[level, BOARDS, lane], events.links.row[link])
            ride = rides.starting[level, start] - before
            rides.next[new] = ride if ride > 0 else count + 1
            circular |= ride > newest
        for place in range(newest, count):
            rides.order[place] = count + newest - place
    return -1 if circular else count


@inlined
def _fetch(events: EventList, swept: Swept, lane: int, visits: Ints, at: int, rides: Rides) -> None:
    """First where a ride starts; and once that is here, where it is likely to end."""
    far, near = visits[np.uint32(at + 2 * _AHEAD), ROW], visits[np.uint32(at + _AHEAD), ROW]
    level = np.uint32(swept.top)
    prefetch(rides.starting[level], far)
    prefetch(events.queues.call, far)
    after = np.uint32(events.queues.call[np.uint32(near)] + 1)
    rest = swept.strings[level, RIDE_ENDS, np.uint32(lane), after >> 6] >> (after & 63)
    prefetch(rides.ending[level], after + first_lane(rest | 1 << 62))


@inlined
def _link(events: EventList, swept: Swept, level: int, call: int, lane: int) -> np.uint32:
    """The best link for one who gets off at this call, to change."""
    links, at = events.links, np.uint32(call)
    while not is_marked(swept.strings[level, OWN_LINK, lane], at):
        at = np.uint32(links.later[at])
    link = np.uint32(links.end[at] - 1)
    prefetch(links.row, link)
    prefetch(links.change, link)
    while not swept.better[level, link] >> lane & 1:
        link = np.uint32(link - 1)
    return link


@inlined
def _stay(
    events: EventList, vehicles: Vehicles, swept: Swept, level: int, call: int, lane: int
) -> int:
    """The best stay from a last call."""
    best, least = vehicles.stay_starts[call], np.float32(np.inf)
    for stay in range(vehicles.stay_starts[call], vehicles.stay_starts[call + 1]):
        cost = swept.seats[level, events.stay_seat[stay], lane] + events.stay_cost[stay]
        best, least = (stay, cost) if cost < least else (best, least)
    return best
