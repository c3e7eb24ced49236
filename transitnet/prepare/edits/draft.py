"""A network while it is being edited, and what every kind of edit does to it.

Nothing is ever removed or renumbered: a closed link costs infinity and a closed route has no
departures. So the centroids stay as they were, and so does the topology unless something is added.
Each part of the network that no edit touches is handed on as the very same object, along with all
that has been worked out from it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from transitnet.model.network import Network
from transitnet.model.parameters import Settings
from transitnet.model.scenario import Edit
from transitnet.model.transit import Patterns, Transit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.routes.streets import Streets, streets_of
from transitnet.prepare.edits.routes.table import DraftRoutes
from transitnet.prepare.edits.rows import Refused
from transitnet.prepare.edits.stops import DraftStops


class Draft:
    """The network so far."""

    def __init__(
        self, network: Network, *, walked: bool = False, roads: Callable[[], Network] | None = None
    ) -> None:
        """``walked`` is for the streets of a transit network, which know only distances.

        ``roads`` gives the car network so far, if there is one.
        """
        self.base, self.walked, self._roads = network, walked, roads
        self.stops = DraftStops(network)
        self.links = DraftLinks(network, self.stops)
        self.routes = DraftRoutes(network, self.stops, self.links) if network.has_routes else None
        self.settings: Settings = {}
        """The parameters that edits have set."""
        self.crowding = dict(network.crowding)

    @property
    def streets(self) -> Streets:
        """Those that a route may follow."""
        if self._roads is None:
            fix = "Import the feed together with an OpenStreetMap extract, or draw a line."
            raise Refused("the project has no streets for cars", fix)
        return streets_of(self._roads())

    def start_routes(self) -> DraftRoutes:
        """Make a link network into a transit network, which has no routes as yet."""
        empty = replace(self.base, transit=Transit(self.base.routes, Patterns.none()))
        self.routes = DraftRoutes(empty, self.stops, self.links)
        return self.routes

    def finished(self) -> Network:
        """The network, once all the edits are made."""
        links, turns = self.links.finished()
        transit = self.routes.finished() if self.routes else None
        nodes, crowding = self.stops.finished(), self.crowding or self.base.crowding
        return replace(
            self.base, nodes=nodes, links=links, turns=turns, transit=transit, crowding=crowding
        )


class DraftEdit(Edit):
    """An edit as a type of its own, which checks, applies and describes itself."""

    def apply(self, draft: Draft) -> None:
        """Make the edit. Raises Refused."""
        raise NotImplementedError

    def review(self, draft: Draft) -> None:
        """Warn of whatever shows only once all the edits are made."""

    def describe(self, draft: Draft) -> str:
        """In a sentence with no full stop, for the draft as the edit has left it."""
        raise NotImplementedError


def listed(words: Iterable[str], most: int = 4) -> str:
    """``a, b and c``, or the first few and how many more."""
    words = list(words)
    words = words if len(words) <= most else [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
