"""What a click on the map lands on: routes, or a stretch of road."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import shapely

from transitnet.analyses.busiest import link_names
from transitnet.maps.basemap.lines import is_main, lines_between, paths_between, station_hops
from transitnet.maps.basemap.plane import Plane
from transitnet.maps.json_values import Json, drawn
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.model.network import Network
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service

_MOST_ROUTES, _MOST_ROADS, _MOST_LINKS = 12, 3, 200


def routes_near(
    network: Network, service: Service, plane: Plane, point: Floats, reach: float
) -> list[int]:
    """The routes that pass within reach of a point on the plane, the nearest first."""
    tail, head, route = station_hops(network, service)
    gaps = _gaps(network, plane, tail, head, point, reach)
    nearest = np.argsort(gaps, kind="stable")[: np.count_nonzero(gaps <= reach)]
    return list(dict.fromkeys(route[nearest].tolist()))[:_MOST_ROUTES]


def route_json(network: Network, service: Service, plane: Plane, route: int) -> Json:
    """A running route: its id and name, its headway in its busier direction, and its lines."""
    transit, (tail, head, of_hop) = transit_of(network), station_hops(network, service)
    hops = np.unique([tail[of_hop == route], head[of_hop == route]], axis=1)
    by_pattern = np.zeros(len(service))
    np.maximum.at(by_pattern, group_of(service.starts), service.frequency)
    own = service.route == route
    most = np.bincount(transit.patterns.direction[service.pattern[own]] + 1, by_pattern[own]).max()
    return {
        "route": transit.routes.ids[route],
        "name": transit.routes.names[route] or transit.routes.ids[route],
        "headway": float(1 / most) if most else 0,
        "paths": drawn([it for it in paths_between(network, plane, *hops) if len(it)]),
    }


def roads_near(network: Network, plane: Plane, point: Floats, reach: float) -> list[Json]:
    """A few open roads within reach, each from junction to junction; then all of the first.

    A main road counts as nearer, since it is what someone looking at a whole city aims for.
    """
    links = network.links
    usable = np.flatnonzero(links.open & (links.tail != links.head))
    tail, head = links.tail[usable], links.head[usable]
    gaps = _gaps(network, plane, tail, head, point, reach)
    near = np.flatnonzero(gaps <= reach)
    near = near[np.argsort(gaps[near] / np.where(is_main(network)[usable[near]], 4, 1))]
    nearest: dict[str, int] = {}
    for name, at in zip(link_names(network, tail[near], head[near]), near.tolist(), strict=True):
        if " → ".join(name.split(" → ")[::-1]) not in nearest:
            nearest.setdefault(name, at)
    ids, roads = network.nodes.ids, []
    for name, at in list(nearest.items())[:_MOST_ROADS]:
        edits, chosen = [], []
        for a, b in pairwise(_stretch(tail, head, int(tail[at]), int(head[at]))):
            there, back = (usable[(tail == x) & (head == y)] for x, y in ((a, b), (b, a)))
            ends = [ids[a], ids[b]] if len(there) else [ids[b], ids[a]]
            edits.append({"link": ends} | ({"two_way": True} if len(there) and len(back) else {}))
            chosen.append(np.append(there, back)[0])
        roads.append(_road_json(network, plane, name, edits, np.array(chosen)))
    if roads and "name" in links.labels:
        street = roads[0]["name"]
        if len(whole := usable[links.labels["name"][usable] == street]):
            roads.append(
                _road_json(network, plane, f"All of {street}", [{"street": street}], whole)
            )
    return roads


def _road_json(network: Network, plane: Plane, name: str, edits: list[Json], chosen: Ints) -> Json:
    links = network.links
    minutes, km = (
        links.costs.get(cost, np.zeros(len(links)))[chosen].sum() for cost in ("time", "distance")
    )
    paths = paths_between(network, plane, links.tail[chosen], links.head[chosen])
    return {
        "links": edits,
        "name": name,
        "kmh": float(60 * km / minutes) if network.mode and minutes and km else None,
        "paths": drawn([path for path in paths if len(path)]),
    }


def _stretch(tail: Ints, head: Ints, first: int, second: int) -> list[int]:
    """Two neighbours, and the nodes beyond each as far as a junction or a dead end."""
    nodes = [first, second]
    for _ in range(2):
        while len(nodes) <= _MOST_LINKS:
            here = nodes[-1]
            onward = set(np.append(head[tail == here], tail[head == here]).tolist()) - {nodes[-2]}
            if len(onward) != 1 or onward & set(nodes):
                break
            nodes += onward
        nodes.reverse()
    return nodes


def _gaps(
    network: Network, plane: Plane, tail: Ints, head: Ints, point: Floats, reach: float
) -> Floats:
    """From the point to each link or hop as it is drawn; infinite if it is plainly too far."""
    start, end = (plane.place(network.nodes)[each] for each in (tail, head))
    length, away = np.hypot(*(end - start).T), np.hypot(*((start + end) / 2 - point).T)
    maybe = np.flatnonzero(away <= reach + 1.5 * length)
    gaps = np.full(len(tail), np.inf)
    lines = lines_between(network, plane, tail[maybe], head[maybe])
    gaps[maybe] = shapely.distance(lines, shapely.Point(point))
    return gaps
