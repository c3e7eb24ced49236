"""The column beside a picture's map: its legend, key, figures and lists, from the top down."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from transitnet.maps.ground.strokes import KeyItem
from transitnet.maps.picture.drawn import DASHES, INK, SOFT
from transitnet.maps.views.scales import NO_VALUE, Scale
from transitnet.maps.views.view import Chart, Facts, Ranking, View

WIDTH = 2.35
"""Inches, as are all positions here."""
_LINE, _GAP, _INDENT = 0.145, 0.17, 0.3
_LETTERS = 40
_MOST_KEY_ITEMS = 12


class Column:
    """Each call adds a part under the last."""

    def __init__(self, figure: Figure, left: float, top: float) -> None:
        self.figure, self.left, self.top = figure, left, top
        self._inches = figure.dpi_scale_trans

    def _text(self, words: str, indent: float = 0, **style: Any) -> None:
        style = {"color": INK, "va": "center", "transform": self._inches, **style}
        self.figure.text(self.left + indent, self.top - _LINE / 2, words, **style)

    def _lines(self, words: str, indent: float = 0, most: int = 3, **style: Any) -> None:
        letters = round(_LETTERS * (1 - indent / WIDTH) * (0.86 if "weight" in style else 1))
        for line in textwrap.wrap(words, letters, max_lines=most, placeholder=" …") or [""]:
            self._text(line, indent, **style)
            self.top -= _LINE

    def _heading(self, words: str) -> None:
        self._lines(words, weight="bold")
        self.top -= 0.04

    def legend(self, view: View) -> None:
        """The colours, each with its range."""
        title = view.title.lower()
        said = view.scale.names or "÷" in title or view.unit.lower().partition(" ")[0] in title
        self._heading(view.title if said else f"{view.title} ({view.unit})")
        rows = list(zip(view.scale.colours, _ranges(view.scale), strict=True))
        if np.isnan(view.values).any():
            rows.append((NO_VALUE, view.no_value))
        for colour, words in rows:
            swatch = Rectangle((self.left, self.top - _LINE), 0.23, _LINE, transform=self._inches)
            swatch.set(facecolor=colour, edgecolor="w", linewidth=0.5)
            self.figure.add_artist(swatch)
            self._lines(words, _INDENT, most=1)
        self.top -= _GAP

    def key(self, items: list[KeyItem]) -> None:
        """What the lines are."""
        for item in items[:_MOST_KEY_ITEMS]:
            y, dot = self.top - _LINE / 2, item.look == "dot"
            x = [self.left + 0.115] if dot else [self.left, self.left + 0.23]
            sample = Line2D(x, [y] * len(x), color=item.colour, transform=self._inches)
            sample.set(lw=0.6 if item.look == "faint" else 2, solid_capstyle="butt")
            if dot:
                sample.set(marker="o", markersize=4, markerfacecolor="w")
            if item.look == "dashed":
                sample.set_linestyle(DASHES)
            self.figure.add_artist(sample)
            self._lines(item.words, _INDENT, most=2)
        if len(items) > _MOST_KEY_ITEMS:
            self._lines(f"and {len(items) - _MOST_KEY_ITEMS} more", _INDENT, color=SOFT)
        self.top -= _GAP * bool(items)

    def facts(self, facts: Facts) -> None:
        """A few figures, large."""
        for value, what in facts:
            self._text(value, size=11, weight="bold")
            self.top -= _LINE + 0.02
            self._lines(what, most=2, color=SOFT)
            self.top -= 0.08
        self.top -= _GAP / 2

    def ranking(self, ranking: Ranking) -> None:
        """A numbered list."""
        self._heading(ranking.title)
        for rank, (name, value) in enumerate(ranking.rows, 1):
            self._text(str(rank), 0.12, ha="right", color=SOFT, size=6.3)
            self._text(value, WIDTH, ha="right", weight="bold", size=6.3)
            for line in textwrap.wrap(name, 30, max_lines=2, placeholder=" …"):
                self._text(line, 0.18, size=6.3)
                self.top -= 0.11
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


def _ranges(scale: Scale) -> list[str]:
    if scale.names is not None:
        return scale.names
    limits = scale.labels
    between = [f"{low} to {high}" for low, high in zip(limits, limits[1:], strict=False)]
    return [f"{limits[0]} or less", *between, f"over {limits[-1]}"]
