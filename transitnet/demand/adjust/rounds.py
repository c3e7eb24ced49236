"""Fitting trips to counts: load, fit the factors, and load again until that settles."""

from __future__ import annotations

import numbers
from dataclasses import dataclass, replace

import numpy as np

from transitnet.assignment.equilibrium import Goal
from transitnet.demand.adjust.doubts import Moved, contradictions
from transitnet.demand.adjust.factors import Factors
from transitnet.demand.adjust.paths import Loaded
from transitnet.demand.counts.fit import Fit, GivenCounts, geh
from transitnet.demand.counts.sites import Sites
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Flags, Floats
from transitnet.model.layer import Layer
from transitnet.model.zones import Demand
from transitnet.routers.plan import Work
from transitnet.routers.router import Router

_ROUNDS = 12
_BOLD, _PACE = 3, 0.6
"""At equilibrium the paths answer back, so after so many rounds a step is cut to this share."""
_SETTLED_GEH = 0.05
"""It stops when a round moves the counted volumes by less than this, in the mean square."""
_ROUGH_GAP = 1e-5
"""Enough for the rounds between. The fit that is reported has the gap that was asked for."""


@dataclass(frozen=True, eq=False)
class Adjusted:
    """The new trips, and how the old and the new fit every count."""

    demand: Demand
    before: Fit
    after: Fit
    """From an ordinary assignment of ``demand``, and not from the search's own estimate."""
    held: Flags
    """By count: it played no part."""
    moved: Moved
    rounds: int
    unmatched: Layer
    notes: list[str]
    warnings: list[str]


def check_hold_out(share: object, seed: object) -> None:
    """Refuse what cannot choose counts to hold out."""
    if not (isinstance(share, numbers.Real) and 0 <= float(share) < 1):
        raise UsageError(f"--hold-out cannot be {share!r}", fix="Give a share under 1, like 0.2.")
    if not (isinstance(seed, numbers.Integral) and int(seed) >= 0):
        raise UsageError(f"--seed cannot be {seed!r}", fix="Give a whole number, like 1.")


def adjust(
    router: Router,
    demand: Demand,
    counts: GivenCounts,
    goal: Goal | None,
    hold_out: float,
    seed: int,
    work: Work,
) -> Adjusted:
    """Trips within a zone, and those that cannot travel, pass no count and stay as they are."""
    quiet = replace(work, progress=None)
    demand = demand[np.lexsort((demand.destination, demand.origin))]
    cost = router.plan(["cost"], work.threads).at(demand.origin, demand.destination, quiet)[0]
    between = (demand.origin != demand.destination) & (demand.trips > 0)
    if not (free := between & ~np.isnan(cost)).any():
        raise InputError("no trip travels between two zones", fix="Check the demand.")
    given, cost, zones = demand[free], cost[free].astype(float), len(router.ends.centroids)
    first = Loaded.of(router, given, goal, quiet)
    found = counts.on(router.setup.network, first.flows)
    held = _held_out(found.sites, hold_out, seed)
    used, factors = found.sites[~held], Factors(given, zones, cost, found.sites.counts.count[~held])
    rounds, last = _fit(factors, first, used, goal, work), first
    if rounds:
        last = Loaded.of(router, replace(given, trips=factors.trips), goal, quiet)
    before, after = (Fit(found.sites, found.sites.volumes(it.flows.volume)) for it in (first, last))
    trips = demand.trips.copy()
    trips[free] = factors.trips
    moved = Moved.of(demand, trips, free, cost, zones)
    warnings = [*found.warnings, *before.out_of_scale(), *moved.warnings()]
    warnings += contradictions(after[~held], last.paths(used), factors.trips)
    if held.any() and _squares(after[held]) > 1.01 * _squares(before[held]) + 1:
        warnings.append("The held-out counts fit worse than before, so do not trust the new trips.")
    if stranded := float(demand.trips[between & ~free].sum()):
        warnings.append(f"{counted(stranded, 'trip')} cannot travel, and stay as they are.")
    notes = [
        *counts.notes,
        *["The trips already fit the counts, and are unchanged."] * (not rounds),
    ]
    warnings += last.equilibrium.warnings if last.equilibrium else ()
    new = replace(demand, trips=trips)
    return Adjusted(new, before, after, held, moved, rounds, found.unmatched, notes, warnings)


def _fit(factors: Factors, loaded: Loaded, sites: Sites, goal: Goal | None, work: Work) -> int:
    """Improve the factors, and count the rounds."""
    volumes, count = sites.volumes(loaded.flows.volume), sites.counts.count
    if (np.abs(volumes - count) <= 0.5 * sites.factor + 0.001 * count).all():
        return 0
    rough = goal and replace(goal, gap=max(goal.gap, _ROUGH_GAP))
    for done in range(1, _ROUNDS + 1):
        factors.improve(loaded.paths(sites), volumes, _PACE if goal and done > _BOLD else 1.0)
        if work.progress:
            work.progress(done, _ROUNDS)
        if done == _ROUNDS:
            break
        demand, rough = (
            replace(loaded.demand, trips=factors.trips),
            rough and replace(rough, start=loaded.equilibrium),
        )
        loaded, earlier = Loaded.of(loaded.router, demand, rough, loaded.work), volumes
        volumes = sites.volumes(loaded.flows.volume)
        if np.mean(geh(volumes, earlier) ** 2) < _SETTLED_GEH**2:
            break
    return done


def _held_out(sites: Sites, share: float, seed: int) -> Flags:
    """Whole places are held out: a count's repeat, or its other direction, would give it away."""
    places = int(sites.place.max()) + 1
    if share and not 0 < round(share * places) < places:
        problem = f"a share of {share:g} cannot be held out of counts at {counted(places, 'place')}"
        raise UsageError(problem, fix="Change --hold-out, or leave it out.")
    return np.random.default_rng(seed).permutation(places)[sites.place] < round(share * places)


def _squares(fit: Fit) -> float:
    errors: Floats = fit.volume - fit.count
    return float(errors @ errors)
