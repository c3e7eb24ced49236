"""Where things are drawn: one flat plane for any network, with or without coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from transitnet.analyses.check.places import at_zero
from transitnet.maps.schematic import schematic_layout
from transitnet.model.arrays import Floats, Ints, positions
from transitnet.model.earth import EARTH_RADIUS_KM
from transitnet.model.network import Network
from transitnet.model.zones import Zones

_METRES_A_DEGREE = 1000 * EARTH_RADIUS_KM * np.pi / 180
_SPAN = 50_000.0
"""The width given to a network whose unit of length is unknown, so that whole numbers do."""


@dataclass(frozen=True, eq=False)
class Plane:
    """Points are ``(n, 2)``, and NaN where they cannot be drawn."""

    kind: Literal["metres", "plane", "schematic"]
    """Metres east and north of the middle; the network's own plane, scaled; or a diagram."""
    middle: Floats
    scale: Floats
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
            scale = _METRES_A_DEGREE * np.array([np.cos(np.radians(middle[1])), 1])
            return cls("metres", middle, scale, points)
        extent = np.ptp(points[known], axis=0).max()
        return cls(kind, middle, np.full(2, _SPAN / (extent or 1)), points)

    def project(self, points: Floats) -> Floats:
        """From the network's coordinates."""
        offset = points - self.middle
        if self.kind == "metres":
            offset[:, 0] = (offset[:, 0] + 180) % 360 - 180
        return offset * self.scale

    @property
    def nodes(self) -> Floats:
        """Where each node is drawn."""
        return self.project(self.node_points)

    def zones(self, network: Network, zones: Zones) -> Floats:
        """Where each zone is drawn: at its centroid, or else at its node."""
        node = positions(network.nodes.ids, zones.nodes.tolist())
        at_node = np.where(node[:, None] >= 0, self.nodes[node], np.nan)
        own = np.column_stack([zones.x, zones.y])
        usable = np.isfinite(own).all(axis=1) & (self.kind != "schematic")
        if self.kind == "metres":
            usable &= ~at_zero(*own.T)
        return np.where(usable[:, None], self.project(own), at_node)
