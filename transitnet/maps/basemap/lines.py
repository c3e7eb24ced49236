"""The lines of a map: routes, links and streets."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from transitnet.maps.basemap.plane import Plane
from transitnet.maps.shapes import KeyItem, Stroke
from transitnet.model.arrays import Flags, Floats, Ints, Texts, group_of
from transitnet.model.network import Network
from transitnet.model.transit import Routes
from transitnet.prepare.trips.hop_shapes import hop_shapes
from transitnet.prepare.trips.service import Service

_PALETTE = "d7263d 1b998b f49d37 3f88c5 7b4b94 6a994e e040a0 8c5e3c 00a6d6 b5a300 444b6e ff6b35"
_MODE_COLOURS = {"rail": "22223b", "subway": "d7263d", "tram": "7b4b94", "ferry": "00a6d6"}
_PLAIN = "3d4a5c"
_MAIN_ROADS = {"motorway", "trunk", "primary", "secondary"}
_MOST_COLOURS = 12
_MOST_BOLD_ROUTES = 40
_MOST_LINES = 60_000
"""Past this many, the shortest lines of a street or link network are left out."""
_TRUE_TO = 4
"""Metres. Lines lose the bends that are smaller."""


def station_hops(network: Network, service: Service) -> tuple[Ints, Ints, Ints]:
    """The two stations and the route of each hop."""
    call = service.hops
    station = network.nodes.station[service.stop]
    return station[call], station[call + 1], service.call_route[call]


def route_labels(routes: Routes) -> list[str]:
    """What to call each route: its name, with its id if another has that name too."""
    names = [name or route for name, route in zip(routes.names, routes.ids, strict=True)]
    uses = Counter(names)
    named = zip(names, routes.ids, strict=True)
    return [name if uses[name] == 1 else f"{name} ({route})" for name, route in named]


def route_strokes(
    network: Network, service: Service, plane: Plane
) -> tuple[list[Stroke], list[KeyItem]]:
    """The running routes, and their key. A crowd is coloured by mode."""
    looks, key = _looks(network.routes, np.unique(service.route).tolist())
    sharers = defaultdict[tuple[int, int], list[tuple[str, float]]](list)
    for one, other, route in zip(
        *(each.tolist() for each in station_hops(network, service)), strict=True
    ):
        # A hop keeps the direction of its first route, so that sides do not flip along a street.
        hop = (other, one) if (other, one) in sharers else (one, other)
        if one != other and looks[route] not in sharers[hop]:
            sharers[hop].append(looks[route])
    ends = np.array(list(sharers), dtype=np.int64).reshape(-1, 2)
    paths = defaultdict(list)
    for sharing, path in zip(sharers.values(), paths_between(network, plane, *ends.T), strict=True):
        bold = [look for look in sharing if look[1] >= 2]
        for look in sharing if len(path) else ():
            side = bold.index(look) - (len(bold) - 1) / 2 if look in bold else 0
            paths[(*look, side * look[1])].append(path)
    strokes = [Stroke(lines, *look) for look, lines in paths.items()]
    return sorted(strokes, key=lambda stroke: stroke.width), key


def paths_between(network: Network, plane: Plane, tail: Ints, head: Ints) -> list[Floats]:
    """The points along each link, or each hop between two stations. Empty if it has no place."""
    return paths_of(shapely.simplify(lines_between(network, plane, tail, head), _TRUE_TO))


def lines_between(network: Network, plane: Plane, tail: Ints, head: Ints) -> Texts:
    """The same as Shapely lines, with all their bends; or None."""
    straight = plane.place(network.nodes)[np.column_stack([tail, head])]
    lines = np.full(len(tail), None, dtype=object)
    if plane.kind != "schematic":
        lines = shapely.transform(_shapes_between(network, tail, head), plane.project)
    lacking = np.isfinite(straight).all(axis=(1, 2)) & shapely.is_missing(lines)
    lines[lacking] = shapely.linestrings(straight[lacking])
    return lines


def gaps_to(
    network: Network, plane: Plane, tail: Ints, head: Ints, point: Floats, reach: float
) -> Floats:
    """From a point to each link or hop as it is drawn; infinite if it is plainly out of reach."""
    start, end = (plane.place(network.nodes)[each] for each in (tail, head))
    length, away = np.hypot(*(end - start).T), np.hypot(*((start + end) / 2 - point).T)
    maybe, gaps = np.flatnonzero(away <= reach + 1.5 * length), np.full(len(tail), np.inf)
    lines = lines_between(network, plane, tail[maybe], head[maybe])
    gaps[maybe] = shapely.distance(lines, shapely.Point(point))
    return gaps


def _shapes_between(network: Network, tail: Ints, head: Ints) -> Texts:
    """The shape of a hop, or else of a link, between each pair of nodes; or None."""
    links, size = network.links, np.int64(len(network.nodes))
    shapes, wanted = np.full(len(tail), None, dtype=object), tail * size + head
    if links.shapes is not None:
        found, link = _first_with(links.tail * size + links.head, wanted)
        shapes[found] = shapely.from_wkb(links.shapes[link])
    if network.transit is not None and (patterns := network.transit.patterns).shapes is not None:
        shaped = patterns.shapes.astype(bool)[group_of(patterns.starts)]
        shaped[patterns.starts[1:] - 1] = False
        call, station = np.flatnonzero(shaped), network.nodes.station[patterns.stop]
        found, hop = _first_with(station[call] * size + station[call + 1], wanted)
        shapes[found] = hop_shapes(network, call[hop])
    return shapes


def _first_with(keys: Ints, wanted: Ints) -> tuple[Flags, Ints]:
    """Which of the wanted are among the keys, and where each of those first is."""
    distinct, first = np.unique(keys, return_index=True)
    found = np.isin(wanted, distinct)
    return found, first[np.searchsorted(distinct, wanted[found])]


def paths_of(lines: Texts) -> list[Floats]:
    """The points of each line."""
    ends = np.cumsum(shapely.get_num_coordinates(lines))
    return np.split(shapely.get_coordinates(lines), ends)[:-1]


def _looks(
    routes: Routes, running: list[int]
) -> tuple[dict[int, tuple[str, float]], list[KeyItem]]:
    """Each route's colour and width. A mode with a crowd of routes is a faint web."""
    modes, labels = routes.modes[running].tolist(), route_labels(routes)
    few = [at for at in running if modes.count(routes.modes[at]) <= _MOST_BOLD_ROUTES]
    own = {at: routes.colours[at].lower() for at in few}
    own = {at: rgb for at, rgb in own.items() if re.fullmatch("(?!ffffff)[0-9a-f]{6}", rgb)}
    spare = [colour for colour in _PALETTE.split() if colour not in own.values()]
    palette = iter(spare if len(few) - len(own) <= len(spare) else [])
    looks, names = {}, defaultdict[tuple[str, float], list[str]](list)
    for at in running:
        colour = own.get(at) or next(palette, None) if at in few else None
        mode = routes.modes[at]
        width = 0.7 if at not in few else 2.6 if len(few) <= _MOST_COLOURS else 2.0
        looks[at] = (f"#{colour or _MODE_COLOURS.get(mode, _PLAIN)}", width)
        name = labels[at] if colour else mode.capitalize() or "Routes"
        names[looks[at]].append(name)
    return looks, [
        KeyItem(colour, ", ".join(dict.fromkeys(each)), "line" if width >= 2 else "faint")
        for (colour, width), each in names.items()
    ]


