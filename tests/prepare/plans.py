"""A plan's vehicles on one date, as plain values."""

import datetime
from typing import NamedTuple

import numpy as np

from transitnet.model.period import Period
from transitnet.prepare.scenario import apply_scenario
from transitnet.prepare.trips.hops import measure_hops
from transitnet.prepare.trips.runs import runs_in
from transitnet.prepare.trips.schedule import fill_in
from transitnet.prepare.whole_trips import whole_trips
from transitnet.readers.inputs.scenario import read_scenario


class Vehicle(NamedTuple):
    route: str
    departures: tuple
    """By call, in seconds after the start of the date."""
    stops: tuple
    direction: int

    @property
    def start(self):
        return self.departures[0]


def plan(*edits):
    return {"edit": list(edits)}


def change(route, **keys):
    return {"action": "change", "route": route} | keys


def close(route, **keys):
    return {"action": "close", "route": route} | keys


def edited(network, *edits):
    return apply_scenario(network, read_scenario(plan(*edits)), {})[0] if edits else network


def vehicles(network, date, route=None, *, clock_day=False):
    """Those of one service day in order, or those that start between two midnights."""
    network = whole_trips(network)
    transit, table = network.transit, network.transit.timetable
    date, every = datetime.date.fromisoformat(date), np.ones(len(table.trip_ids), bool)
    runs = runs_in(table, every, date, Period(0, 2 * 86_400))
    kept = (runs.start >= 0) & (runs.start < 86_400) if clock_day else runs.day == 0
    timings, found = table.trip_timing[runs.trip[kept]], []
    schedule = fill_in(transit, measure_hops(network), timings)
    for at, start in enumerate(runs.start[kept].tolist()):
        own, pattern = schedule.timing == at, table.timing_pattern[timings[at]]
        found.append(
            Vehicle(
                transit.routes.ids[transit.patterns.route[pattern]],
                tuple((start + schedule.departure[own]).round(3).tolist()),
                tuple(network.nodes.ids[transit.patterns.stop[schedule.call[own]]]),
                int(transit.patterns.direction[pattern]),
            )
        )
    return sorted(each for each in found if route in (None, each.route))
