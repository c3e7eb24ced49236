"""One view as a still picture, for a paper or a slide."""

from __future__ import annotations

import io
import textwrap
import warnings
from pathlib import Path
from typing import IO

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from transitnet.maps.ground.strokes import KeyItem
from transitnet.maps.picture import column, drawn
from transitnet.maps.picture.drawn import INK, MUTED, POINTS_A_PIXEL, SOFT
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.view import View
from transitnet.model.arrays import Floats
from transitnet.writers.record import record_text

_DPI = 200
_MAP, _EDGE, _FOOT, _HEADLINE = 6.6, 0.3, 0.32, 0.29
"""Inches: the map's width, the margin, and the height of the foot and of a line of headline."""
_HEADLINE_LETTERS = 76


class Picture(Figure):
    """A Matplotlib figure that shows in a notebook without pyplot."""

    record = "{}"
    """How it was made, as JSON."""

    def write_png(self, stream: IO[bytes]) -> None:
        """With the record inside. A letter that the font lacks is drawn as a box, in silence."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            self.savefig(stream, format="png", dpi=_DPI, metadata={"transitnet": self.record})

    def _repr_png_(self) -> bytes:
        self.write_png(stream := io.BytesIO())
        return stream.getvalue()


def save_picture(picture: Picture, path: Path) -> None:
    """Write a PNG."""
    with path.open("wb") as stream:
        picture.write_png(stream)


def draw_picture(sheet: Sheet, view: View) -> Picture:
    """The headline above the map, and the key beside it."""
    low, high = _bounds(sheet, view)
    tall = _MAP * float(np.clip((high - low)[1] / (high - low)[0], 0.85, 1.1))
    headline = textwrap.wrap(view.headline, _HEADLINE_LETTERS, max_lines=3, placeholder=" …")
    width = _MAP + column.WIDTH + 3 * _EDGE
    height = _EDGE + _HEADLINE * len(headline) + 0.4 + tall + _FOOT
    # A dollar sign in a name is a dollar sign, and not the start of a formula.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "font.size": 7.5}):
        picture = Picture(figsize=(width, height), dpi=_DPI, facecolor="white")
        picture.record = record_text(sheet.metadata)

        def write(x: float, y: float, words: str, **style: object) -> None:
            picture.text(x / width, y / height, words, **style)  # type: ignore[arg-type]

        for at, line in enumerate(headline):
            write(
                _EDGE, height - _EDGE - 0.18 - _HEADLINE * at, line, size=14, weight=700, color=INK
            )
        write(_EDGE, _FOOT + tall + 0.22, f"{sheet.title} · {sheet.subtitle}", size=9, color=SOFT)
        credit = sheet.credit and f"Streets {sheet.credit} (openstreetmap.org/copyright). "
        write(_EDGE, 0.12, f"{credit}Made with transitnet.", size=6, color=SOFT)
        _draw_map(picture, sheet, view, tall)
        beside = column.Column(picture, _MAP + 2 * _EDGE, _FOOT + tall)
        beside.legend(view)
        beside.key(_key(sheet) if drawn.shows_routes(view) else [])
        if view.ranking and view.ranking.rows:
            beside.ranking(view.ranking)
        if view.chart and beside.top > 1.8:
            beside.chart(view.chart)
        beside.facts(view.facts[: max(int((beside.top - _FOOT) / 0.45), 0)])
    return picture


def _bounds(sheet: Sheet, view: View) -> Floats:
    """The basemap's first view, widened to hold the whole of any area, such as an isochrone."""
    areas = view.marks.shapes if view.marks and view.marks.kind == "areas" else []
    points = np.vstack([sheet.basemap.bounds, *(ring for rings in areas for ring in rings)])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _draw_map(picture: Picture, sheet: Sheet, view: View, tall: float) -> None:
    (low, high), basemap = _bounds(sheet, view), sheet.basemap
    place = np.array([_EDGE, _FOOT, _MAP, tall]) / np.tile(picture.get_size_inches(), 2)
    axes = picture.add_axes(tuple(place))
    per_inch = max((high - low) / [_MAP, tall])
    half, middle = per_inch * np.array([_MAP, tall]) / 2, (low + high) / 2
    axes.set(xlim=(middle[0] - half[0], middle[0] + half[0]))
    axes.set(ylim=(middle[1] - half[1], middle[1] + half[1]))
    axes.set_axis_off()
    drawn.draw_map(axes, sheet, view, per_inch / 72 * POINTS_A_PIXEL)
    taken = drawn.draw_ranks(axes, view.ranking) if view.ranking else []
    if basemap.plane.kind == "metres":
        taken.append(drawn.draw_scale_bar(axes, middle - half, 2 * half))
    drawn.draw_names(axes, basemap.names, taken)


def _key(sheet: Sheet) -> list[KeyItem]:
    if not sheet.edits.key:
        return sheet.basemap.key
    others = "Other links" if sheet.basemap.network.transit is None else "Other routes"
    return [*sheet.edits.key, KeyItem(MUTED, others, "faint")]
