"""The result of ``Study.assign``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from transitnet.analyses.busiest import busiest, told_apart
from transitnet.assignment.equilibrium import Equilibrium
from transitnet.assignment.selection import Selection
from transitnet.demand.counts.fit import GivenCounts
from transitnet.errors import UsageError, counted, percent
from transitnet.keywords import PathLike
from transitnet.model.layer import Layer
from transitnet.results.counts import fit_table
from transitnet.results.result import Call, Mapped, frame_of, remarks
from transitnet.results.skim import Skim
from transitnet.results.text import phases, table
from transitnet.routers.loads import Loads
from transitnet.routers.router import Router
from transitnet.writers.atomic import protecting
from transitnet.writers.skim import check_output

if TYPE_CHECKING:
    from pandas import DataFrame

_OTHER_TABLES = ("turns", "unassigned", "select_link", "counts", "unmatched_counts")
"""What an equilibrium may write beside its volumes."""


Congested = TypeVar("Congested", covariant=True)
"""A ``Study``, which no result imports."""


class Settled(Protocol[Congested]):
    """An equilibrium, with the study that it can be put back into."""

    @property
    def equilibrium(self) -> Equilibrium:
        """What was found."""

    def study(self, vehicles: str | None = None) -> Congested:
        """With its costs fixed as they now are, for all traffic or for one class."""

    def save(self, name: str) -> list[str]:
        """Store those as scenarios, and give their names."""

    def write_skims(self, path: Path, asked: Mapping[str, Any]) -> list[Path]:
        """Write their skims, and give the files."""


class _Table:
    """A table of an assignment as an attribute, which a type checker can see."""

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name

    def __get__(self, assignment: Assignment[Any], _: type) -> DataFrame:
        return self if assignment is None else assignment.table(self.name)


class Assignment(Mapped, Generic[Congested]):
    """Demand on the network. Each of its ``tables`` is an attribute, as a (Geo)DataFrame.

    ``volumes`` is by link, or by route and hop. Transit has ``stops``, ``routes``,
    ``route_stops`` and ``transfers`` too; ``unassigned`` has the trips that cannot travel,
    and ``select_link`` those that use a selected link. With counts, it has ``counts`` and
    ``unmatched_counts``.
    """

    volumes, turns, unassigned, select_link = _Table(), _Table(), _Table(), _Table()
    stops, routes, route_stops, transfers = _Table(), _Table(), _Table(), _Table()
    trips, trip_stops, counts, unmatched_counts = _Table(), _Table(), _Table(), _Table()

    def __init__(
        self,
        _loads: Loads,
        _selections: Sequence[Selection],
        _router: Router,
        _call: Call,
        _counts: GivenCounts | None,
        _settled: Settled[Congested] | None,
        _warnings: Sequence[str],
    ) -> None:
        self._loads, self._settled = _loads, _settled
        trips, found = _loads.trips, _settled.equilibrium if _settled else None
        notes = [*_router.notes, *(found.notes if found else ())]
        warnings = [*_router.warnings, *_warnings, *(found.warnings if found else ())]
        self._checked = checked = _counts and _counts.checked(_call.setup.network, _loads.flows)
        self._by_name = _loads.layers | (checked.layers(_call.setup.network) if checked else {})
        notes += checked.notes if checked else []
        warnings += checked.warnings if checked else []
        if trips["unassigned"]:
            share = percent(trips["unassigned"], trips["total"])
            warnings.append(
                f"{counted(trips['unassigned'], 'trip')} ({share}) cannot travel. The table "
                "`unassigned` has the origins, and `transitnet explain` gives the cause for a pair."
            )
        record = _router.metadata | {"trips": trips, "totals": _loads.totals}
        record |= found.summary() if found else {}
        record |= {"select_link": [it.summary() for it in _selections]} if _selections else {}
        record |= {"counts": checked.summary()} if checked else {}
        record |= busiest(_call.setup.network, _loads.layers)
        record |= remarks(notes, warnings) | {"seconds": dict(_router.seconds)}
        metadata = _router.metadata | ({"equilibrium": found.reached} if found else {})
        super().__init__(record, metadata, _call)

    @property
    def tables(self) -> tuple[str, ...]:
        """The names of its tables."""
        return tuple(self._by_name)

    def study(self, vehicles: str | None = None) -> Congested:
        """The study with its congested times, for any further question; or as a class meets it."""
        return self._at_equilibrium().study(vehicles)

    def skim(self, vehicles: str | None = None, **asked: Any) -> Skim:
        """Short for ``study(vehicles).skim(**asked)``."""
        study: Any = self.study(vehicles)
        return study.skim(**asked)

    def save(self, name: str) -> list[str]:
        """Store the congested times as a scenario, and one more for each class. Gives the names."""
        self._record["saved"] = saved = self._at_equilibrium().save(name)
        return saved

    @staticmethod
    def check_skims(path: PathLike, beside: PathLike | None = None) -> None:
        """Refuse a name that :meth:`write_skims` would, or that of the volumes, before any work."""
        check_output(path)
        if beside is None:
            return
        out = Path(beside).resolve()
        tables = (out.with_suffix(f".{name}{out.suffix}") for name in _OTHER_TABLES)
        if Path(path).resolve() in (out, *tables):
            raise UsageError("the skims and the volumes cannot share a file", fix="Rename one.")

    def write_skims(self, path: PathLike, **asked: Any) -> list[Path]:
        """Write the congested skim. Each class has a file, such as ``peak_truck.omx``."""
        with protecting(self.inputs):
            self._record["skims"] = files = self._at_equilibrium().write_skims(Path(path), asked)
        return files

    def _at_equilibrium(self) -> Settled[Congested]:
        if self._settled is None:
            raise UsageError("this assignment has no congestion", fix="Give equilibrium=True.")
        return self._settled

    def __dir__(self) -> list[str]:
        lacking = {name for name, it in vars(Assignment).items() if isinstance(it, _Table)}
        return sorted(set(super().__dir__()) - lacking | set(self.tables))

    def table(self, name: str) -> DataFrame:
        """One of its ``tables``."""
        if name not in self._by_name:
            raise AttributeError(f"an assignment of this network has no table {name!r}")
        return frame_of(self._by_name[name])

    def _layers(self) -> list[Layer]:
        return list(self._by_name.values())

    def _drawn(self, column: str | None) -> dict[str, Any]:
        of_counts = self._checked and column in (None, "counts")
        return {
            "found": self._checked.fit if self._checked and of_counts else self._loads,
            "centroids": self._loads.ends.centroids,
        }

    def _brief(self) -> str:
        return f"{counted(round(self._loads.trips['assigned']), 'trip')}; {', '.join(self.tables)}"

    def _of_congestion(self) -> list[tuple[str, str]]:
        record = self._record
        if self._settled is None:
            return []
        ratio = self._loads.volumes.columns["volume_capacity"]
        noun = "hop" if "routes" in self.tables else "link"
        steps, short = counted(record["iterations"], "iteration"), not record["converged"]
        rows = [
            ("gap", f"{record['gap']:.1e} after {steps}{', NOT converged' * short}"),
            ("objective", f"{record['objective']:,.2f}"),
            ("over capacity", f"{(ratio > 1).sum():,} of {counted(len(ratio), noun)}"),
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
        if fit := record.get("counts"):
            sizes = fit["by_size"] if len(fit["by_size"]) > 1 else {}
            groups = {f"group {name}": each for name, each in fit["by_group"].items()}
            return [*lines, "Against the counts:", *fit_table({"all": fit} | groups | sizes)]
        for kind in ("links", "stops"):
            if ranked := record.get(f"busiest_{kind}"):
                lines.append(f"The busiest {kind}:")
                count = "volume" if kind == "links" else "boardings"
                ids = [it.get("stop") or f"{it['from']} → {it['to']}" for it in ranked]
                names = told_apart([each["name"] for each in ranked], ids)
                lines += table(zip((f"{it[count]:>9,.0f}" for it in ranked), names, strict=True))
        return lines


def equilibrium_of(result: object) -> Equilibrium | None:
    """What lies under an assignment at equilibrium."""
    return (
        result._settled.equilibrium if isinstance(result, Assignment) and result._settled else None
    )
