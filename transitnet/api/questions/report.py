"""``Study.report``: ask the questions, and hand their answers to the maps."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from transitnet import maps
from transitnet.analyses.access import AccessQuestion
from transitnet.analyses.check import check
from transitnet.analyses.compare.verdict import CompareQuestion
from transitnet.api.prepared import Prepared, tell, told
from transitnet.api.questions.assign import congested
from transitnet.api.questions.compare import compare
from transitnet.assignment.equilibrium import Goal
from transitnet.assignment.given import GivenDemand
from transitnet.assignment.settle import can_congest, settle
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
    demand, matrices, progress, work = (
        asked.demand,
        asked.matrices,
        work.progress,
        Work(work.threads),
    )
    call, setup, found = study.call(demand.source, goal and goal.classes), study.setup, None
    drawn: dict[str, Any] = {"title": title, "before": before and before.setup}
    with protecting(call.inputs + (before.inputs() if before else ())):
        maps.check_report_output(path)
        if goal is not None:
            if before is not None and (before.setup.by == setup.by or can_congest(before.setup)):
                earlier = settle(before.router, demand, goal, work)
                before = congested(before, earlier)
                tell((), earlier.warnings)
            found = settle(study.router, demand, goal, work)
            study = congested(study, found)
            tell(found.notes, found.warnings)
        router, page = study.router, Path(path).suffix.lower() == ".html"
        if not router.ends.square:
            raise UsageError("a report is of the zones", fix="Leave out origins and destinations.")
        if not page and matrices is None:  # a picture shows one matrix at most
            drawn["matrices"] = router.usual_matrices
            matrices = [view] if view in router.matrices else router.usual_matrices[:1]
        plan = router.plan(matrices, work.threads)
        notes, warnings = list(plan.notes), list(plan.warnings)
        if origin is not None:
            drawn["origin"] = find_place(setup.network, plan.centroids, str(origin))
        if reach is not None:
            drawn["access"] = study.access(reach, work)
            drawn["access_before"] = before and before.access(reach, work)
            notes += drawn["access"].notes
            warnings += drawn["access"].warnings
        if found is not None:
            drawn["loads"] = found.loads
        elif (trips := demand.read(router)) is not None:
            drawn["loads"] = router.load(trips, work)
        if before is not None:
            same = np.array_equal(before.router.ends.origins.ids, plan.ids)
            asked = replace(asked, matrices=None, demand=demand if same else GivenDemand())
            change = compare(before, study, asked, None, None, work)
            drawn["comparison"] = change.verdict.costs
            notes += change.notes
        if page or view == "window":
            drawn["window"] = router.window(work)
        if page:
            drawn["findings"] = check(setup)
            drawn["link_vertices"] = np.flatnonzero(link_vertices(setup.network))
        shown = maps.Report(setup, plan, **drawn)
        notes += maps.write_report(path, shown, view=view, threads=work.threads, progress=progress)
    record = plan.metadata | {"centroids": len(plan.ids), "output": path, "files": [path]}
    record |= remarks(notes, warnings) | ({"equilibrium": found.summary()} if found else {})
    size = f"{Path(path).stat().st_size / 1e6:,.1f} MB"
    lines = [f"A report of {counted(len(plan.ids), 'centroid')}, in {size}."] * page
    return told(Result(record | {"seconds": call.seconds}, lines))
