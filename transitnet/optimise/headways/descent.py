"""The search for headways: a load gives every route's slope, and a knapsack spends the hours.

A wait falls as 1 / frequency, so the slopes give a forecast for each choice of each route. The
choices with the best forecast for the budget are then loaded, and kept if they are truly better.
Later steps free only some routes, and blur the forecast, so as to try what it misjudges.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.engine.transit.loader import (
    ALIGHT_FOR_GOOD,
    ALIGHT_TO_CHANGE,
    BOARD_AGAIN,
    BOARD_FIRST,
)
from transitnet.engine.transit.repeated import Repeated
from transitnet.engine.trips import STRANDED, Trips
from transitnet.model.arrays import Floats, Ints
from transitnet.optimise.effort import Run
from transitnet.optimise.headways.choices import Choices

_WHOLE_STEPS = 6
"""So many first steps free every route."""
_PATIENCE, _PATIENCE_A_ROUTE = 600, 10
"""The search ends after so many steps that find nothing."""
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Frequencies:
    """A transit search, and what its calls' frequencies depend on."""

    search: Repeated
    trips: Trips
    starts: Ints
    """Each pattern's calls."""
    row: Ints
    """By call: its route's row among the choices, or one past the last."""
    today: Floats
    each_minute: Floats
    """By call: its frequency if its route had a headway of one minute."""
    room: Floats
    """By pattern: the passengers that fit at a frequency of 1. Infinite if that is not known."""


@dataclass(frozen=True, eq=False)
class _Tried:
    choice: Ints
    cost: float
    slope: Floats
    frequency: Floats
    fullness: Floats
    """By route: its fullest hop's passengers, as a share of the places."""
    faults: float
    """Journeys lost, and the overflow of routes that were cut."""


