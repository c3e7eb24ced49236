"""Who may use an OpenStreetMap way, in which direction, and how fast."""

from __future__ import annotations

import re
from collections.abc import Mapping

from transitnet.readers.options import PROFILE_KMH
from transitnet.readers.units import KMH

Tags = Mapping[str, str]

CAR_KMH = {
    "motorway": 100,
    "motorway_link": 60,
    "trunk": 80,
    "trunk_link": 50,
    "primary": 60,
    "primary_link": 45,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "service": 15,
    "living_street": 10,
}
"""By highway class, where there is no ``maxspeed``."""
_ROADS = set(CAR_KMH) - {"motorway", "motorway_link"}
_FOOT_ONLY = {"footway", "pedestrian", "steps", "corridor", "platform", "elevator"}
_OPEN = {
    "car": set(CAR_KMH),
    "bicycle": _ROADS | {"cycleway", "path", "track"},
    "walk": _ROADS | _FOOT_ONLY | {"cycleway", "path", "track", "bridleway"},
}
_NO_WAY = {"construction", "proposed", "planned", "abandoned", "razed", "disused", "no"}
_ACCESS_KEYS = {
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bicycle": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
"""The most particular first."""
_ALLOWED = {"yes", "designated", "permissive", "destination", "customers", "official", "dismount"}
_BARRED = {"no", "private", "agricultural", "forestry", "delivery", "emergency", "military"}
_BARRED |= {"permit", "bus", "psv", "use_sidepath"}
_STOPS_CARS = {"bollard", "block", "chain", "cycle_barrier", "bus_trap", "jersey_barrier"}
_STOPS_CARS |= {"kissing_gate", "stile", "turnstile", "full-height_turnstile"}
_YES, _AGAINST = {"yes", "true", "1"}, {"-1", "reverse"}
_SPEED = re.compile(r"\s*(\d{1,3}(?:\.\d+)?)\s*(mph|km/h|kmh|kph)?\s*(?:;.*)?", re.ASCII)
KEYS = (
    *("highway", "area", "motorroad", "junction", "oneway", "oneway:bicycle", "oneway:foot"),
    *("cycleway", "cycleway:left", "cycleway:right", "sidewalk"),
    *("maxspeed", "maxspeed:forward", "maxspeed:backward"),
    *("motorcar", "motor_vehicle", "vehicle", "bicycle", "foot", "access"),
)
"""All that ``speeds`` looks at."""


def speeds(tags: Tags, profile: str) -> tuple[float, float]:
    """Km/h along the way and against it; 0 where the profile may not go."""
    if not _is_open(tags, profile):
        return 0.0, 0.0
    along, against = _directions(tags, profile)
    if profile != "car":
        pushed = profile == "bicycle" and (
            tags.get("bicycle") == "dismount" or tags["highway"] == "steps"
        )
        kmh = PROFILE_KMH["walk" if pushed else profile]
        return kmh * along, kmh * against
    usual = _limit(tags.get("maxspeed")) or CAR_KMH.get(tags["highway"], 15)
    return (
        (_limit(tags.get("maxspeed:forward")) or usual) * along,
        (_limit(tags.get("maxspeed:backward")) or usual) * against,
    )


def blocks(tags: Tags, profile: str) -> bool:
    """Whether a barrier node stops the profile."""
    said = _access(tags, _ACCESS_KEYS[profile])
    return profile == "car" and tags.get("barrier") in _STOPS_CARS if said is None else not said


def _access(tags: Tags, keys: tuple[str, ...]) -> bool | None:
    """What the first of these keys that says anything says."""
    for key in keys:
        values = {value.strip() for value in tags.get(key, "").split(";")}
        if values & (_ALLOWED | _BARRED):
            return bool(values & _ALLOWED)
    return None


def _is_open(tags: Tags, profile: str) -> bool:
    """A general ``access=yes`` lifts no ban of the class: it does not put cars on a footway."""
    highway, keys = tags["highway"], _ACCESS_KEYS[profile]
    if highway in _NO_WAY or tags.get("area") == "yes" and profile != "walk":
        return False
    usual = highway in _OPEN[profile] and (profile == "car" or tags.get("motorroad") != "yes")
    if profile == "walk" and tags.get("sidewalk") in ("both", "left", "right", "yes"):
        usual = True
    own = _access(tags, keys[: 2 if profile == "car" else 1])
    if own is None:
        return usual and _access(tags, keys) is not False
    return own and (usual or profile != "car" or highway == "track")


def _directions(tags: Tags, profile: str) -> tuple[bool, bool]:
    implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    rule = tags.get("oneway", "yes" if implied else "no")
    if profile == "walk":
        rule = tags.get("oneway:foot", "no")
    elif profile == "bicycle":
        lanes = (tags.get(key, "") for key in ("cycleway", "cycleway:left", "cycleway:right"))
        contraflow = any(lane.startswith("opposite") for lane in lanes)
        rule = tags.get("oneway:bicycle", "no" if contraflow else rule)
    if rule == "reversible":  # it runs one way or the other by the hour
        return False, False
    return rule not in _AGAINST, rule not in _YES


def _limit(text: str | None) -> float | None:
    match = _SPEED.fullmatch(text or "")
    return float(match[1]) * KMH.get(match[2], 1.0) if match else None
