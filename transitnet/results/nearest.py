"""The result of ``Study.nearest``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from transitnet.analyses.nearest import Closest
from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import counted, percent
from transitnet.model.layer import Layer
from transitnet.results.result import Call, Mapped, remarks
from transitnet.results.text import table
from transitnet.routers.plan import SkimPlan

_MOST_SHOWN = 10


class Nearest(Mapped):
    """``id``, ``rank``, ``destination`` and ``time``: a row for each place that a zone reaches."""

    def __init__(
        self,
        _found: Closest,
        _plan: SkimPlan,
        _k: int,
        _matrix: str | None,
        _call: Call,
        _notes: Sequence[str],
    ) -> None:
        self._ends, self._which, self._cells = _found.ends, _found.which, _found.cells
        self._measure = _matrix or "time"
        asked = {"k": _k, "matrix": _matrix, "weight": _found.weight}
        metadata = _plan.metadata | {"nearest": asked}
        said = remarks([*_plan.notes, *_notes], [*_plan.warnings, *_found.warnings])
        super().__init__(
            metadata | _found.summary() | {"seconds": _call.seconds} | said, metadata, _call
        )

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
