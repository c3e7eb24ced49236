"""Why a cell has its value, or has none."""

from __future__ import annotations

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import positions
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.routers.idle_stops import why_idle
from transitnet.routers.journey import Journey
from transitnet.routers.places import find_place, service_of
from transitnet.routers.router import Router


def explain(router: Router, origin: str, destination: str) -> Journey:
    """The journey between two centroids, given by id or by name."""
    return router.journey(
        _find(router.setup, router.ends.origins, origin, leaving=True),
        _find(router.setup, router.ends.destinations, destination, leaving=False),
    )


def _find(setup: Setup, places: Zones, wanted: str, *, leaving: bool) -> int:
    """As :func:`find_place`, but a stop that is not a centroid is told why not."""
    nodes = setup.network.nodes
    try:
        return find_place(setup.network, places, wanted)
    except InputError:
        node = positions(nodes.ids, [wanted])[0]
        by_zone = setup.zones is not None and setup.between == "zones"
        if by_zone and (node >= 0 or wanted in nodes.names):
            fix = "It is a node, and the centroids are zones: give a zone, or --between nodes."
        elif node >= 0 and setup.network.transit and setup.between != "link-vertices":
            stops = np.flatnonzero(nodes.station == nodes.station[node])
            fix = why_idle(setup, service_of(setup), stops, leaving=leaving)
        else:
            raise
        raise InputError(f"{wanted!r} is not a centroid", fix=fix) from None
