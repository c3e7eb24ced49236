"""Results in people: zones weighted by who lives there."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Floats
from transitnet.model.zones import Zones, column_of


def weights_of(zones: Zones, asked: str | None) -> tuple[str | None, Floats]:
    """The column that was asked for, or else any population, or else 1 for each zone."""
    usual = (name for name in zones.attributes if name.casefold() in ("population", "pop"))
    name = column_of(zones, asked) if asked else next(usual, None)
    if name is not None:
        weights = np.nan_to_num(zones.attributes[name])
        if weights.min() >= 0 and weights.any():
            return name, weights
        if asked:
            raise InputError(
                f"{name} cannot weight the summary",
                fix="Choose a column that is never negative, and not 0 in every zone.",
            )
    return None, np.ones(len(zones))


def percentiles(values: Floats, weights: Floats) -> dict[str, float]:
    """The figures for the typical resident, or with equal weights the typical zone."""
    if not weights.any():
        return dict.fromkeys(("mean", "p10", "median", "p90"), math.nan)
    spread = np.quantile(values, [0.1, 0.5, 0.9], weights=weights, method="inverted_cdf").tolist()
    mean = float(np.average(values, weights=weights))
    return {"mean": mean} | dict(zip(("p10", "median", "p90"), spread, strict=True))


@dataclass(frozen=True)
class Outcome:
    """How many of a group are better off and worse off, and by how much on average."""

    people: float
    gain: float
    lose: float
    unchanged: float
    mean_gain: float
    """The size of the change, for those who gain. NaN if none does."""
    mean_loss: float
    mean_change: float
    """With its sign, over the whole group."""

    @classmethod
    def of(cls, people: Floats, change: Floats, better: Floats) -> Outcome:
        """By zone: its people, its change (NaN if unknown), and above 0 if that is a gain."""

        def mean(among: np.ndarray) -> float:
            weights = people * (among & ~np.isnan(change))
            total = weights.sum()
            return float(weights @ np.nan_to_num(change) / total) if total else math.nan

        sides = better > 0, better < 0, ~((better > 0) | (better < 0))
        gain, lose, unchanged = (float(people[side].sum()) for side in sides)
        means = abs(mean(sides[0])), abs(mean(sides[1])), mean(np.ones(len(people), dtype=bool))
        return cls(float(people.sum()), gain, lose, unchanged, *means)
