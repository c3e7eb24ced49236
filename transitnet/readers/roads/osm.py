"""OpenStreetMap streets. Every point of a way is a node; the decomposition removes the rest."""

from __future__ import annotations

import functools
from array import array
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from transitnet.errors import InputError, import_extra
from transitnet.model.arrays import texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Links, Network, Nodes
from transitnet.readers.report import Report
from transitnet.readers.roads import osm_profiles
from transitnet.readers.typed.nodes import both_ways

_UNITS_A_DEGREE = 1e7


@dataclass
class _Ways:
    """The ways that a profile may use."""

    points: array[int] = field(default_factory=lambda: array("q"))
    """The id, x and y of each point of each way."""
    sizes: list[int] = field(default_factory=list)
    speeds: list[tuple[float, float]] = field(default_factory=list)
    barriers: list[int] = field(default_factory=list)
    closed: int = 0
    turn_rules: int = 0


def read_osm(path: Path, profile: str, report: Report) -> Network:
    """The streets open to the profile, with ``time`` and ``distance``."""
    ways = _read_ways(path, profile)
    ids, east, north = np.frombuffer(ways.points, np.int64).reshape(-1, 3).T
    lon, lat = east / _UNITS_A_DEGREE, north / _UNITS_A_DEGREE
    way = np.repeat(np.arange(len(ways.sizes)), ways.sizes)
    step = np.flatnonzero((way[1:] == way[:-1]) & (ids[1:] != ids[:-1]))
    placed = (np.abs(lat[step]) <= 90) & (np.abs(lat[step + 1]) <= 90)
    file, step = str(path), step[placed]
    report.note(file, "dropped", ways.closed, f"ways that are closed to the profile {profile}")
    report.note(file, "dropped", (~placed).sum(), "segments whose nodes are not in the file")
    if profile != "walk":
        report.note(file, "not applied", ways.turn_rules, "turn restrictions")
    if not len(step):
        raise InputError(
            f"there are no streets for the profile {profile}",
            file=path,
            fix="Check that the extract has highways, with their nodes before them.",
        )
    ends = np.concatenate([step, step + 1])
    numbers, first, node = np.unique(ids[ends], return_index=True, return_inverse=True)
    nodes = Nodes.of(
        texts(map(str, numbers.tolist())),
        x=lon[ends[first]],
        y=lat[ends[first]],
        through=~np.isin(numbers, ways.barriers),
    )
    kmh = np.array(ways.speeds)[way[step]]
    tail, head = node.astype(np.int32).reshape(2, -1)
    row, back, tail, head = both_ways(tail, head, kmh[:, 0] > 0, kmh[:, 1] > 0)
    km = great_circle_km(nodes.x[tail], nodes.y[tail], nodes.x[head], nodes.y[head])
    costs = {"time": 60 * km / kmh[row, back.astype(int)], "distance": km}
    return Network(nodes, Links(tail, head, costs), geographic=True)


def _read_ways(path: Path, profile: str) -> _Ways:
    osmium = import_extra("osmium", "osm")
    ways, keys = _Ways(), frozenset(osm_profiles.KEYS)
    speeds_of = functools.cache(lambda tags: osm_profiles.speeds(dict(tags), profile))
    try:
        # An absolute path is never taken for an address to download.
        reader = osmium.FileProcessor(osmium.io.File(str(path.resolve()), _file_type(path)))
        reader.with_locations()
        for kind, key in (("NODE", "barrier"), ("WAY", "highway"), ("RELATION", "restriction")):
            reader.with_filter(osmium.filter.KeyFilter(key).enable_for(getattr(osmium.osm, kind)))
        for item in reader:
            if item.is_way():
                speeds = speeds_of(tuple((k, v) for k, v in item.tags if k in keys))
                if not any(speeds):
                    ways.closed += 1
                    continue
                for point in item.nodes:
                    ways.points.extend((point.ref, point.x, point.y))
                ways.sizes.append(len(item.nodes))
                ways.speeds.append(speeds)
            elif item.is_relation():
                ways.turn_rules += 1
            elif item.is_node() and osm_profiles.blocks(dict(item.tags), profile):
                ways.barriers.append(item.id)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"the file cannot be read as OpenStreetMap data ({error})",
            file=path,
            fix="It may be cut short or damaged: download it again.",
        ) from error
    return ways


def _file_type(path: Path) -> str:
    with path.open("rb") as stream:
        start = stream.read(64)
    packings = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}
    return "pbf" if b"OSMHeader" in start else packings.get(start[:2], "osm")
