"""Elimination orderings and their fill (Arnborg 1985, section 3)."""

from __future__ import annotations

import heapq
import itertools
import random
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from transitnet.algorithms.graph import Graph, GraphLike, Label, as_graph
from transitnet.algorithms.limits import Deadline
from transitnet.algorithms.solution import check_algorithm
from transitnet.errors import InputError
from transitnet.model.arrays import Ints

HEURISTICS = ("min-fill", "min-degree")


@dataclass(frozen=True)
class Elimination:
    """An ordering of the vertices, and the edges that it adds."""

    order: list[Label]
    width: int
    """The most neighbours that a vertex has when it goes: Arnborg's *dimension*."""
    fill: list[tuple[Label, Label]]
    chordal: Graph
    """The graph with its fill."""


@dataclass(frozen=True)
class Bags:
    """An elimination by vertex numbers, for the package's own use."""

    order: list[int]
    later: list[set[int]]
    """In that order: each vertex's neighbours when it went. If the elimination was given up,
    this is shorter than ``order``, and the remaining vertices count as one clique."""

    @property
    def width(self) -> int:
        return max([0, len(self.order) - len(self.later) - 1, *map(len, self.later)])

    def chordal_edges(self) -> Ints:
        """``(2, edges)``: the graph with its fill."""
        tail = np.repeat(np.array(self.order, dtype=np.int64), list(map(len, self.later)))
        return np.stack([tail, np.fromiter(itertools.chain(*self.later), dtype=np.int64)])


def eliminate(
    graph: GraphLike, order: Iterable[Hashable] | None = None, *, algorithm: str | None = None
) -> Elimination:
    """Remove the vertices one by one, each time joining all of the vertex's neighbours.

    Without an ``order``, the next vertex is the one that adds fewest edges (``"min-fill"``, the
    default) or has fewest neighbours (``"min-degree"``). Directions are ignored.

    >>> found = eliminate([(1, 2), (2, 3), (3, 4), (4, 1)], [1, 2, 3, 4])
    >>> found.width, found.fill
    (2, [(2, 4)])
    """
    check_algorithm(algorithm, HEURISTICS)
    graph = as_graph(graph, directed=False)
    if order is None:
        bags = eliminate_greedily(graph.neighbours(), by_fill=algorithm != "min-degree")
    else:
        given = list(order)
        numbers = graph.numbers(given).tolist()
        if not len(given) == len(numbers) == graph.size:
            raise InputError("an elimination order must hold every vertex once")
        bags = eliminate_in_order(graph.neighbours(), numbers)
    chordal = Graph.from_arrays(graph.size, *bags.chordal_edges(), labels=graph.labels)
    added = np.ones(len(chordal.tail), dtype=bool)
    added[chordal.edge_between(graph.tail, graph.head)] = False
    names = graph.labels[bags.order].tolist()
    return Elimination(names, bags.width, chordal.with_edges(added).edges(), chordal)


def eliminate_in_order(neighbours: list[set[int]], order: list[int]) -> Bags:
    """Eliminate in O(V + E + fill): each vertex hands its neighbours to the first to follow."""
    rank = dict(zip(order, itertools.count()))
    later = [{w for w in neighbours[v] if rank[w] > rank[v]} for v in order]
    for bag in later:
        if bag:
            heir = min(bag, key=rank.__getitem__)
            later[rank[heir]] |= bag - {heir}
    return Bags(order, later)


def remove_vertex(neighbours: list[set[int]], v: int) -> set[int]:
    """Eliminate one vertex in place, and return the neighbours that it had."""
    bag, neighbours[v] = neighbours[v], set()
    for u in bag:
        neighbours[u] |= bag
        neighbours[u] -= {u, v}
    return bag


def eliminate_greedily(
    neighbours: list[set[int]],
    *,
    by_fill: bool = False,
    seed: int | None = None,
    widest: float = np.inf,
    deadline: Deadline | None = None,
) -> Bags:
    """Eliminate by least degree or least fill; a ``seed`` breaks ties at random.

    It gives up at the deadline, or at a vertex with more neighbours than ``widest``.
    """
    near = [set(each) for each in neighbours]
    tie = list(range(len(near)))
    if seed is not None:
        random.Random(seed).shuffle(tie)
    fill = [_missing_edges(near, v) if by_fill else 0 for v in range(len(near))]
    heap = [(fill[v], len(near[v]), tie[v], v) for v in range(len(near))]
    heapq.heapify(heap)
    gone: dict[int, set[int]] = {}
    quick = 8 if by_fill else 150  # Up to this degree, finishing costs too little to give up.
    while heap:
        missing, degree, _, v = heapq.heappop(heap)
        if v in gone or missing != fill[v] or degree != len(near[v]):
            continue
        if degree > widest or (degree > quick and deadline and deadline.passed):
            break
        changed = _add_fill(near, v, fill) if by_fill else near[v]
        gone[v] = remove_vertex(near, v)
        for u in changed:
            heapq.heappush(heap, (fill[u], len(near[u]), tie[u], u))
    return Bags([*gone, *(v for v in range(len(near)) if v not in gone)], list(gone.values()))


def _missing_edges(near: list[set[int]], v: int) -> int:
    degree = len(near[v])
    return (degree * (degree - 1) - sum(len(near[v] & near[u]) for u in near[v])) // 2


def _add_fill(near: list[set[int]], v: int, fill: list[int]) -> set[int]:
    """Join the neighbours of ``v``, and make ``fill`` what it will be without ``v``."""
    bag = near[v]
    changed = set(bag)
    for a in bag if fill[v] else ():
        for b in bag - near[a] - {a}:
            shared = near[a] & near[b]
            for u in shared:
                fill[u] -= 1
            changed |= shared
            fill[a] += len(near[a]) - len(shared)
            fill[b] += len(near[b]) - len(shared)
            near[a].add(b)
            near[b].add(a)
    for u in bag:
        fill[u] -= len(near[u]) - len(bag)
    return changed - {v}


def narrow_elimination(
    neighbours: list[set[int]], deadline: Deadline, *, enough: int, widest: float = np.inf
) -> Bags:
    """The best of several greedy eliminations. It tries no more once the width is ``enough``."""

    def work(bags: Bags) -> tuple[int, int]:
        return bags.width, sum(4 ** len(bag) for bag in bags.later)

    best = eliminate_greedily(neighbours, widest=widest, deadline=deadline)
    effort = len(neighbours) * 10 + sum(len(bag) ** 2 for bag in best.later)
    for seed in range(min(24, 1 + 400_000 // (effort + 1))):
        if best.width <= enough or len(best.later) < len(neighbours) or deadline.passed:
            break
        other = eliminate_greedily(
            neighbours, by_fill=True, seed=seed, widest=best.width, deadline=deadline
        )
        if len(other.later) == len(neighbours):
            best = min(best, other, key=work)
    return best
