"""The areas that zones are drawn as."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import cKDTree

from transitnet.maps.basemap.plane import Plane
from transitnet.model.arrays import Floats, Texts

Outline = list[Floats]
"""Closed rings: anticlockwise around an area, clockwise around a hole."""
_FEWEST_FOR_CELLS = 30
_DETAIL = 4000
"""An outline is true to this share of the map's width."""


def zone_outlines(plane: Plane, points: Floats, shapes: Texts | None) -> list[Outline] | None:
    """Each zone's own polygon or, failing that, a cell around it. None if dots serve better."""
    known = np.isfinite(points).all(axis=1)
    areas = np.full(len(points), None, dtype=object)
    if shapes is not None and plane.kind != "schematic":
        areas = shapely.transform(shapely.from_wkb(shapes), plane.project)
        areas = shapely.simplify(
            areas, np.ptp(shapely.total_bounds(areas).reshape(2, 2).T) / _DETAIL
        )
    lacking = known & shapely.is_missing(areas)
    if lacking.any():
        cells = _cells(points[known]) if plane.kind != "schematic" else None
        if cells is None:
            return None
        areas[lacking] = cells[lacking[known]]
    return [rings_of(area) for area in areas]


def _cells(points: Floats) -> Texts | None:
    """The ground nearest each point, cut back where no neighbour is near: on a grid, its cells."""
    places, place = np.unique(points.round(), axis=0, return_inverse=True)
    if len(places) < _FEWEST_FOR_CELLS:
        return None
    sites, whole = shapely.points(places), shapely.multipoints(places)
    gaps = cKDTree(places).query(places, k=5)[0]
    frame = shapely.buffer(shapely.envelope(whole), gaps.max())
    cells = shapely.get_parts(shapely.voronoi_polygons(whole, extend_to=frame))
    cells = shapely.convex_hull(cells)  # Rounding can leave a cell with a tiny twist.
    site, cell = shapely.STRtree(cells).query(sites, predicate="intersects")
    nearest = np.full(len(places), None, dtype=object)
    nearest[site] = cells[cell]
    return shapely.intersection(nearest, _limits(places, nearest, gaps))[place]


def _limits(places: Floats, nearest: Texts, gaps: Floats) -> Texts:
    """How far each cell may reach: on a grid, as far as an inner cell; else, its 4th neighbour."""
    usual = np.median(gaps[:, 1])
    inner = np.flatnonzero(np.abs(shapely.area(nearest) / usual**2 - 0.95) < 0.15)
    if len(inner) and np.mean(np.abs(gaps[:, 1] / usual - 1) < 0.1) > 0.8:
        model = inner[np.argsort(shapely.length(nearest[inner]))[len(inner) // 4]]
        corners = shapely.get_coordinates(nearest[model]) - places[model]
        return shapely.polygons(places[:, None] + 1.02 * corners)
    reach = 0.75 * np.minimum(gaps[:, 4], 2 * np.quantile(gaps[:, 4], 0.8))
    return shapely.buffer(shapely.points(places), reach, quad_segs=6)


def rings_of(area: shapely.Geometry | None) -> Outline:
    """Those of all the polygons in a geometry."""
    parts = (part for part in shapely.get_parts(area) if isinstance(part, shapely.Polygon))
    turned = [shapely.geometry.polygon.orient(part) for part in parts if not part.is_empty]
    return [np.asarray(ring.coords) for each in turned for ring in (each.exterior, *each.interiors)]
