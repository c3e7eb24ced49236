"""Why a cell has its value, or has none."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from transitnet.analyses.idle_stops import why_idle
from transitnet.analyses.link_causes import link_cause
from transitnet.analyses.transit_causes import TransitCauses
from transitnet.errors import InputError
from transitnet.model.arrays import positions
from transitnet.model.setup import Setup
from transitnet.routers.journey import Journey, Leg
from transitnet.routers.legs import centroid_place, find_centroid, legs_of
from transitnet.routers.planning import plan_prepared
from transitnet.routers.prepared import ForLinks, prepare, service_of


class Explainer:
    """Explains any number of one study's cells."""

    def __init__(self, setup: Setup) -> None:
        self.prepared = prepared = prepare(setup)
        self.plan = plan_prepared(prepared)
        self._legs = legs_of(prepared)

    def explain(self, origin: str, destination: str) -> Journey:
        """The journey between two centroids, given by id or by name."""
        start, end = (
            self._centroid(origin, leaving=True),
            self._centroid(destination, leaving=False),
        )
        places = centroid_place(self.prepared, start), centroid_place(self.prepared, end)
        cells = self._cells(start, end)
        if np.isnan(cells["cost"]):
            return Journey(*places, None, reason=self._cause(start, end), cells=cells)
        if start != end:
            legs = self._legs.between(start, end) or []
        else:
            legs = [Leg("intrazonal", *places, cells["time"], cells["cost"])] * (cells["cost"] > 0)
        return Journey(*places, cells["cost"], tuple(legs), cells=cells)

    def _cells(self, start: int, end: int) -> dict[str, float]:
        engine, diagonal = self.plan.engine, self.plan.diagonal
        if start == end:
            values = np.zeros(len(engine.names)) if diagonal is None else diagonal[:, start]
        else:
            shape = (1, engine.size) if engine.by_rows else (engine.size, 1)
            strip = np.empty((len(engine.names), *shape), dtype=np.float32)
            engine.fill(start if engine.by_rows else end, strip)
            values = strip[:, 0, end] if engine.by_rows else strip[:, start, 0]
        # By way of text, so that a float32 0.4 shows as 0.4.
        return {name: float(str(value)) for name, value in zip(engine.names, values, strict=True)}

    @cached_property
    def _transit_causes(self) -> TransitCauses:
        return TransitCauses(self.prepared, service_of(self.prepared.setup))

    def _cause(self, start: int, end: int) -> str:
        prepared = self.prepared
        if start == end:
            return "It reaches no other centroid, so there is no nearest one to take half of."
        if isinstance(prepared, ForLinks) and prepared.service is None:
            cause = link_cause(prepared, start, end)
        else:
            cause = self._transit_causes.cause(start, end)
        scenario = prepared.setup.scenario
        return cause + (f" The scenario {scenario!r} is applied." if scenario else "")

    def _centroid(self, wanted: str, *, leaving: bool) -> int:
        """As :func:`find_centroid`, but a stop that is not a centroid is told why not."""
        setup, nodes = self.prepared.setup, self.prepared.setup.network.nodes
        try:
            return find_centroid(self.prepared, wanted)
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
