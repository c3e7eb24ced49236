"""The routes that a plan edits, as far as a comparison's date and period can show them."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.compare.sums import Comparison
from transitnet.errors import counted
from transitnet.model.arrays import Floats, Ints, group_of
from transitnet.prepare.scenario import edited_routes
from transitnet.prepare.timed.service import timed_service
from transitnet.routers.router import Router

_MOST_NAMED = 5
_DRAWN = 0.15
"""Another seed moves the changed journeys' mean by up to this share of headway ÷ draws."""
_SAME_SERVICE = 0.1
"""A route whose calls change in number by less than this share runs about as often as it did."""


def route_doubts(base: Router, other: Router, costs: Comparison) -> list[str]:
    """Warnings of edits that play no part, and of draws that could be all of the change."""
    if base.service is None or other.service is None or base.setup.source != other.setup.source:
        return []
    routes = max((each.setup.network.routes for each in (base, other)), key=len)
    flags = [edited_routes(each.setup.network) for each in (base, other)]
    before, after = (np.pad(each, (0, len(routes) - len(each))) for each in flags)
    if not len(edited := np.flatnonzero(before != after)):
        return []

    def named(chosen: Ints) -> str:
        names = [routes.names[at] or routes.ids[at] for at in chosen[:_MOST_NAMED]]
        more = ", ..." * (len(chosen) > _MOST_NAMED)
        return f"{counted(len(chosen), 'route')} ({', '.join(names)}{more})"

    running = [_running(each, len(routes))[:, edited] for each in (base, other)]
    warnings, metadata = [], costs.plan.metadata
    if len(idle := edited[np.isclose(running[0], running[1], rtol=1e-9).all(axis=0)]):
        when = " ".join(filter(None, (metadata["date"], metadata["period"]))) or "this study"
        warnings.append(
            f"The plan's edits of {named(idle)} change nothing that runs in {when}, so they play "
            "no part here. If they lie outside that date or period, give their --date or --period."
        )
    headways = np.array([_drawn_headways(each, len(routes))[edited] for each in (base, other)])
    redrawn, total = ~np.isclose(headways[0], headways[1]), costs.totals()
    if not (redrawn.any() and (changed := total["lower"] + total["higher"])):
        return warnings
    said = (
        f"The draws could explain this result. The departures of {named(edited[redrawn])} are drawn"
    )
    as_often = np.isclose(running[0][0], running[1][0], rtol=_SAME_SERVICE) & ~headways.all(axis=0)
    draws = max(each.setup.parameters.draws for each in (base, other))
    step, mean = headways[:, redrawn].max() / draws, total["change"] / changed
    if (redrawn & as_often).sum() == len(edited) - len(idle):
        warnings.append(
            f"{said} at random on one side and listed on the other, and are about as frequent on "
            "both. So connections are lost or won by chance. Give the plan a frequency_factor or "
            "exact departures."
        )
    elif abs(mean) < _DRAWN * step and total["squares"] / changed < step**2:
        warnings.append(
            f"{said} at random, and the journeys that change do so by only {mean:+.2f} on average. "
            f"Add --set draws={4 * draws}, or give the plan exact departures."
        )
    return warnings


def _running(router: Router, routes: int) -> Floats:
    """``(sums, routes)``: figures that any change to what runs in the period would alter."""
    if router.setup.method == "timetable":
        calls = timed_service(router.setup)[1]
        route, terms = (
            calls.call_route,
            [1, calls.stop, calls.arrival, calls.departure, calls.pickup],
        )
        share = np.full(len(route), 1 / calls.draws)
    elif (service := router.service) is not None:
        route, terms = (
            service.call_route,
            [1, service.stop, service.ride, service.dwell, service.pickup],
        )
        share = np.minimum(service.frequency, 1e6)
    return np.array([np.bincount(route, share * term, routes) for term in terms])


def _drawn_headways(router: Router, routes: int) -> Floats:
    """By route: minutes between vehicles at its busiest stop, or 0 if all draws are the same."""
    headways = np.zeros(routes)
    if router.setup.method != "timetable" or (timed := timed_service(router.setup))[1].draws == 1:
        return headways
    service, calls = timed
    draw = group_of(calls.draw_starts)[group_of(calls.starts)]
    cell = draw * routes + calls.call_route
    times = np.bincount(cell, calls.departure, calls.draws * routes).reshape(-1, routes)
    for route in np.flatnonzero(np.ptp(times, axis=0)):
        own = service.call_route == route
        headways[route] = 1 / (
            np.bincount(service.stop[own], service.frequency[own], 1).max() or np.inf
        )
    return headways
