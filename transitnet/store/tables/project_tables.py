"""Whole tables as arrays, within one transaction.

The model refers to a row by its position, and a table by its id or ``fid``. The foreign keys in
the schema drive the translation, so a table is read, or written, after those it refers to.
"""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing
from functools import cached_property
from typing import Any, Literal, cast

import numpy as np
import sqlalchemy as sa

from transitnet.errors import StoreError
from transitnet.model.arrays import Floats, Texts
from transitnet.model.network import DELAY_COLUMNS
from transitnet.store import geometry
from transitnet.store.databases.database import Catalogue, Cell, Cells, Column, Transaction
from transitnet.store.schema import FIELDS
from transitnet.store.tables.cells import Array, BadCell, converted, from_cells, resolve, to_cells
from transitnet.store.tables.named_columns import named_columns, set_named_columns
from transitnet.store.tables.rows import MEND, Rows, row_error

_SHAPES_WHERE = {"all": "1 = 1", "none": "0 = 1", "bent": "NOT straight"}
_CHUNK_ROWS = 20_000
"""Rows held as Python objects at a time."""
_MEND_COST = "Give every link a value of 0 or more, or drop the column: a numeric one is a cost."


class Tables:
    """The project's tables, as one transaction sees them."""

    def __init__(self, database: Transaction) -> None:
        self.database = database
        self.connection = database.connection
        self.version = ""
        """The stored format, once it is known."""
        self.geographic = False
        """The geometry that is written is in WGS 84."""
        self.rows_read = 0
        self._written: dict[str, dict[str, Array]] = {}
        self._keys: dict[tuple[str, str], Array] = {}
        self._indexes: dict[tuple[str, str], dict[Cell, int]] = {}

    @cached_property
    def catalogue(self) -> Catalogue:
        """The tables that are there."""
        return self.database.catalogue()

    def has(self, part: sa.Table | Column) -> bool:
        """Whether the project's format has this table or column."""
        return bool(part.info.get("since", "") <= self.version)

    def any_rows(self, table: sa.Table) -> bool:
        """Whether the table has a row."""
        if not self.has(table):
            return False
        self.require(table)
        query = f"SELECT 1 FROM {table.name} LIMIT 1"
        return self.database.execute(query).first() is not None

    def require(self, table: sa.Table) -> None:
        """Check that an edit has not removed the table or one of its columns."""
        declared = self.catalogue.get(table.name)
        missing = [name for name in self._fixed(table) if name not in (declared or ())]
        if missing:
            raise StoreError(
                f"the table {table.name} "
                + (f"has no column {missing[0]}" if declared else "is missing"),
                file=self.database.name,
                fix="Undo the edit that removed it, or import into a new project.",
            )

    def require_degrees(self, table: sa.Table) -> None:
        """Check that an edit has not moved the table's geometry out of WGS 84."""
        srid = self.database.srid(table.name)
        if srid != geometry.WGS84:
            raise StoreError(
                f"the table {table.name} is in coordinate system {srid}, not {geometry.WGS84}",
                file=self.database.name,
                fix=f"Transform it back to EPSG:{geometry.WGS84}.",
            )

    def named(self, table: sa.Table, *, text: bool = False) -> dict[str, str]:
        """The user's names for the table's further numeric, or ``text``, columns, by column."""
        declared, fixed = self.catalogue[table.name], self._fixed(table)
        return named_columns(self.database, table.name, declared, fixed, text=text)

    def read(
        self,
        table: sa.Table,
        *,
        named: Literal["costs", "any"] | None = None,
        as_ids: Sequence[str] = (),
        shapes: Literal["all", "none", "bent"] = "all",
    ) -> Rows:
        """Read and check a table.

        References come as positions, but for those ``as_ids``. The user's columns are read if
        ``named``: with their labels, as costs or as any numbers.
        ``bent`` shapes are those of links that are not straight. What an older format lacks is
        read as empty or blank.
        """
        if present := self.has(table):
            self.require(table)
        names = self.named(table) if named and present else {}
        labels = self.named(table, text=True) if named and present else {}
        columns = [
            *table.columns,
            *(_numeric(column, name, named == "costs") for column, name in names.items()),
            *(sa.Column(column, sa.Text) for column in labels),
        ]
        place = f"{self.database.name}, table {table.name}"
        written = self._written.get(table.name)
        parts: list[list[Array]] = [[] for _ in columns]
        decode = self._decoded if written is None else self._recalled
        # An open cursor would hold the file's lock for as long as anyone held the error.
        with closing(self._chunks(table, columns, shapes)) as fetched:
            chunks: Iterable[Any] = [_as_chunk(written, columns, shapes)] if written else fetched
            for cells in chunks:
                for column, part, some in zip(columns, parts, cells, strict=True):
                    try:
                        part.append(decode(column, some, column.name in as_ids))
                    except BadCell as bad:
                        problem = f"{column.name} {bad.problem}"
                        fix = _MEND_COST if named == "costs" and column.name in names else MEND
                        raise row_error(place, cells[0][bad.at], problem, fix) from None
        arrays = map(np.concatenate, parts)
        kinds = (table.columns.keys(), names.values(), labels.values())
        rows = Rows(table, place, *({name: next(arrays) for name in some} for some in kinds))
        self.remember(table, rows)
        self.rows_read += len(rows)
        return rows

    def remember(self, table: sa.Table, rows: Rows) -> None:
        """Let references to the table mean positions among these rows."""
        self._keys[table.name, "fid"] = rows["fid"]
        self._indexes.pop((table.name, "fid"), None)
        if "id" in table.columns:
            ids = rows["id"].tolist()
            index: dict[Cell, int] = dict(zip(ids, itertools.count()))
            if len(index) < len(ids):
                last = np.array([index[each] for each in ids])
                rows.refuse(last != np.arange(len(ids)), "a later row has the same id")
            if "" in index:
                rows.refuse(rows["id"] == "", "id is blank")
            self._indexes[table.name, "id"] = index

    def positions(self, rows: Rows, column: str, key: Column) -> Array:
        """Resolve a column of ids, with -1 for a blank one."""
        found = np.full(len(rows), -1, dtype=np.int32)
        filled = np.flatnonzero(rows[column] != "")
        try:
            found[filled] = resolve(rows[column][filled].tolist(), self._index(key), key)
        except BadCell as bad:
            fid = rows["fid"][filled[bad.at]]
            raise row_error(rows.place, fid, f"{column} {bad.problem}") from None
        return found

    def refilling(self, *tables: sa.Table) -> AbstractContextManager[None]:
        """Empty the tables, to ``write`` them."""
        for table in tables:
            self.require(table)
            self._written.pop(table.name, None)
        return self.database.refilling([table.name for table in tables])

    def write(
        self,
        table: sa.Table,
        columns: Mapping[str, Array | Cells],
        *,
        named: Mapping[str, Floats] | None = None,
        labels: Mapping[str, Texts] | None = None,
    ) -> None:
        """Fill an empty table. References are given as positions, or as an array of ids."""
        arrays = {name: _array(values) for name, values in columns.items()}
        count = len(next(iter(arrays.values())))
        self._keys[table.name, "fid"] = np.arange(1, count + 1)
        if "id" in arrays:
            self._keys[table.name, "id"] = arrays["id"]
        if "geom" in arrays:
            self.database.set_srid(table, self.geographic)
        filled = [(table.columns[name], array) for name, array in arrays.items()]
        if named is not None:
            added = self.set_named(table, list(named), None if labels is None else list(labels))
            filled += zip(added, [*named.values(), *(labels or {}).values()], strict=True)
        chunks = (
            zip(*(self._encoded(c, a[first : first + _CHUNK_ROWS]) for c, a in filled), strict=True)
            for first in range(0, count, _CHUNK_ROWS)
        )
        if count:
            self._written[table.name] = {column.name: array for column, array in filled}
            rows = itertools.chain.from_iterable(chunks)
            self.database.insert(table.name, [c for c, _ in filled], rows)

    def write_fields(self, table: sa.Table, value: object, **more: Array) -> None:
        """Fill a table with the arrays that ``FIELDS`` names, and with any ``more`` columns."""
        columns = {column: getattr(value, field) for column, field in FIELDS[table].items()}
        self.write(table, columns | more)

    def set_named(
        self, table: sa.Table, numbers: Sequence[str], labels: Sequence[str] | None = None
    ) -> list[Column]:
        """Give an empty table a numeric column, or a text one, for each of the user's names."""
        declared = self.catalogue[table.name]
        return set_named_columns(self.database, table, declared, numbers, labels)

    def _fixed(self, table: sa.Table) -> list[str]:
        return [column.name for column in table.columns if self.has(column)]

    def _chunks(
        self, table: sa.Table, columns: Sequence[Column], shapes: str
    ) -> Generator[list[Cells], None, None]:
        """The columns as the driver gives them, some rows at a time, and at least once."""
        if not self.has(table):
            yield [[] for _ in columns]
            return
        quote = self.database.quote
        # SQLite would take the word false for a column of that name.
        selected = [
            quote(column.name) if self.has(column) else "NULL" if column.nullable else "0 = 1"
            for column in columns
        ]
        if "geom" in table.columns:
            shape = f"CASE WHEN {_SHAPES_WHERE[shapes]} THEN {self.database.shape_of_geom} END"
            selected[table.columns.keys().index("geom")] = shape
        query, width = f"SELECT {', '.join(selected)} FROM {table.name} ORDER BY fid", len(columns)
        count = _CHUNK_ROWS
        with self.database.execute(query) as result:
            cursor = cast(Iterator[Cells], result.cursor)
            while count == _CHUNK_ROWS:
                # Rows that die at once never wake the garbage collector.
                cells = list(itertools.chain.from_iterable(itertools.islice(cursor, _CHUNK_ROWS)))
                count = len(cells) // width
                yield [cells[column::width] for column in range(width)]

    def _index(self, key: Column) -> dict[Cell, int]:
        name = key.table.name, key.name
        if name not in self._indexes:
            self._indexes[name] = dict(zip(self._keys[name].tolist(), itertools.count()))
        return self._indexes[name]

    def _decoded(self, column: Column, cells: Cells, as_ids: bool) -> Array:
        if isinstance(column.type, geometry.Geometry):
            if column.type.kind == "POINT":
                return converted(self._points, cells, "a point")
            return converted(self._shapes, cells, "geometry")
        key = None if as_ids else _key_of(column)
        if key is None:
            return from_cells(column, cells)
        index = self._index(key)
        return resolve(cells, {None: -1, "": -1} | index if column.nullable else index, key)

    def _recalled(self, column: Column, values: Array, as_ids: bool) -> Array:
        """What ``_decoded`` would make of a column that was just written, without fetching it."""
        if isinstance(column.type, geometry.Geometry):
            return geometry.coordinates(values) if column.type.kind == "POINT" else values
        key = _key_of(column)
        if key is not None and not as_ids and values.dtype != object:
            return np.asarray(values, dtype=np.int32)
        if key is None and isinstance(column.type, sa.Double | sa.Boolean):
            return from_cells(column, cast(Cells, values))
        return self._decoded(column, self._encoded(column, values), as_ids)

    def _points(self, cells: Cells) -> Array:
        ends = geometry.last_coordinates(cells)
        # Cells that differ in their last coordinates alone are all points if one is.
        if ends is not None and (geometry.coordinates(self._shapes(cells[:1])) == ends[0]).all():
            return ends
        return geometry.coordinates(self._shapes(cells))

    def _shapes(self, cells: Cells) -> Array:
        if cells.count(None) == len(cells):
            return np.full(len(cells), None, dtype=object)
        return geometry.all_flat(self.database.unwrap(cells))

    def _encoded(self, column: Column, values: Array) -> Cells:
        if isinstance(column.type, geometry.Geometry):
            return self.database.wrap(values.tolist(), self.geographic)
        key = _key_of(column)
        if key is not None and values.dtype != object:
            keys = self._keys[key.table.name, key.name]
            if column.nullable:
                values, known = np.full(len(values), "", dtype=object), values
                values[known >= 0] = keys[known[known >= 0]]
            else:
                values = keys[values]
        return to_cells(column, values, self.connection.dialect.name)


def _as_chunk(written: dict[str, Array], columns: Sequence[Column], shapes: str) -> list[Array]:
    """The arrays that were written, by column. Only text columns are ever left out."""
    count = len(next(iter(written.values())))
    given = written | {"fid": np.arange(1, count + 1)}
    if shapes != "all" and "geom" in written:
        unread = written["straight"] if shapes == "bent" else np.ones(count, dtype=bool)
        given["geom"] = np.where(unread, None, written["geom"])  # type: ignore[call-overload]
    blank = np.full(count, "", dtype=object)
    return [given.get(column.name, blank) for column in columns]


def _numeric(column: str, name: str, of_links: bool) -> sa.Column[float]:
    """A link's number is never negative, and only one that describes congestion may be blank."""
    if not of_links:
        return sa.Column(column, sa.Double)
    return sa.Column(column, sa.Double, nullable=name in DELAY_COLUMNS, info={"least": 0})


def _key_of(column: Column) -> Column | None:
    return next((key.column for key in column.foreign_keys), None)


def _array(values: Array | Cells) -> Array:
    return values if isinstance(values, np.ndarray) else np.fromiter(values, dtype=object)
