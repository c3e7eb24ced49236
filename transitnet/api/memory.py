"""A project that lives in memory, and so lasts as long as the program."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from transitnet.model.imported import Imported
from transitnet.model.parameters import Settings
from transitnet.model.zones import Zones
from transitnet.store.contents.scenarios import StoredScenarios
from transitnet.store.loading.loader import Stored


class MemoryStore:
    """Answers the calls that a ``Project`` makes of a ``Store``."""

    _changing = threading.Lock()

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

    def change_scenarios(self, change: Callable[[Stored], StoredScenarios]) -> None:
        """Keep what ``change`` makes of the project."""
        with self._changing:
            self._stored = replace(self._stored, scenarios=change(self._stored))

    def drop_scenario(self, name: str) -> None:
        """Remove a scenario that no other is built on."""
        self.change_scenarios(lambda stored: stored.scenarios.without(name))
