"""One edit of a scenario: its keys, and all that can be checked without the network."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from transitnet.errors import InputError, UsageError, counted, did_you_mean
from transitnet.model.arrays import texts
from transitnet.model.network import STREET_MODES
from transitnet.model.period import DAY_SECONDS, WEEKDAYS, Period, clock, parse_clock
from transitnet.model.scenario import KINDS, Edit, LinkTable

_LARGEST = 1e9
_LINKS = ("link", "street")
_DAYS = {"weekday": WEEKDAYS[:5], "weekend": WEEKDAYS[5:]} | {
    word: (day[:3],)
    for day in ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
    for word in (day, day[:3], day[:4])
}


class _Wrong(Exception):
    """A value is not what its key takes. The argument says what that is."""


def read_edit(table: dict[str, Any], file: object, row: int | None) -> Edit:
    """From its table of TOML."""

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
    kinds = [kind for kind in KINDS if kind in given]
    if not kinds and "mode" in given and action != "add":
        kinds, given["route"] = ["route"], None
    if len(kinds) != 1:
        fix = 'Give one of route = "T1", stop = "1042", link = ["a", "b"], street, links and turn.'
        raise refuse("an edit names one route, stop or link", fix)
    kind = kinds[0]
    if (action, kind) not in _KEYS:
        able = " or ".join(f'"{each}"' for each, of in _KEYS if of == kind)
        raise refuse(f"{kind} cannot go with the action {action!r}", f"Give action = {able}.")
    keys = _KEYS[action, kind] | ({} if kind == "route" else {"by": _ways})
    values: dict[str, Any] = {}
    subject = checked(kind, given.pop(kind), _SUBJECTS.get(kind, lambda one: (_id(one),)))
    if kind == "links":
        subject, values["table"] = (), subject
    if action == "close" and kind == "route" and subject:
        del keys["mode"]
    if kind in _LINKS and action != "close":
        named = [key for key in given if key not in keys]
        values["costs"] = {key: checked(key, given.pop(key), _cost) for key in named}
    require_known(given, keys, f"an edit to {action} {'a ' * (kind != 'links')}{kind}", file, row)
    values |= {key: checked(key, value, keys[key]) for key, value in given.items()}
    edit = Edit(action, kind, subject, values, row)  # type: ignore[arg-type]
    if fix := _what_is_amiss(edit):
        raise refuse(f"cannot {edit}", fix)
    return edit


def _what_is_amiss(edit: Edit) -> str:
    """How to mend keys that are each right but do not go together; blank if they do."""
    values = edit.values
    keys = values.keys() - {"costs", "by", "two_way"} | values.get("costs", {}).keys()
    keys |= values["table"].costs.keys() if "table" in values else set()
    for one, other in _EITHER:
        if {one, other} <= keys:
            return f"Give {one} or {other}, but not both."
    match edit.action, edit.kind:
        case "change", "route" if not keys - _CHOOSING - ({"mode"} if not edit.subject else set()):
            return "Give a headway, a frequency_factor, a speed_factor, a fare or new stops."
        case "change", "link" | "street" if not keys:
            return "Give a named cost, such as time = 2.5, a speed or a speed_factor."
        case "change", "links" if not keys - {"table"}:
            return "Give the table a column of costs, such as time."
        case "change", "stop" if not keys:
            return "Give parking, a name or a fare_zone. To move it, close it and add another."
        case "add" | "change", "turn" if not keys:
            return 'Give its time. To ban it, write action = "close".'
        case "add", "link" if not keys & {"time", "speed"} and values.get("by") != ("walk",):
            return "Give its time, or a speed."
        case "add" | "change", "route":
            return (
                _amiss_in_choice(edit)
                or _amiss_in_times(edit)
                or _amiss_in_route(edit.action, values)
            )
        case "add", "stop" if keys & {"lon", "lat", "x", "y"} not in _PLACES:
            return "Give both lon and lat, or both x and y."
    return ""


def _amiss_in_choice(edit: Edit) -> str:
    keys = edit.values.keys() - (set() if edit.subject else {"mode"})
    if len(edit.subject) != 1 and (
        edit.action == "add" or keys & {"stops", "line", "name", "crowding"}
    ):
        return "Give each route an edit of its own."
    whole = sorted(keys & {"name", "mode", "fare", "fare_like", "vehicle_capacity", "crowding"})
    if edit.action == "change" and whole and (part := sorted(keys & _CHOOSING)):
        return f"Give {whole[0]} in an edit with no {part[0]}: it is for the whole route."
    if "stretch" in keys and keys - _CHOOSING != {"speed_factor"}:
        return "With a stretch, give a speed_factor alone. Make other changes in another edit."
    if "follow" in keys and "stops" not in keys:
        return "Give its stops, for the streets to join."
    return ""


def _amiss_in_times(edit: Edit) -> str:
    values = edit.values
    waitless = values.get("headway", None if edit.action == "change" else 0) == 0
    if waitless and values.keys() & {"period", "days", "shift"} and "departures" not in values:
        return "Give it a headway above 0, or its departures."
    times = list(map(parse_clock, values.get("departures", ())))
    for one, other in pairwise(times):
        if other < one:
            order = f"Give its departures in order: {clock(other)} follows {clock(one)}."
            return f"{order} Past midnight, count on from 24:00, like 24:15."
    period = Period.parse(values["period"]) if "period" in values else None
    for each in (it for it in times if period and not period.start <= it < period.end):
        return f"Give departures within its period: {clock(each)} is not."
    return ""


def _amiss_in_route(action: str, values: dict[str, Any]) -> str:
    if ("line" in values or "stop_spacing" in values) and "stops" not in values:
        if not {"line", "stop_spacing"} <= values.keys():
            return "Give a line with its stop_spacing in metres, or with its stops."
        if action == "add" and "speed" not in values:
            return "Give its speed, in km/h."
    elif "stops" not in values:
        if action == "add":
            return 'Give its stops, like stops = ["a", "b", "c"], or a line and a stop_spacing.'
        if "speed" in values:
            return "Give a speed_factor, or give its stops with the speed."
        if values.keys() & {"times", "dwell", "two_way"}:
            return "Give its new stops too."
    elif len(values.get("times", hops := values["stops"][1:])) != len(hops):
        return f"Give {counted(len(hops), 'time')}: one for each hop between its stops."
    return ""


def require_known(
    given: Iterable[str], known: Iterable[str], owner: str, file: object, row: int | None
) -> None:
    """Refuse a key that is not one of the known."""
    for key in given:
        if key not in known:
            takes = f"It takes {', '.join(known)}." if known else "Remove it."
            fix = did_you_mean(key, known) + takes
            raise InputError(f"{owner} has no key {key!r}", file=file, row=row, fix=fix)


def _id(value: object) -> str:
    if type(value) not in (str, int) or not str(value).strip():
        raise _Wrong('text in quotes, like "007"')
    return str(value).strip()


def _ids(value: object) -> tuple[str, ...]:
    if value == []:
        raise _Wrong('one id or more, like ["1", "2"]')
    return tuple(dict.fromkeys(map(_id, value if isinstance(value, list) else [value])))


def _period(value: object) -> str:
    with suppress(UsageError):
        if (period := Period.parse(str(value))).end - period.start <= DAY_SECONDS:
            return str(period)
    raise _Wrong('up to 24 hours, like "19:00-22:00", or "23:00-25:00" to pass midnight')


def _days(value: object) -> tuple[str, ...]:
    words = re.findall(
        r"[^\s,]+", " ".join(map(str, value)) if isinstance(value, list) else str(value)
    )
    days = [_DAYS.get(word.lower().removesuffix("s"), ()) for word in words]
    if not days or not all(days):
        raise _Wrong('"weekdays", "weekend", or a list of days like ["fri", "sat"]')
    return tuple(day for day in WEEKDAYS if any(day in each for each in days))


def _departures(value: Any) -> tuple[str, ...]:
    words = value.replace(",", " ").split() if isinstance(value, str) else value
    with suppress(UsageError):
        times = list(map(parse_clock, words)) if isinstance(words, list) else []
        if times and max(times) < 2 * DAY_SECONDS and not {int, float} & set(map(type, words)):
            return tuple(map(clock, times))
    raise _Wrong('times before 48:00, like ["07:05", "07:35"]')


def _streets(value: object) -> str:
    if str(value).strip().lower() != "streets":
        raise _Wrong('"streets"')
    return "streets"


def _stretch(value: object) -> tuple[str, ...]:
    if len(set(ends := _ends(value))) < 2:
        raise _Wrong("two different stops")
    return ends


def _ends(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or len(value) != 2:
        raise _Wrong('its two ends, like ["a", "b"]')
    return tuple(map(_id, value))


def _turn(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or len(value) < 3:
        raise _Wrong('the nodes that it passes, like ["from", "via", "to"]')
    return tuple(map(_id, value))


def _ways(value: object) -> tuple[str, ...]:
    ways: list[Any] = value if isinstance(value, list) else [value]
    if not ways or not all(way in ("transit", *STREET_MODES) for way in ways):
        raise _Wrong('"transit", "car", "bicycle" or "walk", or a list of them')
    return tuple(dict.fromkeys(map(str, ways)))


def _point(value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise _Wrong("each point as [lon, lat]")
    return _longitude(value[0]), _latitude(value[1])


def _line(value: object) -> tuple[tuple[float, float], ...]:
    points = tuple(map(_point, value)) if isinstance(value, list) else ()
    if len(set(points)) < 2:
        raise _Wrong("two or more points, like [[-51.2, -30.0], [-51.1, -30.1]]")
    return points


def _stops(value: object) -> tuple[str | tuple[float, float], ...]:
    """Each is an id, or the place of a new stop."""
    stops = value.split() if isinstance(value, str) else value
    if not isinstance(stops, list) or len(stops) < 2:
        raise _Wrong('two or more stops, like ["a", "b", "c"]')
    return tuple(_point(stop) if isinstance(stop, list) else _id(stop) for stop in stops)


def _link_table(value: object) -> LinkTable:
    expected = "a table with the columns from and to, and a row a link"
    try:
        rows = [row for row in csv.reader(io.StringIO(str(value)), skipinitialspace=True) if row]
    except csv.Error:
        raise _Wrong(expected) from None
    names = [name.strip() for name in rows[0]] if len(rows) > 1 else []
    if not {"from", "to"} <= set(names) or {len(set(names))} != set(map(len, rows)):
        raise _Wrong(expected)
    columns = dict(zip(names, zip(*rows[1:], strict=True), strict=True))
    ends = [texts(map(str.strip, columns.pop(end))) for end in ("from", "to")]
    costs = {}
    for name, column in columns.items():
        try:
            costs[name] = np.array([float(cell) for cell in column])
        except ValueError:
            costs[name] = np.array([np.nan])
        if not ((costs[name] >= 0) & ((costs[name] <= _LARGEST) | np.isinf(costs[name]))).all():
            raise _Wrong(f"a number from 0 to a billion in every row of {name}")
    return LinkTable(ends[0], ends[1], costs)


def _within(least: float, most: float, what: str) -> Callable[[object], float]:
    def check(value: Any) -> float:
        if type(value) not in (int, float) or not least <= value <= most:
            raise _Wrong(f"{what}, without quotes" if isinstance(value, str) else what)
        return float(value)

    return check


_amount = _within(0, _LARGEST, "a number from 0 to a billion")
_factor = _within(1e-6, 1e6, "a number above 0, such as 2 for twice or 0.5 for half")
_plane = _within(-1e12, 1e12, "a number")
_longitude = _within(-180, 180, "degrees of longitude, from -180 to 180")
_latitude = _within(-90, 90, "degrees of latitude, from -90 to 90")
_speed = _within(0.1, 2000, "km/h, above 0")


def _cost(value: object) -> float:
    return math.inf if value == math.inf else _amount(value)


def _times(value: object) -> tuple[float, ...]:
    if not isinstance(value, list):
        raise _Wrong("the minutes of each hop, like [3, 4]")
    return tuple(map(_amount, value))


def _crowding(value: object) -> tuple[dict[str, Any], ...]:
    with suppress(KeyError, TypeError):
        patterns: list[Any] = value if isinstance(value, list) else [None]
        found = tuple(
            {"stops": _stops(it["stops"]), "added": _times(it["added"])} for it in patterns
        )
        if all(len(each["stops"]) == len(each["added"]) + 1 for each in found):
            return found
    raise _Wrong('patterns with a number a hop, like [{stops = ["a", "b"], added = [0.5]}]')


def _flag(value: object) -> bool:
    if not isinstance(value, bool) and value not in (0, 1):
        raise _Wrong("true or false, without quotes")
    return bool(value)


_Checks = dict[str, Callable[[Any], Any]]
_SUBJECTS: _Checks = {"link": _ends, "turn": _turn, "links": _link_table}
_SUBJECTS["route"] = lambda value: () if value is None else _ids(value)
_WHEN: _Checks = {"period": _period, "days": _days}
_PART: _Checks = _WHEN | {"towards": _id, "stretch": _stretch}
_CHOOSING = set(_PART)
"""The keys that say which trips, or which part of them, an edit of a route is for."""
_ROUTE: _Checks = {
    "stops": _stops,
    "line": _line,
    "stop_spacing": _within(20, 1e6, "metres, 20 or more"),
    "times": _times,
    "speed": _speed,
    "dwell": _amount,
    "headway": _amount,
    "two_way": _flag,
    "fare": _amount,
    "fare_like": _id,
    "mode": lambda value: _id(value).lower(),
    "name": _id,
    "departures": _departures,
    "shift": _within(-1440, 1440, "minutes, such as 3 for later or -3 for earlier"),
    "follow": _streets,
    "vehicle_capacity": _within(1e-3, _LARGEST, "a number of passengers, above 0"),
}
_STOP: _Checks = {"name": _id, "parking": _flag, "fare_zone": _id}
_FASTER: _Checks = {"speed": _speed, "speed_factor": _factor, "capacity_factor": _factor}
_KEYS: dict[tuple[str, str], _Checks] = {
    ("close", "route"): _PART | {"mode": _ROUTE["mode"]},
    ("close", "stop"): {},
    ("close", "link"): {"two_way": _flag},
    ("close", "links"): {},
    ("close", "street"): {},
    ("close", "turn"): {},
    ("change", "route"): _ROUTE
    | _PART
    | {"frequency_factor": _factor, "speed_factor": _factor, "skip": _ids, "crowding": _crowding},
    ("change", "stop"): _STOP,
    ("change", "link"): {"two_way": _flag} | _FASTER,
    ("change", "links"): _FASTER,
    ("change", "street"): _FASTER,
    ("change", "turn"): {"time": _amount},
    ("add", "route"): _ROUTE | _WHEN,
    ("add", "stop"): _STOP
    | {"lon": _longitude, "lat": _latitude, "x": _plane, "y": _plane}
    | {"through": _flag, "section": _flag, "station": _id},
    ("add", "link"): {"two_way": _flag, "speed": _speed, "name": _id, "class": _id},
    ("add", "turn"): {"time": _amount},
}
_EITHER = (
    ("headway", "frequency_factor"),
    ("headway", "departures"),
    ("frequency_factor", "departures"),
    ("stops", "skip"),
    ("line", "skip"),
    ("line", "follow"),
    ("time", "speed_factor"),
    ("speed", "speed_factor"),
    ("capacity", "capacity_factor"),
    ("times", "speed"),
    ("times", "stop_spacing"),
    ("stops", "stop_spacing"),
    ("fare", "fare_like"),
)
_PLACES: tuple[set[str], ...] = (set(), {"lon", "lat"}, {"x", "y"})
