"""Which departure each minute's traveller makes for, from every origin to 64 destinations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import (
    bits,
    everywhere,
    first_lane,
    least,
    load,
    mask_of,
    prefetch,
    store,
    where,
)
from transitnet.engine.timetable.catches import MINUTE, ROW, WAIT, WAY, list_catches, row_ahead
from transitnet.engine.timetable.queues import Queues
from transitnet.model.arrays import Floats, Ints
from transitnet.model.timed import Ways

MINUTES, ORIGIN = 3, 4
"""With a catch's ``WAY``, ``ROW`` and ``MINUTE``, the columns of a *visit*: successive minutes,
from that one, at which an origin's travellers take one access way, and then the queue's best
departure from one row on. The way is -1 for no ride at all."""
_NONE, _ALONE = -2, -1


class Gathering(NamedTuple):
    """The terms of the first leg, and scratch memory."""

    start: int
    slack: int
    wait_weight: float
    way_weight: float
    cost: Floats
    """``(minutes, 64)``, as is the next."""
    choice: Floats
    """The place in ``catches`` of the departure that gives the cost."""
    catches: Ints
    until: Ints
    """By lane: the minute after the visit that is being read."""


@kernel
def gather(
    queues: Queues,
    rows: Floats,
    boards: Ints,
    access: Ways,
    alone: Floats,
    work: Gathering,
    origins: Ints,
    lanes: int,
    visits: Ints,
    counts: Ints,
) -> int:
    """List the visits of as many of the origins as there is room for, and count those origins.

    ``rows`` and ``boards`` are a sweep's costs and marks; ``alone``, by origin, is the cost without
    any ride. Each lane that is a bit of ``lanes`` gets ``visits[lane, :counts[lane]]``.
    """
    minutes, step = len(work.cost), np.float32(60 * work.wait_weight)
    for lane in range(BLOCK):
        counts[lane] = 0
    for done in range(len(origins)):
        origin = origins[done]
        for lane in range(BLOCK):
            if counts[lane] + minutes > visits.shape[1]:
                return done
            work.until[lane] = minutes
        _drop(queues, rows, boards, access, origin, work)
        cost, walking = everywhere(rows, np.inf), load(alone, origin)
        riding = after = everywhere(rows, _NONE)
        otherwise = where(walking < np.inf, everywhere(rows, _ALONE), _NONE)
        for minute in range(minutes - 1, -1, -1):
            cost, own = cost + step, load(work.cost, minute)
            riding, cost = where(own <= cost, load(work.choice, minute), riding), least(own, cost)
            chosen = where(cost < walking, riding, otherwise)
            store(work.choice, minute, chosen)
            if minute + 1 < minutes:
                _close(~bits(chosen == after) & lanes, origin, minute + 1, work, visits, counts)
            after = chosen
        _close(lanes, origin, 0, work, visits, counts)
    return len(origins)


@inlined
def _drop(
    queues: Queues, rows: Floats, boards: Ints, access: Ways, origin: int, work: Gathering
) -> None:
    """Drop each departure into the last minute that catches it."""
    last, catches = len(work.cost) - 1, work.catches
    count = list_catches(queues, access, origin, work.start, work.slack, last, catches)
    for minute in range(last + 1):
        store(work.cost, minute, np.inf)
    for at in range(count):
        prefetch(rows, row_ahead(catches, at, count))
        prefetch(boards, row_ahead(catches, at, count))
        catch = catches[np.uint32(at)]
        way, row, minute = np.uint32(catch[WAY]), np.uint32(catch[ROW]), catch[MINUTE]
        before = work.way_weight * access.seconds[way] + work.wait_weight * catch[WAIT]
        # A lane that would let this one go meets its own later, unless the period ends first.
        lanes = -1 if minute == last else boards[row]
        cost, held = load(rows, row) + before, load(work.cost, minute)
        better = mask_of(lanes) & (cost < held)
        store(work.choice, minute, where(better, at, load(work.choice, minute)))
        store(work.cost, minute, where(better, cost, held))


@inlined
def _close(
    lanes: int, origin: int, minute: int, work: Gathering, visits: Ints, counts: Ints
) -> None:
    """In some lanes, list the visit that starts at this minute."""
    while lanes:
        lane = np.uint32(first_lane(lanes))
        lanes &= lanes - 1
        catch, at = np.int32(work.choice[np.uint32(minute), lane]), np.uint32(counts[lane])
        if catch != _NONE:
            known = np.uint32(catch * (catch > 0))
            visits[lane, at, ORIGIN], visits[lane, at, ROW] = origin, work.catches[known, ROW]
            visits[lane, at, WAY] = work.catches[known, WAY] if catch >= 0 else -1
            visits[lane, at, MINUTE], visits[lane, at, MINUTES] = minute, work.until[lane] - minute
            counts[lane] = at + 1
        work.until[lane] = minute
