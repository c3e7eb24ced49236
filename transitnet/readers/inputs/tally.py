"""Trips under the names that a file gives its zones, and how those names are matched to ours."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Flags, Floats, Ints, index_of
from transitnet.model.zones import Demand
from transitnet.readers.report import Report, quoted
from transitnet.readers.tabular import cells


class Tally:
    """Gathers the trips of one file. Zones are matched at the end, when all are known."""

    what, flag, usual = "trips", "--demand-matrix", ""
    """What the cells hold, the flag that chooses among matrices, and the one taken without it."""
    blank: float | None = None
    """What a blank cell of a table is read as. None refuses it, or in a square table takes 0."""

    def __init__(self, file: str, ids: Iterable[str], report: Report) -> None:
        self.file, self.report = file, report
        self.index = index_of(ids)
        self._codes: dict[str, int] = {}
        self._first_seen: list[tuple[str, int | None]] = []
        self._parts: list[tuple[Ints, Ints, Floats]] = []

    @property
    def numbered(self) -> bool:
        """Whether our OMX files number these zones from 1, as they do unless ids are integers."""
        return not all(map(cells.PLAIN_INTEGER.fullmatch, self.index))

    def known(self, name: str) -> bool:
        """Whether the name may mean one of the zones."""
        number = cells.plain_id(name)
        return cells.find_id(name, self.index) >= 0 or (
            len(number) < 10
            and number.isdecimal()
            and 0 < int(number) <= len(self.index)
            and self.numbered
        )

    def codes(self, names: Sequence[str], role: str, rows: Iterable[int] | None = None) -> Ints:
        """A code for each name. ``role`` and ``rows`` are for the message if it is no zone."""
        places: Iterable[int | None] = rows or repeat(None)
        for name, row in zip(names, places, strict=False):
            if name not in self._codes:
                self._codes[name] = len(self._codes)
                self._first_seen.append((role, row))
        return np.array([self._codes[name] for name in names], np.int32)

    def counts(self, values: Floats) -> Flags:
        """Which cells are worth keeping."""
        return ~np.isnan(values) & (values != 0)

    def repeated(self, count: int) -> None:
        """So many rows name a pair that an earlier one does."""
        self.report.note(self.file, "repaired", count, "repeated pairs, which were added up")

    def add(self, origin: Ints, destination: Ints, trips: Floats) -> None:
        """Trips by the codes of their ends. A pair may come twice."""
        self._parts.append((origin, destination, trips))

    def add_cells(self, origins: Ints, destinations: Ints, block: Floats, name: str) -> None:
        """A block of a matrix, with the codes of its rows and columns. NaN is an empty cell."""
        if self.blank is None:
            self.report.note(
                self.file, "assumed", int(np.isnan(block).sum()), "empty cells to be 0"
            )
        row, column = np.nonzero(self.counts(block))
        origin, destination, trips = origins[row], destinations[column], block[row, column]
        for at in np.flatnonzero((trips < 0) | np.isinf(trips))[:1]:
            ends = [list(self._codes)[end[at]] for end in (origin, destination)]
            problem = f"{name} has {trips[at]:g} from {ends[0]} to {ends[1]}"
            raise InputError(problem, file=self.file, fix=f"Give {self.what} of 0 or more.")
        self.add(origin, destination, trips)

    def demand(self) -> Demand:
        """The trips by our zones' positions, or an error for all that is wrong with the file."""
        self.report.stop_if_problems()
        if not any(len(trips) for *_, trips in self._parts):
            fix = "Check that this is the right file."
            raise InputError(f"there are no {self.what}", file=self.file, fix=fix)
        origin, destination, trips = map(np.concatenate, zip(*self._parts, strict=True))
        used = np.zeros(len(self._codes), bool)
        used[origin] = used[destination] = True
        position, count = self._positions(used.tolist()), len(self.index)
        pairs = position[origin] * count + position[destination]
        if (np.diff(pairs) <= 0).any():
            pairs, pair = np.unique(pairs, return_inverse=True)
            self.repeated(len(trips) - len(pairs))
            trips = np.bincount(pair, trips)
        origin, destination = (each.astype(np.int32) for each in np.divmod(pairs, count))
        return Demand(origin, destination, trips.astype(float))

    def _positions(self, used: list[bool]) -> Ints:
        names = list(self._codes)
        found = [cells.find_id(name, self.index) for name in names]
        if numbers := self._as_numbers(names, found, used):
            first = quoted(next(iter(self.index)))
            what = f"zones to be numbered as in our OMX files, where 1 is {first}"
            self.report.note(self.file, "assumed", sum(used), what)
            return np.array(numbers, np.int64)
        respelt = 0
        for name, at, (role, row), has_trips in zip(
            names, found, self._first_seen, used, strict=True
        ):
            respelt += at >= 0 and name not in self.index
            if has_trips and at < 0:
                problem = f"{role} {quoted(name)} is not in the zones"
                if not role:
                    problem = f"{quoted(name)} has {self.what}, but is not in the zones"
                unknown = sum(has and at < 0 for has, at in zip(used, found, strict=True))
                more = f" (nor are {unknown - 1:,} more)" if unknown > 2 else ""
                fix = (
                    did_you_mean(name, self.index) + f"Correct it, or use these zones' {self.what}."
                )
                raise InputError(problem + more, file=self.file, row=row, fix=fix)
        self.report.note(self.file, "repaired", respelt, cells.RESPELT_IDS)
        return np.array(found, np.int64)

    def _as_numbers(self, names: list[str], found: list[int], used: list[bool]) -> list[int]:
        """Each name's position if they are our OMX numbers and cannot be ids; else nothing."""
        if not self.numbered:
            return []
        by_number = {str(at + 1): at for at in range(len(self.index))}
        numbers = [by_number.get(cells.plain_id(name), -1) for name in names]
        if set(numbers) == set(by_number.values()) and min(found) < 0:
            return numbers
        with_trips = [pair for *pair, has in zip(numbers, found, used, strict=True) if has]
        fit = all(number >= 0 and at in (-1, number) for number, at in with_trips)
        return numbers if fit and any(at < 0 for _, at in with_trips) else []
