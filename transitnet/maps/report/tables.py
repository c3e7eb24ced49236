"""The parts of a report that are words and figures, as its page and its paper both have them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from transitnet.analyses.compare.verdict import Verdict
from transitnet.maps.report.contents import Report
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.people import People
from transitnet.maps.views.plan import cost_tables, route_tables
from transitnet.maps.views.view import Table, View, capitalised, figure, signed
from transitnet.maps.words import parameter_name, parameter_value
from transitnet.model.parameters import Parameters
from transitnet.prepare.travel import IN_WORDS
from transitnet.routers.loads import Loads

_MOST_SENTENCES, _MOST_PLACES = 6, 8
_LONG = 140
"""Letters. A summary may have to cut a longer sentence short."""
_METHODS = {
    "strategies": "People take the first useful vehicle to come, and wait by how often those run.",
    "path": "People keep to one best journey, and wait by how often its vehicles run.",
    "timetable": "People follow the timetable. Times are averages over the minutes of the period.",
    "network": "People take the best way along the network, and nobody waits.",
}
_OF_WALKING = ("walk_speed", "access_radius", "transfer_radius")
_OF_WEIGHING = ("walk_weight", "first_wait_weight", "transfer_wait_weight", "transfer_penalty")


def summary_tables(report: Report) -> list[Table]:
    """What changes, and what that costs."""
    rows = [[each] for each in report.sentences[:_MOST_SENTENCES]]
    more = len(report.sentences) - len(rows)
    tables = [Table("What changes", [], rows, f"And {more:,} more, listed later." * bool(more))]
    verdict = report.the(Verdict)
    return tables * bool(rows) + (cost_tables(verdict) if verdict else [])


def detail_tables(report: Report, sheet: Sheet, views: Sequence[View]) -> list[Table]:
    """Districts and places, routes, any long list of changes, and the method."""
    tables = []
    if verdict := report.the(Verdict):
        view = next(each for each in views if each.before is not None and each.tables)
        tables += _districts(verdict, sheet, view) + _places(verdict, sheet, view)
        tables += route_tables(verdict)
    if len(report.sentences) > _MOST_SENTENCES or any(len(it) > _LONG for it in report.sentences):
        tables.append(Table("All the changes", [], [[each] for each in report.sentences]))
    return [*tables, _method(report, sheet)]


def _districts(verdict: Verdict, sheet: Sheet, view: View) -> list[Table]:
    effect = next(each for each in verdict.effects if f"{each.name}_change" == view.name)
    column = next(iter(verdict.costs.groups), None)
    people = People.of(verdict.costs.plan.centroids, column, sheet.basemap.zone_word)
    rows, keys = [], ("people", "better", "worse")
    for name, origins in verdict.districts.items():
        outcome = next(iter(verdict.outcomes(effect, origins).values()))
        rows.append([name, *(figure(outcome[key]) for key in keys), signed(outcome["mean_change"])])
    head = ["District", capitalised(people.many), "Who gain", "Who lose", f"Change in {view.unit}"]
    counted = view.facts[1][1].replace(" gain", " who gain or lose")
    return (
        [Table("Districts", head, rows, f"It counts {counted}. The change is the average.")]
        if rows
        else []
    )


def _places(verdict: Verdict, sheet: Sheet, view: View) -> list[Table]:
    """Where people live, and gain or lose most."""
    basemap, before = sheet.basemap, view.values if view.before is None else view.before
    effect = next(each for each in verdict.effects if f"{each.name}_change" == view.name)
    people = People.of(basemap.zones, next(iter(verdict.costs.groups), None))
    matters = basemap.by_zone(verdict.costs.plan.ids, effect.matters) * (people.counts > 0)
    tables = []
    for way, verb in ((1, "gain"), (-1, "lose")):
        named: dict[str, list[str]] = {}
        for zone in sorted(np.flatnonzero(matters == way), key=lambda at: -abs(view.values[at])):
            old, change = before[zone], view.values[zone]
            figures = [figure(old), figure(old + change), signed(change)]
            name, (near,) = basemap.zone_places[zone], basemap.near(basemap.zone_points[[zone]])
            named.setdefault(
                capitalised(name) + f", {near}" * bool(near and name.startswith("Zone ")), figures
            )
            if len(named) == _MOST_PLACES:
                break
        rows = [[name, *figures] for name, figures in named.items()]
        head = ["Place", "Before", "After", "Change"]
        tables += [Table(f"Places that {verb} most", head, rows, f"{view.measure}.")] * bool(rows)
    return tables


def _method(report: Report, sheet: Sheet) -> Table:
    """Of the parameters: those that always matter, and any that were changed."""
    setup, metadata, network = report.setup, sheet.metadata, report.setup.network
    rows = [
        ["Travel", capitalised(IN_WORDS[network.way])],
        ["Journeys", _METHODS[str(metadata["method"])]],
    ]
    if not network.has_routes:
        loads = report.the(Loads)
        congested = loads is not None and loads.convergence is not None
        traffic = (
            "Traffic slows the roads until nobody has a better way."
            if congested
            else "There is no congestion."
        )
        rows[1][1] = f"People take the best way. {traffic}"
    rows += [["Day and time", f"{metadata['date']}, {metadata['period']}"]] * bool(metadata["date"])
    if verdict := report.the(Verdict):
        means = (
            "by their trips"
            if verdict.costs.weighted
            else f"with each other {sheet.basemap.zone_word} counting once"
        )
        rows.append(
            ["Averages", f"Over the journeys that can be made both before and after, {means}."]
        )
        if verdict.access:
            rows.append(["What is in reach", "By the least plain time, with walking and waiting."])
    usual, settings = Parameters().as_settings(), setup.parameters.as_settings()
    always = _OF_WALKING + _OF_WEIGHING * (not setup.quickest) if network.has_routes else ()
    always += ("max_time",) * (metadata["method"] == "timetable")
    keys = [
        *always,
        *(key for key in settings if key not in always and settings[key] != usual.get(key)),
    ]
    rows += [
        [capitalised(parameter_name(key)), parameter_value(key, settings[key])] for key in keys
    ]
    return Table("Method", [], rows)
