"""What the store needs of a database, beyond what SQLAlchemy makes alike."""

from __future__ import annotations

import datetime
from abc import ABC, abstractmethod
from collections.abc import Iterable, MutableMapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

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
Column = sa.Column[Any]
Cell = int | float | str | bytes | datetime.date | None
Cells = Sequence[Cell]
"""A row, or a stretch of a column, as a driver gives or takes it."""


class Database(ABC):
    """A GeoPackage or a PostGIS schema."""

    name: str
    """Safe to print."""

    @abstractmethod
    def transaction(self, write: bool, create: bool) -> AbstractContextManager[Transaction]:
        """One snapshot to read, or one all-or-nothing write that waits for other writers.

        With ``create``, a database that is absent is made, and is absent again after a failure.
        The driver's errors leave as StoreError.
        """

    @abstractmethod
    def moment(self, tables: Sequence[str]) -> object:
        """What a new transaction's ``moment`` would be, or None if there is no telling."""

    def backing_up(self, label: str) -> AbstractContextManager[str | None]:
        """Copy the whole project aside, if it is a file, and say where. A failure removes it."""
        return nullcontext()


class Transaction(ABC):
    """A database as one open transaction sees it."""

    most_columns: int
    """That the user may name, in one table."""
    row_bytes: int
    """What a row and its key take on the disk, beyond its values."""
    shape_of_geom = "geom"
    """The SQL to select for ``unwrap``."""

    def __init__(self, name: str, connection: sa.Connection) -> None:
        self.name = name
        self.connection = connection
        self.execute = connection.exec_driver_sql
        self.quote = connection.dialect.identifier_preparer.quote_identifier

    @abstractmethod
    def moment(self, tables: Sequence[str]) -> object:
        """A value that is quick to get, and differs after any committed change to the tables."""

    @abstractmethod
    def stamps(self, tables: Sequence[str]) -> dict[str, str]:
        """By table, a text that differs after any change to its rows or columns."""

    def watching(self, tables: Sequence[str]) -> AbstractContextManager[None]:
        """Every write of ours is made within this, which keeps the tables' stamps in order."""
        return nullcontext()

    def share_like(self, table: str, model: str) -> None:  # noqa: B027
        """Give a new table the owner and the privileges of another, where tables have them."""

    def list_table(self, table: str, listed: bool) -> None:  # noqa: B027
        """Tell GIS tools of a new table without geometry, or that it is gone, if they need it."""

    @abstractmethod
    def free_bytes(self) -> int | None:
        """How much the project can grow, if that is known."""

    @abstractmethod
    def blobs(self, query: str) -> Cells:
        """The values of a query of one large binary column."""

    def drop_columns(self, table: str, columns: Sequence[str], room_for: int) -> None:
        """Drop columns from an empty table, so that as many as ``room_for`` can be added."""
        for column in columns:
            self.execute(f"ALTER TABLE {self.quote(table)} DROP COLUMN {self.quote(column)}")

    @abstractmethod
    def catalogue(self) -> Catalogue:
        """The tables that are there."""

    @abstractmethod
    def refilling(self, tables: Sequence[str]) -> AbstractContextManager[None]:
        """Empty the tables for a bulk load that numbers their rows from 1."""

    @abstractmethod
    def insert(self, table: str, columns: Sequence[Column], rows: Iterable[Cells]) -> None:
        """Add rows in bulk."""

    @abstractmethod
    def srid(self, table: str) -> int | None:
        """The coordinate system of a table's geometry."""

    @abstractmethod
    def set_srid(self, table: sa.Table, geographic: bool) -> None:
        """Declare an empty table's geometry to be in WGS 84, or in an unknown plane."""

    @abstractmethod
    def wrap(self, shapes: list[bytes | None], geographic: bool) -> Cells:
        """WKB as the database takes it."""

    @abstractmethod
    def unwrap(self, values: Cells) -> Sequence[bytes | None]:
        """Selected geometry as WKB. Raises ValueError on what is not geometry."""
