"""The map itself, in a picture."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path as Shape
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from transitnet.maps.ground.names import Names
from transitnet.maps.ground.strokes import Stroke
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.scales import NO_VALUE, round_step
from transitnet.maps.views.view import Marks, Ranking, View
from transitnet.model.arrays import Floats

INK, SOFT = "#1c2633", "#5d6877"
MUTED = "#566070"
"""The routes that a scenario leaves alone."""
POINTS_A_PIXEL = 0.6
"""From the page's widths to the picture's."""
DASHES = (0, (1.5, 1.1))
_MOST_STOPS = 300
_MOST_NAMES_TRIED = 3000


def shows_routes(view: View) -> bool:
    """Bands take the routes' place."""
    return not view.marks or view.marks.kind != "bands"


def draw_map(axes: Axes, sheet: Sheet, view: View, pixel: float) -> None:
    """``pixel`` is the length on the plane of one unit of a stroke's width."""
    basemap, marks = sheet.basemap, view.marks
    colours = np.array([*view.scale.colours, NO_VALUE])[view.scale.classes(view.values)]
    if basemap.outlines is not None:
        _draw_areas(axes, basemap.outlines, "#eef0f2" if marks else colours)
    if marks and marks.kind == "areas":
        _draw_areas(axes, marks.shapes, colours)
    _draw_strokes(axes, basemap.streets, pixel)
    if shows_routes(view):
        lines = basemap.lines
        if sheet.edits.key:
            lines = [Stroke(each.paths, MUTED, min(each.width, 1.2)) for each in lines]
        _draw_strokes(axes, lines, pixel)
    elif marks:
        _draw_strokes(axes, [Stroke(each.paths, "#aab2bd", 0.6) for each in basemap.lines], pixel)
        _draw_bands(axes, marks, colours, pixel)
    if len(basemap.stops) <= _MOST_STOPS:
        _draw_dots(axes, basemap.plane.nodes[basemap.stops], 2.5, "w", INK, 0.6)
    if marks and marks.kind == "points":
        points = np.array([shape[0][0] for shape in marks.shapes]).reshape(-1, 2)
        _draw_dots(axes, points, marks.sizes, colours, "w", 0.3)
    if basemap.outlines is None and not marks:
        radius = float(np.clip(110 / np.sqrt(len(basemap.zone_points)), 2.4, 11))
        _draw_dots(axes, basemap.zone_points, radius, colours, INK, radius / 23)
    if shows_routes(view):
        _draw_strokes(axes, sheet.edits.strokes, pixel)
        for dots in sheet.edits.dots:
            _draw_dots(axes, dots.points, dots.radius, "w", dots.colour, dots.radius / 3.4)
    if view.origin is not None:
        _draw_dots(axes, view.origin[None], 6.5, "w", INK, 2.2)


def _draw_areas(axes: Axes, areas: list[list[Floats]], colours: Any) -> None:
    shapes = [
        Shape.make_compound_path(*(Shape(ring, closed=True) for ring in rings)) for rings in areas
    ]
    axes.add_collection(
        PathCollection(
            shapes, facecolors=colours, edgecolors="#ffffff80", linewidths=0.15, zorder=2
        )
    )


def _draw_dots(
    axes: Axes, points: Floats, radii: Floats | float, fill: Any, edge: str, width: float
) -> None:
    sizes = (2 * POINTS_A_PIXEL * radii) ** 2
    x, y = points.T
    axes.scatter(x, y, s=sizes, c=fill, edgecolors=edge, linewidths=width, zorder=2)


def _draw_bands(axes: Axes, marks: Marks, colours: Any, pixel: float) -> None:
    mark = np.repeat(np.arange(len(marks.shapes)), [len(shape) for shape in marks.shapes])
    paths = [
        _shifted(path, pixel * (width / 2 + 0.3))
        for shape, width in zip(marks.shapes, marks.sizes, strict=True)
        for path in shape
    ]
    _draw_lines(axes, paths, colours[mark], marks.sizes[mark])


