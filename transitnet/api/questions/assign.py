"""``Study.assign``, and what an equilibrium leaves: a study to question or to store."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from transitnet.analyses.unweighed import unweighed_edits
from transitnet.api.notices import muted, note
from transitnet.api.options import scenario_in
from transitnet.api.outputs import of_class
from transitnet.api.prepared import Prepared, congested, told
from transitnet.api.questions.counts import given_counts
from transitnet.api.scenarios import check_new_name, keep, on_top_of
from transitnet.assignment.equilibrium import Equilibrium, Goal
from transitnet.assignment.given import GivenDemand
from transitnet.assignment.selection import selected, with_selections
from transitnet.assignment.settle import settle
from transitnet.errors import UsageError
from transitnet.keywords import FileOrFrame
from transitnet.results.assignment import Assignment, equilibrium_of
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen

AnyStudy = TypeVar("AnyStudy")


def assign(
    study: Prepared,
    demand: GivenDemand,
    select_link: object,
    goal: Goal | None,
    save: str | None,
    work: Work,
    as_study: Callable[[Prepared], AnyStudy],
    counts: FileOrFrame | None,
    count_factor: float | None,
) -> Assignment[AnyStudy]:
    """At fixed costs, or with a ``goal`` to equilibrium."""
    chosen = Chosen.several(select_link, study.setup.network.nodes)
    if save is not None:
        if goal is None:
            raise UsageError("--save needs --equilibrium", fix="Add it, or leave that out.")
        check_new_name(study, save)
    router, given = study.router, {"demand": demand.source, "demand_matrix": demand.matrix}
    counted, given["counts"] = given_counts(counts, count_factor, study.setup), counts
    if goal is None:
        if (trips := demand.read(router)) is None:
            raise UsageError("there are no trips to assign", fix="Give the demand.")
        selections = [selected(router, trips, link, work) for link in chosen]
        loads = with_selections(router.load(trips, work), selections)
        call, idle = study.call(**given), unweighed_edits(study.setup)
        return told(Assignment(loads, selections, router, call, counted, None, idle))
    found = settle(router, demand, goal, work, chosen)
    call = study.call(*found.sources, **given, classes=goal.classes)
    settled, idle = Settled(study, found, as_study), unweighed_edits(study.setup, found.classes)
    result = told(Assignment(found.loads, found.selections, router, call, counted, settled, idle))
    if save is not None:
        result.save(save)
    return result


def starting(goal: Goal | None, start: object) -> Goal | None:
    """The goal, with any earlier assignment's equilibrium to begin from."""
    if start is None:
        return goal
    if goal is None or (earlier := equilibrium_of(start)) is None:
        fix = "Give equilibrium=True, and as start what an earlier such call returned."
        raise UsageError("start takes one equilibrium on to another", fix=fix)
    return replace(goal, start=earlier)


@dataclass(frozen=True, eq=False)
class Settled(Generic[AnyStudy]):
    """What an ``Assignment`` at equilibrium asks of the study that it came from."""

    free: Prepared
    equilibrium: Equilibrium
    as_study: Callable[[Prepared], AnyStudy]

    def study(self, vehicles: str | None = None) -> AnyStudy:
        """For all traffic, or for one class."""
        return self.as_study(congested(self.free, self.equilibrium, vehicles))

    def write_skims(self, path: Path, asked: Mapping[str, Any]) -> list[Path]:
        """A file for each class."""
        files = {each.name or None: of_class(path, each.name) for each in self.equilibrium.classes}
        with muted():
            for name, file in files.items():
                study: Any = self.study(name)
                study.write_skim(file, **asked)
        return list(files.values())

    def save(self, name: str) -> list[str]:
        """Store the costs as a scenario, and each class's weights and bans as one built on it."""
        free, found = self.free, self.equilibrium
        check_new_name(free, name)
        by = {"by": free.setup.by} if free.setup.by in free.snapshot.stored.network.others else {}
        whole = on_top_of(free, [edit | by for edit in found.edits()])
        if not found.convergence.converged:
            short = f"Its times are from an equilibrium that was not reached, {found.shortfall}."
            whole["warning"] = f"{whole.get('warning', '')} {short} Assign and save again.".lstrip()
        scenarios = {name: whole}
        for each in filter(lambda it: it.name, found.classes):
            own = {"params": each.weights, "edit": [edit | by for edit in found.edits(each)]}
            scenarios[f"{name}_{each.name}"] = {"base": name} | {k: v for k, v in own.items() if v}
        keep(free.snapshot.store, [scenario_in(it, called) for called, it in scenarios.items()], {})
        run = free.options.params | free.options.set
        if given := [
            it for it in run if not it.endswith("vehicle_capacity") and "crowding" not in it
        ]:
            again = f"For the same costs, set this run's parameters again: {', '.join(given)}."
            note([f"The scenario {name!r} holds the congested times. {again}"])
        note([f"A skim of {name!r} follows one best path. --skims has means over those in use."])
        return list(scenarios)
