"""Sheets and views as the JSON values that the page's modules draw."""

from __future__ import annotations

from typing import Any

import numpy as np

from transitnet.maps.ground.edits import Edits
from transitnet.maps.ground.strokes import Stroke
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.scales import NO_VALUE, Scale
from transitnet.maps.views.view import View
from transitnet.model.arrays import Floats


def numbers_json(values: Floats, digits: int) -> list[float | None]:
    """None for NaN."""
    rounded = np.asarray(values, dtype=float).round(digits)
    return np.where(np.isfinite(rounded), rounded, None).tolist()  # type: ignore[call-overload]


def points_json(points: Floats) -> list[list[int] | None]:
    """North first, as Leaflet has it. None for one that has no place."""
    whole = np.nan_to_num(points[:, ::-1]).round().astype(np.int64).tolist()
    known = np.isfinite(points.sum(axis=1)).tolist()
    return [each if placed else None for each, placed in zip(whole, known, strict=True)]


def paths_json(paths: list[Floats]) -> list[list[list[int] | None]]:
    """Many lines at once."""
    points = points_json(np.vstack([np.zeros((0, 2)), *paths]))
    ends = np.cumsum([len(path) for path in paths], dtype=int).tolist()
    return [points[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def _stroke(stroke: Stroke) -> dict[str, Any]:
    return vars(stroke) | {"paths": paths_json(stroke.paths), "bold": stroke.bold}


def scale_json(scale: Scale) -> dict[str, Any]:
    """The last colour is for no value."""
    return vars(scale) | {"labels": scale.labels, "colours": [*scale.colours, NO_VALUE]}


def edits_json(edits: Edits) -> dict[str, Any]:
    """What is closed, changed and added."""
    return {
        "strokes": [_stroke(each) for each in edits.strokes],
        "dots": [vars(each) | {"points": points_json(each.points)} for each in edits.dots],
        "key": [vars(each) for each in edits.key],
    }


def sheet_json(sheet: Sheet) -> dict[str, Any]:
    """All that lies under a view."""
    basemap = sheet.basemap
    plane, outlines = basemap.plane, basemap.outlines
    return {
        "title": sheet.title,
        "subtitle": sheet.subtitle,
        "credit": sheet.credit,
        "plane": {"kind": plane.kind, "middle": plane.middle.tolist(), "scale": plane.scale},
        "transit": basemap.network.transit is not None,
        "bounds": points_json(basemap.bounds),
        "zoneWord": basemap.zone_word,
        "zoneLabels": basemap.zone_labels,
        "zonePlaces": basemap.zone_places,
        "zonePoints": points_json(basemap.zone_points),
        "outlines": outlines and [paths_json([ring[:-1] for ring in each]) for each in outlines],
        "streets": [_stroke(each) for each in basemap.streets],
        "lines": [_stroke(each) for each in basemap.lines],
        "key": [vars(each) for each in basemap.key],
        "stopPoints": points_json(plane.nodes[basemap.stops]),
        "stopNames": basemap.stop_names,
        "names": {"points": points_json(basemap.names.points), "words": basemap.names.words},
        "edits": edits_json(sheet.edits),
    }


def view_json(view: View) -> dict[str, Any]:
    """A view, with its values to three decimals."""
    marks, ranking = view.marks, view.ranking
    found = {name: getattr(view, name) for name in ("name", "tab", "title", "headline", "unit")}
    found |= {
        "noValue": view.no_value,
        "values": numbers_json(view.values, 3),
        "scale": scale_json(view.scale),
        "facts": view.facts,
        "ranking": ranking and vars(ranking) | {"points": points_json(ranking.points)},
        "chart": view.chart and vars(view.chart),
    }
    if marks:
        shapes = [paths_json(shape) for shape in marks.shapes]
        found["marks"] = vars(marks) | {"shapes": shapes, "sizes": numbers_json(marks.sizes, 2)}
    return found
