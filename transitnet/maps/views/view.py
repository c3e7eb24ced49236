"""One thing that a map can show."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from transitnet.maps.shapes import Marks, Overlay
from transitnet.maps.views.scales import Scale
from transitnet.model.arrays import Floats

Facts = list[tuple[str, str]]
"""Figures, each with what it is."""


@dataclass(frozen=True, eq=False)
class Ranking:
    """A short list, the greatest first."""

    title: str
    rows: list[tuple[str, str]]
    """A name and its figure."""
    points: Floats
    """Where each row's number goes on the map."""


@dataclass(frozen=True, eq=False)
class Chart:
    """A line to show beside the map."""

    title: str
    across: str
    """What ``x`` is."""
    x: list[float]
    y: list[float]
    logarithmic: bool = False
    ends: tuple[str, str] | None = None
    """What to write for the first and last ``x``, if not their numbers."""
    scatter: bool = False
    """Dots, on one scale both ways, with the diagonal."""
    limit: list[float] | None = None
    """A second line, of capacity. The scale then starts at 0."""


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of words and figures. With one column it is a list."""

    title: str
    head: list[str]
    """Empty unless the columns after the first are figures."""
    rows: list[list[str]]
    note: str = ""


@dataclass(frozen=True, eq=False)
class View:
    """Values that colour the zones or, with ``marks``, those."""

    name: str
    """What ``--view`` calls it."""
    tab: str
    title: str
    """What the colours show, with its unit where that is not plain."""
    headline: str
    """The finding, as a sentence that stands alone."""
    unit: str
    values: Floats
    scale: Scale
    facts: Facts = field(default_factory=list)
    marks: Marks | None = None
    ranking: Ranking | None = None
    chart: Chart | None = None
    no_value: str = "no journey"
    origin: Floats | None = None
    """The point to pin."""
    overlay: Overlay | None = None
    """What it points at, such as a selected link."""
    remarks: list[str] = field(default_factory=list)
    """Sentences that follow the headline."""
    tables: list[Table] = field(default_factory=list)
    before: Floats | None = None
    """If the values are changes: what each changes from."""
    shades: Floats | None = None
    """What the scale colours in place of the values, such as each change as a percentage."""
    measure: str = ""
    """What it is that changes, as a heading."""
    profiles: list[Chart] = field(default_factory=list)
    """Of which a page shows the one that is chosen, and a picture the first."""


def figure(value: float) -> str:
    """A number to about three digits, or to the unit if it is larger."""
    if not math.isfinite(value):
        return "–"
    text = f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 3) + 0.0:.3g}"
    return text.replace("-", "−")


def signed(value: float) -> str:
    """A change: ``+12``."""
    return f"+{figure(value)}" if value > 0 else figure(value)


def roughly(value: float) -> str:
    """A number as a headline has it: ``168,000``, ``12``, ``0.9``."""
    size = abs(value)
    return figure(
        float(f"{size:.{3 if size >= 100 else 2}g}") if size >= 1 else float(f"{size:.1g}")
    )


def capitalised(words: str) -> str:
    """With the first letter alone changed."""
    return words[:1].upper() + words[1:]
