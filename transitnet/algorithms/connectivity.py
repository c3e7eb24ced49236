"""Parts, blocks, cut vertices and bridges, from one depth-first search (Tarjan 1972)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.algorithms.graph import Graph, GraphLike, Label, Labels, as_graph
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Flags, Ints


class Forest(NamedTuple):
    """A depth-first forest. The subtree of ``v`` is ``order[rank[v] : rank[v] + below[v]]``."""

    order: Ints
    rank: Ints
    below: Ints
    """The size of each vertex's subtree."""
    root: Ints
    parent: Ints
    """-1 at a root."""
    low: Ints
    """The least rank that the subtree has an edge to, its own edge to the parent aside."""
    block: Ints
    """The block of the edge to the parent, named by its first vertex below the top."""


@kernel
def _search(starts: Ints, far: Ints, cursor: Ints, forest: Forest) -> None:
    """Fill in ``forest``, whose ranks start at -1. ``cursor`` is each vertex's next arc."""
    order, rank, below, root, parent, low, block = forest
    seen = 0
    for top in range(len(rank)):
        v = top if rank[top] < 0 else -1
        while v >= 0:
            if rank[v] < 0:
                order[seen], rank[v], low[v], root[v] = v, seen, seen, top
                seen += 1
            if cursor[v] < starts[v + 1]:
                w = far[cursor[v]]
                cursor[v] += 1
                if rank[w] < 0:
                    parent[w] = v
                    v = w
                elif w != parent[v]:
                    low[v] = min(low[v], rank[w])
            else:
                below[v] = seen - rank[v]
                if parent[v] >= 0:
                    low[parent[v]] = min(low[parent[v]], low[v])
                v = parent[v]
    for v in order:
        if parent[v] >= 0:
            block[v] = v if low[v] >= rank[parent[v]] else block[parent[v]]


def depth_first(graph: Graph) -> Forest:
    """Search along the arcs. ``low`` and ``block`` mean something only if it is undirected."""
    forest = Forest(*np.full((7, graph.size), -1, dtype=np.int64))
    _search(graph.outgoing.starts, graph.outgoing.vertex, graph.outgoing.starts.copy(), forest)
    return forest


def parts_of(graph: Graph) -> list[Ints]:
    """The vertices of each connected part, directions aside, the largest part first."""
    forest = depth_first(graph.undirected())
    firsts = np.flatnonzero(forest.parent[forest.order] < 0)
    parts = np.split(forest.order, firsts)[1:]
    return sorted((np.sort(part) for part in parts), key=len, reverse=True)


def edge_blocks(graph: Graph) -> Ints:
    """A number for each edge, which it shares with the edges of its block, directions aside."""
    forest = depth_first(graph.undirected())
    deeper = np.where(forest.rank[graph.tail] > forest.rank[graph.head], graph.tail, graph.head)
    return forest.block[deeper]


def edges_between(graph: Graph, ends: Ints) -> Flags:
    """The edges that lie on some simple path between two of ``ends``, directions aside.

    Join a new vertex to every end: they are the edges that then share a block with it.
    """
    hub = np.full(len(ends), graph.size)
    joined = Graph.from_arrays(
        graph.size + 1, np.append(graph.tail, ends), np.append(graph.head, hub)
    )
    block = edge_blocks(joined)
    at_hub = block[joined.head == graph.size]
    return np.isin(block[joined.edge_between(graph.tail, graph.head)], at_hub)


def cut_vertices(graph: GraphLike) -> dict[Label, Labels]:
    """Each vertex whose loss splits its part of the graph, with the vertices that it cuts off.

    Those are all but the largest of the pieces left, as an array of labels. Directions are
    ignored. The arrays share memory where they can, so a long path takes O(V + E).

    >>> {v: list(lost) for v, lost in cut_vertices([(1, 2), (2, 3), (3, 4), (4, 2)]).items()}
    {2: [1]}
    """
    graph = as_graph(graph, directed=False)
    forest = depth_first(graph)
    ring = _Rings(graph, forest)
    hanging: dict[int, list[int]] = {}
    for child in np.flatnonzero(forest.block == np.arange(graph.size)).tolist():
        hanging.setdefault(int(forest.parent[child]), []).append(child)
    found = {}
    for v, children in sorted(hanging.items()):
        sizes = [int(forest.below[child]) for child in children]
        above = int(forest.below[forest.root[v]]) - 1 - sum(sizes)
        if above >= max(sizes):
            lost = [ring.inside(child) for child in children]
            found[graph.labels[v]] = lost[0] if len(lost) == 1 else np.concatenate(lost)
        elif above or len(children) > 1:
            kept = children[sizes.index(max(sizes))]
            found[graph.labels[v]] = ring.outside(kept, without=v)
    return found


def bridges(graph: GraphLike) -> dict[tuple[Label, Label], Labels]:
    """Each edge whose loss splits its part of the graph, with the vertices on its smaller side.

    Directions are ignored. O(V + E).

    >>> {e: list(lost) for e, lost in bridges([(1, 2), (2, 3), (3, 4), (4, 2)]).items()}
    {(1, 2): [1]}
    """
    graph = as_graph(graph, directed=False)
    forest = depth_first(graph)
    ring = _Rings(graph, forest)
    found = {}
    for v in np.flatnonzero((forest.parent >= 0) & (forest.low == forest.rank)).tolist():
        smaller = 2 * forest.below[v] <= forest.below[forest.root[v]]
        u, w = sorted((v, int(forest.parent[v])))
        found[graph.labels[u], graph.labels[w]] = ring.inside(v) if smaller else ring.outside(v)
    return found


class _Rings:
    """Each tree's labels in search order, twice over, so all that a subtree leaves is a slice."""

    def __init__(self, graph: Graph, forest: Forest) -> None:
        self.forest = forest
        self.place = forest.rank + forest.rank[forest.root]
        self.labels = np.empty(2 * graph.size, dtype=object)
        self.labels[self.place] = self.labels[self.place + forest.below[forest.root]] = graph.labels
        self.labels.flags.writeable = False

    def inside(self, v: int) -> Labels:
        return self.labels[self.place[v] : self.place[v] + self.forest.below[v]]

    def outside(self, v: int, without: int = -1) -> Labels:
        size = self.forest.below[self.forest.root[v]]
        rest = self.labels[self.place[v] + self.forest.below[v] : self.place[v] + size]
        if without < 0:
            return rest
        back = self.place[v] - self.place[without]
        return rest[:-1] if back == 1 else np.delete(rest, -back)
