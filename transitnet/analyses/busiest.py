"""The busiest links and stops of an assignment, by name and summed over routes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from transitnet.model.arrays import Floats, Ints, Texts, positions, texts
from transitnet.model.layer import Layer
from transitnet.model.network import Network

LISTED = 10
_NAME_CARRIES = 4
"""A link with no name is known by a street up to so many links away."""


def link_totals(network: Network, volumes: Layer) -> Layer:
    """The trips from each station or node to the next, the most first. Walks are left out.

    The columns are ``from``, ``to``, ``name``, ``volume`` and, on transit, ``routes``.
    """
    nodes, columns = network.nodes, volumes.columns
    used = columns["volume"] > 0
    if network.has_routes and "kind" in columns:
        used &= columns["kind"] == "ride"
    rows = np.flatnonzero(used)
    tail, head = (_stations(network, columns[end][rows]) for end in ("from", "to"))
    first, group, total = _ranked(tail * np.int64(len(nodes)) + head, columns["volume"][rows])
    tail, head = tail[first], head[first]
    names = link_names(network, tail, head)
    found = {"from": nodes.ids[tail], "to": nodes.ids[head], "name": texts(names), "volume": total}
    if "route" in columns and network.transit is not None:
        routes = network.transit.routes
        called = dict(zip(routes.ids, routes.names, strict=True))
        sharing = defaultdict[int, dict[str, None]](dict)
        for at, route in zip(group.tolist(), columns["route"][rows], strict=True):
            sharing[at][called[route] or route] = None
        found["routes"] = texts(", ".join(sharing[at]) for at in range(len(first)))
    return Layer("busiest_links", found)


def stop_totals(network: Network, stops: Layer) -> Layer:
    """``stop``, ``name``, ``boardings`` and ``alightings`` by station, the most boardings first."""
    columns = stops.columns
    rows = np.flatnonzero(columns["boardings"] + columns["alightings"] > 0)
    station = _stations(network, columns["stop"][rows])
    first, group, boardings = _ranked(station, columns["boardings"][rows])
    found = {
        "stop": network.nodes.ids[station[first]],
        "name": texts(_names(network, station[first])),
        "boardings": boardings,
        "alightings": np.bincount(group, columns["alightings"][rows], len(first)),
    }
    return Layer("busiest_stops", found)


def link_names(network: Network, tail: Ints, head: Ints) -> list[str]:
    """What to call each link or hop: its street's name, or else those of its ends."""
    ends = zip(_names(network, tail), _names(network, head), strict=True)
    return [
        street or (a if a == b else f"{a} → {b}")
        for street, (a, b) in zip(_street_names(network, tail, head), ends, strict=True)
    ]


def told_apart(names: Sequence[str], ids: Sequence[str]) -> list[str]:
    """The names of a list's rows. Those that it holds twice, as a street's are, gain their ids."""
    counts = Counter(names)
    return [
        f"{name} ({at})" if counts[name] > 1 else name for name, at in zip(names, ids, strict=True)
    ]


def busiest(network: Network, layers: Mapping[str, Layer]) -> dict[str, list[dict[str, Any]]]:
    """The first few of each, for JSON: ``busiest_links`` and, on transit, ``busiest_stops``."""
    tables = [link_totals(network, layers["volumes"])]
    if "stops" in layers:
        tables.append(stop_totals(network, layers["stops"]))
    return {
        table.name: [
            {name: values[row : row + 1].tolist()[0] for name, values in table.columns.items()}
            for row in range(min(len(table.columns["name"]), LISTED))
        ]
        for table in tables
    }


def _ranked(keys: Ints, amounts: Floats) -> tuple[Ints, Ints, Floats]:
    """Sum by key, the greatest first: each group's first row, each row's group, and the sums."""
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    totals = np.bincount(group, amounts, len(first)).astype(float)
    order = np.argsort(-totals, kind="stable")
    return first[order], np.argsort(order)[group], totals[order]


def _stations(network: Network, ids: Texts) -> Ints:
    return network.nodes.station[positions(network.nodes.ids, ids.tolist())]


def _names(network: Network, chosen: Ints) -> list[str]:
    nodes = network.nodes
    return [name or at for name, at in zip(nodes.names[chosen], nodes.ids[chosen], strict=True)]


def _street_names(network: Network, tail: Ints, head: Ints) -> list[str]:
    links = network.links
    if network.has_routes or "name" not in links.labels:
        return [""] * len(tail)
    ends = zip(links.tail.tolist(), links.head.tolist(), strict=True)
    named = {pair: name for pair, name in zip(ends, links.labels["name"], strict=True) if name}
    # Slip roads and roundabouts have no names, and their nodes' ids tell a reader nothing.
    beside = np.full(len(network.nodes), -1)
    has_name = np.flatnonzero(links.labels["name"] != "")
    beside[links.tail[has_name]] = beside[links.head[has_name]] = has_name
    for one, other in [(links.tail, links.head), (links.head, links.tail)] * _NAME_CARRIES:
        carried = (beside[one] >= 0) & (beside[other] < 0)
        beside[other[carried]] = beside[one[carried]]
    beside[network.nodes.names != ""] = -1
    return [
        named.get((a, b))
        or (f"Unnamed road near {links.labels['name'][beside[a]]}" if beside[a] >= 0 else "")
        for a, b in zip(tail.tolist(), head.tolist(), strict=True)
    ]
