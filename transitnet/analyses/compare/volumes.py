"""Two assignments' volumes side by side, link by link."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from transitnet.model.layer import Layer

_COMPARED = ("volume", "congested_time", "volume_capacity")


def volume_changes(base: Layer, other: Layer) -> Layer:
    """A row for each link of either. A link that one side lacks carries nothing there."""
    rows: dict[tuple[str, str, int], int] = {}
    places = [[rows.setdefault(key, len(rows)) for key in _keys(side)] for side in (base, other)]

    def spread(side: int, values: Any, into: Any) -> Any:
        into[places[side]] = values
        return into

    def either(values: list[Any]) -> Any:
        return spread(1, values[1], spread(0, values[0], np.empty(len(rows), dtype=object)))

    named = [name for name in ("from", "to", "name") if name in base.columns.keys() & other.columns]
    columns: dict[str, Any] = {it: either([base.columns[it], other.columns[it]]) for it in named}
    for name in _COMPARED:
        before, after = (
            spread(
                side, layer.columns[name], np.full(len(rows), 0.0 if name == "volume" else np.nan)
            )
            for side, layer in enumerate((base, other))
        )
        columns |= {f"{name}_base": before, f"{name}_other": after}
        columns |= {"volume_change": after - before} if name == "volume" else {}
    drawn = base.geometry is not None and other.geometry is not None
    lines = either([base.geometry, other.geometry]) if drawn else None
    return Layer("volumes", columns, lines, other.geographic)


def _keys(volumes: Layer) -> list[tuple[str, str, int]]:
    """Each link's ends, and its number among the links between them."""
    seen, keys = Counter[tuple[str, str]](), []
    for ends in zip(volumes.columns["from"], volumes.columns["to"], strict=True):
        keys.append((*ends, seen[ends]))
        seen[ends] += 1
    return keys
