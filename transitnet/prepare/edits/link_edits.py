"""Edits of links, streets and turns."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from transitnet.errors import counted
from transitnet.model.arrays import Ints
from transitnet.prepare.edits.draft import Draft, DraftEdit, listed
from transitnet.prepare.edits.rows import Refused, doubt

_WORDS = {
    "time": "{:g} minutes",
    "distance": "{:g} km",
    "speed": "{:g} km/h",
    "speed_factor": "{:g} times as fast",
    "capacity_factor": "{:g} times the capacity",
}
_TRAVELLERS = {"transit": "transit", "car": "cars", "bicycle": "bicycles", "walk": "walkers"}
_NONE = np.zeros(0, np.int64)


class _OfLinks(DraftEdit):
    """Closes or changes some links, and the hops that routes make between the same stops."""

    def _set(self, draft: Draft, links: Ints, hops: Ints, values: Mapping[str, Any]) -> None:
        costs, routes = values.get("costs", {}), draft.routes
        if draft.walked and values.keys() & {"speed", "speed_factor"}:
            raise Refused("people walk every street at walk_speed", "Change its distance.")
        if self.action == "close":
            draft.links.close(links)
            ride = np.inf
        elif len(links):
            if draft.walked and "time" in costs and draft.links.is_open(links).all():
                doubt(self, "people walk every street at walk_speed, so its time plays no part.")
            draft.links.change(self, links, values)
            # Routes with their own times keep them, unless the link is being opened again.
            reopened = routes and "time" in costs
            hops = (
                hops[np.isinf(routes.patterns.calls["ride"][hops])]
                if routes and reopened
                else _NONE
            )
            ride = np.nan
        elif set(costs) == {"time"} and not values.keys() & {"speed", "capacity_factor"}:
            ride = costs["time"]
        else:
            raise Refused("only the time of a route's hop can change", "Give time alone.")
        if routes:
            routes.patterns.set_ride(hops, ride)

    def _sentence(self, what: str) -> str:
        values = self.values
        costs = values.get("costs", {})
        phrases = [_WORDS.get(key, key + " {:g}").format(it) for key, it in costs.items()]
        phrases += [text.format(values[key]) for key, text in _WORDS.items() if key in values]
        phrases += (
            [f"new {listed(table.costs)}"] if (table := values.get("table")) and table.costs else []
        )
        ways = listed(_TRAVELLERS[way] for way in values.get("by", ()))
        words = f"{self.action.capitalize()} {what}" + f" for {ways}" * bool(ways)
        return f"{words}: {', '.join(phrases)}".removesuffix(": ")


class LinkEdit(_OfLinks):
    """Adds, changes or closes the link between two nodes."""

    def apply(self, draft: Draft) -> None:
        if self.action == "add":
            draft.links.add(self, self._ways(draft))
            return
        for tail, head in self._ways(draft):
            links = draft.links.between(tail, head)
            hops = draft.routes.patterns.hops(tail, head) if draft.routes else _NONE
            if not len(links) and not len(hops):
                ids = draft.stops.rows["ids"]
                fix = "A link runs one way, between neighbours: check its two ends and their order."
                raise Refused(f"nothing runs straight from {ids[tail]!r} to {ids[head]!r}", fix)
            self._set(draft, links, hops, self.values)

    def review(self, draft: Draft) -> None:
        routes = self.action == "add" and draft.routes
        if routes and not any(len(routes.patterns.hops(*way)) for way in self._ways(draft)):
            doubt(self, "no route runs along it, so it changes nothing. Add one that does.")

    def describe(self, draft: Draft) -> str:
        links, (tail, head) = draft.links, map(draft.stops.node, self.subject)
        one, other = map(draft.stops.name_of, self.subject)
        link = "a link" if self.action == "add" else "the link"
        both = ", both ways" * self.values.get("two_way", False)
        if streets := links.streets(links.between(tail, head)):
            return self._sentence(
                f"{link if self.action == 'add' else 'one link'} of {streets[0]}{both}"
            )
        return self._sentence(f"{link} from {one} to {other}{both}")

    def _ways(self, draft: Draft) -> list[tuple[int, int]]:
        """The directions that it covers. People walk a street both ways."""
        tail, head = map(draft.stops.node, self.subject)
        back = self.values.get("two_way") or draft.walked
        if draft.walked and self.action != "add" and not len(draft.links.between(head, tail)):
            back = False
        return list(dict.fromkeys([(tail, head), (head, tail)][: 1 + bool(back)]))


class LinksEdit(_OfLinks):
    """Changes or closes the links of a street, of a table, or all; in an area, or of some kinds."""

    def apply(self, draft: Draft) -> None:
        values, table, links = self.values, self.values.get("table"), draft.links
        if draft.routes and not len(draft.base.links) and not table:
            raise Refused("transit has no streets of its own", 'Add by = "car" or by = "walk".')
        if table:
            own, row = links.listed(table)
        else:
            own = row = (
                links.named(self.subject[0]) if self.subject else np.arange(links.ends.count)
            )
        kept = np.ones(len(own), bool)
        for name, wanted in values.get("where", {}).items():
            kept &= links.having(self, name, wanted)[own]
        if "within" in values and kept.any():
            kept[kept] = links.inside(own[kept], values["within"])
        if not kept.any():
            fix = "Check the values of where, and that the points of within are [lon, lat]."
            raise Refused("that chooses no link", fix)
        if table:
            values = values | {"costs": {name: it[row[kept]] for name, it in table.costs.items()}}
        self._links = own = own[kept]
        ends = (links.ends[end][own].tolist() for end in ("tail", "head"))
        ways = list(zip(*ends, strict=True)) if draft.routes or draft.walked else []
        if draft.walked and self.action == "close":
            own = np.concatenate([own, *(links.between(*way[::-1]) for way in ways)])
        hops = [draft.routes.patterns.hops(*way) for way in ways] if draft.routes else []
        self._set(draft, own, np.concatenate([_NONE, *hops]), values)

    def describe(self, draft: Draft) -> str:
        values, count = self.values, counted(len(self._links), "link")
        streets = listed(draft.links.streets(self._links), 3)
        if not values.keys() & {"within", "where"}:
            return self._sentence(
                streets if self.subject else f"{streets} ({count})" if streets else count
            )
        what = f"{count} of {streets}" if self.subject else count
        for name, wanted in values.get("where", {}).items():
            what += f" whose {name} is {' or '.join(map(str, wanted))}"
        return self._sentence(what + " in an area" * ("within" in values))


class TurnEdit(DraftEdit):
    """Bans a turn, or gives it a time."""

    def apply(self, draft: Draft) -> None:
        if draft.routes or draft.walked:
            raise Refused("only vehicles on streets obey turn rules", 'Add by = "car".')
        nodes = tuple(map(draft.stops.node, self.subject))
        for (tail, head), names in zip(pairwise(nodes), pairwise(self.subject), strict=True):
            if not len(draft.links.between(tail, head)):
                fix = "Give the nodes that the turn passes, in the order of travel."
                raise Refused(f"there is no link from {names[0]!r} to {names[1]!r}", fix)
        draft.links.turns[nodes] = self.values.get("time", np.inf)

    def describe(self, draft: Draft) -> str:
        links, nodes = draft.links, list(map(draft.stops.node, self.subject))
        one, other = (links.streets(links.between(*hop)) for hop in (nodes[:2], nodes[-2:]))
        names = list(map(draft.stops.name_of, self.subject))
        turn = f"from {names[0]} by way of {listed(names[1:-1])} to {names[-1]}"
        turn = f"from {one[0]} into {other[0]}" if one and other else turn
        if self.action == "close":
            return f"Ban the turn {turn}"
        return f"Allow the turn {turn}: {counted(self.values['time'], 'minute')}"
