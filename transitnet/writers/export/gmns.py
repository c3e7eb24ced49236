"""Layers with the columns of the tables format, as GMNS's own tables."""

from __future__ import annotations

import itertools
from collections import defaultdict

import numpy as np

from transitnet.model.layer import Layer
from transitnet.model.network import Network, Turns
from transitnet.writers.export.network import turn_layer

_VERSION = "0.96"
_FASTEST_KMH = 200


def as_gmns(layers: list[Layer], network: Network, in_km: bool) -> list[Layer]:
    """Links and nodes come first. What GMNS has no place for stays as extra fields and tables."""
    links, nodes, *rest = layers
    config = {
        "long_length": "km" if in_km else "",
        "speed": "km/h" if in_km else "",
        "crs": "EPSG:4326" if network.geographic else "",
        "geometry_field_format": "wkt",
        "version_number": _VERSION,
        "id_type": "string",
    }
    return [
        _link_table(links, in_km),
        _renamed(nodes, "node"),
        Layer("config", {name: np.array([value], object) for name, value in config.items()}),
        *_turn_tables(network),
        *(_renamed(it, "zone") if it.name == "zones" else it for it in rest if it.name != "turns"),
    ]


def _link_table(links: Layer, in_km: bool) -> Layer:
    own = {name: values for name, values in links.columns.items() if name != "two_way"}
    count, km = len(own["from"]), own.get("distance")
    link = {
        "link_id": np.arange(1, count + 1),
        "from_node_id": own.pop("from"),
        "to_node_id": own.pop("to"),
        "directed": np.ones(count, bool),
    }
    if (lines := own.pop("geometry", None)) is not None:
        link |= {"geometry": lines, "dir_flag": (lines != "").astype(int)}
    if km is not None:
        link["length"] = km
    if km is not None and in_km:
        with np.errstate(divide="ignore", invalid="ignore"):
            kmh = 60 * km / own["time"]
        link["free_speed"] = np.where((kmh > 0) & (kmh <= _FASTEST_KMH), kmh, np.nan)
    if "class" in own:
        link["facility_type"] = own.pop("class")
    if "capacity" in own:  # GMNS gives it by lane
        link["lanes"] = np.ones(count, int)
    return Layer("link", link | own)


def _renamed(layer: Layer, name: str) -> Layer:
    names = {"id": f"{name}_id", "node": "node_id", "lon": "x_coord", "lat": "y_coord"}
    names |= {"x": "x_coord", "y": "y_coord"}
    columns = {names.get(column, column): values for column, values in layer.columns.items()}
    for required in ("x_coord", "y_coord"):
        columns.setdefault(required, np.full(len(columns[f"{name}_id"]), np.nan))
    return Layer(name, columns)


def _turn_tables(network: Network) -> list[Layer]:
    """The movements allowed at each node that has a rule, and the rules that those cannot state:
    on turns along whole links, and at nodes where nothing is allowed."""
    rules = network.turns.as_rules()
    ruled = {path[1] for path in rules if len(path) == 3}
    tail, head = network.links.tail.tolist(), network.links.head.tolist()
    inward, outward = defaultdict(list), defaultdict(list)
    for link in range(len(tail) if ruled else 0):
        inward[head[link]].append(link)
        outward[tail[link]].append(link)
    rows = []
    for node in sorted(ruled):
        for first, second in itertools.product(inward[node], outward[node]):
            path = tail[first], node, head[second]
            may_go_on = any(head[link] != path[0] for link in outward[node])
            minutes = rules.get(path, np.inf if path[0] == path[2] and may_go_on else 0.0)
            if minutes < np.inf:
                rows.append((first, second, minutes))
    layers, stated = [], {head[first] for first, _, _ in rows}
    if rows:
        layers.append(_movements(network, *map(np.array, zip(*rows, strict=True))))
    if rest := {it: time for it, time in rules.items() if len(it) > 3 or it[1] not in stated}:
        layers += turn_layer("turns", network, Turns.of(rest))
    return layers


def _movements(network: Network, first: np.ndarray, second: np.ndarray, time: np.ndarray) -> Layer:
    nodes, links = network.nodes, network.links
    start, via, end = links.tail[first], links.head[first], links.head[second]
    shrink = np.cos(np.radians(nodes.y)) if network.geographic else np.ones(len(nodes))
    came, goes = (
        (nodes.x[b] - nodes.x[a]) * shrink[via] + 1j * (nodes.y[b] - nodes.y[a])
        for a, b in ((start, via), (via, end))
    )
    angle = np.angle(goes * came.conj(), deg=True)
    kind = np.select([start == end, angle > 40, angle < -40], ["uturn", "left", "right"], "thru")
    columns = {
        "mvmt_id": np.arange(1, len(via) + 1),
        "node_id": nodes.ids[via],
        "ib_link_id": first + 1,
        "ob_link_id": second + 1,
        "type": kind.astype(object),
        "penalty": 60 * time,
    }
    return Layer("movement", columns)
