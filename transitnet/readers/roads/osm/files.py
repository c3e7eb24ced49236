"""OpenStreetMap files: PBF, and XML from a download, Overpass or an editor."""

from __future__ import annotations

import bz2
import gzip
import io
import itertools
import zlib
from array import array
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO
from xml.parsers import expat

import numpy as np

from transitnet.errors import InputError, import_extra
from transitnet.readers.roads.osm.extract import NOWHERE, UNITS_A_DEGREE, Extract, Gathered
from transitnet.readers.roads.osm.profiles import AREA_KEYS
from transitnet.readers.tabular.files import File


def read_extract(path: Path) -> Extract:
    """A PBF file, or XML that may be packed."""
    gathered = Gathered()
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


def _read_pbf(path: Path, gathered: Gathered) -> None:
    osmium = import_extra("osmium", "osm")
    # An absolute path is never taken for an address to download.
    file = osmium.io.File(str(path.resolve()), "pbf")
    places = osmium.index.create_map("flex_mem")
    reader = osmium.FileProcessor(file).with_locations(places)
    for wanted, kind in (
        (osmium.filter.KeyFilter("barrier"), osmium.osm.NODE),
        (osmium.filter.KeyFilter("route", *AREA_KEYS), osmium.osm.WAY),
        (osmium.filter.KeyFilter("type", "restriction"), osmium.osm.RELATION),
    ):
        reader.with_filter(wanted.enable_for(kind))
    for item in reader:
        tags = {tag.k: tag.v for tag in item.tags}
        if item.is_way():
            gathered.add_way(item.id, tags, _flat((at.ref, at.x, at.y) for at in item.nodes))
        elif item.is_node():
            gathered.barriers[item.id] = tags
        elif tags.get("type") != "route" or tags.get("route") == "ferry":
            gathered.add_relation(
                item.id, tags, [(it.role, it.type, it.ref) for it in item.members]
            )
    # The ways of a relation need no tags of their own, and come before it in the file.
    wanted = {way for ways in gathered.members().values() for way in ways if way > 0}
    if wanted := wanted - gathered.ways.keys():
        ways = osmium.FileProcessor(file, osmium.osm.WAY)
        for item in ways.with_filter(osmium.filter.IdFilter(wanted)):
            gathered.others[item.id] = _flat(_stored(at.ref, places.get) for at in item.nodes)
    ids, x, _ = np.frombuffer(gathered.points, np.int64).reshape(-1, 3).T
    # osmium places neither an editor's new nodes, nor nodes that follow their ways.
    if (ids < 0).any() or (x == NOWHERE).all():
        for node in osmium.FileProcessor(file, osmium.osm.NODE):
            gathered.nodes.extend((node.id, node.location.x, node.location.y))


def _stored(node: int, place_of: Callable) -> tuple[int, int, int]:
    try:
        place = place_of(max(node, 0))
    except KeyError:
        return node, NOWHERE, NOWHERE
    return node, place.x, place.y


def _flat(points: Iterable[tuple[int, int, int]]) -> array[int]:
    return array("q", itertools.chain.from_iterable(points))


class _Xml:
    """osmium passes over an editor's mark on what it deleted, so XML is read here."""

    def __init__(self, gathered: Gathered) -> None:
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
            gathered.add_way(
                int(own["id"]), tags, _flat(_point(it["ref"], it) for it in self._parts)
            )
        else:
            members = [
                (it.get("role", ""), it.get("type", "")[:1], int(it["ref"])) for it in self._parts
            ]
            gathered.add_relation(int(own["id"]), tags, members)


def _point(node: str, said: dict[str, str]) -> tuple[int, int, int]:
    if "lat" not in said:
        return int(node), NOWHERE, NOWHERE
    lon, lat = float(said["lon"]), float(said["lat"])
    return int(node), round(lon * UNITS_A_DEGREE), round(lat * UNITS_A_DEGREE)
