"""A feed's tables as text, in a zip file or a folder.

A feed is read by programs, so its cells get no guard against spreadsheets' formulas.
"""

from __future__ import annotations

import datetime
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from transitnet.model.arrays import Flags, Floats, Ints, Texts, texts
from transitnet.readers.tabular.arrow import as_numpy, of_numbers, of_texts
from transitnet.writers.atomic import replacing

Fields = dict[str, Texts]
"""A table's columns, as text."""
Lines = Iterable[bytes | memoryview]
_BREAKS = re.compile(r"\s*[\r\n]+\s*")


def write_feed(path: Path, tables: Mapping[str, Lines]) -> list[Path]:
    """Each table as ``NAME.txt``. Returns the zip file, or the files in the folder."""
    zipped = path.suffix.lower() == ".zip"
    with replacing(path) as made:
        if zipped:
            with zipfile.ZipFile(made, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for name, lines in tables.items():
                    large = name in ("stop_times", "shapes")
                    with archive.open(f"{name}.txt", "w", force_zip64=large) as stream:
                        stream.writelines(lines)
        else:
            made.mkdir()
            for name, lines in tables.items():
                with (made / f"{name}.txt").open("wb") as file:
                    file.writelines(lines)
    return [path] if zipped else [path / f"{name}.txt" for name in tables]


def lines_of(fields: Fields, required: int) -> Iterator[bytes | memoryview]:
    """A table, less the columns after the first ``required`` that are all blank."""
    kept = {name: it for at, (name, it) in enumerate(fields.items()) if at < required or any(it)}
    yield ",".join(kept).encode() + b"\n"
    yield joined(*map(quoted, kept.values()))


def quoted(values: Iterable[str]) -> pa.Array:
    """Cells in quotes where they need them. None may hold a line break."""
    cells = of_texts(values)
    if not pc.any(pc.match_substring_regex(cells, '[",\r\n]')).as_py():
        return cells
    plain = (_BREAKS.sub(" ", each) for each in cells.to_pylist())
    return of_texts(
        '"' + it.replace('"', '""') + '"' if '"' in it or "," in it else it for it in plain
    )


def joined(*columns: pa.Array) -> memoryview:
    """A line for each row of cells."""
    comma, blank, end = of_texts([",", "", "\n"])
    last = pc.binary_join_element_wise(columns[-1], blank, end)
    lines = pc.binary_join_element_wise(*columns[:-1], last, comma)
    size = int(as_numpy(pc.binary_length(lines), np.int32).sum())
    return memoryview(lines.buffers()[2] or b"")[:size]


def at(cells: pa.Array, rows: Ints) -> pa.Array:
    """Some of the cells."""
    return cells.take(of_numbers(rows))


def numbers(values: Floats | Ints | Flags) -> Texts:
    """With the fewest digits that read back the same, and no exponent. NaN is blank."""
    if values.dtype.kind != "f":
        return texts(map(str, values.astype(np.int64).tolist()))
    return texts("" if np.isnan(it) else np.format_float_positional(it, trim="-") for it in values)


def clocks(seconds: Iterable[int]) -> Texts:
    """Times of day, which may pass 24:00:00."""
    return texts(f"{it // 3600:02d}:{it // 60 % 60:02d}:{it % 60:02d}" for it in seconds)


def dates(days: Ints) -> Texts:
    """From ordinals."""
    return texts(datetime.date.fromordinal(it).isoformat().replace("-", "") for it in days.tolist())


def named(ids: Texts, rows: Ints) -> Texts:
    """The ids at some positions, and a blank for -1."""
    return np.append(ids, "")[rows]


def unused(name: str, taken: set[str]) -> str:
    """The name, or one like it that is not taken. It is taken from then on."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name
