"""Congestion: how links slow, the classes of vehicle that fill them, and how a search went."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.graph import LinkGraph
from transitnet.model.parameters import Settings
from transitnet.model.zones import Demand

BPR, CONICAL, AKCELIK = range(3)


class Delays(NamedTuple):
    """How each link slows as it fills, by link."""

    function: Ints
    """A position in ``DELAY_FUNCTIONS``."""
    time: Floats
    """Minutes when empty."""
    capacity: Floats
    """Infinite where there is no delay."""
    alpha: Floats
    """BPR's factor, or Akcelik's delay parameter."""
    beta: Floats
    """BPR's power, or the conical function's steepness, which is above 1."""
    preload: Floats
    queue: Floats
    """Under Akcelik's function: the link's share of the one queue on its stretch of road."""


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


@dataclass(frozen=True, eq=False)
class VehicleClass:
    """A class as the planner states it."""

    name: str
    """Blank for all traffic, where there are no classes."""
    demand: Demand
    pce: float = 1.0
    weights: Settings = field(default_factory=Settings)
    """Those that differ from the study's, by flat name such as ``weights.toll``."""
    banned: Flags | None = None
    """By link."""


@dataclass(frozen=True)
class Convergence:
    """How near a search came to equilibrium."""

    gaps: tuple[float, ...]
    """By iteration. Iteration 0 loads every trip on its best path in an empty network."""
    target: float
    objective: float
    """Beckmann's, of the best iteration, whose volumes are the result."""
    stopped_by: str = ""
    """What ended the search short of the target, if anything did."""
    classes: dict[str, dict[str, float]] = field(default_factory=dict)
    """By name: the trips ``assigned`` and ``unassigned``, and their ``mean_cost`` to the class."""

    @property
    def gap(self) -> float:
        """Of the best iteration."""
        return min(self.gaps)

    @property
    def converged(self) -> bool:
        """Whether the target was met."""
        return self.gap <= self.target

    def summary(self) -> dict[str, Any]:
        """The figures of ``--json``."""
        found: dict[str, Any] = {"gap": self.gap, "objective": self.objective}
        found |= {
            "iterations": len(self.gaps) - 1,
            "converged": self.converged,
            "gaps": list(self.gaps),
        }
        return found | ({"classes": self.classes} if self.classes else {})
