"""What a scenario closes, changes and adds, found by comparing its network with another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from transitnet.errors import counted
from transitnet.maps.basemap.lines import paths_between, route_labels
from transitnet.maps.basemap.plane import Plane
from transitnet.maps.shapes import MUTED, Dots, KeyItem, Look, Overlay, Stroke
from transitnet.model.arrays import Ints
from transitnet.model.network import Network
from transitnet.prepare.trips.hops import transit_of

COLOURS = {"Closed": "#14181f", "Changed": "#8a2bc9", "Added": "#1246d6"}
_WIDTH = 3.4
_MOST_RETIMED = 12
"""More routes than this, with only new times, are named but not drawn: they would hide the rest."""
_MOST_NAMED = 6
_MOST_CHANGED_LINKS = 2000
"""More than this is a new set of times, such as congested ones, and not a plan to point at."""
_Hops = set[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class _Difference:
    """Hops and stops of one side's network, and which of ``COLOURS`` has befallen them."""

    fate: str
    name: str
    network: Network
    hops: _Hops
    stops: set[int]


def draw_changes(before: Network | None, after: Network, plane: Plane) -> Overlay:
    """Empty if the two are alike, or are networks of different ways to travel."""
    overlay = Overlay()
    if before is None or before is after or before.mode != after.mode:
        return overlay
    if before.has_routes != after.has_routes:
        return overlay
    found = [*_of_routes(before, after), *_of_stops(before, after)] if after.transit else []
    found += _of_links(before, after)
    for fate, colour in COLOURS.items():
        met, paths = [it for it in found if it.fate == fate], []
        places = []
        for side in (before, after):
            hops = {hop for it in met if it.network is side for hop in it.hops}
            # Both ways along one street would fill each other's dashes.
            once = sorted(hop for hop in hops if hop[0] < hop[1] or hop[::-1] not in hops)
            ends = np.array(once, dtype=np.int64).reshape(-1, 2)
            paths += [path for path in paths_between(side, plane, *ends.T) if len(path)]
            stops = [stop for it in met if it.network is side for stop in it.stops]
            places.append(plane.place(side.nodes)[stops])
        points = np.unique(np.vstack(places), axis=0)
        if paths:
            overlay.strokes.append(Stroke(paths, colour, _WIDTH, dashed=fate == "Closed"))
        if len(points := points[np.isfinite(points).all(axis=1)]):
            overlay.dots.append(Dots(points, colour, 3.6 if len(points) <= 60 else 2.2))
        if words := _listed([it.name for it in met]):
            look: Look = "dot" if not paths else "dashed" if fate == "Closed" else "line"
            unseen = "" if paths or len(points) else " (not drawn)"
            overlay.key.append(KeyItem(colour, f"{fate}{unseen}: {words}", look))
    if overlay.key:
        overlay.key.append(
            KeyItem(MUTED, f"Other {'routes' if after.transit else 'links'}", "faint")
        )
    return overlay


def _listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" * (more > 0))


def _routes(network: Network) -> dict[str, tuple[str, dict[bytes, Ints]]]:
    """By id, each open route's name and its patterns' hops, by all but their ride times."""
    transit, nodes = transit_of(network), network.nodes
    patterns, routes, labels = transit.patterns, transit.routes, route_labels(transit.routes)
    table, typed = transit.timetable, np.isfinite(patterns.headway)
    pattern = table.timing_pattern[table.trip_timing]
    took = table.timed_arrival[table.timing_starts[table.trip_timing + 1] - 1]
    # Sums tell a plan's trips from the feed's, however either numbers them.
    marks = [
        np.ones(len(pattern)),
        table.trip_start,
        took,
        table.calendar.weekdays[table.trip_service],
    ]
    sums = [np.bincount(pattern, each, len(patterns)) for each in marks]
    repeats = table.repeat_end - table.repeat_start
    sums.append(np.bincount(pattern[table.repeat_trip], repeats, len(patterns)))
    terms = np.column_stack([patterns.headway, *sums])
    places = np.column_stack([patterns.stop, nodes.x[patterns.stop], nodes.y[patterns.stop]])
    runs = defaultdict[int, dict[bytes, Ints]](dict)
    for at in np.flatnonzero(typed | (sums[0] > 0)).tolist():
        calls = np.arange(*patterns.starts[at : at + 2])
        runs[int(patterns.route[at])][terms[at].tobytes() + places[calls].tobytes()] = calls[:-1]
    return {routes.ids[at]: (labels[at], it) for at, it in runs.items()}


