"""Links' lines: read, measured and turned to run from tail to head."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, Texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Nodes
from transitnet.readers.roads.drawn import Drawn
from transitnet.readers.tabular.coordinates import to_degrees
from transitnet.readers.tabular.table import Table

Geometries = NDArray[Any]
"""Shapely geometries in two dimensions, with None for a missing one."""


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


def read_wkt(table: Table, crs: object) -> Geometries:
    """The lines in a table's ``geometry`` column."""
    with np.errstate(invalid="ignore", over="ignore"):
        lines = shapely.from_wkt(table.texts("geometry"), on_invalid="ignore")
    unusable = table.filled("geometry") & ~is_line(lines)
    table.note(unusable, "not applied", "geometries that hold no line in well-known text")
    lines[unusable] = None
    return tidied(lines, crs, table.file)


def is_line(geometry: Geometries) -> Flags:
    """LineStrings, rings and MultiLineStrings."""
    return np.isin(shapely.get_type_id(geometry), (1, 2, 5))


def lengths_km(lines: Geometries) -> Floats:
    """Of lines in degrees, without the gaps between their parts. NaN for a missing one."""
    parts, owner = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    steps = great_circle_km(*points[:-1].T, *points[1:].T) * (part[1:] == part[:-1])
    km = np.bincount(owner[part[1:]], steps, len(lines))
    return np.where(shapely.is_missing(lines), np.nan, km)


def drawn_along(lines: Geometries, otherwise: Drawn, geographic: bool) -> Drawn:
    """The lines as a measure of their links, and ``otherwise`` where there is none."""
    if not geographic:
        return otherwise
    missing = shapely.is_missing(lines)
    return Drawn(
        np.where(missing, otherwise.km, lengths_km(lines)),
        np.where(missing, otherwise.lat, shapely.bounds(lines)[:, [1, 3]].mean(axis=1)),
        shapely.get_num_coordinates(lines) > 2,
    )


def in_one_piece(lines: Geometries) -> Geometries:
    """Each MultiLineString as one line through all its parts."""
    lines = lines.copy()
    several = shapely.get_type_id(lines) == 5
    if several.any():
        merged = shapely.line_merge(lines[several], directed=True)
        merged = np.where(shapely.is_empty(merged), lines[several], merged)
        points, owner = shapely.get_coordinates(merged, return_index=True)
        lines[several] = shapely.linestrings(points, indices=owner)
    return lines


def ends_of(lines: Geometries) -> Floats:
    """``(n, 2, 2)``: the first and the last point of each line, or NaN."""
    ends = [shapely.bounds(shapely.get_point(lines, at))[:, :2] for at in (0, -1)]
    return np.stack(ends, axis=1)


def link_shapes(lines: Geometries, nodes: Nodes, tail: Ints, head: Ints) -> Texts | None:
    """Each link's line as WKB, turned to start nearer its tail. None for a straight one."""
    lines = in_one_piece(lines)
    bent = shapely.get_num_coordinates(lines) > 2
    if not bent.any():
        return None
    places = np.column_stack([nodes.x, nodes.y])[np.column_stack([tail, head])]
    ends = ends_of(lines)
    kept, turned = (np.abs(ends - each).sum(axis=(1, 2)) for each in (places, places[:, ::-1]))
    lines = np.where(turned < kept, shapely.reverse(lines), lines)
    lines[~bent] = None
    return shapely.to_wkb(lines)
