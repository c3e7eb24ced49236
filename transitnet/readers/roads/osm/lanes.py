"""How many of a way's lanes are open to cars. ``lanes`` counts those kept for buses too."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping

Tags = Mapping[str, str]

_SIDES = (":forward", ":backward")
_BUSES = ("bus", "psv")
_CARS = ("motorcar", "motor_vehicle", "vehicle", "access")
_BUSWAYS = ("busway", "busway:both", "busway:right", "busway:left")
_COUNTS = ("lanes", *(f"lanes:{each}" for each in _BUSES))
KEYS = (
    *_BUSWAYS,
    *(
        key + side + end
        for key in (*_COUNTS, *(f"{each}:lanes" for each in _BUSES + _CARS))
        for side in ("", *_SIDES)
        for end in ("", ":conditional")
    ),
)


def for_cars(tags: Tags, ways: tuple[bool, bool], usual: int) -> tuple[float, float]:
    """Along the way and against it, given which ``ways`` cars go and the ``usual`` count."""
    if not all(ways):
        own, other = _SIDES if ways[0] else _SIDES[::-1]
        if not (lanes := _count(tags, f"lanes{own}")):
            back = _count(tags, f"lanes{other}") or _kept(tags, other)
            lanes = _count(tags, "lanes") - back
            kept = _kept(tags, own) or (0 if back else _kept(tags, "") or _busways(tags, True))
        else:
            kept = _kept(tags, own)
        lanes = _less(lanes, kept, _open(tags, own) or _open(tags, ""), usual)
        return lanes, lanes
    total = _count(tags, "lanes")
    sided = [
        _count(tags, f"lanes{it}") or min(len(_by_lane(tags, it)), max(total - 1, 0))
        for it in _SIDES
    ]
    listed = [_open(tags, side) for side in _SIDES]
    own_kept = [_kept(tags, side) or _kept_in_list(tags, side) for side in _SIDES]
    all_kept = sum(own_kept) or _kept(tags, "") or _busways(tags, False)
    if not any(sided):
        each_way = [(total / 2, all_kept / 2)] * 2
    else:
        lanes_of = [
            own or (max(total - other, 1) if total else 0) for own, other in (sided, sided[::-1])
        ]
        if not any(own_kept):  # the wider side has an odd one
            wider = lanes_of[1] > lanes_of[0]
            own_kept = [(all_kept + (wider == back)) // 2 for back in (False, True)]
        each_way = list(zip(lanes_of, own_kept, strict=True))
    along, against = (
        _less(*each, most, usual) for each, most in zip(each_way, listed, strict=True)
    )
    return along, against


def _less(lanes: float, kept: float, listed: int, usual: int) -> float:
    """A list of lanes may hold cycle lanes, which ``lanes`` does not count. Cars keep one."""
    if lanes <= 0:
        return listed or usual
    return min(max(lanes - kept, min(lanes, 1)), listed or lanes)


def _count(tags: Tags, key: str) -> float:
    match = re.match(r"[1-9]\d?(\.\d)?(?!\d)", tags.get(key, ""), re.ASCII)
    return float(match[0]) if match else 0.0


def _kept(tags: Tags, side: str) -> float:
    return max(_count(tags, f"lanes:{each}{side}") for each in _BUSES)


def _busways(tags: Tags, one_way: bool) -> int:
    """``busway=lane`` is one lane each way that traffic runs."""
    plain, both, *sides = (tags.get(key) in ("lane", "opposite_lane") for key in _BUSWAYS)
    return 2 if both else sum(sides) or plain * (1 if one_way else 2)


def _by_lane(tags: Tags, side: str) -> list[tuple[bool, bool]]:
    """From tags like ``bus:lanes=yes|designated``: each lane is for buses, and is open to cars."""
    lists = [tags.get(f"{key}:lanes{side}", "").split("|") for key in _BUSES + _CARS]
    lanes = []
    for words in itertools.zip_longest(*lists, fillvalue="") if any(map(any, lists)) else ():
        for_buses = "designated" in words[: len(_BUSES)]
        said = next(filter(None, words[len(_BUSES) :]), "no" if for_buses else "yes")
        lanes.append((for_buses, said not in ("no", "private", "psv", "bus")))
    return lanes


def _open(tags: Tags, side: str) -> int:
    lanes = _by_lane(tags, side)
    return max(sum(is_open for _, is_open in lanes), 1) if lanes else 0


def _kept_in_list(tags: Tags, side: str) -> int:
    return sum(for_buses and not is_open for for_buses, is_open in _by_lane(tags, side))
