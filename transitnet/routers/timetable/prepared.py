"""A study of the timetable, as far as its searches and their engines."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.engine.timetable.engine import PARTS, UNTRACED, TimetableEngine, percent_of
from transitnet.engine.timetable.mirror import mirrored, mirrored_weights
from transitnet.engine.timetable.search import Search
from transitnet.model.ends import Ends
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.model.timed import TimedGraph
from transitnet.prepare.must_use import swept_twice
from transitnet.prepare.tariff import is_priced, tariff_of
from transitnet.prepare.terms import terms_of
from transitnet.prepare.timed.changes import interchange
from transitnet.prepare.timed.graph import in_seconds, timed_graph, ways_to, weights_of
from transitnet.prepare.timed.service import timed_service
from transitnet.prepare.travel import quickest
from transitnet.prepare.trips.hops import transit_of
from transitnet.routers.plan import SkimPlan
from transitnet.routers.transit.router import END_MATRICES, TransitRouter
from transitnet.routers.transit.walk_only import walker_for

_PERCENTILES = tuple(f"time_p{percent}" for percent in range(1, 100))


class PreparedTimetable(TransitRouter):
    """With ``arrive_by``, its searches run backwards in time, from the destinations."""

    time_matrix = "time_p50"

    def __init__(self, setup: Setup) -> None:
        service, self.fleet = timed_service(setup)
        super().__init__(setup, service)
        parameters, self.transit = setup.parameters, transit_of(setup.network)
        self.period = setup.period or Period()
        self.warn_of_link_weights()
        if setup.imported_under == "0001" and len(self.transit.timetable.trip_ids):
            self.warnings.append(
                "An older release imported this project without blocks, exact times, timed "
                "transfers or rules on single trips. Import it again to apply any that it has."
            )
        self.terms = terms_of(self.transit.routes, parameters)
        slack, (rows, columns) = in_seconds(parameters.board_slack), self.ends.shape
        self.between = between = interchange(
            self.walkways, self.fleet, service.served, self.terms, slack
        )
        ways = (
            ways_to(self.access, between.queues, rows),
            ways_to(self.egress, between.berths, columns),
        )
        self.graph = timed_graph(self.fleet, between, *ways, self.period, parameters)
        """In real time."""
        self.calls = np.arange(len(self.fleet.stop))
        """By call of the graph: the one of ``fleet`` that it is."""
        if self.needed is not None:
            self.graph, self.calls = swept_twice(self.graph, self.needed)
        first, last = setup.end_weights
        self.weights = weights_of(parameters, self.terms)._replace(access=first, egress=last)

    def note_if_timeless(self) -> None:
        if self.setup.date:
            self.notes.append("This network's routes run every day, so the date plays no part.")

    @property
    def usual_matrices(self) -> tuple[str, ...]:
        priced = is_priced(self.setup.network, self.setup.parameters)
        return ("cost", *PARTS, *["fare"] * priced, "served", "time_p50")

    @property
    def matrices(self) -> tuple[str, ...]:
        return (
            *self.usual_matrices[:-1],
            *END_MATRICES,
            *self._by_mode,
            *_PERCENTILES,
        )

    def listed_matrices(self) -> str:
        return ", ".join(self.matrices[: -len(_PERCENTILES)]) + ", and time_p1 to time_p99"

    def finished(self, plan: SkimPlan) -> SkimPlan:
        plan, names = super().finished(plan), plan.names
        if "served" not in names:
            return plan
        zeros = np.zeros((len(names), self.ends.shape[0]), np.float32)
        diagonal = zeros if plan.diagonal is None else plan.diagonal
        diagonal[names.index("served")] = 1  # one is always where one is
        return replace(plan, diagonal=diagonal)

    def engine(self, names: tuple[str, ...]) -> TimetableEngine:
        costed = {name for name in names if percent_of(name) is None}
        by_mode = tuple(name for name in names if name in self._by_mode)
        mode = np.full(len(self.transit.routes), -1, dtype=np.int32)
        for column, name in enumerate(by_mode):
            mode[self.transit.routes.modes == self._by_mode[name]] = column
        tariff = None
        if "fare" in names:
            tariff = tariff_of(
                self.setup.network, self.fleet.as_service(self.service), self.setup.parameters
            ).of_calls(self.calls)
        times = self.times if costed != set(names) else None
        costs = (self._untraced if costed <= UNTRACED else self.costs) if costed else None
        backwards = self.setup.arrive_by
        ways = {"access": self.setup.access_by, "egress": self.setup.egress_by}
        walked = tuple(end for end, by in ways.items() if by == "walk")
        return TimetableEngine(
            names, self.ends.shape, backwards, times, costs, by_mode, mode, tariff, walked
        )

    @cached_property
    def times(self) -> Search:
        """The search for the quickest time."""
        walker = self._walker(quickest(self.setup))
        with self.phase("transfers"):
            return Search.for_times(self._searched, len(self.transit.routes), walker)

    @cached_property
    def costs(self) -> Search:
        """The search for the least cost, and for the journeys that have it."""
        return self._for_costs(traced=True)

    @cached_property
    def _untraced(self) -> Search:
        return self._for_costs(traced=False)

    def _for_costs(self, traced: bool) -> Search:
        weights = mirrored_weights(self.weights) if self.setup.arrive_by else self.weights
        walker = self._walker(self.setup)
        with self.phase("transfers"):
            return Search.for_costs(self._searched, weights, walker, traced)

    @cached_property
    def _searched(self) -> TimedGraph:
        return mirrored(self.graph) if self.setup.arrive_by else self.graph

    def _walker(self, setup: Setup) -> Engine | None:
        ends: Ends = self.ends
        if setup.arrive_by:  # a walk is the same both ways, and a walker reads only the two sides
            ends = replace(ends, origins=ends.destinations, destinations=ends.origins)
        with self.phase("walks"):
            return walker_for(setup, ends, self.walkways)
