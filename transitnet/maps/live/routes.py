"""The routes that a click lands on, with their stops and their headways through the day."""

from __future__ import annotations

import datetime

import numpy as np

from transitnet.analyses.service.period import headways
from transitnet.errors import InputError
from transitnet.maps.basemap.lines import gaps_to, paths_between, route_labels, station_hops
from transitnet.maps.basemap.plane import Plane
from transitnet.maps.json_values import Json, drawn
from transitnet.maps.live.spans import departures, while_running
from transitnet.maps.views.view import figure
from transitnet.model.arrays import Floats
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.period import Period
from transitnet.model.setup import Setup
from transitnet.prepare.trips.service import service_in_period
from transitnet.routers.places import service_of

_MOST_ROUTES = 12
_TIMES_OF_DAY = {
    Period(3600 * start, 3600 * end): name
    for name, start, end in (
        ("Early", 5, 7),
        ("Morning peak", 7, 9),
        ("Midday", 9, 16),
        ("Evening peak", 16, 19),
        ("Evening", 19, 24),
    )
}


class RunningRoutes:
    """Those of a study's period."""

    def __init__(self, setup: Setup, plane: Plane) -> None:
        self._setup, self._plane, self._service = setup, plane, service_of(setup)
        self._tail, self._head, self._route = station_hops(setup.network, self._service)

    def near(self, point: Floats, reach: float) -> list[Json]:
        """Those that pass within reach of a point on the plane, the nearest first."""
        gaps = gaps_to(self._setup.network, self._plane, self._tail, self._head, point, reach)
        nearest = np.argsort(gaps, kind="stable")[: np.count_nonzero(gaps <= reach)]
        return list(
            map(self._json, list(dict.fromkeys(self._route[nearest].tolist()))[:_MOST_ROUTES])
        )

    def with_id(self, route: str) -> list[Json]:
        """Nothing if it does not run."""
        found = np.flatnonzero(self._setup.network.routes.ids == route)
        return [self._json(at) for at in found.tolist() if at in self._route]

    def _json(self, route: int) -> Json:
        """``headway`` is that of its busier direction, and ``stops`` those of its main pattern."""
        network, service, own = self._setup.network, self._service, self._route == route
        hops = np.unique([self._tail[own], self._head[own]], axis=1)
        each_way = headways(network, service)[:, route]
        minutes = dict.fromkeys(figure(round(it, 1)) for it in each_way if it > 0)
        ways = "each way" if np.isfinite(each_way).all() else "in one direction, or round a loop"
        about = f"runs every {' minutes one way, and every '.join(minutes)} minutes"
        times = [{"name": "All day", "period": "", "headway": _busier(each_way)}]
        if service.period is not None:
            named = {} if service.period in _TIMES_OF_DAY else {service.period: "This period"}
            by_period = (
                (period, name, _headways(network, service.date, period, self._setup.modes))
                for period, name in (named | _TIMES_OF_DAY).items()
            )
            leaving = departures(network, service.date, self._setup.modes, route)
            times = [
                {"name": name, "period": str(period), "headway": _busier(found[:, route])}
                | while_running(leaving, period)
                for period, name, found in by_period
            ]
        pieces = np.flatnonzero(service.route == route)
        calls = np.nan_to_num(np.add.reduceat(service.frequency, service.starts[:-1]))[pieces]
        main, nodes = pieces[calls.argmax()], network.nodes
        stops = service.stop[service.call_route == route]
        stops = np.union1d(stops, nodes.station[stops])
        points = drawn(self._plane.place(nodes)[stops])
        return {
            "route": network.routes.ids[route],
            "name": route_labels(network.routes)[route],
            "headway": _busier(each_way),
            "about": f"{about} {'the other' if len(minutes) == 2 else ways}" * bool(minutes),
            "times": times,
            "stops": nodes.ids[service.stop[slice(*service.starts[main : main + 2])]].tolist(),
            "places": {
                nodes.ids[stop]: {"name": nodes.names[stop] or nodes.ids[stop], "point": point}
                for stop, point in zip(stops, points, strict=True)
            },
            "paths": drawn([it for it in paths_between(network, self._plane, *hops) if len(it)]),
        }


@keep(most=8)
def _headways(
    network: Network, date: datetime.date | None, period: Period, modes: tuple[str, ...] | None
) -> Floats:
    try:
        return headways(network, service_in_period(network, date, period, modes))
    except InputError:  # nothing runs then
        return np.full((2, len(network.routes)), np.nan)


def _busier(each_way: Floats) -> float:
    return float(np.nan_to_num(np.fmin(*each_way)))
