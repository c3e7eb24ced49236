"""Bike-and-ride and park-and-ride: the first leg, or the last, on another network."""

from __future__ import annotations

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags
from transitnet.model.ends import Ends
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.walking.connectors import Connectors
from transitnet.prepare.walking.walkways import MOST_WALKS
from transitnet.routers.plan import SkimPlan, Work
from transitnet.routers.transit.on_streets import OnStreets

_PARKING_MINUTES = {"bicycle": 1.0, "car": 3.0}


def ridden_ends(
    setup: Setup, ends: Ends, served: Flags, walks: Connectors, *, first: bool
) -> Connectors:
    """The legs between origins, or else destinations, and stops within ``max_access_time``.

    Each has the time to park. A place that is a stop keeps its own ``walks``, which take no time.
    """
    parameters, nodes = setup.parameters, setup.network.nodes
    by, places = (setup.access_by, ends.origins) if first else (setup.egress_by, ends.destinations)
    usable = np.isfinite(nodes.x + nodes.y)
    if by == "car" and nodes.parking.any():
        usable &= nodes.parking | nodes.parking[nodes.station]
    # Not only those that are served now, so that every period shares the rides.
    stops = np.intersect1d(transit_of(setup.network).patterns.stop, np.flatnonzero(usable))
    placed = np.flatnonzero(np.isfinite(places.x + places.y))
    sides = places[placed], Zones.of(nodes.ids[stops], x=nodes.x[stops], y=nodes.y[stops])
    riding = OnStreets.of(setup, by, *(sides if first else sides[::-1]))
    rides = _rides(riding.network, riding, parameters.max_access_time, first)
    rides = rides[served[stops][rides.to]]
    parking = _PARKING_MINUTES[by] if parameters.parking_time is None else parameters.parking_time
    rides = Connectors(placed[rides.centroid], stops[rides.to], rides.minutes + parking, rides.km)
    tied = ends.tied if first else ends.tied[ends.of_column]
    both = walks[tied[walks.centroid] >= 0].extended(rides)
    pair = both.centroid.astype(np.int64) * len(nodes) + both.to
    return both[np.unique(pair, return_index=True)[1]]


@keep(most=2)
def _rides(streets: Network, riding: OnStreets, longest: float, first: bool) -> Connectors:
    """In no order, and to places among the stops that were asked about."""
    found, count = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0), np.zeros(0))], 0
    if all(len(ids) for ids, _ in riding.sides):
        plan = riding.router().plan(["time", "distance"])
        for block in Work().map(SkimPlan.block, plan, plan.firsts):
            row, column = np.nonzero(block.values[0] <= longest)
            pairs = row + block.origins.start, column + block.destinations.start
            place, stop = (it.astype(np.int32) for it in (pairs if first else pairs[::-1]))
            found.append((place, stop, *block.values[:, row, column]))
            if (count := count + len(row)) > MOST_WALKS:
                raise LimitError(
                    f"there are more than {MOST_WALKS:,} rides between a place and a stop",
                    fix="Lower max_access_time, mark stops with parking, or give fewer places.",
                )
    return Connectors(*map(np.concatenate, zip(*found, strict=True)))
