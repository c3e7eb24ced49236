"""Project: a thin front that calls the stages in order."""

from __future__ import annotations

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transitnet.errors import InputError, TransitnetWarning, UsageError
from transitnet.model.imported import Imported, Note
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters, Settings, check_settings
from transitnet.model.period import Period, parse_date
from transitnet.model.scenario import BASE, Scenario
from transitnet.model.setup import Setup
from transitnet.store.location import is_project
from transitnet.store.scenarios import StoredScenarios
from transitnet.store.store import Location, Store, Stored

if TYPE_CHECKING:
    from transitnet.skim import Skim


def import_network(
    project: Location,
    *files: Any,
    format: str | None = None,
    crs: object = None,
    replace: bool = False,
    **options: Any,
) -> Project:
    """Read a network into a new project: a GeoPackage's path, or a ``postgresql://`` URL.

    ``files`` are paths or a GeoDataFrame of lines, and ``options`` the other flags of
    ``transitnet import``, with underscores. Rows that were dropped or repaired are warned of.
    """
    from transitnet.readers.sources import read_network

    imported = read_network(files, format=format, crs=crs, **options)
    store = Store.create(project, imported, replace=replace)
    _warn(map(str, store.notes))
    return Project(store)


def open_project(project: Location) -> Project:
    """Open a project: a GeoPackage's path, or a ``postgresql://`` URL."""
    return Project(Store.open(project))


def open_source(source: Location) -> Project:
    """Open a project, or import anything else into memory for one run."""
    if is_project(source):
        return open_project(source)
    from transitnet.readers.sources import read_network

    return Project(read_network([source]))


class Project:
    """One network with its zones, parameters and scenarios.

    Get one from :func:`import_network` or :func:`open_project`. Each method reads the database
    afresh, so edits by other programs are always seen.
    """

    def __init__(self, _source: Store | Imported) -> None:
        self._source = _source

    def __repr__(self) -> str:
        return f"<Project {self._name}>"

    def set_zones(self, zones: Any, *, crs: object = None) -> None:
        """Replace the zones with those in a file or a (Geo)DataFrame."""
        from transitnet.readers.inputs.zones import read_zones

        self._writable().save_zones(read_zones(zones, self._network(), crs=crs))

    def decompose(self) -> dict[str, Any]:
        """Store the decomposition and the elimination order, and return the compression."""
        from transitnet.prepare.stop_graph import stop_graph
        from transitnet.routers.decomposition import decompose

        graph = stop_graph(self._network())
        decomposition = decompose(graph)
        self._writable().save_decomposition(decomposition, graph)
        return decomposition.summary()

    def skim(
        self,
        *,
        date: str | datetime.date | None = None,
        period: str | None = None,
        method: str = "strategies",
        matrices: Sequence[str] | None = None,
        params: Mapping[str, Any] | Location | None = None,
        zones: Any = None,
        scenario: Location | None = None,
        modes: Sequence[str] | None = None,
        between: str = "zones",
        intrazonal: str = "zero",
        threads: int | None = None,
    ) -> Skim:
        """Compute cost matrices in memory. The options are those of ``transitnet skim``.

        ``params`` is a dict or a TOML file, and ``scenario`` a stored name or a TOML file.
        """
        from transitnet.routers.choice import plan_skim
        from transitnet.routers.plan import with_reach
        from transitnet.skim import Skim

        setup = self._study(
            date=date,
            period=period,
            method=method,
            params=params,
            zones=zones,
            scenario=scenario,
            modes=modes,
            between=between,
            intrazonal=intrazonal,
        )
        names = _names(matrices)
        plan = plan_skim(setup, with_reach(names), threads)
        _warn(plan.warnings)
        return Skim(plan, plan.compute(threads), tuple(dict.fromkeys(names or plan.names)))

    @property
    def _store(self) -> Store | None:
        return self._source if isinstance(self._source, Store) else None

    @property
    def _name(self) -> str:
        source = self._source
        return source.name if isinstance(source, Store) else ", ".join(source.sources)

    @property
    def _import_notes(self) -> tuple[Note, ...]:
        return self._source.notes

    def _writable(self) -> Store:
        if not isinstance(self._source, Store):
            fix = "Make one with `transitnet import`."
            raise InputError("this is not a project", file=self._name, fix=fix)
        return self._source

    def _load(self) -> Stored:
        if isinstance(source := self._source, Store):
            return source.load()
        scenarios = StoredScenarios(self._name, {})
        return Stored(
            source.network, source.zones, {}, None, scenarios, source.sources, source.notes
        )

    def _network(self) -> Network:
        return self._load().network

    def _study(
        self,
        *,
        date: str | datetime.date | None = None,
        period: str | None = None,
        params: Mapping[str, Any] | Location | None = None,
        zones: Any = None,
        scenario: Location | None = None,
        modes: Sequence[str] | None = None,
        stored: Stored | None = None,
        **choices: Any,
    ) -> Setup:
        """Resolve a run's options. ``stored`` is a snapshot that the caller has already loaded."""
        day = None if date is None else parse_date(date)
        hours = None if period is None else Period.parse(period)
        own = _settings(params)
        stored = stored or self._load()
        network, of_scenario = stored.network, Settings()
        if (edits := scenario_named(scenario, stored)) is not None:
            from transitnet.prepare.scenario import apply_scenario

            network, of_scenario = apply_scenario(network, edits, stored.scenarios)
        if zones is not None:
            from transitnet.readers.inputs.zones import read_zones

            zones = read_zones(zones, network)
        return Setup(
            network=network,
            zones=stored.zones if zones is None else zones,
            parameters=Parameters().updated(stored.settings | of_scenario | own),
            date=day,
            period=hours,
            modes=_names(modes),
            scenario=edits.name if edits else None,
            source=self._name,
            order=stored.order,
            **choices,
        )


def scenario_named(scenario: Location | None, stored: Stored) -> Scenario | None:
    """A stored scenario, or else one in a TOML file; None for the base."""
    if not isinstance(scenario, str | os.PathLike | None):
        raise UsageError(
            f"scenario cannot be {scenario!r}", fix="Give a name, or a TOML file's path."
        )
    name = BASE if scenario is None else os.fspath(scenario)
    if name == BASE:
        return None
    if name not in stored.scenarios and name.lower().endswith(".toml"):
        from transitnet.readers.inputs.scenario import read_scenario

        return read_scenario(Path(name))
    stored.scenarios.require(name)
    return stored.scenarios[name]


def _settings(params: Mapping[str, Any] | Location | None) -> Settings:
    if isinstance(params, str | os.PathLike):
        from transitnet.readers.inputs.parameters import read_parameters

        return read_parameters(Path(params))
    if not isinstance(params, Mapping | None):
        raise UsageError(f"params cannot be {params!r}", fix="Give a dict, or a TOML file's path.")
    return check_settings(params or {})


def _names(names: Sequence[str] | None) -> tuple[str, ...] | None:
    """A list of names, or one string of them with commas between."""
    if names is None:
        return None
    return tuple(
        str(name).strip() for name in (names.split(",") if isinstance(names, str) else names)
    )


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, TransitnetWarning, stacklevel=3)
