"""Skims: one that is held in memory, and the account of one that was written."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import InputError, UsageError, counted, did_you_mean, percent
from transitnet.keywords import PathLike
from transitnet.model.arrays import Floats
from transitnet.model.scenario import spoken
from transitnet.results.result import Call, Result, remarks
from transitnet.results.text import phases, plain, table
from transitnet.routers.places import find_place
from transitnet.routers.plan import HeldMatrices, SkimPlan
from transitnet.writers.skim import Written, check_output, write_skim
from transitnet.writers.skim.reach import Reach, reachable_cells

if TYPE_CHECKING:
    import pandas as pd

    from transitnet.maps.picture import Picture


class _NoSuchMatrix(InputError, KeyError):
    __str__ = InputError.__str__


class _NotSquare(UsageError, AttributeError):
    """So that ``hasattr(skim, "ids")`` answers."""


class Skim(Result):
    """float32 matrices, by name. Rows are origins; an unreachable cell is NaN.

    Get one from :meth:`Study.skim` or :meth:`Project.skim`.
    """

    def __init__(
        self, _plan: SkimPlan, _values: Floats, _record: dict[str, Any], _call: Call
    ) -> None:
        super().__init__(_record, _inputs=_call.inputs)
        own, diagonal = _plan.ends.own_column, None
        if _plan.ends.square:
            diagonal = _values.diagonal(axis1=1, axis2=2)
        elif (own >= 0).any():
            diagonal = _values[:, np.arange(len(own)), own]
        self._plan = replace(_plan, engine=HeldMatrices(_plan.names, _values), diagonal=diagonal)
        self._setup, self._values = _call.setup, _values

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
        return copy.deepcopy(self._plan.metadata)

    @property
    def summary(self) -> dict[str, Any]:
        """What ``transitnet skim --json`` prints."""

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
        return f"<Skim of {size_of(self._plan)}: {', '.join(self.matrices)}>"

    def _lines(self) -> list[str]:
        return described(self.summary)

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

        ends, network, matrix = self._plan.ends, self._setup.network, matrix or self.matrices[0]
        if origin is None:
            row = int(np.fmin(self[matrix], np.nanmax(self[matrix])).sum(axis=1).argmin())
        else:
            row = find_place(network, ends.origins, str(origin))
        columns = {matrix: self[matrix][row]}
        layer = zone_layer("skim", ends.destinations, columns, network.geographic)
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

        check_output(path)

    def write(self, path: PathLike, *, unreachable: float | None = None) -> list[Path]:
        """Write OMX, CSV or Parquet, by the suffix. ``unreachable`` fills the empty cells."""

        asked: dict[str, Any] = {"matrices": self.matrices, "unreachable": number(unreachable)}
        return self._writing(path, lambda: write_skim(self._plan, path, **asked).files)


def skim_record(plan: SkimPlan, names: Sequence[str] | None, call: Call) -> dict[str, Any]:
    """A skim's summary, as far as it is known before any cell is."""
    sides = dict(zip(("origins", "destinations"), plan.ends.shape, strict=True))
    record = plan.metadata | {"centroids": len(plan.ends.centroids)}
    record |= {} if plan.ends.square else sides
    record |= {"matrices": list(dict.fromkeys(names or plan.names))}
    record |= remarks(plan.notes, plan.warnings)
    return record | {"seconds": {"load": call.loading} | plan.seconds}


def written_record(record: dict[str, Any], written: Written) -> dict[str, Any]:
    """The same once it has been written."""
    counts = _counts(record, written.pairs, written.reachable, written.unpriced)
    files = {"output": written.files[0], "files": written.files}
    return record | files | counts | {"seconds": record["seconds"] | written.seconds}


def number(unreachable: float | None) -> float | None:
    """Refuse anything else as the value of empty cells."""
    if not isinstance(unreachable, Real | None):
        raise UsageError(f"unreachable cannot be {unreachable!r}", fix="Give a number.")
    return unreachable


def size_of(plan: SkimPlan) -> str:
    """In words."""
    rows, columns = plan.ends.shape
    if plan.ends.square:
        return counted(rows, "centroid")
    return f"{counted(rows, 'origin')} by {counted(columns, 'destination')}"


def _counts(record: dict[str, Any], pairs: int, reachable: int, unpriced: int) -> dict[str, Any]:
    counts = {"pairs": pairs, "reachable_pairs": reachable}
    counts |= {"unpriced_pairs": unpriced} if "fare" in record["matrices"] else {}
    return counts | {"reachable_share": reachable / pairs if pairs else 1.0}


def described(record: dict[str, Any]) -> list[str]:
    """A skim's summary as lines for people."""
    rows = [
        ("method", record["method"]),
        ("by", record.get("by")),
        ("service", f"{record['date']} {record['period']}" if record["date"] else None),
        ("scenario", spoken(record["scenario"] or "")),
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
