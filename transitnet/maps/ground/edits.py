"""What a scenario closes, changes and adds, found by comparing its network with another."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from transitnet.maps.ground.plane import Plane
from transitnet.maps.ground.strokes import Dots, KeyItem, Stroke, paths_between
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.network import Network

Fate = Literal["Closed", "Changed", "Added"]
COLOURS: dict[Fate, str] = {"Closed": "#14181f", "Changed": "#8a2bc9", "Added": "#1246d6"}
_WIDTH = 3.4
_MOST_NAMED = 6
_MOST_CHANGED_LINKS = 2000
"""More than this is a new set of times, such as congested ones, and not a plan to point at."""


@dataclass(frozen=True, eq=False)
class Edits:
    """A layer to draw over the network."""

    strokes: list[Stroke] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    key: list[KeyItem] = field(default_factory=list)


@dataclass(eq=False)
class _Found:
    """What has met one fate."""

    paths: list[Floats] = field(default_factory=list)
    stops: list[Floats] = field(default_factory=list)
    names: list[str] = field(default_factory=list)


def draw_edits(before: Network | None, after: Network, plane: Plane) -> Edits:
    """Empty if the two are alike, or are networks of different ways to travel."""
    if before is None or before is after or _kind(before) != _kind(after):
        return Edits()
    found = {fate: _Found() for fate in COLOURS}
    if after.transit is not None:
        _compare_routes(before, after, plane, found)
        _compare_stops(before, after, plane, found)
    _compare_links(before, after, plane, found)
    edits = Edits()
    for fate, each in found.items():
        colour, closed = COLOURS[fate], fate == "Closed"
        paths = [path for path in each.paths if len(path)]
        points = np.unique(np.vstack([np.zeros((0, 2)), *each.stops]), axis=0)
        points = points[np.isfinite(points).all(axis=1)]
        if paths:
            edits.strokes.append(Stroke(paths, colour, _WIDTH, dashed=closed))
        if len(points):
            edits.dots.append(Dots(points, colour, 3.6 if len(points) <= 60 else 2.2))
        if each.names:
            more = len(each.names) - _MOST_NAMED
            words = ", ".join(each.names[:_MOST_NAMED]) + (f" and {more:,} more" * (more > 0))
            look: Literal["dot", "dashed", "line"] = "dashed" if closed else "line"
            edits.key.append(KeyItem(colour, f"{fate}: {words}", look if paths else "dot"))
    return edits


def _kind(network: Network) -> tuple[bool, str]:
    return network.transit is None, network.mode


_Runs = dict[bytes, Ints]
"""A route's open patterns: the calls of each, by all that sets it apart but its ride times."""


def _routes(network: Network) -> dict[str, tuple[str, _Runs]]:
    """Each open route's name and patterns, by its id."""
    transit, nodes = network.transit, network.nodes
    if transit is None:
        return {}
    patterns, routes = transit.patterns, transit.routes
    factors = [
        np.ones(len(patterns)) if factor is None else factor
        for factor in (patterns.frequency_factor, patterns.speed_factor)
    ]
    terms = np.column_stack([patterns.headway, *factors])
    places = np.column_stack([patterns.stop, nodes.x[patterns.stop], nodes.y[patterns.stop]])
    runs = defaultdict[int, _Runs](dict)
    for at in np.flatnonzero(factors[0] > 0).tolist():
        calls = np.arange(*patterns.starts[at : at + 2])
        runs[int(patterns.route[at])][terms[at].tobytes() + places[calls].tobytes()] = calls
    return {routes.ids[at]: (routes.names[at] or routes.ids[at], it) for at, it in runs.items()}


def _hops(network: Network, calls: list[Ints]) -> set[tuple[int, int]]:
    """The stations at the ends of the hops that leave these calls."""
    if network.transit is None or not calls:
        return set()
    call, stop = np.concatenate(calls), network.transit.patterns.stop
    ends = network.nodes.station[stop[np.column_stack([call, call + 1])]]
    return {(tail, head) for tail, head in ends.tolist()}


def _draw(
    found: _Found, network: Network, plane: Plane, hops: set[tuple[int, int]], *, stops: bool
) -> None:
    # Both ways along one street would fill each other's dashes.
    once = sorted(hop for hop in hops if hop[0] < hop[1] or hop[::-1] not in hops)
    if once:
        ends = np.array(once, dtype=np.int64)
        found.paths += paths_between(network, plane, *ends.T)
        if stops:
            found.stops.append(plane.place(network.nodes)[ends.ravel()])


