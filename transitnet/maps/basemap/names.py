"""The names written on a map, so that a reader can find their way."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from transitnet.maps.basemap.plane import Plane
from transitnet.maps.basemap.streets import Streets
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
    angles: Floats
    """Degrees, for a name that lies along its street. NaN for one beside its point."""
    most: int
    """How many to write at once."""
    gap: int
    """The pixels to leave around each."""
    minor: bool
    """They are small, and each has a dot, since the map shows no stops."""


def place_names(
    network: Network, plane: Plane, stops: Ints, zones: Zones, zone_points: Floats, streets: Streets
) -> Names:
    """Named zones, the most populous first; then stops; then a road network's longest streets."""
    nodes, most = network.nodes, 0 if network.has_routes else _MOST_STREETS
    along = list(zip(streets.names[:most], streets.points, streets.angles, strict=False))
    # An id is a landmark only for want of anything better.
    names = nodes.names if along else np.where(nodes.names != "", nodes.names, nodes.ids)
    named = [(names[stop], plane.nodes[stop], np.nan) for stop in stops] + along
    if zones.names is not None:
        people = np.nan_to_num(zones.attributes.get("population", np.zeros(len(zones))))
        order = np.argsort(-people, kind="stable")
        named = [(zones.names[zone], zone_points[zone], np.nan) for zone in order] + named
    named = [each for each in named if each[0] and np.isfinite(each[1]).all()]
    words, angles = tidied([each[0] for each in named]), np.array([each[2] for each in named])
    points, minor = np.array([each[1] for each in named]).reshape(-1, 2), len(words) > FEW_STOPS
    most, gap = (40, 1) if len(words) <= 40 else (16, 22 if minor else 12)
    return Names(points, words, angles, most, gap, minor)


def tidied(names: list[str]) -> list[str]:
    """Some agencies write every name in capitals, which shout, and some say a word twice."""
    if sum(name.isupper() and len(name) > 6 for name in names) > 0.8 * len(names):
        names = [name.title() if name.isupper() else name for name in names]
    return [" ".join(word for word, _ in groupby(name.split())) for name in names]
