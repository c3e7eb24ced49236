"""What lies under a study: its snapshot and options, and the routers that are made from them."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from transitnet.analyses.access import Access, AccessQuestion, access
from transitnet.analyses.check import errors_in
from transitnet.api import notices
from transitnet.api.memory import MemoryStore
from transitnet.api.options import Edited, Options, files_among, names_of
from transitnet.assignment.equilibrium import Equilibrium
from transitnet.errors import InputError, UsageError
from transitnet.model.period import DAY_SECONDS, Period
from transitnet.model.scenario import BASE, Scenario
from transitnet.prepare.travel import edited_in_vain, set_aside
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import patterns_of_modes
from transitnet.results.result import Call, Result
from transitnet.routers.methods import router_for
from transitnet.routers.places import require_service
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.store.store import Store, Stored

_NOT_MOVED = (
    "The scenario meets the congestion of the earlier equilibrium, and no traffic has moved in "
    "answer to it. To let it move, assign or compare the free-flow study with --equilibrium."
)
Told = TypeVar("Told", bound=Result)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A project as it was at one moment."""

    name: str
    stored: Stored
    files: tuple[Path, ...]
    seconds: float
    """To load it."""
    connected: Store | MemoryStore | None
    """None once it has been pickled: a connection, and its password, stay behind."""
    lent: bool = False
    """Its zones, streets and parameters are those of another project, to compare the two."""

    @classmethod
    def of(cls, store: Store | MemoryStore, files: tuple[Path, ...]) -> Snapshot:
        """Now."""
        started = time.perf_counter()
        return cls(store.name, store.load(), files, time.perf_counter() - started, store)

    @property
    def store(self) -> Store | MemoryStore:
        """The project itself."""
        if self.connected is None:
            fix = "Open the project, and ask it again."
            raise UsageError("what was pickled cannot reach its project", file=self.name, fix=fix)
        return self.connected

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"connected": None}


@dataclass(frozen=True, eq=False)
class HeldTraffic:
    """The equilibrium whose costs a study has."""

    equilibrium: Equilibrium
    vehicles: str | None
    """The class that meets them, if it is one."""
    carried: bool
    """They were found under another scenario, so its paths are not this study's."""


