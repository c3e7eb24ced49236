"""The places that a skim's rows and columns stand for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from transitnet.model.arrays import Ints
from transitnet.model.zones import Zones


@dataclass(frozen=True, eq=False)
class Ends:
    """Origins and destinations, as one list of centroids that holds each place once.

    The origins come first, so an origin's row is also its number among the centroids.
    """

    centroids: Zones
    """With coordinates wherever they or their nodes have some."""
    tied: Ints
    """By centroid: the node that it is tied to, or -1."""
    origins: Zones
    destinations: Zones
    of_column: Ints
    """By destination: its number among the centroids."""

    @classmethod
    def between(cls, centroids: Zones, tied: Ints | None = None) -> Ends:
        """From each of some places to each."""
        tied = np.full(len(centroids), -1, dtype=np.int32) if tied is None else tied
        return cls(centroids, tied, centroids, centroids, np.arange(len(tied), dtype=np.int32))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return len(self.origins), len(self.destinations)

    @cached_property
    def square(self) -> bool:
        """The destinations are the origins, in the same order."""
        return np.array_equal(self.of_column, np.arange(len(self.origins)))

    @cached_property
    def own_column(self) -> Ints:
        """By origin: the destination that is the same place, or -1."""
        column = np.full(len(self.centroids), -1, dtype=np.int32)
        column[self.of_column] = np.arange(len(self.of_column))
        return column[: len(self.origins)]

    def own_cells(self, rows: slice, columns: slice) -> tuple[Ints, Ints]:
        """The rows and the columns of the cells in a block that join a place to itself."""
        column = self.own_column[rows]
        row = np.flatnonzero((columns.start <= column) & (column < columns.stop))
        return row + rows.start, column[row]

    @property
    def pairs(self) -> int:
        """How many cells join two different places."""
        return len(self.origins) * len(self.destinations) - int((self.own_column >= 0).sum())
