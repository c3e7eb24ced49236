"""The plain graph that every algorithm works on, and its conversions."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csr_array

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_starts

Label = Any
"""What a vertex is called: anything that can be a key."""
Labels = NDArray[np.object_]
GraphLike = Any
"""A :class:`Graph`, a NetworkX graph, a SciPy or NumPy adjacency matrix, or a list of edges."""


class Adjacency(NamedTuple):
    """Vertex ``v`` has the arcs ``[starts[v], starts[v + 1])``, in order of their far ends."""

    starts: Ints
    vertex: Ints
    """By arc: its far end."""
    edge: Ints
    """By arc: its edge. An undirected edge has two arcs."""


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple graph on the vertices ``0 .. size - 1``. Make one with :func:`as_graph`.

    Edges are sorted by ``(tail, head)``, and an undirected one has ``tail < head``.
    """

    size: int
    tail: Ints
    head: Ints
    weight: Floats
    directed: bool
    labels: Labels
    """What each vertex is called in arguments and in answers."""

    @classmethod
    def from_arrays(
        cls,
        size: int,
        tail: ArrayLike,
        head: ArrayLike,
        weight: ArrayLike | None = None,
        *,
        directed: bool = False,
        labels: Iterable[Hashable] | None = None,
    ) -> Graph:
        """A graph without the self-loops given, and with the lightest of parallel edges."""
        tail, head = np.asarray(tail, dtype=np.int64), np.asarray(head, dtype=np.int64)
        weight = np.ones(len(tail)) if weight is None else np.asarray(weight, dtype=np.float64)
        names = np.fromiter(range(size) if labels is None else labels, dtype=object)
        if not len(tail) == len(head) == len(weight) or len(names) != size:
            raise InputError("a graph needs a tail, head and weight an edge, and a label a vertex")
        if len(tail) and not (
            min(tail.min(), head.min()) >= 0 and max(tail.max(), head.max()) < size
        ):
            raise InputError(f"an edge ends outside the vertices 0 to {size - 1}")
        if not directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        key = tail * size + head
        order = np.lexsort((weight, key))
        order = order[(np.diff(key[order], prepend=-1) != 0) & (tail != head)[order]]
        return cls(size, tail[order], head[order], weight[order], directed, names)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {self.size} vertices, {len(self.tail)} {kind} edges>"

    def edges(self) -> list[tuple[Label, Label]]:
        """Each edge as a pair of labels."""
        return list(zip(self.labels[self.tail], self.labels[self.head], strict=True))

    def to_networkx(self) -> Any:
        """A NetworkX ``Graph`` or ``DiGraph``, with a ``weight`` on each edge."""
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(self.labels)
        weighted = zip(self.edges(), self.weight.tolist(), strict=True)
        graph.add_weighted_edges_from((*edge, weight) for edge, weight in weighted)
        return graph

    def to_scipy(self) -> csr_array:
        """The weights as a ``csr_array``, symmetric if the graph is undirected."""
        arcs = self.outgoing
        return csr_array(
            (self.weight[arcs.edge], arcs.vertex.astype(np.int32), arcs.starts.astype(np.int32)),
            shape=(self.size, self.size),
        )

    # What follows speaks of vertices by number, and not by label.

    @cached_property
    def outgoing(self) -> Adjacency:
        """The arcs that leave each vertex."""
        return self._adjacency(self.tail, self.head)

    @cached_property
    def incoming(self) -> Adjacency:
        """The arcs that reach each vertex."""
        return self._adjacency(self.head, self.tail) if self.directed else self.outgoing

    def _adjacency(self, near: Ints, far: Ints) -> Adjacency:
        edge = np.arange(len(near))
        if not self.directed:
            near, far, edge = np.append(far, near), np.append(near, far), np.append(edge, edge)
        order = np.argsort(near, kind="stable")
        return Adjacency(group_starts(near, self.size), far[order], edge[order])

    @property
    def degree(self) -> Ints:
        """How many arcs leave each vertex."""
        return np.diff(self.outgoing.starts)

    def neighbours(self) -> list[set[int]]:
        """The far ends of those arcs."""
        far, starts = self.outgoing.vertex.tolist(), self.outgoing.starts.tolist()
        return [set(far[starts[v] : starts[v + 1]]) for v in range(self.size)]

    def undirected(self) -> Graph:
        """The same graph, with directions ignored."""
        if not self.directed:
            return self
        return Graph.from_arrays(self.size, self.tail, self.head, self.weight, labels=self.labels)

    def numbered(self) -> Graph:
        """The same graph, with each vertex's number for its label."""
        return replace(self, labels=np.arange(self.size).astype(object))

    def induced(self, vertices: ArrayLike) -> Graph:
        """The subgraph on these vertices, numbered in the order given. Labels are kept."""
        vertices = np.asarray(vertices, dtype=np.int64)
        arcs = self.outgoing
        first = arcs.starts[vertices]
        near, arc = expand_ranges(first, arcs.starts[vertices + 1] - first)
        by_number = np.argsort(vertices)
        found = np.searchsorted(vertices[by_number], arcs.vertex[arc])
        far = by_number[np.minimum(found, len(vertices) - 1)]
        keep = (vertices[far] == arcs.vertex[arc]) & (self.directed | (near < far))
        return Graph.from_arrays(
            len(vertices),
            near[keep],
            far[keep],
            self.weight[arcs.edge[arc[keep]]],
            directed=self.directed,
            labels=self.labels[vertices],
        )

    def with_edges(self, keep: Flags) -> Graph:
        """The same vertices, with only some of the edges."""
        return replace(self, tail=self.tail[keep], head=self.head[keep], weight=self.weight[keep])

    def edge_between(self, tail: Any, head: Any) -> Ints:
        """The numbers of edges that are known to exist."""
        if not self.directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        return np.searchsorted(self.tail * self.size + self.head, tail * self.size + head)

    def numbers(self, labels: Iterable[Hashable]) -> Ints:
        """The vertices with these labels, each once."""
        number = {label: v for v, label in enumerate(self.labels)}
        try:
            return np.array([number[label] for label in dict.fromkeys(labels)], dtype=np.int64)
        except KeyError as error:
            raise InputError(f"the graph has no vertex {error.args[0]!r}") from None

    def costs(self) -> Floats:
        """The weights, for an algorithm that adds them up."""
        bad = np.flatnonzero(~(np.isfinite(self.weight) & (self.weight >= 0)))
        if len(bad):
            raise InputError(
                f"the edge {self.edges()[bad[0]]!r} has the weight {self.weight[bad[0]]}",
                fix="Costs must be finite and not negative.",
            )
        return self.weight


