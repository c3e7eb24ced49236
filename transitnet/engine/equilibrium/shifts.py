"""Moving flow along swaps, one at a time, until the known paths are nearly in balance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.equilibrium.delays import Traffic, delay_of
from transitnet.engine.equilibrium.swaps import Swaps
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Floats, Indices
from transitnet.model.congestion import Delays

_REPEATS = 5
_TRIES = 20


class Market(NamedTuple):
    """One class's swaps while flow moves along them."""

    swaps: Swaps
    weight: float
    """What a minute costs the class."""
    pce: float
    fixed: Floats
    """By swap: the part of its saving that no volume changes."""
    moved: Floats
    """By swap: the trips moved forwards so far."""
    lively: Indices
    """Scratch: the swaps that moved in the last full round."""

    @classmethod
    def open(cls, swaps: Swaps, weight: float, pce: float, traffic: Traffic) -> Market:
        """With the links as the sweep found them."""
        count = len(swaps.key)
        market = cls(swaps, weight, pce, np.zeros(count), np.zeros(count), np.empty(count, "u4"))
        _fix(market, traffic.delay)
        return market

    def settled(self) -> Floats:
        """The trips moved, infinite where all moved: rounding then leaves none behind."""
        moved, room = self.moved, self.swaps.room
        return np.where(moved >= room[:, 0], np.inf, np.where(-moved >= room[:, 1], -np.inf, moved))


@kernel
def _fix(market: Market, delay: Floats) -> None:
    for swap in range(len(market.fixed)):
        market.fixed[swap] = market.swaps.saving[swap] - _saving(market, swap, delay)


@inlined
def _saving(market: Market, swap: int, delay: Floats) -> float:
    swaps, more = market.swaps, 0.0
    for row in range(np.uint64(swaps.starts[swap]), np.uint64(swaps.starts[swap + 1])):
        more += swaps.change[row] * delay[swaps.link[row]]
    return market.fixed[swap] - market.weight * more


@kernel
def shift(market: Market, delays: Delays, traffic: Traffic, slight: float) -> float:
    """Go once through all the swaps, and then again through those that moved.

    A swap is left alone if all that can move along it would save under ``slight``. Gives the sum
    of such savings, over all swaps, as the first round found them.
    """
    room, lively, total, count = market.swaps.room, market.lively, 0.0, len(market.moved)
    for round_ in range(_REPEATS + 1):
        kept = 0
        for at in range(count):
            swap = lively[at] if round_ else np.uint32(at)
            saving, moved = _saving(market, swap, traffic.delay), market.moved[swap]
            limit = room[swap, 0] if saving > 0 else -room[swap, 1]
            gain = saving * (limit - moved)
            total += 0.0 if round_ else gain
            if gain > slight:
                _balance(market, swap, saving, limit, delays, traffic)
            if round_ or gain > slight:
                lively[kept] = swap
                kept += -room[swap, 1] < market.moved[swap] < room[swap, 0]
        count = kept
    return total


@inlined
def _balance(
    market: Market, swap: int, saving: float, limit: float, delays: Delays, traffic: Traffic
) -> None:
    """Take a Newton step towards ``limit``, and shorten it while it overshoots by as much."""
    swaps, (volume, delay, slope) = market.swaps, traffic
    first, last = np.uint64(swaps.starts[swap]), np.uint64(swaps.starts[swap + 1])
    steepness = 0.0
    for row in range(first, last):
        steepness += swaps.change[row] * swaps.change[row] * slope[swaps.link[row]]
    start = here = market.moved[swap]
    step = saving / (market.weight * market.pce * steepness)
    goal = start + step if abs(step) < abs(limit - start) else limit
    for _ in range(_TRIES):
        units, more = market.pce * (goal - here), 0.0
        for row in range(first, last):
            link = swaps.link[row]
            volume[link] += swaps.change[row] * units
            delay[link], slope[link] = delay_of(delays, link, volume[link])
            more += swaps.change[row] * delay[link]
        here, left = goal, (market.fixed[swap] - market.weight * more) / saving
        if left > -0.95:
            break
        goal = start + (here - start) * max(1 / (1 - left), 0.25)
    market.moved[swap] = here
