"""Time run backwards, which makes arriving by a deadline the same search as leaving at a time."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints, group_of, group_starts
from transitnet.model.timed import Changes, TimedGraph, Vehicles, Weights


def mirrored(graph: TimedGraph) -> TimedGraph:
    """The graph in which travellers set out from the destinations, at minus their deadlines.

    Of a draw's ``n`` calls, call ``c`` becomes ``n - 1 - c``.
    """
    changes, order = graph.changes, turned_changes(graph.changes)
    turned = Changes(
        group_starts(changes.queue, graph.queues),
        group_of(changes.starts)[order],
        changes.walk[order],
        changes.gap[order],
        changes.penalty[order],
        changes.km[order],
    )
    return graph._replace(
        draws=tuple(map(_reversed, graph.draws)),
        changes=turned,
        queues=len(changes.starts) - 1,
        access=graph.egress,
        egress=graph.access,
        start=-(graph.start + 60 * (graph.minutes - 1)),
    )


def turned_changes(changes: Changes) -> Ints:
    """For each change of the mirrored graph, the one that it was."""
    return np.argsort(changes.queue, kind="stable")


def mirrored_weights(weights: Weights) -> Weights:
    """The weights under which a journey costs the same backwards."""
    return weights._replace(
        access=weights.egress,
        egress=weights.access,
        boarding=weights.alighting,
        alighting=weights.boarding,
    )


def _reversed(vehicles: Vehicles) -> Vehicles:
    calls = len(vehicles.route)
    stay_from, stay_to = calls - 1 - vehicles.stay_to, calls - 1 - group_of(vehicles.stay_starts)
    return Vehicles(
        first=vehicles.first,
        goes_on=np.roll(vehicles.goes_on, 1)[::-1].copy(),
        arrival=-vehicles.departure[::-1],
        departure=-vehicles.arrival[::-1],
        berth=vehicles.queue[::-1].copy(),
        queue=vehicles.berth[::-1].copy(),
        route=vehicles.route[::-1].copy(),
        km=-vehicles.km[::-1],
        unmeasured=-vehicles.unmeasured[::-1],
        stay_starts=group_starts(stay_from, calls),
        stay_to=stay_to[np.argsort(stay_from, kind="stable")].astype(np.int32),
    )
