"""A column's values between the model's arrays and the database's cells.

NULL is the model's blank: ``""``, NaN, -1, or day 0. Reading trusts nothing, since SQLite lets
any cell hold any type and GIS tools may drop a table's constraints.
"""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Callable, Mapping
from typing import Any, cast

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from transitnet.model.arrays import Flags, Ints
from transitnet.store.databases.database import Cell, Cells, Column

Array = NDArray[Any]
_LARGEST_INTEGER = 2**31 - 1


class BadCell(Exception):
    """One of the cells given is wrong. The catcher knows the table, the column and the rows."""

    def __init__(self, at: int, problem: str) -> None:
        self.at = at
        self.problem = problem


def to_cells(column: Column, values: Array, dialect: str) -> Cells:
    """The array as values for the driver."""
    if isinstance(column.type, sa.Date):
        days = [datetime.date.fromordinal(day) if day > 0 else None for day in values.tolist()]
        return [day and day.isoformat() for day in days] if dialect == "sqlite" else days
    if isinstance(column.type, sa.Boolean):
        # sqlite3 binds an exact int much sooner than a bool.
        return list(values.astype(np.int8 if dialect == "sqlite" else bool).tolist())
    if isinstance(column.type, sa.Double):
        values = values.astype(float, copy=False)
        blank = np.isnan(values)
    else:
        blank = values == (-1 if isinstance(column.type, sa.Integer) else "")
    if column.nullable and blank.any():
        values = values.astype(object)
        values[blank] = None
    return list(values.tolist())


def from_cells(column: Column, cells: Cells) -> Array:
    """Cells as an array. Raises BadCell."""
    if isinstance(column.type, sa.Double | sa.Integer | sa.Boolean):
        return _numbers(column, cells)
    if not column.nullable and None in cells:
        raise BadCell(cells.index(None), "is blank")
    if isinstance(column.type, sa.Date):
        return converted(_days, cells, "a date like 2019-05-07")
    if isinstance(column.type, sa.Text):
        return converted(_texts, cells, "text")
    return np.fromiter(cells, dtype=object)


def resolve(cells: Cells, index: Mapping[Cell, int], key: Column) -> Ints:
    """The positions of the rows that the cells refer to. Raises BadCell."""
    found = np.fromiter(map(index.get, cells, itertools.repeat(-2)), np.int32, len(cells))
    _refuse(found == -2, cells, f"which is no {key.name} in the table {key.table.name}")
    return found


def converted(convert: Callable[[Cells], Array], cells: Cells, what: str) -> Array:
    """Convert all the cells at once; if that fails, find the one to blame."""
    try:
        return convert(cells)
    except (TypeError, ValueError):
        for at, cell in enumerate(cells):
            try:
                convert([cell])
            except (TypeError, ValueError):
                shown = "" if isinstance(cell, bytes) else f"is {cell!r:.60}, which "
                raise BadCell(at, f"{shown}is not {what}") from None
        raise


def _numbers(column: Column, cells: Cells) -> Array:
    numbers = converted(lambda some: np.array(some, dtype=float), cells, "a number")
    blank = np.isnan(numbers)
    if not column.nullable and blank.any():
        raise BadCell(int(blank.argmax()), "is blank")
    if "least" in column.info:
        _refuse(numbers < column.info["least"], cells, f"which is below {column.info['least']}")
    if isinstance(column.type, sa.Boolean):
        _refuse((numbers != 0) & (numbers != 1), cells, "which is neither 0 nor 1")
        return numbers == 1
    if isinstance(column.type, sa.Integer):
        numbers[blank] = -1
        _refuse(numbers != np.round(numbers), cells, "which is not a whole number")
        if column.primary_key:
            return np.array(cells, dtype=np.int64)
        _refuse(np.abs(numbers) > _LARGEST_INTEGER, cells, "which is too large")
        return numbers.astype(np.int32)
    return numbers


def _texts(cells: Cells) -> Array:
    if cells.count(None) == len(cells):
        return np.full(len(cells), "", dtype=object)
    filled = cast(list[str], ["" if cell is None else cell for cell in cells])
    "".join(filled)  # Raises TypeError unless all are text.
    return np.fromiter(filled, dtype=object, count=len(filled))


def _days(cells: Cells) -> Array:
    days = {
        cell: datetime.date.fromisoformat(str(cell)).toordinal() for cell in set(cells) - {None}
    }
    return np.array([days.get(cell, 0) for cell in cells], dtype=np.int32)


def _refuse(wrong: Flags, cells: Cells, why: str) -> None:
    if wrong.any():
        at = int(wrong.argmax())
        raise BadCell(at, "is blank" if cells[at] is None else f"is {cells[at]!r:.60}, {why}")
