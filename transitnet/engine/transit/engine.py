"""The transit engine, as a function from a block of destinations to its columns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch
from transitnet.engine.transit.components import COMPONENTS, measure
from transitnet.engine.transit.fares import price_paths
from transitnet.engine.transit.layout import Layout, lay_out
from transitnet.engine.transit.solver import Solver
from transitnet.engine.transpose import transpose
from transitnet.model.arrays import Floats
from transitnet.model.scan import ScanGraph, Tariff


def _single_paths(graph: ScanGraph) -> ScanGraph:
    """The same graph for passengers who wait for one pattern."""
    return graph._replace(
        first_wait=graph.first_wait._replace(shared=False),
        transfer_wait=graph.transfer_wait._replace(shared=False),
    )


@dataclass(frozen=True, eq=False)
class TransitEngine:
    """Skims of a transit network, 64 destinations at a time."""

    names: tuple[str, ...]
    scans: tuple[tuple[ScanGraph, Layout], ...]
    """The method's; then, if ``fare`` needs its own, that of single paths."""
    tariff: Tariff | None
    """Needed for ``fare``, which is always that of the least-cost path."""
    by_rows: bool = False
    scratch: Scratch[tuple[Solver, Solver | None, Floats]] = field(default_factory=Scratch)

    @classmethod
    def build(
        cls, graph: ScanGraph, names: tuple[str, ...], tariff: Tariff | None
    ) -> TransitEngine:
        """The engine for some matrices."""
        graphs = [graph] + [_single_paths(graph)] * ("fare" in names and graph.first_wait.shared)
        return cls(names, tuple((each, lay_out(each)) for each in graphs), tariff)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        graph = self.scans[0][0]
        return len(graph.access.starts) - 1, len(graph.egress.starts) - 1

    def fill(self, first: int, out: Floats) -> None:
        """Compute the columns of the destinations from ``first``."""
        solver, path_solver, by_lane = self.scratch.get(self._make_scratch)
        count, fare = out.shape[2], by_lane[-1]

        def components(*block: Any) -> bool:
            return measure(*block, np.empty((len(block[-1].minutes), 5)), by_lane)

        def fares(*block: Any) -> bool:
            waits, zones = len(block[-1].minutes), self.tariff.zones if self.tariff else 0
            scratch = np.empty(waits), np.empty((waits, 2), np.int32), np.empty(zones, np.int8)
            return price_paths(*block, self.tariff, *scratch, fare)

        readers = [components] if set(self.names) & set(COMPONENTS) else []
        if path_solver:
            path_solver.decide(first, count, fares)
        elif "fare" in self.names:
            readers.append(fares)
        if readers:
            cost = solver.decide(first, count, lambda *block: all(read(*block) for read in readers))
        else:
            cost = solver.costs(first, count)
        for name, columns in zip(self.names, out, strict=True):
            if name == "cost":
                columns[:] = cost[:, :count]
            else:
                transpose(fare if name == "fare" else by_lane[COMPONENTS.index(name)], columns)

    def _make_scratch(self) -> tuple[Solver, Solver | None, Floats]:
        by_lane = np.empty((len(COMPONENTS) + 1, BLOCK, self.shape[0]), dtype=np.float32)
        solvers = [Solver(*each) for each in self.scans]
        return solvers[0], solvers[1] if solvers[1:] else None, by_lane
