"""Bike-and-ride and park-and-ride: the first leg on another network."""

from __future__ import annotations

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.ends import Ends
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.walking.connectors import Connectors
from transitnet.prepare.walking.walkways import MOST_WALKS
from transitnet.routers.plan import SkimPlan, Work
from transitnet.routers.transit.on_streets import OnStreets

_PARKING_MINUTES = {"bicycle": 1.0, "car": 3.0}


def first_legs(setup: Setup, ends: Ends, served: Flags, walks: Connectors) -> Connectors:
    """From each origin to the stops within ``max_access_time``, with the time to park.

    An origin that is a stop keeps its own ``walks``, which take no time.
    """
    parameters, nodes = setup.parameters, setup.network.nodes
    usable = served & np.isfinite(nodes.x + nodes.y)
    if setup.access_by == "car" and nodes.parking.any():
        usable &= nodes.parking | nodes.parking[nodes.station]
    stops = np.flatnonzero(usable)
    places = Zones.of(nodes.ids[stops], x=nodes.x[stops], y=nodes.y[stops])
    riding = OnStreets.of(setup, setup.access_by, ends.origins, places)
    origin, stop, minutes, km = _rides(riding.network, riding, parameters.max_access_time)
    parking = parameters.parking_time
    minutes = minutes + (_PARKING_MINUTES[setup.access_by] if parking is None else parking)
    both = walks[ends.tied[walks.centroid] >= 0].extended(
        Connectors(origin, stops[stop], minutes, km)
    )
    pair = both.centroid.astype(np.int64) * len(nodes) + both.to
    return both[np.unique(pair, return_index=True)[1]]


@keep(most=2)
def _rides(
    streets: Network, riding: OnStreets, longest: float
) -> tuple[Ints, Ints, Floats, Floats]:
    found, count = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0), np.zeros(0))], 0
    if all(len(ids) for ids, _ in riding.sides):
        plan = riding.router().plan(["time", "distance"])
        for block in Work().map(SkimPlan.block, plan, plan.firsts):
            row, column = np.nonzero(block.values[0] <= longest)
            cells = block.values[:, row, column]
            found.append((row + block.origins.start, column + block.destinations.start, *cells))
            if (count := count + len(row)) > MOST_WALKS:
                raise LimitError(
                    f"there are more than {MOST_WALKS:,} ways from an origin to a first stop",
                    fix="Lower max_access_time, mark stops with parking, or give fewer origins.",
                )
    origin, stop, minutes, km = map(np.concatenate, zip(*found, strict=True))
    return origin, stop, minutes, km
