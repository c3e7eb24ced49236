"""One edit of a scenario: its keys, and all that can be checked without the network."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from transitnet.errors import InputError, counted, did_you_mean
from transitnet.model.period import Period, clock, parse_clock
from transitnet.model.scenario import KINDS, Edit
from transitnet.readers.inputs import edit_values as value_of

_LINKS = ("link", "street", "links")


def read_edit(table: dict[str, Any], file: object, row: int | None) -> Edit:
    """From its table of TOML."""

    def refuse(problem: str, fix: str) -> InputError:
        return InputError(problem, file=file, row=row, fix=fix)

    def checked(key: str, value: object, check: Callable[[Any], Any]) -> Any:
        try:
            return check(value)
        except value_of.Wrong as wrong:
            raise refuse(f"{key} cannot be {value!r:.60}", f"Give {wrong}.") from None

    given = dict(table)
    action = str(given.pop("action", "")).strip().lower()
    if action not in ("close", "change", "add"):
        problem = f"there is no action {action!r}" if action else "the edit has no action"
        raise refuse(problem, 'Give action = "close", "change" or "add".')
    kinds = [kind for kind in KINDS if kind in given]
    if not kinds and "mode" in given and action != "add":
        kinds, given["route"] = ["route"], None
    elif not kinds and given.keys() & _AMONG.keys():
        kinds, given["links"] = ["links"], None
    if len(kinds) != 1:
        fix = 'Give one of route = "T1", stop = "1042", link = ["a", "b"], street, turn and within.'
        raise refuse("an edit names one route, stop or link", fix)
    kind = kinds[0]
    if (action, kind) not in _KEYS:
        able = " or ".join(f'"{each}"' for each, of in _KEYS if of == kind)
        raise refuse(f"{kind} cannot go with the action {action!r}", f"Give action = {able}.")
    keys = _KEYS[action, kind] | ({} if kind == "route" else {"by": value_of.ways})
    values: dict[str, Any] = {}
    subject = checked(
        kind, given.pop(kind), _SUBJECTS.get(kind, lambda one: (value_of.an_id(one),))
    )
    if kind == "links":
        subject, values = (), {"table": subject} if subject else {}
    if action == "close" and kind == "route" and subject:
        del keys["mode"]
    if kind in _LINKS and action != "close" and "table" not in values:
        named = [key for key in given if key not in keys]
        values["costs"] = {key: checked(key, given.pop(key), value_of.cost) for key in named}
    require_known(given, keys, f"an edit to {action} {'a ' * (kind != 'links')}{kind}", file, row)
    values |= {key: checked(key, value, keys[key]) for key, value in given.items()}
    edit = Edit(action, kind, subject, values, row)  # type: ignore[arg-type]
    if fix := _what_is_amiss(edit):
        raise refuse(f"cannot {edit}", fix)
    return edit


def _what_is_amiss(edit: Edit) -> str:
    """How to mend keys that are each right but do not go together; blank if they do."""
    values = edit.values
    keys = values.keys() - {"costs", "by", "two_way", *_AMONG} | values.get("costs", {}).keys()
    keys |= values["table"].costs.keys() if "table" in values else set()
    for one, other in _EITHER:
        if {one, other} <= keys:
            return f"Give {one} or {other}, but not both."
    match edit.action, edit.kind:
        case "change", "route" if not keys - _CHOOSING - ({"mode"} if not edit.subject else set()):
            return "Give a headway, a frequency_factor, a speed_factor, a fare or new stops."
        case "change", "link" | "street" | "links" if not keys:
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


_Checks = dict[str, Callable[[Any], Any]]
_SUBJECTS: _Checks = {
    "link": value_of.ends,
    "turn": value_of.turn,
    "links": lambda value: None if value is None else value_of.link_table(value),
}
_SUBJECTS["route"] = lambda value: () if value is None else value_of.ids(value)
_WHEN: _Checks = {"period": value_of.period, "days": value_of.days}
_PART: _Checks = _WHEN | {"towards": value_of.an_id, "stretch": value_of.stretch}
_CHOOSING = set(_PART)
"""The keys that say which trips, or which part of them, an edit of a route is for."""
_ROUTE: _Checks = {
    "stops": value_of.stops,
    "line": value_of.line,
    "stop_spacing": value_of.between(20, 1e6, "metres, 20 or more"),
    "times": value_of.times,
    "speed": value_of.speed,
    "dwell": value_of.amount,
    "headway": value_of.amount,
    "two_way": value_of.flag,
    "fare": value_of.amount,
    "fare_like": value_of.an_id,
    "mode": lambda value: value_of.an_id(value).lower(),
    "name": value_of.an_id,
    "departures": value_of.departures,
    "shift": value_of.between(-1440, 1440, "minutes, such as 3 for later or -3 for earlier"),
    "follow": value_of.streets,
    "vehicle_capacity": value_of.between(1e-3, value_of.LARGEST, "a number of passengers, above 0"),
}
_STOP: _Checks = {"name": value_of.an_id, "parking": value_of.flag, "fare_zone": value_of.an_id}
_FASTER: _Checks = {
    "speed": value_of.speed,
    "speed_factor": value_of.factor,
    "capacity_factor": value_of.factor,
}
_AMONG: _Checks = {"within": value_of.area, "where": value_of.where}
_KEYS: dict[tuple[str, str], _Checks] = {
    ("close", "route"): _PART | {"mode": _ROUTE["mode"]},
    ("close", "stop"): {},
    ("close", "link"): {"two_way": value_of.flag},
    ("close", "links"): _AMONG,
    ("close", "street"): _AMONG,
    ("close", "turn"): {},
    ("change", "route"): _ROUTE
    | _PART
    | {
        "frequency_factor": value_of.factor,
        "speed_factor": value_of.factor,
        "skip": value_of.ids,
        "crowding": value_of.crowding,
    },
    ("change", "stop"): _STOP,
    ("change", "link"): {"two_way": value_of.flag} | _FASTER,
    ("change", "links"): _FASTER | _AMONG,
    ("change", "street"): _FASTER | _AMONG,
    ("change", "turn"): {"time": value_of.amount},
    ("add", "route"): _ROUTE | _WHEN,
    ("add", "stop"): _STOP
    | {
        "lon": value_of.longitude,
        "lat": value_of.latitude,
        "x": value_of.plane,
        "y": value_of.plane,
    }
    | {"through": value_of.flag, "section": value_of.flag, "station": value_of.an_id},
    ("add", "link"): {
        "two_way": value_of.flag,
        "speed": value_of.speed,
        "name": value_of.an_id,
        "class": value_of.an_id,
    },
    ("add", "turn"): {"time": value_of.amount},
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
