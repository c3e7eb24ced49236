"""Classes of vehicle, from a TOML file or from Python's lists and dicts."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from transitnet.errors import InputError, TransitnetError, did_you_mean
from transitnet.model.arrays import Flags, positions
from transitnet.model.network import Network
from transitnet.model.parameters import Settings, check_settings
from transitnet.readers.inputs.toml import parse_toml
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File, Input
from transitnet.readers.tabular.text import read_text

_KEYS = ("name", "demand", "matrix", "share", "pce", "weights", "banned", "banned_where")
_NAME = re.compile(r"[\w-]{1,40}")
_EXAMPLE = 'Write [[class]], then lines like name = "truck", demand = "trucks.csv" and pce = 2.'


@dataclass(frozen=True, eq=False)
class Stated:
    """A class whose demand is yet to be read."""

    name: str
    demand: Input | None
    """A path or a table; None for the assignment's own demand."""
    matrix: str | None
    share: float
    """What its demand is multiplied by."""
    pce: float
    weights: Settings
    banned: Flags | None


def read_classes(source: object, network: Network) -> list[Stated]:
    """The ``[[class]]`` tables of a file, a list of such dicts, or a dict of them by name."""
    file, rows = None, list[int]()
    if isinstance(source, str | os.PathLike):
        file, text = source, read_text(File.at(source), Report())
        source = parse_toml(text, file)
        headers = re.finditer(r"(?m)^[ \t]*\[\[[ \t]*class(es)?[ \t]*\]\]", text)
        rows = [text.count("\n", 0, header.start()) + 1 for header in headers]
    tables, classes = _tables(source, file), dict[str, Stated]()
    for at, table in enumerate(tables):
        try:
            stated = _stated(table, network, Path(file or "").parent)
            if classes.setdefault(stated.name.casefold(), stated) is not stated:
                raise InputError("an earlier class has the same name", fix="Rename one.")
        except TransitnetError as error:
            row = rows[at] if len(rows) == len(tables) else None
            named = repr(table["name"]) if "name" in table else at + 1
            raise InputError(f"in class {named}, {error}", file=file, row=row) from None
    return list(classes.values())


def demands_named(file: Path) -> dict[str, Path | None]:
    """By class: the file of its own trips. A class that is badly named is left for later."""
    tables = _tables(parse_toml(read_text(File.at(file), Report()), file), file)
    named = {str(table.get("name", "")): table.get("demand") for table in tables}
    return {
        name: file.parent / demand if isinstance(demand, str) else None
        for name, demand in named.items()
        if _NAME.fullmatch(name)
    }


def _tables(source: object, file: object) -> list[Mapping[str, object]]:
    if isinstance(source, Mapping) and set(source) in ({"class"}, {"classes"}):
        (source,) = source.values()
    if isinstance(source, Mapping) and all(isinstance(it, Mapping) for it in source.values()):
        source = [{"name": name, **table} for name, table in source.items()]
    tables = list(source) if isinstance(source, list | tuple) else []
    if not (tables and all(isinstance(it, Mapping) for it in tables)):
        raise InputError("this is no list of classes", file=file, fix=_EXAMPLE)
    return tables


def _stated(table: Mapping[str, object], network: Network, folder: Path) -> Stated:
    for key in table:
        if key not in _KEYS:
            fix = f"{did_you_mean(str(key), _KEYS)}A class takes {', '.join(_KEYS)}."
            raise InputError(f"there is no key {key!r}", fix=fix)
    name, demand = str(table.get("name", "")), table.get("demand")
    weights = table.get("weights", {})
    if not _NAME.fullmatch(name) or name.casefold() == "capacity":
        problem = f"the name cannot be {name!r}" if name else "there is no name"
        raise InputError(problem, fix='Give one of letters, digits, - and _, like name = "truck".')
    if not isinstance(weights, Mapping):
        raise InputError("weights is not a table", fix="Write it like weights = { toll = 0.5 }.")
    for cost in weights.keys() - network.links.costs.keys():
        has = list(network.links.costs)
        fix = f"{did_you_mean(str(cost), has)}They have: {', '.join(has)}."
        raise InputError(f"the links have no cost {cost!r} to weigh", fix=fix)
    if isinstance(demand, numbers.Number):
        raise InputError("demand is a number", fix="Give a file, or write share = 0.1.")
    banned = _listed(table.get("banned", []), network)
    banned |= _matching(table.get("banned_where", {}), network)
    return Stated(
        name,
        folder / demand if isinstance(demand, str | os.PathLike) else demand,
        None if table.get("matrix") is None else str(table["matrix"]),
        _number(table, "share", 0.0),
        _number(table, "pce", 1e-6),
        check_settings({"weights": weights}),
        banned if banned.any() else None,
    )


def _number(table: Mapping[str, object], key: str, least: float) -> float:
    value = table.get(key, 1.0)
    if isinstance(value, numbers.Real) and type(value) is not bool and least <= float(value) <= 1e6:
        return float(value)
    lowest = "above 0" if least else "of 0 or more"
    raise InputError(f"{key} cannot be {value!r}", fix=f"Give a number {lowest}, unquoted.")


def _listed(given: object, network: Network) -> Flags:
    """By link: it is among some pairs of ends."""
    links, nodes = network.links, network.nodes
    pair = (list, tuple)
    if not isinstance(given, pair) or not all(
        isinstance(it, pair) and len(it) == 2 for it in given
    ):
        raise InputError("banned is not a list of links", fix='Write it like [["a", "b"]].')
    tail, head = (positions(nodes.ids, (str(it[end]).strip() for it in given)) for end in (0, 1))
    size = np.int64(len(nodes))
    wanted, held = tail * size + head, links.tail * size + links.head
    for at in np.flatnonzero((tail < 0) | (head < 0) | ~np.isin(wanted, held))[:1]:
        fix = "Give the ids of its ends, in the direction of travel."
        raise InputError("there is no link from {!r} to {!r} to ban".format(*given[at]), fix=fix)
    return np.isin(held, wanted)


def _matching(given: object, network: Network) -> Flags:
    """By link: one of its columns has a value that is given for that column."""
    if not isinstance(given, Mapping):
        fix = 'Write it like banned_where = { class = ["residential"] }.'
        raise InputError("banned_where is not a table", fix=fix)
    links, found = network.links, np.zeros(len(network.links), dtype=bool)
    columns: dict[str, np.ndarray] = {**links.costs, **links.labels}
    for name, values in given.items():
        if name not in columns:
            fix = f"{did_you_mean(str(name), columns)}They have: {', '.join(columns)}."
            raise InputError(f"the links have no column {name!r} to ban by", fix=fix)
        for value in values if isinstance(values, list | tuple) else [values]:
            alike = columns[name] == value if isinstance(value, str | numbers.Real) else False
            if not np.any(alike):
                near = did_you_mean(str(value), map(str, set(columns[name].tolist())))
                raise InputError(f"no link has the {name} {value!r}", fix=f"{near}Or leave it out.")
            found |= alike
    return found
