"""All that a comparison finds."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from numbers import Real
from typing import Any

import numpy as np

from transitnet.analyses.access import Access
from transitnet.analyses.compare.appraisal import appraisal, cautions, finer_gap, gap_noise
from transitnet.analyses.compare.difference import ClassDifference, Difference
from transitnet.analyses.compare.doubts import doubts
from transitnet.analyses.compare.effects import Effect, MinChange
from transitnet.analyses.compare.routes import route_doubts
from transitnet.analyses.compare.service import service_change
from transitnet.analyses.compare.sides import SIDES, Side, names_of
from transitnet.analyses.compare.sums import ALL, Comparison, Rows, compare, require_trips
from transitnet.analyses.compare.volumes import volume_changes
from transitnet.analyses.people import districts_of, weights_of
from transitnet.analyses.unweighed import unweighed_edits
from transitnet.assignment.equilibrium import Equilibrium
from transitnet.assignment.given import GivenDemand
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Floats, Ints
from transitnet.model.layer import Layer
from transitnet.model.scenario import spoken
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.routers.plan import SkimPlan, Work
from transitnet.routers.router import Router


@dataclass(frozen=True, eq=False)
class CompareQuestion:
    """What to compare, and whom to count."""

    matrices: Sequence[str] | None = None
    """The first is summed up. None for ``cost``."""
    ratio: bool = False
    demand: GivenDemand = GivenDemand()
    weights: Sequence[str] = ()
    """Columns of the zones that count people."""
    min_change: MinChange = MinChange()
    group: str | None = None
    """The column of the zones that names their districts."""
    other_demand: object = None
    """The other side's own trips, under the names of the matrix and lookup of ``demand``."""
    elasticity: float | None = None
    value_of_time: float | None = None
    """Money an hour."""

    def check(self, classes: object) -> None:
        """Refuse what makes no sense, before any work is done."""
        if self.demand.matrix and self.demand.source is None:
            raise UsageError("--demand-matrix needs --demand", fix="Give both, or neither.")
        if self.other_demand is not None and self.demand.source is None:
            raise UsageError("--other-demand needs --demand", fix="Give the base's trips too.")
        if self.other_demand is not None and self.elasticity is not None:
            fix = "Give the plan's trips, or the elasticity that makes them."
            raise UsageError("--other-demand and --elasticity cannot both be given", fix=fix)
        ranges = {
            "elasticity": (self.elasticity, -10, 10, "a number like -0.4"),
            "value-of-time": (self.value_of_time, 0, 1e12, "the money that an hour is worth"),
        }
        for name, (value, least, most, example) in ranges.items():
            if value is None:
                continue
            if not (isinstance(value, Real) and least <= float(value) <= most):
                raise UsageError(f"--{name} cannot be {value!r}", fix=f"Give {example}.")
            if self.demand.source is None and classes is None:
                raise UsageError(f"--{name} needs --demand", fix="Give the trips to appraise.")

    def check_columns(self, origins: Zones) -> None:
        """Likewise for the columns that it names."""
        for name in self.weights:
            weights_of(origins, name)
        if self.group is not None:
            districts_of(origins, self.group)


