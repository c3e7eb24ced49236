"""Layers with the columns of the tables format, as GMNS's own tables."""

from __future__ import annotations

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np

from transitnet.errors import counted
from transitnet.model.arrays import Texts, positions, texts
from transitnet.model.earth import Points, nearest
from transitnet.model.layer import Layer
from transitnet.model.network import NO_STOPPING, Network, Turns
from transitnet.model.zones import Zones
from transitnet.writers.export.network import said, turn_layer

_VERSION = "0.96"
_FASTEST_KMH = 200


def as_gmns(
    layers: list[Layer], network: Network, marks: dict[str, Texts], in_km: bool
) -> list[Layer]:
    """Links and nodes come first. What GMNS has no place for stays as extra fields and tables."""
    links, nodes, *rest = layers
    link = _link_table(links, in_km)
    config = {
        "long_length": "km" if in_km else "",
        "speed": "km/h" if in_km else "",
        "crs": "EPSG:4326" if network.geographic else "",
        "geometry_field_format": "wkt",
        "version_number": _VERSION,
        "id_type": "string",
    }
    return [
        link,
        _renamed(replace(nodes, columns=nodes.columns | marks), "node"),
        Layer("config", {name: np.array([value], object) for name, value in config.items()}),
        *_turn_tables(network, link.columns["link_id"]),
        *(_renamed(it, "zone") if it.name == "zones" else it for it in rest if it.name != "turns"),
    ]


def zone_marks(network: Network, zones: Zones | None) -> tuple[dict[str, Texts], tuple[str, ...]]:
    """The columns of node.csv in which other programs look for zones, and notes on them.

    A zone that is placed by coordinates is marked at the nearest node where one may stop.
    """
    if zones is None:
        return {}, ()
    nodes, links = network.nodes, network.links
    node, marks = positions(nodes.ids, zones.nodes), np.full(len(nodes), "", object)
    tied = node >= 0
    marks[node[tied][::-1]] = zones.ids[tied][::-1]
    stopping = links.open & ~np.isin(links.labels.get("class", ""), NO_STOPPING)
    left = np.flatnonzero(~tied)
    while len(left) and len(free := np.setdiff1d(links.tail[stopping], np.flatnonzero(marks))):
        near, km = nearest(Points(zones.x, zones.y)[left], Points(nodes.x, nodes.y)[free])
        if (near < 0).all():
            break
        order = np.argsort(km, kind="stable")[: (near >= 0).sum()]
        first = order[np.unique(near[order], return_index=True)[1]]
        marks[free[near[first]]], left = zones.ids[left[first]], np.delete(left, first)
    notes = []
    if moved := int((~tied).sum()) - len(left):
        notes.append(
            f"In node.csv, {counted(moved, 'zone', 'is', 'are')} at the nearest free node."
        )
    if lost := len(zones) - int(np.count_nonzero(marks)):
        notes.append(
            f"{counted(lost, 'zone', 'is', 'are')} only in zone.csv: a node has one zone_id."
        )
    kinds = np.where((marks != "") & ~nodes.through, "centroid", "").astype(object)
    return said(zone_id=marks, node_type=kinds), tuple(notes)


def _link_table(links: Layer, in_km: bool) -> Layer:
    own = {name: values for name, values in links.columns.items() if name != "two_way"}
    count, km = len(own["from"]), own.get("distance")
    ids = own.pop("link_id", texts([]))
    link = {
        "link_id": ids if len(set(ids) - {""}) == count else np.arange(1, count + 1),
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


def _turn_tables(network: Network, ids: np.ndarray) -> list[Layer]:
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
        layers.append(_movements(network, ids, *map(np.array, zip(*rows, strict=True))))
    if rest := {it: time for it, time in rules.items() if len(it) > 3 or it[1] not in stated}:
        layers += turn_layer("turns", network, Turns.of(rest))
    return layers


def _movements(
    network: Network, ids: np.ndarray, first: np.ndarray, second: np.ndarray, time: np.ndarray
) -> Layer:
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
        "ib_link_id": ids[first],
        "ob_link_id": ids[second],
        "type": kind.astype(object),
        "penalty": 60 * time,
    }
    return Layer("movement", columns)
