"""What goes into a feed, and the remarks that are made on the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from transitnet.errors import counted
from transitnet.model.arrays import Flags, Ints, Texts, group_of, positions
from transitnet.model.network import Nodes
from transitnet.model.transit import Transit
from transitnet.writers.export.gtfs.text import Fields, named


@dataclass(eq=False)
class Source:
    """A service that is told by trips alone."""

    nodes: Nodes
    transit: Transit
    published: Transit
    """Before any scenario."""
    edited: Flags
    """By route: a scenario has changed how it runs."""
    trips: Ints
    """Those to write."""
    routes: Flags
    """By route: it is written."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @cached_property
    def pattern(self) -> Ints:
        """By trip, written or not."""
        table = self.transit.timetable
        return table.timing_pattern[table.trip_timing]

    @cached_property
    def called(self) -> Flags:
        """By node: a trip that is written calls there."""
        patterns = self.transit.patterns
        used = np.isin(group_of(patterns.starts), self.pattern[self.trips])
        return np.isin(np.arange(len(self.nodes)), patterns.stop[used])

    def details(self, file: str, ids: Texts) -> Fields:
        """The publisher's other columns of these stops, routes or fares."""
        cells = self.transit.details.of(file)
        columns = {name: cells[cells.fields == name] for name in dict.fromkeys(cells.fields)}
        return {name: named(it.values, positions(it.subjects, ids)) for name, it in columns.items()}

    def leave_out(self, count: int | np.integer, noun: str, why: str = "") -> None:
        """Name some things that a feed has no place for."""
        if count:
            self.left_out.append(f"{counted(int(count), noun)} {why}".rstrip())
