"""A study as the checks see it: prepared as far as it can be."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from transitnet.analyses.check.finding import Finding
from transitnet.errors import InputError
from transitnet.model.arrays import Ints
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.centroids import at_nodes, at_zones
from transitnet.prepare.links.stop_graph import stations_in
from transitnet.prepare.trips.service import Service, all_service
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.places import centroids_of, service_of


@dataclass(frozen=True, eq=False)
class Subject:
    """What would stop a skim is kept as a finding, and the checks go on without it."""

    setup: Setup
    walkways: Walkways
    service: Service | None
    """That of the period or, if the period has none, of all dates. None on a link network."""
    centroids: Zones
    centroid_nodes: Ints
    """-1 for a zone that is placed by its coordinates."""
    obstacles: tuple[Finding, ...]

    @classmethod
    def of(cls, setup: Setup) -> Subject:
        """Prepare a study."""
        network, service, obstacles = setup.network, None, []
        if network.has_routes:
            try:
                timed = setup.method == "timetable"
                service = service_of(setup if timed else replace(setup, method="strategies"))
            except InputError as error:
                service = all_service(network, setup.modes)
                obstacles.append(obstacle("no_service", error))
        try:
            zones = setup.zones if obstacles else centroids_of(setup)
            placed = at_zones(network, zones) if zones else None
        except InputError as error:
            placed = None
            obstacles.append(obstacle("zones_not_placed", error))
        if placed is None:
            setup, every = replace(setup, zones=None), np.ones(len(network.nodes), dtype=bool)
            placed = at_nodes(network, every if service is None else stations_in(network, service))
        return cls(setup, Walkways(network, setup.parameters), service, *placed, tuple(obstacles))

    @property
    def network(self) -> Network:
        """With any scenario's edits."""
        return self.setup.network

    @property
    def centroid_word(self) -> str:
        """What a message calls a centroid."""
        return "zone" if self.setup.zones and self.setup.between == "zones" else "centroid"


def obstacle(kind: str, error: InputError) -> Finding:
    """The error that a skim would stop with."""
    message = str(error)
    return Finding(kind, "error", 1, message[:1].upper() + message[1:])
