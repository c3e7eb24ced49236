"""From a study and its demand to new headways, written as a scenario's edits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from transitnet.analyses.service.figures import Operation
from transitnet.engine.trips import by_block
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Floats, Ints
from transitnet.model.layer import Layer
from transitnet.model.zones import Demand
from transitnet.optimise.effort import Limits, Run
from transitnet.optimise.headways.choices import Choices, Supply, period_of
from transitnet.optimise.headways.descent import Descent, Frequencies
from transitnet.optimise.judging import Edits, Judged, Proposal, Trials, running_routes
from transitnet.prepare.terms import terms_of
from transitnet.prepare.trips.hops import transit_of
from transitnet.routers.frequency.router import FrequencyRouter

_UNKNOWN = "The search knows nothing of depots, drivers' shifts or timed connections."
_MOST_MEASURED = 12
"""After the search has ended, while its best plan proves to be over the budget."""
_ROUNDS = 6
"""The trips each way in the plan from which each route's hours are first estimated."""


@dataclass(frozen=True)
class Budget:
    """What new headways must stay within, as factors of today's."""

    hours: float = 1.0
    low: float = 0.5
    high: float = 2.0
    only: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.hours, Real) and 0 < self.hours < math.inf):
            fix = "Give a factor of today's vehicle-hours, like 1.1 for a tenth more."
            raise UsageError(f"--budget cannot be {self.hours!r}", fix=fix)
        if not 0 < self.low <= self.high < math.inf:
            fix = "Give the least and the greatest factor of today's frequency, like 0.5,2."
            raise UsageError(f"--range cannot be {self.low:g},{self.high:g}", fix=fix)


def set_headways(trials: Trials, demand: Demand, budget: Budget, limits: Limits) -> Proposal:
    """The least mean cost that is found within the budget."""
    plans, zones = _Plans(trials, budget), trials.searched([]).ends.origins
    before = Judged.of(trials.judged([]), zones, demand, limits.threads)
    model = plans.model(demand, limits.threads)
    with limits.running() as run:
        choice, supply = plans.searched(model, run)
        history = run.history()
    edits, notes = plans.edits(choice), [_UNKNOWN, *plans.notes()]
    after = Judged.of(trials.judged(edits), zones, demand, limits.threads) if edits else before
    lost = np.isnan(after.cost) & np.isfinite(before.cost)
    if plans.allows_today and (lost.any() or not after.mean(before) < before.mean(after)):
        choice, supply, edits, after = 0 * choice, plans.today, [], before
    table = plans.table(choice, supply)
    figures = {
        "budget": budget.hours,
        "range": [budget.low, budget.high],
        "routes": [
            dict(zip(table.columns, row, strict=True))
            for row in zip(*table.columns.values(), strict=True)
        ],
        "before": {"vehicle_hours": plans.total(plans.today), "vehicles": _fleet(before)},
        "after": {"vehicle_hours": plans.total(supply), "vehicles": _fleet(after)},
    }
    warnings = [f"{demand.trips[lost].sum():,.0f} trips lose their journey."] * bool(
        edits and lost.any()
    )
    return Proposal(edits, table, before, after, figures, history, (*notes,), (*warnings,))


def _fleet(side: Judged) -> int:
    """The most that are busy at once in the day, which the budget does not limit."""
    return int(Operation(side.router.setup).totals["vehicles"])


