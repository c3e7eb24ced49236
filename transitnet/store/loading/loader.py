"""A project in memory, of which only the parts that have changed are read again."""

from __future__ import annotations

from collections import UserDict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from transitnet.errors import StoreError
from transitnet.model.decomposition import EliminationOrder
from transitnet.model.imported import Imported, Note
from transitnet.model.network import Network
from transitnet.model.parameters import Settings
from transitnet.model.zones import Zones
from transitnet.store import schema
from transitnet.store.contents.network import read_mode
from transitnet.store.contents.scenarios import StoredScenarios
from transitnet.store.loading import copies, packing
from transitnet.store.tables.project_tables import Tables
from transitnet.store.versions import VERSIONS

_Kept = TypeVar("_Kept")


@dataclass(frozen=True, eq=False)
class Stored:
    """All that a skim needs of a project, as it was at one moment. Nothing may alter it."""

    network: Network
    zones: Zones | None
    settings: Settings
    orders: dict[str, EliminationOrder]
    """By mode. ``""`` is the main network, and ``walk`` a transit network's streets."""
    scenarios: StoredScenarios
    sources: tuple[str, ...]
    notes: tuple[Note, ...]
    imported_under: str = VERSIONS[-1]
    """The format in which the network was imported. ``0001`` kept no other modes, capacities,
    turns, labels or timetable detail, and an upgrade cannot supply them."""
    version: str = VERSIONS[-1]
    """The format that the project is in."""

    @classmethod
    def of(cls, imported: Imported, name: str) -> Stored:
        """A network that was read into memory, as a new project would hold it."""
        none = StoredScenarios(name, {})
        return cls(imported.network, imported.zones, {}, {}, none, imported.sources, imported.notes)

    @property
    def order(self) -> EliminationOrder | None:
        """The main network's."""
        return self.orders.get("")


class _Waiting:
    """A mode's network as the snapshot found it: packed, read already, or spoiled by an edit."""

    def __init__(self, found: bytes | Network | StoreError) -> None:
        self._found = found

    @property
    def network(self) -> Network:
        if isinstance(self._found, StoreError):
            raise self._found.with_traceback(None)
        if isinstance(self._found, bytes):
            self._found = cast(Network, packing.unpack(self._found))
        return self._found


class _Modes(UserDict[str, Any]):
    """Networks by mode, each unpacked when it is first asked for."""

    def __getitem__(self, mode: str) -> Network:
        found = self.data[mode]
        return found.network if isinstance(found, _Waiting) else found


class Loader:
    """Reads a project, and keeps each part for as long as its tables keep their stamp."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[object, Any]] = {}
        self.rows_read = 0
        """How many rows have been read for want of a copy."""

    def read(self, tables: Tables) -> Stored:
        """Read and check all that a skim needs. What has not changed is the same object."""
        stamps = copies.read_stamps(tables)

        def part(wanted: copies.Part) -> Any:
            def read() -> object:
                packed = copies.read_copy(tables, wanted, stamps[wanted.name])
                return wanted.read(tables) if packed is None else packing.unpack(packed)

            return self._keep(wanted.name, stamps[wanted.name], read)

        def mode(name: str) -> _Waiting | None:
            return self._keep(name, stamps[name], lambda: _read_mode(tables, name, stamps[name]))

        def network() -> Network:
            main = part(copies.MAIN)
            found = {name: waiting for name in copies.MODES if (waiting := mode(name))}
            streets = found.pop("walk").network if main.transit and "walk" in found else None
            return replace(main, streets=streets, others=cast(dict[str, Network], _Modes(found)))

        def stored() -> Stored:
            rest = (copies.ZONES, copies.SETTINGS, copies.ORDERS, copies.SCENARIOS)
            stamp = [stamps[name] for name in (copies.MAIN.name, *copies.MODES)]
            whole = self._keep("network", stamp, network)
            return replace(
                Stored(whole, *map(part, rest), *part(copies.RECORD)), version=tables.version
            )

        before = tables.rows_read
        found = self._keep("stored", stamps, stored)
        self.rows_read += tables.rows_read - before
        return found

    def _keep(self, name: str, stamp: object, read: Callable[[], _Kept]) -> _Kept:
        kept = self._kept.get(name)
        if kept is None or kept[0] != stamp:
            kept = self._kept[name] = stamp, read()
        return kept[1]


def _read_mode(tables: Tables, mode: str, stamp: str) -> _Waiting | None:
    """None if the project lacks the mode. A spoiled one holds up no work on the others."""
    part = copies.MODES[mode]
    try:
        if not tables.any_rows(schema.MODES[mode].nodes):
            return None
        return _Waiting(copies.read_copy(tables, part, stamp) or read_mode(tables, mode))
    except StoreError as error:
        return _Waiting(error)
