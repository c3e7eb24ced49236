"""Counts of traffic or passengers, and the modelled flows that they are set against."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, Texts


@dataclass(frozen=True, eq=False)
class Counts:
    """A row for each count, as its file gives it. What a row does not say is blank or NaN."""

    row: Ints
    """As a spreadsheet numbers it."""
    id: Texts
    count: Floats
    group: Texts
    two_way: Ints
    """1 for the sum of both directions, 0 for one, and -1 if the file does not say."""
    tail: Texts
    head: Texts
    link: Texts
    stop: Texts
    route: Texts
    lon: Floats
    lat: Floats
    bearing: Floats
    """Of the traffic, in degrees clockwise from north."""

    def __len__(self) -> int:
        return len(self.count)

    def __getitem__(self, chosen: Flags | Ints) -> Counts:
        return Counts(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def label(self, at: int) -> str:
        """One count as a message names it: ``row 7 (12 to 13)``."""
        places = [
            self.tail[at] and f"{self.tail[at]} to {self.head[at]}",
            self.link[at] and f"link {self.link[at]}",
            self.stop[at] and f"stop {self.stop[at]}",
            self.route[at] and f"route {self.route[at]}",
        ]
        point = (
            "" if any(places) or np.isnan(self.lon[at]) else f"at {self.lon[at]}, {self.lat[at]}"
        )
        said = ", ".join(filter(None, [self.id[at], *places, point]))
        return f"row {self.row[at]}" + f" ({said})" * bool(said)


@dataclass(frozen=True, eq=False)
class Flows:
    """All that a count can measure: each link or, on transit, each call's hop and its boardings."""

    tail: Ints
    """A node."""
    head: Ints
    """-1 for boardings. A last call's hop leads back to its own stop, and carries nobody."""
    volume: Floats
    route: Ints | None = None
    """None on links."""
