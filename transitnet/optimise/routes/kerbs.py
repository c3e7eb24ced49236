"""Stops that face each other across a street, which a design treats as one."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.earth import in_space_km
from transitnet.prepare.walking.walks import walks_between
from transitnet.prepare.walking.walkways import Walkways

BACK = "-back"
"""Ends the id of a route's way back, where that calls at other kerbs."""
_TURN = 1.0
"""Minutes from the kerb where a route ends to the one opposite, where it starts back."""


def one_way_each(out: Ints, back: Ints, hops: Floats) -> list[tuple[Ints, Floats]]:
    """The calls and times of a route's two ways, from its kerbs in the order of the way out.

    Each starts where the other ends, so that passengers can both leave and reach every kerb.
    """
    ways = []
    for own, other, times in (out, back, hops), (back[::-1], out[::-1], hops[::-1]):
        turn = int(own[0] != other[0])
        ways.append((np.append(other[:turn], own), np.append([_TURN] * turn, times)))
    return ways


def facing(walkways: Walkways, tail: Ints, head: Ints, kind: Ints) -> Ints:
    """By node: the stop that faces it, or itself. Vehicles hop from ``tail`` to ``head``.

    Two stops face each other if they are of one ``kind``, each is passed in one direction only,
    those are opposed, and passengers may walk between them. The nearest are paired first.
    """
    nodes, other = walkways.nodes, np.arange(len(kind))
    tail, head = np.unique([tail, head], axis=1)
    one_way = np.isin(other, [tail, head]) & np.isfinite(nodes.x + nodes.y)
    one_way[tail[np.isin(tail * len(kind) + head, head * len(kind) + tail)]] = False
    if not one_way.any():
        return other
    at = in_space_km(nodes.x, nodes.y)
    along, heading = np.nan_to_num(at[head] - at[tail]), np.zeros(at.shape)
    along /= np.linalg.norm(along, axis=1, keepdims=True).clip(1e-9)
    for end in (tail, head):
        np.add.at(heading, end, along)
    walks = walks_between(walkways, one_way)[0]
    walks = walks[walks.allowed]
    walks = walks[np.argsort(walks.km, kind="stable")]
    pairs = list(zip(walks.from_stop.tolist(), walks.to_stop.tolist(), strict=True))
    walkable = set(pairs)
    for one, two in pairs:
        alike = (two, one) in walkable and kind[one] == kind[two]
        if alike and other[one] == one and other[two] == two and heading[one] @ heading[two] < 0:
            other[one], other[two] = two, one
    return other
