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
from transitnet.readers.report import Action, Report, quoted
from transitnet.readers.roads.osm import profiles
from transitnet.readers.roads.osm.extract import Extract, read_extract
from transitnet.readers.roads.osm.turns import restricted, ways_through

_OUTCOMES: dict[str, tuple[Action, str]] = {
    "broken": ("not applied", "turn restrictions whose members are missing or do not meet"),
    "closed": ("not applied", "turn restrictions whose only allowed turn is closed"),
    "conditional": ("not applied", "turn restrictions with a condition"),
    "always": ("assumed", "turn restrictions with hours to hold all day"),
}


@dataclass(frozen=True, eq=False)
class _Segments:
    """The steps from one point of a way to the next."""

    point: Ints
    """The first of the two."""
    way: Ints
    km: Floats
    """NaN if the file lacks a node."""


def read_osm(path: Path, profile: str, report: Report) -> Network:
    """The streets open to the profile, with those of the other profiles as its ``others``."""
    extract, file = read_extract(path), str(path)
    way, lon, lat = group_of(extract.starts), extract.lon, extract.lat
    at = np.flatnonzero((way[1:] == way[:-1]) & (extract.ids[1:] != extract.ids[:-1]))
    segments = _Segments(at, way[at], great_circle_km(lon[at], lat[at], lon[at + 1], lat[at + 1]))
    report.note(file, "dropped", extract.deleted, "elements that an editor marked as deleted")
    networks, used = {}, np.zeros(len(extract.kind), bool)
    for mode in sorted(STREET_MODES, key=lambda mode: mode != profile):
        kmh = np.array([profiles.speeds(tags, mode) for tags in extract.kinds]).reshape(-1, 2)
        kmh = kmh[extract.kind]
        opened = kmh.max(axis=1) > 0
        if (opened[segments.way] & ~np.isnan(segments.km)).any():
            networks[mode] = _network(extract, segments, kmh, mode, file, report)
        elif mode == profile:
            raise InputError(
                f"there are no streets for the profile {profile}",
                file=path,
                fix="Check that the extract has highways and their nodes.",
            )
        used |= opened
    report.note(
        file, "dropped", (~used).sum(), "ways that are closed to cars, bicycles and walkers"
    )
    lost = used[segments.way] & np.isnan(segments.km)
    report.note(file, "dropped", lost.sum(), "segments whose nodes are not in the file")
    _note_tags(extract, used, file, report)
    return replace(networks.pop(profile), others=networks)


def _network(
    extract: Extract, segments: _Segments, kmh: Floats, mode: str, file: str, report: Report
) -> Network:
    """``kmh`` is by way: the speed along it, and against it."""
    kept = np.flatnonzero((kmh.max(axis=1) > 0)[segments.way] & ~np.isnan(segments.km))
    ends = np.concatenate([segments.point[kept], segments.point[kept] + 1])
    numbers, first, node = np.unique(extract.ids[ends], return_index=True, return_inverse=True)
    shut = [each for each, tags in extract.barriers.items() if profiles.blocks(tags, mode)]
    nodes = Nodes.of(
        texts(map(str, numbers.tolist())),
        x=extract.lon[ends[first]],
        y=extract.lat[ends[first]],
        through=~np.isin(numbers, shut),
    )
    tail, head = node.astype(np.int32).reshape(2, -1)
    row, back, tail, head = both_ways(
        tail, head, (kmh[segments.way[kept]] > 0) @ [FORWARD, BACKWARD]
    )
    way, km, side = segments.way[kept[row]], segments.km[kept[row]], back.astype(int)
    kind = extract.kind[way]
    # A ferry's duration is shared by length, unless part of its way is missing.
    crossing = np.array([profiles.crossing_minutes(tags) for tags in extract.kinds], float)[kind]
    crossing *= km / np.maximum(np.bincount(segments.way, segments.km), 1e-300)[way]
    costs = {"time": np.where(np.isnan(crossing), 60 * km / kmh[way, side], crossing)}
    costs["distance"] = km
    labels = {"class": texts(map(profiles.class_of, extract.kinds))[kind]}
    if (names := texts(extract.names)[way]).astype(bool).any():
        labels = {"name": names} | labels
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
    banned, outcomes = restricted(extract, network, np.where(numbers[at] == extract.ids, at, -1))
    for outcome, (action, what) in _OUTCOMES.items():
        report.note(file, action, outcomes[outcome], f"{what} (by {mode})")
    if mode == "car":
        local = np.array([profiles.is_local(tags) for tags in extract.kinds])[kind]
        shortcuts, unfinished = ways_through(network, local)
        banned += shortcuts
        what = "entrances to large areas for local traffic only to let some through traffic in"
        report.note(file, "assumed", unfinished, what)
    return replace(network, turns=Turns.of(dict.fromkeys(banned, np.inf)))


def _note_tags(extract: Extract, used: Flags, file: str, report: Report) -> None:
    """Count the ways with a tag that is not applied, once for each key."""
    ways = np.bincount(extract.kind[used], minlength=len(extract.kinds))
    counts, example = Counter[str](), dict[str, str]()
    conditional = untimed = 0
    for tags, count in zip(extract.kinds, ways.tolist(), strict=True):
        modes = [mode for mode in STREET_MODES if count and any(profiles.speeds(tags, mode))]
        odd = dict(tag for mode in modes for tag in profiles.not_understood(tags, mode))
        conditional += count * any(key.endswith(":conditional") for key in odd)
        for key in (key for key in odd if not key.endswith(":conditional")):
            counts[key] += count
            example.setdefault(key, odd[key])
        if profiles.class_of(tags) == "ferry" and not profiles.crossing_minutes(tags):
            untimed += count
    for key, count in counts.items():
        what = f"tags that are not understood, like {key}={quoted(example[key])}"
        report.note(file, "not applied", count, what)
    what = "ways with conditional tags, whose plain tags hold instead"
    report.note(file, "not applied", conditional, what)
    what = f"ferries with no duration to sail at {profiles.FERRY_KMH:g} km/h"
    report.note(file, "assumed", untimed, what)
