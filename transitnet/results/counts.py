"""A fit to counts, as lines for people."""

from __future__ import annotations

import math
from collections.abc import Mapping

from transitnet.errors import percent
from transitnet.results.text import table

_HEADS = ("", "counts", "RMSE", "R²", "slope", "GEH under 5", "volume ÷ count")


def fit_table(rows: Mapping[str, Mapping[str, float]]) -> list[str]:
    """A line for each named set of statistics."""
    return table([_HEADS, *([name, *_cells(each)] for name, each in rows.items())])


def _cells(fit: Mapping[str, float]) -> list[str]:
    def shown(value: float, form: str) -> str:
        return form.format(value) if math.isfinite(value) else "-"

    return [
        f"{fit['n']:,}",
        shown(fit["rmse_percent"], "{:.1f}%"),
        shown(fit["r2"], "{:.3f}"),
        shown(fit["slope"], "{:.2f}"),
        percent(fit["geh_under_5"], 1),
        shown(fit["volume"] / fit["count"] if fit["count"] else math.nan, "{:.2f}"),
    ]
