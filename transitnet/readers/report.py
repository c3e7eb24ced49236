"""What a reader finds in its input: notes to pass on, and problems to report together."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Literal

import numpy as np

from transitnet.errors import InputError, TransitnetWarning
from transitnet.model.arrays import Ints
from transitnet.model.imported import Note

Action = Literal["dropped", "repaired", "not applied", "assumed"]
_MOST_SHOWN = 12


class Report:
    """Gathers findings. Those of one kind in one file are counted as one."""

    def __init__(self, notes_of: Report | None = None) -> None:
        self._notes: dict[tuple[str, str, str], Note] = notes_of._notes if notes_of else {}
        self._problems: dict[tuple[str, str], tuple[InputError, Ints]] = {}
        self._causes: dict[tuple[str, int], tuple[str, str]] = {}

    @property
    def notes(self) -> tuple[Note, ...]:
        """In the order found."""
        return tuple(self._notes.values())

    def note(
        self, file: str, action: Action, count: int, what: str, row: int | None = None
    ) -> None:
        """Count rows that were not taken as they stood."""
        if count:
            before = self._notes.get((file, action, what), Note(file, action, 0, what, row))
            self._notes[file, action, what] = replace(before, count=before.count + int(count))

    def warn(self) -> None:
        """Raise the notes as warnings, for a reader that has no other way to hand them on."""
        for note in self.notes:
            warnings.warn(str(note), TransitnetWarning, stacklevel=3)

    def problem(self, file: str, row: int, problem: str, fix: str) -> None:
        """Record a problem of one row."""
        self.bad_rows(file, np.array([row]), problem, fix)

    def bad_rows(self, file: str, rows: Ints, problem: str, fix: str, kind: str = "") -> None:
        """Record a problem of some rows by the first. Its ``kind`` defaults to the fix."""
        if cause := self.cause(file, int(rows[0])):
            (problem, fix), kind = cause, ""
        error = InputError(problem, file=file, row=int(rows[0]), fix=fix)
        first, before = self._problems.get((file, kind or fix), (error, rows[:0]))
        if not (cause and len(before)):  # a shifted row has a problem in each of its columns
            self._problems[file, kind or fix] = first, np.union1d(before, rows)

    def suspect(self, file: str, row: int, problem: str, fix: str) -> None:
        """Record what may be harmless, but is the real cause if the row has any problem."""
        self._causes[file, row] = (problem, fix)

    def cause(self, file: str, row: int) -> tuple[str, str] | None:
        """The problem and the fix that the row is suspected of."""
        return self._causes.get((file, row))

    def add(self, error: InputError) -> None:
        """Record a problem that ended the reading of one file, and go on to the next."""
        self._problems["", str(error)] = (error, np.zeros(1, int))

    def stop_if_problems(self) -> None:
        """Raise all the problems so far as one error."""
        lines = [
            str(error) + (f" ({len(rows):,} rows have this problem.)" if len(rows) > 1 else "")
            for error, rows in self._problems.values()
        ]
        if len(lines) == 1:
            raise InputError(lines[0])
        if lines:
            more = [f"and {len(lines) - _MOST_SHOWN} more."] if len(lines) > _MOST_SHOWN else []
            heading = f"the input has {len(lines)} problems:"
            raise InputError(heading, lines=[*lines[:_MOST_SHOWN], *more])


def quoted(value: object) -> str:
    """A value as a message shows it, cut short if it is long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
