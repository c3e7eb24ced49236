"""Any layer with places, coloured by one of its columns."""

from __future__ import annotations

import numpy as np
import shapely

from transitnet.errors import UsageError, check_choice
from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.basemap.lines import paths_of
from transitnet.maps.basemap.outlines import rings_of
from transitnet.maps.shapes import Marks, dot_radius
from transitnet.maps.views.loads import band_widths
from transitnet.maps.views.scales import AMOUNTS, COSTS, LOADS, Scale
from transitnet.maps.views.view import View, capitalised, figure
from transitnet.model.arrays import Floats, Ints, positions
from transitnet.model.layer import Layer

_MOST_KINDS = 10


def layer_view(
    basemap: Basemap, layer: Layer, column: str | None = None, title: str = "", unit: str = ""
) -> View:
    """By default its first numeric column. Rows that are the map's zones colour those."""
    column = _chosen(layer, column)
    rows = _rows_of_zones(basemap, layer)
    marks = None
    if rows is None:
        rows, marks = _marks(basemap, layer, column)
    cells = layer.columns[column][rows]
    if cells.dtype.kind in "iuf":
        values = np.where(rows >= 0, cells, np.nan)
        values, scale = _scaled(values, column, unit, marks)
    else:
        words = [str(cell or "none") for cell in cells]
        kinds = list(dict.fromkeys(words))
        if len(kinds) > _MOST_KINDS:
            kinds[_MOST_KINDS - 1 :] = ["others"]
        numbers = [kinds.index(it) if it in kinds else len(kinds) - 1 for it in words]
        values, scale = np.where(rows >= 0, numbers, np.nan), Scale.of_kinds(kinds or ["none"])
    what = capitalised(column.replace("_", " "))
    headline = title or capitalised(layer.name)
    return View(column, "Layer", what, headline, unit, values, scale, marks=marks, no_value="none")


def _chosen(layer: Layer, column: str | None) -> str:
    if column is None:
        numeric = (name for name, it in layer.columns.items() if it.dtype.kind in "iuf")
        return next((name for name in numeric if name != "rank"), next(iter(layer.columns)))
    check_choice("column", column, layer.columns)
    return column


def _rows_of_zones(basemap: Basemap, layer: Layer) -> Ints | None:
    """Each zone's first row, or -1; None unless the layer's ids are the zones'."""
    ids = layer.columns.get("id", ())
    if not len(ids) or (positions(basemap.zones.ids, list(ids)) < 0).any():
        return None
    distinct, first = np.unique(ids, return_index=True)
    return np.nan_to_num(basemap.by_zone(distinct, first * 1.0), nan=-1).astype(int)


def _marks(basemap: Basemap, layer: Layer, column: str) -> tuple[Ints, Marks]:
    """The rows that can be drawn, in the order that hides least."""
    if layer.geometry is None or basemap.plane.kind == "schematic":
        raise UsageError(
            f"the table {layer.name!r} has no coordinates, so it cannot be mapped",
            fix="Give the nodes coordinates, or use to_frame() for its figures.",
        )
    shapes = shapely.transform(layer.geometry, basemap.plane.project)
    rows = np.flatnonzero(shapely.get_num_coordinates(shapes) > 0)
    cells = layer.columns[column]
    amounts = cells.astype(float) if cells.dtype.kind in "iuf" else np.full(len(cells), np.nan)
    dimension = shapely.get_dimensions(shapes[rows]).max(initial=0)
    order = -shapely.area(shapes) if dimension == 2 else np.nan_to_num(np.abs(amounts))
    rows = rows[np.argsort(order[rows], kind="stable")]
    labels = [str(it) for it in layer.columns.get("name", np.full(len(cells), ""))[rows]]
    if dimension == 2:
        rings = [rings_of(shape) for shape in shapes[rows]]
        return rows, Marks("areas", rings, np.zeros(len(rows)), labels, "areas")
    parts = [paths_of(shapely.get_parts(shape)) for shape in shapes[rows]]
    if dimension == 1:
        widths = (
            band_widths(amounts[rows]) if cells.dtype.kind in "iuf" else np.full(len(rows), 4.0)
        )
        return rows, Marks("bands", parts, widths, labels, "lines")
    radius = dot_radius(len(rows), 1, 8)
    return rows, Marks("points", parts, np.full(len(rows), radius), labels, "places")


def _scaled(values: Floats, column: str, unit: str, marks: Marks | None) -> tuple[Floats, Scale]:
    if marks and marks.kind == "areas":
        levels = np.unique(values)
        if 0 < len(levels) <= _MOST_KINDS and np.isfinite(levels).all():
            names = [f"{figure(level)} {unit}".strip() for level in levels]
            palette = " ".join(COSTS.split()[1:5])
            return np.searchsorted(levels, values).astype(float), Scale.of_kinds(names, palette)
    is_cost = any(word in f"{column} {unit}" for word in ("cost", "time", "minutes"))
    if (values < 0).any() or column.endswith("change"):
        return values, Scale.around_zero(values, more_is_better=not is_cost)
    is_band = marks and marks.kind == "bands"
    return values, Scale.rising(values, LOADS if is_band else COSTS if is_cost else AMOUNTS)
