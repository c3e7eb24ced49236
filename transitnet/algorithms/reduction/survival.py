"""The probability that some vertices stay connected when edges fail independently."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from transitnet.algorithms.connectivity import depth_first, edges_between
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import Deadline, TimeLimit, searching
from transitnet.algorithms.reduction.steiner import steiner_tree
from transitnet.algorithms.reduction.tables import add_up, connection_problem, or_else
from transitnet.algorithms.solution import Solution
from transitnet.errors import InputError
from transitnet.model.arrays import Floats

Edge = tuple[Hashable, Hashable]
_SMALLEST = 1e-300


def reliability(
    graph: GraphLike,
    survival: float | Mapping[Edge, float],
    terminals: Iterable[Hashable] | None = None,
    *,
    time_limit: TimeLimit = None,
) -> Solution:
    """The exact probability that the terminals (by default, all vertices) stay connected.

    ``survival`` is each edge's probability of working: one number, or one for each edge. The
    witness maps each edge to its importance, which is the probability with that edge working
    less the probability with it failed. Directions are ignored. Cut short, the value is a lower
    bound and there is no witness. A probability below 1e-300 is given as 0.

    Series-parallel reduction (Arnborg 1985, section 1), then table-based reduction of what is
    left. One pass backwards through both gives every importance.

    >>> found = reliability([(1, 2), (2, 3), (1, 3)], 0.5, [1, 2])
    >>> found.value, found.witness[1, 2]
    (0.625, 0.75)
    """
    graph = as_graph(graph, directed=False)
    works = _probabilities(graph, survival)
    ends = np.arange(graph.size) if terminals is None else graph.numbers(terminals)
    if len(set(depth_first(graph).root[ends])) > 1:
        return Solution.exact(0.0, dict.fromkeys(graph.edges(), 0.0))
    network = _Network(graph, works, np.flatnonzero(edges_between(graph, ends)), set(ends.tolist()))
    network.reduce()

    def exact() -> Solution:
        width = network.eliminate(deadline)
        importance = map(_held, network.slopes()[: len(works)])
        witness = dict(zip(graph.edges(), importance, strict=True))
        return Solution.exact(_held(network.value[network.factor]), witness, width=width)

    with searching(time_limit) as deadline:
        return or_else(exact, network.bounds, deadline)


def _held(probability: float) -> float:
    """A product that underflows does not go to 0 by itself: it sticks at a wrong value."""
    return min(float(probability), 1.0) if probability >= _SMALLEST else 0.0


def _probabilities(graph: Graph, survival: float | Mapping[Edge, float]) -> Floats:
    if isinstance(survival, Mapping):
        given = [survival.get((u, v), survival.get((v, u))) for u, v in graph.edges()]
        if None in given:
            raise InputError(f"the edge {graph.edges()[given.index(None)]!r} has no probability")
    else:
        given = [survival]
    works = np.array(given, dtype=np.float64)
    bad = works[~((works >= 0) & (works <= 1))]
    if len(bad):
        raise InputError(f"{bad[0]} is not a probability", fix="Give a number from 0 to 1.")
    return np.broadcast_to(works, len(graph.tail))


class _Network:
    """A network under reduction. Its reliability times ``factor`` is that of the original.

    Probabilities are numbered, the original edges' first. Each later one records its derivative
    by those that it was made from.
    """

    def __init__(
        self, graph: Graph, works: Floats, edges: Iterable[int], terminals: set[int]
    ) -> None:
        self.value: list[float] = works.tolist()
        self.made_from: list[tuple[tuple[int, float], ...]] = [()] * len(works)
        self.factor = self._new(1.0)
        self.terminals = terminals
        self.near: list[dict[int, int]] = [{} for _ in range(graph.size)]
        for edge in edges:
            self._join(int(graph.tail[edge]), int(graph.head[edge]), int(edge))

    def _new(self, value: float, *slopes: tuple[int, float]) -> int:
        self.value.append(value)
        self.made_from.append(slopes)
        return len(self.value) - 1

    def _both(self, a: int, b: int) -> int:
        p, q = self.value[a], self.value[b]
        return self._new(p * q, (a, q), (b, p))

    def _either(self, a: int, b: int) -> int:
        p, q = self.value[a], self.value[b]
        return self._new(p + q - p * q, (a, 1 - q), (b, 1 - p))

    def _join(self, u: int, v: int, edge: int) -> None:
        parallel = self.near[u].get(v)
        self.near[u][v] = self.near[v][u] = (
            edge if parallel is None else self._either(parallel, edge)
        )

    def reduce(self) -> None:
        """Remove dead ends, and vertices between two others, while that is exact."""
        waiting = list(range(len(self.near)))
        while waiting and len(self.terminals) > 1:
            v = waiting.pop()
            if 0 < len(self.near[v]) <= 2 and self._bypass(v):
                for u in self.near[v]:
                    del self.near[u][v]
                waiting += self.near[v]
                self.near[v] = {}
                self.terminals.discard(v)

    def _bypass(self, v: int) -> bool:
        (u, a), *other = self.near[v].items()
        if not other:
            if v in self.terminals:
                self.factor = self._both(self.factor, a)
                self.terminals.add(u)
            return True
        w, b = other[0]
        if v not in self.terminals:
            self._join(u, w, self._both(a, b))
            return True
        p, q = self.value[a], self.value[b]
        either = p + q - p * q
        if not {u, w} <= self.terminals or either < 1e-6:
            return False
        # One of its edges must work; given that, the other joins its neighbours.
        self.factor = self._both(self.factor, self._either(a, b))
        self._join(u, w, self._new(p * q / either, (a, (q / either) ** 2), (b, (p / either) ** 2)))
        return True

    def _edges(self) -> list[tuple[int, int, int]]:
        return [(u, v, e) for u, near in enumerate(self.near) for v, e in near.items() if u < v]

    def eliminate(self, deadline: Deadline) -> int | None:
        """Take the rest into ``factor`` by tables, and return their width."""
        if len(self.terminals) <= 1:
            return None
        edges = self._edges()
        weighted = [(u, v, 1 - self.value[edge], self.value[edge]) for u, v, edge in edges]
        problem = connection_problem(len(self.near), weighted, self.terminals)
        total, slopes, width = add_up(problem, deadline)
        by_edge = [(edge[2], up - down) for edge, (down, up) in zip(edges, slopes, strict=True)]
        self.factor = self._both(self.factor, self._new(total, *by_edge))
        return width

    def slopes(self) -> list[float]:
        """The derivative of ``factor`` by each probability."""
        slope = [0.0] * len(self.value)
        slope[self.factor] = 1.0
        for made in reversed(range(len(slope))):
            for source, by in self.made_from[made]:
                slope[source] += slope[made] * by
        return slope

    def bounds(self) -> Solution:
        """Trees that share no edge work independently, and so do the edges around terminals
        that are not adjacent. One of the first is enough, and each of the second needs one."""
        tail, head, edge = np.array(self._edges()).T
        rest = Graph.from_arrays(len(self.near), tail, head, np.array(self.value)[edge])
        rest, all_fail = rest.with_edges(rest.weight > 0), 1.0
        for _ in range(8):
            costs = replace(rest, weight=np.abs(np.log(rest.weight)))
            tree = steiner_tree(costs, self.terminals, time_limit=0)
            if tree.value is None:
                break
            all_fail *= 1 - math.exp(-tree.value)
            used = rest.edge_between(*np.array(tree.witness).T)
            rest = rest.with_edges(~np.isin(np.arange(len(rest.tail)), used))
        cut = {
            v: math.prod(1 - self.value[e] for e in self.near[v].values()) for v in self.terminals
        }
        upper = 1.0
        taken: set[int] = set()
        for v in sorted(cut, key=cut.__getitem__, reverse=True):
            if taken.isdisjoint(self.near[v]):
                taken.add(v)
                upper *= 1 - cut[v]
        lower, upper = (self.value[self.factor] * each for each in (1 - all_fail, upper))
        return Solution(_held(lower), None, False, _held(lower), max(upper, _SMALLEST))
