"""The costs of GIS and GMNS links, from lengths, speeds or times in any unit.

A declared unit is checked against the geometry, since files get it wrong.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Floats
from transitnet.readers.options import PROFILE_KMH, Options
from transitnet.readers.tabular.table import Table
from transitnet.readers.units import KM, KMH, MINUTES

COST_PREFIX = "cost_"
COST_COLUMNS = (
    "time minutes time_min time_minutes",
    "travel_time free_flow_time fftt time_ab ab_time travel_time_ab",
    "time_ba ba_time travel_time_ba",
    "distance distance_km length_km km",
    "length length_m len",
    "speed_kph speed_kmh kph kmh",
    "speed_mph mph",
    "speed free_speed free_flow_speed speed_ab ab_speed speed_limit maxspeed",
    "speed_ba ba_speed",
    "toll",
)
"""``time`` and ``distance`` are in the model's units; the rest in units to be found out."""
_SLOWEST_KMH, _FASTEST_KMH = 2.0, 400.0


@dataclass(frozen=True)
class Declared:
    """The units that a GMNS config.csv states."""

    length: str | None = None
    speed: str | None = None


def link_costs(
    table: Table, drawn_km: Floats, options: Options, declared: Declared
) -> tuple[dict[str, Floats], Floats]:
    """Each row's named costs, and its time the other way. ``drawn_km`` is NaN where unknown."""
    km, length_unit = _distances(table, drawn_km, options, declared)
    timed = next((each for each in ("time", "travel_time") if table.filled(each).any()), None)
    if timed:
        forward, backward = _times(table, timed, drawn_km, options)
    elif np.isnan(km).all():
        raise InputError(
            "the links have no times, and no lengths or known coordinates to make them from",
            file=table.file,
            fix="Add a time field, or name the coordinates' system with --crs.",
        )
    else:
        speeds = _speeds(table, options, declared, length_unit)
        table.note(speeds[0] == 0, "assumed", "links with a speed of 0 to be closed")
        forward, backward = (
            np.divide(60 * km, each, out=np.full(len(km), np.inf), where=each > 0)
            for each in speeds
        )
    costs = {"time": forward}
    if not np.isnan(km).all():
        table.refuse(np.isnan(km), "length", "is blank", "Give the link a length or a geometry.")
        costs["distance"] = km
    if table.filled("toll").any():
        costs["toll"] = table.numbers("toll", 0.0, inf=True)
    for column in table.columns:
        if column.startswith(COST_PREFIX):
            costs.setdefault(column.removeprefix(COST_PREFIX), table.numbers(column, 0.0, inf=True))
    table.report.stop_if_problems()
    return costs, backward


def _median_ratio(top: Floats, bottom: Floats) -> float:
    usable = (top > 0) & (bottom > 0) & np.isfinite(top + bottom)
    return float(np.median(top[usable] / bottom[usable])) if usable.any() else np.nan


def _distances(
    table: Table, drawn_km: Floats, options: Options, declared: Declared
) -> tuple[Floats, str | None]:
    column = next((each for each in ("distance", "length") if table.filled(each).any()), None)
    if column is None:
        return drawn_km, None
    lengths = table.numbers(column, np.nan, inf=True)
    table.report.stop_if_problems()
    ratio = _median_ratio(drawn_km, lengths)
    fitting = next((unit for unit, size in KM.items() if 0.75 < ratio / size < 1.15), None)
    if column == "distance" and options.length_unit is None:
        unit = "km"
        if fitting not in (None, "km"):
            what = f"distances to be km, though the geometry suggests --length-unit {fitting}"
            table.note(lengths > 0, "assumed", what)
    else:
        unit = options.length_unit or _length_unit(table, ratio, fitting, declared.length)
    blank = np.isnan(lengths)
    table.note(blank & ~np.isnan(drawn_km), "repaired", "blank lengths, taken from the geometry")
    return np.where(blank, drawn_km, lengths * KM[unit]), unit


