"""A pattern's shape, cut at its stops."""

from __future__ import annotations

import functools

import numpy as np

from transitnet.model.arrays import Floats, Ints, Texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Network
from transitnet.prepare.trips.hops import measure_hops, transit_of

_FURTHEST_DEGREES = 0.003
"""About 300 m. A shape that passes further from a stop is not the way to it."""
_TURNING_KM = 1.5
"""A shape that runs on for less than this past an end stop is the vehicle's way to turn round.
One that runs on further is shared with longer trips."""


def hop_shapes(network: Network, calls: Ints) -> Texts:
    """The Shapely line from each call to the next, or None where there is no shape to follow."""
    import shapely

    lines = np.full(len(calls), None, dtype=object)
    if network.transit is None or network.transit.patterns.shapes is None:
        return lines
    patterns, nodes = network.transit.patterns, network.nodes
    shapes, pattern = (
        network.transit.patterns.shapes,
        patterns.starts.searchsorted(calls, "right") - 1,
    )
    for each in np.unique(pattern):
        first, end = patterns.starts[each : each + 2]
        stop, own = patterns.stop[first:end], pattern == each
        stops = np.column_stack([nodes.x[stop], nodes.y[stop]]).astype(float)
        if shapes[each] and np.isfinite(stops).all():
            pieces = cut_at_stops(shapes[each], stops, network.geographic)[1:]
            for at in np.flatnonzero(own).tolist():
                if (piece := pieces[calls[at] - first]) is not None:
                    lines[at] = shapely.linestrings(piece)
    return lines


def pattern_km(network: Network, chosen: Ints) -> Floats:
    """The length of some patterns along their shapes, or else by their hops."""
    patterns, nodes = transit_of(network).patterns, network.nodes
    hops = measure_hops(network).km
    km = np.add.reduceat(hops, patterns.starts[:-1])[chosen] if len(chosen) else np.zeros(0)
    if patterns.shapes is None or not network.geographic:
        return km
    import shapely

    for at, shape in enumerate(patterns.shapes[chosen]):
        calls = np.arange(*patterns.starts[chosen[at] : chosen[at] + 2])
        # A few stops are enough to tell which time round a loop the ends are.
        stop = patterns.stop[calls[np.linspace(0, len(calls) - 1, min(len(calls), 5)).astype(int)]]
        stops = np.column_stack([nodes.x[stop], nodes.y[stop]]).astype(float)
        if not shape or not np.isfinite(stops).all():
            continue
        between, turning = _km_along(shape, stops.tobytes())
        if not (np.isnan(between) or between < 0.9 * km[at]):
            km[at] = between + turning
            continue
        lines = (shapely.get_coordinates(line) for line in hop_shapes(network, calls[:-1]))
        km[at] = sum(
            great_circle_km(*line[:-1].T, *line[1:].T).sum() if len(line) else straight
            for line, straight in zip(lines, hops[calls[:-1]], strict=True)
        )
    return km


@functools.lru_cache(maxsize=4096)
def _km_along(shape: bytes, stop_bytes: bytes) -> tuple[float, float]:
    """From the first stop to the last, or NaN if the shape strays; and to turn at its ends.

    The stops come as bytes, so that the two sides of a comparison measure a pattern once.
    """
    import shapely

    points = shapely.get_coordinates(shapely.from_wkb(shape))
    stops = np.frombuffer(stop_bytes).reshape(-1, 2)
    if len(points) < 2:
        return np.nan, 0.0
    even = np.array([np.cos(np.radians(stops[0, 1])), 1])
    along, gap = locate(points * even, stops * even)
    to = np.append(0, np.cumsum(great_circle_km(*points[:-1].T, *points[1:].T)))
    start, end = np.interp(along[[0, -1]], np.arange(len(to)), to)
    turning = sum(it for it in (start, to[-1] - end) if it < _TURNING_KM)
    return end - start if gap.max() <= _FURTHEST_DEGREES else np.nan, turning


def cut_at_stops(shape: bytes, stops: Floats, geographic: bool) -> list[Floats | None]:
    """A WKB shape's points before the first stop, along each hop, and after the last.

    A part is None where the shape strays from its stops.
    """
    return _cut(shape, stops.astype(float).tobytes(), geographic)


@functools.lru_cache(maxsize=2048)
def _cut(wkb: bytes, stop_bytes: bytes, geographic: bool) -> list[Floats | None]:
    """The stops come as bytes so that a pattern is only ever cut once."""
    import shapely

    shape = shapely.get_coordinates(shapely.from_wkb(wkb))
    stops = np.frombuffer(stop_bytes).reshape(-1, 2)
    pieces: list[Floats | None] = [None] * (len(stops) + 1)
    if len(shape) < 2:
        return pieces
    even = np.array([np.cos(np.radians(stops[0, 1])) if geographic else 1, 1])
    along, gap = locate(shape * even, stops * even)
    along, gap = np.concatenate([[0], along, [len(shape) - 1]]), np.pad(gap, 1)
    ends = np.column_stack([np.interp(along, np.arange(len(shape)), axis) for axis in shape.T])
    near = gap <= (_FURTHEST_DEGREES if geographic else np.inf)
    for hop in np.flatnonzero(near[:-1] & near[1:] & (along[1:] > along[:-1])):
        between = shape[int(along[hop]) + 1 : int(np.ceil(along[hop + 1]))]
        pieces[hop] = np.vstack([ends[hop], between, ends[hop + 1]])
    return pieces


def locate(shape: Floats, stops: Floats) -> tuple[Floats, Floats]:
    """Each stop's place along the shape, counted in its points, and its distance from there.

    A route may pass a stop twice, so the nearest point will not do. The places are those in
    order whose distances add up to the least, by dynamic programming over the segments.
    """
    dx, dy = np.diff(shape, axis=0).T
    x, y = stops[:, :1] - shape[:-1, 0], stops[:, 1:] - shape[:-1, 1]
    share = ((x * dx + y * dy) / np.maximum(dx**2 + dy**2, 1e-300)).clip(0, 1)
    gaps = np.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2)
    least = gaps.copy()
    for stop in range(1, len(stops)):
        before = np.append(np.inf, np.minimum.accumulate(least[stop - 1])[:-1])
        # To stay on one segment and go back along it counts as that much distance.
        back = (share[stop - 1] - share[stop]).clip(0) * np.hypot(dx, dy)
        least[stop] += np.minimum(before, least[stop - 1] + back)
    segment = np.full(len(stops), least[-1].argmin())
    for stop in range(len(stops) - 2, -1, -1):
        last = segment[stop + 1]
        options = least[stop, : last + 1].copy()
        options[last] += max(share[stop, last] - share[stop + 1, last], 0) * np.hypot(
            dx[last], dy[last]
        )
        segment[stop] = options.argmin()
    chosen = np.arange(len(stops)), segment
    return segment + share[chosen], gaps[chosen]
