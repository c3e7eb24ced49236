"""Which vertices reach which."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from transitnet.algorithms.bits import Words, bit_matrix, pack, unpack
from transitnet.algorithms.boolean.products import ALGORITHMS, add_rows, boolean_product
from transitnet.algorithms.connectivity import depth_first
from transitnet.algorithms.graph import Graph, GraphLike, Label, as_graph
from transitnet.algorithms.limits import require_memory
from transitnet.algorithms.solution import check_algorithm
from transitnet.errors import UsageError
from transitnet.model.arrays import Flags, Ints


@dataclass(frozen=True, eq=False)
class Closure:
    """The pairs of different vertices that a path joins."""

    operations: int
    """As :func:`boolean_product` counts them."""
    _graph: Graph
    _group: Ints
    """By vertex. Those that are known to reach each other share a group."""
    _bits: Words
    """By group: the groups that it reaches, itself included."""

    @property
    def pairs(self) -> int:
        """How many ordered pairs there are."""
        sizes = np.bincount(self._group)
        total = -self._graph.size
        for bit in range(int(sizes.max(initial=0)).bit_length()):
            columns = pack((sizes >> bit & 1).astype(bool))
            for first in range(0, len(sizes), 1024):
                rows = slice(first, first + 1024)
                reached = np.bitwise_count((self._bits[rows] & columns).view(np.uint64))
                total += int(reached.sum(axis=1, dtype=np.int64) @ sizes[rows]) << bit
        return total

    def reached(self, vertex: Hashable) -> list[Label]:
        """The other vertices that this one reaches."""
        return self._graph.labels[self.rows(self._graph.numbers([vertex]))[0]].tolist()

    def to_matrix(self) -> Flags:
        """A boolean matrix with a row for each origin, false on its diagonal."""
        require_memory(2 * self._graph.size**2, "the closure as a matrix")
        return self.rows(np.arange(self._graph.size))

    def to_graph(self) -> Graph:
        """A graph with an edge for each pair."""
        require_memory(64 * self.pairs, "the closure as a graph")
        graph = self._graph
        tail, head = np.nonzero(self.to_matrix())
        return Graph.from_arrays(
            graph.size, tail, head, directed=graph.directed, labels=graph.labels
        )

    def rows(self, origins: Ints) -> Flags:
        """Some rows of :meth:`to_matrix`, by number."""
        rows = unpack(self._bits[self._group[origins]], len(self._bits))[:, self._group]
        rows[np.arange(len(origins)), origins] = False
        return rows


def transitive_closure(
    graph: GraphLike, *, steps: int | None = None, algorithm: str | None = None
) -> Closure:
    """Find the pairs that are joined by a path, or by one of at most ``steps`` edges.

    By default each strongly connected part shrinks to one vertex, and rows of bits are added up
    in one pass, or in one pass a step. Any other ``algorithm`` of :func:`boolean_product` squares
    the adjacency matrix until it stands, as in Freeth (1985), chapter 5.

    >>> chain = as_graph([(1, 2), (2, 3), (3, 4)], directed=True)
    >>> transitive_closure(chain).pairs, transitive_closure(chain, steps=2).reached(1)
    (6, [2, 3])
    """
    check_algorithm(algorithm, ALGORITHMS)
    if steps is not None and steps < 0:
        raise UsageError(f"the steps cannot be {steps}", fix="Give a number from 0.")
    graph = as_graph(graph)
    every = np.arange(graph.size)
    if algorithm not in (None, "bitset"):
        matrix, operations = _power(graph, steps, algorithm)
        return Closure(operations, graph, every, pack(matrix))
    if steps is None or steps >= graph.size - 1:
        return _unbounded(graph)
    bits, operations = bit_matrix(graph.size, graph.size, every, every), 0
    for _ in range(steps):
        before = bits.copy()
        operations += add_rows(every, graph.outgoing.starts, graph.outgoing.vertex, before, bits)
        if np.array_equal(before, bits):
            break
    return Closure(operations, graph, every, bits)


def _unbounded(graph: Graph) -> Closure:
    from scipy.sparse.csgraph import connected_components

    count, group = connected_components(graph.to_scipy(), connection="strong")
    between = Graph.from_arrays(count, group[graph.tail], group[graph.head], directed=True)
    forest = depth_first(between)
    # In an acyclic graph, a depth-first search finishes a vertex after all that it reaches.
    finished = np.lexsort((-forest.rank, forest.rank + forest.below))
    bits = bit_matrix(count, count, np.arange(count), np.arange(count))
    operations = add_rows(finished, between.outgoing.starts, between.outgoing.vertex, bits, bits)
    return Closure(operations, graph, group, bits)


def _power(graph: Graph, steps: int | None, algorithm: str | None) -> tuple[Flags, int]:
    """(I + A) to the power ``steps``, by squaring."""
    require_memory(24 * graph.size**2, f"the matrices of {graph.size:,} vertices")
    step = np.eye(graph.size, dtype=bool)
    if steps == 0:
        return step, 0
    step[np.repeat(np.arange(graph.size), graph.degree), graph.outgoing.vertex] = True
    matrix, operations = step, 0
    for digit in "0" * graph.size.bit_length() if steps is None else bin(steps)[3:]:
        for factor in (matrix, step)[: 1 + int(digit)]:
            product = boolean_product(matrix, factor, algorithm=algorithm)
            operations += product.operations
            if np.array_equal(product.matrix, matrix):
                return matrix, operations
            matrix = product.matrix
    return matrix, operations