def as_graph(graph: GraphLike, *, weight: str = "weight", directed: bool | None = None) -> Graph:
    """Convert any graph that the algorithms accept. They all call this for you.

    - A NetworkX graph keeps its nodes as labels. Weights come from the edge attribute ``weight``,
      and are 1 where it is missing. Parallel edges are refused.
    - A square SciPy or NumPy matrix is directed unless it is symmetric. Its stored entries
      (NumPy: its nonzero ones) are the weights.
    - An iterable of ``(u, v)`` or ``(u, v, weight)`` is undirected.

    ``directed`` overrides those rules. Self-loops are dropped.

    >>> as_graph([("a", "b"), ("b", "c"), ("b", "a")])
    <Graph: 3 vertices, 2 undirected edges>
    """
    if hasattr(graph, "is_multigraph"):
        graph = _from_networkx(graph, weight)
    elif hasattr(graph, "shape"):
        graph = _from_matrix(graph)
    elif not isinstance(graph, Graph):
        return _from_edges(graph, (), bool(directed))
    if directed is None or directed == graph.directed:
        return graph
    return _from_matrix(graph.to_scipy(), graph.labels, True) if directed else graph.undirected()


def _from_networkx(graph: GraphLike, weight: str) -> Graph:
    if graph.is_multigraph() and any(
        len(keys) > 1 and u != v for u, row in graph.adjacency() for v, keys in row.items()
    ):
        raise InputError(
            "the algorithms take simple graphs, and this one has parallel edges",
            fix="Merge them, or put a vertex in the middle of each.",
        )
    return _from_edges(graph.edges(data=weight, default=1), graph.nodes, graph.is_directed())


def _from_matrix(matrix: GraphLike, labels: Labels | None = None, directed: bool = False) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    cells = coo_array(matrix, copy=True)
    cells.sum_duplicates()
    ahead, back = (
        Graph.from_arrays(cells.shape[0], *ends, cells.data, directed=True, labels=labels)
        for ends in ((cells.row, cells.col), (cells.col, cells.row))
    )
    symmetric = all(
        np.array_equal(getattr(ahead, column), getattr(back, column))
        for column in ("tail", "head", "weight")
    )
    return ahead.undirected() if symmetric and not directed else ahead


def _from_edges(edges: GraphLike, vertices: Iterable[Hashable], directed: bool) -> Graph:
    number = {label: v for v, label in enumerate(vertices)}

    def numbered() -> Iterator[float]:
        for edge in edges:
            if len(edge) not in (2, 3):
                raise ValueError(f"{edge!r} is not an edge")
            yield number.setdefault(edge[0], len(number))
            yield number.setdefault(edge[1], len(number))
            yield edge[2] if len(edge) == 3 else 1

    try:
        tail, head, weight = np.fromiter(numbered(), dtype=np.float64).reshape(-1, 3).T
    except (TypeError, ValueError) as error:
        raise InputError(
            f"this is not a graph: {error}", fix="Give edges as (u, v) or (u, v, number)."
        ) from None
    return Graph.from_arrays(len(number), tail, head, weight, directed=directed, labels=number)
