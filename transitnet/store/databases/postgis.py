"""A project in one schema of a PostgreSQL database with PostGIS."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

import sqlalchemy as sa

from transitnet.store.databases import database
from transitnet.store.databases.database import Catalogue
from transitnet.store.databases.server import Server
from transitnet.store.geometry import WGS84, Geometry

_COPY_TYPES = {
    sa.Text: "text",
    sa.Double: "float8",
    sa.Integer: "int4",
    sa.Boolean: "bool",
    sa.Date: "date",
    sa.LargeBinary: "bytea",
    Geometry: "bytea",  # Binary COPY sends no types, and geometry's binary form is EWKB.
}
_MOST_COLUMNS_EVER = 1_600
"""PostgreSQL counts a table's dropped columns too."""


class PostGIS(Server):
    """The ``Database`` of a schema."""

    most_columns = 950
    """A row of numbers must fit in a page of 8 KB."""
    row_bytes = 64

    def moment(self, tables: Sequence[str], connection: sa.Connection | None = None) -> object:
        # Which transactions have ended, on the whole server. If any more have, stamps decide.
        query = "SELECT pg_postmaster_start_time(), txid_current_snapshot()::text"
        if connection is not None:
            return tuple(connection.exec_driver_sql(query).one())
        with suppress(self._psycopg.Error), self._connect() as driver:
            return driver.execute(query).fetchone()
        return None

    def stamps(self, connection: sa.Connection, tables: Sequence[str]) -> dict[str, str]:
        # Every row records the transaction that wrote it, as xmin, so no trigger is needed.
        found = connection.exec_driver_sql(
            "SELECT relname, concat_ws(' ', c.oid, relfilenode, string_agg("
            "  concat_ws(' ', attnum, attname, atttypid, atttypmod), ' ' ORDER BY attnum))"
            " FROM pg_attribute JOIN pg_class c ON c.oid = attrelid"
            " JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = %s"
            "  AND relname = ANY(%s) AND relkind IN ('r', 'p') AND attnum > 0"
            " GROUP BY c.oid, relname, relfilenode",
            (self.address.schema, list(tables)),
        ).all()
        writers = ", ".join(
            "(SELECT md5(string_agg(writer, ' ' ORDER BY writer)) FROM"
            f" (SELECT concat(xmin, ':', count(*)) AS writer FROM {table} GROUP BY xmin) writers)"
            for table, _ in found
        )
        rows = connection.exec_driver_sql(f"SELECT {writers}").one()
        return {table: f"{shape} {row}" for (table, shape), row in zip(found, rows, strict=True)}

    def watching(
        self, connection: sa.Connection, tables: Sequence[str]
    ) -> AbstractContextManager[None]:
        return nullcontext()

    def backing_up(self, label: str) -> AbstractContextManager[None]:
        return nullcontext()

    def blobs(self, connection: sa.Connection, query: str) -> list[Any]:
        driver: Any = connection.connection.driver_connection
        return [value for (value,) in driver.execute(query, binary=True)]

    def share_like(self, connection: sa.Connection, table: str, model: str) -> None:
        for (statement,) in connection.exec_driver_sql(
            "SELECT format('ALTER TABLE %%I OWNER TO %%s', %(table)s::text, relowner::regrole)"
            " FROM pg_class WHERE oid = %(model)s::text::regclass"
            " UNION ALL"
            " SELECT format('GRANT %%s ON %%s TO %%s', privilege_type, target,"
            "  CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)"
            " FROM pg_class, aclexplode(relacl), (VALUES (%(model)s, quote_ident(%(table)s)),"
            "  (pg_get_serial_sequence(%(model)s, 'fid'),"
            "   pg_get_serial_sequence(%(table)s, 'fid')))"
            "  pairs (source, target) WHERE oid = source::regclass AND target IS NOT NULL",
            {"table": table, "model": model},
        ).all():
            self._run(connection, statement)

    def drop_columns(
        self, connection: sa.Connection, table: str, columns: Sequence[str], room_for: int
    ) -> None:
        for column in columns:
            self._run(connection, "ALTER TABLE {} DROP COLUMN {}", table, column)
        query = "SELECT relnatts FROM pg_class WHERE oid = quote_ident(%s)::regclass"
        used = connection.exec_driver_sql(query, (table,)).scalar_one()
        if used + room_for > _MOST_COLUMNS_EVER:
            self._remake(connection, table)

    def _remake(self, connection: sa.Connection, table: str) -> None:
        """Put a twin in the place of a table that is being refilled, and so has no foreign keys."""
        twin = "transitnet_twin"
        before, after = (
            connection.exec_driver_sql(query, {"table": table, "twin": twin}).scalars().all()
            for query in (
                "SELECT format('ALTER SEQUENCE %%s OWNED BY %%I.fid', name, %(twin)s::text)"
                " FROM pg_get_serial_sequence(%(table)s, 'fid') name WHERE name IS NOT NULL",
                "SELECT format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass,"
                "  conname, pg_get_constraintdef(oid))"
                " FROM pg_constraint WHERE conrelid = %(table)s::text::regclass AND contype <> 'n'"
                " UNION ALL SELECT pg_get_triggerdef(oid)"
                " FROM pg_trigger WHERE tgrelid = %(table)s::text::regclass AND NOT tgisinternal",
            )
        )
        like = "CREATE TABLE {} (LIKE {} INCLUDING DEFAULTS INCLUDING COMMENTS)"
        self._run(connection, like, twin, table)
        self.share_like(connection, twin, table)
        for statement in before:
            self._run(connection, statement)
        self._run(connection, "DROP TABLE {}; ALTER TABLE {} RENAME TO {}", table, twin, table)
        for statement in after:
            self._run(connection, statement)

    def catalogue(self, connection: sa.Connection) -> Catalogue:
        found: Catalogue = {}
        for table, column, kind in connection.exec_driver_sql(
            "SELECT relname, attname, format_type(atttypid, atttypmod) FROM pg_attribute"
            " JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace"
            " WHERE nspname = %s AND relkind IN ('r', 'p') AND attnum > 0 AND NOT attisdropped"
            " ORDER BY attnum",
            (self.address.schema,),
        ):
            found.setdefault(table, {})[column] = kind
        return found

    @contextmanager
    def refilling(self, connection: sa.Connection, tables: Sequence[str]) -> Iterator[None]:
        # Foreign keys and indexes are far quicker to check and build once than row by row.
        self._run(connection, f"LOCK {{}}, {_slots(tables)}", database.MARKER, *tables)
        lifted = connection.exec_driver_sql(
            "SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),"
            " format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass, conname,"
            "  pg_get_constraintdef(oid))"
            " FROM pg_constraint WHERE contype = 'f'"
            "  AND ARRAY[conrelid, confrelid]::regclass[] && %(tables)s::text[]::regclass[]"
            " UNION ALL"
            " SELECT format('DROP INDEX %%s', indexrelid::regclass), pg_get_indexdef(indexrelid)"
            " FROM pg_index WHERE indrelid = ANY(%(tables)s::text[]::regclass[])"
            "  AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)",
            {"tables": list(tables)},
        ).all()
        for drop, _ in lifted:
            self._run(connection, drop)
        self._empty(connection, tables)
        yield
        for _, restore in lifted:
            self._run(connection, restore)

    def _empty(self, connection: sa.Connection, tables: Sequence[str]) -> None:
        """Truncating syncs new files to the disk, so spare the tables that have no pages."""
        used = []
        for table, size, sequence in connection.exec_driver_sql(
            "SELECT name, pg_relation_size(name), pg_get_serial_sequence(name, 'fid')"
            " FROM unnest(%s::text[]) name",
            (list(tables),),
        ).all():
            if size:
                used.append(table)
            else:
                connection.exec_driver_sql("SELECT setval(%s, 1, false)", (sequence,))
        if used:
            self._run(connection, f"TRUNCATE {_slots(used)} RESTART IDENTITY", *used)

    def insert(
        self,
        connection: sa.Connection,
        table: str,
        columns: Sequence[sa.ColumnClause[Any]],
        rows: Iterable[Sequence[Any]],
    ) -> None:
        statement = self._composed(
            f"COPY {{}} ({_slots(columns)}) FROM STDIN (FORMAT BINARY)",
            [table, *(column.name for column in columns)],
        )
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(statement) as copy:
            copy.set_types([_COPY_TYPES[type(column.type)] for column in columns])
            for row in rows:
                copy.write_row(row)

    def srid(self, connection: sa.Connection, table: str) -> int | None:
        return connection.exec_driver_sql(
            "SELECT postgis_typmod_srid(atttypmod) FROM pg_attribute"
            " WHERE attrelid = %s::regclass AND attname = 'geom'",
            (table,),
        ).scalar()

    def set_srid(self, connection: sa.Connection, table: sa.Table, geographic: bool) -> None:
        srid = WGS84 if geographic else 0
        if self.srid(connection, table.name) != srid:
            declared: Any = table.c.geom.type
            kind = Geometry(declared.kind, srid).compile(connection.dialect)
            self._run(connection, f"ALTER TABLE {{}} ALTER geom TYPE {kind}", table.name)

    def wrap(self, shapes: list[bytes | None], geographic: bool) -> list[bytes | None]:
        if not geographic:
            return shapes
        with_srid = b"\x20" + struct.pack("<i", WGS84)
        return [shape and shape[:4] + with_srid + shape[5:] for shape in shapes]

    def shape_of(self, expression: str) -> str:
        return f"CASE WHEN NOT ST_IsEmpty({expression}) THEN ST_AsBinary({expression}, 'NDR') END"

    def unwrap(self, values: Sequence[Any]) -> Sequence[bytes | None]:
        return values

    def list_table(self, connection: sa.Connection, table: str, listed: bool) -> None:
        """GIS tools find a PostgreSQL table for themselves."""


def _slots(names: Sized) -> str:
    return ", ".join(["{}"] * len(names))