def _draw_strokes(axes: Axes, strokes: list[Stroke], pixel: float) -> None:
    bold = {
        stroke: [_shifted(path, stroke.offset * pixel) for path in stroke.paths]
        for stroke in strokes
        if stroke.bold
    }
    for stroke in strokes:
        if not stroke.bold:
            _draw_lines(axes, stroke.paths, f"{stroke.colour}80", stroke.width * 0.7)
    for stroke, paths in bold.items():
        _draw_lines(axes, paths, "white", stroke.width + 2.2)
    for stroke, paths in bold.items():
        _draw_lines(axes, paths, stroke.colour, stroke.width, dashed=stroke.dashed)


def _draw_lines(
    axes: Axes, paths: list[Floats], colours: Any, widths: Floats | float, *, dashed: bool = False
) -> None:
    lines = LineCollection(
        paths,
        colors=colours,
        linewidths=widths * POINTS_A_PIXEL,
        linestyles=[DASHES] if dashed else "solid",
        capstyle="butt" if dashed else "round",
        zorder=2,
    )
    axes.add_collection(lines, autolim=False)


def _shifted(path: Floats, offset: float) -> Floats:
    """A line moved to its right."""
    if not offset or len(path) < 2:
        return path
    way = np.gradient(path, axis=0)
    return path + offset * way[:, ::-1] * [1, -1] / np.maximum(np.hypot(*way.T), 1e-9)[:, None]


def draw_ranks(axes: Axes, ranking: Ranking) -> list[Bbox]:
    """Number the places of a list, as far as there is room. Returns the room that is taken."""
    taken: list[Bbox] = []
    disc = {"boxstyle": "circle,pad=0.22", "facecolor": INK, "edgecolor": "w", "linewidth": 0.5}
    for rank, point in enumerate(ranking.points, 1):
        x, y = axes.transData.transform(point)
        room = Bbox([[x, y], [x, y]]).padded(axes.figure.dpi * 0.06)
        if axes.bbox.contains(x, y) and not room.count_overlaps(taken):
            taken.append(room)
            label = axes.annotate(str(rank), point, bbox=disc, zorder=9)
            label.set(size=5.5, color="w", weight="bold", ha="center", va="center")
    return taken


def draw_names(axes: Axes, names: Names, taken: list[Bbox]) -> None:
    """The best landmarks that do not crowd each other."""
    count, dot = len(names.words), axes.figure.dpi / 72
    most, gap, size = (40, 1, 6.8) if count <= 40 else (16, 6, 6.8) if count <= 300 else (18, 11, 6)
    written: set[str] = set()
    for name, point in zip(names.words[:_MOST_NAMES_TRIED], names.points, strict=False):
        x, y = axes.transData.transform(point) + [3.5 * dot, 2.5 * dot]
        box = Bbox.from_bounds(x, y, 0.62 * size * dot * len(name), size * dot)
        inside = axes.bbox.contains(x, y) and axes.bbox.contains(box.x1, box.y1)
        if name in written or not inside or box.padded(gap * dot).count_overlaps(taken):
            continue
        written.add(name)
        taken.append(box.padded(gap * dot))
        label = axes.annotate(
            name, point, (3.5, 2.5), textcoords="offset points", size=size, weight="bold", color=INK
        )
        label.set(path_effects=[withStroke(linewidth=1.8, foreground="#ffffffe6")], zorder=8)
        if count > _MOST_STOPS:
            _draw_dots(axes, point[None], 2, INK, "w", 0.5)
        if len(written) == most:
            break


def draw_scale_bar(axes: Axes, corner: Floats, size: Floats) -> Bbox:
    """In the lower left corner. Returns the room that it takes."""
    metres = round_step(size[0] / 14)
    x, y = corner + size * [0.002, 0.012]
    axes.plot([x, x + metres], [y, y], color=INK, linewidth=1.2, solid_capstyle="butt")
    words = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    axes.annotate(words, (x, y), (0, 3), textcoords="offset points", color=INK)
    return Bbox(axes.transData.transform(np.array([corner, (x + metres, y + size[1] / 40)])))
