"""A project that lives in memory, and so lasts as long as the program."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from transitnet.errors import InputError
from transitnet.model.imported import Imported
from transitnet.model.parameters import Settings
from transitnet.model.scenario import Scenario
from transitnet.model.zones import Zones
from transitnet.store.contents.scenarios import StoredScenarios
from transitnet.store.loading.loader import Stored


class MemoryStore:
    """Answers the calls that a ``Project`` makes of a ``Store``."""

    def __init__(self, imported: Imported) -> None:
        self.name, self.notes = ", ".join(imported.sources), imported.notes
        self._stored = Stored.of(imported, self.name)

    def load(self) -> Stored:
        """As it now is."""
        return self._stored

    def load_with_results(self) -> tuple[Stored, dict[str, str], list[Any]]:
        """There is never a decomposition or a saved run."""
        return self._stored, {}, []

    def load_settings(self) -> Settings:
        """The parameters that were set."""
        return self._stored.settings

    def load_scenarios(self) -> StoredScenarios:
        """The scenarios that were added."""
        return self._stored.scenarios

    def save_zones(self, zones: Zones) -> None:
        """Replace the zones."""
        self._stored = replace(self._stored, zones=zones)

    def save_settings(self, changes: Settings) -> Settings:
        """Set some parameters, and return all that are set."""
        self._stored = replace(self._stored, settings=self._stored.settings | changes)
        return self._stored.settings

    def save_scenario(self, scenario: Scenario, check: Callable[[Stored], None], **_: Any) -> bool:
        """Keep a scenario that passes the check, and say whether it replaced one."""
        texts = dict(self._stored.scenarios.texts)
        changed = self._with_scenarios(texts | {scenario.name: scenario.text})
        check(changed)
        self._stored = changed
        return scenario.name in texts

    def drop_scenario(self, name: str) -> None:
        """Remove a scenario that no other is built on."""
        scenarios = self._stored.scenarios
        scenarios.require(name)
        for built in scenarios.built_on(name):
            raise InputError(f"{built!r} is built on {name!r}", fix="Drop that one first.")
        texts = {key: text for key, text in scenarios.texts.items() if key != name}
        self._stored = self._with_scenarios(texts)

    def _with_scenarios(self, texts: dict[str, str]) -> Stored:
        return replace(self._stored, scenarios=StoredScenarios(self.name, texts))
