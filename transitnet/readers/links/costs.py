"""The costs of GIS and GMNS links, from lengths, speeds or times in any unit.

A declared unit is checked against the geometry, since files get it wrong.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError, percent
from transitnet.model.arrays import Flags, Floats
from transitnet.readers.links import traits
from transitnet.readers.links.drawn import FASTEST_KMH, Drawn
from transitnet.readers.links.link_table import with_blanks
from transitnet.readers.links.speed_limits import limit_kmh, without_limits
from transitnet.readers.options import PROFILE_KMH, Options
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.table import Table
from transitnet.readers.units import KM, KMH, MINUTES, unit_named

COST_PREFIX = "cost_"
VALUE_COLUMNS = (
    "time minutes time_min time_minutes",
    "travel_time free_flow_time fftt",
    "distance distance_km length_km km",
    "length length_m len",
    "speed_kph speed_kmh kph kmh",
    "speed_mph mph",
    "speed free_speed free_flow_speed speed_limit maxspeed",
    "toll",
    "vdf_fftt1 vdf_fftt",
    *traits.COLUMNS,
    f"{traits.CLASS} link_type_name link_type",
    traits.DELAY,
    "tunnel",
    "bridge",
)
"""``time`` and ``distance`` are in the model's units; the rest in units to be found out."""
_WITH_UNIT = re.compile(r"([\d.,]+)\s*([a-z/ ]+)", re.IGNORECASE)
_MOST_CLOSED = 0.2
_LONGEST_MILES = 50
"""A typical link that is longer is in feet or metres."""
_FASTEST_MPH = 85
_PATHS = ("footway", "path", "steps", "pedestrian", "cycleway", "bridleway")
_NO_SPEED = cells.NO_VALUE | {"signals", "variable", "unknown"}


@dataclass(frozen=True)
class Declared:
    """What a format says of its links. GMNS states units, and times its links by their speeds."""

    length: str | None = None
    speed: str | None = None
    by_speed: bool = False


def link_costs(
    table: Table, drawn: Drawn, options: Options, declared: Declared, lanes: Floats | float = 1.0
) -> dict[str, Floats]:
    """Each link's named costs and, unless it is for walkers or cyclists, its delay columns."""
    km, length_unit = _distances(table, drawn, options, declared)
    minutes = _own_minutes(table, options)
    if len(rest := np.flatnonzero(minutes == 0)):
        untimed = table.where(minutes == 0)
        minutes[rest] = _minutes(
            untimed, km[rest], length_unit, drawn.take(rest), options, declared
        )
    costs = {"time": minutes}
    if not np.isnan(km).all():
        table.refuse(np.isnan(km), "length", "is blank", "Give the link a length or a geometry.")
        costs["distance"] = km
    if (tolls := _priced(table)).filled("toll").any():
        costs["toll"] = tolls.numbers("toll", 0.0, inf=True)
    if options.profile not in PROFILE_KMH:
        costs |= traits.congestion_of(table, lanes)
    for column in table.columns:
        if column.startswith(COST_PREFIX):
            costs.setdefault(column.removeprefix(COST_PREFIX), table.numbers(column, 0.0, inf=True))
    table.report.stop_if_problems()
    return costs


def _own_minutes(table: Table, options: Options) -> Floats:
    """The free-flow times of the links' delay functions, which outrank all else; 0 for none."""
    if options.profile in PROFILE_KMH:
        return np.zeros(len(table))
    minutes = with_blanks(table, "vdf_fftt1").numbers("vdf_fftt1", 0.0, inf=True)
    what = f"links to take their time from {table.labels.get('vdf_fftt1')}, and no other column"
    table.note(minutes > 0, "assumed", what)
    return minutes * MINUTES[options.time_unit or "minute"]


def _priced(table: Table) -> Table:
    """Less the tolls that say only whether there is one, as OpenStreetMap's do."""
    values, codes = table.distinct("toll")
    said = np.array([cells.FLAG_WORDS.get(each.lower(), -1) for each in values])[codes]
    what = "tolls that give no price, so those links are free. Give amounts, or a scenario"
    table.note(said == 1, "not applied", what)
    return with_blanks(table, "toll", words=cells.NO_VALUE | cells.FLAG_WORDS.keys())


def _first_filled(table: Table, *columns: str) -> str | None:
    return next((each for each in columns if table.filled(each).any()), None)


