"""A pair's path on a link network, as named legs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.routers.journey import Leg, node_place

if TYPE_CHECKING:
    from transitnet.routers.links.router import LinkRouter


class LinkLegs:
    """Paths unpacked to the original links."""

    def __init__(self, router: LinkRouter) -> None:
        self._router, self._graph = router, router.graph
        self._tracer = router.tracer

    def between(self, origin: int, destination: int) -> list[Leg] | None:
        """None if there is no path."""
        path = self._tracer.links_between(origin, destination)
        if path is None:
            return None
        return [
            *self._snap("access", origin),
            *map(self._link, path),
            *self._snap("egress", destination),
        ]

    def _link(self, link: int) -> Leg:
        network, rides = self._router.links, self._router.rides
        links = network.links
        line: tuple[Any, ...] = ()
        if links.shapes is not None and links.shapes[link] is not None:
            import shapely

            line = tuple(map(tuple, shapely.get_coordinates(shapely.from_wkb(links.shapes[link]))))
        kind = "link" if rides is None else "ride" if link < rides else "walk"
        start, end = (node_place(network.nodes, each[link]) for each in (links.tail, links.head))
        return Leg(kind, start, end, *_numbers(self._graph.costs, link), line=line)

    def _snap(self, kind: str, centroid: int) -> list[Leg]:
        if not self._graph.snaps or self._router.ends.tied[centroid] >= 0:
            return []
        zone = self._router.place(centroid)
        node = node_place(self._router.links.nodes, self._graph.centroids[centroid])
        ends = (zone, node) if kind == "access" else (node, zone)
        return [Leg(kind, *ends, *_numbers(self._graph.snaps, centroid))]


def _numbers(costs: dict[str, Any], at: int) -> tuple[float, float, float]:
    distance = float(costs["distance"][at]) if "distance" in costs else np.nan
    return float(costs["time"][at]), float(costs["cost"][at]), distance
