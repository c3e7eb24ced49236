"""One thread's working memory for a graph, and the order in which the kernels run in it."""

from __future__ import annotations

from transitnet.engine.blocks import BLOCK
from transitnet.engine.transit.choices import Choices, choose, choose_start
from transitnet.engine.transit.components import Sums
from transitnet.engine.transit.layout import Layout
from transitnet.engine.transit.legs import SLOTS, Legs, put_in_order, trace
from transitnet.engine.transit.scan import Costs, settle
from transitnet.model.arrays import Floats, Ints
from transitnet.model.scan import ScanGraph


class Solver:
    """Solves blocks of destinations, one after another."""

    def __init__(self, graph: ScanGraph, layout: Layout) -> None:
        self.graph, self._layout = graph, layout
        self._costs = Costs.for_graph(graph, layout)
        self._choices: Choices | None = None
        self._legs: Legs | None = None
        self._sums: Sums | None = None
        self._room = 8 * len(graph.options.call)

    def under(self, graph: ScanGraph, layout: Layout) -> Solver:
        """Go on in the same memory with a graph that differs only in its costs and frequencies."""
        self.graph, self._layout = graph, layout
        return self

    def costs(self, first: int, count: int) -> Floats:
        """The least costs, ``(origins, 64)``. They last until the next block."""
        self._settle(first, count, self.graph.most_boardings - 1, set_out=True)
        return self._costs.origin

    def decide(self, first: int, count: int, *, apart: bool = True) -> tuple[Floats, Ints, Legs]:
        """The same, with each origin's access walk and the legs that follow, in order.

        Unless ``apart``, a first wait may share its cell with a later wait at that stop.
        """
        most_transfers, apart = self.graph.most_boardings - 1, apart or self._layout.waits_differ
        rounds = self._settle(first, count, most_transfers)
        if most_transfers < 0:
            choices = self._record(first, count, 1)
            if put_in_order(legs := self._traced(choices, 0, apart)):
                return self._costs.origin, choices.entry, legs
        # Each layer leads only to those below it, so these decisions cannot go round.
        self._settle(first, count, 0)
        choices = self._record(first, count, rounds + 1)
        put_in_order(legs := self._traced(choices, rounds, apart))
        return self._costs.origin, choices.entry, legs

    def sums_for(self, legs: Legs) -> Sums:
        """Memory in which to add up their parts."""
        held, cells = self._sums, legs.counts[SLOTS] * BLOCK
        if held is None or cells > len(held.to_go) or len(legs.start) > len(held.prices):
            held = self._sums = Sums.for_legs(legs)
        return held

    def _traced(self, choices: Choices, top: int, apart: bool) -> Legs:
        """The room for legs grows as it is needed. ``top`` is the newest layer."""
        graph, layers = self.graph, len(choices.picks) - 1
        self._legs = self._legs or Legs.for_graph(graph, layers, self._room)
        while not trace(graph, choices, top, layers if apart else top, self._legs):
            self._room *= 2
            self._legs = Legs.for_graph(graph, layers, self._room)
        return self._legs

    def _record(self, first: int, count: int, layers: int) -> Choices:
        """The decisions as they stand, and after each of ``layers - 1`` more rounds."""
        graph, costs = self.graph, self._costs
        if self._choices is None or len(self._choices.picks) <= layers:
            self._choices, self._legs = Choices.for_graph(graph, layers), None
        for layer in range(layers):
            choose(graph, costs, self._choices, first, count, layer)
            self._settle(first, 0, int(layer < layers - 1), set_out=layer == layers - 1)
        choose_start(graph, costs, self._choices, layers - 1, self._layout.waits_differ)
        return self._choices

    def _settle(self, first: int, count: int, rounds: int, *, set_out: bool = False) -> int:
        return settle(self.graph, self._layout, self._costs, first, count, rounds, set_out)
