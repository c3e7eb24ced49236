"""Maximal independent sets by backtracking over bitsets.

Bron and Kerbosch (1973) and Loukakis and Tsouros (1981) both keep the vertices that are still
*free* to join, and the *tried* ones that something must yet block. The first branches only on
the free neighbours of a pivot. The second branches on every free vertex in turn, which lists the
sets in lexicographic order, and backs up once a tried vertex has no free neighbour. Freeth (1985)
times both and gives neither's text.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.algorithms.bits import Words, adjacency_bits, count_bits, lowest_bit, pack
from transitnet.algorithms.graph import Graph
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Ints


class Search(NamedTuple):
    """The state between two batches. All but ``closed`` have a row for each level."""

    closed: Words
    """By vertex: itself and its neighbours."""
    free: Words
    tried: Words
    branches: Words
    chosen: Ints
    depth: Ints
    """One cell."""
    lexicographic: bool


def start(graph: Graph, lexicographic: bool) -> Search:
    """The search before its first step, on a graph of one vertex or more."""
    closed = adjacency_bits(graph)
    every = np.arange(graph.size)
    closed[every, every >> 6] |= np.int64(1) << (every & 63)
    free, tried, branches = np.zeros((3, graph.size + 1, closed.shape[1]), dtype=np.int64)
    free[0] = pack(np.ones(graph.size, dtype=bool))
    branches[0] = free[0] if lexicographic else closed[graph.degree.argmin()]
    return Search(closed, free, tried, branches, every, np.array([0]), lexicographic)


@kernel
def fill(s: Search, members: Ints, ends: Ints, budget: int) -> tuple[int, int, bool]:
    """See ``listing.Fill``."""
    closed, free, tried, branches, chosen = s.closed, s.free, s.tried, s.branches, s.chosen
    size, words = closed.shape
    depth = s.depth[0]
    made = used = steps = 0
    while depth >= 0 and made < len(ends) and used + size <= len(members) and steps < budget:
        steps += words
        word = 0
        while word < words and branches[depth, word] == 0:
            word += 1
        if word == words or (s.lexicographic and _stranded(s, depth)):
            depth -= 1
            continue
        bit = branches[depth, word] & -branches[depth, word]
        v = chosen[depth] = (word << 6) + lowest_bit(bit)
        any_free = any_tried = 0
        for k in range(words):
            free[depth + 1, k] = free[depth, k] & ~closed[v, k]
            tried[depth + 1, k] = tried[depth, k] & ~closed[v, k]
            any_free |= free[depth + 1, k]
            any_tried |= tried[depth + 1, k]
        branches[depth, word] ^= bit
        free[depth, word] ^= bit
        tried[depth, word] |= bit
        if any_free:
            depth += 1
            steps += _choose_branches(s, depth)
        elif not any_tried:
            for level in range(depth + 1):
                members[used + level] = chosen[level]
            used += depth + 1
            ends[made] = used
            made += 1
    s.depth[0] = depth
    return made, steps, depth < 0


@inlined
def _choose_branches(s: Search, depth: int) -> int:
    """Every set holds the pivot or a neighbour: take the pivot with fewest. Returns the steps."""
    size, words = s.closed.shape
    pivot, fewest, steps = -1, 0 if s.lexicographic else size + 1, 0
    for half in range(2 * words):
        word = half if half < words else half - words
        rest = s.tried[depth, word] if half < words else s.free[depth, word]
        while rest and fewest > (half >= words):
            u = (word << 6) + lowest_bit(rest)
            rest &= rest - 1
            count = count_bits(s.free[depth, 0] & s.closed[u, 0])
            k = 1
            while k < words:
                count += count_bits(s.free[depth, k] & s.closed[u, k])
                k += 1
            steps += words
            pivot, fewest = (u if count < fewest else pivot), min(count, fewest)
    for k in range(words):
        s.branches[depth, k] = s.free[depth, k] & (s.closed[pivot, k] if pivot >= 0 else -1)
    return steps


@inlined
def _stranded(s: Search, depth: int) -> bool:
    """Is there a tried vertex that no free one can block?"""
    words = s.closed.shape[1]
    for word in range(words):
        rest = s.tried[depth, word]
        while rest:
            u = (word << 6) + lowest_bit(rest)
            rest &= rest - 1
            blockers = 0
            for k in range(words):
                blockers |= s.free[depth, k] & s.closed[u, k]
            if not blockers:
                return True
    return False
