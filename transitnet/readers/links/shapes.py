"""Links' lines: read, measured and turned to run from tail to head."""

from __future__ import annotations

import numpy as np
import shapely

from transitnet.model.arrays import Flags, Floats, Ints, Texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Nodes
from transitnet.readers.tabular.coordinates import Geometries, tidied
from transitnet.readers.tabular.table import Table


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
