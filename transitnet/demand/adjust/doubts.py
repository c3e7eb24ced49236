"""What to know before trusting adjusted trips: how far they moved, and which counts disagree."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.demand.adjust.factors import Paths
from transitnet.demand.counts.fit import GOOD_GEH, Fit
from transitnet.demand.counts.sites import named
from transitnet.errors import counted
from transitnet.model.arrays import Flags, Floats
from transitnet.model.zones import Demand

_FAR = {"trips": 0.15, "trip_ends": 0.2, "cells": 0.3, "mean_cost": 0.1}
"""Changes beyond these are more than a correction."""
_MOST_EXAMINED = 12
_MOST_MISSED = 0.15
_MOSTLY = 0.75
_PLAIN_GEH = 2.0
"""A count that is missed by less than this contradicts nothing."""


@dataclass(frozen=True)
class Moved:
    """How far a matrix moved. A share is the sum of the changes' sizes, over the trips before."""

    trips_before: float
    trips_after: float
    cells: float
    origins: float
    destinations: float
    mean_cost_before: float
    """At the same costs both times, with no congestion."""
    mean_cost_after: float

    @classmethod
    def of(cls, old: Demand, trips: Floats, travels: Flags, cost: Floats, zones: int) -> Moved:
        """``cost`` is of the pairs that travel."""
        total, change = float(old.trips.sum()), trips - old.trips
        changes = (
            change,
            *(np.bincount(end, change, zones) for end in (old.origin, old.destination)),
        )
        shares = (float(np.abs(each).sum() / total) for each in changes)
        means = (float(np.average(cost, weights=each[travels])) for each in (old.trips, trips))
        return cls(total, float(trips.sum()), *shares, *means)

    def warnings(self) -> list[str]:
        """If it moved so far that little of the model is left in it."""
        changes = {
            "trips": (self.trips_after / self.trips_before - 1, "the total by {:+.0%}"),
            "trip_ends": (max(self.origins, self.destinations), "the zones' totals by {:.0%}"),
            "cells": (self.cells, "the cells by {:.0%}"),
            "mean_cost": (
                self.mean_cost_after / self.mean_cost_before - 1 if self.mean_cost_before else 0.0,
                "the mean trip's cost by {:+.0%}",
            ),
        }
        far = [words.format(it) for key, (it, words) in changes.items() if abs(it) > _FAR[key]]
        return [
            f"The matrix moved far: {', '.join(far)}. The counts, and not the model, now decide "
            "much of it. Look for the cause in the trips, the network or the counts' period."
        ] * bool(far)


def contradictions(fit: Fit, paths: Paths, trips: Floats) -> list[str]:
    """Warnings of the counts that no matrix meets.

    A count contradicts some others if it and they measure mostly the same trips, and yet one
    side is left too high and the other too low.
    """
    counts, volume, sign = fit.sites.counts, fit.volume, np.sign(fit.volume - fit.count)
    empty = (volume <= 0) & (fit.count > 0)
    error, seen, cases = np.where(empty, 0, fit.geh), np.zeros(len(counts), bool), []

    def said(at: int) -> str:
        return f"{counts.label(at)} says {fit.count[at]:,.0f}"

    # Among many noisy counts, only those that stand out are worth a look.
    least = max(_PLAIN_GEH, 3 * float(np.median(error)) * (len(error) > _MOST_EXAMINED))
    for at in np.argsort(-error, kind="stable")[:_MOST_EXAMINED].tolist():
        if seen[at] or error[at] < least:
            continue
        shared = paths.volumes(trips * paths.passed(1.0 * (np.arange(len(counts)) == at)))
        shared /= fit.sites.factor
        within = (shared >= _MOSTLY * volume) & (sign == -sign[at]) & (error > error[at] / 5)
        if shared[within].sum() >= _MOSTLY * volume[at] and within.any():
            against = np.flatnonzero(within)[np.argsort(-shared[within], kind="stable")][:3]
            cases.append(f"{said(at)}, but {' and '.join(map(said, against))}")
            seen[[at, *against]] = True
    unused, missed = (
        [said(at) for at in np.flatnonzero(empty).tolist()],
        int((error >= GOOD_GEH).sum()),
    )
    warnings = []
    if cases:
        why = "Some counts measure the same trips and contradict each other"
        warnings.append(f"{why}, so the fit is a compromise: {named(cases)}.")
    if unused:
        many = counted(len(unused), "count")
        warnings.append(f"No trip passes {many}, which no matrix can meet: {named(unused)}.")
    if missed > _MOST_MISSED * len(counts):
        many = f"{missed:,} of the {counted(len(counts), 'count')} used"
        warnings.append(f"{many} still miss by a GEH of {GOOD_GEH:g} or more.")
    return warnings
