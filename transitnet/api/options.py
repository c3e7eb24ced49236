"""A study's options: read here once, and from here on one ``Setup``."""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from transitnet.api.text import names_in
from transitnet.errors import UsageError, did_you_mean
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters, Settings, check_settings, parse_assignments
from transitnet.model.period import Period, parse_date
from transitnet.model.scenario import BASE, Scenario
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.travel import quickest, travelling_by
from transitnet.store.store import Stored

_PLACES = ("zones", "origins", "destinations")
_AS_GIVEN = ("date", "period", "method", "modes", "between", "intrazonal", "access_by", "arrive_by")
"""The options that ``Setup`` has under the same name, and with the same value."""


@dataclass(frozen=True, eq=False)
class Options:
    """The keywords of ``Project.study``, with their files read. A study is thus a snapshot."""

    date: datetime.date | None = None
    period: Period | None = None
    method: str = "strategies"
    modes: tuple[str, ...] | None = None
    between: str = "zones"
    intrazonal: str = "zero"
    by: str | None = None
    access_by: str = "walk"
    quickest: bool = False
    arrive_by: bool = False
    warm: bool = False
    params: Settings = field(default_factory=Settings)
    set: Settings = field(default_factory=Settings)
    scenario: Edited | None = None
    zones: Zones | None = None
    origins: Zones | None = None
    destinations: Zones | None = None
    files: dict[str, Path] = field(default_factory=dict)
    """By option: the file that it was read from."""

    def updated(self, stored: Stored, given: Mapping[str, Any]) -> Options:
        """These options with some replaced. None restores a default."""
        known = [each.name for each in fields(self) if each.name != "files"]
        for name in given.keys() - known:
            fix = f"{did_you_mean(name, known)}The options are {', '.join(known)}."
            if name in Parameters().as_settings():
                fix = f"It is a parameter: give params={{{name!r}: ...}}."
            raise UsageError(f"a study has no option {name!r}", fix=fix)
        read: dict[str, Any] = {}
        for name in filter(given.__contains__, known):  # in this order, so the scenario is known
            if given[name] is None:
                read[name] = getattr(Options(), name)
            elif name == "scenario":
                read[name] = Edited.of(given[name], stored)
            elif name in _PLACES:
                edited = read.get("scenario", self.scenario)
                read[name] = places_in(given[name], (edited or stored).network)
            else:
                read[name] = _READERS.get(name, lambda value: value)(given[name])
        files = self.files | files_among({name: given[name] for name in _FILES if name in given})
        if edited := read.get("scenario"):
            files |= {f"scenario {at}": path for at, path in enumerate(edited.edits.inputs)}
        return replace(self, **read, files=files)

    def parameters(self, stored: Stored) -> Parameters:
        """The project's, then the scenario's, then those of this study."""
        of_scenario = self.scenario.settings if self.scenario else {}
        return Parameters().updated(stored.settings | of_scenario | self.params | self.set)

    def setup(self, stored: Stored, source: str) -> Setup:
        """All that decides the study's costs."""
        edited = self.scenario
        setup = Setup(
            network=(edited or stored).network,
            base=stored.network if edited else None,
            zones=stored.zones if self.zones is None else self.zones,
            origins=self.origins,
            destinations=self.destinations,
            parameters=self.parameters(stored),
            scenario=edited.edits.name if edited else None,
            source=source,
            sources=tuple(stored.sources),
            import_notes=stored.notes,
            imported_under=stored.imported_under,
            order=stored.order,
            orders=stored.orders,
            warm=self.warm,
            **{name: getattr(self, name) for name in _AS_GIVEN},
        )
        setup = setup if self.by is None else travelling_by(setup, self.by)
        return quickest(setup) if self.quickest else setup


@dataclass(frozen=True, eq=False)
class Edited:
    """A scenario, and the network that it makes."""

    edits: Scenario
    network: Network
    settings: Settings
    is_stored: bool
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, scenario: Any, stored: Stored) -> Edited | None:
        """From a stored scenario's name, a TOML file or a dict. None for the base."""
        from transitnet.prepare.scenario import apply_scenario, warnings_of

        if not isinstance(scenario, str | os.PathLike | Mapping):
            raise UsageError(
                f"scenario cannot be {scenario!r}",
                fix="Give a name, a TOML file's path, or a dict.",
            )
        name = "" if isinstance(scenario, Mapping) else os.fspath(scenario)
        if name == BASE:
            return None
        is_stored = name in stored.scenarios
        if not is_stored and (isinstance(scenario, Mapping) or name.lower().endswith(".toml")):
            edits = scenario_in(scenario)
        else:
            stored.scenarios.require(name)
            edits = stored.scenarios[name]
        network, settings = apply_scenario(stored.network, edits, stored.scenarios)
        return cls(edits, network, settings, is_stored, tuple(warnings_of(edits, stored.scenarios)))


def scenario_in(source: Any, name: str | None = None) -> Scenario:
    """The scenario in a TOML file or a dict."""
    from transitnet.readers.inputs.scenario import read_scenario

    return read_scenario(source if isinstance(source, Mapping) else Path(source), name)


def places_in(source: Any, network: Network) -> Zones:
    """The places in a file or a data frame."""
    if isinstance(source, Zones):
        return source
    from transitnet.readers.inputs.zones import read_zones

    return read_zones(source, network)


def settings_in(params: Any) -> Settings:
    """The parameters in a dict, a TOML file, or a list of ``NAME=VALUE``."""
    if isinstance(params, str | os.PathLike):
        from transitnet.readers.inputs.parameters import read_parameters

        return read_parameters(Path(params))
    if isinstance(params, list | tuple) and all(isinstance(each, str) for each in params):
        return parse_assignments(params)
    if not isinstance(params, Mapping):
        raise UsageError(f"params cannot be {params!r}", fix="Give a dict, or a TOML file's path.")
    return check_settings(params)


def files_among(values: Mapping[Any, object]) -> dict[Any, Path]:
    """Those that are paths, made absolute so that they outlast a change of folder."""
    paths = {key: it for key, it in values.items() if isinstance(it, str | os.PathLike)}
    return {key: Path(it).absolute() for key, it in paths.items() if "://" not in os.fspath(it)}


def _yes_or_no(given: Any) -> bool:
    if given not in (True, False):
        raise UsageError(f"{given!r} is neither True nor False", fix="Give one of those.")
    return bool(given)


_FILES = (*_PLACES, "params", "scenario")
_READERS: dict[str, Any] = {
    "date": parse_date,
    "period": Period.parse,
    "modes": names_in,
    "quickest": _yes_or_no,
    "arrive_by": _yes_or_no,
    "params": settings_in,
    "set": lambda given: settings_in([given] if isinstance(given, str) else given),
}
