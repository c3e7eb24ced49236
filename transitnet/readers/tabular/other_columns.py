"""The columns of a typed table beyond those that its format names."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from transitnet.model.arrays import Floats, Texts
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.table import Table


def other_numbers(table: Table, known: Columns) -> dict[str, Floats]:
    """The numeric ones, with NaN where a value is missing. One that is mostly so is noted."""
    found = {}
    for name in _others(table, known):
        numeric = present = np.ones(len(table), bool)
        if arrow.plain_numbers(table.columns[name]) is None:
            values, codes = table.distinct(name)
            numeric = np.array([cells.is_number(each) for each in values])[codes]
            present = np.array([each.lower() not in cells.NO_VALUE for each in values])[codes]
        if numeric.any() and (numeric == present).all():
            found[name] = np.full(len(table), np.nan)
            found[name][numeric] = table.where(numeric).numbers(name, signed=True, inf=True)
        elif numeric.sum() * 2 >= present.sum():
            what = f"rows with text in {name}, and so the whole column"
            table.note(present & ~numeric, "not applied", what)
    return found


def other_texts(table: Table, known: Columns, but: Collection[str]) -> dict[str, Texts]:
    """Those that are not empty, as they were typed."""
    names = (name for name in _others(table, known) if name not in but)
    return {name: table.texts(name) for name in names if table.filled(name).any()}


def note_unused(table: Table, known: Columns, used: Collection[str] = ()) -> None:
    """Count their values, for one may be a known column that is misspelt."""
    for name in _others(table, known):
        if name not in used:
            table.note(table.filled(name), "not applied", f"values of the unknown column {name}")


def _others(table: Table, known: Columns) -> list[str]:
    listed = {each.split()[0] for each in (*known.required, *known.optional)}
    return [name for name in table.columns if name not in listed]
