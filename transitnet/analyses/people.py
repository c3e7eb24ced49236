"""Results in people: zones weighted by who lives there."""

from __future__ import annotations

import math

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, Ints, texts
from transitnet.model.zones import Zones, column_of


def weights_of(zones: Zones, asked: str | None) -> tuple[str | None, Floats]:
    """The column that was asked for, or else any population, or else 1 for each zone."""
    usual = (name for name in zones.attributes if name.casefold() in ("population", "pop"))
    name = column_of(zones, asked) if asked else next(usual, None)
    if name is not None:
        weights = np.nan_to_num(zones.attributes[name])
        if weights.min() >= 0 and weights.any():
            return name, weights
        if asked:
            raise InputError(
                f"{name} cannot weight the summary",
                fix="Choose a column that is never negative, and not 0 in every zone.",
            )
    return None, np.ones(len(zones))


def percentiles(values: Floats, weights: Floats) -> dict[str, float]:
    """The figures for the typical resident, or with equal weights the typical zone."""
    if not weights.any():
        return dict.fromkeys(("mean", "p10", "median", "p90"), math.nan)
    spread = np.quantile(values, [0.1, 0.5, 0.9], weights=weights, method="inverted_cdf").tolist()
    mean = float(np.average(values, weights=weights))
    return {"mean": mean} | dict(zip(("p10", "median", "p90"), spread, strict=True))


def districts_of(zones: Zones, column: str) -> dict[str, Ints]:
    """By each value in a column of text or numbers: the zones that have it."""
    named = {} if zones.names is None else {"name": zones.names}
    columns = {"id": zones.ids} | named | zones.attributes | zones.labels
    by_fold = {name.casefold(): values for name, values in columns.items()}
    if (values := by_fold.get(str(column).casefold())) is None:
        raise InputError(
            f"the zones have no column {column!r} to group them by",
            fix=f"{did_you_mean(str(column), columns)}They have {', '.join(columns)}. If their "
            "file has it, store them again with `transitnet zones`.",
        )
    kinds, kind = np.unique(values, return_inverse=True)
    if values.dtype != object:
        kinds = texts("" if math.isnan(each) else f"{each:.15g}" for each in kinds)
    rows = np.split(np.argsort(kind, kind="stable"), np.cumsum(np.bincount(kind))[:-1])
    return {name or "(blank)": own for name, own in zip(kinds, rows, strict=True)}
