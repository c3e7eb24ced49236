"""A network while it is being edited, and what every kind of edit does to it.

Nothing is ever removed or renumbered: a closed link costs infinity and a closed route has no
departures. So the centroids stay as they were, and so does the topology unless something is added.
Each part of the network that no edit touches is handed on as the very same object, along with all
that has been worked out from it.
"""

from __future__ import annotations

from dataclasses import replace

from transitnet.model.network import Network
from transitnet.model.scenario import Edit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.routes import DraftRoutes
from transitnet.prepare.edits.stops import DraftStops


class Draft:
    """The network so far."""

    def __init__(self, network: Network, *, walked: bool = False) -> None:
        """``walked`` is for the streets of a transit network, which know only distances."""
        self.base, self.walked = network, walked
        self.stops = DraftStops(network)
        self.links = DraftLinks(network, self.stops)
        self.routes = network.transit and DraftRoutes(network.transit, self.stops, self.links)

    def finished(self) -> Network:
        """The network, once all the edits are made."""
        links, turns = self.links.finished()
        transit = self.routes.finished() if self.routes else None
        nodes = self.stops.finished()
        return replace(self.base, nodes=nodes, links=links, turns=turns, transit=transit)


class DraftEdit(Edit):
    """An edit as a type of its own, which checks itself against a draft and applies itself."""

    def apply(self, draft: Draft) -> None:
        """Make the edit. Raises Refused."""
        raise NotImplementedError

    def review(self, draft: Draft) -> None:
        """Warn of whatever shows only once all the edits are made."""
