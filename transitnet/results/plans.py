"""The results of ``Study.optimise_headways`` and ``Study.optimise_routes``."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import counted, percent
from transitnet.keywords import PathLike
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.optimise.judging import Proposal
from transitnet.results.result import Call, Mapped, remarks
from transitnet.results.searches import first_rows, search_line, search_record
from transitnet.writers.atomic import check_place, check_suffix, replacing
from transitnet.writers.export.network import as_word
from transitnet.writers.layers import LAYER_SUFFIXES, write_layers

if TYPE_CHECKING:
    from transitnet.maps.picture import Picture
    from transitnet.maps.plans import Listed

_MOST_LISTED, _SHORT_LINE = 8, 60


class Plan(Mapped):
    """A better plan for the routes, as a scenario. ``to_frame`` has a row for each route.

    It can be written as a ``.toml`` scenario, a table, a layer or a ``.png``.
    """

    def __init__(self, _found: Proposal, _toml: str, _saved: str | None, _call: Call) -> None:
        self._toml, self._history, self._rows = _toml, _found.history, _found.table
        before, after, figures = _found.before, _found.after, _found.figures
        both = [before] if before else []
        columns = {"mean_cost": after.by_origin()}
        if before:
            columns["mean_cost_change"] = after.by_origin(before) - before.by_origin(after)
        self._zones, geographic = after.zones, after.router.setup.network.geographic
        self._by_zone = zone_layer("zones", after.zones, columns, geographic)
        skim = (before or after).router.plan(["cost"])
        metadata = skim.metadata | {"scenario": _saved or "the plan"}
        record = {
            **metadata,
            **figures,
            "before": before and before.figures() | figures["before"],
            "after": after.figures() | figures["after"],
            "mean_change": after.mean(*both) - before.mean(after) if before else None,
            "trips": after.demand.trips.sum(),
            "edits": _found.edits,
            "saved": _saved,
            **search_record(_found.history),
            "seconds": _call.seconds,
            **remarks(
                [*skim.notes, *_found.notes], [*skim.warnings * bool(before), *_found.warnings]
            ),
        }
        self._means = (before.mean(after), after.mean(before)) if before else None
        setup = replace(after.router.setup, scenario=_saved)
        super().__init__(record, metadata, replace(_call, setup=setup))

    @property
    def scenario(self) -> dict[str, Any]:
        """The plan, as ``scenario=`` and ``Project.add_scenario`` take it."""
        return tomllib.loads(self._toml)

    @classmethod
    def check_output(cls, path: PathLike) -> None:
        """Refuse a name that :meth:`write` would, before any work is done."""
        is_scenario = check_suffix(path, (".toml", *LAYER_SUFFIXES, ".png")) == ".toml"
        (check_place if is_scenario else super().check_output)(path)

    def _write(self, path: Path) -> list[Path]:
        if path.suffix.lower() != ".toml":
            return super()._write(path)
        with replacing(path) as made:
            made.write_text(self._toml, encoding="utf-8")
        return [path]

    def _layers(self) -> list[Layer]:
        return [self._rows]

    def _gain(self) -> str:
        """``from 10.3 to 10.2, 0.9% less``."""
        if self._means is None:
            return f"{self._record['after']['mean_cost']:,.2f}"
        was, now = self._means
        if not self._record["edits"]:
            return f"{now:,.2f}, as today"
        way = "less" if now <= was else "more"
        share = abs(now / was - 1) if was else 0
        return f"{now:,.2f}, which is {percent(share)} {way} than today's {was:,.2f}"

    def _closing(self) -> list[str]:
        before, after, saved = (self._record[key] for key in ("before", "after", "saved"))
        stranded = after["trips_without_journey"], before and before["trips_without_journey"]
        lines = []
        if any(stranded):
            today = "" if before is None else f", against {stranded[1]:,.0f} today"
            lines.append(f"{stranded[0]:,.0f} trips have no journey{today}. Means leave them out.")
        return [
            *lines,
            search_line(self._history),
            *[f"Stored as the scenario {saved!r}."] * bool(saved),
        ]

    def _routes_drawn(self) -> Mapping[str, Sequence[str]] | Literal["all"]:
        return "all"

    def _listed(self) -> Listed | None:
        return None

    def _facts(self) -> list[tuple[str, str]]:
        before, after = self._record["before"], self._record["after"]
        facts = [(f"{after['mean_cost']:,.2f}", "mean cost, in weighted minutes")]
        return facts + ([(f"{before['mean_cost']:,.2f}", "today")] if before else [])

    def plot(self, column: str | None = None, *, title: str | None = None) -> Picture:
        """The plan and the search's progress. Zones show ``mean_cost`` or ``mean_cost_change``."""
        from transitnet.maps.plans import plot_plan  # Matplotlib is slow to load

        return plot_plan(
            self._setup,
            self._zones,
            self._by_zone,
            column,
            title or self._brief(),
            self._metadata or {},
            self._history,
            score="Best mean cost",
            unit="minutes",
            facts=self._facts(),
            listed=self._listed(),
            routes=self._routes_drawn(),
        )


