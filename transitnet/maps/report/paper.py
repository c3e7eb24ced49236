"""The report as a board paper: a page of summary, and then districts, routes, maps and method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from transitnet.maps.picture import column, drawn, lettering
from transitnet.maps.picture.column import Column
from transitnet.maps.report.contents import Report
from transitnet.maps.report.tables import detail_tables, summary_tables
from transitnet.maps.shapes import SOFT
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.view import Table, View

_EDGE, _GUTTER, _MAP = 0.65, 0.3, 3.7
"""Inches: the margin, the gap between columns, and the height of a later map."""
_LEAST_FIRST_MAP = 5.6
"""Room for all that goes beside it, if the page has that left."""
_WARNING = "#8a4b00"
_MOST_WARNINGS, _MOST_MAPS = 3, 4


class _Pages(Column):
    """A column as wide as the text, which goes on to a new page when one is full."""

    def __init__(self, size: tuple[float, float]) -> None:
        self.pages = [Figure(figsize=size)]
        super().__init__(self.pages[0], _EDGE, size[1] - _EDGE, size[0] - 2 * _EDGE, size=8.5)

    def has_room(self, inches: float) -> bool:
        if self.top - inches >= _EDGE:
            return True
        self.pages.append(figure := Figure(figsize=tuple(self.figure.get_size_inches())))
        self.figure, self.top = figure, figure.get_figheight() - _EDGE
        return False

    def mapped(self, sheet: Sheet, view: View, tall: float) -> None:
        """A map, with its legend and as much else as fits beside it."""
        wide = self.width - column.WIDTH - _GUTTER / 2
        drawn.draw_map(self.figure, sheet, view, (self.left, self.top - tall, wide, tall))
        Column(self.figure, self.left + wide + _GUTTER / 2, self.top).beside(
            sheet, view, self.top - tall
        )
        self.top -= tall + _GUTTER


def write_paper(
    path: Path, report: Report, sheet: Sheet, views: Sequence[View], size: tuple[float, float]
) -> None:
    """The summary is of the first view. ``size`` is the paper's, in inches."""
    with lettering():
        pages = _Pages(size)
        _summary(pages, report, sheet, views[0])
        pages.top = 0  # The summary has its page to itself.
        *tables, method = detail_tables(report, sheet, views)
        for table in tables:
            pages.table(table)
        # A view of a change says more than that of the thing that changes.
        told = {view.measure for view in views}
        for view in [each for each in views[1:] if each.title not in told][:_MOST_MAPS]:
            pages.has_room(_MAP + 0.7)
            pages.text(view.headline, size=10.5, weight="bold", after=0.12)
            pages.mapped(sheet, replace(view, tables=[]), _MAP)
        pages.table(method)
        checks = [each.message for each in report.findings if each.severity != "note"]
        cautions = dict.fromkeys([*report.plain_warnings, *map(report.plain, checks)])
        if cautions:
            pages.table(Table("Cautions", [], [[each] for each in cautions]))
        with PdfPages(path, metadata={"Title": sheet.title, "Creator": "transitnet"}) as pdf:
            for number, page in enumerate(pages.pages, 1):
                foot = Column(page, _EDGE, _EDGE - 0.15, pages.width, size=6.5)
                foot.line(f"{number} of {len(pages.pages)}", 0, pages.width, ha="right", color=SOFT)
                foot.line(sheet.footer, color=SOFT)
                pdf.savefig(page)


def _summary(pages: _Pages, report: Report, sheet: Sheet, view: View) -> None:
    pages.text(sheet.title, most=2, size=19, weight="bold")
    pages.text(sheet.subtitle, most=2, color=SOFT, after=0.14)
    for warning in report.plain_warnings[:_MOST_WARNINGS]:
        pages.text(f"Caution: {warning}", most=2, color=_WARNING, after=0.05)
    pages.text(view.headline, most=4, size=13, weight="bold", after=0.06)
    pages.text(" ".join(view.remarks), size=9.5, after=0.16)
    tables, bottoms = summary_tables(report), [pages.top]
    wide = (pages.width + _GUTTER) / max(len(tables), 1) - _GUTTER
    for at, table in enumerate(tables):
        half = Column(pages.figure, pages.left + at * (wide + _GUTTER), pages.top, wide, size=8)
        half.table(table, most=3)
        bottoms.append(half.top)
    pages.top = min(bottoms)
    across, up = np.ptp(drawn.bounds(sheet, view), axis=0)
    needed = max((pages.width - column.WIDTH) * up / across, _LEAST_FIRST_MAP)
    pages.mapped(sheet, view, min(needed, pages.top - _EDGE))
