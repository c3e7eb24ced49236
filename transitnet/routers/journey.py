"""The journey behind one cell of a skim."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.model.layer import Column, Layer
from transitnet.model.network import Nodes
from transitnet.model.period import clock


@dataclass(frozen=True)
class Place:
    """A centroid, a stop or a node."""

    id: str
    name: str = ""
    x: float = np.nan
    y: float = np.nan

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in ("", self.id) else self.id


def node_place(nodes: Nodes, node: int) -> Place:
    """A node, by name."""
    return Place(nodes.ids[node], nodes.names[node], float(nodes.x[node]), float(nodes.y[node]))


@dataclass(frozen=True)
class Leg:
    """One part of a journey."""

    kind: str
    """``access``, ``wait``, ``boarding``, ``ride``, ``transfer``, ``stay``, ``egress``, ``walk``,
    ``link``, ``turn`` or ``intrazonal``."""
    start: Place
    end: Place
    time: float
    """Plain minutes, for those who take this leg."""
    cost: float
    """What the leg adds to the cell: its weighted cost, times ``share``."""
    distance: float = 0.0
    share: float = 1.0
    """Of the pair's passengers."""
    route: str | None = None
    route_name: str | None = None
    mode: str | None = None
    headway: float | None = None
    line: tuple[tuple[float, float], ...] = ()
    """Its course, where that is more than a straight line."""
    clock: tuple[int, int] | None = None
    """On a timetable: when it starts and ends, in seconds after the start of the date."""
    trip: str | None = None
    wait: int | None = None
    """Where a journey branches: the number of this wait, or of the one that this ride ends."""
    next_wait: int | None = None
    """That of the wait after this ride; None after the last."""
    street: str | None = None
    """The name of the link that it runs along, or turns into."""

    def as_record(self) -> dict[str, Any]:
        """The leg as JSON and GIS layers have it."""
        ends = {"from": self.start.id, "from_name": self.start.name}
        ends |= {"to": self.end.id, "to_name": self.end.name}
        rest = ("route", "route_name", "mode", "headway", "share", "time", "distance", "cost")
        record = {"kind": self.kind} | ends | {name: getattr(self, name) for name in rest}
        record["street"] = self.street
        if self.clock is None:
            return record
        departs, arrives = (clock(each, always_seconds=True) for each in self.clock)
        return record | {"trip": self.trip, "departs": departs, "arrives": arrives}


@dataclass(frozen=True)
class Journey:
    """A cell and its legs, whose costs add up to it; or the reason that it is empty."""

    origin: Place
    destination: Place
    cost: float | None
    legs: tuple[Leg, ...] = ()
    reason: str | None = None
    cells: dict[str, float] = field(default_factory=dict)
    """The pair's cell in every matrix."""
    at: str | None = None
    """On a timetable, the legs and the cost are one minute's: this one."""
    spread: dict[str, float] = field(default_factory=dict)
    """There too: how the cost and the quickest time vary over the period."""

    def as_layer(self, *, geographic: bool) -> Layer:
        """A feature a leg: always a line, though that of a wait has no length."""
        import shapely

        records = [leg.as_record() for leg in self.legs]
        columns: dict[str, Column] = {}
        for name in records[0] if records else Leg("", self.origin, self.origin, 0, 0).as_record():
            numeric = name in ("headway", "share", "time", "distance", "cost")
            columns[name] = np.array([each[name] for each in records], float if numeric else object)
        geometry = np.full(len(records), None, dtype=object)
        for at, leg in enumerate(self.legs):
            points = np.array(leg.line or [(end.x, end.y) for end in (leg.start, leg.end)])
            if not np.isnan(points).any():
                geometry[at] = shapely.LineString(points)
        return Layer("legs", columns, geometry, geographic)
