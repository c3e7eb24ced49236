"""The result of ``Study.service``."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from transitnet.analyses.service.figures import Covering, Operation
from transitnet.errors import counted, percent
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.model.zones import Zones
from transitnet.results.result import Call, Mapped, frame_of, remarks
from transitnet.results.text import plain, table
from transitnet.routers.loads import Loads

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROUTES = 15
_HEADS = {
    "trips": "trips",
    "vehicle_hours": "hours",
    "vehicle_km": "km",
    "vehicles": "vehicles",
    "operating_cost": "cost",
    "headway": "every",
    "headway_back": "back",
    "boardings": "boardings",
    "boardings_per_vehicle_hour": "an hour",
    "peak_load": "peak load",
}


class ServiceFigures(Mapped):
    """What runs on one day, what it takes to run, and how often it comes in the period."""

    def __init__(
        self, _found: Operation, _asked: Covering, _loads: Loads | None, _call: Call
    ) -> None:
        self._found = found = _found
        self._asked, self._routes, setup = _asked, found.routes(_loads), _call.setup
        self.totals: Final[dict[str, Any]] = found.totals
        """``trips``, ``vehicle_hours``, ``vehicle_km``, ``vehicles``, ``operating_cost``, and the
        same for each mode as ``by_mode``."""
        self.coverage: Final = found.coverage(_asked)
        """By column of the zones: the ``people`` near frequent service, and their ``share``."""
        metadata: dict[str, Any] = {
            "source": setup.source,
            "scenario": setup.scenario,
            "date": found.date and str(found.date),
            "period": str(found.period),
            "modes": setup.modes and list(setup.modes),
            "parameters": setup.parameters.as_settings(),
        }
        record = metadata | {"totals": self.totals, "coverage": self.coverage}
        record |= {"every": _asked.every, "walk": _asked.walk}
        warnings = list(found.warnings)
        if _loads and (lost := _loads.trips["unassigned"]):
            share = percent(lost, _loads.trips["total"])
            warnings.append(f"{counted(lost, 'trip')} ({share}) of the demand cannot travel.")
        record |= remarks(found.notes, warnings) | {"seconds": _call.seconds}
        super().__init__(record, metadata, _call, [self._routes, found.stops(drawn=False)])

    @property
    def summary(self) -> dict[str, Any]:
        """What the command prints under ``--json``."""
        return super().summary | {layer.name: plain(layer.rows()) for layer in self._tables}

    @property
    def routes(self) -> DataFrame:
        """A row for each route that runs on the day."""
        return frame_of(self._routes)

    @property
    def stops(self) -> DataFrame:
        """A row for each stop that is served in the period."""
        return frame_of(self._found.stops(drawn=True))

    @property
    def hops(self) -> DataFrame:
        """The vehicles an hour from each stop to each next one."""
        return frame_of(self._found.hops())

    def _layers(self) -> list[Layer]:
        layers = [self._routes, self._found.stops(drawn=True), self._found.hops()]
        whole = {key: value for key, value in self.totals.items() if key != "by_mode"}
        layers.append(_keyed("totals", "mode", {"all": whole} | self.totals["by_mode"]))
        return layers + ([_keyed("coverage", "weight", self.coverage)] if self.coverage else [])

    def _drawn(self, column: str | None) -> dict[str, Any]:
        return {"found": self._found, "centroids": self._setup.zones or Zones.of(texts([]))}

    def _brief(self) -> str:
        totals = self.totals
        return (
            f"{counted(totals['trips'], 'trip')} take {totals['vehicle_hours']:,.0f} vehicle-hours "
            f"and {counted(totals['vehicles'], 'vehicle')}"
        )

    def _lines(self) -> list[str]:
        found, asked, routes = self._found, self._asked, self._routes.rows()
        modes = self.totals["by_mode"]
        lines = [f"{f'On {found.date}' if found.date else 'In a day'}, {self._brief()}:"]
        lines += _table("", {"all": self.totals} | (modes if len(modes) > 1 else {}))
        lines.append("  Vehicles are the most busy at once. Empty running is ignored.")
        most = sorted(routes, key=lambda row: -row["vehicle_hours"])[:_MOST_ROUTES]
        which = (
            "Routes"
            if len(routes) == len(most)
            else f"The {len(most)} of {len(routes):,} routes with most hours"
        )
        lines.append(f"{which}, with the minutes between their trips in {found.period}:")
        lines += _table("route", {row["route"]: row for row in most})
        for name, covered in self.coverage.items():
            lines.append(
                f"Of {name}, {covered['people']:,.0f} ({percent(covered['share'], 1)}) are within "
                f"{asked.walk:,g} m of a stop served at least every {asked.every:g} minutes."
            )
        return lines


def _keyed(name: str, key: str, rows: dict[str, dict[str, float]]) -> Layer:
    first = next(iter(rows.values()))
    columns = {column: np.array([row[column] for row in rows.values()]) for column in first}
    return Layer(name, {key: texts(rows)} | columns)


def _table(first: str, rows: dict[str, dict[str, float]]) -> list[str]:
    """Without the columns that no row has a value in."""
    keys = [
        key for key in _HEADS if any(math.isfinite(it.get(key, math.nan)) for it in rows.values())
    ]
    cells = [[_HEADS[key], *(_figure(row[key]) for row in rows.values())] for key in keys]
    aligned = ([cell.rjust(max(map(len, column))) for cell in column] for column in cells)
    return table(zip([first, *rows], *aligned, strict=True))


def _figure(value: float) -> str:
    if not math.isfinite(value):
        return ""
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}".removesuffix(".0")
