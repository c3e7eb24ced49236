"""Why nothing can be boarded or left at some stops, and when something can."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, group_of
from transitnet.model.period import DAY_SECONDS, Period, clock
from transitnet.model.setup import Setup
from transitnet.model.transit import Timetable
from transitnet.prepare.trips.hops import measure_hops, transit_of
from transitnet.prepare.trips.runs import runs_in
from transitnet.prepare.trips.schedule import fill_in
from transitnet.prepare.trips.service import Service


def why_idle(
    setup: Setup, service: Service, stops: Ints, *, leaving: bool, route: int | None = None
) -> str:
    """Why no vehicle, or none of one route, can be boarded (or left) at any of these stops."""
    transit = transit_of(setup.network)
    patterns, modes = transit.patterns, setup.modes
    pattern, here = group_of(patterns.starts), np.isin(patterns.stop, stops)
    here &= route is None or patterns.route[pattern] == route
    if not here.any():
        return "No route calls there."
    ends = patterns.starts[1:] - 1 if leaving else patterns.starts[:-1]
    here[ends] = False
    here &= patterns.pickup if leaving else patterns.drop_off
    if not here.any():
        calls = np.isin(patterns.stop, stops)
        if not (patterns.pickup | patterns.drop_off)[calls].any():
            return "That stop is closed: vehicles pass through it."
        return "Vehicles only set down there." if leaving else "Vehicles only pick up there."
    its_modes = transit.routes.modes[patterns.route[pattern[here]]]
    if modes is not None and not np.isin(its_modes, [mode.lower() for mode in modes]).any():
        return f"It is served by {', '.join(sorted(set(its_modes)))}, which --modes leaves out."
    return _next_vehicle(setup, service, here, leaving=leaving)


def _next_vehicle(setup: Setup, service: Service, calls: Flags, *, leaving: bool) -> str:
    transit = transit_of(setup.network)
    date, period, timetable = service.date, service.period, transit.timetable
    if date is None or period is None:
        return "Its routes are closed."

    def times_of(table: Timetable) -> Floats:
        wanted = np.isin(table.timing_pattern, group_of(transit.patterns.starts)[calls])
        runs = runs_in(
            table, wanted[table.trip_timing], date, Period(0, max(period.end, DAY_SECONDS))
        )
        schedule = fill_in(transit, measure_hops(setup.network), table.trip_timing[runs.trip])
        times = runs.start[schedule.timing] + (schedule.departure if leaving else schedule.arrival)
        return times[calls[schedule.call] & (times >= 0)]

    times, event = times_of(timetable), "departure" if leaving else "arrival"
    if not len(times) and len(times_of(transit.unedited.timetable)):
        return "Its routes are closed, or no longer call there."
    if not len(times):
        return f"There is no service on {date} ({date:%A}); try another --date."
    if ((period.start <= times) & (times < period.end)).any() and setup.scenario:
        return "Its routes are closed."
    later = times[times >= period.start]
    if not len(later):
        when = f"the last {event} is {clock(times.max() // 60 * 60)}"
    else:
        which = "first" if len(later) == len(times) else "next"
        when = f"the {which} {event} is {clock(later.min() // 60 * 60)}"
    return f"There is no service in this period ({period}); {when}."
