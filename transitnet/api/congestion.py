"""Equilibrium as the API asks for it: its keywords, its classes, and what it warns of."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.api.congested_study import Congested
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.congestion import VehicleClass
from transitnet.prepare.links.congestion import has_capacities
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen

if TYPE_CHECKING:
    from transitnet.api.study import Study

Wanted = tuple[Any, str | None, str | None]
"""A demand as it was given, with the names of its matrix and its lookup."""
_USUAL_GAP = 1e-6
_STEPS = 100
_JAMMED = 5


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The keywords that ask for one."""

    gap: float
    time_limit: float
    classes: Any
    on_gap: Callable[[int, float], None] | None

    @classmethod
    def if_asked(
        cls, equilibrium: bool, gap: Any, time_limit: Any, classes: Any, on_gap: Any = None
    ) -> Equilibrium | None:
        """None without ``equilibrium``, when none of the others may be given."""
        given = {"gap": gap, "time-limit": time_limit, "classes": classes}
        for name, value in given.items():
            if value is not None and not equilibrium:
                raise UsageError(f"--{name} needs --equilibrium", fix="Add it, or leave that out.")
        if gap is not None and not (isinstance(gap, numbers.Real) and 0 <= float(gap) < 1):
            raise UsageError(f"--gap cannot be {gap!r}", fix="Give a share under 1, like 1e-6.")
        seconds = math.inf if time_limit is None else time_limit
        if not (isinstance(seconds, numbers.Real) and float(seconds) >= 0):
            raise UsageError(f"--time-limit cannot be {seconds!r}", fix="Give a count of seconds.")
        target = _USUAL_GAP if gap is None else float(gap)
        return cls(target, float(seconds), classes, on_gap) if equilibrium else None

    def reach(
        self, study: Study, demand: Wanted, work: Work, chosen: Sequence[Chosen] = ()
    ) -> Congested:
        """Bring a study's links to equilibrium."""
        from transitnet.routers.links.equilibrium import Goal, equilibrium_loads
        from transitnet.routers.links.router import LinkRouter

        _require_roads(study)
        router, (classes, inputs, warnings) = study._router, self._classes(study, demand)
        if not isinstance(router, LinkRouter):
            raise TypeError("a link network has a LinkRouter")
        gaps = []

        def on_gap(iteration: int, gap: float) -> None:
            gaps.append(gap)
            if self.on_gap:
                self.on_gap(iteration, gap)
            if work.progress:
                digits = [-math.log10(max(each, 1e-16)) for each in (min(gaps), self.gap)]
                work.progress(min(int(_STEPS * digits[0] / digits[1]), _STEPS), _STEPS)

        goal = Goal(self.gap, self.time_limit, on_gap)
        loads = equilibrium_loads(router, classes, goal, chosen, work.threads)
        notes = ["Equilibrium runs on this machine's threads, not on the scheduler."]
        notes *= bool(work.scheduler)
        if chosen or len(classes) > 1:
            what = "The selected trips" if chosen else "The volumes by class"
            notes.append(
                f"Equilibrium fixes each link's total volume, but not who takes which path. {what} "
                "are one of the patterns that fit."
            )
        warnings += _left_without_capacity(study) + _overloaded(loads)
        if (found := loads.convergence) and not found.converged:
            warnings.append(
                f"Equilibrium was not reached: {found.stopped_by}. The best volumes so far are "
                f"kept, with a gap of {found.gap:.2g} where {found.target:.2g} was asked for."
            )
        return Congested(study, loads, classes, inputs, notes, warnings)

    def reach_both(
        self, base: Study, other: Study, demand: Wanted, work: Work
    ) -> dict[str, Congested]:
        """By ``base`` and ``other``. Where cars are set against another way, only the cars."""
        sides = {"base": base, "other": other}
        driven = {side: it for side, it in sides.items() if has_capacities(it._setup.network)}
        chosen = driven if driven and base._setup.by != other._setup.by else sides
        return {side: self.reach(study, demand, work) for side, study in chosen.items()}

    def _classes(
        self, study: Study, demand: Wanted
    ) -> tuple[list[VehicleClass], list[object], list[str]]:
        """The classes, what they were read from, and any warnings."""
        from transitnet.readers.inputs.classes import read_classes

        source, matrix, lookup = demand
        if self.classes is None:
            if source is None:
                raise UsageError("equilibrium needs trips", fix="Give the demand, or --classes.")
            return [VehicleClass("", study._demand(*demand))], [source], []
        classes, stated = [], read_classes(self.classes, study._setup.network)
        for each in stated:
            if each.demand is None and source is None:
                fix = 'Give it demand = "FILE", or give a demand for the classes to share.'
                raise UsageError(f"the class {each.name!r} has no trips", fix=fix)
            shared = (source, each.matrix or matrix, lookup)
            trips = study._demand(
                *shared if each.demand is None else (each.demand, each.matrix, None)
            )
            trips = replace(trips, trips=trips.trips * each.share)
            weights = {} if study._setup.quickest else each.weights
            classes.append(VehicleClass(each.name, trips, each.pce, weights, each.banned))
        shares = [it.share for it in stated if it.demand is None and it.matrix is None]
        warnings = []
        if len(shares) > 1 and abs(sum(shares) - 1) > 1e-3:
            warnings.append(f"The classes' shares of the demand add up to {sum(shares):g}, not 1.")
        if study._setup.quickest and any(each.weights for each in stated):
            warnings.append("With --quickest, the classes' weights play no part.")
        return classes, [source, self.classes, *(each.demand for each in stated)], warnings


