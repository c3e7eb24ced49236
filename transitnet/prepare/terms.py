"""The weights and penalties that planners set by mode and by route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, Ints
from transitnet.model.parameters import Parameters
from transitnet.model.transit import Routes


@dataclass(frozen=True)
class Terms:
    """By route. A route's own value outranks its mode's, and that the general one."""

    in_vehicle_weight: Floats
    boarding_penalty: Floats
    mode: Ints
    transfer_penalty: Floats
    """By the ``mode`` left, then the ``mode`` boarded."""
    vehicle_capacity: Floats
    """Infinite where none is given."""


def terms_of(routes: Routes, parameters: Parameters) -> Terms:
    """Resolve the parameters that name a mode or a route, all of which must exist."""
    modes, mode = np.unique(routes.modes.astype(str), return_inverse=True)
    known_modes = modes.tolist()
    penalty = np.full((len(modes), len(modes)), parameters.transfer_penalty)
    for key, value in parameters.family("transfers.").items():
        pair = (
            _find("mode", each, known_modes, f"transfers.{key}")
            for each in key.lower().split(".", 1)
        )
        penalty[tuple(pair)] = value
    return Terms(
        by_route(routes, parameters, "in_vehicle_weight", 1.0),
        by_route(routes, parameters, "boarding_penalty", parameters.boarding_penalty),
        mode,
        penalty,
        by_route(routes, parameters, "vehicle_capacity", parameters.vehicle_capacity or np.inf),
    )


def by_route(routes: Routes, parameters: Parameters, name: str, general: float | None) -> Floats:
    """One parameter: each route's own value, or its mode's, or the general one. NaN for none."""
    values = np.full(len(routes), np.nan if general is None else general, dtype=float)
    for key, value in parameters.family("modes.", f".{name}").items():
        _find("mode", key.lower(), sorted(set(routes.modes)), f"modes.{key}.{name}")
        values[routes.modes == key.lower()] = value
    for key, value in parameters.family("routes.", f".{name}").items():
        values[_find("route", key, routes.ids.tolist(), f"routes.{key}.{name}")] = value
    return values


def _find(kind: str, name: str, known: Sequence[str], parameter: str) -> int:
    if name in known:
        return known.index(name)
    named = [each for each in known if each]
    listed = ", ".join(named[:12]) + (", ..." if len(named) > 12 else "")
    raise InputError(
        f"{parameter} is set, but the network has no {kind} {name!r}",
        fix=f"{did_you_mean(name, named)}Its {kind}s: {listed or 'none'}.",
    )
