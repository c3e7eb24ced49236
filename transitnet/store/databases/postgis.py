"""The tables of one schema of a PostgreSQL database with PostGIS, within a transaction."""

from __future__ import annotations

import os
import shutil
import struct
from collections.abc import Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from typing import cast

import psycopg
import sqlalchemy as sa
from psycopg import sql

from transitnet.store.databases import database
from transitnet.store.databases.database import Catalogue, Cells, Column, Transaction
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
MOMENT = "SELECT pg_postmaster_start_time(), txid_current_snapshot()::text"
"""Which transactions have ended, on the whole server. If any more have, stamps decide."""
_MOST_COLUMNS_EVER = 1_600
"""PostgreSQL counts a table's dropped columns too."""


class InSchema(Transaction):
    """A transaction of ``PostGIS``."""

    most_columns = 950
    """A row of numbers must fit in a page of 8 KB."""
    row_bytes = 64
    shape_of_geom = "CASE WHEN NOT ST_IsEmpty(geom) THEN ST_AsBinary(geom, 'NDR') END"

    def __init__(self, name: str, connection: sa.Connection, schema: str) -> None:
        super().__init__(name, connection)
        self._schema = connection.info["schema"] = schema
        self._driver = cast(psycopg.Connection, connection.connection.driver_connection)

    def run(self, statement: str, *names: str) -> None:
        """Run SQL that takes no parameters, with a quoted name for each ``{}``."""
        if not self.connection.in_transaction():
            self.connection.begin()
        self._driver.execute(_composed(statement, names) if names else statement)

    def free_bytes(self) -> int | None:
        """Known only of a server on this machine, and to a role that may ask for its folder."""
        folder = self.execute(
            "SELECT setting FROM pg_settings, pg_database d JOIN pg_tablespace t"
            "  ON t.oid = dattablespace"
            " WHERE name = 'data_directory' AND datname = current_database()"
            "  AND spcname = 'pg_default' AND current_setting('default_tablespace') = ''"
            "  AND coalesce(inet_server_addr() = inet_client_addr(), true)"
        ).scalar()
        here = self._driver.info.hostaddr in ("", "127.0.0.1", "::1")
        return shutil.disk_usage(folder).free if folder and here and os.path.isdir(folder) else None  # noqa: PTH112

    def moment(self, tables: Sequence[str]) -> object:
        return tuple(self.execute(MOMENT).one())

    def stamps(self, tables: Sequence[str]) -> dict[str, str]:
        # Every row records the transaction that wrote it, as xmin, so no trigger is needed.
        found = self.execute(
            "SELECT relname, concat_ws(' ', c.oid, relfilenode, string_agg("
            "  concat_ws(' ', attnum, attname, atttypid, atttypmod), ' ' ORDER BY attnum))"
            " FROM pg_attribute JOIN pg_class c ON c.oid = attrelid"
            " JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = %s"
            "  AND relname = ANY(%s) AND relkind IN ('r', 'p') AND attnum > 0"
            " GROUP BY c.oid, relname, relfilenode",
            (self._schema, list(tables)),
        ).all()
        writers = ", ".join(
            "(SELECT md5(string_agg(writer, ' ' ORDER BY writer)) FROM"
            f" (SELECT concat(xmin, ':', count(*)) AS writer FROM {table} GROUP BY xmin) writers)"
            for table, _ in found
        )
        rows = self.execute(f"SELECT {writers}").one()
        return {table: f"{shape} {row}" for (table, shape), row in zip(found, rows, strict=True)}

    def blobs(self, query: str) -> Cells:
        return [value for (value,) in self._driver.execute(query, binary=True)]

    def share_like(self, table: str, model: str) -> None:
        for (statement,) in self.execute(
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
            self.run(statement)

    def drop_columns(self, table: str, columns: Sequence[str], room_for: int) -> None:
        super().drop_columns(table, columns, room_for)
        query = "SELECT relnatts FROM pg_class WHERE oid = quote_ident(%s)::regclass"
        used = self.execute(query, (table,)).scalar_one()
        if used + room_for > _MOST_COLUMNS_EVER:
            self._remake(table)

    def _remake(self, table: str) -> None:
        """Put a twin in the place of a table that is being refilled, and so has no foreign keys."""
        twin = "transitnet_twin"
        before, after = (
            self.execute(query, {"table": table, "twin": twin}).scalars().all()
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
        self.run(like, twin, table)
        self.share_like(twin, table)
        for statement in before:
            self.run(statement)
        self.run("DROP TABLE {}; ALTER TABLE {} RENAME TO {}", table, twin, table)
        for statement in after:
            self.run(statement)

    def catalogue(self) -> Catalogue:
        found: Catalogue = {}
        for table, column, kind in self.execute(
            "SELECT relname, attname, format_type(atttypid, atttypmod) FROM pg_attribute"
            " JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace"
            " WHERE nspname = %s AND relkind IN ('r', 'p') AND attnum > 0 AND NOT attisdropped"
            " ORDER BY attnum",
            (self._schema,),
        ):
            found.setdefault(table, {})[column] = kind
        return found

    @contextmanager
    def refilling(self, tables: Sequence[str]) -> Iterator[None]:
        # Foreign keys and indexes are far quicker to check and build once than row by row.
        self.run(f"LOCK {{}}, {_slots(tables)}", database.MARKER, *tables)
        lifted = self.execute(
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
            self.run(drop)
        self._empty(tables)
        yield
        for _, restore in lifted:
            self.run(restore)

    def _empty(self, tables: Sequence[str]) -> None:
        """Truncating syncs new files to the disk, so spare the tables that have no pages."""
        used = []
        for table, size, sequence in self.execute(
            "SELECT name, pg_relation_size(name), pg_get_serial_sequence(name, 'fid')"
            " FROM unnest(%s::text[]) name",
            (list(tables),),
        ).all():
            if size:
                used.append(table)
            else:
                self.execute("SELECT setval(%s, 1, false)", (sequence,))
        if used:
            self.run(f"TRUNCATE {_slots(used)} RESTART IDENTITY", *used)

    def insert(self, table: str, columns: Sequence[Column], rows: Iterable[Cells]) -> None:
        statement = _composed(
            f"COPY {{}} ({_slots(columns)}) FROM STDIN (FORMAT BINARY)",
            [table, *(column.name for column in columns)],
        )
        with self._driver.cursor() as cursor, cursor.copy(statement) as copy:
            copy.set_types([_COPY_TYPES[type(column.type)] for column in columns])
            for row in rows:
                copy.write_row(row)

    def srid(self, table: str) -> int | None:
        return self.execute(
            "SELECT postgis_typmod_srid(atttypmod) FROM pg_attribute"
            " WHERE attrelid = %s::regclass AND attname = 'geom'",
            (table,),
        ).scalar()

    def set_srid(self, table: sa.Table, geographic: bool) -> None:
        srid = WGS84 if geographic else 0
        if self.srid(table.name) != srid:
            kind = Geometry(cast(Geometry, table.c.geom.type).kind, srid)
            declared = kind.compile(self.connection.dialect)
            self.run(f"ALTER TABLE {{}} ALTER geom TYPE {declared}", table.name)

    def wrap(self, shapes: list[bytes | None], geographic: bool) -> Cells:
        if not geographic:
            return shapes
        with_srid = b"\x20" + struct.pack("<i", WGS84)
        return [shape and shape[:4] + with_srid + shape[5:] for shape in shapes]

    def unwrap(self, values: Cells) -> Sequence[bytes | None]:
        return cast(Sequence[bytes | None], values)


def _composed(statement: str, names: Iterable[str]) -> sql.Composed:
    return sql.SQL(statement).format(*map(sql.Identifier, names))


def _slots(names: Sized) -> str:
    return ", ".join(["{}"] * len(names))
