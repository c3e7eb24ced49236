"""``Study.optimise_headways``, ``optimise_routes`` and ``optimise_sites``."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from transitnet.api.options import scenario_in
from transitnet.api.prepared import Prepared, told
from transitnet.api.scenarios import check_new_name, keep, on_top_of
from transitnet.assignment.given import GivenDemand
from transitnet.errors import TransitnetWarning, UsageError
from transitnet.keywords import FileOrFrame
from transitnet.model.zones import Demand
from transitnet.optimise.effort import Limits
from transitnet.optimise.judging import Edits, Proposal, Trials, between_zones
from transitnet.optimise.sites import choose_sites
from transitnet.results.plans import Plan
from transitnet.results.sites import Sites
from transitnet.routers.router import Router

AnyPlan = TypeVar("AnyPlan", bound=Plan)
Number = TypeVar("Number", int, float)


@dataclass(frozen=True, eq=False)
class _Trials:
    study: Prepared

    @cached_property
    def _by_frequency(self) -> Prepared:
        timed = self.study.setup.method == "timetable"
        return self.study.replace({"method": "strategies", "arrive_by": None} if timed else {})

    def searched(self, edits: Edits) -> Router:
        return _edited(self._by_frequency, edits)

    def judged(self, edits: Edits) -> Router:
        return _edited(self.study, edits)


def _quietly() -> warnings.catch_warnings[None]:
    """Doubts about a trial's edits are no news to the user, who did not write them."""
    return warnings.catch_warnings(action="ignore", category=TransitnetWarning)


def _edited(study: Prepared, edits: Edits) -> Router:
    with _quietly():
        return study.replace({"scenario": on_top_of(study, edits)} if edits else {}).router


def planned(
    study: Prepared,
    demand: GivenDemand,
    search: Callable[[Trials, Demand], Proposal],
    kind: type[AnyPlan],
    save: str | None,
) -> AnyPlan:
    """Search for a plan for the routes, and store it if it is to be."""
    if study.setup.method == "network":
        fix = "Leave out --method."
        raise UsageError(
            "--method network knows no waits or changes, so cannot judge a plan", fix=fix
        )
    if save is not None:
        check_new_name(study, save)
    trials, call = _Trials(study), study.call(demand.source)
    found = search(trials, between_zones(demand.read(trials.searched([]))))
    scenario = scenario_in(on_top_of(study, found.edits), save)
    if save is not None:
        with _quietly():
            keep(study.snapshot.store, [scenario], {})
    return told(kind(found, scenario.text, save, call))


def sites(
    study: Prepared,
    candidates: FileOrFrame,
    existing: FileOrFrame | None,
    k: int,
    weight: str | None,
    within: float | None,
    matrix: str | None,
    limits: Limits,
) -> Sites:
    """By the least time, unless a ``matrix`` is named."""
    new = study.replace({"destinations": candidates})
    call, (router, measured, notes) = new.call(existing), new.measuring(matrix)
    plan, old = router.plan([measured], limits.threads), None
    if existing is not None:
        there = study.replace({"destinations": existing}).measuring(matrix)[0]
        old = there.plan([measured], limits.threads)
    return told(
        Sites(choose_sites(plan, old, k, weight, within, limits), plan, matrix, call, notes)
    )


def pair_in(flag: str, given: object, kind: type[Number], like: str) -> tuple[Number, Number]:
    """Two numbers, or one string of them with a comma between."""
    try:
        parts = given.split(",") if isinstance(given, str) else given
        low, high = (kind(str(it)) for it in (parts if isinstance(parts, Iterable) else ()))
    except ValueError:
        raise UsageError(
            f"{flag} cannot be {given!r}", fix=f"Give two numbers, like {like}."
        ) from None
    return low, high
