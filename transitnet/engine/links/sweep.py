"""64 origins at a time: up the elimination tree, then down to the destinations.

A vertex's edges all lead to its ancestors, so a depth-first sweep needs the labels of one path
from the root and no more. They are kept by depth, in a stack that stays in the fastest cache.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inner, kernel
from transitnet.engine.lanes import bits, everywhere, least, load, store, where
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.layout import Layout, Values
from transitnet.model.arrays import Floats, Ints


class Labels(NamedTuple):
    """One quantity during a sweep. Each array is ``(n, 64)``, a lane an origin."""

    stack: Floats
    """By depth."""
    climbed: Floats
    """By ``slot``: on the way up."""
    reached: Floats
    """By destination: the result."""


class Rider(NamedTuple):
    """A quantity that follows the least-cost paths, under the cost's comparison masks."""

    values: Values
    labels: Labels
    keep: float
    """1 sums the values along the path. 0 keeps the last alone, which traces it."""
    descended: Floats
    """By vertex: its final label. No rows unless the paths are traced."""


@kernel
def sweep(
    runs: Runs,
    layout: Layout,
    costs: Values,
    first: int,
    count: int,
    slot: Ints,
    labels: Labels,
    rider: Rider | None,
) -> None:
    """Fill ``reached`` for the origins ``[first, first + count)``, NaN if unreachable.

    ``slot``, by vertex, receives its row in ``climbed``, or -1 if no origin climbs through it.
    """
    for centroid in range(len(labels.reached)):
        store(labels.reached, centroid, np.inf)
    _stay_on_branches(runs, layout, costs, first, count, labels, rider)
    _enter(layout, costs, first, count, slot, labels, rider)
    _climb(layout, costs, slot, labels, rider)
    _descend(layout, costs, slot, labels, rider)
    for centroid in range(len(labels.reached)):
        cost = load(labels.reached, centroid)
        store(labels.reached, centroid, where(cost < np.inf, cost, np.nan))
        if rider is not None:
            arrived = rider.labels.reached
            store(arrived, centroid, where(cost < np.inf, load(arrived, centroid), np.nan))


@inner
def _stay_on_branches(
    runs: Runs,
    layout: Layout,
    costs: Values,
    first: int,
    count: int,
    labels: Labels,
    rider: Rider | None,
) -> None:
    """Paths that pass no link vertex: within one run, or between centroids at one node."""
    at_starts, at, reached = layout.at_starts, layout.at, labels.reached
    for lane in range(count):
        node = layout.node[first + lane]
        for twin in range(at_starts[node], at_starts[node + 1]):
            reached[at[twin], lane] = 0
            if rider is not None:
                rider.labels.reached[at[twin], lane] = 0
        for entry in range(
            layout.entry_starts[first + lane], layout.entry_starts[first + lane + 1]
        ):
            start = layout.entry_step[entry]
            cost = value = 0.0
            for step in range(start, runs.starts[runs.run[start] + 1] if start >= 0 else start):
                cost += costs.step[step]
                if rider is not None:
                    value = value * rider.keep + rider.values.step[step]
                for other in range(at_starts[runs.head[step]], at_starts[runs.head[step] + 1]):
                    if cost < reached[at[other], lane]:
                        reached[at[other], lane] = cost
                        if rider is not None:
                            rider.labels.reached[at[other], lane] = value


@inner
def _enter(
    layout: Layout,
    costs: Values,
    first: int,
    count: int,
    slot: Ints,
    labels: Labels,
    rider: Rider | None,
) -> None:
    """Give a row to every ancestor of the origins' link vertices, and label those vertices."""
    climbed, parent = labels.climbed, layout.parent
    for vertex in range(len(slot)):
        slot[vertex] = -1
    rows = 0
    for lane in range(count):
        for entry in range(
            layout.entry_starts[first + lane], layout.entry_starts[first + lane + 1]
        ):
            vertex = above = layout.entry_vertex[entry]
            while above >= 0 and slot[above] < 0:
                slot[above] = rows
                store(climbed, rows, np.inf)
                rows += 1
                above = parent[above]
            if vertex >= 0 and costs.entry[entry] < climbed[slot[vertex], lane]:
                climbed[slot[vertex], lane] = costs.entry[entry]
                if rider is not None:
                    rider.labels.climbed[slot[vertex], lane] = rider.values.entry[entry]


@inner
def _climb(layout: Layout, costs: Values, slot: Ints, labels: Labels, rider: Rider | None) -> None:
    """Children before parents, each pushing its label to its ancestors on the stack."""
    stack, climbed, depth = labels.stack, labels.climbed, layout.depth
    starts, target, cost = layout.up_starts, layout.up_depth, costs.up
    if rider is not None:
        riding, value = rider.labels.stack, rider.values.up
    for level in range(len(stack)):
        store(stack, level, np.inf)
    for vertex in range(len(slot)):
        row, level = slot[vertex], depth[vertex]
        if row < 0:
            continue
        entered, pushed = load(climbed, row), load(stack, level)
        here = least(pushed, entered)
        store(climbed, row, here)
        store(stack, level, np.inf)
        if not bits(here < np.inf):
            continue
        if rider is not None:
            carried = where(pushed < entered, load(riding, level), load(rider.labels.climbed, row))
            store(rider.labels.climbed, row, carried)
            carried = carried * rider.keep
        for arc in range(starts[vertex], starts[vertex + 1]):
            level = target[arc]
            offered, held = here + cost[arc], load(stack, level)
            if rider is not None:
                better = offered < held
                store(riding, level, where(better, carried + value[arc], load(riding, level)))
            store(stack, level, least(offered, held))


@inner
def _descend(
    layout: Layout, costs: Values, slot: Ints, labels: Labels, rider: Rider | None
) -> None:
    """Parents before children, each pulling from its ancestors, then out to its destinations."""
    stack, climbed, reached, depth = labels.stack, labels.climbed, labels.reached, layout.depth
    starts, source, cost = layout.down_starts, layout.down_depth, costs.down
    exit_starts, exit_centroid, exit_cost = layout.exit_starts, layout.exit_centroid, costs.exit
    if rider is not None:
        riding, arrived = rider.labels.stack, rider.labels.reached
        value, exit_value = rider.values.down, rider.values.exit
    for vertex in layout.descent:
        row = slot[vertex]
        here = load(climbed, row) if row >= 0 else everywhere(stack, np.inf)
        if rider is not None:
            carried = load(rider.labels.climbed, max(row, 0))
        for arc in range(starts[vertex], starts[vertex + 1]):
            offered = load(stack, source[arc]) + cost[arc]
            if rider is not None:
                carried = where(offered < here, load(riding, source[arc]) + value[arc], carried)
            here = least(offered, here)
        store(stack, depth[vertex], here)
        if rider is not None:
            if len(rider.descended):
                store(rider.descended, vertex, carried)
            carried = carried * rider.keep
            store(riding, depth[vertex], carried)
        for way in range(exit_starts[vertex], exit_starts[vertex + 1]):
            centroid = exit_centroid[way]
            offered, held = here + exit_cost[way], load(reached, centroid)
            if rider is not None:
                before = load(arrived, centroid)
                store(arrived, centroid, where(offered < held, carried + exit_value[way], before))
            store(reached, centroid, least(offered, held))
