"""The report as one page that works offline."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from transitnet.maps.bundle import assemble_page
from transitnet.maps.json_values import Json, drawn, members, sheet_json
from transitnet.maps.report.contents import Report
from transitnet.maps.report.packing import STRIP, Packed, pack, packing_order, strips_of
from transitnet.maps.report.tables import detail_tables, summary_tables
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.view import Facts, View
from transitnet.maps.views.window import pair_chart, zone_charts
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.model.window import Window
from transitnet.model.zones import Zones
from transitnet.routers.plan import Progress

MOST_CHARTED = 6_000_000
"""Origins × destinations × minutes, in the charts of pairs' travel times."""


def charted_destinations(setup: Setup, zones: Zones) -> list[int]:
    """As many as a page has room for: those with most jobs, and others spread over the map."""
    minutes = max(round((setup.period or Period()).minutes), 1)
    if (count := max(MOST_CHARTED // (len(zones) * minutes), 1)) >= len(zones):
        return list(range(len(zones)))
    order = packing_order(np.column_stack([zones.x, zones.y]), 0)[0]
    jobs = np.nan_to_num(zones.attributes.get("jobs", np.zeros(0)))
    busiest = np.argsort(-jobs, kind="stable")[: count // 4]
    return np.union1d(busiest, order[:: math.ceil(len(order) / (count - len(busiest)))]).tolist()


def report_page(
    report: Report,
    sheet: Sheet,
    views: Sequence[View],
    first: str,
    origin: int,
    threads: int | None,
    progress: Progress | None,
) -> tuple[str, int]:
    """Its text, and how many of the centroids are origins in it."""
    basemap = sheet.basemap
    order, origins = packing_order(basemap.zone_points, origin)
    packed = pack(report.plan, order, origins, threads=threads, progress=progress)
    held: list[list[str]] = []

    def hold(strips: list[str]) -> str:
        held.append(strips)
        return f"strips-{len(held) - 1}"

    def described(each: Packed) -> list[Json]:
        return [
            members(matrix, ["name", "step", "scale", "counts"])
            | dict(zip(("title", "unit"), sheet.matrix_words(matrix.name), strict=True))
            | {"id": hold(matrix.strips)}
            for matrix in each.matrices
        ]

    skim: Json = {"order": order.tolist(), "origins": origins, "stripRows": STRIP}
    skim |= {"matrices": described(packed), "journey": journey_matrix(report.plan.names)}
    if report.plan_before is not None:
        before = pack(report.plan_before, order, origins, threads=threads, progress=None)
        (skim["before"],) = described(before)
    vertices = np.zeros(0, dtype=int) if report.link_vertices is None else report.link_vertices
    data = {
        "map": sheet_json(sheet),
        "views": drawn(list(views)),
        "first": first,
        "origin": origin,
        "skim": skim,
        "linkVertices": list(filter(None, drawn(basemap.plane.nodes[vertices]))),
        "facts": _network_facts(sheet, packed),
        "warnings": report.plain_warnings,
        "summary": drawn(summary_tables(report)),
        "details": drawn(detail_tables(report, sheet, views)),
        "findings": [
            {"severity": each.severity, "message": report.plain(each.message)}
            | {"examples": list(map(report.plain, each.examples))}
            for each in report.findings
        ],
    }
    if window := report.the(Window):
        chart, times = zone_charts(sheet, window)
        rows = [
            drawn(row.astype(float).round(1)) if np.isfinite(row).all() else None for row in times
        ]
        data["window"] = {"chart": drawn(chart), "times": rows}
        sides = [each.pairs for each in (window, report.window_before) if each]
        ids = [hold(strips_of(it[order[:origins]].reshape(origins, -1) + 1)) for it in sides]
        data["curves"] = {
            "chart": drawn(pair_chart(sheet, window)),
            "to": window.to.tolist(),
            "ids": ids,
        }
    matrices = "\n".join(
        f'<script type="text/plain" id="strips-{at}">{" ".join(strips)}</script>'
        for at, strips in enumerate(held)
    )
    return assemble_page("maps/assets/report", sheet.title, data, matrices=matrices), origins


def journey_matrix(names: Sequence[str]) -> str:
    """The one by which a page tells of a pair's journey."""
    return "time" if "time" in names else names[0]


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
        facts.append(
            (
                f"{share:g}%",
                f"of pairs have a {sheet.matrix_words(packed.matrices[0].name)[0].lower()}",
            )
        )
    return facts
