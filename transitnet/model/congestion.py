"""Congestion as bare arrays: what the equilibrium engine takes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from transitnet.model.arrays import Floats, Ints
from transitnet.model.graph import LinkGraph
from transitnet.model.zones import Demand

FUNCTIONS = ("bpr", "conical", "akcelik")
BPR, CONICAL, AKCELIK = range(3)


class Delays(NamedTuple):
    """How each link slows as it fills, by link."""

    function: Ints
    """A position in ``FUNCTIONS``."""
    time: Floats
    """Minutes when empty."""
    capacity: Floats
    """Infinite where there is no delay."""
    alpha: Floats
    """BPR's factor, or Akcelik's delay parameter."""
    beta: Floats
    """BPR's power, or the conical function's steepness, which is above 1."""
    preload: Floats


@dataclass(frozen=True, eq=False)
class Vehicles:
    """One class of vehicle. Classes' graphs differ in their costs alone."""

    graph: LinkGraph
    """At free flow, and closed where the class may not go."""
    demand: Demand
    weight: float = 1.0
    """What a minute of delay adds to the cost."""
    pce: float = 1.0
    """The passenger cars that one vehicle counts as."""
