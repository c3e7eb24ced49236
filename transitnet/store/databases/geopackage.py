"""A project in one SQLite file, which is a GeoPackage (OGC 12-128, version 1.3)."""

from __future__ import annotations

import itertools
import os
import shutil
import sqlite3
import struct
from collections import UserDict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import cast

import sqlalchemy as sa
from sqlalchemy.engine.interfaces import DBAPIConnection

from transitnet.errors import StoreError
from transitnet.store.databases import stamps
from transitnet.store.databases.database import (
    Catalogue,
    Cell,
    Cells,
    Column,
    Database,
    Transaction,
)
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


class GeoPackage(Database):
    """A file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.name = str(path)

    @contextmanager
    def transaction(self, write: bool, create: bool) -> Iterator[Transaction]:
        with self._translating(), self._connected(create) as driver:
            pool = sa.NullPool(lambda: cast(DBAPIConnection, driver))
            with sa.Engine(pool, _dialect(), sa.URL.create("sqlite")).connect() as connection:
                if write:
                    _prepare_to_write(driver)
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                self._require_whole(driver)
                yield _InFile(self.path, connection, driver)
                if write:
                    connection.commit()

    @contextmanager
    def _connected(self, create: bool) -> Iterator[sqlite3.Connection]:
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

    def moment(self, tables: Sequence[str]) -> object:
        with suppress(sqlite3.Error, OSError), closing(connect_sqlite(self.path)) as driver:
            driver.execute("BEGIN")
            self._require_whole(driver)
            return stamps.moment(driver, tables)
        return None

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


class _InFile(Transaction):
    most_columns = 1_950
    row_bytes = 11

    def __init__(self, path: Path, connection: sa.Connection, driver: sqlite3.Connection) -> None:
        super().__init__(str(path), connection)
        self._path, self._driver = path, driver

    def moment(self, tables: Sequence[str]) -> object:
        return stamps.moment(self._driver, tables)

    def stamps(self, tables: Sequence[str]) -> dict[str, str]:
        return stamps.read_stamps(self._driver, tables)

    def watching(self, tables: Sequence[str]) -> AbstractContextManager[None]:
        return stamps.watching(self._driver, tables)

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._path.resolve().parent).free

    def blobs(self, query: str) -> Cells:
        return [value for (value,) in self._driver.execute(query)]

    def catalogue(self) -> Catalogue:
        return _Catalogue(self._driver)

    @contextmanager
    def refilling(self, tables: Sequence[str]) -> Iterator[None]:
        # A table that GDAL has written anew counts its keys on from the old rows.
        counted = "sqlite_sequence" in self.catalogue()
        stamps.stop_watching(self._driver, tables)
        for table in tables:
            self.connection.execute(sa.delete(sa.table(table)))
            if counted:
                self.execute("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
            self.execute(
                "UPDATE gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now'),"
                " min_x = NULL, min_y = NULL, max_x = NULL, max_y = NULL WHERE table_name = ?",
                (table,),
            )
        yield

    def insert(self, table: str, columns: Sequence[Column], rows: Iterable[Cells]) -> None:
        names = ", ".join(self.quote(column.name) for column in columns)
        marks = f"({', '.join('?' * len(columns))})"
        # Many rows to a statement take half the time of executemany.
        cells, most = itertools.chain.from_iterable(rows), max(_MOST_PARAMETERS // len(columns), 1)
        while batch := list(itertools.islice(cells, most * len(columns))):
            values = ",".join([marks] * (len(batch) // len(columns)))
            self._driver.execute(
                f"INSERT INTO {self.quote(table)} ({names}) VALUES {values}", batch
            )

    def srid(self, table: str) -> int | None:
        return self.execute(
            "SELECT organization_coordsys_id FROM gpkg_geometry_columns"
            " JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?",
            (table,),
        ).scalar()

    def set_srid(self, table: sa.Table, geographic: bool) -> None:
        for register in ("gpkg_contents", "gpkg_geometry_columns"):
            self.execute(
                f"UPDATE {register} SET srs_id = ? WHERE table_name = ?",
                (WGS84 if geographic else _PLANE, table.name),
            )

    def wrap(self, shapes: list[bytes | None], geographic: bool) -> Cells:
        header = _HEADERS[WGS84 if geographic else _PLANE]
        return [shape and header + shape for shape in shapes]

    def unwrap(self, values: Cells) -> Sequence[bytes | None]:
        return [
            value[8:] if isinstance(value, bytes) and value[:4] == b"GP\0\1" else _unwrap(value)
            for value in values
        ]

    def list_table(self, table: str, listed: bool) -> None:
        self.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'attributes')"
            if listed
            else "DELETE FROM gpkg_contents WHERE table_name = ?",
            (table,),
        )


class _Catalogue(UserDict[str, dict[str, str]]):
    """A table's columns are looked up when first asked for, since most never are."""

    def __init__(self, driver: sqlite3.Connection) -> None:
        query = "SELECT name, NULL FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self.data = dict(driver.execute(query))
        self._driver = driver

    def __getitem__(self, table: str) -> dict[str, str]:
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


def _prepare_to_write(driver: sqlite3.Connection) -> None:
    """Supply the functions that a spatial index's triggers call, should QGIS have added one."""
    driver.create_function("ST_IsEmpty", 1, lambda value: _unwrap(value) is None)
    for side, name in enumerate(("ST_MinX", "ST_MinY", "ST_MaxX", "ST_MaxY")):
        driver.create_function(name, 1, partial(_bound, side))
    driver.execute("PRAGMA foreign_keys = OFF")
    driver.execute("PRAGMA cache_size = -65536")


def _bound(side: int, value: bytes) -> float:
    import shapely

    return float(shapely.bounds(shapely.from_wkb(_unwrap(value)))[side])


def _unwrap(value: Cell) -> bytes | None:
    if value is None:
        return None
    if not isinstance(value, bytes) or value[:2] != b"GP" or len(value) < 13 or value[3] & 14 > 8:
        raise ValueError("not GeoPackage geometry")
    empty, envelope = value[3] & 16, value[3] >> 1 & 7
    return None if empty else value[8 + _ENVELOPE_BYTES[envelope] :]
