"""Delimited text to Arrow columns of strings, a block at a time."""

from __future__ import annotations

import csv
import io
import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import pyarrow as pa
import pyarrow.csv

from transitnet.errors import InputError
from transitnet.readers import limits
from transitnet.readers.report import Report
from transitnet.readers.tabular.cells import clean

_DELIMITERS = ",;\t|"
_LINES_ABOVE_HEADER = 40
_MOST_STRAY_QUOTES = 100
"""In a block. Each may be read to the block's end before it is known for one."""
csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE_BYTES))


@dataclass(frozen=True)
class Header:
    """A table's row of headings, which need not be the file's first."""

    headings: list[str]
    delimiter: str
    row: int
    end: int
    """The offset of the first byte after it."""


NO_HEADER = Header([], ",", 0, 0)


def find_header(block: bytes, score: Callable[[list[str]], float]) -> Header | None:
    """The first of the top lines with the best ``score``. None if they are all blank."""
    candidates = []
    end = 0
    for row, line in enumerate(itertools.islice(io.BytesIO(block), _LINES_ABOVE_HEADER), 1):
        end += len(line)
        text = line.decode()
        for delimiter in [each for each in _DELIMITERS if each in text] or ",":
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
            if any(headings := [clean(cell) for cell in cells]):
                candidates.append(Header(headings, delimiter, row, end))
    return max(candidates, key=lambda header: score(header.headings), default=None)


def split_block(
    block: bytes, header: Header, wanted: Sequence[int], file: str, row: int, report: Report
) -> list[pa.Array]:
    """The wanted columns of a block that starts at ``row``. A blank line is a row of blanks."""
    if b'"' not in block or f'{header.delimiter} "'.encode() not in block:
        try:
            columns = _split(block, header, wanted)
            if b'"' not in block or len(columns[0]) == block.count(b"\n") and _ends_closed(block):
                return columns
        except pa.ArrowInvalid:
            pass
    return _split(_made_regular(block, header, file, row, report), header, wanted)


def _ends_closed(block: bytes) -> bool:
    return block.count(b'"', block.rfind(b"\n", 0, -1) + 1) % 2 == 0


def _split(block: bytes, header: Header, wanted: Sequence[int]) -> list[pa.Array]:
    names = [str(at) for at in wanted]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(block),
        pyarrow.csv.ReadOptions(
            column_names=[str(at) for at in range(len(header.headings))],
            block_size=len(block) + 1,
            use_threads=False,
        ),
        pyarrow.csv.ParseOptions(delimiter=header.delimiter, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()), include_columns=names, check_utf8=False
        ),
    )
    return [column.combine_chunks() for column in table.columns]


def _made_regular(block: bytes, header: Header, file: str, row: int, report: Report) -> bytes:
    """The block with every row as wide as the header, which is all that Arrow takes."""
    width = len(header.headings)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=header.delimiter, lineterminator="\n")
    fix = f"Put quotes round any value that holds a {header.delimiter!r}, or name the extra column."
    padded = {}
    for at, cells in _records(block, header.delimiter, file, row, report):
        if len(cells) > width:
            problem = f"the row has {len(cells)} values and the header {width}: an extra field"
            if any(map(clean, cells[width:])):
                report.problem(file, at, problem, fix)
                cells = []
            else:
                padded[at] = problem
        writer.writerow(cells[:width] + [""] * (width - len(cells)))
    if 2 * len(padded) <= block.count(b"\n"):  # a spreadsheet pads every row alike
        for at, problem in padded.items():
            report.suspect(file, at, problem, fix)
    return text.getvalue().encode()


def _records(
    block: bytes, delimiter: str, file: str, row: int, report: Report
) -> Iterator[tuple[int, list[str]]]:
    """Each record with its row. One with a stray quote, which would swallow others, is blank."""
    lines = io.StringIO(block.decode()).readlines()
    reading = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    start = first = strays = 0
    reader = reading(lines)
    while (cells := next(reader, None)) is not None:
        end = first + reader.line_num
        if end > start + 1 or end == len(lines) and "\n" in "".join(cells):
            try:
                list(reading(lines[start:end], strict=True))
            except csv.Error:
                problem, fix = "a quote opens here and is not closed", 'Close it, or remove the ".'
                if (strays := strays + 1) > _MOST_STRAY_QUOTES:
                    raise InputError(problem, file=file, row=row, fix=fix) from None
                report.problem(file, row, problem, fix)
                cells, first, end = [], start + 1, start + 1
                reader = reading(lines[first:])
        yield row, cells
        start, row = end, row + 1
