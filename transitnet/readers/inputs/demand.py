"""Trips between zones, from a file, a data frame or an array."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from transitnet.errors import InputError, UsageError
from transitnet.model.zones import Demand
from transitnet.readers.inputs import demand_tables
from transitnet.readers.inputs.omx import read_omx
from transitnet.readers.inputs.tally import Tally
from transitnet.readers.inputs.tntp_trips import trips_table
from transitnet.readers.report import Report
from transitnet.readers.tabular.files import File, Input, existing, is_frame, table_file


def read_demand(
    source: Input | ArrayLike,
    ids: Iterable[str],
    *,
    matrix: str | None = None,
    lookup: str | None = None,
) -> Demand:
    """The trips between the centroids ``ids``.

    ``source`` is a path (OMX, CSV, a workbook, Parquet or TNTP), a data frame that is long or
    square, the result of ``distribute``, or a square array in the order of ``ids``. ``matrix``
    picks one of several, or a column, and ``lookup`` picks an OMX file's zone ids.

    A zone that has trips and is not among the ids is an error. What was assumed or repaired is
    raised as a :class:`TransitnetWarning`.
    """
    if not is_frame(source) and hasattr(source, "matrices"):
        raise InputError("a skim holds costs, and is not demand", fix="Give a table of trips.")
    return read_into(Tally("", ids, Report()), source, matrix, lookup)


def read_into(
    tally: Tally, source: Input | ArrayLike, matrix: str | None, lookup: str | None
) -> Demand:
    """The cells that count, from any kind of source."""
    names = None
    if not is_frame(source) and hasattr(source, "ids") and hasattr(source, "trips"):
        names, source = source.ids, source.trips
    elif not is_frame(source) and hasattr(source, "matrices"):
        only = source.matrices[0] if len(source.matrices) == 1 else tally.usual
        names, source, matrix = source.ids, source[matrix or only], None
    elif not is_frame(source) and hasattr(source, "to_frame"):
        source = source.to_frame()
    is_path = isinstance(source, str | os.PathLike)
    suffix = existing(source).suffix.lower() if is_path else ""
    kind = tally.usual or "demand"
    name = str(source) if is_path else f"the {kind} data frame" if is_frame(source) else "the array"
    tally.file = name
    if suffix in (".omx", ".h5", ".hdf5"):
        read_omx(Path(source), tally, matrix, lookup)
    elif lookup is not None:
        raise UsageError("only an OMX file has lookups", file=name, fix="Name none.")
    elif suffix == ".tntp":
        demand_tables.refuse_matrix(matrix, name)
        demand_tables.read_long([trips_table(File.at(source), tally.report)], tally, None)
    elif (is_path or is_frame(source)) and not _is_bare_matrix(source, tally):
        demand_tables.read_either(table_file(source, kind), tally, matrix)
    else:
        demand_tables.refuse_matrix(matrix, name)
        _read_array(source, names or list(tally.index), tally)
    demand = tally.demand()
    tally.report.warn()
    return demand


def _is_bare_matrix(frame: Input, tally: Tally) -> bool:
    """Whether its labels are only the positions that pandas gave an array."""
    if not is_frame(frame):
        return False
    positions = list(range(len(frame)))
    unlabelled = list(frame.columns) == positions == list(frame.index)
    return unlabelled and not all(str(at) in tally.index for at in positions)


def _read_array(source: Input | ArrayLike, names: list[str], tally: Tally) -> None:
    count = len(names)
    fix = f"Give a path, a data frame, or {count:,} × {count:,} numbers in the order of the zones."
    try:
        dense = source.toarray() if hasattr(source, "toarray") else source
        values = np.ma.filled(np.ma.asarray(dense, dtype=float), np.nan).view(np.ndarray)
    except (TypeError, ValueError):
        raise UsageError(
            f"this {type(source).__name__} is not {tally.usual or 'demand'}", fix=fix
        ) from None
    if values.shape != (count, count):
        raise InputError(f"the {tally.usual or 'demand'} has the shape {values.shape}", fix=fix)
    zones = tally.codes(names, "")
    tally.add_cells(zones, zones, values, "it")
