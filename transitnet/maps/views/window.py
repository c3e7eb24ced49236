"""How travel time varies over the period, on a timetable."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from transitnet.maps.sheet import Sheet
from transitnet.maps.views.people import People
from transitnet.maps.views.scales import AMOUNTS, Scale
from transitnet.maps.views.view import Chart, View, figure, roughly
from transitnet.model.arrays import Floats, Ints
from transitnet.model.period import clock
from transitnet.model.window import Window

_MOST_POINTS = 300_000
"""In all the zones' charts together. Past it, they leave out some of the minutes."""


def window_views(sheet: Sheet, window: Window) -> list[View]:
    """What it costs each zone to travel at a bad minute. Nothing if no time varies.

    A walk takes as long at any minute, so it is left out: a zone with no service has no value.
    """
    if not window.varying.any():
        return []
    people, overall = (
        People.of(sheet.basemap.zones, zone_word=sheet.basemap.zone_word),
        window.overall,
    )
    values = window.swing * window.steady / np.where(window.varying > 0, window.varying, np.nan)
    known = np.isfinite(values)
    swing = float(np.average(values[known], weights=people.counts[known] + 1e-9))
    verb = "arrive" if sheet.setup.arrive_by else "leave"
    facts = [
        (
            figure(overall[at]),
            f"minutes on average at {clock(int(window.clock[at]))}, {word} overall",
        )
        for at, word in ((overall.argmin(), "best"), (overall.argmax(), "worst"))
    ]
    view = View(
        "window",
        "Timing",
        f"Minutes lost at the worst time to {verb}",
        f"For the average {people.one}, a journey takes {roughly(swing)} minutes longer at the "
        f"worst minute to {verb} than at the best.",
        "minutes",
        values,
        Scale.spanning(values, AMOUNTS),
        facts,
        chart=_chart(sheet, window.clock, overall),
        no_value="no service all through the period",
        remarks=[f"That leaves out {people.words(~known)} with no service all through the period."]
        * bool(people.count(~known)),
    )
    return [view]


def zone_charts(sheet: Sheet, window: Window) -> tuple[Chart, Floats]:
    """A chart with no line yet, and by zone, the values of its line."""
    every = math.ceil(window.time.size / _MOST_POINTS)
    return _chart(sheet, window.clock[::every], np.zeros(0)), window.time[:, ::every]


def pair_chart(sheet: Sheet, window: Window) -> Chart:
    """The same for a pair's travel time."""
    return replace(
        _chart(sheet, window.clock, np.zeros(0)), title="Travel time through the period, in minutes"
    )


def _chart(sheet: Sheet, seconds: Ints, minutes: Floats) -> Chart:
    across = "arriving by" if sheet.setup.arrive_by else "leaving at"
    ends = clock(int(seconds[0])), clock(int(seconds[-1]))
    title = "Average travel time, in minutes"
    return Chart(title, across, seconds.tolist(), minutes.round(2).tolist(), ends=ends)
