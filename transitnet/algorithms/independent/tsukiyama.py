"""Maximal independent sets by Tsukiyama, Ide, Ariyoshi and Shirakawa (1977).

The sets of the graph on the vertices up to ``x`` grow from those on the vertices before ``x``.
This follows Algorithm 6.1 of Freeth (1985), with a stack for its recursion. His Algorithm 6.2
never advances its counter while it sorts, and mixes labels with positions in its loops and
calls; renumbering the graph by falling degree and running 6.1 is what it means.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.algorithms.graph import Graph
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Flags, Ints

_NEW, _JOINED, _LEFT_OUT, _SWAPPED = range(4)


class Search(NamedTuple):
    """The state between two batches. O(V + E)."""

    starts: Ints
    far: Ints
    blockers: Ints
    """By vertex: its neighbours in the set, so 0 for a member. The thesis's ``IS``."""
    evicted: Flags
    """By arc from ``x``: its far end left the set to let ``x`` in. The thesis's ``Bucket``."""
    stage: Ints
    """By vertex: which call is under way."""
    level: Ints
    """One cell: the vertex being decided."""
    calls: Ints
    """The calls so far of Freeth's types 1 (joins), 2 (left out) and 3 (swapped in)."""


def start(graph: Graph) -> Search:
    """The search before its first step."""
    arcs = graph.outgoing
    blockers, stage = np.zeros((2, graph.size + 1), dtype=np.int64)
    evicted = np.zeros(len(arcs.edge), dtype=bool)
    return Search(
        arcs.starts, arcs.vertex, blockers, evicted, stage, np.array([0]), np.array([0, 0, 0])
    )


@kernel
def fill(s: Search, members: Ints, ends: Ints, budget: int) -> tuple[int, int, bool]:
    """See ``listing.Fill``."""
    size, x = len(s.starts) - 1, s.level[0]
    made = used = steps = 0
    while x >= 0 and made < len(ends) and used + size <= len(members) and steps < budget:
        steps += 1
        if x == size:
            for v in range(size):
                members[used] = v
                used += s.blockers[v] == 0
            ends[made] = used
            made, steps, x = made + 1, steps + size, x - 1
            continue
        first = last = s.starts[x]
        while last < s.starts[x + 1] and s.far[last] < x:
            last += 1
        steps += last - first
        if s.stage[x] == _NEW:
            for arc in range(first, last):
                s.blockers[x] += s.blockers[s.far[arc]] == 0
            s.stage[x] = _LEFT_OUT if s.blockers[x] else _JOINED
            for arc in range(first, last if s.stage[x] == _JOINED else first):
                s.blockers[s.far[arc]] += 1
            deeper = True
        elif s.stage[x] == _LEFT_OUT:
            s.blockers[x], s.stage[x] = 0, _SWAPPED
            deeper, work = _swap_in(s, x, first, last)
            steps += work
        else:
            steps += _restore(s, x, first, last)
            s.stage[x], x = _NEW, x - 1
            continue
        if deeper:
            s.calls[s.stage[x] - 1] += x > 0
            x += 1
    s.level[0] = x
    return made, steps, x < 0


@inlined
def _swap_in(s: Search, x: int, first: int, last: int) -> tuple[bool, int]:
    """Put ``x`` in for its neighbours. Is the set maximal, and made here alone? And the steps."""
    fresh, steps = True, 0
    for arc in range(first, last):
        y = s.far[arc]
        if s.blockers[y] == 0:
            s.evicted[arc] = True
            for onward in range(s.starts[y], s.starts[y + 1]):
                z = s.far[onward]
                if z >= x:
                    break
                steps += 1
                s.blockers[z] -= 1
                fresh &= s.blockers[z] != 0
        s.blockers[y] += 1
    return fresh, steps


@inlined
def _restore(s: Search, x: int, first: int, last: int) -> int:
    steps = 0
    for arc in range(first, last):
        y = s.far[arc]
        s.blockers[y] -= 1
        if s.evicted[arc]:
            s.evicted[arc] = False
            for onward in range(s.starts[y], s.starts[y + 1]):
                if s.far[onward] >= x:
                    break
                steps += 1
                s.blockers[s.far[onward]] += 1
    return steps
