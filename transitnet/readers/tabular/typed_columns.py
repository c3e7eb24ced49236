"""Tables from formats whose columns have types (GIS, Parquet), read like any other."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.delimited import Header
from transitnet.readers.tabular.table import Table


def typed_table(file: str, source: pa.Table, columns: Columns, report: Report) -> Table:
    """The columns as text, which keeps every digit of a number. Rows count from 1."""
    wanted = columns.match(source.column_names, file, None)
    found = {name: _as_text(source.column(at)) for name, at in wanted.items()}
    rows = np.arange(1, source.num_rows + 1, dtype=np.int32)
    labels = {name: source.column_names[at] for name, at in wanted.items()}
    return Table(file, found, rows, report, Header(source.column_names, ",", 0, 0), labels)


def _as_text(column: pa.ChunkedArray) -> pa.Array:
    try:
        if pa.types.is_floating(column.type):
            column = pc.if_else(pc.is_nan(column), None, column)
            whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**53))
            if pc.all(whole).as_py():  # ids kept as reals must not turn into 1e+10
                column = column.cast(pa.int64())
        return column.cast(pa.string()).fill_null("").combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.repeat("", len(column))
