"""Trips between zones, from how many start and end in each and what the journeys cost."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real

import numpy as np

from transitnet.demand.trip_ends import TripEnds
from transitnet.engine.gravity import Gravity, Unbalanced, balance
from transitnet.errors import InputError, LimitError, UsageError, check_choice, counted, percent
from transitnet.model.arrays import Floats
from transitnet.model.memory import memory_bytes
from transitnet.model.zones import Demand
from transitnet.routers.plan import HeldMatrices, SkimPlan, Work, half_nearest
from transitnet.routers.router import Router

FUNCTIONS = ("exponential", "power", "gamma")
_USUAL_ALPHA = -1.0
_BYTES_A_PAIR = 48
_MOST_DOUBLINGS = 12
_MOST_BANDS = 12
_MANY_INTRAZONAL = 0.3


@dataclass(frozen=True, eq=False)
class Model:
    """What is asked for: one of the last four is given."""

    function: str = "exponential"
    alpha: float | None = None
    beta: float | None = None
    mean_cost: float | None = None
    observed: Demand | None = None
    balance: Demand | None = None


def check_model(function: str, alpha: object, **ways: object) -> None:
    """Refuse options that make no sense, before any file is read."""
    check_choice("function", function, FUNCTIONS)
    if sum(each is not None for each in ways.values()) != 1:
        raise UsageError(
            "one thing must say how far people travel",
            fix="Give one of --beta, --mean-cost, --observed and --balance.",
        )
    if alpha is not None and function != "gamma":
        raise UsageError("only the gamma function has an alpha", fix="Add --function gamma.")
    if ways["balance"] is not None and function != FUNCTIONS[0]:
        raise UsageError("--balance uses no function of cost", fix="Leave out --function.")
    numbers = {"alpha": alpha, "beta": ways["beta"], "mean-cost": ways["mean_cost"]}
    for name, value in numbers.items():
        least = -1e3 if name == "alpha" else 0
        if value is not None and not (isinstance(value, Real) and least <= float(value) < 1e9):
            raise UsageError(f"--{name} cannot be {value!r}", fix=f"Give a number from {least:g}.")


@dataclass(eq=False)
class Distributed:
    """The trips, and how they came about."""

    cost: Floats
    """``(zones, zones)``, NaN where there is no journey."""
    trips: Floats
    alpha: float | None = None
    beta: float | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def mean_costs(self) -> tuple[float, Floats]:
        """Of all trips that have a journey, and of those from each zone."""
        trips = np.einsum("ij,ij->i", self.trips, ~np.isnan(self.cost))
        costs = np.einsum("ij,ij->i", self.trips, np.nan_to_num(self.cost))
        with np.errstate(invalid="ignore"):
            return float(costs.sum() / trips.sum()), costs / trips

    def lengths(self, other: Demand | None) -> dict[str, Floats]:
        """Trips by band of cost, with any other demand beside them. The last band has no end."""
        made = (self.trips > 0) & ~np.isnan(self.cost)
        costs, trips = self.cost[made], self.trips[made]
        fine, edges = np.histogram(costs, 1000, (0, costs.max(initial=0) or 1), weights=trips)
        most = edges[1 + np.searchsorted(np.cumsum(fine), 0.99 * fine.sum())] / _MOST_BANDS
        unit = 10.0 ** math.floor(math.log10(most))
        width = next(unit * each for each in (1, 2, 5, 10) if unit * each >= most)
        starts = np.round(np.arange(math.ceil(most * _MOST_BANDS / width)) * width, 12)
        edges = np.append(starts, np.inf)

        def banded(costs: Floats, trips: Floats) -> Floats:
            band = np.searchsorted(edges, costs * np.float64(1 + 1e-6), side="right") - 1
            return np.bincount(band, trips, len(edges))[:-1].astype(float)  # NaN falls past the end

        bands = {"from": starts, "to": edges[1:], "trips": banded(costs, trips)}
        if other is not None:
            bands["given"] = banded(self.cost[other.origin, other.destination], other.trips)
        return bands


def held_costs(router: Router, cells: Floats, record: Mapping[str, object], work: Work) -> SkimPlan:
    """A plan of costs that were given, so that no journey is searched for."""
    held, metadata = HeldMatrices(("cost",), cells[None]), {"source": router.setup.source, **record}
    plan = SkimPlan(router.ends, held, metadata, diagonal=cells.diagonal()[None])
    if router.setup.intrazonal == "half-nearest":
        return replace(plan, diagonal=half_nearest(plan, work.threads))
    if not (blank := int(np.isnan(cells.diagonal()).sum())):
        return plan
    note = f"The costs leave out the trip within {counted(blank, 'zone')}, so none stays there."
    return replace(plan, notes=(f"{note} --intrazonal half-nearest gives that a cost.",))


def distribute(plan: SkimPlan, ends: TripEnds, model: Model, work: Work) -> Distributed:
    """``plan`` is of ``cost``. ``ends`` is left with the totals that the trips meet."""
    count = len(plan.ids)
    if _BYTES_A_PAIR * count**2 > memory_bytes():
        raise LimitError(
            f"distributing between {count:,} zones needs {_BYTES_A_PAIR * count**2 / 1e9:,.0f} GB, "
            "more than this machine's memory",
            fix="Use fewer, larger zones.",
        )
    found = Distributed(plan.compute(work=work)[0], np.zeros((count, count)))
    if (seed := model.balance) is not None:
        found.trips[seed.origin, seed.destination] = seed.trips
    rows, columns = ends.settle(found.trips > 0 if seed else ~np.isnan(found.cost), bool(seed))
    totals, used = (ends.productions[rows], ends.attractions[columns]), np.ix_(rows, columns)
    try:
        if seed is None:
            trips = _gravity(found, Gravity(found.cost[used], *totals, _least(found)[rows]), model)
        else:
            balance(trips := found.trips[used], *totals)
    except Unbalanced as failure:
        raise ends.unmet(rows[failure.rows], columns[failure.columns], bool(seed)) from None
    found.trips[:] = 0
    found.trips[used] = trips
    _remark(found, model)
    return found


def _least(found: Distributed) -> Floats:
    """By zone: half the cost to its nearest neighbour."""
    nearest = np.min(found.cost, axis=1, where=found.cost > 0, initial=np.inf)
    return np.where(np.isinf(nearest), 1.0, nearest / 2)


def _gravity(found: Distributed, gravity: Gravity, model: Model) -> Floats:
    alpha = _USUAL_ALPHA if model.alpha is None else model.alpha
    fit: Callable[[float], float] = {
        "exponential": lambda beta: gravity.fit(0, beta),
        "power": lambda beta: gravity.fit(-beta, 0),
        "gamma": lambda beta: gravity.fit(alpha, beta),
    }[model.function]
    beta, target = model.beta, model.mean_cost
    if model.observed is not None:
        target, log_target = _observed_means(found, model.observed)
        if model.function == "gamma" and model.alpha is None:
            alpha, beta = _both(gravity, target, log_target)
    if beta is None and target is not None:
        beta = _calibrated(fit, target, 1.0 if model.function == "power" else 1 / (target or 1))
    found.alpha, found.beta = alpha if model.function == "gamma" else None, float(beta or 0)
    fit(found.beta)
    return gravity.trips


def _observed_means(found: Distributed, observed: Demand) -> tuple[float, float]:
    """Of the trips' costs, and of their logarithms."""
    cost = found.cost[observed.origin, observed.destination].astype(float)
    trips = np.where(np.isnan(cost), 0, observed.trips)
    if not trips.any():
        fix = "`transitnet explain` gives the cause for a pair."
        raise InputError("none of the observed trips has a journey", fix=fix)
    if lost := observed.trips[np.isnan(cost)].sum():
        said = counted(lost, "observed trip", "has no journey, and is", "have no journey, and are")
        found.warnings.append(f"{said} not counted.")
    logs = np.log(np.where(cost > 0, cost, _least(found)[observed.origin]))
    return np.nan_to_num(cost) @ trips / trips.sum(), logs @ trips / trips.sum()


