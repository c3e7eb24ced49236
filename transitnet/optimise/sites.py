"""The best places for k clinics, schools or depots, among some candidates."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from transitnet.analyses.access import DECAYS
from transitnet.analyses.people import weights_of
from transitnet.errors import InputError, LimitError, UsageError, counted
from transitnet.model.arrays import Floats, Ints
from transitnet.model.ends import Ends
from transitnet.optimise.effort import History, Limits, require_count
from transitnet.optimise.medians import medians
from transitnet.routers.plan import SkimPlan

MOST_CELLS = 40_000_000
"""Zones x candidates. Each takes 20 bytes."""
_UNREACHED = 100
"""A person who reaches no site counts as this many times the longest journey to any."""


@dataclass(frozen=True, eq=False)
class Siting:
    """Some of the candidates, which are the destinations of ``ends``."""

    ends: Ends
    chosen: Ints
    minutes: Floats
    """``(chosen, zones)``, infinite where there is no journey."""
    existing: Floats | None
    """By zone: to the nearest place that is there already."""
    weight: str | None
    people: Floats
    within: float | None
    gap: float
    """How much better the best choice could be, as a share of this one's objective."""
    history: History

    @property
    def nearest(self) -> Floats:
        """By zone, with the new sites and the old."""
        old = np.inf if self.existing is None else self.existing
        return np.minimum(self.minutes.min(axis=0), old)

    @property
    def served(self) -> Floats:
        """By chosen site: the people whose nearest it is."""
        least = self.minutes.min(axis=0)
        own = least < (np.inf if self.existing is None else self.existing)
        return 1.0 * np.bincount(self.minutes.argmin(axis=0), self.people * own, len(self.chosen))

    def figures(self, minutes: Floats) -> dict[str, Any]:
        """For ``--json``, from each zone's time to its nearest."""
        reached = self.people * np.isfinite(minutes)
        spent = reached @ np.where(reached > 0, minutes, 0)
        found = {"mean": spent / reached.sum() if reached.any() else math.nan}
        found["unreached"] = self.people[np.isinf(minutes)].sum()
        if self.within is not None:
            found["people"] = self.people @ _in_reach(minutes, self.within)
            found["share"] = found["people"] / self.people.sum()
        return found


def _in_reach(minutes: Floats, within: float) -> Floats:
    """As accessibility counts it."""
    return np.asarray(DECAYS["step"](minutes / within), np.float32)


def choose_sites(
    plan: SkimPlan,
    existing: SkimPlan | None,
    k: int,
    weight: str | None,
    within: float | None,
    limits: Limits,
) -> Siting:
    """By the plans' first matrix, from each origin to each candidate and each existing place."""
    (zones, candidates), (weight, people) = plan.ends.shape, weights_of(plan.ends.origins, weight)
    require_count("-k", k, 1)
    if k > candidates:
        fix = f"Give -k {candidates} or less."
        raise InputError(
            f"{k} sites cannot be chosen from {counted(candidates, 'candidate')}", fix=fix
        )
    if within is not None and not (isinstance(within, Real) and 0 < within < math.inf):
        raise UsageError(f"--within cannot be {within!r}", fix="Give minutes, above 0.")
    if zones * candidates > MOST_CELLS:
        raise LimitError(
            f"{zones:,} zones by {candidates:,} candidates are too many to search",
            fix=f"Keep at most {MOST_CELLS // zones:,} candidates, or merge zones.",
        )
    minutes = np.nan_to_num(plan.compute(limits.threads)[0], False, np.inf, np.inf).T
    old = None
    if existing is not None:
        old = np.nan_to_num(existing.compute(limits.threads)[0], False, np.inf, np.inf).min(axis=1)
    caps = np.full(zones, np.inf, np.float32) if old is None else old
    counts = (people > 0) & np.isfinite(np.minimum(minutes.min(axis=0), caps))
    if not counts.any():
        fix = "`transitnet explain` says why a zone cannot reach a place."
        raise InputError("nobody can reach any of the candidates", fix=fix)
    cost, caps, total = minutes[:, counts], caps[counts], people[counts].sum()
    never = _UNREACHED * max(float(it.max(initial=1, where=it < np.inf)) for it in (cost, caps))
    if within is not None:
        cost, caps = 1 - _in_reach(cost, within), 1 - _in_reach(caps, within)

    def shown(value: float) -> float:
        return value / total if within is None else total - value

    with limits.running() as run:
        found = medians(cost, people[counts], np.minimum(caps, never, dtype=float), k, run, shown)
        history = run.history()
    stranded = people[counts] @ np.isinf(np.minimum(cost[found.sites].min(axis=0), caps))
    objective = found.value - never * stranded if within is None else total - found.value
    gap = min((found.value - found.bound) / max(objective, 1e-9), 1.0)
    chosen = minutes[found.sites].astype(float)
    return Siting(plan.ends, found.sites, chosen, old, weight, people, within, gap, history)
