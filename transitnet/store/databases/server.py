"""Connections to a PostgreSQL server, and transactions within one of its schemas."""

from __future__ import annotations

import os
import shutil
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from transitnet.errors import StoreError, import_extra
from transitnet.store.databases import database
from transitnet.store.databases.url import Address

_FIXES = {
    "55P03": database.WHEN_BUSY,
    "40P01": database.WHEN_BUSY,
    "42501": "Connect as the role that owns the project, or ask for the privilege.",
    "42P07": "The schema holds other tables. Give the project its own, with ?schema=NAME.",
    "53100": "The project is unchanged. Free some space on the server and try again.",
    "0A000": "The project is unchanged. If a view of yours is in the way, drop it first.",
    "2BP01": "The project is unchanged. If a view of yours is in the way, drop it first.",
}


class Server:
    """The half of ``PostGIS`` that connects, takes turns with other writers, and words errors."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.name = address.name
        self._psycopg = import_extra("psycopg", "postgis")

    @contextmanager
    def transaction(self, *, write: bool = False, create: bool = False) -> Iterator[sa.Connection]:
        engine = sa.create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            poolclass=sa.NullPool,
            use_native_hstore=False,
        )
        try:
            with engine.connect() as connection:
                self._begin(connection, write, create)
                yield connection
                if write:
                    connection.commit()
        except (self._psycopg.Error, sa.exc.DBAPIError) as error:
            cause: Any = getattr(error, "orig", error)
            raise self._error(cause, _FIXES.get(cause.sqlstate, "")) from None

    def _connect(self) -> Any:
        options = {"client_encoding": "utf8", "fallback_application_name": "transitnet"}
        try:
            return self._psycopg.connect(
                self._psycopg.conninfo.make_conninfo(
                    self.address.url, **(options | self.address.options)
                )
            )
        except (self._psycopg.ProgrammingError, UnicodeError):
            fix = "After the ? it takes schema=NAME and libpq's options, such as sslmode."
            raise StoreError("the URL is not valid", file=self.name, fix=fix) from None
        except self._psycopg.Error as error:
            fix = "Check the URL, the PG* variables and ~/.pgpass, and that the server is running."
            raise self._error(error, fix) from None

    def _error(self, cause: Any, fix: str) -> StoreError:
        parts = (cause.diag.message_primary or str(cause), cause.diag.message_detail)
        fix = fix or cause.diag.message_hint or ""
        problem = " ".join(": ".join(filter(None, parts)).split())
        return StoreError(problem, file=self.name, fix=fix)

    def _begin(self, connection: sa.Connection, write: bool, create: bool) -> None:
        schema, wait = self.address.schema, f"{database.WAIT_SECONDS * 1000:.0f}"
        if write:
            self._run(connection, "SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
            self._run(connection, f"SET LOCAL lock_timeout = {wait}")
            self._take_turn(connection, schema)
        connection.info["schema"] = schema
        has_schema, has_project, extension = self._survey(connection)
        if create and not extension:
            extension = self._create_extension(connection)
        if create and not has_schema:
            self._run(connection, "CREATE SCHEMA {}", schema)
        if not (create or has_project):
            fix = "Check ?schema=, or make one with `transitnet import`."
            raise StoreError(f"there is no project in schema {schema!r}", file=self.name, fix=fix)
        if not write:
            # A refill truncates, which older snapshots do not survive: so lock before the first
            # query of a fresh transaction takes the snapshot.
            connection.rollback()
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            self._run(connection, f"SET LOCAL lock_timeout = {wait}")
            self._run(connection, "LOCK {}.{} IN ACCESS SHARE MODE", schema, database.MARKER)
        self._run(connection, "SET LOCAL search_path = {}, {}", schema, extension or schema)
        self._run(connection, "SET LOCAL extra_float_digits = 3; SET LOCAL datestyle = ISO")

    def _take_turn(self, connection: sa.Connection, subject: str) -> None:
        key = zlib.crc32(b"transitnet") % 2**31 << 32 | zlib.crc32(subject.encode())
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({key})")

    def _survey(self, connection: sa.Connection) -> Sequence[Any]:
        """Whether the schema and its project exist, and the schema that PostGIS is in."""
        return connection.exec_driver_sql(
            "SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = %(schema)s),"
            " EXISTS (SELECT FROM pg_tables"
            "  WHERE schemaname = %(schema)s AND tablename = %(table)s),"
            " (SELECT nspname FROM pg_extension JOIN pg_namespace n ON n.oid = extnamespace"
            "  WHERE extname = 'postgis')",
            {"schema": self.address.schema, "table": database.MARKER},
        ).one()

    def _create_extension(self, connection: sa.Connection) -> str:
        self._take_turn(connection, "")
        try:
            self._run(connection, "CREATE EXTENSION IF NOT EXISTS postgis")
        except self._psycopg.Error as error:
            fix = "Ask an administrator to run CREATE EXTENSION postgis in this database."
            raise self._error(error, fix) from None
        return str(self._survey(connection)[2])

    def _run(self, connection: sa.Connection, statement: str, *names: str) -> None:
        """Run SQL that takes no parameters, with a quoted name for each ``{}``."""
        if not connection.in_transaction():
            connection.begin()
        driver: Any = connection.connection.driver_connection
        driver.execute(self._composed(statement, names) if names else statement)

    def _composed(self, statement: str, names: Iterable[str]) -> Any:
        sql = self._psycopg.sql
        return sql.SQL(statement).format(*map(sql.Identifier, names))

    def free_bytes(self, connection: sa.Connection) -> int | None:
        """Known only of a server on this machine, and to a role that may ask for its folder."""
        folder = connection.exec_driver_sql(
            "SELECT setting FROM pg_settings, pg_database d JOIN pg_tablespace t"
            "  ON t.oid = dattablespace"
            " WHERE name = 'data_directory' AND datname = current_database()"
            "  AND spcname = 'pg_default' AND current_setting('default_tablespace') = ''"
            "  AND coalesce(inet_server_addr() = inet_client_addr(), true)"
        ).scalar()
        driver: Any = connection.connection.driver_connection
        here = driver.info.hostaddr in ("", "127.0.0.1", "::1")
        return shutil.disk_usage(folder).free if folder and here and os.path.isdir(folder) else None  # noqa: PTH112
