"""The paths that an equilibrium leaves: to sum along, to load other trips on, or to start from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from transitnet.engine.equilibrium.path_trees import Pairs, PathTrees
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Floats, Ints, expand_ranges, group_starts
from transitnet.model.zones import Demand


@dataclass(frozen=True, eq=False)
class PathFlows:
    """One class's. :meth:`means` is the transpose of :meth:`loaded`, and each is one pass."""

    blocks: dict[int, Pairs]
    """By first origin."""
    by_block: list[PathTrees]
    arcs: int

    @cached_property
    def demand(self) -> Demand:
        """The pairs, in the order of every array here that is by pair."""
        parts = [(first + it.lane, it.destination, it.trips) for first, it in self.blocks.items()]
        none = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
        return Demand(*map(np.concatenate, zip(none, *parts, strict=True)))

    def means(self, by_arc: Floats) -> Floats:
        """By pair: the sum along its paths, weighted by their flows. NaN if it has none."""
        found = np.empty(len(self.demand.trips))
        for trees, own in self._each():
            _means(trees, by_arc, np.empty(len(trees.stem)), self.demand.trips[own], found[own])
        return found

    def loaded(self, trips: Floats | None = None) -> Floats:
        """By arc: its own trips, or others by pair, shared among the paths as its own are."""
        by_arc, own_trips = np.zeros(self.arcs), self.demand.trips
        factor = np.ones(len(own_trips)) if trips is None else trips / own_trips
        for trees, own in self._each():
            _pour(trees, factor[own], np.zeros(len(trees.stem)), by_arc)
        return by_arc

    def kept_for(self, blocks: dict[int, Pairs], costs: Floats) -> list[PathTrees]:
        """The trees for other pairs, less the paths that an infinite cost by arc has closed."""
        old = dict(zip(self.blocks, self.by_block, strict=True))
        closed = None if np.isfinite(costs).all() else np.isinf(costs).astype(float)
        return [
            _kept(old[first], self.blocks[first], pairs, closed)
            if first in old
            else PathTrees.bare(len(pairs.trips))
            for first, pairs in blocks.items()
        ]

    def _each(self) -> Iterator[tuple[PathTrees, slice]]:
        done = 0
        for trees in self.by_block:
            yield trees, slice(done, done := done + len(trees.starts) - 1)


def _kept(trees: PathTrees, old: Pairs, new: Pairs, closed: Floats | None) -> PathTrees:
    before, now = _keys(old), _keys(new)
    if closed is None and np.array_equal(before, now):
        return trees
    order = np.argsort(before)
    at = order[np.searchsorted(before[order], now).clip(max=len(before) - 1)]
    starts = trees.starts.astype(np.int64)
    pair, path = expand_ranges(starts[at], np.diff(starts)[at] * (before[at] == now))
    if closed is not None:
        blocked = np.empty(len(trees.stem))
        _along(trees, closed, blocked)
        usable = (blocked[trees.tip[path]] == 0) & (trees.flow[path] > 0)
        pair, path = pair[usable], path[usable]
    firsts = group_starts(pair, len(now)).astype(np.uint32)
    return trees._replace(starts=firsts, tip=trees.tip[path], flow=trees.flow[path])


def _keys(pairs: Pairs) -> Ints:
    return (pairs.lane.astype(np.int64) << 32) + pairs.destination


@kernel
def _along(trees: PathTrees, by_arc: Floats, by_twig: Floats) -> None:
    by_twig[0] = 0.0
    for twig in range(1, len(by_twig)):
        at = np.uint32(twig)
        by_twig[at] = by_twig[trees.stem[at]] + by_arc[trees.arc[at]]


@kernel
def _means(trees: PathTrees, by_arc: Floats, by_twig: Floats, trips: Floats, out: Floats) -> None:
    _along(trees, by_arc, by_twig)
    for pair in range(len(out)):
        total = 0.0 if trees.starts[pair] < trees.starts[pair + 1] else np.nan
        for path in range(trees.starts[pair], trees.starts[pair + 1]):
            total += trees.flow[path] * by_twig[trees.tip[path]]
        out[pair] = total / trips[pair]


@kernel
def _pour(trees: PathTrees, factor: Floats, carried: Floats, by_arc: Floats) -> None:
    """``factor`` is by pair. ``carried`` is by twig, and all 0."""
    for pair in range(len(factor)):
        for path in range(trees.starts[pair], trees.starts[pair + 1]):
            carried[trees.tip[path]] += factor[pair] * trees.flow[path]
    for twig in range(len(carried) - 1, 0, -1):
        at = np.uint32(twig)
        carried[trees.stem[at]] += carried[at]
        by_arc[trees.arc[at]] += carried[at]
