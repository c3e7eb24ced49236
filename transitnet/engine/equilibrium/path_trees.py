"""The paths in use from a block of origins, stored once where they start alike.

A *twig* is a path from an origin: an earlier twig and one more arc. Twig 0 is the empty path. So
one pass forwards prices every path, and one pass backwards loads them all, in time and memory
that follow the size of the origins' trees and not the sum of their paths' lengths.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Flags, Floats, Indices, Ints


class Pairs(NamedTuple):
    """A block's demand, in order of origin."""

    lane: Ints
    """The origin's place in the block."""
    destination: Ints
    trips: Floats


class PathTrees(NamedTuple):
    """Twigs, and the paths that each of a block's pairs uses."""

    stem: Indices
    """By twig: the twig that it continues, which comes before it."""
    arc: Indices
    starts: Indices
    """Pair ``p`` has the paths ``[starts[p], starts[p + 1])``: none if it cannot travel."""
    tip: Indices
    """By path: its twig."""
    flow: Floats

    @classmethod
    def bare(cls, pairs: int) -> PathTrees:
        """With no paths yet."""
        return cls._make(
            [np.zeros(size, np.uint32) for size in (1, 1, pairs + 1, 0)] + [np.zeros(0)]
        )

    def cut_to(self, twigs: int) -> PathTrees:
        """Without the room that a kernel left unused."""
        paths = self.starts[-1]
        sizes = (twigs, twigs, len(self.starts), paths, paths)
        return PathTrees._make(each[:size] for each, size in zip(self, sizes, strict=True))


def pruned(trees: PathTrees, spared: Flags, pairs: Pairs, arcs: int) -> tuple[PathTrees, Floats]:
    """Without the paths that carry nothing, unless they are spared; and the flow on each arc."""
    kept, by_arc = PathTrees._make(map(np.empty_like, trees)), np.zeros(arcs)
    carried, number = np.zeros(len(trees.stem)), np.zeros(len(trees.stem), np.uint32)
    twigs = _prune(trees, spared, pairs.trips, carried, number, kept, by_arc)
    return kept.cut_to(twigs), by_arc


@kernel
def _prune(
    trees: PathTrees,
    spared: Flags,
    trips: Floats,
    carried: Floats,
    number: Indices,
    kept: PathTrees,
    by_arc: Floats,
) -> int:
    """Fill ``kept`` and count its twigs. ``carried`` and ``number`` are by twig, and all 0.

    ``number`` first says whether a twig is kept, and then where.
    """
    paths = kept.starts[0] = 0
    for pair in range(len(trips)):
        first, total = paths, 0.0
        for path in range(trees.starts[pair], trees.starts[pair + 1]):
            flow = trees.flow[path]
            if flow or spared[path]:
                kept.tip[paths], kept.flow[paths] = trees.tip[path], flow
                number[trees.tip[path]] = 1
                total += flow
                paths += 1
        for path in range(first, paths):
            # Scaling to the pair's trips keeps rounding from adding up over the iterations.
            kept.flow[path] = trips[pair] * (kept.flow[path] / total)
            carried[kept.tip[path]] += kept.flow[path]
        kept.starts[pair + 1] = paths
    for twig in range(len(carried) - 1, 0, -1):
        at = np.uint32(twig)
        carried[trees.stem[at]] += carried[at]
        number[trees.stem[at]] |= number[at]
        by_arc[trees.arc[at]] += carried[at]
    twigs, number[0] = 0, 1
    for twig in range(len(carried)):
        at = np.uint32(twigs)
        twigs += number[twig]
        number[twig] = at
        kept.stem[at], kept.arc[at] = number[trees.stem[twig]], trees.arc[twig]
    for path in range(paths):
        kept.tip[path] = number[kept.tip[path]]
    return twigs


def passing(trees: PathTrees, chosen: Flags) -> tuple[Floats, Floats]:
    """The trips whose paths take any of the chosen arcs: by pair, and by arc."""
    by_pair, by_arc = np.zeros(len(trees.starts) - 1), np.zeros(len(chosen))
    twigs = len(trees.stem)
    _select(trees, chosen, np.zeros(twigs, bool), np.zeros(twigs), by_pair, by_arc)
    return by_pair, by_arc


@kernel
def _select(
    trees: PathTrees, chosen: Flags, passes: Flags, carried: Floats, by_pair: Floats, by_arc: Floats
) -> None:
    for twig in range(1, len(passes)):
        passes[twig] = passes[trees.stem[twig]] or chosen[trees.arc[twig]]
    for pair in range(len(by_pair)):
        for path in range(trees.starts[pair], trees.starts[pair + 1]):
            if passes[trees.tip[path]]:
                by_pair[pair] += trees.flow[path]
                carried[trees.tip[path]] += trees.flow[path]
    for twig in range(len(carried) - 1, 0, -1):
        carried[trees.stem[twig]] += carried[twig]
        by_arc[trees.arc[twig]] += carried[twig]
