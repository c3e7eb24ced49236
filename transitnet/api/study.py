"""A study: one network under one set of options, prepared at most once."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.api import telling
from transitnet.api.memory import MemoryStore
from transitnet.api.options import Options, files_among
from transitnet.api.results.result import PathLike, Result
from transitnet.api.text import names_in
from transitnet.errors import UsageError
from transitnet.model.kept import kept
from transitnet.model.zones import Demand
from transitnet.routers.choice import router_for
from transitnet.routers.plan import Progress, Work
from transitnet.routers.router import Router
from transitnet.store.store import Store, Stored

if TYPE_CHECKING:
    from transitnet.api.map import StudyMap
    from transitnet.api.results.access import Accessibility
    from transitnet.api.results.answer import GraphAnswer
    from transitnet.api.results.assignment import Assignment
    from transitnet.api.results.comparison import Change
    from transitnet.api.results.distribution import Distribution
    from transitnet.api.results.explanation import Explanation
    from transitnet.api.results.findings import Findings
    from transitnet.api.results.isochrones import Isochrones
    from transitnet.api.results.nearest import Nearest
    from transitnet.api.results.skim import Skim


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A project as it was at one moment."""

    store: Store | MemoryStore
    stored: Stored
    files: tuple[Path, ...]
    seconds: float
    """To load it."""

    @classmethod
    def of(cls, store: Store | MemoryStore, files: tuple[Path, ...]) -> Snapshot:
        """Now."""
        started = time.perf_counter()
        return cls(store, store.load(), files, time.perf_counter() - started)


