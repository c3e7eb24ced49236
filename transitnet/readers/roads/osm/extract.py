"""What an OpenStreetMap file says of streets, from a download, Overpass or an editor."""

from __future__ import annotations

import bz2
import gzip
import io
import zlib
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.parsers import expat

import numpy as np

from transitnet.errors import InputError, import_extra
from transitnet.model.arrays import Floats, Ints, expand_ranges
from transitnet.readers.roads.osm.profiles import KEYS, Tags
from transitnet.readers.tabular.files import File

_UNITS_A_DEGREE = 1e7
_NOWHERE = 2**31 - 1
_KEYS = frozenset(KEYS)


@dataclass(frozen=True)
class Restriction:
    """A relation that limits turns."""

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
    restrictions: list[Restriction]
    deleted: int


@dataclass
class _Gathered:
    """The elements, in any order. Of two with one id, the later stands."""

    ways: dict[int, tuple[int, str, int, int]] = field(default_factory=dict)
    """By id: its kind, its name, and its first point and number of points."""
    kinds: dict[tuple[tuple[str, str], ...], int] = field(default_factory=dict)
    points: array[int] = field(default_factory=lambda: array("q"))
    """The id, x and y of each point of each way."""
    nodes: array[int] = field(default_factory=lambda: array("q"))
    """The same of nodes, for the points that came without a place."""
    barriers: dict[int, Tags] = field(default_factory=dict)
    restrictions: dict[int, Restriction] = field(default_factory=dict)
    deleted: int = 0

    def add_way(self, way: int, tags: Tags, points: Iterable[tuple[int, int, int]]) -> None:
        if "highway" in tags or tags.get("route") == "ferry":
            first = len(self.points) // 3
            for point in points:
                self.points.extend(point)
            said = tuple(tag for tag in tags.items() if tag[0] in _KEYS)
            kind = self.kinds.setdefault(said, len(self.kinds))
            name = tags.get("name") or tags.get("ref", "")
            self.ways[way] = kind, name, first, len(self.points) // 3 - first

    def extract(self) -> Extract:
        ways = list(self.ways.values())
        kind, first, size = (np.array([way[at] for way in ways], np.int64) for at in (0, 2, 3))
        points = np.frombuffer(self.points, np.int64).reshape(-1, 3)[expand_ranges(first, size)[1]]
        if len(nodes := np.frombuffer(self.nodes, np.int64).reshape(-1, 3)):
            nodes = nodes[np.argsort(nodes[:, 0], kind="stable")]
            found = nodes[np.searchsorted(nodes[:, 0], points[:, 0], side="right") - 1]
            points = np.where(found[:, :1] == points[:, :1], found, points)
        lon, lat = points[:, 1:].T / _UNITS_A_DEGREE
        lon[(np.abs(lat) > 90) | (np.abs(lon) > 180)] = np.nan
        return Extract(
            np.array(list(self.ways), np.int64),
            kind,
            [dict(tags) for tags in self.kinds],
            [way[1] for way in ways],
            np.cumsum([0, *size]),
            points[:, 0],
            lon,
            lat,
            self.barriers,
            list(self.restrictions.values()),
            self.deleted,
        )


def read_extract(path: Path) -> Extract:
    """A PBF file, or XML that may be packed."""
    gathered = _Gathered()
    with File.at(path).open() as stream:
        start = stream.read(64)
        stream.seek(0)
        try:
            if b"OSMHeader" in start:
                _read_pbf(path, gathered)
            elif start.startswith(b"\x1f\x8b"):
                _Xml(gathered).read(gzip.GzipFile(fileobj=stream))
            else:
                _Xml(gathered).read(bz2.BZ2File(stream) if start.startswith(b"BZ") else stream)
            return gathered.extract()
        except (
            *(RuntimeError, ValueError, LookupError, OverflowError),
            *(OSError, EOFError, zlib.error, expat.ExpatError),
        ) as error:
            why = f"an element lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(
                f"the file cannot be read as OpenStreetMap data ({why})",
                file=path,
                fix="It may be cut short or damaged: download it again.",
            ) from error


