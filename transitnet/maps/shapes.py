"""The description of a map that the page, its snapshot and a picture all draw.

Points are on the plane, and widths and radii are screen pixels.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from transitnet.model.arrays import Floats

INK, SOFT, MUTED = "#1c2633", "#5d6877", "#566070"
Look = Literal["line", "faint", "dashed", "dot", "area"]


@dataclass(frozen=True, eq=False)
class Stroke:
    """Lines that look alike. From a width of 2 they get a white edge; the rest are faint."""

    paths: list[Floats]
    colour: str
    width: float
    offset: float = 0.0
    """To the right of each path, so that routes which share a street lie side by side."""
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Dots:
    """Points that look alike: white, in a ring of the colour."""

    points: Floats
    colour: str
    radius: float


@dataclass(frozen=True)
class KeyItem:
    """What a colour means."""

    colour: str
    words: str
    look: Look = "line"


@dataclass(frozen=True, eq=False)
class Overlay:
    """Lines and points to draw over the network, with their key."""

    strokes: list[Stroke] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    key: list[KeyItem] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Marks:
    """Shapes that each take the colour of a value, in the order in which they are drawn."""

    kind: Literal["bands", "areas", "points"]
    """A band lies to the right of its line, so that the two directions of a street both show."""
    shapes: list[list[Floats]]
    """Each mark's lines, its rings, or its one point."""
    sizes: Floats
    """A band's width or a point's radius."""
    labels: list[str]
    noun: str
    """What they are: ``links``."""


def dot_radius(count: int, least: float, most: float) -> float:
    """The more dots a map has, the smaller they are."""
    return float(np.clip(110 / np.sqrt(max(count, 1)), least, most))
