"""Arrow columns of strings, with NumPy answers. Arrow's own conversions would import pandas."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from transitnet.model.arrays import Flags, Floats, Ints

_SPACES = " \t\n\0\xa0\u3000\ufeff\u200b"


def as_numpy(array: pa.Array, dtype: type) -> NDArray[Any]:
    """A view of an array of numbers with no nulls."""
    if not len(array):
        return np.zeros(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def indices(at: Ints) -> pa.Array:
    """For ``take``."""
    return pa.Array.from_buffers(pa.int64(), len(at), [None, pa.py_buffer(at.astype(np.int64))])


def positions_of(keep: Flags) -> pa.Array:
    """Indices for ``take``."""
    return indices(np.flatnonzero(keep))


def lines_of(text: str) -> pa.Array:
    """A string for each line."""
    data = text.encode()
    buffers = [None, pa.py_buffer(np.array([0, len(data)], np.int32)), pa.py_buffer(data)]
    return pc.split_pattern(pa.Array.from_buffers(pa.string(), 1, buffers), "\n").flatten()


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
