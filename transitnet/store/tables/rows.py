"""A table that has been read, and errors that name one of its rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.model.arrays import Flags, Floats, Texts
from transitnet.store.schema import FIELDS
from transitnet.store.tables.cells import Array

MEND = "Correct or delete that row, or import the network again with --replace."


@dataclass(frozen=True, eq=False)
class Rows:
    """A table's columns, in ``fid`` order. Points are ``(n, 2)`` coordinates, and shapes WKB."""

    table: sa.Table
    place: str
    columns: dict[str, Array]
    named: dict[str, Floats]
    """The numeric columns that the user names."""
    labels: dict[str, Texts]
    """The text columns that the user names."""

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self.columns["fid"])

    def fields(self) -> dict[str, Any]:
        """The columns that are arrays of the model as they stand, as its keywords."""
        return {field: self[column] for column, field in FIELDS[self.table].items()}

    def taken(self, order: Array) -> Rows:
        """Some of the rows, or all in another order."""
        kinds: list[dict[str, Array]] = [self.columns, self.named, self.labels]
        parts = ({name: values[order] for name, values in kind.items()} for kind in kinds)
        return Rows(self.table, self.place, *parts)

    def refuse(self, wrong: Flags, problem: str, fix: str = MEND) -> None:
        """Raise an error about the first row that is wrong, if any is."""
        if wrong.any():
            raise row_error(self.place, self.columns["fid"][wrong.argmax()], problem, fix)


def row_error(place: str, fid: object, problem: str, fix: str = MEND) -> StoreError:
    return StoreError(problem, file=f"{place}, row with fid {fid}", fix=fix)
