"""Skims: one that is held in memory, and the account of one that was written."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.api import telling
from transitnet.api.results.result import PathLike, Result
from transitnet.api.text import names_in, percent, phases, plain, table
from transitnet.errors import InputError, UsageError, counted, did_you_mean
from transitnet.model.arrays import Floats, fingerprint
from transitnet.model.layer import Layer
from transitnet.routers.plan import HeldMatrices, SkimPlan, Work, with_reach
from transitnet.store.contents.runs import Run
from transitnet.store.store import Store
from transitnet.writers.atomic import protecting

if TYPE_CHECKING:
    import pandas as pd

    from transitnet.api.study import Study
    from transitnet.maps.picture import Picture
    from transitnet.writers.skim import Written

MANY_UNREACHABLE = 0.05
"""With more than this share of pairs unreachable, the skim says why."""
_LARGE_BYTES = 2e9
"""A skim of more says its size before it starts."""


class _NoSuchMatrix(InputError, KeyError):
    __str__ = InputError.__str__


class _NotSquare(UsageError, AttributeError):
    """So that ``hasattr(skim, "ids")`` answers."""


class Skim(Result):
    """float32 matrices, by name. Rows are origins; an unreachable cell is NaN.

    Get one from :meth:`Study.skim` or :meth:`Project.skim`.
    """

    def __init__(self, _study: Study, _plan: SkimPlan, _values: Floats, _record: Any) -> None:
        super().__init__(_record, _inputs=_study._inputs())
        own, diagonal = _plan.ends.own_column, None
        if _plan.ends.square:
            diagonal = _values.diagonal(axis1=1, axis2=2)
        elif (own >= 0).any():
            diagonal = _values[:, np.arange(len(own)), own]
        self._plan = replace(_plan, engine=HeldMatrices(_plan.names, _values), diagonal=diagonal)
        self._setup, self._values = _study._setup, _values

    @classmethod
    def _of(cls, study: Study, matrices: Sequence[str] | None, work: Work) -> Skim:
        plan, record = _planned(study, matrices, work)
        started = time.perf_counter()
        values = plan.compute(work=work)
        record["seconds"]["compute"] = time.perf_counter() - started
        return cls(study, plan, values, record)

    @property
    def ids(self) -> list[str]:
        """The centroids of a square skim, in the order of the rows and columns."""
        if not self._plan.ends.square:
            raise _NotSquare("this skim is not square", fix="Use origins and destinations.")
        return self.origins

    @property
    def origins(self) -> list[str]:
        """The rows' ids."""
        return self._plan.ends.origins.ids.tolist()

    @property
    def destinations(self) -> list[str]:
        """The columns' ids."""
        return self._plan.ends.destinations.ids.tolist()

    @property
    def matrices(self) -> tuple[str, ...]:
        """The matrices' names."""
        return tuple(self._record["matrices"])

    @property
    def metadata(self) -> dict[str, Any]:
        """The method, date, period and parameters that were used."""
        return dict(self._plan.metadata)

    @property
    def summary(self) -> dict[str, Any]:
        """What ``transitnet skim --json`` prints."""
        from transitnet.writers.skim.reach import Reach, reachable_cells

        plan = self._plan
        unpriced = np.isnan(self["fare"]) if "fare" in self else None
        reach = Reach.of(reachable_cells(plan.names, self._values), unpriced, plan.ends.own_column)
        counts = _counts(self._record, plan.ends.pairs, reach.reached_from.sum(), reach.unpriced)
        return plain(self._record | counts)

    def __getitem__(self, matrix: str) -> Floats:
        if matrix not in self:
            fix = f"{did_you_mean(str(matrix), self.matrices)}It has: {', '.join(self.matrices)}."
            raise _NoSuchMatrix(f"this skim has no matrix {matrix!r}", fix=fix)
        return self._values[self._plan.names.index(matrix)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.matrices)

    def __repr__(self) -> str:
        return f"<Skim of {_size(self._plan)}: {', '.join(self.matrices)}>"

    def _lines(self) -> list[str]:
        return _described(self.summary)

    def to_frame(self) -> pd.DataFrame:
        """A row a pair: ``origin``, ``destination`` and a column a matrix."""
        import pandas as pd

        rows, columns = (np.arange(count, dtype=np.int32) for count in self._plan.ends.shape)
        pairs = {
            "origin": pd.Index(self.origins)[np.repeat(rows, len(columns))],
            "destination": pd.Index(self.destinations)[np.tile(columns, len(rows))],
        }
        return pd.DataFrame(pairs | {name: self[name].ravel() for name in self.matrices})

    def plot(
        self, origin: str | None = None, matrix: str | None = None, *, title: str | None = None
    ) -> Picture:
        """A map of one row: from an origin's id or name, or else from the best placed."""
        from transitnet import maps
        from transitnet.analyses.zone_layer import zone_layer
        from transitnet.routers.places import find_place

        ends, network, matrix = self._plan.ends, self._setup.network, matrix or self.matrices[0]
        if origin is None:
            row = int(np.fmin(self[matrix], np.nanmax(self[matrix])).sum(axis=1).argmin())
        else:
            row = find_place(network, ends.origins, str(origin))
        columns = {matrix: self[matrix][row]}
        layer: Layer = zone_layer("skim", ends.destinations, columns, network.geographic)
        title = title or f"{matrix} from {ends.origins.ids[row]}"
        return maps.plot(
            self._setup,
            layer,
            matrix,
            centroids=ends.destinations,
            title=title,
            metadata=self.metadata,
        )

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        from transitnet.writers.skim import check_output

        check_output(path)

    def write(self, path: PathLike, *, unreachable: float | None = None) -> list[Path]:
        """Write OMX, CSV or Parquet, by the suffix. ``unreachable`` fills the empty cells."""
        from transitnet.writers.skim import write_skim

        started = time.perf_counter()
        with protecting(self._inputs):
            written = write_skim(
                self._plan, path, matrices=self.matrices, unreachable=_number(unreachable)
            )
        return self._wrote(path, written.files, started)


