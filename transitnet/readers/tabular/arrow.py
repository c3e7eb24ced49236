"""Arrow columns of strings, with NumPy answers. Arrow's own conversions would import pandas."""

from __future__ import annotations

import json
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from transitnet.model.arrays import Flags, Floats, Ints

_SPACES = " \t\n\0\xa0\u3000\ufeff\u200b\x1a"


def as_numpy(array: pa.Array, dtype: type) -> np.ndarray:
    """A view of an array of numbers with no nulls."""
    if not len(array):
        return np.zeros(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def of_numbers(values: np.ndarray, present: Flags | None = None) -> pa.Array:
    """Numbers of any shape as one array, with nulls where they are not ``present``."""
    valid = None if present is None else pa.py_buffer(np.packbits(present, bitorder="little"))
    cells = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), values.size, [valid, cells])


def of_texts(texts: Iterable[str]) -> pa.Array:
    """Strings as one array."""
    encoded = [text.encode() for text in texts]
    starts = pa.py_buffer(np.cumsum([0, *map(len, encoded)], dtype=np.int32))
    return pa.StringArray.from_buffers(len(encoded), starts, pa.py_buffer(b"".join(encoded)))


def positions_of(keep: Flags) -> pa.Array:
    """Indices for ``take``."""
    return of_numbers(np.flatnonzero(keep))


def lines_of(text: str) -> pa.Array:
    """A string for each line."""
    return pc.split_pattern(of_texts([text]), "\n").flatten()


def filled(column: pa.Array) -> Flags:
    """Where there is more than spaces."""
    return as_numpy(pc.binary_length(pc.utf8_trim(column, characters=_SPACES)), np.int32) > 0


def matching(column: pa.Array, pattern: str) -> Flags:
    """Where a regular expression is found."""
    return as_numpy(pc.match_substring_regex(column, pattern).cast(pa.int8()), np.int8) > 0


def plain_numbers(column: pa.Array) -> Floats | None:
    """The quick way to numbers, for a column with no blanks and nothing unusual."""
    try:
        values = as_numpy(column.cast(pa.float64()), np.float64)
    except pa.ArrowInvalid:
        return None
    return None if np.isnan(values).any() else values


def plain_clocks(column: pa.Array) -> Ints:
    """The quick way to seconds: -1 for all that is not exactly ``HH:MM:SS`` or ``H:MM:SS``."""
    length = as_numpy(pc.binary_length(column), np.int32)
    fits = (length == 7) | (length == 8)
    eights = pc.ascii_lpad(column.take(positions_of(fits)), width=8, padding="0")
    seconds = np.full(len(column), -1, np.int32)
    if fits.any():
        text = np.frombuffer(eights.buffers()[2], np.uint8, 8 * len(eights)).reshape(-1, 8)
        digits = np.ascontiguousarray((text - np.frombuffer(b"00:00:00", np.uint8)).T)
        good = (digits <= np.array([9, 9, 0, 5, 9, 0, 5, 9], np.uint8)[:, None]).all(axis=0)
        worth = np.array([36000, 3600, 0, 600, 60, 0, 10, 1], np.int32)
        seconds[fits] = np.where(good, worth @ digits, -1)
    return seconds


def as_text(column: pa.ChunkedArray) -> pa.Array:
    """Text keeps every digit of a number. A list becomes JSON."""
    try:
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if pa.types.is_list(column.type) or pa.types.is_large_list(column.type):
            return of_texts(json.dumps(it, default=str) if it else "" for it in column.to_pylist())
        if pa.types.is_floating(column.type):
            column = pc.if_else(pc.is_nan(column), None, column)
            whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**53))
            if pc.all(whole).as_py():  # ids kept as reals must not turn into 1e+10
                column = column.cast(pa.int64())
        return column.cast(pa.string()).fill_null("").combine_chunks()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.repeat("", len(column))
