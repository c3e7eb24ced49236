"""Scenario files. Whatever can be checked without the network is checked here."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from transitnet.errors import InputError, did_you_mean
from transitnet.model.parameters import check_settings
from transitnet.model.scenario import BASE, Edit, Scenario
from transitnet.readers.inputs.toml import parse_toml
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File, PathLike
from transitnet.readers.tabular.text import read_text

_KINDS = ("route", "stop", "link")
_LARGEST = 1e9
_EXAMPLE = 'Write [[edit]], then lines like action = "close" and route = "T1".'


class _Wrong(Exception):
    """A value is not what its key takes. The argument says what that is."""


def read_scenario(path: PathLike, name: str | None = None) -> Scenario:
    """A scenario file, by default named after the file."""
    text = read_text(File.at(path), Report())
    return parse_scenario(text, Path(path).stem if name is None else name, file=path)


def parse_scenario(text: str, name: str, *, file: object = None) -> Scenario:
    """A scenario from its TOML. ``file`` is where messages say that it is."""
    values = parse_toml(text, file)
    _require_known(values, ("base", "edit", "params"), "a scenario", file, None)
    base, tables, params = (
        values.get("base", BASE),
        values.get("edit", []),
        values.get("params", {}),
    )
    if type(base) not in (str, int):
        raise InputError("base is not a name", file=file, fix='Write it like base = "plan_2030".')
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("each edit needs double brackets", file=file, fix=_EXAMPLE)
    if not isinstance(params, dict):
        fix = "Write [params], then lines like transfer_penalty = 10."
        raise InputError("params is not a table", file=file, fix=fix)
    if not tables and not params and base == BASE:
        raise InputError("the scenario changes nothing", file=file, fix=_EXAMPLE)
    rows: list[int | None] = [
        text.count("\n", 0, header.start()) + 1
        for header in re.finditer(r"(?m)^[ \t]*\[\[[ \t]*edit[ \t]*\]\]", text)
    ]
    rows = rows if len(rows) == len(tables) else [None] * len(tables)
    try:
        settings = check_settings(params, file=file)
    except RecursionError:
        raise InputError("params is nested too deeply", file=file) from None
    edits = tuple(_edit(table, file, row) for table, row in zip(tables, rows, strict=True))
    return Scenario(
        name, None if base == BASE else str(base), edits, settings, text, str(file or "")
    )


def _edit(table: dict[str, Any], file: object, row: int | None) -> Edit:
    def refuse(problem: str, fix: str) -> InputError:
        return InputError(problem, file=file, row=row, fix=fix)

    def checked(key: str, value: object, check: Callable[[Any], Any]) -> Any:
        try:
            return check(value)
        except _Wrong as wrong:
            raise refuse(f"{key} cannot be {value!r:.60}", f"Give {wrong}.") from None

    given = dict(table)
    action = str(given.pop("action", "")).strip().lower()
    if action not in ("close", "change", "add"):
        problem = f"there is no action {action!r}" if action else "the edit has no action"
        raise refuse(problem, 'Give action = "close", "change" or "add".')
    kinds = [kind for kind in _KINDS if kind in given]
    if len(kinds) != 1:
        fix = 'Give one of route = "T1", stop = "1042" and link = ["a", "b"].'
        raise refuse("an edit names one route, stop or link", fix)
    kind = kinds[0]
    subject = checked(kind, given.pop(kind), _ends if kind == "link" else lambda one: (_id(one),))
    if (action, kind) not in _KEYS:
        raise refuse("a stop cannot be changed", "Close it, and add another.")
    keys = _KEYS[action, kind]
    values: dict[str, Any] = {}
    if kind == "link" and action != "close":
        named = [key for key in given if key not in keys]
        values["costs"] = {key: checked(key, given.pop(key), _cost) for key in named}
    _require_known(given, keys, f"an edit to {action} a {kind}", file, row)
    values |= {key: checked(key, value, keys[key]) for key, value in given.items()}
    edit = Edit(action, kind, subject, values, row)  # type: ignore[arg-type]
    if fix := _what_is_amiss(edit):
        raise refuse(f"cannot {edit}", fix)
    return edit


def _what_is_amiss(edit: Edit) -> str:
    """How to mend keys that are each right but do not go together; blank if they do."""
    values = edit.values
    match edit.action, edit.kind:
        case "change", "route" if not values:
            return "Give a headway, a frequency_factor or a speed_factor."
        case "change", "route" if "headway" in values and "frequency_factor" in values:
            return "Give a headway or a frequency_factor, but not both."
        case "change", "link" if not values["costs"] and "speed_factor" not in values:
            return "Give a named cost, such as time = 2.5, or a speed_factor."
        case "change", "link" if "time" in values["costs"] and "speed_factor" in values:
            return "Give a time or a speed_factor, but not both."
        case "add", "link" if "time" not in values["costs"]:
            return "Give its time."
        case "add", "route" if "stops" not in values:
            return 'Give its stops, like stops = ["a", "b", "c"].'
        case "add", "route" if len(values.get("times", values["stops"][1:])) + 1 != len(
            values["stops"]
        ):
            return f"Give {len(values['stops']) - 1} times: one for each hop between its stops."
        case "add", "stop" if sorted(set(values) & {"lon", "lat", "x", "y"}) not in (
            [],
            ["lat", "lon"],
            ["x", "y"],
        ):
            return "Give both lon and lat, or both x and y."
    return ""


def _require_known(
    given: Iterable[str], known: Iterable[str], owner: str, file: object, row: int | None
) -> None:
    for key in given:
        if key not in known:
            takes = f"It takes {', '.join(known)}." if known else "Remove it."
            fix = did_you_mean(key, known) + takes
            raise InputError(f"{owner} has no key {key!r}", file=file, row=row, fix=fix)


def _id(value: object) -> str:
    if type(value) not in (str, int) or not str(value).strip():
        raise _Wrong('text in quotes, like "007"')
    return str(value).strip()


def _ends(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or len(value) != 2:
        raise _Wrong('its two ends, like ["a", "b"]')
    return tuple(map(_id, value))


def _stops(value: object) -> tuple[str, ...]:
    stops = value.split() if isinstance(value, str) else value
    if not isinstance(stops, list) or len(stops) < 2:
        raise _Wrong('two or more stops, like ["a", "b", "c"]')
    return tuple(map(_id, stops))


def _within(least: float, most: float, what: str) -> Callable[[object], float]:
    def check(value: Any) -> float:
        if type(value) not in (int, float) or not least <= value <= most:
            raise _Wrong(what)
        return float(value)

    return check


_amount = _within(0, _LARGEST, "a number from 0 to a billion, without quotes")
_factor = _within(1e-6, 1e6, "a number above 0, such as 2 for twice or 0.5 for half")
_plane = _within(-1e12, 1e12, "a number")


def _cost(value: object) -> float:
    return math.inf if value == math.inf else _amount(value)


def _times(value: object) -> tuple[float, ...]:
    if not isinstance(value, list):
        raise _Wrong("the minutes of each hop, like [3, 4]")
    return tuple(map(_amount, value))


def _flag(value: object) -> bool:
    if not isinstance(value, bool) and value not in (0, 1):
        raise _Wrong("true or false, without quotes")
    return bool(value)


_KEYS: dict[tuple[str, str], dict[str, Callable[[Any], Any]]] = {
    ("close", "route"): {},
    ("close", "stop"): {},
    ("close", "link"): {"two_way": _flag},
    ("change", "route"): {"headway": _amount, "frequency_factor": _factor, "speed_factor": _factor},
    ("change", "link"): {"two_way": _flag, "speed_factor": _factor},
    ("add", "route"): {
        "stops": _stops,
        "times": _times,
        "headway": _amount,
        "two_way": _flag,
        "mode": lambda value: _id(value).lower(),
        "name": _id,
    },
    ("add", "stop"): {
        "name": _id,
        "lon": _within(-180, 180, "degrees from -180 to 180"),
        "lat": _within(-90, 90, "degrees from -90 to 90"),
        "x": _plane,
        "y": _plane,
        "through": _flag,
        "section": _flag,
        "station": _id,
    },
    ("add", "link"): {"two_way": _flag},
}
