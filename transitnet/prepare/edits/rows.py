"""Columns that can be edited a few rows at a time, in time that does not grow with their length."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transitnet.errors import TransitnetWarning, did_you_mean
from transitnet.model.arrays import Ints, Texts
from transitnet.model.scenario import Edit

_MOST_TO_SUGGEST_FROM = 50_000


class Refused(Exception):
    """An edit does not fit the network. Its arguments are why, and the fix."""


def doubt(edit: Edit, why: str) -> None:
    """Warn of an edit that is probably not as meant."""
    warnings.warn(
        f"{edit.place}{': ' * bool(edit.place)}{edit}: {why}", TransitnetWarning, stacklevel=2
    )


def unknown(kind: str, name: str, ids: Texts, names: Texts) -> Refused:
    """The refusal of an id that is not among these."""
    named = [
        each for each, label in zip(ids, names, strict=True) if label.casefold() == name.casefold()
    ]
    if named:
        fix = f"That is a name: give the id, {' or '.join(map(repr, named[:6]))}."
    else:
        near = did_you_mean(name, ids.tolist()) if len(ids) <= _MOST_TO_SUGGEST_FROM else ""
        fix = f"{near}Give its id, or add it in an earlier edit."
    return Refused(f"there is no {kind} {name!r}", fix)


class Rows:
    """A table whose columns are copied when first written, so the originals never change."""

    def __init__(self, columns: Mapping[str, Any], blanks: Mapping[str, Any]) -> None:
        """``blanks`` fills a new row's other columns, and any column that is None."""
        self._columns, self._blanks, self._own = dict(columns), blanks, set[str]()
        self.count = len(next(iter(columns.values())))

    def __getitem__(self, name: str) -> NDArray[Any]:
        if self._columns[name] is None:
            self._columns[name] = np.full(self.count, self._blanks[name])
        return self._columns[name][: self.count]

    def set(self, name: str, rows: Any, values: Any) -> None:
        """Write some rows of a column."""
        if np.size(rows):
            self._writable(name, self.count)[rows] = values

    def append(self, count: int, **values: Any) -> Ints:
        """Add rows, and say which they are."""
        rows = np.arange(self.count, self.count + count)
        for name, column in self._columns.items():
            if column is not None or name in values:
                self._writable(name, rows[-1] + 1)[rows] = values.get(name, self._blanks.get(name))
        self.count += count
        return rows

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def add_column(self, name: str, blank: float) -> None:
        """One more column, with the same value in every row."""
        self._columns[name], self._blanks = (
            np.full(self.count, blank),
            {**self._blanks, name: blank},
        )
        self._own.add(name)

    def edited(self) -> dict[str, NDArray[Any]]:
        """The columns that were written."""
        return {name: self[name].copy() for name in self._own}

    def _writable(self, name: str, length: int) -> NDArray[Any]:
        if name not in self._own or len(self._columns[name]) < length:
            column = self[name]
            room = np.empty(
                length - len(column) + (length > len(column)) * length // 2, column.dtype
            )
            self._columns[name] = np.concatenate([column, room])
            self._own.add(name)
        return self._columns[name]


class Index:
    """The rows that have each key, in order."""

    def __init__(self, keys: Ints) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order].astype(np.int64)
        self._added: dict[int, list[int]] = defaultdict(list)

    def __getitem__(self, key: int) -> Ints:
        first, end = self._keys.searchsorted((key, key + 1))
        rows = self._order[first:end]
        return np.append(rows, self._added[key]) if key in self._added else rows

    def add(self, keys: Any, rows: Ints) -> None:
        """Take in new rows."""
        for key, row in zip(np.broadcast_to(keys, len(rows)).tolist(), rows.tolist(), strict=True):
            self._added[key].append(row)
