"""Trips from a table: a long one with a row a pair, or a square one with a row an origin."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.readers.inputs.tally import Tally
from transitnet.readers.report import quoted
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.columns import Columns, column_name
from transitnet.readers.tabular.delimited import Header
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Sheet, Table

_ENDS = (
    "origin from orig o orig_taz o_zone_id origin_id origin_zone from_zone from_id o_zone otaz i",
    "destination to dest d dest_taz d_zone_id destination_id destination_zone to_zone to_id "
    "d_zone dtaz j",
)
_TRIPS = "trips demand total flow volume passengers count value"
LONG = Columns(_ENDS, [_TRIPS], others=True)
_DASH = r"^\s*[-–—]\s*$"
"""How an accounting format shows 0."""
_SHAPES = (
    "Give the columns origin, destination and trips, or a square table with the zones' ids "
    "along the top and down the side, and a blank corner."
)


def refuse_matrix(matrix: str | None, file: object) -> None:
    """For a source that has only one."""
    if matrix is not None:
        raise UsageError("there is one matrix, with no name", file=file, fix="Name none.")


def read_either(file: File, tally: Tally, matrix: str | None) -> None:
    """Tell the layout by the header."""

    def score(headings: list[str]) -> int:
        """A long table's header; else the first row of ids that is more than a title."""
        if not LONG.missing(LONG.find(headings)):
            return 2
        named = [each for each in headings[1:] if each and not cells.is_total(each)]
        return len(named) > 1 and 2 * sum(map(tally.known, named)) > len(named)

    sheet = Sheet(file, tally.report)
    header = sheet.header(score)
    if header and score(header.headings) == 2:
        wanted = LONG.match(header.headings, file.name, header.row)
        read_long(sheet.parts(header, wanted), tally, matrix)
        return
    refuse_matrix(matrix, file.name)
    if header is None:
        raise InputError("the file is empty", file=file.name, fix=_SHAPES)
    if not score(header.headings) or tally.known(header.headings[0]):
        widest = sheet.header(len) or header
        zones = sum(map(tally.known, header.headings))
        if zones == len(header.headings) == len(widest.headings) - 1:
            fix = f"Put a {header.delimiter!r} before the first heading (in R, use write.csv)."
            raise InputError("the header has no corner", file=file.name, row=header.row, fix=fix)
        header = widest
        _check_top_row(header, tally, file.name)
    _read_square(sheet, header, tally)


def _check_top_row(header: Header, tally: Tally, file: str) -> None:
    """The first row of full width may still do as a header, as that of a single column does."""
    corner, *named = header.headings
    unknown = [each for each in named if each and not (tally.known(each) or cells.is_total(each))]
    if tally.known(corner):
        problem = "this is not a header: its first cell is a zone"
    elif cells.is_number(corner) or not any(named):
        problem = "there is no header that names the columns or the zones"
    elif unknown:
        shown = ", ".join(map(quoted, unknown[:3])) + (", ..." if unknown[3:] else "")
        problem = f"the headings are not zones ({shown}), nor origin and destination"
    else:
        return
    raise InputError(problem, file=file, row=header.row, fix=_SHAPES)


def read_long(parts: Iterable[Table], tally: Tally, matrix: str | None) -> None:
    """Tables with the columns of ``LONG``."""
    total = 0.0
    for table in parts:
        trips = _trips(table, _trips_column(table, matrix, tally), tally.blank)
        keep = tally.counts(trips)
        if len(table) and _is_total_row(table, tally):
            above = total + trips[:-1].sum()
            keep[-1] &= not np.isclose(above, trips[-1], rtol=1e-4)
            table.note((trips > 0) & ~keep, "dropped", "row of totals")
        total += trips.sum()
        table = table.where(keep)
        tally.add(_codes(table, "origin", tally), _codes(table, "destination", tally), trips[keep])


def _is_total_row(table: Table, tally: Tally) -> bool:
    ends = [table.cell(end, -1) for end in ("origin", "destination")]
    return not any(map(tally.known, ends)) and all(not end or cells.is_total(end) for end in ends)


