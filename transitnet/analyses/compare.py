"""Who gains and who loses between two scenarios. It never holds a whole matrix."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.analyses.people import Outcome
from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Floats, Ints, positions, texts
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand, Zones
from transitnet.routers.places import centroids_of
from transitnet.routers.plan import HeldMatrices, SkimPlan, Work
from transitnet.routers.router import Router

_SAME = 1e-5
"""Cells agree with exact arithmetic to this share, so a smaller change is none."""
_SUMS = ("compared", "lower", "higher", "gained", "lost", "base", "change", "squares")
"""What is summed for each origin, each pair counting once or by its trips."""


@dataclass(frozen=True, eq=False)
class Difference:
    """An engine of each matrix's change from one plan to another, with both its values."""

    base: SkimPlan
    other: SkimPlan
    matrices: tuple[str, ...]
    ratio: bool = False
    """The change is other ÷ base, rather than other less base."""

    @classmethod
    def plan(
        cls,
        base: Router,
        other: Router,
        matrices: Sequence[str] | None = None,
        ratio: bool = False,
        threads: int | None = None,
    ) -> SkimPlan:
        """The difference matrices of two studies of the same places."""
        for side in ("origins", "destinations"):
            if not np.array_equal(*(getattr(each.ends, side).ids for each in (base, other))):
                raise UsageError(f"the two studies' {side} differ", fix="Give both the same zones.")
        wanted = tuple(dict.fromkeys(matrices or ["cost"]))
        held = list(dict.fromkeys([*wanted, "cost"]))  # Only cost tells what is reachable.
        before, after = (router.plan(held, threads) for router in (base, other))
        if before.engine.by_rows != after.engine.by_rows:
            before, after = (
                _by_columns(*each, threads) for each in ((base, before), (other, after))
            )
        metadata = {key: value for key, value in before.metadata.items() if key != "scenario"}
        for key in ("date", "period"):
            metadata[key] = metadata[key] or after.metadata[key]
        return SkimPlan(
            before.ends,
            cls(before, after, wanted, ratio),
            metadata | {"other_parameters": after.metadata.get("parameters")},
            notes=tuple(dict.fromkeys(before.notes + after.notes)),
            warnings=tuple(dict.fromkeys(before.warnings + after.warnings)),
            diagonal=_diagonal(before, after, wanted, ratio),
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return self.base.ends.shape

    @property
    def names(self) -> tuple[str, ...]:
        """``cost_change``, ``cost_base``, ``cost_other``, and so on for each matrix."""
        parts = ("ratio" if self.ratio else "change", "base", "other")
        return tuple(f"{matrix}_{part}" for matrix in self.matrices for part in parts)

    @property
    def by_rows(self) -> bool:
        """Both plans agree."""
        return self.base.engine.by_rows

    def fill(self, first: int, out: Floats) -> None:
        """Compute one block. The change is NaN unless both values are known."""
        base, other = self.base.block(first).values, self.other.block(first).values
        for at, name in enumerate(self.matrices):
            before, after = base[self.base.names.index(name)], other[self.other.names.index(name)]
            out[3 * at : 3 * at + 3] = _three(before, after, self.ratio)


def _three(before: Floats, after: Floats, ratio: bool) -> list[Floats]:
    if not ratio:
        return [_change(before, after), before, after]
    return [np.divide(after, before, out=before * np.nan, where=before > 0), before, after]


def _diagonal(base: SkimPlan, other: SkimPlan, names: Sequence[str], ratio: bool) -> Floats:
    def own(plan: SkimPlan, name: str) -> Floats:
        zeros = np.zeros(len(plan.ids), dtype=np.float32)
        return zeros if plan.diagonal is None else plan.diagonal[plan.names.index(name)]

    return np.vstack([_three(own(base, name), own(other, name), ratio) for name in names])


def _by_columns(router: Router, plan: SkimPlan, threads: int | None) -> SkimPlan:
    """The plan in blocks of destinations. One whose engine cannot turn is computed and held."""
    if not plan.engine.by_rows:
        return plan
    engine = router.engine_by_columns(plan.names)
    return replace(plan, engine=engine or HeldMatrices(plan.names, plan.compute(threads), False))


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

    def layer(self, geographic: bool) -> Layer:
        """``by_zone`` with each zone's polygon, or else its point."""
        return zone_layer("compare", self.plan.centroids, self.by_zone(), geographic)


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
    change = _change(before, other.values[names.index(matrix)])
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


def _change(before: Floats, after: Floats) -> Floats:
    change = after - before
    change[np.abs(change) <= _SAME * np.maximum(before, after)] = 0
    return change


def _between_zones(demand: Demand, by_origin: bool) -> Demand:
    """The demand off the diagonal, sorted so that each block's is together."""
    rows = np.flatnonzero(demand.origin != demand.destination)
    rows = rows[np.argsort((demand.origin if by_origin else demand.destination)[rows])]
    return Demand(demand.origin[rows], demand.destination[rows], demand.trips[rows])


def shared_centroids(base: Setup, other: Setup) -> tuple[Zones | None, tuple[str, ...]]:
    """Without zones, an added stop or route adds centroids. Keep all that both networks have.

    None if the two agree as they are.
    """
    if base.zones is not None or base.by != other.by or base.between == "link-vertices":
        return None, ()
    before, after = centroids_of(base).ids, centroids_of(other).ids
    if np.array_equal(before, after):
        return None, ()
    ids = texts(dict.fromkeys([*before, *after]))
    shared = np.logical_and(*(positions(s.network.nodes.ids, ids) >= 0 for s in (base, other)))
    zones, alone = Zones.of(ids[shared], nodes=ids[shared]), ids[~shared].tolist()
    note = (
        f"Left out, since only one of the two has them: {counted(len(alone), 'added stop')} "
        f"({', '.join(alone[:5])}{', ...' if len(alone) > 5 else ''}). Zones would count them in."
    )
    return zones, (note,) if alone else ()
