"""A skim that is ready to compute, block by block."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from transitnet.engine.blocks import BLOCK, Engine, Item, Result, map_on_threads, run_on_threads
from transitnet.engine.cluster import map_blocks
from transitnet.engine.compiling import ahead
from transitnet.errors import LimitError, counted
from transitnet.model.arrays import Floats, Ints, Texts
from transitnet.model.ends import Ends
from transitnet.model.memory import memory_bytes
from transitnet.model.zones import Zones

Shared = TypeVar("Shared")
Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all."""
MOST_HELD_CELLS = 25_000_000
"""In one matrix that a warm study keeps: 100 MB."""


@dataclass(frozen=True)
class Work:
    """Where a long call runs, and whom it tells of its progress."""

    threads: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def map(
        self, task: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
    ) -> Iterator[Result]:
        """``task(shared, item)`` for each item, in order. See :func:`map_blocks`."""
        results = map_blocks(task, shared, items, threads=self.threads, scheduler=self.scheduler)
        with closing(results):
            for done, result in enumerate(results, 1):
                yield result
                if self.progress:
                    self.progress(done, len(items))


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

    ends: Ends
    engine: Engine
    metadata: dict[str, Any]
    """JSON values: source, scenario, method, date, period, parameters and the like."""
    notes: tuple[str, ...] = ()
    """What was chosen for the user, such as the date."""
    warnings: tuple[str, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)
    """By phase, so far."""
    diagonal: Floats | None = None
    """``(matrices, origins)``: the cells that join a place to itself. None for zeros."""

    @property
    def centroids(self) -> Zones:
        """The origins, which in a square skim are the destinations too."""
        return self.ends.origins

    @property
    def ids(self) -> Texts:
        """Their ids, in the order of the rows."""
        return self.ends.origins.ids

    @property
    def names(self) -> tuple[str, ...]:
        """The matrices."""
        return self.engine.names

    @property
    def firsts(self) -> range:
        """The first row, or column, of each block."""
        return range(0, self.ends.shape[not self.engine.by_rows], BLOCK)

    def block(self, first: int, width: int = BLOCK) -> Block:
        """Compute one block."""
        rows, columns = self._extent(first, width)
        shape = (len(self.names), rows.stop - rows.start, columns.stop - columns.start)
        values = np.empty(shape, dtype=np.float32)
        with ahead(_fill_block, self.engine, shape):
            self.engine.fill(first, values)
        row, column = self.ends.own_cells(rows, columns)
        diagonal = 0 if self.diagonal is None else self.diagonal[:, row]
        values[:, row - rows.start, column - columns.start] = diagonal
        return Block(rows, columns, values)

    def _extent(self, first: int, width: int = BLOCK) -> tuple[slice, slice]:
        rows, columns = self.ends.shape
        if self.engine.by_rows:
            return slice(first, min(first + width, rows)), slice(0, columns)
        return slice(0, rows), slice(first, min(first + width, columns))

    def cells(self, origin: int, destination: int) -> dict[str, float]:
        """One pair's cell in each matrix."""
        block = self.block(origin if self.engine.by_rows else destination, 1)
        values = block.values[
            :, origin - block.origins.start, destination - block.destinations.start
        ]
        # By way of text, so that a float32 0.4 shows as 0.4.
        return {name: float(str(value)) for name, value in zip(self.names, values, strict=True)}

    def at(self, origin: Ints, destination: Ints, work: Work) -> Floats:
        """``(matrices, pairs)``: some pairs' cells, from only the blocks that hold them."""
        strip = (origin if self.engine.by_rows else destination) // BLOCK
        order, values = np.argsort(strip), np.empty((len(self.names), len(strip)), np.float32)
        used, starts = np.unique(strip[order], return_index=True)
        blocks = work.map(SkimPlan.block, self, (used * BLOCK).tolist())
        for block, own in zip(blocks, np.split(order, starts[1:]), strict=False):
            rows, columns = block.origins.start, block.destinations.start
            values[:, own] = block.values[:, origin[own] - rows, destination[own] - columns]
        return values

    def compute(self, threads: int | None = None, work: Work | None = None) -> Floats:
        """All the matrices in memory, as float32 ``(matrices, origins, destinations)``."""
        (rows, columns), work = self.ends.shape, work or Work(threads)
        if (needed := 4 * len(self.names) * rows * columns) > memory_bytes():
            size = f"{rows:,} centroids" if self.ends.square else f"{rows:,} by {columns:,} places"
            raise LimitError(
                f"{counted(len(self.names), 'matrix', plural='matrices')} of {size} would take "
                f"{needed / 1e9:,.1f} GB, more than this machine's memory",
                fix="Ask for fewer, or write them block by block with `transitnet skim`.",
            )
        values = np.empty((len(self.names), rows, columns), dtype=np.float32)
        if work.scheduler or work.progress:
            for block in work.map(SkimPlan.block, self, self.firsts):
                values[:, block.origins, block.destinations] = block.values
            return values
        with ahead(_fill_block, self.engine, values[:, *self._extent(0)].shape):
            run_on_threads(
                lambda first: self.engine.fill(first, values[:, *self._extent(first)]),
                self.firsts,
                work.threads,
            )
        row, column = self.ends.own_cells(slice(0, rows), slice(0, columns))
        values[:, row, column] = 0 if self.diagonal is None else self.diagonal[:, row]
        return values


def half_nearest(plan: SkimPlan, threads: int | None) -> Floats:
    """Half of each matrix's cell for the destination that costs least; NaN if there is none.

    A shorter trip does not halve a fare, so that is the neighbour's own.
    """
    size, cost = len(plan.ids), plan.names.index("cost")
    plan = replace(plan, diagonal=np.full((len(plan.names), size), np.nan))

    def nearest_in(first: int) -> tuple[slice, Floats]:
        block = plan.block(first)
        column = np.nan_to_num(block.values[cost], nan=np.inf).argmin(axis=1)
        return block.origins, block.values[:, np.arange(len(column)), column]

    best = np.full((len(plan.names), size), np.nan, dtype=np.float32)
    for origins, cells in map_on_threads(nearest_in, plan.firsts, threads):
        nearer = np.isnan(best[cost, origins]) | (cells[cost] < best[cost, origins])
        best[:, origins] = np.where(nearer, cells, best[:, origins])
    return best * np.array([[1 if name == "fare" else 0.5] for name in plan.names], np.float32)


def _fill_block(engine: Engine, shape: tuple[int, ...]) -> None:
    engine.fill(0, np.empty(shape, dtype=np.float32))


@dataclass(frozen=True, eq=False)
class HeldMatrices:
    """Matrices that are already in memory, as an engine."""

    names: tuple[str, ...]
    values: Floats
    by_rows: bool = True

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return self.values.shape[1], self.values.shape[2]

    def fill(self, first: int, out: Floats) -> None:
        """Copy one block."""
        strip = slice(first, first + out.shape[1 if self.by_rows else 2])
        out[:] = self.values[:, strip] if self.by_rows else self.values[:, :, strip]


def with_reach(matrices: Sequence[str] | None) -> Sequence[str] | None:
    """What to plan so as to write these: a fare alone cannot tell unreachable from unpriced."""
    return ("cost", "fare") if matrices and set(matrices) == {"fare"} else matrices
