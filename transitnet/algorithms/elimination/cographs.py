"""Cographs (Arnborg 1985, section 6)."""

from __future__ import annotations

from collections.abc import Iterator

from transitnet.algorithms.graph import GraphLike, as_graph


def is_cograph(graph: GraphLike) -> bool:
    """Does the graph fall into single vertices by splitting it, or its complement, into parts?

    Those are the graphs with no induced path of four vertices. O(V + E) for each level of
    splitting. Directions are ignored.

    >>> is_cograph([(1, 2), (2, 3), (3, 4)]), is_cograph([(1, 2), (2, 3), (3, 4), (4, 1)])
    (False, True)
    """
    neighbours = as_graph(graph, directed=False).neighbours()
    # A part of a graph can split further only in the complement, and the other way about.
    waiting = [(part, True) for part in _split(neighbours, set(range(len(neighbours))), False)]
    while waiting:
        vertices, complement = waiting.pop()
        if len(vertices) > 3:
            parts = list(_split(neighbours, vertices, complement))
            if len(parts) == 1:
                return False
            waiting += [(part, not complement) for part in parts]
    return True


def _split(neighbours: list[set[int]], unseen: set[int], complement: bool) -> Iterator[set[int]]:
    while unseen:
        part = [unseen.pop()]
        for v in part:
            if complement:
                part += unseen - neighbours[v]
                unseen = unseen & neighbours[v]
            else:
                found = unseen & neighbours[v]
                part += found
                unseen -= found
        yield set(part)
