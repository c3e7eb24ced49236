"""A network in which every vehicle is a plain trip, as a feed would list it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.model.arrays import group_of
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.prepare.edits.draft import Draft
from transitnet.prepare.edits.routes.trips import ALWAYS
from transitnet.prepare.trips.hops import transit_of


@keep(most=1)
def _remade(network: Network) -> Network:
    draft, patterns = Draft(network), transit_of(network).patterns
    odd = np.bincount(group_of(patterns.starts), ~np.isnan(patterns.ride)) > 0
    odd |= np.isfinite(patterns.headway)
    for route in np.unique(patterns.route[odd]).tolist() if draft.routes else ():
        service = draft.routes.service(route)  # type: ignore[union-attr]
        own = [it for way in service.ways() for it in way if patterns.headway[it] != 0]
        service.reshape(service.give_trips(own), ALWAYS, lambda _, was: was.pieces(), baking=True)
    return as_a_feed(draft.finished())


def as_a_feed(network: Network) -> Network:
    """The same trips, to be counted when they leave, whatever frequency an edit stated."""
    transit = transit_of(network)
    if transit.plan is None:
        return network
    timetable = replace(transit.timetable, timed_counted=None)
    plan = replace(transit.plan, stated=())
    return replace(network, transit=replace(transit, timetable=timetable, plan=plan))


def whole_trips(network: Network) -> Network:
    """The same service, told by trips alone. A plain feed is so already.

    A pattern that runs all the time becomes a row of frequencies from 00:00 to 24:00 of every
    date, unless its headway is 0. A trip is cut in two at a closed hop, and takes any time that
    an edit gave a hop.
    """
    patterns = transit_of(network).patterns
    plain = np.isnan(patterns.ride).all() and not np.isfinite(patterns.headway).any()
    return network if plain else _remade(network)
