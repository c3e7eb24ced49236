"""The costs from one zone, and how each zone's costs change."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.compare import Comparison
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.people import People
from transitnet.maps.views.scales import COSTS, Scale
from transitnet.maps.views.view import View, figure, roughly, signed
from transitnet.model.arrays import Floats, positions


def costs_view(sheet: Sheet, matrix: str, origin: int, values: Floats) -> View:
    """One row of a matrix. ``assets/report/costs.js`` makes the same view in the page."""
    basemap = sheet.basemap
    others = np.delete(values, origin)
    others = others[~np.isnan(others)]
    title, unit = sheet.matrix_words(matrix)
    median, zones = float(np.median(others)) if len(others) else np.nan, f"{basemap.zone_word}s"
    facts = [
        (figure(median), f"median {unit}"),
        (figure(len(others)), f"of {len(values) - 1:,} other {zones} reached"),
    ]
    start = basemap.zone_places[origin]
    headline = f"No journey from {start} has a {matrix}."
    if len(others):
        amount = f"{roughly(median)} {unit}" if unit else f"a {matrix} of {roughly(median)}"
        headline = f"Half the {zones} reached from {start} are within {amount}."
    scale = Scale.rising(values, COSTS)
    title = f"{title} from {start}"
    return View(
        matrix, "Costs", title, headline, unit or matrix, values, scale, facts, origin=origin
    )


def cost_change_views(sheet: Sheet, comparison: Comparison) -> list[View]:
    """The change in the mean cost from each zone and, if it has changed, in its reach."""
    basemap = sheet.basemap
    columns, summary = comparison.by_zone(), comparison.summary()
    at, things = positions(columns["id"], basemap.zones.ids.tolist()), summary["unit"]
    change, reach = (
        np.where(at >= 0, each[at], np.nan)
        for each in (columns["mean_change"], columns["gained"] - columns["lost"])
    )
    people = People.of(basemap.zones, zone_word=basemap.zone_word)
    title, unit = sheet.matrix_words(comparison.matrix)
    total, mean = summary["total"] or 1, summary["mean_change"]
    journey = "trip" if comparison.weighted else "journey"
    facts = [
        (signed(mean), f"{unit or comparison.matrix} on the average {journey}"),
        (f"{summary['lower'] / total:.1%}", f"of {journey}s are better"),
        (f"{summary['higher'] / total:.1%}", f"of {journey}s are worse"),
    ]
    amount = f"{roughly(mean)} {unit}" if unit else f"{roughly(mean)} in {comparison.matrix}"
    average = f"The average {journey} {'saves' if mean < 0 else 'costs another'} {amount}."
    headline = people.split(change < 0, change > 0, "can make", "better", "worse", f"{journey}s")
    views = [
        View(
            f"{comparison.matrix}_change",
            "Change",
            f"Change in the average {title.lower()} from each {basemap.zone_word}",
            f"{headline} {average}" if abs(mean) >= 0.001 else headline,
            unit or comparison.matrix,
            change,
            Scale.around_zero(change, more_is_better=False),
            facts,
            no_value=f"no {things} to compare",
        )
    ]
    if summary["gained"] or summary["lost"]:
        facts = [
            (figure(summary["gained"]), f"{journey}s newly possible"),
            (figure(summary["lost"]), f"{journey}s no longer possible"),
        ]
        what = "trips that can be made" if comparison.weighted else "destinations reached"
        headline = people.split(reach > 0, reach < 0, "can reach", "more", "fewer", "destinations")
        scale = Scale.around_zero(reach, more_is_better=True)
        views.append(
            View("reach_change", "Change", f"Change in {what}", headline, what, reach, scale, facts)
        )
    return views
