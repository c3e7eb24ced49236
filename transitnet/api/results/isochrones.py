"""The result of ``Study.isochrones``."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.analyses.access import limits_in
from transitnet.analyses.explain import start_of
from transitnet.analyses.isochrones import isochrones
from transitnet.analyses.street_grid import StreetGrid
from transitnet.api.results.result import Mapped
from transitnet.api.text import table
from transitnet.errors import UsageError
from transitnet.model.layer import Layer
from transitnet.routers.places import centroids_of
from transitnet.routers.plan import Work

if TYPE_CHECKING:
    from transitnet.api.study import Study


class Isochrones(Mapped):
    """A polygon for each time, with ``within`` and ``area_km2``. Each holds the shorter ones."""

    def __init__(
        self, _study: Study, _origin: Any, _within: Sequence[str], _matrix: str | None, _work: Work
    ) -> None:
        started, limits = time.perf_counter(), sorted(limits_in(_within))
        if not limits or not all(0 < each < math.inf for each in limits):
            raise UsageError("isochrones need times above 0", fix="Give --within 15,30.")
        self._setup = setup = _study._setup
        start = start_of(setup, _origin)
        ends = None if setup.network.transit else start
        spread = _study.replace(
            origins=start, destinations=ends, between="nodes", intrazonal="zero"
        )
        router, matrix, notes = spread._measuring(_matrix)
        areas = isochrones(router, matrix, limits, _work)
        self._place, self._unit = router.place(0), _matrix or "minutes"
        km2 = StreetGrid.KM_A_DEGREE**2 * math.cos(math.radians(self._place.y))
        sizes = [each.area * km2 if setup.network.geographic else math.nan for each in areas]
        columns = {"within": np.array(limits), "area_km2": np.round(sizes, 3)}
        layer = Layer("isochrones", columns, np.fromiter(areas, object), setup.network.geographic)
        metadata = router.metadata | {"between": setup.between, "origin": self._place.id}
        record: dict[str, Any] = metadata | columns | {"matrix": _matrix}
        warnings = [*router.warnings, *router.cut_short(matrix, limits[-1])]
        record |= _study._tell([*router.notes, *notes], warnings)
        taken = time.perf_counter() - started
        record["seconds"] = {"load": _study._snapshot.seconds, "compute": taken}
        super().__init__(record, (), [layer], _metadata=metadata, _inputs=_study._inputs())

    def _drawn(self, column: str | None) -> dict[str, Any]:
        drawn = {"found": self._tables[0], "column": column or "within", "unit": self._unit}
        return drawn | {
            "centroids": centroids_of(self._setup),
            "origin": (self._place.x, self._place.y),
        }

    def _title(self) -> str | None:
        from transitnet.maps.results import HERE

        longest, start = self._record["within"][-1], self._place.name or HERE
        return f"What can be reached from {start} within {longest:g} {self._unit}"

    def _lines(self) -> list[str]:
        rows = [
            (f"within {limit:g} {self._unit}", "" if math.isnan(km2) else f"{km2:,.1f} km²")
            for limit, km2 in zip(self._record["within"], self._record["area_km2"], strict=True)
        ]
        return [f"From {self._place}:", *table(rows)]
