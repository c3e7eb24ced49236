"""A pair's path on a link network, as named legs."""

from __future__ import annotations

from functools import partial

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.prepare.links.graph import walk_costs
from transitnet.prepare.links.lines import part_of_line
from transitnet.routers.journey import Leg, Place, node_place
from transitnet.routers.links.prepared import PreparedLinks


def link_legs(router: PreparedLinks, origin: int, destination: int) -> list[Leg] | None:
    """A leg for each link, or part of one, and for each turn that takes time. None if no path."""
    path, arcs = router.tracer.links_between(origin, destination), router.graph.arcs
    if path is None:
        return None
    stretches: list[list[int]] = []
    for arc in path:
        if stretches and arcs.start[arc] > 0:
            stretches[-1].append(arc)
        elif arcs.link[arc] >= 0:
            stretches.append([arc])
    if arcs.walk_km is None or arcs.walk_to is None:
        vertex, km = arcs.centroids[[origin, destination]], router.joins.km[[origin, destination]]
    else:
        vertex, km = arcs.walk_to[[path[0], path[-1]]], arcs.walk_km[[path[0], path[-1]]]
    places = router.place(origin), router.place(destination)
    first, last = map(partial(_joining, router), places, vertex, km)
    walks = walk_costs(router.links.links, router.setup.parameters, km)
    return [
        *[Leg("access", places[0], first, *_numbers(walks, [0]))] * bool(km[0]),
        *(leg for stretch in stretches for leg in _along(router, stretch, first, last)),
        *[Leg("egress", last, places[1], *_numbers(walks, [1]))] * bool(km[1]),
    ]


def _along(router: PreparedLinks, stretch: list[int], first: Place, last: Place) -> list[Leg]:
    """The turn into some arcs of one link, and those arcs."""
    network, arcs, rides = router.links, router.graph.arcs, router.rides
    links, link, legs = network.links, int(arcs.link[stretch[0]]), []
    start, end = float(arcs.start[stretch[0]]), arcs.start[stretch[-1]] + arcs.share[stretch[-1]]
    here = first if start > 0 else node_place(network.nodes, links.tail[link])
    end = float(round(end, 13))
    there = last if end < 1 else node_place(network.nodes, links.head[link])
    time, cost, distance = _numbers(router.graph.costs, stretch)
    street = _street(router, link) or None
    if minutes := float(arcs.turn_time[stretch[0]]):
        turning = minutes * router.setup.parameters.family("weights.")["time"]
        legs.append(Leg("turn", here, here, minutes, turning, street=street))
        time, cost = time - minutes, cost - turning
    drawn = links.shapes is not None and links.shapes[link] is not None
    line = tuple(map(tuple, part_of_line(network, link, start, end).tolist())) if drawn else ()
    kind = "link" if rides is None else "ride" if link < rides else "walk"
    return [*legs, Leg(kind, here, there, time, cost, distance, line=line, street=street)]


def _street(router: PreparedLinks, link: int) -> str:
    names = router.links.links.labels.get("name")
    return "" if names is None else names[link]


def _joining(router: PreparedLinks, place: Place, vertex: int, km: float) -> Place:
    """Where a place meets the network. A point on a link is named after that link."""
    network, arcs = router.links, router.graph.arcs
    if vertex < len(network.nodes):
        return node_place(network.nodes, vertex)
    if not km:
        return place
    arc = int((arcs.tail == vertex).argmax())
    link, share = int(arcs.link[arc]), float(arcs.start[arc])
    ends = network.nodes.ids[[network.links.tail[link], network.links.head[link]]]
    x, y = part_of_line(network, link, share, share)[0].tolist()
    return Place(f"between {ends[0]} and {ends[1]}", _street(router, link), x, y)


def _numbers(costs: dict[str, Floats], rows: list[int]) -> tuple[float, float, float]:
    distance = float(costs["distance"][rows].sum()) if "distance" in costs else np.nan
    return float(costs["time"][rows].sum()), float(costs["cost"][rows].sum()), distance
