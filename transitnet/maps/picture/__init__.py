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

from transitnet.maps.picture import column, drawn
from transitnet.maps.shapes import SOFT
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.view import View
from transitnet.writers.record import record_text

_DPI = 200
_MAP, _EDGE, _FOOT, _HEADLINE = 6.6, 0.3, 0.32, 0.29
"""Inches: the map's width, the margin, and the height of the foot and of a line of headline."""
_HEADLINE_LETTERS = 76


class Picture(Figure):
    """A Matplotlib figure that shows in a notebook without pyplot."""

    record = "{}"
    """How it was made, as JSON."""

    def write_png(self, to: Path | IO[bytes]) -> None:
        """With the record inside. A letter that the font lacks is drawn as a box, in silence."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            self.savefig(to, format="png", dpi=_DPI, metadata={"transitnet": self.record})

    def _repr_png_(self) -> bytes:
        self.write_png(stream := io.BytesIO())
        return stream.getvalue()


def draw_picture(sheet: Sheet, view: View) -> Picture:
    """The headline above the map, and the key beside it."""
    low, high = drawn.bounds(sheet, view)
    tall = _MAP * float(np.clip((high - low)[1] / (high - low)[0], 0.85, 1.1))
    headline = textwrap.wrap(view.headline, _HEADLINE_LETTERS, max_lines=3, placeholder=" …")
    width = _MAP + column.WIDTH + 3 * _EDGE
    height = _EDGE + _HEADLINE * len(headline) + 0.4 + tall + _FOOT
    # A dollar sign in a name is a dollar sign, and not the start of a formula.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "font.size": 7.5}):
        picture = Picture(figsize=(width, height), dpi=_DPI, facecolor="white")
        picture.record = record_text(sheet.metadata)
        above = column.Column(picture, _EDGE, height - _EDGE - 0.04)
        for line in headline:
            above.line(line, _HEADLINE, size=14, weight=700)
        above.line(f"{sheet.title} · {sheet.subtitle}", size=9, color=SOFT)
        column.Column(picture, _EDGE, 0.22).line(sheet.footer, size=6, color=SOFT)
        drawn.draw_map(picture, sheet, view, (_EDGE, _FOOT, _MAP, tall))
        beside = column.Column(picture, _MAP + 2 * _EDGE, _FOOT + tall)
        beside.legend(view)
        beside.key(sheet.edits.key or sheet.basemap.key if drawn.shows_routes(view) else [])
        if view.ranking and view.ranking.rows:
            beside.ranking(view.ranking)
        if view.chart and beside.top > 1.8:
            beside.chart(view.chart)
        beside.facts(view.facts[: max(int((beside.top - _FOOT) / 0.45), 0)])
    return picture
