"""A table of links in any format: its columns, and their values each way."""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import pyarrow.compute as pc

from transitnet.model.arrays import Flags, Ints, empty
from transitnet.readers.links.speed_limits import limit_kmh
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.columns import Columns, column_name
from transitnet.readers.tabular.table import Table

BACK = "_ba"
"""Ends the name of a column that holds another's values for the way back."""
_SIDED = (
    re.compile(r"(?P<side>ab|ba|ft|tf)_?(?P<stem>.+)"),
    re.compile(r"(?P<stem>.+?)_?(?P<side>ab|ba)"),
)
_ONE_FOR_BOTH = ("from", "to", "one_way", "two_way", "geometry", "id", "link_id")
_KIN = {"time": ("travel_time",), "travel_time": ("time",), "speed": ("speed_kph", "speed_mph")}
"""The columns that a way back may belong to, when its own is not there."""
_HARMLESS = ("name", "class", "geometry", "from", "to", "link_id", "structure", "tunnel", "bridge")
_SHAPEFILE_LETTERS = 10
_BETTER_IF_MORE = ("speed", "free_speed", "lanes", "capacity")


class LinkColumns(Columns):
    """Also finds columns for one direction, and names that a Shapefile has cut short."""

    def find(self, headings: Sequence[str]) -> dict[str, int]:
        """``time_ab`` and ``FT_Time`` are found as ``time``; ``ba_time`` as ``time_ba``."""
        names = [self._whole(heading) for heading in headings]
        found = super().find(names)
        for at, name in enumerate(names):
            if at not in found.values() and (column := self._sided(name, names)):
                found.setdefault(column, at)
        if "capacity" in found and {"b", "power"} <= set(names):  # as TNTP calls them
            if "from" not in found and found.get("to") == names.index("b"):
                del found["to"]
            if names.index("b") not in found.values():
                found.setdefault("alpha", names.index("b"))
                found.setdefault("beta", names.index("power"))
        return found

    @functools.cached_property
    def spellings(self) -> dict[str, str]:
        """The column that each known name stands for."""
        listed = [each.split() for each in (*self.required, *self.optional)]
        return {name: names[0] for names in reversed(listed) for name in names}

    def _whole(self, heading: str) -> str:
        name = column_name(heading)
        if len(heading) != _SHAPEFILE_LETTERS or not name or name in self.spellings:
            return name
        longer = {it: column for it, column in self.spellings.items() if it.startswith(name)}
        return min(longer) if len(set(longer.values())) == 1 else name

    def _sided(self, name: str, names: list[str]) -> str | None:
        for match in filter(None, (pattern.fullmatch(name) for pattern in _SIDED)):
            stem, side = match["stem"], match["side"]
            column = next(iter(super().find([stem])), None)
            if column is None and self.others and stem.startswith(self.prefix):
                family = {stem, f"{stem}_ab", f"{stem}_ba", f"ab_{stem}", f"ba_{stem}"}
                column = stem if len(family & set(names)) > 1 else None
            if column is not None and column not in _ONE_FOR_BOTH:
                return column + BACK * (side in ("ba", "tf"))
        return None


@dataclass(frozen=True, eq=False)
class Directed(Table):
    """A row for each directed link. Messages still count the file's rows, and name its columns."""

    back: Flags = empty(bool)
    """The link runs against its row."""

    @classmethod
    def of(cls, table: Table, row: Ints, back: Flags) -> Directed:
        """These rows. One that runs back takes each ``_ba`` column's value, unless it is blank."""
        table = with_blanks(
            _without_lists(table), *(name for name in table.columns if name.endswith(BACK))
        )
        rows = arrow.of_numbers(row)
        columns = {name: values.take(rows) for name, values in table.columns.items()}
        labels = dict(table.labels)
        for name in [name for name in columns if name.endswith(BACK)]:
            stem = name.removesuffix(BACK)
            own = next((it for it in (stem, *_KIN.get(stem, ())) if it in columns), None)
            if own is not None:
                columns[own] = pc.if_else(
                    back & table.filled(name)[row], columns.pop(name), columns[own]
                )
                labels[own + BACK] = labels.get(name, name)
        own_rows = replace(table, columns=columns, rows=table.rows[row], labels=labels)
        return cls(**vars(own_rows), back=back)

    def where(self, keep: Flags) -> Directed:
        """Some of the links."""
        return replace(cast(Directed, super().where(keep)), back=self.back[keep])

    def refuse(self, bad: Flags, column: str, problem: str, fix: str) -> None:
        """Record a problem of the ``bad`` links' rows."""
        table = self
        if bad.any() and self.back[bad.argmax()] and column + BACK in self.labels:
            table = replace(self, labels={column: self.labels[column + BACK]})
        Table.refuse(table, bad, column, problem, fix)


def _without_lists(table: Table) -> Table:
    """With one value for each list, which OSMnx writes where it has merged ways into one link."""
    columns = dict(table.columns)
    for name in filter(lambda it: arrow.matching(columns[it], r"^\s*\[").any(), table.columns):
        values, codes = table.distinct(name)
        lists = [cells.listed(each) or [each] for each in values]
        least = name.startswith(_BETTER_IF_MORE)
        which = "least value" if least else "greatest number, or else their first value"
        several = np.array([len(each) > 1 for each in lists])[codes]
        table.note(
            several, "assumed", f"lists in {table.labels.get(name, name)} to have their {which}"
        )
        chosen = (_worst(each, least) if each[1:] else each[0] for each in lists)
        columns[name] = arrow.of_texts(chosen).take(arrow.of_numbers(codes))
    return replace(table, columns=columns)


def _worst(values: list[str], least: bool) -> str:
    """A link is taken to be as bad as the worst of its parts."""
    sizes = {it: cells.number(it) if cells.is_number(it) else limit_kmh(it) for it in values}
    known = {text: size for text, size in sizes.items() if size is not None}
    return (min if least else max)(known, key=known.__getitem__) if known else values[0]


def with_blanks(table: Table, *columns: str, words: Container[str] = cells.NO_VALUE) -> Table:
    """With ``NA``, ``NULL`` and the like as blanks, in columns where a blank has a meaning."""
    changed = {}
    for name in columns:
        values, codes = table.distinct(name)
        absent = np.array([bool(it) and it.lower() in words for it in values])[codes]
        if absent.any():
            changed[name] = pc.if_else(absent, "", table.columns[name])
    return replace(table, columns=table.columns | changed)


def note_passed_over(table: Table, known: LinkColumns, fix: str) -> None:
    """Name each unread column that looks like one that is read, for it may be the one meant."""
    spellings = {name: column for name, column in known.spellings.items() if len(name) > 3}
    spellings = {"reverse_cost": "time_ba"} | spellings  # pgRouting's
    for heading in table.header.headings:
        if heading in table.labels.values():
            continue
        name = column_name(heading)
        alike = difflib.get_close_matches(name, spellings, n=1, cutoff=0.85)
        for near in (alike or [word for word in name.split("_") if word in spellings])[:1]:
            column = spellings[near]
            if column not in _HARMLESS and (near == name or column not in table):
                what = f"column {heading}, which may be the {column}. {fix}"
                table.report.note(table.file, "not applied", 1, what)
