"""Walking all the way, a block at a time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.model.arrays import Floats
from transitnet.model.earth import EARTH_RADIUS_KM, Points, in_space_km
from transitnet.model.ends import Ends
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.transit.on_streets import OnStreets

_WALKED = ("time", "distance")


def walker_for(setup: Setup, ends: Ends, walkways: Walkways) -> Engine | None:
    """The engine of the walks that the study allows, if it allows any."""
    if not (setup.parameters.allow_walk_only and setup.network.geographic) or setup.must_use:
        return None
    one, other = (Points(side.x, side.y) for side in (ends.origins, ends.destinations))
    if not setup.quickest:
        return _Walker(walkways.for_walking(), one, other)
    if walkways.streets is None or np.isnan(ends.centroids.x + ends.centroids.y).any():
        return _AnyDistance(walkways.for_walking(), one, other)
    afoot = OnStreets.of(setup, "walk", ends.origins, ends.destinations)
    return (_between_centroids if ends.square else _between_others)(afoot.network, afoot)


def _on_streets(streets: Network, afoot: OnStreets) -> Engine | None:
    """The very engine of ``--by walk``, so that transit is never slower than that."""
    return afoot.router().engine_by_columns(_WALKED)


# Kept apart, so that many other points do not oust the centroids.
_between_centroids, _between_others = keep()(_on_streets), keep()(_on_streets)


@dataclass(frozen=True, eq=False)
class _Walker:
    """Up to twice ``access_radius``."""

    walkways: Walkways
    origins: Points
    destinations: Points
    names: tuple[str, ...] = _WALKED
    by_rows: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.origins.x), len(self.destinations.x)

    def fill(self, first: int, out: Floats) -> None:
        block = self.destinations[np.arange(first, first + out.shape[2])]
        radius = 2 * self.walkways.parameters.access_radius
        column, row, km = self.walkways.measure_within(block, self.origins, radius)
        out[:] = np.nan
        out[:, row, column] = self.walkways.minutes(km), km


class _AnyDistance(_Walker):
    """In straight lines."""

    @cached_property
    def _in_space(self) -> list[Floats]:
        return [in_space_km(side.x, side.y) for side in (self.origins, self.destinations)]

    def fill(self, first: int, out: Floats) -> None:
        from scipy.spatial.distance import cdist

        parameters, (origins, destinations) = self.walkways.parameters, self._in_space
        arc = cdist(origins, destinations[first : first + out.shape[2]])
        arc *= 0.5 / EARTH_RADIUS_KM
        np.arcsin(np.minimum(arc, 1, out=out[1]), out=out[1])
        out[1] *= 2 * EARTH_RADIUS_KM * parameters.walk_detour
        np.multiply(out[1], 60 / parameters.walk_speed, out=out[0])
