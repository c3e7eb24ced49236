"""A study's service, all told: the day's bill, the period's frequencies, and whom they cover."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from transitnet.analyses.people import weights_of
from transitnet.analyses.service.day import Bill, DayTrips
from transitnet.analyses.service.period import (
    departures_an_hour,
    headways,
    hop_layer,
    in_period,
    stop_columns,
)
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Flags, Floats, Texts, positions
from transitnet.model.layer import Column, Layer
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.prepare.centroids import at_zones
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import (
    Service,
    all_service,
    date_for,
    patterns_of_modes,
    service_in_period,
)
from transitnet.prepare.walking.connectors import connect
from transitnet.prepare.walking.walkways import Walkways
from transitnet.prepare.whole_trips import as_a_feed, whole_trips
from transitnet.routers.loads import Loads
from transitnet.routers.shapes import node_points

Columns = dict[str, Column]


@dataclass(frozen=True)
class Covering:
    """Who counts as near frequent service."""

    weights: Sequence[str] = ()
    """Columns of the zones. With none, their population if they have one."""
    every: float = 15.0
    """Minutes."""
    walk: float = 400.0
    """Metres, taken as ``access_radius`` is."""

    def __post_init__(self) -> None:
        for name, unit in {"every": "minutes, like 15", "walk": "metres, like 400"}.items():
            value = getattr(self, name)
            if not (isinstance(value, numbers.Real) and 0 < float(value) < np.inf):
                raise UsageError(f"--{name} cannot be {value!r}", fix=f"Give a number of {unit}.")


class Operation:
    """One service day of a study's routes. Each part is worked out when it is first asked for."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.period = setup, setup.period or Period()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._whole = whole_trips(setup.network)
        transit = transit_of(self._whole)
        timetable, chosen = (
            transit.timetable,
            patterns_of_modes(transit, setup.modes, setup.may_idle),
        )
        self._trips: Flags = chosen[timetable.timing_pattern[timetable.trip_timing]]
        self._day = date_for(transit_of(setup.network), setup.date, self.period)[0]
        self.date = self._day if transit_of(setup.network).has_calendar else setup.date
        """None where no route has a calendar, and none was given."""
        self.bill = Bill(
            DayTrips.of(self._whole, self._trips, self._day), setup.network, setup.parameters
        )
        self._remark(patterns_of_modes(transit_of(setup.network), setup.modes, setup.may_idle))

    def _remark(self, chosen: Flags) -> None:
        patterns, trips = transit_of(self.setup.network).patterns, self.bill.trips
        untimed = chosen & np.isfinite(patterns.headway)
        if count := len(np.unique(patterns.route[untimed & (patterns.headway > 0)])):
            self.notes.append(
                f"{counted(count, 'route', 'has', 'have')} only a headway, which is taken to hold "
                "for all 24 hours."
            )
        if count := len(np.unique(patterns.route[untimed & (patterns.headway == 0)])):
            self.warnings.append(
                f"{counted(count, 'route', 'has', 'have')} no headway, so the trips, hours and "
                "vehicles leave them out. Give each a headway."
            )
        if count := len(np.unique(trips.route[np.isnan(trips.km)])):
            self.notes.append(
                f"{counted(count, 'route', 'has', 'have')} no kilometres, for want of coordinates "
                "or distances."
            )
        priced = self.bill.is_priced
        if priced.any() and (count := len(np.unique(trips.route[~priced[trips.route]]))):
            self.warnings.append(
                f"{counted(count, 'route', 'has', 'have')} no hour_cost, km_cost or vehicle_cost, "
                "so the operating cost leaves them out."
            )

    @cached_property
    def totals(self) -> dict[str, Any]:
        """For the day, with the same for each mode as ``by_mode``."""
        modes = sorted(set(self.setup.network.routes.modes[self.bill.trips.route].tolist()) - {""})
        return self.bill.totals() | {"by_mode": {mode: self.bill.totals(mode) for mode in modes}}

    @cached_property
    def by_route(self) -> Columns:
        """The day's figures for every route of the network, whether it runs or not."""
        routes = self.setup.network.routes
        return {
            "route": routes.ids,
            "name": routes.names,
            "mode": routes.modes,
        } | self.bill.by_route()

    @cached_property
    def service(self) -> Service:
        """What runs in the period. That may be nothing, on a day that has other trips."""
        setup = self.setup
        try:
            service = service_in_period(
                as_a_feed(setup.network), setup.date, setup.period, setup.modes
            )
        except InputError as error:
            if not len(self.bill.trips.route):
                raise
            self.warnings.append(f"{str(error)[:1].upper()}{str(error)[1:]}")
            service = all_service(setup.network, setup.modes)
            return replace(service, frequency=np.zeros(len(service.stop)))
        self.notes += service.notes
        self.warnings += service.warnings
        return service

    @cached_property
    def _in_period(self) -> tuple[Floats, Floats]:
        return in_period(self._whole, self._trips, self._day, self.period)

    def routes(self, loads: Loads | None = None) -> Layer:
        """Those that run on the day. With ``loads`` of the period, how well they are used."""
        network, hours = self.setup.network, self._in_period[1]
        out, back = headways(network, self.service)
        columns = self.by_route | {
            "headway": out,
            "headway_back": back,
            "period_vehicle_hours": hours,
        }
        if loads is not None:
            columns |= _productivity(network.routes.ids, hours, loads)
        runs = (columns["trips"] > 0) | (out == 0) | (back == 0) | (hours > 0)
        return Layer("routes", {name: values[runs] for name, values in columns.items()})

    def stops(self, drawn: bool) -> Layer:
        """Those that are served in the period; with their points if ``drawn``."""
        served, layer = stop_columns(self.setup.network, self.service, self._in_period[0])
        points = node_points(self.setup.network.nodes, served) if drawn else None
        return replace(layer, geometry=points)

    def hops(self) -> Layer:
        """Vehicles an hour between stops."""
        return hop_layer(self.setup.network, self.service)

    def coverage(self, asked: Covering) -> dict[str, dict[str, float]]:
        """By column of the zones: the ``people`` near a frequent stop, and their ``share``."""
        setup = self.setup
        if setup.zones is None:
            if asked.weights:
                fix = "Give --zones, or store some with `transitnet zones`."
                raise InputError("coverage needs zones, and there are none", fix=fix)
            return {}
        groups = [weights_of(setup.zones, name) for name in asked.weights or [""]]
        if groups[0][0] is None:
            return {}
        frequent = departures_an_hour(setup.network, self.service) * asked.every >= 60 - 1e-6
        near = np.zeros(len(setup.zones), dtype=bool)
        if frequent.any():
            within = replace(setup.parameters, access_radius=float(asked.walk))
            walkways = Walkways.of(replace(setup, parameters=within))
            placed = at_zones(setup.network, setup.zones)
            near[connect(walkways, *placed, frequent).centroid] = True
        return {
            str(name): {
                "people": float(people[near].sum()),
                "share": float(people[near].sum() / people.sum()),
            }
            for name, people in groups
        }


def _productivity(ids: Texts, hours: Floats, loads: Loads) -> Columns:
    """Boardings over the period's own hours, and the passengers on each route's fullest hop."""
    if "routes" not in loads.layers:
        fix = "Leave out --method network."
        raise UsageError("that method does not tell one route from another", fix=fix)
    routes, hops = loads.layers["routes"].columns, loads.volumes.columns
    boardings, peak = np.zeros((2, len(ids)))
    boardings[positions(ids, routes["route"])] = routes["boardings"]
    np.maximum.at(peak, positions(ids, hops["route"]), hops["volume"])
    an_hour = boardings / np.where(hours > 0, hours, np.nan)
    return {"boardings": boardings, "boardings_per_vehicle_hour": an_hour, "peak_load": peak}
