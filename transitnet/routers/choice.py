"""Which router a study gets."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from transitnet.model.setup import Setup
from transitnet.routers.plan import SkimPlan
from transitnet.routers.router import Router


def router_for(setup: Setup) -> Router:
    """Prepare a study. Each router is imported only here, so that no run loads another's engine."""
    started, router = time.perf_counter(), _kind(setup)(setup)
    router.seconds["prepare"] = time.perf_counter() - started
    return router


def plan_skim(
    setup: Setup, matrices: Sequence[str] | None = None, threads: int | None = None
) -> SkimPlan:
    """Prepare a study for one skim."""
    return router_for(setup).plan(matrices, threads)


def _kind(setup: Setup) -> Callable[[Setup], Router]:
    if setup.network.transit is None:
        from transitnet.routers.links.router import LinkRouter

        return LinkRouter
    if setup.method == "network":
        from transitnet.routers.frequency.stop_graph import StopGraphRouter

        return StopGraphRouter
    if setup.method == "timetable":
        from transitnet.routers.timetable.router import TimetableRouter

        return TimetableRouter
    from transitnet.routers.frequency.router import FrequencyRouter

    return FrequencyRouter