class Prepared:
    """One snapshot under one set of options. Each router is made when it is first needed."""

    def __init__(
        self, snapshot: Snapshot, options: Options, traffic: HeldTraffic | None = None
    ) -> None:
        self.snapshot, self.options, self.traffic = snapshot, options, traffic
        self.setup = options.setup(snapshot.stored, snapshot.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Prepared, (self.snapshot, self.options, self.traffic)

    def replace(self, options: Mapping[str, Any]) -> Prepared:
        """With some keywords changed. Another scenario meets the same traffic, if there is any."""
        if not options:
            return self
        changed = self.options.updated(self.snapshot.stored, options)
        if "scenario" not in options:
            return Prepared(self.snapshot, changed, self.traffic)
        free = Prepared(self.snapshot, changed)
        if self.traffic is None or changed.scenario is None:
            return free
        return congested(free, self.traffic.equilibrium, self.traffic.vehicles, carried=True)

    @cached_property
    def router(self) -> Router:
        """With the notes and warnings that every question gives."""
        try:
            router, held = router_for(self.setup), self.traffic
        except InputError as error:
            if error.place or not self.snapshot.lent:
                raise
            raise InputError(error.said, file=self.snapshot.name) from None
        if held and not held.carried:
            vehicles = held.equilibrium.class_named(held.vehicles) if held.vehicles else None
            router = held.equilibrium.averaged(router, vehicles)
        router.warnings[:0] = self.errors()
        router.notes += self._in_vain()
        router.made_from = self.options.scenario.made_from if self.options.scenario else {}
        return router

    @cached_property
    def quickest(self) -> Prepared:
        """The same, with the least time as its cost."""
        return self if self.setup.quickest else self.replace({"quickest": True})

    @cached_property
    def idling(self) -> Prepared:
        """The same, with no rides where it would refuse a period or a mode that has no service."""
        return Prepared(self.snapshot, replace(self.options, may_idle=True), self.traffic)

    def at_any_hour(self) -> Prepared:
        """Itself; or ``idling``, if its modes exist and its day has service, but not its period."""
        if not self.setup.network.has_routes:
            return self
        try:
            require_service(self.setup)
        except InputError:
            patterns_of_modes(transit_of(self.setup.network), self.setup.modes)
            require_service(replace(self.setup, modes=None, period=Period(0, DAY_SECONDS)))
            return self.idling
        return self

    def measuring(self, matrix: str | None) -> tuple[Router, str, list[str]]:
        """The router and matrix of a question of time, and a note of what that sets aside."""
        if matrix is not None:
            return self.router, matrix, []
        router = self.quickest.router
        names = ", ".join(set_aside(self.options.parameters(self.snapshot.stored)))
        note = f"The least time is measured, so these play no part: {names}."
        return router, router.time_matrix, [f"{note} Give --matrix cost to use them."] * bool(names)

    def access(self, question: AccessQuestion, work: Work) -> Access:
        """The opportunities that the origins reach."""
        question.require_zones(self.setup)
        router, matrix, notes = self.measuring(question.matrix)
        return access(router, matrix, question, work, notes)

    def errors(self) -> list[str]:
        """What every question warns of: the errors of ``check``, and a scenario's own warning."""
        edited = self.options.scenario
        return [*errors_in(self.setup), *(edited.warnings if edited else ())]

    def inputs(self, *more: object) -> tuple[Path, ...]:
        """The files that no output may replace: the study's, and any among ``more``."""
        given = [it for at in more for it in (at.inputs if isinstance(at, Result) else [at])]
        files = files_among(dict(enumerate(given)))
        return (*self.snapshot.files, *self.options.files.values(), *files.values())

    def call(self, *inputs: object, **recorded: object) -> Call:
        """The start of a question that also reads these. Its outputs name those ``recorded``."""
        read = self.inputs(*inputs, *recorded.values())
        return Call(self.setup, read, self.snapshot.seconds, names_of(recorded))

    def _in_vain(self) -> list[str]:
        """A note of each option that was given for another way to travel."""
        setup, edited, notes = self.setup, self.options.scenario, []
        if edited and (ways := edited_in_vain(setup, self.snapshot.stored.network, edited.network)):
            notes.append(
                f"The scenario edits only the {' and '.join(ways)} network, which plays no part "
                f"here. To see its effect, give --by {ways[0]}."
            )
        where = f"with --by {setup.by}" if setup.by else "on a network with no routes"
        for name in ("access_by", "egress_by", "must_use") * (not setup.network.has_routes):
            if getattr(setup, name) not in ("walk", None):
                flag = name.replace("_", "-")
                notes.append(f"--{flag} is for transit, so it plays no part {where}.")
        return notes


def congested(
    free: Prepared, found: Equilibrium, name: str | None = None, carried: bool = False
) -> Prepared:
    """The study with its costs fixed as they now are, for all traffic or for one class."""
    vehicles = None if name is None else found.class_named(name)
    options, by = free.options, found.setup.by
    edited = options.scenario or Edited(Scenario(BASE), free.snapshot.stored.network, {}, False)
    edited, fixed = (
        replace(edited, network=options.network(free.snapshot.stored)),
        found.network(vehicles),
    )
    if carried:
        fixed = found.onto(edited.network.others.get(by or "", edited.network), vehicles)
        edited = replace(edited, warnings=(*edited.warnings, _NOT_MOVED))
        tell((), [_NOT_MOVED])
    if by in edited.network.others:
        fixed = replace(edited.network, others=edited.network.others | {by: fixed})
    state = "congested" if found.convergence.converged else "congested, not converged"
    named = replace(edited.edits, name=f"{edited.edits.name}, {state}")
    given = names_of(dict(zip(("demand", "classes"), found.sources, strict=False)))
    made_from = given | {"equilibrium": found.reached}
    edited = replace(edited, edits=named, network=fixed, is_stored=False, made_from=made_from)
    settings = options.set | (vehicles.weights if vehicles else {})
    return Prepared(
        free.snapshot,
        replace(options, scenario=edited, set=settings),
        HeldTraffic(found, name, carried),
    )


class HoldsPrepared:
    """The base of ``Study``, by which the API opens one without importing it."""

    def __init__(self, _prepared: Prepared) -> None:
        self._prepared = _prepared


def prepared(study: HoldsPrepared) -> Prepared:
    """What lies under a study."""
    return study._prepared


def tell(notes: Iterable[str], warnings: Iterable[str]) -> None:
    """Pass on what there is to say, each once."""
    notices.note(dict.fromkeys(notes))
    notices.warn(dict.fromkeys(warnings))


def told(result: Told) -> Told:
    """A result, once its notes and warnings have been passed on."""
    tell(result.notes, result.warnings)
    return result
