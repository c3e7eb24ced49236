"""``Study.isochrones``."""

from __future__ import annotations

import math

from transitnet.analyses.access import Words, limits_in
from transitnet.analyses.explain import start_of
from transitnet.analyses.isochrones import isochrones
from transitnet.api.prepared import Prepared
from transitnet.errors import UsageError
from transitnet.results.isochrones import Isochrones
from transitnet.results.result import remarks
from transitnet.routers.plan import Work


def reached_from(
    study: Prepared, origin: object, within: Words, asked: str | None, work: Work
) -> Isochrones:
    """From a search to every node, in the matrix that is ``asked`` for or else in time."""
    call, limits = study.call(), sorted(limits_in(within))
    if not limits or not all(0 < each < math.inf for each in limits):
        raise UsageError("isochrones need times above 0", fix="Give --within 15,30.")
    start = start_of(study.setup, origin)
    ends = {"origins": start, "destinations": None if study.setup.network.transit else start}
    spread = study.replace({**ends, "between": "nodes", "intrazonal": "zero"})
    router, matrix, notes = spread.measuring(asked)
    areas = dict(zip(limits, isochrones(router, matrix, limits, work), strict=True))
    warnings = [*router.warnings, *router.cut_short(matrix, limits[-1])]
    return Isochrones(areas, router, asked, call, remarks([*router.notes, *notes], warnings))
