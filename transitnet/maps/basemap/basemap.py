"""What every view of a network shows: its zones, lines, stops and place names."""

from __future__ import annotations

import re
from collections import Counter
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from transitnet.maps.basemap.lines import link_strokes, route_strokes, station_hops, street_strokes
from transitnet.maps.basemap.names import FEW_STOPS, Names, place_names
from transitnet.maps.basemap.outlines import Outline, zone_outlines
from transitnet.maps.basemap.plane import Plane
from transitnet.maps.basemap.streets import Streets
from transitnet.maps.shapes import KeyItem, dot_radius
from transitnet.model.arrays import Floats, Ints, Texts, positions
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.routers.places import service_of

_MOST_NAMELESS_STOPS = 200
"""A larger link network shows no nodes, unless they have names."""


class Basemap:
    """The service of a study's period, or its links, with its zones. Points are on the plane."""

    def __init__(self, setup: Setup, zones: Zones) -> None:
        network, nodes = setup.network, setup.network.nodes
        self.network, self.zones, self.routes = network, zones, list[int]()
        self._stored_nodes = len(setup.unedited.nodes)
        """Those after so many were added by the scenario."""
        self._whole_key: list[KeyItem] = []
        self.calls = np.zeros((2, 0), dtype=np.int64)
        """Each station that is served, over each route that serves it."""
        if not network.has_routes:
            tail, head = network.links.tail, network.links.head
            self.plane = plane = Plane.of(network, tail, head)
            self.lines = link_strokes(network, plane)
            shown = (nodes.names != "") | (len(nodes) <= _MOST_NAMELESS_STOPS)
            weight = np.bincount(np.append(tail, head), minlength=len(nodes)) + 0.5
        else:
            service = service_of(setup)
            tail, head, route = station_hops(network, service)
            self.plane = plane = Plane.of(network, tail, head)
            self.lines, self._whole_key = route_strokes(network, service, plane)
            self.routes, weight = (
                np.unique(route).tolist(),
                _prominence(tail, head, route, len(nodes)),
            )
            self.calls = np.unique([np.append(tail, head), np.tile(route, 2)], axis=1)
            shown = weight > 0
            weight[tail[~np.isin(network.routes.modes, ("bus", ""))[route]]] += 3
            for added in range(self._stored_nodes, len(nodes)):
                weight[added] += 100 * _is_landmark(nodes.names[added])
        stops = np.flatnonzero(shown & np.isfinite(plane.nodes).all(axis=1))
        self.stops = stops[np.argsort(-weight[stops], kind="stable")]
        """The nodes to draw, the best connected first."""
        self.stop_points, self.zone_points = plane.nodes[self.stops], plane.zones(network, zones)
        self.stop_radius = 2.6 if len(stops) <= FEW_STOPS else 1.5
        self.zone_radius = dot_radius(len(zones), 2.4, 11)
        self.streets = street_strokes(network, plane)
        self.outlines: list[Outline] | None = None
        """By zone; None to draw zones as dots."""
        self.zone_texts = _zone_texts(setup.zones, zones)
        if setup.zones is None:
            self.zone_word = network.node_word
            self.zone_labels = list(map(nodes.label, positions(nodes.ids, zones.nodes.tolist())))
        else:
            self.zone_word, self.zone_labels = "zone", _zone_labels(setup.zones, zones)
            self.outlines = zone_outlines(plane, self.zone_points, zones.shapes)

    @property
    def stop_names(self) -> list[str]:
        """For each of ``stops``: its name, or else its id."""
        nodes = self.network.nodes
        return [nodes.names[stop] or nodes.ids[stop] for stop in self.stops]

    @cached_property
    def names(self) -> Names:
        """Landmarks to find one's way by."""
        names, added = self.network.nodes.names, self.stops >= self._stored_nodes
        stops = self.stops[~added | np.fromiter(map(_is_landmark, names[self.stops]), bool)]
        streets = (
            self.named_streets if not self.network.has_routes else Streets.of(None, self.plane)
        )
        return place_names(self.network, self.plane, stops, self.zones, self.zone_points, streets)

    @cached_property
    def named_streets(self) -> Streets:
        """Those that people drive on or, on transit, walk on."""
        network = self.network
        walked = network.streets if self.plane.kind == "metres" else None
        return Streets.of(walked if network.has_routes else network, self.plane)

    @property
    def zone_ids(self) -> list[str]:
        """In the order of a view's values."""
        return self.zones.ids.tolist()

    @cached_property
    def key(self) -> list[KeyItem]:
        """What the lines are, of those that the first view shows."""
        low, high = self.bounds
        seen = {
            stroke.colour
            for stroke in self.lines
            if any(((low <= path) & (path <= high)).all(axis=1).any() for path in stroke.paths)
        }
        return [item for item in self._whole_key if item.colour in seen]

    @cached_property
    def zone_places(self) -> list[str]:
        """What a headline calls each zone. One known only by a long code takes a nearby name."""
        places = list(self.zone_labels)
        coded = [
            len(label) > 15 and label == f"Zone {zone}"
            for label, zone in zip(places, self.zones.ids, strict=True)
        ]
        chosen = np.flatnonzero(np.array(coded) & np.isfinite(self.zone_points).all(axis=1))
        for zone, words in zip(chosen, self.near(self.zone_points[chosen]), strict=True):
            places[zone] = words or places[zone]
        return places

    def by_zone(self, ids: Texts, values: Floats) -> Floats:
        """Values by id, in the order of the map's zones. A scenario can add or remove stops."""
        at = positions(ids, self.zones.ids.tolist())
        return np.where(at >= 0, values[at], np.nan)

    def near(self, points: Floats) -> list[str]:
        """For each point: ``near`` and a landmark within a km, or nothing."""
        names = self.names
        if not names.words or self.plane.kind != "metres":
            return [""] * len(points)
        found = zip(*cKDTree(names.points).query(np.nan_to_num(points, nan=1e9)), strict=True)
        return [f"near {names.words[at]}" if metres < 1000 else "" for metres, at in found]

    @property
    def central_zone(self) -> int:
        """A zone that is likely to be well served: by a prominent stop near the middle."""
        known = np.flatnonzero(np.isfinite(self.zone_points.sum(axis=1)))
        if not len(known):
            return 0
        target = np.median(self.zone_points[known], axis=0)
        if len(self.stops):
            hubs = self.stop_points[: 1 + len(self.stops) // 20]
            target = hubs[np.hypot(*(hubs - target).T).argmin()]
        return int(known[np.hypot(*(self.zone_points[known] - target).T).argmin()])

    @cached_property
    def bounds(self) -> Floats:
        """The lower left and upper right of the first view: the zones and any added stops."""
        points = np.vstack(
            [self.zone_points, *(ring for each in self.outlines or [] for ring in each)]
        )
        points = np.vstack([points, self.plane.nodes[self._stored_nodes :]])
        if self.outlines is None:
            paths = [path for stroke in self.lines for path in stroke.paths]
            points = np.vstack([points, self.stop_points, *paths])
        points = points[np.isfinite(points.sum(axis=1))]
        if not len(points):
            points = np.zeros((1, 2))
        reach = np.hypot(*(points - np.median(points, axis=0)).T)
        points = points[reach <= 5 * np.quantile(reach, 0.9)]
        margin = max(np.ptp(points, axis=0).max() * (0.015 if self.outlines else 0.05), 50)
        return np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])


