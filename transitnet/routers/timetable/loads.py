"""Loads on each vehicle, summed to routes and stops too."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.engine.timetable.journeys.loader import (
    LAYOVER_IN,
    STAY_IN,
    STAY_OUT,
    TimetableLoader,
)
from transitnet.engine.timetable.mirror import turned_changes
from transitnet.model.arrays import Ints, Texts, group_of, texts
from transitnet.model.layer import Column, Layer
from transitnet.model.period import clock
from transitnet.model.zones import Demand
from transitnet.routers.loads import Loads, summed_loads
from transitnet.routers.plan import Work
from transitnet.routers.selection import Chosen
from transitnet.routers.timetable.prepared import PreparedTimetable
from transitnet.routers.transit.boardings import Riders, summed, transfers_layer


def timetable_loads(
    router: PreparedTimetable, demand: Demand, work: Work, using: Chosen | None = None
) -> Loads:
    """Spread each pair's trips evenly over the minutes, of all the draws, that have a journey."""
    service, changes = router.fleet.as_service(router.service), router.graph.changes
    passed = using.passed(router.setup.network.nodes, service)[router.calls] if using else None
    backwards = router.setup.arrive_by
    loader = TimetableLoader(router.costs, backwards, passed).load
    with router.phase("compute"):
        sums, rows = summed_loads(loader, demand, router.ends, work, by_rows=backwards)
    by_call, by_change, account, by_row = sums
    if len(router.calls) > len(service.stop):
        by_call = np.array([np.bincount(router.calls, row) for row in by_call])
    users = replace(rows, trips=by_row) if using else None
    if backwards:
        by_change[turned_changes(changes)] = by_change.copy()
    seated = by_call[STAY_IN] > 0
    service.dwell[seated] = by_call[LAYOVER_IN, seated] / by_call[STAY_IN, seated] / 60
    riders = Riders(service, by_call, by_call[[STAY_IN, STAY_OUT]])
    network, between = router.setup.network, router.between

    def make_layers() -> list[Layer]:
        ends = (between.berths, group_of(changes.starts)), (between.queues, changes.queue)
        tail, head = (labels.stop[at % max(len(labels.stop), 1)] for labels, at in ends)
        transfers = transfers_layer(network, tail, head, by_change)
        return [*riders.layers(network), transfers, *_by_trip(router, riders)]

    return Loads(router.ends, account, riders.totals, riders.flows, make_layers, users)


def _by_trip(router: PreparedTimetable, riders: Riders) -> list[Layer]:
    """``trips`` and ``trip_stops``. A vehicle that leaves alike in several draws has one row."""
    fleet, transit, nodes = router.fleet, router.transit, router.setup.network.nodes
    vehicle, firsts = group_of(fleet.starts), fleet.starts[:-1]
    kinds = np.column_stack([fleet.call_route[firsts], fleet.start, fleet.trip, fleet.call[firsts]])
    _, alike, draws = np.unique(kinds, axis=0, return_inverse=True, return_counts=True)
    alike = alike.ravel()
    order = np.argsort(alike[vehicle], kind="stable")
    trip, share = alike[vehicle][order], draws / fleet.draws
    columns = riders.by_route | {"volume": riders.aboard}
    first, sums = summed(
        [trip, fleet.call[order]], {name: it[order] for name, it in columns.items()}
    )
    call, trip = order[first], trip[first]

    def named(calls: Ints) -> dict[str, Column]:
        own = vehicle[calls]
        return {
            "route": transit.routes.ids[fleet.call_route[calls]],
            "trip": np.append(transit.timetable.trip_ids, "")[fleet.trip[own]],
            "start": _clocks(fleet.start[own]),
        }

    starts = np.flatnonzero(np.diff(trip, prepend=-1))
    ends = np.flatnonzero(np.diff(trip, append=-1))
    whole = named(call[starts])
    whole |= {"from": nodes.ids[fleet.stop[call[starts]]], "to": nodes.ids[fleet.stop[call[ends]]]}
    whole |= {name: np.add.reduceat(sums[name], starts) for name in riders.by_route}
    whole |= {"peak_load": np.maximum.reduceat(sums["volume"], starts) / share, "share": share}
    at_stops = named(call) | {
        "stop": nodes.ids[fleet.stop[call]],
        "departs": _clocks(fleet.departure[call]),
    }
    at_stops |= {name: sums[name] for name in ("boardings", "alightings", "volume")}
    return [Layer("trips", whole), Layer("trip_stops", at_stops)]


def _clocks(seconds: Ints) -> Texts:
    distinct, which = np.unique(seconds, return_inverse=True)
    return texts(clock(each, always_seconds=True) for each in distinct.tolist())[which]
