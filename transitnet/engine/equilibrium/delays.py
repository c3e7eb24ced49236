"""What a link's volume adds to its time, by one of three functions."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Floats
from transitnet.model.congestion import AKCELIK, BPR, CONICAL, Delays

_QUARTER_HOUR = 15.0
"""Akcelik's function has a quarter of the period of flow, which is taken as an hour."""
_NEARLY_EMPTY = 1e-12
"""The least volume / capacity at which a slope is taken: at 0, a power under 1 has none."""
_GRIDLOCK = 1e100
"""Minutes. A delay stays finite however steep its function, since infinity closes a link."""


class Traffic(NamedTuple):
    """The state of the links, by link."""

    volume: Floats
    """In passenger-car units, without the preload."""
    delay: Floats
    """Minutes more than the free-flow time."""
    slope: Floats
    """Of the delay, by the volume."""


def traffic_at(delays: Delays, volume: Floats) -> Traffic:
    """The links under some volumes."""
    traffic = Traffic(volume.copy(), *np.zeros((2, len(volume))))
    _delay_all(delays, traffic)
    return traffic


@kernel
def _delay_all(delays: Delays, traffic: Traffic) -> None:
    for link in range(len(traffic.volume)):
        if delays.capacity[link] < np.inf:
            traffic.delay[link], traffic.slope[link] = delay_of(delays, link, traffic.volume[link])


@inlined
def delay_of(delays: Delays, link: int, volume: float) -> tuple[float, float]:
    """The delay of a link that has a capacity, and its slope."""
    per_vehicle = 1.0 / delays.capacity[link]
    ratio = (max(volume, 0.0) + delays.preload[link]) * per_vehicle
    time, alpha, beta = delays.time[link], delays.alpha[link], delays.beta[link]
    if delays.function[link] == BPR:
        if beta == 4.0:
            cube = time * alpha * ratio * ratio * ratio
            return cube * ratio, 4.0 * cube * per_vehicle
        base = max(ratio, _NEARLY_EMPTY)
        delay = min(time * alpha * base**beta, _GRIDLOCK)
        slope = beta * delay / base * per_vehicle
        return delay if ratio == base else time * alpha * ratio**beta, slope
    if delays.function[link] == CONICAL:
        spare, bend = beta * (1.0 - ratio), (2.0 * beta - 1.0) / (2.0 * beta - 2.0)
        root = math.sqrt(spare * spare + bend * bend)
        delay = time * (1.0 + root - spare - bend)
        return max(delay, 0.0), time * beta * (1.0 - spare / root) * per_vehicle
    excess, queueing = ratio - 1.0, 8.0 * alpha * per_vehicle
    root = max(math.sqrt(excess * excess + queueing * ratio), 1e-300)
    slope = 1.0 + (excess + 0.5 * queueing) / root
    minutes = _QUARTER_HOUR * delays.queue[link]
    return minutes * (excess + root), minutes * slope * per_vehicle


def delay_integral(delays: Delays, volume: Floats) -> float:
    """The sum over links of the area under the delay, from the preload to that plus the volume."""
    total = 0.0
    for function, area in ((BPR, _under_bpr), (CONICAL, _under_conical), (AKCELIK, _under_akcelik)):
        on = np.flatnonzero((delays.function == function) & (delays.capacity < np.inf))
        some = Delays._make(each[on] for each in delays)
        start, end = some.preload / some.capacity, (some.preload + volume[on]) / some.capacity
        with np.errstate(over="ignore"):
            total += float((some.capacity * (area(some, end) - area(some, start))).sum())
    return total


def _under_bpr(delays: Delays, ratio: Floats) -> Floats:
    return delays.time * delays.alpha * ratio ** (delays.beta + 1) / (delays.beta + 1)


def _under_conical(delays: Delays, ratio: Floats) -> Floats:
    excess, bend = delays.beta * (ratio - 1), (2 * delays.beta - 1) / (2 * delays.beta - 2)
    return delays.time * ((1 - bend) * ratio + _under_hyperbola(excess, bend**2, 0) / delays.beta)


def _under_akcelik(delays: Delays, ratio: Floats) -> Floats:
    half = 4 * delays.alpha / delays.capacity
    return (
        _QUARTER_HOUR * delays.queue * _under_hyperbola(ratio - 1 + half, half * (2 - half), half)
    )


def _under_hyperbola(x: Floats, square: Floats, drop: Floats | float) -> Floats:
    """An antiderivative of ``x + sqrt(x² + square) - drop``."""
    root = np.sqrt((x * x + square).clip(0))
    with np.errstate(divide="ignore", invalid="ignore"):
        height = np.where(x < 0, square / (root - x), x + root)
        return (x * height + np.where(square != 0, square * np.log(height), 0)) / 2 - drop * x
