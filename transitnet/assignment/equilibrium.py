"""What every kind of equilibrium shares: when to stop, and what is found."""

from __future__ import annotations

import math
import numbers
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from transitnet.assignment.selection import Selection
from transitnet.errors import UsageError
from transitnet.model.congestion import Convergence, VehicleClass
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Progress
from transitnet.routers.router import Router

OnGap = Callable[[int, float], None]
"""Called with each iteration's number and its gap."""
_PATIENCE = 30
"""Iterations with no new best, after which the gap is taken to be at the limit of rounding."""
_STEPS = 100


@dataclass(frozen=True, eq=False)
class Goal:
    """The keywords that ask for an equilibrium."""

    gap: float = 1e-6
    seconds: float = math.inf
    classes: object = None
    """As the user gave them."""
    on_gap: OnGap | None = None
    start: Equilibrium | None = None
    """An earlier one, whose paths the search begins with."""

    @classmethod
    def if_asked(
        cls, wanted: bool, gap: object, time_limit: object, classes: object, on_gap: OnGap | None
    ) -> Goal | None:
        """None if no equilibrium is wanted, when none of the others may be given."""
        for name, value in {"gap": gap, "time-limit": time_limit, "classes": classes}.items():
            if value is not None and not wanted:
                raise UsageError(f"--{name} needs --equilibrium", fix="Add it, or leave that out.")
        gap, seconds = (
            cls.gap if gap is None else gap,
            math.inf if time_limit is None else time_limit,
        )
        if not (isinstance(gap, numbers.Real) and 0 <= float(gap) < 1):
            raise UsageError(f"--gap cannot be {gap!r}", fix="Give a share under 1, like 1e-6.")
        if not (isinstance(seconds, numbers.Real) and float(seconds) >= 0):
            raise UsageError(f"--time-limit cannot be {seconds!r}", fix="Give a count of seconds.")
        return cls(float(gap), float(seconds), classes, on_gap) if wanted else None


class HasGap(Protocol):
    """One iteration's outcome."""

    @property
    def gap(self) -> float:
        """The share of all cost that travellers could still save by changing path."""


Iteration = TypeVar("Iteration", bound=HasGap)


def best_of(
    states: Iterator[Iteration], goal: Goal, deadline: float, progress: Progress | None = None
) -> tuple[Iteration, tuple[float, ...], str]:
    """The state with the least gap, all the gaps, and what cut the search short."""
    best, gaps, stopped_by = next(states), list[float](), ""
    state = best
    try:
        while not stopped_by:
            best = state if state.gap < best.gap else best
            gaps.append(state.gap)
            if goal.on_gap:
                goal.on_gap(len(gaps) - 1, state.gap)
            if progress:
                digits, wanted = (-math.log10(max(each, 1e-16)) for each in (best.gap, goal.gap))
                progress(min(int(_STEPS * digits / wanted), _STEPS), _STEPS)
            if best.gap <= goal.gap:
                break
            if time.monotonic() >= deadline:
                stopped_by = "the time limit was reached"
            elif len(gaps) - gaps.index(best.gap) > _PATIENCE:
                stopped_by = "the gap stopped falling"
            else:
                state = next(states)
    except KeyboardInterrupt:
        stopped_by = "it was interrupted"
        gaps += [best.gap] * (best.gap not in gaps)
    return best, tuple(gaps), stopped_by


@dataclass(frozen=True, eq=False)
class Equilibrium(ABC):
    """Loads under which no traveller can gain by changing path.

    A new kind subclasses this, and ``assignment/settle.py`` says when it is used. Skims, saved
    scenarios, comparisons and reports then work through these members alone.
    """

    setup: Setup
    """With its network empty."""
    loads: Loads
    """Its ``volumes`` have ``volume_capacity``."""
    convergence: Convergence
    classes: tuple[VehicleClass, ...]
    selections: tuple[Selection, ...] = ()
    sources: tuple[object, ...] = ()
    """What the trips and the classes were read from."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    resumed: bool = False
    """It began with the paths of ``Goal.start``."""
    stiffness: float = 0.0
    """Over the links or hops: the slope of the cost by volume, times the volume squared."""

    @abstractmethod
    def network(self, vehicles: VehicleClass | None = None) -> Network:
        """The study's network with its costs fixed as they now are, for all or for one class."""

    def averaged(self, router: Router, vehicles: VehicleClass | None = None) -> Router:
        """A router of that network, whose other matrices are means over the paths in use."""
        return router

    def onto(self, edited: Network, vehicles: VehicleClass | None = None) -> Network:
        """Another scenario's network, with the same delays wherever it has the same links."""
        fix = "Give the scenario to the study that was assigned, and assign that."
        raise UsageError("these costs cannot be carried over to another scenario", fix=fix)

    @abstractmethod
    def edits(self, vehicles: VehicleClass | None = None) -> list[dict[str, Any]]:
        """The same as a scenario's edits. A class's go on top of those for all."""

    @property
    @abstractmethod
    def spent(self) -> str:
        """What all the trips take, in words, such as ``1,200 vehicle-hours``."""

    def summary(self) -> dict[str, Any]:
        """How near equilibrium it is, and its totals."""
        return self.convergence.summary() | {"trips": self.loads.trips, "totals": self.loads.totals}

    @property
    def reached(self) -> dict[str, Any]:
        """For the record of a file, so that it says by itself if the search stopped short."""
        summary = self.convergence.summary()
        return {key: summary[key] for key in ("gap", "converged", "iterations")}

    @property
    def shortfall(self) -> str:
        """The gap against the target, as the end of a sentence."""
        found = self.convergence
        return f"with a gap of {found.gap:.2g} where {found.target:.2g} was asked for"

    def class_named(self, name: str) -> VehicleClass:
        """One of the classes."""
        for each in self.classes:
            if each.name == name:
                return each
        names = ", ".join(each.name for each in self.classes) or "none"
        raise UsageError(f"there is no class {name!r}", fix=f"The assignment has: {names}.")
