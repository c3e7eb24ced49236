"""Isochrones and a journey, to draw over the colours of a map."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import shapely

from transitnet.maps.basemap.outlines import rings_of
from transitnet.maps.basemap.plane import Plane
from transitnet.maps.json_values import Json, drawn
from transitnet.model.arrays import Floats, positions
from transitnet.routers.journey import Leg


def contours(plane: Plane, areas: Mapping[float, shapely.Geometry]) -> list[Json]:
    """Each time's rings, and the northernmost point, where its label can go."""
    projected, found = shapely.transform(list(areas.values()), plane.project), []
    grain = np.sqrt(shapely.area(projected).max()) / 90
    for within, area in zip(areas, projected, strict=True):
        rings = rings_of(_outline(area, grain))
        largest = max(rings, key=len, default=np.full((1, 2), np.nan))
        (top,) = drawn(largest[[largest[:, 1].argmax()]])
        found.append({"within": within, "rings": drawn(rings), "top": top})
    return found


def leg_json(plane: Plane, leg: Leg, words: str) -> Json:
    """Its path is empty if it goes nowhere, or has no place."""
    if plane.kind == "schematic":
        node = positions(plane.node_ids, [leg.start.id, leg.end.id])
        points: Floats = plane.nodes[node[node >= 0]]
    else:
        points = plane.project(np.array(leg.line or [(it.x, it.y) for it in (leg.start, leg.end)]))
    path = drawn(points) if np.isfinite(points).all() and np.ptp(points, axis=0).any() else []
    return {"kind": leg.kind, "time": leg.time, "words": words, "path": path}


def _outline(area: shapely.Geometry, grain: float) -> shapely.Geometry:
    """An area without the specks, pinholes and fringes that would blot a line around it."""
    if area.is_empty:
        return area
    smooth = area.simplify(grain / 2, False).buffer(grain, quad_segs=2).buffer(-grain, quad_segs=2)
    least, parts = area.area / 400, []
    for part in shapely.get_parts(smooth.simplify(grain / 3, False)):
        holes = [ring for ring in part.interiors if shapely.Polygon(ring).area > least]
        parts += [shapely.Polygon(part.exterior, holes)] * (part.area > least)
    return shapely.MultiPolygon(parts) if parts else area
