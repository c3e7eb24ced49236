"""Edits of routes."""

from __future__ import annotations

from transitnet.prepare.edits.draft import Draft, DraftEdit
from transitnet.prepare.edits.reroute import reroute
from transitnet.prepare.edits.routes import DraftRoutes
from transitnet.prepare.edits.rows import Refused


class RouteEdit(DraftEdit):
    """Adds, changes or closes a route."""

    def apply(self, draft: Draft) -> None:
        (name,), routes = self.subject, draft.routes
        if routes is None:
            raise Refused("this is a link network, with no routes", "Edit its links or stops.")
        if self.action == "add":
            routes.add(self)
        elif self.action == "close":
            routes.patterns.set("frequency_factor", routes.running(name), 0.0)
        else:
            self._change(routes)

    def _change(self, routes: DraftRoutes) -> None:
        (name,), values = self.subject, self.values
        if not len(routes.running(name)):
            raise Refused("it is closed, or has no trips", "Add it again instead.")
        routes.describe(self)
        if "stops" in values or "line" in values:
            reroute(routes, self, routes.running(name))
        own = routes.running(name)
        if "headway" in values:
            routes.patterns.set("headway", own, values["headway"])
            routes.patterns.set("frequency_factor", own, 1.0)
        for factor in values.keys() & {"frequency_factor", "speed_factor"}:
            routes.patterns.set(factor, own, routes.patterns[factor][own] * values[factor])
