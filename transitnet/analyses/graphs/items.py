"""A batch of listed sets, paths, cycles or trees, as ids, as words and as a layer."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from transitnet.analyses.graphs.subject import Subject
from transitnet.model.arrays import Floats, Ints, Texts, texts
from transitnet.model.layer import Layer
from transitnet.routers.shapes import node_points, straight_lines


@dataclass(frozen=True, eq=False)
class Items:
    """Item ``i`` is ``members[ends[i - 1] : ends[i]]``: edges for a tree, and else vertices."""

    subject: Subject
    kind: str
    """``set``, ``path``, ``cycle`` or ``tree``."""
    members: Ints
    ends: Ints
    first: int = 1
    """The number of the first item."""

    @classmethod
    def joined(cls, empty: Items, batches: list[Items]) -> Items:
        """Several batches as one."""
        sizes = np.concatenate([each.sizes for each in (empty, *batches)])
        members = np.concatenate([each.members for each in (empty, *batches)])
        return cls(empty.subject, empty.kind, members, np.cumsum(sizes))

    @property
    def sizes(self) -> Ints:
        """The members of each item."""
        return np.diff(self.ends, prepend=0)

    def _each(self, values: Texts) -> list[list[Any]]:
        flat, ends = values.tolist(), self.ends.tolist()
        return [flat[a:b] for a, b in zip([0, *ends], ends, strict=False)]

    def _links(self) -> tuple[Ints, Ints, Ints]:
        """Each link's item and ends."""
        graph, item = self.subject.graph, np.repeat(np.arange(len(self.ends)), self.sizes)
        if self.kind == "tree":
            return item, graph.tail[self.members], graph.head[self.members]
        following = np.arange(1, len(self.members) + 1)
        following[self.ends - 1] = self.ends - self.sizes if self.kind == "cycle" else -1
        moves = following >= 0
        return item[moves], self.members[moves], self.members[following[moves]]

    def costs(self) -> Floats:
        """The sum of each item's link times."""
        graph, (item, tail, head) = self.subject.graph, self._links()
        weights = graph.weight[graph.edge_between(tail, head)]
        return np.bincount(item, weights, len(self.ends)).astype(np.float64).round(9)

    def ids(self) -> list[list[Any]]:
        """Each item's ids; for a tree, pairs of them."""
        vertices = np.column_stack(self._links()[1:]) if self.kind == "tree" else self.members
        return self._each(self.subject.nodes.ids[vertices])

    def _spelled(self, words: Texts, between: str, within_link: str) -> list[str]:
        if self.kind != "tree":
            return [between.join(item) for item in self._each(words[self.members])]
        _, tail, head = self._links()
        return [between.join(item) for item in self._each(words[tail] + within_link + words[head])]

    def names(self) -> list[str]:
        """Each item in words."""
        nodes = self.subject.nodes
        words = np.where(nodes.names == "", nodes.ids, nodes.names)
        return self._spelled(words, "; " if self.kind in ("set", "tree") else " > ", " - ")

    def lines(self) -> list[str]:
        """Each item after its size, if it is a set, or else its cost."""
        figures = self.sizes if self.kind == "set" else self.costs()
        return [f"{a:8.6g}  {b}" for a, b in zip(figures.tolist(), self.names(), strict=True)]

    def layer(self, *, drawn: bool) -> Layer:
        """A row an item. If ``drawn``, with its points or its lines."""
        columns: dict[str, Any] = {
            self.kind: self.first + np.arange(len(self.ends)),
            "size": self.sizes,
        }
        if self.kind != "set":
            columns["cost"] = self.costs()
        columns["ids"] = texts(self._spelled(self.subject.nodes.ids, " ", "-"))
        columns["names"] = texts(self.names())
        geometry = self._geometry() if drawn else None
        return Layer(f"{self.kind}s", columns, geometry, self.subject.setup.network.geographic)

    def _geometry(self) -> Texts:
        nodes, drawn = self.subject.nodes, np.full(len(self.ends), None, dtype=object)
        if self.kind == "set":
            item = np.repeat(np.arange(len(self.ends)), self.sizes)
            pieces = node_points(nodes, np.arange(len(nodes)))[self.members]
        else:
            item, tail, head = self._links()
            pairs, which = np.unique(tail * len(nodes) + head, return_inverse=True)
            pieces = straight_lines(nodes, *np.divmod(pairs, len(nodes)))[which]
        known = ~shapely.is_missing(pieces)
        if known.any():
            gather = shapely.multipoints if self.kind == "set" else shapely.multilinestrings
            gather(pieces[known], indices=item[known], out=drawn)
        return drawn
