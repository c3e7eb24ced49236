"""Links, nodes and zones as layers with the columns of the tables format."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np
import shapely

from transitnet.analyses.zone_layer import zone_layer
from transitnet.model.arrays import Floats, group_of, texts
from transitnet.model.layer import Layer
from transitnet.model.network import Network, Turns
from transitnet.model.zones import Zones
from transitnet.routers.shapes import link_lines, node_points


def network_layers(network: Network, zones: Zones | None, service: list[Layer]) -> list[Layer]:
    """Links and nodes first, and the networks of the other ways to travel last."""
    layers = [link_layer("links", network), node_layer(network), *service]
    if zones is not None:
        columns = said(node=zones.nodes) | _places(zones.x, zones.y, network.geographic)
        layers.append(
            zone_layer(
                "zones", zones, columns | zones.attributes | zones.labels, network.geographic
            )
        )
    layers += turn_layer("turns", network, network.turns)
    if network.mode:
        layers.append(Layer("main_mode", {"mode": texts([network.mode])}))
    walked = {"walk": network.streets} if network.streets else {}
    for mode, other in {**walked, **network.others}.items():
        layers.append(link_layer("streets" if mode in walked else f"{mode}_links", other))
        layers.append(replace(node_layer(other), name=f"{mode}_nodes"))
        layers += turn_layer(f"{mode}_turns", other, other.turns)
    return layers


def link_layer(name: str, network: Network) -> Layer:
    """A row for each directed link."""
    nodes, links = network.nodes, network.links
    columns = {"from": nodes.ids[links.tail], "to": nodes.ids[links.head], **links.costs}
    columns |= said(**links.labels)
    return Layer(name, columns, link_lines(network, np.arange(len(links))), network.geographic)


def turn_layer(name: str, network: Network, turns: Turns) -> list[Layer]:
    """A row for each rule on turns, drawn through its nodes; or no layer."""
    nodes, links = network.nodes, network.links
    linked = set(zip(links.tail.tolist(), links.head.tolist(), strict=True)) if turns else set()
    rules = turns.as_rules().items()
    turns = Turns.of({it: time for it, time in rules if linked >= set(itertools.pairwise(it))})
    if not turns:
        return []
    paths = [nodes.ids[list(path)].tolist() for path in turns.as_rules()]
    columns = {
        "from": texts(path[0] for path in paths),
        "via": texts(it[1] if len(it) == 3 else " ".join(map(as_word, it[1:-1])) for it in paths),
        "to": texts(path[-1] for path in paths),
        "time": turns.time,
        "forbidden": turns.forbidden,
    }
    places, rule = np.column_stack([nodes.x, nodes.y])[turns.nodes], group_of(turns.starts)
    lines = shapely.linestrings(np.nan_to_num(places), indices=rule)
    lines[rule[np.isnan(places).any(axis=1)]] = None
    return [Layer(name, columns, lines, network.geographic)]


def as_word(name: str) -> str:
    """An id as one of a list with spaces between."""
    plain = name.split() == [name] and '"' not in name
    return name if plain else '"' + name.replace('"', '""') + '"'


def node_layer(network: Network) -> Layer:
    """Every node, in order."""
    nodes = network.nodes
    columns = {"id": nodes.ids} | said(name=nodes.names)
    columns |= _places(nodes.x, nodes.y, network.geographic)
    if not nodes.through.all():
        columns["through"] = nodes.through
    station = np.where(nodes.parent >= 0, nodes.ids[nodes.parent], "")
    columns |= said(section=nodes.section, station=station, fare_zone=nodes.fare_zones)
    columns |= said(parking=nodes.parking)
    return Layer("nodes", columns, node_points(nodes), network.geographic)


def said(**columns: np.ndarray) -> dict[str, np.ndarray]:
    """Those of the columns that are not all blank, NaN or false."""
    return {
        name: values
        for name, values in columns.items()
        if (~np.isnan(values) if values.dtype.kind == "f" else values.astype(bool)).any()
    }


def _places(x: Floats, y: Floats, geographic: bool) -> dict[str, np.ndarray]:
    return said(lon=x, lat=y) if geographic else said(x=x, y=y)