@dataclass(frozen=True, eq=False)
class Verdict:
    """A change is the other side less the base."""

    base: Setup
    other: Setup
    asked: CompareQuestion
    costs: Comparison
    """Of all classes together, each at its own cost."""
    classes: dict[str, Comparison]
    """Those that have names."""
    access: Sequence[Access]
    """Of both sides, if it was asked for."""
    districts: dict[str, Ints]
    """Each one's origins, if ``group`` was asked for."""
    equilibria: dict[str, Equilibrium]
    """By side, of those that were brought to one."""
    loaded: Callable[[], list[Layer]]
    """Gives both sides' volumes, or none. Loading is put off, since few who compare read them."""
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @cached_property
    def effects(self) -> list[Effect]:
        """On the matrix that is summed up, and then on each measure of access."""
        least = self.asked.min_change
        reached = Effect.on_access(self.access[0], self.access[1], least) if self.access else []
        return [Effect.on_costs(self.costs, least), *reached]

    @cached_property
    def people(self) -> dict[str, Floats]:
        """The groups that were asked for; or else any population; or else the ``zones``."""
        name, weights = weights_of(self.costs.plan.centroids, None)
        return self.costs.groups or {name or "zones": weights}

    @cached_property
    def volumes(self) -> Layer | None:
        """Each link or hop before and after, if both sides have trips on one network."""
        return volume_changes(*sides) if (sides := self.loaded()) else None

    @cached_property
    def service(self) -> dict[str, Any] | None:
        """What both sides take to run, if both are of transit."""
        both = self.base, self.other
        return service_change(*both) if all(it.network.has_routes for it in both) else None

    @property
    def noise(self) -> float:
        """The most that the equilibria's gaps could move the benefit."""
        return gap_noise(self.costs.totals(), self.equilibria)

    @property
    def gap_needed(self) -> float | None:
        """A gap that would bring the noise down to a small share of the benefit, if it is not."""
        if not self.equilibria or not all(
            it.convergence.converged for it in self.equilibria.values()
        ):
            return None
        gap = max(each.convergence.gap for each in self.equilibria.values())
        return finer_gap(gap, self.costs.totals()["benefit"], self.noise)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"volumes": self.volumes, "loaded": list}

    def summary(self) -> dict[str, Any]:
        """The figures of ``--json``."""
        found = self._figures(ALL)
        found["centroids"] = len(self.costs.plan.ids)
        found["most_affected"] = self.costs.most_affected()
        found["matters"] = {it.name: {"at_least": it.least, "unit": it.unit} for it in self.effects}
        if self.equilibria:
            found["equilibrium"] = {side: it.summary() for side, it in self.equilibria.items()}
            found["appraisal"]["benefit_noise"] = self.noise
        if self.service:
            found["service"] = self.service
        if self.classes:
            found["classes"] = {name: self._of_costs(it, ALL) for name, it in self.classes.items()}
        if self.asked.group is not None:
            found["groups"] = {
                name: {"zones": len(rows)} | self._figures(rows)
                for name, rows in self.districts.items()
            }
        return found

    def outcomes(self, effect: Effect, rows: Rows = ALL) -> dict[str, dict[str, float]]:
        """By group of people, for those who live in some origins."""
        return {name: effect.outcome(people) for name, people in self._living(rows).items()}

    def by_zone(self) -> dict[str, Any]:
        """A row an origin."""
        columns = self.costs.by_zone()
        for before, after in zip(*(each.measures for each in self.access), strict=True):
            both = {"base": before.values, "other": after.values}
            both["change"] = after.values - before.values
            columns |= {f"{after.name}_{part}": values for part, values in both.items()}
        if self.costs.weighted:
            figures = appraisal(self.costs.sums, self.asked.value_of_time)  # type: ignore[arg-type]
            kept = ("benefit", "benefit_money", "trips_change", "revenue_change")
            columns |= {
                it: figures[it] + np.zeros(len(columns["id"])) for it in kept if it in figures
            }
        if self.asked.group is not None:
            columns["group"] = np.empty(len(columns["id"]), object)
            for name, rows in self.districts.items():
                columns["group"][rows] = name
        return columns

    def _figures(self, rows: Rows) -> dict[str, Any]:
        found, (on_costs, *on_access) = self._of_costs(self.costs, rows), self.effects
        living = self._living(rows)
        found["people"] = self.outcomes(on_costs, rows)
        for at, effect in enumerate(on_access):
            outcomes = found.setdefault("access", {})[effect.name] = self.outcomes(effect, rows)
            for (name, people), (side, each) in product(
                living.items(), zip(SIDES, self.access, strict=True)
            ):
                total = people.sum() or math.nan
                outcomes[name][f"mean_{side}"] = float(each.measures[at].values @ people / total)
        found["bands"] = {
            effect.name: {name: effect.bands(people) for name, people in living.items()}
            for effect in self.effects
        }
        return found

    def _of_costs(self, costs: Comparison, rows: Rows) -> dict[str, Any]:
        found = costs.summary(rows)
        if costs.weighted:
            found["appraisal"] = appraisal(costs.totals(rows), self.asked.value_of_time)
        return found

    def _living(self, rows: Rows) -> dict[str, Floats]:
        among = np.zeros(len(self.costs.plan.ids))
        among[rows] = 1
        return {name: people * among for name, people in self.people.items()}


