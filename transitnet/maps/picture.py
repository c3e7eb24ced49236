"""One view as a still picture, for a paper."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Shape
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from transitnet.maps.basemap import Basemap
from transitnet.maps.scales import NO_VALUE, round_step
from transitnet.maps.sheet import Sheet
from transitnet.maps.strokes import Stroke
from transitnet.maps.views import View
from transitnet.model.arrays import Floats
from transitnet.writers.record import record_text

_INK, _SOFT = "#1c2633", "#5d6877"
_DPI = 200
_POINTS_A_PIXEL = 0.6
"""From the page's widths to the picture's."""
_MAP_INCHES, _HEAD_INCHES, _FOOT_INCHES, _EDGE_INCHES = 7.0, 0.85, 1.15, 0.25


def write_picture(path: Path, sheet: Sheet, view: View, origin: int | None = None) -> None:
    """Draw the map, with its heading above and its legend below."""
    low, high = sheet.basemap.bounds
    tall = _MAP_INCHES * float(np.clip((high - low)[1] / (high - low)[0], 0.5, 1.15))
    width, height = _MAP_INCHES + 2 * _EDGE_INCHES, _HEAD_INCHES + tall + _FOOT_INCHES
    # A dollar sign in a name is a dollar sign, and not the start of a formula.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "font.size": 7.5}):
        figure = Figure(figsize=(width, height), dpi=_DPI, facecolor="white")
        left, across = _EDGE_INCHES / width, _MAP_INCHES / width
        axes = figure.add_axes((left, _FOOT_INCHES / height, across, tall / height))
        per_inch = max((high - low) / [_MAP_INCHES, tall])
        half, middle = per_inch * np.array([_MAP_INCHES, tall]) / 2, (low + high) / 2
        axes.set(xlim=(middle[0] - half[0], middle[0] + half[0]))
        axes.set(ylim=(middle[1] - half[1], middle[1] + half[1]))
        axes.set_axis_off()
        _draw_map(axes, sheet.basemap, view, per_inch / 72 * _POINTS_A_PIXEL)
        if origin is not None:
            axes.plot(
                *sheet.basemap.zone_points[origin], "o", ms=8, mfc="w", mec=_INK, mew=2.2, zorder=9
            )
        if sheet.basemap.plane.kind == "metres":
            _draw_scale_bar(axes, middle - half, 2 * half)
        size = min(14, 800 / len(view.title))
        figure.text(left, 1 - 0.42 / height, view.title, size=size, weight="bold", color=_INK)
        figure.text(
            left, 1 - 0.66 / height, f"{sheet.title} · {sheet.subtitle}", size=8.5, color=_SOFT
        )
        _draw_legend(
            figure.add_axes((left, 0.42 / height, across * 0.6, 0.5 / height)), sheet, view
        )
        for at, (value, what) in enumerate(view.facts[:3]):
            y = (0.82 - 0.22 * at) / height
            figure.text(0.73, y, value, ha="right", weight="bold", color=_INK)
            figure.text(0.738, y, what, color=_SOFT, size=7)
        with warnings.catch_warnings(), path.open("wb") as stream:
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            _draw_names(axes, sheet.basemap)
            figure.savefig(
                stream, format="png", dpi=_DPI, metadata={"transitnet": record_text(sheet.metadata)}
            )


def _draw_map(axes: Axes, basemap: Basemap, view: View, pixel: float) -> None:
    """``pixel`` is the length on the plane of one unit of a stroke's width."""
    colours = np.array([*view.scale.colours, NO_VALUE])[view.scale.classes(view.values)]
    points, nodes, flows = basemap.zone_points, basemap.plane.nodes, view.flows
    if basemap.outlines is not None:
        shapes = [
            Shape.make_compound_path(*(Shape(ring, closed=True) for ring in outline))
            for outline in basemap.outlines
        ]
        fill = "#eef0f2" if flows else colours
        axes.add_collection(PathCollection(shapes, facecolors=fill, edgecolors="w", linewidths=0.2))
    _draw_strokes(axes, basemap.streets, pixel)
    if flows:
        paths = nodes[np.column_stack([flows.tail, flows.head])]
        shifted = _shifted(paths, pixel * (flows.widths / 2 + 0.3))
        _draw_lines(axes, list(shifted), colours, flows.widths)
    else:
        _draw_strokes(axes, basemap.lines, pixel)
    if len(basemap.stops) <= 300:
        x, y = nodes[basemap.stops].T
        axes.scatter(x, y, s=9, c="w", edgecolors=_INK, linewidths=0.6, zorder=3)
    if basemap.outlines is None and not flows:
        radius = _POINTS_A_PIXEL * np.clip(110 / np.sqrt(len(points)), 2.4, 11)
        x, y = points.T
        axes.scatter(
            x, y, s=4 * radius**2, c=colours, edgecolors=_INK, linewidths=radius / 14, zorder=4
        )


