"""``Study.skim`` and ``Study.write_skim``."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from transitnet.analyses.check import main_cause
from transitnet.analyses.unweighed import unweighed_edits
from transitnet.api.prepared import Prepared, tell
from transitnet.errors import InputError, UsageError, counted, percent
from transitnet.keywords import Names, PathLike, names_in
from transitnet.model.arrays import fingerprint
from transitnet.model.version import __version__
from transitnet.results.result import Result
from transitnet.results.skim import Skim, described, number, size_of, skim_record, written_record
from transitnet.routers.plan import SkimPlan, Work, with_reach
from transitnet.store.contents.runs import Run
from transitnet.store.store import Store
from transitnet.writers.atomic import protecting
from transitnet.writers.skim import Written, check_output, write_skim

MANY_UNREACHABLE = 0.05
"""With more than this share of pairs unreachable, the skim says why."""
_LARGE_BYTES = 2e9
"""A skim of more says its size before it starts."""


def held_skim(study: Prepared, matrices: Names | None, work: Work) -> Skim:
    """In memory."""
    plan, record = _planned(study, matrices, work)
    call = study.call()
    values = plan.compute(work=work)
    record["seconds"] |= call.seconds
    return Skim(plan, values, record, call)


def written_skim(
    study: Prepared,
    path: PathLike | None,
    matrices: Names | None,
    unreachable: float | None,
    resume: bool,
    save: str | None,
    work: Work,
) -> Result:
    """Block by block: to a file, as the project's table ``save``, or both."""
    if path is None and (save is None or resume or work.scheduler or unreachable is not None):
        raise UsageError("there is no output file", fix="Give one, like -o am.omx.")
    if save is not None:
        _store_of(study)
    with protecting(study.inputs()):
        if path is not None:
            check_output(path)
        plan, record = _planned(study, matrices, work)
        rows, columns = plan.ends.shape
        if save is not None:
            _store_of(study).check_run(save, plan.ids, plan.ends.destinations.ids, len(plan.names))
        if (size := 4 * len(plan.names) * rows * columns) > _LARGE_BYTES:
            large = f"{counted(len(plan.names), 'matrix', plural='matrices')} of {size_of(plan)}"
            _add(record, [f"This is a large skim: {large} hold {size / 1e9:,.1f} GB."], [])
        if path is not None:
            asked = {"matrices": record["matrices"], "unreachable": number(unreachable)}
            written = write_skim(plan, path, **asked, resume=resume, **vars(work))
            record = written_record(record, written)
            _add(record, written.notes, _why_empty(study, 1 - record["reachable_share"], written))
    if save is not None:
        started = time.perf_counter()
        record["table"] = _save(study, plan, save, work)
        record["seconds"]["save"] = time.perf_counter() - started
    return Result(record, described(record))


def _planned(
    study: Prepared, matrices: Names | None, work: Work
) -> tuple[SkimPlan, dict[str, Any]]:
    """What there is to say is said now, since the cells may take hours."""
    names = names_in(matrices)
    plan = study.router.plan(with_reach(names), work.threads)
    plan = replace(plan, warnings=(*plan.warnings, *unweighed_edits(study.setup)))
    tell(plan.notes, plan.warnings)
    return plan, skim_record(plan, names, study.call())


def _add(record: dict[str, Any], notes: Sequence[str], warnings: Sequence[str]) -> None:
    tell(notes, warnings)
    record["notes"] += notes
    record["warnings"] += warnings


def _why_empty(study: Prepared, empty: float, written: Written) -> list[str]:
    if empty <= MANY_UNREACHABLE:
        return []
    cause = "`transitnet explain` gives the cause for a pair."
    if study.router.ends.square:
        cause = main_cause(study.setup, written.reached_from, written.reached_to)
    return [f"{percent(empty, places=0)} of pairs are unreachable. {cause}"]


def _store_of(study: Prepared) -> Store:
    if not isinstance(store := study.snapshot.store, Store):
        fix = "Make one with `transitnet import`."
        raise InputError("this is not a project", file=store.name, fix=fix)
    return store


def _save(study: Prepared, plan: SkimPlan, name: str, work: Work) -> str:
    stored, edited, metadata = study.snapshot.stored, study.options.scenario, plan.metadata
    metadata = metadata | {"version": __version__}
    if edited is not None and not edited.is_stored:
        metadata = metadata | {"scenario_text": edited.edits.text}
    blocks = work.map(SkimPlan.block, plan, plan.firsts)
    run = Run(name, plan.names, fingerprint((edited or stored).network, stored.zones), metadata)
    return _store_of(study).save_run(run, plan.ids, plan.ends.destinations.ids, blocks)
