"""routes.csv of the tables format: routes that run all the time, at a headway."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError, counted, did_you_mean
from transitnet.model.arrays import index_of, texts
from transitnet.model.network import Network
from transitnet.model.transit import Patterns, Routes
from transitnet.readers.report import quoted
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import TWO_WAY, Columns
from transitnet.readers.tabular.other_columns import note_unused, other_numbers
from transitnet.readers.tabular.table import Table

ROUTES = Columns(
    ["route route_id line id route_name name", "stops nodes stop_ids stop_sequence path"],
    [
        "headway headway_min headway_mins headway_minutes interval",
        TWO_WAY,
        "mode",
        "times ride_times hop_times",
        "name route_name",
        "colour color route_color",
        "pickup",
        "drop_off",
        "agency",
        "feed",
    ],
    others=True,
)


@dataclass(frozen=True)
class _Calls:
    stops: list[int]
    rides: list[float]
    pickup: list[float]
    drop_off: list[float]

    def reversed(self) -> _Calls:
        return _Calls(self.stops[::-1], self.rides[::-1], self.drop_off[::-1], self.pickup[::-1])


class _RowError(Exception):
    """Its arguments are the problem and the fix."""


def read_routes(table: Table, network: Network) -> tuple[Routes, Patterns]:
    """A pattern for each row, and another for its way back. A route may have several rows."""
    report = table.report
    ids = table.texts("route", required=True).tolist()
    headways, two_way = table.numbers("headway", 0.0), table.flags("two_way")
    _check_other_columns(table)
    index = index_of(network.nodes.ids)
    links = set(zip(network.links.tail.tolist(), network.links.head.tolist(), strict=True))
    made: list[tuple[int, int, _Calls]] = []
    for at in range(len(table)):
        try:
            calls = _calls(table, at, index)
            ways = {0: calls, 1: calls.reversed()} if two_way[at] else {-1: calls}
            for direction, way in ways.items():
                _check_links(way, links, network)
                made.append((at, direction, way))
        except _RowError as error:
            problem, fix = error.args
            report.problem(table.file, int(table.rows[at]), f"route {ids[at]} {problem}", fix)
    routes = _routes(table, ids)
    report.stop_if_problems()
    if not made:
        raise InputError(
            "there are no routes", file=table.file, fix="Add some, or delete the file."
        )
    rows = [at for at, _, _ in made]
    return routes, Patterns(
        route=table.lookup("route", index_of(routes.ids))[rows],
        direction=np.array([direction for _, direction, _ in made], np.int32),
        headway=headways[rows],
        starts=np.cumsum([0] + [len(way.stops) for *_, way in made]),
        stop=np.concatenate([way.stops for *_, way in made]).astype(np.int32),
        pickup=np.concatenate([way.pickup for *_, way in made]) > 0,
        drop_off=np.concatenate([way.drop_off for *_, way in made]) > 0,
        ride=np.concatenate([[*way.rides, np.nan] for *_, way in made]),
    )


def _check_other_columns(table: Table) -> None:
    """A headway under another name would otherwise pass for no wait at all."""
    for name in other_numbers(table, ROUTES):
        if "headway" not in table and re.search("head|freq|interval|per_hour", name):
            fix = "Call it headway, and give the minutes between departures."
            table.refuse(table.filled(name), name, "is not a column of routes.csv", fix)
    note_unused(table, ROUTES)


def _routes(table: Table, ids: list[str]) -> Routes:
    original = table.first_alike("route")
    modes = texts(mode.lower() for mode in table.texts("mode"))
    table.refuse(
        (modes != modes[original]) & (modes != ""),
        "mode",
        "{} is not that of the route's first row",
        "Give a route one mode.",
    )
    rows = np.unique(original)
    return Routes(
        ids=texts(ids)[rows],
        names=texts(name or ids[at] for at, name in enumerate(table.texts("name")))[rows],
        modes=texts(mode or "bus" for mode in modes[rows]),
        colours=texts(map(cells.colour, table.texts("colour")[rows])),
        feeds=table.texts("feed")[rows],
        agencies=table.texts("agency")[rows],
    )


def _calls(table: Table, at: int, index: dict[str, int]) -> _Calls:
    names = _stop_names(table.cell("stops", at), index)
    for name in names:
        if name not in index:
            raise _RowError(
                f"calls at {quoted(name)}, which is not in links.csv or nodes.csv",
                f"{did_you_mean(name, index)}Write the stops' ids with spaces between, "
                "and quotes round an id that holds a space.",
            )
    if len(names) < 2:
        raise _RowError("has fewer than two stops", "Write the stops' ids with spaces between.")

    def listed(column: str, parse: Callable[[str], float], count: int, blank: float) -> list[float]:
        text = table.cell(column, at)
        words = re.split(r"[,;]?\s+|;", text) if text else []
        if len(words) == 1 and count > 1:
            words = text.split(",")
        if words and len(words) != count:
            raise _RowError(
                f"has {len(names)} stops and {counted(len(words), 'value')} in {column}",
                f"Give {count}, with spaces between.",
            )
        try:
            return [parse(word) for word in words] or [blank] * count
        except ValueError as error:
            fix = "Give minutes, 0 or more." if column == "times" else "Give 1 or 0 for each stop."
            raise _RowError(f"has {quoted(error.args[0])} in {column}", fix) from None

    return _Calls(
        [index[name] for name in names],
        listed("times", _minutes, len(names) - 1, np.nan),
        listed("pickup", cells.flag, len(names), 1),
        listed("drop_off", cells.flag, len(names), 1),
    )


def _minutes(word: str) -> float:
    """A ride's time, or NaN for ``-``, which takes the link's."""
    if word == "-":
        return np.nan
    if not (minutes := cells.number(word)) >= 0:
        raise ValueError(word)
    return minutes


def _stop_names(text: str, index: dict[str, int]) -> list[str]:
    """Ids with spaces between, or with another usual mark if only that gives known ones."""
    spaced = cells.words(text)
    readings = [spaced] + [[part.strip() for part in text.split(mark)] for mark in ",;|>-"]
    return next((names for names in readings if all(name in index for name in names)), spaced)


def _check_links(calls: _Calls, links: set[tuple[int, int]], network: Network) -> None:
    for tail, head, ride in zip(calls.stops, calls.stops[1:], calls.rides, strict=False):
        if np.isnan(ride) and (tail, head) not in links:
            ids = network.nodes.ids
            mend = "Make the link two_way" if (head, tail) in links else "Add the link"
            raise _RowError(
                f"runs from {quoted(ids[tail])} to {quoted(ids[head])}, where there is no link",
                f"{mend} in links.csv, or give the route times.",
            )
