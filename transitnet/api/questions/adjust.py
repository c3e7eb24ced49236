"""``Study.adjust``."""

from __future__ import annotations

from transitnet.api.prepared import Prepared
from transitnet.api.questions.counts import given_counts
from transitnet.assignment.equilibrium import Goal
from transitnet.assignment.given import GivenDemand
from transitnet.demand.adjust.rounds import adjust, check_hold_out
from transitnet.errors import UsageError
from transitnet.keywords import FileOrFrame
from transitnet.results.adjustment import Adjustment
from transitnet.routers.plan import Work


def adjusted(
    study: Prepared,
    demand: GivenDemand,
    counts: FileOrFrame,
    count_factor: float | None,
    hold_out: float,
    seed: int,
    goal: Goal | None,
    work: Work,
) -> Adjustment:
    """At fixed costs, or with a ``goal`` at equilibrium."""
    check_hold_out(hold_out, seed)
    call, router = study.call(demand.source, counts), study.router
    given, trips = given_counts(counts, count_factor, study.setup), demand.read(router)
    if given is None or trips is None:
        raise UsageError("adjust needs trips and counts", fix="Give the demand, and --counts.")
    return Adjustment(adjust(router, trips, given, goal, hold_out, seed, work), router, call)
