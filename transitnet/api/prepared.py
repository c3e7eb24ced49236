"""What lies under a study: its snapshot and options, and the routers that are made from them."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from transitnet.analyses.access import Access, AccessQuestion, access
from transitnet.analyses.check import errors_in
from transitnet.api import notices
from transitnet.api.memory import MemoryStore
from transitnet.api.options import Options, files_among, names_of
from transitnet.errors import UsageError
from transitnet.prepare.travel import edited_in_vain, set_aside
from transitnet.results.result import Call, Result
from transitnet.routers.methods import router_for
from transitnet.routers.plan import Work
from transitnet.routers.router import Router
from transitnet.store.store import Store, Stored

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


class Prepared:
    """One snapshot under one set of options. Each router is made when it is first needed."""

    def __init__(self, snapshot: Snapshot, options: Options) -> None:
        self.snapshot, self.options = snapshot, options
        self.setup = options.setup(snapshot.stored, snapshot.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Prepared, (self.snapshot, self.options)

    def replace(self, options: Mapping[str, Any]) -> Prepared:
        """With some keywords changed."""
        if not options:
            return self
        return Prepared(self.snapshot, self.options.updated(self.snapshot.stored, options))

    @cached_property
    def router(self) -> Router:
        """With the notes and warnings that every question gives."""
        router = router_for(self.setup)
        router.warnings[:0] = self.errors()
        router.notes += self._in_vain()
        router.made_from = self.options.scenario.made_from if self.options.scenario else {}
        return router

    @cached_property
    def quickest(self) -> Prepared:
        """The same, with the least time as its cost."""
        return self if self.setup.quickest else self.replace({"quickest": True})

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
        if not setup.network.has_routes and setup.access_by != "walk" and setup.by:
            notes.append(f"--access-by is for transit, so it plays no part with --by {setup.by}.")
        return notes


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
