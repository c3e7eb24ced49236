"""Decomposition by clique separators (Tarjan 1985; Arnborg 1985, section 6)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from transitnet.algorithms.connectivity import depth_first, edge_blocks
from transitnet.algorithms.graph import Graph, GraphLike, Label, as_graph
from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Ints


@dataclass(frozen=True)
class Atoms:
    """A graph cut at all of its minimal separators that are cliques."""

    atoms: list[tuple[Label, ...]]
    """The maximal connected sets that no clique splits, the largest first."""
    separators: list[tuple[Label, ...]]
    """The smallest first; those of one vertex are the cut vertices."""


def clique_separators(graph: GraphLike) -> Atoms:
    """Cut the graph wherever a clique separates it. Directions are ignored.

    Blocks come first, in O(V + E), and each block's chains are shortened to one vertex. What is
    left takes O(VE), by a minimal elimination ordering (MCS-M; Berry, Pogorelcnik and Simonet
    2010). Unlike Tarjan's own procedure it cuts at minimal separators only, so the atoms are
    unique.

    >>> clique_separators([(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (4, 5)])
    Atoms(atoms=[(1, 2, 3), (2, 3, 4), (4, 5)], separators=[(4,), (2, 3)])
    """
    graph = as_graph(graph, directed=False)
    block = edge_blocks(graph)
    single = np.bincount(block, minlength=1)[block] == 1
    atoms: list[tuple[int, ...]] = [(v,) for v in np.flatnonzero(graph.degree == 0).tolist()]
    atoms += zip(graph.tail[single].tolist(), graph.head[single].tolist(), strict=True)
    ends = np.unique(np.append(graph.tail, graph.head) * graph.size + np.append(block, block))
    blocks_at = np.bincount(ends // max(graph.size, 1))
    separators: set[tuple[int, ...]] = {(v,) for v in np.flatnonzero(blocks_at > 1).tolist()}
    edges = np.flatnonzero(~single)
    edges = edges[np.argsort(block[edges])]
    for own in np.split(edges, np.flatnonzero(np.diff(block[edges], prepend=-1)))[1:]:
        vertices = np.union1d(graph.tail[own], graph.head[own])
        for atom, separator in _split_block(graph.induced(vertices)):
            atoms.append(tuple(vertices[atom].tolist()))
            separators.add(tuple(vertices[separator].tolist()))
    names = graph.labels.tolist()
    return Atoms(
        [tuple(names[v] for v in atom) for atom in sorted(atoms, key=lambda a: (-len(a), a))],
        [
            tuple(names[v] for v in cut)
            for cut in sorted(separators, key=lambda s: (len(s), s))
            if cut
        ],
    )


def cut_off(graph: GraphLike, vertices: Iterable[Hashable]) -> list[Hashable]:
    """What the loss of these vertices cuts off: all but the largest of the pieces next to them.

    >>> cut_off([(1, 2), (2, 3), (3, 4), (4, 5)], [2])
    [1]
    """
    graph = as_graph(graph, directed=False)
    lost = np.zeros(graph.size, dtype=bool)
    lost[graph.numbers(vertices)] = True
    cut = lost[graph.tail] | lost[graph.head]
    forest = depth_first(graph.with_edges(~cut))
    beside = np.append(graph.tail[cut], graph.head[cut])
    pieces = np.unique(forest.root[beside[~lost[beside]]])
    smaller = pieces[np.argsort(-forest.below[pieces], kind="stable")[1:]]
    return graph.labels[np.isin(forest.root, smaller)].tolist()


def _split_block(block: Graph) -> Iterator[tuple[Ints, Ints]]:
    """Each atom and the separator that it came off at, which is empty for the last."""
    simple = block.degree == 2
    chain = depth_first(block.with_edges(simple[block.tail] & simple[block.head])).root
    firsts, short = np.unique(chain, return_inverse=True)
    graph = Graph.from_arrays(len(firsts), short[block.tail], short[block.head])
    members = np.split(np.argsort(short), np.cumsum(np.bincount(short))[:-1])
    # By vertex: its label, when it was chosen, the last search to see it, and two lists' links.
    work = np.zeros((5, graph.size), dtype=np.int64)
    work[1:] = -1
    steps = [_choose(graph.outgoing.starts, graph.outgoing.vertex, work, 0, 0)]
    for turn in range(1, graph.size):
        steps.append(
            _choose(graph.outgoing.starts, graph.outgoing.vertex, work, turn, steps[-1][0])
        )
    neighbours, turns, gone = graph.neighbours(), work[1].tolist(), set()
    for _, v, separates in reversed(steps):
        if separates:
            piece, border = [v], set()
            gone.add(v)
            for u in piece:
                fresh = neighbours[u] - gone
                border |= {w for w in fresh if turns[w] < turns[v]}
                piece += fresh - border
                gone |= fresh - border
            atom = np.concatenate([members[u] for u in (*piece, *border)])
            yield np.sort(atom), firsts[sorted(border)]


@kernel
def _choose(starts: Ints, far: Ints, work: Ints, turn: int, last: int) -> tuple[int, int, bool]:
    """One step of MCS-M. Returns the chosen vertex's label, the vertex, and whether the chosen
    vertices that it reaches through unchosen ones are a clique and a minimal separator."""
    label, chosen, seen, link, first = work[0], work[1], work[2], work[3], work[4]
    x = -1
    for v in range(len(label)):
        if chosen[v] < 0 and (x < 0 or label[v] > label[x]):
            x = v
    # Visit by the highest label on the way there. A vertex above all before it gains an edge.
    seen[x], link[x], first[0] = turn, -1, x
    for level in range(label[x] + 1):
        while first[level] >= 0:
            v = first[level]
            first[level] = link[v]
            for arc in range(starts[v], starts[v + 1]):
                w = far[arc]
                if seen[w] != turn:
                    seen[w] = turn
                    if chosen[w] < 0:
                        at = max(level, label[w])
                        link[w], first[at] = first[at], w
                        label[w] += v == x or label[w] > level
    ties = 0
    for v in range(len(label) if label[x] <= last else 0):
        if chosen[v] >= 0 and seen[v] == turn:
            for arc in range(starts[v], starts[v + 1]):
                ties += chosen[far[arc]] >= 0 and seen[far[arc]] == turn
    chosen[x] = turn
    return label[x], x, label[x] <= last and ties == label[x] * (label[x] - 1)
