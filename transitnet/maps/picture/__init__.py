"""One view as a still picture, for a paper or a slide."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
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
_MAP, _EDGE, _FOOT = 6.6, 0.3, 0.32
"""Inches: the map's width, the margin, and the height of the foot."""


class Picture(Figure):
    """A Matplotlib figure that shows in a notebook without pyplot."""

    record = "{}"
    """How it was made, as JSON."""

    def write_png(self, to: Path | IO[bytes]) -> None:
        """With the record inside."""
        with lettering():
            self.savefig(to, format="png", dpi=_DPI, metadata={"transitnet": self.record})

    def _repr_png_(self) -> bytes:
        self.write_png(stream := io.BytesIO())
        return stream.getvalue()


@contextmanager
def lettering() -> Iterator[None]:
    """A dollar sign starts no formula, and a letter that the font lacks is a box, in silence."""
    text = {"text.parse_math": False, "text.usetex": False, "font.size": 7.5, "pdf.fonttype": 42}
    with matplotlib.rc_context(text), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def draw_picture(sheet: Sheet, view: View) -> Picture:
    """The headline above the map, and the key beside it."""
    low, high = drawn.bounds(sheet, view)
    tall = _MAP * float(np.clip((high - low)[1] / (high - low)[0], 0.85, 1.1))
    wide = _MAP + column.WIDTH + _EDGE
    with lettering():
        headline = column.wrapped(view.headline, wide, 14, "bold", most=3)
        remarks = column.wrapped(" ".join(view.remarks), wide, 9, most=5)
        height = _EDGE + 0.28 * len(headline) + 0.18 * len(remarks) + 0.36 + tall + _FOOT
        picture = Picture(figsize=(wide + 2 * _EDGE, height), dpi=_DPI, facecolor="white")
        picture.record = record_text(sheet.metadata)
        above = column.Column(picture, _EDGE, height - _EDGE, wide, size=9)
        above.text(view.headline, most=3, size=14, weight="bold")
        above.text(" ".join(view.remarks), most=5)
        above.text(f"{sheet.title} · {sheet.subtitle}", most=1, color=SOFT)
        column.Column(picture, _EDGE, 0.22).line(sheet.footer, size=6, color=SOFT)
        drawn.draw_map(picture, sheet, view, (_EDGE, _FOOT, _MAP, tall))
        column.Column(picture, _MAP + 2 * _EDGE, _FOOT + tall).beside(sheet, view, _FOOT)
    return picture
