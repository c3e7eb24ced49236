"""The result of ``Study.explain``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from transitnet.analyses.itineraries import Itinerary, itineraries
from transitnet.errors import counted, percent
from transitnet.model.earth import distance_words
from transitnet.model.layer import Layer
from transitnet.model.period import Period, clock
from transitnet.results.result import Call, Mapped, remarks
from transitnet.results.text import table
from transitnet.routers.journey import Journey, Leg, Place
from transitnet.routers.router import Router

_MOST_ALTERNATIVES = 5


class Explanation(Mapped):
    """A cell, and the ``legs`` whose costs add up to it; or the ``reason`` that it is empty."""

    _advises = True

    def __init__(self, _journey: Journey, _router: Router, _asked: bool, _call: Call) -> None:
        self._journey = journey = _journey
        self._centroids = _router.ends.centroids
        self._asked = _asked
        """The minute was the user's choice."""
        self.cost, self.legs, self.reason = journey.cost, journey.legs, journey.reason
        self.cells = dict(journey.cells)
        """The pair's cell in every matrix."""
        self.at = journey.at
        """On the timetable: the minute whose journey this is."""
        self.spread = dict(journey.spread)
        """There too: percentiles of the quickest time, and the least and the most cost."""
        metadata = _router.plan().metadata
        record = metadata | {
            "origin": journey.origin.id,
            "destination": journey.destination.id,
            "cost": journey.cost,
            "cells": journey.cells,
            "legs": [leg.as_record() for leg in journey.legs],
            "reason": journey.reason,
            "walk_instead": _router.quicker_walk(journey),
        }
        record |= {"at": journey.at, "spread": journey.spread} if journey.at else {}
        super().__init__(record | remarks(_router.notes, _router.warnings), metadata, _call)

    @property
    def _one_minute(self) -> bool:
        return (self._setup.period or Period()).minutes <= 1

    @property
    def steps(self) -> tuple[float, list[tuple[Leg, str]]]:
        """The share of passengers who make the main journey, and its legs, each in a few words."""
        main, end = itineraries(self.legs, 1)[0], self._journey.destination

        def plainly(place: Place) -> Place:
            ends = {self._journey.origin.id: "the start", end.id: "the end"}
            return Place(place.name or ends.get(place.id, place.id))

        return main.share, [
            (leg, _words(replace(leg, start=plainly(leg.start), end=plainly(leg.end))))
            for leg in _by_street(main.legs)
            if leg.kind != "boarding" or leg.time
        ]

    def _layers(self) -> list[Layer]:
        return [self._journey.as_layer(geographic=self._setup.network.geographic)]

    def _drawn(self, column: str | None) -> dict[str, Any]:
        return {"found": self._layers()[0], "centroids": self._centroids}

    def _lines(self) -> list[str]:
        journey = self._journey
        title = f"{journey.origin} to {journey.destination}"
        if journey.cost is None:
            return [f"{title}: unreachable", f"  {journey.reason}"]
        main, *others = itineraries(journey.legs, 1 + _MOST_ALTERNATIVES)
        if journey.at:
            title += f", {'arriving by' if self._setup.arrive_by else 'leaving at'} {journey.at}"
            title += "" if self._asked or self._one_minute else " (the median minute)"
        lines = [f"{title}: cost {journey.cost:.2f}"]
        if others:
            lines.append(f"The main journey, for {percent(main.share, places=0)} of passengers:")
        rows = [
            [f"{leg.time:7.2f}", f"{leg.cost:7.2f}", _words(leg)] for leg in _by_street(main.legs)
        ]
        total = [f"{main.time:7.2f}", f"{main.cost:7.2f}", "total"]
        rows = [["   time", "   cost", ""], *rows, total]
        if clocks := [leg.clock for leg in main.legs if leg.clock]:
            times = [*(each[0] for each in clocks), clocks[-1][1]]
            shown = ["", *(clock(each, always_seconds=True) for each in times)]
            rows = [[each, *row] for each, row in zip(shown, rows, strict=True)]
        lines += table(rows)
        if others:
            lines += ["The others board whichever of several routes comes first:"]
            lines += table(_alternatives(main, others, journey.cost))
        cells = ", ".join(
            f"{name} {'unknown' if math.isnan(value) else f'{value:.2f}'}"
            for name, value in journey.cells.items()
            if name != "cost"
        )
        varies = journey.spread.get("least_cost") != journey.spread.get("most_cost")
        if journey.at and (varies or not self._one_minute):
            over = "draws" if self._one_minute else "period"
            lines += [f"Over the {over}: cost {journey.cells['cost']:.2f}, {cells}"]
            lines += _spread(journey.spread)
        else:
            lines.append(f"{'On average: ' if others else '  '}{cells}")
        lines += [journey.reason] if journey.reason else []
        if walk := self._record["walk_instead"]:
            lines.append(
                f"Walking all the way would be quicker: {distance_words(walk['distance'])}, in "
                f"{counted(round(walk['time']), 'minute')}. "
                "--quickest or allow_walk_only=true lets it compete."
            )
        return lines


