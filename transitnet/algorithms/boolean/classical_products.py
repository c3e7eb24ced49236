"""The boolean products that Freeth (1985, section 5.7 and appendix B) compares his own with.

Each fills in ``product``, leaves alone the cells that ``settled`` marks, and returns the
operations of its innermost loop. The appendix's pseudocode cannot run as printed: B.1 calls
itself with the same size and never advances ``k``, and B.3 and B.4 swap their lists' indices.
"""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Flags, Ints, group_starts

_ELEMENTARY, _COMPRESSED, _ONEIL, _HAVB = range(4)
_BY_CELL = {
    "elementary": _ELEMENTARY,
    "data-compression": _COMPRESSED,
    "oneil": _ONEIL,
    "havb": _HAVB,
}


def multiply(a: Flags, b: Flags, algorithm: str, product: Flags, out_of_loop: bool) -> int:
    """Complete a product whose cells so far are known to be true."""
    if algorithm == "four-russians":
        return _four_russians(a, b, product, out_of_loop)
    if algorithm in ("vahb", "hahb"):
        return _by_lists(a, b, product, algorithm == "vahb")
    bits = _group_size(len(b)) if algorithm == "data-compression" else 1
    meet = np.bitwise_and.outer(np.arange(1 << bits), np.arange(1 << bits)) != 0
    rows, columns = _codes(a, bits), _codes(b.T, bits)
    lists = _lists(b.T)
    method = _BY_CELL[algorithm]
    return (meet.size if method == _COMPRESSED else 0) + sum(
        _by_cell(method, row, np.flatnonzero(row), columns, *lists, meet, out_of_loop, cells)
        for row, cells in zip(rows, product, strict=True)
    )


def _group_size(inner: int) -> int:
    return max(1, inner.bit_length() - 1)


def _codes(rows: Flags, bits: int) -> Ints:
    """Each run of ``bits`` cells of a row as one number."""
    codes = np.zeros((len(rows), -(-rows.shape[1] // bits)), dtype=np.int32)
    for bit in range(bits):
        run = rows[:, bit::bits]
        codes[:, : run.shape[1]] |= run.astype(np.int32) << bit
    return codes


def _lists(rows: Flags) -> tuple[Ints, Ints]:
    """Where each row's ones are: offsets, and positions."""
    row, position = np.nonzero(rows)
    return group_starts(row, len(rows)), np.ascontiguousarray(position)


@kernel
def _by_cell(
    method: int,
    row: Ints,
    ones: Ints,
    columns: Ints,
    starts: Ints,
    column_ones: Ints,
    meet: Flags,
    out_of_loop: bool,
    cells: Flags,
) -> int:
    """One row of the product. The row and the columns come both as codes and as lists of ones."""
    operations = 0
    for j in range(len(cells)):
        if cells[j]:
            continue
        k, h = 0, starts[j]
        end = len(ones) if method >= _ONEIL else len(row)
        while k < end and not (out_of_loop and cells[j]):
            if method == _HAVB:
                if h == starts[j + 1]:
                    break
                cells[j] |= ones[k] == column_ones[h]
                k, h = k + (ones[k] <= column_ones[h]), h + (ones[k] >= column_ones[h])
            else:
                at = ones[k] if method == _ONEIL else k
                cells[j] |= meet[row[at], columns[j, at]]
                k += 1
            operations += 1
    return operations


def _four_russians(a: Flags, b: Flags, product: Flags, out_of_loop: bool) -> int:
    """For each log n rows of ``b``, tabulate every sum of them, and look each row of ``a`` up."""
    bits, operations, unsettled = _group_size(len(b)), 0, np.count_nonzero(~product)
    for group, codes in enumerate(_codes(a, bits).T):
        sums = np.zeros((1, b.shape[1]), dtype=bool)
        for row in b[group * bits : (group + 1) * bits]:
            sums = np.concatenate([sums, sums | row])
        operations += sums.size + int(np.count_nonzero(~product) if out_of_loop else unsettled)
        product |= sums[codes]
    return operations


def _by_lists(a: Flags, b: Flags, product: Flags, by_column: bool) -> int:
    """Takaoka's VAHB and HAHB: each one of ``a`` marks the ones of a row of ``b``.

    They cannot leave the loop early, but can skip a row that is settled throughout.
    """
    a = a & ~product.all(axis=1, keepdims=True)
    rows, inner = np.nonzero(a.T)[::-1] if by_column else np.nonzero(a)
    return _mark(np.ascontiguousarray(rows), np.ascontiguousarray(inner), *_lists(b), product)


@kernel
def _mark(rows: Ints, inner: Ints, starts: Ints, ones: Ints, product: Flags) -> int:
    operations = 0
    for at in range(len(rows)):
        for one in range(starts[inner[at]], starts[inner[at] + 1]):
            product[rows[at], ones[one]] = True
            operations += 1
    return operations
