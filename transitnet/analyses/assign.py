"""Uncongested assignment: demand loaded on least-cost paths or optimal strategies."""

from __future__ import annotations

from typing import Any

from transitnet.engine.cluster import map_blocks
from transitnet.engine.links.tracer import LinkTracer
from transitnet.engine.transit.loader import TransitLoader
from transitnet.engine.trips import Trips, by_block
from transitnet.model.arrays import Floats
from transitnet.model.setup import Setup
from transitnet.model.zones import Demand
from transitnet.routers.loads import Loads, link_loads, transit_loads
from transitnet.routers.plan import Progress
from transitnet.routers.prepared import ForLinks, Prepared, prepare

_FEWEST_TASKS, _MOST_BLOCKS_A_TASK = 4, 16
"""Each task returns the whole network's volumes, so it takes several blocks. How many does not
depend on the threads, so that sums are taken in one order."""


def assign(
    setup: Setup, demand: Demand, threads: int | None = None, scheduler: str | None = None
) -> Loads:
    """Load demand that was read against the study's centroids."""
    return assign_prepared(prepare(setup), demand, threads, scheduler)


def assign_prepared(
    prepared: Prepared,
    demand: Demand,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Loads:
    """The same, for a study that is already prepared."""
    loader: LinkTracer | TransitLoader
    if isinstance(prepared, ForLinks):
        runs, hierarchy = prepared.eliminated
        with prepared.phase("costs"):
            loader = LinkTracer.build(prepared.graph, runs, hierarchy)
    else:
        loader = TransitLoader(prepared.graph)
    with prepared.phase("compute"):
        trips = by_block(demand, len(prepared.centroids), by_rows=loader.by_rows)
        blocks = range(len(trips.starts) - 1)
        size = min(-(-len(blocks) // _FEWEST_TASKS), _MOST_BLOCKS_A_TASK)
        tasks = [blocks[first : first + size] for first in blocks[::size]]
        sums: list[Any] = []
        results = map_blocks(_load, (loader, trips), tasks, threads=threads, scheduler=scheduler)
        for done, parts in enumerate(results, start=1):
            sums = [a + b for a, b in zip(sums, parts, strict=True)] if sums else list(parts)
            if progress:
                progress(done, len(tasks))
    if isinstance(prepared, ForLinks):
        return link_loads(prepared, *sums)
    return transit_loads(prepared, *sums)


def _load(shared: tuple[LinkTracer | TransitLoader, Trips], blocks: range) -> tuple[Floats, ...]:
    loader, trips = shared
    return loader.load(trips, blocks)
