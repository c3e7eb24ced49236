"""Several feeds as one network.

An id that only one feed uses stays as it is. One that several use becomes ``feed:id`` in each of
them, where ``feed`` is the file's name. Feeds are taken in the order of those names, so the
order in which they were given changes nothing.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Ints, Texts, texts
from transitnet.model.fares import Fares
from transitnet.model.network import Links, Network
from transitnet.model.transit import Routes, Transit
from transitnet.readers.gtfs.feed import Feed, usual_clock
from transitnet.readers.report import Report

Part = TypeVar("Part")


def feed_names(paths: Sequence[Path]) -> list[str]:
    """Each feed's file name, with as many of its folders as it takes to tell them apart."""
    parts = [
        (*path.parent.parts[1:], path.stem if path.is_file() else path.name)
        for path in map(Path.resolve, paths)
    ]
    for depth in range(1, max(map(len, parts)) + 1):
        names = [re.sub(r"[^\w-]+", "_", "_".join(each[-depth:])) for each in parts]
        if len(set(names)) == len(names):
            return names
    twice = paths[names.index(Counter(names).most_common(1)[0][0])]
    raise InputError("this feed is given twice", file=twice, fix="Give it once, or rename one.")


def merge_feeds(by_name: dict[str, Feed], report: Report) -> Network:
    """One network of them all."""
    names = sorted(by_name)
    clock = usual_clock(sum((feed.clocks for feed in by_name.values()), Counter()))
    nodes = [by_name[name].network.nodes for name in names]
    transits = [transit for name in names if (transit := by_name[name].network.transit)]
    routes, patterns, tables, transfers, fares = (
        [getattr(transit, part) for transit in transits]
        for part in ("routes", "patterns", "timetable", "transfers", "fares")
    )
    calendars = [table.calendar for table in tables]

    def apart(kind: str, ids: list[Texts]) -> Callable[[list[Texts]], Texts]:
        return _renamer(names, ids, kind, report)

    def ids_of(kind: str, parts: Sequence[object], field: str = "ids") -> dict[str, Callable]:
        return {field: apart(kind, [getattr(part, field) for part in parts])}

    def feeds_of(parts: Sequence[Routes | Fares]) -> Callable[[list[Texts]], Texts]:
        return lambda _: np.repeat(texts(names), [len(part.ids) for part in parts])

    node, route = _shifter(map(len, nodes)), _shifter(map(len, routes))
    service = _shifter(len(each.ids) for each in calendars)
    trip = _shifter(len(table.trip_ids) for table in tables)
    changes = {"from_node": node, "to_node": node, "from_route": route, "to_route": route}
    zone = apart(
        "fare zone",
        [
            np.concatenate([n.fare_zones, f.rule_origins, f.rule_destinations, f.rule_contains])
            for n, f in zip(nodes, fares, strict=True)
        ],
    )

    def shapes(columns: list[Texts | None]) -> Texts:
        drawn = zip(columns, patterns, strict=True)
        return np.concatenate([np.full(len(of), None) if it is None else it for it, of in drawn])

    shape = apart("shape", [table.trip_shapes for table in tables])
    transit = Transit(
        _joined(routes, **ids_of("route", routes), feeds=feeds_of(routes)),
        _joined(patterns, route=route, stop=node, starts=_chained, shapes=shapes),
        _joined(
            tables,
            calendar=lambda _: _joined(
                calendars, **ids_of("service", calendars), exception_service=service
            ),
            timing_pattern=_shifter(map(len, patterns)),
            timing_starts=_chained,
            **ids_of("trip", tables, "trip_ids"),
            trip_timing=_shifter(len(table.timing_pattern) for table in tables),
            trip_service=service,
            repeat_trip=trip,
            **ids_of("block", tables, "trip_blocks"),
            trip_shapes=shape,
            trip_rules=lambda rules: _joined(rules, **changes, from_trip=trip, to_trip=trip),
            timezone=lambda _: clock,
        ),
        _joined(transfers, **changes),
        _joined(
            fares,
            **ids_of("fare", fares),
            feeds=feeds_of(fares),
            rule_fare=_shifter(len(each.ids) for each in fares),
            rule_route=route,
            **dict.fromkeys(("rule_origins", "rule_destinations", "rule_contains"), zone),
        ),
        trip_shapes=_joined([each.trip_shapes for each in transits], ids=shape),
    )
    stops = _joined(nodes, **ids_of("stop", nodes), parent=node, fare_zones=zone)
    details = [each.details for each in transits]
    kept = _joined(details, feeds=lambda _: np.repeat(texts(names), list(map(len, details))))
    for file, parts, whole in (
        ("stops", nodes, stops),
        ("routes", routes, transit.routes),
        ("fare_attributes", fares, transit.fares),
    ):
        old = [(feed, each) for feed, part in zip(names, parts, strict=True) for each in part.ids]
        new, own = dict(zip(old, whole.ids, strict=True)), kept.files == file
        pairs = zip(kept.feeds[own], kept.subjects[own], strict=True)
        kept.subjects[own] = texts(new.get(pair, "") for pair in pairs)
    return Network(stops, Links.none(), True, replace(transit, details=kept))


def _joined(parts: list[Part], **joiners: Callable) -> Part:
    """Dataclasses of arrays, end to end. A field that needs more than that has a joiner."""
    columns = {name: [vars(part)[name] for part in parts] for name in vars(parts[0])}
    return type(parts[0])(
        **{
            name: joiners.get(name, np.concatenate)(values)
            for name, values in columns.items()
            if any(each is not None for each in values)
        }
    )


def _shifter(counts: Iterable[int]) -> Callable[[list[Ints]], Ints]:
    """Joins positions in tables of these lengths. -1 stays -1."""
    offsets = np.cumsum([0, *counts], dtype=np.int32)
    return lambda columns: np.concatenate(
        [np.where(each < 0, each, each + offsets[at]) for at, each in enumerate(columns)]
    )


def _chained(starts: list[Ints]) -> Ints:
    return np.append(0, np.cumsum(np.concatenate([np.diff(each) for each in starts])))


def _renamer(
    names: list[str], ids: list[Texts], kind: str, report: Report
) -> Callable[[list[Texts]], Texts]:
    """Joins columns of these ids, with the feed's name before those that feeds share."""
    owned = [set(each.tolist()) - {""} for each in ids]
    uses = Counter(name for each in owned for name in each)
    shared = {name for name, count in uses.items() if count > 1}
    while clashes := {f"{feed}:{name}" for feed in names for name in shared} & uses.keys() - shared:
        shared |= clashes
    if shared and kind in ("stop", "route"):
        example = min(shared)
        feed = next(name for name, each in zip(names, owned, strict=True) if example in each)
        what = f"{kind} ids that several feeds use, renamed like {feed}:{example}"
        report.note(", ".join(names), "repaired", len(shared), what)
    return lambda columns: texts(
        f"{feed}:{name}" if name in shared else name
        for feed, column in zip(names, columns, strict=True)
        for name in column.tolist()
    )
