"""The stops that an edit gives a route, and the distances and times between them."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.earth import great_circle_km
from transitnet.model.scenario import Edit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.rows import Refused, doubt
from transitnet.prepare.edits.stops import DraftStops
from transitnet.prepare.trips.hop_shapes import locate

_MOST_STOPS = 2_000
_OFF_THE_LINE_KM = 0.5
_LONG_DWELL = 5.0


@dataclass(frozen=True, eq=False)
class StopList:
    """One direction of a route."""

    stops: Ints
    km: Floats
    """By hop, along the line; NaN if none was drawn."""
    times: Floats
    """By hop: the minutes that the edit lists, or NaN."""
    line: Floats | None

    @classmethod
    def of(cls, edit: Edit, stops: DraftStops) -> StopList:
        """As the edit gives it. Its new stops are added."""
        values = edit.values
        line = np.array(values["line"]) if "line" in values else None
        given = list(values.get("stops", ()))
        if not stops.geographic and (line is not None or tuple in map(type, given)):
            fix = "List its stops by id, or import the network with --crs."
            raise Refused("the network's place on the Earth is unknown", fix)
        if values.get("dwell", 0) > _LONG_DWELL:
            doubt(edit, f"it waits {values['dwell']:g} minutes at each stop. 30 seconds is 0.5.")
        if line is not None:
            along = np.append(0, np.cumsum(great_circle_km(*line[:-1].T, *line[1:].T)))
        if line is not None and not given:
            hops = max(round(along[-1] * 1000 / values["stop_spacing"]), 1)
            if hops >= _MOST_STOPS:
                why = f"its line is {along[-1]:,.0f} km long, which makes {hops + 1:,} stops"
                raise Refused(why, "Check that its points are [lon, lat], and stop_spacing metres.")
            at = np.linspace(0, along[-1], hops + 1)
            given = list(zip(*(np.interp(at, along, axis) for axis in line.T), strict=True))
        made: dict[object, int] = {}
        for number, stop in enumerate(given, 1):
            if stop not in made:
                new = isinstance(stop, tuple)
                made[stop] = stops.add_for_route(edit, number, *stop) if new else stops.node(stop)
        nodes, unknown = np.array([made[stop] for stop in given]), np.full(len(given) - 1, np.nan)
        if line is not None and "stops" in values:
            line, at = _places_along(line, along, nodes, stops)
        km = unknown if line is None else np.diff(at)
        return cls(nodes, km, np.array(values.get("times", unknown)), line)

    def reversed(self) -> StopList:
        """The way back."""
        line = None if self.line is None else self.line[::-1]
        return StopList(self.stops[::-1], self.km[::-1], self.times[::-1], line)

    @property
    def shape(self) -> bytes | None:
        """The line as WKB."""
        if self.line is None:
            return None
        return struct.pack("<BII", 1, 2, len(self.line)) + self.line.astype("<f8").tobytes()

    def measured(self, links: DraftLinks) -> tuple[Floats, Floats]:
        """By hop: the minutes of the quickest open link, and the km. Either may be NaN."""
        minutes, km = np.array([links.quickest(*hop) for hop in pairwise(self.stops.tolist())]).T
        return minutes, np.where(np.isnan(self.km), km, self.km)

    def stated(self, edit: Edit, links: DraftLinks) -> Floats:
        """By hop: the minutes that the edit's ``times`` or ``speed`` give, or NaN."""
        if "speed" not in edit.values:
            return self.times
        km = self.measured(links)[1]
        if np.isnan(km).any():
            fix = "Give the route its times, or give its stops coordinates."
            raise Refused("the distances between its stops are unknown", fix)
        return km * (60 / edit.values["speed"])


def _places_along(
    line: Floats, along: Floats, nodes: Ints, stops: DraftStops
) -> tuple[Floats, Floats]:
    """The line in the direction of the stops, and each stop's km from its start."""
    points = np.column_stack([stops.rows["x"][nodes], stops.rows["y"][nodes]])
    km_a_degree = 111.2 * np.array([np.cos(np.radians(line[0, 1])), 1])
    off = np.where(np.isnan(points).any(axis=1), np.inf, 0)
    if not off.any():
        ways = [(line, along), (line[::-1], along[-1] - along[::-1])]
        found = [locate(way * km_a_degree, points * km_a_degree) for way, _ in ways]
        best = int(found[1][1].sum() < found[0][1].sum() - 1e-6)
        (line, along), (place, off) = ways[best], found[best]
    if off.max() > _OFF_THE_LINE_KM:
        raise Refused(
            f"its line does not pass {stops.rows['ids'][nodes[off.argmax()]]!r} in its turn",
            f"Draw the line within {_OFF_THE_LINE_KM * 1000:.0f} m of each stop, in their order.",
        )
    return line, np.maximum.accumulate(np.interp(place, np.arange(len(line)), along))
