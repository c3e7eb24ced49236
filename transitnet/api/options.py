"""A study's options: read here once, and from here on one ``Setup``.

The many modules of edits are loaded only for a scenario, so that a plain skim starts sooner.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from transitnet.errors import UsageError, check_choice, did_you_mean
from transitnet.keywords import STUDY_OPTIONS, Edits, names_in
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters, Settings, check_settings, parse_assignments
from transitnet.model.period import Period, parse_date
from transitnet.model.scenario import BASE, Scenario
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.links.speeds import at_speeds
from transitnet.prepare.travel import quickest, travelling_by
from transitnet.readers.inputs.toml import read_parameters
from transitnet.store.store import Stored

_PLACES = ("zones", "origins", "destinations")
_AS_GIVEN = {each.name for each in fields(Setup)} & STUDY_OPTIONS.keys() - {"by", "quickest"}
"""The options that ``Setup`` takes as they were read. The others change what it holds."""


@dataclass(frozen=True, eq=False)
class Options:
    """The keywords of ``Project.study``, with their files read. A study is thus a snapshot."""

    given: Mapping[str, Any] = field(default_factory=dict)
    """By keyword, those that have no field here and are not left to their defaults."""
    params: Settings = field(default_factory=Settings)
    set: Settings = field(default_factory=Settings)
    scenario: Edited | None = None
    files: Mapping[str, Path] = field(default_factory=dict)
    """By option: the file that it was read from."""
    may_idle: bool = False
    """As in ``Setup``. It is no keyword: a question sets it where no service is an answer."""

    def updated(self, stored: Stored, changes: Mapping[str, object]) -> Options:
        """These options with some replaced. None restores a default."""
        for name in changes.keys() - STUDY_OPTIONS:
            fix = f"{did_you_mean(name, STUDY_OPTIONS)}The options are {', '.join(STUDY_OPTIONS)}."
            if name in Parameters().as_settings():
                fix = f"It is a parameter: give params={{{name!r}: ...}}."
            raise UsageError(f"a study has no option {name!r}", fix=fix)
        named = {name: changes.get(name) for name in (*_PLACES, "params", "scenario")}
        files, edited = {**self.files, **files_among(named)}, self.scenario
        if "scenario" in changes and (edited := Edited.of(changes["scenario"], stored)):
            files |= {f"scenario {at}": path for at, path in enumerate(edited.edits.inputs)}
        before = {**self.given, "params": self.params, "set": self.set}
        given = {name: value for name, value in before.items() if name not in changes}
        for name, value in changes.items():
            if value is not None and name != "scenario":
                given[name] = _read(name, value, (edited or stored).network)
        params, assigned = given.pop("params", {}), given.pop("set", {})
        return Options(given, params, assigned, edited, files, self.may_idle)

    def parameters(self, stored: Stored) -> Parameters:
        """The project's, then the scenario's, then those of this study."""
        of_scenario = self.scenario.settings if self.scenario else {}
        return Parameters().updated(stored.settings | of_scenario | self.params | self.set)

    def network(self, stored: Stored) -> Network:
        """At any speeds by class, and then with the scenario's edits."""
        edited, speeds = self.scenario, self.parameters(stored).family("speeds.")
        if not speeds or edited and edited.made_from:  # an equilibrium was found at those speeds
            return (edited or stored).network
        network = at_speeds(stored.network, speeds)
        return _made_again(edited, network, stored) if edited else network

    def setup(self, stored: Stored, source: str) -> Setup:
        """All that decides the study's costs."""
        edited = self.scenario
        values = {"zones": stored.zones, **self.given}
        setup = Setup(
            network=(network := self.network(stored)),
            base=None if network is stored.network and not edited else stored.network,
            parameters=self.parameters(stored),
            scenario=edited.edits.name if edited else None,
            source=source,
            sources=tuple(stored.sources),
            import_notes=stored.notes,
            imported_under=stored.imported_under,
            order=stored.order,
            orders=stored.orders,
            may_idle=self.may_idle,
            **{name: value for name, value in values.items() if name in _AS_GIVEN},
        )
        setup = travelling_by(setup, values["by"]) if "by" in values else setup
        return quickest(setup) if values.get("quickest") else setup


def _read(name: str, value: Any, network: Network) -> object:
    """One option's value, checked, in the form that ``Setup`` holds."""
    option = STUDY_OPTIONS[name]
    if name in _PLACES:
        from transitnet.readers.inputs.zones import read_zones  # it loads PyArrow, which is slow

        return value if isinstance(value, Zones) else read_zones(value, network)
    if option.choices and name != "by":  # the network knows which ways to travel it has
        check_choice(f"choice of {name}", value, option.choices)
    if option.is_switch and value not in (True, False):
        raise UsageError(f"{value!r} is neither True nor False", fix="Give one of those.")
    if option.is_switch:
        return bool(value)
    return names_in(value) if option.is_list else _READERS.get(name, str)(value)


@dataclass(frozen=True, eq=False)
class Edited:
    """A scenario, and the network that it makes."""

    edits: Scenario
    network: Network
    settings: Settings
    is_stored: bool
    warnings: tuple[str, ...] = ()
    made_from: Mapping[str, object] = field(default_factory=dict)
    """For the record: the demand and the gap, if the network is one at equilibrium."""
    sentences: Sequence[Sequence[str]] = ((),)
    """Its edits in words: a list for each base, and its own last."""

    @classmethod
    def of(cls, scenario: object, stored: Stored) -> Edited | None:
        """From a stored scenario's name, a TOML file or a dict. None for the base."""
        if scenario is None:
            return None
        from transitnet.prepare.scenario import apply_and_describe, warnings_of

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
        network, settings, sentences = apply_and_describe(stored.network, edits, stored.scenarios)
        warnings = tuple(warnings_of(edits, stored.scenarios))
        return cls(edits, network, settings, is_stored, warnings, sentences=sentences)


@keep(most=1)
def _made_again(edited: Edited, network: Network, stored: Stored) -> Network:
    from transitnet.prepare.scenario import apply_scenario

    return apply_scenario(network, edited.edits, stored.scenarios)[0]


def scenario_in(source: Edits, name: str | None = None, like: str | None = None) -> Scenario:
    """The scenario in a TOML file, or in a dict with the comments of the text ``like``."""
    from transitnet.readers.inputs.scenario import read_scenario

    return read_scenario(source if isinstance(source, Mapping) else Path(source), name, like=like)


def settings_in(params: object) -> Settings:
    """The parameters in a dict, a TOML file, or a list of ``NAME=VALUE``."""
    if isinstance(params, str | os.PathLike):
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


def names_of(given: Mapping[str, object]) -> dict[str, object]:
    """For a record: each file's name, or else what kind of thing stood in for a file."""

    def name_of(source: object) -> object:
        if isinstance(source, str | os.PathLike):
            return Path(source).name
        return f"({type(source).__name__} in Python)"

    return {key: name_of(source) for key, source in given.items() if source is not None}


_READERS: dict[str, Callable[[Any], object]] = {
    "date": parse_date,
    "period": Period.parse,
    "params": settings_in,
    "set": lambda given: settings_in([given] if isinstance(given, str) else given),
}
