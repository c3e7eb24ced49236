"""What a sweep decided, as square: first 64 lanes to a word, then turned into a string a lane."""

from __future__ import annotations

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.lanes import first_lane
from transitnet.model.arrays import Ints

BOARDS, BOARDS_FIRST, RIDE_ENDS, ALIGHTS, ARRIVES, OWN_LINK = range(6)
"""The kinds of mark. By row: this departure is worth boarding, after a transfer or as the first.
By call: the passenger gets off, or the trip ends; the passenger gets off; and then goes to the
destination; or, if not, takes one of this arrival's own links."""
KINDS = 6


@kernel
def by_lane(marks: Ints, square: Ints, out: Ints) -> None:
    """Transpose bits: ``marks`` is ``(kinds, 64 n)`` and ``out`` ``(kinds, 64, n)``, all uint64."""
    for kind in range(len(out)):
        for word in range(out.shape[2]):
            for at in range(BLOCK):
                square[at] = marks[kind, word * BLOCK + at]
            half, low = BLOCK // 2, np.uint64(2**32 - 1)
            while half:  # swap the corners of ever smaller squares
                for corner in range(0, BLOCK, 2 * half):
                    for top in range(corner, corner + half):
                        upper, lower = np.uint32(top), np.uint32(top + half)
                        swap = (square[upper] >> np.uint64(half) ^ square[lower]) & low
                        square[upper] ^= swap << np.uint64(half)
                        square[lower] ^= swap
                half //= 2
                low ^= low << np.uint64(half)
            for lane in range(BLOCK):
                out[kind, lane, word] = square[lane]


@inlined
def is_marked(string: Ints, at: int) -> bool:
    """Whether a bit is set."""
    return string[np.uint32(at >> 6)] >> (at & 63) & 1 != 0


@inlined
def next_mark(string: Ints, start: int) -> np.uint32:
    """The first bit at or after ``start`` that is set. There must be one."""
    word = np.uint32(start >> 6)
    rest = string[word] & -1 << (start & 63)
    while not rest:
        word = np.uint32(word + 1)
        rest = string[word]
    return np.uint32(64 * word + first_lane(rest))
