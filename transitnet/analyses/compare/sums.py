"""A change in cost, summed by origin. It never holds a whole matrix."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from transitnet.analyses.compare.difference import MONEY, Difference, change_in
from transitnet.demand.elastic import misleading
from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.zones import Demand
from transitnet.routers.plan import Block, SkimPlan, Work

Rows = slice | Ints
"""Some of the origins."""
ALL = slice(None)
_GREATEST = ("fall", "rise")
"""The figures that are each origin's greatest, and not its sum."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """The change in one matrix, over pairs of different centroids, other less base."""

    plan: SkimPlan
    """Of the difference matrices."""
    matrix: str
    weighted: bool
    """The sums count trips rather than pairs."""
    sums: dict[str, Floats]
    """By origin. See ``_changes`` and, if there are trips, ``_benefits``."""
    ratio: bool = False
    """The mean of one side over the mean of the other was asked for."""
    groups: dict[str, Floats] = field(default_factory=dict)
    """By column: each origin's people."""

    @classmethod
    def of_all(cls, classes: Sequence[Comparison], plan: SkimPlan) -> Comparison:
        """Several classes' trips together. A pair is counted for the class with most of them."""
        sums = {}
        for name in classes[0].sums:
            join = np.fmax if name in _GREATEST or name.startswith("pairs_") else np.add
            sums[name] = join.reduce([each.sums[name] for each in classes])
        return replace(classes[0], plan=plan, sums=sums)

    def totals(self, rows: Rows = ALL) -> dict[str, float]:
        """``sums`` over some origins."""
        return {
            name: float(np.fmax.reduce(it[rows]) if name in _GREATEST else it[rows].sum())
            for name, it in self.sums.items()
        }

    def summary(self, rows: Rows = ALL) -> dict[str, Any]:
        """The whole in a few figures. Means are over what is reachable in both."""
        total = self.totals(rows)
        compared = total["compared"]
        base, mean, squares = (
            total[name] / compared if compared else math.nan
            for name in ("base", "change", "squares")
        )
        counts = {
            "total": total["total"],
            "lower": total["lower"],
            "higher": total["higher"],
            "unchanged": max(compared - total["lower"] - total["higher"], 0),
            "gained": total["gained"],
            "lost": total["lost"],
            "not_compared": max(total["total"] - compared - total["gained"] - total["lost"], 0),
        }
        return {
            "matrix": self.matrix,
            "unit": "trips" if self.weighted else "pairs",
            **{name: count if self.weighted else round(count) for name, count in counts.items()},
            "pairs_gained": round(total["pairs_gained"]),
            "pairs_lost": round(total["pairs_lost"]),
            "mean_base": base,
            "mean_other": base + mean,
            "mean_change": mean,
            "sd_change": math.sqrt(max(squares - mean**2, 0)) if compared else math.nan,
            "min_change": 0.0 - total["fall"],
            "max_change": total["rise"],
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
    plan: SkimPlan,
    demand: Demand | None,
    groups: dict[str, Floats],
    work: Work,
    other_demand: Demand | None = None,
) -> Comparison:
    """Sum up the first matrix of a ``Difference.plan``, weighted by any demand.

    ``other_demand`` has the other side's own trips, if they differ.
    """
    difference, trips = plan.engine, None
    if not isinstance(difference, Difference):
        raise TypeError("compare takes the result of Difference.plan")
    if demand is not None:
        trips = _Trips.of(demand, demand if other_demand is None else other_demand, difference)
    sums: dict[str, Floats] = {}
    for origins, part in work.map(_reduce, (difference, trips), plan.firsts):
        for name, values in part.items():
            join, start = (np.fmax, np.nan) if name in _GREATEST else (np.add, 0.0)
            if name not in sums:
                sums[name] = np.full(len(plan.ids), start)
            sums[name][origins] = join(sums[name][origins], values)
    matrix = difference.matrices[0]
    return Comparison(plan, matrix, demand is not None, sums, difference.ratio, groups)


def require_trips(found: Comparison) -> None:
    """Refuse a demand that weights nothing."""
    if found.weighted and not found.sums["total"].any():
        raise InputError("the demand has no trips between different zones", fix="Check it.")


@dataclass(frozen=True, eq=False)
class _Trips:
    """The pairs off the diagonal that have trips on either side. Each block's are together."""

    origin: Ints
    destination: Ints
    base: Floats
    other: Floats

    @classmethod
    def of(cls, base: Demand, other: Demand, difference: Difference) -> _Trips:
        size, turn = np.int64(max(difference.shape)), 1 if difference.by_rows else -1
        sides = [each[each.origin != each.destination] for each in (base, other)]
        ends = [(each.origin, each.destination)[::turn] for each in sides]
        keys = [strip * size + across for strip, across in ends]
        pairs = np.sort(keys[0]) if other is base else np.union1d(*keys)
        trips = (
            np.bincount(np.searchsorted(pairs, key), each.trips, len(pairs)).astype(float)
            for key, each in zip(keys, sides, strict=True)
        )
        return cls(*np.divmod(pairs, size)[::turn], *trips)

    def in_block(self, block: Block, by_rows: bool) -> _Trips:
        """With their places in that block."""
        rows, columns = block.origins, block.destinations
        strip, axis = (rows, self.origin) if by_rows else (columns, self.destination)
        own = slice(*np.searchsorted(axis, [strip.start, strip.stop]))
        places = self.origin[own] - rows.start, self.destination[own] - columns.start
        return _Trips(*places, self.base[own], self.other[own])


