"""A table of links in any format: which ways its rows run, and their values each way."""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, cast

import numpy as np
import pyarrow.compute as pc

from transitnet.model.arrays import Flags, Ints
from transitnet.readers.report import Action
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.columns import TWO_WAY, Columns, column_name
from transitnet.readers.tabular.table import Table

FORWARD, BACKWARD, BOTH = 1, 2, 3
DIRECTIONS = (TWO_WAY, "one_way directed dir direction")
BACK = "_ba"
"""Ends the name of a column that holds another's values for the way back."""
_WAYS = {"ft": 1, "ab": 1, "forward": 1, "tf": 2, "ba": 2, "reverse": 2, "backward": 2}
_WAYS |= {"b": 3, "both": 3}
_LETTERS = {"f": FORWARD, "t": BACKWARD, "n": 0}
_BEARING = re.compile(r"[sew]|[nsew]b|[ns][ew]|(north|south|east|west|in|out) ?(bound)?")
_SIDED = (
    re.compile(r"(?P<side>ab|ba|ft|tf)_?(?P<stem>.+)"),
    re.compile(r"(?P<stem>.+?)_?(?P<side>ab|ba)"),
)
_ONE_FOR_BOTH = ("from", "to", "one_way", "two_way", "geometry", "id", "link_id")
_KIN = {"time": ("travel_time",), "travel_time": ("time",), "speed": ("speed_kph", "speed_mph")}
"""The columns that a way back may belong to, when its own is not there."""
_SHAPEFILE_LETTERS = 10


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

    back: Flags = field(default_factory=lambda: np.zeros(0, bool))
    """The link runs against its row."""

    @classmethod
    def of(cls, table: Table, row: Ints, back: Flags) -> Directed:
        """These rows. One that runs back takes each ``_ba`` column's value, unless it is blank."""
        table = with_blanks(table, *(name for name in table.columns if name.endswith(BACK)))
        rows = arrow.indices(row)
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
        changed: dict[str, Any] = {
            "columns": columns,
            "rows": table.rows[row],
            "labels": labels,
            "back": back,
        }
        return cls(**{each.name: getattr(table, each.name) for each in fields(Table)} | changed)

    def where(self, keep: Flags) -> Directed:
        """Some of the links."""
        return replace(cast(Directed, super().where(keep)), back=self.back[keep])

    def refuse(self, bad: Flags, column: str, problem: str, fix: str) -> None:
        """Record a problem of the ``bad`` links' rows."""
        table = self
        if bad.any() and self.back[bad.argmax()] and column + BACK in self.labels:
            table = replace(self, labels={column: self.labels[column + BACK]})
        Table.refuse(table, self._once(bad), column, problem, fix)

    def note(self, rows: Flags, action: Action, what: str) -> None:
        """Count the rows of links that were not taken as they stood."""
        super().note(self._once(rows), action, what)

    def _once(self, links: Flags) -> Flags:
        at, first = np.flatnonzero(links), np.zeros(len(links), bool)
        first[at[np.unique(self.rows[at], return_index=True)[1]]] = True
        return first


def with_blanks(table: Table, *columns: str) -> Table:
    """With ``NA``, ``NULL`` and the like as blanks, in columns where a blank has a meaning."""
    changed = {}
    for name in columns:
        values, codes = table.distinct(name)
        absent = np.array([bool(it) and it.lower() in cells.NO_VALUE for it in values])[codes]
        if absent.any():
            changed[name] = pc.if_else(absent, "", table.columns[name])
    return replace(table, columns=table.columns | changed)


def ways_of(table: Table) -> Ints | None:
    """The bits ``FORWARD`` and ``BACKWARD`` of each row, or None if no column says."""
    if "two_way" in table:
        return np.where(table.flags("two_way"), BOTH, FORWARD)
    if "one_way" not in table:
        return None
    label = table.labels.get("one_way", "one_way")
    words = {word.lower() for word in table.distinct("one_way")[0]}
    if any(map(_BEARING.fullmatch, words)) and column_name(label) in ("dir", "direction"):
        what = f"values of {label}, which give a bearing and not a one-way rule"
        table.note(table.filled("one_way"), "not applied", what)
        return None
    lettered = bool(words & {"b", "ft", "tf"})
    if not lettered and words & {"t", "f"} and column_name(label) != "directed":
        problem = "{} may mean true or false, or a direction"
        unsure = np.isin(table.texts("one_way"), list("tfTF"))
        table.refuse(unsure, "one_way", problem, "Write yes, no or -1 (against the line).")
    known = _WAYS | _LETTERS if lettered else _WAYS

    def way(word: str) -> int:
        if word.lower() in known:
            return known[word.lower()]
        if cells.is_number(word) and cells.number(word) == -1:
            return BACKWARD
        return FORWARD if cells.flag(word) else BOTH

    ways = table.parsed("one_way", way, "yes, no or -1 (against the line)", BOTH)
    table.note(ways == 0, "dropped", "lines that are closed both ways (N)")
    return ways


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
            if column not in ("name", "class", "geometry", "from", "to") and (
                near == name or column not in table
            ):
                what = f"column {heading}, which may be the {column}. {fix}"
                table.report.note(table.file, "not applied", 1, what)
