"""The line that an edited pattern follows."""

from __future__ import annotations

import struct
from dataclasses import replace

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.model.earth import great_circle_km
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.stops import DraftStops
from transitnet.prepare.trips.hop_shapes import cut_at_stops


def parts_of(stops: DraftStops, running: Running, *, straight: bool = False) -> list[Floats]:
    """Its line before the first stop, along each hop, and after the last. The ends may be empty."""
    points = stops.points(running.stops)
    parts = [points[:0], *(points[at : at + 2] for at in range(len(points) - 1)), points[:0]]
    if straight or not running.shape or np.isnan(points).any():
        return parts
    pieces = cut_at_stops(running.shape, points, stops.geographic)
    return [part if piece is None else piece for part, piece in zip(parts, pieces, strict=True)]


def shortened(stops: DraftStops, was: Running, now: Running) -> Running:
    """A pattern that has lost an end loses that part of its shape too."""
    first, last, end = now.calls[0], now.calls[-1], len(was.stops) - 1
    if not now.shape or now.shape is not was.shape or (first, last) == (0, end):
        return now
    parts = parts_of(stops, was)[first + (first > 0) : last + 1 + (last == end)]
    return replace(now, shape=as_shape(parts))


def lengths(lines: list[Floats]) -> Floats:
    """Of some lines of ``[lon, lat]``, in km."""
    return np.array([great_circle_km(*line[:-1].T, *line[1:].T).sum() for line in lines])


def as_shape(lines: list[Floats]) -> bytes | None:
    """Some lines, end to end, as WKB. None if a point is unknown, or they make no line."""
    points = np.vstack(lines)
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if len(points) < 2 or np.isnan(points).any():
        return None
    return struct.pack("<BII", 1, 2, len(points)) + points.astype("<f8").tobytes()