def _hops(network: Network, calls: list[Ints]) -> _Hops:
    """The stations at the ends of the hops that leave these calls."""
    call, stop = np.concatenate([np.zeros(0, int), *calls]), transit_of(network).patterns.stop
    return set(zip(*network.nodes.station[stop[[call, call + 1]]].tolist(), strict=True))


def _of_routes(before: Network, after: Network) -> Iterator[_Difference]:
    old, new = _routes(before), _routes(after)
    old_ride, new_ride = (transit_of(side).patterns.ride for side in (before, after))
    closed, slowed, retimed = [], [], []
    for route, (name, _) in (old | new).items():
        was, now = (side.get(route, ("", {}))[1] for side in (old, new))
        if was.keys() == now.keys():
            for pattern, calls in now.items():
                then, ride = old_ride[was[pattern]], new_ride[calls]
                if (differs := (then != ride) & ~(np.isnan(then) & np.isnan(ride))).any():
                    closed.append(calls[differs & np.isinf(ride)])
                    slowed.append(calls[differs & ~np.isinf(ride)])
            continue
        running, ran = _hops(after, list(now.values())), _hops(before, list(was.values()))
        if running == ran:
            retimed.append(_Difference("Changed", name, after, running, _ends(running)))
        elif running:
            yield _Difference("Changed" if was else "Added", name, after, running, _ends(running))
        if dropped := ran - running:
            yield _Difference(
                "Closed", name + " (in part)" * bool(now), before, dropped, _ends(dropped)
            )
    few = len(retimed) <= _MOST_RETIMED
    yield from (
        each if few else _Difference("Changed", each.name, after, set(), set()) for each in retimed
    )
    yield from _as_links("Closed", after, _hops(after, closed))
    yield from _as_links("Changed", after, _hops(after, slowed))


def _of_stops(before: Network, after: Network) -> Iterator[_Difference]:
    """Stops at which vehicles now pass by."""
    old, new, nodes = transit_of(before).patterns, transit_of(after).patterns, after.nodes
    was, now = (calls.stop[calls.pickup | calls.drop_off] for calls in (old, new))
    for at in np.intersect1d(np.setdiff1d(was, now), new.stop).tolist():
        yield _Difference("Closed", f"stop {nodes.names[at] or nodes.ids[at]}", after, set(), {at})


def _of_links(before: Network, after: Network) -> Iterator[_Difference]:
    """A scenario keeps every link where it is, and puts its own after them."""
    old, new = before.links, after.links
    size = min(len(old), len(new))
    same = (old.tail[:size] == new.tail[:size]) & (old.head[:size] == new.head[:size])
    kept = np.flatnonzero(same & old.open[:size] & new.open[:size])
    differs = np.zeros(len(kept), dtype=bool)
    for name in old.costs.keys() & new.costs.keys():
        differs |= old.costs[name][kept] != new.costs[name][kept]
    gone, come = (np.setdiff1d(np.flatnonzero(links.open), kept) for links in (old, new))
    changed = kept[differs & (differs.sum() <= min(_MOST_CHANGED_LINKS, 10 + size / 2))]
    for fate, side, chosen in zip(
        COLOURS, (before, after, after), (gone, changed, come), strict=True
    ):
        if not side.has_routes or fate == "Changed":
            ends = side.links.tail[chosen].tolist(), side.links.head[chosen].tolist()
            streets = side.links.labels["name"][chosen] if "name" in side.links.labels else [""]
            named = "" if "" in streets else _listed(list(streets))
            yield from _as_links(fate, side, set(zip(*ends, strict=True)), named)


def _as_links(fate: str, network: Network, hops: _Hops, name: str = "") -> Iterator[_Difference]:
    if count := len({frozenset(hop) for hop in hops}):
        stops = _ends(hops) if count <= 20 else set()
        yield _Difference(fate, name or counted(count, "link"), network, hops, stops)


def _ends(hops: _Hops) -> set[int]:
    return {stop for hop in hops for stop in hop}
