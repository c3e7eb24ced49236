"""Least-cost paths on a link network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.compiling import ahead
from transitnet.engine.links.engine import LinkEngine
from transitnet.engine.links.rehearsal import rehearsal
from transitnet.model.arrays import Floats
from transitnet.model.graph import LinkGraph
from transitnet.model.network import DELAY_COLUMNS
from transitnet.model.zones import Demand
from transitnet.routers.journey import Leg
from transitnet.routers.links.causes import link_cause
from transitnet.routers.links.legs import link_legs
from transitnet.routers.links.loads import link_loads
from transitnet.routers.links.means import PathsInUse
from transitnet.routers.links.prepared import PreparedLinks
from transitnet.routers.links.spread import costs_from_first
from transitnet.routers.loads import Loads, summed_loads
from transitnet.routers.plan import HeldMatrices, SkimPlan, Work
from transitnet.routers.selection import Chosen


class LinkRouter(PreparedLinks):
    """A study for the link engine."""

    in_use: PathsInUse | None = None
    """Of the equilibrium that fixed its times."""

    @property
    def matrices(self) -> tuple[str, ...]:
        return ("cost", *self.links.links.costs)

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        return tuple(name for name in self.matrices if name not in DELAY_COLUMNS)

    def engine(self, names: tuple[str, ...], by_rows: bool | None = None) -> Engine:
        """``by_rows`` fixes which side the blocks are of; by default it is the smaller."""
        if names == ("cost",) and by_rows is None and self._has_a_lone_origin:
            with self.phase("compute"):
                row = costs_from_first(self.setup, self.ends, self.joins)[self.ends.of_column]
            return HeldMatrices(names, row.astype(np.float32)[None, None])
        with ahead(rehearsal, self._between_ends, names, by_rows):
            runs, hierarchy = self.eliminated
            with self.phase("costs"):
                engine = LinkEngine.build(self._between_ends, runs, hierarchy, names, by_rows)
        return self.in_use.averaging(engine) if self.in_use else engine

    def engine_by_columns(self, names: tuple[str, ...]) -> Engine:
        return self.engine(names, by_rows=False)

    @property
    def _has_a_lone_origin(self) -> bool:
        """One plain search is then quicker than making a hierarchy that holds it."""
        return self.ends.shape[0] == 1 and self.rides is None

    @property
    def _between_ends(self) -> LinkGraph:
        if self.ends.square:
            return self.graph
        rows = np.arange(self.ends.shape[0])
        return replace(self.graph, origins=rows, destinations=self.ends.of_column)

    def legs(self, origin: int, destination: int) -> list[Leg] | None:
        return link_legs(self, origin, self.ends.of_column[destination])

    def reason(self, origin: int, destination: int) -> str:
        return link_cause(self, origin, self.ends.of_column[destination])

    def load(self, demand: Demand, work: Work, using: Chosen | None = None) -> Loads:
        tracer, demand = self.tracer, self._users(demand, using, work) if using else demand
        with self.phase("compute"):
            sums, _ = summed_loads(tracer.load, demand, self.ends, work, by_rows=True)
        return replace(link_loads(self, *sums), users=demand if using else None)

    def _users(self, demand: Demand, link: Chosen, work: Work) -> Demand:
        """The pairs whose path takes a link."""
        nodes, links = self.links.nodes, self.links.links
        return demand[
            self.met(demand, link.among(nodes, links.tail, links.head).astype(float), work) > 0
        ]

    def met(self, demand: Demand, marks: Floats, work: Work) -> Floats:
        arcs, cost = self.graph.arcs, self.graph.costs["cost"]
        marked = LinkGraph(arcs, {"cost": cost, "mark": arcs.of_links(marks)})
        plan = SkimPlan(self.ends, LinkEngine.build(marked, *self.eliminated, ("mark",), True), {})
        return np.nan_to_num(plan.at(demand.origin, demand.destination, work)[0].astype(float))
