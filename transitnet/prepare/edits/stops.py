"""The nodes of a draft."""

from __future__ import annotations

from collections import ChainMap
from dataclasses import fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.model.arrays import Floats, Ints, index_of, texts
from transitnet.model.earth import Points, great_circle_km, nearest
from transitnet.model.kept import keep
from transitnet.model.network import Network, Nodes
from transitnet.model.scenario import Edit
from transitnet.prepare.edits.rows import Index, Refused, Rows, doubt, unknown

_FAR_KM = 100.0
_COLUMNS = {"name": "names", "fare_zone": "fare_zones"} | {
    key: key for key in ("through", "section", "parking")
}


@keep()
def _by_id(nodes: Nodes) -> dict[str, int]:
    return index_of(nodes.ids.tolist())


class DraftStops:
    """Nodes are added at the end, and never removed."""

    def __init__(self, network: Network) -> None:
        self._base, self.geographic = network.nodes, network.geographic
        names, blank = [each.name for each in fields(Nodes)], Nodes.of(texts([""]))
        self.rows = Rows(
            {name: getattr(self._base, name) for name in names},
            {name: getattr(blank, name)[0] for name in names},
        )
        self._placed_by: dict[int, Edit] = {}

    @cached_property
    def index(self) -> ChainMap[str, int]:
        """Each node by its id."""
        return ChainMap({}, _by_id(self._base))

    @cached_property
    def _members(self) -> Index:
        return Index(self._base.parent)

    def finished(self) -> Nodes:
        """The very same nodes, if none was edited."""
        if self._placed_by:
            new, points = list(self._placed_by), Points(self.rows["x"], self.rows["y"])
            km = nearest(points[np.array(new)], Points(self._base.x, self._base.y))[1]
            by_edit: dict[int, tuple[Edit, float]] = {}
            for edit, each in zip(self._placed_by.values(), km.tolist(), strict=True):
                by_edit[id(edit)] = edit, min(each, by_edit.get(id(edit), (edit, each))[1])
            for edit, each in by_edit.values():
                if _FAR_KM < each < np.inf:
                    doubt(edit, f"it is {each:,.0f} km from the nearest other. Check lon and lat.")
        edited = self.rows.edited()
        return replace(self._base, **edited) if edited else self._base

    def node(self, name: str) -> int:
        """The node of an id."""
        if name not in self.index:
            raise unknown("stop", name, self.rows["ids"], self.rows["names"])
        return self.index[name]

    def name_of(self, name: str) -> str:
        """What a sentence calls the stop of an id."""
        return name in self.index and self.rows["names"][self.index[name]] or name

    def within(self, node: int) -> list[int]:
        """The stop itself and, for a station, all its stops."""
        return [node, *self._members[node].tolist()]

    def station(self, nodes: Any) -> Ints:
        """Each one's station, or itself."""
        parent = self.rows["parent"][nodes]
        return np.where(parent >= 0, parent, nodes)

    def points(self, nodes: Ints) -> Floats:
        """``(nodes, 2)``: their coordinates."""
        return np.column_stack([self.rows["x"][nodes], self.rows["y"][nodes]])

    def km(self, one: Any, other: Any) -> Floats:
        """In a straight line; NaN if unknown."""
        x, y, scale = self.rows["x"], self.rows["y"], 1.0 if self.geographic else np.nan
        return great_circle_km(x[one] * scale, y[one] * scale, x[other] * scale, y[other] * scale)

    def change(self, node: int, values: dict[str, Any]) -> None:
        """Set an edit's keys on a stop, or on all of a station."""
        for key in values.keys() & _COLUMNS.keys():
            self.rows.set(_COLUMNS[key], self.within(node), values[key])

    def add_for_route(self, edit: Edit, number: int, lon: float, lat: float) -> int:
        """A new stop of a route, called like ``BRT-3``."""
        route = edit.subject[0]
        name = f"{route}-{number}"
        while name in self.index:
            name += "+"
        label = f"{edit.values.get('name', route)} stop {number}"
        return self.add(edit, name, {"name": label, "lon": lon, "lat": lat})

    def add(self, edit: Edit, name: str, values: dict[str, Any]) -> int:
        """A new node, from an edit's keys."""
        axes, wrong = (("lon", "lat"), "x") if self.geographic else (("x", "y"), "lon")
        if wrong in values:
            raise Refused("the network has other coordinates", f"Give {' and '.join(axes)}.")
        parent = self.station(self.node(values["station"])) if "station" in values else -1
        given = {_COLUMNS[key]: values[key] for key in values.keys() & _COLUMNS.keys()}
        x, y = (values.get(axis, np.nan) for axis in axes)
        rows = self.rows.append(1, ids=name, x=x, y=y, parent=parent, **given)
        self.index[name] = node = int(rows[0])
        if parent >= 0:
            self._members.add(parent, rows)
        if "lon" in values:
            self._placed_by[node] = edit
        return node