def _spread(spread: dict[str, float]) -> list[str]:
    times = {name[6:]: value for name, value in spread.items() if name.startswith("time_p")}
    rows = [
        ["share of minutes", *(f"{percent:>5}%" for percent in times)],
        [
            "quickest, at most",
            *("     -" if math.isnan(it) else f"{it:6.1f}" for it in times.values()),
        ],
    ]
    costs = f"{spread['least_cost']:.2f} to {spread['most_cost']:.2f}"
    return [f"The cost runs from {costs}, and the time varies so:", *table(rows)]


def _alternatives(main: Itinerary, others: list[Itinerary], cost: float) -> list[list[str]]:
    rows = [["share", "   time", "   cost", ""]]
    for other in others:
        rides = [f"{_route(leg)} to {leg.end}" for leg in other.legs if leg.kind == "ride"]
        figures = [
            f"{percent(other.share, places=0):>5}",
            f"{other.time:7.2f}",
            f"{other.cost:7.2f}",
        ]
        rows.append([*figures, ", then ".join(rides)])
    if (rest := 1 - sum(each.share for each in (main, *others))) > 0.005:
        left = cost - sum(each.share * each.cost for each in (main, *others))
        more = "other journeys; --json lists every leg"
        rows.append([f"{percent(rest, places=0):>5}", "", f"{left / rest:7.2f}", more])
    return rows


def _by_street(legs: Sequence[Leg]) -> list[Leg]:
    """Where the links have names: one leg for each street, with the turns made along it."""
    if not any(leg.street for leg in legs):
        return list(legs)
    merged: list[Leg] = []
    for leg in legs:
        if leg.kind not in ("link", "turn"):
            merged.append(leg)
        elif merged and (merged[-1].kind, merged[-1].street) == ("street", leg.street):
            names = ("time", "cost", "distance")
            sums = {name: getattr(merged[-1], name) + getattr(leg, name) for name in names}
            line = (*_course(merged[-1]), *_course(leg)[1:])
            merged[-1] = replace(merged[-1], end=leg.end, line=line, **sums)
        else:
            if merged and merged[-1].kind == "access" and leg.street:
                merged[-1] = replace(merged[-1], end=Place(leg.street))
            merged.append(replace(leg, kind="street") if leg.kind == "link" else leg)
    return merged


def _course(leg: Leg) -> tuple[tuple[float, float], ...]:
    return leg.line or ((leg.start.x, leg.start.y), (leg.end.x, leg.end.y))


def _route(leg: Leg) -> str:
    return " ".join(filter(None, [leg.mode or "route", leg.route_name or leg.route]))


def _words(leg: Leg) -> str:
    far = f"{distance_words(leg.distance)} " if leg.distance > 0 else ""
    if leg.kind == "ride" and leg.route is not None:
        every = f", every {leg.headway:.3g} min" if leg.headway else ""
        return f"ride {_route(leg)} to {leg.end}{every}"
    stays = leg.start.id == leg.end.id
    return {
        "access": f"{leg.mode or 'walk'} {far}to {leg.end}",
        "wait": f"wait at {leg.start}",
        "stay": f"stay aboard: it becomes {_route(leg)}",
        "boarding": f"board {_route(leg)}",
        "transfer": "change there" if stays else f"change: walk {far}to {leg.end}",
        "egress": f"{leg.mode or 'walk'} {far}to {leg.end}",
        "walk": f"walk {far}from {leg.start} to {leg.end}",
        "intrazonal": "half the cell of the nearest other centroid",
        "link": f"{leg.start} to {leg.end}",
        "street": f"{far}along {leg.street or 'a way with no name'}",
        "turn": f"turn into {leg.street}" if leg.street else f"turn at {leg.start}",
    }.get(leg.kind, f"{leg.kind} from {leg.start} to {leg.end}")
