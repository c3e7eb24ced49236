"""Who may use an OpenStreetMap way, in which direction, how fast, and how many at once."""

from __future__ import annotations

import re
from collections.abc import Iterator

from transitnet.readers.links.speed_limits import NO_FIXED_LIMIT, limit_kmh
from transitnet.readers.options import PROFILE_KMH
from transitnet.readers.roads.osm import lanes
from transitnet.readers.roads.osm.lanes import Tags

_CAR = {
    "motorway": (100, 2000),
    "motorway_link": (60, 1500),
    "trunk": (80, 1800),
    "trunk_link": (50, 1400),
    "primary": (60, 1200),
    "primary_link": (45, 1000),
    "secondary": (50, 1000),
    "secondary_link": (40, 800),
    "tertiary": (40, 800),
    "tertiary_link": (30, 700),
    "unclassified": (30, 600),
    "residential": (30, 600),
    "road": (30, 600),
    "service": (15, 300),
    "living_street": (10, 300),
}
"""By class: km/h where there is no ``maxspeed``, and vehicles an hour in each lane."""
FERRY_KMH = 15.0
"""Where there is no ``duration``."""
_ROADS = set(_CAR) - {"motorway", "motorway_link"}
_FOOT_ONLY = {"footway", "pedestrian", "steps", "corridor", "platform", "elevator", "pier"}
_OPEN = {
    "car": set(_CAR),
    "bicycle": _ROADS | {"cycleway", "path", "track", "ferry"},
    "walk": _ROADS | _FOOT_ONLY | {"cycleway", "path", "track", "bridleway", "ferry"},
}
_WALKED = {"railway": "platform", "public_transport": "platform", "man_made": "pier"}
AREA_KEYS = ("highway", *_WALKED)
_NO_WAY = {"construction", "proposed", "planned", "abandoned", "razed", "disused", "no"}
USERS = {
    "car": ("motorcar", "motor_vehicle", "vehicle"),
    "bicycle": ("bicycle", "vehicle"),
    "walk": ("foot",),
}
"""The words that cover each profile, the most particular first."""
_LOCAL = {"destination", "customers"}
_ALLOWED = {"yes", "designated", "permissive", "official", "dismount", "discouraged"} | _LOCAL
_ALLOWED |= {"public", "optional_sidepath"}
_BARRED = {"no", "private", "agricultural", "forestry", "delivery", "emergency", "military"}
_BARRED |= {"permit", "bus", "psv", "use_sidepath", "residents", "employees"}
_STOPS_NOBODY = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_STOPS_NOBODY |= {"toll_booth", "border_control", "cattle_grid", "entrance", "sally_port", "no"}
_STOPS_NOBODY |= {"height_restrictor", "kerb", "arch", "checkpoint", "coupure"}
_STOPS_ALL = {"wall", "fence", "hedge", "city_wall", "retaining_wall", "ditch"}
_STOPS_BICYCLES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}
_STOPS_CARS = {"bollard", "block", "chain", "cycle_barrier", "bus_trap", "jersey_barrier", "log"}
_STOPS_CARS |= {"planter", "debris", "rope", "sump_buster", "motorcycle_barrier", "wicket_gate"}
_STOPS_CARS |= {"horse_stile", "guard_rail", "tank_trap", "bar"}
_YES, _AGAINST = {"yes", "true", "1"}, {"-1", "reverse"}
_BOTH_WAYS = {"no", "false", "0", "alternating"}
_SIDES = ("forward", "backward")
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
_SIDEWALKS = ("sidewalk", "sidewalk:left", "sidewalk:right", "sidewalk:both")
_IMPLIED_LIMITS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,4})(?::(\d\d))?", re.ASCII)
_WORDS = re.compile(r"(?:(\d+) ?h[a-z]* ?)?(?:(\d+) ?m[a-z]* ?)?(?:(\d+) ?s[a-z]*)?")
_ISO = re.compile(r"PT(?=\d)(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,5})S)?", re.ASCII)
_ACCESS = ("motorcar", "motor_vehicle", "vehicle", "bicycle", "foot", "access")
KEYS = (
    *("highway", "route", "ferry", "duration", "area", "motorroad", "junction"),
    *("tunnel", "bridge", "location"),
    *(*_CYCLEWAYS, *_SIDEWALKS, *_IMPLIED_LIMITS, *lanes.KEYS),
    *(f"{key}:oneway" for key in _CYCLEWAYS),
    *(f"oneway:{key}" for key in _ACCESS),
    *(
        key + end
        for key in (*_ACCESS, "oneway", "maxspeed")
        for end in ("", ":forward", ":backward", ":conditional")
    ),
)
"""All that is looked at on a way."""


