"""Messages and parameters for a reader who has no command line."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import PurePath

from transitnet.model.parameters import Parameters, Value
from transitnet.wording import for_page

PARAMETERS = {
    "walk_speed": ("walking speed", "{} km/h"),
    "walk_detour": ("length of a walk", "{} × the straight line, off the streets"),
    "access_radius": ("farthest walk to a stop", "{} m in a straight line"),
    "transfer_radius": ("farthest walk between stops", "{} m in a straight line"),
    "wait_factor": ("average wait", "{} of the time between vehicles"),
    "walk_weight": ("weight of a minute’s walk", "{} minutes aboard"),
    "first_wait_weight": ("weight of a minute’s first wait", "{} minutes aboard"),
    "transfer_wait_weight": ("weight of a minute’s wait at a change", "{} minutes aboard"),
    "transfer_penalty": ("penalty for a change", "{} minutes"),
    "boarding_penalty": ("penalty for boarding", "{} minutes"),
    "max_first_wait": ("longest first wait", "{} minutes"),
    "max_transfers": ("limit on changes", "{}"),
    "max_time": ("longest journey counted", "{} minutes"),
    "max_access_time": ("longest ride to a stop", "{} minutes"),
    "board_slack": ("time allowed for boarding", "{} minutes"),
    "allow_walk_only": ("choice of walking all the way", "{}"),
    "u_turn_penalty": ("penalty for a U-turn", "{} minutes"),
    "hour_cost": ("cost of a vehicle-hour", "{}"),
    "km_cost": ("cost of a vehicle-km", "{}"),
    "vehicle_cost": ("cost of a vehicle for a day", "{}"),
    "vehicle_capacity": ("room in a vehicle", "{} passengers"),
}
"""By key: what it is, and how its value reads."""
_KEYS = {*Parameters().as_settings(), *PARAMETERS, "frequency_factor", "speed_factor", "two_way"}
_KEY = re.compile(rf"`?\b({'|'.join(key for key in _KEYS if '_' in key)}|time_p\d+)\b`?")
_FOLDER = re.compile(
    r"""[^\s'"“(]*[/\\](?=[^\s/\\]+\.(toml|csv|txt|zip|gpkg|pbf|osm|omx|tntp|xlsx|parquet|geojson|shp)\b)"""
)


def in_plain_words(message: str, files: Iterable[str] = ()) -> str:
    """With no flag, no parameter's key, and of these files or any others, the name alone."""
    for file in sorted(files, key=len, reverse=True):
        message = message.replace(file, PurePath(file).name)
    message = re.sub(r"scenario 'unnamed'|(?<=[Tt]he )scenario '?unnamed'?", "plan", message)
    message = _KEY.sub(
        lambda key: f"the {parameter_name(key[1])}", _FOLDER.sub("", for_page(message))
    )
    return message[:1].upper() + message[1:] if message.partition(" ")[0].isalpha() else message


def parameter_name(key: str) -> str:
    """``modes.rail.boarding_penalty`` is the penalty for boarding, rail."""
    if key.startswith("time_p"):
        return "usual travel time"
    family, _, rest = key.partition(".")
    if family in ("modes", "routes"):
        which, _, key = rest.rpartition(".")
        return f"{parameter_name(key)}, {'route ' * (family == 'routes')}{which}"
    if rest:
        kinds = {"weights": "weight of", "speeds": "speed on", "transfers": "penalty for a change,"}
        return f"{kinds.get(family, family)} {rest.replace('_', ' ').replace('.', ' to ')}"
    return PARAMETERS[key][0] if key in PARAMETERS else key.replace("_", " ")


def parameter_value(key: str, value: Value) -> str:
    """With its unit."""
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    form = PARAMETERS.get(key.rpartition(".")[2], ("", "{}"))[1]
    return form.format(value if isinstance(value, str) else f"{value:,g}")
