"""Whether the mark in ``1,234`` or ``1.234`` is for decimals or for thousands."""

from __future__ import annotations

from collections.abc import Iterable

import pyarrow as pa

from transitnet.model.arrays import Flags
from transitnet.readers.tabular import arrow

_EITHER = r"^\s*[+-]?[1-9]\d{0,2}[%s]\d{3}\s*$"
_SURELY_DECIMALS = r"^\s*[+-]?((0|\d{4,})[%s]\d+|[\d., ]*\d[%s](\d\d?|\d{4,}))\s*$"
_SURELY_THOUSANDS = r"^\s*[+-]?[1-9]\d{0,2}([%s]\d{3}){2,}\s*$"
OTHER = {",": ".", ".": ","}


def unsure(column: pa.Array, mark: str) -> Flags:
    """The cells that could be read either way."""
    return arrow.matching(column, _EITHER % mark)


def for_decimals(columns: Iterable[pa.Array], mark: str) -> bool:
    """Whether some cell can only be read with this mark for decimals."""
    return any(arrow.matching(each, _SURELY_DECIMALS % (mark, mark)).any() for each in columns)


def for_thousands(columns: list[pa.Array], mark: str) -> bool:
    """Whether cells show the other mark for decimals, or this one twice in a number."""
    twice = (arrow.matching(each, _SURELY_THOUSANDS % mark).any() for each in columns)
    return for_decimals(columns, OTHER[mark]) or any(twice)