class Study:
    """A snapshot of a project under one set of options. Every question is a method of it.

    Get one from :meth:`Project.study`. Keywords are the commands' flags, with underscores. Long
    calls take ``threads``, a Dask ``scheduler``, and ``progress``, which is called with the steps
    done and the steps in all.
    """

    def __init__(self, _snapshot: Snapshot, _options: Options) -> None:
        self._snapshot, self._options = _snapshot, _options
        self._setup = _options.setup(_snapshot.stored, _snapshot.store.name)

    def __repr__(self) -> str:
        setup = self._setup
        said = (setup.source, setup.scenario, setup.by, setup.date, setup.period)
        return f"<Study of {', '.join(str(each) for each in said if each)}>"

    def replace(self, **options: Any) -> Study:
        """The same snapshot with some options changed. It shares all that they leave valid."""
        if not options:
            return self
        return Study(self._snapshot, self._options.updated(self._snapshot.stored, options))

    def side(self, name: str | None) -> Study:
        """The study that a word names: a scenario, a way to travel, or ``WAY:SCENARIO``."""
        from transitnet.prepare.travel import WAYS

        if name is None or name in self._snapshot.stored.scenarios:
            return self.replace(scenario=name)
        by, colon, scenario = name.partition(":")
        if by not in WAYS:
            return self.replace(scenario=name)
        return self.replace(by=by, scenario=scenario) if colon else self.replace(by=by)

    def skim(
        self,
        matrices: Sequence[str] | None = None,
        *,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Skim:
        """Cost matrices, in memory. ``options``, such as ``origins``, are as in :meth:`replace`."""
        from transitnet.api.results.skim import Skim

        return Skim._of(self.replace(**options), matrices, Work(threads, scheduler, progress))

    def write_skim(
        self,
        path: PathLike | None = None,
        matrices: Sequence[str] | None = None,
        *,
        unreachable: float | None = None,
        resume: bool = False,
        save: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Result:
        """Write a skim block by block: to a file, as the project's table ``save``, or both."""
        from transitnet.api.results.skim import written_skim

        work = Work(threads, scheduler, progress)
        return written_skim(
            self.replace(**options), path, matrices, unreachable, resume, save, work
        )

    def explain(
        self, origin: Any, destination: Any, *, at: str | None = None, **options: Any
    ) -> Explanation:
        """The journey between two places, each an id, a name or ``(lon, lat)``; or why not."""
        from transitnet.api.results.explanation import Explanation

        return Explanation(self.replace(**options), origin, destination, at)

    def times_from(
        self, origin: Any, *, threads: int | None = None, progress: Progress | None = None
    ) -> Skim:
        """The least time from one place, given as for :meth:`explain`, to each zone."""
        from transitnet.analyses.explain import place_of

        study = self._quickest.replace(origins=place_of(self._setup, origin))
        return study.skim([study._router.time_matrix], threads=threads, progress=progress)

    def access(
        self,
        to: str | Sequence[str],
        within: float | Sequence[float] | str,
        *,
        decay: str = "step",
        matrix: str | None = None,
        weight: str | Sequence[str] | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Accessibility:
        """How many of each kind of opportunity each zone reaches within each time."""
        from transitnet.analyses.access import AccessQuestion
        from transitnet.api.results.access import Accessibility

        more = {"decay": decay, "matrix": matrix, "weights": names_in(weight) or ()}
        question = AccessQuestion.parse(names_in(to), names_in(within), **more)
        return Accessibility(self.replace(**options), question, Work(threads, scheduler, progress))

    def nearest(
        self,
        places: Any,
        k: int = 1,
        *,
        matrix: str | None = None,
        weight: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Nearest:
        """The ``k`` of some places that each zone reaches soonest."""
        from transitnet.api.results.nearest import Nearest

        study = self.replace(destinations=places, **options)
        return Nearest(study, k, matrix, weight, Work(threads, scheduler, progress))

    def isochrones(
        self,
        origin: Any,
        within: float | Sequence[float] | str,
        *,
        matrix: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Isochrones:
        """The area that an id, a name or ``(lon, lat)`` reaches within each time."""
        from transitnet.api.results.isochrones import Isochrones

        study, work = self.replace(**options), Work(threads, scheduler, progress)
        return Isochrones(study, origin, names_in(within) or (), matrix, work)

    def assign(
        self,
        demand: Any = None,
        *,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        select_link: Any = None,
        equilibrium: bool = False,
        gap: float | None = None,
        time_limit: float | None = None,
        classes: Any = None,
        on_gap: Callable[[int, float], None] | None = None,
        save: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> Assignment:
        """Load trips on the network: from a file, a data frame or a square array.

        With ``equilibrium``, traffic slows the roads, and ``on_gap`` is told of each iteration and
        its gap. ``select_link`` is a list of links, each ``(from, to)``.
        """
        from transitnet.api.congestion import Equilibrium
        from transitnet.api.results.assignment import assigned

        asked = Equilibrium.if_asked(equilibrium, gap, time_limit, classes, on_gap)
        wanted, work = (demand, demand_matrix, demand_lookup), Work(threads, scheduler, progress)
        return assigned(self, wanted, select_link, asked, save, work)

    def distribute(
        self,
        productions: str,
        attractions: str,
        *,
        beta: float | None = None,
        mean_cost: float | None = None,
        observed: Any = None,
        balance: Any = None,
        function: str = "exponential",
        alpha: float | None = None,
        main_part: bool = False,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> Distribution:
        """Trips between zones that meet two columns' totals: by gravity, or from a matrix."""
        from transitnet.analyses.distribute import Model, check_model
        from transitnet.api.results.distribution import Distribution

        check_model(
            function, alpha, beta=beta, mean_cost=mean_cost, observed=observed, balance=balance
        )
        study, work = self.replace(**options), Work(threads, scheduler, progress)
        study._check_square()
        given = (
            None if each is None else study._demand(each, demand_matrix, demand_lookup)
            for each in (observed, balance)
        )
        model = Model(function, alpha, beta, mean_cost, *given)
        inputs = study._inputs(observed, balance)
        return Distribution(study, (productions, attractions), model, main_part, work, inputs)

    def compare(
        self,
        other: Study,
        *,
        matrices: Sequence[str] | None = None,
        ratio: bool = False,
        demand: Any = None,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        weight: str | Sequence[str] | None = None,
        to: str | Sequence[str] | None = None,
        within: float | Sequence[float] | str | None = None,
        decay: str = "step",
        equilibrium: bool = False,
        gap: float | None = None,
        time_limit: float | None = None,
        classes: Any = None,
        on_gap: Callable[[int, float], None] | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> Change:
        """Who gains and who loses from this study to another: another scenario, mode or hour."""
        from transitnet.analyses.access import AccessQuestion
        from transitnet.api.congestion import Equilibrium
        from transitnet.api.results.comparison import Change

        if not isinstance(other, Study):
            raise UsageError(f"cannot compare with {other!r}", fix="Give study.replace(...).")
        groups = names_in(weight) or ()
        return Change(
            (self, other),
            names_in(matrices),
            ratio=ratio,
            demand=(demand, demand_matrix, demand_lookup),
            groups=groups,
            question=AccessQuestion.if_asked(names_in(to), names_in(within), decay, groups),
            work=Work(threads, scheduler, progress),
            equilibrium=Equilibrium.if_asked(equilibrium, gap, time_limit, classes, on_gap),
        )

    def check(self) -> Findings:
        """All that would spoil a skim, worst first."""
        from transitnet.api.results.findings import Findings

        return Findings(self)

    def report(self, path: PathLike, **asked: Any) -> Result:
        """Write a page of maps that works offline, or a ``.png`` of one of its views.

        It takes ``to``, ``within``, ``decay``, ``weight``, ``demand``, ``demand_matrix``,
        ``base``, ``ratio``, ``from_``, ``matrices``, ``title``, ``view`` and ``threads``; and
        ``equilibrium`` with its keywords, as :meth:`assign` does.
        """
        from transitnet.api.report import report

        return report(self, path, **asked)

    def map(self) -> StudyMap:
        """The network and its results as JSON values, which ``transitnet serve`` draws."""
        from transitnet.api.map import StudyMap

        setup = self._setup
        key = (setup.zones, setup.date, setup.period, setup.method, setup.modes, setup.between)
        return kept(setup.network, "map", (*key, setup.by, setup.source), lambda: StudyMap(self))

    @property
    def is_current(self) -> bool:
        """Nobody has edited the project since this snapshot of it was taken."""
        return self._snapshot.store.load() is self._snapshot.stored

    @property
    def scenario_text(self) -> str | None:
        """Its scenario as TOML, however that was given; None if it has none."""
        return self._options.scenario.edits.text if self._options.scenario else None

    def export(self, path: PathLike, format: str | None = None) -> Result:
        """Write the network and its zones in a form that imports to the same skims."""
        from transitnet.writers.atomic import protecting
        from transitnet.writers.export import export

        with protecting(self._inputs()):
            exported = export(self._setup, path, format)
        self._tell(exported.notes, [*self._errors(), *exported.warnings])
        when = f" ({exported.date}, {exported.period})" if exported.date else ""
        return Result({"output": path, **vars(exported)}, [f"Exported to {path}{when}"])

    def analyse(self, question: str, **asked: Any) -> GraphAnswer:
        """Ask one of the questions of ``transitnet analyse``, with its flags as keywords."""
        from transitnet.api.results.answer import analyse

        return analyse(self, question, **asked)

    @cached_property
    def _router(self) -> Router:
        router = router_for(self._setup)
        router.warnings[:0] = self._errors()
        router.notes += self._in_vain()
        return router

    def _in_vain(self) -> list[str]:
        """A note of each option that was given for another way to travel."""
        from transitnet.prepare.travel import edited_in_vain

        setup, edited, notes = self._setup, self._options.scenario, []
        if edited and (
            ways := edited_in_vain(setup, self._snapshot.stored.network, edited.network)
        ):
            notes.append(
                f"The scenario edits only the {' and '.join(ways)} network, which plays no part "
                f"here. To see its effect, give --by {ways[0]}."
            )
        if setup.network.transit is None and setup.access_by != "walk" and setup.by:
            notes.append(f"--access-by is for transit, so it plays no part with --by {setup.by}.")
        return notes

    def _errors(self) -> list[str]:
        """What every question warns of: the errors of ``check``, and a scenario's own warning."""
        from transitnet.analyses.check import errors_in

        edited = self._options.scenario
        return [*errors_in(self._setup), *(edited.warnings if edited else ())]

    @cached_property
    def _quickest(self) -> Study:
        return self if self._setup.quickest else self.replace(quickest=True)

    def _measuring(self, matrix: str | None) -> tuple[Router, str, list[str]]:
        """The router and matrix of a question of time, and a note of what that sets aside."""
        from transitnet.prepare.travel import set_aside

        if matrix is not None:
            return self._router, matrix, []
        router = self._quickest._router
        names = ", ".join(set_aside(self._options.parameters(self._snapshot.stored)))
        note = f"The least time is measured, so these play no part: {names}."
        return router, router.time_matrix, [f"{note} Give --matrix cost to use them."] * bool(names)

    def _demand(self, demand: Any, matrix: str | None, lookup: str | None) -> Demand:
        from transitnet.readers.inputs.demand import read_demand

        self._check_square()
        return read_demand(demand, self._router.ends.origins.ids, matrix=matrix, lookup=lookup)

    def _check_square(self) -> None:
        if not self._router.ends.square:
            raise UsageError(
                "demand needs the same origins and destinations",
                fix="Give those places as the zones instead.",
            )

    def _inputs(self, *more: object) -> tuple[Path, ...]:
        """The files that no output of this study may replace."""
        given = [it for at in more for it in (at._inputs if isinstance(at, Result) else [at])]
        own: Mapping[Any, Path] = self._options.files | files_among(dict(enumerate(given)))
        return (*self._snapshot.files, *own.values())

    def _tell(self, notes: Sequence[str], warnings: Sequence[str]) -> dict[str, list[str]]:
        """Pass on what there is to say, and give it as a summary has it."""
        said = {"notes": list(dict.fromkeys(notes)), "warnings": list(dict.fromkeys(warnings))}
        telling.note(said["notes"])
        telling.warn(said["warnings"])
        return said