def written_skim(
    study: Study,
    path: PathLike | None,
    matrices: Sequence[str] | None,
    unreachable: float | None,
    resume: bool,
    save: str | None,
    work: Work,
) -> Result:
    """The answer of ``Study.write_skim``."""
    from transitnet.writers.skim import check_output, write_skim

    if path is None and (save is None or resume or work.scheduler or unreachable is not None):
        raise UsageError("there is no output file", fix="Give one, like -o am.omx.")
    store = study._snapshot.store
    if save is not None and not isinstance(store, Store):
        fix = "Make one with `transitnet import`."
        raise InputError("this is not a project", file=store.name, fix=fix)
    with protecting(study._inputs()):
        if path is not None:
            check_output(path)
        plan, record = _planned(study, matrices, work)
        rows, columns = plan.ends.shape
        if save is not None and isinstance(store, Store):
            store.check_run(save, plan.ids, plan.ends.destinations.ids, len(plan.names))
        if (size := 4 * len(plan.names) * rows * columns) > _LARGE_BYTES:
            large = f"{counted(len(plan.names), 'matrix', plural='matrices')} of {_size(plan)}"
            record["notes"].append(f"This is a large skim: {large} hold {size / 1e9:,.1f} GB.")
            telling.note(record["notes"][-1:])
        if path is not None:
            asked = {"matrices": record["matrices"], "unreachable": _number(unreachable)}
            written = write_skim(plan, path, **asked, resume=resume, **vars(work))
            _add_written(record, study, written)
    if save is not None and isinstance(store, Store):
        started = time.perf_counter()
        record["table"] = _save(store, study, plan, save, work)
        record["seconds"]["save"] = time.perf_counter() - started
    return Result(record, _described(record))


