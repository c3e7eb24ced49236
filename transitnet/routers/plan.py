"""A skim that is ready to compute, block by block."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK, Engine, run_on_threads
from transitnet.errors import LimitError
from transitnet.model.arrays import Floats, Texts
from transitnet.model.zones import Zones

Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all."""


def memory_bytes() -> float:
    """The machine's memory; infinite where the system does not say."""
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return np.inf


@dataclass(frozen=True, eq=False)
class Block:
    """A strip of every matrix: up to 64 whole rows, or up to 64 whole columns."""

    origins: slice
    destinations: slice
    values: Floats
    """float32 ``(matrices, origins, destinations)``, NaN where unreachable."""


@dataclass(frozen=True, eq=False)
class SkimPlan:
    """Centroids, an engine that is prepared for them, and the record of how. Picklable."""

    centroids: Zones
    """With coordinates wherever they or their nodes have some."""
    engine: Engine
    metadata: dict[str, Any]
    """JSON values: source, scenario, method, date, period, parameters and the like."""
    notes: tuple[str, ...] = ()
    """What was chosen for the user, such as the date."""
    warnings: tuple[str, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)
    """By phase, so far."""
    diagonal: Floats | None = None
    """``(matrices, centroids)``; None for zeros."""

    @property
    def ids(self) -> Texts:
        """The centroids' ids, in the order of rows and columns."""
        return self.centroids.ids

    @property
    def names(self) -> tuple[str, ...]:
        """The matrices."""
        return self.engine.names

    @property
    def firsts(self) -> range:
        """The first centroid of each block."""
        return range(0, self.engine.size, BLOCK)

    def block(self, first: int) -> Block:
        """Compute one block."""
        rows, columns = self._extent(first)
        shape = (len(self.names), rows.stop - rows.start, columns.stop - columns.start)
        values = np.empty(shape, dtype=np.float32)
        self.engine.fill(first, values)
        own = np.arange(first, min(first + BLOCK, self.engine.size))
        diagonal = 0 if self.diagonal is None else self.diagonal[:, own]
        values[:, own - rows.start, own - columns.start] = diagonal
        return Block(rows, columns, values)

    def _extent(self, first: int) -> tuple[slice, slice]:
        size = self.engine.size
        strip, whole = slice(first, min(first + BLOCK, size)), slice(0, size)
        return (strip, whole) if self.engine.by_rows else (whole, strip)

    def compute(self, threads: int | None = None) -> Floats:
        """All the matrices in memory, as float32 ``(matrices, origins, destinations)``."""
        size = self.engine.size
        if (needed := 4 * len(self.names) * size**2) > memory_bytes():
            raise LimitError(
                f"{len(self.names)} matrices of {size:,} centroids need {needed / 1e9:,.1f} GB, "
                "more than this machine's memory",
                fix="Ask for fewer, or write them block by block with `transitnet skim`.",
            )
        values = np.empty((len(self.names), size, size), dtype=np.float32)
        run_on_threads(
            lambda first: self.engine.fill(first, values[:, *self._extent(first)]),
            self.firsts,
            threads,
        )
        own = np.arange(size)
        values[:, own, own] = 0 if self.diagonal is None else self.diagonal
        return values


@dataclass(frozen=True, eq=False)
class HeldMatrices:
    """Matrices that are already in memory, as an engine."""

    names: tuple[str, ...]
    values: Floats
    by_rows: bool = True

    @property
    def size(self) -> int:
        """The number of centroids."""
        return self.values.shape[1]

    def fill(self, first: int, out: Floats) -> None:
        """Copy one block."""
        strip = slice(first, first + BLOCK)
        out[:] = self.values[:, strip] if self.by_rows else self.values[:, :, strip]
