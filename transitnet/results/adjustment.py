"""The result of ``Study.adjust``."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from transitnet.demand.adjust.rounds import Adjusted
from transitnet.errors import counted, percent
from transitnet.keywords import PathLike
from transitnet.model.arrays import Floats
from transitnet.model.layer import Layer
from transitnet.results.counts import fit_table
from transitnet.results.result import Call, Mapped, frame_of, remarks
from transitnet.results.text import phases, table
from transitnet.routers.plan import HeldMatrices, SkimPlan
from transitnet.routers.router import Router
from transitnet.writers.atomic import check_place, check_suffix
from transitnet.writers.skim import check_output, write_skim

if TYPE_CHECKING:
    from pandas import DataFrame


class Adjustment(Mapped):
    """Trips that were fitted to counts. ``Study.assign`` takes it as it is."""

    def __init__(self, _found: Adjusted, _router: Router, _call: Call) -> None:
        self._found, self._ends = found, ends = _found, _router.ends
        self.ids: Final[list[str]] = ends.origins.ids.tolist()
        """The zones, in the order of the rows and columns of ``trips``."""
        sides = {"before": found.before, "after": found.after}
        fits: dict[str, Any] = {name: fit[~found.held].summary() for name, fit in sides.items()}
        held = {name: fit[found.held].summary() for name, fit in sides.items() if found.held.any()}
        record = {"held_out": held or None} | fits | {"moved": asdict(found.moved)}
        record |= {"rounds": found.rounds, "unmatched": found.unmatched.columns["place"].tolist()}
        said = [*_router.notes, *found.notes], [*_router.warnings, *found.warnings]
        record |= _router.metadata | remarks(*said) | {"seconds": _call.seconds}
        made = {"counts": fits["after"]["n"], "held_out": int(found.held.sum())}
        super().__init__(record, _router.metadata | {"adjust": made}, _call)

    @property
    def trips(self) -> Floats:
        """The matrix, with a row for each origin."""
        cells, demand = np.zeros(self._ends.shape), self._found.demand
        cells[demand.origin, demand.destination] = demand.trips
        return cells

    @property
    def counts(self) -> DataFrame:
        """Each count, with its fit after and before, and whether it was ``held_out``."""
        return frame_of(self._counts())

    @property
    def unmatched_counts(self) -> DataFrame:
        """The counts that match nothing, each with the reason."""
        return frame_of(self._found.unmatched)

    def _counts(self) -> Layer:
        found = self._found
        before = {"volume_before": found.before.volume, "geh_before": found.before.geh}
        return found.after.layer(self._setup.network, **before, held_out=found.held)

    def _layers(self) -> list[Layer]:
        demand, ids, lost = self._found.demand, self._ends.origins.ids, self._found.unmatched
        pairs = {"origin": ids[demand.origin], "destination": ids[demand.destination]}
        trips = Layer("trips", pairs | {"trips": demand.trips})
        return [trips, self._counts(), *([lost] if len(lost.columns["row"]) else [])]

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        suffix = check_suffix(path, (".csv", ".omx", ".parquet", ".png"))
        {".omx": check_output, ".png": check_place}.get(suffix, super().check_output)(path)

    def _write(self, path: Path) -> list[Path]:
        if path.suffix.lower() != ".omx":
            return super()._write(path)
        cells = self.trips[None].astype(np.float32)
        diagonal = cells.diagonal(axis1=1, axis2=2)
        held = HeldMatrices(("trips",), cells)
        return write_skim(
            SkimPlan(self._ends, held, dict(self._metadata or {}), diagonal=diagonal), path
        ).files

    def _drawn(self, column: str | None) -> dict[str, Any]:
        """The held-out counts, if there are any."""
        found = self._found
        fit = (
            replace(found.after[found.held], called="held-out count")
            if found.held.any()
            else replace(found.after, called="fitted count")
        )
        return {"found": fit, "centroids": self._ends.centroids}

    def _brief(self) -> str:
        return self._lines()[0].rstrip(".")

    def _lines(self) -> list[str]:
        record, moved = self._record, self._found.moved
        held = record["held_out"]
        lead = held or record
        before, after = (lead[side]["rmse_percent"] for side in ("before", "after"))
        which = counted(lead["after"]["n"], "held-out count" if held else "fitted count")
        lines = [f"On {which}, the RMSE went from {before:.1f}% to {after:.1f}%."]
        if not held:
            lines.append("A fit to the same counts is no validation: hold some out for that.")
        rows = {f"held out, {side}": fit for side, fit in (held or {}).items()}
        lines += fit_table(rows | {f"fitted, {side}": record[side] for side in ("before", "after")})
        origins, destinations = percent(moved.origins, 1), percent(moved.destinations, 1)
        return lines + [
            "How far the matrix moved:",
            *table(
                [
                    ("trips", f"{moved.trips_before:,.0f} to {moved.trips_after:,.0f}"),
                    ("cells", percent(moved.cells, 1)),
                    ("zones' totals", f"{origins} at origins, {destinations} at destinations"),
                    ("mean cost", f"{moved.mean_cost_before:,.2f} to {moved.mean_cost_after:,.2f}"),
                    ("seconds", phases(record["seconds"])),
                ]
            ),
        ]
