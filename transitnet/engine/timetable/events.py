"""One draw's arrivals and departures as the list of steps that a sweep takes, latest first."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.timetable.links import Links, link
from transitnet.engine.timetable.queues import NEVER, Queues, line_up
from transitnet.model.arrays import Flags, Floats, Indices, Ints, group_of
from transitnet.model.timed import TimedGraph, Vehicles, Weights

DEPARTS = -2
"""In place of a step's berth, as is -1 for an arrival that has none."""
_STAYING = 2.0**-8
"""Staying seated is never quite free, so that no journey goes round in a circle."""


class Steps(NamedTuple):
    """By step. A *seat* holds the cost to go of a passenger who is aboard as a hop begins.

    A vehicle's hops take turns at one seat. Seat 0 leads nowhere.
    """

    call: Ints
    berth: Ints
    seat: Indices
    """That of the hop which arrives, or leaves."""
    other: Indices
    """An arrival's next seat, or a departure's row."""
    link_end: Indices
    costs: Floats
    """``(steps, 4)``. Of an arrival: the hop, the dwell after it, the wait for the berth's next
    arrival, and getting off. Of a departure: getting on, and the wait for the queue's next row,
    as a transfer's and as the first."""


class EventList(NamedTuple):
    """All that a sweep needs. Costs are in the type of its labels."""

    steps: Steps
    spells: Ints
    """Steps ``[spells[i], spells[i + 1])`` are taken once if ``i`` is even. The others are hops of
    no duration that may feed each other, and are taken again until nothing changes."""
    queues: Queues
    links: Links
    stay_seat: Indices
    """By stay."""
    stay_cost: Floats
    seats: int
    never: np.number
    """The label of a place from which the destination cannot be reached."""


def list_events(
    graph: TimedGraph, vehicles: Vehicles, weights: Weights, dtype: type, traced: bool = False
) -> EventList:
    """Order, link and cost one draw's events. ``traced`` says that journeys will be followed."""
    changes, arrival, departure = graph.changes, vehicles.arrival, vehicles.departure
    never = dtype(np.iinfo(dtype).max if np.issubdtype(dtype, np.integer) else np.inf)
    hop = np.flatnonzero(vehicles.goes_on).astype(np.int32)
    tangled = _tangled(graph, vehicles, hop)
    call, leaves, spells = _in_order(vehicles, hop, tangled)
    queues = line_up(vehicles, call[leaves][::-1], graph.queues)

    weight = weights.in_vehicle[vehicles.route]
    ride = weight * (arrival - np.roll(departure, 1)) * np.roll(vehicles.goes_on, 1)
    dwell = weight * (departure - arrival)
    change_cost = weights.walk * changes.walk + weights.transfer * changes.penalty
    ridden = np.cumsum(ride + dwell) - dwell + weights.alighting[vehicles.route]
    apart = np.roll(tangled, 1)
    terms = ridden, change_cost, weights.transfer_wait
    links = link(vehicles, changes, queues, call[~leaves], apart, *terms)

    seats = np.cumsum(vehicles.goes_on & (~np.roll(vehicles.goes_on, 1) | tangled | apart))
    seat = np.asarray(seats * vehicles.goes_on, np.uint32)
    row = np.empty(len(seat) + 1, np.uint32)
    row[queues.call] = np.arange(len(queues.call))
    steps = Steps(
        call=call,
        berth=np.where(leaves, DEPARTS, vehicles.berth[call]).astype(np.int32),
        seat=seat[call - ~leaves],
        other=np.where(leaves, row[call], seat[call]),
        link_end=np.maximum.accumulate(links.end[call] * ~leaves),
        costs=np.zeros((len(call), 4), dtype),
    )

    def typed(costs: Floats) -> Floats:
        return np.minimum(costs, never).astype(dtype, copy=False)

    off, on = np.flatnonzero(~leaves), np.flatnonzero(leaves)
    came, later = call[off], links.later[call[off]]
    pause = np.where(later < 0, np.inf, weights.transfer_wait * (arrival[later] - arrival[came]))
    getting_off = weights.alighting[vehicles.route[came]]
    for column, costs in enumerate((ride[came], dwell[came], pause, getting_off)):
        steps.costs[off, column] = typed(costs)
    following = queues.time[steps.other[on] + 1]
    pause = np.where(following == NEVER, 0, following - departure[call[on]])
    getting_on = weights.boarding[vehicles.route[call[on]]]
    waits = weights.transfer_wait * pause, weights.first_wait * pause
    for column, costs in enumerate((getting_on, *waits)):
        steps.costs[on, column] = typed(costs)

    last = group_of(vehicles.stay_starts)
    layover = departure[vehicles.stay_to] - arrival[last]
    stay = np.minimum(weight[last], weight[vehicles.stay_to]) * layover + _STAYING * traced
    return EventList(
        steps=steps,
        spells=spells,
        queues=queues,
        links=links._replace(cost=typed(links.cost)),
        stay_seat=seat[vehicles.stay_to],
        stay_cost=typed(stay),
        seats=int(seat.max(initial=0)) + 1,
        never=never,
    )


def _tangled(graph: TimedGraph, vehicles: Vehicles, hop: Ints) -> Flags:
    """By call: its hop takes no time, in a second when one such hop may lead to another."""
    changes, arrival = graph.changes, vehicles.arrival
    at_once = np.zeros(len(changes.starts), dtype=bool)
    at_once[group_of(changes.starts)[changes.gap == 0]] = True
    instant = hop[vehicles.departure[hop] == arrival[hop + 1]]
    feeds = at_once[vehicles.berth[instant + 1]] | (np.diff(vehicles.stay_starts)[instant + 1] > 0)
    tangled = np.zeros(len(arrival), dtype=bool)
    tangled[instant] = np.isin(arrival[instant + 1], arrival[instant[feeds] + 1])
    return tangled


def _in_order(vehicles: Vehicles, hop: Ints, tangled: Flags) -> tuple[Ints, Flags, Ints]:
    """Each step's call, whether it is a departure, and the spells.

    Within a second, departures come first and arrivals last, so that an arrival sees all that it
    can catch. Between them go the hops of no duration, each vehicle's from its last to its first.
    """
    hop = hop[::-1]
    times = np.column_stack([vehicles.arrival[hop + 1], vehicles.departure[hop]]).astype(np.int64)
    rank = np.where((times[:, 0] == times[:, 1])[:, None], 1, [2, 0])
    key = (3 * (times.max(initial=0) - times) + rank).ravel()
    kept = np.flatnonzero(np.column_stack([hop >= 0, vehicles.queue[hop] >= 0]))
    narrow = key[kept].astype(np.min_scalar_type(key.max(initial=0)))  # 16 bits sort by radix
    order = kept[np.argsort(narrow, kind="stable")]
    leaves, hop = (order & 1).astype(bool), hop[order >> 1]
    second = np.where(tangled[hop], key[order], -1)
    edges = np.flatnonzero(np.diff(second, prepend=-1, append=-1))
    around = np.concatenate([[-1], second, [-1]])
    inner = np.concatenate([edges[around[edges] >= 0], edges[around[edges + 1] >= 0]])
    return hop + ~leaves, leaves, np.concatenate([[0], np.sort(inner), [len(hop)]])
