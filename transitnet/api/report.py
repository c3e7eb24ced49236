"""``Study.report``: ask the questions, and hand their results to the maps."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet import maps
from transitnet.analyses.access import AccessQuestion
from transitnet.analyses.check import check
from transitnet.api.congestion import Equilibrium
from transitnet.api.results.access import measured
from transitnet.api.results.comparison import Change
from transitnet.api.results.result import PathLike, Result
from transitnet.api.telling import muted
from transitnet.api.text import names_in
from transitnet.errors import UsageError, counted
from transitnet.prepare.links.congestion import has_capacities
from transitnet.routers.decomposition import link_vertices
from transitnet.routers.places import find_place
from transitnet.routers.plan import Progress, Work
from transitnet.writers.atomic import protecting

if TYPE_CHECKING:
    from transitnet.api.study import Study


def report(
    study: Study,
    path: PathLike,
    *,
    to: str | Sequence[str] | None = None,
    within: Any = None,
    decay: str = "step",
    weight: str | Sequence[str] | None = None,
    demand: Any = None,
    demand_matrix: str | None = None,
    demand_lookup: str | None = None,
    base: Study | str | None = None,
    ratio: bool = False,
    from_: str | None = None,
    matrices: Sequence[str] | None = None,
    title: str | None = None,
    view: str | None = None,
    equilibrium: bool = False,
    gap: float | None = None,
    time_limit: float | None = None,
    classes: Any = None,
    on_gap: Callable[[int, float], None] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """A study under a scenario is set against the base network, unless ``base`` says otherwise."""
    started, work, groups = time.perf_counter(), Work(threads), names_in(weight) or ()
    question = AccessQuestion.if_asked(names_in(to), names_in(within), decay, groups)
    before: Study | None = base if not isinstance(base, str | None) else study.side(base)
    if base is None and not study._setup.scenario:
        before = None
    if ratio and before is None:
        raise UsageError("--ratio needs something to divide by", fix="Give --base, like car.")
    asked_for = Equilibrium.if_asked(equilibrium, gap, time_limit, classes, on_gap)
    with protecting(study._inputs(demand, classes) + (before._inputs() if before else ())):
        maps.check_report_output(path)
        setup, earlier_setup = study._setup, before and before._setup
        congested, wanted = None, (demand, demand_matrix, demand_lookup)
        if asked_for is not None:
            if before is not None and (
                before._setup.by == setup.by or has_capacities(before._setup.network)
            ):
                earlier = asked_for.reach(before, wanted, work)
                before = earlier.study()
                study._tell((), earlier.warnings)
            congested = asked_for.reach(study, wanted, work)
            study = congested.study()
            study._tell(congested.notes, congested.warnings)
        router, page = study._router, Path(path).suffix.lower() == ".html"
        if not router.ends.square:
            raise UsageError("a report is of the zones", fix="Leave out origins and destinations.")
        drawn: dict[str, Any] = {"title": title, "before": earlier_setup}
        if not page and matrices is None:  # a picture shows one matrix at most
            drawn["matrices"] = router.usual_matrices
            matrices = [view] if view in router.matrices else router.usual_matrices[:1]
        plan = router.plan(names_in(matrices), threads)
        notes, warnings = list(plan.notes), list(plan.warnings)
        if from_ is not None:
            drawn["origin"] = find_place(setup.network, plan.centroids, str(from_))
        if question is not None:
            drawn["access"] = measured(study, question, work)
            drawn["access_before"] = before and measured(before, question, work)
            notes += drawn["access"].notes
            warnings += drawn["access"].warnings
        if congested is not None:
            drawn["loads"] = congested.loads
        elif demand is not None:
            drawn["loads"] = router.load(study._demand(demand, demand_matrix, demand_lookup), work)
        if before is not None:
            same = np.array_equal(before._router.ends.origins.ids, plan.ids)
            trips = (demand, demand_matrix, demand_lookup) if same else (None, None, None)
            asked: dict[str, Any] = {"ratio": ratio, "demand": trips, "groups": groups}
            with muted():
                change = Change((before, study), None, **asked, question=None, work=work)
            drawn["comparison"] = change._found
            notes += change.notes
        if page or view == "window":
            drawn["window"] = router.window(work)
        if page:
            drawn["findings"] = check(setup)
            drawn["link_vertices"] = np.flatnonzero(link_vertices(setup.network))
        shown = maps.Report(setup, plan, **drawn)
        notes += maps.write_report(path, shown, view=view, threads=threads, progress=progress)
    record = plan.metadata | {"centroids": len(plan.ids), "output": path, "files": [path]}
    record |= study._tell(notes, warnings)
    record |= {"equilibrium": congested.summary()} if congested else {}
    record["seconds"] = {"load": study._snapshot.seconds, "compute": time.perf_counter() - started}
    size = f"{Path(path).stat().st_size / 1e6:,.1f} MB"
    return Result(record, [f"A report of {counted(len(plan.ids), 'centroid')}, in {size}."] * page)
