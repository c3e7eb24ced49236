"""The stops that an edit gives a route, and the distances and times between them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.earth import great_circle_km
from transitnet.model.scenario import Edit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.routes.running import Running
from transitnet.prepare.edits.routes.shapes import as_shape, lengths
from transitnet.prepare.edits.routes.streets import Streets
from transitnet.prepare.edits.rows import Refused, doubt
from transitnet.prepare.edits.stops import DraftStops
from transitnet.prepare.trips.hop_shapes import locate

_MOST_STOPS = 2_000
_OFF_THE_LINE_KM = 0.5
_LONG_DWELL = 5.0


@dataclass(frozen=True, eq=False)
class StopList:
    """One direction of a route, as an edit states it."""

    stops: Ints
    lines: list[Floats]
    """By hop: its part of the line that was drawn. Empty if none was."""
    times: Floats | None
    """By hop, in minutes."""
    speed: float | None
    dwell: float | None
    streets: Streets | None
    """What new hops follow."""

    @classmethod
    def of(cls, edit: Edit, stops: DraftStops, streets: Streets | None) -> StopList:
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
        nodes, lines = np.array([made[stop] for stop in given]), []
        if line is not None:
            if "stops" in values:
                line, along, at = _places_along(line, along, nodes, stops)
            for first, last in pairwise(at.tolist()):
                km = [first, *along[(first < along) & (along < last)], last]
                lines.append(np.column_stack([np.interp(km, along, axis) for axis in line.T]))
        times = np.array(values["times"]) if "times" in values else None
        return cls(nodes, lines, times, values.get("speed"), values.get("dwell"), streets)

    @property
    def has_times(self) -> bool:
        """Whether it says how long its hops take."""
        return self.times is not None or self.speed is not None

    @property
    def is_bare(self) -> bool:
        """Whether it gives nothing but stops."""
        return not (self.has_times or self.lines) and self.dwell is None

    def lines_at(self, places: Ints, *, back: bool) -> list[Floats | None]:
        """By hop between some of its stops (-1 for another stop): the line drawn, if any."""
        return [
            np.vstack(self.lines[min(hop) : max(hop)])[:: -1 if back else 1]
            if self.lines and min(hop) >= 0
            else None
            for hop in pairwise(places.tolist())
        ]

    def seconds_at(self, places: Ints, km: Floats) -> Floats:
        """Likewise, the time that ``times`` or ``speed`` gives, or NaN. ``km`` is by hop."""
        if self.speed is not None:
            if np.isnan(km).any():
                fix = "Give the route its times, or give its stops coordinates."
                raise Refused("the distances between its stops are unknown", fix)
            return km * (3600 / self.speed)
        seconds = np.full(len(km), np.nan)
        for first, last in pairwise(np.flatnonzero(places >= 0) if self.times is not None else ()):
            share = np.nan_to_num(km[first:last]) + 1e-9
            minutes = np.sum(self.times[slice(*sorted(places[[first, last]]))])  # type: ignore[index]
            seconds[first:last] = 60 * minutes * share / share.sum()
        return seconds

    def running(self, stops: DraftStops, links: DraftLinks, *, back: bool = False) -> Running:
        """As a new pattern. A hop with no stated time takes its link's."""
        places = np.arange(len(self.stops))[:: -1 if back else 1]
        own, lines = self.stops[places], self.lines_at(places, back=back)
        if self.streets:
            lines = [
                self.streets.between(stops.points(own[at : at + 2])) for at in range(len(lines))
            ]
        minutes, km = links.quickest(own[:-1], own[1:])
        drawn = [line for line in lines if line is not None]
        km = lengths(drawn) if drawn else km
        stated = self.seconds_at(places, km)
        ride = np.where(np.isnan(stated), 60 * minutes, stated)
        for at in np.flatnonzero(np.isnan(ride))[:1]:
            tail, head = stops.rows["ids"][own[at : at + 2]]
            fix = "Give the route its speed or its times, or add the link first."
            raise Refused(f"there is no open link from {tail!r} to {head!r}", fix)
        running = Running.new(own, km, ride, 60 * (self.dwell or 0))
        return replace(running, shape=as_shape(drawn) if drawn else None)


def _places_along(
    line: Floats, along: Floats, nodes: Ints, stops: DraftStops
) -> tuple[Floats, Floats, Floats]:
    """The line in the direction of the stops; and the km to its points, and to the stops."""
    points = stops.points(nodes)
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
    return line, along, np.maximum.accumulate(np.interp(place, np.arange(len(line)), along))
