"""The links and turn rules of a draft."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.errors import did_you_mean
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, positions, texts
from transitnet.model.network import Links, Network, Turns
from transitnet.model.parameters import IF_BLANK, Parameters
from transitnet.model.scenario import Edit, LinkTable
from transitnet.prepare.edits.rows import Index, Refused, Rows, doubt, unknown
from transitnet.prepare.edits.stops import DraftStops

_OTHER_KEYS = ("speed", "speed_factor", "capacity_factor", "two_way", "within", "where")
_WALK_KMH = Parameters().walk_speed


class DraftLinks:
    """Links are added at the end, and a closed one keeps its place with an infinite time."""

    def __init__(self, network: Network, stops: DraftStops) -> None:
        self._base, self._base_turns, self._stops = network.links, network.turns, stops
        links = network.links
        ends = {"tail": links.tail, "head": links.head, "shapes": links.shapes}
        self.ends = Rows(ends, {"shapes": None})
        self.costs = Rows(links.costs, dict.fromkeys(links.costs, 0.0))
        self._labels = Rows(
            {"": links.tail, **links.labels}, {"": 0} | dict.fromkeys(links.labels, "")
        )
        self.turns: dict[tuple[int, ...], float] = {}

    @cached_property
    def _leaving(self) -> Index:
        return Index(self._base.tail)

    @cached_property
    def _entering(self) -> Index:
        return Index(self._base.head)

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for link, name in enumerate(self._base.labels.get("name", ())):
            found.setdefault(name.casefold(), []).append(link)
        return found

    @cached_property
    def _usual_delay(self) -> dict[str, float]:
        """A new link's ``alpha`` and ``beta``: with 0 for either, it could never be congested."""
        costs = self._base.costs
        given = {name: costs[name][costs[name] > 0] for name in ("alpha", "beta") if name in costs}
        return {name: float(np.median(each)) for name, each in given.items() if len(each)}

    def finished(self) -> tuple[Links, Turns]:
        """The very same links, and the very same turns, if they were not edited."""
        links, turns = self._base, self._base_turns
        if costs := self.costs.edited():
            ends: dict[str, Any] = self.ends.edited()
            links = replace(links, costs=links.costs | costs, **ends)
        if labels := {name: it for name, it in self._labels.edited().items() if name}:
            links = replace(links, labels=links.labels | labels)
        return links, Turns.of(turns.as_rules() | self.turns) if self.turns else turns

    def between(self, tail: int, head: int) -> Ints:
        """The links from one node to another."""
        leaving = self._leaving[tail]
        return leaving[self.ends["head"][leaving] == head]

    def touching(self, node: int) -> Ints:
        """The links that start or end at a node."""
        return np.append(self._leaving[node], self._entering[node])

    def is_open(self, links: Ints) -> Flags:
        """None of the link's costs is infinite."""
        return np.all([np.isfinite(self.costs[name][links]) for name in self.costs], axis=0)

    def quickest(self, tails: Ints, heads: Ints) -> tuple[Floats, Floats]:
        """The minutes and km of the quickest open link between pairs of nodes; NaN if unknown.

        With no link, the km are those of the straight line.
        """
        minutes, km = np.full(len(tails), np.nan), self._stops.km(tails, heads)
        for at in range(len(tails) if self.ends.count else 0):
            links = self.between(tails[at], heads[at])
            if len(links := links[self.is_open(links)]):
                best = links[[self.costs["time"][links].argmin()]]
                minutes[at], km[at] = self.costs["time"][best][0], self._km(best)[0]
        return minutes, km

    def named(self, name: str) -> Ints:
        """The links of a street."""
        names = self._base.labels.get("name")
        if names is None:
            fix = "Name a link by its ends, or import streets that have names."
            raise Refused("the links here have no names", fix)
        if name.casefold() not in self._by_name:
            near = did_you_mean(name, set(names.tolist()))
            raise Refused(f"there is no street {name!r}", f"{near}Give its whole name.")
        return np.array(self._by_name[name.casefold()])

    def having(self, edit: Edit, name: str, wanted: Sequence[str | float]) -> Flags:
        """By link: a column has one of some values. Text is matched whatever its case."""
        if name in self.costs:
            if any(isinstance(each, str) for each in wanted):
                raise Refused(f"{name} holds numbers", "Give its values without quotes.")
            each = [np.isclose(self.costs[name], value, rtol=1e-6, atol=0) for value in wanted]
            known: list[str] = []
        elif name and name in self._labels:
            known = list(dict.fromkeys(column := self._labels[name].tolist()))
            place, folded = positions(texts(known), column), texts(map(str.casefold, known))
            each = [(folded == str(value).strip().casefold())[place] for value in wanted]
        else:
            names = [*self.costs, *filter(None, self._labels)]
            fix = f"{did_you_mean(name, names)}They have {', '.join(names)}."
            raise Refused(f"the links have no column {name!r}", fix)
        for value in (value for value, links in zip(wanted, each, strict=True) if not links.any()):
            doubt(
                edit, f"no link's {name} is {value!r}. {did_you_mean(str(value), known)}".rstrip()
            )
        return np.any(each, axis=0)

    def inside(self, links: Ints, rings: Sequence[Sequence[Sequence[float]]]) -> Flags:
        """For some links: the middle of each is in an area, and not in a hole of it."""
        import shapely

        tail, head = (self._stops.points(self.ends[end][links]) for end in ("tail", "head"))
        middle, lines = (tail + head) / 2, shapely.from_wkb(self.ends["shapes"][links])
        points = shapely.line_interpolate_point(lines, 0.5, normalized=True)
        xy, drawn = shapely.get_coordinates(points, return_index=True)
        middle[drawn] = xy
        found = [shapely.contains_xy(shapely.Polygon(ring), *middle.T) for ring in rings]
        return np.logical_xor.reduce(found)

    def streets(self, links: Ints) -> list[str]:
        """The names of some links' streets, the commonest first."""
        names = self._labels["name"][links].tolist() if "name" in self._base.labels else []
        return [name for name, _ in Counter(names).most_common() if name]

    def listed(self, table: LinkTable) -> tuple[Ints, Ints]:
        """The links of a table, and each one's row.

        Parallel links take a row each, in their order, or all take the same one.
        """
        ids, size = self._stops.rows["ids"], len(table.tails)
        names = np.append(table.tails, table.heads)
        nodes = positions(ids, names.tolist()).astype(np.int64)
        for at in np.flatnonzero(nodes < 0)[:1]:
            raise unknown("stop", names[at], ids, self._stops.rows["names"])
        keys = self.ends["tail"].astype(np.int64) * len(ids) + self.ends["head"]
        wanted = nodes[:size] * len(ids) + nodes[size:]
        by_key, rows = np.argsort(keys, kind="stable"), np.argsort(wanted, kind="stable")
        pairs, first_row, listed = np.unique(wanted[rows], return_index=True, return_counts=True)
        first, end = (keys[by_key].searchsorted(pairs, side) for side in ("left", "right"))
        for at in np.flatnonzero((end == first) | (listed > 1) & (listed != end - first))[:1]:
            row = rows[first_row[at]]
            raise Refused(
                f"{listed[at]} of its rows and {end[at] - first[at]} of the links run from "
                f"{table.tails[row]!r} to {table.heads[row]!r}",
                "List links that exist, each once. If the network has changed, make it again.",
            )
        pair, member = expand_ranges(first, end - first)
        return by_key[member], rows[first_row[pair] + (member - first[pair]) * (listed[pair] > 1)]

    def close(self, links: Ints) -> None:
        """Nobody may use these."""
        self.costs.set("time", links, np.inf)

    def change(self, edit: Edit, links: Ints, values: Mapping[str, Any]) -> None:
        """Set the ``costs``, and apply a ``speed`` and the factors."""
        costs, time = self._known(edit, values["costs"]), self.costs["time"][links]
        for name, cost in costs.items():
            self.costs.set(name, links, cost)
        if "speed" in values and "speed" in self._base.costs:
            self.costs.set("speed", links, values["speed"])
        if "speed" in values and "time" not in costs:
            minutes = self._minutes(self._km(links), values["speed"])
            self.costs.set("time", links, np.where(np.isinf(time), time, minutes))
        if "speed_factor" in values:
            self.costs.set("time", links, time / values["speed_factor"])
        if "capacity_factor" in values:
            if "capacity" not in self.costs:
                raise Refused("the links have no capacity", "Give a capacity instead.")
            capacity = self.costs["capacity"][links] * values["capacity_factor"]
            self.costs.set("capacity", links, capacity)

    def add(self, edit: Edit, ways: list[tuple[int, int]]) -> None:
        """An edit that adds a link, in these directions."""
        values, known = edit.values, self._base.costs
        costs = self._usual_delay | self._known(edit, values["costs"])
        km = costs.get("distance", float(self._stops.km(*ways[0])))
        if "distance" in known and "distance" not in costs:
            if np.isnan(km) or not values.keys() & {"speed", "by"}:
                doubt(edit, "it has no distance, so that is taken as 0.")
            else:
                costs["distance"] = km
        if "speed" in values and "speed" in known:
            costs["speed"] = values["speed"]
        if "time" not in costs:
            costs["time"] = self._minutes(np.array(km), values.get("speed", _WALK_KMH))
        tail, head = np.array(ways).T
        rows = self.ends.append(len(ways), tail=tail, head=head)
        self.costs.append(len(ways), **costs)
        self._labels.append(len(ways), **{k: values[k] for k in ("name", "class") if k in values})
        self._leaving.add(tail, rows)
        self._entering.add(head, rows)
        if "name" in values:
            self._by_name.setdefault(values["name"].casefold(), []).extend(rows.tolist())

    def _km(self, links: Ints) -> Floats:
        if "distance" in self._base.costs:
            return self.costs["distance"][links]
        return self._stops.km(self.ends["tail"][links], self.ends["head"][links])

    def _minutes(self, km: Floats, speed: float) -> Floats:
        if np.isnan(km).any():
            raise Refused("its length is unknown, so a speed gives no time", "Give its time.")
        return km * (60 / speed)

    def _known(self, edit: Edit, costs: Mapping[str, Any]) -> dict[str, Any]:
        """The same costs. One that the links lack is added to them, unless it looks like a slip."""
        for name in (name for name in costs if name not in self.costs):
            meant = [it for it in (*self.costs, *_OTHER_KEYS) if not name.startswith(f"{it}_")]
            if name in ("cost", "distance", *self._labels) or get_close_matches(
                name.lower(), meant, 1, 0.8
            ):
                fix = f"{did_you_mean(name, meant)}They have {', '.join(self.costs)}."
                fix += " Import the network again, with that column." * (name == "distance")
                raise Refused(f"the links have no cost named {name!r}", fix)
            self.costs.add_column(name, blank := IF_BLANK.get(name, 0.0))
            doubt(edit, f"the links had no {name}, so it is {blank:g} on all the others.")
        return dict(costs)
