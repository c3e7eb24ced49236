"""The one table reader: any delimited text or sheet, as named columns that know their rows.

Cells stay text until a reader asks for a type. A cell that is not of that type is recorded in
the report and given a stand-in, so that one run finds all of a file's problems: call
``report.stop_if_problems()`` before relying on the values.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Flags, Floats, Ints, Texts, texts
from transitnet.readers.report import Action, Report, quoted
from transitnet.readers.tabular import arrow, cells, marks
from transitnet.readers.tabular.columns import Columns, column_name, no_column
from transitnet.readers.tabular.delimited import NO_HEADER, Header, find_header, split_block
from transitnet.readers.tabular.files import File, Folder
from transitnet.readers.tabular.text import utf8_blocks


@dataclass(frozen=True, eq=False)
class Table:
    """Rows that are not blank. A column that is not there reads as blanks."""

    file: str
    columns: dict[str, pa.Array]
    rows: Ints
    """As a spreadsheet numbers them."""
    report: Report
    header: Header = NO_HEADER
    labels: Mapping[str, str] = field(default_factory=dict)
    """What the file calls each column."""
    one_quantity: bool = False
    """The columns are those of a matrix, so each shows how numbers are written in the rest."""
    meanings: dict[tuple[str, str], str] = field(default_factory=dict)
    """By column and mark, what an earlier part of the file showed the mark to be for."""

    @classmethod
    def empty(cls, file: str, report: Report) -> Table:
        """A table of no rows, to stand in for one that is absent."""
        return cls(file, {}, np.zeros(0, np.int32), report)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def where(self, keep: Flags) -> Table:
        """Some of the rows."""
        if keep.all():
            return self
        indices = arrow.positions_of(keep)
        columns = {name: column.take(indices) for name, column in self.columns.items()}
        return replace(self, columns=columns, rows=self.rows[keep])

    def cell(self, column: str, at: int) -> str:
        """One cell's text."""
        return cells.clean(self.columns[column][at].as_py()) if column in self else ""

    def distinct(self, column: str) -> tuple[list[str], Ints]:
        """The column's texts with few or no repeats, and each row's position among them."""
        if column not in self or not len(self):
            return [""], np.zeros(len(self), np.int32)
        encoded = self.columns[column].dictionary_encode()
        values = list(map(cells.clean, encoded.dictionary.to_pylist()))
        return values, arrow.as_numpy(encoded.indices, np.int32)

    def texts(self, column: str, *, required: bool = False) -> Texts:
        """The column as typed, less stray spaces."""
        if required:
            self.require(column)
        values, codes = self.distinct(column)
        return texts(values)[codes]

    def filled(self, column: str) -> Flags:
        """Where the column is not blank."""
        return arrow.filled(self.columns[column]) if column in self else np.zeros(len(self), bool)

    def need(self, *columns: str, fix: str = "Add or rename a column.") -> None:
        """Refuse a table that lacks columns which are optional in others of its kind."""
        if missing := [column for column in columns if column not in self]:
            headings = self.header.headings
            spare = [each for each in headings if column_name(each) not in self]
            raise no_column(missing, headings, spare, self.file, self.header.row, fix)

    def require(self, column: str) -> None:
        """Refuse blanks."""
        fix = f"Fill in {self.labels.get(column, column)}, or delete the row."
        self.refuse(~self.filled(column), column, "is blank", fix)

    def parsed(
        self, column: str, parse: Callable[[str], float], expected: str, blank: float | None = None
    ) -> np.ndarray:
        """The column through ``parse``. With no value for ``blank``, a blank is refused."""
        if blank is None:
            self.require(column)
        values, codes = self.distinct(column)
        stand_in = 0 if blank is None else blank
        results, bad = [stand_in] * len(values), np.zeros(len(values), bool)
        for at, value in enumerate(values):
            try:
                if value:
                    results[at] = parse(value)
            except ValueError:
                bad[at] = True
        if bad.any():
            self.refuse(bad[codes], column, "cannot be {}", f"Give {expected}.")
        return np.array(results)[codes]

    def codes(self, column: str, known: range, expected: str, blank: int | None = None) -> Ints:
        """A column of whole numbers that stand for kinds, such as GTFS's ``pickup_type``."""

        def code(text: str) -> int:
            return known[known.index(cells.whole_number(text))]

        return self.parsed(column, code, expected, blank)

    def flags(self, column: str, blank: bool = False) -> Flags:
        """A column of yes and no."""
        return self.parsed(column, cells.flag, "yes or no", int(blank)) > 0

    def numbers(
        self, column: str, blank: float | None = None, *, signed: bool = False, inf: bool = False
    ) -> Floats:
        """A column of numbers: finite and not negative, unless allowed."""
        values = arrow.plain_numbers(self.columns[column]) if column in self else None
        if values is None:
            values = self.parsed(column, cells.number, "a number", blank).astype(float)
            values = self._with_thousands(values, column, ",")
        if self.header.delimiter != ",":
            values = self._with_thousands(values, column, ".")
        if not signed:
            self.refuse(values < 0, column, "is negative ({})", "Give 0 or more.")
        if not inf:
            self.refuse(np.isinf(values), column, "cannot be {}", "Give a finite number.")
        return values + 0.0

    def clocks(self, column: str, blank: int | None = None) -> Ints:
        """A column of times of day, in seconds."""
        seconds = np.full(len(self), -1, np.int32)
        if column in self:
            seconds = arrow.plain_clocks(self.columns[column])
        rest = seconds < 0
        seconds[rest] = self.where(rest).parsed(
            column, cells.clock_seconds, "a time like 07:05:00", blank
        )
        return seconds

    def lookup(self, column: str, index: Mapping[str, int]) -> Ints:
        """Each row's value in ``index``, or -1. ``12.0`` finds ``12``, with a note."""
        values, codes = self.distinct(column)
        found = np.array([index.get(value, -1) for value in values], np.int32)
        if len(missing := np.flatnonzero(found < 0)):
            exact = found.copy()
            found[missing] = [cells.find_id(values[at], index) for at in missing.tolist()]
            if (found != exact).any():
                self.note((found != exact)[codes], "repaired", cells.RESPELT_IDS)
        return found[codes]

    def references(
        self, column: str, index: Mapping[str, int], place: str, *, optional: bool = False
    ) -> Ints:
        """Like ``lookup``, but an id that is not in ``place`` is refused."""
        found = self.lookup(column, index)
        if not optional and (found < 0).any():
            self.require(column)
        if (unknown := (found < 0) & self.filled(column)).any():
            near = did_you_mean(self.cell(column, int(unknown.argmax())), index)
            fix = f"{near}Correct it, or add it to {place}."
            self.refuse(unknown, column, f"{{}} is not in {place}", fix)
        return found

    def first_alike(self, column: str) -> Ints:
        """For each row, the first that has the same text."""
        first: dict[str, int] = {}
        return np.array([first.setdefault(it, at) for at, it in enumerate(self.texts(column))], int)

    def unique(self, column: str) -> Table:
        """The rows less exact repeats. An id that is blank, or on two unlike rows, is refused."""
        ids = self.texts(column, required=True).tolist()
        if len(set(ids)) == len(ids):
            return self
        original = self.first_alike(column)
        repeat = (original != np.arange(len(self))) & self.filled(column)
        alike = np.all([(each := self.texts(name)) == each[original] for name in self.columns], 0)
        earlier = self.rows[original[(repeat & ~alike).argmax()]]
        self.refuse(
            repeat & ~alike, column, f"{{}} is also at row {earlier}", "Give each its own id."
        )
        self.note(repeat & alike, "dropped", "rows that repeat an earlier one")
        return self.where(~repeat)

    def refuse(self, bad: Flags, column: str, problem: str, fix: str) -> None:
        """Record a problem of the ``bad`` rows. ``{}`` in it stands for the first one's cell."""
        if bad.any():
            at = int(bad.argmax())
            said = problem.replace("{}", quoted(self.cell(column, at)), 1)
            text = f"{self.labels.get(column, column)} {said}"
            self.report.bad_rows(self.file, self.rows[bad], text, fix, f"{column} {problem}")

    def note(self, rows: Flags, action: Action, what: str) -> None:
        """Count rows that were not taken as they stood."""
        if rows.any():
            first = int(self.rows[rows.argmax()])
            self.report.note(self.file, action, len(np.unique(self.rows[rows])), what, first)

    def _with_thousands(self, values: Floats, column: str, mark: str) -> Floats:
        """``values`` took ``1,234`` for a decimal. Mend or refuse it, unless the file agrees."""
        if column not in self or not (unsure := marks.unsure(self.columns[column], mark)).any():
            return values
        key = ("" if self.one_quantity else column, mark)
        if key not in self.meanings and (meaning := self._meaning(column, mark)):
            self.meanings[key] = meaning
        if self.meanings.get(key) == "thousands":
            self.note(unsure, "assumed", f"numbers like 1{mark}250 to be in thousands, as 1250")
            return np.where(unsure, np.round(values * 1000), values)
        if key not in self.meanings:
            digits = re.split("[.,]", self.cell(column, int(unsure.argmax())))
            fix = f"Write {''.join(digits)} or {mark.join(digits)}0, whichever you mean."
            self.refuse(unsure, column, "{} may have a thousands separator or decimals", fix)
        return values

    def _meaning(self, column: str, mark: str) -> str:
        """A column's own cells settle it. Other columns can only vouch for decimals."""
        everything = list(self.columns.values())
        own = everything if self.one_quantity else [self.columns[column]]
        witnesses = own if self.header.delimiter == "," else everything
        if marks.for_decimals(own, mark):
            return "decimals"
        if marks.for_thousands(own, mark):
            return "thousands"
        usual = mark == ("," if self.header.delimiter == ";" else ".")
        if marks.for_decimals(witnesses, marks.OTHER[mark]):
            return ""
        return "decimals" if usual or marks.for_decimals(witnesses, mark) else ""


