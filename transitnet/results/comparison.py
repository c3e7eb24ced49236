"""The result of ``Study.compare``."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.analyses.compare.verdict import Verdict
from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import UsageError, counted
from transitnet.keywords import PathLike
from transitnet.model.layer import Layer
from transitnet.results.result import Call, Mapped, frame_of, remarks
from transitnet.results.text import percent, table
from transitnet.routers.plan import Progress, Work
from transitnet.writers.skim import check_output, write_skim

if TYPE_CHECKING:
    from pandas import DataFrame

_MATRIX_FORMATS = (".omx", ".csv", ".parquet")
_TITLES = {
    "lower": "Greatest fall in mean {matrix} from",
    "higher": "Greatest rise in mean {matrix} from",
    "gained": "Most {unit} newly reachable from",
    "lost": "Most {unit} no longer reachable from",
}


class Change(Mapped):
    """Who gains and who loses. A change is the other study less the first; a row is a zone."""

    def __init__(self, _verdict: Verdict, _call: Call, _demand: object, _work: Work) -> None:
        self.verdict = _verdict
        """The arrays behind the figures, for the maps. Its members may change."""
        self._found, self._plan = _verdict.costs, _verdict.costs.plan
        self._work = replace(_work, progress=None)
        record = self._plan.metadata | _verdict.summary() | {"output": None}
        named = Path(_demand).name if isinstance(_demand, str | Path) else None
        metadata = self._plan.metadata | {"matrix": self._found.matrix, "demand": named}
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

    def _layers(self) -> list[Layer]:
        columns, volumes = self.verdict.by_zone(), self.verdict.volumes()
        zones = zone_layer("compare", self._plan.centroids, columns, self._setup.network.geographic)
        return [zones, volumes] if volumes else [zones]

    @property
    def volumes(self) -> DataFrame:
        """Each link's volume and time on both sides, after ``equilibrium=True``."""
        if (volumes := self.verdict.volumes()) is None:
            raise UsageError("this comparison has no volumes", fix="Give equilibrium=True.")
        return frame_of(volumes)

    def _drawn(self, column: str | None) -> dict[str, Any]:
        layer, access = self._layers()[0], self.verdict.access
        views = [f"{each.name}_change" for side in access for each in side.measures]
        found = layer if column in layer.columns and column not in views else self.verdict
        same_way = self.verdict.base.by == self._setup.by
        before = self.verdict.base.network if same_way else None
        return {"found": found, "centroids": self._plan.centroids, "before": before}

    @property
    def _measure(self) -> str:
        """The matrix that is summed up, in a planner's word."""
        timed = self.verdict.base.quickest and self._setup.quickest and self._found.matrix == "cost"
        return "time" if timed else self._found.matrix

    def _lines(self) -> list[str]:
        found, record = self._found, self._record
        matrix, unit = self._measure, record["unit"]

        def count(key: str) -> str:
            return f"{record[key]:,.0f} {unit} ({percent(record[key], record['total'])})"

        def reach(key: str) -> str:
            pairs = f", of {counted(record[f'pairs_{key}'], 'pair')}"
            return count(key) + (pairs if found.weighted else "")

        rows = [
            (f"mean {matrix}", "{mean_base:,.2f} to {mean_other:,.2f} ({mean_change:+,.2f})"),
            ("spread", "sd {sd_change:,.2f}, from {min_change:+,.2f} to {max_change:+,.2f}"),
        ]
        rows += [("ratio", "{mean_ratio:,.2f}: {other} over {base}")] * found.ratio
        rows = [
            (name, text.format(**record)) for name, text in rows if found.sums["compared"].any()
        ]
        rows += [(f"{key} {matrix}", count(key)) for key in ("lower", "higher", "unchanged")]
        rows += [("newly reachable", reach("gained")), ("no longer reachable", reach("lost"))]
        rows += [("empty in both", count("not_compared"))] if record["not_compared"] >= 0.5 else []
        rows += self._at_equilibrium()
        ends = self._plan.ends
        sides = map(counted, ends.shape, ("origin", "destination"))
        over = counted(record["centroids"], "centroid") if ends.square else " and ".join(sides)
        title = f"From {record['base']} to {record['other']}, over {over}:"
        return [title, *table(rows), *self._in_people(), *self._most_affected()]

    def _at_equilibrium(self) -> list[tuple[str, str]]:
        sides = self._record.get("equilibrium", {})
        rows = [
            (f"{self._record[side]} at equilibrium", f"{it.spent}, gap {it.convergence.gap:.1e}")
            for side, it in self.verdict.equilibria.items()
        ]
        by_side = [each["classes"] for each in sides.values() if "classes" in each]
        for name in by_side[0] if by_side else ():
            mean, lost = (
                " to ".join(format(each[name][key], form) for each in by_side)
                for key, form in (("mean_cost", ",.2f"), ("unassigned", ",.0f"))
            )
            stranded = any(each[name]["unassigned"] for each in by_side)
            rows.append((f"class {name}", f"mean cost {mean}" + f"; {lost} unassigned" * stranded))
        return rows

    def _in_people(self) -> list[str]:
        record, lines = self._record, list[str]()
        timed = self._measure.startswith("time")
        what = "travel time" if self._measure == "time" else self._measure
        words = ("minutes less", "minutes more") if timed else ("lower", "higher")
        for name, outcome in self._found.people.items():
            lines += [] if lines else [f"In people, by the mean {what} from their zone:"]
            lines.append(f"  {name}: {_outcome(asdict(outcome), *words, 2)}")
        for measure in self.verdict.access[1].measures if self.verdict.access else ():
            lines.append(f"In people, by {self.verdict.access[1].describe(measure)}:")
            for name, figures in record["access"][measure.name].items():
                lines.append(f"  {name}: {_outcome(figures, 'more', 'fewer', 0)}")
        return lines

    def _most_affected(self) -> list[str]:
        record, zones, lines = self._record, self._plan.centroids, []
        nodes = self.verdict.base.network.nodes
        names = (
            dict(zip(nodes.ids, nodes.names, strict=True))
            if self.verdict.base.zones is None
            else {}
        )
        names |= {} if zones.names is None else dict(zip(zones.ids, zones.names, strict=True))
        for key, most in record["most_affected"].items():
            shown = "{mean_change:+,.2f}" if key in ("lower", "higher") else f"{{{key}:,.0f}}"
            if most:
                lines.append(_TITLES[key].format(matrix=self._measure, unit=record["unit"]) + ":")
                lines += table(
                    (it["id"], shown.format(**it), names.get(it["id"], "")) for it in most
                )
        return lines


def _outcome(figures: dict[str, float], better: str, worse: str, digits: int) -> str:
    def side(count: float, verb: str, by: float, how: str) -> str:
        size = f", {by:,.{digits if by >= 10 else 2}f} {how} on average" if by == by else ""
        return f"{count:,.0f} {verb} ({percent(count, figures['people'])}{size})"

    gain = side(figures["gain"], "gain", figures["mean_gain"], better)
    return f"{gain}, and {side(figures['lose'], 'lose', figures['mean_loss'], worse)}."
