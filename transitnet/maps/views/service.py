"""How often vehicles come between stops."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.service.figures import Operation
from transitnet.errors import counted
from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.views.loads import link_bands
from transitnet.maps.views.scales import Scale
from transitnet.maps.views.view import Chart, View, figure, roughly
from transitnet.model.period import clock

_HEADWAYS = Scale(
    [5, 10, 15, 20, 30, 60],
    ["#511f66", "#962a68", "#cf4456", "#ee764f", "#f6b567", "#7cc9b4", "#9fb4c7"],
)
_PASSING = "Vehicles count where they pass in the period, so a route's colour can vary along it."


def service_views(basemap: Basemap, found: Operation) -> list[View]:
    """Bands as wide as the vehicles an hour, in the colour of the minutes between them."""
    hops, totals = found.hops(), found.totals
    an_hour = hops.columns["departures_per_hour"]
    rows, marks, ranking = link_bands(
        basemap,
        hops,
        np.arange(len(an_hour)),
        np.sqrt(an_hour),
        "Most vehicles an hour",
        lambda at: figure(an_hour[at]),
    )
    facts = [
        (figure(totals[key]), words)
        for key, words in {
            "trips": "trips in the day",
            "operating_cost": "to run",
            "vehicle_km": "vehicle-kilometres",
        }.items()
        if np.isfinite(totals[key])
    ]
    headline = (
        f"The day's service takes {roughly(totals['vehicle_hours'])} vehicle-hours and "
        f"{counted(totals['vehicles'], 'vehicle')}."
    )
    time, busy = found.bill.through_the_day()
    chart = None
    if len(time) > 1:
        ends = clock(time[0]), clock(time[-1])
        chart = Chart(
            f"Vehicles busy: most near {clock(time[busy.argmax()])}",
            "time of day",
            time.tolist(),
            busy.round(1).tolist(),
            ends=ends,
        )
    words = "frequencies", "Service", f"Minutes between vehicles, {found.period}", headline
    minutes = (60 / an_hour[rows]).round(6)
    return [
        View(
            *words, "minutes", minutes, _HEADWAYS, facts, marks, ranking, chart, remarks=[_PASSING]
        )
    ]
