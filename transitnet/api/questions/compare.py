"""``Study.compare``: make the two sides ready, and have them judged."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from transitnet.analyses.access import AccessQuestion
from transitnet.analyses.compare.sides import Side, parameters_that_differ, shared_centroids
from transitnet.analyses.compare.verdict import CompareQuestion, Verdict, judge
from transitnet.api.prepared import Prepared, congested
from transitnet.assignment.equilibrium import Equilibrium, Goal
from transitnet.assignment.settle import can_congest
from transitnet.demand.travel import Travel, answering, travel_on
from transitnet.errors import InputError
from transitnet.model.network import DELAY_COLUMNS
from transitnet.model.scenario import BASE, spoken
from transitnet.results.comparison import Change
from transitnet.routers.places import has_rides, require_service
from transitnet.routers.plan import Work
from transitnet.routers.router import Router


def compare(
    base: Prepared,
    other: Prepared,
    asked: CompareQuestion,
    reach: AccessQuestion | None,
    goal: Goal | None,
    work: Work,
    refine: bool = False,
) -> Change:
    """With ``refine``, roads are settled again if their gap is too large to tell the benefit."""
    asked.check(goal and goal.classes)
    base, other = with_either_idle(base, other)
    with _blaming("one of the two sides"):
        zones, notes = shared_centroids(base.setup, other.setup)
    if zones is not None:
        base, other = base.replace({"zones": zones}), other.replace({"zones": zones})
    base, other = _with_columns(base, other), _with_columns(other, base)
    for which, side in (("first", base), ("second", other)):
        with _blaming(f"the {which} side, {spoken(side.setup.scenario or BASE)}"):
            origins = side.router.ends.origins
        asked.check_columns(origins)
    verdict = _judged(base, other, asked, reach, goal, work)
    roads = not any(each.setup.network.has_routes for each in (base, other))
    if refine and goal and roads and (finer := verdict.gap_needed):
        verdict = _judged(base, other, asked, reach, replace(goal, gap=finer), work)
        notes += (f"The gap was taken down to {finer:.0e}, to tell the benefit from noise.",)
    warnings = [*verdict.warnings, *_overridden(base, other)]
    verdict = replace(verdict, notes=[*verdict.notes, *notes], warnings=warnings)
    sources = [it for each in verdict.equilibria.values() for it in each.sources]
    given = {"demand": asked.demand.source, "other_demand": asked.other_demand}
    call = other.call(*sources, *base.inputs(), **given, classes=goal and goal.classes)
    return Change(verdict, call, work)


def with_either_idle(base: Prepared, other: Prepared) -> tuple[Prepared, Prepared]:
    """Let one side lack the service, or a mode, that the other has: a new night bus is a gain."""
    if not all(each.setup.network.has_routes for each in (base, other)):
        return base, other
    sides = _running_or_idling(base), _running_or_idling(other)
    if sides == (base, other):
        return sides
    setups = [each.setup for each in sides]
    known = {mode for each in setups for mode in each.network.routes.modes}
    named = {mode.lower() for it in setups for mode in (*(it.modes or ()), *(it.must_use or ()))}
    with _blaming("one of the two sides"):
        return sides if named <= known and any(map(has_rides, setups)) else (base, other)


def _running_or_idling(study: Prepared) -> Prepared:
    try:
        require_service(study.setup)
    except InputError:
        return study.idling
    return study


@contextmanager
def _blaming(side: str) -> Iterator[None]:
    """Say whose error it is, since the other side may well have the service or the mode."""
    try:
        yield
    except InputError as error:
        raise error if error.place else InputError(error.said, file=side) from None


def _with_columns(study: Prepared, like: Prepared) -> Prepared:
    """With zeros for any cost, such as a toll, that only the other side's links have."""
    roads, edited, by = study.setup.network, study.options.scenario, study.setup.by or ""
    lacking = like.setup.network.links.costs.keys() - {*roads.links.costs, *DELAY_COLUMNS}
    if not lacking or roads.has_routes or roads.way != like.setup.network.way:
        return study
    whole = (edited or study.snapshot.stored).network
    own = whole.streets if by == "walk" and whole.streets else whole.others.get(by, whole)
    zeros = {name: np.zeros(len(own.links)) for name in sorted(lacking)}
    wider = replace(own, links=replace(own.links, costs=own.links.costs | zeros))
    if own is not whole:
        place = (
            {"streets": wider} if own is whole.streets else {"others": whole.others | {by: wider}}
        )
        wider = replace(whole, **place)
    if edited:
        options = replace(study.options, scenario=replace(edited, network=wider))
        return Prepared(study.snapshot, options, study.traffic)
    snapshot = replace(study.snapshot, stored=replace(study.snapshot.stored, network=wider))
    return Prepared(snapshot, study.options)


def _judged(
    base: Prepared,
    other: Prepared,
    asked: CompareQuestion,
    reach: AccessQuestion | None,
    goal: Goal | None,
    work: Work,
) -> Verdict:
    """Where cars are set against another way to travel, only the cars come to equilibrium."""
    mixed = base.setup.by != other.setup.by and any(can_congest(it.setup) for it in (base, other))
    first, second = (goal if can_congest(it.setup) or not mixed else None for it in (base, other))
    before = travel_on(base.router, asked.demand, first, work, partial(_congested, base))
    demand = asked.demand
    if asked.other_demand is not None:
        demand = replace(demand, source=asked.other_demand)
    on_other = other.router, demand, second, work, partial(_congested, other)
    if asked.elasticity is None:
        after = travel_on(*on_other)
    else:
        after = answering(before, asked.elasticity, *on_other)
    return judge(_side(base, before, reach, work), _side(other, after, reach, work), asked, work)


def _congested(free: Prepared, found: Equilibrium, name: str) -> Router:
    return congested(free, found, name or None).router


def _side(free: Prepared, travel: Travel, reach: AccessQuestion | None, work: Work) -> Side:
    study = congested(free, travel.equilibrium) if travel.equilibrium and reach else free
    if study.setup.method == "timetable" and not study.setup.warm:
        study = Prepared(study.snapshot, study.options)  # so that its large search is let go
    return Side(
        free.setup, travel, study.access(reach, work) if reach else None, free.snapshot.lent
    )


def _overridden(*studies: Prepared) -> list[str]:
    """A warning of the parameters that the scenarios part on, and that the study then levels."""
    own = [replace(it.options, params={}, set={}).parameters(it.snapshot.stored) for it in studies]
    used = [each.options.parameters(each.snapshot.stored) for each in studies]
    if lost := sorted({*parameters_that_differ(*own)} - {*parameters_that_differ(*used)}):
        return [f"The two differ in {', '.join(lost)}, but --set or --params gives both one value."]
    return []
