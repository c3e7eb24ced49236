"""The names written on a map, so that a reader can find their way."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from transitnet.maps.basemap.plane import Plane
from transitnet.model.arrays import Floats, Ints
from transitnet.model.network import Network
from transitnet.model.zones import Zones

FEW_STOPS = 300
"""A map with no more shows them all."""
_MOST_STREETS = 400


@dataclass(frozen=True, eq=False)
class Names:
    """The best landmark first. Whatever draws them leaves out those that would crowd it."""

    points: Floats
    words: list[str]
    most: int
    """How many to write at once."""
    gap: int
    """The pixels to leave around each."""
    minor: bool
    """They are small, and each has a dot, since the map shows no stops."""


def place_names(
    network: Network, plane: Plane, stops: Ints, zones: Zones, zone_points: Floats
) -> Names:
    """Named zones, the most populous first; then stops; then a road network's longest streets."""
    nodes = network.nodes
    has_streets = not network.has_routes and "name" in network.links.labels
    streets = _streets(network, plane) if has_streets else []
    # An id is a landmark only for want of anything better.
    names = nodes.names if streets else np.where(nodes.names != "", nodes.names, nodes.ids)
    named = [(names[stop], plane.nodes[stop]) for stop in stops] + streets
    if zones.names is not None:
        people = np.nan_to_num(zones.attributes.get("population", np.zeros(len(zones))))
        order = np.argsort(-people, kind="stable")
        named = [*zip(zones.names[order], zone_points[order], strict=True), *named]
    named = [(name, point) for name, point in named if name and np.isfinite(point).all()]
    words = tidied([name for name, _ in named])
    points, minor = np.array([point for _, point in named]).reshape(-1, 2), len(words) > FEW_STOPS
    most, gap = (40, 1) if len(words) <= 40 else (16, 22 if minor else 12)
    return Names(points, words, most, gap, minor)


def tidied(names: list[str]) -> list[str]:
    """Some agencies write every name in capitals, which shout, and some say a word twice."""
    if sum(name.isupper() and len(name) > 6 for name in names) > 0.8 * len(names):
        names = [name.title() if name.isupper() else name for name in names]
    return [" ".join(word for word, _ in groupby(name.split())) for name in names]


def _streets(network: Network, plane: Plane) -> list[tuple[str, Floats]]:
    """The longest streets, each named on the link nearest to its middle."""
    links = network.links
    ends = plane.nodes[np.column_stack([links.tail, links.head])]
    usable = np.isfinite(ends).all(axis=(1, 2)) & (links.labels["name"] != "")
    ends, numbers = ends[usable], dict[str, int]()
    street = np.array(
        [numbers.setdefault(name, len(numbers)) for name in links.labels["name"][usable]], dtype=int
    )
    lengths, names = np.bincount(street, np.hypot(*(ends[:, 1] - ends[:, 0]).T)), list(numbers)
    found = []
    for each in np.argsort(-lengths)[:_MOST_STREETS]:
        points = ends[street == each].mean(axis=1)
        apart = np.hypot(*(points - points.mean(axis=0)).T)
        if apart.max() <= lengths[each]:  # or else it is many short streets with one name
            found.append((names[each], points[apart.argmin()]))
    return found
