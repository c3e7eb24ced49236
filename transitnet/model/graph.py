"""A link network and its centroids as bare arrays: what the link engine takes.

A network has *nodes* and *links*. The graph that is searched has *vertices* and *arcs*. They are
the same until a place joins part of the way along a link, which cuts it into several arcs; or a
turn has a rule, when a vertex is the end of a link and an arc is a turn and the link after it.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, fingerprint


@dataclass(frozen=True, eq=False)
class Arcs:
    """The graph's shape, which no weight or closure changes, and its way back to the network."""

    tail: Ints
    head: Ints
    through: Flags
    """By vertex. The first vertices are the network's nodes."""
    centroids: Ints
    """Each one's vertex."""
    links: int
    """How many the network has."""
    link: Ints
    """By arc, as are the next four: the link that it runs along, or -1."""
    start: Floats
    """The share of that link that lies before the arc."""
    share: Floats
    """The share of that link that the arc covers."""
    before: Ints
    """The link that it turns from; -1 if it is no turn."""
    turn_time: Floats
    end_of: Ints | None = None
    """By vertex, if the arcs are turns: the link that it is the end of, or -1."""
    walk_km: Floats | None = None
    """By arc, where places have several connectors: its straight length, if it is one of those,"""
    walk_to: Ints | None = None
    """and the vertex at which it meets the links, or -1."""

    @property
    def are_links(self) -> bool:
        """Whether arc ``i`` is the whole of link ``i``."""
        return self.end_of is None and len(self.link) == self.links

    def of_links(self, by_link: Floats) -> Floats:
        """Each arc's share of a quantity, such as distance."""
        return by_link if self.are_links else np.append(by_link, 0.0)[self.link] * self.share

    def link_volumes(self, by_arc: Floats) -> Floats:
        """Each link's volume: where it changes along the link, the mean over its length."""
        if self.are_links:
            return by_arc
        return np.bincount(self.link + 1, by_arc * self.share, self.links + 1)[1:].astype(float)

    def turn_volumes(self, by_arc: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """For each turn that is used: the links before and after, its volume and its mean time."""
        used = np.flatnonzero((self.before >= 0) & (by_arc > 0))
        pairs = self.before[used].astype(np.int64) * self.links + self.link[used]
        pairs, turn = np.unique(pairs, return_inverse=True)
        volume = np.bincount(turn, by_arc[used], len(pairs)).astype(float)
        minutes = np.bincount(turn, by_arc[used] * self.turn_time[used], len(pairs))
        return pairs // self.links, pairs % self.links, volume, minutes / volume


@dataclass(frozen=True, eq=False)
class LinkGraph:
    """Arcs under one cost to minimise."""

    arcs: Arcs
    costs: dict[str, Floats]
    """By arc: ``cost``, which paths minimise, then the others. Infinity closes an arc."""
    snaps: dict[str, Floats] = field(default_factory=dict)
    """By centroid: what the walk to or from its vertex adds to each cost, where it adds any."""
    origins: Ints | None = None
    """The centroids that are a skim's rows; None for all."""
    destinations: Ints | None = None


def topology_of(tail: Ints, head: Ints, through: Flags) -> str:
    """The fingerprint of all that an elimination order depends on."""
    return fingerprint(tail, head, through)
