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
        self._room: tuple[Choices, Decisions, Strategy] | None = None

    def costs(self, first: int, count: int) -> Floats:
        """The least costs, ``(origins, 64)``. They last until the next block."""
        self._settle(first, count, self._graph.most_boardings - 1, set_out=True)
        return self._costs.origin

    def decide(self, first: int, count: int, read: Reader) -> Floats:
        """The same, after showing the decisions behind them to ``read``."""
        most_transfers = self._graph.most_boardings - 1
        rounds = self._settle(first, count, most_transfers)
        if most_transfers >= 0 or not self._show(first, count, 1, read):
            # Each layer leads only to those below it, so these decisions cannot go round.
            self._settle(first, count, 0)
            self._show(first, count, rounds + 1, read)
        return self._costs.origin

    def _show(self, first: int, count: int, layers: int, read: Reader) -> bool:
        """Record the decisions as they stand, and after each of ``layers - 1`` more rounds."""
        graph, costs = self._graph, self._costs
        choices, decisions, strategy = self._room_for(layers)
        for layer in range(layers):
            choose(graph, costs, choices, first, count, layer)
            self._settle(first, 0, int(layer < layers - 1), set_out=layer == layers - 1)
        choose_start(graph, costs, choices, layers - 1, self._layout.waits_differ)
        decisions.copy_from(choices)
        return read(graph, decisions, layers - 1, first, count, strategy)

    def _settle(self, first: int, count: int, rounds: int, *, set_out: bool = False) -> int:
        return settle(self._graph, self._layout, self._costs, first, count, rounds, set_out)

    def _room_for(self, layers: int) -> tuple[Choices, Decisions, Strategy]:
        if self._room is None or len(self._room[0].picks) <= layers:
            choices = Choices.for_graph(self._graph, layers)
            strategy = Strategy.for_graph(self._graph, layers)
            self._room = choices, Decisions.for_choices(choices), strategy
        return self._room
