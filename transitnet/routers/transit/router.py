"""What every router of a transit network starts from: the service, and the walks to it."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.engine.blocks import Engine
from transitnet.errors import UsageError, counted
from transitnet.model.arrays import Flags
from transitnet.model.earth import Points
from transitnet.model.setup import Setup
from transitnet.prepare.crowding import has_vehicle_capacities
from transitnet.prepare.tariff import currency_of
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service, patterns_of_modes
from transitnet.prepare.walking.connectors import Connectors, connect
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.journey import Journey
from transitnet.routers.places import ends_of, service_of
from transitnet.routers.plan import SkimPlan
from transitnet.routers.router import Router
from transitnet.routers.transit.ridden_ends import ridden_ends
from transitnet.routers.transit.walk_only import walker_for

END_MATRICES = tuple(
    f"{end}_{what}" for what in ("walk", "ride", "ride_distance") for end in ("access", "egress")
)
"""Of the first and last legs: their minutes, however made; and those and the km if ridden."""


class TransitRouter(Router):
    """A study of the routes that run in a period."""

    service: Service

    def __init__(self, setup: Setup, service: Service | None = None) -> None:
        self.service = service = service_of(setup) if service is None else service
        Router.__init__(self, setup, ends_of(setup, service))
        self.walkways = walkways = Walkways.of(setup)
        centroids, tied = self.ends.centroids, self.ends.tied
        self.connectors = connect(walkways, centroids, tied, service.served, setup.may_idle)
        """Walks between stops and every centroid."""
        self.notes += service.notes
        self.warnings += service.warnings
        self.needed = self._needed_routes()
        """By route: every journey boards one of these. None if any will do."""
        ways = {setup.access_by, setup.egress_by}
        idle = setup.may_idle and not service.served.any()
        if not len(self.connectors.to) and "walk" in ways and not idle:
            self.warnings.append(
                "No centroid has a served stop within access_radius, so nobody can ride. "
                "`transitnet check` says how far the stops are."
            )
        if (
            setup.network.crowding
            and setup.method in ("network", "timetable")
            and not setup.quickest
        ):
            self.warnings.append(f"--method {setup.method} does not see the scenario's crowding.")
        if not service.date and not has_vehicle_capacities(setup):
            self.note_if_timeless()
        if walkways.streets is not None:
            off_stops = walkways.off_streets(walkways.nodes[service.served])
            off_zones = walkways.off_streets(Points(centroids.x, centroids.y)[tied < 0])
            outside = {"stop": off_stops, "zone": off_zones}
            listed = " and ".join(counted(many, noun) for noun, many in outside.items() if many)
            but = f", but are straight lines for {listed} outside their extent" * bool(listed)
            self.notes.append(f"Walks follow the streets{but}.")
        if setup.quickest and not setup.must_use and ways == {"walk"} and setup.between == "zones":
            self._note_the_stopless()

    def _needed_routes(self) -> Flags | None:
        setup = self.setup
        if setup.must_use is None:
            return None
        # This refuses an unknown mode.
        patterns_of_modes(transit_of(setup.network), setup.must_use, setup.may_idle)
        modes = [mode.lower() for mode in setup.must_use]
        if setup.modes and not set(modes) & {mode.lower() for mode in setup.modes}:
            raise UsageError(
                f"--modes leaves out {' and '.join(modes)}, which --must-use asks for",
                fix="Add one of them to --modes.",
            )
        needed = np.isin(setup.network.routes.modes, modes)
        if not (setup.may_idle or needed[self.service.route].any()):
            self.warnings.append(f"No {' or '.join(modes)} runs then, so no journey can use it.")
        return needed

    def warn_of_link_weights(self) -> None:
        """For a method that has no links to weigh."""
        if self.setup.parameters.family("weights.") != {"time": 1.0}:
            self.warnings.append("weights.* apply to link networks and to --method network alone.")

    def _note_the_stopless(self) -> None:
        places = len(self.ends.centroids)
        stopless = (np.bincount(self.connectors.centroid, minlength=places) == 0).sum()
        if 0 < stopless < places:
            self.notes.append(
                f"{counted(stopless, 'place', 'has', 'have')} no served stop within access_radius "
                f"({self.setup.parameters.access_radius:,g} m), and can only walk all the way. "
                "Raise it to let people walk farther to a stop."
            )

    @cached_property
    def access(self) -> Connectors:
        """The first legs, by origin."""
        walks = self.connectors.of(np.arange(self.ends.shape[0]))
        if self.setup.access_by == "walk":
            return walks
        return ridden_ends(self.setup, self.ends, self.service.served, walks, first=True)

    @cached_property
    def egress(self) -> Connectors:
        """The last legs, by destination."""
        walks = self.connectors.of(self.ends.of_column)
        if self.setup.egress_by == "walk":
            return walks
        return ridden_ends(self.setup, self.ends, self.service.served, walks, first=False)

    @cached_property
    def walker(self) -> Engine | None:
        """The ``time`` and ``distance`` of walking all the way, by blocks of destinations.

        NaN for a pair that may not, and None if no pair may.
        """
        return walker_for(self.setup, self.ends, self.walkways)

    @cached_property
    def _by_mode(self) -> dict[str, str]:
        """The matrices of the minutes aboard one mode, with that mode."""
        modes = set(self.setup.network.routes.modes) - {""}
        return {f"in_vehicle_{mode}": mode for mode in sorted(modes)}

    def quicker_walk(self, journey: Journey) -> dict[str, float] | None:
        parameters, minutes = self.setup.parameters, journey.cells.get("time", np.nan)
        minutes = sum(leg.time for leg in journey.legs) if journey.at else minutes
        rides = any(leg.kind == "ride" for leg in journey.legs)
        if not (rides and self.setup.network.geographic and minutes > 0) or self.setup.must_use:
            return None
        ends = journey.origin, journey.destination
        metres = minutes / 60 * parameters.walk_speed * 1000 / parameters.walk_detour
        one, other = (Points(np.array([end.x]), np.array([end.y])) for end in ends)
        km = self.walkways.measure_within(one, other, metres)[2]
        quicker = len(km) and self.walkways.minutes(km)[0] < minutes - 0.5
        return {"time": self.walkways.minutes(km)[0], "distance": km[0]} if quicker else None

    def finished(self, plan: SkimPlan) -> SkimPlan:
        if "fare" in plan.names:
            method = "timetable" if self.setup.method == "timetable" else "path"
            plan.metadata.update(
                fare_method=method, currency=currency_of(self.setup.network) or None
            )
            note = "fare is that of the least-cost single path, not an expectation."
            plan = replace(plan, notes=plan.notes + (note,) * (self.setup.method == "strategies"))
        if "distance" in plan.names and np.isnan(self.service.km).any():
            warning = (
                "distance is empty for journeys over a hop that has neither a link distance "
                "nor coordinates."
            )
            plan = replace(plan, warnings=(*plan.warnings, warning))
        return plan
