"""Trips that answer to their cost: trips × (new cost ÷ old cost)^elasticity."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from transitnet.model.arrays import Flags, Floats

_MOST_ROUNDS, _REMEMBERED, _PATIENCE = 40, 4, 3
_LONGEST_STEP = 1.0
"""In the logarithm of a pair's trips. Delay grows so fast that a longer one can jam the roads."""


def responding(trips: Floats, before: Floats, after: Floats, elasticity: float) -> Floats:
    """By pair. One that has no journey on a side, or that costs nothing, keeps its trips."""
    return trips * np.exp(_growth(before, after, elasticity))


def misleading(change: Floats, served: Floats, then_served: Floats) -> Flags:
    """By pair: its mean on the timetable changes only for being over other minutes.

    A mean is over the minutes that have a journey. So to cut the last bus lowers it, by leaving
    out the long waits for that bus, and to add one raises it.
    """
    return change * (then_served - served) > 0


def in_balance(
    trips: Floats,
    before: Floats,
    costs_under: Callable[[Floats], Floats],
    elasticity: float,
    tolerance: float,
    deadline: float,
) -> tuple[Floats, float]:
    """The trips that answer to the costs which they themselves cause, and the share still astray.

    They are the last that ``costs_under`` was given. Feeding costs straight back would swing to and
    fro, so each step mixes the last few, by Anderson's acceleration.
    """
    growth, root, strays = np.zeros(len(trips)), np.sqrt(trips), list[float]()
    tried, misses = list[Floats](), list[Floats]()
    while True:
        now = trips * np.exp(growth)
        miss = _growth(before, costs_under(now), elasticity) - growth
        strays.append(float(now @ np.abs(np.expm1(miss)) / now.sum()))
        stalled = len(strays) - 1 - int(np.argmin(strays)) >= _PATIENCE
        spent = len(strays) == _MOST_ROUNDS or time.monotonic() >= deadline
        if strays[-1] <= tolerance or stalled or spent:
            return now, strays[-1]
        tried, misses = [*tried[-_REMEMBERED:], growth], [*misses[-_REMEMBERED:], miss]
        moved, changed = np.diff(tried, axis=0).T, np.diff(misses, axis=0).T
        mix = np.linalg.lstsq(changed * root[:, None], miss * root, rcond=1e-6)[0]
        damping = 1 / (1 + abs(elasticity) / 2)
        step = damping * (miss - changed @ mix) - moved @ mix
        growth = growth + step.clip(-_LONGEST_STEP, _LONGEST_STEP)


def _growth(before: Floats, after: Floats, elasticity: float) -> Floats:
    """The logarithm of the factor."""
    known = (before > 0) & (after > 0)
    ratio = np.divide(after, before, out=np.ones(len(before)), where=known, dtype=np.float64)
    return elasticity * np.log(ratio)
