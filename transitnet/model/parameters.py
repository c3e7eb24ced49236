"""The parameters of the cost model."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from transitnet.errors import InputError, UsageError, did_you_mean

Value = float | int | bool | str | None
Settings = dict[str, Value]
"""Checked values by flat name, such as ``{"modes.rail.in_vehicle_weight": 0.8}``."""

_BY_ROUTE = "in_vehicle_weight|boarding_penalty|vehicle_capacity|layover|(hour|km|vehicle)_cost"
_FAMILIES = re.compile(
    rf"(weights|speeds)\..+|(modes|routes)\..+\.({_BY_ROUTE})|transfers\..+\..+", re.DOTALL
)
_FAMILY_EXAMPLES = (
    "weights.distance",
    "speeds.residential",
    "modes.rail.in_vehicle_weight",
    "routes.T1.boarding_penalty",
    "modes.bus.hour_cost",
    "transfers.bus.rail",
)
_OPTIONAL = (
    "parking_time",
    "max_transfers",
    "max_first_wait",
    "u_turn_penalty",
    "unpriced_fare",
    "hour_cost",
    "km_cost",
    "vehicle_cost",
    "access_weight",
    "vehicle_capacity",
)
_LARGEST = 1e9
DELAY_FUNCTIONS = ("bpr", "conical", "akcelik")
_MOST_DOTS = 20


@dataclass(frozen=True)
class Parameters:
    """Times are minutes, radii metres and ``walk_speed`` km/h."""

    wait_factor: float = 0.5
    first_wait_weight: float = 2.0
    transfer_wait_weight: float = 2.0
    walk_weight: float = 2.0
    access_weight: float | None = None
    """Of a first or last leg by bicycle or car. None for ``walk_weight``."""
    transfer_penalty: float = 5.0
    boarding_penalty: float = 0.0
    max_first_wait: float | None = None
    walk_speed: float = 4.5
    walk_detour: float = 1.3
    transfer_radius: float = 300.0
    access_radius: float = 800.0
    max_transfers: int | None = None
    allow_walk_only: bool = False
    max_access_time: float = 20.0
    parking_time: float | None = None
    """None for 1 by bicycle and 3 by car."""
    unpriced_fare: float | None = None
    board_slack: float = 1.0
    max_time: float = 120.0
    draws: int = 5
    seed: int = 0
    connectors: int = 1
    u_turn_penalty: float | None = None
    delay: str = "bpr"
    alpha: float = 0.15
    beta: float = 4.0
    vehicle_capacity: float | None = None
    """Passengers."""
    crowding_weight: float = 1.0
    crowding_power: float = 4.0
    layover: float = 0.1
    """The share of a trip's time for which it holds its vehicle after it ends."""
    hour_cost: float | None = None
    km_cost: float | None = None
    vehicle_cost: float | None = None
    """Money a day, as the two before are an hour and a kilometre of running."""
    specific: dict[str, float] = field(default_factory=lambda: {"weights.time": 1.0})
    """Those that name a cost, a mode or a route, by their flat names."""

    def updated(self, settings: Settings) -> Parameters:
        """These parameters with some replaced."""
        plain: dict[str, Any] = {name: value for name, value in settings.items() if "." not in name}
        named: dict[str, Any] = self.specific | {
            name: value for name, value in settings.items() if "." in name
        }
        specific = {name: value for name, value in named.items() if value is not None}
        return replace(self, **plain, specific={"weights.time": 1.0} | specific)

    def plain(self) -> Parameters:
        """With every weight 1 and no penalties, so that the cost of a journey is its time."""
        return replace(
            self,
            first_wait_weight=1.0,
            transfer_wait_weight=1.0,
            walk_weight=1.0,
            access_weight=None,
            transfer_penalty=0.0,
            boarding_penalty=0.0,
            allow_walk_only=True,
            specific={"weights.time": 1.0}
            | {name: it for name, it in self.specific.items() if name.startswith("speeds.")},
        )

    def for_walking(self) -> Parameters:
        """Only those that decide a walk."""
        names = ("walk_speed", "walk_detour", "transfer_radius", "access_radius")
        return Parameters(**{name: getattr(self, name) for name in names})

    def as_settings(self) -> Settings:
        """Every parameter by its flat name."""
        return {name: getattr(self, name) for name in _PLAIN} | self.specific

    def family(self, prefix: str, suffix: str = "") -> dict[str, float]:
        """Specific parameters by the name in their middle: ``family("modes.", ".x")``."""
        return {
            name.removeprefix(prefix).removesuffix(suffix): value
            for name, value in self.specific.items()
            if name.startswith(prefix) and name.endswith(suffix)
        }


