"""One thread's working memory for a graph, and the order in which the kernels run in it."""

from __future__ import annotations

from collections.abc import Callable

from transitnet.engine.transit.choices import Choices, Decisions, choose, choose_start
from transitnet.engine.transit.layout import Layout
from transitnet.engine.transit.scan import Costs, settle
from transitnet.engine.transit.strategy import Strategy
from transitnet.model.arrays import Floats
from transitnet.model.scan import ScanGraph

Reader = Callable[[ScanGraph, Decisions, int, int, int, Strategy], bool]
"""Reads a block's decisions, given the newest layer, the first destination and their count.
It returns false if they go round in a circle."""


class Solver:
    """Solves blocks of destinations, one after another."""

    def __init__(self, graph: ScanGraph, layout: Layout) -> None:
        self._graph, self._layout = graph, layout
        self._costs = Costs.for_graph(graph, layout)
        self._choices: Choices | None = None
        self._by_lane: tuple[Decisions, Strategy] | None = None

    def costs(self, first: int, count: int) -> Floats:
        """The least costs, ``(origins, 64)``. They last until the next block."""
        self._settle(first, count, self._graph.most_boardings - 1, set_out=True)
        return self._costs.origin

    def decide(self, first: int, count: int, read: Reader) -> Floats:
        """The same, after showing the decisions behind them to ``read``."""
        return self.choose(
            first, count, lambda made, top: self.by_lane(made, top, first, count, read)
        )

    def choose(self, first: int, count: int, read: Callable[[Choices, int], bool]) -> Floats:
        """The same for a reader of the choices in lanes, which is also given the newest layer."""
        most_transfers = self._graph.most_boardings - 1
        rounds = self._settle(first, count, most_transfers)
        if most_transfers >= 0 or not read(self._record(first, count, 1), 0):
            # Each layer leads only to those below it, so these decisions cannot go round.
            self._settle(first, count, 0)
            read(self._record(first, count, rounds + 1), rounds)
        return self._costs.origin

    def by_lane(self, choices: Choices, top: int, first: int, count: int, read: Reader) -> bool:
        """Show the choices to a reader that follows one destination at a time."""
        if self._by_lane is None:
            strategy = Strategy.for_graph(self._graph, len(choices.picks) - 1)
            self._by_lane = Decisions.for_choices(choices), strategy
        decisions, strategy = self._by_lane
        decisions.copy_from(choices)
        return read(self._graph, decisions, top, first, count, strategy)

    def _record(self, first: int, count: int, layers: int) -> Choices:
        """The decisions as they stand, and after each of ``layers - 1`` more rounds."""
        graph, costs = self._graph, self._costs
        if self._choices is None or len(self._choices.picks) <= layers:
            self._choices, self._by_lane = Choices.for_graph(graph, layers), None
        for layer in range(layers):
            choose(graph, costs, self._choices, first, count, layer)
            self._settle(first, 0, int(layer < layers - 1), set_out=layer == layers - 1)
        choose_start(graph, costs, self._choices, layers - 1, self._layout.waits_differ)
        return self._choices

    def _settle(self, first: int, count: int, rounds: int, *, set_out: bool = False) -> int:
        return settle(self._graph, self._layout, self._costs, first, count, rounds, set_out)
