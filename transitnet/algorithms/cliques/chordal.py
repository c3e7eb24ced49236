"""Chordal graphs: Balas and Yu's TRIANG, and the recognition that follows from it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from transitnet.algorithms.graph import Graph, GraphLike, as_graph


@dataclass(eq=False)
class _Cell:
    """The unnumbered vertices that have one lexicographic label, in a list by falling label."""

    members: list[int] = field(default_factory=list)
    """The next to be chosen is last. Those that have moved on are skipped."""
    before: _Cell | None = None
    after: _Cell | None = None


def triang(neighbours: list[set[int]]) -> dict[int, list[int]]:
    """The vertices of a maximal chordal induced subgraph, each with its neighbours before it.

    They come in the order chosen, which is the reverse of a perfect elimination ordering. Ties go
    to the highest degree: the paper's variant TC4.
    """
    rising = sorted(range(len(neighbours)), key=lambda v: (len(neighbours[v]), -v))
    ordered: list[list[int]] = [[] for _ in neighbours]
    for v in rising:
        for u in neighbours[v]:
            ordered[u].append(v)
    front = _Cell()
    front.after = _Cell(rising, front)
    cell_of: list[_Cell | None] = [front.after] * len(neighbours)
    earlier: list[list[int]] = [[] for _ in neighbours]
    kept = {}
    while cell := front.after:
        if not cell.members:
            front.after = cell.after
            if cell.after:
                cell.after.before = front
        elif cell_of[v := cell.members.pop()] is cell:
            cell_of[v] = None
            if not earlier[v] or neighbours[earlier[v][-1]].issuperset(earlier[v][:-1]):
                kept[v] = earlier[v]
                _raise_labels(v, ordered[v], cell_of, earlier)
    return kept


def _raise_labels(
    v: int, near: list[int], cell_of: list[_Cell | None], earlier: list[list[int]]
) -> None:
    """Move each unnumbered neighbour of ``v`` to a new cell just ahead of its own."""
    ahead: dict[_Cell, _Cell] = {}
    for u in near:
        if old := cell_of[u]:
            if old not in ahead and old.before:
                ahead[old] = old.before.after = old.before = _Cell([], old.before, old)
            ahead[old].members.append(u)
            cell_of[u] = ahead[old]
            earlier[u].append(v)


def maximal_chordal_subgraph(graph: GraphLike) -> Graph:
    """An induced subgraph with no chordless cycle, to which no vertex can be added.

    Algorithm TRIANG of Balas and Yu (1986): a lexicographic breadth-first search that rejects
    each vertex whose neighbours so far are not a clique. O(V + E) after a sort by degree.

    >>> maximal_chordal_subgraph([(1, 2), (2, 3), (3, 4), (4, 1)])
    <Graph: 3 vertices, 2 undirected edges>
    """
    graph = as_graph(graph, directed=False)
    return graph.induced(sorted(triang(graph.neighbours())))


def perfect_ordering(graph: GraphLike) -> list[Hashable] | None:
    """An elimination ordering that adds no edge, or None if the graph is not chordal.

    >>> perfect_ordering([(1, 2), (2, 3), (3, 4), (4, 1)]) is None
    True
    """
    graph = as_graph(graph, directed=False)
    kept = triang(graph.neighbours())
    return graph.labels[list(reversed(kept))].tolist() if len(kept) == graph.size else None


def is_chordal(graph: GraphLike) -> bool:
    """Does every cycle of four or more vertices have a chord?"""
    return perfect_ordering(graph) is not None


def is_k_tree(graph: GraphLike, k: int) -> bool:
    """Can the graph be grown from a ``k``-clique by joining each new vertex to a ``k``-clique?

    Those are the chordal graphs of width at most ``k`` that have as many edges as that allows.

    >>> is_k_tree([(1, 2), (2, 3), (2, 4)], 1)
    True
    """
    graph = as_graph(graph, directed=False)
    if not 0 <= k <= graph.size or len(graph.tail) != k * graph.size - k * (k + 1) // 2:
        return False
    kept = triang(graph.neighbours())
    return len(kept) == graph.size and all(len(earlier) <= k for earlier in kept.values())
