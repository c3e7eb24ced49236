"""The length of each hop from a call to the next, and its time where no timetable gives one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, group_of
from transitnet.model.earth import great_circle_km
from transitnet.model.kept import keep
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.transit import Patterns, Routes, Transit


@dataclass(frozen=True, eq=False)
class Hops:
    """By call of every pattern. At a pattern's last call each number is 0."""

    is_last: Flags
    straight_km: Floats
    """Great-circle; NaN without coordinates."""
    km: Floats
    """The link's ``distance`` if there is one, else ``straight_km``."""
    ride: Floats
    """Minutes; NaN where the timetable decides."""
    along: Floats
    """The straight km before each call, on a gauge that runs through all the patterns.

    A hop to or from a stop with no place is as long as its pattern's others.
    """


def transit_of(network: Network) -> Transit:
    """The service of a network that must have some."""
    if network.transit is None:
        raise InputError(
            "this needs a transit network, and this one has no routes",
            fix="Import a GTFS feed, or tables with a routes.csv.",
        )
    return network.transit


def measure_hops(network: Network) -> Hops:
    """Give each hop its own time, or that of the quickest link between its stops."""
    transit = transit_of(network)
    where = network.nodes, network.links, network.geographic
    return _measured(transit.patterns, transit.routes, *where)


@keep(most=2)
def _measured(patterns: Patterns, routes: Routes, nodes: Nodes, links: Links, placed: bool) -> Hops:
    here, there = patterns.stop, np.roll(patterns.stop, -1)
    is_last = np.zeros(len(here), dtype=bool)
    is_last[patterns.starts[1:] - 1] = True
    straight = np.full(len(here), np.nan)
    if placed:
        straight = great_circle_km(nodes.x[here], nodes.y[here], nodes.x[there], nodes.y[there])
    km, ride = straight.copy(), patterns.ride.astype(np.float64)

    pattern = group_of(patterns.starts)
    typed = ~np.isnan(patterns.headway)[pattern] & ~is_last
    if len(links):
        ends = links.tail.astype(np.int64) * len(nodes) + links.head
        time = np.where(links.open, links.costs["time"], np.inf)
        by_ends = np.lexsort((time, ends))
        wanted = here.astype(np.int64) * len(nodes) + there
        link = by_ends[np.minimum(np.searchsorted(ends[by_ends], wanted), len(links) - 1)]
        linked = typed & (ends[link] == wanted)
        ride = np.where(linked & np.isnan(ride), time[link], ride)
        if "distance" in links.costs:
            km = np.where(
                linked & np.isfinite(links.costs["distance"][link]),
                links.costs["distance"][link],
                km,
            )
    for call in np.flatnonzero(typed & np.isnan(ride))[:1]:
        raise InputError(
            f"route {routes.ids[patterns.route[pattern[call]]]!r} goes from "
            f"{nodes.ids[here[call]]!r} to {nodes.ids[there[call]]!r}, where there is no link",
            fix="Add the link, or give the route its own times.",
        )
    if patterns.km is not None:
        km = np.where(np.isnan(patterns.km), km, patterns.km)
    for column in (straight, km, ride):
        column[is_last] = 0
    unknown = np.isnan(straight)
    total = np.bincount(pattern, np.nan_to_num(straight))
    mean = total / np.maximum(np.bincount(pattern, ~unknown & ~is_last), 1)
    along = np.append(0.0, np.cumsum(np.where(unknown, mean[pattern], straight)))
    return Hops(is_last, straight, km, ride, along)
