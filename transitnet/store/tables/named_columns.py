"""Columns that the user names: a link's costs and labels, a zone's attributes, a run's matrices.

Any numeric column beyond a table's fixed ones is such a column, so one added in QGIS counts.
So is any further text column of a table of links.
A name that could not be a column's in both databases gets a plain one, noted in ``column_names``.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import sqlalchemy as sa

from transitnet.errors import LimitError
from transitnet.store import schema
from transitnet.store.databases.database import LONGEST_NAME_BYTES, Column, Transaction

_NUMERIC = re.compile(
    r"(tiny|small|medium|big)?int(eger)?|real|float|double( precision)?|(numeric|decimal)(\(.*)?",
    re.IGNORECASE,
)
_TEXT = re.compile(r"(text|(var)?char(acter)?( varying)?) ?(\(.*)?", re.IGNORECASE)
_RESERVED = ("oid", "rowid", "_rowid_", "tableoid", "ctid", "xmin", "xmax", "cmin", "cmax")


def plain_name(wanted: str, taken: Iterable[str]) -> str:
    """The name, or one like it, that is safe for a table or a column and is not yet taken."""
    plain = re.sub(r"[^\w .-]", "_", wanted).strip() or "_"
    short = plain.encode()[: LONGEST_NAME_BYTES - 15].decode(errors="ignore")
    used = {name.casefold() for name in (*taken, *_RESERVED)}
    numbered = (f"{short}_{number}" for number in itertools.count(2))
    return next(name for name in itertools.chain([short], numbered) if name.casefold() not in used)


def named_columns(
    database: Transaction,
    table: str,
    declared: Mapping[str, str],
    fixed: Collection[str],
    *,
    text: bool = False,
) -> dict[str, str]:
    """The user's name of each further numeric, or ``text``, column, by column and in order."""
    wanted = _TEXT if text else _NUMERIC
    columns = [name for name, kind in declared.items() if wanted.fullmatch(kind)]
    columns = [column for column in columns if column not in fixed]
    names = noted_names(database).get(table, {}) if columns else {}
    return {column: names.get(column, column) for column in columns}


def noted_names(database: Transaction) -> dict[str, dict[str, str]]:
    """By table and column, the user's names that are not their columns'."""
    found: dict[str, dict[str, str]] = {}
    query = "SELECT table_name, column_name, name FROM column_names ORDER BY fid"
    for table, column, name in database.execute(query):
        found.setdefault(table, {})[column] = name
    return found


def set_named_columns(
    database: Transaction,
    table: sa.Table,
    declared: dict[str, str],
    numbers: Sequence[str],
    labels: Sequence[str] | None,
) -> list[Column]:
    """Give an empty table a column for each name, and no others. Updates ``declared``.

    Without ``labels``, text columns are the user's own, and stay.
    """
    if (count := len(numbers) + len(labels or ())) > database.most_columns:
        raise LimitError(
            f"the table {table.name} would need {count:,} columns, "
            f"and this database holds at most {database.most_columns:,}",
            file=database.name,
            fix="Leave out the columns that you do not need.",
        )
    fixed = table.columns.keys()
    old = named_columns(database, table.name, declared, fixed)
    same = list(old.values()) == list(numbers)
    same &= all(declared[column].lower().startswith("double") for column in old)
    if labels is not None:
        old_labels = named_columns(database, table.name, declared, fixed, text=True)
        same &= list(old_labels.values()) == list(labels)
        old |= old_labels
    kinds = [*(sa.Double() for _ in numbers), *(sa.Text() for _ in labels or ())]
    if same:
        return [sa.Column(column, kind) for column, kind in zip(old, kinds, strict=True)]
    database.drop_columns(table.name, list(old), count)
    for column in old:
        del declared[column]
    forget_names(database, table.name)
    quote, columns = database.quote, []
    for name, kind in zip([*numbers, *(labels or ())], kinds, strict=True):
        column = plain_name(name, declared)
        declared[column] = kind.compile(database.connection.dialect)
        database.execute(f"ALTER TABLE {quote(table.name)} ADD {quote(column)} {declared[column]}")
        columns.append(sa.Column(column, kind))
        if column != name:
            note = {"table_name": table.name, "column_name": column, "name": name}
            database.connection.execute(sa.insert(schema.column_names), note)
    return columns


def forget_names(database: Transaction, table: str) -> None:
    """Remove the notes on a table's columns."""
    notes = schema.column_names
    database.connection.execute(sa.delete(notes).where(notes.c.table_name == table))