def _reduce(
    shared: tuple[Difference, _Trips | None], first: int
) -> tuple[slice, dict[str, Floats]]:
    """One block's origins, and its figures for each."""
    difference, trips = shared
    plans, matrix = (difference.base, difference.other), difference.matrices[0]
    blocks = [plan.block(first) for plan in plans]
    base, other = (
        dict(zip(plan.names, block.values, strict=True))
        for plan, block in zip(plans, blocks, strict=True)
    )
    rows, columns = blocks[0].origins, blocks[0].destinations
    had, has = ~np.isnan(base["cost"]), ~np.isnan(other["cost"])
    found = {"pairs_gained": (has > had).sum(axis=1), "pairs_lost": (had > has).sum(axis=1)}
    weights = difference.base.ends.own_column[rows, None] != np.arange(columns.start, columns.stop)
    if trips is not None:
        trips, weights = trips.in_block(blocks[0], difference.by_rows), np.zeros(had.shape)
        cells = trips.origin, trips.destination
        weights[cells] = trips.base
        terms = _benefits(trips, *({k: v[cells] for k, v in it.items()} for it in (base, other)))
        found |= {name: np.bincount(trips.origin, it, len(had)) for name, it in terms.items()}
    part_gained, part_lost, doubtful = _served(base, other)
    hidden = doubtful & (matrix != "served" and not matrix.startswith("time_p"))
    after = np.where(hidden, np.nan, other[matrix]) if hidden.any() else other[matrix]
    reach = {"had": had, "has": has, "gained": has > had, "lost": had > has}
    if "served" in base:
        reach |= {"part_gained": part_gained, "part_lost": part_lost, "doubtful": hidden}
    found |= {name: (weights * each).sum(axis=1) for name, each in reach.items()}
    return rows, found | _changes(base[matrix], after, weights)


def _served(base: dict[str, Floats], other: dict[str, Floats]) -> tuple[Floats, Floats, Flags]:
    """By pair that both sides can travel: the shares of its minutes with a journey that are gained
    and lost, and whether those turn its mean cost the wrong way. Off the timetable, none are."""
    if "served" not in base:
        return np.zeros(1), np.zeros(1), np.zeros(1, bool)
    before, after = base["served"], other["served"]
    both = (before > 0) & (after > 0)
    share = np.divide(after - before, np.maximum(before, after), out=0 * before, where=both)
    doubtful = misleading(change_in(base["cost"], other["cost"]), before, after)
    return share.clip(0), (-share).clip(0), doubtful


def _changes(before: Floats, after: Floats, weights: Floats | Flags) -> dict[str, Floats]:
    """Each pair counts once, or by its trips."""
    before = before.astype(np.float64)
    change = change_in(before, after)
    change[weights == 0] = np.nan
    found = {"fall": -np.fmin.reduce(change, axis=1), "rise": np.fmax.reduce(change, axis=1)}
    compared = ~np.isnan(change)
    change, before = np.where(compared, change, 0), np.where(compared, before, 0)
    terms = {"compared": compared, "lower": change < 0, "higher": change > 0}
    terms |= {"base": before, "change": change}
    terms["squares"] = change**2
    found["total"] = weights.sum(axis=1)
    return found | {name: (weights * term).sum(axis=1) for name, term in terms.items()}


def _benefits(
    trips: _Trips, base: dict[str, Floats], other: dict[str, Floats]
) -> dict[str, Floats]:
    """By pair, from its cells. A pair that only one side can travel has no benefit to measure."""
    before, after = base["cost"].astype(np.float64), other["cost"].astype(np.float64)
    had, has = ~np.isnan(before), ~np.isnan(after)
    part_gained, part_lost, doubtful = _served(base, other)
    saved = -np.nan_to_num(change_in(before, after)) * ~doubtful
    terms = {
        "benefit": (trips.base + trips.other) / 2 * saved,
        "trips_base": trips.base * (had & has),
        "trips_other": trips.other * (had & has),
        "trips_gained": trips.other * ((has > had) + part_gained),
        "trips_lost": trips.base * ((had > has) + part_lost),
        "spent_base": trips.base * np.nan_to_num(before),
        "spent_other": trips.other * np.nan_to_num(after),
    }
    # A pair that one side does not price counts on neither, or a new route would seem to be free.
    old, new = (
        next((it[name] for name in MONEY if name in it), np.zeros(len(before)))
        for it in (base, other)
    )
    unpriced = had & np.isnan(old) | has & np.isnan(new)
    terms["revenue_base"] = trips.base * np.nan_to_num(old) * ~unpriced
    terms["revenue_other"] = trips.other * np.nan_to_num(new) * ~unpriced
    return terms | {"trips_unpriced": trips.other * unpriced}
