"""A study's map for a live page: its results as the JSON values that ``maps/assets`` draws."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from transitnet.api.prepared import HoldsPrepared, Prepared, prepared
from transitnet.errors import LimitError, percent
from transitnet.maps.basemap.changes import draw_changes
from transitnet.maps.basemap.lines import route_labels
from transitnet.maps.bundle import assemble_page
from transitnet.maps.json_values import Json, drawn, sheet_json
from transitnet.maps.live.overlays import contours, leg_json
from transitnet.maps.live.roads import Roads
from transitnet.maps.live.routes import RunningRoutes
from transitnet.maps.sheet import Sheet, default_title
from transitnet.maps.views.change import verdict_views
from transitnet.maps.views.costs import reach_view
from transitnet.maps.views.plan import cost_tables
from transitnet.maps.views.view import figure
from transitnet.maps.words import in_plain_words
from transitnet.model.arrays import texts
from transitnet.results.comparison import Change
from transitnet.results.explanation import Explanation
from transitnet.results.isochrones import Isochrones
from transitnet.results.skim import Skim
from transitnet.routers.places import centroids_of

__all__ = ["StudyMap", "assemble_page", "default_title", "in_plain_words"]
MOST_ZONES = 20_000


class StudyMap:
    """Get one from :meth:`Study.map`. It also draws the results of that study's scenarios.

    Points are ``[north, east]`` on the plane that ``sheet["plane"]`` describes.
    """

    def __init__(self, _study: Prepared) -> None:
        plain, setup = _study.quickest.at_any_hour(), _study.setup
        if len(zones := centroids_of(plain.setup)) > MOST_ZONES:
            raise LimitError(
                f"a live map shows {MOST_ZONES:,} places at most, and this has {len(zones):,}",
                file=setup.source,
                fix="Give it fewer zones, for example with `transitnet zones PROJECT --grid 500`.",
            )
        self._sheet = Sheet(plain.setup, zones, plain.router.metadata)
        self._plane, self._network = self._sheet.basemap.plane, setup.network

    @cached_property
    def sheet(self) -> Json:
        """The zones, lines and names, the ids of what can be chosen, and an ``id`` of it all."""
        basemap, metadata, routes = self._sheet.basemap, self._sheet.metadata, self._network.routes
        labels = route_labels(routes)
        running = [{"id": routes.ids[at], "name": labels[at]} for at in basemap.routes]
        found = sheet_json(self._sheet) | {
            "date": metadata["date"],
            "period": metadata["period"],
            "centralZone": basemap.central_zone,
            "stopIds": self._network.nodes.ids[basemap.stops].tolist(),
            "routes": sorted(running, key=lambda route: (len(route["name"]), route["name"])),
            "routeIds": routes.ids.tolist(),
            "warnings": [],
        }
        if self._network.has_routes and not running:
            when = f"{metadata['date']}, {metadata['period']}"
            found["warnings"] = [f"Nothing runs on {when}. People can only walk, or wait."]
        return found | {"id": hashlib.sha256(json.dumps(found).encode()).hexdigest()[:16]}

    def edits(self, study: HoldsPrepared) -> Json:
        """What a study's scenario closes, changes and adds."""
        return drawn(draw_changes(self._network, prepared(study).setup.network, self._plane))

    def sentences(self, study: HoldsPrepared) -> list[str]:
        """Each of its own edits, in words."""
        edited = prepared(study).options.scenario
        return [each.removesuffix(".") for each in edited.sentences[-1]] if edited else []

    def times(self, skim: Skim, to: str | None, within: float) -> Json:
        """The view of :meth:`Study.times_from`, with the people and ``to`` within reach."""
        row = self._sheet.basemap.by_zone(texts(skim.destinations), skim[skim.matrices[0]][0])
        return drawn(reach_view(self._sheet, row, to, within))

    def change(self, change: Change) -> list[Json]:
        """The views of :meth:`Study.compare`: first any of what people reach, then of cost."""
        views, costs = verdict_views(self._sheet, change.verdict), cost_tables(change.verdict)
        return drawn([replace(view, tables=costs + view.tables) for view in views])

    def isochrones(self, found: Isochrones) -> list[Json]:
        """Those of :meth:`Study.isochrones`, smoothed for drawing."""
        return contours(self._plane, found.areas)

    def journey(self, found: Explanation) -> Json:
        """The main journey of :meth:`Study.explain`, or the reason that there is none."""
        if found.cost is None:
            return {
                "headline": "There is no journey.",
                "remark": in_plain_words(found.reason or ""),
                "legs": [],
            }
        share, steps = found.steps
        unit = self._sheet.matrix_words("time")[1]
        headline = f"The journey takes {figure(found.cost)} {unit or 'units of time'}"
        shown = percent(share, places=0)
        remark = f"The way that {shown} of people go; the rest take whatever comes first."
        if spread := found.spread:
            low, high = (spread[f"time_p{each}"] for each in (5, 95))
            remark = f"Leaving at {found.at}. " + (
                f"Nine in ten departures take {figure(low)} to {figure(high)} minutes."
                if np.isfinite(high)
                else "At some minutes of the period there is no journey."
            )
        return {
            "headline": headline + (" on average." if share < 0.995 else "."),
            "remark": remark if share < 0.995 or spread else "",
            "cost": found.cost,
            "legs": [leg_json(self._plane, *step) for step in steps],
        }

    def near(self, study: HoldsPrepared, point: Sequence[float], reach: float) -> list[Json]:
        """The routes within reach of a point, or the nearest roads, in a scenario."""
        setup, place = prepared(study).setup, np.array(point[::-1], dtype=float)
        if setup.network.has_routes:
            return RunningRoutes(setup, self._plane).near(place, reach)
        roads, main = (
            Roads(setup.network, self._plane).near(place, reach),
            prepared(study).snapshot.stored.network,
        )
        by = {"by": setup.by} if setup.by in main.by_way and setup.by != main.way else {}
        return [road | {"links": [it | by for it in road["links"]]} for road in roads]

    def route(self, study: HoldsPrepared, route: str) -> list[Json]:
        """The same for the route of this id: nothing if it does not run."""
        setup = prepared(study).setup
        return RunningRoutes(setup, self._plane).with_id(route) if setup.network.has_routes else []
