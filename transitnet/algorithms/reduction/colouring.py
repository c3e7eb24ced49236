"""The fewest colours."""

from __future__ import annotations

import heapq
import itertools
import math
from dataclasses import replace

import numpy as np

from transitnet.algorithms.cliques.maximum import maximum_clique
from transitnet.algorithms.connectivity import parts_of
from transitnet.algorithms.degeneracy import peel
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import SLICE, Deadline, OutOfTime, TimeLimit, searching
from transitnet.algorithms.reduction.table_join import VALUES
from transitnet.algorithms.reduction.table_plan import Problem, Table
from transitnet.algorithms.reduction.tables import Optimum, optimise, or_else, symbols
from transitnet.algorithms.solution import Solution, check_algorithm
from transitnet.engine.kernel import kernel
from transitnet.errors import LimitError
from transitnet.model.arrays import Ints

ALGORITHMS = ("elimination", "backtracking")
_SLICES_BEFORE_TABLES = 20


def minimum_colouring(
    graph: GraphLike,
    *,
    count: bool = False,
    algorithm: str | None = None,
    time_limit: TimeLimit = None,
) -> Solution:
    """The fewest colours such that adjacent vertices differ. The witness maps vertices to 0, 1, ...

    A largest clique and a greedy colouring bound the answer, and often meet. Each number between
    is tried on the vertices that have that many neighbours, by ``"backtracking"`` on the most
    constrained vertex or by ``"elimination"`` (Arnborg 1985). The default starts with the first,
    and turns to the second if that is slow and the tables fit. ``count`` counts the colourings
    by elimination; two that differ in the names of the colours are different.

    >>> found = minimum_colouring([(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)], count=True)
    >>> found.value, found.count
    (3, 30)
    """
    check_algorithm(algorithm, ALGORITHMS)
    graph = as_graph(graph, directed=False)
    colour = _greedily(graph)
    with searching(time_limit) as deadline:
        clique = maximum_clique(graph.numbered(), time_limit=deadline).witness
        lower = len(clique)

        def so_far() -> Solution:
            used = len(set(colour))
            witness = dict(zip(graph.labels, colour, strict=True))
            return Solution(used, witness, used == lower, lower, used)

        def exact() -> Solution:
            nonlocal colour, lower
            while len(set(colour)) > lower:
                fewer = _colour_with(graph, len(set(colour)) - 1, algorithm, deadline)
                colour, lower = (colour, len(set(colour))) if fewer is None else (fewer, lower)
            if not count:
                return so_far()
            found = _by_tables(graph, lower, clique, deadline, count=True)
            ways = (found.count or 0) * math.perm(lower, len(clique))
            return replace(so_far(), count=ways, width=found.width)

        return or_else(exact, so_far, deadline)


def _greedily(graph: Graph) -> list[int]:
    """Colour next the vertex that sees most colours (Brélaz 1979)."""
    near = graph.neighbours()
    sees: list[set[int]] = [set() for _ in near]
    colour = [-1] * graph.size
    heap = sorted((0, -len(each), v) for v, each in enumerate(near))
    while heap:
        v = heapq.heappop(heap)[2]
        if colour[v] < 0:
            colour[v] = min(set(range(len(sees[v]) + 1)) - sees[v])
            for u in near[v]:
                if colour[u] < 0 and colour[v] not in sees[u]:
                    sees[u].add(colour[v])
                    heapq.heappush(heap, (-len(sees[u]), -len(near[u]), u))
    return colour


def _colour_with(
    graph: Graph, colours: int, algorithm: str | None, deadline: Deadline
) -> list[int] | None:
    """A vertex with fewer neighbours than colours can wait until the rest are coloured."""
    order, degree = peel(graph)
    easy = np.maximum.accumulate(degree) < colours
    core = graph.numbered().induced(order[~easy][::-1])
    colour = np.full(graph.size, -1)
    for vertices in parts_of(core):
        part = core.induced(vertices)
        found = _colour_part(part.numbered(), colours, algorithm, deadline)
        if found is None:
            return None
        colour[part.labels.astype(np.int64)] = found
    starts, far, _ = graph.outgoing
    for v in order[easy][::-1]:
        colour[v] = min(set(range(colours)) - set(colour[far[starts[v] : starts[v + 1]]].tolist()))
    return np.unique(colour, return_inverse=True)[1].tolist()


