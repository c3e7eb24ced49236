"""Equilibrium as the API asks for it: its keywords, its classes, and the study that it leaves."""

from __future__ import annotations

import math
import numbers
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.api.options import Edited
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Flags, Floats
from transitnet.model.congestion import VehicleClass
from transitnet.model.network import Links
from transitnet.model.scenario import BASE, Scenario
from transitnet.prepare.congestion import has_capacities, open_to
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen

if TYPE_CHECKING:
    from transitnet.api.study import Study

Wanted = tuple[Any, str | None, str | None]
"""A demand as it was given, with the names of its matrix and its lookup."""
_USUAL_GAP = 1e-6
_STEPS = 100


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
        warnings += _left_without_capacity(study)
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
            classes.append(VehicleClass(each.name, trips, each.pce, each.weights, each.banned))
        shares = [it.share for it in stated if it.demand is None and it.matrix is None]
        warnings = []
        if len(shares) > 1 and abs(sum(shares) - 1) > 1e-3:
            warnings.append(f"The classes' shares of the demand add up to {sum(shares):g}, not 1.")
        return classes, [source, self.classes, *(each.demand for each in stated)], warnings


def check_name(study: Study, name: object) -> None:
    """Refuse a name that congested times cannot be saved under."""
    if not isinstance(name, str) or name.strip() in ("", BASE) or name.lower().endswith(".toml"):
        raise UsageError(f"a scenario cannot be named {name!r}", fix="Give a name like peak.")
    stored, edited = study._snapshot.stored.scenarios, study._options.scenario
    used = edited and (edited.edits.name if edited.is_stored else edited.edits.base)
    if used and name in stored and used in (name, *stored.built_on(name)):
        fix = "Give the congested times another name."
        raise UsageError(f"the study uses the scenario {name!r}, so cannot replace it", fix=fix)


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
    same = np.array_equal(*(each.links.costs["capacity"] for each in networks))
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


@dataclass(frozen=True, eq=False)
class Congested:
    """A study at equilibrium."""

    free: Study
    """With its links empty."""
    loads: Loads
    classes: list[VehicleClass]
    inputs: list[object]
    notes: list[str]
    warnings: list[str]

    @property
    def times(self) -> Floats:
        """By link."""
        return self.loads.volumes.columns["congested_time"]

    def summary(self) -> dict[str, Any]:
        """How near equilibrium it is, and its totals."""
        found = self.loads.convergence.summary() if self.loads.convergence else {}
        return found | {"trips": self.loads.trips, "totals": self.loads.totals}

    def class_named(self, name: str) -> VehicleClass:
        """One of the classes."""
        for each in self.classes:
            if each.name == name:
                return each
        names = ", ".join(each.name for each in self.classes) or "none"
        raise UsageError(f"there is no class {name!r}", fix=f"The assignment has: {names}.")

    def study(self, name: str | None = None) -> Study:
        """The study with its times fixed as they now are, for all traffic or for one class."""
        free, stored = self.free, self.free._snapshot.stored
        links, options = free._setup.network.links, free._options
        links = replace(
            links, costs=links.costs | {"time": self.times, "capacity": np.zeros(len(links))}
        )
        if name is not None:
            links = open_to(links, self.class_named(name))
            options = replace(options, set=options.set | self.class_named(name).weights)
        edited = options.scenario or Edited(Scenario(BASE), stored.network, {}, False)
        named = replace(edited.edits, name=f"{edited.edits.name}, congested")
        network = self._with(edited.network, links)
        edited = replace(edited, edits=named, network=network, is_stored=False)
        return type(free)(free._snapshot, replace(options, scenario=edited))

    def save(self, name: str) -> list[str]:
        """Store the times as a scenario, and each class's weights and bans as one built on it."""
        from transitnet.api.options import scenario_in
        from transitnet.api.scenarios import keep

        check_name(self.free, name)
        setup, edited = self.free._setup, self.free._options.scenario
        links, ids = setup.network.links, setup.network.nodes.ids
        others = self.free._snapshot.stored.network.others
        by = {"by": setup.by} if setup.by in others else {}

        def change(rows: Flags, **columns: Floats) -> dict[str, Any]:
            """A table must list all of the links between two nodes, if it lists any."""
            pair = links.tail * np.int64(len(ids)) + links.head
            rows = np.isin(pair, pair[rows])
            table = {"from": ids[links.tail], "to": ids[links.head]} | columns
            listed = {key: values[rows].tolist() for key, values in table.items()}
            return {"action": "change", "links": listed} | by

        whole: dict[str, Any] = {}
        if edited is not None:
            whole = (
                {"base": edited.edits.name}
                if edited.is_stored
                else tomllib.loads(edited.edits.text)
            )
        fixed = change(links.costs["capacity"] > 0, time=self.times, capacity=np.zeros(len(links)))
        scenarios = {name: whole | {"edit": [*whole.get("edit", ()), fixed]}}
        for each in filter(lambda it: it.name, self.classes):
            own: dict[str, Any] = {"base": name} | (
                {"params": each.weights} if each.weights else {}
            )
            if each.banned is not None:
                own["edit"] = [change(each.banned, time=np.where(each.banned, np.inf, self.times))]
            scenarios[f"{name}_{each.name}"] = own
        made = [scenario_in(edits, called) for called, edits in scenarios.items()]
        keep(self.free._snapshot.store, made, {})
        return list(scenarios)

    def _with(self, network: Any, links: Links) -> Any:
        """The project's whole network, with other links for the study's way to travel."""
        roads, by = replace(self.free._setup.network, links=links), self.free._setup.by
        return (
            replace(network, others=network.others | {by: roads}) if by in network.others else roads
        )
