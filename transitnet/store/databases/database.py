"""What the store needs of a database, beyond what SQLAlchemy makes alike."""

from __future__ import annotations

from collections.abc import Iterable, MutableMapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

import sqlalchemy as sa

MARKER = "transitnet_project"
"""The table by which a project is known."""
WAIT_SECONDS = 30.0
"""How long to wait for another writer."""
WHEN_BUSY = "Another program is using the project. Try again when it has finished."
LONGEST_NAME_BYTES = 63
"""PostgreSQL would cut a longer name short."""

Catalogue = MutableMapping[str, dict[str, str]]
"""The declared type of each column of each table, in order."""


class Database(Protocol):
    """A GeoPackage or a PostGIS schema."""

    name: str
    """Safe to print."""
    most_columns: int
    """That the user may name, in one table."""
    row_bytes: int
    """What a row and its key take on the disk, beyond its values."""

    def transaction(
        self, *, write: bool = False, create: bool = False
    ) -> AbstractContextManager[sa.Connection]:
        """One snapshot to read, or one all-or-nothing write that waits for other writers.

        With ``create``, a database that is absent is made, and is absent again after a failure.
        The driver's errors leave as StoreError.
        """

    def moment(self, tables: Sequence[str], connection: sa.Connection | None = None) -> object:
        """A value that is quick to get, and differs after any committed change to the tables.

        It is of the connection's snapshot, or else of now. None if there is no telling.
        """

    def stamps(self, connection: sa.Connection, tables: Sequence[str]) -> dict[str, str]:
        """By table, a text that differs after any change to its rows or columns."""

    def watching(
        self, connection: sa.Connection, tables: Sequence[str]
    ) -> AbstractContextManager[None]:
        """Every write of ours is made within this, which keeps the tables' stamps in order."""

    def backing_up(self, label: str) -> AbstractContextManager[str | None]:
        """Copy the whole project aside, if it is a file, and say where. A failure removes it."""

    def share_like(self, connection: sa.Connection, table: str, model: str) -> None:
        """Give a new table the owner and the privileges of another."""

    def free_bytes(self, connection: sa.Connection) -> int | None:
        """How much the project can grow, if that is known."""

    def blobs(self, connection: sa.Connection, query: str) -> list[Any]:
        """The values of a query of one large binary column."""

    def drop_columns(
        self, connection: sa.Connection, table: str, columns: Sequence[str], room_for: int
    ) -> None:
        """Drop columns from an empty table, so that as many as ``room_for`` can be added."""

    def catalogue(self, connection: sa.Connection) -> Catalogue:
        """The tables that are there."""

    def refilling(
        self, connection: sa.Connection, tables: Sequence[str]
    ) -> AbstractContextManager[None]:
        """Empty the tables for a bulk load that numbers their rows from 1."""

    def insert(
        self,
        connection: sa.Connection,
        table: str,
        columns: Sequence[sa.ColumnClause[Any]],
        rows: Iterable[Sequence[Any]],
    ) -> None:
        """Add rows in bulk."""

    def srid(self, connection: sa.Connection, table: str) -> int | None:
        """The coordinate system of a table's geometry."""

    def set_srid(self, connection: sa.Connection, table: sa.Table, geographic: bool) -> None:
        """Declare an empty table's geometry to be in WGS 84, or in an unknown plane."""

    def wrap(self, shapes: list[bytes | None], geographic: bool) -> list[bytes | None]:
        """WKB as the database takes it."""

    def shape_of(self, expression: str) -> str:
        """The SQL to select for ``unwrap``."""

    def unwrap(self, values: Sequence[Any]) -> Sequence[bytes | None]:
        """Selected geometry as WKB. Raises ValueError on what is not geometry."""

    def list_table(self, connection: sa.Connection, table: str, listed: bool) -> None:
        """Tell GIS tools of a new table without geometry, or that it is gone."""
