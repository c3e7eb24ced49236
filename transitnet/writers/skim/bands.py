"""What the skim formats have in common: each is written as bands of rows."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

from transitnet.engine.blocks import BLOCK
from transitnet.model.arrays import Floats, Texts

Encoded = TypeVar("Encoded")
_BAND_CELLS = 4_000_000
_FEWEST_PAIRS = 250_000
_PART = re.compile(r"origins-\d{9}\.parquet")


@dataclass(frozen=True, eq=False)
class MatrixFormat(ABC, Generic[Encoded]):
    """A format that is written as *bands* of whole rows: encoded anywhere, joined in order."""

    path: Path
    """Where to write. Companion files go beside it."""
    origins: Texts
    destinations: Texts | None
    """None in a square skim, whose destinations are its origins."""
    names: tuple[str, ...]
    metadata: dict[str, object]

    @cached_property
    def band_rows(self) -> int:
        """A power of two, so that a band is part of one block or some whole ones."""
        width = len(self.columns)
        most = BLOCK if self.destinations is None else max(BLOCK, _FEWEST_PAIRS // width)
        return rows_within(_BAND_CELLS // max(width * len(self.names), 1), most)

    @property
    def columns(self) -> Texts:
        """The destinations' ids."""
        return self.origins if self.destinations is None else self.destinations

    @property
    def bands(self) -> list[range]:
        """The origins of each band."""
        size, step = len(self.origins), self.band_rows
        return [range(first, min(first + step, size)) for first in range(0, size, step)]

    @abstractmethod
    def encode(self, origins: range, values: Floats) -> Encoded:
        """Do the costly part for one band, ``(matrices, origins, destinations)``."""

    @abstractmethod
    def join(self, bands: Iterable[Encoded]) -> list[Path]:
        """Write the encoded bands, and return the companion files."""

    def likely_bytes(self) -> int:
        """A low estimate of the output's size: compression seldom more than halves costs."""
        return 2 * len(self.names) * len(self.origins) * len(self.columns)


def rows_within(budget: int, most: int) -> int:
    """The largest power of two that is within both limits, or 1."""
    return 1 << (max(min(budget, most), 1).bit_length() - 1)


def is_parquet_folder(path: Path) -> bool:
    """Whether this is a folder that an earlier skim wrote, and holds nothing else."""
    return path.is_dir() and all(_PART.fullmatch(each.name) for each in path.iterdir())
