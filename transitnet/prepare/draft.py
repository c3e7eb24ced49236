"""Edits to a copy of the network, one at a time.

Nothing is ever removed or renumbered: a closed link costs infinity and a closed route has no
departures. So the centroids stay as they were, and so does the topology unless something is added.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from transitnet.errors import TransitnetWarning, did_you_mean
from transitnet.model.arrays import Flags, Floats, Texts, index_of, texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Links, Network, Nodes
from transitnet.model.scenario import Edit
from transitnet.model.transit import Patterns, Transit

_Columns = TypeVar("_Columns")
_FAR_KM = 100.0
_MOST_TO_SUGGEST_FROM = 50_000


class Refused(Exception):
    """An edit does not fit the network. Its arguments are why, and the fix."""


class Draft:
    """The network so far. An edit replaces the arrays that it changes, and writes in none."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._nodes = index_of(network.nodes.ids.tolist())
        self._added_links: list[Edit] = []

    def finished(self) -> Network:
        """The network, once all the edits are made."""
        for edit in self._added_links if self.network.transit else ():
            if not any(self._link(*way)[1].any() for way in _ways(edit)):
                _doubt(edit, "no route runs along it, so it changes nothing. Add one that does.")
        return self.network

    def apply(self, edit: Edit) -> None:
        """Make one edit. Raises Refused."""
        getattr(self, f"_{edit.action}_{edit.kind}")(edit)

    def _add_stop(self, edit: Edit) -> None:
        (name,), values, nodes = edit.subject, edit.values, self.network.nodes
        if name in self._nodes:
            raise Refused("there is one already", "Give the new one another id.")
        axes, wrong = (("lon", "lat"), "x") if self.network.geographic else (("x", "y"), "lon")
        if wrong in values:
            raise Refused("the network has other coordinates", f"Give {' and '.join(axes)}.")
        parent = nodes.station[self._node(values["station"])] if "station" in values else -1
        new = Nodes.of(
            texts([name]),
            names=texts([values.get("name", "")]),
            x=[values.get(axes[0], np.nan)],
            y=[values.get(axes[1], np.nan)],
            through=[values.get("through", True)],
            section=[values.get("section", False)],
            parent=[parent],
        )
        if "lon" in values:
            km = np.fmin.reduce(great_circle_km(nodes.x, nodes.y, values["lon"], values["lat"]))
            if km > _FAR_KM:
                _doubt(edit, f"it is {km:,.0f} km from the nearest other. Check lon and lat.")
        self._nodes[name] = len(nodes)
        self.network = replace(self.network, nodes=_appended(nodes, **vars(new)))

    def _close_stop(self, edit: Edit) -> None:
        links = self.network.links
        if self.network.transit is None:
            node = self._node(edit.subject[0])
            touching = (links.tail == node) | (links.head == node)
            if not touching.any():
                raise Refused("no link joins it", "Remove this edit.")
            self._set_costs(touching, {"time": np.inf})
            return
        patterns = self._transit.patterns
        there = self._within(edit.subject[0])[patterns.stop]
        if not there.any():
            raise Refused("no route calls there", "Remove this edit.")
        self._set_patterns(pickup=patterns.pickup & ~there, drop_off=patterns.drop_off & ~there)

    def _add_link(self, edit: Edit) -> None:
        links, costs = self.network.links, self._costs(edit)
        if "distance" in links.costs and "distance" not in costs:
            _doubt(edit, "it has no distance, so that is taken as 0.")
        tail, head = np.array([[self._node(end) for end in way] for way in _ways(edit)]).T
        new = Links(
            _extended(links.tail, tail),
            _extended(links.head, head),
            {n: _extended(old, [costs.get(n, 0.0)] * len(tail)) for n, old in links.costs.items()},
            None if links.shapes is None else _extended(links.shapes, [None] * len(tail)),
        )
        self.network = replace(self.network, links=new)
        self._added_links.append(edit)

    def _close_link(self, edit: Edit) -> None:
        for way in _ways(edit):
            chosen, hops = self._link(*way)
            self._set_costs(chosen, {"time": np.inf})
            self._set_rides(hops, np.inf)

    def _change_link(self, edit: Edit) -> None:
        costs = self._costs(edit)
        for way in _ways(edit):
            chosen, hops = self._link(*way)
            if chosen.any():
                time = self.network.links.costs["time"] / edit.values.get("speed_factor", 1.0)
                self._set_costs(chosen, {"time": time} | costs)
                # Routes with their own times keep them, unless the link is being opened again.
                hops = hops & np.isinf(self._transit.patterns.ride) if hops.any() else hops
            elif set(costs) != {"time"}:
                raise Refused("only the time of a route's hop can change", "Give time alone.")
            if "time" in costs:
                self._set_rides(hops, np.nan if chosen.any() else costs["time"])

    def _add_route(self, edit: Edit) -> None:
        (name,), values = edit.subject, edit.values
        routes = self._transit.routes
        if name not in routes.ids:
            like = {"colours": [""], "feeds": [""], "agencies": [""]}
            said = {"names": [values.get("name", name)], "modes": [values.get("mode", "bus")]}
            self._set_transit(routes=_appended(routes, ids=[name], **said, **like))
        elif self._running(name).any():
            raise Refused("there is one already", "Give it another id, or close that one first.")
        else:
            own = routes.ids == name
            given = {"names": values.get("name"), "modes": values.get("mode")}
            changed = {k: np.where(own, v, getattr(routes, k)) for k, v in given.items() if v}
            self._set_transit(routes=replace(routes, **changed))
        stops = values["stops"]
        rides = values.get("times", (np.nan,) * (len(stops) - 1))
        for direction, step in ((0, 1), (1, -1)) if values.get("two_way") else ((-1, 1),):
            self._add_pattern(edit, direction, stops[::step], rides[::step])
        if "headway" not in values:
            _doubt(edit, "it has no headway, so nobody waits for it. Give one, or headway = 0.")

    def _close_route(self, edit: Edit) -> None:
        own = self._running(edit.subject[0])
        self._set_patterns(frequency_factor=np.where(own, 0.0, self._factor("frequency_factor")))

    def _change_route(self, edit: Edit) -> None:
        own = self._running(edit.subject[0])
        if not own.any():
            raise Refused("it is closed, or has no trips", "Add it again instead.")
        if "headway" in edit.values:
            self._set_patterns(
                headway=np.where(own, edit.values["headway"], self._transit.patterns.headway),
                frequency_factor=np.where(own, 1.0, self._factor("frequency_factor")),
            )
        for name in ("frequency_factor", "speed_factor"):
            if name in edit.values:
                self._set_patterns(
                    **{name: self._factor(name) * np.where(own, edit.values[name], 1)}
                )

    def _add_pattern(
        self, edit: Edit, direction: int, stops: tuple[str, ...], rides: tuple[float, ...]
    ) -> None:
        links, patterns = self.network.links, self._transit.patterns
        calls = [self._node(stop) for stop in stops]
        for at in np.flatnonzero(np.isnan(rides)):
            between = (links.tail == calls[at]) & (links.head == calls[at + 1])
            if not links.open[between].any():
                why = f"there is no open link from {stops[at]!r} to {stops[at + 1]!r}"
                raise Refused(why, "Give the route its times, or add the link first.")
        grown: Patterns = _appended(
            patterns,
            route=np.flatnonzero(self._transit.routes.ids == edit.subject[0]),
            direction=[direction],
            headway=[edit.values.get("headway", 0.0)],
            starts=[patterns.starts[-1] + len(calls)],
            stop=calls,
            pickup=[True] * len(calls),
            drop_off=[True] * len(calls),
            ride=[*rides, np.nan],
            frequency_factor=[1.0],
            speed_factor=[1.0],
            shapes=[None],
        )
        self._set_transit(patterns=grown)

    @property
    def _transit(self) -> Transit:
        if self.network.transit is None:
            raise Refused("this is a link network, with no routes", "Edit its links or stops.")
        return self.network.transit

    def _node(self, name: str) -> int:
        if name not in self._nodes:
            raise _unknown("stop", name, self.network.nodes.ids, self.network.nodes.names)
        return self._nodes[name]

    def _within(self, name: str) -> Flags:
        """By node: the stop itself or, for a station, all its stops."""
        node = self._node(name)
        within = self.network.nodes.parent == node
        within[node] = True
        return within

    def _link(self, tail: str, head: str) -> tuple[Flags, Flags]:
        """The links from one stop to another, and the calls at which a pattern makes that hop."""
        links, transit = self.network.links, self.network.transit
        chosen = (links.tail == self._node(tail)) & (links.head == self._node(head))
        hops = np.zeros(0, dtype=bool)
        if transit is not None:
            stop = transit.patterns.stop
            hops = self._within(tail)[stop] & self._within(head)[np.roll(stop, -1)]
            hops[transit.patterns.starts[1:] - 1] = False
        if not chosen.any() and not hops.any():
            fix = "A link runs one way, between neighbours: check its two ends and their order."
            raise Refused(f"nothing runs straight from {tail!r} to {head!r}", fix)
        return chosen, hops

    def _running(self, name: str) -> Flags:
        """By pattern: it is of this route, and not closed."""
        routes = self._transit.routes
        if name not in routes.ids:
            raise _unknown("route", name, routes.ids, routes.names)
        own = (routes.ids == name)[self._transit.patterns.route]
        return own & (self._factor("frequency_factor") > 0)

    def _factor(self, name: str) -> Floats:
        factor = getattr(self._transit.patterns, name)
        return np.ones(len(self._transit.patterns)) if factor is None else factor

    def _costs(self, edit: Edit) -> dict[str, Any]:
        known = self.network.links.costs
        for name in edit.values["costs"].keys() - known.keys():
            fix = f"{did_you_mean(name, known)}They have {', '.join(known)}."
            raise Refused(f"the links have no cost named {name!r}", fix)
        return dict(edit.values["costs"])

    def _set_costs(self, chosen: Flags, costs: Mapping[str, Any]) -> None:
        links = self.network.links
        changed = {name: np.where(chosen, cost, links.costs[name]) for name, cost in costs.items()}
        self.network = replace(self.network, links=replace(links, costs=links.costs | changed))

    def _set_rides(self, hops: Flags, minutes: float) -> None:
        if hops.any():
            self._set_patterns(ride=np.where(hops, minutes, self._transit.patterns.ride))

    def _set_patterns(self, **columns: Any) -> None:
        self._set_transit(patterns=replace(self._transit.patterns, **columns))

    def _set_transit(self, **parts: Any) -> None:
        self.network = replace(self.network, transit=replace(self._transit, **parts))


