"""Trips between zones, from OMX, CSV (long or square), Parquet or TNTP, matched by zone id."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from transitnet.errors import InputError, UsageError, did_you_mean
from transitnet.model.arrays import Floats, Ints, index_of
from transitnet.model.zones import Demand
from transitnet.readers.report import Report, quoted
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns, column_name
from transitnet.readers.tabular.delimited import Header, find_header
from transitnet.readers.tabular.files import File, PathLike, existing, table_file
from transitnet.readers.tabular.table import Table, table_parts
from transitnet.readers.tabular.text import utf8_blocks

Trips = tuple[Ints, Ints, Floats]
"""Origins, destinations and trips, in which a pair may come twice."""

_ENDS = (
    "origin from orig o orig_taz o_zone_id origin_id origin_zone from_zone from_id o_zone otaz i",
    "destination to dest d dest_taz d_zone_id destination_id destination_zone to_zone to_id "
    "d_zone dtaz j",
)
_TRIPS = "trips demand total flow volume passengers count value"
_LONG = Columns(_ENDS, [_TRIPS], others=True)
_PLACE = "the zones"
_TNTP_CELL = re.compile(r"\s*([^\s:]+)\s*:\s*([^\s:;]+)\s*;?")


def read_demand(path: PathLike, ids: Iterable[str], *, matrix: str | None = None) -> Demand:
    """The trips between the centroids ``ids``. ``matrix`` picks one of several, or a column.

    A zone that has trips and is not among the ids is an error. What was assumed or repaired is
    raised as a :class:`TransitnetWarning`.
    """
    report, index = Report(), index_of(ids)
    suffix = existing(path).suffix.lower()
    if suffix in (".omx", ".h5", ".hdf5"):
        from transitnet.readers.inputs.omx import omx_trips

        parts = list(omx_trips(Path(path), index, matrix, report))
    elif suffix in (".parquet", ".pq"):
        parts = [_long(_parquet(Path(path), report), index, matrix)]
    elif suffix == ".tntp":
        _refuse_matrix(matrix, path)
        parts = [_long(_tntp(File.at(path), report), index, None)]
    else:
        parts = list(_text(table_file(path, "demand"), index, matrix, report))
    report.stop_if_problems()
    origin, destination, trips = map(np.concatenate, zip(*parts, strict=True))
    if not len(trips):
        raise InputError("there are no trips", file=path, fix="Check that this is the right file.")
    pairs, pair = np.unique(origin.astype(np.int64) * len(index) + destination, return_inverse=True)
    report.note(
        str(path), "repaired", len(trips) - len(pairs), "repeated pairs, which were added up"
    )
    report.warn()
    origin, destination = (each.astype(np.int32) for each in np.divmod(pairs, len(index)))
    return Demand(origin, destination, np.bincount(pair, trips).astype(float))


def _refuse_matrix(matrix: str | None, file: object) -> None:
    if matrix is not None:
        raise UsageError("the file has one matrix, with no name", file=file, fix="Name none.")


def _text(file: File, index: dict[str, int], matrix: str | None, report: Report) -> Iterator[Trips]:
    def score(headings: list[str]) -> float:
        """A long table's header; else the first row of ids that is more than a title."""
        if not _LONG.missing(_LONG.find(headings)):
            return 2
        named = [each for each in headings[1:] if each]
        return len(named) > 1 and 2 * sum(each in index for each in named) > len(named)

    blocks = utf8_blocks(file, report)
    first = next(blocks, b"")
    header = find_header(first, score)
    if header is None or not score(header.headings):
        raise InputError(
            "there is no header that names the columns or the zones",
            file=file.name,
            row=header.row if header else None,
            fix="Give the columns origin, destination and trips, or a square table with the "
            "zones' ids along the top and down the side.",
        )
    blocks = itertools.chain([first], blocks)
    if score(header.headings) == 2:
        wanted = _LONG.match(header.headings, file.name, header.row)
        for part in table_parts(file, blocks, header, wanted, report):
            yield _long(part, index, matrix)
    else:
        _refuse_matrix(matrix, file.name)
        yield from _square(file, blocks, header, index, report)