def read_table(file: File, columns: Columns, report: Report, real: Container[str] = ()) -> Table:
    """A whole table, less a last row of totals. No row whose id is among the ``real`` is one."""
    parts = list(stream_table(file, columns, report))
    joined = {
        name: pa.concat_arrays([part.columns[name] for part in parts]) for name in parts[0].columns
    }
    rows = np.concatenate([part.rows for part in parts])
    table, last = replace(parts[0], columns=joined, rows=rows), rows == rows.max(initial=0)
    if len(table) > 2 and _ends_in_totals(table, columns, real):
        table.note(last, "dropped", "row of totals")
        return table.where(~last)
    return table


def _ends_in_totals(table: Table, columns: Columns, real: Container[str]) -> bool:
    """Whether the last row is called a total, adds up, and cannot be a thing of its own.

    ``all`` is a word for who may use a link, and 1 + 2 = 3 among ids too. So a row that has
    all that a real one needs must hold nothing but its label and quantities.
    """
    last = {name: text for name in table.columns if (text := table.cell(name, -1))}
    keys = columns.missing({})
    key = last.get(keys[0], "") if keys else ""
    if not any(map(cells.is_total, last.values())) or key in real:
        return False
    if key and not cells.is_total(key):
        return False
    quiet, sums = replace(table, report=Report()), set()
    for name in filter(lambda name: cells.is_number(last[name]), last):
        *values, total = np.nan_to_num(quiet.numbers(name, 0.0, signed=True))
        if total and np.isclose(sum(values), total, rtol=1e-4):
            sums.add(name)
    rest = {name for name, text in last.items() if not cells.is_total(text)}
    quantities = {name for name in rest if cells.is_number(last[name]) and columns.adds_up(name)}
    # A formula that is dragged along the row sums ids and coordinates too.
    dragged = rest == sums and (len(table) > 4 or len(sums & {"x", "y", "lon", "lat"}) > 1)
    return bool(sums) and (rest == quantities or dragged or not last.keys() >= {*keys})


