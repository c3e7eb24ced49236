"""Trips from an Open Matrix (OMX) file."""

from __future__ import annotations

from pathlib import Path

import h5py
import numpy as np
from numpy.typing import ArrayLike

from transitnet.errors import InputError, did_you_mean
from transitnet.readers.inputs.tally import Tally
from transitnet.readers.tabular import cells
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.files import File
from transitnet.readers.tabular.table import read_table

_CELLS_AT_ONCE = 4_000_000
_SIDES = ("row", "column")
_SIDE_BY_NAME = {"origin": 0, "row": 0, "destination": 1, "column": 1, "col": 1}


def read_omx(path: Path, tally: Tally, matrix: str | None, lookup: str | None) -> None:
    """One matrix, a block of rows at a time. ``lookup`` names one, or two as ``ROWS,COLUMNS``."""
    try:
        with h5py.File(path, "r") as file:
            name, values = _matrix(file, matrix, path, tally)
            rows, columns = (
                tally.codes(ids, "") for ids in _zone_ids(file, values.shape, tally, path, lookup)
            )
            missing = _number(values.attrs.get("NA", file.attrs.get("NA")))
            step = max(1, _CELLS_AT_ONCE // len(columns))
            for first in range(0, len(rows), step):
                stored = values[first : first + step]
                block = stored.astype(np.float64)
                if missing or missing == 0 and tally.blank is not None:
                    with np.errstate(over="ignore"):
                        block[stored == missing] = np.nan
                tally.add_cells(rows[first : first + step], columns, block, name)
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"the file cannot be read as OMX ({error})", file=path, fix="Save it again."
        ) from error


def _number(attribute: ArrayLike) -> float | None:
    """Programs write an attribute as a number, as text, or as an array of one."""
    try:
        return float(np.ravel(attribute)[0])
    except (TypeError, ValueError, IndexError):
        return None


def _datasets(file: h5py.File, group: str) -> dict[str, h5py.Dataset]:
    members = file[group].items() if isinstance(file.get(group), h5py.Group) else ()
    return {name: each for name, each in members if isinstance(each, h5py.Dataset)}


def _matrix(
    file: h5py.File, name: str | None, path: Path, tally: Tally
) -> tuple[str, h5py.Dataset]:
    matrices = _datasets(file, "data")
    if name is None and len(matrices) == 1:
        name = next(iter(matrices))
    elif name is None and tally.usual in matrices:
        name = tally.usual
    if not matrices:
        raise InputError("there is no matrix", file=path, fix="Check that this is an OMX file.")
    if name not in matrices:
        raise InputError(
            f"there is no matrix {name!r}" if name else f"there are {len(matrices)} matrices",
            file=path,
            fix=f"Name the matrix to use with {tally.flag}: {', '.join(matrices)}.",
        )
    shape = matrices[name].shape
    if len(shape) != 2 or not all(shape):
        raise InputError(f"{name} is not a matrix", file=path, fix="Give trips from zone to zone.")
    return str(name), matrices[name]


def _zone_ids(
    file: h5py.File, shape: tuple[int, int], tally: Tally, path: Path, chosen: str | None
) -> list[list[str]]:
    """The ids of the rows, and those of the columns."""
    lookups = _datasets(file, "lookup")
    names = [chosen] if chosen in lookups else chosen.split(",") if chosen else []
    for name in names:
        if name not in lookups:
            fix = f"{did_you_mean(name, lookups)}It has {', '.join(lookups) or 'none'}."
            raise InputError(f"there is no lookup {name!r}", file=path, fix=fix)
    sides = []
    for side, count in enumerate(shape):
        fitting = {
            name: [_as_id(value) for value in values[()].ravel().tolist()]
            for name, values in lookups.items()
            if values.shape in ((count,), (count, 1), (1, count))
            and (names[1:] or _side_of(name, values) in (side, None))
        }
        wanted = names[side : side + 1] if names[1:] else names
        sides.append({name: fitting[name] for name in wanted if name in fitting} or fitting)
    if shape[0] == shape[1] and bool(sides[0]) != bool(sides[1]):
        sides = [sides[0] or sides[1]] * 2
        tally.report.note(tally.file, "assumed", shape[0], "columns to be in the rows' order")
    if shape[0] == shape[1] and sides[0] == sides[1]:
        return [_best(sides[0], shape[0], "row", tally, path)] * 2
    return [_best(*each, tally, path) for each in zip(sides, shape, _SIDES, strict=True)]


def _side_of(name: str, lookup: h5py.Dataset) -> float | None:
    """0 for a lookup of the rows alone, and 1 for one of the columns."""
    side = _number(lookup.attrs.get("DIM"))
    return side if side in (0, 1) else _SIDE_BY_NAME.get(name.lower().removesuffix("s"))


def _best(
    lookups: dict[str, list[str]], count: int, side: str, tally: Tally, path: Path
) -> list[str]:
    """The lookup that names most of our zones."""
    numbered = [str(number) for number in range(1, count + 1)]
    if lookups == {"zone": numbered} and (beside := path.with_suffix(".zones.csv")).is_file():
        table = read_table(File.at(beside), Columns([], ["zone", "id"]), tally.report)
        if table.texts("zone").tolist() == numbered and "id" in table:
            lookups = {"zone": table.texts("id").tolist()}
    if not lookups:
        if count != len(tally.index) or not all(map(tally.known, numbered)):
            raise InputError(
                f"there is no lookup to say which zone each of the {count:,} {side}s is",
                file=path,
                fix="Add a lookup of zone ids, or save the matrix as CSV with them.",
            )
        what = f"{side}s to be zones 1, 2, ..., for lack of a lookup"
        tally.report.note(tally.file, "assumed", count, what)
        return numbered
    known = {
        name: sum(cells.find_id(each, tally.index) >= 0 for each in ids)
        for name, ids in lookups.items()
        if len(set(ids)) == count
    }
    best = [name for name in known if known[name] == max(known.values())]
    if len(best) > 1 and not known[best[0]]:
        best = [name for name in best if all(map(tally.known, lookups[name]))] or best
    if len({tuple(lookups[name]) for name in best}) != 1:
        raise InputError(
            f"no one lookup gives each {side} its own zone (there are {', '.join(lookups)})",
            file=path,
            fix="Choose one with --demand-lookup. It must have each zone's id once.",
        )
    if rivals := [name for name in known if known[name] and name not in best]:
        what = f"{side}s to be the zones in the lookup {best[0]!r}, and not {rivals[0]!r}"
        tally.report.note(tally.file, "assumed", count, f"{what} (choose with --demand-lookup)")
    return lookups[best[0]]


def _as_id(value: object) -> str:
    if isinstance(value, bytes):
        return cells.clean(value.decode(errors="replace"))
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
