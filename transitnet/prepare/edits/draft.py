"""Edits to one network, one at a time.

Nothing is ever removed or renumbered: a closed link costs infinity and a closed route has no
departures. So the centroids stay as they were, and so does the topology unless something is added.
Each part of the network that no edit touches is handed on as the very same object, along with all
that has been worked out from it.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from transitnet.model.arrays import Ints
from transitnet.model.network import Network
from transitnet.model.scenario import Edit
from transitnet.prepare.edits.links import DraftLinks
from transitnet.prepare.edits.routes import DraftRoutes
from transitnet.prepare.edits.rows import Refused, doubt
from transitnet.prepare.edits.stops import DraftStops

_NONE = np.zeros(0, np.int64)


class Draft:
    """The network so far."""

    def __init__(self, network: Network, *, walked: bool = False) -> None:
        """``walked`` is for the streets of a transit network, which know only distances."""
        self._base, self._walked = network, walked
        self._stops = DraftStops(network)
        self._links = DraftLinks(network, self._stops)
        self._routes = network.transit and DraftRoutes(network.transit, self._stops, self._links)
        self._added_links: list[Edit] = []

    def finished(self) -> Network:
        """The network, once all the edits are made."""
        for edit in self._added_links if self._routes else ():
            if not any(len(self._link(*way)[1]) for way in self._ways(edit)):
                doubt(edit, "no route runs along it, so it changes nothing. Add one that does.")
        links, turns = self._links.finished()
        transit = self._routes.finished() if self._routes else None
        nodes = self._stops.finished()
        return replace(self._base, nodes=nodes, links=links, turns=turns, transit=transit)

    def apply(self, edit: Edit) -> None:
        """Make one edit. Raises Refused."""
        if edit.kind == "route":
            if self._routes is None:
                raise Refused("this is a link network, with no routes", "Edit its links or stops.")
            getattr(self._routes, edit.action)(edit)
        elif edit.kind == "turn":
            if self._routes or self._walked:
                raise Refused("only vehicles on streets obey turn rules", 'Add by = "car".')
            self._links.set_turn(edit)
        elif edit.kind == "stop":
            actions = {"add": self._stops.add, "change": self._stops.change}
            actions.get(edit.action, self._close_stop)(edit)
        elif edit.action == "add":
            self._links.add(edit, self._ways(edit))
            self._added_links.append(edit)
        else:
            self._edit_links(edit)

    def _close_stop(self, edit: Edit) -> None:
        node = self._stops.node(edit.subject[0])
        if self._routes:
            self._routes.close_stop(node)
        elif len(touching := self._links.touching(node)):
            self._links.close(touching)
        else:
            raise Refused("no link joins it", "Remove this edit.")

    def _edit_links(self, edit: Edit) -> None:
        values = edit.values
        if self._walked and values.keys() & {"speed", "speed_factor"}:
            raise Refused("people walk every street at walk_speed", "Change its distance.")
        if edit.kind == "link":
            for way in self._ways(edit):
                self._set(edit, *self._link(*way), values)
            return
        if edit.kind == "street":
            if self._routes and not len(self._base.links):
                raise Refused("transit has no streets of its own", 'Add by = "car" or by = "walk".')
            links = self._links.named(edit.subject[0])
        else:
            links, row = self._links.listed(values["table"])
            values = {"costs": {name: it[row] for name, it in values["table"].costs.items()}}
        ends = self._links.ends["tail"][links].tolist(), self._links.ends["head"][links].tolist()
        ways = list(zip(*ends, strict=True)) if self._routes or self._walked else []
        if self._walked and edit.action == "close":
            links = np.concatenate([links, *(self._links.between(*way[::-1]) for way in ways)])
        hops = [self._routes.hops(*way) for way in ways] if self._routes else []
        self._set(edit, links, np.concatenate([_NONE, *hops]), values)

    def _set(self, edit: Edit, links: Ints, hops: Ints, values: dict[str, Any]) -> None:
        """Close or change some links, and the hops that routes make between the same stops."""
        costs, routes = values.get("costs", {}), self._routes
        if edit.action == "close":
            self._links.close(links)
            ride = np.inf
        elif len(links):
            if self._walked and "time" in costs and self._links.is_open(links).all():
                doubt(edit, "people walk every street at walk_speed, so its time plays no part.")
            self._links.change(links, values)
            # Routes with their own times keep them, unless the link is being opened again.
            reopened = routes and "time" in costs
            hops = hops[np.isinf(routes.calls["ride"][hops])] if routes and reopened else _NONE
            ride = np.nan
        elif set(costs) == {"time"} and not values.keys() & {"speed", "capacity_factor"}:
            ride = costs["time"]
        else:
            raise Refused("only the time of a route's hop can change", "Give time alone.")
        if routes:
            routes.calls.set("ride", hops, ride)

    def _ways(self, edit: Edit) -> list[tuple[int, int]]:
        """The directions that an edit to a link covers. People walk a street both ways."""
        tail, head = map(self._stops.node, edit.subject)
        back = edit.values.get("two_way") or self._walked
        if self._walked and edit.action != "add" and not len(self._links.between(head, tail)):
            back = False
        return list(dict.fromkeys([(tail, head), (head, tail)][: 1 + bool(back)]))

    def _link(self, tail: int, head: int) -> tuple[Ints, Ints]:
        """The links from one stop to another, and the calls at which a pattern makes that hop."""
        links = self._links.between(tail, head)
        hops = self._routes.hops(tail, head) if self._routes else _NONE
        if not len(links) and not len(hops):
            ids = self._stops.rows["ids"]
            fix = "A link runs one way, between neighbours: check its two ends and their order."
            raise Refused(f"nothing runs straight from {ids[tail]!r} to {ids[head]!r}", fix)
        return links, hops
