"""Points on the sphere, and the distances between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.columns import Columns

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(lon: Floats, lat: Floats, other_lon: Floats, other_lat: Floats) -> Floats:
    """The haversine distance between points given in degrees."""
    north = np.sin(np.radians(other_lat - lat) / 2) ** 2
    east = np.sin(np.radians(other_lon - lon) / 2) ** 2
    half_chord = north + np.cos(np.radians(lat)) * np.cos(np.radians(other_lat)) * east
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half_chord, 1.0)))


def in_space_km(lon: Floats, lat: Floats) -> Floats:
    """Points as ``(n, 3)`` coordinates, in which the nearest by chord is the nearest by arc."""
    east, north = np.radians(lon), np.radians(lat)
    ring = np.cos(north)
    return EARTH_RADIUS_KM * np.column_stack(
        [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    )


def distance_words(km: float) -> str:
    """A distance as messages give it: in metres up to 2 km, as radii are, and then in km."""
    return f"{km * 1000:,.0f} m" if km <= 2 else f"{km:,.1f} km"


@dataclass(frozen=True)
class Points(Columns):
    """Places in degrees; NaN where unknown. A kept step tells them apart by where they are."""

    x: Floats
    y: Floats

    def km_to(self, others: Points) -> Floats:
        """The great-circle distance from each point to its opposite number."""
        return great_circle_km(self.x, self.y, others.x, others.y)


def nearest(points: Points, candidates: Points) -> tuple[Ints, Floats]:
    """For each point: the nearest candidate and its great-circle km, or -1 and infinity."""
    from scipy.spatial import cKDTree

    which, km = np.full(len(points.x), -1), np.full(len(points.x), np.inf)
    asked, known = (np.flatnonzero(np.isfinite(each.x + each.y)) for each in (points, candidates))
    if len(asked) and len(known):
        tree = cKDTree(in_space_km(candidates.x[known], candidates.y[known]))
        which[asked] = known[tree.query(in_space_km(points.x[asked], points.y[asked]))[1]]
        km[asked] = points[asked].km_to(candidates[which[asked]])
    return which, km
