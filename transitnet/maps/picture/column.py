"""The column beside a picture's map: its legend, key, figures and lists, from the top down."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from transitnet.maps.picture.drawn import DASHES
from transitnet.maps.shapes import INK, SOFT, KeyItem
from transitnet.maps.views.scales import NO_VALUE
from transitnet.maps.views.view import Chart, Facts, Ranking, View

WIDTH = 2.35
"""Inches, as are all positions here."""
_LINE, _GAP, _INDENT = 0.145, 0.17, 0.3
_LETTERS = 40
_MOST_KEY_ITEMS = 12
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {"lw": 2, "solid_capstyle": "butt"},
    "faint": {"lw": 0.6},
    "dashed": {"linestyle": DASHES},
    "dot": {"marker": "o", "markersize": 4, "markerfacecolor": "w"},
    "area": {"lw": 10},
}


class Column:
    """Each call adds a part under the last."""

    def __init__(self, figure: Figure, left: float, top: float) -> None:
        self.figure, self.left, self.top = figure, left, top
        self._inches = figure.dpi_scale_trans

    def line(self, words: str, step: float = _LINE, indent: float = 0, **style: Any) -> None:
        """Write one line, and go down by a step."""
        style = {"color": INK, "va": "center", "transform": self._inches, **style}
        self.figure.text(self.left + indent, self.top - _LINE / 2, words, **style)
        self.top -= step

    def _lines(self, words: str, indent: float = 0, most: int = 3, **style: Any) -> None:
        letters = round(_LETTERS * (1 - indent / WIDTH) * (0.86 if "weight" in style else 1))
        for line in textwrap.wrap(words, letters, max_lines=most, placeholder=" …") or [""]:
            self.line(line, _LINE, indent, **style)

    def _heading(self, words: str) -> None:
        self._lines(words, weight="bold")
        self.top -= 0.04

    def legend(self, view: View) -> None:
        """The colours, each with its range."""
        title = view.title.lower()
        said = view.scale.names or "÷" in title or view.unit.lower().partition(" ")[0] in title
        self._heading(view.title if said else f"{view.title} ({view.unit})")
        rows = list(zip(view.scale.colours, view.scale.ranges, strict=True))
        rows += [(NO_VALUE, view.no_value)] * bool(np.isnan(view.values).any())
        self.key([KeyItem(*row, "area") for row in rows])

    def key(self, items: list[KeyItem]) -> None:
        """What the colours are."""
        for item in items[:_MOST_KEY_ITEMS]:
            x = [self.left + 0.115] if item.look == "dot" else [self.left, self.left + 0.23]
            style = _LOOKS["line"] | _LOOKS[item.look]
            y = [self.top - _LINE / 2] * len(x)
            self.figure.add_artist(Line2D(x, y, c=item.colour, transform=self._inches, **style))
            self._lines(item.words, _INDENT, most=2)
        if len(items) > _MOST_KEY_ITEMS:
            self._lines(f"and {len(items) - _MOST_KEY_ITEMS} more", _INDENT, color=SOFT)
        self.top -= _GAP * bool(items)

    def facts(self, facts: Facts) -> None:
        """A few figures, large."""
        for value, what in facts:
            self.line(value, _LINE + 0.02, size=11, weight="bold")
            self._lines(what, most=2, color=SOFT)
            self.top -= 0.08
        self.top -= _GAP / 2

    def ranking(self, ranking: Ranking) -> None:
        """A numbered list."""
        self._heading(ranking.title)
        for rank, (name, value) in enumerate(ranking.rows, 1):
            self.line(str(rank), 0, 0.12, ha="right", color=SOFT, size=6.3)
            self.line(value, 0, WIDTH, ha="right", weight="bold", size=6.3)
            for line in textwrap.wrap(name, 30, max_lines=2, placeholder=" …"):
                self.line(line, 0.11, 0.18, size=6.3)
            self.top -= 0.03
        self.top -= _GAP

    def chart(self, chart: Chart) -> None:
        """A small line chart."""
        self._heading(chart.title)
        size, tall = self.figure.get_size_inches(), 0.9
        place = np.array([self.left + 0.35, self.top - tall, WIDTH - 0.4, tall]) / np.tile(size, 2)
        axes = self.figure.add_axes(tuple(place), yscale="log" if chart.logarithmic else "linear")
        axes.plot(chart.x, chart.y, color="#16407a", linewidth=1.2, marker=".", markersize=2.5)
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=6, length=2, pad=1.5)
        axes.minorticks_off()
        ends = [chart.x[0], chart.x[-1]]
        axes.set_xticks(ends, chart.ends or [f"{end:g}" for end in ends])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_xlabel(chart.across, color=SOFT, size=6.5, labelpad=1)
        self.top -= tall + 0.3 + _GAP
