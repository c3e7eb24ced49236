"""The travel time at each minute from one origin to 64 destinations, and its percentiles."""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import Lanes, everywhere, least, load, prefetch, store, where
from transitnet.engine.timetable.catches import MINUTE, ROW, WAIT, WAY, list_catches, row_ahead
from transitnet.engine.timetable.queues import Queues
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Ways


@kernel
def time_minutes(
    queues: Queues,
    rows: Floats,
    access: Ways,
    start: int,
    slack: int,
    never: np.number,
    alone: Floats,
    catches: Ints,
    origins: Ints,
    out: Floats,
) -> None:
    """Fill ``out``, ``(origins, minutes, 64)``, with the seconds from those origins.

    ``rows`` are a sweep's, and ``alone``, by origin, the time without any ride. Each departure is
    dropped into the last minute that catches it, and then handed back to the minutes before.
    """
    last = out.shape[1] - 1
    for at in range(len(out)):
        origin, times = origins[at], out[at]
        for minute in range(last + 1):
            store(times, minute, never)
        count = list_catches(queues, access, origin, start, slack, last, catches)
        for each in range(count):
            prefetch(rows, row_ahead(catches, each, count))
            catch = catches[np.uint32(each)]
            before = min(access.seconds[np.uint32(catch[WAY])] + catch[WAIT], never)
            time = load(rows, catch[ROW]) + before
            store(times, catch[MINUTE], least(time, load(times, catch[MINUTE])))
        riding, walking = everywhere(times, never), load(alone, origin)
        for minute in range(last, -1, -1):
            riding = least(load(times, minute), riding + 60)
            store(times, minute, least(walking, riding))


@kernel
def select(times: Floats, ranks: Ints, longest: int, origins: Ints, out: Floats) -> None:
    """In ``out``, ``(ranks, origins, 64)``, give some origins the time of each rank.

    Ranks count from 1, and ``times`` is ``(draws, origins, minutes, 64)``. A time above
    ``longest`` comes out as some other that is above it too.
    """
    top = 1
    while 2 * top <= longest + 1:
        top *= 2
    for origin in range(times.shape[1]):
        for at in range(len(ranks)):
            store(out[at], origins[origin], _ranked(times, origin, ranks[at], top))


@inlined
def _ranked(times: Floats, origin: int, rank: int, bit: int) -> Lanes:
    """Bit by bit, the largest number that has fewer than ``rank`` times below it."""
    found = everywhere(times, 0)
    while bit:
        trial, below = found + bit, everywhere(times, 0)
        for draw in range(len(times)):
            own = times[draw, origin]
            for minute in range(len(own)):
                below = below + where(load(own, minute) < trial, everywhere(times, 1), 0)
        found = where(below < rank, trial, found)
        bit //= 2
    return found
