"""The road that a counter at a point stands beside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from transitnet.model.arrays import Flags, Floats, Ints, group_of
from transitnet.model.earth import EARTH_RADIUS_KM
from transitnet.model.network import Network
from transitnet.prepare.links.lines import corners_of

NEAR_METRES = 50
_METRES_A_DEGREE = 1000 * np.radians(EARTH_RADIUS_KM)
_MOST_TURNED = 60
"""Degrees between a count's bearing and its road. A northbound road seldom points north."""
_AS_CLOSE_METRES = 5


@dataclass(frozen=True, eq=False)
class Nearby:
    """The links that pass a point, the nearest first."""

    link: Ints
    metres: Floats
    bearing: Floats
    """Where each is nearest."""
    tail: Ints
    head: Ints

    def towards(self, bearing: float) -> int | None:
        """The position of the nearest that runs that way, or any way if it is NaN."""
        return next(iter(np.flatnonzero(self._running(bearing)).tolist()), None)

    def opposite(self, at: int) -> int | None:
        """The other direction of the same road, or else its other carriageway."""
        reverse = (self.tail[:, None] == self.head) & (self.head[:, None] == self.tail)
        facing = self._running(self.bearing[at] + 180, 20) & ~reverse.any(axis=1)
        return next(iter([*np.flatnonzero(reverse[at]), *np.flatnonzero(facing)]), None)

    def has_rival(self, at: int, bearing: float, back: int | None) -> bool:
        """Whether another road would fit nearly as well. The same road, going on, is no rival."""
        joined = np.isin(self.tail, [self.tail[at], self.head[at]]) | np.isin(
            self.head, [self.tail[at], self.head[at]]
        )
        in_line = self._running(self.bearing[at], 20) | self._running(self.bearing[at] + 180, 20)
        other = ~(joined & in_line) & (np.arange(len(self.link)) != back)
        return bool(
            (
                other & self._running(bearing) & (self.metres < self.metres[at] + _AS_CLOSE_METRES)
            ).any()
        )

    def _running(self, bearing: float, within: float = _MOST_TURNED) -> Flags:
        return ~(np.abs((self.bearing - bearing + 180) % 360 - 180) > within)


class Roadside:
    """A network's lines, cut into straight pieces. Zones' connectors are no roads."""

    def __init__(self, network: Network) -> None:
        self._links = links = network.links
        kinds = links.labels.get("class", np.full(len(links), "")).astype(str)
        roads = np.flatnonzero(np.char.find(kinds, "connector") < 0)
        corners, starts = corners_of(network, roads)
        owner, pieces = roads[group_of(starts)], np.stack([corners[:-1], corners[1:]], axis=1)
        real = (owner[:-1] == owner[1:]) & (np.abs(np.diff(corners, axis=0)).sum(axis=1) > 0)
        self._link, self._pieces = owner[:-1][real], pieces[real]
        self._tree = shapely.STRtree(shapely.linestrings(self._pieces))

    def near(self, lon: float, lat: float) -> Nearby:
        """The links within ``NEAR_METRES``."""
        point, scale = (
            np.array([lon, lat]),
            _METRES_A_DEGREE * np.array([np.cos(np.radians(lat)), 1]),
        )
        reach = NEAR_METRES / scale
        found = self._tree.query(shapely.box(*(point - reach), *(point + reach)))
        pieces = (self._pieces[found] - point) * scale
        metres = shapely.distance(shapely.linestrings(pieces), shapely.Point(0, 0))
        order = np.lexsort((self._link[found], metres.round(3)))[
            : np.count_nonzero(metres <= NEAR_METRES)
        ]
        order = order[np.sort(np.unique(self._link[found][order], return_index=True)[1])]
        link, (east, north) = self._link[found][order], (pieces[order, 1] - pieces[order, 0]).T
        bearing = np.degrees(np.arctan2(east, north))
        return Nearby(link, metres[order], bearing, self._links.tail[link], self._links.head[link])
