"""What an OpenStreetMap file says of streets, gathered from its nodes, ways and relations."""

from __future__ import annotations

import itertools
from array import array
from dataclasses import dataclass, field

import numpy as np

from transitnet.model.arrays import Floats, Ints, expand_ranges
from transitnet.readers.roads.osm.profiles import KEYS, Tags, as_way, crossing_minutes

UNITS_A_DEGREE = 1e7
NOWHERE = 2**31 - 1
_KEYS = frozenset(KEYS)
_ROLES = ("", "outer", "inner", "forward", "backward", "route")
"""Of the ways that make up a relation. A ferry's platforms have others."""


@dataclass(frozen=True)
class Relation:
    """A limit on turns, an area, or a ferry's route."""

    tags: Tags
    members: list[tuple[str, str, int]]
    """Each one's role, its type (``n`` or ``w``) and its id."""


@dataclass(frozen=True, eq=False)
class Extract:
    """Way ``w`` passes the points ``starts[w]:starts[w + 1]``, and has ``kinds[kind[w]]``."""

    way_ids: Ints
    kind: Ints
    kinds: list[Tags]
    """Each different set of the tags that matter to travel."""
    names: list[str]
    starts: Ints
    ids: Ints
    """By point: its node."""
    lon: Floats
    """By point. NaN if the file lacks the node."""
    lat: Floats
    barriers: dict[int, Tags]
    restrictions: list[Relation]
    deleted: int
    areas: list[list[int]]
    """The ways that outline each square, platform or pier."""
    crossings: list[tuple[float, list[int]]]
    """Each ferry relation's minutes, and its ways."""
    partial: int
    """How many areas and ferry routes lack some of their ways."""


@dataclass
class Gathered:
    """The elements, in any order. Of two with one id, the later stands."""

    ways: dict[int | tuple[int, int], tuple[int, str, int, int]] = field(default_factory=dict)
    """Its kind, its name, and its first point and number of points. A way that stands for an
    area's relation is kept under both their ids."""
    kinds: dict[tuple[tuple[str, str], ...], int] = field(default_factory=dict)
    points: array[int] = field(default_factory=lambda: array("q"))
    """The id, x and y of each point of each way."""
    nodes: array[int] = field(default_factory=lambda: array("q"))
    """The same of nodes, for the points that came without a place."""
    barriers: dict[int, Tags] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    others: dict[int, array[int]] = field(default_factory=dict)
    """The points of ways that are no street, unless a relation makes them one."""
    deleted: int = 0

    def add_way(self, way: int | tuple[int, int], tags: Tags, points: array[int]) -> None:
        closed = len(points) > 9 and points[0] == points[-3]
        if (travelled := as_way(tags, closed)) is not None:
            said = tuple(tag for tag in travelled.items() if tag[0] in _KEYS)
            kind = self.kinds.setdefault(said, len(self.kinds))
            name = tags.get("name") or tags.get("ref", "")
            self.ways[way] = kind, name, len(self.points) // 3, len(points) // 3
            self.points.extend(points)
        elif isinstance(way, int):
            self.others[way] = points

    def add_relation(self, relation: int, tags: Tags, members: list[tuple[str, str, int]]) -> None:
        is_area = tags.get("type") == "multipolygon" and as_way(tags, True) is not None
        if is_area or tags.get("route") == "ferry" or _is_restriction(tags):
            self.relations[relation] = Relation(tags, members)

    def members(self) -> dict[int, list[int]]:
        """By area or ferry route: the ways that make it up."""
        return {
            key: [way for role, kind, way in each.members if kind == "w" and role in _ROLES]
            for key, each in self.relations.items()
            if not _is_restriction(each.tags)
        }

    def _take_in_relations(self) -> tuple[list[list[int]], list[tuple[float, list[int]]], int]:
        """Give ways the tags of their relations. Returns the last three fields of an extract."""
        groups: list[tuple[Tags, list[int | tuple[int, int]]]] = []
        partial = 0
        for key, members in self.members().items():
            tags = self.relations[key].tags
            found = {way: points for way in members if (points := self._points_of(way))}
            keys: list[int | tuple[int, int]] = []
            for way, points in found.items():
                if tags.get("route") != "ferry":
                    self.add_way((key, way), {**tags, "area": "yes"}, points)
                    keys.append((key, way))
                    continue
                own = dict(list(self.kinds)[self.ways[way][0]]) if way in self.ways else {}
                if not own or own.get("route") == "ferry":  # a ramp keeps its own speed
                    shared = {it: value for it, value in tags.items() if it != "duration"}
                    name = {"name": self.ways[way][1]} if own and self.ways[way][1] else {}
                    self.add_way(way, shared | own | name, points)
                    keys += [way] * members.count(way)
            if len(found) < len(set(members)):
                partial += bool(found)
            else:
                groups.append((tags, keys))
        place = dict(zip(self.ways, itertools.count()))
        areas = {kind for tags, kind in self.kinds.items() if ("area", "yes") in tags}
        outlines = [
            [place[key]]
            for key, way in self.ways.items()
            if isinstance(key, int) and way[0] in areas
        ]
        crossings = []
        for tags, keys in groups:
            if tags.get("route") != "ferry":
                outlines.append([place[key] for key in keys])
            elif minutes := crossing_minutes(tags):
                crossings.append((minutes, [place[key] for key in keys]))
        return outlines, crossings, partial

    def _points_of(self, way: int) -> array[int] | None:
        if way not in self.ways:
            return self.others.get(way)
        _, _, first, count = self.ways[way]
        return self.points[3 * first : 3 * (first + count)]

    def extract(self) -> Extract:
        from_relations = self._take_in_relations()
        ways = list(self.ways.values())
        kind, first, size = (np.array([way[at] for way in ways], np.int64) for at in (0, 2, 3))
        points = np.frombuffer(self.points, np.int64).reshape(-1, 3)[expand_ranges(first, size)[1]]
        if len(nodes := np.frombuffer(self.nodes, np.int64).reshape(-1, 3)):
            nodes = nodes[np.argsort(nodes[:, 0], kind="stable")]
            found = nodes[np.searchsorted(nodes[:, 0], points[:, 0], side="right") - 1]
            points = np.where(found[:, :1] == points[:, :1], found, points)
        lon, lat = points[:, 1:].T / UNITS_A_DEGREE
        lon[(np.abs(lat) > 90) | (np.abs(lon) > 180)] = np.nan
        return Extract(
            np.array([way if isinstance(way, int) else 0 for way in self.ways], np.int64),
            kind,
            [dict(tags) for tags in self.kinds],
            [way[1] for way in ways],
            np.cumsum([0, *size]),
            points[:, 0],
            lon,
            lat,
            self.barriers,
            [each for each in self.relations.values() if _is_restriction(each.tags)],
            self.deleted,
            *from_relations,
        )


def _is_restriction(tags: Tags) -> bool:
    return any(key.partition(":")[0] == "restriction" for key in tags)
