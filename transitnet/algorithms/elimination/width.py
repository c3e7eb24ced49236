"""Treewidth: what Arnborg (1985) calls a graph's dimension."""

from __future__ import annotations

import numpy as np

from transitnet.algorithms.cliques.chordal import triang
from transitnet.algorithms.elimination.atoms import clique_separators
from transitnet.algorithms.elimination.exact_width import order_of_width
from transitnet.algorithms.elimination.ordering import (
    HEURISTICS,
    Bags,
    eliminate_greedily,
    eliminate_in_order,
    narrow_elimination,
)
from transitnet.algorithms.elimination.safe_rules import contraction_bound, reduce_safely
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.limits import Deadline, OutOfTime, TimeLimit, searching
from transitnet.algorithms.solution import Solution, check_algorithm
from transitnet.errors import LimitError

ALGORITHMS = ("exact", *HEURISTICS)


def treewidth(
    graph: GraphLike, *, algorithm: str | None = None, time_limit: TimeLimit = None
) -> Solution:
    """The least width of any elimination ordering. The witness is an ordering that has it.

    Safe rules shrink the graph first. ``"exact"``, the default, then cuts it into atoms and
    proves each width in turn from the lower bound up; if time or memory runs out it returns
    its bounds. ``"min-fill"`` and ``"min-degree"`` only give bounds, which may meet.

    >>> treewidth([(1, 2), (2, 3), (3, 4), (4, 1)]).value
    2
    """
    check_algorithm(algorithm, ALGORITHMS)
    graph = as_graph(graph, directed=False)
    with searching(time_limit) as deadline:
        order, rest, low = _shrink(graph.numbered(), 0, deadline)
        low = max(low, contraction_bound(rest.neighbours(), deadline))
        more, rest, low = _shrink(rest, low, deadline)
        if algorithm in HEURISTICS:
            by_fill = algorithm == "min-fill"
            bags = eliminate_greedily(rest.neighbours(), by_fill=by_fill, deadline=deadline)
        else:
            bags = narrow_elimination(rest.neighbours(), deadline, enough=low)
            if bags.width > low and not deadline.passed:
                bags, low = _narrow_atoms(rest.numbered(), bags, low, deadline)
    order += more + rest.labels[bags.order].tolist()
    width = max(low, bags.width)
    return Solution(width, graph.labels[order].tolist(), low == width, low, width)


def _shrink(graph: Graph, low: int, deadline: Deadline) -> tuple[list[int], Graph, int]:
    """The labels that safe rules eliminate, the graph that they leave, and the lower bound."""
    near, alive = graph.neighbours(), set(range(graph.size))
    order, low = reduce_safely(near, alive, low, deadline)
    ends = np.array([(v, u) for v in alive for u in near[v]], dtype=np.int64).reshape(-1, 2)
    rest = Graph.from_arrays(graph.size, *ends.T, labels=graph.labels).induced(sorted(alive))
    return graph.labels[order].tolist(), rest, low


def _narrow_atoms(graph: Graph, known: Bags, low: int, deadline: Deadline) -> tuple[Bags, int]:
    """Proposition 5.3: the width is that of the widest atom, and their fills combine."""
    chordal = []
    for vertices in clique_separators(graph).atoms:
        atom = graph.induced(vertices).numbered()
        bags = eliminate_in_order(atom.neighbours(), _order_within(known.order, vertices))
        try:
            while bags.width > low:
                order = _order_if_any(atom, low, deadline)
                if order is None:
                    low += 1
                else:
                    bags = eliminate_in_order(atom.neighbours(), order)
        except (OutOfTime, LimitError):
            return known, low
        chordal.append(np.array(vertices)[bags.chordal_edges()])
    filled = Graph.from_arrays(graph.size, *np.concatenate(chordal, axis=1)).neighbours()
    return eliminate_in_order(filled, list(reversed(triang(filled)))), low


def _order_within(order: list[int], vertices: tuple[int, ...]) -> list[int]:
    number = {v: at for at, v in enumerate(vertices)}
    return [number[v] for v in order if v in number]


def _order_if_any(atom: Graph, k: int, deadline: Deadline) -> list[int] | None:
    """To ask whether the width is at most ``k``, the rules may take it to be at least ``k``."""
    order, rest, low = _shrink(atom, k, deadline)
    if low > k:
        return None
    found = order_of_width(rest, k, deadline) if rest.size else []
    return None if found is None else order + rest.labels[found].tolist()