class HeadwayPlan(Plan):
    """New headways, within a budget of vehicle-hours."""

    def plot(self, column: str | None = None, *, title: str | None = None) -> Picture:
        """The routes that change, and the search's progress. Zones show ``mean_cost_change``."""
        return super().plot(column or "mean_cost_change", title=title)

    def _routes_drawn(self) -> Mapping[str, Sequence[str]]:
        ids, now, was = (self._rows.columns[it] for it in ("route", "headway", "headway_before"))
        return {"More often": ids[now < was].tolist(), "Less often": ids[now > was].tolist()}

    def _changed(self) -> list[dict[str, Any]]:
        """The greatest shift of hours first."""
        changed = (each for each in self._record["routes"] if each["changed"])
        return sorted(
            changed, key=lambda it: -abs(it["vehicle_hours"] - it["vehicle_hours_before"])
        )

    def _listed(self) -> Listed | None:
        rows = [
            (
                f"Route {it['name'] or it['route']}",
                f"{it['headway_before']:.3g} to {it['headway']:g}",
            )
            for it in self._changed()[:_MOST_LISTED]
        ]
        return None, "Minutes between vehicles", rows

    def _lines(self) -> list[str]:
        sides, changed = [self._record[it] for it in ("after", "before")], self._changed()
        hours, fleets = ([side[key] for side in sides] for key in ("vehicle_hours", "vehicles"))
        more = sum(each["vehicle_hours"] > each["vehicle_hours_before"] for each in changed)
        if not changed:
            return [
                f"No better headways were found: the mean cost is {self._gain()}.",
                *self._closing(),
            ]
        rows = [("route", "", "headway today", "new", "vehicle-hours")] + [
            (
                it["route"],
                it["name"] * (it["name"] != it["route"]),
                f"{it['headway_before']:.3g}",
                f"{it['headway']:g}",
                f"{it['vehicle_hours'] - it['vehicle_hours_before']:+,.1f}",
            )
            for it in changed
        ]
        return [
            f"With {counted(len(changed), 'new headway')}, the mean cost is {self._gain()}.",
            f"It takes {hours[0]:,.1f} vehicle-hours in the period, against {hours[1]:,.1f} today: "
            f"more on {counted(more, 'route')}, and no more on {len(changed) - more:,}.",
            f"At its busiest the day needs {counted(fleets[0], 'vehicle')}, against {fleets[1]:,}.",
            *first_rows(rows),
            *self._closing(),
        ]


class RoutePlan(Plan):
    """A new set of routes. As a ``.csv`` it is the ``routes.csv`` of the tables format."""

    def _layers(self) -> list[Layer]:
        """A route that comes back by other kerbs has a second row, which has no vehicles."""
        columns = dict(self._rows.columns)
        kerbs = columns.pop("ways")
        row = np.repeat(np.arange(len(kerbs)), [len(each) or 1 for each in kerbs])
        ways = [
            way
            for own, stops, times in zip(kerbs, columns["stops"], columns["times"], strict=True)
            for way in own or [{"stops": stops, "times": times}]
        ]
        columns = {name: values[row] for name, values in columns.items()} | {
            "stops": texts(" ".join(map(as_word, way["stops"])) for way in ways),
            "times": texts(" ".join(f"{it:g}" for it in way["times"]) for way in ways),
            "two_way": texts("no" if kerbs[at] else "yes" for at in row),
        }
        columns["vehicles"][np.diff(row, prepend=-1) == 0] = np.nan
        shapes = self._rows.geometry
        return [
            replace(self._rows, columns=columns, geometry=None if shapes is None else shapes[row])
        ]

    def _write(self, path: Path) -> list[Path]:
        if path.suffix.lower() != ".csv":
            return super()._write(path)
        columns = self._layers()[0].columns
        typed = {name: columns[name] for name in ("route", "stops", "two_way", "headway", "times")}
        return write_layers(path, [Layer("routes", typed)], self._metadata)

    def _lines(self) -> list[str]:
        columns, nodes, after = self._rows.columns, self._setup.network.nodes, self._record["after"]
        name = dict(
            zip(nodes.ids, np.where(nodes.names == "", nodes.ids, nodes.names), strict=True)
        )
        fleet = f" and {counted(after['vehicles'], 'vehicle')}" if after["vehicles"] else ""
        short = max(len(" ".join(stops)) for stops in columns["stops"]) <= _SHORT_LINE
        way = ("stops",) if short else ("from", "to", "stops")
        rows = [("route", *way, "minutes", *("headway", "vehicles") * bool(fleet))]
        for route, stops, _, headway, vehicles, minutes, _ in zip(*columns.values(), strict=True):
            paced = (f"{each:g}" if each > 0 else "" for each in (headway, vehicles) * bool(fleet))
            ends = name[stops[0]], name[stops[-1]], str(len(stops))
            rows.append((route, *([" ".join(stops)] if short else ends), f"{minutes:.0f}", *paced))
        lead = "Worse than today, so do not adopt it: with" if self._record["worse"] else "With"
        return [
            f"{lead} {counted(after['routes'], 'route')}{fleet}, the mean cost is {self._gain()}.",
            *first_rows(rows),
            *self._closing(),
        ]
