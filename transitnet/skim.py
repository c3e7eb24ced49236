"""A skim held in memory."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.errors import InputError, UsageError, did_you_mean
from transitnet.model.arrays import Floats
from transitnet.routers.plan import HeldMatrices, SkimPlan

if TYPE_CHECKING:
    import pandas as pd


class _NoSuchMatrix(InputError, KeyError):
    __str__ = InputError.__str__


class Skim:
    """Square float32 matrices over centroids. Rows are origins; an unreachable cell is NaN.

    Get one from :meth:`Project.skim`.
    """

    def __init__(self, _plan: SkimPlan, _values: Floats, _matrices: tuple[str, ...]) -> None:
        diagonal = _values.diagonal(axis1=1, axis2=2)
        self._plan = replace(_plan, engine=HeldMatrices(_plan.names, _values), diagonal=diagonal)
        self._values, self._matrices = _values, _matrices

    @property
    def ids(self) -> list[str]:
        """The centroids, in the order of the rows and columns."""
        return self._plan.ids.tolist()

    @property
    def matrices(self) -> tuple[str, ...]:
        """The matrices' names."""
        return self._matrices

    @property
    def metadata(self) -> dict[str, Any]:
        """The method, date, period and parameters that were used."""
        return dict(self._plan.metadata)

    def __getitem__(self, matrix: str) -> Floats:
        if matrix not in self:
            fix = f"{did_you_mean(str(matrix), self.matrices)}It has: {', '.join(self.matrices)}."
            raise _NoSuchMatrix(f"this skim has no matrix {matrix!r}", fix=fix)
        return self._values[self._plan.names.index(matrix)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.matrices)

    def __repr__(self) -> str:
        return f"<Skim of {len(self._plan.ids):,} centroids: {', '.join(self.matrices)}>"

    def to_frame(self) -> pd.DataFrame:
        """A row a pair: ``origin``, ``destination`` and a column a matrix."""
        import pandas as pd

        ids = pd.Index(self.ids)
        number = np.arange(len(ids), dtype=np.int32)
        pairs = {
            "origin": ids[np.repeat(number, len(ids))],
            "destination": ids[np.tile(number, len(ids))],
        }
        return pd.DataFrame(pairs | {name: self[name].ravel() for name in self.matrices})

    def write(self, path: str | os.PathLike[str], *, unreachable: float | None = None) -> None:
        """Write OMX, CSV or Parquet, by the suffix. ``unreachable`` fills the empty cells."""
        from transitnet.writers.skim import write_skim

        if not isinstance(unreachable, Real | None):
            raise UsageError(f"unreachable cannot be {unreachable!r}", fix="Give a number.")
        write_skim(self._plan, path, matrices=self.matrices, unreachable=unreachable)
