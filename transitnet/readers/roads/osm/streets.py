"""OpenStreetMap streets. Every point of a way is a node; the decomposition removes the rest."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints, group_of, texts
from transitnet.model.earth import great_circle_km
from transitnet.model.network import STREET_MODES, Links, Network, Nodes, Turns
from transitnet.readers.links.directions import BACKWARD, FORWARD, both_ways
from transitnet.readers.links.speed_limits import without_limits
from transitnet.readers.report import Action, Report, quoted
from transitnet.readers.roads.osm import profiles
from transitnet.readers.roads.osm.areas import MOST_POINTS, across_areas
from transitnet.readers.roads.osm.extract import Extract
from transitnet.readers.roads.osm.files import read_extract
from transitnet.readers.roads.osm.turns import restricted, ways_through

_OUTCOMES: dict[str, tuple[Action, str]] = {
    "broken": ("not applied", "turn restrictions whose members are missing or do not meet"),
    "closed": ("not applied", "turn restrictions whose only allowed turn is closed"),
    "conditional": (
        "not applied",
        "turn restrictions with a condition",
    ),
    "always": ("assumed", "turn restrictions with hours to hold all day"),
}


@dataclass(frozen=True, eq=False)
class _Segments:
    """The steps from one point of a way to the next, or across an area."""

    start: Ints
    end: Ints
    way: Ints
    km: Floats
    """NaN if the file lacks a node."""

    @classmethod
    def between(cls, extract: Extract, start: Ints, end: Ints) -> _Segments:
        lon, lat = extract.lon, extract.lat
        km = great_circle_km(lon[start], lat[start], lon[end], lat[end])
        return cls(start, end, np.searchsorted(extract.starts, start, "right") - 1, km)


def read_osm(path: Path, profile: str | None, report: Report) -> Network:
    """The streets open to the profile, by default the first with any, and those of the others."""
    extract, file = read_extract(path), str(path)
    way = group_of(extract.starts)
    at = np.flatnonzero((way[1:] == way[:-1]) & (extract.ids[1:] != extract.ids[:-1]))
    segments = _Segments.between(extract, at, at + 1)
    report.note(file, "dropped", extract.deleted, "elements that an editor marked as deleted")
    networks, used = {}, np.zeros(len(extract.kind), bool)
    pace = _ferry_paces(extract, segments)
    for mode in sorted(STREET_MODES, key=lambda mode: mode != profile):
        kmh = _speeds(extract, mode)
        opened = kmh.max(axis=1) > 0
        kept = opened[segments.way] & ~np.isnan(segments.km)
        if kept.any():
            own = _Segments.between(extract, at[kept], at[kept] + 1)
            own = _with_shortcuts(extract, own, opened, file, report) if mode == "walk" else own
            networks[mode] = _network(extract, own, kmh, pace, mode, file, report)
        used |= opened
    main = profile or next(iter(networks), "car")
    if main not in networks:
        other = f"Choose another --profile: {' or '.join(networks)}."
        raise InputError(
            f"there are no streets for the profile {main}",
            file=path,
            fix=other if networks else "Check that the extract has highways and their nodes.",
        )
    what = f"extract to be for the profile {main}, since it has no street for cars"
    report.note(file, "assumed", profile is None and main != "car", what)
    what = "ways that are closed to cars, bicycles and walkers"
    report.note(file, "dropped", (~used).sum(), what)
    lost = used[segments.way] & np.isnan(segments.km)
    report.note(file, "dropped", lost.sum(), "segments whose nodes are not in the file")
    what = "outlines of areas and durations of ferries whose relations lack some of their ways"
    report.note(file, "not applied", extract.partial, what)
    _note_tags(extract, used, file, report)
    ferry = np.array([profiles.class_of(tags) == "ferry" for tags in extract.kinds])[extract.kind]
    what = f"ferries with no duration to sail at {profiles.FERRY_KMH:g} km/h"
    report.note(file, "assumed", (used & ferry & np.isnan(pace)).sum(), what)
    return replace(networks.pop(main), others=networks)


def _speeds(extract: Extract, mode: str) -> Floats:
    """By way: km/h along it and against it, or 0 where the mode may not go."""
    kmh = np.array([profiles.speeds(tags, mode) for tags in extract.kinds]).reshape(-1, 2)
    if mode == "car" and len(kmh):
        classes = np.repeat(texts(map(profiles.class_of, extract.kinds)), 2).reshape(-1, 2)
        unlimited = np.array(list(map(profiles.is_unlimited, extract.kinds))) & (kmh > 0)
        kmh = without_limits(kmh, unlimited, classes)
    return kmh[extract.kind]


def _ferry_paces(extract: Extract, segments: _Segments) -> Floats:
    """By way: the minutes for a km, from a ``duration``. NaN for none, or if a part is missing.

    A relation's is shared among those of its ways that have none. The shortest relation decides.
    """
    km = np.maximum(np.bincount(segments.way, segments.km, len(extract.kind)), 1e-300)
    own = np.array([profiles.crossing_minutes(tags) for tags in extract.kinds], float)[extract.kind]
    pace = own / km
    whole = [each for each in extract.crossings if km[each[1]].sum() > 0]
    for minutes, ways in sorted(whole, key=lambda each: (-km[each[1]].sum(), -each[0])):
        if rest := [way for way in ways if np.isnan(own[way])]:
            left = minutes - np.nansum(own[ways])
            pace[rest] = left / km[rest].sum() if left > 0 else minutes / km[ways].sum()
    return pace


def _with_shortcuts(
    extract: Extract, segments: _Segments, walked: Flags, file: str, report: Report
) -> _Segments:
    """With the walks across areas, and without the parts of areas that repeat another segment."""
    across = across_areas(extract, walked)
    what = f"areas with over {MOST_POINTS} entrances and corners to be walked only round the edge"
    report.note(file, "assumed", across.too_intricate, what)
    start, end = np.append(segments.start, across.start), np.append(segments.end, across.end)
    every = _Segments.between(extract, start, end)
    is_area = np.array([tags.get("area") == "yes" for tags in extract.kinds])[extract.kind]
    pairs, of_area = np.sort(extract.ids[[start, end]], axis=0), is_area[every.way]
    near = np.flatnonzero(np.isin(pairs[0], pairs[0, of_area]))
    near = near[np.argsort(of_area[near], kind="stable")]
    kept = ~of_area
    kept[near[np.unique(pairs[:, near], axis=1, return_index=True)[1]]] = True
    return _Segments.between(extract, start[kept], end[kept])


def _network(
    extract: Extract,
    segments: _Segments,
    kmh: Floats,
    pace: Floats,
    mode: str,
    file: str,
    report: Report,
) -> Network:
    """``kmh`` and ``pace`` are by way."""
    ends = np.concatenate([segments.start, segments.end])
    numbers, first, node = np.unique(extract.ids[ends], return_index=True, return_inverse=True)
    shut = [each for each, tags in extract.barriers.items() if profiles.blocks(tags, mode)]
    nodes = Nodes.of(
        texts(map(str, numbers.tolist())),
        x=extract.lon[ends[first]],
        y=extract.lat[ends[first]],
        through=~np.isin(numbers, shut),
    )
    tail, head = node.astype(np.int32).reshape(2, -1)
    ways = (kmh[segments.way] > 0) @ [FORWARD, BACKWARD]
    row, back, tail, head = both_ways(tail, head, ways)
    way, km, side = segments.way[row], segments.km[row], back.astype(int)
    kind = extract.kind[way]
    minutes = np.where(np.isnan(pace[way]), 60 * km / kmh[way, side], pace[way] * km)
    costs = {"time": minutes, "distance": km}
    labels = {"class": texts(map(profiles.class_of, extract.kinds))[kind]}
    if (names := texts(extract.names)[way]).astype(bool).any():
        labels = {"name": names} | labels
    if (structures := texts(map(profiles.structure_of, extract.kinds))[kind]).astype(bool).any():
        labels["structure"] = structures
    if mode == "car":
        capacity = np.array([profiles.capacities(tags) for tags in extract.kinds], float)
        costs["capacity"] = capacity[kind, side]
        what = "roads to have the hourly capacity of their class and lanes, for --equilibrium"
        report.note(file, "assumed", len(np.unique(way)), what)
        unknown = [
            it for it, tags in extract.barriers.items() if not profiles.is_known_barrier(tags)
        ]
        what = "barriers of an unknown kind to stop cars"
        report.note(file, "assumed", np.isin(numbers, unknown).sum(), what)
    network = Network(nodes, Links(tail, head, costs, None, labels), geographic=True, mode=mode)
    if mode == "walk":
        return network
    at = np.minimum(np.searchsorted(numbers, extract.ids), len(numbers) - 1)
    rules, outcomes = restricted(extract, network, np.where(numbers[at] == extract.ids, at, -1))
    for outcome, (action, what) in _OUTCOMES.items():
        report.note(file, action, outcomes[outcome], f"{what} (by {mode})")
    if mode == "car":
        local = np.array([profiles.is_local(tags) for tags in extract.kinds])[kind]
        shortcuts, unfinished = ways_through(network, local)
        rules |= dict.fromkeys(shortcuts, np.inf)
        what = "entrances to large areas for local traffic only to let some through traffic in"
        report.note(file, "assumed", unfinished, what)
    return replace(network, turns=Turns.of(rules))


def _note_tags(extract: Extract, used: Flags, file: str, report: Report) -> None:
    """Count the ways with a tag that is not applied, once for each key."""
    ways = np.bincount(extract.kind[used], minlength=len(extract.kinds))
    counts, example = Counter[str](), dict[str, str]()
    conditional = 0
    for tags, count in zip(extract.kinds, ways.tolist(), strict=True):
        modes = [mode for mode in STREET_MODES if count and any(profiles.speeds(tags, mode))]
        odd = dict(tag for mode in modes for tag in profiles.not_understood(tags, mode))
        conditional += count * any(key.endswith(":conditional") for key in odd)
        for key in (key for key in odd if not key.endswith(":conditional")):
            counts[key] += count
            example.setdefault(key, odd[key])
    for key, count in counts.items():
        what = f"tags that are not understood, like {key}={quoted(example[key])}"
        report.note(file, "not applied", count, what)
    what = "ways with conditional tags, whose plain tags hold instead"
    report.note(file, "not applied", conditional, what)
    gates = sum(any(key.endswith(":conditional") for key in it) for it in extract.barriers.values())
    what = "barriers with conditional tags, whose plain tags hold instead"
    report.note(file, "not applied", gates, what)
