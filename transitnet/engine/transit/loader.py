"""Loading demand on the strategies or paths that the skim measures."""

from __future__ import annotations

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.transit.choices import ARRIVE, UNREACHABLE
from transitnet.engine.transit.legs import END_STATE, FIRST_STATE, LEGS, SLOTS, Legs, first_cell
from transitnet.engine.transit.solver import Solver
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED, Trips
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph, gauges

BOARD_FIRST, BOARD_AGAIN, ALIGHT_FOR_GOOD, ALIGHT_TO_CHANGE = range(4)
"""The rows of the volumes by call."""


def load_blocks(
    solver: Solver, trips: Trips, blocks: range, passed: Ints | None = None, weigh: bool = False
) -> tuple[Floats, ...]:
    """Some blocks' volumes, ``(4, calls)`` and by transfer, and their account. Then one more array.

    ``passed`` is, by call, how many chosen hops come before it. Only their trips are then loaded,
    and the last array has those of each row. With ``weigh``, it has what the trips' total cost
    gains from a unit of frequency at each call, and then that total.
    """
    graph, calls = solver.graph, solver.graph.calls
    centroids, count = len(graph.access.starts) - 1, len(calls.alight)
    last = count + 1 if weigh else 0 if passed is None else len(trips.trips)
    shapes: list[int | tuple[int, int]] = [
        (4, count),
        len(graph.transfers.to),
        (3, centroids),
        last,
    ]
    sums = tuple(np.zeros(shape) for shape in shapes)
    riding = gauges(calls.dwell_cost, calls.ride_cost) if weigh else ()
    for block in blocks:
        if trips.starts[block] < trips.starts[block + 1]:
            _, entry, legs = solver.decide(block * BLOCK, min(BLOCK, centroids - block * BLOCK))
            by_cell = np.zeros((3, legs.counts[SLOTS] * BLOCK))
            _load(graph, entry, legs, block, trips, passed, by_cell, *sums)
            if weigh:
                onward = np.empty(legs.counts[LEGS])
                _weigh(graph, entry, legs, block, trips, *riding, by_cell, onward, sums[-1])
    return sums


@kernel
def _load(
    graph: ScanGraph,
    entry: Ints,
    legs: Legs,
    block: int,
    trips: Trips,
    passed: Ints | None,
    by_cell: Floats,
    by_call: Floats,
    by_transfer: Floats,
    account: Floats,
    by_row: Floats,
) -> None:
    """Pour a block's trips down its legs.

    ``by_cell`` is scratch: three rows of 0. If hops are chosen, ``waiting`` has the trips that have
    used one, ``unproven`` those that have not, and ``chance`` the share of the latter that will.
    """
    waiting, unproven, chance = by_cell[0], by_cell[1], by_cell[2]
    order = legs.order[: legs.counts[LEGS]]
    if passed is not None:
        for leg in order:
            will = 1.0 if _uses(graph, legs, passed, leg) else chance[legs.next[leg]]
            chance[legs.start[leg]] += legs.share[leg] * will
    for row in range(trips.starts[block], trips.starts[block + 1]):
        origin, lane, flow = trips.origin[row], trips.destination[row] % BLOCK, trips.trips[row]
        if origin == trips.destination[row]:
            account[INTRAZONAL, origin] += flow
        elif entry[origin, lane] == UNREACHABLE:
            account[STRANDED, origin] += flow
        else:
            account[TRAVELLED, origin] += flow
            cell = first_cell(graph, legs, entry[origin, lane]) + lane
            (waiting if passed is None else unproven)[cell] += flow
            if passed is not None:
                by_row[row] = flow * chance[cell]
    for leg in order[::-1]:
        start, following, step = legs.start[leg], legs.next[leg], legs.step[leg]
        flow = proven = waiting[start] * legs.share[leg]
        if passed is not None:
            others = unproven[start] * legs.share[leg]
            if _uses(graph, legs, passed, leg):
                flow = proven = flow + others
            else:
                flow += others * chance[following]
                unproven[following] += others
        boarding = BOARD_FIRST if _is_first(legs, leg) else BOARD_AGAIN
        by_call[boarding, graph.options.call[legs.option[leg]]] += flow
        by_call[ALIGHT_FOR_GOOD if step == ARRIVE else ALIGHT_TO_CHANGE, legs.exit[leg]] += flow
        if step != ARRIVE:
            by_transfer[step] += flow
            waiting[following] += proven


@kernel
def _weigh(
    graph: ScanGraph,
    entry: Ints,
    legs: Legs,
    block: int,
    trips: Trips,
    arrival: Floats,
    departure: Floats,
    by_cell: Floats,
    onward: Floats,
    out: Floats,
) -> None:
    """After a load: add its slopes and its cost, in float64. ``onward`` is scratch, by leg.

    Where V passengers wait for routes of total frequency F, at an expected cost u, one that
    costs c from boarding has the slope V (c - u) / F.
    """
    waiting, to_go, options, egress = by_cell[0], by_cell[1], graph.options, graph.egress
    for destination in range(block * BLOCK, min((block + 1) * BLOCK, len(egress.starts) - 1)):
        for step in range(egress.starts[destination], egress.starts[destination + 1]):
            slot = legs.slot[legs.counts[END_STATE] + egress.to[step]]
            if slot >= 0:
                to_go[slot * BLOCK + destination % BLOCK] = egress.cost[step]
    for leg in legs.order[: legs.counts[LEGS]]:
        option, step = legs.option[leg], legs.step[leg]
        cost = arrival[legs.exit[leg]] - departure[options.call[option]] + options.cost[option]
        cost += to_go[legs.next[leg]] + (0.0 if step == ARRIVE else graph.transfers.cost[step])
        weight = graph.first_wait.weight if _is_first(legs, leg) else graph.transfer_wait.weight
        onward[leg] = cost
        to_go[legs.start[leg]] += legs.share[leg] * (cost + weight * legs.wait[leg])
    for leg in range(legs.counts[LEGS]):
        option, start = legs.option[leg], legs.start[leg]
        cap = graph.first_wait.cap if _is_first(legs, leg) else graph.transfer_wait.cap
        if options.frequency[option] > 0 and legs.wait[leg] < cap:
            slope = waiting[start] * legs.share[leg] * (onward[leg] - to_go[start])
            out[options.call[option]] += slope / options.frequency[option]
    for row in range(trips.starts[block], trips.starts[block + 1]):
        lane = trips.destination[row] % BLOCK
        step = entry[trips.origin[row], lane]
        if step != UNREACHABLE and trips.origin[row] != trips.destination[row]:
            cost = graph.access.cost[step] + to_go[first_cell(graph, legs, step) + lane]
            out[-1] += trips.trips[row] * cost


@inlined
def _is_first(legs: Legs, leg: int) -> bool:
    return legs.state[legs.start[leg] // BLOCK] >= legs.counts[FIRST_STATE]


@inlined
def _uses(graph: ScanGraph, legs: Legs, passed: Ints, leg: int) -> bool:
    return passed[graph.options.call[legs.option[leg]]] != passed[legs.exit[leg]]
