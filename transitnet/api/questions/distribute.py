"""``Study.distribute``."""

from __future__ import annotations

from transitnet.api.options import names_of
from transitnet.api.prepared import Prepared
from transitnet.demand.distribute import held_costs
from transitnet.errors import UsageError
from transitnet.routers.plan import SkimPlan, Work


def costs_of(study: Prepared, given: object, matrix: str | None, work: Work) -> SkimPlan:
    """The study's own ``cost``, unless a matrix is given in its place."""
    if given is None:
        if matrix is not None:
            raise UsageError("--cost-matrix needs --costs", fix="Give both, or neither.")
        return study.router.plan(["cost"], work.threads)
    from transitnet.readers.inputs.costs import read_costs  # it loads PyArrow, which is slow

    cells = read_costs(given, study.router.ends.origins.ids, matrix)
    return held_costs(study.router, cells, names_of({"costs": given, "cost_matrix": matrix}), work)
