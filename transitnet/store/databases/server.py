"""Connections to a PostgreSQL server, and transactions within one of its schemas."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import cast

import psycopg
import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.store.databases import database
from transitnet.store.databases.postgis import MOMENT, InSchema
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


class PostGIS(database.Database):
    """A schema. This connects, takes turns with other writers, and words errors."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.name = address.name

    @contextmanager
    def transaction(self, write: bool, create: bool) -> Iterator[InSchema]:
        engine = sa.create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            poolclass=sa.NullPool,
            use_native_hstore=False,
        )
        try:
            with engine.connect() as connection:
                opened = InSchema(self.name, connection, self.address.schema)
                self._begin(opened, write, create)
                yield opened
                if write:
                    connection.commit()
        except (psycopg.Error, sa.exc.DBAPIError) as error:
            cause = cast(psycopg.Error, getattr(error, "orig", error))
            raise self._error(cause, _FIXES.get(cause.sqlstate or "", "")) from None

    def moment(self, tables: Sequence[str]) -> object:
        with suppress(psycopg.Error), self._connect() as driver:
            return driver.execute(MOMENT).fetchone()
        return None

    def _connect(self) -> psycopg.Connection:
        options = {"client_encoding": "utf8", "fallback_application_name": "transitnet"}
        try:
            given = options | self.address.options
            return psycopg.connect(psycopg.conninfo.make_conninfo(self.address.url, **given))
        except (psycopg.ProgrammingError, UnicodeError):
            fix = "After the ? it takes schema=NAME and libpq's options, such as sslmode."
            raise StoreError("the URL is not valid", file=self.name, fix=fix) from None
        except psycopg.Error as error:
            fix = "Check the URL, the PG* variables and ~/.pgpass, and that the server is running."
            raise self._error(error, fix) from None

    def _error(self, cause: psycopg.Error, fix: str) -> StoreError:
        parts = (cause.diag.message_primary or str(cause), cause.diag.message_detail)
        fix = fix or cause.diag.message_hint or ""
        problem = " ".join(": ".join(filter(None, parts)).split())
        return StoreError(problem, file=self.name, fix=fix)

    def _begin(self, opened: InSchema, write: bool, create: bool) -> None:
        schema, wait = self.address.schema, f"{database.WAIT_SECONDS * 1000:.0f}"
        if write:
            opened.run("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
            opened.run(f"SET LOCAL lock_timeout = {wait}")
            self._take_turn(opened, schema)
        has_schema, has_project, extension = self._survey(opened)
        if create and not extension:
            extension = self._create_extension(opened)
        if create and not has_schema:
            opened.run("CREATE SCHEMA {}", schema)
        if not (create or has_project):
            fix = "Check ?schema=, or make one with `transitnet import`."
            raise StoreError(f"there is no project in schema {schema!r}", file=self.name, fix=fix)
        if not write:
            # A refill truncates, which older snapshots do not survive: so lock before the first
            # query of a fresh transaction takes the snapshot.
            opened.connection.rollback()
            opened.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            opened.run(f"SET LOCAL lock_timeout = {wait}")
            opened.run("LOCK {}.{} IN ACCESS SHARE MODE", schema, database.MARKER)
        opened.run("SET LOCAL search_path = {}, {}", schema, extension or schema)
        opened.run("SET LOCAL extra_float_digits = 3; SET LOCAL datestyle = ISO")

    def _take_turn(self, opened: InSchema, subject: str) -> None:
        key = zlib.crc32(b"transitnet") % 2**31 << 32 | zlib.crc32(subject.encode())
        opened.execute(f"SELECT pg_advisory_xact_lock({key})")

    def _survey(self, opened: InSchema) -> tuple[bool, bool, str | None]:
        """Whether the schema and its project exist, and the schema that PostGIS is in."""
        has_schema, has_project, extension = opened.execute(
            "SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = %(schema)s),"
            " EXISTS (SELECT FROM pg_tables"
            "  WHERE schemaname = %(schema)s AND tablename = %(table)s),"
            " (SELECT nspname FROM pg_extension JOIN pg_namespace n ON n.oid = extnamespace"
            "  WHERE extname = 'postgis')",
            {"schema": self.address.schema, "table": database.MARKER},
        ).one()
        return has_schema, has_project, extension

    def _create_extension(self, opened: InSchema) -> str:
        self._take_turn(opened, "")
        try:
            opened.run("CREATE EXTENSION IF NOT EXISTS postgis")
        except psycopg.Error as error:
            fix = "Ask an administrator to run CREATE EXTENSION postgis in this database."
            raise self._error(error, fix) from None
        return str(self._survey(opened)[2])
