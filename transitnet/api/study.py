"""A study: one network under one set of options, prepared at most once.

A method checks its keywords, calls one stage and returns its result. This is the package's door,
so a stage that loads its own kernels or libraries is imported by the method that needs it.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Unpack

from transitnet.analyses.access import AccessQuestion, limits_in
from transitnet.analyses.explain import place_of
from transitnet.analyses.nearest import nearest
from transitnet.api.optimising import Optimising
from transitnet.api.prepared import prepared, tell, told
from transitnet.api.questions.explain import explain
from transitnet.api.questions.lent import is_source, lent_to
from transitnet.api.questions.skim import held_skim, written_skim
from transitnet.assignment.equilibrium import Goal, OnGap
from transitnet.assignment.given import GivenDemand, require_square
from transitnet.errors import UsageError
from transitnet.keywords import STUDY_OPTIONS, FileOrFrame, Names, PathLike, StudyOptions, names_in
from transitnet.model.network import WAYS
from transitnet.model.scenario import BASE
from transitnet.model.setup import Setup
from transitnet.results.access import Accessibility
from transitnet.results.nearest import Nearest
from transitnet.results.result import Result
from transitnet.routers.plan import Progress, Work
from transitnet.routers.router import Router
from transitnet.writers.atomic import protecting

if TYPE_CHECKING:
    from transitnet.analyses.graphs.items import Items
    from transitnet.api.map import StudyMap
    from transitnet.results.adjustment import Adjustment
    from transitnet.results.answer import GraphAnswer
    from transitnet.results.assignment import Assignment
    from transitnet.results.comparison import Change
    from transitnet.results.distribution import Distribution
    from transitnet.results.explanation import Explanation
    from transitnet.results.findings import Findings
    from transitnet.results.isochrones import Isochrones
    from transitnet.results.service import ServiceFigures
    from transitnet.results.skim import Skim

Limits = float | Sequence[float] | str
"""Minutes: one number, several, or one string of them with commas between."""


class GraphOptions(StudyOptions, total=False):
    """With the keywords that only some graph questions take."""

    from_: Names | None
    to: Names | None
    terminals: Names | None
    radius: float | None
    within: float | None
    max_transfers: int | None
    max_cost: float | None
    survival: float
    directed: bool
    maximum: bool
    trails: bool


class Study(Optimising):
    """A snapshot of a project under one set of options. Every question is a method of it.

    Get one from :meth:`Project.study`. Keywords are the commands' flags, with underscores, and
    each question also takes those of :meth:`replace`. Long calls take ``threads``, a Dask
    ``scheduler``, and ``progress``, which is called with the steps done and the steps in all.
    """

    def __repr__(self) -> str:
        setup = self._setup
        said = (setup.source, setup.scenario, setup.by, setup.date, setup.period)
        return f"<Study of {', '.join(str(each) for each in said if each)}>"

    def replace(self, **options: Unpack[StudyOptions]) -> Study:
        """The same snapshot with some options changed. It shares all that they leave valid."""
        return Study(self._prepared.replace(options)) if options else self

    def side(self, name: PathLike | None) -> Study:
        """The study that a word names: a scenario, a way to travel, or ``WAY:SCENARIO``.

        Or another feed or project, which then takes this one's zones, streets and parameters.
        """
        name = name if name is None else os.fspath(name)
        if name is None or name in self._prepared.snapshot.stored.scenarios:
            if name in WAYS:
                tell(
                    (), [f"{name!r} is taken as the scenario. The way to travel is '{name}:base'."]
                )
            return self.replace(scenario=name)
        by, colon, scenario = name.partition(":")
        if by not in WAYS and name != BASE and is_source(name):
            return Study(lent_to(self._prepared, name))
        if by not in WAYS:
            return self.replace(scenario=name)
        return Study(self._prepared.replace({"by": by} | ({"scenario": scenario} if colon else {})))

    def skim(
        self,
        matrices: Names | None = None,
        *,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Skim:
        """Cost matrices, in memory."""
        return held_skim(
            self._prepared.replace(options), matrices, Work(threads, scheduler, progress)
        )

    def write_skim(
        self,
        path: PathLike | None = None,
        matrices: Names | None = None,
        *,
        unreachable: float | None = None,
        resume: bool = False,
        save: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Result:
        """Write a skim block by block: to a file, as the project's table ``save``, or both."""
        study, work = self._prepared.replace(options), Work(threads, scheduler, progress)
        return written_skim(study, path, matrices, unreachable, resume, save, work)

    def write_skims(
        self,
        sets: PathLike | Mapping[str, object],
        path: PathLike,
        *,
        unreachable: float | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Result:
        """Write a model's whole set of skims as one OMX file. ``sets`` is a TOML file or a dict."""
        from transitnet.api.questions.skim_set import written_set

        study, work = self._prepared.replace(options), Work(threads, scheduler, progress)
        return written_set(study, sets, path, unreachable, work)

    def explain(
        self,
        origin: object,
        destination: object,
        *,
        at: str | None = None,
        **options: Unpack[StudyOptions],
    ) -> Explanation:
        """The journey between two places, each an id, a name or ``(lon, lat)``; or why not."""
        return told(explain(self._prepared.replace(options), origin, destination, at))

    def times_from(
        self,
        origin: object,
        *,
        threads: int | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Skim:
        """The least time from one place, given as for :meth:`explain`, to each zone."""
        whole = self._prepared.replace(options)
        study = whole.quickest.replace({"origins": place_of(whole.setup, origin)})
        return held_skim(study, [study.router.time_matrix], Work(threads, None, progress))

    def access(
        self,
        to: Names,
        within: Limits,
        *,
        decay: str = "step",
        matrix: str | None = None,
        weight: Names | None = None,
        from_: object = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Accessibility:
        """How many of each kind of opportunity each zone reaches within each time.

        ``from_`` is one place to count from instead, given as for :meth:`explain`.
        """
        kinds, groups = tuple(dict.fromkeys(names_in(to) or ())), names_in(weight) or ()
        question = AccessQuestion(kinds, limits_in(names_in(within)), decay, matrix, groups)
        study, work = self._prepared.replace(options), Work(threads, scheduler, progress)
        if from_ is not None:
            study = study.replace({"origins": place_of(study.setup, from_)})
        call = study.call()
        return told(Accessibility(study.access(question, work), call))

    def nearest(
        self,
        places: FileOrFrame,
        k: int = 1,
        *,
        matrix: str | None = None,
        weight: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Nearest:
        """The ``k`` of some places that each zone reaches soonest."""
        study = self._prepared.replace({**options, "destinations": places})
        call, (router, measured, notes) = study.call(), study.measuring(matrix)
        plan = router.plan([measured], threads)
        found = nearest(plan, k, weight, Work(threads, scheduler, progress))
        return told(Nearest(found, plan, k, matrix, call, notes))

    def isochrones(
        self,
        origin: object,
        within: Limits,
        *,
        matrix: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Isochrones:
        """The area that an id, a name or ``(lon, lat)`` reaches within each time."""
        from transitnet.api.questions.isochrones import reached_from

        study, work = self._prepared.replace(options), Work(threads, scheduler, progress)
        return told(reached_from(study, origin, names_in(within), matrix, work))

    def assign(
        self,
        demand: object = None,
        *,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        select_link: object = None,
        counts: FileOrFrame | None = None,
        count_factor: float | None = None,
        equilibrium: bool = False,
        gap: float | None = None,
        time_limit: float | None = None,
        classes: object = None,
        on_gap: OnGap | None = None,
        save: str | None = None,
        start: Assignment[Study] | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Assignment[Study]:
        """Load trips on the network: from a file, a data frame or a square array.

        With ``equilibrium``, traffic slows the roads, and ``on_gap`` is told of each iteration and
        its gap. ``select_link`` is a list of links, each ``(from, to)``. ``start`` is an earlier
        equilibrium to begin from, which saves time when little has changed.
        """
        from transitnet.api.questions.assign import assign, starting

        goal = Goal.if_asked(equilibrium, gap, time_limit, classes, on_gap)
        study, work = self._prepared.replace(options), Work(threads, scheduler, progress)
        trips = GivenDemand(demand, demand_matrix, demand_lookup)
        return assign(
            study,
            trips,
            select_link,
            starting(goal, start),
            save,
            work,
            Study,
            counts,
            count_factor,
        )

    def adjust(
        self,
        demand: object,
        counts: FileOrFrame,
        *,
        count_factor: float | None = None,
        hold_out: float = 0.0,
        seed: int = 0,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        equilibrium: bool = False,
        gap: float | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Adjustment:
        """The trips nearest to these that fit the counts, less a share held out to test them."""
        from transitnet.api.questions.adjust import adjusted

        goal = Goal.if_asked(equilibrium, gap, None, None, None)
        study, work = self._prepared.replace(options), Work(threads, scheduler, progress)
        trips = GivenDemand(demand, demand_matrix, demand_lookup)
        return told(adjusted(study, trips, counts, count_factor, hold_out, seed, goal, work))

    def distribute(
        self,
        productions: str,
        attractions: str,
        *,
        beta: float | None = None,
        mean_cost: float | None = None,
        observed: object = None,
        balance: object = None,
        costs: object = None,
        cost_matrix: str | None = None,
        function: str = "exponential",
        alpha: float | None = None,
        main_part: bool = False,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Distribution:
        """Trips between zones that meet two columns' totals: by gravity, or from a matrix.

        ``costs`` takes the place of the study's ``cost``: a file, a data frame, a skim or an array.
        """
        from transitnet.api.questions.distribute import costs_of
        from transitnet.demand.distribute import Model, check_model, distribute
        from transitnet.demand.trip_ends import TripEnds
        from transitnet.results.distribution import Distribution

        check_model(
            function, alpha, beta=beta, mean_cost=mean_cost, observed=observed, balance=balance
        )
        study = self._prepared.replace(options)
        call, router = study.call(costs, observed=observed, balance=balance), study.router
        require_square(router)
        given = (GivenDemand(it, demand_matrix, demand_lookup) for it in (observed, balance))
        model = Model(function, alpha, beta, mean_cost, *(each.read(router) for each in given))
        ends = TripEnds.of(router.ends.origins, productions, attractions, main_part)
        work = Work(threads, scheduler, progress)
        plan = costs_of(study, costs, cost_matrix, work)
        return told(Distribution(distribute(plan, ends, model, work), plan, ends, model, call))

    def compare(
        self,
        other: Study | PathLike,
        *,
        matrices: Names | None = None,
        ratio: bool = False,
        demand: object = None,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        weight: Names | None = None,
        to: Names | None = None,
        within: Limits | None = None,
        decay: str = "step",
        min_change: float | str | None = None,
        group: str | None = None,
        other_demand: object = None,
        elasticity: float | None = None,
        value_of_time: float | None = None,
        equilibrium: bool = False,
        gap: float | None = None,
        time_limit: float | None = None,
        classes: object = None,
        on_gap: OnGap | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Change:
        """Who gains and who loses from this study to another: another scenario, mode or hour.

        ``other`` may be any word that :meth:`side` takes. ``options`` apply to both.
        """
        from transitnet.analyses.compare.effects import MinChange
        from transitnet.analyses.compare.verdict import CompareQuestion
        from transitnet.api.questions.compare import compare

        other = self.side(other) if isinstance(other, str | os.PathLike) else other
        if not isinstance(other, Study):
            raise UsageError(f"cannot compare with {other!r}", fix="Give study.replace(...).")
        groups, trips = names_in(weight) or (), GivenDemand(demand, demand_matrix, demand_lookup)
        change = compare(
            self._prepared.replace(options),
            prepared(other).replace(options),
            CompareQuestion(
                names_in(matrices),
                ratio,
                trips,
                groups,
                MinChange.parse(min_change),
                group,
                other_demand,
                elasticity,
                value_of_time,
            ),
            AccessQuestion.if_asked(names_in(to), names_in(within), decay, groups),
            Goal.if_asked(equilibrium, gap, time_limit, classes, on_gap),
            Work(threads, scheduler, progress),
            refine=gap is None and time_limit is None,
        )
        return told(change)

    def service(
        self,
        *,
        weight: Names | None = None,
        every: float = 15,
        walk: float = 400,
        demand: object = None,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> ServiceFigures:
        """What the routes take to run in a day, how often they come, and who lives near them."""
        from transitnet.analyses.service.figures import Covering, Operation
        from transitnet.results.service import ServiceFigures

        study, asked = (
            self._prepared.replace(options),
            Covering(names_in(weight) or (), every, walk),
        )
        call, found, loads = study.call(demand), Operation(study.setup), None
        found.warnings += study.errors()
        if demand is not None and (
            trips := GivenDemand(demand, demand_matrix, demand_lookup).read(study.router)
        ):
            loads = study.router.load(trips, Work(threads, scheduler, progress))
        return told(ServiceFigures(found, asked, loads, call))

    def check(self, **options: Unpack[StudyOptions]) -> Findings:
        """All that would spoil a skim, worst first."""
        from transitnet.analyses.check import check_subject
        from transitnet.analyses.check.subject import Subject
        from transitnet.results.findings import Findings

        study = self._prepared.replace(options)
        subject = Subject.of(study.setup)
        return Findings(check_subject(subject), subject.service, study.call())

    def report(
        self,
        path: PathLike,
        *,
        to: Names | None = None,
        within: Limits | None = None,
        decay: str = "step",
        weight: Names | None = None,
        demand: object = None,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        counts: FileOrFrame | None = None,
        count_factor: float | None = None,
        base: Study | str | None = None,
        ratio: bool = False,
        min_change: float | str | None = None,
        group: str | None = None,
        from_: str | None = None,
        matrices: Names | None = None,
        title: str | None = None,
        view: str | None = None,
        paper: Literal["a4", "letter"] = "a4",
        equilibrium: bool = False,
        gap: float | None = None,
        time_limit: float | None = None,
        classes: object = None,
        on_gap: OnGap | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
        **asked: Unpack[StudyOptions],
    ) -> Result:
        """Write a page of maps that works offline, a ``.pdf`` to print, or a ``.png`` of one view.

        A study under a scenario is set against the base network, unless ``base`` says otherwise.
        """
        from transitnet.analyses.compare.effects import MinChange
        from transitnet.analyses.compare.verdict import CompareQuestion
        from transitnet.api.questions.report import report

        study = self.replace(**asked)
        if isinstance(base, str) or base is None and study._setup.scenario:
            base = study.side(base)
        groups, trips = names_in(weight) or (), GivenDemand(demand, demand_matrix, demand_lookup)
        return report(
            prepared(study),
            prepared(base) if base else None,
            path,
            CompareQuestion(
                names_in(matrices), ratio, trips, groups, MinChange.parse(min_change), group
            ),
            AccessQuestion.if_asked(names_in(to), names_in(within), decay, groups),
            Goal.if_asked(equilibrium, gap, time_limit, classes, on_gap),
            Work(threads, None, progress),
            origin=from_,
            title=title,
            view=view,
            counts=counts,
            count_factor=count_factor,
            paper=paper,
        )

    def export(
        self, path: PathLike, format: str | None = None, **options: Unpack[StudyOptions]
    ) -> Result:
        """Write the network and its zones in a form that imports to the same skims."""
        from transitnet.writers.export import export

        study = self._prepared.replace(options)
        with protecting(study.inputs()):
            exported = export(study.setup, path, format)
        tell(exported.notes, [*study.errors(), *exported.warnings])
        when = f" ({exported.date}, {exported.period})" if exported.date else ""
        return Result({"output": path, **vars(exported)}, [f"Exported to {path}{when}"])

    def analyse(
        self,
        question: str,
        *,
        walks: bool = False,
        largest_part: bool = False,
        time_limit: float | None = None,
        limit: int | None = None,
        algorithm: str | None = None,
        count: bool = False,
        output: PathLike | None = None,
        each: Callable[[Items], None] | None = None,
        two_way: bool = False,
        **asked: Unpack[GraphOptions],
    ) -> GraphAnswer:
        """Ask one of the questions of ``transitnet analyse``, with its flags as keywords.

        A listing is kept, unless it goes batch by batch to a CSV ``output`` or to ``each``.
        ``two_way`` says that links may be travelled either way, as a graph file's edges may.
        """
        from transitnet.api.questions.analyse import analyse

        study = self._prepared.replace({k: v for k, v in asked.items() if k in STUDY_OPTIONS})
        own = {key: value for key, value in asked.items() if key not in STUDY_OPTIONS}
        effort = time_limit, limit, algorithm, count
        return analyse(study, question, own, walks, largest_part, two_way, *effort, output, each)

    def map(self) -> StudyMap:
        """The network and its results as JSON values, which ``transitnet serve`` draws."""
        return self._map

    @property
    def is_current(self) -> bool:
        """Nobody has edited the project since this snapshot of it was taken."""
        return self._prepared.snapshot.store.load() is self._prepared.snapshot.stored

    @property
    def scenario_text(self) -> str | None:
        """Its scenario as TOML, however that was given; None if it has none."""
        edited = self._prepared.options.scenario
        return edited.edits.text if edited else None

    @cached_property
    def _map(self) -> StudyMap:
        from transitnet.api.map import StudyMap

        return StudyMap(self._prepared)

    @property
    def _setup(self) -> Setup:
        return self._prepared.setup

    @property
    def _router(self) -> Router:
        return self._prepared.router
