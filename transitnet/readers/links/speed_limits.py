"""The values of ``maxspeed``: numbers, units, lists, and codes such as ``DE:urban``."""

from __future__ import annotations

import re

import numpy as np

from transitnet.model.arrays import Flags, Floats, Texts
from transitnet.readers.units import KMH

_MPH = KMH["mph"]
_UNITS = {"mph": _MPH, "knots": 1.852}
_NUMBER = re.compile(r"(\d{1,3}(?:[.,]\d+)?)\s*(mph|knots|km/h|kmh|kph)?", re.ASCII)
_CODE = re.compile(r"([a-z]{2})(-[a-z]+)?:(?:(?:zone|urban)?:?(\d{1,3})|([a-z_]+))", re.ASCII)
_WALKING_KMH, _ADVISED_KMH = 7.0, 130.0
_ANYWHERE = {"urban": 50, "living_street": 10, "nsl_restricted": 30 * _MPH}
_ANYWHERE |= dict.fromkeys(("bicycle_road", "cyclestreet", "school_zone"), 30)
_ANYWHERE |= {"nsl_single": 60 * _MPH, "nsl_dual": 70 * _MPH}
_COUNTRIES = {
    ("urban", 30): "be-bru",
    ("urban", 30 * _MPH): "gb uk",
    ("urban", 60): "by kz ru",
    ("urban", 70): "uz",
    ("rural", 70): "be-vlg se",
    ("rural", 80): "ch dk fi fr nl no",
    ("rural", 90): "be bg by cz ee es gr hr hu it kz lt lu lv pl pt ro rs ru si sk tr ua",
    ("rural", 100): "at de uz za",
    ("rural", 60 * _MPH): "gb uk",
    ("trunk", 100): "at ch nl ro",
    ("trunk", 110): "cz fr hu it",
    ("motorway", 110): "by no ru se",
    ("motorway", 70 * _MPH): "gb uk",
    ("motorway", 120): "be ch es fi pt za",
    ("motorway", 130): "at cz de dk fr gr hr hu it lt lu nl ro rs si sk ua",
    ("motorway", 140): "bg pl",
}
"""Germany's motorways have no limit, and take the advised speed."""
_BY_CODE = {(it, road): kmh for (road, kmh), some in _COUNTRIES.items() for it in some.split()}
NO_FIXED_LIMIT = ("none", "signals", "variable")


def limit_kmh(text: str) -> float | None:
    """None if it gives no number. Of several values, such as one a lane, the least."""
    limits = [_one(part.strip()) for part in re.split("[;|]", text.lower())]
    return min(filter(None, limits), default=None)


def _one(text: str) -> float | None:
    if match := _NUMBER.fullmatch(text):
        return float(match[1].replace(",", ".")) * _UNITS.get(match[2], 1.0)
    if match := _CODE.fullmatch(text):
        country, region, zone, road = match.groups()
        if zone:
            return int(zone) * (_MPH if country in ("gb", "uk", "us") else 1.0)
        own = _BY_CODE.get((country + (region or ""), road)) or _BY_CODE.get((country, road))
        return own or _ANYWHERE.get(road) or _one(road)
    return _WALKING_KMH if text == "walk" else None


def without_limits(kmh: Floats, unlimited: Flags, classes: Texts) -> Floats:
    """With each ``unlimited`` road as quick as the quickest of its class. ``kmh`` may be NaN."""
    kmh = kmh.copy()
    for kind in set(classes[unlimited]):
        least = _ADVISED_KMH if kind in ("motorway", "trunk", "") else np.nan
        kmh[unlimited & (classes == kind)] = np.fmax.reduce(kmh[classes == kind], initial=least)
    return kmh
