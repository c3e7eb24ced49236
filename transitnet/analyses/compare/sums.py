"""A change in cost, summed by origin. It never holds a whole matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.analyses.compare.difference import Difference, change_in
from transitnet.analyses.people import Outcome
from transitnet.errors import InputError
from transitnet.model.arrays import Floats, Ints
from transitnet.model.zones import Demand
from transitnet.routers.plan import SkimPlan, Work

_SUMS = ("compared", "lower", "higher", "gained", "lost", "base", "change", "squares")
"""What is summed for each origin, each pair counting once or by its trips."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """The change in one matrix, over pairs of different centroids, other less base."""

    plan: SkimPlan
    """Of the difference matrices."""
    matrix: str
    weighted: bool
    """The sums count trips rather than pairs."""
    total: float
    """All the pairs, or all the trips between different centroids."""
    sums: dict[str, Floats]
    """By origin."""
    pairs_gained: int
    pairs_lost: int
    least: float
    most: float
    ratio: bool = False
    """The mean of one side over the mean of the other was asked for."""
    groups: dict[str, Floats] = field(default_factory=dict)
    """By column: each origin's people."""

    @cached_property
    def people(self) -> dict[str, Outcome]:
        """By group. A zone is better off if it reaches more places, or else if its mean falls."""
        change, reach = self.by_zone()["mean_change"], self.sums["gained"] - self.sums["lost"]
        better = np.where(reach != 0, reach, -change)
        return {name: Outcome.of(each, change, better) for name, each in self.groups.items()}

    def summary(self) -> dict[str, Any]:
        """The whole in a few figures. Means are over what is reachable in both."""
        total = {name: float(values.sum()) for name, values in self.sums.items()}
        compared = total["compared"]
        base, mean, squares = (
            total[name] / compared if compared else math.nan
            for name in ("base", "change", "squares")
        )
        counts = {
            "total": self.total,
            "lower": total["lower"],
            "higher": total["higher"],
            "unchanged": max(compared - total["lower"] - total["higher"], 0),
            "gained": total["gained"],
            "lost": total["lost"],
            "not_compared": max(self.total - compared - total["gained"] - total["lost"], 0),
        }
        return {
            "matrix": self.matrix,
            "unit": "trips" if self.weighted else "pairs",
            **{name: count if self.weighted else round(count) for name, count in counts.items()},
            "pairs_gained": self.pairs_gained,
            "pairs_lost": self.pairs_lost,
            "mean_base": base,
            "mean_other": base + mean,
            "mean_change": mean,
            "sd_change": math.sqrt(max(squares - mean**2, 0)) if compared else math.nan,
            "min_change": self.least,
            "max_change": self.most,
        } | ({"mean_ratio": (base + mean) / base if base else math.nan} if self.ratio else {})

    def by_zone(self) -> dict[str, Any]:
        """The same for the journeys from each centroid, as columns."""
        compared = np.where(self.sums["compared"] > 0, self.sums["compared"], np.nan)
        base, change = self.sums["base"] / compared, self.sums["change"] / compared
        counts = {name: self.sums[name] for name in ("lower", "higher", "gained", "lost")}
        return {
            "id": self.plan.ids,
            "mean_base": base,
            "mean_other": base + change,
            "mean_change": change,
            **({"mean_ratio": 1 + change / np.where(base > 0, base, np.nan)} if self.ratio else {}),
            **{name: it if self.weighted else it.astype(np.int64) for name, it in counts.items()},
        }

    def most_affected(self, count: int = 5) -> dict[str, list[dict[str, Any]]]:
        """The centroids whose mean falls and rises most, and that gain and lose the most reach."""
        columns = self.by_zone()
        change = np.nan_to_num(columns["mean_change"])
        ranks = {"lower": -change, "higher": change} | {k: columns[k] for k in ("gained", "lost")}
        return {
            name: [
                {column: values[zone] for column, values in columns.items()}
                for zone in np.argsort(-rank, kind="stable")[:count]
                if rank[zone] > 0
            ]
            for name, rank in ranks.items()
        }


def compare(
    plan: SkimPlan, demand: Demand | None, groups: dict[str, Floats], work: Work
) -> Comparison:
    """Sum up the first matrix of a ``Difference.plan``, weighted by any demand."""
    difference, total = plan.engine, float(plan.ends.pairs)
    if not isinstance(difference, Difference):
        raise TypeError("compare takes the result of Difference.plan")
    if demand is not None:
        demand = _between_zones(demand, difference.by_rows)
        total = float(demand.trips.sum())
        if not total:
            raise InputError("the demand has no trips between different zones", fix="Check it.")
    sums = np.zeros((len(_SUMS), len(plan.ids)))
    reach, extremes = np.zeros(2, np.int64), np.full(2, np.nan)
    for part in work.map(_reduce, (difference, demand), plan.firsts):
        sums[:, part.origins] += part.sums
        reach += part.reach
        extremes = np.fmax(extremes, part.extremes)
    return Comparison(
        plan,
        difference.matrices[0],
        demand is not None,
        total,
        dict(zip(_SUMS, sums, strict=True)),
        pairs_gained=int(reach[0]),
        pairs_lost=int(reach[1]),
        least=0.0 - float(extremes[0]),
        most=float(extremes[1]),
        ratio=difference.ratio,
        groups=groups,
    )


@dataclass(frozen=True, eq=False)
class _Part:
    origins: slice
    sums: Floats
    reach: Ints
    """Pairs gained and lost."""
    extremes: Floats
    """The greatest fall and the greatest rise."""


def _reduce(shared: tuple[Difference, Demand | None], first: int) -> _Part:
    difference, demand = shared
    base, other = difference.base.block(first), difference.other.block(first)
    rows, columns = base.origins, base.destinations
    names, matrix = difference.base.names, difference.matrices[0]
    before = base.values[names.index(matrix)].astype(np.float64)
    change = change_in(before, other.values[names.index(matrix)])
    had, has = (~np.isnan(block.values[names.index("cost")]) for block in (base, other))
    weights = difference.base.ends.own_column[rows, None] != np.arange(columns.start, columns.stop)
    if demand is not None:
        strip, axis = (rows, demand.origin) if difference.by_rows else (columns, demand.destination)
        own = slice(*np.searchsorted(axis, [strip.start, strip.stop]))
        weights = np.zeros(change.shape)
        cells = demand.origin[own] - rows.start, demand.destination[own] - columns.start
        weights[cells] = demand.trips[own]
    compared = ~np.isnan(change) & (weights > 0)
    counted = change[compared]
    change, before = np.where(compared, change, 0), np.where(compared, before, 0)
    gained, lost = has & ~had, had & ~has
    terms = (compared, change < 0, change > 0, gained, lost, before, change, change**2)
    return _Part(
        rows,
        np.array([(weights * term).sum(axis=1) for term in terms]),
        np.array([gained.sum(), lost.sum()]),
        np.array([-counted.min(), counted.max()] if len(counted) else [np.nan, np.nan]),
    )


def _between_zones(demand: Demand, by_origin: bool) -> Demand:
    """The demand off the diagonal, sorted so that each block's is together."""
    rows = np.flatnonzero(demand.origin != demand.destination)
    rows = rows[np.argsort((demand.origin if by_origin else demand.destination)[rows])]
    return Demand(demand.origin[rows], demand.destination[rows], demand.trips[rows])
