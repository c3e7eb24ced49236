"""Who reaches whom: counts that add up band by band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints


def reachable_cells(names: tuple[str, ...], values: Floats) -> Flags:
    """Which pairs of a band have a journey. Only these matrices are sure to tell."""
    for name in ("cost", "time"):
        if name in names:
            return ~np.isnan(values[names.index(name)])
    if "served" in names:
        return values[names.index("served")] > 0
    return np.asarray(~np.isnan(values).all(axis=0))


@dataclass(eq=False)
class Reach:
    """Counts of reachable pairs, off the diagonal, in a band or in a whole skim."""

    reached_from: Ints
    """By origin."""
    reached_to: Ints
    """By destination."""
    unpriced: int = 0
    """Those whose fare is NaN."""

    @property
    def reachable(self) -> int:
        """The pairs that have a journey."""
        return int(self.reached_from.sum())

    @classmethod
    def none(cls, shape: tuple[int, int]) -> Reach:
        """The counts of a skim before any band is added."""
        return cls(np.zeros(shape[0], dtype=np.int64), np.zeros(shape[1], dtype=np.int64))

    @classmethod
    def of(cls, reachable: Flags, unpriced: Flags | None, own_column: Ints) -> Reach:
        """The counts of a band of whole rows, given each row's own column or -1."""
        others = reachable.copy()
        others[own_column >= 0, own_column[own_column >= 0]] = False
        return cls(
            others.sum(axis=1, dtype=np.int32),
            others.sum(axis=0, dtype=np.int32),
            0 if unpriced is None else int(np.count_nonzero(others & unpriced)),
        )

    def add(self, band: Reach, origins: range) -> None:
        """Count a band in."""
        self.reached_from[origins.start : origins.stop] = band.reached_from
        self.reached_to += band.reached_to
        self.unpriced += band.unpriced