def table_in(
    folder: Folder, report: Report, name: str, columns: Columns, real: Container[str] = ()
) -> Table | None:
    """A folder's table, if it has one of that name."""
    file = folder.get(name)
    return read_table(file, columns, report, real) if file else None


def stream_table(file: File, columns: Columns, report: Report) -> Iterator[Table]:
    """A table in parts of bounded size; always at least one."""

    def score(headings: list[str]) -> float:
        found = columns.find(headings)
        return len(found) - 100 * len(columns.missing(found))

    sheet = Sheet(file, report)
    header = sheet.header(score)
    if header is None:
        needed = ", ".join(columns.missing({}))
        fix = f"Its header must have {needed}." if needed else "Fill it in, or delete it."
        raise InputError("the file is empty", file=file.name, fix=fix)
    wanted = columns.match(header.headings, file.name, header.row or None) or {"": 0}
    yield from sheet.parts(header, wanted)


class Sheet:
    """A file that is open, for a reader that must see the headings before it picks columns."""

    def __init__(self, file: File, report: Report) -> None:
        self.file, self.report = file, report
        self._blocks = utf8_blocks(file, report) if file.fields is None else iter(())
        self._first = next(self._blocks, b"")

    def header(self, score: Callable[[list[str]], float]) -> Header | None:
        """The first of the top rows with the best ``score``. None if the file is empty."""
        if self.file.fields is None:
            return find_header(self._first, score)
        return Header(list(map(cells.clean, self.file.fields.column_names)), ",", 0, 0)

    def parts(self, header: Header, wanted: dict[str, int]) -> Iterator[Table]:
        """The rows below the header, with the columns at ``wanted`` positions."""
        if (fields := self.file.fields) is None:
            blocks = itertools.chain([self._first], self._blocks)
            return table_parts(self.file, blocks, header, wanted, self.report)
        wanted = {name: at for name, at in wanted.items() if at < fields.num_columns}
        columns = {name: arrow.as_text(fields.column(at)) for name, at in wanted.items()}
        rows = np.arange(1, fields.num_rows + 1, dtype=np.int32)
        labels = {name: header.headings[at] for name, at in wanted.items()}
        return iter([Table(self.file.name, columns, rows, self.report, header, labels)])


def table_parts(
    file: File, blocks: Iterator[bytes], header: Header, wanted: dict[str, int], report: Report
) -> Iterator[Table]:
    """The rows below a header that has been found, with the columns at ``wanted`` positions."""
    row = header.row + 1
    meanings: dict[tuple[str, str], str] = {}
    labels = {name: header.headings[at] for name, at in wanted.items()}
    for block in itertools.chain([next(blocks)[header.end :] or b"\n"], blocks):
        arrays = split_block(block, header, list(wanted.values()), file.name, row, report)
        rows = np.arange(row, row + len(arrays[0]), dtype=np.int32)
        columns = dict(zip(wanted, arrays, strict=True))
        part = Table(file.name, columns, rows, report, header, labels, meanings=meanings)
        row += len(rows)
        keep = np.zeros(len(rows), bool)
        for name in wanted:
            if (keep := keep | part.filled(name)).all():
                break
        yield part.where(keep)
