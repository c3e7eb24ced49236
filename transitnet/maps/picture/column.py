"""Words, keys, tables and charts on a figure, from the top down. Positions are inches."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from transitnet.maps.picture.drawn import DASHES, shows_routes
from transitnet.maps.shapes import INK, SOFT, KeyItem
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.scales import NO_VALUE
from transitnet.maps.views.view import Chart, Facts, Ranking, Table, View

WIDTH = 2.35
"""Of the column beside a map."""
_LEADING = 1.4 / 72
"""A line's height, for each point of its letters."""
_GAP, _INDENT = 0.17, 0.3
_MOST_KEY_ITEMS = 12
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {"lw": 2, "solid_capstyle": "butt"},
    "faint": {"lw": 0.6},
    "dashed": {"linestyle": DASHES},
    "dot": {"marker": "o", "markersize": 4, "markerfacecolor": "w"},
    "area": {"lw": 10},
}


def width_of(words: str, size: float, weight: str = "normal") -> float:
    """As they would be written on one line."""
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(words, font, ismath=False)[0] / 72


def wrapped(
    words: str, width: float, size: float, weight: str = "normal", most: int = 99
) -> list[str]:
    """As lines that fit, and no more than so many. A word too long for a line is broken."""
    lines = [""]
    for word in words.split():
        if width_of(longer := f"{lines[-1]} {word}".lstrip(), size, weight) <= width:
            lines[-1] = longer
            continue
        letters = max(int(len(word) * width / width_of(word, size, weight)), 1)
        lines += [word[at : at + letters] for at in range(0, len(word), letters)]
    lines = [line for line in lines if line]
    return lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1][:-2]} …"]