def judge(base: Side, other: Side, asked: CompareQuestion, work: Work) -> Verdict:
    """Set two studies of the same places against each other, each class at its own cost."""
    sides, names = dict(zip(SIDES, (base, other), strict=True)), names_of(base, other)
    settled = {key: side.equilibrium for key, side in sides.items() if side.equilibrium}
    origins = base.router.ends.origins
    people = {str(name): it for name, it in (weights_of(origins, each) for each in asked.weights)}
    districts = {} if asked.group is None else districts_of(origins, asked.group)
    notes, warnings = doubts(base, other, [spoken(it) for it in names.values()])
    for side in (base, other):
        weighing = side.equilibrium.classes if side.equilibrium else ()
        warnings += unweighed_edits(side.setup, weighing, asked.matrices or ())
    if (asked.elasticity or 0) > 0:
        warnings.append(
            "With an --elasticity above 0, trips grow as they cost more. It is usually negative."
        )
    classes = {}
    for name in (base if base.equilibrium else other).travel.routers:
        routers = base.travel.router(name), other.travel.router(name)
        before, after = (side.travel.demands.get(name) for side in (base, other))
        before = after if before is None else before
        plan = _difference(*routers, asked, before is not None, work, notes)
        classes[name] = compare(plan, before, people, work, after)
    trips = np.array([each.sums["total"].sum() for each in classes.values()])
    plan = ClassDifference.plan({name: it.plan for name, it in classes.items()}, trips)
    reached = {"equilibrium": {key: it.reached for key, it in settled.items()}} if settled else {}
    plan = replace(plan, metadata=plan.metadata | names | reached)
    costs = Comparison.of_all(list(classes.values()), plan)
    require_trips(costs)

    access = [side.access for side in (base, other) if side.access]
    notes = [*plan.notes, *(access[1].notes if access else ()), *notes]
    warnings += [
        f"In {spoken(names[key])}: {it}" for key, each in settled.items() for it in each.warnings
    ]
    warnings = [*plan.warnings, *warnings, *(it for each in access for it in each.warnings)]
    warnings += route_doubts(base.router, other.router, costs)
    if doubtful := costs.totals().get("doubtful"):
        warnings.append(
            f"For {counted(round(doubtful), 'trip' if costs.weighted else 'pair')}, the minutes "
            "that have a journey differ so that the mean cost moves the wrong way, as when the "
            "last bus is cut. Those count as journeys lost or gained, and are left out of the "
            "means. --matrices served or time_p50 shows them."
        )
    if costs.weighted:
        more = cautions(costs.totals(), gap_noise(costs.totals(), settled))
        notes, warnings = notes + more[0], warnings + more[1]
    named = {name: each for name, each in classes.items() if name}
    loaded = partial(_volumes, base, other, replace(work, progress=None))
    found = costs, named, access, districts, settled, loaded
    return Verdict(base.setup, other.setup, asked, *found, notes, warnings)


def _difference(
    base: Router, other: Router, asked: CompareQuestion, priced: bool, work: Work, notes: list[str]
) -> SkimPlan:
    for router in () if asked.matrices else (base, other):
        router.hold("cost", work)
    planned = partial(Difference.plan, base, other, asked.matrices, asked.ratio, work.threads)
    try:
        return planned(priced)
    except InputError as error:  # such as fares in two currencies, which only the revenue needs
        plan = planned(False)
        notes.append(f"The revenue is left out: {error}")
        return plan


def _volumes(base: Side, other: Side, work: Work) -> list[Layer]:
    if base.setup.network.way != other.setup.network.way:
        return []
    if base.equilibrium and other.equilibrium:
        return [base.equilibrium.loads.volumes, other.equilibrium.loads.volumes]
    both = (side.travel for side in (base, other))
    return [it.router().load(it.demands[""], work).volumes for it in both if it.demands]
