"""shapes.txt: the line that each pattern is drawn along."""

from __future__ import annotations

import struct
from collections import Counter

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Floats, Ints, Texts, group_starts, index_of, texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Nodes
from transitnet.model.published import Shapes
from transitnet.model.transit import Patterns
from transitnet.readers.gtfs.details import unread
from transitnet.readers.gtfs.faults import FeedReport
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.coordinates import read_degrees
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import stream_table

_SHAPES = Columns(["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"])
_FARTHEST_KM = 2.0
"""A shape is another route's if most of the pattern's stops lie farther outside its bounds."""
DRAWN_ONLY = "shapes, except in maps: distances are straight lines between stops"


def read_shapes(
    file: File, named: Texts, pattern: Ints, patterns: Patterns, nodes: Nodes, report: FeedReport
) -> tuple[Texts | None, Shapes]:
    """By pattern, the shape that most of its trips have; and the other trips' shapes.

    ``named`` and ``pattern`` are by trip. Shapes change no cost, so nothing in them refuses a feed.
    """
    usual: dict[int, str] = {}
    pairs = Counter(zip(pattern.tolist(), named.tolist(), strict=True))
    for (at, name), _ in pairs.most_common():
        if name:
            usual.setdefault(at, name)
    if not usual:
        return None, Shapes()
    index = index_of(dict.fromkeys(name for _, name in pairs if name))
    try:
        starts, points = _points(file, index, own := FeedReport(report, strict=False))
    except InputError:
        report.note(file.name, "not applied", 1, "file of shapes, which cannot be read")
        return None, Shapes()
    report.left_out |= own.left_out
    lines = {name: points[starts[at] : starts[at + 1]] for name, at in index.items()}
    shapes = np.full(len(patterns), None, dtype=object)
    for at, name in usual.items():
        line = lines[name]
        stops = patterns.stop[patterns.starts[at] : patterns.starts[at + 1]]
        if len(line) > 1:
            x, y = nodes.x[stops], nodes.y[stops]
            (west, south), (east, north) = line.min(axis=0), line.max(axis=0)
            outside = great_circle_km(x, y, x.clip(west, east), y.clip(south, north))
            if (outside > _FARTHEST_KM).mean() <= 0.5:
                shapes[at] = _as_wkb(line)
    drawn = {name for at, name in usual.items() if shapes[at]}
    report.note(file.name, "not applied", len(drawn), DRAWN_ONLY)
    what = "shapes that are missing or far from their stops"
    report.note(file.name, "dropped", len(set(usual.values())) - len(drawn), what)
    others = [name for at, name in pairs if name and not (shapes[at] and name == usual[at])]
    others = [name for name in dict.fromkeys(others) if len(lines[name]) > 1]
    return shapes if drawn else None, Shapes(
        texts(others), np.array([_as_wkb(lines[it]) for it in others], object)
    )


def _as_wkb(line: Floats) -> bytes:
    return struct.pack("<BII", 1, 2, len(line)) + line.astype("<f8").tobytes()


def _points(file: File, index: dict[str, int], report: FeedReport) -> tuple[Ints, Floats]:
    """Where each wanted shape starts, and all their points in order."""
    parts = []
    for table in stream_table(file, _SHAPES, report):
        report.leave_out("shapes", unread(table))
        shape = table.lookup("shape_id", index)
        table, shape = table.where(shape >= 0), shape[shape >= 0]
        lon, lat = read_degrees(table, "shape_pt_lon", "shape_pt_lat")
        rows = np.column_stack([shape, table.numbers("shape_pt_sequence"), lon, lat])
        placed = ~np.isnan(lon + lat) & ((lon != 0) | (lat != 0))
        parts.append(rows[report.sound(table, "points of shapes") & placed])
    rows = np.concatenate(parts)
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    return group_starts(rows[:, 0].astype(np.int64), len(index)), rows[:, 2:]
