"""A project in one SQLite file, which is a GeoPackage (OGC 12-128, version 1.3)."""

from __future__ import annotations

import itertools
import os
import shutil
import sqlite3
import struct
from collections import UserDict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.store.databases import stamps
from transitnet.store.databases.database import Catalogue
from transitnet.store.databases.sqlite import (
    connect_project,
    connect_sqlite,
    new_file,
    sqlite_error,
)
from transitnet.store.geometry import WGS84

_PLANE = -1
_HEADERS = {srid: struct.pack("<2sBBi", b"GP", 0, 1, srid) for srid in (WGS84, _PLANE)}
"""Version 0, little-endian, no envelope."""
_MOST_PARAMETERS = 999
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


class GeoPackage:
    """The ``Database`` of a file."""

    most_columns = 1_950
    row_bytes = 11

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = str(path)

    @contextmanager
    def transaction(self, *, write: bool = False, create: bool = False) -> Iterator[sa.Connection]:
        with self._translating(), self._connected(create) as driver:
            pool = sa.NullPool(lambda: driver)
            with sa.Engine(pool, _dialect(), sa.URL.create("sqlite")).connect() as connection:
                if write:
                    _prepare_to_write(connection)
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                self._require_whole(driver)
                yield connection
                if write:
                    connection.commit()

    @contextmanager
    def _connected(self, create: bool) -> Iterator[Any]:
        if driver := connect_project(self.path):
            with closing(driver):
                yield driver
        elif self.path.exists() and (self.path.is_dir() or self.path.stat().st_size or not create):
            fix = "Give another name." if create else "Make one with `transitnet import`."
            raise StoreError("this is not a transitnet project", file=self.name, fix=fix)
        elif create:
            with new_file(self.path) as draft, closing(connect_sqlite(draft)) as driver:
                yield driver
        else:
            fix = "Check the name, or make one with `transitnet import`."
            raise StoreError("there is no such project", file=self.name, fix=fix)

    def _require_whole(self, driver: sqlite3.Connection) -> None:
        """SQLite notices a lost page, but reads the lost end of one as zeros."""
        driver.execute("PRAGMA schema_version")  # Takes the lock, so no write is under way.
        page = driver.execute("PRAGMA page_size").fetchone()[0]
        if self.path.exists() and self.path.stat().st_size % page:
            fix = "Restore the file from a backup, or copy it again from where it came."
            raise StoreError("the file has been cut short", file=self.name, fix=fix)

    def moment(self, tables: Sequence[str], connection: sa.Connection | None = None) -> object:
        with suppress(sqlite3.Error, OSError), ExitStack() as stack:
            if connection is None:
                driver = stack.enter_context(closing(connect_sqlite(self.path)))
                driver.execute("BEGIN")
                self._require_whole(driver)
            else:
                driver = _driver(connection)
            small = ("alembic_version", "column_names")
            rows = [driver.execute(f"SELECT * FROM {table}").fetchall() for table in small]
            return rows, stamps.read_stamps(driver, tables)
        return None

    def stamps(self, connection: sa.Connection, tables: Sequence[str]) -> dict[str, str]:
        return stamps.read_stamps(_driver(connection), tables)

    def watching(
        self, connection: sa.Connection, tables: Sequence[str]
    ) -> AbstractContextManager[None]:
        return stamps.watching(_driver(connection), tables)

    def share_like(self, connection: sa.Connection, table: str, model: str) -> None:
        """A file's tables have no privileges of their own."""

    def free_bytes(self, connection: sa.Connection) -> int:
        return shutil.disk_usage(self.path.resolve().parent).free

    def blobs(self, connection: sa.Connection, query: str) -> list[Any]:
        return [value for (value,) in _driver(connection).execute(query)]

    def drop_columns(
        self, connection: sa.Connection, table: str, columns: Sequence[str], room_for: int
    ) -> None:
        quote = connection.dialect.identifier_preparer.quote_identifier
        for column in columns:
            connection.exec_driver_sql(f"ALTER TABLE {quote(table)} DROP COLUMN {quote(column)}")

    @contextmanager
    def _translating(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, sa.exc.DBAPIError) as error:
            raise sqlite_error(getattr(error, "orig", error), self.name) from error

    @contextmanager
    def backing_up(self, label: str) -> Iterator[str]:
        names = (f"{self.path}.{label}{f'.{n}' if n else ''}.backup" for n in itertools.count())
        backup = next(Path(name) for name in names if not os.path.lexists(name))
        fix = "An upgrade needs this backup. Make the folder writable, or work on a copy."
        with (
            new_file(backup, fix) as draft,
            self._translating(),
            closing(connect_sqlite(self.path)) as source,
            closing(connect_sqlite(draft)) as target,
        ):
            source.backup(target)
        try:
            yield str(backup)
        except Exception:
            backup.unlink(missing_ok=True)
            raise

    def catalogue(self, connection: sa.Connection) -> Catalogue:
        return _Catalogue(_driver(connection))

    @contextmanager
    def refilling(self, connection: sa.Connection, tables: Sequence[str]) -> Iterator[None]:
        # A table that GDAL has written anew counts its keys on from the old rows.
        counted = "sqlite_sequence" in self.catalogue(connection)
        stamps.stop_watching(_driver(connection), tables)
        for table in tables:
            connection.execute(sa.delete(sa.table(table)))
            if counted:
                connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
            connection.exec_driver_sql(
                "UPDATE gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now'),"
                " min_x = NULL, min_y = NULL, max_x = NULL, max_y = NULL WHERE table_name = ?",
                (table,),
            )
        yield

    def insert(
        self,
        connection: sa.Connection,
        table: str,
        columns: Sequence[sa.ColumnClause[Any]],
        rows: Iterable[Sequence[Any]],
    ) -> None:
        quote = connection.dialect.identifier_preparer.quote_identifier
        names = ", ".join(quote(column.name) for column in columns)
        marks = f"({', '.join('?' * len(columns))})"
        driver = _driver(connection)
        # Many rows to a statement take half the time of executemany.
        cells, most = itertools.chain.from_iterable(rows), max(_MOST_PARAMETERS // len(columns), 1)
        while batch := list(itertools.islice(cells, most * len(columns))):
            values = ",".join([marks] * (len(batch) // len(columns)))
            driver.execute(f"INSERT INTO {quote(table)} ({names}) VALUES {values}", batch)

    def srid(self, connection: sa.Connection, table: str) -> int | None:
        return connection.exec_driver_sql(
            "SELECT organization_coordsys_id FROM gpkg_geometry_columns"
            " JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?",
            (table,),
        ).scalar()

    def set_srid(self, connection: sa.Connection, table: sa.Table, geographic: bool) -> None:
        for register in ("gpkg_contents", "gpkg_geometry_columns"):
            connection.exec_driver_sql(
                f"UPDATE {register} SET srs_id = ? WHERE table_name = ?",
                (WGS84 if geographic else _PLANE, table.name),
            )

    def wrap(self, shapes: list[bytes | None], geographic: bool) -> list[bytes | None]:
        header = _HEADERS[WGS84 if geographic else _PLANE]
        return [shape and header + shape for shape in shapes]

    def shape_of(self, expression: str) -> str:
        return expression

    def unwrap(self, values: Sequence[Any]) -> Sequence[bytes | None]:
        return [
            value[8:] if value and value[:4] == b"GP\0\1" else _unwrap(value) for value in values
        ]

    def list_table(self, connection: sa.Connection, table: str, listed: bool) -> None:
        connection.exec_driver_sql(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'attributes')"
            if listed
            else "DELETE FROM gpkg_contents WHERE table_name = ?",
            (table,),
        )


class _Catalogue(UserDict[str, Any]):
    """A table's columns are looked up when first asked for, since most never are."""

    def __init__(self, driver: sqlite3.Connection) -> None:
        query = "SELECT name, NULL FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self.data = dict(driver.execute(query))
        self._driver = driver

    def __getitem__(self, table: str) -> Any:
        if self.data[table] is None:
            query = "SELECT name, type FROM pragma_table_info(?) ORDER BY cid"
            self.data[table] = dict(self._driver.execute(query, (table,)))
        return self.data[table]


@cache
def _dialect() -> sa.Dialect:
    """One for all transactions, since making an engine takes longer than a small one does."""
    engine = sa.create_engine("sqlite://", poolclass=sa.NullPool)
    engine.connect().close()
    return engine.dialect


def _driver(connection: sa.Connection) -> Any:
    return connection.connection.driver_connection


def _prepare_to_write(connection: sa.Connection) -> None:
    """Supply the functions that a spatial index's triggers call, should QGIS have added one."""
    driver = _driver(connection)
    driver.create_function("ST_IsEmpty", 1, lambda value: _unwrap(value) is None)
    for side, name in enumerate(("ST_MinX", "ST_MinY", "ST_MaxX", "ST_MaxY")):
        driver.create_function(name, 1, partial(_bound, side))
    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    connection.exec_driver_sql("PRAGMA cache_size = -65536")


def _bound(side: int, value: bytes) -> float:
    import shapely

    return float(shapely.bounds(shapely.from_wkb(_unwrap(value)))[side])


def _unwrap(value: Any) -> bytes | None:
    if value is None:
        return None
    if not isinstance(value, bytes) or value[:2] != b"GP" or len(value) < 13 or value[3] & 14 > 8:
        raise ValueError("not GeoPackage geometry")
    empty, envelope = value[3] & 16, value[3] >> 1 & 7
    return None if empty else value[8 + _ENVELOPE_BYTES[envelope] :]
