"""Fitting a matrix to its row and column totals, and the gravity model that rests on that."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints

TOLERANCE = 1e-10
"""Of each total, relative to itself."""
_GOOD_ENOUGH = 1e-6
_MOST_ROUNDS = 4000
_REMEMBERED = 12
_WIDEST_SCALE = 300.0
"""A factor's logarithm stays within this, so that sums of products cannot overflow."""


class Unbalanced(Exception):
    """No scaling was found that meets the totals.

    If none exists, ``columns`` want more than all the ``rows`` with a cell in them can give.
    If one may exist, both are empty.
    """

    def __init__(self, rows: Ints, columns: Ints) -> None:
        self.rows, self.columns = rows, columns


def balance(seed: Floats, rows: Floats, columns: Floats, start: Floats | None = None) -> Floats:
    """Scale ``seed`` in place to positive totals of equal sum. Returns the columns' log factors.

    This is Furness's method, which crawls where trips are short. So each round is extrapolated
    from the last few (Anderson's mixing), unless that raises the convex function which a plain
    round always lowers. ``start`` is the answer to a like problem.
    """
    share, wanted = rows / rows.sum(), columns / columns.sum()

    def round_from(scale: Floats) -> tuple[float, Floats]:
        """The function's value, and the change that a plain round would make."""
        factor = np.exp(scale)
        sums = seed @ factor
        got = factor * ((share / sums) @ seed)
        return float(share @ np.log(sums) - wanted @ scale), np.log(wanted / got)

    scale = np.zeros(len(columns)) if start is None else start
    past: list[tuple[Floats, Floats]] = []
    with np.errstate(all="ignore"):
        value, step = round_from(scale)
        for done in range(1, _MOST_ROUNDS):
            if not np.abs(step).max() > TOLERANCE:
                break
            if (
                done >= 64
                and done.bit_count() == 1
                and (short := _shortfall(seed, share, wanted, scale))
            ):
                raise short
            past = [*past[-_REMEMBERED:], (scale + step, step)]
            for trial in map(_centred, (_mixed(past, wanted), scale + step)):
                new_value, new_step = round_from(trial)
                if new_value <= value + 1e-14 * (1 + abs(value)) and np.isfinite(new_step).all():
                    break
                past = past[-1:]
            if not np.isfinite(new_step).all():
                break
            scale, value, step = trial, new_value, new_step
    if not np.abs(step).max() <= _GOOD_ENOUGH:
        nothing = np.zeros(0, np.int32)
        raise _shortfall(seed, share, wanted, scale) or Unbalanced(nothing, nothing)
    seed *= np.exp(scale)
    seed *= (rows / seed.sum(axis=1))[:, None]
    return scale


def _centred(scale: Floats) -> Floats:
    return np.clip(scale - (scale.max() + scale.min()) / 2, -_WIDEST_SCALE, _WIDEST_SCALE)


def _mixed(past: list[tuple[Floats, Floats]], weight: Floats) -> Floats:
    """The mixture of past rounds' results whose changes most nearly cancel."""
    results, steps = (np.array(each) for each in zip(*past, strict=True))
    steps *= np.sqrt(weight)
    mixture = np.linalg.lstsq(np.diff(steps, axis=0).T, steps[-1], rcond=1e-10)[0]
    return results[-1] - mixture @ np.diff(results, axis=0)


def _shortfall(seed: Floats, rows: Floats, columns: Floats, scale: Floats) -> Unbalanced | None:
    """A proof that the totals cannot be met: the factors of starved columns grow without end."""
    order = np.argsort(-scale, kind="stable")
    first = (seed > 0)[:, order].argmax(axis=1)
    lack = np.cumsum(columns[order] - np.bincount(first, rows, len(order)))
    if lack.max() <= 1e-9:
        return None
    last = int(lack.argmax())
    return Unbalanced(np.flatnonzero(first <= last), np.sort(order[: last + 1]))


@dataclass(eq=False)
class Gravity:
    """Trips in proportion to ``cost ** alpha * exp(-beta * cost)``, within both sets of totals."""

    cost: Floats
    """``(rows, columns)``, NaN where there is no journey. Each row and column has a journey."""
    rows: Floats
    columns: Floats
    least: Floats
    """By row: what a cost of 0 counts as, when it is raised to a power."""

    def __post_init__(self) -> None:
        self._closed = np.isnan(self.cost)
        self.cost = np.where(self._closed, 0, self.cost)
        self.trips = np.empty(self.cost.shape)
        """Of the last fit."""
        self._scale: Floats | None = None

    def log_cost(self) -> Floats:
        """The logarithm of each cost, or of what stands in for 0."""
        return np.log(np.where(self.cost > 0, self.cost, self.least[:, None]), dtype=np.float64)

    def fit(self, alpha: float, beta: float) -> float:
        """Fill ``trips``, and return their mean cost."""
        seed = np.multiply(self.cost, -beta, out=self.trips, dtype=np.float64)
        if alpha:
            seed += alpha * self.log_cost()
        seed[self._closed] = -np.inf
        # Scaling a row or a column changes nothing, and keeps its largest cell from underflowing.
        seed -= seed.max(axis=1, keepdims=True)
        seed -= seed.max(axis=0)
        np.exp(np.maximum(seed, -_WIDEST_SCALE, out=seed), out=seed)
        seed[self._closed] = 0
        self._scale = balance(seed, self.rows, self.columns, self._scale)
        return self.mean(self.cost)

    def mean(self, values: Floats) -> float:
        """Over the trips of the last fit."""
        return float(np.einsum("ij,ij", self.trips, values) / self.rows.sum())
