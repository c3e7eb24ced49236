"""Results as lines for people, and as JSON."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from transitnet.wording import visible


def phases(seconds: Mapping[str, float]) -> str:
    """The seconds that each phase took, on one line."""
    return ", ".join(f"{phase} {taken:.2f}" for phase, taken in seconds.items())


def table(rows: Iterable[Sequence[object]], indent: str = "  ") -> list[str]:
    """Rows as lines, with the columns aligned."""
    cells = [[visible(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def plain(value: Any) -> Any:
    """The value in JSON's types, with null for a number that is not finite."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [plain(inner) for inner in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)
