"""Links, nodes and zones as layers with the columns of the tables format."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from transitnet.analyses.zone_layer import zone_layer
from transitnet.model.arrays import Floats
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.zones import Zones
from transitnet.routers.shapes import link_lines, node_points

Column = NDArray[Any]


def link_layer(name: str, network: Network) -> Layer:
    """A row for each directed link."""
    nodes, links = network.nodes, network.links
    columns = {"from": nodes.ids[links.tail], "to": nodes.ids[links.head], **links.costs}
    return Layer(name, columns, link_lines(network, np.arange(len(links))), network.geographic)


def node_layer(network: Network) -> Layer:
    """Every node, in order."""
    nodes = network.nodes
    columns = {"id": nodes.ids} | said(name=nodes.names)
    columns |= _places(nodes.x, nodes.y, network.geographic)
    if not nodes.through.all():
        columns["through"] = nodes.through
    station = np.where(nodes.parent >= 0, nodes.ids[nodes.parent], "")
    columns |= said(section=nodes.section, station=station, fare_zone=nodes.fare_zones)
    return Layer("nodes", columns, node_points(nodes), network.geographic)


def zones_with_attributes(zones: Zones, geographic: bool) -> Layer:
    """Every zone, with its node, its centroid and its numeric columns."""
    columns = said(node=zones.nodes) | _places(zones.x, zones.y, geographic)
    return zone_layer("zones", zones, columns | zones.attributes, geographic)


def said(**columns: Column) -> dict[str, Column]:
    """Those of the columns that are not all blank, NaN or false."""
    return {
        name: values
        for name, values in columns.items()
        if (~np.isnan(values) if values.dtype.kind == "f" else values.astype(bool)).any()
    }


def _places(x: Floats, y: Floats, geographic: bool) -> dict[str, Column]:
    return said(lon=x, lat=y) if geographic else said(x=x, y=y)
