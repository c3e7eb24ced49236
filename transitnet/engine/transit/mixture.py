"""The shares of some loadings at which none of them costs less than their mixture.

This is the master problem of simplicial decomposition. A minute aboard costs more by
``weight * (volume / capacity) ** power``. Those who board at a call add to its hop's volume, but
do not sit through its dwell, so there is no objective to descend: the steps are Newton's, and
each stops where the loadings that it moves passengers to and from cost the same.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.model.arrays import Floats

_MOST_STEPS = 200
_NOISE = 1e-12


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each row is one loading of all the trips, and each column a hop."""

    plain: Floats
    """By loading: its cost with no crowding."""
    load: Floats
    """The volume as a share of the capacity."""
    aboard: Floats
    """The cost of all the minutes aboard, with no crowding."""
    weight: float
    power: float

    def added(self, shares: Floats) -> Floats:
        """By hop: the share that crowding adds to the cost of a minute."""
        return self.weight * (shares @ self.load) ** self.power

    def costs(self, shares: Floats) -> Floats:
        """By loading: its cost under the crowding of a mixture."""
        return self.plain + self.aboard @ self.added(shares)

    def balanced(self, shares: Floats, gap: float) -> Floats:
        """From some shares, to those at which no loading is cheaper by more than that part."""
        for _ in range(_MOST_STEPS):
            costs = self.costs(shares)
            if shares @ costs - costs.min() <= max(gap, _NOISE) * (shares @ costs):
                break
            shares = self._moved(shares, self._direction(shares, costs - shares @ costs))
        return shares

    def _direction(self, shares: Floats, excess: Floats) -> Floats:
        """Newton's among the loadings in use and the cheapest; else from dearest to cheapest."""
        way, cheapest = np.zeros(len(shares)), excess.argmin()
        load, aboard = shares @ self.load, shares @ self.aboard
        slope = self.weight * self.power * load ** (self.power - 1)
        for used in (np.union1d(np.flatnonzero(shares), [cheapest]), np.flatnonzero(shares)):
            way[:] = 0
            apart = (self.aboard[used] - aboard) * slope @ (self.load[used] - load).T
            apart += np.eye(len(used)) * (1e-9 * np.abs(apart).max() + _NOISE)
            system = np.block([[apart, np.ones((len(used), 1))], [np.ones(len(used)), 0]])
            way[used] = np.linalg.solve(system, np.append(-excess[used], 0))[:-1]
            if (way[shares == 0] >= 0).all() and way @ excess < 0 and way.min() < 0:
                return way
        way[:] = 0
        way[cheapest], way[np.where(shares > 0, excess, -np.inf).argmax()] = 1, -1
        return way

    def _moved(self, shares: Floats, way: Floats) -> Floats:
        """As far as the move saves anything, or until a share runs out."""
        room = np.where(way < 0, shares, np.inf) / np.where(way < 0, -way, 1)
        way = way * room.min()
        load, more, aboard = shares @ self.load, way @ self.load, way @ self.aboard
        plain = way @ (self.plain - self.plain.mean())

        def rate(step: float) -> float:
            return plain + self.weight * aboard @ np.maximum(load + step * more, 0) ** self.power

        low, high, step = (0.0, rate(0)), (1.0, rate(1)), 1.0
        enough = abs(low[1]) / 100
        for turn in range(60 * bool(high[1] > 0 > low[1])):  # by the chord, and by halves in turn
            part = 0.5 if turn % 2 else low[1] / (low[1] - high[1])
            step = low[0] + part * (high[0] - low[0])
            if abs(here := rate(step)) <= enough:
                break
            low, high = ((step, here), high) if here < 0 else (low, (step, here))
        moved = np.maximum(shares + step * way, 0)
        moved[room.argmin()] *= step < 1
        return moved / moved.sum()


@dataclass(frozen=True, eq=False)
class MeanEngine:
    """An engine whose matrices, but for ``cost``, are means over the ways of several loadings."""

    cheapest: Engine
    """Of ``cost`` alone."""
    parts: tuple[tuple[float, Engine], ...]
    """Each with its share."""
    names: tuple[str, ...]
    shape: tuple[int, int]
    by_rows: bool = False

    def fill(self, first: int, out: Floats) -> None:
        """Compute one block."""
        part, out[:] = np.empty(out.shape, np.float32), 0
        for share, engine in self.parts:
            engine.fill(first, part)
            out += share * part
        if "cost" in self.names:
            self.cheapest.fill(first, out[self.names.index("cost"), None])
