"""What runs for a study on the timetable: its fleet, and the same service told by pattern."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.kept import kept
from transitnet.model.network import Network
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.prepare.timed.fleet import Fleet, fleet_of
from transitnet.prepare.timed.graph import in_seconds, window_of
from transitnet.prepare.trips.calendar import service_dates
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.runs import default_date
from transitnet.prepare.trips.service import Service, patterns_of_modes, service_in_period
from transitnet.prepare.trips.service_notes import date_note, no_service


def timed_service(setup: Setup) -> tuple[Service, Fleet]:
    """A stop is served if a hop that counts calls at it, or would without the scenario."""
    parameters = setup.parameters
    key = setup.date, setup.period, setup.modes, setup.arrive_by, setup.base
    terms = parameters.max_time, parameters.draws, parameters.seed
    return kept(setup.network, "fleet", key + terms, lambda: _timed_service(setup), most=2)


def _timed_service(setup: Setup) -> tuple[Service, Fleet]:
    network, date, period = setup.network, setup.date, setup.period or Period()
    transit, notes = transit_of(network), []
    timetable, window = transit.timetable, window_of(period, setup.parameters, setup.arrive_by)
    if not len(timetable.trip_ids):
        date = None
    elif date is None and len(service_dates(timetable).days):
        date = default_date(timetable, period)
        notes.append(date_note(date))

    def fleet_on(network: Network) -> Fleet:
        chosen = patterns_of_modes(transit_of(network), setup.modes)
        return fleet_of(network, setup.parameters, chosen, date, period, window)

    fleet = fleet_on(network)
    served = fleet.calling_at(len(network.nodes))
    if setup.base is not None and _has_modes(setup.base, setup.modes):
        served |= fleet_on(setup.base).calling_at(len(served))
    trips = patterns_of_modes(transit, setup.modes)[timetable.timing_pattern[timetable.trip_timing]]
    try:
        service = service_in_period(network, date, window, setup.modes)
    except InputError:
        if date is None:
            raise
        raise no_service(
            transit, trips, date, period, in_seconds(setup.parameters.max_time)
        ) from None
    if not served.any():
        raise InputError(
            f"no vehicle both leaves a stop and reaches the next in {window}",
            fix="Raise max_time, or choose another --period.",
        )
    if fleet.draws > 1:
        notes.append(
            f"Some service has a headway rather than a timetable: {fleet.draws} random draws of "
            "its departures are pooled."
        )
    changes = {"period": period, "served": served, "notes": (*notes, *service.notes)}
    return replace(service, **changes), fleet  # type: ignore[arg-type]


def _has_modes(network: Network, modes: tuple[str, ...] | None) -> bool:
    wanted = [mode.lower() for mode in modes or ()]
    return bool(np.isin(wanted, transit_of(network).routes.modes).all())
