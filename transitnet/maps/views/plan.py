"""What a plan costs to run, in all and by route."""

from __future__ import annotations

import math

from transitnet.analyses.compare.verdict import Verdict
from transitnet.maps.basemap.lines import route_labels
from transitnet.maps.views.view import Table, figure, roughly, signed
from transitnet.maps.words import in_plain_words

_TOTALS = {
    "vehicles": "Vehicles",
    "vehicle_hours": "Vehicle-hours",
    "vehicle_km": "Vehicle-km",
    "trips": "Vehicle trips",
    "operating_cost": "Operating cost",
}


def cost_sentences(verdict: Verdict) -> list[str]:
    """``It takes 4 more vehicles, and 120 more vehicle-hours a day.`` Nothing on roads."""
    if (service := verdict.service) is None:
        return []
    parts = []
    for key, noun in (("vehicles", "vehicle"), ("vehicle_hours", "vehicle-hour")):
        size = round(service["change"][key], 1)
        more = f"{roughly(size)} {'more' if size > 0 else 'fewer'}" if size else "no more"
        parts.append(f"{more} {noun}{'s' * (abs(size) != 1)}")
    added = [row["other"] | row for row in service["routes"] if not row["base"]["trips"]]
    always = [
        it["name"] or it["route"] for it in added if it["first"] < "01" and it["last"] >= "23"
    ]
    said = [f"That has route {', '.join(always[:5])} running day and night."] if always else []
    return [f"It takes {', and '.join(parts)} a day.", *said]


def cost_tables(verdict: Verdict) -> list[Table]:
    """The day's totals, before and after. Nothing on roads."""
    if (service := verdict.service) is None:
        return []
    rows = [
        [
            name,
            figure(service["base"][key]),
            figure(service["other"][key]),
            signed(round(service["change"][key], 1)),
        ]
        for key, name in _TOTALS.items()
        if math.isfinite(service["change"][key])
    ]
    note = "For the whole day. Vehicles are the most that are busy at once, without empty running."
    note = " ".join([note, *map(in_plain_words, service["notes"])])
    return [Table("What it costs to run", ["", "Before", "After", "Change"], rows, note)]


def route_tables(verdict: Verdict) -> list[Table]:
    """The routes whose service differs."""
    if verdict.service is None or not verdict.service["routes"]:
        return []
    labels = {
        route: label
        for side in (verdict.base.network.routes, verdict.other.network.routes)
        for route, label in zip(side.ids, route_labels(side), strict=True)
    }
    keys = ("trips", "vehicle_hours", "vehicles")
    rows = [
        [
            labels[row["route"]],
            *(f"{figure(row['base'][key])} → {figure(row['other'][key])}" for key in keys),
        ]
        for row in verdict.service["routes"]
    ]
    return [
        Table(
            "Routes",
            ["Route", *map(_TOTALS.__getitem__, keys)],
            rows,
            "Before and after, for the whole day.",
        )
    ]
