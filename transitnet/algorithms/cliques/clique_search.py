"""Branch and bound for a largest clique. The variants differ in what they branch on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.algorithms.bits import (
    Words,
    adjacency_bits,
    count_bits,
    lowest_bit,
    pack,
    unpack,
)
from transitnet.algorithms.cliques.chordal import triang
from transitnet.algorithms.graph import Graph
from transitnet.algorithms.limits import SLICE, Deadline
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Ints

ALGORITHMS = ("colouring", "balas-yu", "bron-kerbosch")
_COLOURING, _BALAS_YU, _BRON_KERBOSCH = range(3)
_DEPTH, _BEST, _NODES = range(3)


class _Search(NamedTuple):
    adjacent: Words
    variant: int
    counters: Ints
    best: Ints
    spare: Words
    """Two rows to work in."""
    # The rest have a row for each level of the search.
    chosen: Ints
    free: Words
    """The vertices adjacent to all those chosen, and not yet tried."""
    tried: Words
    branch: Ints
    """Vertices to try, from the last."""
    bound: Ints
    """With each: the most that the clique can grow by, with it or those before it."""
    left: Ints
    """How many are still to try; -1 at a new node."""


class Outcome(NamedTuple):
    """What a search found."""

    clique: list[int]
    """Empty unless it beats the size given."""
    upper: int
    nodes: int


def search(graph: Graph, algorithm: str, beat: int, most: int, deadline: Deadline) -> Outcome:
    """Look for a clique of more than ``beat`` vertices. None has more than ``most``."""
    adjacent = adjacency_bits(graph)
    levels, words = most + 2, adjacent.shape[1]
    s = _Search(
        adjacent,
        ALGORITHMS.index(algorithm),
        np.array([0, beat, 0]),
        np.zeros(levels, dtype=np.int64),
        np.zeros((2, words), dtype=np.int64),
        np.zeros(levels, dtype=np.int64),
        np.zeros((levels, words), dtype=np.int64),
        np.zeros((levels, words), dtype=np.int64),
        np.zeros((levels, graph.size), dtype=np.int64),
        np.zeros((levels, graph.size), dtype=np.int64),
        np.full(levels, -1),
    )
    s.free[0] = pack(np.ones(graph.size, dtype=bool))
    while s.counters[_DEPTH] >= 0 and not deadline.passed:
        if _run(s, SLICE):
            _branch_by_triang(s, graph)
    depth, size, nodes = s.counters.tolist()
    if depth < 0:
        most = size
    elif s.left[0] >= 0:
        most = max(size, min(most, int(s.bound[0, min(s.left[0], graph.size - 1)]) or most))
    return Outcome(s.best[:size].tolist() if size > beat else [], most, nodes)


def _branch_by_triang(s: _Search, graph: Graph) -> None:
    """Steps 2 and 3 of Balas and Yu. Each call finds a larger clique, so there are few."""
    depth = s.counters[_DEPTH]
    free = np.flatnonzero(unpack(s.free[depth], graph.size))
    neighbours = graph.induced(free).neighbours()
    chordal = triang(neighbours)
    top = max(chordal, key=lambda v: len(chordal[v]))
    clique = [*s.chosen[:depth], *free[[top, *chordal[top]]]]
    s.best[: len(clique)], s.counters[_BEST] = clique, len(clique)
    classes: list[set[int]] = [set() for _ in range(len(clique) - depth)]
    uncoloured = []
    for v in [*chordal, *(v for v in range(len(free)) if v not in chordal)]:
        fits = next((each for each in classes if each.isdisjoint(neighbours[v])), None)
        if fits is None:
            uncoloured.append(free[v])
        else:
            fits.add(v)
    s.left[depth] = len(uncoloured)
    s.branch[depth, : len(uncoloured)] = uncoloured
    s.bound[depth, : len(uncoloured)] = len(free)


@kernel
def _run(s: _Search, budget: int) -> bool:
    """Search on for about ``budget`` steps. Returns True at a node that needs TRIANG."""
    counters, free, left = s.counters, s.free, s.left
    words = free.shape[1]
    while counters[_DEPTH] >= 0 and budget > 0:
        depth, best = counters[_DEPTH], counters[_BEST]
        if left[depth] < 0:
            counters[_NODES] += 1
            left[depth] = size = 0
            for k in range(words):
                size += count_bits(free[depth, k])
            budget -= words * (size + 1)
            if depth + size <= best:
                continue
            if size == 0:
                counters[_BEST] = depth
                for level in range(depth):
                    s.best[level] = s.chosen[level]
            elif s.variant == _BRON_KERBOSCH:
                left[depth] = _branch_by_pivot(s, depth, size)
            elif s.variant == _BALAS_YU and depth == best:
                return True
            else:
                left[depth] = _branch_by_colours(s, depth, best - depth, size)
        elif left[depth] == 0 or depth + s.bound[depth, left[depth] - 1] <= best:
            counters[_DEPTH] -= 1
        else:
            left[depth] -= 1
            v = s.chosen[depth] = s.branch[depth, left[depth]]
            for k in range(words):
                free[depth + 1, k] = free[depth, k] & s.adjacent[v, k]
                s.tried[depth + 1, k] = s.tried[depth, k] & s.adjacent[v, k]
            free[depth, v >> 6] ^= 1 << (v & 63)
            s.tried[depth, v >> 6] |= 1 << (v & 63)
            left[depth + 1] = -1
            counters[_DEPTH] += 1
    return False


@inlined
def _branch_by_colours(s: _Search, depth: int, harmless: int, size: int) -> int:
    """Colour greedily. A better clique needs a vertex from beyond the first ``harmless`` classes.

    Balas and Yu stop there (COLOR 2). Colouring the rest too gives each branch its own bound.
    """
    adjacent, spare = s.adjacent, s.spare
    words = adjacent.shape[1]
    for k in range(words):
        spare[0, k] = s.free[depth, k]
    count = colour = coloured = 0
    while coloured < size:
        colour += 1
        the_rest = s.variant == _BALAS_YU and colour > harmless
        for k in range(words):
            spare[1, k] = spare[0, k]
        for word in range(words):
            fitting = spare[1, word]
            while fitting:
                v = (word << 6) + lowest_bit(fitting)
                spare[0, word] ^= fitting & -fitting
                fitting &= fitting - 1
                coloured += 1
                if not the_rest:
                    fitting &= ~adjacent[v, word]
                    k = word + 1
                    while k < words:
                        spare[1, k] &= ~adjacent[v, k]
                        k += 1
                if colour > harmless:
                    s.branch[depth, count] = v
                    s.bound[depth, count] = size if the_rest else colour
                    count += 1
    return count


@inlined
def _branch_by_pivot(s: _Search, depth: int, size: int) -> int:
    """Bron and Kerbosch: branch on the free vertices that the best pivot is not adjacent to."""
    words = s.adjacent.shape[1]
    pivot, most = 0, -1
    for word in range(words):
        rest = s.free[depth, word] | s.tried[depth, word]
        while rest:
            u = (word << 6) + lowest_bit(rest)
            rest &= rest - 1
            shared = 0
            for k in range(words):
                shared += count_bits(s.free[depth, k] & s.adjacent[u, k])
            if shared > most:
                pivot, most = u, shared
    count = 0
    for word in range(words):
        rest = s.free[depth, word] & ~s.adjacent[pivot, word]
        while rest:
            s.branch[depth, count] = (word << 6) + lowest_bit(rest)
            rest &= rest - 1
            count += 1
            s.bound[depth, count - 1] = most + count
    return count
