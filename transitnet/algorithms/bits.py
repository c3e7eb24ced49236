"""Sets of vertices as rows of 64-bit words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from transitnet.algorithms.graph import Graph
from transitnet.algorithms.limits import require_memory
from transitnet.engine.lanes import first_lane
from transitnet.model.arrays import Flags, Ints

Words = NDArray[np.int64]
"""Vertex ``v`` is bit ``v & 63`` of word ``v >> 6``. Signed, since Numba makes a float of any
mix of signed and unsigned integers."""


@intrinsic
def _ctpop(context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, signature, given: builder.ctpop(given[0])


count_bits: Callable[[int], int] = _ctpop
lowest_bit: Callable[[int], int] = first_lane


def words_for(size: int) -> int:
    """How many words hold ``size`` bits; at least one."""
    return max(1, (size + 63) >> 6)


def bit_matrix(rows: int, columns: int, row: Ints, column: Ints) -> Words:
    """A matrix with the given cells set."""
    require_memory(8 * rows * words_for(columns), f"a bit matrix of {rows:,} by {columns:,}")
    matrix = np.zeros((rows, words_for(columns)), dtype=np.int64)
    np.bitwise_or.at(matrix, (row, column >> 6), np.int64(1) << (column & 63))
    return matrix


def adjacency_bits(graph: Graph) -> Words:
    """Each vertex's neighbours."""
    near = np.repeat(np.arange(graph.size), graph.degree)
    return bit_matrix(graph.size, graph.size, near, graph.outgoing.vertex)


def pack(flags: Flags) -> Words:
    """Booleans as words, along the last axis."""
    packed = np.zeros((*flags.shape[:-1], 8 * words_for(flags.shape[-1])), dtype=np.uint8)
    packed[..., : (flags.shape[-1] + 7) >> 3] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view(np.int64)


def unpack(words: Words, size: int) -> Flags:
    """The inverse of :func:`pack`."""
    octets = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=size, bitorder="little").view(bool)
