"""What runs for a study on the timetable: its vehicles, and the same service told by pattern."""

from __future__ import annotations

import datetime
from dataclasses import replace

import numpy as np

from transitnet.errors import InputError
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.prepare.timed.graph import window_of
from transitnet.prepare.timed.vehicles import VehicleCalls, vehicle_calls
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service, date_for, patterns_of_modes, service_in_period
from transitnet.prepare.trips.service_notes import no_service


def timed_service(setup: Setup) -> tuple[Service, VehicleCalls]:
    """A stop is served if a hop that counts calls at it, or would without the scenario."""
    parameters = setup.parameters
    window = window_of(period := setup.period or Period(), parameters, setup.arrive_by)
    asked = setup.date, period, window, setup.modes, setup.may_idle
    return _timed_service(setup.network, setup.base, *asked, parameters.draws, parameters.seed)


@keep(most=2)
def _timed_service(
    network: Network,
    base: Network | None,
    date: datetime.date | None,
    period: Period,
    window: Period,
    modes: tuple[str, ...] | None,
    may_idle: bool,
    draws: int,
    seed: int,
) -> tuple[Service, VehicleCalls]:
    transit = transit_of(network)
    day, notes = date_for(transit, date, period)
    unedited = transit.unedited

    def calls_on(network: Network) -> VehicleCalls:
        chosen = patterns_of_modes(transit_of(network), modes, may_idle)
        return vehicle_calls(network, chosen, day, window, draws, seed)

    vehicles = calls_on(network)
    served = vehicles.calling_at(len(network.nodes))
    if base is not None and _has_modes(base, modes):
        served |= calls_on(base).calling_at(len(served))
    listed = unedited.timetable.timing_pattern[unedited.timetable.trip_timing]
    trips = patterns_of_modes(transit, modes, may_idle)[listed]
    try:
        service = service_in_period(network, day, window, modes, counting=False, may_idle=may_idle)
    except InputError:
        if not transit.has_calendar:
            raise
        patience = window.end - window.start - (period.end - period.start)
        raise no_service(unedited, trips, day, period, patience) from None
    if not (may_idle or served.any()):
        raise InputError(
            f"no vehicle both leaves a stop and reaches the next in {window}",
            fix="Raise max_time, or choose another --period.",
        )
    if vehicles.draws > 1:
        notes.append(
            f"Some service has a headway rather than a timetable: {vehicles.draws} random draws of "
            "its departures are pooled."
        )
    if not transit.has_calendar:
        service = replace(service, date=service.date and date)
    return replace(service, period=period, served=served, notes=(*notes, *service.notes)), vehicles


def _has_modes(network: Network, modes: tuple[str, ...] | None) -> bool:
    wanted = [mode.lower() for mode in modes or ()]
    return bool(np.isin(wanted, transit_of(network).routes.modes).all())
