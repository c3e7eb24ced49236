"""The lines of a map: routes, links and streets."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from transitnet.maps.plane import Plane
from transitnet.model.arrays import Floats, Ints
from transitnet.model.network import Network
from transitnet.model.transit import Routes
from transitnet.prepare.hops import transit_of
from transitnet.prepare.service import Service

_PALETTE = "d7263d 1b998b f49d37 3f88c5 7b4b94 6a994e e040a0 8c5e3c 00a6d6 b5a300 444b6e ff6b35"
_MODE_COLOURS = {"rail": "22223b", "subway": "d7263d", "tram": "7b4b94", "ferry": "00a6d6"}
_PLAIN = "3d4a5c"
_MOST_COLOURS = 12
_MOST_BOLD_ROUTES = 40
_MOST_LINES = 60_000
"""Past this many, the shortest lines of a street or link network are left out."""


@dataclass(frozen=True, eq=False)
class Stroke:
    """Lines that look alike. Widths are screen pixels."""

    paths: list[Floats]
    colour: str
    width: float
    offset: float = 0.0
    """To the right of each path, so that routes which share a street lie side by side."""

    @property
    def bold(self) -> bool:
        """Bold lines get a white edge. The rest are drawn faint."""
        return self.width >= 2


def station_hops(network: Network, service: Service) -> tuple[Ints, Ints, Ints]:
    """The two stations and the route of each hop."""
    call = service.hops
    station = network.nodes.station[service.stop]
    return station[call], station[call + 1], service.call_route[call]


def route_strokes(
    network: Network, service: Service, plane: Plane
) -> tuple[list[Stroke], list[tuple[str, str]]]:
    """The running routes, and a key of colours and names. A crowd is coloured by mode."""
    looks, key = _looks(transit_of(network).routes, np.unique(service.route).tolist())
    points, sharers = plane.nodes, defaultdict[tuple[int, int], list[tuple[str, float]]](list)
    known = np.isfinite(points.sum(axis=1)).tolist()
    for one, other, route in zip(
        *(each.tolist() for each in station_hops(network, service)), strict=True
    ):
        # A hop keeps the direction of its first route, so that sides do not flip along a street.
        hop = (other, one) if (other, one) in sharers else (one, other)
        if one != other and known[one] and known[other] and looks[route] not in sharers[hop]:
            sharers[hop].append(looks[route])
    paths = defaultdict(list)
    for hop, sharing in sharers.items():
        bold = [look for look in sharing if look[1] >= 2]
        for look in sharing:
            side = bold.index(look) - (len(bold) - 1) / 2 if look in bold else 0
            paths[(*look, side * look[1])].append(points[list(hop)])
    strokes = [Stroke(lines, *look) for look, lines in paths.items()]
    return sorted(strokes, key=lambda stroke: stroke.width), key


def _looks(
    routes: Routes, running: list[int]
) -> tuple[dict[int, tuple[str, float]], list[tuple[str, str]]]:
    """Each route's colour and width. A mode with a crowd of routes is a faint web."""
    modes = routes.modes[running].tolist()
    few = [at for at in running if modes.count(routes.modes[at]) <= _MOST_BOLD_ROUTES]
    own = {at: routes.colours[at].lower() for at in few}
    own = {at: rgb for at, rgb in own.items() if re.fullmatch("(?!ffffff)[0-9a-f]{6}", rgb)}
    spare = [colour for colour in _PALETTE.split() if colour not in own.values()]
    palette = iter(spare if len(few) - len(own) <= len(spare) else [])
    looks, names = {}, defaultdict[str, list[str]](list)
    for at in running:
        colour = own.get(at) or next(palette, None) if at in few else None
        mode = routes.modes[at]
        width = 0.7 if at not in few else 2.6 if len(few) <= _MOST_COLOURS else 2.0
        looks[at] = (f"#{colour or _MODE_COLOURS.get(mode, _PLAIN)}", width)
        name = routes.names[at] or routes.ids[at] if colour else mode.capitalize() or "Routes"
        names[looks[at][0]].append(name)
    return looks, [(colour, ", ".join(dict.fromkeys(each))) for colour, each in names.items()]


def link_paths(network: Network, points: Floats, plane: Plane) -> list[Floats]:
    """The links as few lines as will do, each pair of nodes once."""
    links = network.links
    ends = np.sort(np.column_stack([links.tail, links.head]), axis=1).astype(np.int64)
    drawn = np.isfinite(points[ends]).all(axis=(1, 2)) & links.open
    link = np.flatnonzero(drawn)
    link = link[np.unique(ends[link] @ [len(points), 1], return_index=True)[1]]
    lines = shapely.linestrings(points[ends[link]])
    if links.shapes is not None and plane.kind != "schematic":
        shapes = shapely.transform(shapely.from_wkb(links.shapes[link]), plane.project)
        lines = np.where(shapely.is_missing(shapes), lines, shapes)
    lines = shapely.get_parts(
        shapely.line_merge(shapely.multilinestrings(shapely.get_parts(lines)))
    )
    lines = shapely.simplify(lines[np.argsort(-shapely.length(lines))[:_MOST_LINES]], 4)
    if not len(lines):
        return []
    return np.split(shapely.get_coordinates(lines), np.cumsum(shapely.get_num_points(lines))[:-1])


def link_strokes(network: Network, plane: Plane) -> list[Stroke]:
    """A link network."""
    paths = link_paths(network, plane.nodes, plane)
    return [Stroke(paths, f"#{_PLAIN}", 2.0 if len(paths) < 150 else 0.7)]


def street_strokes(network: Network, plane: Plane) -> list[Stroke]:
    """The streets that a transit network's passengers walk on, if it has them."""
    streets = network.streets
    if streets is None or plane.kind != "metres":
        return []
    points = plane.project(np.column_stack([streets.nodes.x, streets.nodes.y]))
    return [Stroke(link_paths(streets, points, plane), "#aab2bd", 0.6)]
