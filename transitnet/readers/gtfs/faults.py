"""What becomes of a feed's bad rows: each is set aside and counted, unless that hides too much."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError
from transitnet.model.arrays import Flags, Ints
from transitnet.readers.report import Action, Report
from transitnet.readers.tabular.table import Table

_FEW_ROWS, _MOST_BAD_SHARE = 10, 0.25
"""A file with more bad rows than both has been misread or damaged, and is refused."""


class FeedReport(Report):
    """A report in which a row's problem waits for its reader to say what is done with the row."""

    def __init__(self, report: Report, *, strict: bool) -> None:
        """Notes go to ``report``. With ``strict``, any problem refuses the feed."""
        super().__init__(notes_of=report)
        self._refusing = strict
        self._waiting: dict[str, list[tuple[Ints, str, str]]] = {}
        self._wording: dict[tuple[str, str, str], str] = {}
        self._bad: Counter[str] = Counter()
        self.left_out: dict[tuple[str, str], None] = {}
        """Files, and fields of them, that nothing keeps: for an export to name."""

    def leave_out(self, file: str, fields: Iterable[str]) -> None:
        """Record what nothing keeps of a file. A blank field stands for all of it."""
        self.left_out |= {(file, field): None for field in fields}

    def bad_rows(self, file: str, rows: Ints, problem: str, fix: str, kind: str = "") -> None:
        """Keep the problem, both to settle and in case the feed is refused after all."""
        super().bad_rows(file, rows, problem, fix, kind)
        cause = self.cause(file, int(rows[0])) or (problem, fix)
        self._waiting.setdefault(file, []).append((rows, kind or fix, cause[0]))

    def add(self, error: InputError) -> None:
        """A problem of a whole file refuses the feed."""
        super().add(error)
        self._refusing = True

    def settle(self, table: Table, action: Action, what: str, *, grave: bool = True) -> Flags:
        """Count the table's rows with new problems, each once, and say which they are."""
        seen = np.zeros(0, np.int32)
        for rows, kind, problem in self._waiting.pop(table.file, []):
            if len(rows := np.setdiff1d(rows, seen)):
                said = self._wording.setdefault((table.file, what, kind), problem)
                self.note(table.file, action, len(rows), f"{what}, because {said}", int(rows[0]))
                seen = np.append(seen, rows)
        self._bad[table.file] += len(seen) * grave
        return np.isin(table.rows, seen) if len(seen) else np.zeros(len(table), bool)

    def is_waiting(self, file: str) -> bool:
        """Whether the file has problems that are not settled."""
        return file in self._waiting

    def sound(self, table: Table, what: str) -> Flags:
        """Where the table has no new problem. The rest are counted as dropped."""
        return ~self.settle(table, "dropped", what)

    def close(self, file: str, rows: int) -> None:
        """Refuse the feed if too many of a file's rows were bad."""
        self._refusing |= self._bad[file] > max(_FEW_ROWS, _MOST_BAD_SHARE * rows)

    def stop_if_problems(self, *, however_few: bool = False) -> None:
        """Raise all the problems so far, if the feed is to be refused."""
        if self._refusing or however_few:
            super().stop_if_problems()


@dataclass(frozen=True)
class Ids:
    """The ids that a file defines."""

    index: dict[str, int]
    dropped: frozenset[str] = frozenset()
    """Those whose rows were bad, and have been counted."""
    unreadable: bool = False
    """A row could not be split into values, so any unknown id may be that row's."""


def known(table: Table, column: str, ids: Ids, place: str, what: str) -> Ints:
    """Each row's position among the ids, or -1 if the id is unknown or its own row was dropped."""
    found = table.lookup(column, ids.index)
    if (found < 0).any():
        lost = table.lookup(column, dict.fromkeys(ids.dropped, 0)) == 0
        lost = (found < 0) & (lost | ids.unreadable & table.filled(column))
        table.note(lost, "dropped", f"{what} whose {column} is in no usable row of {place}")
        table.where((found < 0) & ~lost).references(column, ids.index, place)
    return found


def distinct(table: Table, column: str, report: FeedReport, what: str) -> tuple[Table, bool]:
    """The first row of each id; and whether the file had rows that could not be read at all."""
    unreadable = report.is_waiting(table.file)
    table = table.unique(column)
    return table.where(report.sound(table, what)), unreadable