def _calibrated(mean_at: Callable[[float], float], target: float, guess: float) -> float:
    """The beta that gives this mean cost. The mean falls as beta grows."""
    from scipy.optimize import brentq

    means = {0.0: mean_at(0.0)}
    if math.isclose(means[0], target, rel_tol=1e-7):
        return 0.0
    if target > means[0]:
        raise InputError(
            f"a mean cost of {target:.4g} is out of reach: with a beta of 0 it is {means[0]:.4g}",
            fix="Give a lower mean. It is of `cost`, in generalised minutes.",
        )
    gain = 0.0
    for low, high in itertools.pairwise([0.0, *(guess * 2.0 ** np.arange(_MOST_DOUBLINGS))]):
        try:
            means[high] = mean_at(high)
        except Unbalanced:
            break
        if means[high] <= target:
            return brentq(
                lambda beta: (means.get(beta) or mean_at(beta)) - target, low, high, rtol=1e-9
            )
        # Once doubling beta gains half as much each time, all that is left is about the last gain.
        gain, before = means[low] - means[high], gain
        if gain <= 0.6 * before and means[high] - target > 10 * gain:
            break
    raise InputError(
        f"a mean cost of {target:.4g} is out of reach: with these totals, the lowest found is "
        f"{min(means.values()):.4g}",
        fix="Give a higher mean. It is of `cost`, in generalised minutes.",
    )


def _both(gravity: Gravity, mean: float, log_mean: float) -> tuple[float, float]:
    """The alpha and beta under which the observed trips are likeliest: both means then agree."""
    from scipy.optimize import root

    logs = gravity.log_cost()

    def misfit(guess: Floats) -> list[float]:
        made = gravity.fit(guess[0] - 1, guess[1] / mean)
        return [made / mean - 1, gravity.mean(logs) - log_mean]

    found = root(misfit, [1.0, 1.0], options={"eps": 1e-10, "factor": 1}) if mean else None
    if found is None or np.abs(found.fun).max() > 1e-6:
        fix = "Give --alpha, or choose another function."
        raise InputError("no gamma function fits the observed trips", fix=fix)
    return found.x[0] - 1, found.x[1] / mean


def _remark(found: Distributed, model: Model) -> None:
    free = (found.cost == 0) & (found.trips > 0)
    if model.function != "exponential" and free.any():
        found.notes.append(
            f"The {model.function} function cannot take a cost of 0, so for "
            f"{counted(int(free.sum()), 'pair')} it takes half the cost to the nearest zone."
        )
    own = found.trips.diagonal()[free.diagonal()].sum() / found.trips.sum()
    if model.balance is None and model.function == "exponential" and own > _MANY_INTRAZONAL:
        found.notes.append(
            f"{percent(own, places=0)} of trips stay in their own zone, which costs nothing. "
            "--intrazonal half-nearest gives that a cost."
        )
    if stranded := found.trips[np.isnan(found.cost)].sum():
        trips = counted(stranded, "trip", "is", "are")
        found.warnings.append(f"{trips} between zones that have no journey.")
