"""What each side takes to run for the day, and the routes that differ."""

from __future__ import annotations

import datetime
from typing import Any

from transitnet.analyses.service.figures import Operation
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.period import Period
from transitnet.model.setup import Setup

_NAMES = ("route", "name", "mode")
_ADDED_UP = ("trips", "vehicle_hours", "vehicle_km", "vehicles", "operating_cost")
Figures = dict[str, Any]


def service_change(*setups: Setup) -> Figures:
    """``base``, ``other`` and ``change`` for the whole, and the same for each of the ``routes``."""
    (base, before, notes), (other, after, more) = (
        _operated(it.network, it.parameters, it.date, it.period, it.modes) for it in setups
    )
    routes = []
    for route in before | after:
        old, new = (side.get(route) or dict.fromkeys(_ADDED_UP, 0) for side in (before, after))
        change = _change(old, new)
        hours = [(it.get("first"), it.get("last")) for it in (old, new)]
        if any(abs(it) > 1e-6 for it in change.values()) or old["trips"] and hours[0] != hours[1]:
            named = {key: (after.get(route) or old)[key] for key in _NAMES}
            old, new = ({k: v for k, v in it.items() if k not in _NAMES} for it in (old, new))
            routes.append(named | {"base": old, "other": new, "change": change})
    change, modes = _change(base, other), (base["by_mode"], other["by_mode"])
    by_mode = {it: _change(*(side.get(it, {}) for side in modes)) for it in modes[0] | modes[1]}
    found = {"base": base, "other": other, "change": change | {"by_mode": by_mode}}
    return found | {"routes": routes, "notes": list(dict.fromkeys(notes + more))}


@keep(most=2)
def _operated(
    network: Network,
    parameters: Parameters,
    date: datetime.date | None,
    period: Period | None,
    modes: tuple[str, ...] | None,
) -> tuple[Figures, dict[str, Figures], list[str]]:
    """Its totals, each route's figures, and what they assume or leave out."""
    setup = Setup(
        network, parameters=parameters, date=date, period=period, modes=modes, may_idle=True
    )
    day = Operation(setup)
    columns = {name: values.tolist() for name, values in day.by_route.items()}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return day.totals, {row["route"]: row for row in rows}, day.notes + day.warnings


def _change(base: Figures, other: Figures) -> dict[str, float]:
    """A side with no trips costs nothing, though it may have no price."""
    before, after = (
        [it[key] if it.get("trips") else 0 for key in _ADDED_UP] for it in (base, other)
    )
    return {key: new - old for key, old, new in zip(_ADDED_UP, before, after, strict=True)}
