"""The departures that an origin's travellers can catch, each with the last minute that does."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from transitnet.engine.kernel import inlined
from transitnet.engine.timetable.events import EventList
from transitnet.engine.timetable.queues import NEVER, Queues, first_leaving
from transitnet.model.arrays import Ints
from transitnet.model.timed import Ways

WAY, ROW, MINUTE, WAIT = range(4)
"""The columns of a *catch*. The wait is in seconds, for one who sets out at that minute."""
_AHEAD = 12


def room_for_catches(event_lists: Sequence[EventList]) -> Ints:
    """Enough for any origin, since each of its ways leads to another queue."""
    return np.zeros((max(len(each.queues.call) for each in event_lists) + 1, 4), np.int32)


@inlined
def list_catches(
    queues: Queues, access: Ways, origin: int, start: int, slack: int, last: int, catches: Ints
) -> int:
    """Fill ``catches`` for the minutes from 0 to ``last``, and count them.

    A queue's catches end with the first that the last minute catches: its label covers the rest.
    """
    count = 0
    for way in range(access.starts[origin], access.starts[origin + 1]):
        there, minute = start + access.seconds[way], -1
        row = first_leaving(queues, access.to[way], there + slack)
        while minute < last and queues.time[row] != NEVER:
            leaves, new = queues.time[row], np.uint32(count)
            minute = min(int(np.uint32(leaves - there - slack) // np.uint32(60)), last)
            catches[new, WAY], catches[new, ROW] = way, row
            catches[new, MINUTE], catches[new, WAIT] = minute, leaves - there - 60 * minute
            count, row = count + 1, np.uint32(row + 1)
    return count


@inlined
def row_ahead(catches: Ints, at: int, count: int) -> int:
    """A row that will soon be read. Labels lie far apart, so they are fetched ahead."""
    return catches[np.uint32(min(at + _AHEAD, count - 1)), ROW]
