"""The result of ``Study.assign``."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.analyses.busiest import busiest
from transitnet.api.congested_study import Congested, check_name
from transitnet.api.congestion import Equilibrium, Wanted
from transitnet.api.outputs import of_class
from transitnet.api.results.result import Mapped, PathLike, frame_of
from transitnet.api.telling import muted
from transitnet.api.text import percent, phases, table
from transitnet.errors import UsageError, counted
from transitnet.model.layer import Layer
from transitnet.routers.loads import Loads
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen, selected, with_selections
from transitnet.writers.atomic import protecting

if TYPE_CHECKING:
    from pandas import DataFrame

    from transitnet.api.results.skim import Skim
    from transitnet.api.study import Study

_OTHER_TABLES = ("turns", "unassigned", "select_link")
"""What an equilibrium may write beside its volumes."""


def assigned(
    study: Study,
    demand: Wanted,
    select_link: Any,
    equilibrium: Equilibrium | None,
    save: str | None,
    work: Work,
) -> Assignment:
    """The answer of ``Study.assign``."""
    chosen = Chosen.several(select_link, study._setup.network.nodes)
    if save is not None:
        if equilibrium is None:
            raise UsageError("--save needs --equilibrium", fix="Add it, or leave that out.")
        check_name(study, save)
    if equilibrium is not None:
        congested = equilibrium.reach(study, demand, work, chosen)
        result = Assignment(study, congested.loads, study._inputs(*congested.inputs), congested)
        if save is not None:
            result.save(save)
        return result
    if demand[0] is None:
        raise UsageError("there are no trips to assign", fix="Give the demand.")
    router, trips = study._router, study._demand(*demand)
    selections = [selected(router, trips, link, work) for link in chosen]
    loads = with_selections(router.load(trips, work), selections)
    return Assignment(study, loads, study._inputs(demand[0]))


class Assignment(Mapped):
    """Demand on the network. Each of its ``tables`` is an attribute, as a (Geo)DataFrame.

    ``volumes`` is by link, or by route and hop. Transit has ``stops``, ``routes``,
    ``route_stops`` and ``transfers`` too; ``unassigned`` has the trips that cannot travel,
    and ``select_link`` those that use a selected link.
    """

    def __init__(
        self,
        _study: Study,
        _loads: Loads,
        _inputs: Sequence[Path],
        _congested: Congested | None = None,
    ) -> None:
        self._congested = _congested
        self._setup, self._loads = _study._setup, _loads
        router, trips = _loads.router, _loads.trips
        notes, warnings = list(router.notes), list(router.warnings)
        if _congested is not None:
            notes, warnings = notes + _congested.notes, warnings + _congested.warnings
        if trips["unassigned"]:
            share = percent(trips["unassigned"], trips["total"])
            warnings.append(
                f"{counted(trips['unassigned'], 'trip')} ({share}) cannot travel. The table "
                "`unassigned` has the origins, and `transitnet explain` gives the cause for a pair."
            )
        record = router.metadata | {"trips": trips, "totals": _loads.totals}
        record |= _congested.summary() if _congested else {}
        if _loads.selections:
            record["select_link"] = [each.summary() for each in _loads.selections]
        record |= busiest(self._setup.network, _loads.layers)
        record |= _study._tell(notes, warnings) | {"seconds": dict(router.seconds)}
        metadata = router.metadata | ({"equilibrium": _congested.reached} if _congested else {})
        super().__init__(record, _metadata=metadata, _inputs=_inputs)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of its tables."""
        return tuple(self._loads.layers)

    def study(self, vehicles: str | None = None) -> Study:
        """The study with its congested times, for any further question; or as a class meets it."""
        return self._at_equilibrium().study(vehicles)

    def skim(self, vehicles: str | None = None, **asked: Any) -> Skim:
        """Short for ``study(vehicles).skim(**asked)``."""
        return self.study(vehicles).skim(**asked)

    def save(self, name: str) -> list[str]:
        """Store the congested times as a scenario, and one more for each class. Gives the names."""
        self._record["saved"] = saved = self._at_equilibrium().save(name)
        return saved

    @staticmethod
    def check_skims(path: PathLike, beside: PathLike | None = None) -> None:
        """Refuse a name that :meth:`write_skims` would, or that of the volumes, before any work."""
        from transitnet.writers.skim import check_output

        check_output(path)
        if beside is None:
            return
        out = Path(beside).resolve()
        tables = (out.with_suffix(f".{name}{out.suffix}") for name in _OTHER_TABLES)
        if Path(path).resolve() in (out, *tables):
            raise UsageError("the skims and the volumes cannot share a file", fix="Rename one.")

    def write_skims(self, path: PathLike, **asked: Any) -> list[Path]:
        """Write the congested skim. Each class has a file, such as ``peak_truck.omx``."""
        path, files = Path(path), []
        with protecting(self._inputs), muted():
            for each in self._at_equilibrium().classes:
                files.append(of_class(path, each.name))
                self.study(each.name or None).write_skim(files[-1], **asked)
        self._record["skims"] = files
        return files

    def _at_equilibrium(self) -> Congested:
        if self._congested is None:
            raise UsageError("this assignment has no congestion", fix="Give equilibrium=True.")
        return self._congested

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
        return f"{counted(round(self._loads.trips['assigned']), 'trip')}; {', '.join(self.tables)}"

    def _of_congestion(self) -> list[tuple[str, str]]:
        record = self._record
        if self._congested is None:
            return []
        ratio = self._loads.volumes.columns["volume_capacity"]
        steps, short = counted(record["iterations"], "iteration"), not record["converged"]
        rows = [
            ("gap", f"{record['gap']:.1e} after {steps}{', NOT converged' * short}"),
            ("objective", f"{record['objective']:,.2f}"),
            ("over capacity", f"{(ratio > 1).sum():,} of {counted(len(ratio), 'link')}"),
        ]
        line = "{assigned:,.1f} assigned, {unassigned:,.1f} unassigned, mean cost {mean_cost:,.2f}"
        for name, each in record.get("classes", {}).items():
            rows.append((f"class {name}", line.format(**each).removesuffix(", mean cost nan")))
        named = {"saved": "saved as", "skims": "skims in"}
        return rows + [
            (it, ", ".join(map(str, record[k]))) for k, it in named.items() if k in record
        ]

    def _lines(self) -> list[str]:
        record = self._record
        rows = [
            ("trips", ", ".join(f"{count:,.1f} {fate}" for fate, count in record["trips"].items())),
            *((name, f"{total:,.1f}") for name, total in record["totals"].items()),
            *self._of_congestion(),
            *(
                (f"{each['from']} to {each['to']}", f"{each['trips']:,.1f} trips use it")
                for each in record.get("select_link", ())
            ),
            ("seconds", phases(record["seconds"])),
        ]
        lines = ["Assigned:", *table(rows)]
        for kind in ("links", "stops"):
            if ranked := record.get(f"busiest_{kind}"):
                lines.append(f"The busiest {kind}:")
                count = "volume" if kind == "links" else "boardings"
                lines += table((f"{each[count]:>9,.0f}", each["name"]) for each in ranked)
        return lines
