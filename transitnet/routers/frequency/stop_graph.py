"""``--method network``: least ride times over the stop graph, with no waits."""

from __future__ import annotations

from transitnet.errors import UsageError
from transitnet.model.setup import Setup
from transitnet.prepare.links.graph import link_graph
from transitnet.prepare.links.joins import Joins
from transitnet.prepare.links.stop_graph import with_walks
from transitnet.prepare.walking.connectors import walks_alone
from transitnet.prepare.walking.walks import walks_between
from transitnet.routers.frequency.causes import TransitCauses
from transitnet.routers.frequency.router import rides_under
from transitnet.routers.links.router import LinkRouter
from transitnet.routers.transit.router import TransitRouter


class StopGraphRouter(TransitRouter, LinkRouter):
    """A transit study for the link engine. Walks, even whole ones, are links of its graph."""

    def __init__(self, setup: Setup) -> None:
        given = {"access-by": setup.access_by != "walk", "egress-by": setup.egress_by != "walk"}
        for flag, is_given in (given | {"must-use": bool(setup.must_use)}).items():
            if is_given:
                raise UsageError(f"--method network has no --{flag}", fix="Choose another method.")
        TransitRouter.__init__(self, setup)
        placed = self.ends.centroids, self.ends.tied
        walks, _ = walks_between(self.walkways, self.service.served)
        alone = walks_alone(self.walkways, placed[0])
        self.links, at, self.rides = with_walks(
            setup.network, self.service, walks, placed, self.connectors, alone
        )
        self.joins = Joins.at(at)
        self.graph = link_graph(self.links, setup.parameters, at)
        if setup.scenario:
            self.warnings.append(
                "--method network does not see a scenario's closed stops or headways."
            )

    def reason(self, origin: int, destination: int) -> str:
        on_links = LinkRouter.reason
        return TransitCauses(self, rides_under).without_waits(
            origin, destination, lambda: on_links(self, origin, destination)
        )
