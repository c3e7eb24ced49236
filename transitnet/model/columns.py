"""A table that is held as a dataclass of columns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from transitnet.model.arrays import Flags, Ints


@dataclass(frozen=True, eq=False)
class Columns:
    """Each field is an array with a value a row, a dict of such arrays, or None."""

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))

    def __getitem__(self, chosen: Flags | Ints | slice) -> Self:
        return self._each(lambda column: column[chosen])

    def extended(self, more: Self) -> Self:
        """With more rows after these."""
        return self._each(np.append, more)

    def _each(self, change: Callable[..., Any], *others: Self) -> Self:
        def changed(column: Any, *more: Any) -> Any:
            if isinstance(column, dict):
                return {
                    key: change(it, *(each[key] for each in more)) for key, it in column.items()
                }
            return None if column is None else change(column, *more)

        names, tables = (each.name for each in fields(self)), (self, *others)
        return replace(self, **{it: changed(*(getattr(of, it) for of in tables)) for it in names})
