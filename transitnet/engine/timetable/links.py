"""Which departures each arrival must look at. That does not depend on the destination.

A change leads to the first departure that it catches. Most such links can be left out, for one of
two reasons. Staying aboard to a later stop may catch the same departure, at no more cost. Or the
berth's next arrival has the same link, and the sweep hands its findings on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.engine.timetable.queues import NEVER, Queues, first_leaving
from transitnet.model.arrays import Flags, Floats, Indices, Ints
from transitnet.model.timed import Changes, Vehicles


class Links(NamedTuple):
    """From arrivals to the rows of queues, in the order of the sweep."""

    end: Indices
    """By call, as is the next: where its links end."""
    later: Ints
    """The arrival at the same berth whose links serve this one too; -1 for none."""
    row: Indices
    change: Indices
    cost: Floats
    """From the arrival to the departure."""


def link(
    vehicles: Vehicles,
    changes: Changes,
    queues: Queues,
    arrivals: Ints,
    apart: Flags,
    ridden: Floats,
    change_cost: Floats,
    wait_weight: float,
) -> Links:
    """Link the arrivals, which are given in the order of the sweep.

    ``apart``, by call, marks those that may be swept twice, and so share no links. ``ridden`` is
    the cost of riding up to each arrival, and ``change_cost`` that of a change without its wait.
    """
    calls, rows = len(vehicles.berth), len(queues.closing)
    sizes = np.append(np.diff(changes.starts), 0)
    ends = np.zeros(calls + 1, np.int64)
    wanted = np.empty((sizes[vehicles.berth].sum() + 1, 2), np.uint32)  # only its start is touched
    # With this taken off, a change costs the same but for the wait, whichever departure it meets.
    early = change_cost - wait_weight * changes.walk
    scratch = np.full(rows, NEVER, np.int64), np.zeros(rows), np.empty(sizes.max() + 1, np.uint32)
    clock = ridden - wait_weight * vehicles.arrival
    _want(vehicles, changes, queues, clock, early, *scratch, ends, wanted)
    links = Links(
        np.zeros(calls, np.uint32),
        np.full(calls, -1, np.int32),
        *(np.empty(ends[0] + 1, dtype) for dtype in (np.uint32, np.uint32, np.float32)),
    )
    last = np.full(len(changes.starts), -1, np.int32), np.full(len(changes.queue), -1, np.int32)
    terms = early, wait_weight, ends, wanted
    count = _share(vehicles, queues, arrivals, apart, *terms, *last, links)
    return links._replace(
        row=links.row[:count], change=links.change[:count], cost=links.cost[:count]
    )


@kernel
def _want(
    vehicles: Vehicles,
    changes: Changes,
    queues: Queues,
    clock: Floats,
    early: Floats,
    best_time: Ints,
    best_cost: Floats,
    hopeful: Indices,
    ends: Ints,
    wanted: Indices,
) -> None:
    """List the changes that no later stop does as well, each with the row that it catches.

    A call's are ``wanted[ends[call + 1] : ends[call]]``. Scratch, by queue: the departure that was
    last wanted, and at what cost. Each vehicle counts its times from far below the one before, so
    that what another wanted is never a rival. The loops do not branch on what they find.
    """
    count, base = 0, 0
    for call in range(len(vehicles.berth) - 1, -1, -1):
        base -= 4 * NEVER * (not vehicles.goes_on[call])
        berth, now, ridden, hopes = vehicles.berth[call], vehicles.arrival[call], clock[call], 0
        for at in range(changes.starts[berth], changes.starts[berth + 1] if berth >= 0 else 0):
            change = np.uint32(at)
            queue, hopeful[np.uint32(hopes)] = np.uint32(changes.queue[change]), change
            sooner = base + now + changes.gap[change] < best_time[queue]
            hopes += sooner | (ridden + early[change] < best_cost[queue])
        for at in range(hopes):
            change = hopeful[at]
            queue, cost = np.uint32(changes.queue[change]), ridden + early[change]
            row = first_leaving(queues, queue, now + changes.gap[change])
            leaves, rival, rival_cost = queues.time[row], best_time[queue], best_cost[queue]
            useful = (leaves < NEVER) & ((base + leaves < rival) | (cost < rival_cost))
            wanted[np.uint64(count), 0], wanted[np.uint64(count), 1] = change, row
            best_time[queue] = rival + useful * (base + leaves - rival)
            best_cost[queue] = cost * useful + rival_cost * (1 - useful)
            count += useful
        ends[call] = count


@kernel
def _share(
    vehicles: Vehicles,
    queues: Queues,
    arrivals: Ints,
    apart: Flags,
    early: Floats,
    wait_weight: float,
    ends: Ints,
    wanted: Indices,
    last_call: Ints,
    last_row: Ints,
    links: Links,
) -> int:
    """Fill ``links`` with the wanted changes that a later arrival has not made. Count them.

    Scratch, all -1: ``last_call`` by berth, and ``last_row`` by change.
    """
    count = 0
    for call in arrivals:
        berth, first, shares = vehicles.berth[call], count, not apart[call]
        if berth >= 0 and shares:
            links.later[call], last_call[berth] = last_call[berth], call
        for at in range(ends[call + 1], ends[call]):
            change, row = wanted[np.uint64(at), 0], wanted[np.uint64(at), 1]
            links.row[np.uint64(count)], links.change[np.uint64(count)] = row, change
            count += (last_row[change] != row) | (not shares)
            if shares:
                last_row[change] = row
        for at in range(first, count):
            each = np.uint64(at)
            wait = queues.time[links.row[each]] - vehicles.arrival[call]
            links.cost[each] = early[links.change[each]] + wait_weight * wait
        links.end[call] = count
    return count
