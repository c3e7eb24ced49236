"""Distances on the sphere."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats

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
