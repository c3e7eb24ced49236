"""``Study.explain``."""

from __future__ import annotations

from transitnet.analyses.explain import locate
from transitnet.api.prepared import Prepared
from transitnet.model.period import Period, parse_clock
from transitnet.results.explanation import Explanation


def explain(whole: Prepared, origin: object, destination: object, at: str | None) -> Explanation:
    """A time outside the usual period, where none was given, brings its own."""
    sides, cell = locate(whole.setup, lambda: whole.router, origin, destination)
    study, usual = whole.replace(sides), Period()
    minute = None if at is None else parse_clock(at)
    if (
        minute is not None
        and not whole.setup.period
        and minute not in range(usual.start, usual.end, 60)
    ):
        study = study.replace({"period": str(Period(minute, minute + 60))})
        _, cell = locate(study.setup, lambda: study.router, origin, destination)
    router = study.router
    journey = router.journey(*cell) if minute is None else router.journey_at(*cell, minute)
    return Explanation(journey, router, at is not None, study.call())
