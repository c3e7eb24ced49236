"""``Study.report``: ask the questions, and hand their answers to the maps."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from transitnet import maps
from transitnet.analyses.access import AccessQuestion
from transitnet.analyses.check import check
from transitnet.analyses.compare.verdict import CompareQuestion
from transitnet.api.prepared import Prepared, congested, tell, told
from transitnet.api.questions.compare import compare
from transitnet.assignment.equilibrium import Goal
from transitnet.assignment.given import GivenDemand
from transitnet.assignment.settle import settle
from transitnet.errors import UsageError, counted
from transitnet.keywords import PathLike
from transitnet.results.result import Result, remarks
from transitnet.routers.decomposition import link_vertices
from transitnet.routers.places import find_place
from transitnet.routers.plan import Work
from transitnet.writers.atomic import protecting


def report(
    study: Prepared,
    before: Prepared | None,
    path: PathLike,
    asked: CompareQuestion,
    reach: AccessQuestion | None,
    goal: Goal | None,
    work: Work,
    *,
    origin: str | None,
    title: str | None,
    view: str | None,
) -> Result:
    """A page, or a picture of one ``view``. The matrices of ``asked`` are those that it holds."""
    if asked.ratio and before is None:
        raise UsageError("--ratio needs something to divide by", fix="Give --base, like car.")
    demand, matrices, progress = asked.demand, asked.matrices, work.progress
    call, work = study.call(demand.source, goal and goal.classes), Work(work.threads)
    with protecting(call.inputs + (before.inputs() if before else ())):
        maps.check_report_output(path)
        if not (ends := study.router.ends).square:
            raise UsageError("a report is of the zones", fix="Leave out origins and destinations.")
        verdict = None
        if before is None:
            settled = goal and settle(study.router, demand, goal, work)
            tell(*((settled.notes, settled.warnings) if settled else ((), ())))
        else:
            same = goal or np.array_equal(before.router.ends.origins.ids, ends.origins.ids)
            asked = replace(asked, matrices=None, demand=demand if same else GivenDemand())
            verdict = compare(before, study, asked, reach, goal, work).verdict
            settled = verdict.equilibria.get("other")
        study = congested(study, settled) if settled else study
        router, page, others = study.router, Path(path).suffix.lower() == ".html", list[str]()
        if not page and matrices is None:  # a picture shows one matrix at most
            others = list(router.usual_matrices)
            matrices = [view] if view in router.matrices else others[:1]
        plan = router.plan(matrices, work.threads)
        access = (verdict.access[1] if verdict else study.access(reach, work)) if reach else None
        trips = None if settled else demand.read(router)
        loads = settled.loads if settled else None if trips is None else router.load(trips, work)
        window = router.window(work) if page or view == "window" else None
        first = verdict is not None and bool(reach or asked.ratio)
        found = [verdict, access, loads, window] if first else [access, loads, verdict, window]
        notes = [note for each in (plan, access, verdict) if each for note in each.notes]
        warnings = [it for each in (plan, access, verdict) if each for it in each.warnings]
        shown = maps.Report(
            call.setup,
            plan,
            [each for each in found if each],
            check(call.setup) if page else (),
            before.setup if before else None,
            np.flatnonzero(link_vertices(call.setup.network)) if page else None,
            None if origin is None else find_place(call.setup.network, plan.centroids, str(origin)),
            title,
            others,
        )
        notes += maps.write_report(path, shown, view=view, threads=work.threads, progress=progress)
    record = plan.metadata | {"centroids": len(plan.ids), "output": path, "files": [path]}
    record |= remarks(notes, warnings) | ({"equilibrium": settled.summary()} if settled else {})
    size = f"{Path(path).stat().st_size / 1e6:,.1f} MB"
    lines = [f"A report of {counted(len(plan.ids), 'centroid')}, in {size}."] * page
    return told(Result(record | {"seconds": call.seconds}, lines))
