"""Which cell a user means, by ids, names or coordinates."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Floats, positions, texts
from transitnet.model.earth import great_circle_km
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.walking.connectors import NOWHERE_NEAR_KM
from transitnet.routers.places import centroids_of, find_place, service_of
from transitnet.routers.router import Router
from transitnet.routers.transit.idle_stops import why_idle


def locate(
    setup: Setup, router: Callable[[], Router], origin: object, destination: object
) -> tuple[dict[str, Any], tuple[int, int]]:
    """A pair's row and column. If either is a point, they are in a study of just those two."""
    points = [point_in(each) for each in (origin, destination)]
    if points == [None, None] or _are_ids(setup, origin, destination):
        ends = router().ends
        row = _find(setup, ends.origins, str(origin), leaving=True)
        return {}, (row, _find(setup, ends.destinations, str(destination), leaving=False))
    sides = {
        "origins": place_of(setup, origin),
        "destinations": place_of(setup, destination, False),
        "intrazonal": "zero",
    }
    return sides, (0, 0)


def _are_ids(setup: Setup, *given: object) -> bool:
    """An id such as ``3,4`` outranks the point that it could be."""
    ids = setup.network.nodes.ids if setup.zones is None else setup.zones.ids
    return all(point_in(each) is None or str(each) in ids for each in given)


def start_of(setup: Setup, wanted: object) -> Zones:
    """Where to set out from: as :func:`place_of`, or else a stop or node that is no centroid."""
    try:
        return place_of(setup, wanted)
    except InputError:
        nodes, text = setup.network.nodes, str(wanted)
        named = (name.casefold() == text.casefold() for name in nodes.names)
        if setup.zones is None or not (text in nodes.ids or text and any(named)):
            raise
        return place_of(replace(setup, between="nodes", origins=None), wanted)


def place_of(setup: Setup, wanted: object, leaving: bool = True) -> Zones:
    """One place: a centroid by its id or name, or else a point."""
    known = (setup.origins if leaving else setup.destinations) or centroids_of(setup)
    point = point_in(wanted)
    if point is None or str(wanted) in known.ids:
        return known[np.array([_find(setup, known, str(wanted), leaving=leaving)])]
    x, y = (np.array([each]) for each in point)
    if not setup.network.geographic:
        raise InputError(
            "this network's coordinates are not longitudes and latitudes",
            fix="Give an id, or import the network again with --crs.",
        )
    nodes = setup.network.nodes

    def is_near(lon: Floats, lat: Floats) -> bool:
        return bool((great_circle_km(lon, lat, nodes.x, nodes.y) <= NOWHERE_NEAR_KM).any())

    if not (abs(x[0]) <= 180 and abs(y[0]) <= 90 and is_near(x, y)):
        hint = "They look swapped: the" if is_near(y, x) else "The"
        middle = f"{np.nanmedian(nodes.x):.4f},{np.nanmedian(nodes.y):.4f}"
        raise InputError(
            f"{x[0]:g},{y[0]:g} is nowhere near the network",
            fix=f"{hint} longitude comes first, like {middle}.",
        )
    return Zones.of(texts([f"{x[0]:.10g},{y[0]:.10g}"]), x=x, y=y)


def point_in(given: Any) -> tuple[float, float] | None:
    """The numbers in ``(lon, lat)``, ``"LON,LAT"`` or a Shapely point."""
    if hasattr(given, "geom_type"):
        return given.centroid.x, given.centroid.y
    try:
        lon, lat = map(float, given.split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError):
        return None
    return (lon, lat) if math.isfinite(lon + lat) else None


def _find(setup: Setup, places: Zones, wanted: str, *, leaving: bool) -> int:
    """As :func:`find_place`, but a stop that is not a centroid is told why not."""
    nodes = setup.network.nodes
    try:
        return find_place(setup.network, places, wanted)
    except InputError:
        node = positions(nodes.ids, [wanted])[0]
        by_zone = setup.zones is not None and setup.between == "zones"
        if by_zone and (node >= 0 or wanted in nodes.names):
            fix = "It is a node, and the centroids are zones: give a zone, or --between nodes."
        elif node >= 0 and setup.network.transit and setup.between != "link-vertices":
            stops = np.flatnonzero(nodes.station == nodes.station[node])
            fix = why_idle(setup, service_of(setup), stops, leaving=leaving)
        else:
            raise
        raise InputError(f"{wanted!r} is not a centroid", fix=fix) from None