def _draw_strokes(axes: Axes, strokes: list[Stroke], pixel: float) -> None:
    def paths(stroke: Stroke) -> list[Floats]:
        if not stroke.offset:
            return stroke.paths
        return list(_shifted(np.array(stroke.paths), np.array([stroke.offset * pixel])))

    bold = [stroke for stroke in strokes if stroke.bold]
    for stroke in strokes:
        if not stroke.bold:
            _draw_lines(axes, stroke.paths, f"{stroke.colour}80", stroke.width * 0.7)
    for stroke in bold:
        _draw_lines(axes, paths(stroke), "white", stroke.width + 2.2)
    for stroke in bold:
        _draw_lines(axes, paths(stroke), stroke.colour, stroke.width)


def _draw_lines(axes: Axes, paths: list[Floats], colours: Any, widths: Floats | float) -> None:
    lines = LineCollection(
        paths, colors=colours, linewidths=widths * _POINTS_A_PIXEL, capstyle="round", zorder=2
    )
    axes.add_collection(lines, autolim=False)


def _shifted(paths: Floats, offsets: Floats) -> Floats:
    """``(n, 2, 2)`` straight lines, each moved to its right."""
    way = paths[:, 1] - paths[:, 0]
    right = way[:, ::-1] * [1, -1] / np.maximum(np.hypot(*way.T), 1e-9)[:, None]
    return paths + (right * offsets[:, None])[:, None]


def _draw_names(axes: Axes, basemap: Basemap) -> None:
    """A small network's most prominent stops, where they do not crowd each other."""
    if len(basemap.stops) > 300:
        return
    most, gap = (40, 2) if len(basemap.stops) <= 40 else (16, 18)
    taken: dict[str, Bbox] = {}
    for name, point in zip(basemap.stop_names, basemap.plane.nodes[basemap.stops], strict=True):
        if len(taken) == most:
            break
        label = axes.annotate(
            name, point, (5, 4), textcoords="offset points", size=6.8, weight="bold", color=_INK
        )
        label.set(path_effects=[withStroke(linewidth=2, foreground="white")], zorder=8)
        box = label.get_window_extent().padded(gap)
        if (
            name in taken
            or box.count_overlaps(list(taken.values()))
            or box.x1 > axes.figure.bbox.x1
        ):
            label.remove()
        else:
            taken[name] = box


def _draw_scale_bar(axes: Axes, corner: Floats, size: Floats) -> None:
    metres = round_step(size[0] / 14)
    x, y = corner + size * [0.002, 0.012]
    axes.plot([x, x + metres], [y, y], color=_INK, linewidth=1.2, solid_capstyle="butt")
    words = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    axes.annotate(words, (x, y), (0, 3), textcoords="offset points", color=_INK)


def _draw_legend(axes: Axes, sheet: Sheet, view: View) -> None:
    """A histogram over a strip of the colours."""
    scale, counts = view.scale, view.scale.counts(view.values)
    shown = len(counts) if counts[-1] else len(counts) - 1
    places = np.append(np.arange(len(scale.colours)), len(scale.colours) + 0.5)[:shown] + 0.5
    colours = [*scale.colours, NO_VALUE][:shown]
    heights = counts[:shown] / max(counts.max(), 1)
    axes.bar(places, heights, 0.94, 0.05, color=colours, edgecolor="#00000022", linewidth=0.4)
    axes.bar(places, -0.2, 1, color=colours)
    ticks = dict(enumerate(scale.labels, 1)) | ({places[-1]: "none"} if counts[-1] else {})
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.set(xlim=(0, places[-1] + 0.5), ylim=(-0.2, 1.06), yticks=[], frame_on=False)
    axes.tick_params(length=0, pad=2, labelcolor=_INK)
    things = "links" if view.flows else f"{sheet.basemap.zone_word}s"
    what = f"change in {view.unit}" if view.tab == "Change" else view.unit
    axes.set_xlabel(f"{things.capitalize()} by {what}", color=_SOFT, loc="left", labelpad=3)
