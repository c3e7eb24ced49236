"""The result of ``Study.isochrones``."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from shapely import Geometry

from transitnet.analyses.street_grid import StreetGrid
from transitnet.maps import HERE
from transitnet.model.layer import Layer
from transitnet.results.result import Call, Mapped
from transitnet.results.text import table
from transitnet.routers.places import centroids_of
from transitnet.routers.router import Router


class Isochrones(Mapped):
    """A polygon for each time, with ``within`` and ``area_km2``. Each holds the shorter ones."""

    def __init__(
        self,
        _areas: Mapping[float, Geometry],
        _router: Router,
        _matrix: str | None,
        _call: Call,
        _remarks: Mapping[str, list[str]],
    ) -> None:
        setup, router, limits, areas = _call.setup, _router, list(_areas), _areas.values()
        self.areas = dict(_areas)
        """Each time's area, as a Shapely geometry."""
        self._place, self._unit = router.place(0), _matrix or "minutes"
        km2 = StreetGrid.KM_A_DEGREE**2 * math.cos(math.radians(self._place.y))
        sizes = [each.area * km2 if setup.network.geographic else math.nan for each in areas]
        columns = {"within": np.array(limits), "area_km2": np.round(sizes, 3)}
        layer = Layer("isochrones", columns, np.fromiter(areas, object), setup.network.geographic)
        metadata = router.metadata | {"between": setup.between, "origin": self._place.id}
        record = metadata | columns | {"matrix": _matrix, **_remarks, "seconds": _call.seconds}
        super().__init__(record, metadata, _call, [layer])

    def _drawn(self, column: str | None) -> dict[str, Any]:
        drawn = {"found": self._tables[0], "column": column or "within", "unit": self._unit}
        return drawn | {
            "centroids": centroids_of(self._setup),
            "origin": (self._place.x, self._place.y),
        }

    def _title(self) -> str | None:
        longest, start = self._record["within"][-1], self._place.name or HERE
        return f"What can be reached from {start} within {longest:g} {self._unit}"

    def _lines(self) -> list[str]:
        rows = [
            (f"within {limit:g} {self._unit}", "" if math.isnan(km2) else f"{km2:,.1f} km²")
            for limit, km2 in zip(self._record["within"], self._record["area_km2"], strict=True)
        ]
        return [f"From {self._place}:", *table(rows)]