IF_BLANK = {"capacity": 0.0, "alpha": Parameters.alpha, "beta": Parameters.beta, "preload": 0.0}
"""What a blank means in each of a link's delay columns, in a file or in a project."""
_PLAIN = tuple(each.name for each in fields(Parameters) if each.name != "specific")


def check_settings(values: Mapping[str, object], *, file: object = None) -> Settings:
    """Flatten nested tables, and check each name and value. Values may be text."""
    settings: Settings = {}
    for name, value in values.items():
        if isinstance(value, Mapping) and str(name).count(".") < _MOST_DOTS:
            nested = {f"{name}.{key}": inner for key, inner in value.items()}
            settings |= check_settings(nested, file=file)
        elif name in _PLAIN or not isinstance(value, Mapping) and _FAMILIES.fullmatch(str(name)):
            settings[name] = _checked(name, value, file)
        else:
            raise InputError(
                f"there is no parameter {name!r}",
                file=file,
                fix=did_you_mean(str(name), _PLAIN + _FAMILY_EXAMPLES)
                + f"The parameters are {', '.join(_PLAIN)}, "
                f"and the likes of {', '.join(_FAMILY_EXAMPLES)}.",
            )
    return settings


def parse_assignments(assignments: Iterable[str]) -> Settings:
    """Read ``NAME=VALUE`` words."""
    values = {}
    for assignment in assignments:
        name, equals, value = assignment.rpartition("=")
        if not equals:
            raise UsageError(
                f"{assignment!r} sets nothing", fix="Write NAME=VALUE, like transfer_penalty=10."
            )
        values[name.strip()] = value
    return check_settings(values)


def _checked(name: str, value: object, file: object) -> Value:
    def refuse(expected: str) -> InputError:
        return InputError(f"{name} cannot be {value!r}", file=file, fix=f"Give {expected}.")

    word = str(value).strip().lower()
    if name == "delay":
        if (word := word.strip("\"'").replace("ç", "c")) not in DELAY_FUNCTIONS:
            raise refuse(f"one of {', '.join(DELAY_FUNCTIONS)}")
        return word
    if name == "allow_walk_only":
        if word not in ("true", "yes", "1", "false", "no", "0"):
            raise refuse("true or false")
        return word in ("true", "yes", "1")
    if word in ("none", "", "inf") and name in _OPTIONAL or word == "none" and "." in name:
        return None
    try:
        number = float(word) if isinstance(value, str | numbers.Real) else math.nan
    except ValueError:
        number = math.nan
    if not 0 <= number <= _LARGEST:
        raise refuse("a number from 0 to a billion, with a point for decimals")
    if (
        name in ("walk_speed", "walk_detour", "max_time")
        and number == 0
        or name.startswith("speeds.")
        and number == 0
    ):
        raise refuse("a number above 0")
    if name.endswith("vehicle_capacity") and number == 0:
        raise refuse("a number of passengers above 0, or none")
    if name == "crowding_power" and not 1 <= number <= 20:
        raise refuse("a number from 1 to 20")
    if name == "connectors" and not 1 <= number <= 16:
        raise refuse("a whole number from 1 to 16")
    if name in ("max_transfers", "connectors", "draws", "seed"):
        if not number.is_integer():
            raise refuse("a whole number" + ", or none" * (name in _OPTIONAL))
        return int(number)
    return number
