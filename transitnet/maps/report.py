"""The report: results as one page that works offline, or one of its views as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transitnet.analyses.check.finding import Finding
from transitnet.engine.blocks import BLOCK, map_on_threads
from transitnet.errors import LimitError, check_choice
from transitnet.maps.bundle import assemble_page
from transitnet.maps.json_values import Json, drawn, members, sheet_json
from transitnet.maps.packing import STRIP, Packed, pack, packing_order
from transitnet.maps.plots import Drawable, views_of
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.costs import costs_view
from transitnet.maps.views.view import Facts
from transitnet.maps.views.window import zone_charts
from transitnet.model.arrays import Floats, Ints
from transitnet.model.setup import Setup
from transitnet.model.window import Window
from transitnet.routers.plan import Progress, SkimPlan
from transitnet.writers.atomic import Destination, check_place, check_suffix, replacing

MOST_CENTROIDS = 50_000
_STRIPS = '<script type="text/plain" class="matrix">{}</script>'


@dataclass(frozen=True, eq=False)
class Report:
    """The results to draw. All are of one study, and have its centroids."""

    setup: Setup
    plan: SkimPlan
    """Square. A page holds all its matrices."""
    found: Sequence[Drawable] = ()
    """The report opens with the first view of the first, unless that is of timing."""
    findings: Sequence[Finding] = ()
    before: Setup | None = None
    """What the study is compared with. Routes that differ from it are drawn as such."""
    link_vertices: Ints | None = None
    origin: int | None = None
    """The centroid whose costs show first; None for a central one."""
    title: str | None = None
    matrices: Sequence[str] = ()
    """Others that could have been asked for in place of the plan's."""


def check_report_output(path: Destination) -> None:
    """Refuse a bad suffix or folder before any work is done."""
    check_suffix(path, (".html", ".png"))
    check_place(path)


def write_report(
    path: Destination,
    report: Report,
    *,
    view: str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> tuple[str, ...]:
    """Write a page that opens with the view of this name, or a ``.png`` of it. Returns notes."""
    check_report_output(path)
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
        if made.suffix.lower() == ".png":
            from transitnet.maps.picture import draw_picture  # Matplotlib is slow to load

            shown = views.get(view) or costs_view(
                sheet, view, origin, _row(plan, view, origin, threads)
            )
            draw_picture(sheet, shown).write_png(made)
            return ()
        order, origins = packing_order(sheet.basemap.zone_points, origin)
        packed = pack(plan, order, origins, threads=threads, progress=progress)
        data = _data(report, sheet, packed) | {"first": view, "origin": origin}
        data["views"] = drawn(list(views.values()))
        strips = "\n".join(_STRIPS.format(" ".join(each.strips)) for each in packed.matrices)
        page = assemble_page("maps/assets/report", sheet.title, data, matrices=strips)
        made.write_text(page, "utf-8", errors="replace", newline="\n")
    few = f"To keep the page small, {origins:,} of the centroids are origins."
    return (few,) if origins < size else ()


def _row(plan: SkimPlan, matrix: str, origin: int, threads: int | None) -> Floats:
    def part_of_row(first: int) -> Floats:
        block = plan.block(first)
        return block.values[plan.names.index(matrix), origin - block.origins.start].copy()

    firsts = [origin - origin % BLOCK] if plan.engine.by_rows else plan.firsts
    return np.concatenate(list(map_on_threads(part_of_row, firsts, threads)))


def _data(report: Report, sheet: Sheet, packed: Packed) -> Json:
    vertices = np.zeros(0, dtype=int) if report.link_vertices is None else report.link_vertices
    matrices = [
        members(each, ["name", "step", "scale", "counts"])
        | dict(zip(("title", "unit"), sheet.matrix_words(each.name), strict=True))
        for each in packed.matrices
    ]
    window = None
    for found in (each for each in report.found if isinstance(each, Window)):
        chart, times = zone_charts(sheet, found)
        rows = [
            drawn(row.astype(float).round(1)) if np.isfinite(row).all() else None for row in times
        ]
        window = {"chart": drawn(chart), "times": rows}
    return {
        "window": window,
        "map": sheet_json(sheet),
        "linkVertices": list(filter(None, drawn(sheet.basemap.plane.nodes[vertices]))),
        "skim": {
            "order": packed.order.tolist(),
            "origins": packed.origins,
            "stripRows": STRIP,
            "matrices": matrices,
        },
        "facts": _network_facts(sheet, packed),
        "findings": [finding.as_json() for finding in report.findings],
        "record": sheet.metadata,
    }


def _network_facts(sheet: Sheet, packed: Packed) -> Facts:
    basemap, counts = sheet.basemap, packed.matrices[0].counts
    network = basemap.network
    facts = [(f"{len(network.nodes):,}", "nodes"), (f"{len(network.links):,}", "links")]
    if network.has_routes:
        facts = [
            (f"{len(basemap.routes):,}", "routes running"),
            (f"{len(basemap.stops):,}", "stops served"),
        ]
    if counts.sum():
        share = np.floor(1000 * counts[:-1].sum() / counts.sum()) / 10
        facts.append((f"{share:g}%", f"of pairs have a {packed.matrices[0].name}"))
    return facts