def comparison_notes(base: Study, other: Study, congested: dict[str, Congested]) -> list[str]:
    """What a comparison of roads leaves out that its reader may expect."""
    if any(it.name for side in congested.values() for it in side.classes):
        return [
            "Pairs are compared by the study's own cost, without the classes' weights and bans. "
            "Each class's mean cost has them."
        ]
    networks = [each._setup.network for each in (base, other)]
    if congested or base._setup.by != other._setup.by or not all(map(has_capacities, networks)):
        return []
    same = np.array_equal(networks[0].links.costs["capacity"], networks[1].links.costs["capacity"])
    return [] if same else ["The capacities differ, but they count only with --equilibrium."]


def _require_roads(study: Study) -> None:
    setup = study._setup
    if setup.network.transit is not None:
        fix = "Add --by car." if "car" in setup.network.others else "Leave out --equilibrium."
        raise UsageError("equilibrium is for roads, and this study is of transit", fix=fix)
    if has_capacities(setup.network):
        return
    fix = "Import it again, with a `capacity` for its links."
    if has_capacities(setup.unedited):
        fix = f"The scenario {setup.scenario!r} fixes their times. Use the one that it is built on."
    elif setup.by in ("walk", "bicycle"):
        fix = "Use --by car."
    elif setup.imported_under == "0001":
        fix = "It was stored by a version that did not keep them: import it again."
    raise InputError("no link has a capacity, so none can be congested", file=setup.source, fix=fix)


def _overloaded(loads: Loads) -> list[str]:
    """A warning of delays that are seldom real, such as a day's trips in an hour's capacity."""
    congested, free = loads.totals["congested_time"], loads.totals["time"]
    if not (loads.convergence and loads.convergence.gap < 0.01 and congested > _JAMMED * free > 0):
        return []
    return [
        f"Trips take {congested / free:,.0f} times as long as on empty roads. Check that the trips "
        "are vehicles, and that they cover the same period as the capacities."
    ]


def _left_without_capacity(study: Study) -> list[str]:
    """A warning if a scenario's road can take any amount of traffic, which flatters it."""
    setup = study._setup
    links, before = setup.network.links, setup.unedited.links
    expected = np.ones(len(links), bool)
    expected[: len(before)] = before.costs.get("capacity", 0) > 0
    lacking = np.flatnonzero(expected & links.open & (links.costs["capacity"] == 0))
    if not len(lacking):
        return []
    ends = " to ".join(setup.network.nodes.label(it[lacking[0]]) for it in (links.tail, links.head))
    return [
        f"The scenario leaves {counted(len(lacking), 'link')} with no capacity, such as {ends}. "
        "Traffic never slows such a link: give it a capacity, or close it."
    ]
