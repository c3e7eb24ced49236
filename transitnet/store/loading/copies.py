"""Copies of the large tables as arrays, which load many times sooner than rows.

The tables are the truth. A copy is what reading them gives. It carries the stamp that they then
had, and is passed over unless they still have it.
"""

from __future__ import annotations

import hashlib
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import cast

import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.store import schema
from transitnet.store.contents import decomposition, network, scenarios, zones
from transitnet.store.loading import packing
from transitnet.store.tables.named_columns import noted_names
from transitnet.store.tables.project_tables import Tables

_PIECE_BYTES = 2**26


@dataclass(frozen=True)
class Part:
    """A part of a project that is read as one."""

    name: str
    tables: tuple[sa.Table, ...]
    """All that it is read from."""
    read: Callable[[Tables], object]
    copied: bool = False


def _read_record(tables: Tables) -> object:
    return *network.read_record(tables), network.read_project(tables)["imported_under"][0] or "0001"


MAIN = Part("main", network.MAIN_TABLES, network.read_main, True)
MODES = {
    mode: Part(mode, (schema.project, *graph.tables), partial(network.read_mode, mode=mode), True)
    for mode, graph in schema.MODES.items()
}
ZONES = Part("zones", (schema.project, *zones.ZONE_TABLES), zones.read_zones, True)
ORDERS = Part("orders", (schema.decomposition,), decomposition.read_orders)
SETTINGS = Part("settings", (schema.parameters,), scenarios.read_settings)
SCENARIOS = Part("scenarios", (schema.scenarios,), scenarios.read_scenarios)
RECORD = Part("record", (schema.project, *network.RECORD_TABLES), _read_record)
PARTS = (MAIN, *MODES.values(), ZONES, ORDERS, SETTINGS, SCENARIOS, RECORD)
WATCHED = tuple(dict.fromkeys(table.name for part in PARTS for table in part.tables))
"""The tables whose every change must be noticed."""


def read_stamps(tables: Tables) -> dict[str, str]:
    """By part, a text that changes with any change to what the part is read from."""
    stamps = tables.database.stamps(WATCHED)
    names = noted_names(tables.database) if "column_names" in tables.catalogue else {}

    def stamp(part: Part) -> str:
        own = [(stamps.get(table.name), names.get(table.name)) for table in part.tables]
        described = repr((packing.LAYOUT, tables.version, part.name, own))
        return hashlib.sha256(described.encode()).hexdigest()[:32]

    return {part.name: stamp(part) for part in PARTS}


def read_copy(tables: Tables, part: Part, stamp: str) -> bytes | None:
    """The part as it was packed, if the copy is whole and is of the tables as they now are."""
    if not part.copied or not _can_hold_copies(tables):
        return None
    query = f"SELECT piece FROM {schema.copies.name} WHERE stamp = '{stamp}' ORDER BY fid"
    pieces = tables.database.blobs(query)
    if len(pieces) < 2 or not all(isinstance(piece, bytes) for piece in pieces):
        return None
    packed = b"".join(cast(list[bytes], pieces[1:]))
    return packed if pieces[0] == _checksum(packed) else None


def renew(tables: Tables, parts: Iterable[Part] = PARTS) -> None:
    """Copy the parts that have changed. One that an edit has spoiled is left without a copy."""
    if not _can_hold_copies(tables):
        return
    table, connection, stamps = schema.copies, tables.connection, read_stamps(tables)
    for part in parts:
        stamp = stamps[part.name]
        if not part.copied or read_copy(tables, part, stamp) is not None:
            continue
        connection.execute(sa.delete(table).where(table.c.part == part.name))
        with suppress(StoreError):
            if part.name in MODES and not tables.any_rows(schema.MODES[part.name].nodes):
                continue
            packed = packing.pack(part.read(tables))
            pieces = (packed[at : at + _PIECE_BYTES] for at in range(0, len(packed), _PIECE_BYTES))
            for piece in (_checksum(packed), *pieces):
                row = part.name, stamp, piece
                tables.database.insert(table.name, list(table.columns)[1:], [row])


def _can_hold_copies(tables: Tables) -> bool:
    table = schema.copies
    return tables.has(table) and {*table.c.keys()} <= {*tables.catalogue.get(table.name, ())}


def _checksum(packed: bytes) -> bytes:
    return zlib.crc32(packed).to_bytes(4) + len(packed).to_bytes(8)