def _length_unit(table: Table, ratio: float, fitting: str | None, declared: str | None) -> str:
    """``ratio`` is the geometry's kilometres to each unit of length."""
    filled = table.filled("length")
    if declared and (np.isnan(ratio) or fitting == declared):
        return declared
    if fitting and declared:
        what = (
            f"lengths that are {KM[declared] / ratio:,.4g} times their geometry in the declared "
            f"unit, {declared}, and were read as {fitting}; set long_length to {fitting} in "
            "config.csv, or choose with --length-unit"
        )
        table.note(filled, "repaired", what)
    elif fitting:
        table.note(filled, "assumed", f"lengths to be in the unit {fitting}, as the geometry shows")
    if fitting:
        return fitting
    if declared and 0.33 < ratio / KM[declared] < 1.5:
        what = f"lengths to be right, though {KM[declared] / ratio:.2f} times their geometry"
        table.note(filled, "assumed", what)
        return declared
    raise InputError(
        "the unit of length cannot be told"
        + ("" if np.isnan(ratio) else f": a length of 1 is drawn as {1000 * ratio:,.4g} m"),
        file=table.file,
        fix=f"Check the reference system, or give --length-unit ({', '.join(KM)}).",
    )


def _times(table: Table, column: str, drawn_km: Floats, options: Options) -> tuple[Floats, Floats]:
    forward = table.numbers(column, inf=True)
    backward = table.numbers("time_ba", np.nan, inf=True)
    kmh = 60 * _median_ratio(drawn_km, forward)
    if options.time_unit is None and (kmh < _SLOWEST_KMH or kmh > _FASTEST_KMH):
        doubt = f"in minutes they give a typical speed of {kmh:,.1f} km/h"
        if column != "time":
            raise InputError(
                f"the unit of the times is in doubt: {doubt}",
                file=table.file,
                fix=f"Give --time-unit ({', '.join(MINUTES)}).",
            )
        table.note(forward > 0, "assumed", f"times to be minutes (see --time-unit), though {doubt}")
    size = MINUTES[options.time_unit or "minute"]
    return forward * size, np.where(np.isnan(backward), forward, backward) * size


def _speeds(
    table: Table, options: Options, declared: Declared, length_unit: str | None
) -> tuple[Floats, Floats]:
    """In km/h, each way. Walkers and cyclists keep their own speed, or the link's if lower."""
    own = PROFILE_KMH.get(options.profile or "")
    names = {"speed_kph": "km/h", "speed_mph": "mph", "speed": declared.speed}
    column = next((each for each in names if table.filled(each).any()), None)
    if own and (column is None or options.profile == "walk"):
        return np.full(len(table), own), np.full(len(table), own)
    if column is None:
        raise InputError(
            "the links have neither a time nor a speed",
            file=table.file,
            fix="Add one, name it like --field speed=KPH, or give --profile walk or bicycle.",
        )
    unit = options.speed_unit or names[column]
    if unit is None and length_unit in ("mile", "foot"):
        raise InputError(
            f"the lengths are in the unit {length_unit}, so the speeds may not be km/h",
            file=table.file,
            fix=f"Give --speed-unit ({', '.join(KMH)}).",
        )
    if unit is None:
        table.note(table.filled(column), "assumed", "speeds to be km/h (see --speed-unit)")
    forward = table.numbers(column, np.inf if own else None, inf=bool(own)) * KMH[unit or "km/h"]
    backward = table.numbers("speed_ba", np.nan) * KMH[unit or "km/h"]
    if not own and np.median(forward) > _FASTEST_KMH:
        table.refuse(forward > _FASTEST_KMH, column, "cannot be {}", "Give km/h, mph or m/s.")
    backward = np.where(np.isnan(backward), forward, backward)
    return np.minimum(forward, own or np.inf), np.minimum(backward, own or np.inf)
