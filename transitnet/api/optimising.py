"""The methods of a study that search for a better plan."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack

from transitnet.api.prepared import HoldsPrepared
from transitnet.assignment.given import GivenDemand
from transitnet.keywords import FileOrFrame, Names, StudyOptions, names_in
from transitnet.routers.plan import Progress

if TYPE_CHECKING:
    from transitnet.results.plans import HeadwayPlan, RoutePlan
    from transitnet.results.sites import Sites

OnBest = Callable[[float, float], None]


class Optimising(HoldsPrepared):
    """Each search takes ``time_limit`` seconds, by default 60, or else ``steps``, which repeat
    exactly for a ``seed``. ``on_best`` is told the seconds and the value of each new best. Ctrl-C
    gives the best so far, as does a ``KeyboardInterrupt`` that ``progress`` raises."""

    def optimise_headways(
        self,
        demand: object,
        *,
        budget: float = 1.0,
        range: tuple[float, float] | str = (0.5, 2.0),
        only: Names | None = None,
        save: str | None = None,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        time_limit: float | None = None,
        steps: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress | None = None,
        on_best: OnBest | None = None,
        **options: Unpack[StudyOptions],
    ) -> HeadwayPlan:
        """The headways with the least mean cost, for ``budget`` x today's vehicle-hours."""
        from transitnet.api.questions import optimise
        from transitnet.optimise.effort import Limits
        from transitnet.optimise.headways.plan import Budget, set_headways
        from transitnet.results.plans import HeadwayPlan

        asked = Budget(budget, *optimise.pair_in("--range", range, float, "0.5,2"), names_in(only))
        limits = Limits(time_limit, steps, seed, threads, progress, on_best)
        return optimise.planned(
            self._prepared.replace(options),
            GivenDemand(demand, demand_matrix, demand_lookup),
            lambda trials, trips: set_headways(trials, trips, asked, limits),
            HeadwayPlan,
            save,
        )

    def optimise_routes(
        self,
        demand: object,
        *,
        routes: int,
        stops: tuple[int, int] | str,
        vehicles: int | None = None,
        keep: Names | None = None,
        save: str | None = None,
        demand_matrix: str | None = None,
        demand_lookup: str | None = None,
        time_limit: float | None = None,
        steps: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress | None = None,
        on_best: OnBest | None = None,
        **options: Unpack[StudyOptions],
    ) -> RoutePlan:
        """So many two-way routes, each with between so many stops, for the least mean cost."""
        from transitnet.api.questions import optimise
        from transitnet.optimise.effort import Limits
        from transitnet.optimise.routes.design import Brief, design_routes
        from transitnet.results.plans import RoutePlan

        sizes = optimise.pair_in("--stops", stops, int, "5,25")
        brief = Brief(routes, *sizes, vehicles, names_in(keep) or ())
        limits = Limits(time_limit, steps, seed, threads, progress, on_best)
        return optimise.planned(
            self._prepared.replace(options),
            GivenDemand(demand, demand_matrix, demand_lookup),
            lambda trials, trips: design_routes(trials, trips, brief, limits),
            RoutePlan,
            save,
        )

    def optimise_sites(
        self,
        candidates: FileOrFrame,
        k: int,
        *,
        weight: str | None = None,
        within: float | None = None,
        existing: FileOrFrame | None = None,
        matrix: str | None = None,
        time_limit: float | None = None,
        steps: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress | None = None,
        on_best: OnBest | None = None,
        **options: Unpack[StudyOptions],
    ) -> Sites:
        """The ``k`` candidates that people reach soonest, or that most reach ``within`` a time."""
        from transitnet.api.questions import optimise
        from transitnet.optimise.effort import Limits

        limits = Limits(time_limit, steps, seed, threads, progress, on_best)
        study = self._prepared.replace(options)
        return optimise.sites(study, candidates, existing, k, weight, within, matrix, limits)