def as_way(tags: Tags, closed: bool) -> Tags | None:
    """The tags by which a way is travelled, or None if it never is.

    A platform or a pier needs no ``highway``, and is an area if it is ``closed``.
    """
    if "highway" not in tags and tags.get("route") != "ferry":
        kinds = (kind for key, kind in _WALKED.items() if tags.get(key) == kind)
        if (kind := next(kinds, None)) is None or "yes" in map(tags.get, ("disused", "ruins")):
            return None
        tags = {**tags, "highway": kind}
    return {"area": "yes", **tags} if closed and tags.get("highway") in _WALKED.values() else tags


def structure_of(tags: Tags) -> str:
    """``tunnel``, ``bridge``, or blank at the level of the streets around."""
    if (
        tags.get("tunnel", "no") not in ("no", "building_passage")
        or tags.get("location") == "underground"
    ):
        return "tunnel"
    return "bridge" if tags.get("bridge", "no") != "no" else ""


def class_of(tags: Tags) -> str:
    """The value of ``highway``, or ``ferry``."""
    return "ferry" if tags.get("route") == "ferry" else tags["highway"]


def speeds(tags: Tags, profile: str) -> tuple[float, float]:
    """Km/h along the way and against it; 0 where the profile may not go."""
    along, against = (
        _speed(tags, profile, side) if allowed and _is_open(tags, profile, side) else 0.0
        for side, allowed in zip(_SIDES, _directions(tags, profile), strict=True)
    )
    return along, against


def capacities(tags: Tags) -> tuple[float, float]:
    """Cars an hour along the way and against it; 0, which means no delay, for a ferry."""
    kind = class_of(tags)
    a_lane = 0 if kind == "ferry" else _CAR.get(kind, _CAR["service"])[1]
    along, against = lanes.for_cars(tags, _directions(tags, "car"), 2 if kind == "motorway" else 1)
    return a_lane * along, a_lane * against


def crossing_minutes(tags: Tags) -> float | None:
    """A ferry's ``duration``: minutes, ``HH:MM``, ``HH:MM:SS``, ``PT1H20M``, ``1 h 20 min``."""
    text = tags.get("duration", "").strip() if class_of(tags) == "ferry" else ""
    if not (match := _CLOCK.fullmatch(text) or _ISO.fullmatch(text) or _WORDS.fullmatch(text)):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return 60 * hours + minutes + seconds / 60 or None


def is_unlimited(tags: Tags) -> tuple[bool, bool]:
    """Along the way and against it: the road has no speed limit at all."""
    along, against = (tags.get(f"maxspeed:{it}", tags.get("maxspeed")) == "none" for it in _SIDES)
    return along, against


def is_local(tags: Tags) -> bool:
    """Whether a car may use the way only to reach a place along it."""
    allowed = _said(tags, (*USERS["car"], "access")) & _ALLOWED
    return bool(allowed) and allowed <= _LOCAL


def blocks(tags: Tags, profile: str) -> bool:
    """Whether a barrier node stops the profile. One of an unknown kind stops cars."""
    own, general = _access(tags, USERS[profile]), _access(tags, ("access",))
    if own is not None:
        return not own
    if tags.get("locked") == "yes":
        return True
    if general is not None:
        return not general
    kind = tags["barrier"]
    if profile == "car":
        return kind not in _STOPS_NOBODY
    return kind in _STOPS_ALL or profile == "bicycle" and kind in _STOPS_BICYCLES


def is_known_barrier(tags: Tags) -> bool:
    """Whether its kind, or else its access tags, say whom it stops."""
    kinds = _STOPS_NOBODY | _STOPS_ALL | _STOPS_BICYCLES | _STOPS_CARS
    return tags["barrier"] in kinds or bool(_said(tags, (*USERS["car"], "access")))