def _doubt(edit: Edit, why: str) -> None:
    warnings.warn(f"{edit}: {why}", TransitnetWarning, stacklevel=2)


def _ways(edit: Edit) -> list[tuple[str, ...]]:
    """The directions that an edit to a link covers."""
    return list(
        dict.fromkeys([edit.subject, edit.subject[:: -1 if edit.values.get("two_way") else 1]])
    )


def _extended(column: Any, more: Any) -> Any:
    return np.append(column, np.array(more, dtype=column.dtype))


def _appended(table: _Columns, **rows: Any) -> _Columns:
    """A dataclass of arrays, with more rows in each that it has."""
    old: Any = table
    columns = {each.name: getattr(old, each.name) for each in fields(old)}
    grown = {name: _extended(it, rows[name]) for name, it in columns.items() if it is not None}
    return replace(old, **grown)


def _unknown(kind: str, name: str, ids: Texts, names: Texts) -> Refused:
    named = [
        each for each, label in zip(ids, names, strict=True) if label.casefold() == name.casefold()
    ]
    if named:
        fix = f"That is a name: give the id, {' or '.join(map(repr, named[:6]))}."
    else:
        near = did_you_mean(name, ids.tolist()) if len(ids) <= _MOST_TO_SUGGEST_FROM else ""
        fix = f"{near}Give its id, or add it in an earlier edit."
    return Refused(f"there is no {kind} {name!r}", fix)