def _trips_column(table: Table, matrix: str | None, tally: Tally) -> str:
    others = [name for name in table.columns if name not in ("origin", "destination")]
    if matrix is None and tally.usual in others:
        column = tally.usual
    elif matrix is None:
        column = "trips" if "trips" in table else others[0] if len(others) == 1 else ""
        for name in [each for each in others if column == "trips" and each in _TRIPS.split()[1:]]:
            what = f"values of {table.labels[name]}, since {table.labels[column]} has the trips"
            table.note(table.filled(name), "not applied", f"{what} (choose with {tally.flag})")
    else:
        column = column_name(matrix)
        if column == column_name(table.labels.get("trips", "")):
            column = "trips"
    if column not in others:
        fix = f"Add it, or name the matrix to use with {tally.flag}: {', '.join(others)}."
        problem = f"there is no column {matrix or tally.usual or 'trips'!r}"
        raise InputError(problem, file=table.file, fix=fix if others else "Add it.")
    return column


def _trips(table: Table, column: str, blank: float | None) -> Floats:
    if arrow.plain_numbers(table.columns[column]) is None:
        zeros = pc.replace_substring_regex(table.columns[column], _DASH, "0")
        table = replace(table, columns=table.columns | {column: zeros})
    return table.numbers(column, blank)


def _codes(table: Table, column: str, tally: Tally) -> Ints:
    table.require(column)
    if not len(table):
        return np.zeros(0, np.int32)
    names, at = table.distinct(column)
    first_rows = table.rows[np.unique(at, return_index=True)[1]]
    return tally.codes(names, table.labels.get(column, column), first_rows.tolist())[at]


def _read_square(sheet: Sheet, header: Header, tally: Tally) -> None:
    names, file = header.headings[1:], sheet.file.name
    named = list(map(cells.plain_id, filter(None, names)))
    if len(set(named)) < len(named):
        problem = "this is not a header: it has a zone twice"
        raise InputError(problem, file=file, row=header.row, fix=_SHAPES)
    columns = {f"column {name or f'number {at + 1}'}": at for at, name in enumerate(names, 1)}
    origins: list[str] = []
    rows: list[int] = []
    blocks = []
    for part in sheet.parts(header, {"origin": 0} | columns):
        table = replace(part, labels={}, one_quantity=True)
        origins += table.texts("origin").tolist()
        rows += table.rows.tolist()
        blank = tally.blank or 0.0
        blocks.append(np.column_stack([_trips(table, column, blank) for column in columns]))
    tally.report.stop_if_problems()
    given = np.concatenate(blocks)
    trips = np.nan_to_num(given)
    across = _are_zones(names, trips.T, tally, "column of totals")
    down = _are_zones(origins, trips, tally, "row of totals")
    trips[:, ~across] = trips[~down] = 0
    for at in np.flatnonzero(trips.any(axis=0)):
        if not names[at]:
            problem = f"column {at + 2} has trips, but no heading"
            tally.report.problem(file, header.row, problem, "Put its zone's id above it.")
    first_row: dict[str, int] = {}
    for origin, row, has_trips in zip(origins, rows, trips.sum(axis=1) > 0, strict=True):
        if has_trips and not origin:
            tally.report.problem(file, row, "origin is blank", "Put the row's zone before it.")
        elif origin and first_row.setdefault(origin, row) != row:
            problem = f"origin {quoted(origin)} has two rows"
            tally.report.problem(file, row, problem, "Give each zone one row.")
    tally.add_cells(
        tally.codes(
            np.array(origins, object)[down].tolist(), "origin", np.array(rows)[down].tolist()
        ),
        tally.codes(np.array(names, object)[across].tolist(), "heading", [header.row] * len(names)),
        given[np.ix_(down, across)],
        "the table",
    )


def _are_zones(names: list[str], lines: Floats, tally: Tally, what: str) -> Flags:
    """All of the rows, or columns, but those with nothing in them and one of totals.

    Totals go by that name, or have none and come last, and they must add up: shown rounded,
    each cell may be out by half a unit.
    """
    keep = np.array([bool(name) for name in names], bool) | lines.any(axis=1)
    for at in np.flatnonzero(keep):
        name, last = names[at], not keep[at + 1 :].any()
        if (cells.is_total(name) and not tally.known(name)) or (last and not name):
            rest = lines.sum(axis=0) - lines[at]
            slack = 0.5 * np.sqrt(len(lines)) if name else 0.0
            if np.allclose(rest, lines[at], rtol=1e-4, atol=slack):
                keep[at] = False
                tally.report.note(tally.file, "dropped", 1, what)
            elif name:
                problem = f"the {what} is not the sum of the rest"
                raise InputError(problem, file=tally.file, fix="Check the table, and delete it.")
    return keep