def not_understood(tags: Tags, profile: str) -> Iterator[tuple[str, str]]:
    """The key and the value of each tag that bears on the profile and is not applied."""
    access = (*USERS[profile], "access")
    by_car = ("maxspeed", "maxspeed:forward", "maxspeed:backward") * (profile == "car")
    for key, value in tags.items():
        stem = key.removesuffix(":conditional")
        if stem != key:
            bears = stem in (*access, *by_car, *_oneway_keys(profile))
            known = not bears and not (by_car and key in lanes.KEYS)
        elif key in access:
            known = value == "unknown" or bool(_said(tags, (key,)))
        elif key in _oneway_keys(profile):
            known = value in _YES | _AGAINST | _BOTH_WAYS
        else:
            known = key not in by_car or value in NO_FIXED_LIMIT or bool(limit_kmh(value))
        if not known:
            yield key, value


def _speed(tags: Tags, profile: str, side: str) -> float:
    kind = class_of(tags)
    if kind == "ferry":
        return FERRY_KMH
    if profile != "car":
        pushed = tags.get("bicycle") == "dismount" or kind == "steps"
        return PROFILE_KMH["walk" if pushed else profile]
    keys = (f"maxspeed:{side}", "maxspeed", *_IMPLIED_LIMITS)
    limits = (limit_kmh(tags[key]) for key in keys if key in tags)
    return next(filter(None, limits), _CAR.get(kind, _CAR["service"])[0])


def _said(tags: Tags, keys: tuple[str, ...]) -> set[str]:
    """The known values of the first of these keys that has any."""
    for key in keys:
        if values := {it.strip() for it in tags.get(key, "").split(";")} & (_ALLOWED | _BARRED):
            return values
    return set()


def _access(tags: Tags, keys: tuple[str, ...], side: str = "") -> bool | None:
    values = _said(tags, tuple(it for key in keys for it in (f"{key}:{side}", key)))
    return bool(values & _ALLOWED) if values else None


def _is_open(tags: Tags, profile: str, side: str) -> bool:
    """A general ``access=yes`` lifts no ban of the class: it does not put cars on a footway."""
    kind, keys = class_of(tags), (*USERS[profile], "access")
    if kind in _NO_WAY or tags.get("area") == "yes" and profile != "walk":
        return False
    usual = kind in _OPEN[profile] and (profile == "car" or tags.get("motorroad") != "yes")
    if profile == "walk":
        usual |= any(tags.get(key) in ("both", "left", "right", "yes") for key in _SIDEWALKS)
    usual |= kind == "ferry" and (tags.get("ferry") in _CAR or tags.get("vehicle") == "yes")
    own = _access(tags, keys[: 2 if profile == "car" else 1], side)
    if own is None:
        return usual and _access(tags, keys, side) is not False
    return own and (usual or profile != "car" or kind in ("track", "ferry"))


def _oneway_keys(profile: str) -> tuple[str, ...]:
    own = tuple(f"oneway:{user}" for user in USERS[profile])
    return own if profile == "walk" else (*own, "oneway")


def _directions(tags: Tags, profile: str) -> tuple[bool, bool]:
    implied = class_of(tags) == "motorway" or tags.get("junction") in ("roundabout", "circular")
    rules = [tags[key] for key in _oneway_keys(profile) if key in tags]
    rule = rules[0] if rules else "yes" if implied and profile != "walk" else "no"
    if profile == "bicycle" and "oneway:bicycle" not in tags and _has_contraflow(tags, rule):
        return True, True
    if rule == "reversible":  # it runs one way or the other by the hour
        return False, False
    return rule not in _AGAINST, rule not in _YES


def _has_contraflow(tags: Tags, rule: str) -> bool:
    """Whether a cycle lane or track runs against the street's own ``oneway``."""
    against = _BOTH_WAYS | (_YES if rule in _AGAINST else _AGAINST)
    return any(
        tags.get(key, "").startswith("opposite")
        or tags.get(f"{key}:oneway") in against
        and tags.get(key) not in ("no", "none", "separate")
        for key in _CYCLEWAYS
    )
