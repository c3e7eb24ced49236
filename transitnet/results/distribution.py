"""The result of ``Study.distribute``."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.analyses.zone_layer import zone_layer
from transitnet.demand.distribute import Distributed, Model
from transitnet.demand.trip_ends import TripEnds
from transitnet.errors import counted, percent
from transitnet.keywords import PathLike
from transitnet.model.arrays import Floats
from transitnet.model.layer import Layer
from transitnet.results.result import Call, Mapped, remarks
from transitnet.results.text import phases, table
from transitnet.routers.plan import HeldMatrices, SkimPlan
from transitnet.writers.atomic import check_place, check_suffix
from transitnet.writers.skim import check_output, write_skim

if TYPE_CHECKING:
    from pandas import DataFrame

    from transitnet.maps.picture import Picture

_LONGEST_BAR = 30


class Distribution(Mapped):
    """Trips between zones. ``Study.assign`` takes it as it is."""

    def __init__(
        self, _found: Distributed, _plan: SkimPlan, _ends: TripEnds, _model: Model, _call: Call
    ) -> None:
        self._found, self._plan, self._ends = found, plan, ends = _found, _plan, _ends
        mean_cost, self._mean_by_zone = found.mean_costs()
        lengths = found.lengths(_model.observed or _model.balance)
        if "given" in lengths:
            lengths["observed" if _model.observed else "before"] = lengths.pop("given")
        self._lengths = lengths
        fitted = {
            "productions": ends.columns[0],
            "attractions": ends.columns[1],
            "function": None if _model.balance else _model.function,
            "alpha": found.alpha,
            "beta": found.beta,
            "mean_cost": mean_cost,
        }
        record = plan.metadata | fitted
        record |= {
            "zones": len(plan.ids),
            "trips": found.trips.sum(),
            "intrazonal_trips": found.trips.trace(),
            "left_out": ends.left_out,
            "trip_lengths": [
                dict(zip(lengths, band, strict=True))
                for band in zip(*lengths.values(), strict=True)
            ],
            "seconds": _call.seconds,
        }
        if "observed" in lengths:
            shares = [lengths[name] / lengths[name].sum() for name in ("trips", "observed")]
            record["coincidence"] = np.minimum(*shares).sum() / np.maximum(*shares).sum()
        record |= remarks(
            [*plan.notes, *ends.notes, *found.notes],
            [*plan.warnings, *ends.warnings, *found.warnings],
        )
        super().__init__(record, plan.metadata | {"distribute": fitted}, _call)

    @property
    def ids(self) -> list[str]:
        """The zones, in the order of the rows and columns."""
        return self._plan.ids.tolist()

    @property
    def trips(self) -> Floats:
        """The matrix, with a row for each origin."""
        return self._found.trips

    @property
    def beta(self) -> float | None:
        """As given or as calibrated. None for a matrix that was only balanced."""
        return self._found.beta

    @property
    def mean_cost(self) -> float:
        """Of a trip."""
        return self._record["mean_cost"]

    @property
    def trip_lengths(self) -> DataFrame:
        """The trips in each band of cost, ``from`` one ``to`` the next."""
        import pandas as pd

        return pd.DataFrame(self._lengths)

    def _layers(self) -> list[Layer]:
        ids, count = self._plan.ids, len(self._plan.ids)
        pairs = {"origin": np.repeat(ids, count), "destination": np.tile(ids, count)}
        return [Layer("trips", pairs | {"trips": self.trips.ravel()})]

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        picture = check_suffix(path, (".csv", ".omx", ".parquet", ".png")) == ".png"
        (check_place if picture else check_output)(path)

    def _write(self, path: Path) -> list[Path]:
        if path.suffix.lower() == ".png":
            return super()._write(path)
        cells = self.trips[None].astype(np.float32)
        plan = replace(
            self._plan,
            engine=HeldMatrices(("trips",), cells),
            diagonal=cells.diagonal(axis1=1, axis2=2),
            metadata=dict(self._metadata or {}),
        )
        return write_skim(plan, path).files

    def _drawn(self, column: str | None) -> dict[str, Any]:
        zones, ends = self._plan.centroids, self._ends
        columns = {
            "mean_cost": self._mean_by_zone,
            "productions": ends.productions,
            "attractions": ends.attractions,
        }
        layer = zone_layer("zones", zones, columns, self._setup.network.geographic)
        of_cost = "cost, as given" if "costs" in self._record else "generalised minutes"
        unit = "trips" if column in ("productions", "attractions") else of_cost
        return {"found": layer, "column": column or "mean_cost", "centroids": zones, "unit": unit}

    def plot(self, column: str | None = None, *, title: str | None = None) -> Picture:
        """A map of each zone's ``mean_cost``, or of its ``productions`` or ``attractions``."""
        usual = "Mean cost of the trips from each zone" if column in (None, "mean_cost") else None
        return super().plot(column, title=title or usual)

    def _lines(self) -> list[str]:
        record, lengths = self._record, self._lengths
        terms = [
            f"{name} {record[name]:.6g}" for name in ("alpha", "beta") if record[name] is not None
        ]
        rows = [
            ("model", ", ".join([record["function"] or "the matrix given, balanced", *terms])),
            ("mean cost", f"{record['mean_cost']:,.2f}"),
            ("in own zone", percent(record["intrazonal_trips"], record["trips"])),
        ]
        if "coincidence" in record:
            rows.append(("coincidence", f"{record['coincidence']:.2f} with the observed lengths"))
        rows.append(("seconds", phases(record["seconds"])))
        counts = list(lengths)[2:]
        bands = [
            (
                f"{start:g} and over" if np.isinf(end) else f"{start:g} to {end:g}",
                *(
                    f"{percent(lengths[name][at] / (lengths[name].sum() or 1)):>6}"
                    for name in counts
                ),
                "#" * round(_LONGEST_BAR * lengths["trips"][at] / (lengths["trips"].max() or 1)),
            )
            for at, (start, end) in enumerate(zip(lengths["from"], lengths["to"], strict=True))
        ]
        return [
            f"Distributed {counted(round(record['trips']), 'trip')} over "
            f"{counted(record['zones'], 'zone')}:",
            *table(rows),
            "Trip lengths:",
            *table([("cost", *(f"{name:>6}" for name in counts), ""), *bands]),
        ]