class Descent:
    """Holds the best choice for each route so far."""

    def __init__(self, model: Frequencies, choices: Choices, budget: float, run: Run) -> None:
        self._model, self._choices, self._budget, self._run = model, choices, budget, run
        self._rows = np.arange(len(choices.route))
        self._luck = np.random.default_rng(run.limits.seed)
        self._level = self._summed(np.ones(len(model.row)))
        """By choice: the sum of the route's frequencies."""
        self._is_cut = self._level < self._level[:, :1] * (1 - _SLACK)
        self._idle = 0
        self._seen: set[bytes] = set()
        self._best = self._tried(np.isfinite(choices.hours).argmax(axis=1))

    @property
    def choice(self) -> Ints:
        """By route."""
        return self._best.choice

    @property
    def is_sound(self) -> bool:
        """It is within the budget, and has no faults."""
        return not any(self._rank(self._best)[:2])

    @property
    def fullest_cut(self) -> int:
        """The fullest of the routes that are cut."""
        return int(np.argmax(self._best.fullness * self._is_cut[self._rows, self.choice]))

    @property
    def cost(self) -> float:
        """The mean."""
        return self._best.cost / float(self._model.trips.trips.sum())

    def improve(self, steps: int, least: float) -> bool:
        """Take some steps, and say whether the search is over. Over the budget, it goes on.

        ``least`` is the cost to tell of: that of the best plan whose hours have been measured.
        """
        patience = _PATIENCE + _PATIENCE_A_ROUTE * len(self._rows)
        for _ in range(steps):
            if (self._idle >= patience or self._run.spent >= 1) and not self._rank(self._best)[0]:
                break
            choice, self._idle = self._proposed(), self._idle + 1
            if choice.tobytes() not in self._seen or self._rank(self._best)[0]:
                self._seen.add(choice.tobytes())
                if self._rank(tried := self._tried(choice)) < self._rank(self._best):
                    self._best, self._idle = tried, 0
            self._run.note(1, least, self._idle / patience)
        return self._idle >= patience or self._run.spent >= 1

    def _rank(self, tried: _Tried) -> tuple[float, float, float]:
        over = self._choices.hours[self._rows, tried.choice].sum() - self._budget * (1 + _SLACK)
        return max(over, 0.0), tried.faults, tried.cost

    def _by_route(self, by_call: Floats) -> Floats:
        return np.bincount(self._model.row, by_call, len(self._rows) + 1)[:-1].astype(float)

    def _summed(self, weight: Floats) -> Floats:
        """By choice: the sum over the route's calls of their weights x their frequencies."""
        model, own = self._model, self._model.row < len(self._rows)
        sums = self._by_route(weight * np.where(own, model.each_minute, 0))[:, None]
        sums = sums / self._choices.headway
        sums[:, 0] = self._by_route(weight * np.where(own, model.today, 0))
        return sums

    def _tried(self, choice: Ints) -> _Tried:
        model = self._model
        headway = np.append(self._choices.headway[self._rows, choice], np.nan)[model.row]
        frequency = np.where(np.isnan(headway), model.today, model.each_minute / headway)
        loaded = model.search.under(frequency).load(model.trips, self._run.limits.threads)
        on, off = [BOARD_FIRST, BOARD_AGAIN], [ALIGHT_FOR_GOOD, ALIGHT_TO_CHANGE]
        aboard = np.cumsum(loaded.by_call[on].sum(axis=0) - loaded.by_call[off].sum(axis=0))
        most, often = (np.maximum.reduceat(it, model.starts[:-1]) for it in (aboard, frequency))
        fullness = np.zeros(len(choice) + 1)
        np.maximum.at(
            fullness, model.row[model.starts[:-1]], most / model.room / often.clip(_SLACK)
        )
        overflow = (fullness[:-1] - 1 - 1e-6).clip(0) @ self._is_cut[self._rows, choice]
        faults = float(overflow + loaded.account[STRANDED].sum())
        return _Tried(choice, loaded.cost, loaded.slope, frequency, fullness[:-1], faults)

    def _proposed(self) -> Ints:
        best, luck, hours = self._best, self._luck, self._choices.hours
        over = self._rank(best)[0] > 0
        early = self._run.steps < _WHOLE_STEPS or over
        blur = 0.0 if early else 0.5 * luck.random() ** 2
        now = self._rows, best.choice
        ratio, along = self._level / self._level[now][:, None], self._summed(best.slope)
        forecast = (along - along[now][:, None]) / ratio ** (1 if early else luck.uniform(0.5, 1.2))
        forecast *= np.exp(blur * luck.standard_normal((len(ratio), 1)))
        forecast += blur * np.abs(forecast).mean() * 0.1 * luck.standard_normal(forecast.shape)
        if over:  # the forecast is surest for no change, so that is given a start
            forecast[now] -= 2e-6 * best.cost
        # Some passengers leave a route that is cut, so a few cuts that seem too deep are tried.
        allowed = ~self._is_cut | (best.fullness[:, None] / ratio <= 1 + blur)
        if not (early or best.faults):
            free = round(2 * (len(ratio) / 2) ** luck.random())
            allowed[luck.permutation(len(ratio))[free:]] = False
            allowed[now] = True
        if np.where(allowed, hours, np.inf).min(axis=1).sum() > self._budget * (1 + _SLACK):
            allowed[:] = True
        return _knapsack(forecast, np.where(allowed, hours, np.inf), self._budget * (1 + _SLACK))


def _knapsack(cost: Floats, hours: Floats, budget: float) -> Ints:
    """A choice in each row, for nearly the least cost within the budget.

    A price on hours is found that just meets the budget, and then what is left over is spent.
    """
    rows, cost = np.arange(len(cost)), np.where(np.isfinite(hours), cost, np.inf)
    choice, hours = hours.argmin(axis=1), np.nan_to_num(hours, posinf=0)
    low, high = -30.0, 30.0
    for _ in range(24):
        price = (low + high) / 2
        tried = (cost + np.exp(price) * hours).argmin(axis=1)
        if hours[rows, tried].sum() <= budget:
            high, choice = price, tried
        else:
            low = price
    while True:
        more = hours - hours[rows, choice][:, None]
        gain = np.where(
            more <= budget - hours[rows, choice].sum(), cost[rows, choice][:, None] - cost, 0
        )
        if not gain.max() > 0:
            return choice
        row, column = np.unravel_index(gain.argmax(), gain.shape)
        choice[row] = column
