"""``Study.report``: ask the questions, and hand their answers to the maps."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from transitnet import maps
from transitnet.analyses.access import AccessQuestion
from transitnet.analyses.check import check
from transitnet.analyses.compare.verdict import CompareQuestion
from transitnet.api.prepared import Prepared, congested, told
from transitnet.api.questions.compare import compare, with_either_idle
from transitnet.api.questions.counts import given_counts
from transitnet.assignment.equilibrium import Goal
from transitnet.assignment.given import GivenDemand
from transitnet.assignment.settle import settle
from transitnet.errors import UsageError, counted
from transitnet.keywords import FileOrFrame, PathLike
from transitnet.model.window import Window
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
    paper: str,
    counts: FileOrFrame | None,
    count_factor: float | None,
) -> Result:
    """A page, a paper, or a picture of one ``view``. A page holds the matrices of ``asked``."""
    if asked.ratio and before is None:
        raise UsageError("--ratio needs something to divide by", fix="Give --base, like car.")
    if (given := given_counts(counts, count_factor, study.setup)) and not (
        goal or asked.demand.source is not None
    ):
        raise UsageError("--counts needs trips to set against them", fix="Give --demand too.")
    if before is not None:
        before, study = with_either_idle(before, study)
    demand, progress, suffix = asked.demand, work.progress, Path(path).suffix.lower()
    call, work = study.call(demand.source, counts, goal and goal.classes), Work(work.threads)
    with protecting(call.inputs + (before.inputs() if before else ())):
        maps.check_report_output(path, paper)
        if not (ends := study.router.ends).square:
            raise UsageError("a report is of the zones", fix="Leave out origins and destinations.")
        verdict, page = None, suffix == ".html"
        same = before is not None and np.array_equal(
            before.router.ends.origins.ids, ends.origins.ids
        )
        if before is None:
            settled = settle(study.router, demand, goal, work) if goal else None
        else:
            question = replace(
                asked, matrices=None, demand=demand if same or goal else GivenDemand()
            )
            verdict = compare(before, study, question, reach, goal, work).verdict
            settled = verdict.equilibria.get("other")
        edited, study = study.options.scenario, congested(study, settled) if settled else study
        router, matrices, others = study.router, asked.matrices, list[str]()
        if not page and matrices is None:  # a picture shows one matrix at most
            others = list(router.usual_matrices)
            matrices = [view] if view in router.matrices else others[:1]
        plan = router.plan(matrices, work.threads)
        access = (verdict.access[1] if verdict else study.access(reach, work)) if reach else None
        trips = None if settled else demand.read(router)
        loads = settled.loads if settled else None if trips is None else router.load(trips, work)
        charted = maps.charted_destinations(call.setup, plan.centroids) if page else []
        checked = given.checked(call.setup.network, loads.flows) if given and loads else None
        window = router.window(work, charted) if suffix != ".png" or view == "window" else None
        first = bool(verdict and (reach or asked.ratio or suffix == ".pdf"))
        found = [verdict, access, loads, window] if first else [access, loads, verdict, window]
        sources = [each for each in (plan, access, verdict or settled, checked) if each]
        notes = [note for each in sources for note in each.notes]
        warnings = [warning for each in sources for warning in each.warnings]
        shown = maps.Report(
            call.setup,
            plan,
            [each for each in (checked and checked.fit, *found) if each],
            findings=check(call.setup) if suffix != ".png" else (),
            before=before.setup if before else None,
            sentences=[each for layer in edited.sentences for each in layer] if edited else (),
            warnings=warnings,
            link_vertices=np.flatnonzero(link_vertices(call.setup.network)) if page else None,
            origin=None
            if origin is None
            else find_place(call.setup.network, plan.centroids, str(origin)),
            title=title,
            matrices=others,
        )
        if before and same and page:
            earlier = verdict.equilibria.get("base") if verdict else None
            shown = _with_journeys_before(
                shown, congested(before, earlier) if earlier else before, work
            )
        notes += maps.write_report(
            path, shown, view=view, paper=paper, threads=work.threads, progress=progress
        )
    record = plan.metadata | {"centroids": len(plan.ids), "output": path, "files": [path]}
    record |= remarks(notes, warnings) | ({"equilibrium": settled.summary()} if settled else {})
    record |= {"counts": checked.summary()} if checked else {}
    size = f"{Path(path).stat().st_size / 1e6:,.1f} MB"
    lines = [f"A report of {counted(len(plan.ids), 'centroid')}, in {size}."] * page
    return told(Result(record | {"seconds": call.seconds}, lines))


def _with_journeys_before(shown: maps.Report, before: Prepared, work: Work) -> maps.Report:
    """So that a page can give a pair's journey on both sides."""
    matrix, now = maps.journey_matrix(shown.plan.names), shown.the(Window)
    plan = before.router.plan([matrix], work.threads) if matrix in before.router.matrices else None
    window = before.router.window(work, now.to.tolist()) if now else None
    alike = window and now and np.array_equal(window.clock, now.clock)
    return replace(shown, plan_before=plan, window_before=window if alike else None)
