"""The roads that a click lands on, each as an edit would name it."""

from __future__ import annotations

import csv
import io
from itertools import pairwise

import numpy as np

from transitnet.analyses.busiest import link_names
from transitnet.maps.basemap.gazetteer import compass
from transitnet.maps.basemap.lines import gaps_to, is_main, paths_between
from transitnet.maps.basemap.plane import Plane
from transitnet.maps.basemap.streets import street_numbers
from transitnet.maps.json_values import Json, drawn
from transitnet.maps.views.view import figure
from transitnet.model.arrays import Floats, Ints
from transitnet.model.network import Network

_MOST_ROADS, _MOST_LINKS = 3, 200


class Roads:
    """The open links of a road network."""

    def __init__(self, network: Network, plane: Plane) -> None:
        links = network.links
        self._network, self._plane, self._tail, self._head = network, plane, links.tail, links.head
        self._open = links.open & (links.tail != links.head)
        self._names = links.labels.get("name", np.full(len(links), "", dtype=object))

    def near(self, point: Floats, reach: float) -> list[Json]:
        """A few within reach, each from junction to junction; then all of the first one's street.

        A main road counts as nearer, since it is what someone looking at a whole city aims for.
        """
        network, tail, head = self._network, self._tail, self._head
        gaps = gaps_to(network, self._plane, tail, head, point, reach)
        near = np.flatnonzero((gaps <= reach) & self._open)
        near = near[np.argsort(gaps[near] / np.where(is_main(network)[near], 4, 1))]
        nearest: dict[str, int] = {}
        for name, at in zip(
            link_names(network, tail[near], head[near]), near.tolist(), strict=True
        ):
            if network.mode and not self._names[at] and " → " in name:  # OpenStreetMap's long ids
                nearest.setdefault("Unnamed road", at)
            elif " → ".join(name.split(" → ")[::-1]) not in nearest:
                nearest.setdefault(name, at)
        roads = [self._stretch(name, at) for name, at in list(nearest.items())[:_MOST_ROADS]]
        return roads + ([self._street(near[0])] if roads and self._names[near[0]] else [])

    def _stretch(self, name: str, link: int) -> Json:
        """A link, and those beyond each end as far as a junction, a dead end or another name."""
        nodes = [int(self._tail[link]), int(self._head[link])]
        for _ in range(2):
            while len(nodes) <= _MOST_LINKS:
                here = self._at(nodes[-1])
                onward = {*self._tail[here].tolist(), *self._head[here].tolist()} - set(nodes[-2:])
                renamed = (self._names[here] != self._names[link]).any()
                if len(onward) != 1 or onward & set(nodes) or renamed:
                    break
                nodes += onward
            nodes.reverse()
        chosen = np.concatenate(
            [np.intersect1d(self._at(a), self._at(b)) for a, b in pairwise(nodes)]
        )
        crossing = [
            sorted({*self._names[self._at(end)]} - {name, ""}) for end in (nodes[0], nodes[-1])
        ]
        said = [f"from {crossing[0][0]} to {crossing[1][0]}"] if all(crossing) else []
        pairs = set(zip(self._tail[chosen].tolist(), self._head[chosen].tolist(), strict=True))
        if both := any(pair[::-1] in pairs for pair in pairs):
            said.append("both ways")
        else:
            way = np.diff(self._plane.place(self._network.nodes)[[nodes[0], nodes[-1]]], axis=0)[0]
            said.append(f"one way only, heading {compass(np.nan_to_num(way))}")
        if others := sorted({*self._names[chosen]} - {self._names[link], ""}):
            said.append(f"together with {' and '.join(others)}, which joins the same junctions")
        road = {"link": self._network.nodes.ids[nodes].tolist()} | (
            {"two_way": True} if both else {}
        )
        return self._json(name, said, road if len(nodes) == 2 else self._table(chosen), chosen)

    def _street(self, link: int) -> Json:
        """The links of its name that belong with it."""
        name = self._names[link]
        named = np.flatnonzero((self._names == name) & self._open)
        street = street_numbers(self._network, self._plane, named)
        chosen = named[street == street[named == link]]
        if len(chosen) == len(named):
            return self._json(f"All of {name}", [], {"street": name}, chosen)
        said = ["without the other streets of that name"]
        return self._json(f"All of {name}", said, self._table(chosen), chosen)

    def _at(self, node: int) -> Ints:
        return np.flatnonzero(self._open & ((self._tail == node) | (self._head == node)))

    def _table(self, chosen: Ints) -> Json:
        ids, text = self._network.nodes.ids, io.StringIO()
        rows = dict.fromkeys(zip(ids[self._tail[chosen]], ids[self._head[chosen]], strict=True))
        csv.writer(text, lineterminator="\n").writerows([("from", "to"), *rows])
        return {"links": text.getvalue()}

    def _json(self, name: str, said: list[str], road: Json, chosen: Ints) -> Json:
        """``kmh`` is the mean speed and ``speeds`` their range, if distances are known to be km."""
        network, costs, kmh, span = self._network, self._network.links.costs, None, None
        minutes, km = (
            costs.get(it, np.zeros(len(self._tail)))[chosen] for it in ("time", "distance")
        )
        if (known := (minutes > 0) & (km > 0)).any() and (network.mode or network.geographic):
            speeds = (60 * km[known] / minutes[known]).round()
            kmh, span = (
                float(60 * km.sum() / minutes.sum()),
                [speeds.min().item(), speeds.max().item()],
            )
            said = [*said, f"at {' to '.join(dict.fromkeys(map(figure, span)))} km/h"]
        paths = paths_between(network, self._plane, self._tail[chosen], self._head[chosen])
        found = {
            "name": name,
            "about": ", ".join(said),
            "links": [road],
            "kmh": kmh,
            "speeds": span,
        }
        return found | {"paths": drawn([path for path in paths if len(path)])}