def _compare_routes(
    before: Network, after: Network, plane: Plane, found: dict[Fate, _Found]
) -> None:
    if before.transit is None or after.transit is None:
        return
    old, new = _routes(before), _routes(after)
    old_ride, new_ride = before.transit.patterns.ride, after.transit.patterns.ride
    closed, slowed = [], []
    drawn = {fate: set[tuple[int, int]]() for fate in COLOURS}
    for route, (name, _) in (old | new).items():
        was, now = (side.get(route, ("", {}))[1] for side in (old, new))
        if was.keys() == now.keys():
            for pattern, calls in now.items():
                then, ride = old_ride[was[pattern][:-1]], new_ride[calls[:-1]]
                differs = (then != ride) & ~(np.isnan(then) & np.isnan(ride))
                if differs.any():
                    closed.append(calls[:-1][differs & np.isinf(ride)])
                    slowed.append(calls[:-1][differs & ~np.isinf(ride)])
            continue
        fate: Fate = "Added" if not was else "Changed" if now else "Closed"
        found[fate].names.append(name)
        running = _hops(after, [calls[:-1] for calls in now.values()])
        dropped = _hops(before, [calls[:-1] for calls in was.values()]) - running
        drawn[fate] |= running
        drawn["Closed"] |= dropped
        if now and dropped:
            found["Closed"].names.append(f"part of {name}")
    for fate, hops in drawn.items():
        _draw(found[fate], before if fate == "Closed" else after, plane, hops, stops=True)
    _draw_links(found["Closed"], after, plane, _hops(after, closed))
    _draw_links(found["Changed"], after, plane, _hops(after, slowed))


def _compare_stops(
    before: Network, after: Network, plane: Plane, found: dict[Fate, _Found]
) -> None:
    """Stops at which vehicles now pass by."""
    size = min(len(before.nodes), len(after.nodes))
    was, now = (_usable(network)[:size] for network in (before, after))
    passed = np.zeros(len(after.nodes), dtype=bool)
    if after.transit is not None:
        passed[after.transit.patterns.stop] = True
    closed = np.flatnonzero(was & ~now & passed[:size])
    nodes = after.nodes
    found["Closed"].stops.append(plane.place(nodes)[closed])
    found["Closed"].names += dict.fromkeys(
        f"stop {nodes.names[at] or nodes.ids[at]}" for at in closed
    )


def _usable(network: Network) -> Flags:
    usable = np.zeros(len(network.nodes), dtype=bool)
    if network.transit is not None:
        patterns = network.transit.patterns
        usable[patterns.stop[patterns.pickup | patterns.drop_off]] = True
    return usable


def _compare_links(
    before: Network, after: Network, plane: Plane, found: dict[Fate, _Found]
) -> None:
    """A scenario keeps every link where it is, and puts its own after them."""
    old, new = before.links, after.links
    size = min(len(old), len(new))
    same = (old.tail[:size] == new.tail[:size]) & (old.head[:size] == new.head[:size])
    kept = np.flatnonzero(same & old.open[:size] & new.open[:size])
    differs = np.zeros(len(kept), dtype=bool)
    for name in old.costs.keys() & new.costs.keys():
        differs |= old.costs[name][kept] != new.costs[name][kept]
    gone, come = old.open, new.open
    gone[kept] = come[kept] = False
    changed = (
        kept[differs] if differs.sum() <= min(_MOST_CHANGED_LINKS, 10 + size / 2) else kept[:0]
    )
    fates: list[tuple[Fate, Network, Ints | Flags]] = [
        ("Closed", before, gone),
        ("Changed", after, changed),
        ("Added", after, come),
    ]
    for fate, network, chosen in fates:
        if network.transit is None or fate == "Changed":
            ends = network.links.tail[chosen].tolist(), network.links.head[chosen].tolist()
            _draw_links(found[fate], network, plane, set(zip(*ends, strict=True)))


def _draw_links(found: _Found, network: Network, plane: Plane, hops: set[tuple[int, int]]) -> None:
    count = len({frozenset(hop) for hop in hops})
    _draw(found, network, plane, hops, stops=count <= 20)
    if count:
        found.names.append(f"{count:,} link{'s' * (count > 1)}")
