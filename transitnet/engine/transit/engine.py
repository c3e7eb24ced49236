"""The transit engine, as a function from a block of destinations to its columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import Scratch
from transitnet.engine.transit.choices import Choices
from transitnet.engine.transit.components import COMPONENTS, Cells, Extra, Sums, set_out, sum_parts
from transitnet.engine.transit.fares import by_the_ride, price_legs, price_paths
from transitnet.engine.transit.last_stops import LastStops, ending_at_stops, is_quicker
from transitnet.engine.transit.layout import Layout, lay_out
from transitnet.engine.transit.legs import SLOTS, Legs, trace
from transitnet.engine.transit.solver import Solver
from transitnet.engine.transpose import transpose
from transitnet.model.arrays import Floats
from transitnet.model.scan import ScanGraph, Tariff

PATH_COST = "path cost"
"""A matrix that may go with ``fare``: the cost of the path that was priced."""


def _single_paths(graph: ScanGraph) -> ScanGraph:
    """The same graph for passengers who wait for one pattern."""
    return graph._replace(
        first_wait=graph.first_wait._replace(shared=False),
        transfer_wait=graph.transfer_wait._replace(shared=False),
    )


@dataclass(frozen=True, eq=False)
class _Search:
    """One scan of a graph, and the matrices that are read from its decisions."""

    graph: ScanGraph
    layout: Layout
    summed: tuple[str, ...]
    """Those among ``ROWS``."""
    extras: dict[str, Extra]
    tariff: Tariff | None
    """If it gives ``fare``: among the sums if it can, and else a destination at a time."""

    @classmethod
    def of(
        cls, graph: ScanGraph, names: list[str], tariff: Tariff | None, extras: Mapping[str, Extra]
    ) -> _Search:
        tariff = tariff if "fare" in names else None
        summed = [name for name in names if name in COMPONENTS]
        summed += ["fare"] * (tariff is not None and by_the_ride(tariff))
        own = {name: extras[name] for name in names if name in extras}
        return cls(graph, lay_out(graph), tuple(summed), own, tariff)

    def searcher(self) -> _Searcher:
        return _Searcher(self)


class _Searcher:
    """One thread's working memory for a search."""

    def __init__(self, search: _Search) -> None:
        self._search, self._solver = search, Solver(search.graph, search.layout)
        origins, calls = len(search.graph.access.starts) - 1, len(search.graph.calls.alight)
        self._extras = search.extras or {"": Extra(np.zeros(calls, bool))}
        self._fare: Floats | None = None
        if search.tariff and "fare" not in search.summed:
            self._fare = np.empty((BLOCK, origins), np.float32)
        self._zones = np.empty(search.tariff.zones if search.tariff else 0, np.int8)
        self._legs: Legs | None = None
        self._sums: Sums | None = None
        self._layers, self._room = 0, 8 * len(search.graph.options.call) + BLOCK

    def fill(self, first: int, names: tuple[str, ...], out: Floats) -> Floats:
        """Write this search's matrices among the named, and return the costs."""
        solver, fare, count = self._solver, self._fare, out.shape[2]
        summing = bool(self._search.summed or self._search.extras)
        if not summing and fare is None:
            return solver.costs(first, count)

        def read(choices: Choices, top: int) -> bool:
            if summing and not self._sum(choices, top, first, names, out):
                return False
            return fare is None or solver.by_lane(choices, top, first, count, self._price)

        cost = solver.choose(first, count, read)
        if fare is not None:
            transpose(fare, out[names.index("fare")])
        return cost

    def _sum(
        self, choices: Choices, top: int, first: int, names: tuple[str, ...], out: Floats
    ) -> bool:
        search, graph, rows = self._search, self._search.graph, len(choices.picks)
        first_row = rows - 1 if search.layout.waits_differ else top
        legs, sums = self._traced(choices, top, first_row)
        if "fare" in search.summed:
            rides = np.empty((1, 2), np.int32)
            price_legs(graph, legs, search.tariff, rides, self._zones, sums.prices)
        wanted = {name: names.index(name) for name in search.summed}
        for name, extra in self._extras.items():
            if not sum_parts(graph, rows, legs, extra, first, out.shape[2], sums):
                return False
            cells = Cells.of(out, wanted | ({"": names.index(name)} if name else {}))
            set_out(graph, choices.entry, first_row, legs, extra, sums, cells)
            wanted = {}
        return True

    def _traced(self, choices: Choices, top: int, first_row: int) -> tuple[Legs, Sums]:
        """The block's legs, and room to sum them. Both grow as they are needed."""
        graph, layers = self._search.graph, len(choices.picks) - 1
        legs = self._legs if self._layers == layers else None
        while legs is None or not trace(graph, choices, top, first_row, legs):
            self._room *= 1 if legs is None else 2
            legs, self._sums = Legs.for_graph(graph, layers, self._room), None
        self._legs, self._layers, slots = legs, layers, int(legs.counts[SLOTS])
        if self._sums is None or len(self._sums.unsummed) < slots:
            self._sums = Sums.for_legs(legs, 2 * slots)
        return legs, self._sums

    def _price(self, *block: Any) -> bool:
        waits = len(block[-1].minutes)
        scratch = np.empty(waits), np.empty((waits, 2), np.int32), self._zones
        return price_paths(*block, self._search.tariff, *scratch, self._fare)


@dataclass(frozen=True, eq=False)
class TransitEngine:
    """Skims of a transit network, 64 destinations at a time."""

    names: tuple[str, ...]
    shape: tuple[int, int]
    """The numbers of origins and of destinations."""
    searches: tuple[_Search | LastStops, ...]
    """The method's; then, if ``fare`` needs its own, that of single paths."""
    by_rows: bool = False
    scratch: Scratch[list[_Searcher | LastStops]] = field(default_factory=Scratch)

    @classmethod
    def build(
        cls,
        graph: ScanGraph,
        names: tuple[str, ...],
        tariff: Tariff | None,
        extras: Mapping[str, Extra] | None = None,
    ) -> TransitEngine:
        """The engine for some matrices. ``fare`` is always that of the least-cost path.

        ``extras`` defines those that count only some of the minutes.
        """
        apart = "fare" in names and graph.first_wait.shared
        own = [name for name in names if name not in ("cost", PATH_COST, "fare" * apart)]
        searches = [_search_for(graph, own, tariff, extras or {})]
        if apart:
            searches.append(_search_for(_single_paths(graph), ["fare"], tariff, {}))
        shape = len(graph.access.starts) - 1, len(graph.egress.starts) - 1
        return cls(names, shape, tuple(searches))

    def fill(self, first: int, out: Floats) -> None:
        """Compute the columns of the destinations from ``first``."""
        count, named = out.shape[2], dict(zip(self.names, out, strict=True))
        searchers = self.scratch.get(lambda: [each.searcher() for each in self.searches])
        costs = [searcher.fill(first, self.names, out) for searcher in searchers]
        for name, cost in (("cost", costs[0]), (PATH_COST, costs[-1])):
            if name in named:
                named[name][:] = cost[:, :count]


def _search_for(
    graph: ScanGraph, names: list[str], tariff: Tariff | None, extras: Mapping[str, Extra]
) -> _Search | LastStops:
    """The quicker way to the costs and these other matrices."""
    if not is_quicker(graph, 1 + len(names)):
        return _Search.of(graph, names, tariff, extras)
    to_stops = TransitEngine.build(ending_at_stops(graph), ("cost", *names), tariff, extras)
    on_foot = {"time", "walk", *(name for name, extra in extras.items() if extra.egress)}
    return LastStops.of(to_stops, graph.egress, frozenset(on_foot))
