"""Data frames and Parquet files, as the Arrow columns that the table reader takes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from transitnet.errors import InputError


def frame_fields(frame: Any) -> pa.Table:
    """All but the geometry. The index comes first, if it is more than the rows' positions."""
    geometry = getattr(frame, "active_geometry_name", None)
    columns = [(str(name), values) for name, values in frame.items() if name != geometry]
    index, positions = frame.index, range(len(frame))
    counts_rows = index.names == [None] and all(map(lambda a, b: a == b, index, positions))
    if not counts_rows or list(frame.columns) == list(positions):
        columns[:0] = [
            ("" if name is None else str(name), index.get_level_values(level).to_series())
            for level, name in enumerate(index.names)
            if name is None or name not in frame.columns
        ]
    if not columns:
        return pa.table({"": pa.nulls(len(frame))})
    return pa.table([_as_arrow(values) for _, values in columns], [name for name, _ in columns])


def _as_arrow(values: Any) -> pa.Array:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, TypeError, ValueError, OverflowError):
        return pa.array(values.map(str).where(values.notna()), pa.string(), from_pandas=True)


def parquet_fields(path: Path) -> pa.Table:
    """A Parquet file, or a folder of them. The index of a pandas frame comes first."""
    import pyarrow.parquet as pq

    try:
        table = pq.read_table(path.resolve())
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(
            f"the file cannot be read as Parquet ({error})", file=path, fix="Save it again."
        ) from error
    names = table.column_names
    if "__index_level_0__" not in names:
        return table
    at = names.index("__index_level_0__")
    return table.remove_column(at).add_column(0, "", table.column(at))


def as_text(column: pa.ChunkedArray) -> pa.Array:
    """Text keeps every digit of a number."""
    try:
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if pa.types.is_floating(column.type):
            column = pc.if_else(pc.is_nan(column), None, column)
            whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**53))
            if pc.all(whole).as_py():  # ids kept as reals must not turn into 1e+10
                column = column.cast(pa.int64())
        return column.cast(pa.string()).fill_null("").combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.repeat("", len(column))
