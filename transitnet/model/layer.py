"""A table to write, with or without geometry."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

Column = NDArray[Any]
"""Of numbers, flags, or objects such as text."""


@dataclass(frozen=True, eq=False)
class Layer:
    """Named columns of equal length. Text columns are object arrays."""

    name: str
    columns: dict[str, Column]
    geometry: Column | None = None
    """Shapely geometries, None for a row that has none. Only GIS formats keep them."""
    geographic: bool = True
    """The geometry is in WGS 84 degrees, rather than in an unknown plane."""

    def rows(self) -> list[dict[str, Any]]:
        """As JSON has a table."""
        cells = zip(*(column.tolist() for column in self.columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in cells]
