"""Saved skims: a row in ``runs``, and a table with a row for each pair of centroids."""

from __future__ import annotations

import datetime
import itertools
import json
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import sqlalchemy as sa

from transitnet.errors import StoreError, TransitnetWarning
from transitnet.model.arrays import Floats, Texts
from transitnet.store import schema
from transitnet.store.databases.database import Cells
from transitnet.store.tables.cells import to_cells
from transitnet.store.tables.named_columns import forget_names, plain_name
from transitnet.store.tables.project_tables import Tables

_PREFIX = "skim_"
_PAGE_ROWS = 100_000
_CELL_BYTES = 9
_LARGE_BYTES = 1e9
"""A run of more is warned of, if there is no telling how much space is free."""


class Block(Protocol):
    """A strip of every matrix."""

    @property
    def origins(self) -> slice: ...
    @property
    def destinations(self) -> slice: ...
    @property
    def values(self) -> Floats: ...


@dataclass(frozen=True)
class Run:
    """The record of a saved skim."""

    name: str
    matrices: tuple[str, ...]
    fingerprint: str
    """Of the network, with its scenario applied, and the zones."""
    metadata: dict[str, Any]
    saved: str = ""
    """When, in UTC."""
    table: str = ""


def block_rows(origins: Texts, destinations: Texts, blocks: Iterable[Block]) -> Iterator[Cells]:
    """Blocks as rows of origin, destination and a value for each matrix."""
    column = sa.Column("value", sa.Double)

    def rows_from(block: Block, at: int, origin: str) -> Iterator[Cells]:
        values = (to_cells(column, matrix[at], "") for matrix in block.values)
        return zip(itertools.repeat(origin), destinations[block.destinations].tolist(), *values)

    return itertools.chain.from_iterable(
        rows_from(block, at, origin)
        for block in blocks
        for at, origin in enumerate(origins[block.origins].tolist())
    )


def require_room(tables: Tables, origins: Texts, destinations: Texts, matrices: int) -> None:
    """Refuse a run that the disk cannot hold, were every pair reachable."""
    database = tables.database
    ids = sum(len("".join(side).encode()) / max(len(side), 1) for side in (origins, destinations))
    row = database.row_bytes + ids + _CELL_BYTES * matrices
    needed, free = len(origins) * len(destinations) * row, database.free_bytes()
    size = f"the run needs about {_in_words(needed)}"
    if free is None and needed > _LARGE_BYTES:
        message = f"{database.name}: {size}. Check that the server has that much free."
        warnings.warn(message, TransitnetWarning, stacklevel=2)
    elif free is not None and needed > free:
        raise StoreError(
            f"{size}, and {_in_words(free)} is free",
            file=database.name,
            fix="Free some space, save fewer matrices, or write an OMX file, which is far smaller.",
        )


def _in_words(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.1f} MB"


def write_run(tables: Tables, run: Run, rows: Iterable[Cells]) -> str:
    """Save a run in place of any of its name, and return its table's name."""
    connection, database = tables.connection, tables.database
    _drop_run(tables, run.name)
    inspector = sa.inspect(connection)
    taken = [
        *tables.catalogue,
        *inspector.get_view_names(),
        *tables.read(schema.runs)["table_name"],
    ]
    cells = schema.cells(plain_name(_PREFIX + re.sub(r"\W+", "_", run.name.lower()), taken))
    cells.create(connection)
    tables.catalogue[cells.name] = {column.name: "" for column in cells.columns}
    columns = [cells.c.origin, cells.c.destination, *tables.set_named(cells, run.matrices)]
    database.list_table(cells.name, True)
    database.insert(cells.name, columns, rows)
    now = datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    record = {
        "name": run.name,
        "table_name": cells.name,
        "saved": run.saved or now,
        "fingerprint": run.fingerprint,
        "metadata": json.dumps(run.metadata, ensure_ascii=False, default=str),
    }
    connection.execute(sa.insert(schema.runs), record)
    return cells.name


def read_runs(tables: Tables) -> list[Run]:
    """The runs whose tables are still there."""
    rows = tables.read(schema.runs)
    runs = []
    for at, table in enumerate(rows["table_name"]):
        if table in tables.catalogue:
            metadata = _parsed(rows["metadata"][at])
            rows.refuse((np.arange(len(rows)) == at) & (metadata is None), "metadata is not JSON")
            matrices = tuple(tables.named(schema.cells(table)).values())
            name, fingerprint, saved = (rows[key][at] for key in ("name", "fingerprint", "saved"))
            runs.append(Run(name, matrices, fingerprint, metadata or {}, saved, table))
    return runs


def read_rows(tables: Tables, run: Run) -> Iterator[Cells]:
    """A run's rows, a page at a time."""
    cells = schema.cells(run.table)
    tables.require(cells)
    matrices = (sa.cast(sa.column(name), sa.Double) for name in tables.named(cells))
    query = sa.select(*cells.columns, *matrices).order_by(cells.c.fid).limit(_PAGE_ROWS)
    page = tables.connection.execute(query).all()
    while page:
        yield from (row[1:] for row in page)
        page = tables.connection.execute(query.where(cells.c.fid > page[-1][0])).all()


def _drop_run(tables: Tables, name: str) -> None:
    connection, runs = tables.connection, schema.runs
    tables.require(runs)
    table = connection.scalar(sa.select(runs.c.table_name).where(runs.c.name == name))
    connection.execute(sa.delete(runs).where(runs.c.name == name))
    if table and table.startswith(_PREFIX):
        forget_names(tables.database, table)
        tables.database.list_table(table, False)
        if tables.catalogue.pop(table, None):
            schema.cells(table).drop(connection)


def _parsed(text: str) -> dict[str, object] | None:
    try:
        value = json.loads(text)
    except ValueError:
        return None
    return value if isinstance(value, dict) else None
