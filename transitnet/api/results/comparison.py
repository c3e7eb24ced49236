"""The result of ``Study.compare``."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.analyses.access import Access, AccessQuestion
from transitnet.analyses.compare import Difference, compare, shared_centroids
from transitnet.analyses.people import Outcome, weights_of
from transitnet.analyses.volume_change import volume_changes
from transitnet.analyses.zone_layer import zone_layer
from transitnet.api.congestion import Equilibrium, comparison_notes
from transitnet.api.results.access import measured
from transitnet.api.results.result import Mapped, PathLike, frame_of
from transitnet.api.text import percent, table
from transitnet.errors import UsageError, counted
from transitnet.model.layer import Layer
from transitnet.model.scenario import BASE
from transitnet.routers.plan import Progress, SkimPlan, Work
from transitnet.writers.atomic import protecting

if TYPE_CHECKING:
    from pandas import DataFrame

    from transitnet.api.study import Study

_MATRIX_FORMATS = (".omx", ".csv", ".parquet")
_TITLES = {
    "lower": "Greatest fall in mean {matrix} from",
    "higher": "Greatest rise in mean {matrix} from",
    "gained": "Most {unit} newly reachable from",
    "lost": "Most {unit} no longer reachable from",
}


class Change(Mapped):
    """Who gains and who loses. A change is the other study less the first; a row is a zone."""

    def __init__(
        self,
        _studies: tuple[Study, Study],
        _matrices: Sequence[str] | None,
        *,
        ratio: bool,
        demand: tuple[Any, str | None, str | None],
        groups: Sequence[str],
        question: AccessQuestion | None,
        work: Work,
        equilibrium: Equilibrium | None = None,
    ) -> None:
        if demand[1] and demand[0] is None:
            raise UsageError("--demand-matrix needs --demand", fix="Give both, or neither.")
        zones, notes = shared_centroids(*(each._setup for each in _studies))
        base, other = _studies if zones is None else (it.replace(zones=zones) for it in _studies)
        self._setup, self._before, self._work = other._setup, base._setup, work
        names, warnings, inputs = _names(base, other), _overridden(base, other), list[object]()
        self._congested = equilibrium.reach_both(base, other, demand, work) if equilibrium else {}
        base, other = (
            self._congested[side].study() if side in self._congested else study
            for side, study in zip(names, (base, other), strict=True)
        )
        for side, each in self._congested.items():
            warnings += [f"In {names[side]}: {it}" for it in each.warnings]
            inputs += each.inputs
        left_out = comparison_notes(base, other, self._congested)
        for study in () if _matrices else (base, other):
            study._router.hold("cost", work)
        plan = Difference.plan(base._router, other._router, _matrices, ratio, work.threads)
        reached = {side: each.reached for side, each in self._congested.items()}
        plan = replace(plan, metadata=plan.metadata | names)
        if reached:
            plan = replace(plan, metadata=plan.metadata | {"equilibrium": reached})
        trips = None if demand[0] is None else base._demand(*demand)
        people = {str(name): it for name, it in (weights_of(plan.centroids, g) for g in groups)}
        self._found = found = compare(plan, trips, people, work)
        self._access: Sequence[Access] = ()
        if question is not None:
            self._access = [measured(each, question, work) for each in (base, other)]
            notes += self._access[1].notes
            warnings += [it for side in self._access for it in side.warnings]
        record = plan.metadata | found.summary() | {"centroids": len(plan.ids)}
        record |= {"most_affected": found.most_affected(), "output": None}
        if self._congested:
            record["equilibrium"] = {side: it.summary() for side, it in self._congested.items()}
        if people:
            record["people"] = {name: asdict(each) for name, each in found.people.items()}
        if self._access:
            record["access"] = _access_outcomes(*self._access)
        record |= base._tell([*plan.notes, *notes, *left_out], [*plan.warnings, *warnings])
        named = Path(demand[0]).name if isinstance(demand[0], str | Path) else None
        metadata = plan.metadata | {"matrix": found.matrix, "demand": named}
        inputs = [*base._inputs(demand[0], *inputs), *other._inputs()]
        super().__init__(record, _metadata=metadata, _inputs=inputs)

    @classmethod
    def check_output(cls, path: PathLike, by_zone: bool = False) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        from transitnet.writers.skim import check_output

        (super().check_output if cls._by_zone(path, by_zone) else check_output)(path)

    @staticmethod
    def _by_zone(path: PathLike, asked: bool) -> bool:
        return asked or Path(path).suffix.lower() not in _MATRIX_FORMATS

    def write(
        self, path: PathLike, *, by_zone: bool = False, progress: Progress | None = None
    ) -> list[Path]:
        """Write matrices (OMX, CSV, Parquet), or a row a zone: a layer, a PNG, or ``by_zone``."""
        from transitnet.writers.skim import write_skim

        started = time.perf_counter()
        with protecting(self._inputs):
            self.check_output(path, by_zone)
            if self._by_zone(path, by_zone):
                files = self._write(Path(path))
            else:
                work = replace(self._work, progress=progress)
                files = write_skim(self._plan, path, **vars(work)).files
        return self._wrote(path, files, started)

    @property
    def _plan(self) -> SkimPlan:
        return self._found.plan

    def _layers(self) -> list[Layer]:
        columns = self._found.by_zone()
        for before, after in zip(*(each.measures for each in self._access), strict=True):
            both = {"base": before.values, "other": after.values}
            both["change"] = after.values - before.values
            columns |= {f"{after.name}_{part}": values for part, values in both.items()}
        geographic = self._setup.network.geographic
        layers = [zone_layer("compare", self._plan.centroids, columns, geographic)]
        return layers + ([self._volumes()] if len(self._congested) == 2 else [])

    @property
    def volumes(self) -> DataFrame:
        """Each link's volume and time on both sides, after ``equilibrium=True``."""
        if len(self._congested) < 2:
            raise UsageError("this comparison has no volumes", fix="Give equilibrium=True.")
        return frame_of(self._volumes())

    def _volumes(self) -> Layer:
        return volume_changes(*(each.loads.volumes for each in self._congested.values()))

    def _drawn(self, column: str | None) -> dict[str, Any]:
        from transitnet.maps import Changes

        layer, views = self._layers()[0], Changes(self._found, self._access)
        found = layer if column in layer.columns and column not in views.of_access else views
        same_way = self._before.by == self._setup.by
        before = self._before.network if same_way else None
        return {"found": found, "centroids": self._plan.centroids, "before": before}

    @property
    def _measure(self) -> str:
        """The matrix that is summed up, in a planner's word."""
        timed = self._before.quickest and self._setup.quickest and self._found.matrix == "cost"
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
        sides, rows = self._record.get("equilibrium", {}), []
        for side, each in sides.items():
            spent = f"{each['totals']['congested_time'] / 60:,.0f} vehicle-hours"
            rows.append((f"{self._record[side]} at equilibrium", f"{spent}, gap {each['gap']:.1e}"))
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
        for measure in self._access[1].measures if self._access else ():
            lines.append(f"In people, by {self._access[1].describe(measure)}:")
            for name, figures in record["access"][measure.name].items():
                lines.append(f"  {name}: {_outcome(figures, 'more', 'fewer', 0)}")
        return lines

    def _most_affected(self) -> list[str]:
        record, zones, lines = self._record, self._plan.centroids, []
        nodes = self._before.network.nodes
        names = dict(zip(nodes.ids, nodes.names, strict=True)) if self._before.zones is None else {}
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


