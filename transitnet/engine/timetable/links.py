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

    first: Indices
    """By call, as are the next two."""
    end: Indices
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
    offered = np.append(np.diff(changes.starts), 0)[vehicles.berth]
    places = np.cumsum(offered) - offered
    wanted = np.empty(offered.sum(), dtype=bool)
    # With this taken off, a change costs the same but for the wait, whichever departure it meets.
    early = change_cost - wait_weight * changes.walk
    best = np.full(rows, -1, np.int32), np.empty(rows, np.int32), np.empty(rows)
    clock = ridden - wait_weight * vehicles.arrival
    most = _want(vehicles, changes, queues, clock, early, places, *best, wanted)
    links = Links(
        *np.zeros((2, calls), np.uint32),
        np.full(calls, -1, np.int32),
        *(np.empty(most, dtype) for dtype in (np.uint32, np.uint32, np.float32)),
    )
    last = np.full(len(changes.starts), -1, np.int32), np.full(len(changes.queue), -1, np.int32)
    terms = early, wait_weight, places, wanted
    count = _share(vehicles, changes, queues, arrivals, apart, *terms, *last, links)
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
    places: Ints,
    best_vehicle: Ints,
    best_time: Ints,
    best_cost: Floats,
    wanted: Flags,
) -> int:
    """Mark, from ``places[call]`` on, the changes that no later stop does as well. Count them.

    Scratch, by queue: the vehicle that last wanted it, the departure caught, and at what cost.
    """
    count = vehicle = 0
    for call in range(len(vehicles.berth) - 1, -1, -1):
        vehicle += not vehicles.goes_on[call]
        berth, place = vehicles.berth[call], np.uint64(places[call])
        if berth < 0:
            continue
        for at in range(changes.starts[berth], changes.starts[berth + 1]):
            change = np.uint32(at)
            queue, cost = np.uint32(changes.queue[change]), clock[call] + early[change]
            ready = vehicles.arrival[call] + changes.gap[change]
            rivalled = best_vehicle[queue] == vehicle and best_cost[queue] <= cost
            useful = False
            if not rivalled or ready < best_time[queue]:
                leaves = queues.time[first_leaving(queues, queue, ready)]
                useful = leaves < (best_time[queue] if rivalled else NEVER)
                if useful:
                    best_vehicle[queue], best_time[queue], best_cost[queue] = vehicle, leaves, cost
            wanted[place] = useful
            count += useful
            place += np.uint64(1)
    return count


@kernel
def _share(
    vehicles: Vehicles,
    changes: Changes,
    queues: Queues,
    arrivals: Ints,
    apart: Flags,
    early: Floats,
    wait_weight: float,
    places: Ints,
    wanted: Flags,
    last_call: Ints,
    last_row: Ints,
    links: Links,
) -> int:
    """Fill ``links`` with the wanted changes that a later arrival has not made. Count them.

    Scratch, all -1: ``last_call`` by berth, and ``last_row`` by change.
    """
    count = 0
    for call in arrivals:
        berth, now, shares = vehicles.berth[call], vehicles.arrival[call], not apart[call]
        links.first[call] = count
        if berth >= 0:
            if shares:
                links.later[call], last_call[berth] = last_call[berth], call
            skip = places[call] - changes.starts[berth]
            for change in range(changes.starts[berth], changes.starts[berth + 1]):
                if not wanted[np.uint64(skip + change)]:
                    continue
                row = first_leaving(queues, changes.queue[change], now + changes.gap[change])
                if shares:
                    if last_row[change] == row:
                        continue
                    last_row[change] = row
                links.row[count], links.change[count] = row, change
                links.cost[count] = early[change] + wait_weight * (queues.time[row] - now)
                count += 1
        links.end[call] = count
    return count
