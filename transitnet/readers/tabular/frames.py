"""Data frames and Parquet files, as the Arrow columns that the table reader takes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from transitnet.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


def frame_fields(frame: pd.DataFrame) -> pa.Table:
    """All but the geometry. The index comes first, if it is more than the rows' positions."""
    import pyarrow as pa

    def as_arrow(values: pd.Series) -> pa.Array:
        try:
            return pa.array(values, from_pandas=True)
        except (pa.ArrowException, TypeError, ValueError, OverflowError):
            return pa.array(values.map(str).where(values.notna()), pa.string(), from_pandas=True)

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
    return pa.table([as_arrow(values) for _, values in columns], [name for name, _ in columns])


def parquet_fields(path: Path) -> pa.Table:
    """A Parquet file, or a folder of them. The index of a pandas frame comes first."""
    import pyarrow as pa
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
