"""All that a page can find by name, but for the zones."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.basemap.lines import route_labels
from transitnet.maps.basemap.names import tidied
from transitnet.model.arrays import Floats

_MOST_ROUTES_SAID = 4


class Entries(NamedTuple):
    """Stops, nodes, routes or streets. A detail tells one from others of its name."""

    kind: str
    names: list[str]
    details: list[str]
    ids: list[str]
    points: Floats


def gazetteer(basemap: Basemap) -> list[Entries]:
    """The best known of each kind first."""
    return [_stops(basemap), _routes(basemap), _streets(basemap)]


def _stops(basemap: Basemap) -> Entries:
    network, nodes, labels = (
        basemap.network,
        basemap.network.nodes,
        route_labels(basemap.network.routes),
    )
    chosen, serving = basemap.stops, defaultdict[int, list[str]](list)
    for stop, route in basemap.calls.T.tolist():
        serving[stop].append(labels[route])
    if network.has_routes:
        placed = np.isfinite(basemap.plane.nodes).all(axis=1) & (
            nodes.station == np.arange(len(nodes))
        )
        chosen = np.append(chosen, np.setdiff1d(np.flatnonzero(placed), chosen))
    names = tidied([nodes.names[stop] or nodes.ids[stop] for stop in chosen])
    uses, details = Counter(names), []
    for stop, name in zip(chosen.tolist(), names, strict=True):
        routes = serving[stop]
        said = ", ".join(routes[:_MOST_ROUTES_SAID]) + " …" * (len(routes) > _MOST_ROUTES_SAID)
        said = f"on {said}" if routes else "not served at this time" * network.has_routes
        details.append(" · ".join(filter(None, [nodes.ids[stop] * (uses[name] > 1), said])))
    return Entries(
        network.node_word, names, details, nodes.ids[chosen].tolist(), basemap.plane.nodes[chosen]
    )


def _routes(basemap: Basemap) -> Entries:
    routes, running = basemap.network.routes, basemap.routes
    labels, (stop, route) = route_labels(routes), basemap.calls
    points = [np.median(basemap.plane.nodes[stop[route == at]], axis=0) for at in running]
    names = [
        " ".join(dict.fromkeys(filter(None, [labels[at], routes.long_names[at]]))) for at in running
    ]
    return Entries(
        "route",
        names,
        routes.modes[running].tolist(),
        routes.ids[running].tolist(),
        np.reshape(points, (-1, 2)),
    )


def _streets(basemap: Basemap) -> Entries:
    streets = basemap.named_streets
    uses, near = Counter(streets.names), basemap.near(streets.points)
    middle = np.median(basemap.bounds, axis=0)
    details = [
        ""
        if uses[name] == 1
        else said
        if said and name not in said
        else f"in the {compass(point - middle)}"
        for name, said, point in zip(streets.names, near, streets.points, strict=True)
    ]
    return Entries("street", streets.names, details, [""] * len(details), streets.points)


def compass(way: Floats) -> str:
    """The nearest of eight directions."""
    words = [
        "east",
        "north-east",
        "north",
        "north-west",
        "west",
        "south-west",
        "south",
        "south-east",
    ]
    return words[round(np.degrees(np.arctan2(way[1], way[0])) / 45) % 8]
