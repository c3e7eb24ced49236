"""Figures by zone as a map layer."""

from __future__ import annotations

from typing import Any

import numpy as np

from transitnet.model.layer import Layer
from transitnet.model.zones import Zones
from transitnet.routers.shapes import node_points


def zone_layer(name: str, zones: Zones, columns: dict[str, Any], geographic: bool) -> Layer:
    """A row a zone: its id, the columns, and its polygon or else its point."""
    import shapely

    drawn = node_points(zones)
    if zones.shapes is not None:
        drawn = np.where(zones.shapes.astype(bool), shapely.from_wkb(zones.shapes), drawn)
    return Layer(name, {"id": zones.ids} | columns, drawn, geographic)
