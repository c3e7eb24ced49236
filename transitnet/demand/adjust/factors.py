"""The factors on a matrix that best explain some counts, with the paths held fixed.

A pair's trips are multiplied by five factors: one for the whole matrix, one by its length, one
for its origin, one for its destination, and its own. Their logarithms, and the counts' errors in
GEH, are taken to be normal about 0. The likeliest factors are found by Gauss-Newton steps, each
solved by conjugate gradients. Every product is one load and one sum along the
paths, so no table of pairs by counts is ever held.

How widely each kind varies is learnt from the counts as well, by re-estimating each variance from
the squares that it explains (MacKay's rule). So counts that no matrix can meet are trusted less,
and do not bend the matrix to fit their noise. So is a count whose volume strays from what the
fixed paths foretold, since there traffic changes path rather than follows the trips.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from transitnet.model.arrays import Floats
from transitnet.model.zones import Demand

_USUAL = np.array([0.1, 0.1, 0.15, 0.15, 0.3]) ** 2
"""Each kind's variance before any count is seen,"""
_WORTH = np.array([1.0, 1.0, 4.0, 4.0, 4.0])
"""and how many counts' evidence that belief is worth."""
_USUAL_NOISE, _NOISE_WORTH = 0.25, 10.0
"""The same for the square of a count's error in GEH."""
_OUTLYING = 3.0
"""An error of more than so many standard deviations counts as that many, in learning the noise."""
_WIDEST = 7.0
"""No logarithm of a factor goes beyond this."""
_SMALLER_VARY_MORE = 0.15
"""The spread of a cell's own factor goes as its trips to the minus this power."""
_STRAYING = 3.0
"""A count's variance grows by this times the square of its recent strays."""
_PRODUCTS, _HALVINGS = 20, 8


class Paths(Protocol):
    """The shares of each pair's trips that pass each count."""

    def volumes(self, trips: Floats) -> Floats:
        """By count, from trips by pair. They may be negative."""

    def passed(self, by_count: Floats) -> Floats:
        """By pair: the transpose of :meth:`volumes`."""


class Factors:
    """The fit so far. Logarithms are one vector: the total's, the length's, and so on."""

    def __init__(self, given: Demand, zones: int, cost: Floats, counts: Floats) -> None:
        self._given, self._zones, self._target = given, zones, _scaled(counts)
        self._by_length = _standardised(
            np.array([cost, np.log(cost + cost.mean() / 20 + 1e-9)]), given.trips
        )
        size = given.trips / np.average(given.trips, weights=given.trips)
        self._by_size = (size**-_SMALLER_VARY_MORE).clip(max=3)
        self._sizes = [1, 2, zones, zones, len(given.trips)]
        self._starts = np.cumsum([0, *self._sizes[:-1]])
        self._logs, self._probed = np.zeros((2, sum(self._sizes)))
        self._variance, self._strays = _USUAL.copy(), np.zeros(len(counts))
        self._probe = np.random.default_rng(0).choice([-1.0, 1.0], len(counts))
        self._foretold: Floats | None = None
        self._noise = _USUAL_NOISE
        """The mean square of the counts' own errors, in GEH."""
        self.trips = given.trips

    def improve(self, paths: Paths, volumes: Floats, pace: float) -> None:
        """Take a share of one step from ``trips``, which really give these ``volumes``."""
        trips, errors = self.trips, self._target - _scaled(volumes)
        if self._foretold is None:  # the first step is long, and so is not fitted closely
            variance = np.full(len(errors), self._noise + np.mean(errors**2) / 10)
        else:
            self._strays = (self._strays + (errors - self._foretold) ** 2) / 2
            variance = self._noise + _STRAYING * self._strays
        spread = np.repeat(np.sqrt(self._variance), self._sizes)
        slope, now = 1 / np.sqrt((volumes + 1) * variance), self._logs / spread

        def cause(by_count: Floats) -> Floats:
            return spread * self._by_factor(trips * paths.passed(slope * by_count))

        def curvature(step: Floats) -> Floats:
            return step + cause(slope * paths.volumes(trips * self._by_pair(spread * step)))

        def solved(wanted: Floats, most: int, guess: Floats | None = None) -> Floats:
            matrix = LinearOperator((len(now), len(now)), curvature, dtype=float)
            return cg(matrix, wanted, guess, rtol=1e-4, maxiter=most)[0]

        step = pace * solved(cause(errors / np.sqrt(variance)) - now, _PRODUCTS)
        offset, misfit = volumes - paths.volumes(trips), errors @ (errors / variance) + now @ now
        for tried in (now + step / 2**halving for halving in range(_HALVINGS)):
            new = self._given.trips * np.exp(self._by_pair(spread * tried).clip(-_WIDEST, _WIDEST))
            left = self._target - _scaled((offset + paths.volumes(new)).clip(0))
            if left @ (left / variance) + tried @ tried < misfit:
                self._logs, self.trips, errors = spread * tried, new, left
                break
        # One random probe estimates how many factors of each kind the counts pin down.
        probed = solved(probe := cause(self._probe), _PRODUCTS // 2, self._probed / spread)
        self._probed, self._foretold = probed * spread, errors
        self._learn(np.add.reduceat(probe * probed, self._starts), errors**2 / variance)

    def _learn(self, known: Floats, misses: Floats) -> None:
        """``misses`` are by count: the squared errors that are left, over their variances."""
        known = np.append(self._sizes[:2], known.clip(0, self._sizes)[2:])
        squares = np.add.reduceat(self._logs**2, self._starts)
        self._variance = (_WORTH * _USUAL + squares) / (_WORTH + known)
        left, spare = self._noise * misses.clip(max=_OUTLYING**2).sum(), len(misses) - known.sum()
        self._noise = float((_NOISE_WORTH * _USUAL_NOISE + left) / (_NOISE_WORTH + max(spare, 0)))

    def _by_pair(self, logs: Floats) -> Floats:
        total, length, origin, destination, cell = np.split(logs, self._starts[1:])
        ends = (origin + total)[self._given.origin] + destination[self._given.destination]
        return ends + cell * self._by_size + length @ self._by_length

    def _by_factor(self, by_pair: Floats) -> Floats:
        """The transpose of :meth:`_by_pair`."""
        ends = [
            np.bincount(it, by_pair, self._zones)
            for it in (self._given.origin, self._given.destination)
        ]
        return np.concatenate(
            [[ends[0].sum()], self._by_length @ by_pair, *ends, by_pair * self._by_size]
        )


def _scaled(volumes: Floats) -> Floats:
    """On this scale, a difference is very nearly a GEH."""
    return 2 * np.sqrt(volumes + 1)


def _standardised(rows: Floats, weights: Floats) -> Floats:
    rows = rows - np.average(rows, 1, weights)[:, None]
    spread = np.sqrt(np.average(rows**2, 1, weights))[:, None]
    return np.divide(rows, spread, out=np.zeros(rows.shape), where=spread > 1e-6)
