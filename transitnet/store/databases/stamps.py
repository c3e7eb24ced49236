"""How a GeoPackage's tables show that they have changed.

Triggers give a table a new random stamp with every row that any program writes. They do nothing
else. Where a table lacks them, as in format 0001, a digest of the whole file stands in.
"""

from __future__ import annotations

import hashlib
import secrets
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

_TABLE = "transitnet_stamps"
_EVENTS = ("insert", "update", "delete")
_SCHEMA = ""
"""The row of this name has SQLite's count of changes to the schema, as our last write left it.
While another program has changed it since, the triggers may have been off for a time."""
_LARGEST_DIGESTED_BYTES = 2**29


def moment(driver: sqlite3.Connection, tables: Sequence[str]) -> object:
    """All that shows a change to the tables, to their columns' names, or to the format."""
    small = ("alembic_version", "column_names")
    with suppress(sqlite3.Error):
        rows = [driver.execute(f"SELECT * FROM {table}").fetchall() for table in small]
        return rows, read_stamps(driver, tables)
    return None


def read_stamps(driver: sqlite3.Connection, tables: Sequence[str]) -> dict[str, str]:
    """The stamp of each table, in the open transaction."""
    stamps = _recorded(driver)
    count = _schema_changes(driver)
    doubt = None if stamps.get(_SCHEMA) == count else count
    watched = stamps.keys() & (_with_triggers(driver, tables) if doubt is not None else tables)
    # Two copies of a file may have had as many changes to their schemas, but not the same ones.
    declared = dict(driver.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'"))
    # A table that an older format lacks cannot change unseen.
    whole = _digest(driver) if (declared.keys() & tables) - watched else ""
    systems = _coordinate_systems(driver)
    own = {
        name: f"{stamps[name]} {doubt} {systems.get(name)} {declared.get(name)}" for name in watched
    }
    return {name: own.get(name, whole) for name in tables}


@contextmanager
def watching(driver: sqlite3.Connection, tables: Sequence[str]) -> Iterator[None]:
    """For a write of ours, after which every table has its triggers and a stamp to trust."""
    trusted = _recorded(driver).get(_SCHEMA) == _schema_changes(driver)
    yield
    if not _exists(driver, _TABLE):
        return
    watched = _with_triggers(driver, tables) & _recorded(driver).keys()
    renew = f"REPLACE INTO {_TABLE} VALUES (?, ?)"
    for table in tables:
        if not _exists(driver, table):
            driver.execute(f"DELETE FROM {_TABLE} WHERE table_name = ?", (table,))
            continue
        if not trusted or table not in watched:
            driver.execute(renew, (table, secrets.randbits(63)))
        if table not in watched:
            stop_watching(driver, [table])
            for event in _EVENTS:
                driver.execute(
                    f"CREATE TRIGGER {_trigger(table, event)} AFTER {event} ON {table} BEGIN"
                    f" UPDATE {_TABLE} SET stamp = random() WHERE table_name = '{table}'; END"
                )
    driver.execute(renew, (_SCHEMA, _schema_changes(driver)))


def stop_watching(driver: sqlite3.Connection, tables: Iterable[str]) -> None:
    """Spare a bulk load the triggers. ``watching`` puts them back."""
    for table in tables:
        for event in _EVENTS:
            driver.execute(f"DROP TRIGGER IF EXISTS {_trigger(table, event)}")


def _trigger(table: str, event: str) -> str:
    return f"transitnet_{table}_{event}"


def _with_triggers(driver: sqlite3.Connection, tables: Sequence[str]) -> set[str]:
    found = set(driver.execute("SELECT tbl_name, name FROM sqlite_master WHERE type = 'trigger'"))
    return {it for it in tables if all((it, _trigger(it, event)) in found for event in _EVENTS)}


def _exists(driver: sqlite3.Connection, table: str) -> bool:
    query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?"
    return driver.execute(query, (table,)).fetchone() is not None


def _recorded(driver: sqlite3.Connection) -> dict[str, int]:
    query = f"SELECT table_name, stamp FROM {_TABLE}"
    return dict(driver.execute(query)) if _exists(driver, _TABLE) else {}


def _schema_changes(driver: sqlite3.Connection) -> int:
    return int(driver.execute("PRAGMA schema_version").fetchone()[0])


def _coordinate_systems(driver: sqlite3.Connection) -> dict[str, int]:
    query = (
        "SELECT table_name, organization_coordsys_id FROM gpkg_geometry_columns"
        " JOIN gpkg_spatial_ref_sys USING (srs_id)"
    )
    return dict(driver.execute(query))


def _digest(driver: sqlite3.Connection) -> str:
    """Of every page as the transaction sees it. A file too large to hold counts as changed."""
    query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    if driver.execute(query).fetchone()[0] > _LARGEST_DIGESTED_BYTES:
        return secrets.token_hex()
    return hashlib.sha256(driver.serialize()).hexdigest()