class _Plans:
    """The headway plans of one study."""

    def __init__(self, trials: Trials, budget: Budget) -> None:
        self._trials, self._budget, router = trials, budget, trials.searched([])
        if not isinstance(router, FrequencyRouter):
            raise InputError("this network has no routes, so no headways", fix="Import a feed.")
        self._router, self._period, self.today = router, period_of(router), Supply.of(router)
        self._paced = np.flatnonzero((self.today.hours > 0) & np.isfinite(self.today.hours))
        named = (
            self._paced if budget.only is None else running_routes(router, budget.only, "--only")
        )
        self._asked = np.intersect1d(named, self._paced)
        if not len(self._asked):
            fix = "Give the routes a headway, or choose a period in which they set out."
            raise InputError("no route has a headway to change", fix=fix)
        self._towards: dict[int, dict[str, str]] = {}
        trial = [(route, self._period.minutes / _ROUNDS) for route in self._asked]
        self._tried = self._with(trial)
        if one_way := self._one_way(Supply.of(self._tried)):
            self._towards = one_way
            try:
                self._tried = self._with(trial)
            except InputError:  # some route's two directions cannot be told apart by a stop
                self._towards = {}
        terms = _ROUNDS, self._period, (budget.low, budget.high), router.service.date is not None
        self._choices = Choices.of(self._asked, self.today, Supply.of(self._tried), *terms)
        self._rows = np.arange(len(self._choices.route))
        if not len(self._rows):
            raise InputError("no route has another headway within --range", fix="Widen it.")
        whole = self.total(self.today)
        self._spare = budget.hours * whole - whole + self.today.hours[self._choices.route].sum()
        """The hours for the routes that have a choice."""
        self.allows_today = budget.hours >= 1 and budget.low <= 1 <= budget.high
        self._require_budget()

    def _one_way(self, tried: Supply) -> dict[int, dict[str, str]]:
        """The ``towards`` of each route that an edit would also start the other way."""
        service, network = self._router.service, self._router.setup.network
        direction, found = transit_of(network).patterns.direction[service.pattern], {}
        for route in self._asked:
            ways = np.flatnonzero(self.today.trips[route, :2])
            if len(ways) == 1 and tried.trips[route, :2].all():
                own = np.flatnonzero((service.route == route) & (direction == ways[0]))
                longest = own[np.diff(service.starts)[own].argmax()]
                ends = service.stop[[service.starts[longest], service.starts[longest + 1] - 1]]
                if len(set(network.nodes.station[ends])) == 2:
                    found[route] = {"towards": network.nodes.ids[ends[1]]}
        return found

    def _require_budget(self) -> None:
        if (short := self._choices.hours.min(axis=1).sum() - self._spare) > 1e-9 * self._spare:
            least = math.ceil(1000 * (self._budget.hours + short / self.total(self.today))) / 1000
            raise InputError(
                f"no headways within --range fit a budget of {self._budget.hours:g}",
                fix=f"It takes at least --budget {least:g}. Or let routes be cut further.",
            )

    def total(self, supply: Supply) -> float:
        return float(supply.hours[self._paced].sum())

    def _edits(self, headways: Sequence[tuple[int, float]]) -> Edits:
        date, when = self._router.service.date, {}
        if date is not None:
            days = "weekdays" if date.weekday() < 5 else [("sat", "sun")[date.weekday() - 5]]
            when = {"period": str(self._period), "days": days}
        ids = self._router.setup.network.routes.ids
        return [
            {
                "action": "change",
                "route": ids[route],
                "headway": int(it) if it % 1 == 0 else float(it),
            }
            | when
            | self._towards.get(route, {})
            for route, it in headways
        ]

    def _with(self, headways: Sequence[tuple[int, float]]) -> FrequencyRouter:
        return self._trials.searched(self._edits(headways))  # type: ignore[return-value]

    def _headways(self, choice: Ints) -> list[tuple[int, float]]:
        chosen = self._choices.headway[self._rows, choice]
        return list(zip(self._choices.route[choice > 0], chosen[choice > 0], strict=True))

    def edits(self, choice: Ints) -> Edits:
        return self._edits(self._headways(choice))

    def model(self, demand: Demand, threads: int | None) -> Frequencies:
        """On the calls of a plan that edits every route, since those include today's."""
        router, today, tried = self._tried, self._router.service, self._tried.service
        was, route = today.call_route, tried.call_route
        frequency = tried.frequency.copy()
        for each in self._asked:
            own, then = route == each, was == each
            if np.array_equal(tried.stop[own], today.stop[then]):
                frequency[own] = today.frequency[then]
            else:
                frequency[own] *= today.frequency[then].sum() / tried.frequency[own].sum()
        zones = self._router.ends.origins
        demand = demand[np.isfinite(Judged.of(self._router, zones, demand, threads).cost)]
        if not len(demand.trips):
            raise InputError("no trip has a journey", fix="`transitnet explain` says why.")
        routes, parameters = router.setup.network.routes, router.setup.parameters
        row = np.full(len(routes), len(self._rows))
        row[self._choices.route] = self._rows
        return Frequencies(
            search=router.repeated,
            trips=by_block(demand, len(zones), by_rows=False),
            starts=tried.starts,
            row=row[route],
            today=frequency,
            each_minute=tried.frequency * self._period.minutes / _ROUNDS,
            room=terms_of(routes, parameters).vehicle_capacity[tried.route] * self._period.minutes,
        )

    def searched(self, model: Frequencies, run: Run) -> tuple[Ints, Supply]:
        """Trips differ in length, so from time to time the best plan is made and measured."""
        routes, descent = self._choices.route, Descent(model, self._choices, self._spare, run)
        found = (0 * routes, self.today) if self.allows_today else None
        least, extra = descent.cost if self.allows_today else math.inf, 0
        while extra < _MOST_MEASURED:
            ended = descent.improve(max(run.steps // 2, 2), least)
            choice = descent.choice
            supply = Supply.of(self._with(self._headways(choice)))
            self._choices.correct(choice, supply.hours[routes])
            if descent.is_sound and descent.cost < least:
                found, least = (choice, supply), descent.cost
                run.note(0, least)
            if ended and descent.is_sound:
                break
            extra += ended
        if found is None:
            self._require_budget()
            fix = "Raise --budget or vehicle_capacity, or widen --range."
            fullest = self._router.setup.network.routes.ids[routes[descent.fullest_cut]]
            problem = f"no headways were found that fit the budget: route {fullest!r} overflows"
            raise InputError(problem, fix=fix)
        return found

    def notes(self) -> list[str]:
        stuck = np.setdiff1d(self._asked, self._choices.route)
        return [
            f"{counted(len(stuck), 'route', 'is', 'are')} left as today, such as {first!r}: no "
            "other headway is within --range of today's in each direction."
            for first in self._router.setup.network.routes.ids[stuck[:1]]
        ]

    def table(self, choice: Ints, supply: Supply) -> Layer:
        routes, own = self._router.setup.network.routes, self._paced
        trips: Floats = self.today.trips[own]
        headway = np.full(len(routes), np.nan)
        headway[self._choices.route] = self._choices.headway[self._rows, choice]
        was = self._period.minutes * (trips > 0).sum(axis=1) / trips.sum(axis=1)
        columns = {
            "route": routes.ids[own],
            "name": routes.names[own],
            "changed": ~np.isnan(headway[own]),
            "headway_before": was,
            "headway": np.where(np.isnan(headway[own]), was, headway[own]),
            "vehicle_hours_before": self.today.hours[own],
            "vehicle_hours": supply.hours[own],
        }
        return Layer("headways", columns)
