"""Sheets and views as the JSON values that the page's modules draw."""

from __future__ import annotations

import re
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from transitnet.maps.basemap.gazetteer import gazetteer
from transitnet.maps.sheet import Sheet
from transitnet.model.arrays import Floats

Json = dict[str, Any]
_OF_BASEMAP = (
    "bounds zone_ids zone_word zone_labels zone_places zone_points zone_radius outlines streets "
    "lines stop_points stop_radius stop_names names zone_texts"
)


def drawn(value: object) -> Any:
    """Any part of a map. A dataclass is an object, and an array is of points or of numbers."""
    if is_dataclass(value):
        return members(value, [field.name for field in fields(value)])
    if isinstance(value, np.ndarray) and value.ndim == 1:
        return np.where(np.isfinite(value), value.astype(float).round(3), None).tolist()  # type: ignore[call-overload]
    if isinstance(value, np.ndarray):
        return _points(value)
    if isinstance(value, list) and value and isinstance(value[0], np.ndarray):
        points, ends = _points(np.vstack(value)), np.cumsum([0, *map(len, value)]).tolist()
        return [points[start:end] for start, end in zip(ends, ends[1:], strict=False)]
    return [drawn(each) for each in value] if isinstance(value, list) else value


def members(value: object, names: list[str]) -> Json:
    """Some of a value's members, named as JavaScript would."""
    camel = (re.sub("_(.)", lambda letter: letter[1].upper(), name) for name in names)
    return dict(zip(camel, (drawn(getattr(value, name)) for name in names), strict=True))


def _points(points: Floats) -> list[list[int] | None]:
    """North first, as Leaflet has it. None for one that has no place."""
    whole = np.nan_to_num(points[:, ::-1]).round().astype(np.int64).tolist()
    known = np.isfinite(points.sum(axis=1)).tolist()
    return [each if placed else None for each, placed in zip(whole, known, strict=True)]


def sheet_json(sheet: Sheet) -> Json:
    """All that lies under a view."""
    basemap, plane = sheet.basemap, sheet.basemap.plane
    found = members(sheet, ["title", "subtitle", "credit", "footer", "edits"])
    found["plane"] = {"kind": plane.kind, "middle": plane.middle.tolist(), "scale": plane.scale}
    found |= {"transit": basemap.network.has_routes, "key": drawn(basemap.key)}
    found["places"] = [
        [kind, *row]
        for kind, *words, points in gazetteer(basemap)
        for row in zip(*words, _points(points), strict=True)
    ]
    return found | members(basemap, _OF_BASEMAP.split())
