"""Giving each pair of a swept block its least-cost path, if it has none as cheap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.equilibrium.path_trees import Pairs, PathTrees
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.layout import Layout
from transitnet.engine.links.loading import Origins
from transitnet.engine.links.sweep import Rider
from transitnet.model.arrays import Floats, Indices, Ints

_ROUNDING = 1 - 1e-14
"""A path may seem this much cheaper than itself, when summed in another order."""


class Traced(NamedTuple):
    """A block as the link engine's tracer has swept it."""

    runs: Runs
    layout: Layout
    parts: Ints
    origins: Origins
    slot: Ints
    rider: Rider


class Prices(NamedTuple):
    """By arc or by twig."""

    cost: Floats
    key: Ints
    """An arc's is random, and a twig's the sum over its arcs. So two paths' keys differ by an
    amount that depends only on the arcs that they do not share."""


class Trail(NamedTuple):
    """Scratch for finding twigs."""

    child: Indices
    """By twig: one that continues it, or 0."""
    sibling: Indices
    """By twig: another with the same stem, or 0."""
    twig: Ints
    """By node: the least-cost path to it, if ``lane`` says that it is this origin's."""
    lane: Ints
    place: Ints
    """By node: where it stands in ``nodes``, if it does."""
    nodes: Ints
    """From the destination backwards."""
    arcs: Ints
    """Into each of ``nodes``."""
    waiting: Ints
    """A stack of the hierarchy's arcs that are yet to be unpacked."""


@kernel
def grow(
    traced: Traced,
    reached: Floats,
    origin_nodes: Ints,
    destination_nodes: Ints,
    pairs: Pairs,
    by_arc: Prices,
    worth: float,
    old: PathTrees,
    new: PathTrees,
    by_twig: Prices,
    trail: Trail,
) -> tuple[int, float]:
    """Fill ``new`` and ``by_twig``. Gives the twigs' count and the sum of trips x least cost.

    A path is added if its pair would save more than ``worth`` times the block's mean saving, which
    leaves out most paths and little of the gain; or nearly as much as any pair would, so that some
    always are. It has no flow, unless it is the pair's first.
    """
    cost, key, twigs = by_twig.cost, by_twig.key, len(old.stem)
    cost[0] = key[0] = trail.child[0] = new.stem[0] = new.arc[0] = 0
    for twig in range(1, twigs):
        _sprout(np.uint32(twig), old.stem[twig], old.arc[twig], by_arc, new, by_twig, trail)
    for node in range(len(trail.lane)):
        trail.lane[node] = -1
    total = savings = most = 0.0
    for pair in range(len(pairs.trips)):
        least, saving = reached[pairs.destination[pair], pairs.lane[pair]], 0.0
        for path in range(old.starts[pair], old.starts[pair + 1]):
            saving += old.flow[path] * (cost[old.tip[path]] - least)
        total += pairs.trips[pair] * least if least < np.inf else 0.0
        savings, most = savings + saving, max(most, saving)
    slight = min(worth * max(savings, 0.0) / len(pairs.trips), most / 16)
    paths = new.starts[0] = 0
    for pair in range(len(pairs.trips)):
        lane, destination = pairs.lane[pair], pairs.destination[pair]
        least, best, first = reached[destination, lane], np.inf, paths
        for path in range(old.starts[pair], old.starts[pair + 1]):
            new.tip[paths], new.flow[paths] = old.tip[path], old.flow[path]
            best = min(best, cost[old.tip[path]])
            paths += 1
        if pairs.trips[pair] * (best * _ROUNDING - least) > slight:
            trail.lane[origin_nodes[lane]], trail.twig[origin_nodes[lane]] = lane, 0
            length = _walk_back(traced, lane, destination, destination_nodes[destination], trail)
            twigs = _graft(length, lane, twigs, by_arc, new, by_twig, trail)
            tip = trail.twig[trail.nodes[0]]
            if cost[tip] < best:
                new.tip[paths], new.flow[paths] = tip, pairs.trips[pair] * (paths == first)
                paths += 1
        new.starts[pair + 1] = paths
    return twigs, total


@inlined
def _sprout(
    twig: int, stem: int, arc: int, by_arc: Prices, new: PathTrees, by_twig: Prices, trail: Trail
) -> None:
    new.stem[twig], new.arc[twig] = stem, arc
    by_twig.cost[twig] = by_twig.cost[stem] + by_arc.cost[arc]
    by_twig.key[twig] = by_twig.key[stem] + by_arc.key[arc]
    trail.child[twig], trail.sibling[twig] = 0, trail.child[stem]
    trail.child[stem] = twig


@inlined
def _graft(
    length: int,
    lane: int,
    twigs: int,
    by_arc: Prices,
    new: PathTrees,
    by_twig: Prices,
    trail: Trail,
) -> int:
    """Find or make the twig of each node on the trail, and give the new count of twigs."""
    stem = np.uint32(trail.twig[trail.nodes[length]])
    for at in range(length - 1, -1, -1):
        twig, arc = trail.child[stem], np.uint32(trail.arcs[at])
        while twig and new.arc[twig] != arc:
            twig = trail.sibling[twig]
        if not twig:
            twig = np.uint32(twigs)
            _sprout(twig, stem, arc, by_arc, new, by_twig, trail)
            twigs += 1
        trail.twig[trail.nodes[at]], trail.lane[trail.nodes[at]], stem = twig, lane, twig
    return twigs


@inlined
def _walk_back(traced: Traced, lane: int, destination: int, node: int, trail: Trail) -> int:
    """Follow a path back to a node whose twig is known, and count the arcs of that trail.

    A path through the hierarchy may go round a cycle that costs nothing. That is cut out.
    """
    runs, layout, parts, origins, slot, rider = traced
    length = trail.place[node] = 0
    trail.nodes[0] = node
    piece = int(rider.labels.reached[destination, lane])
    step, vertex, waiting, falling = -piece - 1, -1, 0, True
    if piece > 0:
        step, vertex = layout.exit_step[piece - 1], origins.exit[piece - 1]
    first = runs.starts[runs.run[step]] if step >= 0 else 0
    while trail.lane[node] != lane:
        if step >= first:
            node, place = runs.tail[step], trail.place[runs.tail[step]]
            if place <= length and trail.nodes[place] == node:
                length = place
            else:
                trail.arcs[length] = runs.link[step]
                length += 1
                trail.nodes[length], trail.place[node] = node, length
            step -= 1
            continue
        if waiting:
            waiting -= 1
            arc = trail.waiting[waiting]
        elif falling and rider.descended[vertex, lane] > 0:
            piece = int(rider.descended[vertex, lane])
            arc, vertex = layout.down_arc[piece - 1], origins.down[piece - 1]
        else:
            piece, falling = -1 - int(rider.labels.climbed[slot[vertex], lane]), False
            if piece >= len(layout.up_arc):
                first = layout.entry_step[piece - len(layout.up_arc)]
                step = runs.starts[runs.run[first] + 1] - 1
                continue
            arc, vertex = layout.up_arc[piece], origins.up[piece]
        while parts[arc, 1] >= 0:
            trail.waiting[waiting], arc = parts[arc, 0], parts[arc, 1]
            waiting += 1
        first, step = runs.starts[parts[arc, 0]], runs.starts[parts[arc, 0] + 1] - 1
    return length