def _minutes(
    table: Table,
    km: Floats,
    length_unit: str | None,
    drawn: Drawn,
    options: Options,
    declared: Declared,
) -> Floats:
    timed = _first_filled(table, "time", "travel_time")
    if timed is None and np.isnan(km).all():
        raise InputError(
            "the links have no times, and no lengths or known coordinates to make them from",
            file=table.file,
            fix="Add a time field, or name the coordinates' system with --crs.",
        )
    by_speed = np.full(len(table), timed is None)
    if timed and declared.by_speed:
        by_speed = (table.filled("speed") | (options.profile in PROFILE_KMH)) & ~np.isnan(km)
        by_speed |= ~table.filled(timed) & ~np.isnan(km)
    minutes = np.full(len(table), np.inf)
    if by_speed.any():
        kmh = _speeds(table.where(by_speed), options, declared, length_unit)
        minutes[by_speed] = np.divide(60 * km[by_speed], kmh, out=minutes[by_speed], where=kmh > 0)
    if timed and not by_speed.all():
        rest = np.flatnonzero(~by_speed)
        minutes[rest] = _times(table.where(~by_speed), timed, drawn.take(rest), options)
    if timed and options.profile not in PROFILE_KMH:
        differ = by_speed & ~np.isclose(table.numbers(timed, np.nan, inf=True), minutes, 1e-3)
        what = f"values of {table.labels.get(timed, timed)}, since length and speed give the time"
        table.note(differ & table.filled(timed), "not applied", what)
    return minutes


def _times(table: Table, column: str, drawn: Drawn, options: Options) -> Floats:
    times = table.numbers(column, inf=True)
    if options.time_unit is None and (doubt := drawn.doubt_of_minutes(times)):
        if column != "time":
            raise InputError(f"the unit of the times is in doubt: {doubt}.", file=table.file)
        table.note(times > 0, "assumed", f"times to be minutes, though {doubt}")
    return times * MINUTES[options.time_unit or "minute"]


def _distances(
    table: Table, drawn: Drawn, options: Options, declared: Declared
) -> tuple[Floats, str | None]:
    """Kilometres, and the unit that the file has them in."""
    order = ("length", "distance") if declared.length else ("distance", "length")
    column = _first_filled(table, *order)
    if column is None:
        return drawn.km, None
    lengths = table.numbers(column, np.nan, inf=True)
    table.report.stop_if_problems()
    blank = np.isnan(lengths)
    table.note(blank & ~np.isnan(drawn.km), "repaired", "blank lengths, taken from the geometry")
    if options.length_unit is None and (shrunk := drawn.from_web_map(lengths)):
        km, unit = shrunk
        what = "lengths from a web map (Mercator), shrunk to the length on the ground"
        table.note(~blank, "repaired", f"{what}; --length-unit {unit} keeps the file's")
    else:
        stated = (
            _distance_unit(table, lengths, drawn, options)
            if column == "distance"
            else declared.length
        )
        unit = options.length_unit or _length_unit(table, column, lengths, drawn, stated)
        km = lengths * KM[unit]
    return np.where(blank, drawn.km, km), unit


def _distance_unit(table: Table, lengths: Floats, drawn: Drawn, options: Options) -> str | None:
    """That of a ``distance``: km, unless speeds are in mph and nothing else shows it to be km."""
    written = any("mph" in each.lower() for each in table.distinct("speed")[0])
    in_mph = written or options.speed_unit == "mph" or table.filled("speed_mph").any()
    named = "km" in table.labels.get("distance", "").lower()
    if not in_mph or named or table.filled("speed_kph").any():
        return "km"
    if fitting := drawn.fitting_unit(lengths):
        return "km" if fitting == "km" else None
    if np.nanmedian(lengths) > _LONGEST_MILES:
        return None
    what = "distances to be miles, since the speeds are in mph (see --length-unit)"
    table.note(~np.isnan(lengths), "assumed", what)
    return "mile"


def _length_unit(
    table: Table, column: str, lengths: Floats, drawn: Drawn, stated: str | None
) -> str:
    """The stated unit if the geometry allows it, and otherwise the one that fits."""
    filled = table.filled(column)
    ratio, fitting = drawn.km_a_unit(lengths), drawn.fitting_unit(lengths)
    if stated is None and fitting:
        what = f"lengths to be in the unit {fitting}, as the geometry shows"
        if not 0.95 < ratio / KM[fitting] < 1.05:
            what += f" (they are {KM[fitting] / ratio:.2f} times as long as drawn)"
        table.note(filled, "assumed", what)
        return fitting
    if stated is not None:
        if np.isnan(ratio) or fitting == stated:
            return stated
        times = f"{KM[stated] / ratio:,.4g} times the length drawn"
        if fitting and not drawn.allows(lengths, stated):
            fix = f"set long_length to {fitting} in config.csv, or " if column == "length" else ""
            what = f"lengths read as {fitting}, since the unit {stated} gives {times}"
            table.note(filled, "repaired", f"{what}; {fix}choose with --length-unit")
            return fitting
        if column == "distance" or 0.33 < ratio / KM[stated] < 1.5:
            how = "which gives" if drawn.allows(lengths, stated) else "though that gives"
            what = f"lengths to be in the unit {stated}, {how} {times}"
            table.note(filled, "assumed", f"{what} (see --length-unit)")
            return stated
    raise InputError(
        "the unit of length cannot be told"
        + ("" if np.isnan(ratio) else f": a length of 1 is drawn as {1000 * ratio:,.4g} m"),
        file=table.file,
        fix=f"Check the reference system, or give --length-unit ({', '.join(KM)}).",
    )


