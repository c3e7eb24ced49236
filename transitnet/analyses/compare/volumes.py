"""Two assignments' volumes side by side: link by link, or by route and hop."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transitnet.model.layer import Layer

_IDS = ("from", "to", "route", "kind")
_COMPARED = ("volume", "congested_time", "volume_capacity")


def volume_changes(base: Layer, other: Layer) -> Layer:
    """A row for each link or hop of either. One that a side lacks carries nothing there."""
    shared = base.columns.keys() & other.columns.keys()
    ids = [name for name in _IDS if name in shared]
    rows: dict[tuple[object, ...], int] = {}
    places = [[rows.setdefault(key, len(rows)) for key in _keys(it, ids)] for it in (base, other)]

    def spread(side: int, values: NDArray[Any], into: NDArray[Any]) -> NDArray[Any]:
        into[places[side]] = values
        return into

    def either(before: NDArray[Any], after: NDArray[Any]) -> NDArray[Any]:
        return spread(1, after, spread(0, before, np.empty(len(rows), dtype=object)))

    named = [*ids, *shared & {"name"}]
    columns = {name: either(base.columns[name], other.columns[name]) for name in named}
    for name in filter(shared.__contains__, _COMPARED):
        lacking = 0.0 if name == "volume" else np.nan
        before, after = (
            spread(side, layer.columns[name], np.full(len(rows), lacking))
            for side, layer in enumerate((base, other))
        )
        columns |= {f"{name}_base": before, f"{name}_other": after}
        columns |= {"volume_change": after - before} if name == "volume" else {}
    if base.geometry is None or other.geometry is None:
        return Layer("volumes", columns, None, other.geographic)
    return Layer("volumes", columns, either(base.geometry, other.geometry), other.geographic)


def _keys(volumes: Layer, ids: Sequence[str]) -> list[tuple[object, ...]]:
    """Each row's ids, and its number among the rows that have the same."""
    seen, keys = Counter[tuple[object, ...]](), []
    for named in zip(*(volumes.columns[name] for name in ids), strict=True):
        keys.append((*named, seen[named]))
        seen[named] += 1
    return keys
