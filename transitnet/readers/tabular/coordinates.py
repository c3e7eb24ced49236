"""Coordinates from tables and other reference systems, to WGS 84 degrees."""

from __future__ import annotations

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Floats
from transitnet.readers.tabular.table import Table

Geometries = NDArray[np.object_]
"""Shapely geometries in two dimensions, with None for a missing one."""


def parse_crs(crs: object) -> pyproj.CRS:
    """From whatever names one: ``EPSG:32619``, a bare code, WKT."""
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise UsageError(
            f"{str(crs)!r} is not a coordinate reference system", fix="Write it like EPSG:32619."
        ) from None


def to_degrees(x: Floats, y: Floats, crs: object, file: object) -> tuple[Floats, Floats]:
    """Longitude and latitude. NaN stays NaN."""
    source = parse_crs(crs)
    try:
        transformer = pyproj.Transformer.from_crs(source, 4326, always_xy=True)
        lon, lat = transformer.transform(np.append(x, np.nan), np.append(y, np.nan))
    except pyproj.exceptions.ProjError:
        lon = lat = np.full(len(x) + 1, np.inf)
    known = ~np.isnan(x + y)
    lon, lat = np.where(known, lon[:-1], np.nan), np.where(known, lat[:-1], np.nan)
    wrong = known & ~((np.abs(lon) <= 180) & (np.abs(lat) <= 90))
    if wrong.any():
        at = wrong.argmax()
        raise InputError(
            f"the point {x[at]:.10g}, {y[at]:.10g} is not on the Earth in {source.name}",
            file=file,
            fix="Give the right reference system with --crs.",
        )
    return lon, lat


def look_like_degrees(x: Floats, y: Floats) -> bool:
    """Whether coordinates of no stated system can only be the degrees of one city or region.

    Plane coordinates that happen to lie in range are told apart by their extent, which would be
    a continent's, or by being whole numbers, or by starting from the origin.
    """
    known = ~np.isnan(x + y)
    x, y = x[known], y[known]
    if not len(x) or np.abs(x).max() > 180 or np.abs(y).max() > 80:
        return False
    extent = max(np.ptp(x), np.ptp(y))
    precise = np.mean(np.abs(np.round(x, 2) - x) + np.abs(np.round(y, 2) - y) > 1e-9) > 0.5
    return bool(precise and extent < 4 and np.hypot(x, y).min() > 2 * extent)


def read_pair(table: Table, east: str, north: str) -> tuple[Floats, Floats]:
    """Two coordinate columns, both filled or both blank (NaN) on each row."""
    if table.filled(east).any() or table.filled(north).any():
        table.need(east, north)
    for column, other in ((east, north), (north, east)):
        half = table.filled(other) & ~table.filled(column)
        table.refuse(half, column, "is blank", f"Give both {east} and {north}.")
    return table.numbers(east, np.nan, signed=True), table.numbers(north, np.nan, signed=True)


def read_degrees(table: Table, east: str = "lon", north: str = "lat") -> tuple[Floats, Floats]:
    """Columns of longitude and latitude."""
    lon, lat = read_pair(table, east, north)
    swapped = (np.abs(lat) > 90) & (np.abs(lat) <= 180) & (np.abs(lon) <= 90)
    table.refuse(swapped, north, "cannot be {}", f"It seems that {east} and {north} are swapped.")
    fix = "Give degrees (WGS 84)."
    if east == "lon":
        fix = "Give degrees, or call the columns x and y and name their system with --crs."
    table.refuse(np.abs(lon) > 180, east, "cannot be {}", fix)
    table.refuse((np.abs(lat) > 90) & ~swapped & (np.abs(lon) <= 180), north, "cannot be {}", fix)
    return lon, lat


def read_places(table: Table, crs: object) -> tuple[Floats, Floats, bool]:
    """A table's ``lon, lat`` or ``x, y``, and whether the result is known to be in degrees."""
    if table.filled("lon").any() or table.filled("lat").any():
        return *read_degrees(table), True
    x, y = read_pair(table, "x", "y")
    if crs is None or np.isnan(x).all():
        return x, y, False
    table.report.stop_if_problems()
    return *to_degrees(x, y, crs, table.file), True


def tidied(geometry: Geometries, crs: object, file: str) -> Geometries:
    """Flat, with None for an empty one, and in WGS 84 if the ``crs`` is known."""
    geometry = shapely.force_2d(geometry)
    geometry[shapely.is_empty(geometry)] = None
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        raise InputError("a coordinate is not a number", file=file, fix="Repair the geometry.")
    if crs is None:
        return geometry
    return shapely.transform(
        geometry, lambda xy: np.column_stack(to_degrees(xy[:, 0], xy[:, 1], crs, file))
    )
