"""The result of ``Study.optimise_sites``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import counted, percent
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.optimise.sites import Siting
from transitnet.results.result import Call, Mapped, remarks
from transitnet.results.searches import MOST_SHOWN, first_rows, search_line, search_record
from transitnet.routers.plan import SkimPlan

if TYPE_CHECKING:
    from transitnet.maps.picture import Picture


class Sites(Mapped):
    """The chosen places: ``id``, ``name``, and the people whom each ``serves`` as their nearest."""

    def __init__(
        self,
        _found: Siting,
        _plan: SkimPlan,
        _matrix: str | None,
        _call: Call,
        _notes: Sequence[str],
    ) -> None:
        order = np.argsort(-_found.served, kind="stable")
        self._found, self._measure = _found, _matrix or "time"
        self._places, self._served = (
            _found.ends.destinations[_found.chosen[order]],
            _found.served[order],
        )
        asked = {
            "k": len(order),
            "weight": _found.weight,
            "within": _found.within,
            "matrix": _matrix,
        }
        metadata, after = _plan.metadata | {"optimise": asked}, _found.figures(_found.nearest)
        stranded = (
            f"{after['unreached']:,.0f} of {_found.people.sum():,.0f} reach none of the sites, "
            "and the mean leaves them out."
        )
        idle = [
            f"The site {name!r} is nobody's nearest, so it adds nothing."
            for name in self._places.ids[self._served == 0][:3]
        ]
        record = {
            **metadata,
            "sites": self._places.ids.tolist(),
            "objective": after["mean" if _found.within is None else "people"],
            "gap": _found.gap,
            "candidates": len(_found.ends.destinations),
            "before": None if _found.existing is None else _found.figures(_found.existing),
            "after": after,
            **search_record(_found.history),
            "seconds": _call.seconds,
            **remarks(
                [*_plan.notes, *_notes],
                [*_plan.warnings, *[stranded] * bool(after["unreached"]), *idle],
            ),
        }
        super().__init__(record, metadata, _call)

    def _names(self) -> np.ndarray:
        return texts("" for _ in self._served) if self._places.names is None else self._places.names

    def _layers(self) -> list[Layer]:
        places, geographic = self._places, self._setup.network.geographic
        x, y = ("lon", "lat") if geographic else ("x", "y")
        columns = {"name": self._names(), "serves": self._served, x: places.x, y: places.y}
        tied = {"node": places.nodes} if places.nodes.astype(bool).any() else {}
        return [zone_layer("sites", places, columns | tied, geographic)]

    def _lines(self) -> list[str]:
        found, before, after = self._found, self._record["before"], self._record["after"]
        sites = counted(len(found.chosen), "new site" if before else "site")
        whose = f" ({found.weight})" if found.weight else " (zones)"
        who = "people" if found.weight in ("population", "pop") else found.weight or "zones"
        unit = " minutes" if self._measure == "time" else ""
        if found.within is None:
            verdict = f"the mean {self._measure} to the nearest is {after['mean']:,.1f}{unit}"
            verdict += f", against {before['mean']:,.1f} today" if before else ""
        else:
            verdict = f"{after['people']:,.0f} {who} are within {found.within:g}{unit} of one"
            verdict += f", or {percent(after['share'])}"
            verdict += f", against {percent(before['share'])} today" if before else ""
        among = f"choice among the {counted(self._record['candidates'], 'candidate')}"
        proof = f"more than {percent(found.gap, places=2)} better" if found.gap else "better"
        rows = [("site", "", f"nearest for{whose}", "")] + [
            (id_, name, f"{served:,.0f}", percent(served, found.people.sum()))
            for id_, name, served in zip(self._places.ids, self._names(), self._served, strict=True)
        ]
        proven = f"No other {among} is {proof}."
        return [f"With {sites}, {verdict}.", proven, *first_rows(rows), search_line(found.history)]

    def plot(self, column: str | None = None, *, title: str | None = None) -> Picture:
        """The sites, each zone's time to the nearest, and the search's progress."""
        from transitnet.maps.plans import plot_plan  # Matplotlib is slow to load

        found, zones = self._found, self._found.ends.origins
        cells = {self._measure: np.where(np.isinf(found.nearest), np.nan, found.nearest)}
        rows = [
            (name or id_, f"{served:,.0f}")
            for id_, name, served in zip(self._places.ids, self._names(), self._served, strict=True)
        ]
        return plot_plan(
            self._setup,
            zones,
            zone_layer("zones", zones, cells, self._setup.network.geographic),
            column,
            title or self._brief(),
            self._metadata or {},
            found.history,
            score=f"Best mean {self._measure}" if found.within is None else "Most in reach",
            unit="minutes",
            facts=[],
            listed=(
                self._places,
                f"Sites, and the {found.weight or 'zones'} nearest",
                rows[:MOST_SHOWN],
            ),
        )
