"""The exact number of spanning trees."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from transitnet.algorithms.connectivity import edge_blocks, parts_of
from transitnet.algorithms.elimination.ordering import eliminate_greedily
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import Deadline, OutOfTime, TimeLimit, searching
from transitnet.algorithms.solution import Solution
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Ints


def count_spanning_trees(graph: GraphLike, *, time_limit: TimeLimit = None) -> Solution:
    """Count the spanning trees exactly, without listing them. Directions are ignored.

    The count is a minor of the Laplacian (Kirchhoff). Bridges are in every tree and are set
    aside. The rest is eliminated in a sparse order, modulo enough primes to fix the integer.
    Cut short, the value is None, between the bounds.

    >>> count_spanning_trees([(u, v) for u in range(5) for v in range(u)]).value
    125
    """
    graph = as_graph(graph, directed=False)
    if len(parts_of(graph)) != 1:
        return Solution.exact(0, None)
    block = edge_blocks(graph)
    graph = graph.with_edges(np.bincount(block)[block] > 1)
    graph = graph.induced(np.flatnonzero(graph.degree))
    # A tree is the choice of an edge at each vertex, and also of the edges to leave out.
    spare = len(graph.tail) - graph.size + len(parts_of(graph))
    most = min(math.prod(graph.degree.tolist()), math.comb(len(graph.tail), spare))
    with searching(time_limit) as deadline:
        try:
            return Solution.exact(_determinant(graph, most, deadline), None)
        except OutOfTime:
            return Solution(None, None, False, spare + 1, most)


def _determinant(graph: Graph, most: int, deadline: Deadline) -> int:
    """The product of each part's count, given that it is at most ``most``."""
    elimination = eliminate_greedily(graph.neighbours(), deadline=deadline)
    deadline.check()
    rank = np.argsort(elimination.order)
    filled = Graph.from_arrays(graph.size, *rank[elimination.chordal_edges()])
    starts = np.searchsorted(filled.tail, np.arange(graph.size + 1))
    conductance = np.zeros(len(filled.tail), dtype=np.int64)
    conductance[filled.edge_between(rank[graph.tail], rank[graph.head])] = 1
    count, modulus = 0, 1
    for prime in _primes():
        deadline.check()
        residue = _star_mesh(starts, filled.head, conductance.copy(), prime)
        if residue >= 0:
            count += modulus * ((residue - count) * pow(modulus, -1, prime) % prime)
            modulus *= prime
        if modulus > most:
            break
    return count


def _primes() -> Iterator[int]:
    """Primes below 2**31, downwards, so that a product of two residues fits a word."""
    divisors = np.arange(3, 46_342, 2)
    return (odd for odd in range(2**31 - 1, 2**30, -2) if (odd % divisors).all())


@kernel
def _star_mesh(starts: Ints, head: Ints, conductance: Ints, prime: int) -> int:
    """The count modulo ``prime``, or -1 if a pivot vanishes there.

    Vertex ``v`` has the edges ``[starts[v], starts[v + 1])`` to later vertices, fill included.
    Replacing its star by a mesh divides the count by the star's total conductance.
    """
    count = 1
    for v in range(len(starts) - 1):
        if starts[v] == starts[v + 1]:
            continue
        total = 0
        for edge in range(starts[v], starts[v + 1]):
            total += conductance[edge]
        total %= prime
        if total == 0:
            return -1
        count = count * total % prime
        inverse, other, remainder, divisor = 1, 0, total, prime
        while divisor:
            quotient = remainder // divisor
            inverse, other = other, inverse - quotient * other
            remainder, divisor = divisor, remainder - quotient * divisor
        for edge in range(starts[v], starts[v + 1]):
            share = conductance[edge] * inverse % prime
            mesh = starts[head[edge]]
            for later in range(edge + 1, starts[v + 1]):
                while head[mesh] != head[later]:
                    mesh += 1
                conductance[mesh] = (conductance[mesh] + share * conductance[later]) % prime
    return count