def _long(table: Table, index: dict[str, int], matrix: str | None) -> Trips:
    others = [name for name in table.columns if name not in ("origin", "destination")]
    if matrix is None:
        column = "trips" if "trips" in table else others[0] if len(others) == 1 else ""
    else:
        column = column_name(matrix)
        if column == column_name(table.labels.get("trips", "")):
            column = "trips"
    if column not in others:
        raise InputError(
            f"there is no column {matrix or 'trips'!r}",
            file=table.file,
            fix=f"Add it, or name the matrix to use: {', '.join(others) or 'there is none'}.",
        )
    trips = table.numbers(column)
    table = table.where(trips > 0)
    ends = [table.references(end, index, _PLACE) for end in ("origin", "destination")]
    return ends[0], ends[1], trips[trips > 0]


def _square(
    file: File, blocks: Iterator[bytes], header: Header, index: dict[str, int], report: Report
) -> Iterator[Trips]:
    headings = header.headings
    named = [each for each in headings[1:] if each]
    if headings[0] in index or len(set(named)) < len(named):
        raise InputError(
            "this is not a header: its first cell is a zone, or it has a zone twice",
            file=file.name,
            row=header.row,
            fix="Put origin,destination,trips above a list of pairs. A square table needs the "
            "zones' ids along the top and down the side, and a blank corner.",
        )
    columns = {f"column {name}": at for at, name in enumerate(headings) if at and name}
    first_row: dict[str, int] = {}
    for part in table_parts(file, blocks, header, {"origin": 0} | columns, report):
        table = replace(part, labels={})
        origins = zip(table.texts("origin", required=True), table.rows.tolist(), strict=True)
        repeat = np.array([first_row.setdefault(*each) for each in origins]) != table.rows
        table.refuse(repeat, "origin", "{} has two rows", "Give each zone one row.")
        trips = np.column_stack([table.numbers(column, 0.0) for column in columns])
        row, column = np.nonzero(trips)
        table.where(np.count_nonzero(trips, axis=1) > 0).references("origin", index, _PLACE)
        destination = np.array([index.get(name, -1) for name in named])[column]
        if (destination < 0).any():
            name = named[column[destination.argmin()]]
            fix = f"{did_you_mean(name, index)}Correct it, or delete the column."
            report.problem(file.name, header.row, f"{quoted(name)} is not in {_PLACE}", fix)
        yield table.lookup("origin", index)[row], destination, trips[row, column]


def _parquet(path: Path, report: Report) -> Table:
    import pyarrow as pa
    import pyarrow.parquet as pq

    from transitnet.readers.tabular.typed_columns import typed_table

    try:
        return typed_table(str(path), pq.read_table(path.resolve()), _LONG, report)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(
            f"the file cannot be read as Parquet ({error})", file=path, fix="Save it again."
        ) from error


def _tntp(file: File, report: Report) -> Table:
    """``Origin 1`` and then ``2 : 10.0; 3 : 5.0;``, as a long table."""
    import pyarrow as pa

    from transitnet.readers.roads.tntp import read_sections
    from transitnet.readers.tabular.typed_columns import typed_table

    sections = read_sections(file, report)
    origin, found = None, []
    for row, line in enumerate(sections.lines, 1):
        if named := re.match(r"\s*origin\s+([^\s:;]+)", line, re.IGNORECASE):
            origin, line = named[1], line[named.end() :]
        listed = _TNTP_CELL.findall(line) if ":" in line else []
        if len(line.replace(":", " ").replace(";", " ").split()) != 2 * len(listed) or (
            listed and origin is None
        ):
            fix = "Write `Origin 1`, and below it entries like `2 : 10.5;`."
            report.problem(file.name, row, f"{quoted(line.strip())} is not a list of trips", fix)
        else:
            found += [(origin, *cell, row) for cell in listed]
    *columns, rows = zip(*found, strict=True) if found else [()] * 4
    source = pa.table(
        [pa.array(each, pa.string()) for each in columns], ["origin", "destination", "trips"]
    )
    table = replace(typed_table(file.name, source, _LONG, report), rows=np.array(rows, np.int32))
    total = table.numbers("trips").sum()
    try:
        declared = cells.number(sections.tags["TOTAL OD FLOW"][0])
    except (KeyError, ValueError):
        return table
    if abs(total - declared) > 1e-3 * declared:
        what = f"entries to be all, though they add up to {total:,.1f} and not {declared:,.1f}"
        report.note(file.name, "assumed", len(table), what)
    return table
