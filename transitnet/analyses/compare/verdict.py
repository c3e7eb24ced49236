"""All that a comparison finds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from transitnet.analyses.access import Access
from transitnet.analyses.compare.difference import Difference
from transitnet.analyses.compare.sides import SIDES, Side, left_out, names_of
from transitnet.analyses.compare.sums import Comparison, compare
from transitnet.analyses.compare.volumes import volume_changes
from transitnet.analyses.people import Outcome, weights_of
from transitnet.assignment.equilibrium import Equilibrium
from transitnet.assignment.given import GivenDemand
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.routers.plan import Work


@dataclass(frozen=True, eq=False)
class CompareQuestion:
    """What to compare, and whom to count."""

    matrices: Sequence[str] | None = None
    """The first is summed up. None for ``cost``."""
    ratio: bool = False
    demand: GivenDemand = GivenDemand()
    weights: Sequence[str] = ()
    """Columns of the zones that count people."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """A change is the other side less the base."""

    base: Setup
    other: Setup
    costs: Comparison
    access: Sequence[Access]
    """Of both sides, if it was asked for."""
    equilibria: dict[str, Equilibrium]
    """By side, of those that were brought to one."""
    notes: Sequence[str]
    warnings: Sequence[str]

    def summary(self) -> dict[str, Any]:
        """The figures of ``--json``."""
        costs = self.costs
        found = costs.summary() | {"centroids": len(costs.plan.ids)}
        found["most_affected"] = costs.most_affected()
        if self.equilibria:
            found["equilibrium"] = {side: it.summary() for side, it in self.equilibria.items()}
        if costs.groups:
            found["people"] = {name: asdict(each) for name, each in costs.people.items()}
        return found | ({"access": _access_outcomes(*self.access)} if self.access else {})

    def by_zone(self) -> dict[str, Any]:
        """A row an origin."""
        columns = self.costs.by_zone()
        for before, after in zip(*(each.measures for each in self.access), strict=True):
            both = {"base": before.values, "other": after.values}
            both["change"] = after.values - before.values
            columns |= {f"{after.name}_{part}": values for part, values in both.items()}
        return columns

    def volumes(self) -> Layer | None:
        """Each link before and after, if both sides were loaded."""
        loaded = [each.loads.volumes for each in self.equilibria.values()]
        return volume_changes(*loaded) if len(loaded) == 2 else None


def judge(base: Side, other: Side, asked: CompareQuestion, work: Work) -> Verdict:
    """Set two studies of the same places against each other."""
    sides, names = dict(zip(SIDES, (base, other), strict=True)), names_of(base.setup, other.setup)
    settled = {key: side.equilibrium for key, side in sides.items() if side.equilibrium}
    for side in () if asked.matrices else (base, other):
        side.router.hold("cost", work)
    plan = Difference.plan(base.router, other.router, asked.matrices, asked.ratio, work.threads)
    reached = {"equilibrium": {key: it.reached for key, it in settled.items()}} if settled else {}
    plan = replace(plan, metadata=plan.metadata | names | reached)
    people = {str(name): it for name, it in (weights_of(plan.centroids, g) for g in asked.weights)}
    costs = compare(plan, asked.demand.read(base.router), people, work)
    access = [side.access for side in (base, other) if side.access]
    notes = [*plan.notes, *(access[1].notes if access else ()), *left_out(base, other)]
    warnings = [f"In {names[key]}: {it}" for key, each in settled.items() for it in each.warnings]
    warnings = [*plan.warnings, *warnings, *(it for each in access for it in each.warnings)]
    return Verdict(base.setup, other.setup, costs, access, settled, notes, warnings)


def _access_outcomes(before: Access, after: Access) -> dict[str, Any]:
    """By measure, then by group."""
    groups = after.groups or {after.weight or "zones": after.weights}
    outcomes = {}
    for old, new in zip(before.measures, after.measures, strict=True):
        change = new.values - old.values
        change[abs(change) <= 1e-6 * new.values] = 0
        outcomes[new.name] = {
            name: asdict(Outcome.of(people, change, change))
            | {"mean_base": old.summary(people)["mean"], "mean_other": new.summary(people)["mean"]}
            for name, people in groups.items()
        }
    return outcomes