class Column:
    """Each call adds a part under the last."""

    def __init__(
        self, figure: Figure, left: float, top: float, width: float = WIDTH, size: float = 7.5
    ) -> None:
        self.figure, self.left, self.top, self.width, self.size = figure, left, top, width, size

    def has_room(self, inches: float) -> bool:
        """A column that runs over pages begins another if it has not, and says so."""
        return True

    def line(self, words: str, steps: float = 1, indent: float = 0, **style: Any) -> None:
        """Write one line, and go down by so many."""
        style = {"color": INK, "size": self.size, "transform": self.figure.dpi_scale_trans, **style}
        self.figure.text(self.left + indent, self.top - style["size"] / 72, words, **style)
        self.top -= steps * _LEADING * style["size"]

    def text(
        self, words: str, indent: float = 0, most: int = 99, after: float = 0, **style: Any
    ) -> None:
        """A paragraph."""
        font = style.get("size", self.size), style.get("weight", "normal")
        for line in wrapped(words, self.width - indent, *font, most):
            self.line(line, 1, indent, **style)
        self.top -= after

    def _heading(self, words: str) -> None:
        self.text(words, most=3, after=0.04, weight="bold", size=self.size + (self.size > 7.5) * 2)

    def _rule(self, x: list[float], y: float, **style: Any) -> None:
        self.figure.add_artist(
            Line2D(x, [y] * len(x), transform=self.figure.dpi_scale_trans, **style)
        )

    def beside(self, sheet: Sheet, view: View, floor: float) -> None:
        """A map's legend and key, and as much else as there is room for above ``floor``."""
        title, scale = view.title.lower(), view.scale
        said = scale.names or "÷" in title or view.unit.lower().partition(" ")[0] in title
        self._heading(view.title if said else f"{view.title} ({view.unit})")
        rows = list(zip(scale.colours, scale.ranges, strict=True))
        shades = view.values if view.shades is None else view.shades
        rows += [(NO_VALUE, view.no_value)] * bool(np.isnan(shades).any())
        self.key([KeyItem(*row, "area") for row in rows])
        lines = (sheet.edits.key or sheet.basemap.key) if shows_routes(view) else []
        self.key([*(view.overlay.key if view.overlay else ()), *lines])
        if view.chart and view.chart.scatter:  # That is the finding itself, and no aside.
            self.chart(view.chart)
        for table in view.tables:
            if self.top - floor > 0.5 + 0.19 * len(table.rows):
                self.table(table)
        if view.ranking and view.ranking.rows:
            self.ranking(view.ranking, floor)
        chart = next(iter(view.profiles), view.chart)
        if chart and not chart.scatter and self.top - floor > 1.5:
            self.chart(chart)
        if self.top - floor > 0.4 * len(view.facts):  # Gains must not be shown without losses.
            self.facts(view.facts)

    def key(self, items: list[KeyItem]) -> None:
        """What the colours are."""
        for item in items[:_MOST_KEY_ITEMS]:
            x = [self.left + 0.115] if item.look == "dot" else [self.left, self.left + 0.23]
            y = self.top - _LEADING * self.size / 2
            self._rule(x, y, color=item.colour, **_LOOKS["line"] | _LOOKS[item.look])
            self.text(item.words, _INDENT, most=2)
        if len(items) > _MOST_KEY_ITEMS:
            self.text(f"and {len(items) - _MOST_KEY_ITEMS} more", _INDENT, color=SOFT)
        self.top -= _GAP * bool(items)

    def facts(self, facts: Facts) -> None:
        """A few figures, large."""
        for value, what in facts:
            self.line(value, 0.85, size=11, weight="bold")
            self.text(what, most=2, after=0.08, color=SOFT)

    def table(self, table: Table, most: int = 8) -> None:
        """Figures lie to the right. A row's words take so many lines at most."""
        columns = list(zip(*filter(None, [table.head, *table.rows]), strict=True))
        widths = [max(width_of(cell, self.size) for cell in each) + 0.2 for each in columns[1:]]
        if not table.head:
            widths = [0.6 * self.width] * len(widths)
        widths.insert(0, self.width - sum(widths))

        def row(cells: list[str], colour: str = INK) -> None:
            lines = [
                wrapped(cell, width - 0.08, self.size, most=most)
                for cell, width in zip(cells, widths, strict=True)
            ]
            tall = _LEADING * self.size * max(map(len, lines)) + 0.04
            if not self.has_room(tall) and table.head:
                row(table.head, SOFT)
            top = self.top
            for at, own in enumerate(lines):
                self.top, right = top, bool(at and table.head)
                for line in own:
                    self.line(
                        line,
                        1,
                        sum(widths[: at + right]),
                        ha="right" if right else "left",
                        color=colour,
                    )
            self.top = top - tall
            if len(cells) > 1:
                self._rule(
                    [self.left, self.left + self.width], self.top + 0.02, color="#d9dce1", lw=0.4
                )

        self.has_room(0.5 + 0.2 * min(len(table.rows), 10))
        self._heading(table.title)
        for cells, colour in [(table.head, SOFT), *((cells, INK) for cells in table.rows)]:
            if cells:
                row(cells, colour)
        self.text(table.note, after=_GAP, color=SOFT, size=self.size - 1.5)

    def ranking(self, ranking: Ranking, floor: float) -> None:
        """A numbered list."""
        self._heading(ranking.title)
        for rank, (name, value) in enumerate(ranking.rows, 1):
            if self.top - floor > 0.25:
                self.line(str(rank), 0, 0.12, ha="right", color=SOFT, size=6.3)
                self.line(value, 0, self.width, ha="right", weight="bold", size=6.3)
                for line in wrapped(
                    name, self.width - 0.26 - width_of(value, 6.3, "bold"), 6.3, most=2
                ):
                    self.line(line, 0.9, 0.18, size=6.3)
                self.top -= 0.03
        self.top -= _GAP

    def chart(self, chart: Chart) -> None:
        """A small chart."""
        self._heading(chart.title)
        size, tall = self.figure.get_size_inches(), 1.6 if chart.scatter else 0.9
        place = np.array([self.left + 0.35, self.top - tall, WIDTH - 0.4, tall]) / np.tile(size, 2)
        axes = self.figure.add_axes(tuple(place), yscale="log" if chart.logarithmic else "linear")
        ends = [0, max([*chart.x, *chart.y])] if chart.scatter else [chart.x[0], chart.x[-1]]
        axes.plot(
            chart.x, chart.y, color="#16407a", lw=0 if chart.scatter else 1.2, marker=".", ms=2.5
        )
        if chart.scatter:
            axes.plot(ends, ends, color=SOFT, lw=0.5)
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=6, length=2, pad=1.5)
        axes.minorticks_off()
        axes.set_xticks(ends, chart.ends or [f"{end:g}" for end in ends])
        if chart.limit:
            axes.plot(chart.x, chart.limit, color="#b01f3c", lw=0.8)
            axes.set_ylim(0)
            for label, side in zip(axes.get_xticklabels(), ("left", "right"), strict=True):
                label.set(horizontalalignment=side, parse_math=False)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_xlabel(chart.across, color=SOFT, size=6.5, labelpad=1)
        self.top -= tall + 0.3 + _GAP
