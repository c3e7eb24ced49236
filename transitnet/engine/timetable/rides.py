"""One destination's journeys, read from a sweep's marks as a tree of rides.

The parts of the cost, fares, loads and explanations are all read from it, so they cannot disagree.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.timetable.agenda import Agenda
from transitnet.engine.timetable.sweep import ALIGHTS, BOARDS, ENDS, OWN_LINK
from transitnet.engine.timetable.visits import ROW, WAY
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Vehicles

END = 0
"""The ride that follows a journey's last."""
SEATED = -1
"""The step to the next ride of one who stays aboard."""


class Swept(NamedTuple):
    """The labels and marks of every round that was swept, the first round first."""

    rows: Floats
    """``(rounds, rows, 64)``."""
    seats: Floats
    marks: Ints
    """``(rounds, kinds, n)``."""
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
    level: Ints
    """Its round."""
    order: Ints
    """The rides, each after the one that follows it in a journey."""
    root: Ints
    """By visit: its first ride, or ``END``."""
    known: Ints
    """``(rounds, calls, 2)``, all 0 between uses: the rides that get on there, and off there."""


@kernel
def unfold(
    agenda: Agenda,
    vehicles: Vehicles,
    swept: Swept,
    lane: int,
    way_out: Ints,
    visits: Ints,
    rides: Rides,
) -> int:
    """Fill ``rides`` for one lane's visits, and count them; -1 if a journey goes in a circle.

    ``way_out``, by berth, is the way from there to the lane's destination.
    """
    count, circular, bit = 0, False, np.int64(1) << lane
    for visit in range(len(visits)):
        rides.root[visit] = END
        if visits[visit, WAY] < 0:
            continue
        level, newest = swept.top, count
        on = _boarded(agenda, swept, level, swept.boards_first, visits[visit, ROW], bit)
        ride = rides.known[level, on, 0]
        rides.root[visit] = ride if ride else count + 1
        while not ride:
            count += 1
            off = np.uint32(on + 1)
            while vehicles.goes_on[off] and not swept.marks[level, ALIGHTS, off] & bit:
                off = np.uint32(off + 1)
            twin = rides.known[level, off, 1]
            rides.on[count], rides.off[count], rides.level[count] = on, off, level
            rides.known[level, on, 0] = rides.known[level, off, 1] = count
            if twin:
                rides.step[count], rides.next[count] = rides.step[twin], rides.next[twin]
                circular |= twin > newest
                break
            if not swept.marks[level, ALIGHTS, off] & bit:
                rides.step[count], on = SEATED, _stay(agenda, vehicles, swept, level, off, lane)
            elif swept.marks[level, ENDS, off] & bit:
                rides.step[count], rides.next[count] = way_out[vehicles.berth[off]], END
                break
            else:
                link = _link(agenda, swept, level, off, lane)
                level -= swept.drop
                rides.step[count] = agenda.links.change[link]
                on = _boarded(agenda, swept, level, BOARDS, agenda.links.row[link], bit)
            ride = rides.known[level, on, 0]
            rides.next[count] = ride if ride else count + 1
            circular |= ride > newest
        for at in range(newest, count):
            rides.order[at] = count + newest - at
    for ride in range(1, count + 1):
        level = rides.level[ride]
        rides.known[level, rides.on[ride], 0] = rides.known[level, rides.off[ride], 1] = 0
    return -1 if circular else count


@inlined
def _boarded(agenda: Agenda, swept: Swept, level: int, kind: int, row: int, bit: int) -> int:
    """The call that is boarded by one who joins a queue in time for this row."""
    at = np.uint32(row)
    while not swept.marks[level, kind, at] & bit:
        at = np.uint32(at + 1)
    return np.uint32(agenda.queues.call[at])


@inlined
def _link(agenda: Agenda, swept: Swept, level: int, call: int, lane: int) -> int:
    """The best link for one who gets off at this call, to change."""
    links, at = agenda.links, np.uint32(call)
    while not swept.marks[level, OWN_LINK, at] >> lane & 1:
        at = np.uint32(links.later[at])
    best, least = links.first[at], np.float32(np.inf)
    for link in range(links.first[at], links.end[at]):
        cost = swept.rows[level - swept.drop, links.row[link], lane] + links.cost[link]
        best, least = (link, cost) if cost < least else (best, least)
    return best


@inlined
def _stay(
    agenda: Agenda, vehicles: Vehicles, swept: Swept, level: int, call: int, lane: int
) -> int:
    """The first call of the best trip to stay seated for."""
    best, least = vehicles.stay_starts[call], np.float32(np.inf)
    for stay in range(vehicles.stay_starts[call], vehicles.stay_starts[call + 1]):
        cost = swept.seats[level, agenda.stay_seat[stay], lane] + agenda.stay_cost[stay]
        best, least = (stay, cost) if cost < least else (best, least)
    return np.uint32(vehicles.stay_to[best])
