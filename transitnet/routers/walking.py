"""Walking all the way, a block at a time."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.model.arrays import Floats, fingerprint
from transitnet.model.earth import EARTH_RADIUS_KM, Points, in_space_km
from transitnet.model.ends import Ends
from transitnet.model.kept import kept
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.travel import on_foot
from transitnet.prepare.walking.ground import Ground

_WALKED = ("time", "distance")


def walker_for(setup: Setup, ends: Ends, ground: Ground) -> Engine | None:
    """The engine of the walks that the study allows, if it allows any."""
    if not (setup.parameters.allow_walk_only and setup.network.geographic):
        return None
    one, other = (Points(side.x, side.y) for side in (ends.origins, ends.destinations))
    if not setup.quickest:
        return _Near(ground.for_walking(), one, other)
    if ground.streets is None or np.isnan(ends.centroids.x + ends.centroids.y).any():
        return _Straight(setup.parameters, in_space_km(one.x, one.y), in_space_km(other.x, other.y))
    walking = setup.parameters.for_walking()
    key = fingerprint(one, other, walking)
    kind = "walker" if ends.square else "walker between"  # so that many points do not oust it
    return kept(setup.network.streets, kind, key, lambda: _on_streets(setup, ends, walking))


def _on_streets(setup: Setup, ends: Ends, walking: Parameters) -> Engine:
    """The very engine of ``--by walk``, so that transit is never slower than that."""
    from transitnet.routers.links.router import LinkRouter

    def placed(side: Zones) -> Zones:
        return Zones.of(side.ids, x=side.x, y=side.y)

    afoot = replace(
        on_foot(replace(setup, parameters=walking)),
        origins=placed(ends.origins),
        destinations=placed(ends.destinations),
    )
    return LinkRouter(afoot).engine(_WALKED, by_rows=False)


@dataclass(frozen=True, eq=False)
class _Straight:
    """Any distance, in straight lines."""

    parameters: Parameters
    origins: Floats
    """``(origins, 3)``, km from the centre of the earth."""
    destinations: Floats
    names: tuple[str, ...] = _WALKED
    by_rows: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.origins), len(self.destinations)

    def fill(self, first: int, out: Floats) -> None:
        from scipy.spatial.distance import cdist

        arc = cdist(self.origins, self.destinations[first : first + out.shape[2]])
        arc *= 0.5 / EARTH_RADIUS_KM
        np.arcsin(np.minimum(arc, 1, out=out[1]), out=out[1])
        out[1] *= 2 * EARTH_RADIUS_KM * self.parameters.walk_detour
        np.multiply(out[1], 60 / self.parameters.walk_speed, out=out[0])


@dataclass(frozen=True, eq=False)
class _Near:
    """Up to twice ``access_radius``."""

    ground: Ground
    origins: Points
    destinations: Points
    names: tuple[str, ...] = _WALKED
    by_rows: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.origins.x), len(self.destinations.x)

    def fill(self, first: int, out: Floats) -> None:
        block = self.destinations[np.arange(first, first + out.shape[2])]
        radius = 2 * self.ground.parameters.access_radius
        column, row, km = self.ground.measure_within(block, self.origins, radius)
        out[:] = np.nan
        out[:, row, column] = self.ground.minutes(km), km
