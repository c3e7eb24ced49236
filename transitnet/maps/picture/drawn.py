"""The map itself, in a picture."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Shape
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from transitnet.maps.basemap.names import FEW_STOPS, Names
from transitnet.maps.shapes import INK, MUTED, Dots, Marks, Stroke
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.scales import round_step
from transitnet.maps.views.view import Ranking, View
from transitnet.model.arrays import Floats

DASHES = (0, (1.5, 1.1))
_POINTS_A_PIXEL = 0.6
"""From the page's widths to the picture's."""
_MOST_NAMES_TRIED = 3000
_Colours = str | list[str]


def shows_routes(view: View) -> bool:
    """Bands take the routes' place."""
    return not view.marks or view.marks.kind != "bands"


def bounds(sheet: Sheet, view: View) -> Floats:
    """The basemap's first view, widened to hold the whole of any area, such as an isochrone."""
    areas = view.marks.shapes if view.marks and view.marks.kind == "areas" else []
    points = np.vstack([sheet.basemap.bounds, *(ring for rings in areas for ring in rings)])
    return np.array([points.min(axis=0), points.max(axis=0)])


def draw_map(figure: Figure, sheet: Sheet, view: View, box: tuple[float, ...]) -> None:
    """``box`` is the left, bottom, width and height, in inches."""
    (low, high), basemap, marks = bounds(sheet, view), sheet.basemap, view.marks
    size = max((high - low) / box[2:]) * np.array(box[2:])
    corner = (low + high - size) / 2
    colours = view.scale.colours_of(view.values if view.shades is None else view.shades)
    axes = figure.add_axes(tuple(box / np.tile(figure.get_size_inches(), 2)))
    axes.set(xlim=(corner[0], corner[0] + size[0]), ylim=(corner[1], corner[1] + size[1]))
    axes.set_axis_off()
    pen = _Pen(axes, size[0] / box[2] / 72 * _POINTS_A_PIXEL)
    if basemap.outlines is not None:
        pen.areas(basemap.outlines, "#eef0f2" if marks else colours)
    if marks and marks.kind == "areas":
        pen.areas(marks.shapes, colours)
    lines = basemap.lines
    if sheet.edits.key or not shows_routes(view):
        grey, most = (MUTED, 1.2) if shows_routes(view) else ("#aab2bd", 0.6)
        lines = [Stroke(each.paths, grey, min(each.width, most)) for each in lines]
    pen.strokes(basemap.streets + lines)
    if marks and marks.kind == "bands":
        pen.bands(marks, colours)
    if len(basemap.stops) <= FEW_STOPS:
        pen.rings(Dots(basemap.stop_points, INK, basemap.stop_radius))
    if marks and marks.kind == "points":
        points = np.array([shape[0][0] for shape in marks.shapes]).reshape(-1, 2)
        pen.dots(points, marks.sizes, colours, "w", 0.3)
    if basemap.outlines is None and not marks:
        pen.dots(basemap.zone_points, basemap.zone_radius, colours, INK, basemap.zone_radius / 23)
    if shows_routes(view):
        pen.strokes(sheet.edits.strokes)
        pen.rings(*sheet.edits.dots)
    if view.overlay:
        pen.strokes(view.overlay.strokes)
        pen.rings(*view.overlay.dots)
    if view.origin is not None:
        pen.rings(Dots(view.origin[None], INK, 7))
    taken = _draw_ranks(axes, view.ranking) if view.ranking else []
    if basemap.plane.kind == "metres":
        taken.append(_draw_scale_bar(axes, corner, size))
    _draw_names(pen, basemap.names, taken)


