"""The values that the keys of an edit take. Each function checks one kind, and tidies it."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from transitnet.errors import UsageError
from transitnet.model.arrays import texts
from transitnet.model.network import STREET_MODES
from transitnet.model.period import DAY_SECONDS, WEEKDAYS, Period, clock, parse_clock
from transitnet.model.scenario import LinkTable

LARGEST = 1e9
_DAYS = {"weekday": WEEKDAYS[:5], "weekend": WEEKDAYS[5:]} | {
    word: (day[:3],)
    for day in ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
    for word in (day, day[:3], day[:4])
}


class Wrong(Exception):
    """A value is not what its key takes. The argument says what that is."""


def an_id(value: object) -> str:
    if type(value) not in (str, int) or not str(value).strip():
        raise Wrong('text in quotes, like "007"')
    return str(value).strip()


def ids(value: object) -> tuple[str, ...]:
    if value == []:
        raise Wrong('one id or more, like ["1", "2"]')
    return tuple(dict.fromkeys(map(an_id, value if isinstance(value, list) else [value])))


def period(value: object) -> str:
    with suppress(UsageError):
        if (read := Period.parse(str(value))).end - read.start <= DAY_SECONDS:
            return str(read)
    raise Wrong('up to 24 hours, like "19:00-22:00", or "23:00-25:00" to pass midnight')


def days(value: object) -> tuple[str, ...]:
    words = re.findall(
        r"[^\s,]+", " ".join(map(str, value)) if isinstance(value, list) else str(value)
    )
    named = [_DAYS.get(word.lower().removesuffix("s"), ()) for word in words]
    if not named or not all(named):
        raise Wrong('"weekdays", "weekend", or a list of days like ["fri", "sat"]')
    return tuple(day for day in WEEKDAYS if any(day in each for each in named))


def departures(value: Any) -> tuple[str, ...]:
    words = value.replace(",", " ").split() if isinstance(value, str) else value
    with suppress(UsageError):
        read = list(map(parse_clock, words)) if isinstance(words, list) else []
        if read and max(read) < 2 * DAY_SECONDS and not {int, float} & set(map(type, words)):
            return tuple(map(clock, read))
    raise Wrong('times before 48:00, like ["07:05", "07:35"]')


def streets(value: object) -> str:
    if str(value).strip().lower() != "streets":
        raise Wrong('"streets"')
    return "streets"


def stretch(value: object) -> tuple[str, ...]:
    if len(set(both := ends(value))) < 2:
        raise Wrong("two different stops")
    return both


def ends(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or len(value) != 2:
        raise Wrong('its two ends, like ["a", "b"]')
    return tuple(map(an_id, value))


def turn(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or len(value) < 3:
        raise Wrong('the nodes that it passes, like ["from", "via", "to"]')
    return tuple(map(an_id, value))


def ways(value: object) -> tuple[str, ...]:
    given: list[Any] = value if isinstance(value, list) else [value]
    if not given or not all(way in ("transit", *STREET_MODES) for way in given):
        raise Wrong('"transit", "car", "bicycle" or "walk", or a list of them')
    return tuple(dict.fromkeys(map(str, given)))


def _point(value: object) -> tuple[float, float]:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise Wrong("each point as [lon, lat]")
    return longitude(value[0]), latitude(value[1])


def line(value: object) -> tuple[tuple[float, float], ...]:
    points = tuple(map(_point, value)) if isinstance(value, list) else ()
    if len(set(points)) < 2:
        raise Wrong("two or more points, like [[-51.2, -30.0], [-51.1, -30.1]]")
    return points


def stops(value: object) -> tuple[str | tuple[float, float], ...]:
    """Each is an id, or the place of a new stop."""
    given = value.split() if isinstance(value, str) else value
    if not isinstance(given, list) or len(given) < 2:
        raise Wrong('two or more stops, like ["a", "b", "c"]')
    return tuple(_point(stop) if isinstance(stop, list) else an_id(stop) for stop in given)


def link_table(value: object) -> LinkTable:
    expected = "a table with the columns from and to, and a row a link"
    try:
        rows = [row for row in csv.reader(io.StringIO(str(value)), skipinitialspace=True) if row]
    except csv.Error:
        raise Wrong(expected) from None
    names = [name.strip() for name in rows[0]] if len(rows) > 1 else []
    if not {"from", "to"} <= set(names) or {len(set(names))} != set(map(len, rows)):
        raise Wrong(expected)
    columns = dict(zip(names, zip(*rows[1:], strict=True), strict=True))
    both = [texts(map(str.strip, columns.pop(end))) for end in ("from", "to")]
    costs = {}
    for name, column in columns.items():
        try:
            costs[name] = np.array([float(cell) for cell in column])
        except ValueError:
            costs[name] = np.array([np.nan])
        if not ((costs[name] >= 0) & ((costs[name] <= LARGEST) | np.isinf(costs[name]))).all():
            raise Wrong(f"a number from 0 to a billion in every row of {name}")
    return LinkTable(both[0], both[1], costs)


def between(least: float, most: float, what: str) -> Callable[[object], float]:
    def check(value: Any) -> float:
        if type(value) not in (int, float) or not least <= value <= most:
            raise Wrong(f"{what}, without quotes" if isinstance(value, str) else what)
        return float(value)

    return check


amount = between(0, LARGEST, "a number from 0 to a billion")
factor = between(1e-6, 1e6, "a number above 0, such as 2 for twice or 0.5 for half")
plane = between(-1e12, 1e12, "a number")
longitude = between(-180, 180, "degrees of longitude, from -180 to 180")
latitude = between(-90, 90, "degrees of latitude, from -90 to 90")
speed = between(0.1, 2000, "km/h, above 0")


def cost(value: object) -> float:
    return math.inf if value == math.inf else amount(value)


def times(value: object) -> tuple[float, ...]:
    if not isinstance(value, list):
        raise Wrong("the minutes of each hop, like [3, 4]")
    return tuple(map(amount, value))


def crowding(value: object) -> tuple[dict[str, Any], ...]:
    with suppress(KeyError, TypeError):
        patterns: list[Any] = value if isinstance(value, list) else [None]
        found = tuple({"stops": stops(it["stops"]), "added": times(it["added"])} for it in patterns)
        if all(len(each["stops"]) == len(each["added"]) + 1 for each in found):
            return found
    raise Wrong('patterns with a number a hop, like [{stops = ["a", "b"], added = [0.5]}]')


def flag(value: object) -> bool:
    if not isinstance(value, bool) and value not in (0, 1):
        raise Wrong("true or false, without quotes")
    return bool(value)


def where(value: object) -> dict[str, tuple[str | float, ...]]:
    columns = value.items() if isinstance(value, dict) else ()
    given = {name: tuple(it) if isinstance(it, list) else (it,) for name, it in columns}
    kinds = {type(each) for own in given.values() for each in own}
    if not given or not all(given.values()) or kinds - {str, int, float, bool}:
        raise Wrong('columns with their values, like {class = ["primary", "secondary"]}')
    return given


def area(value: Any) -> tuple[tuple[tuple[float, ...], ...], ...]:
    """Its rings. One ring may stand alone."""
    with suppress(TypeError, LookupError):
        rings = value if isinstance(value[0][0], list) else [value]
        read = tuple(tuple((plane(it[0]), plane(it[1])) for it in ring) for ring in rings)
        if all(len(set(ring)) > 2 for ring in read):
            return read
    raise Wrong("a GIS file of polygons, or three or more points, like [[lon, lat], ...]")
