"""The product of two boolean matrices."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from transitnet.algorithms.bits import Words, pack, unpack
from transitnet.algorithms.boolean import classical_products, summation
from transitnet.algorithms.limits import require_memory
from transitnet.algorithms.solution import check_algorithm
from transitnet.engine.kernel import kernel
from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Flags, Ints, group_starts

TREES = tuple(f"{size}-{way}" for size in ("binary", "log", "sqrt") for way in ("depth", "breadth"))
CLASSICAL = ("elementary", "four-russians", "data-compression", "oneil", "havb", "vahb", "hahb")
ALGORITHMS = ("bitset", *TREES, *CLASSICAL)
HEURISTICS = ("out-of-loop", "summation", "reorder", "level-leaves")


@dataclass(frozen=True)
class Product:
    """A boolean matrix, and the work that it took."""

    matrix: Flags
    operations: int


def boolean_product(
    a: Any, b: Any, *, algorithm: str | None = None, heuristics: Collection[str] = ("out-of-loop",)
) -> Product:
    """The matrix that is true at ``i, j`` where some ``k`` has ``a[i, k]`` and ``b[k, j]``.

    ``a`` and ``b`` are NumPy or SciPy matrices. The algorithms are those of Freeth (1985),
    chapter 5, each with what ``operations`` counts:

    - ``"bitset"``, the default: adds up rows 64 cells at a time. Words.
    - ``"binary-depth"``, ``"binary-breadth"``, ``"log-depth"``, ``"log-breadth"``,
      ``"sqrt-depth"``, ``"sqrt-breadth"``: tree summation. Calls of ``Tree_scan``.
    - ``"elementary"``, and O'Neil and O'Neil's ``"oneil"``: terms of inner products.
    - ``"four-russians"``, and Takaoka's ``"data-compression"``: table cells made and looked up.
    - Takaoka's ``"havb"``: comparisons. His ``"vahb"`` and ``"hahb"``: cells marked.

    An algorithm takes those of the ``heuristics`` that apply to it:

    - ``"out-of-loop"``: leave a cell once it is true. The trees always do.
    - ``"summation"``: first settle each cell whose row and column hold more than n ones between
      them. The trees always do.
    - ``"reorder"``: put first the ``k`` with most ones.
    - ``"level-leaves"``: the larger tree, with all its leaves at one depth.

    >>> boolean_product([[1, 0], [0, 0]], [[0, 1], [1, 0]]).matrix.astype(int).tolist()
    [[0, 1], [0, 0]]
    """
    check_algorithm(algorithm, ALGORITHMS)
    if not set(heuristics) <= set(HEURISTICS):
        raise UsageError(
            f"the heuristics cannot be {heuristics!r}", fix=f"List some of {', '.join(HEURISTICS)}."
        )
    a, b = (np.asarray(m.toarray() if hasattr(m, "toarray") else m, dtype=bool) for m in (a, b))
    if a.ndim != 2 or b.ndim != 2 or a.shape[1] != len(b):
        raise InputError(f"matrices of shapes {a.shape} and {b.shape} have no product")
    shape = len(a), b.shape[1]
    require_memory(shape[0] * shape[1], f"a product of {shape[0]:,} by {shape[1]:,}")
    if not (a.size and b.size):
        return Product(np.zeros(shape, dtype=bool), 0)
    if "reorder" in heuristics:
        order = np.argsort(-(a.sum(axis=0) * b.sum(axis=1)), kind="stable")
        a, b = a[:, order], b[order]
    if algorithm in (None, "bitset"):
        return _packed(a, b)
    if algorithm in TREES:
        return Product(*summation.multiply(a, b, algorithm, "level-leaves" in heuristics))
    product, operations = np.zeros(shape, dtype=bool), 0
    if "summation" in heuristics:
        product, operations = a.sum(axis=1)[:, None] > len(b) - b.sum(axis=0), product.size
    operations += classical_products.multiply(
        a, b, str(algorithm), product, "out-of-loop" in heuristics
    )
    return Product(product, operations)


def _packed(a: Flags, b: Flags) -> Product:
    row, inner = np.divmod(np.flatnonzero(a), a.shape[1])
    rows = pack(b)
    product = np.zeros((len(a), rows.shape[1]), dtype=np.int64)
    operations = add_rows(np.arange(len(a)), group_starts(row, len(a)), inner, rows, product)
    return Product(unpack(product, b.shape[1]), operations)


@kernel
def add_rows(order: Ints, starts: Ints, far: Ints, rows: Words, product: Words) -> int:
    """Add to row ``i`` of ``product`` the ``rows`` named in ``far[starts[i] : starts[i + 1]]``,
    for each ``i`` in ``order``. Returns the words added."""
    for i in order:
        target = product[i]
        for at in range(starts[i], starts[i + 1]):
            source = rows[far[at]]
            for word in range(len(target)):
                target[word] |= source[word]
    return len(far) * product.shape[1]
