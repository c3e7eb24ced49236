"""Whether a connected graph has treewidth at most k.

Arnborg, Corneil and Proskurowski (Arnborg 1985, section 5) decide, from the smallest up, which
components of which separators are k-decomposable. Their table holds every separator of k
vertices, O(V^k) of them. This is the same recurrence driven by its successes alone (Tamaki
2017): a component enters the table only when it is built from others that are there.

A *bag* is a potential maximal clique. Of the components that a separator borders in full, the one
with the lowest vertex is *outbound*, and the others are *inbound*. Sets are Python integers here,
and rows of words in the kernels.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from transitnet.algorithms.bits import Words, adjacency_bits, count_bits, lowest_bit
from transitnet.algorithms.graph import Graph
from transitnet.algorithms.limits import Deadline, memory_budget
from transitnet.engine.kernel import kernel
from transitnet.errors import LimitError

_BAG, _NEITHER = -1, -2


class _Bag(NamedTuple):
    vertices: int
    outlet: int
    """The separator towards the root, which is empty for a root."""
    support: list[int]
    """The components that must be decomposable first."""
    inside: int
    """The inbound component that is then decomposable too."""


def order_of_width(graph: Graph, k: int, deadline: Deadline) -> list[int] | None:
    """An elimination ordering of width at most ``k``, or None if there is none."""
    return _Table(graph, k).solve(deadline)


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        yield (vertices & -vertices).bit_length() - 1
        vertices &= vertices - 1


class _Table:
    def __init__(self, graph: Graph, k: int) -> None:
        self.k = k
        self.adjacent = adjacency_bits(graph)
        self.words = self.adjacent.shape[1]
        self.near = self._sets(self.adjacent)
        self.everything = (1 << graph.size) - 1
        self.pieces = np.zeros((graph.size + 2, 2, self.words), dtype=np.int64)
        self.outbound = np.zeros((2, 64, self.words), dtype=np.int64)
        """Components, and their borders, that can take in more decomposable ones."""
        self.outbounds = 0
        self.seen: set[int] = set()
        self.opened: set[int] = set()
        self.solved: dict[int, _Bag] = {}
        self.waiting: dict[int, list[_Bag]] = {}
        self.fresh: list[tuple[int, int]] = []

    def _sets(self, rows: Words) -> list[int]:
        octets, size = rows.tobytes(), 8 * self.words
        return [
            int.from_bytes(octets[at : at + size], "little") for at in range(0, len(octets), size)
        ]

    def _row(self, vertices: int) -> Words:
        return np.frombuffer(bytearray(vertices.to_bytes(8 * self.words, "little")), dtype=np.int64)

    def solve(self, deadline: Deadline) -> list[int] | None:
        for v, near in enumerate(self.near):
            deadline.check()
            self._consider(near | 1 << v)
        most = memory_budget() // (200 + 32 * self.words)
        while self.fresh and self.everything not in self.solved:
            deadline.check()
            if len(self.seen) > most:
                raise LimitError(f"the table for width {self.k} does not fit in memory")
            self._extend(heapq.heappop(self.fresh)[1])
        if self.everything not in self.solved:
            return None
        backwards: list[int] = []
        stack = [self.everything]
        while stack:
            bag = self.solved[stack.pop()]
            backwards += _members(bag.vertices & ~bag.outlet)
            stack += bag.support
        return backwards[::-1]

    def _extend(self, inside: int) -> None:
        """Use a component that is newly known to be decomposable."""
        for bag in self.waiting.pop(inside, ()):
            self._settle(bag)
        border = self.solved[inside].outlet
        row = self._row(border)
        unions = np.empty((self.outbounds, self.words), dtype=np.int64)
        vertex = next(_members(inside))
        count = _unions(self.outbound, self._row(inside), row, vertex, self.k + 1, unions)
        for union in self._sets(unions[:count]):
            self._consider(union, may_open=True)
        if border not in self.opened:
            found = self._sets(self.pieces[: _examine(self.adjacent, row, self.pieces)[1]])
            self._open(found[2 * found[1::2].index(border)], border)

    def _consider(self, vertices: int, may_open: bool = False) -> None:
        key = 2 * vertices + may_open
        if key in self.seen or vertices.bit_count() > self.k + 1:
            return
        self.seen.add(key)
        kind, count = _examine(self.adjacent, self._row(vertices), self.pieces)
        if kind == _BAG:
            found = self._sets(self.pieces[:count])
            self._settle(self._orient(vertices, list(zip(found[::2], found[1::2], strict=True))))
        elif kind >= 0 and may_open and vertices.bit_count() <= self.k:
            self._open(self._sets(self.pieces[kind])[0], vertices)

    def _open(self, component: int, border: int) -> None:
        if border in self.opened:
            return
        self.opened.add(border)
        if self.outbounds == self.outbound.shape[1]:
            self.outbound = np.concatenate([self.outbound, self.outbound], axis=1)
        self.outbound[:, self.outbounds] = self._row(component), self._row(border)
        self.outbounds += 1
        for v in _members(border):
            self._consider(border | self.near[v] & component)

    def _orient(self, vertices: int, pieces: list[tuple[int, int]]) -> _Bag:
        """``pieces`` are the components and their borders, by lowest vertex."""
        outlet, inside = 0, self.everything
        for component, border in pieces:
            if border.bit_count() > outlet.bit_count():
                opposite = self.everything - border - sum(c for c, b in pieces if not b & ~border)
                if component & -component < opposite & -opposite:
                    outlet, inside = border, opposite
        return _Bag(vertices, outlet, [c for c, b in pieces if b & ~outlet], inside)

    def _settle(self, bag: _Bag) -> None:
        if bag.inside in self.solved:
            return
        for component in bag.support:
            if component not in self.solved:
                self.waiting.setdefault(component, []).append(bag)
                return
        self.solved[bag.inside] = bag
        heapq.heappush(self.fresh, (-bag.inside.bit_count(), bag.inside))


@kernel
def _unions(outbound: Words, inside: Words, border: Words, v: int, most: int, out: Words) -> int:
    """Join ``border`` with that of each outbound component around ``inside``, which holds ``v``.
    Writes the unions of at most ``most`` vertices, and returns how many."""
    count = 0
    for at in range(len(out)):
        if outbound[0, at, v >> 6] >> (v & 63) & 1:
            size = clash = 0
            for k in range(len(border)):
                out[count, k] = outbound[1, at, k] | border[k]
                size += count_bits(out[count, k])
                clash |= outbound[1, at, k] & inside[k]
            count += size <= most and clash == 0
    return count


@kernel
def _examine(adjacent: Words, removed: Words, pieces: Words) -> tuple[int, int]:
    """Write each component of the graph without ``removed``, and its border, in ``pieces``.

    Returns what ``removed`` is (a bag, the border of exactly this one piece, or neither) and the
    number of pieces. The last of ``pieces`` is room to work in.
    """
    size, words = adjacent.shape
    unseen, todo = pieces[-1, 0], pieces[-1, 1]
    for k in range(words):
        unseen[k], todo[k] = ~removed[k], 0
    kind, count = _BAG, 0
    for start in range(size):
        if not unseen[start >> 6] >> (start & 63) & 1:
            continue
        component, border = pieces[count, 0], pieces[count, 1]
        for k in range(words):
            component[k] = border[k] = 0
        word = start >> 6
        todo[word] = 1 << (start & 63)
        while word < words:
            if todo[word] == 0:
                word += 1
                continue
            v = (word << 6) + lowest_bit(todo[word])
            component[word] |= todo[word] & -todo[word]
            word = 0
            for k in range(words):
                border[k] |= adjacent[v, k]
                todo[k] = (todo[k] | adjacent[v, k]) & unseen[k] & ~component[k]
        full = True
        for k in range(words):
            unseen[k] &= ~component[k]
            border[k] &= removed[k]
            full &= border[k] == removed[k]
        if full:
            kind = count if kind == _BAG else _NEITHER
        count += 1
    # In a bag, every two vertices are adjacent or border one component.
    for v in range(size if kind == _BAG else 0):
        if removed[v >> 6] >> (v & 63) & 1:
            for k in range(words):
                joined = adjacent[v, k] | (1 << (v & 63) if k == v >> 6 else 0)
                for at in range(count):
                    joined |= pieces[at, 1, k] & -(pieces[at, 1, v >> 6] >> (v & 63) & 1)
                if removed[k] & ~joined:
                    return _NEITHER, count
    return kind, count
