"""From a study to a skim that is ready to compute."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transitnet.engine.blocks import Engine, map_on_threads
from transitnet.engine.links.engine import LinkEngine
from transitnet.engine.transit.components import COMPONENTS
from transitnet.engine.transit.engine import TransitEngine
from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.tariff import currency_of, tariff_of
from transitnet.routers.plan import SkimPlan
from transitnet.routers.prepared import ForLinks, Prepared, place_centroids, prepare, service_of


def centroids_of(setup: Setup) -> Zones:
    """The rows and columns of the study's skim, with coordinates wherever there are any."""
    by_zone = setup.between == "zones" and setup.zones is not None
    timeless = by_zone or setup.network.transit is None
    return place_centroids(setup, None if timeless else service_of(setup))[0]


def with_reach(matrices: Sequence[str] | None) -> Sequence[str] | None:
    """What to plan so as to write these: a fare alone cannot tell unreachable from unpriced."""
    return ("cost", "fare") if matrices and set(matrices) == {"fare"} else matrices


def plan_skim(
    setup: Setup, matrices: Sequence[str] | None = None, threads: int | None = None
) -> SkimPlan:
    """Prepare the named matrices, or all that the network has."""
    return plan_prepared(prepare(setup), matrices, threads)


def plan_prepared(
    prepared: Prepared, matrices: Sequence[str] | None = None, threads: int | None = None
) -> SkimPlan:
    """The same, for a study that is already prepared."""
    names = _chosen(matrices, prepared)
    metadata, notes, warnings = prepared.metadata, list(prepared.notes), list(prepared.warnings)
    if "fare" in names and not isinstance(prepared, ForLinks):
        metadata |= {"fare_method": "path", "currency": currency_of(prepared.setup.network) or None}
        if prepared.setup.method == "strategies":
            notes.append("fare is that of the least-cost single path, not an expectation.")
    if "distance" in names and prepared.service is not None and np.isnan(prepared.service.km).any():
        warnings.append(
            "distance is empty for journeys over a hop that has neither a link distance "
            "nor coordinates."
        )
    engine = _engine(prepared, names)
    plan = SkimPlan(
        prepared.centroids, engine, metadata, tuple(notes), tuple(warnings), prepared.seconds
    )
    if prepared.setup.intrazonal == "zero":
        return plan
    with_cost = (
        plan if "cost" in names else replace(plan, engine=_engine(prepared, (*names, "cost")))
    )
    with prepared.phase("intrazonal"):
        return replace(plan, diagonal=_half_nearest(with_cost, threads)[: len(names)])


def matrices_of(prepared: Prepared) -> tuple[str, ...]:
    """All that can be computed."""
    if isinstance(prepared, ForLinks):
        return tuple(prepared.graph.costs)
    transit = prepared.setup.network.transit
    return ("cost", *COMPONENTS) + (("fare",) if transit and transit.fares.known else ())


def _chosen(matrices: Sequence[str] | None, prepared: Prepared) -> tuple[str, ...]:
    known = matrices_of(prepared)
    if matrices is None:
        return known
    for name in matrices or [""]:
        if name not in known:
            raise InputError(
                f"this skim has no matrix {name!r}",
                fix=f"{did_you_mean(name, known)}It has: {', '.join(known)}.",
            )
    return tuple(dict.fromkeys(matrices))


def _engine(prepared: Prepared, names: tuple[str, ...]) -> Engine:
    if isinstance(prepared, ForLinks):
        runs, hierarchy = prepared.eliminated
        with prepared.phase("costs"):
            return LinkEngine.build(prepared.graph, runs, hierarchy, names)
    tariff = tariff_of(prepared.setup.network, prepared.service) if "fare" in names else None
    return TransitEngine.build(prepared.graph, names, tariff)


def _half_nearest(plan: SkimPlan, threads: int | None) -> Floats:
    """Half of each matrix's cell for the destination that costs least; NaN if there is none.

    A shorter trip does not halve a fare, so that is the neighbour's own.
    """
    size, cost = len(plan.ids), plan.names.index("cost")
    plan = replace(plan, diagonal=np.full((len(plan.names), size), np.nan))

    def nearest_in(first: int) -> tuple[slice, Floats]:
        block = plan.block(first)
        column = np.nan_to_num(block.values[cost], nan=np.inf).argmin(axis=1)
        return block.origins, block.values[:, np.arange(len(column)), column]

    best = np.full((len(plan.names), size), np.nan, dtype=np.float32)
    for origins, cells in map_on_threads(nearest_in, plan.firsts, threads):
        nearer = np.isnan(best[cost, origins]) | (cells[cost] < best[cost, origins])
        best[:, origins] = np.where(nearer, cells, best[:, origins])
    return best * np.array([[1 if name == "fare" else 0.5] for name in plan.names], np.float32)