class _Pen:
    """Each call draws over the last. ``pixel`` is the length on the plane of a width of 1."""

    def __init__(self, axes: Axes, pixel: float) -> None:
        self.axes, self._pixel = axes, pixel

    def areas(self, areas: list[list[Floats]], colours: _Colours) -> None:
        shapes = [Shape.make_compound_path(*(Shape(it, closed=True) for it in a)) for a in areas]
        drawn = PathCollection(shapes, facecolors=colours, edgecolors="#ffffff80", lw=0.15)
        self.axes.add_collection(drawn).set_zorder(2)

    def dots(self, at: Floats, radii: Floats | float, fill: _Colours, edge: str, lw: float) -> None:
        sizes = (2 * _POINTS_A_PIXEL * radii) ** 2
        self.axes.scatter(at[:, 0], at[:, 1], s=sizes, c=fill, edgecolors=edge, lw=lw, zorder=2)

    def rings(self, *dots: Dots) -> None:
        for each in dots:
            self.dots(each.points, each.radius, "w", each.colour, each.radius / 3.6)

    def bands(self, marks: Marks, colours: list[str]) -> None:
        mark = [at for at, shape in enumerate(marks.shapes) for _ in shape]
        paths = [
            _shifted(path, self._pixel * (width / 2 + 0.3))
            for shape, width in zip(marks.shapes, marks.sizes, strict=True)
            for path in shape
        ]
        self._lines(paths, [colours[at] for at in mark], marks.sizes[mark])

    def strokes(self, strokes: list[Stroke]) -> None:
        bold = {}
        for each in strokes:
            if each.width < 2:
                self._lines(each.paths, f"{each.colour}80", each.width * 0.7)
            else:
                bold[each] = [_shifted(path, each.offset * self._pixel) for path in each.paths]
        for each, paths in bold.items():
            self._lines(paths, "white", each.width + 2.2)
        for each, paths in bold.items():
            self._lines(paths, each.colour, each.width, each.dashed)

    def _lines(
        self, paths: list[Floats], colours: _Colours, widths: Floats | float, dashed: bool = False
    ) -> None:
        lines = LineCollection(paths, colors=colours, lw=widths * _POINTS_A_PIXEL, zorder=2)
        lines.set(linestyle=[DASHES] if dashed else "-", capstyle="butt" if dashed else "round")
        self.axes.add_collection(lines, autolim=False)


def _shifted(path: Floats, offset: float) -> Floats:
    """A line moved to its right."""
    if not offset or len(path) < 2:
        return path
    way = np.gradient(path, axis=0)
    return path + offset * way[:, ::-1] * [1, -1] / np.maximum(np.hypot(*way.T), 1e-9)[:, None]


def _draw_ranks(axes: Axes, ranking: Ranking) -> list[Bbox]:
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


def _draw_names(pen: _Pen, names: Names, taken: list[Bbox]) -> None:
    """The best landmarks that do not crowd each other."""
    axes, dot = pen.axes, pen.axes.figure.dpi / 72
    gap, size = names.gap / 2, 6 if names.minor else 6.8
    written: set[str] = set()
    for name, point, angle in zip(
        names.words[:_MOST_NAMES_TRIED], names.points, names.angles, strict=False
    ):
        at, length, along = (
            axes.transData.transform(point),
            0.62 * size * len(name),
            np.isfinite(angle),
        )
        box = Bbox(at + dot * np.array([[3.5, 2.5], [3.5 + length, 2.5 + size]]))
        if along:
            half = (
                dot
                * (size + length * np.abs([np.cos(np.radians(angle)), np.sin(np.radians(angle))]))
                / 2
            )
            box = Bbox([at - half, at + half])
        inside = axes.bbox.contains(box.x0, box.y0) and axes.bbox.contains(box.x1, box.y1)
        if name in written or not inside or box.padded(gap * dot).count_overlaps(taken):
            continue
        written.add(name)
        taken.append(box.padded(gap * dot))
        label = axes.annotate(
            name, point, (0, 0) if along else (3.5, 2.5), textcoords="offset points"
        )
        label.set(size=size, weight="bold", color=INK, zorder=8)
        label.set(path_effects=[withStroke(linewidth=1.8, foreground="#ffffffe6")])
        if along:
            label.set(rotation=angle, ha="center", va="center")
        elif names.minor:
            pen.dots(point[None], 2, INK, "w", 0.5)
        if len(written) == names.most:
            break


def _draw_scale_bar(axes: Axes, corner: Floats, size: Floats) -> Bbox:
    """In the lower left corner. Returns the room that it takes."""
    metres = round_step(size[0] / 14)
    x, y = corner + size * [0.002, 0.012]
    axes.plot([x, x + metres], [y, y], color=INK, linewidth=1.2, solid_capstyle="butt")
    words = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    axes.annotate(words, (x, y), (0, 3), textcoords="offset points", color=INK)
    return Bbox(axes.transData.transform(np.array([corner, (x + metres, y + size[1] / 40)])))
