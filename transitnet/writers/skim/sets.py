"""Many skims in one OMX file. Only one search's matrices are in memory at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from transitnet.engine.blocks import BLOCK, map_on_threads
from transitnet.model.arrays import Flags, Floats
from transitnet.model.ends import Ends
from transitnet.model.skim_set import NamedMatrix
from transitnet.writers import atomic
from transitnet.writers.skim import omx


@dataclass(frozen=True, eq=False)
class Searched:
    """One search's cells, and the matrices of the file that are made of them."""

    names: tuple[str, ...]
    values: Floats
    """``(names, origins, destinations)``."""
    reachable: Flags
    matrices: Sequence[NamedMatrix]


@dataclass(frozen=True, eq=False)
class _SetOmx(omx.Omx):
    matrices: Sequence[NamedMatrix]
    band_rows = BLOCK

    def missing(self, matrix: int) -> object:
        return self.matrices[matrix].unreachable


def write_set(
    path: Path,
    ends: Ends,
    matrices: Sequence[NamedMatrix],
    searches: Iterable[Searched],
    metadata: dict[str, object],
    threads: int | None,
) -> list[Path]:
    """Write all of the ``matrices`` or none. ``metadata`` is read once the searches are done."""
    sides = ends.origins.ids, None if ends.square else ends.destinations.ids
    omx.check_zone_table(path, ends.origins.ids, ends.destinations.ids)
    with atomic.replacing(path) as made:
        layout = _SetOmx(made, *sides, tuple(each.name for each in matrices), metadata, matrices)
        companions = layout.join(_chunks(layout, searches, threads))
    if not companions and omx.is_zone_table(omx.zone_table(path)):
        atomic.remove_stale(omx.zone_table(path))
    return [path, *(path.with_name(each.name) for each in companions)]


def _chunks(
    layout: _SetOmx, searches: Iterable[Searched], threads: int | None
) -> Iterator[omx.Chunks]:
    place = {name: at for at, name in enumerate(layout.names)}
    for search in searches:
        alike: dict[NamedMatrix, list[int]] = {}  # as a car's times are, in every period
        for each in search.matrices:
            alike.setdefault(replace(each, name=""), []).append(place[each.name])
        places, tasks = (
            list(alike.values()),
            [(layout, search, list(alike), it) for it in layout.bands],
        )
        for band in map_on_threads(lambda task: _encoded(*task), tasks, threads):
            yield [(at, row, chunk) for matrix, row, chunk in band for at in places[matrix]]
        del search, tasks  # before the next one's cells are computed


def _encoded(
    layout: _SetOmx, search: Searched, matrices: list[NamedMatrix], origins: range
) -> omx.Chunks:
    rows = slice(origins.start, origins.stop)
    values = search.values[[search.names.index(each.matrix) for each in matrices], rows]
    empty = ~search.reachable[rows]
    for cells, each in zip(values, matrices, strict=True):
        if each.scale != 1:
            cells *= np.float32(each.scale)
        if each.unreachable is not None:
            np.copyto(cells, np.float32(each.unreachable), where=empty)
    return layout.encode(origins, values)
