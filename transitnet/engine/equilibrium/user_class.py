"""One class of vehicle: its demand, its paths, and the steps of an iteration on their blocks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from transitnet.engine.blocks import BLOCK, run_on_threads
from transitnet.engine.equilibrium.growth import Prices, Traced, Trail, grow
from transitnet.engine.equilibrium.path_trees import Pairs, PathTrees, passing, pruned
from transitnet.engine.equilibrium.swaps import Members, Roads, Swaps, share_out, swaps_in
from transitnet.engine.kernel import Scratch
from transitnet.engine.links.branches import Runs, partial_costs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.layout import values_along
from transitnet.engine.links.shortcuts import customise
from transitnet.engine.links.tracer import LinkTracer
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.congestion import Vehicles
from transitnet.model.zones import Demand

Result = TypeVar("Result")
_CRUMB = 1e-13
"""A path that keeps less than this share of its flow keeps only rounding, which may be below 0."""


@dataclass(frozen=True, eq=False)
class Search:
    """A block after a sweep."""

    trees: PathTrees
    """With the cheaper paths that the sweep found, which carry nothing yet."""
    least: float
    """The sum of trips x least cost."""
    swaps: Swaps
    members: Members


@dataclass(frozen=True, eq=False)
class UserClass:
    """What does not change about a class from one iteration to the next."""

    vehicles: Vehicles
    hierarchy: Hierarchy
    tracer: LinkTracer
    roads: Roads
    links: int
    keys: Ints
    """By arc."""
    blocks: dict[int, Pairs]
    """By first origin, for those that have trips. Trips within a zone are left out."""
    threads: int | None
    scratch: Scratch[list[tuple[PathTrees, Prices, Trail]]] = field(default_factory=Scratch)

    @classmethod
    def build(
        cls,
        vehicles: Vehicles,
        runs: Runs,
        hierarchy: Hierarchy,
        roads: Roads,
        links: int,
        threads: int | None,
    ) -> UserClass:
        """Lay the class's graph out, and deal its demand into blocks."""
        demand, graph = vehicles.demand, vehicles.graph
        rows = np.flatnonzero((demand.origin != demand.destination) & (demand.trips > 0))
        rows = rows[np.argsort(demand.origin[rows], kind="stable")]
        origin, destination = (
            each[rows].astype(np.int32) for each in (demand.origin, demand.destination)
        )
        trips, firsts = (
            demand.trips[rows].astype(np.float64),
            range(0, len(graph.arcs.centroids), BLOCK),
        )
        ends = np.searchsorted(origin, [*firsts, len(graph.arcs.centroids)])
        blocks = {
            first: Pairs(origin[start:end] - first, destination[start:end], trips[start:end])
            for first, start, end in zip(firsts, ends, ends[1:], strict=False)
            if start < end
        }
        keys = np.random.default_rng(0).integers(2**54, size=len(graph.arcs.tail))
        tracer = LinkTracer.build(graph, runs, hierarchy)
        return cls(vehicles, hierarchy, tracer, roads, links, keys, blocks, threads)

    def costs_under(self, delay: Floats) -> Floats:
        """By arc, for a delay by link."""
        delayed = self.vehicles.weight * self.roads.share * delay[self.roads.link]
        return self.vehicles.graph.costs["cost"] + delayed

    def all_or_nothing(self, delay: Floats) -> list[tuple[PathTrees, Flags]]:
        """Each pair on its least-cost path, ready for :meth:`load`."""
        bare = [PathTrees.bare(len(pairs.trips)) for pairs in self.blocks.values()]
        searches = self.search(bare, self.costs_under(delay), 0.0)
        return [(each.trees, np.zeros(len(each.trees.tip), bool)) for each in searches]

    def search(self, by_block: Sequence[PathTrees], costs: Floats, worth: float) -> list[Search]:
        """Apply costs by arc to the stored order, and sweep every block in float64."""
        paths = self.tracer.paths
        partial = partial_costs(paths.runs, costs)
        arcs = customise(self.hierarchy, partial.to_end[paths.runs.starts[:-1]], with_parts=True)
        along = values_along(paths.layout, partial, arcs.cost, np.float64)
        tracer = replace(self.tracer, paths=replace(paths, costs=along, parts=arcs.parts))
        firsts, prices = list(self.blocks), Prices(costs, self.keys)
        return self._each(lambda at: self._search(tracer, firsts[at], by_block[at], prices, worth))

    def _search(
        self, tracer: LinkTracer, first: int, trees: PathTrees, by_arc: Prices, worth: float
    ) -> Search:
        paths, pairs, nodes = tracer.paths, self.blocks[first], self.vehicles.graph.arcs.centroids
        nodes = nodes.astype(np.int32)
        slot, labels, rider = tracer.swept(first, min(BLOCK, len(nodes) - first))
        traced = Traced(paths.runs, paths.layout, paths.parts, tracer.origins, slot, rider)
        grown, by_twig, trail = self._room(trees)
        most = len(trees.tip) + len(pairs.trips)
        grown = grown._replace(
            starts=np.empty_like(trees.starts), tip=np.empty(most, np.uint32), flow=np.empty(most)
        )
        twigs, least = grow(
            traced,
            labels.reached,
            nodes[first:],
            nodes,
            pairs,
            by_arc,
            worth,
            trees,
            grown,
            by_twig,
            trail,
        )
        grown = grown.cut_to(twigs)
        grown = grown._replace(stem=grown.stem.copy(), arc=grown.arc.copy())
        return Search(grown, least, *swaps_in(grown, by_twig, self.roads, self.links))

    def _room(self, trees: PathTrees) -> tuple[PathTrees, Prices, Trail]:
        """This thread's memory, with room for a whole new tree from each origin."""
        held, nodes = self.scratch.get(list), len(self.vehicles.graph.arcs.through)
        if not held or len(held[0][0].stem) < len(trees.stem) + BLOCK * nodes:
            twigs = 2 * len(trees.stem) + BLOCK * nodes
            stem, arc, child, sibling = np.empty((4, twigs), np.uint32)
            held[:] = [
                (
                    trees._replace(stem=stem, arc=arc),
                    Prices(np.empty(twigs), np.empty(twigs, np.int64)),
                    Trail(child, sibling, *np.zeros((6, nodes + 1), np.int32)),
                )
            ]
        return held[0]

    def load(self, by_block: Sequence[tuple[PathTrees, Flags]]) -> tuple[list[PathTrees], Floats]:
        """The trees as :func:`pruned` leaves them, and the flow on each arc."""
        pairs, flow = list(self.blocks.values()), np.zeros(len(self.keys))
        loaded = self._each(lambda at: pruned(*by_block[at], pairs[at], len(flow)))
        for _, by_arc in loaded:
            flow += by_arc
        return [trees for trees, _ in loaded], flow

    def passing(self, by_block: Sequence[PathTrees], chosen: Flags) -> tuple[Demand, Floats]:
        """The trips whose paths take any of the chosen arcs, and their flow on each arc."""
        parts, flow = (
            [[np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)]],
            np.zeros(len(chosen)),
        )
        for (first, pairs), trees in zip(self.blocks.items(), by_block, strict=True):
            trips, by_arc = passing(trees, chosen)
            parts.append([it[trips > 0] for it in (first + pairs.lane, pairs.destination, trips)])
            flow += by_arc
        return Demand(*map(np.concatenate, zip(*parts, strict=True))), flow

    def _each(self, task: Callable[[int], Result]) -> list[Result]:
        """A result for each block, in their order whatever the threads."""
        results: dict[int, Result] = {}
        blocks = range(len(self.blocks))
        run_on_threads(lambda at: results.update({at: task(at)}), blocks, self.threads)
        return [results[at] for at in blocks]


def after_moves(
    searches: list[Search], places: list[Ints], moved: Floats
) -> list[tuple[PathTrees, Flags]]:
    """Share the pooled swaps' moves among their pairs. Gives the trees, and the paths spared."""
    balanced, by_block = np.isfinite(moved) & (moved != 0), []
    for search, place in zip(searches, places, strict=True):
        flow, spared = search.trees.flow.copy(), np.zeros(len(search.trees.flow), bool)
        share_out(search.members, place, moved, balanced, flow, spared)
        flow *= flow > _CRUMB * search.trees.flow
        by_block.append((search.trees._replace(flow=flow), spared))
    return by_block