def _speeds(table: Table, options: Options, declared: Declared, length_unit: str | None) -> Floats:
    """In km/h. Walkers and cyclists keep their own speed, or a cyclist the link's if lower."""
    own = PROFILE_KMH.get(options.profile or "")
    units = {"speed_kph": "km/h", "speed_mph": "mph", "speed": declared.speed}
    column = _first_filled(table, *(("speed",) if declared.by_speed else ()), *units)
    if own and (column is None or options.profile == "walk"):
        return np.full(len(table), own)
    kmh = np.full(len(table), np.nan)
    if column is not None:
        kmh, bare = _written_speeds(table, column)
        unit = options.speed_unit or units[column]
        undeclared = declared.by_speed and declared.length is None and length_unit == "mile"
        if unit is None and undeclared and (kmh[bare] <= _FASTEST_MPH).all():
            unit = "mph"
            table.note(bare, "assumed", "speeds to be mph, as lengths are miles (see --speed-unit)")
        if unit is None and bare.any() and length_unit in ("mile", "foot"):
            raise InputError(
                f"the lengths are in the unit {length_unit}, so the speeds may not be km/h",
                file=table.file,
                fix=f"Give --speed-unit ({', '.join(KMH)}).",
            )
        if unit is None:
            table.note(bare, "assumed", "speeds to be km/h (see --speed-unit)")
        kmh[bare] *= KMH[unit or "km/h"]
        if table.labels.get(column, "").lower() == "maxspeed":
            unlimited = table.texts(column) == "none"
            kmh = without_limits(kmh, unlimited, traits.classes_of(table))
        if not own and np.mean(kmh > FASTEST_KMH) > 0.5:
            table.refuse(kmh > FASTEST_KMH, column, "cannot be {}", "Give km/h, mph or m/s.")
    if options.default_speed:
        kmh[kmh == 0] = np.nan
    what = "links with a speed of 0 to be closed"
    if np.mean(kmh == 0) > _MOST_CLOSED:
        what += f", though that is {percent(np.mean(kmh == 0), places=0)} of the network"
    table.note(kmh == 0, "assumed", f"{what}. If 0 means unknown, give --default-speed")
    if not own and not declared.by_speed:
        paths = np.isin(traits.classes_of(table), _PATHS) & (kmh != 0)
        what = "links to be open to cars, though their class is a path, such as footway"
        table.note(paths, "assumed", f"{what}. Delete such lines, or give --profile walk")
    return np.fmin(kmh, own) if own else _without_blanks(table, kmh, options.default_speed)


def _written_speeds(table: Table, column: str) -> tuple[Floats, Flags]:
    """A speed that names its unit in km/h, and any other as it stands; and which those are."""
    values, codes = table.distinct(column)
    named = np.array([_with_unit(value) for value in values])[codes]
    bare = np.isnan(named) & ~np.array([value.lower() in _NO_SPEED for value in values])[codes]
    named[bare] = table.where(bare).numbers(column)
    return named, bare


def _with_unit(text: str) -> float:
    match = _WITH_UNIT.fullmatch(text)
    unit = unit_named(match[2], KMH) if match and cells.is_number(match[1]) else None
    if match and unit:
        return cells.number(match[1]) * KMH[unit]
    if re.fullmatch(r"[\d\s.,'’+-]*", text) or cells.is_number(text):
        return np.nan
    return limit_kmh(text) or np.nan


def _without_blanks(table: Table, kmh: Floats, default: float | None) -> Floats:
    """A blank takes the default, or else the median of its class of road, or of all."""
    blank, known = np.isnan(kmh), kmh > 0
    if default:
        table.note(blank, "assumed", f"links with no speed to have {default:g} km/h")
        return np.where(blank, default, kmh)
    if blank.any() and not known.any():
        raise InputError(
            "the links have neither a time nor a speed",
            file=table.file,
            fix="Add one, name it like --field speed=KPH, or give --default-speed KMH, "
            "or --profile walk or bicycle.",
        )
    kinds = table.distinct("class")[1]
    for kind in np.unique(kinds[blank]):
        alike = known & (kinds == kind)
        kmh[blank & (kinds == kind)] = np.median(kmh[alike if alike.any() else known])
    what = "links with no speed to have the median for that class of road, or else of all"
    table.note(blank, "assumed", f"{what}; choose one with --default-speed")
    return kmh
