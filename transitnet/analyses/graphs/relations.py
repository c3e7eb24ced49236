"""Graphs whose edges are not links: nearness in metres, minutes or transfers, and shared stops."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from transitnet.algorithms.graph import Graph
from transitnet.algorithms.limits import require_memory
from transitnet.analyses.access import DECAYS
from transitnet.analyses.graphs.rides import rides_needed
from transitnet.analyses.graphs.subject import Subject
from transitnet.engine.blocks import map_on_threads
from transitnet.errors import InputError, UsageError, counted
from transitnet.model.arrays import Flags, positions
from transitnet.model.earth import Points
from transitnet.model.network import Nodes
from transitnet.prepare.travel import quickest
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.methods import router_for


def related(
    subject: Subject, radius: float | None, within: float | None, max_transfers: int | None
) -> Subject:
    """The subject under whichever relation was asked for; with none, its links."""
    given = {"--radius": radius, "--within": within, "--max-transfers": max_transfers}
    asked = {flag: value for flag, value in given.items() if value is not None}
    if len(asked) > 1:
        raise UsageError(f"{' and '.join(asked)} each say what is near", fix="Give one of them.")
    for flag, value in asked.items():
        if not 0 <= value < math.inf:
            raise UsageError(f"{flag} cannot be {value:g}", fix="Give a number from 0.")
    if radius is not None:
        return _within_metres(subject, radius)
    if within is not None:
        return _within_minutes(subject, within)
    return subject if max_transfers is None else _within_transfers(subject, max_transfers)


def _within_metres(subject: Subject, metres: float) -> Subject:
    network, nodes = subject.setup.network, subject.nodes
    unplaced = np.flatnonzero(np.isnan(nodes.x + nodes.y) | (not network.geographic))
    if len(unplaced):
        raise InputError(
            f"--radius needs a longitude and latitude for {subject.some(unplaced)}",
            file=subject.setup.source,
            fix="Import the network with coordinates, and --crs if they are in a plane.",
        )
    walkways, places = (
        Walkways(replace(network, streets=None), subject.setup.parameters),
        Points(nodes.x, nodes.y),
    )
    first, second, _ = walkways.within(places, places, metres)
    return subject.with_edges(first, second, f"within {metres:g} m")


def _within_minutes(subject: Subject, minutes: float) -> Subject:
    """By the least plain time, as accessibility measures it, in both directions."""
    plan = router_for(quickest(replace(subject.setup, zones=None, between="nodes"))).plan(["cost"])
    size = len(plan.ids)
    require_memory(3 * size**2, f"the times between {subject.counted(size)}")
    near = np.zeros((size, size), dtype=bool)
    for block in map_on_threads(plan.block, plan.firsts, None):
        costs = block.values[0]
        near[block.origins, block.destinations] = (
            DECAYS["step"](costs / minutes) if minutes else costs == 0
        )
    row = positions(plan.ids, subject.nodes.ids.tolist())
    near = near[np.ix_(row, row)] & (row >= 0) & (row >= 0)[:, None]
    timed = _mutual(subject, near, f"within {counted(minutes, 'minute')}")
    period = plan.metadata["period"]
    said = [f"Times are for {period}, with waits and walks."] * bool(period)
    notes = tuple(dict.fromkeys([*subject.notes, *plan.notes, *said]))
    return replace(
        timed, notes=notes, warnings=tuple(dict.fromkeys(subject.warnings + plan.warnings))
    )


def _within_transfers(subject: Subject, transfers: int) -> Subject:
    near = rides_needed(subject, subject.find(None), transfers, None).needed > 0
    step = "link" if subject.service is None else "ride"
    return _mutual(subject, near, f"within {counted(transfers + 1, step)}")


def _mutual(subject: Subject, near: Flags, joined: str) -> Subject:
    near = np.triu(near & near.T, 1)
    require_memory(120 * int(near.sum()), f"the pairs that are {joined}")
    first, second = np.nonzero(near)
    return subject.with_edges(first, second, joined)


def routes_sharing_stops(subject: Subject) -> Subject:
    """The routes that run, joined where they call at one station. A link network stays as it is."""
    if subject.service is None:
        return subject
    vertex = subject.vertex_of[subject.service.stop]
    running, route = np.unique(subject.service.call_route[vertex >= 0], return_inverse=True)
    calls = csr_array((np.ones(len(route)), (route, vertex[vertex >= 0])))
    routes = transit_of(subject.setup.network).routes
    return replace(
        subject,
        graph=Graph.from_arrays(len(running), *(calls @ calls.T).nonzero()),
        nodes=Nodes.of(routes.ids[running], names=routes.names[running]),
        noun="route",
        joined="sharing a stop",
    )