def _is_landmark(name: str) -> bool:
    """An added stop is one if the planner named it, and not if it is only numbered."""
    return bool(name) and not re.search(r" stop \d+$", name)


def _zone_labels(zones: Zones, centroids: Zones) -> list[str]:
    """Each zone's name, with its id if another has that name too."""
    names = {} if zones.names is None else dict(zip(zones.ids, zones.names, strict=True))
    uses = Counter(names.values())
    labels = []
    for zone in centroids.ids:
        name = names.get(zone)
        labels.append(
            f"Zone {zone}" if not name else name if uses[name] == 1 else f"{name} ({zone})"
        )
    return labels


def _zone_texts(zones: Zones | None, centroids: Zones) -> list[str]:
    """What each zone's text columns say, such as its district."""
    said = {}
    if zones is not None:
        rows = zip(zones.ids, *zones.labels.values(), strict=True)
        said = {zone: " · ".join(dict.fromkeys(filter(None, words))) for zone, *words in rows}
    return [said.get(zone, "") for zone in centroids.ids]


def _prominence(tail: Ints, head: Ints, route: Ints, count: int) -> Floats:
    """By node: how well it would serve as a landmark. Junctions and termini do best."""
    ends = np.concatenate([[tail, head], [head, tail]], axis=1)
    neighbours = np.bincount(np.unique(ends, axis=1)[0], minlength=count)
    routes = np.bincount(np.unique([ends[0], np.tile(route, 2)], axis=1)[0], minlength=count)
    return np.sqrt(routes) + np.abs(neighbours - 2.0) * (neighbours > 0) + (neighbours == 1)