def link_strokes(network: Network, plane: Plane) -> list[Stroke]:
    """A link network."""
    minor, main = _by_rank(network, plane)
    if len(minor) + len(main) < 150:
        return [Stroke(minor + main, f"#{_PLAIN}", 2.0)]
    thin = 0.5 if main else 1.3 if len(minor) < 3000 else 0.7
    return [Stroke(minor, f"#{_PLAIN}", thin), Stroke(main, f"#{_PLAIN}", 1.5)]


def street_strokes(network: Network, plane: Plane) -> list[Stroke]:
    """The streets that a transit network's passengers walk on, if it has them."""
    if network.streets is None or plane.kind != "metres":
        return []
    minor, main = _by_rank(network.streets, plane)
    return [Stroke(minor, "#aab2bd", 0.6), Stroke(main, "#aab2bd", 1.3)]


def is_main(network: Network) -> Flags:
    """By link: it is a main road."""
    classes = network.links.labels.get("class", np.full(len(network.links), ""))
    return np.fromiter(map(_MAIN_ROADS.__contains__, classes), bool, len(classes))


def _by_rank(network: Network, plane: Plane) -> Iterator[list[Floats]]:
    """The open minor roads, and then the main ones, as few lines as will do."""
    links, main = network.links, is_main(network)
    pair = np.sort(np.column_stack([links.tail, links.head]), axis=1) @ [len(network.nodes), 1]
    for link in (np.flatnonzero(links.open & chosen) for chosen in (~main, main)):
        link = link[np.unique(pair[link], return_index=True)[1]]
        parts = shapely.get_parts(lines_between(network, plane, links.tail[link], links.head[link]))
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
        longest = lines[np.argsort(-shapely.length(lines))[:_MOST_LINES]]
        yield paths_of(shapely.simplify(longest, _TRUE_TO))
