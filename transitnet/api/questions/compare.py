"""``Study.compare``: make the two sides ready, and have them judged."""

from __future__ import annotations

from dataclasses import replace

from transitnet.analyses.access import AccessQuestion
from transitnet.analyses.compare.sides import Side, shared_centroids
from transitnet.analyses.compare.verdict import CompareQuestion, judge
from transitnet.api.prepared import Prepared
from transitnet.api.questions.assign import congested
from transitnet.assignment.equilibrium import Goal
from transitnet.assignment.settle import can_congest, settle
from transitnet.errors import UsageError
from transitnet.results.comparison import Change
from transitnet.routers.plan import Work


def compare(
    base: Prepared,
    other: Prepared,
    asked: CompareQuestion,
    reach: AccessQuestion | None,
    goal: Goal | None,
    work: Work,
) -> Change:
    """Where cars are set against another way to travel, only the cars come to equilibrium."""
    if asked.demand.matrix and asked.demand.source is None:
        raise UsageError("--demand-matrix needs --demand", fix="Give both, or neither.")
    zones, notes = shared_centroids(base.setup, other.setup)
    if zones is not None:
        base, other = base.replace({"zones": zones}), other.replace({"zones": zones})
    mixed = base.setup.by != other.setup.by and any(can_congest(it.setup) for it in (base, other))
    sides, sources = [], [asked.demand.source, *base.inputs()]
    for free in (base, other):
        study, found = free, None
        if goal is not None and (can_congest(free.setup) or not mixed):
            found = settle(free.router, asked.demand, goal, work)
            study, sources = congested(free, found), [*sources, *found.sources]
        access = study.access(reach, work) if reach else None
        sides.append(Side(free.setup, study.router, found, access))
    verdict = judge(sides[0], sides[1], asked, work)
    warnings = [*verdict.warnings, *_overridden(base, other)]
    verdict = replace(verdict, notes=[*verdict.notes, *notes], warnings=warnings)
    return Change(verdict, other.call(*sources), asked.demand.source, work)


def _overridden(*studies: Prepared) -> list[str]:
    """A warning of the parameters that the scenarios part on, and that the study then levels."""
    own = [replace(it.options, params={}, set={}).parameters(it.snapshot.stored) for it in studies]
    used = [each.options.parameters(each.snapshot.stored) for each in studies]
    differ = [
        {name for name, _ in a.as_settings().items() ^ b.as_settings().items()}
        for a, b in (own, used)
    ]
    if lost := sorted(differ[0] - differ[1]):
        return [f"The two differ in {', '.join(lost)}, but --set or --params gives both one value."]
    return []
