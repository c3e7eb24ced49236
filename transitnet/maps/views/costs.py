"""The costs from one place."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.access import DECAYS
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.people import People
from transitnet.maps.views.scales import COSTS, Scale, round_step
from transitnet.maps.views.view import View, figure, roughly
from transitnet.model.arrays import Floats
from transitnet.model.zones import column_of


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
    headline = f"No journey from {start} has a {title.lower()}."
    if len(others):
        amount = f"{roughly(median)} {unit}" if unit else f"a {title.lower()} of {roughly(median)}"
        headline = f"Half the {zones} reached from {start} are within {amount}."
    scale = Scale.rising(values, COSTS)
    title, pin = f"{title} from {start}", basemap.zone_points[origin]
    return View(matrix, "Costs", title, headline, unit or matrix, values, scale, facts, origin=pin)


def reach_view(sheet: Sheet, times: Floats, to: str | None, within: float) -> View:
    """The time from a point to each zone, and what is within a limit."""
    basemap, (title, unit) = sheet.basemap, sheet.matrix_words("time")
    near = DECAYS["step"](times / within).astype(bool)
    limit = f"{within:g} {unit}" if unit else f"a time of {within:g}"
    people = People.of(basemap.zones, zone_word=basemap.zone_word)
    counted = {people.many: people.count(near)}
    if to is not None and basemap.zones.attributes[column_of(basemap.zones, to)].any():
        amounts = np.nan_to_num(basemap.zones.attributes[column_of(basemap.zones, to)])
        if not np.array_equal(amounts, people.counts):
            counted = {to: float(amounts[near].sum())} | counted
    reached = times[~np.isnan(times)]
    facts = [(figure(count), f"{what} in reach") for what, count in counted.items()]
    facts.append((figure(float(np.median(reached)) if len(reached) else np.nan), f"median {unit}"))
    amount = " and ".join(f"{roughly(count)} {what}" for what, count in counted.items())
    headline = f"{amount} are within {limit} of here."
    if not len(reached):
        headline = f"No {basemap.zone_word} can be reached from here."
    step = within / 3 if within < 20 else round_step(within / 6)
    scale = Scale.stepped(step, min(round(2 * within / step), 9), COSTS)
    return View("time", "Costs", title, headline, unit or "time", times, scale, facts)
