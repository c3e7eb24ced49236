"""Matrices packed small enough to travel inside a page. ``assets/report/matrices.js`` unpacks them.

Cells are rounded to a step and centroids put in an order in which neighbours are close. A cell
is then nearly the sum of those above and to its left less the one between, and only the
difference is stored: in one byte, or where that is too small, in a list of its own.
"""

from __future__ import annotations

import base64
import math
import tempfile
import zlib
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from transitnet.engine.blocks import map_on_threads
from transitnet.maps.views.scales import COSTS, Scale, round_step
from transitnet.model.arrays import Floats, Ints
from transitnet.routers.plan import Progress, SkimPlan

MOST_CELLS = 36_000_000
"""In one matrix of a page. Past 6,000 zones, only some are origins."""
STRIP = 64
"""The rows in a strip."""
_ESCAPE = -128
_HIGHEST_CODE = 2**28
"""Low enough that a difference of differences fits in 32 bits."""


@dataclass(eq=False)
class PackedMatrix:
    """One matrix. Code 0 is NaN, and code ``k`` the value ``(k - 1) * step``."""

    name: str
    step: float
    scale: Scale
    counts: Ints
    """The pairs in each class of the scale, then those with no value. The diagonal is left out."""
    strips: list[str] = field(default_factory=list)
    """Base64 of zlib, a strip of rows each."""

    @classmethod
    def like(cls, name: str, sample: Floats, cells: int) -> PackedMatrix:
        """With no strips yet. It keeps four digits of a small matrix, and two of the largest."""
        finite = sample[np.isfinite(sample) & (sample > 0)]
        high = float(np.quantile(finite, 0.9)) if len(finite) else 1.0
        if cells > 2000**2:
            step = round_step(high / 120)
        else:
            step = 10.0 ** math.floor(math.log10(high / (1000 if cells <= 400**2 else 100)))
        scale = Scale.rising(np.rint(sample / step) * step, COSTS, covering=0.75)
        return cls(name, step, scale, np.zeros(len(scale.colours) + 1, dtype=np.int64))

    def codes(self, cells: Floats) -> Ints:
        """Round some cells."""
        rounded = np.rint(cells / np.float32(self.step)) + 1
        return np.minimum(np.fmax(rounded, 0), _HIGHEST_CODE).astype(np.int32)

    def tally(self, codes: Ints) -> Ints:
        """As ``counts``, for some codes."""
        last_of_class = np.floor(np.array(self.scale.breaks) / self.step + 1e-6).astype(int) + 1
        above = last_of_class[-1] + 1
        up_to = np.bincount(np.minimum(codes, above).ravel(), minlength=above + 1).cumsum()
        return np.append(np.diff(up_to[[0, *last_of_class, above]]), up_to[0])


@dataclass(frozen=True, eq=False)
class Packed:
    """All the matrices, and how their cells are laid out."""

    order: Ints
    """The centroid at each position. The origins come first."""
    origins: int
    matrices: list[PackedMatrix]


def packing_order(points: Floats, first_origin: int) -> tuple[Ints, int]:
    """The centroids with neighbours close, and how many at the front are origins."""
    order = cKDTree(np.nan_to_num(points), leafsize=1).indices
    every = math.ceil(len(order) ** 2 / MOST_CELLS)
    is_origin = (np.arange(len(order)) % every == 0) | (order == first_origin)
    return np.append(order[is_origin], order[~is_origin]), int(is_origin.sum())


def pack(
    plan: SkimPlan, order: Ints, origins: int, *, threads: int | None, progress: Progress | None
) -> Packed:
    """Round the plan's blocks as they come, and then pack them in strips of neighbouring rows."""
    size, position, firsts = len(order), np.argsort(order), list(plan.firsts)
    packed = [
        PackedMatrix.like(name, sample, origins * size)
        for name, sample in zip(plan.names, _samples(plan, firsts), strict=True)
    ]
    with tempfile.TemporaryFile() as spool:
        codes = np.memmap(spool, np.int32, "w+", shape=(len(packed), origins, size))

        def round_block(first: int) -> None:
            block = plan.block(first)
            rows = position[block.origins]
            kept = rows < origins
            for held, cells, matrix in zip(codes, block.values, packed, strict=True):
                held[rows[kept], block.destinations] = matrix.codes(cells[kept])

        def pack_strip(top: int) -> list[tuple[str, Ints]]:
            strips = (held[top : top + STRIP][:, order] for held in codes)
            return [
                (_deflated(strip), matrix.tally(strip) - matrix.tally(strip[:, top:].diagonal()))
                for strip, matrix in zip(strips, packed, strict=True)
            ]

        for done, _ in enumerate(map_on_threads(round_block, firsts, threads), 1):
            if progress:
                progress(done, len(firsts))
        for strips in map_on_threads(pack_strip, range(0, origins, STRIP), threads):
            for matrix, (strip, counts) in zip(packed, strips, strict=True):
                matrix.strips.append(strip)
                matrix.counts += counts
    return Packed(order, origins, packed)


def strips_of(codes: Ints) -> list[str]:
    """Any rows of whole numbers, packed in the same way."""
    return [
        _deflated(codes[top : top + STRIP].astype(np.int32)) for top in range(0, len(codes), STRIP)
    ]


def _samples(plan: SkimPlan, firsts: list[int]) -> Floats:
    """``(matrices, cells)``, from a few blocks across the map."""
    samples = []
    for first in firsts[:: math.ceil(len(firsts) / 5)]:
        cells = plan.block(first).values.reshape(len(plan.names), -1)
        samples.append(cells[:, :: cells.shape[1] // 50_000 | 1].astype(np.float64))
    return np.hstack(samples)


def _deflated(codes: Ints) -> str:
    none = np.int32(0)
    differences = np.diff(np.diff(codes, axis=0, prepend=none), axis=1, prepend=none)
    large = np.abs(differences) >= -_ESCAPE
    small = differences.astype(np.int8)
    small[large] = _ESCAPE
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    packed = packer.compress(small.tobytes() + differences[large].astype("<i4").tobytes())
    return base64.b64encode(packed + packer.flush()).decode("ascii")
