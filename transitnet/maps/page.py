"""The report as one HTML file that needs nothing else."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import re
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.analyses.check.finding import Finding
from transitnet.maps.basemap import Basemap
from transitnet.maps.scales import NO_VALUE, Scale
from transitnet.maps.sheet import Sheet
from transitnet.maps.strokes import Stroke
from transitnet.maps.tiles import Packed
from transitnet.maps.views import Facts, View
from transitnet.model.arrays import Floats, Ints
from transitnet.model.version import __version__

_SCRIPTS = ("leaflet/leaflet.js", "matrices.js", "map.js", "panel.js", "report.js")
_STYLES = ("leaflet/leaflet.css", "report.css")


def write_page(
    path: Path,
    sheet: Sheet,
    packed: Packed,
    views: Sequence[View],
    findings: Sequence[Finding],
    *,
    link_vertices: Ints,
    origin: int,
    first_tab: str,
) -> None:
    """Users' text travels as JSON, and the scripts only ever show it as text."""
    data = {
        "title": sheet.title,
        "subtitle": sheet.subtitle,
        "firstTab": first_tab,
        "origin": origin,
        "map": _map(sheet.basemap, link_vertices),
        "skim": _skim(sheet, packed),
        "views": [_view(sheet.basemap, view) for view in views],
        "facts": _network_facts(sheet.basemap, packed),
        "findings": [finding.as_json() for finding in findings],
        "record": sheet.metadata,
    }
    licence = f"/*\n{_asset('leaflet/LICENSE')}*/\n"
    script = licence + re.sub(r"//# sourceMappingURL=.*", "", "\n;".join(map(_asset, _SCRIPTS)))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=str)
    fields = {
        "title": html.escape(sheet.title),
        "version": __version__,
        "digest": digest,
        "style": "\n".join(map(_asset, _STYLES)),
        "data": text.replace("<", "\\u003c"),
        "matrices": "\n".join(
            f'<script type="text/plain" class="matrix">{" ".join(matrix.tiles)}</script>'
            for matrix in packed.matrices
        ),
        "script": script,
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda field: fields[field[1]], _asset("page.html"))
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets", *name.split("/")).read_text("utf-8")


def _numbers(values: Floats, digits: int) -> list[float | None]:
    return [
        None if np.isnan(each) else each for each in values.astype(float).round(digits).tolist()
    ]


def _points(points: Floats) -> list[list[int] | None]:
    """North first, as Leaflet has it."""
    whole = np.nan_to_num(points[:, ::-1]).round().astype(np.int64).tolist()
    return [
        each if known else None
        for each, known in zip(whole, np.isfinite(points.sum(axis=1)).tolist(), strict=True)
    ]


def _stroke(stroke: Stroke) -> dict[str, Any]:
    paths = [_points(path) for path in stroke.paths]
    return vars(stroke) | {"paths": paths, "bold": stroke.bold}


def _scale(scale: Scale) -> dict[str, Any]:
    return {"breaks": scale.breaks, "labels": scale.labels, "colours": [*scale.colours, NO_VALUE]}


def _map(basemap: Basemap, link_vertices: Ints) -> dict[str, Any]:
    nodes, outlines = basemap.plane.nodes, basemap.outlines
    return {
        "kind": basemap.plane.kind,
        "transit": basemap.network.transit is not None,
        "bounds": _points(basemap.bounds),
        "zoneWord": basemap.zone_word,
        "zoneLabels": basemap.zone_labels,
        "zonePoints": _points(basemap.zone_points),
        "outlines": outlines and [[_points(ring[:-1]) for ring in each] for each in outlines],
        "streets": [_stroke(each) for each in basemap.streets],
        "lines": [_stroke(each) for each in basemap.lines],
        "key": basemap.key,
        "stopPoints": _points(nodes[basemap.stops]),
        "stopNames": basemap.stop_names,
        "linkVertices": list(filter(None, _points(nodes[link_vertices]))),
    }


def _skim(sheet: Sheet, packed: Packed) -> dict[str, Any]:
    matrices = [
        dict(zip(("title", "unit"), sheet.matrix_words(each.name), strict=True))
        | {
            "name": each.name,
            "step": each.step,
            "scale": _scale(each.scale),
            "counts": each.counts.tolist(),
        }
        for each in packed.matrices
    ]
    return {
        "order": packed.order.tolist(),
        "origins": packed.origins,
        "frames": packed.frames,
        "matrices": matrices,
    }


def _view(basemap: Basemap, view: View) -> dict[str, Any]:
    flows, label, points = view.flows, basemap.network.nodes.label, basemap.plane.nodes
    return {
        "tab": view.tab,
        "title": view.title,
        "unit": view.unit,
        "noValue": view.no_value,
        "values": _numbers(view.values, 3),
        "scale": _scale(view.scale),
        "facts": view.facts,
        "flows": flows
        and [
            {"path": _points(points[[a, b]]), "width": width, "name": f"{label(a)} → {label(b)}"}
            for a, b, width in zip(flows.tail, flows.head, _numbers(flows.widths, 2), strict=True)
        ],
    }


def _network_facts(basemap: Basemap, packed: Packed) -> Facts:
    network, counts = basemap.network, packed.matrices[0].counts
    facts = [(f"{len(network.nodes):,}", "nodes"), (f"{len(network.links):,}", "links")]
    if network.transit is not None:
        facts = [
            (f"{basemap.routes:,}", "routes running"),
            (f"{len(basemap.stops):,}", "stops served"),
        ]
    if counts.sum():
        share = np.floor(1000 * counts[:-1].sum() / counts.sum()) / 10
        facts.append((f"{share:g}%", f"of pairs have a {packed.matrices[0].name}"))
    return facts
