"""The one operation of table-based reduction: join two tables, and perhaps forget a vertex.

A row gives each vertex of its table a symbol. The rule says what the symbols mean:

- ``VALUES``: a value. Rows join where they agree.
- ``DOMINATION``: ``CHOSEN``, or else ``WAITING`` or ``DOMINATED``.
- ``CONNECTION``: twice the number of the vertex's piece, plus 1 if that piece holds a terminal.
- ``CIRCUIT``: 0 with no edge, 1 with two edges, and else 2 plus the number of the path it ends.

Pieces and paths are numbered in order of appearance, so equal rows are equal arrays.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from transitnet.algorithms.limits import SLICE, Deadline, memory_budget
from transitnet.engine.kernel import inlined, kernel
from transitnet.model.arrays import Ints

VALUES, DOMINATION, CONNECTION, CIRCUIT = range(4)
CHOSEN, WAITING, DOMINATED = range(3)
Rows = NDArray[np.uint16]

_LEFT, _RIGHT, _ROWS, _INDEXED = range(4)
_MIX = 0x2545F4914F6CDD1D
_PAIRS = 1 << 16


class TooManyRows(Exception):
    """A table outgrew the memory budget."""


class Shape(NamedTuple):
    """How two tables line up. A joined row has the left's columns, then the right's others."""

    rule: int
    column: Ints
    """Where each column of the right table is in the joined row."""
    width: int
    forget: int
    """The column to drop, or -1."""
    may_close: bool
    """Every vertex that must be connected is in these tables, or was forgotten by them."""
    apart: Ints
    """``(pairs, 2)`` columns that may not hold the same value, unless it is 0."""


def most_rows(columns: int) -> int:
    """How many rows fit, with their costs, their origins and their index."""
    return memory_budget() // (2 * columns + 56)


class Join:
    """Iterating gives arrays of ``(left row, right row, joined row)``; ``rows`` grows meanwhile.

    The order is the same each time, so a later pass can repeat a join and need not store it.
    """

    def __init__(self, shape: Shape, left: Rows, right: Rows, deadline: Deadline) -> None:
        self._shape, self._left, self._right, self._deadline = shape, left, right, deadline
        self.rows: Rows = np.zeros((0, shape.width - (shape.forget >= 0)), dtype=np.uint16)

    def __iter__(self) -> Iterator[Ints]:
        left, right, columns = self._left, self._right, self.rows.shape[1]
        room = min(len(left) * len(right), _PAIRS) + 1
        pairs = np.empty((3, room), dtype=np.int64)
        table = np.empty((min(room, 2 * max(len(left), len(right)) + 2), columns), dtype=np.uint16)
        slots = np.zeros(2 << len(table).bit_length(), dtype=np.int32)
        chains = np.zeros((2, 1 << len(right).bit_length()), dtype=np.int32)
        work = np.empty((5, 2 * self._shape.width + 1), dtype=np.int64)
        cursor = np.array([-1, -1, 0, 0])
        while cursor[_LEFT] < len(left):
            self._deadline.check()
            if cursor[_ROWS] == len(table):
                table = np.concatenate([table, table])
                slots = np.zeros(2 << len(table).bit_length(), dtype=np.int32)
                cursor[_INDEXED] = 0
            count = _join(*self._shape, left, right, chains, table, slots, work, cursor, pairs)
            if cursor[_ROWS] > most_rows(columns):
                raise TooManyRows
            self.rows = table[: cursor[_ROWS]]
            yield pairs[:, :count]


@kernel
def _join(
    rule: int,
    column: Ints,
    width: int,
    forget: int,
    may_close: bool,
    apart: Ints,
    left: Rows,
    right: Rows,
    chains: Ints,
    table: Rows,
    slots: Ints,
    work: Ints,
    cursor: Ints,
    pairs: Ints,
) -> int:
    """Go on until ``pairs`` or ``table`` is full, or a slice of time is used. Returns the pairs.

    ``chains`` lists the right rows by a hash of what must agree, and ``slots`` indexes ``table``.
    Both hold a row's number plus 1.
    """
    i, j, rows, shared, row = cursor[_LEFT], cursor[_RIGHT], cursor[_ROWS], left.shape[1], work[0]
    mask = chains.shape[1] - 1
    for at in range(len(right) if i < 0 else 0):
        key = 0
        for c in range(len(column)):
            key = _mixed(key, rule, right[at, c]) if column[c] < shared else key
        chains[1, at], chains[0, key & mask] = chains[0, key & mask], at + 1
    for at in range(cursor[_INDEXED], rows):
        for c in range(table.shape[1]):
            row[c] = table[at, c]
        _place(row, table, slots, at)
    count = steps = 0
    while i < len(left) and count < pairs.shape[1] and rows < len(table) and steps < SLICE // 8:
        steps += 1
        if j < 0:
            i, key = i + 1, 0
            for c in range(len(column) if i < len(left) else 0):
                key = _mixed(key, rule, left[i, column[c]]) if column[c] < shared else key
            j = chains[0, key & mask] - 1
            continue
        if rule == CONNECTION:
            fits = _connect(left[i], right[j], column, width, forget, may_close, work)
        elif rule == CIRCUIT:
            fits = _splice(left[i], right[j], column, width, forget, may_close, work)
        else:
            fits = _agree(rule, left[i], right[j], column, width, forget, apart, row)
        if fits:
            at = _place(row, table, slots, rows)
            rows += at == rows
            pairs[0, count], pairs[1, count], pairs[2, count] = i, j, at
            count += 1
        j = chains[1, j] - 1
    cursor[_LEFT], cursor[_RIGHT], cursor[_ROWS], cursor[_INDEXED] = i, j, rows, rows
    return count


@inlined
def _mixed(key: int, rule: int, symbol: int) -> int:
    if rule >= CONNECTION:
        return 0
    key = (key + (symbol if rule == VALUES else min(symbol, WAITING))) * _MIX
    return key ^ (key >> 32)


@inlined
def _place(row: Ints, table: Rows, slots: Ints, new: int) -> int:
    """The number of this row in the table. If it is not there, it is put at ``new``."""
    key = 0
    for c in range(table.shape[1]):
        key = (key + row[c]) * _MIX
    slot = (key >> 32) & (len(slots) - 1)
    while slots[slot]:
        c = 0
        while c < table.shape[1] and table[slots[slot] - 1, c] == row[c]:
            c += 1
        if c == table.shape[1]:
            return slots[slot] - 1
        slot = (slot + 1) & (len(slots) - 1)
    slots[slot] = new + 1
    for c in range(table.shape[1]):
        table[new, c] = row[c]
    return new


@inlined
def _agree(
    rule: int, a: Rows, b: Rows, column: Ints, width: int, forget: int, apart: Ints, row: Ints
) -> bool:
    for c in range(len(a)):
        row[c] = a[c]
    for c in range(len(b)):
        known = row[column[c]] if column[c] < len(a) else b[c]
        if known != b[c] and (rule == VALUES or min(known, b[c]) == CHOSEN):
            return False
        row[column[c]] = max(known, b[c])
    for pair in range(len(apart)):
        if row[apart[pair, 0]] == row[apart[pair, 1]] != 0:
            return False
    if forget >= 0:
        if rule == DOMINATION and row[forget] == WAITING:
            return False
        for c in range(forget, width - 1):
            row[c] = row[c + 1]
    return True


@inlined
def _root(parent: Ints, piece: int) -> int:
    while parent[piece] != piece:
        piece = parent[piece]
    return piece


@inlined
def _connect(
    a: Rows, b: Rows, column: Ints, width: int, forget: int, may_close: bool, work: Ints
) -> bool:
    """Merge the pieces. One with a terminal may be forgotten only if it holds them all."""
    row, piece, parent, terminal, number = work[0], work[1], work[2], work[3], work[4]
    for p in range(len(a) + len(b)):
        parent[p], terminal[p], number[p] = p, 0, -1
    for c in range(len(a)):
        piece[c] = a[c] >> 1
        terminal[piece[c]] = a[c] & 1
    for c in range(len(b)):
        p = _root(parent, len(a) + (b[c] >> 1))
        terminal[p] |= b[c] & 1
        if column[c] < len(a):
            parent[p] = q = _root(parent, piece[column[c]])
            terminal[q] |= terminal[p]
        piece[column[c]] = p
    pieces = at = open_terminals = 0
    for c in range(width):
        if c != forget:
            p = _root(parent, piece[c])
            if number[p] < 0:
                number[p] = pieces
                pieces += 1
            row[at] = 2 * number[p] + terminal[p]
            open_terminals |= terminal[p]
            at += 1
    if forget < 0:
        return True
    p = _root(parent, piece[forget])
    return number[p] >= 0 or terminal[p] == 0 or (may_close and open_terminals == 0)


@inlined
def _splice(
    a: Rows, b: Rows, column: Ints, width: int, forget: int, may_close: bool, work: Ints
) -> bool:
    """Join the paths end to end. They may close only into one cycle through everything."""
    row, path, parent, degree, number = work[0], work[1], work[2], work[3], work[4]
    for c in range(width):
        path[c] = np.int64(a[c]) - 2 if c < len(a) else -2
        degree[c] = 1 if path[c] >= 0 else 2 * (path[c] + 2)
    for p in range(len(a) + len(b)):
        parent[p], number[p] = p, -1
    cycles = 0
    for c in range(len(b)):
        at = column[c]
        degree[at] += 1 if b[c] >= 2 else 2 * b[c]
        if degree[at] > 2:
            return False
        if b[c] >= 2:
            p = _root(parent, len(a) + b[c] - 2)
            if degree[at] == 2:
                cycles += p == _root(parent, path[at])
                parent[p] = _root(parent, path[at])
            path[at] = p
    paths = at = 0
    for c in range(width):
        if degree[c] != 2 and (cycles > 0 or c == forget):
            return False
        row[at] = degree[c] >> 1
        if degree[c] == 1:
            p = _root(parent, path[c])
            if number[p] < 0:
                number[p] = paths
                paths += 1
            row[at] = 2 + number[p]
        at += c != forget
    return cycles == 0 or (cycles == 1 and may_close)