def _planned(study: Study, matrices: Sequence[str] | None, work: Work) -> tuple[SkimPlan, Any]:
    names = names_in(matrices)
    plan = study._router.plan(with_reach(names), work.threads)
    sides = dict(zip(("origins", "destinations"), plan.ends.shape, strict=True))
    record = plan.metadata | {"centroids": len(plan.ends.centroids)}
    record |= {} if plan.ends.square else sides
    record |= {"matrices": list(dict.fromkeys(names or plan.names))}
    record |= study._tell(plan.notes, plan.warnings)
    return plan, record | {"seconds": {"load": study._snapshot.seconds} | plan.seconds}


def _number(unreachable: Any) -> Any:
    if not isinstance(unreachable, Real | None):
        raise UsageError(f"unreachable cannot be {unreachable!r}", fix="Give a number.")
    return unreachable


def _size(plan: SkimPlan) -> str:
    rows, columns = plan.ends.shape
    if plan.ends.square:
        return counted(rows, "centroid")
    return f"{counted(rows, 'origin')} by {counted(columns, 'destination')}"


def _counts(record: Any, pairs: int, reachable: int, unpriced: int) -> dict[str, Any]:
    counts = {"pairs": pairs, "reachable_pairs": reachable}
    counts |= {"unpriced_pairs": unpriced} if "fare" in record["matrices"] else {}
    return counts | {"reachable_share": reachable / pairs if pairs else 1.0}


def _add_written(record: dict[str, Any], study: Study, written: Written) -> None:
    record |= {"output": written.files[0], "files": written.files}
    record |= _counts(record, written.pairs, written.reachable, written.unpriced)
    record["seconds"] |= written.seconds
    warnings, empty = [], 1 - record["reachable_share"]
    if empty > MANY_UNREACHABLE:
        cause = "`transitnet explain` gives the cause for a pair."
        if study._router.ends.square:
            from transitnet.analyses.check import main_cause

            cause = main_cause(study._setup, written.reached_from, written.reached_to)
        warnings.append(f"{empty:.0%} of pairs are unreachable. {cause}")
    for kind, said in study._tell(written.notes, warnings).items():
        record[kind] += said


def _save(store: Store, study: Study, plan: SkimPlan, name: str, work: Work) -> str:
    stored, edited, metadata = study._snapshot.stored, study._options.scenario, plan.metadata
    if edited is not None and not edited.is_stored:
        metadata = metadata | {"scenario_text": edited.edits.text}
    blocks = work.map(SkimPlan.block, plan, plan.firsts)
    made_from = fingerprint((edited or stored).network, stored.zones)
    run = Run(name, plan.names, made_from, metadata)
    return store.save_run(run, plan.ids, plan.ends.destinations.ids, blocks)


def _described(record: dict[str, Any]) -> list[str]:
    rows = [
        ("method", record["method"]),
        ("by", record.get("by")),
        ("service", f"{record['date']} {record['period']}" if record["date"] else None),
        ("scenario", record["scenario"]),
    ]
    sizes = ("origins", "destinations") if "origins" in record else ("centroids",)
    rows += [(name, f"{record[name]:,}") for name in sizes]
    rows.append(("matrices", ", ".join(record["matrices"])))
    if "pairs" in record:
        share = percent(record["reachable_pairs"], record["pairs"])
        rows.append(("reachable", f"{share} of {counted(record['pairs'], 'pair')}"))
    if unpriced := record.get("unpriced_pairs"):
        rows.append(
            (
                "no fare",
                f"{counted(unpriced, 'reachable pair')} that no rule prices; see unpriced_fare",
            )
        )
    rows.append(("seconds", phases(record["seconds"])))
    lines = [f"Saved as the table {record['table']}"] if "table" in record else []
    return ["Skimmed:", *table(row for row in rows if row[1]), *lines]
