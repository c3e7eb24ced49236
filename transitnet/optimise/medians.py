"""The p-median problem: choose k sites so that the zones' costs to the nearest add up to least.

A greedy choice with swaps gives a plan. To bound it, each zone is offered a price and may then
use any number of sites (Lagrangian relaxation), which is as strong as the linear programme and
needs no model to be built. Sites that the bound rules in or out are fixed, and the rest are
branched on, lowest bound first, so the gap is known whenever the search is stopped.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import BLOCK, run_on_threads
from transitnet.engine.lanes import lane_rows
from transitnet.engine.medians import capped_sums
from transitnet.model.arrays import Floats, Ints
from transitnet.optimise.effort import Run

_OUT, _FREE, _IN = -1, 0, 1
_EQUAL = 1e-7
"""Sums that differ by less than this share are the same, as their float32 terms may be."""
_CELLS_A_TASK = 400_000
_MOST_NODE_BYTES = 200e6


@dataclass(frozen=True, eq=False)
class Medians:
    """Some sites, and how far their sum can be from the least."""

    sites: Ints
    value: float
    bound: float


def medians(
    minutes: Floats, people: Floats, caps: Floats, k: int, run: Run, shown: Callable[[float], float]
) -> Medians:
    """``minutes`` is ``(sites, zones)``. A zone pays its people x the least, or x its cap.

    ``shown`` turns a sum into the figure that the run tells of.
    """
    return _Search(minutes, people, caps, k, run, shown).solved()


class _Search:
    """A step is one pass over the sites."""

    def __init__(
        self,
        cost: Floats,
        people: Floats,
        caps: Floats,
        k: int,
        run: Run,
        shown: Callable[[float], float],
    ) -> None:
        self._k, self._run, self._shown = k, run, shown
        rows = -(-len(caps) // BLOCK)
        self._lanes = lane_rows(len(cost) * rows, np.float64)
        self._lanes[:] = 0
        self._cost = self._lanes.reshape(len(cost), -1)[:, : len(caps)]
        np.minimum(cost, caps, out=self._cost)
        self._cost *= people
        self._caps, self._cap_lanes = caps * people, np.zeros((rows, BLOCK))
        self._scale = people
        """A zone's price moves in proportion to its people."""
        self._all = np.arange(len(cost))
        parts = (self._cost[at : at + BLOCK] for at in range(0, len(cost), BLOCK))
        self._whole = all((part == part.round()).all() for part in parts)
        self._sites, self._value = self._all[:0], np.inf
        self._polished: set[bytes] = set()

    def _sums(self, caps: Floats, sites: Ints) -> Floats:
        self._cap_lanes.ravel()[: len(caps)] = caps
        out, size = np.empty(len(sites)), max(_CELLS_A_TASK // len(caps), 1)

        def fill(at: int) -> None:
            capped_sums(self._lanes, self._cap_lanes, sites[at : at + size], out[at : at + size])

        run_on_threads(fill, range(0, len(sites), size), self._run.limits.threads)
        self._run.steps += 1
        return out

    def _paid(self, sites: Ints) -> Floats:
        return self._cost[sites].min(axis=0) if len(sites) else self._caps

    def _offer(self, sites: Ints) -> None:
        if (value := float(self._paid(sites).sum())) < self._value:
            self._sites, self._value = np.sort(sites), value
        self._run.note(0, self._shown(self._value))

    def _greedy(self) -> Ints:
        sites, paid = self._all[:0], self._caps
        for _ in range(self._k):
            sums = self._sums(paid, self._all)
            sums[sites] = np.inf
            sites = np.append(sites, sums.argmin())
            paid = np.minimum(paid, self._cost[sites[-1]])
        return sites

    def _polish(self, sites: Ints, among: Ints) -> None:
        """Swap each site in turn for the best other, until none gains."""
        if (key := np.sort(sites).tobytes()) in self._polished:
            return
        self._polished.add(key)
        self._offer(sites := sites.copy())
        value, unchanged = float(self._paid(sites).sum()), 0
        for at in itertools.cycle(range(self._k)):
            if unchanged == self._k or self._run.spent >= 1:
                break
            sums = self._sums(self._paid(np.delete(sites, at)), among)
            unchanged += 1
            if sums.min() < value * (1 - 1e-12):
                sites[at], value, unchanged = among[sums.argmin()], float(sums.min()), 1
                self._offer(sites)

    @property
    def _enough(self) -> float:
        """A bound that shows that no plan is better than the best so far."""
        return self._value - max(_EQUAL * self._value, 0.999 * self._whole)

    def solved(self) -> Medians:
        self._polish(self._greedy(), self._all)
        order, state = itertools.count(), np.full(len(self._all), _FREE, np.int8)
        least = float(self._cost.min(axis=0).sum())
        waiting = [(least, next(order), state, self._paid(self._sites).copy())]
        most, patience = _MOST_NODE_BYTES / (len(state) + 8 * len(self._caps)), 30
        while waiting and waiting[0][0] < self._enough and self._run.spent < 1:
            if len(waiting) > most:
                break
            bound, _, state, prices = heapq.heappop(waiting)
            bound, prices, site = self._bounded(state, prices, bound, patience)
            for choice in (_IN, _OUT) * (bound < self._enough and site >= 0):
                (child := state.copy())[site] = choice
                heapq.heappush(waiting, (bound, next(order), child, prices))
            patience = 6
        proven = not waiting or waiting[0][0] >= self._enough
        return Medians(self._sites, self._value, self._value if proven else waiting[0][0])

    def _bounded(
        self, state: Ints, prices: Floats, known: float, patience: int
    ) -> tuple[float, Floats, int]:
        """Raise the bound by subgradient steps, and fix sites in ``state``.

        Gives the bound, its prices, and a site to branch on, which is -1 if one plan is left.
        """
        best, best_prices, stride, stale = -np.inf, prices, 2.0 if patience > 6 else 1.0, 0
        often, heading = np.zeros(len(state)), np.zeros(len(prices))
        while True:
            fixed, free = np.flatnonzero(state == _IN), np.flatnonzero(state == _FREE)
            if (left := self._k - len(fixed)) in (0, len(free)):
                self._offer(np.append(fixed, free[:left]))
                return np.inf, prices, -1
            if stride < 0.02 or best >= self._enough or self._run.spent >= 1:
                return max(best, known), best_prices, int(free[np.abs(often[free] - 0.5).argmin()])
            caps = self._paid(fixed)
            prices = np.minimum(prices, caps)
            worth = self._sums(prices, free) - prices.sum()
            ranked = np.argpartition(worth, left)
            chosen, spare = ranked[:left], ranked[left:]
            bound, sites = float(prices.sum() + worth[chosen].sum()), free[chosen]
            often *= 0.9
            often[sites] += 0.1
            self._offer(np.append(fixed, sites))
            state[free[spare[bound + worth[spare] - worth[chosen].max() >= self._enough]]] = _OUT
            state[free[chosen[bound - worth[chosen] + worth[spare[0]] >= self._enough]]] = _IN
            stale = 0 if bound > best + 1e-3 * (self._value - bound) else stale + 1
            if bound > best:
                best, best_prices = bound, prices
            if stale > patience:
                stride, stale = stride / 2, 0
                if patience > 6:
                    self._polish(np.append(fixed, sites), free)
            slope = 1.0 - (self._cost[sites] < prices).sum(axis=0)
            slope[(prices >= caps) & (slope > 0)] = 0
            heading = slope + 0.5 * heading
            scaled = heading * self._scale
            if not (size := float(heading @ scaled)):
                stride = 0
                continue
            prices = np.maximum(prices + stride * (self._value - bound) / size * scaled, 0)
