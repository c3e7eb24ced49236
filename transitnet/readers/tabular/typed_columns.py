"""Tables from formats whose columns have types (GIS, Parquet), read like any other."""

from __future__ import annotations

import pyarrow as pa

from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import Table, stream_table


def typed_table(file: str, source: pa.Table, columns: Columns, report: Report) -> Table:
    """The columns as text, with every row kept. Rows count from 1."""
    return next(stream_table(File.of_fields(file, source), columns, report))
