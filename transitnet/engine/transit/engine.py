"""The transit engine, as a function from a block of destinations to its columns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.transit.components import COMPONENTS, Cells, Extra, set_out, sum_parts
from transitnet.engine.transit.fares import by_the_ride, price_legs, price_paths
from transitnet.engine.transit.last_stops import LastStops, ending_at_stops, is_quicker
from transitnet.engine.transit.legs import SLOTS
from transitnet.engine.transit.repeated import Repeated
from transitnet.model.arrays import Floats
from transitnet.model.scan import ScanGraph, Tariff


@dataclass(frozen=True, eq=False)
class _Search:
    """One scan of a graph, and the matrices that are read from its decisions."""

    search: Repeated
    summed: tuple[str, ...]
    """Those among ``ROWS``."""
    extras: dict[str, Extra]
    tariff: Tariff | None
    """If it gives ``fare``."""

    @classmethod
    def of(
        cls,
        search: Repeated,
        names: list[str],
        tariff: Tariff | None,
        extras: Mapping[str, Extra],
    ) -> _Search:
        tariff = tariff if "fare" in names else None
        summed = [name for name in names if name in (*COMPONENTS, "fare")]
        own = {name: extras[name] for name in names if name in extras}
        own = own or ({"": Extra.of(search.graph)} if summed else {})
        return cls(search, tuple(summed), own, tariff)

    def fill(self, first: int, names: tuple[str, ...], out: Floats) -> Floats:
        """Write this search's matrices among the named, and return the costs."""
        graph, tariff, count = self.search.graph, self.tariff, out.shape[2]
        solver = self.search.solver()
        if not self.extras:
            return solver.costs(first, count)
        cost, entry, legs = solver.decide(first, count, apart=False)
        sums = solver.sums_for(legs)
        wanted = {name: names.index(name) for name in self.summed}
        rides = np.empty((legs.counts[SLOTS] + 1, 2), np.int32)
        zones = np.empty(tariff.zones if tariff else 0, np.int8)
        if tariff and by_the_ride(tariff):
            price_legs(graph, legs, tariff, rides, zones, sums.prices)
        for name, extra in self.extras.items():
            sum_parts(graph, legs, extra, first, count, sums)
            if tariff and "fare" in wanted and not by_the_ride(tariff):
                leg_from = np.empty(legs.counts[SLOTS] * BLOCK, np.uint32)
                price_paths(graph, legs, tariff, rides, zones, leg_from, sums.to_go)
            cells = Cells.of(out, wanted | ({"": names.index(name)} if name else {}))
            set_out(graph, entry, legs, extra, sums, cells)
            wanted = {}
        return cost


@dataclass(frozen=True, eq=False)
class TransitEngine:
    """Skims of a transit network, 64 destinations at a time."""

    names: tuple[str, ...]
    shape: tuple[int, int]
    """The numbers of origins and of destinations."""
    searches: tuple[_Search | LastStops, ...]
    """The method's; then, if ``fare`` needs its own, that of single paths."""
    by_rows: bool = False

    @classmethod
    def build(
        cls,
        graph: ScanGraph,
        names: tuple[str, ...],
        tariff: Tariff | None,
        extras: Mapping[str, Extra] | None = None,
        prepared: Repeated | None = None,
    ) -> TransitEngine:
        """The engine for some matrices. ``fare`` is always that of the least-cost path.

        ``extras`` defines those that are not among ``COMPONENTS``. ``prepared`` is the graph's.
        """
        apart = "fare" in names and graph.first_wait.shared
        own = [name for name in names if name not in ("cost", "fare" * apart)]
        searches = [_search_for(graph, prepared, own, tariff, extras or {})]
        if apart:
            first, later = (
                it._replace(shared=False) for it in (graph.first_wait, graph.transfer_wait)
            )
            paths = graph._replace(first_wait=first, transfer_wait=later)
            searches.append(_search_for(paths, None, ["fare"], tariff, {}))
        return cls(names, graph.shape, tuple(searches))

    def fill(self, first: int, out: Floats) -> None:
        """Compute the columns of the destinations from ``first``."""
        self.fill_and_cost(first, out)

    def fill_and_cost(self, first: int, out: Floats) -> tuple[Floats, Floats]:
        """The same, and return their costs, and the costs of the paths that ``fare`` prices."""
        costs = [each.fill(first, self.names, out)[:, : out.shape[2]] for each in self.searches]
        if "cost" in self.names:
            out[self.names.index("cost")] = costs[0]
        return costs[0], costs[-1]


def _search_for(
    graph: ScanGraph,
    prepared: Repeated | None,
    names: list[str],
    tariff: Tariff | None,
    extras: Mapping[str, Extra],
) -> _Search | LastStops:
    """The quicker way to the costs and these other matrices."""
    if not is_quicker(graph, 1 + len(names)):
        return _Search.of(
            prepared or Repeated.of(graph, np.zeros(len(graph.calls.alight))), names, tariff, extras
        )
    ending, egress = ending_at_stops(graph), graph.egress
    to_stops = {name: it._replace(egress=ending.egress.km) for name, it in extras.items()}
    added = {"time": egress.minutes, "walk": egress.minutes, "distance": egress.km}
    added |= {name: extra.egress for name, extra in extras.items()}
    return LastStops.of(
        TransitEngine.build(ending, ("cost", *names), tariff, to_stops), egress, added
    )
