"""The vehicles, their transfers and the connectors as the timetable engine's arrays."""

from __future__ import annotations

import math

import numpy as np

from transitnet.model.arrays import group_starts
from transitnet.model.parameters import Parameters
from transitnet.model.period import Period
from transitnet.model.timed import TimedGraph, Vehicles, Ways, Weights
from transitnet.prepare.labels import Labels
from transitnet.prepare.terms import Terms
from transitnet.prepare.timed.changes import Interchange, whole_seconds
from transitnet.prepare.timed.vehicles import VehicleCalls
from transitnet.prepare.walking.connectors import Connectors


def in_seconds(minutes: float) -> int:
    """A parameter, to the nearest second."""
    return min(round(60 * minutes), 2**27)


def window_of(period: Period, parameters: Parameters, arrive_by: bool) -> Period:
    """When the hops that count leave and arrive."""
    longest = in_seconds(parameters.max_time)
    return Period(period.start - longest * arrive_by, period.end + longest * (not arrive_by))


def ways_to(connectors: Connectors, labels: Labels, places: int) -> Ways:
    """From each place to all the berths, or queues, at the stops that it joins."""
    which, label = labels.at(connectors.to)
    starts = group_starts(connectors.centroid[which], places)
    seconds = whole_seconds(connectors.minutes[which])
    return Ways(starts, label.astype(np.int32), seconds, connectors.km[which].astype(np.float32))


def timed_graph(
    vehicles: VehicleCalls,
    between: Interchange,
    access: Ways,
    egress: Ways,
    period: Period,
    parameters: Parameters,
) -> TimedGraph:
    """For travellers who leave at each minute of the period."""
    goes_on = np.ones(len(vehicles.stop), dtype=bool)
    goes_on[vehicles.starts[1:] - 1] = False
    unknown = np.isnan(vehicles.km)
    km = np.where(unknown, 0, vehicles.km)
    by_call = (
        goes_on,
        vehicles.arrival,
        vehicles.departure,
        between.berths.of_call,
        between.queues.of_call,
        vehicles.call_route,
        np.cumsum(km) - km,
        np.cumsum(unknown, dtype=np.int32) - unknown,
    )
    stay_from, stay_to = vehicles.stays

    def draw(first: int, end: int) -> Vehicles:
        own = (first <= stay_from) & (stay_from < end)
        stays = group_starts(stay_from[own] - first, end - first), stay_to[own] - first
        columns = (column[first:end] for column in by_call)
        return Vehicles._make((first, *columns, stays[0], stays[1].astype(np.int32)))

    firsts = vehicles.starts[vehicles.draw_starts].tolist()
    return TimedGraph(
        draws=tuple(map(draw, firsts, firsts[1:])),
        changes=between.changes,
        queues=len(between.queues.stop),
        access=access,
        egress=egress,
        start=period.start,
        minutes=math.ceil(period.minutes),
        slack=in_seconds(parameters.board_slack),
        longest=in_seconds(parameters.max_time),
        most_boardings=0 if parameters.max_transfers is None else parameters.max_transfers + 1,
    )


def weights_of(parameters: Parameters, terms: Terms) -> Weights:
    """The cost model's weights, with its penalties in seconds."""
    walk = float(parameters.walk_weight)
    return Weights(
        first_wait=float(parameters.first_wait_weight),
        transfer_wait=float(parameters.transfer_wait_weight),
        walk=walk,
        access=walk,
        egress=walk,
        in_vehicle=terms.in_vehicle_weight.astype(float),
        boarding=60.0 * terms.boarding_penalty,
        alighting=np.zeros(len(terms.mode)),
        transfer=1.0,
    )
