"""The iteration: load the paths, cost the links, look for cheaper paths, and shift flow."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from transitnet.engine.equilibrium.delays import Traffic, traffic_at
from transitnet.engine.equilibrium.path_flows import PathFlows
from transitnet.engine.equilibrium.path_trees import PathTrees
from transitnet.engine.equilibrium.shifts import Market, shift
from transitnet.engine.equilibrium.swaps import Roads, pooled
from transitnet.engine.equilibrium.user_class import Search, UserClass, after_moves
from transitnet.engine.links.branches import Runs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.model.arrays import Flags, Floats
from transitnet.model.congestion import Delays, Vehicles

_ENOUGH = 0.01
"""Shifting stops when the known paths hold this share of the excess cost that the sweep found."""
_MOST_ROUNDS = 50
_SLIGHT = 0.02
"""A swap is left alone while it holds under this share of the mean swap's excess cost."""
_WORTH = 0.15
"""A pair is given a new path if it gains this share of the mean pair's gain. Far from equilibrium
the bar is higher: nearly every pair has a better path then, and few of those will last."""


@dataclass(frozen=True, eq=False)
class State:
    """A feasible loading, and how far it is from equilibrium."""

    gap: float
    """1 - the sum of trips x least cost / the sum of flow x cost."""
    flows: Sequence[Floats]
    """By class, then by arc."""
    traffic: Traffic
    by_block: Sequence[list[PathTrees]]
    """By class, then by block."""


def prepare_classes(
    classes: Sequence[Vehicles],
    runs: Runs,
    hierarchy: Hierarchy,
    delays: Delays,
    threads: int | None = None,
) -> list[UserClass]:
    """Each class made ready for :func:`iterate`."""
    arcs = classes[0].graph.arcs
    link = arcs.link.clip(0).astype(np.uint32)
    roads = Roads(
        link, np.where((arcs.link >= 0) & (delays.capacity[link] < np.inf), arcs.share, 0)
    )
    return [
        UserClass.build(each, runs, hierarchy, roads, len(delays.time), threads) for each in classes
    ]


def iterate(
    prepared: Sequence[UserClass],
    delays: Delays,
    deadline: float = math.inf,
    start: Sequence[PathFlows] = (),
) -> Iterator[State]:
    """Loadings that tend to equilibrium, without end. The first is all-or-nothing.

    With a ``start`` for each class, the first keeps each pair's paths and their shares instead.
    Shifting is cut short once ``time.monotonic()`` passes ``deadline``.
    """
    traffic, gap = traffic_at(delays, np.zeros(len(delays.time))), 1.0
    if start:
        moved = _resumed(prepared, delays, start)
    else:
        moved = [users.all_or_nothing(traffic.delay) for users in prepared]
    while True:
        by_block, flows = zip(*map(UserClass.load, prepared, moved), strict=True)
        del moved
        traffic = _traffic_of(prepared, delays, flows)
        searches, spent = [], 0.0
        for users, each, flow in zip(prepared, by_block, flows, strict=True):
            costs = users.costs_under(traffic.delay)
            searches.append(users.search(each, costs, max(_WORTH, 2 * math.sqrt(gap))))
            spent += float((flow[flow > 0] * costs[flow > 0]).sum())
        excess = max(spent - sum(block.least for each in searches for block in each), 0.0)
        gap = excess / spent if spent else 0.0
        yield State(gap, flows, traffic, by_block)
        moved = _shifted(prepared, searches, delays, traffic, excess, deadline)


def _traffic_of(prepared: Sequence[UserClass], delays: Delays, flows: Sequence[Floats]) -> Traffic:
    units = sum(it.vehicles.pce * flow for it, flow in zip(prepared, flows, strict=True))
    return traffic_at(delays, prepared[0].vehicles.graph.arcs.link_volumes(np.asarray(units)))


def _resumed(
    prepared: Sequence[UserClass], delays: Delays, start: Sequence[PathFlows]
) -> list[list[tuple[PathTrees, Flags]]]:
    """The earlier paths that are still open. A pair with none takes its best in that traffic."""
    kept = [
        old.kept_for(users.blocks, users.vehicles.graph.costs["cost"])
        for users, old in zip(prepared, start, strict=True)
    ]
    if not all(np.diff(trees.starts).all() for each in kept for trees in each):
        delay = _traffic_of(prepared, delays, [old.loaded() for old in start]).delay
        kept = [
            [found.trees for found in users.search(each, users.costs_under(delay), _WORTH)]
            for users, each in zip(prepared, kept, strict=True)
        ]
    return [[(trees, np.ones(len(trees.tip), bool)) for trees in each] for each in kept]


def _shifted(
    prepared: Sequence[UserClass],
    searches: list[list[Search]],
    delays: Delays,
    traffic: Traffic,
    excess: float,
    deadline: float,
) -> list[list[tuple[PathTrees, Flags]]]:
    """Move flow among the known paths until they account for little of the excess cost."""
    traffic = Traffic._make(each.copy() for each in traffic)
    pools = [pooled([block.swaps for block in each]) for each in searches]
    markets = [
        Market.open(swaps, users.vehicles.weight, users.vehicles.pce, traffic)
        for users, (swaps, _) in zip(prepared, pools, strict=True)
    ]
    count = max(sum(len(market.moved) for market in markets), 1)
    left = excess
    for _ in range(_MOST_ROUNDS):
        slight = _SLIGHT * left / count
        left = sum(shift(market, delays, traffic, slight) for market in markets)
        if left <= _ENOUGH * excess or time.monotonic() > deadline:
            break
    return [
        after_moves(each, places, market.settled())
        for each, (_, places), market in zip(searches, pools, markets, strict=True)
    ]
