"""Sending trips back along traced paths, whose pieces are numbered as ``tracer`` describes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, inner, kernel
from transitnet.engine.lanes import Lanes, bits, everywhere, first_lane, load, store, total, where
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.layout import Layout, Values
from transitnet.engine.links.sweep import Labels, Rider
from transitnet.engine.trips import INTRAZONAL, STRANDED, TRAVELLED, Trips
from transitnet.model.arrays import Floats, Indices, Ints


class Origins(NamedTuple):
    """The vertex that each piece of a layout comes from."""

    up: Indices
    down: Indices
    exit: Ints


class Held(NamedTuple):
    """Trips on their way back, ``(n, 64)`` with a lane an origin. All 0 between blocks."""

    arrived: Floats
    """By centroid."""
    falling: Floats
    """By vertex."""
    rising: Floats
    """By the sweep's ``slot``."""
    sums: Floats
    """Scratch, by fate."""


@kernel
def send_back(
    runs: Runs,
    layout: Layout,
    origins: Origins,
    slot: Ints,
    labels: Labels,
    rider: Rider,
    trips: Trips,
    block: int,
    held: Held,
    flows: Values,
    account: Floats,
) -> None:
    """Add a swept block's trips to the flow on each piece of their paths.

    Lanes that came by the same piece move together, and neighbouring origins mostly do.
    """
    arrived, falling, rising, sums = held
    _sort_out(trips, block, labels.reached, arrived, sums, account)
    for centroid in range(len(arrived)):
        flow, pieces, left = _take(arrived, centroid, rider.labels.reached, centroid)
        while left:
            lane = first_lane(left)
            piece = int(rider.labels.reached[centroid, lane])
            if piece > 0:
                left &= ~_move(
                    flow, pieces == piece, flows.exit, piece - 1, falling, origins.exit[piece - 1]
                )
                continue
            left &= left - 1
            for step in range(-piece - 1, -1, -1):
                flows.step[step] += arrived[centroid, lane]
                if runs.tail[step] == layout.node[block * BLOCK + lane]:
                    break
        store(arrived, centroid, 0.0)
    for vertex in layout.descent[::-1]:
        flow, pieces, left = _take(falling, vertex, rider.descended, vertex)
        store(falling, vertex, 0.0)
        if left & bits(pieces < 0):
            store(rising, slot[vertex], where(pieces < 0, flow, 0.0))
            left &= ~bits(pieces < 0)
        while left:
            piece = int(rider.descended[vertex, first_lane(left)])
            left &= ~_move(
                flow, pieces == piece, flows.down, piece - 1, falling, origins.down[piece - 1]
            )
    for vertex in range(len(slot) - 1, -1, -1):
        if slot[vertex] < 0:
            continue
        flow, pieces, left = _take(rising, slot[vertex], rider.labels.climbed, slot[vertex])
        while left:
            lane = first_lane(left)
            piece = int(rider.labels.climbed[slot[vertex], lane])
            up = -1 - piece
            if up < len(flows.up):
                left &= ~_move(flow, pieces == piece, flows.up, up, rising, slot[origins.up[up]])
            else:
                flows.entry[up - len(flows.up)] += rising[slot[vertex], lane]
                left &= left - 1
        store(rising, slot[vertex], 0.0)


@inlined
def _take(flows: Floats, row: int, pieces: Floats, pieces_row: int) -> tuple[Lanes, Lanes, int]:
    """A row of flows, the pieces that they came by, and a bit for each lane that has any."""
    flow = load(flows, row)
    return flow, load(pieces, pieces_row), ~bits(flow == 0)


@inlined
def _move(flow: Lanes, lanes: Lanes, by_piece: Floats, piece: int, rows: Floats, row: int) -> int:
    """Count some lanes' flow on a piece, and add it to the row where that piece starts."""
    moved = where(lanes, flow, 0.0)
    by_piece[piece] += total(moved)
    store(rows, row, load(rows, row) + moved)
    return bits(lanes)


@inner
def _sort_out(
    trips: Trips, block: int, reached: Floats, arrived: Floats, sums: Floats, account: Floats
) -> None:
    """Put the trips that can travel in ``arrived``, and account for all."""
    first = block * BLOCK
    for row in range(trips.starts[block], trips.starts[block + 1]):
        arrived[np.uint32(trips.destination[row]), np.uint32(trips.origin[row] - first)] += (
            trips.trips[row]
        )
    lanes = min(BLOCK, len(arrived) - first)
    for lane in range(lanes):
        account[INTRAZONAL, first + lane] += arrived[first + lane, lane]
        arrived[first + lane, lane] = 0.0
    travelled = stranded = everywhere(arrived, 0.0)
    for centroid in range(len(arrived)):
        flow, reachable = load(arrived, centroid), load(reached, centroid) < np.inf
        travelled, stranded = (
            travelled + where(reachable, flow, 0.0),
            stranded + where(reachable, 0.0, flow),
        )
        store(arrived, centroid, where(reachable, flow, 0.0))
    store(sums, TRAVELLED, travelled)
    store(sums, STRANDED, stranded)
    for lane in range(lanes):
        account[TRAVELLED, first + lane] += sums[TRAVELLED, lane]
        account[STRANDED, first + lane] += sums[STRANDED, lane]


@kernel
def unpack(runs: Runs, layout: Layout, parts: Ints, flows: Values, by_arc: Floats) -> None:
    """Move the flow on every other piece to ``flows.step``. ``by_arc`` is scratch, all 0."""
    for piece in range(len(flows.up)):
        by_arc[layout.up_arc[piece]] = flows.up[piece]
    for piece in range(len(flows.down)):
        by_arc[layout.down_arc[piece]] = flows.down[piece]
    for arc in range(len(parts) - 1, -1, -1):
        one, other = parts[arc, 0], parts[arc, 1]
        if by_arc[arc] and other >= 0:
            by_arc[one] += by_arc[arc]
            by_arc[other] += by_arc[arc]
        elif by_arc[arc]:
            _add(flows.step, runs.starts[one], runs.starts[one + 1], by_arc[arc])
    for piece, step in enumerate(layout.entry_step):
        if step >= 0:
            _add(flows.step, step, runs.starts[runs.run[step] + 1], flows.entry[piece])
    for piece, step in enumerate(layout.exit_step):
        if step >= 0:
            _add(flows.step, runs.starts[runs.run[step]], step + 1, flows.exit[piece])


@inner
def _add(by_step: Floats, first: int, last: int, flow: float) -> None:
    for step in range(first, last if flow else first):
        by_step[step] += flow
