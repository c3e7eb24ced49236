"""Trips from an Open Matrix (OMX) file."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, Ints
from transitnet.readers.report import Report, quoted
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import read_table

_CELLS_AT_ONCE = 4_000_000


def omx_trips(
    path: Path, index: dict[str, int], matrix: str | None, report: Report
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """The cells above 0, a block of rows at a time, by their zones' positions in ``index``."""
    try:
        with h5py.File(path, "r") as file:
            name, values = _matrix(file, matrix, path)
            ids = _zone_ids(file, len(values), index, path, report)
            position = np.array([index.get(each, -1) for each in ids], np.int32)
            step = max(1, _CELLS_AT_ONCE // len(ids))
            for first in range(0, len(ids), step):
                block = values[first : first + step].astype(np.float64)
                report.note(str(path), "assumed", np.isnan(block).sum(), "empty cells to be 0")
                row, column = np.nonzero((block != 0) & ~np.isnan(block))
                trips, row = block[row, column], row + first
                for at in np.flatnonzero((trips < 0) | np.isinf(trips))[:1]:
                    problem = f"{name} has {trips[at]:g} from {ids[row[at]]} to {ids[column[at]]}"
                    raise InputError(problem, file=path, fix="Give trips of 0 or more.")
                ends = np.union1d(row, column)
                for zone in ends[position[ends] < 0][:1]:
                    raise InputError(
                        f"{quoted(ids[zone])} has trips, but is not in the zones",
                        file=path,
                        fix=f"{did_you_mean(ids[zone], index)}Use demand for these zones.",
                    )
                yield position[row], position[column], trips
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"the file cannot be read as OMX ({error})", file=path, fix="Save it again."
        ) from error


def _datasets(file: h5py.File, group: str) -> dict[str, Any]:
    members = file[group].items() if isinstance(file.get(group), h5py.Group) else ()
    return {name: each for name, each in members if isinstance(each, h5py.Dataset)}


def _matrix(file: h5py.File, name: str | None, path: Path) -> tuple[str, Any]:
    matrices = _datasets(file, "data")
    if name is None and len(matrices) == 1:
        name = next(iter(matrices))
    if name not in matrices:
        raise InputError(
            f"there is no matrix {name!r}" if name else f"there are {len(matrices)} matrices",
            file=path,
            fix=f"Name the matrix to use: {', '.join(matrices) or 'there is none'}.",
        )
    shape = matrices[name].shape
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise InputError(f"{name} is not square", file=path, fix="Give trips from zone to zone.")
    return str(name), matrices[name]


def _zone_ids(
    file: h5py.File, count: int, index: dict[str, int], path: Path, report: Report
) -> list[str]:
    """From the lookup that names most of our zones."""
    numbered = [str(number) for number in range(1, count + 1)]
    lookups = {
        name: [_as_id(value) for value in values[()].tolist()]
        for name, values in _datasets(file, "lookup").items()
        if values.shape == (count,)
    }
    if lookups == {"zone": numbered} and (beside := path.with_suffix(".zones.csv")).is_file():
        table = read_table(File.at(beside), Columns([], ["zone", "id"]), report)
        if table.texts("zone").tolist() == numbered and "id" in table:
            lookups = {"zone": table.texts("id").tolist()}
    if not lookups:
        if set(numbered) != index.keys():
            raise InputError(
                f"there is no lookup to say which zone each of the {count:,} rows is",
                file=path,
                fix="Add a lookup of zone ids, or save the matrix as CSV with them.",
            )
        report.note(str(path), "assumed", count, "rows to be zones 1, 2, ..., for lack of a lookup")
        return numbered
    known = {
        name: len(index.keys() & ids) for name, ids in lookups.items() if len(set(ids)) == count
    }
    best = [name for name in known if known[name] == max(known.values())]
    if len({tuple(lookups[name]) for name in best}) != 1:
        raise InputError(
            f"no one lookup gives each row its own zone (there are {', '.join(lookups)})",
            file=path,
            fix="Keep one lookup, with each zone's id once.",
        )
    return lookups[best[0]]


def _as_id(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