def _is_restriction(tags: Tags) -> bool:
    return any(key.partition(":")[0] == "restriction" for key in tags)


def _read_pbf(path: Path, gathered: _Gathered) -> None:
    osmium = import_extra("osmium", "osm")
    # An absolute path is never taken for an address to download.
    file = osmium.io.File(str(path.resolve()), "pbf")
    reader = osmium.FileProcessor(file).with_locations()
    for wanted, kind in (
        (osmium.filter.KeyFilter("barrier"), osmium.osm.NODE),
        (osmium.filter.KeyFilter("highway", "route"), osmium.osm.WAY),
        (osmium.filter.KeyFilter("type", "restriction"), osmium.osm.RELATION),
    ):
        reader.with_filter(wanted.enable_for(kind))
    for item in reader:
        tags = {tag.k: tag.v for tag in item.tags}
        if item.is_way():
            gathered.add_way(item.id, tags, ((at.ref, at.x, at.y) for at in item.nodes))
        elif item.is_node():
            gathered.barriers[item.id] = tags
        elif _is_restriction(tags):
            members = [(each.role, each.type, each.ref) for each in item.members]
            gathered.restrictions[item.id] = Restriction(tags, members)
    ids, x, _ = np.frombuffer(gathered.points, np.int64).reshape(-1, 3).T
    # osmium places neither an editor's new nodes, nor nodes that follow their ways.
    if (ids < 0).any() or (x == _NOWHERE).all():
        for node in osmium.FileProcessor(file, osmium.osm.NODE):
            gathered.nodes.extend((node.id, node.location.x, node.location.y))


class _Xml:
    """osmium passes over an editor's mark on what it deleted, so XML is read here."""

    def __init__(self, gathered: _Gathered) -> None:
        self._gathered, self._remark = gathered, ""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._root, self._end
        self._parser.EntityDeclHandler = self._entity
        self._own: dict[str, str] = {}
        self._tags: dict[str, str] = {}
        self._parts: list[dict[str, str]] = []

    def read(self, stream: io.BufferedIOBase | IO[bytes]) -> None:
        self._parser.ParseFile(stream)
        if "runtime error" in self._remark:
            raise ValueError(f"Overpass stopped early: {' '.join(self._remark.split())[:120]}")

    def _entity(self, *_: object) -> None:
        raise ValueError("it declares XML entities")

    def _root(self, name: str, _: dict[str, str]) -> None:
        if name != "osm":
            raise ValueError(f"it holds <{name[:40]}>, not <osm>")
        self._parser.StartElementHandler = self._start

    def _start(self, name: str, said: dict[str, str]) -> None:
        if name == "tag":
            self._tags[said["k"]] = said["v"]
        elif name in ("node", "way", "relation"):
            self._own, self._tags, self._parts = said, {}, []
        elif name in ("nd", "member") and "ref" in said:
            self._parts.append(said)
        elif name == "remark":
            self._parser.CharacterDataHandler = self._add_remark

    def _add_remark(self, text: str) -> None:
        self._remark += text

    def _end(self, name: str) -> None:
        if name not in ("node", "way", "relation"):
            return
        own, tags, gathered = self._own, self._tags, self._gathered
        if own.get("action") == "delete" or own.get("visible") == "false":
            gathered.deleted += 1
        elif name == "node":
            if "lat" in own:
                gathered.nodes.extend(_point(own["id"], own))
            if "barrier" in tags:
                gathered.barriers[int(own["id"])] = tags
        elif name == "way":
            gathered.add_way(int(own["id"]), tags, (_point(it["ref"], it) for it in self._parts))
        elif _is_restriction(tags):
            members = [(it.get("role", ""), it["type"][:1], int(it["ref"])) for it in self._parts]
            gathered.restrictions[int(own["id"])] = Restriction(tags, members)


def _point(node: str, said: dict[str, str]) -> tuple[int, int, int]:
    if "lat" not in said:
        return int(node), _NOWHERE, _NOWHERE
    lon, lat = float(said["lon"]), float(said["lat"])
    return int(node), round(lon * _UNITS_A_DEGREE), round(lat * _UNITS_A_DEGREE)
