"""The result of ``Study.assign``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from transitnet.analyses.busiest import busiest
from transitnet.api.results.result import Mapped, frame_of
from transitnet.api.text import percent, phases, table
from transitnet.model.layer import Layer
from transitnet.routers.loads import Loads

if TYPE_CHECKING:
    from pandas import DataFrame

    from transitnet.api.study import Study


class Assignment(Mapped):
    """Demand on the network. Each of its ``tables`` is an attribute, as a (Geo)DataFrame.

    ``volumes`` is by link, or by route and hop. Transit has ``stops``, ``routes``,
    ``route_stops`` and ``transfers`` too; ``unassigned`` has the trips that cannot travel.
    """

    def __init__(self, _study: Study, _loads: Loads, _inputs: Sequence[object]) -> None:
        self._setup, self._loads = _study._setup, _loads
        router, trips = _loads.router, _loads.trips
        warnings = list(router.warnings)
        if trips["unassigned"]:
            share = percent(trips["unassigned"], trips["total"])
            warnings.append(
                f"{trips['unassigned']:,.6g} trips ({share}) cannot travel. The table `unassigned` "
                "has their origins, and `transitnet explain` gives the cause for a pair."
            )
        record = router.metadata | {"trips": trips, "totals": _loads.totals}
        record |= busiest(self._setup.network, _loads.layers)
        record |= _study._tell(router.notes, warnings) | {"seconds": dict(router.seconds)}
        super().__init__(record, _metadata=router.metadata, _inputs=_inputs)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of its tables."""
        return tuple(self._loads.layers)

    def __getattr__(self, name: str) -> DataFrame:
        if name.startswith("_") or name not in self._loads.layers:
            raise AttributeError(f"an assignment of this network has no table {name!r}")
        return frame_of(self._loads.layers[name])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def _layers(self) -> list[Layer]:
        return list(self._loads.layers.values())

    def _drawn(self, column: str | None) -> dict[str, Any]:
        return {"found": self._loads, "centroids": self._loads.router.ends.centroids}

    def _brief(self) -> str:
        return f"{self._loads.trips['assigned']:,.0f} trips; {', '.join(self.tables)}"

    def _lines(self) -> list[str]:
        record = self._record
        rows = [
            ("trips", ", ".join(f"{count:,.1f} {fate}" for fate, count in record["trips"].items())),
            *((name, f"{total:,.1f}") for name, total in record["totals"].items()),
            ("seconds", phases(record["seconds"])),
        ]
        lines = ["Assigned:", *table(rows)]
        for kind in ("links", "stops"):
            if ranked := record.get(f"busiest_{kind}"):
                lines.append(f"The busiest {kind}:")
                lines += table((f"{each['volume']:>9,.0f}", each["name"]) for each in ranked)
        return lines
