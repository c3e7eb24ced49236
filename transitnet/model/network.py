"""A network: nodes and links, and the transit service that runs between the nodes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, Texts, empty
from transitnet.model.columns import Columns
from transitnet.model.transit import Routes, Transit

DELAY_COLUMNS = ("capacity", "alpha", "beta", "preload")
"""Link columns that describe congestion. They are no costs of a journey, so no default matrices."""
NO_STOPPING = ("motorway", "motorway_link", "ferry")
"""The classes of link that a place cannot join."""
STREET_MODES = ("car", "bicycle", "walk")
WAYS = ("transit", *STREET_MODES)
RouteCrowding = tuple[tuple[tuple[str, ...], Floats], ...]
"""Patterns, each as its stops' ids and, by hop, the share that crowding adds to a minute's cost."""


@dataclass(frozen=True, eq=False)
class Nodes(Columns):
    """The nodes of a link network, or the stops and stations of a transit network."""

    ids: Texts
    names: Texts
    x: Floats
    """Longitude if the network is geographic, else a plane coordinate. NaN if unknown."""
    y: Floats
    through: Flags
    """False where a path may only start or end."""
    section: Flags
    """A fare stage starts here."""
    parent: Ints
    """The station that a stop belongs to, or -1. A station has no parent."""
    fare_zones: Texts
    parking: Flags
    """Drivers may leave a car at this stop."""

    @classmethod
    def of(cls, ids: Texts, **columns: Any) -> Nodes:
        """Nodes with the given columns, and defaults for the rest."""
        count = len(ids)
        defaults = {
            "names": np.full(count, "", dtype=object),
            "x": np.full(count, np.nan),
            "y": np.full(count, np.nan),
            "through": np.ones(count, dtype=bool),
            "section": np.zeros(count, dtype=bool),
            "parent": np.full(count, -1, dtype=np.int32),
            "fare_zones": np.full(count, "", dtype=object),
            "parking": np.zeros(count, dtype=bool),
        }
        return cls(ids=ids, **(defaults | columns))

    @property
    def station(self) -> Ints:
        """Each node's station, or the node itself if it has none."""
        return np.where(self.parent >= 0, self.parent, np.arange(len(self), dtype=np.int32))

    def label(self, node: int) -> str:
        """The node as a message shows it: ``Exchange (hub)``, or the id alone."""
        name, node_id = self.names[node], self.ids[node]
        return f"{name} ({node_id})" if name and name != node_id else str(node_id)


@dataclass(frozen=True, eq=False)
class Links(Columns):
    """Directed links. Parallel links and self-loops are legal."""

    tail: Ints
    head: Ints
    costs: dict[str, Floats]
    """Named costs, ``time`` first. None is negative or NaN; an infinite one closes the link."""
    shapes: Texts | None = None
    """Each link's line from tail to head as WKB bytes, or None for a straight one."""
    labels: dict[str, Texts] = field(default_factory=dict)
    """Text columns, blank where unknown. ``name`` is the street's, ``class`` is the kind of road
    in OpenStreetMap's words, and ``delay`` names the link's delay function. ``structure`` is
    ``tunnel`` or ``bridge``, ``link_id`` is the source's id, which two directions may share, and
    ``joined`` says whether places join an exported scenario's link."""

    @classmethod
    def none(cls) -> Links:
        """No links, as in a GTFS network."""
        return cls(np.zeros(0, np.int32), np.zeros(0, np.int32), {"time": np.zeros(0)})

    @property
    def open(self) -> Flags:
        """By link: none of its costs is infinite."""
        return np.logical_and.reduce([np.isfinite(values) for values in self.costs.values()])


@dataclass(frozen=True, eq=False)
class Turns:
    """Rules on turns. Rule ``r`` is on passing ``nodes[starts[r]:starts[r + 1]]`` in a row.

    That is three nodes (from, via, to), or more where the turn runs along whole links.
    """

    starts: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    nodes: Ints = empty()
    time: Floats = empty(float)
    """Minutes."""
    forbidden: Flags = empty(bool)

    @classmethod
    def of(cls, rules: Mapping[tuple[int, ...], float]) -> Turns:
        """From each rule's nodes and its minutes, which are infinite for a ban."""
        minutes = np.array(list(rules.values()), dtype=float)
        return cls(
            np.cumsum([0, *map(len, rules)], dtype=np.int64),
            np.array([node for path in rules for node in path], dtype=np.int32),
            np.where(np.isinf(minutes), 0.0, minutes),
            np.isinf(minutes),
        )

    def as_rules(self) -> dict[tuple[int, ...], float]:
        """The inverse of :meth:`of`."""
        nodes, starts = self.nodes.tolist(), self.starts.tolist()
        minutes = np.where(self.forbidden, np.inf, self.time).tolist()
        return {tuple(nodes[starts[at] : starts[at + 1]]): it for at, it in enumerate(minutes)}

    def __len__(self) -> int:
        return len(self.time)


@dataclass(frozen=True, eq=False)
class Network:
    """A link network or, with ``transit``, a transit network."""

    nodes: Nodes
    links: Links
    """In a transit network: the typed links that give routes their times, or none."""
    geographic: bool = False
    """Coordinates are WGS 84 degrees. Otherwise they are good for drawing and nothing else."""
    transit: Transit | None = None
    streets: Network | None = None
    """A geographic link network with a ``distance`` in km, on which passengers walk."""
    turns: Turns = field(default_factory=Turns)
    mode: str = ""
    """Which of ``STREET_MODES`` a link network is for, if its source says."""
    others: dict[str, Network] = field(default_factory=dict)
    """The link networks of the other ways to travel, by mode. A transit network's ``walk`` is
    its ``streets``, and is not here."""
    crowding: dict[str, RouteCrowding] = field(default_factory=dict)
    """By route id, as an equilibrium left it. Set by scenarios and never stored."""

    @property
    def has_routes(self) -> bool:
        """Whether it is a transit network."""
        return self.transit is not None

    @property
    def routes(self) -> Routes:
        """Those of a transit network. A link network has no rows here."""
        return _NO_ROUTES if self.transit is None else self.transit.routes

    @property
    def node_word(self) -> str:
        """What a message calls one of its nodes."""
        return "stop" if self.has_routes else "node"

    @property
    def way(self) -> str:
        """How people travel on it, as one of ``WAYS``. Links that do not say are roads."""
        return "transit" if self.has_routes else self.mode or "car"

    @property
    def by_way(self) -> dict[str, Network]:
        """Itself, if it says what it is for, and the other networks that it holds."""
        held = {self.way: self} if self.has_routes or self.mode else {}
        held |= self.others | ({"walk": self.streets} if self.streets else {})
        return {way: held[way] for way in WAYS if way in held}


_NO_ROUTES = Routes(*[np.zeros(0, dtype=object)] * 6)
