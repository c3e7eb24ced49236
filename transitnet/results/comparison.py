"""The result of ``Study.compare``."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.analyses.compare.verdict import Verdict
from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import UsageError
from transitnet.keywords import PathLike
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.results.result import Call, Mapped, frame_of, remarks
from transitnet.results.verdict_text import verdict_lines
from transitnet.routers.plan import Progress, Work
from transitnet.writers.layers import write_layers
from transitnet.writers.skim import check_output, write_skim

if TYPE_CHECKING:
    from pandas import DataFrame

_LAST = ("benefit", "benefit_money", "trips_change", "revenue_change", "group")
_MATRIX_FORMATS = (".omx", ".csv", ".parquet")


class Change(Mapped):
    """Who gains and who loses. A change is the other study less the first; a row is a zone."""

    def __init__(self, _verdict: Verdict, _call: Call, _work: Work) -> None:
        self.verdict = _verdict
        """The arrays behind the figures, for the maps. Its members may change."""
        self._plan, self._work = _verdict.costs.plan, replace(_work, progress=None)
        record = self._plan.metadata | _verdict.summary() | {"output": None}
        asked = {key: getattr(_verdict.asked, key) for key in ("elasticity", "value_of_time")}
        metadata = self._plan.metadata | {"matrix": _verdict.costs.matrix, "demand": None}
        metadata |= {key: value for key, value in asked.items() if value is not None}
        super().__init__(record | remarks(_verdict.notes, _verdict.warnings), metadata, _call)

    @classmethod
    def check_output(cls, path: PathLike, by_zone: bool = False) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        (super().check_output if cls._by_zone(path, by_zone) else check_output)(path)

    @staticmethod
    def _by_zone(path: PathLike, asked: bool) -> bool:
        return asked or Path(path).suffix.lower() not in _MATRIX_FORMATS

    def write(
        self, path: PathLike, *, by_zone: bool = False, progress: Progress | None = None
    ) -> list[Path]:
        """Write matrices (OMX, CSV, Parquet), or a row a zone: a layer, a PNG, or ``by_zone``."""
        self.check_output(path, by_zone)
        if self._by_zone(path, by_zone):
            return self._writing(path, lambda: self._write(Path(path)))
        work = replace(self._work, progress=progress)
        return self._writing(path, lambda: write_skim(self._plan, path, **vars(work)).files)

    @property
    def volumes(self) -> DataFrame:
        """Each link, or each route's hop, on both sides. It needs a ``demand``."""
        if (volumes := self.verdict.volumes) is None:
            fix = "Give a --demand, and compare two plans for one way to travel."
            raise UsageError("this comparison has no volumes", fix=fix)
        return frame_of(volumes)

    @property
    def groups(self) -> DataFrame:
        """A row for each district that ``group`` names."""
        if "groups" not in self._record:
            raise UsageError("this comparison has no groups", fix="Give --group COLUMN.")
        return frame_of(self._layers()[1])

    def to_frame(self) -> DataFrame:
        """A row an origin. The columns of an appraisal and a ``group`` follow the geometry."""
        return frame_of(self._layers()[0], _LAST)

    def _layers(self) -> list[Layer]:
        columns, geographic = self.verdict.by_zone(), self._setup.network.geographic
        zones = zone_layer("compare", self._plan.centroids, columns, geographic)
        return [zones, _by_group(self._record["groups"])] if "groups" in self._record else [zones]

    def _write(self, path: Path) -> list[Path]:
        """Only a file of tables needs the trips to be loaded."""
        if path.suffix.lower() == ".png" or (volumes := self.verdict.volumes) is None:
            return super()._write(path)
        zones, *groups = self._layers()
        return write_layers(path, [zones, volumes, *groups], self._metadata)

    def _drawn(self, column: str | None) -> dict[str, Any]:
        layer, access = self._layers()[0], self.verdict.access
        views = [f"{each.name}_change" for side in access for each in side.measures]
        found = layer if column in layer.columns and column not in views else self.verdict
        same_way = all(
            getattr(self.verdict.base, it) == getattr(self._setup, it) for it in ("by", "source")
        )
        before = self.verdict.base.network if same_way else None
        return {"found": found, "centroids": self._plan.centroids, "before": before}

    def _lines(self) -> list[str]:
        return verdict_lines(self.verdict, self._record)


def _by_group(groups: dict[str, Any]) -> Layer:
    """Each district's figures as a row, in columns such as ``jobs_45_population_better``."""
    rows = []
    for found in groups.values():
        row = {key: it for key, it in found.items() if isinstance(it, int | float)}
        row |= found.get("appraisal", {})
        measures = {"": found["people"]} | {
            f"{k}_": it for k, it in found.get("access", {}).items()
        }
        for measure, outcomes in measures.items():
            for people, figures in outcomes.items():
                row |= {f"{measure}{people}_{key}": value for key, value in figures.items()}
        rows.append(row)
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return Layer("groups", {"group": texts(groups)} | columns)