def _colour_part(
    graph: Graph, colours: int, algorithm: str | None, deadline: Deadline
) -> list[int] | None:
    clique = maximum_clique(graph, time_limit=deadline).witness
    if len(clique) > colours:
        return None
    # By vertex: its colour, and how many it sees. By depth: the vertex, and the colours in use.
    state = np.zeros((4, graph.size + 1), dtype=np.int64)
    state[0] = state[2] = -1
    state[2, : len(clique)] = clique
    beside = np.zeros((graph.size, colours), dtype=np.int64)
    depth = 0
    for turn in itertools.count():
        if algorithm == "elimination" or (algorithm is None and turn == _SLICES_BEFORE_TABLES):
            try:
                picks = _by_tables(graph, colours, clique, deadline).picks
            except LimitError:
                if algorithm:
                    raise
            else:
                return picks and [
                    clique.index(v) if v in clique else picks[v] for v in range(graph.size)
                ]
        if deadline.passed:
            raise OutOfTime
        depth = _backtrack(
            graph.outgoing.starts, graph.outgoing.vertex, state, beside, len(clique), depth
        )
        if not 0 <= depth < graph.size:
            break
    return None if depth < 0 else state[0, :-1].tolist()


@kernel
def _backtrack(starts: Ints, far: Ints, state: Ints, beside: Ints, fixed: int, depth: int) -> int:
    """Search on from ``depth``, and return the depth reached: -1 if no colouring is left.

    ``beside[v, c]`` counts the neighbours of ``v`` in colour ``c``. The first ``fixed`` vertices
    are given. Of the colours not yet in use only the first is tried, since they are all alike.
    """
    colour, sees, vertex, in_use = state[0], state[1], state[2], state[3]
    size, colours = beside.shape
    steps = 0
    while 0 <= depth < size and steps < SLICE:
        steps += size
        if vertex[depth] < 0:
            for u in range(size):
                if colour[u] < 0 and (vertex[depth] < 0 or sees[u] > sees[vertex[depth]]):
                    vertex[depth] = u
        v = vertex[depth]
        old, new, end = colour[v], colour[v] + 1, min(colours, in_use[depth] + 1)
        while new < end and beside[v, new]:
            new += 1
        colour[v] = new = new if new < end else -1
        for arc in range(starts[v], starts[v + 1]):
            u = far[arc]
            if old >= 0:
                beside[u, old] -= 1
                sees[u] -= beside[u, old] == 0
            if new >= 0:
                sees[u] += beside[u, new] == 0
                beside[u, new] += 1
        if new >= 0:
            in_use[depth + 1] = max(in_use[depth], new + 1)
            depth += 1
        else:
            vertex[depth] = -1
            depth = depth - 1 if depth > fixed else -1
    return depth


def _by_tables(
    graph: Graph, colours: int, clique: list[int], deadline: Deadline, *, count: bool = False
) -> Optimum:
    """The clique takes the first colours in order, which loses only their permutations."""
    near = graph.neighbours()
    fixed = {v: at for at, v in enumerate(clique)}
    choices = [
        1 if v in fixed else colours - len(near[v] & fixed.keys()) for v in range(graph.size)
    ]
    every = np.arange(1, colours + 1, dtype=np.uint16)[:, None]
    unlike = symbols(*itertools.permutations(range(1, colours + 1), 2))
    nothing = np.zeros(colours**2)
    tables = [
        Table((v,), every[fixed[v] : fixed[v] + 1] if v in fixed else every, nothing)
        for v in range(graph.size)
    ]
    for u, v in graph.numbered().edges():
        rows = unlike
        if not fixed.keys().isdisjoint(near[u] | near[v]):
            for column, w in enumerate((u, v)):
                taken = [fixed[x] + 1 for x in near[w] & fixed.keys()]
                keep = (
                    rows[:, column] == fixed[w] + 1
                    if w in fixed
                    else ~np.isin(rows[:, column], taken)
                )
                rows = rows[keep]
        tables.append(Table((u, v), rows, nothing))
    problem = Problem(
        VALUES, graph.size, tables, lambda scope: math.prod(choices[v] for v in scope), apart=near
    )
    return optimise(problem, deadline, count=count)
