"""The result of ``Study.nearest``."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.analyses.nearest import nearest
from transitnet.analyses.people import percentiles, weights_of
from transitnet.analyses.zone_layer import zone_layer
from transitnet.api.results.result import Mapped
from transitnet.api.text import percent, table
from transitnet.errors import counted
from transitnet.model.layer import Layer
from transitnet.routers.plan import Work

if TYPE_CHECKING:
    from transitnet.api.study import Study

_MOST_SHOWN = 10


class Nearest(Mapped):
    """``id``, ``rank``, ``destination`` and ``time``: a row for each place that a zone reaches."""

    def __init__(
        self, _study: Study, _k: int, _matrix: str | None, _weight: str | None, _work: Work
    ) -> None:
        started = time.perf_counter()
        router, matrix, notes = _study._measuring(_matrix)
        plan = router.plan([matrix], _work.threads)
        self._setup, self._ends, self._measure = _study._setup, plan.ends, _matrix or "time"
        weight, weights = weights_of(plan.ends.origins, _weight)
        self._which, self._cells = nearest(plan, _k, _work)
        reached = np.isfinite(self._cells[:, 0])
        warnings = list(plan.warnings)
        if not reached.all():
            stranded = plan.ends.origins.ids[~reached]
            warnings.append(
                f"{counted(len(stranded), 'origin', 'reaches', 'reach')} none of the places, and "
                f"so no row is written, such as for {stranded[0]}. `transitnet explain` says why."
            )
        ids = plan.ends.destinations.ids
        served = np.bincount(self._which[reached, 0], weights[reached], len(ids))
        metadata = plan.metadata | {"nearest": {"k": _k, "matrix": _matrix, "weight": weight}}
        record = metadata | {
            "origins": len(reached),
            "destinations": len(ids),
            "unreached": int((~reached).sum()),
            "summary": percentiles(self._cells[reached, 0], weights[reached]),
            "nearest_to": {ids[at]: served[at] for at in np.argsort(-served, kind="stable")},
            "seconds": {"load": _study._snapshot.seconds, "compute": time.perf_counter() - started},
        }
        record |= _study._tell([*plan.notes, *notes], warnings)
        super().__init__(record, _metadata=metadata, _inputs=_study._inputs())

    def _layers(self) -> list[Layer]:
        row, rank = np.nonzero(np.isfinite(self._cells))
        columns = {
            "rank": rank + 1,
            "destination": self._ends.destinations.ids[self._which[row, rank]],
            self._measure: self._cells[row, rank],
        }
        geographic = self._setup.network.geographic
        return [zone_layer("nearest", self._ends.origins[row], columns, geographic)]

    def _drawn(self, column: str | None) -> dict[str, Any]:
        zones, measure = self._ends.origins, self._measure
        first = {measure: np.where(np.isinf(self._cells[:, 0]), np.nan, self._cells[:, 0])}
        layer = zone_layer("nearest", zones, first, self._setup.network.geographic)
        unit = "minutes" if measure == "time" else measure
        return {"found": layer, "column": measure, "centroids": zones, "unit": unit}

    def _title(self) -> str:
        places = counted(self._record["destinations"], "place")
        return f"{self._measure.capitalize()} to the nearest of {places}"

    def _lines(self) -> list[str]:
        record, places = self._record, self._ends.destinations
        weight, figures = record["nearest"]["weight"], record["summary"]
        unit = "minutes" if self._measure == "time" else self._measure
        lines = [
            f"From {counted(record['origins'], 'origin')} to the nearest of "
            f"{counted(len(places), 'place')}{f', weighted by {weight}' if weight else ''}:",
            f"  {unit}: mean {figures['mean']:,.1f}, median {figures['median']:,.1f}; "
            f"a tenth need over {figures['p90']:,.1f}",
            f"The {weight or 'origins'} that each place is nearest to:",
        ]
        names = {} if places.names is None else dict(zip(places.ids, places.names, strict=True))
        total = sum(record["nearest_to"].values())
        most = [each for each in list(record["nearest_to"].items())[:_MOST_SHOWN] if each[1]]
        rows = [(id_, names.get(id_, ""), f"{it:,.0f}", percent(it, total)) for id_, it in most]
        return lines + table(rows)
