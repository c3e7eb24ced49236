"""The report: a page that works offline, a paper to print, or one view as a picture."""

from __future__ import annotations

import numpy as np

from transitnet.engine.blocks import BLOCK, map_on_threads
from transitnet.errors import LimitError, check_choice
from transitnet.maps.plots import views_of
from transitnet.maps.report.contents import Report
from transitnet.maps.report.page import report_page
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.costs import costs_view
from transitnet.model.arrays import Floats
from transitnet.routers.plan import Progress, SkimPlan
from transitnet.writers.atomic import Destination, check_place, check_suffix, replacing

MOST_CENTROIDS = 50_000
PAPERS = {"a4": (8.27, 11.69), "letter": (8.5, 11.0)}
"""Inches."""


def check_report_output(path: Destination, paper: str = "a4") -> None:
    """Refuse a bad suffix, folder or size of paper before any work is done."""
    check_choice("paper size", str(paper).lower(), PAPERS)
    check_suffix(path, (".html", ".pdf", ".png"))
    check_place(path)


def write_report(
    path: Destination,
    report: Report,
    *,
    view: str | None = None,
    paper: str = "a4",
    threads: int | None = None,
    progress: Progress | None = None,
) -> tuple[str, ...]:
    """Write what the suffix names, leading with the view of this name. Returns notes."""
    check_report_output(path, paper)
    setup, plan = report.setup, report.plan
    if (size := len(plan.centroids)) > MOST_CENTROIDS:
        raise LimitError(
            f"a report shows {MOST_CENTROIDS:,} centroids at most, and this has {size:,}",
            file=setup.source,
            fix="Give fewer zones, for example with `transitnet zones PROJECT --grid 500`.",
        )
    before = report.before.network if report.before else None
    sheet = Sheet(setup, plan.centroids, plan.metadata, title=report.title, before=before)
    origin = sheet.basemap.central_zone if report.origin is None else report.origin
    views = {each.name: each for found in report.found for each in views_of(sheet, found)}
    asked_for = [name for name in views if name != "window" and report.origin is None]
    view = view or [*asked_for, *plan.names][0]
    check_choice("view", view, dict.fromkeys([*views, *plan.names, *report.matrices]))
    with replacing(path) as made:
        if (suffix := made.suffix.lower()) == ".html":
            listed = list(views.values())
            page, origins = report_page(report, sheet, listed, view, origin, threads, progress)
            made.write_text(page, "utf-8", errors="replace", newline="\n")
        else:
            # Matplotlib is slow to load.
            from transitnet.maps.picture import draw_picture
            from transitnet.maps.report.paper import write_paper

            origins, first = size, views.pop(view, None)
            first = first or costs_view(sheet, view, origin, _row(plan, view, origin, threads))
            if suffix == ".png":
                draw_picture(sheet, first).write_png(made)
            else:
                write_paper(made, report, sheet, [first, *views.values()], PAPERS[paper.lower()])
    few = f"To keep the page small, {origins:,} of the centroids are origins."
    return (few,) if origins < size else ()


def _row(plan: SkimPlan, matrix: str, origin: int, threads: int | None) -> Floats:
    def part_of_row(first: int) -> Floats:
        block = plan.block(first)
        return block.values[plan.names.index(matrix), origin - block.origins.start].copy()

    firsts = [origin - origin % BLOCK] if plan.engine.by_rows else plan.firsts
    return np.concatenate(list(map_on_threads(part_of_row, firsts, threads)))
