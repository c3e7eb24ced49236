"""Shrinking each run of vertices that have two neighbours to one edge, for listing paths."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.algorithms.graph import Graph
from transitnet.model.arrays import Ints


class Branches(NamedTuple):
    """Edge ``e`` stands for the vertices ``inside[starts[e] : starts[e + 1]]``, from its tail."""

    tail: Ints
    starts: Ints
    inside: Ints

    @classmethod
    def none(cls, graph: Graph) -> Branches:
        """Every edge stands for itself."""
        return cls(graph.tail, np.zeros(len(graph.tail) + 1, np.int64), np.zeros(0, np.int64))


def shrink_branches(graph: Graph, keep: Ints) -> tuple[Graph, Branches, Ints]:
    """The graph of the branches, which may have parallel edges; its vertices keep their numbers.

    Also gives each edge's branch. A branch that cannot be run from end to end is dropped. No
    branch may return to its start, so every block needs two vertices that are kept or that have
    more than two neighbours.
    """
    simple = graph.undirected().degree == 2
    simple[keep] = False
    starts, far, edge = (each.tolist() for each in graph.outgoing)
    passing, weights = simple.tolist(), graph.weight.tolist()
    rows: list[tuple[int, int, float, int]] = []
    inside: list[int] = []
    branch_of = np.full(len(weights), -1)
    for tail in np.flatnonzero(~simple).tolist():
        for arc in range(starts[tail], starts[tail + 1]):
            run, edges = [tail, far[arc]], [edge[arc]]
            while passing[run[-1]]:
                onward = [
                    a for a in range(starts[run[-1]], starts[run[-1] + 1]) if far[a] != run[-2]
                ]
                if not onward:
                    break
                run.append(far[onward[0]])
                edges.append(edge[onward[0]])
            if not passing[run[-1]] and (graph.directed or tail < run[-1]):
                branch_of[edges] = len(rows)
                inside += run[1:-1]
                rows.append((tail, run[-1], sum(weights[e] for e in edges), len(inside)))
    table = np.array(rows, dtype=np.float64).reshape(-1, 4)
    tails, heads, ends = (table[:, column].astype(np.int64) for column in (0, 1, 3))
    short = Graph(graph.size, tails, heads, table[:, 2].copy(), graph.directed, graph.labels)
    return short, Branches(tails, np.append(0, ends), np.array(inside, dtype=np.int64)), branch_of
