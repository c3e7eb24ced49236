"""Writing into a GeoPackage that exists: our earlier layers go, and the user's stay."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from transitnet.errors import OutputError
from transitnet.store.databases.sqlite import connect_sqlite
from transitnet.store.location import is_project
from transitnet.writers.record import KEY

MARK = {f"{KEY}_output": "yes"}
"""The metadata of each layer that we write."""
_ELSEWHERE = "Choose another name."


def is_database(path: Path) -> bool:
    """Whether an SQLite file with tables is there. Refuses one that takes no layers from us."""
    if not path.is_file():
        return False
    if is_project(path):
        raise OutputError("this is a project, which takes no results", file=path, fix=_ELSEWHERE)
    try:
        with closing(connect_sqlite(path)) as database:
            tables = _tables(database)
    except sqlite3.DatabaseError:
        return False
    if tables and "gpkg_contents" not in tables:
        raise OutputError("this is a database, but not a GeoPackage", file=path, fix=_ELSEWHERE)
    return bool(tables)


def copy_users_layers(path: Path, copy: Path, new_layers: Collection[str]) -> None:
    """Copy a GeoPackage less our own layers. Refuses to give a layer of the user's a new use."""
    with _opened(path) as original, closing(sqlite3.connect(copy, isolation_level=None)) as copied:
        original.backup(copied, progress=_stop_if_busy)
        copied.execute("PRAGMA journal_mode = DELETE")
        for layer in _our_layers(copied, new_layers):
            _drop(copied, layer)
        if "gpkg_metadata" in _tables(copied):
            _drop_record(copied)
        if taken := sorted(_tables(copied) & {name.lower() for name in new_layers}):
            raise OutputError(
                f"it has a layer {taken[0]!r} of your own, which the output would replace",
                file=path,
                fix="Choose another file, or rename that layer.",
            )
        copied.execute("VACUUM")


def copy_back(copy: Path, path: Path) -> None:
    """In one transaction, which is safe even while QGIS has the file open. A rename is not."""
    with _opened(path) as original, closing(sqlite3.connect(copy)) as copied:
        copied.backup(original, progress=_stop_if_busy)


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(connect_sqlite(path)) as database:
            yield database
    except sqlite3.Error as error:
        fix = "Close any program that has it open, and check that the disk has room."
        raise OutputError(f"cannot be written ({error})", file=path, fix=fix) from error


def _stop_if_busy(status: int, remaining: int, total: int) -> None:
    """Python would otherwise try again for ever."""
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        raise sqlite3.OperationalError("another program is writing to it")


def _tables(database: sqlite3.Connection) -> set[str]:
    rows = database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    return {name.lower() for (name,) in rows}


def _our_layers(database: sqlite3.Connection, new_layers: Collection[str]) -> list[str]:
    if "gpkg_metadata_reference" not in _tables(database):
        return []
    having = (
        "SELECT table_name FROM gpkg_metadata_reference JOIN gpkg_metadata ON id = md_file_id "
        "WHERE instr(metadata, ?)"
    )
    marked = [name for (name,) in database.execute(having, [f'key="{next(iter(MARK))}"'])]
    if not marked and database.execute(having, [f'key="{KEY}"']).fetchone():
        return list(new_layers)  # version 0.1 marked only the file as a whole
    return [name for name in marked if name]


def _drop(database: sqlite3.Connection, layer: str) -> None:
    """With its spatial index, and its rows in the GeoPackage's own tables."""
    tables = _tables(database)
    doomed = [layer]
    if "gpkg_geometry_columns" in tables:
        columns = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
        doomed += [f"rtree_{layer}_{name}" for (name,) in database.execute(columns, [layer])]
    for table in doomed:
        database.execute(f"DROP TABLE IF EXISTS {_quoted(table)}")
    database.execute(
        "DELETE FROM gpkg_metadata WHERE id IN "
        "(SELECT md_file_id FROM gpkg_metadata_reference WHERE table_name = ?)",
        [layer],
    )
    for table in (name for name in tables if name.startswith("gpkg_")):
        columns = "SELECT 1 FROM pragma_table_info(?) WHERE name = 'table_name'"
        if database.execute(columns, [table]).fetchone():
            database.execute(f"DELETE FROM {_quoted(table)} WHERE table_name = ?", [layer])


def _drop_record(database: sqlite3.Connection) -> None:
    """Take our record out of GDAL's XML, which may hold the user's metadata too."""
    for key, xml in database.execute("SELECT id, metadata FROM gpkg_metadata").fetchall():
        if (rest := re.sub(f'<MDI key="{KEY}">[^<]*</MDI>', "", xml)) != xml:
            database.execute("UPDATE gpkg_metadata SET metadata = ? WHERE id = ?", [rest, key])


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
