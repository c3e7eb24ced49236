"""Where things are drawn: one flat plane for any network, with or without coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from transitnet.analyses.check.places import at_zero
from transitnet.maps.basemap.schematic import schematic_layout
from transitnet.model.arrays import Floats, Ints, Texts, positions
from transitnet.model.earth import EARTH_RADIUS_KM
from transitnet.model.network import Network, Nodes
from transitnet.model.zones import Zones

_METRES_A_DEGREE = 1000 * EARTH_RADIUS_KM * np.pi / 180
_SPAN = 50_000.0
"""The width given to a network whose unit of length is unknown, so that whole numbers do."""


@dataclass(frozen=True, eq=False)
class Plane:
    """Points are ``(n, 2)``, and NaN where they cannot be drawn."""

    kind: Literal["metres", "plane", "schematic"]
    """Mercator, in metres that are true at the middle, so that map tiles fit; the network's own
    plane, scaled; or a diagram."""
    middle: Floats
    scale: float
    node_ids: Texts
    node_points: Floats
    """In the network's own coordinates, or the diagram's."""

    @classmethod
    def of(cls, network: Network, tail: Ints, head: Ints) -> Plane:
        """A network in which most nodes have no coordinates is laid out by these edges."""
        points = np.column_stack([network.nodes.x, network.nodes.y])
        if network.geographic:
            points[at_zero(*points.T)] = np.nan
        known = np.isfinite(points).all(axis=1)
        kind: Literal["plane", "schematic"] = "plane"
        if not known.any() or len(tail) and known[np.append(tail, head)].mean() < 0.5:
            kind, points = "schematic", schematic_layout(tail, head, len(points))
            known = np.isfinite(points).all(axis=1)
        middle = np.quantile(points[known], 0.5, axis=0, method="lower")
        if network.geographic and kind == "plane":
            scale = _METRES_A_DEGREE * float(np.cos(np.radians(middle[1])))
            return cls("metres", middle, scale, network.nodes.ids, points)
        extent = np.ptp(points[known], axis=0).max()
        return cls(kind, middle, _SPAN / float(extent or 1), network.nodes.ids, points)

    def project(self, points: Floats) -> Floats:
        """From the network's coordinates."""
        offset = points - self.middle
        if self.kind == "metres":
            offset[:, 0] = (offset[:, 0] + 180) % 360 - 180
            offset[:, 1] = _northing(points[:, 1]) - _northing(self.middle[1])
        return offset * self.scale

    @cached_property
    def nodes(self) -> Floats:
        """Where each node is drawn."""
        return self.project(self.node_points)

    def place(self, nodes: Nodes) -> Floats:
        """The same for the nodes of another scenario, which may have added some."""
        if nodes.ids is self.node_ids:
            return self.nodes
        if self.kind == "schematic":
            node = positions(self.node_ids, nodes.ids.tolist())
            return np.where(node[:, None] >= 0, self.nodes[node], np.nan)
        points = np.column_stack([nodes.x, nodes.y])
        if self.kind == "metres":
            points[at_zero(*points.T)] = np.nan
        return self.project(points)

    def zones(self, network: Network, zones: Zones) -> Floats:
        """Where each zone is drawn: at its centroid, or else at its node."""
        node = positions(network.nodes.ids, zones.nodes.tolist())
        at_node = np.where(node[:, None] >= 0, self.nodes[node], np.nan)
        own = np.column_stack([zones.x, zones.y])
        usable = np.isfinite(own).all(axis=1) & (self.kind != "schematic")
        if self.kind == "metres":
            usable &= ~at_zero(*own.T)
        return np.where(usable[:, None], self.project(own), at_node)


def _northing(latitude: Floats) -> Floats:
    """Mercator's, in degrees."""
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -89.9, 89.9)))))