def _access_outcomes(before: Access, after: Access) -> dict[str, Any]:
    """By measure, then by group."""
    groups = after.groups or {after.weight or "zones": after.weights}
    outcomes = {}
    for old, new in zip(before.measures, after.measures, strict=True):
        change = new.values - old.values
        change[abs(change) <= 1e-6 * new.values] = 0
        outcomes[new.name] = {
            name: asdict(Outcome.of(people, change, change))
            | {"mean_base": old.summary(people)["mean"], "mean_other": new.summary(people)["mean"]}
            for name, people in groups.items()
        }
    return outcomes


def _names(*studies: Study) -> dict[str, str]:
    """What to call the two sides: by scenario, and by the first other option that differs."""
    setups = [each._setup for each in studies]
    names = [setup.scenario or BASE for setup in setups]
    ways = [it.by or ("transit" if it.network.transit else it.network.mode) for it in setups]
    options = ("method", "date", "period", "access_by")
    differing = ([getattr(it, name) for it in setups] for name in options)
    if told := next((each for each in (ways, *differing) if each[0] != each[1]), None):
        told = [str(each or "default") for each in told]
        names = [
            it if name == BASE else f"{it}:{name}" for it, name in zip(told, names, strict=True)
        ]
    return dict(zip(("base", "other"), names, strict=True))


def _overridden(*studies: Study) -> list[str]:
    """A warning of the parameters that the scenarios part on, and that the study then levels."""
    own = [
        replace(it._options, params={}, set={}).parameters(it._snapshot.stored) for it in studies
    ]
    used = [each._options.parameters(each._snapshot.stored) for each in studies]
    differ = [
        {name for name, _ in a.as_settings().items() ^ b.as_settings().items()}
        for a, b in (own, used)
    ]
    if lost := sorted(differ[0] - differ[1]):
        return [f"The two differ in {', '.join(lost)}, but --set or --params gives both one value."]
    return []
